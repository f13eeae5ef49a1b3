//! What the words of a cell look like: a column's title, an ID, a heading or a sentence.

use super::{Use, text};
use crate::convert::spreadsheet::read::{Form, SheetCell};

/// The use that a column's title suggests.
pub(super) fn use_of(title: &str) -> Option<Use> {
    let title = title.to_lowercase().replace('#', "no").replace(|c: char| !c.is_alphanumeric(), "");
    Some(match title.trim_start_matches("reqif").trim_start_matches("object") {
        "id" | "reqid" | "requirementid" | "identifier" | "key" | "foreignid" | "kennung" | "reqno" | "reqnr"
        | "anfnr" | "requirementno" | "requirementnumber" | "anforderungsid" | "identifiant" => Use::Id,
        "heading" | "title" | "chaptername" | "überschrift" | "titel" | "titre" => Use::Heading,
        "text" | "requirement" | "requirements" | "requirementtext" | "description" | "anforderung"
        | "anforderungstext" | "beschreibung" | "exigence" => Use::Text,
        "level" | "depth" | "ebene" => Use::Level,
        "no" | "nr" | "lfdnr" | "pos" | "number" | "nummer" | "section" | "chapter" | "kapitel" => Use::Number,
        _ => return None,
    })
}

pub(super) fn is_sentence(entry: &SheetCell) -> bool {
    const MODALS: [&str; 8] = ["shall", "must", "should", "muss", "müssen", "soll", "sollen", "doit"];
    let text = text(entry);
    let words = text.split_whitespace().count();
    let has_modal = text.split_whitespace().any(|word| MODALS.contains(&word));
    words >= 12 || (words >= 3 && (has_modal || text.ends_with(['.', '!']))) || text.ends_with('。')
}

/// One short word with a digit in it, such as `R-1` or `4711`.
pub(super) fn is_code(entry: &SheetCell) -> bool {
    let text = text(entry);
    text.len() <= 40 && !text.contains(' ') && text.contains(|c: char| c.is_ascii_digit())
}

/// A few words, as a title or a heading has.
pub(super) fn is_label(entry: &SheetCell) -> bool {
    entry.form == Form::Text && !is_sentence(entry) && !is_code(entry) && text(entry).contains(char::is_alphabetic)
}
