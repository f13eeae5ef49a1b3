//! What the name of an attribute says about its part in an answer.

use super::AnswerColumns;
use crate::model::{Definition, Kind, Model, Value};
use crate::view::{self, Tone};

pub(super) const SUPPLIER: [&str; 5] = ["supplier", "lieferant", "zulieferer", "fournisseur", "vendor"];
pub(super) const CUSTOMER: [&str; 6] = ["customer", "oem", "hersteller", "kunde", "auftraggeber", "client"];
pub(super) const STATUS_WORDS: [&str; 9] =
    ["status", "statut", "réponse", "state", "answer", "antwort", "response", "complian", "bewertung"];
pub(super) const COMMENT_WORDS: [&str; 6] = ["comment", "remarque", "kommentar", "remark", "bemerkung", "anmerkung"];

pub(super) fn has(name: &str, words: &[&str]) -> bool {
    let name = name.to_lowercase();
    words.iter().any(|word| name.contains(word))
}

/// Whether an attribute's name says that it holds a supplier's status or comment.
pub(crate) fn is_answer_name(name: &str) -> bool {
    has(name, &SUPPLIER) && (has(name, &STATUS_WORDS) || has(name, &COMMENT_WORDS))
}

/// Whether an attribute's name says that it holds the customer's verdict on an answer, or the comment on that.
pub(in crate::exchange) fn is_verdict_name(name: &str) -> bool {
    has(name, &CUSTOMER) && !has(name, &SUPPLIER) && (has(name, &STATUS_WORDS) || has(name, &COMMENT_WORDS))
}

/// What a status and its comment have in common: the name without the word for either. `None` for other attributes.
pub(crate) fn answer_stem(name: &str, columns: Option<&AnswerColumns>) -> Option<String> {
    let guessed = columns.filter(|columns| columns.holds(name));
    let name = guessed.and_then(|columns| columns.status.as_deref()).unwrap_or(name);
    let title = view::attribute_title(name).to_lowercase();
    let word = STATUS_WORDS.iter().chain(&COMMENT_WORDS).find(|word| title.contains(**word));
    if word.is_none() && guessed.is_none() {
        return None;
    }
    // The word may go on, as in “comments” or “compliance”.
    let (before, after) = word.and_then(|word| title.split_once(word)).unwrap_or((&title, ""));
    let after = after.trim_start_matches(char::is_alphabetic);
    Some(before.chars().chain(after.chars()).filter(|c| c.is_alphanumeric()).collect())
}

/// Whether an attribute is a status, so that its values have a [`Tone`].
pub(crate) fn is_status(definition: Definition) -> bool {
    let attribute = &definition;
    let is_named = has(attribute.name(), &STATUS_WORDS) && !has(attribute.name(), &COMMENT_WORDS);
    match attribute.kind() {
        Some(Kind::Enumeration) => is_named || offers_agreement(definition),
        Some(Kind::String) => is_named && is_answer_name(attribute.name()),
        _ => false,
    }
}

pub(super) fn offers_agreement(definition: Definition) -> bool {
    definition.literals().any(|literal| Tone::of(literal.name()) == Tone::Agreed)
}

/// Whether a value is more than a blank or a placeholder.
pub(in crate::exchange) fn says_something(model: &Model, value: &Value) -> bool {
    !view::is_blank(value)
        && (value.kind != Kind::Enumeration || Tone::of(&view::value_text(model, value)) != Tone::Pending)
}
