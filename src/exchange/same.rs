//! Whether two values, of two files, look the same. Wrapping, prefixes, white space, spellings and the names of files
//! do not count, and neither does a tool's simplified stand-in for the same original.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::LazyLock;

use hashbrown::HashMap;

use crate::edit::spelled;
use crate::format::Draft;
use crate::model::{Element, Kind, Model, Ref, Value};
use crate::richtext::{self, Appearance, address_attribute};
use crate::view;
use crate::xml::{self, Cursor, Token};

/// How two values differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Difference {
    /// The words, or what changes their meaning: a power, a strike, a link's target.
    Content,
    /// The words are the same; a picture or an attached file is not.
    Picture,
    Formatting,
}

/// One file's side of a comparison. It reads each attachment once.
pub(crate) struct Attachments<'a> {
    pub draft: &'a Draft,
    hashes: RefCell<HashMap<(u32, String), Option<u128>>>,
}

/// A value, and where its attachments are found.
#[derive(Clone, Copy)]
pub(crate) struct Held<'a> {
    pub side: &'a Attachments<'a>,
    pub document: u32,
    pub value: &'a Value,
}

impl<'a> Attachments<'a> {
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

/// `None` if they look the same.
pub(crate) fn difference(old: Held, new: Held, same_literal: impl Fn(&Ref, &Ref) -> bool) -> Option<Difference> {
    let a = old.value;
    let b = new.value;
    let is_same = match (a.kind, b.kind) {
        (Kind::Xhtml, Kind::Xhtml) => return rich_difference(old, new),
        (Kind::Xhtml, _) | (_, Kind::Xhtml) => {
            // Only one of them can have formatting.
            return markup_difference(old, &as_markup(old), new, &as_markup(new))
                .filter(|difference| *difference != Difference::Formatting);
        }
        (Kind::Enumeration, Kind::Enumeration) => {
            let is_alike = |from: &Ref, to: &Ref| {
                same_literal(from, to)
                    || from.id().zip(to.id()).is_some_and(|(from, to)| {
                        has_same_label(&old.side.draft.model[from], &new.side.draft.model[to])
                    })
            };
            a.literals().iter().all(|from| b.literals().iter().any(|to| is_alike(from, to)))
                && b.literals().iter().all(|to| a.literals().iter().any(|from| is_alike(from, to)))
        }
        (from, to) => {
            let before = view::value_text(&old.side.draft.model, a);
            let after = view::value_text(&new.side.draft.model, b);
            same_spelled(from, &before, &after) || (from != to && same_spelled(to, &before, &after))
        }
    };
    (!is_same).then_some(Difference::Content)
}

/// Whether two choices are called the same. `false` if one has no name.
pub(super) fn has_same_label(a: &Element, b: &Element) -> bool {
    a.long_name().zip(b.long_name()).is_some_and(|(a, b)| same_words(a, b))
}

pub(super) fn same_words(a: &str, b: &str) -> bool {
    a == b || a.split_whitespace().eq(b.split_whitespace())
}

/// Whether two spellings stand for one simple value.
pub(super) fn same_spelled(kind: Kind, a: &str, b: &str) -> bool {
    if same_words(a, b) {
        return true;
    }
    if kind == Kind::Date && is_same_time(a.trim(), b.trim()) {
        return true;
    }
    let read = |text: &str| {
        if kind == Kind::Real && kind.is_spelled(text) { Ok(text.trim().to_owned()) } else { spelled(kind, text) }
    };
    let (Ok(a), Ok(b)) = (read(a), read(b)) else { return false };
    match kind {
        Kind::Real => a.parse::<f64>().is_ok_and(|a| Ok(a) == b.parse()),
        Kind::Date => is_same_time(&a, &b),
        _ => a == b,
    }
}

/// To the second, since tools drop the rest. Without a zone on one side, the day and the time as they are written count.
fn is_same_time(a: &str, b: &str) -> bool {
    if let (Ok(a), Ok(b)) = (a.parse::<jiff::Timestamp>(), b.parse::<jiff::Timestamp>()) {
        return a.as_second() == b.as_second();
    }
    let as_written = |text: &str| {
        let time: jiff::civil::DateTime = text.trim_end_matches('Z').parse().ok()?;
        Some((time.date(), time.hour(), time.minute(), time.second()))
    };
    as_written(a).is_some_and(|a| Some(a) == as_written(b))
}

fn as_markup<'a>(held: Held<'a>) -> Cow<'a, str> {
    match held.value.kind {
        Kind::Xhtml => original(held.value).into(),
        _ => richtext::from_plain(&view::value_text(&held.side.draft.model, held.value)).into(),
    }
}

