//! The last guard before a file is replaced: what is newly written is well formed, in the place where it stands.
//!
//! It reads the writer's output, and shares nothing with the writer. Faults that the file came with are the sender's,
//! and must not stop a save.

use std::borrow::Cow;
use std::ops::Range;

use super::Piece;
use crate::model::{Model, Section};
use crate::xml::{self, Cursor, Tag, Token, strict};

/// A place in the document as it would be saved that other programs could not read.
#[derive(Debug, PartialEq)]
pub(in crate::format) struct Fault {
    /// The line of the opened file at which it would be written.
    pub line: usize,
    pub reason: String,
}

/// New text of this many bytes is read where it lies. A copy of it could be as large as the file.
const LARGE: usize = 16 << 10;

/// A stretch of the saved text, without the runs of elements that are copied whole, which are nearly all of a large file.
#[derive(Default)]
struct Stretch<'a> {
    text: Cow<'a, str>,
    /// Where each new piece stands in `text`, and the place in the source that it follows.
    new: Vec<(Range<usize>, usize)>,
}

/// `opened` is the model that was read from `source`.
pub(in crate::format) fn check(source: &str, opened: &Model, document: u32, pieces: &[Piece]) -> Result<(), Fault> {
    if matches!(pieces, [Piece::Source(all)] if all.len() == source.len()) {
        return Ok(());
    }
    if read_through(&stretches(source, opened, document, pieces, LARGE)).is_ok() {
        return Ok(());
    }
    // A cut may have gone through a comment, so only the uncut text can refuse a save.
    let whole = stretches(source, opened, document, pieces, usize::MAX).pop().unwrap_or_default();
    read_through(std::slice::from_ref(&whole)).map_err(|error| {
        let passed = whole.new.partition_point(|(range, _)| range.start <= error.offset);
        let in_source = whole.new.get(passed.saturating_sub(1)).map_or(0, |(_, offset)| *offset);
        Fault { line: xml::line_at(source, in_source), reason: error.message.trim_end_matches('.').to_owned() }
    })
}

/// The same check for one new text, which stands between `before` and `after`.
pub(super) fn check_new(before: &str, new: &str, after: &str) -> Result<(), xml::Error> {
    let text = [before, new, after].concat();
    read_through(&[Stretch { text: text.into(), new: vec![(before.len()..before.len() + new.len(), 0)] }])
}

/// Cuts only before a `<`. So each token is that of the uncut text, or else is cut short and a fault.
fn stretches<'a>(source: &str, opened: &Model, document: u32, pieces: &'a [Piece], large: usize) -> Vec<Stretch<'a>> {
    let mut stretches = Vec::new();
    let mut latest = Stretch::default();
    let mut copied = 0;
    for piece in pieces {
        match piece {
            Piece::Source(range) => {
                let mut from = range.start;
                for run in whole_runs(opened, document, range) {
                    if run.start >= from {
                        latest.text.to_mut().push_str(&source[from..run.start]);
                        from = run.end;
                    }
                }
                latest.text.to_mut().push_str(&source[from..range.end]);
                copied = range.end;
            }
            Piece::New(text) => match (text.find('<'), text.rfind('<')) {
                (Some(first), Some(last)) if last - first >= large => {
                    latest.push_new(&text[..first], copied);
                    stretches.push(std::mem::take(&mut latest));
                    stretches.push(Stretch { text: text[first..last].into(), new: vec![(0..last - first, copied)] });
                    latest.push_new(&text[last..], copied);
                }
                _ => latest.push_new(text, copied),
            },
        }
    }
    stretches.push(latest);
    stretches
}

/// An error's offset counts from the start of its stretch.
fn read_through(stretches: &[Stretch]) -> Result<(), xml::Error> {
    let mut cursor = Cursor::new("");
    let mut prefixes = Vec::new();
    // For each open element, how many prefixes were known before it.
    let mut known_before = Vec::new();
    for stretch in stretches {
        cursor.go_on(&stretch.text);
        while !cursor.is_at_end() {
            let offset = cursor.offset();
            let fault = match cursor.next()? {
                Token::Open(tag) => {
                    known_before.push(prefixes.len());
                    if cursor.depth() == 1 {
                        // New elements follow the root, even where the sender forgot to declare its prefix.
                        prefixes.push(xml::prefix(tag.name));
                    }
                    if tag.raw.contains("xmlns") {
                        prefixes.extend(tag.namespaces().map(|(prefix, _)| prefix));
                    }
                    stretch.fault_in_tag(tag, &prefixes)
                }
                Token::Close(_) => {
                    prefixes.truncate(known_before.pop().unwrap_or_default());
                    None
                }
                Token::Text(raw) if stretch.is_new(raw) => strict::text(raw),
                Token::CData(raw) if stretch.is_new(raw) => strict::forbidden(raw),
                Token::Other(raw) if stretch.is_new(raw) => strict::other(raw, "<THE-VALUE>", false),
                _ => None,
            };
            if let Some(message) = fault {
                return Err(xml::Error { offset, message });
            }
        }
    }
    // This fails if an element is still open.
    cursor.next()?;
    Ok(())
}

