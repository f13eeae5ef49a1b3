//! quick-xml's events, with spans, a depth limit, and errors in plain words.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::errors::{Error as Fault, IllFormedError};
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::escape::unescape_attribute;
use super::{Error, MAX_DEPTH, local_name, range_in, unescape_text};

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
        let (name, start) = (self.name, self.start);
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
        let (name, value) = (range_in(self.raw, name)?, range_in(self.raw, value)?);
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
    /// Character data as spelled. One stretch of text may come in several tokens.
    Text(&'a str),
    /// The content of a CDATA section.
    CData(&'a str),
    /// A comment, processing instruction, declaration or DOCTYPE, whole.
    Other(&'a str),
    End,
}

pub(crate) struct Cursor<'a> {
    text: &'a str,
    reader: quick_xml::Reader<&'a [u8]>,
    base: usize,
    depth: usize,
    close_pending: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::within(text, 0..text.len())
    }

    /// Reads `range` alone, with offsets counted in the whole of `text`.
    pub fn within(text: &'a str, range: Range<usize>) -> Self {
        // quick-xml would skip a byte-order mark without counting it.
        let part = text[range.clone()].trim_start_matches('\u{feff}');
        let mut reader = quick_xml::Reader::from_str(part);
        reader.config_mut().allow_dangling_amp = true;
        Self { text, reader, base: range.end - part.len(), depth: 0, close_pending: false }
    }

    pub fn offset(&self) -> usize {
        self.base + self.reader.buffer_position() as usize
    }

    #[inline]
    pub fn next(&mut self) -> Result<Token<'a>, Error> {
        let start = self.offset();
        if std::mem::take(&mut self.close_pending) {
            self.depth -= 1;
            return Ok(Token::Close(start));
        }
        let event = self.reader.read_event().map_err(|fault| self.explain(&fault))?;
        let raw = self.text.get(start..self.offset()).unwrap_or_default();
        Ok(match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                self.depth += 1;
                self.close_pending = matches!(event, Event::Empty(_));
                let name = raw.get(1..1 + tag.name().into_inner().len()).unwrap_or_default();
                if name.is_empty() {
                    return Err(Error {
                        offset: start, message: "a “<” in text must be written as “&lt;”".into()
                    });
                }
                if self.depth > MAX_DEPTH {
                    let message = format!("elements are nested deeper than the limit of {MAX_DEPTH} levels");
                    return Err(Error { offset: start, message });
                }
                Token::Open(Tag { raw, name, start })
            }
            Event::End(_) => {
                self.depth = self.depth.saturating_sub(1);
                Token::Close(start)
            }
            Event::Text(_) | Event::GeneralRef(_) => Token::Text(raw),
            Event::CData(_) => Token::CData(raw.get("<![CDATA[".len()..raw.len() - "]]>".len()).unwrap_or_default()),
            Event::Eof if self.depth > 0 => return Err(Error { offset: start, message: CUT_SHORT.into() }),
            Event::Eof => Token::End,
            _ => Token::Other(raw),
        })
    }

    /// The next child of the current element; `None` once that has closed.
    pub fn child(&mut self) -> Result<Option<Tag<'a>>, Error> {
        loop {
            match self.next()? {
                Token::Open(tag) => return Ok(Some(tag)),
                Token::Close(_) | Token::End => return Ok(None),
                _ => {}
            }
        }
    }

    /// Passes over the rest of the current element, and returns where its content ends.
    pub fn skip(&mut self) -> Result<usize, Error> {
        let depth = self.depth;
        loop {
            match self.next()? {
                Token::Close(at) if self.depth < depth => return Ok(at),
                Token::End => return Ok(self.offset()),
                _ => {}
            }
        }
    }

    /// All text in the rest of the current element.
    pub fn text(&mut self) -> Result<Cow<'a, str>, Error> {
        let depth = self.depth;
        let mut out = Cow::Borrowed("");
        loop {
            let part = match self.next()? {
                Token::Text(raw) => unescape_text(raw),
                Token::CData(text) => Cow::Borrowed(text),
                Token::Close(_) if self.depth < depth => return Ok(out),
                Token::End => return Ok(out),
                _ => continue,
            };
            if out.is_empty() { out = part } else { out.to_mut().push_str(&part) }
        }
    }

    #[cold]
    fn explain(&self, fault: &Fault) -> Error {
        let message = match fault {
            Fault::IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => {
                format!("<{expected}> is closed by </{found}>")
            }
            Fault::IllFormed(IllFormedError::UnmatchedEndTag(name)) => format!("</{name}> closes nothing"),
            Fault::Syntax(_) if self.offset() >= self.text.len() => CUT_SHORT.into(),
            other => other.to_string(),
        };
        Error { offset: self.base + self.reader.error_position() as usize, message }
    }
}

const CUT_SHORT: &str = "it is cut short: the text ends in the middle of an element";
