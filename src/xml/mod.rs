//! XML that remembers where it stood: a tokeniser and a small tree, both with byte spans. Knows nothing of ReqIF.

mod cursor;
mod escape;
pub(crate) mod lexical;
mod name;
pub(crate) mod strict;
mod tree;

pub(crate) use cursor::{Cursor, Tag, Token, start_tags};
pub(crate) use escape::{
    allowed_text, escape_attribute, escape_text, is_allowed, push_attribute, push_text, unescape_text,
};
pub(crate) use name::is_name;
pub(crate) use tree::{Element, Node, parse, parse_element};

use std::ops::Range;

/// Elements may nest this deep. Everything that recurses over a document relies on it.
pub(crate) const MAX_DEPTH: usize = 1024;

pub(crate) const XHTML_NAMESPACE: &str = "http://www.w3.org/1999/xhtml";

/// XML that is not well formed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Error {
    pub offset: usize,
    pub message: String,
}

impl Error {
    pub fn second_root(offset: usize) -> Self {
        Self { offset, message: "more follows the end of the document".into() }
    }
}

/// The line of `offset`, counted from 1. LF, CR LF and a lone CR each end a line.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    let before = &bytes[..offset.min(bytes.len())];
    1 + memchr::memchr2_iter(b'\n', b'\r', before).filter(|&at| !bytes[at..].starts_with(b"\r\n")).count()
}

pub(crate) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// A name without its prefix.
pub(crate) fn local_name(name: &str) -> &str {
    memchr::memchr(b':', name.as_bytes()).map_or(name, |colon| &name[colon + 1..])
}

/// A name's prefix, or the empty string.
pub(crate) fn prefix(name: &str) -> &str {
    name.split_once(':').map_or("", |(prefix, _)| prefix)
}

/// Where `part` lies in `whole`, if it is a slice of it.
pub(crate) fn range_in(whole: &str, part: &str) -> Option<Range<usize>> {
    let start = part.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
    (start + part.len() <= whole.len()).then(|| start..start + part.len())
}

/// `range`, widened to take in the white space before it.
pub(crate) fn with_leading_space(text: &str, range: Range<usize>) -> Range<usize> {
    text[..range.start].trim_end_matches(is_space).len()..range.end
}

/// `text` with each range replaced. The ranges are in order and do not overlap.
pub(crate) fn splice(text: &str, changes: impl IntoIterator<Item = (Range<usize>, String)>) -> String {
    let mut out = String::with_capacity(text.len());
    let mut done = 0;
    for (range, replacement) in changes {
        out.push_str(&text[done..range.start]);
        out.push_str(&replacement);
        done = range.end;
    }
    out + &text[done..]
}