impl Stretch<'_> {
    fn push_new(&mut self, text: &str, place_in_source: usize) {
        let start = self.text.len();
        self.text.to_mut().push_str(text);
        self.new.push((start..self.text.len(), place_in_source));
    }

    fn has_new(&self, range: Range<usize>) -> bool {
        let first = self.new.partition_point(|(new, _)| new.end <= range.start);
        self.new.get(first).is_some_and(|(new, _)| new.start < range.end)
    }

    fn is_new(&self, part: &str) -> bool {
        xml::range_in(&self.text, part).is_some_and(|range| self.has_new(range))
    }

    fn fault_in_tag(&self, tag: Tag, prefixes: &[&str]) -> Option<String> {
        if !self.is_new(tag.raw) {
            return None;
        }
        if self.is_new(tag.name) {
            let prefix = xml::prefix(tag.name);
            if !prefix.is_empty() && !prefixes.contains(&prefix) {
                return Some(format!("The prefix of <{}> is not declared.", tag.name));
            }
            return strict::tag(tag, &mut Vec::new());
        }
        for attribute in tag.try_attributes() {
            let (name, value) = match attribute {
                Ok(attribute) => attribute,
                Err(error) => return Some(error.message),
            };
            if self.is_new(name) && tag.raw_attributes().filter(|(other, _)| *other == name).count() > 1 {
                return Some(format!("<{}> has the attribute {name} twice.", tag.name));
            }
            if self.is_new(value)
                && let Some(fault) = strict::characters(value)
            {
                return Some(fault);
            }
        }
        None
    }
}

/// For each section, the stretch from its first to its last member that lies wholly within `range`. In order.
pub(super) fn whole_runs(opened: &Model, document: u32, range: &Range<usize>) -> Vec<Range<usize>> {
    let place = |id| opened[id].span.map_or(0..0, |span| span.range());
    let mut runs = Vec::new();
    for section in Section::ALL {
        let members = opened.members(document, section);
        let first = members.partition_point(|&id| place(id).start < range.start);
        let end = members.partition_point(|&id| place(id).end <= range.end);
        if first < end {
            runs.push(place(members[first]).start..place(members[end - 1]).end);
        }
    }
    runs.sort_by_key(|run| run.start);
    runs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{EVERY_CONCEPT, draft};

    /// What the guard says to `new` in the place of the first `old`.
    fn verdict(source: &str, old: &str, new: &str) -> Result<(), Fault> {
        let at = source.find(old).unwrap();
        let pieces = [Piece::Source(0..at), Piece::New(new.to_owned()), Piece::Source(at + old.len()..source.len())];
        check(source, &draft(source).model, 0, &pieces)
    }

    #[test]
    fn each_kind_of_fault_is_found_at_its_line() {
        let text = "Nobody may touch this.";
        for (old, new, reason) in [
            (text, "R&D", "“&” must be written as “&amp;”"),
            (text, "5&nbsp;V", "XML does not know the entity “&nbsp;”"),
            (text, "a\u{1}", "XML does not allow the character U+0001"),
            (text, "<xhtml:b>", "<xhtml:b> is closed by </xhtml:div>"),
            (text, "<o:p/>", "The prefix of <o:p> is not declared"),
            (text, "<b a='1' a='2'/>", "<b> has the attribute a twice"),
            ("Chassis", "a<b", "“<” in an attribute must be written as “&lt;”"),
        ] {
            let line = xml::line_at(EVERY_CONCEPT, EVERY_CONCEPT.find(old).unwrap());
            assert_eq!(verdict(EVERY_CONCEPT, old, new), Err(Fault { line, reason: reason.to_owned() }));
        }
    }

    #[test]
    fn a_large_text_is_judged_like_a_small_one() {
        let text = "Nobody may touch this.";
        let filling = "<xhtml:br/>".repeat(LARGE / 10);
        for (part, is_good) in [
            ("R&amp;D", true),
            ("<!-- a < b -->", true),
            ("<![CDATA[a < b]]>", true),
            ("<o:p xmlns:o='urn:o'><o:b/></o:p>", true),
            ("R&D", false),
            ("]]>", false),
            ("<!-- a < b -- c -->", false),
            ("<b a='<'/>", false),
            ("<o:p/>", false),
            ("<xhtml:b>", false),
            ("</xhtml:b>", false),
        ] {
            let small = verdict(EVERY_CONCEPT, text, part);
            assert_eq!(small.is_ok(), is_good, "{part}");
            for large in [[part, &filling, ""], [&filling, part, &filling], ["", &filling, part]] {
                assert_eq!(verdict(EVERY_CONCEPT, text, &large.concat()), small, "{part}");
            }
        }
    }

    #[test]
    fn a_large_text_is_not_copied() {
        let at = EVERY_CONCEPT.find("Nobody may").unwrap();
        let new = Piece::New("<xhtml:br/>".repeat(LARGE));
        let pieces = [Piece::Source(0..at), new, Piece::Source(at..EVERY_CONCEPT.len())];
        let cut = stretches(EVERY_CONCEPT, &draft(EVERY_CONCEPT).model, 0, &pieces, LARGE);
        assert!(matches!(cut[1].text, Cow::Borrowed(text) if text.len() > 10 * LARGE));
        assert!(read_through(&cut).is_ok());
        assert!(read_through(&cut[..2]).is_err());
    }

    #[test]
    fn the_senders_own_faults_stop_nothing() {
        let lax = EVERY_CONCEPT
            .replace("Nobody may", "R&D may")
            .replace("THE-VALUE=\"Chassis", "A=\"&\" THE-VALUE=\"Chassis");
        assert_eq!(verdict(&lax, "Chassis", "Body"), Ok(()));
    }
}
