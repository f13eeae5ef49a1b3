//! Tokens with spans, a depth limit, and errors in plain words.
//!
//! Tags and text, which are nearly all of a file, are found here: that takes half of quick-xml's time, since an end tag
//! is known before it is read. Attributes, and all that starts with `<!` or `<?`, are left to quick-xml.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr3};
use quick_xml::errors::Error as Fault;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::escape::unescape_attribute;
use super::{Error, MAX_DEPTH, is_space, local_name, range_in, unescape_text};

/// A start tag.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tag<'a> {
    /// From `<` to `>`.
    pub raw: &'a str,
    pub name: &'a str,
    pub start: usize,
}

impl<'a> Tag<'a> {
    pub fn local(&self) -> &'a str {
        local_name(self.name)
    }

    pub fn end(&self) -> usize {
        self.start + self.raw.len()
    }

    /// Whether the tag closes itself: `<x/>`.
    pub fn is_empty(&self) -> bool {
        self.raw.ends_with("/>")
    }

    /// Each attribute's name and its value as spelled, or what is wrong with it.
    pub fn try_attributes(&self) -> impl Iterator<Item = Result<(&'a str, &'a str), Error>> + use<'a> {
        let name = self.name;
        let start = self.start;
        let end = self.raw.len() - if self.is_empty() { 2 } else { 1 };
        let mut attributes = Attributes::new(&self.raw[1..end], name.len());
        attributes.with_checks(false);
        attributes.map(move |attribute| match attribute.map(|found| (found.key.into_inner(), found.value)) {
            Ok((name, Cow::Borrowed(value))) => Ok((name, value)),
            _ => Err(Error { offset: start, message: format!("an attribute of <{name}> lacks its value or quotes") }),
        })
    }

    pub fn raw_attributes(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        self.try_attributes().flatten()
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> + use<'a> {
        self.raw_attributes().map(|(name, value)| (name, unescape_attribute(value)))
    }

    pub fn attribute(&self, name: &str) -> Option<Cow<'a, str>> {
        self.raw_attributes().find(|(found, _)| *found == name).map(|(_, value)| unescape_attribute(value))
    }

    /// Where an attribute stands: all of it, and its value between the quotes.
    pub fn attribute_ranges(&self, name: &str) -> Option<(Range<usize>, Range<usize>)> {
        let (name, value) = self.raw_attributes().find(|(found, _)| *found == name)?;
        let name = range_in(self.raw, name)?;
        let value = range_in(self.raw, value)?;
        let at = self.start;
        Some((at + name.start..at + value.end + 1, at + value.start..at + value.end))
    }

    /// Where one more attribute can go.
    pub fn attributes_end(&self) -> usize {
        self.start + self.raw.trim_end_matches('>').trim_end_matches('/').trim_end().len()
    }

    /// The namespaces that this tag declares, as prefix and name. The default namespace has the empty prefix.
    pub fn namespaces(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        self.raw_attributes().filter_map(|(name, value)| match name.strip_prefix("xmlns")? {
            "" => Some(("", value)),
            rest => Some((rest.strip_prefix(':')?, value)),
        })
    }

    pub fn decode(raw_value: &str) -> Cow<'_, str> {
        unescape_attribute(raw_value)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Token<'a> {
    Open(Tag<'a>),
    /// The end of the innermost element, and where its end tag starts. `<x/>` gives one too.
    Close(usize),
    /// Character data as spelled. Comments and CDATA sections divide it.
    Text(&'a str),
    /// The content of a CDATA section.
    CData(&'a str),
    /// A comment, processing instruction, declaration or DOCTYPE, whole.
    Other(&'a str),
    End,
}

#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    /// Up to the end of what is read.
    text: &'a str,
    at: usize,
    /// The names of the open elements.
    open: Vec<&'a str>,
    /// How many elements lie around what is read.
    outer_depth: usize,
    close_pending: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::within(text, 0..text.len())
    }

    /// Reads `range` alone, with offsets counted in the whole of `text`.
    pub fn within(text: &'a str, range: Range<usize>) -> Self {
        let at = range.end - text[range.clone()].trim_start_matches('\u{feff}').len();
        Self { text: &text[..range.end], at, open: Vec::new(), outer_depth: 0, close_pending: false }
    }

    pub fn offset(&self) -> usize {
        self.at
    }

    /// All that is still to be read.
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// What was read from `offset` on.
    pub fn since(&self, offset: usize) -> &'a str {
        &self.text[offset..self.at]
    }

    pub fn depth(&self) -> usize {
        self.outer_depth + self.open.len()
    }

    /// Starts afresh at `offset`, as if `depth` elements were open there.
    pub fn restart(&mut self, offset: usize, depth: usize) {
        self.open.clear();
        self.at = offset;
        self.outer_depth = depth;
        self.close_pending = false;
    }

    /// Whether all is read, though elements may still be open.
    pub fn is_at_end(&self) -> bool {
        self.at == self.text.len() && !self.close_pending
    }

    /// Goes on in the text that follows this one. Offsets count from its start.
    pub fn go_on(&mut self, text: &'a str) {
        self.text = text;
        self.at = 0;
    }

    /// Leaves the current element, which is known to be well formed and to end at `end`.
    pub fn leave(&mut self, end: usize) {
        self.open.pop();
        self.at = end;
        self.close_pending = false;
    }

    #[inline(always)]
    pub fn next(&mut self) -> Result<Token<'a>, Error> {
        let start = self.at;
        if self.close_pending {
            self.leave(start);
            return Ok(Token::Close(start));
        }
        match &self.text.as_bytes()[start..] {
            [] if self.open.is_empty() => Ok(Token::End),
            [] => Err(self.error(CUT_SHORT)),
            [b'<', b'/', ..] => self.end_tag().map(|()| Token::Close(start)),
            [b'<', b'!' | b'?', ..] => self.rare_markup(),
            [b'<', ..] => self.start_tag().map(Token::Open),
            _ => {
                self.pass_text();
                Ok(Token::Text(&self.text[start..self.at]))
            }
        }
    }

    /// The next child of the current element; `None` once that has closed.
    pub fn child(&mut self) -> Result<Option<Tag<'a>>, Error> {
        loop {
            match self.next_markup()? {
                Token::Open(tag) => return Ok(Some(tag)),
                Token::Close(_) | Token::End => return Ok(None),
                _ => {}
            }
        }
    }

    /// Passes over the rest of the current element, and returns where its content ends.
    pub fn skip(&mut self) -> Result<usize, Error> {
        let depth = self.depth();
        loop {
            match self.next_markup()? {
                Token::Close(at) if self.depth() < depth => return Ok(at),
                Token::End => return Ok(self.at),
                _ => {}
            }
        }
    }

    /// All text in the rest of the current element.
    pub fn text(&mut self) -> Result<Cow<'a, str>, Error> {
        let depth = self.depth();
        let mut out = Cow::Borrowed("");
        loop {
            let part = match self.next()? {
                Token::Text(raw) => unescape_text(raw),
                Token::CData(text) => Cow::Borrowed(text),
                Token::Close(_) if self.depth() < depth => return Ok(out),
                Token::End => return Ok(out),
                _ => continue,
            };
            if out.is_empty() { out = part } else { out.to_mut().push_str(&part) }
        }
    }

    #[inline(always)]
    fn next_markup(&mut self) -> Result<Token<'a>, Error> {
        if !self.close_pending && self.text.as_bytes().get(self.at) != Some(&b'<') {
            self.pass_text();
        }
        self.next()
    }

    #[inline(always)]
    fn pass_text(&mut self) {
        let rest = &self.text.as_bytes()[self.at..];
        // An indentation ends sooner than memchr has started.
        let near = first_where(&rest[..rest.len().min(24)], |word| equal(word, b'<'));
        self.at += near.or_else(|| memchr(b'<', rest)).unwrap_or(rest.len());
    }

    #[inline(always)]
    fn start_tag(&mut self) -> Result<Tag<'a>, Error> {
        let start = self.at;
        let bytes = &self.text.as_bytes()[start..];
        // Most tags are a name alone. White space and both quotes come before “(” in ASCII.
        let plain = first_where(bytes, |word| below(word, b'(') | equal(word, b'>')).unwrap_or(1);
        let length = match bytes.get(plain) {
            Some(b'>') => plain + 1,
            _ => plain + tag_length(&bytes[plain..]).ok_or_else(|| self.error(CUT_SHORT))?,
        };
        let raw = &self.text[start..start + length];
        let is_empty = raw.ends_with("/>");
        let inside = &raw[1..length - 1 - usize::from(is_empty)];
        let passed = (plain - 1).min(inside.len());
        let space = inside.as_bytes()[passed..].iter().position(|&byte| is_space(byte.into()));
        let name = &inside[..space.map_or(inside.len(), |more| passed + more)];
        if name.is_empty() {
            return Err(self.error("a “<” in text must be written as “&lt;”"));
        }
        if self.depth() >= MAX_DEPTH {
            return Err(self.error(&format!("elements are nested deeper than the limit of {MAX_DEPTH} levels")));
        }
        self.open.push(name);
        self.at = start + length;
        self.close_pending = is_empty;
        Ok(Tag { raw, name, start })
    }

    #[inline(always)]
    fn end_tag(&mut self) -> Result<(), Error> {
        let rest = &self.text.as_bytes()[self.at + "</".len()..];
        let length = match self.open.last() {
            Some(name) if rest.get(name.len()) == Some(&b'>') && rest.starts_with(name.as_bytes()) => name.len(),
            _ => self.unusual_end_tag()?,
        };
        self.leave(self.at + length + "</>".len());
        Ok(())
    }

    /// The length of an end tag's name with the white space after it.
    #[cold]
    fn unusual_end_tag(&self) -> Result<usize, Error> {
        let (inside, _) = self.text[self.at + "</".len()..].split_once('>').ok_or_else(|| self.error(CUT_SHORT))?;
        let shown = |name: &str| name.chars().take(80).collect::<String>();
        match (self.open.last(), inside.trim_end_matches(is_space)) {
            (Some(&name), found) if name == found => Ok(inside.len()),
            (Some(name), found) => Err(self.error(&format!("<{}> is closed by </{}>", shown(name), shown(found)))),
            (None, found) => Err(self.error(&format!("</{}> closes nothing", shown(found)))),
        }
    }

    #[cold]
    fn rare_markup(&mut self) -> Result<Token<'a>, Error> {
        let rest = &self.text[self.at..];
        let mut reader = quick_xml::Reader::from_str(rest);
        let event = reader.read_event();
        let raw = rest.get(..reader.buffer_position() as usize).unwrap_or(rest);
        let token = match event {
            Ok(Event::CData(_)) => {
                Token::CData(raw.get("<![CDATA[".len()..raw.len() - "]]>".len()).unwrap_or_default())
            }
            Ok(_) => Token::Other(raw),
            Err(Fault::Syntax(_)) if raw.len() == rest.len() => return Err(self.error(CUT_SHORT)),
            Err(fault) => return Err(self.error(&fault.to_string())),
        };
        self.at += raw.len();
        Ok(token)
    }

    #[cold]
    fn error(&self, message: &str) -> Error {
        Error { offset: self.at, message: message.to_owned() }
    }
}

