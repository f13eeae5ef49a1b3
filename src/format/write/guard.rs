//! The last guard before a file is replaced: what is newly written is well formed, in the place where it stands.
//!
//! It reads the writer's output, and shares nothing with the writer. Faults that the file came with are the sender's,
//! and must not stop a save.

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

/// The saved text without the runs of elements that are copied whole, which are nearly all of a large file.
#[derive(Default)]
struct Skeleton {
    text: String,
    /// Where each new piece stands in `text`, and the place in the source that it follows.
    new: Vec<(Range<usize>, usize)>,
}

/// `opened` is the model that was read from `source`.
pub(in crate::format) fn check(source: &str, opened: &Model, document: u32, pieces: &[Piece]) -> Result<(), Fault> {
    if matches!(pieces, [Piece::Source(all)] if all.len() == source.len()) {
        return Ok(());
    }
    let skeleton = Skeleton::new(source, opened, document, pieces);
    skeleton.check().map_err(|error| {
        let passed = skeleton.new.partition_point(|(range, _)| range.start <= error.offset);
        let in_source = skeleton.new.get(passed.saturating_sub(1)).map_or(0, |(_, offset)| *offset);
        Fault { line: xml::line_at(source, in_source), reason: error.message.trim_end_matches('.').to_owned() }
    })
}

/// The same check for one new text, which stands between `before` and `after`.
pub(super) fn check_new(before: &str, new: &str, after: &str) -> Result<(), xml::Error> {
    Skeleton { text: [before, new, after].concat(), new: vec![(before.len()..before.len() + new.len(), 0)] }.check()
}

impl Skeleton {
    fn new(source: &str, opened: &Model, document: u32, pieces: &[Piece]) -> Self {
        let mut skeleton = Self::default();
        let mut copied = 0;
        for piece in pieces {
            match piece {
                Piece::Source(range) => {
                    let mut from = range.start;
                    for run in whole_runs(opened, document, range) {
                        if run.start >= from {
                            skeleton.text.push_str(&source[from..run.start]);
                            from = run.end;
                        }
                    }
                    skeleton.text.push_str(&source[from..range.end]);
                    copied = range.end;
                }
                Piece::New(text) => {
                    let start = skeleton.text.len();
                    skeleton.text.push_str(text);
                    skeleton.new.push((start..skeleton.text.len(), copied));
                }
            }
        }
        skeleton
    }

    fn has_new(&self, range: Range<usize>) -> bool {
        let first = self.new.partition_point(|(new, _)| new.end <= range.start);
        self.new.get(first).is_some_and(|(new, _)| new.start < range.end)
    }

    fn is_new(&self, part: &str) -> bool {
        xml::range_in(&self.text, part).is_some_and(|range| self.has_new(range))
    }

    fn check(&self) -> Result<(), xml::Error> {
        let mut cursor = Cursor::new(&self.text);
        let mut prefixes = Vec::new();
        // For each open element, how many prefixes were known before it.
        let mut known_before = Vec::new();
        loop {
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
                    self.fault_in_tag(tag, &prefixes)
                }
                Token::Close(_) => {
                    prefixes.truncate(known_before.pop().unwrap_or_default());
                    None
                }
                Token::Text(raw) if self.is_new(raw) => strict::text(raw),
                Token::CData(raw) if self.is_new(raw) => strict::forbidden(raw),
                Token::Other(raw) if self.is_new(raw) => strict::other(raw, "<THE-VALUE>", false),
                Token::End => return Ok(()),
                _ => None,
            };
            if let Some(message) = fault {
                return Err(xml::Error { offset, message });
            }
        }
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
    fn the_senders_own_faults_stop_nothing() {
        let lax = EVERY_CONCEPT
            .replace("Nobody may", "R&D may")
            .replace("THE-VALUE=\"Chassis", "A=\"&\" THE-VALUE=\"Chassis");
        assert_eq!(verdict(&lax, "Chassis", "Body"), Ok(()));
    }
}
