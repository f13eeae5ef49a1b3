//! Tells the cells that a person changed from those that only came back.

use encoding_rs::Encoding;

use crate::convert::spreadsheet::cell::{Content, Field, canonical, date_text};
use crate::convert::spreadsheet::csv::unguarded;
use crate::convert::spreadsheet::first_text::first_text;
use crate::convert::spreadsheet::habits::readings;
use crate::convert::spreadsheet::key::{Print, fingerprint};
use crate::convert::spreadsheet::read::{Form, SheetCell};
use crate::edit::content_from_text;
use crate::model::{self, Kind, Model, ObjectId, Value};
use crate::richtext::{self, Script};
use crate::view::{self, Reading};

/// The decimal places that a spreadsheet can show. Formatting with very many more would panic.
const MOST_PLACES: usize = 30;

/// The document, and what is known of the file that came back.
#[derive(Clone, Copy)]
pub(super) struct Comparer<'a> {
    pub model: &'a Model,
    pub reading: &'a Reading,
    /// The encoding of a CSV file, if it cannot hold every character.
    pub legacy: Option<&'static Encoding>,
}

/// A cell that has neither what was exported nor what the document has now.
pub(super) struct Difference {
    pub now: Content,
    pub entry: SheetCell,
    /// The document has changed since the export too.
    pub is_contested: bool,
}

impl Comparer<'_> {
    pub fn difference(
        self,
        object: ObjectId,
        field: &Field,
        entry: &SheetCell,
        exported: Option<Print>,
    ) -> Option<Difference> {
        let definition = if *field != Field::Id { field.definition(self.reading, self.model.at(object)) } else { None };
        let kind = definition.and_then(|id| self.model[id].kind()).unwrap_or(Kind::String);
        let is_wording = *field != Field::Id && matches!(kind, Kind::String | Kind::Xhtml);
        let is_exported = |text: &str| exported == Some(fingerprint(kind, text));
        let text = if is_wording { entry.text_with_addresses() } else { entry.text.clone() };
        if is_exported(&text) {
            return None;
        }
        let mut entry = SheetCell { text, ..entry.clone() };
        let mut now = Content::of(self.model, self.reading, field, object);
        let value = definition.and_then(|id| self.model.at(object).value_or_default(id));
        if let Some(value) = value.filter(|_| is_wording && !is_exported(&now.text)) {
            // The first release spelled 10⁶ as “106”, and raised the 6. In its sheets that is the text as it still is.
            if entry.has_signs() && signed_words(&entry) == signed_words_of(value) {
                let letters = entry.letters();
                if is_exported(&letters) {
                    return None;
                } else if is_exported(&self.first_text(value)) {
                    entry = SheetCell::plain(letters, Form::Text);
                }
            }
            let first = self.first_text(value);
            if exported.map_or(first == entry.text, |_| is_exported(&first)) {
                now.text = first;
            }
        }
        let current = fingerprint(kind, &now.text);
        for meaning in self.meanings(&now, &entry) {
            if is_exported(&meaning) || fingerprint(kind, &meaning) == current || self.is_worn(&now, &meaning) {
                return None;
            }
        }
        Some(Difference { now, entry, is_contested: exported.is_some_and(|exported| exported != current) })
    }

    fn first_text(self, value: &Value) -> String {
        let text = match value.kind {
            Kind::Xhtml => first_text(value.text()),
            _ => view::value_text(self.model, value).into_owned(),
        };
        Content::plain(&text).text
    }

    /// Every text that the export could have written for what a cell now holds.
    fn meanings(self, now: &Content, entry: &SheetCell) -> Vec<String> {
        let mut meanings = readings(now.kind, entry).unwrap_or_default();
        let text = unguarded(&entry.text);
        match (now.kind, entry.form, now.definition) {
            // Another format for a whole column changes no value in it.
            (Kind::Integer | Kind::Real, Form::Number(value), _) => meanings.push(value.to_string()),
            (Kind::Date, Form::Date(moment), _) => meanings.push(date_text(moment)),
            (Kind::Enumeration, _, Some(definition)) => {
                if let Ok(Some(model::Content::Literals(literals))) = content_from_text(self.model.at(definition), text)
                {
                    let names: Vec<_> = literals.iter().map(|literal| self.model.name_of(literal)).collect();
                    meanings.push(names.join(", "));
                }
            }
            _ => {}
        }
        meanings.extend([text.to_owned(), entry.text.clone()]);
        meanings
    }

    /// Whether `text` is the document's value, less what a program drops when it saves a sheet as it is shown.
    fn is_worn(self, now: &Content, text: &str) -> bool {
        match (now.number(), now.date(), self.legacy) {
            (Some(number), ..) => {
                let shown = text.split_once('.').map_or(0, |(_, places)| places.len());
                now.kind == Kind::Real
                    && text.len() >= 10
                    && shown <= MOST_PLACES
                    && format!("{number:.shown$}") == text
            }
            (_, Some(moment), _) => canonical(now.kind, text) == canonical(now.kind, &moment.date().to_string()),
            (.., Some(encoding)) => alike(now.kind, &now.text, text, |c, other| other == '?' && !holds(encoding, c)),
            _ => {
                !now.text.is_ascii()
                    && misdecoded(&now.text).iter().any(|form| canonical(now.kind, form) == canonical(now.kind, text))
            }
        }
    }

    /// Whether the letters that differ show that the file was read in the wrong encoding.
    pub fn is_misread(self, difference: &Difference) -> bool {
        let Difference { now, entry, .. } = difference;
        let may_differ = |c: char, other: char| !c.is_ascii() && (!other.is_ascii() || other == '?');
        self.legacy.is_some() && alike(now.kind, &now.text, unguarded(&entry.text), may_differ)
    }
}

/// The letters of a cell that are struck, raised or lowered.
fn signed_words(entry: &SheetCell) -> String {
    let signed = entry.runs.iter().filter(|(_, style)| style.strike || style.script != Script::None);
    signed.flat_map(|(text, _)| text.split_whitespace()).collect()
}

fn signed_words_of(value: &Value) -> String {
    let mut spellings = if value.kind == Kind::Xhtml { richtext::spellings(value.text()) } else { Vec::new() };
    spellings.retain(|(spelled, _)| !spelled.starts_with("[overlined"));
    spellings.iter().flat_map(|(_, letters)| letters.split_whitespace()).collect()
}

/// What a text turns into when a spreadsheet opens our CSV as Western European.
fn misdecoded(text: &str) -> [String; 3] {
    let windows = encoding_rs::WINDOWS_1252.decode_without_bom_handling(text.as_bytes()).0.into_owned();
    // LibreOffice moves the five bytes that have no letter into the private-use area.
    let moved = |c: char| {
        if ('\u{80}'..='\u{9f}').contains(&c) { char::from_u32(0xf100 + u32::from(c)).unwrap_or(c) } else { c }
    };
    [windows.chars().map(moved).collect(), windows, text.bytes().map(char::from).collect()]
}

pub(super) fn holds(encoding: &'static Encoding, c: char) -> bool {
    c.is_ascii() || !encoding.encode(c.encode_utf8(&mut [0; 4])).2
}

/// Whether two texts differ only where `may_differ` says so of a character of each.
fn alike(kind: Kind, one: &str, other: &str, may_differ: impl Fn(char, char) -> bool) -> bool {
    let [one, other] = [one, other].map(|text| canonical(kind, text));
    one.chars().count() == other.chars().count()
        && one.chars().zip(other.chars()).all(|(a, b)| a == b || may_differ(a, b))
}