/// Those of some markup, up to its end or its first fault.
pub(crate) fn start_tags(markup: &str) -> impl Iterator<Item = Tag<'_>> {
    let mut cursor = Cursor::new(markup);
    let tokens = std::iter::from_fn(move || cursor.next().ok().filter(|token| !matches!(token, Token::End)));
    tokens.filter_map(|token| if let Token::Open(tag) = token { Some(tag) } else { None })
}

const CUT_SHORT: &str = "it is cut short: the text ends in the middle of an element";

/// Up to and including the first `>` that is not in quotes.
#[inline(always)]
fn tag_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr3(b'>', b'"', b'\'', &bytes[at..])? + 1;
        match bytes[at - 1] {
            b'>' => return Some(at),
            quote => at += memchr(quote, &bytes[at..])? + 1,
        }
    }
}

const ONES: u64 = u64::MAX / 255;

/// Marks the first of eight bytes that is below `limit`, and none before it.
#[inline(always)]
fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word & (ONES << 7)
}

#[inline(always)]
fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ (ONES * u64::from(byte)), 1)
}

/// The place of the first byte that is marked. ReqIF's names are long, so eight bytes are passed at a time. The last
/// few, which do not make eight, are not looked at.
#[inline(always)]
fn first_where(bytes: &[u8], marks: impl Fn(u64) -> u64) -> Option<usize> {
    for (index, word) in bytes.as_chunks::<8>().0.iter().enumerate() {
        let marked = marks(u64::from_le_bytes(*word));
        if marked != 0 {
            return Some(8 * index + marked.trailing_zeros() as usize / 8);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Each tag's name and where it ends; `None` if the text is refused.
    fn ours(text: &str) -> Option<Vec<(String, usize)>> {
        let mut cursor = Cursor::new(text);
        let mut tags = Vec::new();
        loop {
            match cursor.next().ok()? {
                Token::Open(tag) => tags.push((tag.name.to_owned(), tag.end())),
                Token::Close(_) => tags.push((String::new(), cursor.offset())),
                Token::End => return Some(tags),
                _ => {}
            }
        }
    }

    fn quick_xmls(text: &str) -> Option<Vec<(String, usize)>> {
        let mut reader = quick_xml::Reader::from_str(text);
        let mut tags = Vec::new();
        let mut depth = 0;
        reader.config_mut().allow_dangling_amp = true;
        reader.config_mut().expand_empty_elements = true;
        loop {
            let (name, step) = match reader.read_event().ok()? {
                Event::Start(tag) => (Some(tag.name().into_inner().to_owned()).filter(|name| !name.is_empty())?, 1),
                Event::End(_) => (String::new(), -1),
                Event::Eof => return (depth == 0).then_some(tags),
                _ => continue,
            };
            depth += step;
            tags.push((name, reader.buffer_position() as usize));
        }
    }

    const PIECES: &str = "<a>|</a>|</a\n>|<a/>|<a\tb='>'>|<x:LONGER-THAN-EIGHT ä=\"'/>\" />|<x:LONGER-THAN-EIGHT/>|<b|/>|>|<| |ä&amp;|&|\
        <!-- <a> -->|<![CDATA[</a>]]>|<?p >?>|<!DOCTYPE a [<!ENTITY b '>'>]>|<!|<a >text</a>";

    proptest! {
        #![proptest_config(crate::testing::seeded(5000))]

        #[test]
        fn tags_are_those_that_quick_xml_finds(
            pieces in prop::collection::vec(prop::sample::select(PIECES.split('|').collect::<Vec<_>>()), 0..6)
        ) {
            let text = pieces.concat();
            prop_assert_eq!(ours(&text), quick_xmls(&text));
        }
    }
}