/// Rich text as it was before a tool simplified it, as far as the file tells.
pub(super) fn original(value: &Value) -> &str {
    match &value.original {
        Some(original) if value.simplified && !richtext::is_blank(original) => original,
        _ => value.text(),
    }
}

/// A value's plain text, from its original if it is simplified.
pub(super) fn full_text<'a>(model: &'a Model, value: &'a Value) -> Cow<'a, str> {
    if value.kind == Kind::Xhtml { richtext::letters(original(value)).into() } else { view::value_text(model, value) }
}

fn stands_in_for(simpler: &str, richer: &str) -> bool {
    Appearance::of(richer).is_flattened_in(&Appearance::of(simpler))
}

/// Whether a value's text has the letters of its original. It has, if it is not simplified.
pub(super) fn is_faithful(value: &Value) -> bool {
    !value.simplified || stands_in_for(value.text(), original(value))
}

/// Whether `new` is `old` with all formatting gone, and nothing else changed.
pub(super) fn is_flat_copy(old: &Value, new: &Value) -> bool {
    if old.kind != Kind::Xhtml {
        return false;
    }
    let copy = match new.kind {
        Kind::Xhtml => Appearance::of(new.text()),
        Kind::String => Appearance::of(&richtext::from_plain(new.text())),
        _ => return false,
    };
    let rich = Appearance::of(original(old));
    let has_lost_something = !rich.is_flat() || rich.line_count() > copy.line_count();
    copy.is_flat() && has_lost_something && rich.is_flattened_in(&copy)
}

fn rich_difference(old: Held, new: Held) -> Option<Difference> {
    let a = old.value;
    let b = new.value;
    let between_originals = markup_difference(old, original(a), new, original(b));
    if !a.simplified && !b.simplified {
        return between_originals;
    }
    let show_the_same = || markup_difference(old, a.text(), new, b.text()).is_none();
    let lacks_original = |value: &Value| value.simplified && std::ptr::eq(original(value), value.text());
    let is_same = match between_originals {
        None => is_faithful(b) || show_the_same(),
        Some(_) if lacks_original(b) => stands_in_for(b.text(), original(a)) || show_the_same(),
        Some(_) if lacks_original(a) => stands_in_for(a.text(), original(b)),
        // A tool that knows nothing of originals returns the stand-in alone.
        Some(_) => a.simplified && !b.simplified && show_the_same(),
    };
    if is_same { None } else { between_originals.or(Some(Difference::Content)) }
}

fn markup_difference(old: Held, a: &str, new: Held, b: &str) -> Option<Difference> {
    let is_same_file = |from: &str, to: &str| match (old.side.hash(old.document, from), new.side.hash(new.document, to))
    {
        (Some(from), Some(to)) => from == to,
        // A reply often comes without the pictures that were sent.
        _ => decoded(from) == decoded(to),
    };
    if a == b || differs_only_in_prefixes(a, b) {
        let is_unchanged = addresses(a).iter().all(|(_, address)| is_same_file(address, address));
        return (!is_unchanged).then_some(Difference::Picture);
    }
    let before = Appearance::of(a);
    let after = Appearance::of(b);
    if !before.says_the_same(&after) {
        return Some(Difference::Content);
    }
    if before.files.len() != after.files.len() {
        return Some(Difference::Picture);
    }
    for (from, to) in before.files.iter().zip(&after.files) {
        if !is_same_file(&from.address, &to.address) {
            return Some(if from.is_link { Difference::Content } else { Difference::Picture });
        }
    }
    (!before.has_the_same_format(&after)).then_some(Difference::Formatting)
}

fn decoded(address: &str) -> String {
    let address = percent_encoding::percent_decode_str(address).decode_utf8_lossy().replace('\\', "/");
    address.trim_start_matches("./").to_owned()
}

/// A quick test for what most tools do to all of a file's rich text.
fn differs_only_in_prefixes(a: &str, b: &str) -> bool {
    let mut ours = Cursor::new(a.trim_matches(xml::is_space));
    let mut theirs = Cursor::new(b.trim_matches(xml::is_space));
    let is_content = |(name, _): &(&str, &str)| !name.starts_with("xmlns");
    loop {
        let is_same = match (ours.next(), theirs.next()) {
            (Ok(Token::Open(a)), Ok(Token::Open(b))) => {
                a.local() == b.local()
                    && a.raw_attributes().filter(is_content).eq(b.raw_attributes().filter(is_content))
            }
            (Ok(Token::Close(_)), Ok(Token::Close(_))) => true,
            (Ok(Token::Text(a)), Ok(Token::Text(b))) => a == b,
            (Ok(Token::End), Ok(Token::End)) => return true,
            _ => false,
        };
        if !is_same {
            return false;
        }
    }
}

/// Each address of a file in rich text, and where it is spelled.
pub(crate) fn addresses(markup: &str) -> Vec<(Range<usize>, String)> {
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
