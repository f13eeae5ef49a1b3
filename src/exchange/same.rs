//! Whether two values, of two files, say the same. Prefixes, layout, spellings and the names of files do not count.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::LazyLock;

use hashbrown::HashMap;

use crate::edit::instant;
use crate::format::Draft;
use crate::model::{Kind, Ref, Value, parse_bool};
use crate::xml::{self, Cursor, Tag, Token};
use crate::{richtext, view};

/// How two values differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Difference {
    Content,
    /// The words are the same; a picture or an attached file is not.
    Picture,
    Formatting,
}

/// One file's side of a comparison. It reads each attachment once.
pub(super) struct Side<'a> {
    pub draft: &'a Draft,
    hashes: RefCell<HashMap<(u32, String), Option<u128>>>,
}

/// A value, and where its attachments are found.
#[derive(Clone, Copy)]
pub(super) struct Held<'a> {
    pub side: &'a Side<'a>,
    pub document: u32,
    pub value: &'a Value,
}

impl<'a> Side<'a> {
    pub fn new(draft: &'a Draft) -> Self {
        Self { draft, hashes: RefCell::default() }
    }

    pub fn holds(&'a self, document: u32, value: &'a Value) -> Held<'a> {
        Held { side: self, document, value }
    }

    /// Of an attachment's content; `None` if the file does not come with it.
    pub fn hash(&self, document: u32, uri: &str) -> Option<u128> {
        let read = || self.draft.attachment(document, uri).ok().map(|bytes| xxhash_rust::xxh3::xxh3_128(&bytes));
        *self.hashes.borrow_mut().entry((document, uri.to_owned())).or_insert_with(read)
    }
}

/// `None` if they say the same.
pub(super) fn difference(old: Held, new: Held, same_literal: impl Fn(&Ref, &Ref) -> bool) -> Option<Difference> {
    let (a, b) = (old.value, new.value);
    let same = match a.kind {
        _ if a.kind != b.kind => {
            view::value_text(&old.side.draft.model, a) == view::value_text(&new.side.draft.model, b)
        }
        Kind::Xhtml => return rich_difference(old, new),
        Kind::Enumeration => {
            a.literals().iter().all(|from| b.literals().iter().any(|to| same_literal(from, to)))
                && b.literals().iter().all(|to| a.literals().iter().any(|from| same_literal(from, to)))
        }
        kind => same_spelled(kind, a.text(), b.text()),
    };
    (!same).then_some(Difference::Content)
}

/// Whether two spellings stand for one simple value.
pub(super) fn same_spelled(kind: Kind, a: &str, b: &str) -> bool {
    fn both<T: PartialEq>(a: &str, b: &str, read: impl Fn(&str) -> Option<T>) -> bool {
        read(a.trim()).is_some_and(|a| Some(a) == read(b.trim()))
    }
    a == b
        || match kind {
            Kind::Boolean => both(a, b, parse_bool),
            Kind::Date => both(a, b, instant),
            Kind::Integer => both(a, b, |text| text.parse::<i128>().ok()),
            Kind::Real => both(a, b, |text| text.parse::<f64>().ok()),
            _ => false,
        }
}

fn rich_difference(old: Held, new: Held) -> Option<Difference> {
    let (a, b) = (old.value.text(), new.value.text());
    let alike = a == b || shape(a, true) == shape(b, true);
    if !alike && richtext::plain(a) != richtext::plain(b) {
        return Some(Difference::Content);
    }
    let same_file = |((_, from), (_, to)): (&(_, String), &(_, String))| {
        match (old.side.hash(old.document, from), new.side.hash(new.document, to)) {
            (Some(from), Some(to)) => from == to,
            // A reply often comes without the pictures that were sent.
            _ => from == to,
        }
    };
    let (before, after) = (addresses(a), addresses(b));
    if before.len() != after.len() || !before.iter().zip(&after).all(same_file) {
        return Some(Difference::Picture);
    }
    let same = alike || shape(a, false) == shape(b, false) || (richtext::is_blank(a) && richtext::is_blank(b));
    (!same).then_some(Difference::Formatting)
}

/// Elements, attributes and letters, without prefixes and the addresses of files.
fn shape(markup: &str, with_spaces: bool) -> String {
    let mut out = String::with_capacity(markup.len());
    let letters = |out: &mut String, text: &str| match with_spaces {
        true => out.push_str(text),
        false => out.extend(text.split(xml::is_space)),
    };
    let mut cursor = Cursor::new(markup);
    loop {
        match cursor.next() {
            Ok(Token::Open(tag)) => {
                let counts = |name: &str| !name.starts_with("xmlns") && Some(name) != address_attribute(tag);
                let mut attributes: Vec<_> = tag.attributes().filter(|(name, _)| counts(name)).collect();
                attributes.sort();
                out.extend(["\u{1}", tag.local()]);
                attributes.iter().for_each(|(name, value)| out.extend(["\u{2}", name, "=", value]));
                out.push('\u{3}');
            }
            Ok(Token::Close(_)) => out.push('\u{4}'),
            Ok(Token::Text(raw)) => letters(&mut out, &xml::unescape_text(raw)),
            Ok(Token::CData(text)) => letters(&mut out, text),
            Ok(Token::Other(_)) => {}
            Ok(Token::End) | Err(_) => return out,
        }
    }
}

fn address_attribute(tag: Tag) -> Option<&'static str> {
    match tag.local() {
        "object" => Some("data"),
        "img" => Some("src"),
        "a" => tag.attribute("href").filter(|uri| !uri.contains(':') && !uri.starts_with('#')).map(|_| "href"),
        _ => None,
    }
}

/// Each address of a file in rich text, and where it is spelled.
pub(super) fn addresses(markup: &str) -> Vec<(Range<usize>, String)> {
    // Most text has none, which is far quicker to see than to parse.
    static SIGN: LazyLock<Option<regex::Regex>> = LazyLock::new(|| regex::Regex::new(r"(data|src|href)\s*=").ok());
    let mut found = Vec::new();
    if SIGN.as_ref().is_some_and(|sign| !sign.is_match(markup)) {
        return found;
    }
    for tag in xml::start_tags(markup) {
        if let Some(name) = address_attribute(tag)
            && let Some(((_, place), uri)) = tag.attribute_ranges(name).zip(tag.attribute(name))
        {
            found.push((place, uri.into_owned()));
        }
    }
    found
}
