//! Values as plain text.

use std::borrow::Cow;

use crate::model::{DefinitionId, Identifiable, Kind, Model, Value, parse_bool};
use crate::richtext;

/// Simple values keep the file's spelling.
pub(crate) fn value_text<'a>(model: &'a Model, value: &'a Value) -> Cow<'a, str> {
    match (value.kind, value.literals()) {
        (Kind::Xhtml, _) => richtext::plain(value.text()).into(),
        (Kind::Enumeration, [one]) => model.name_of(one).into(),
        (Kind::Enumeration, all) => {
            all.iter().map(|literal| model.name_of(literal)).collect::<Vec<_>>().join(", ").into()
        }
        _ => value.text().into(),
    }
}

/// As people read it: dates and yes or no in words.
pub(crate) fn display_text<'a>(model: &'a Model, value: &'a Value) -> Cow<'a, str> {
    match value.kind {
        Kind::Boolean => parse_bool(value.text()).map_or(value.text(), |yes| yes_or_no(yes)).into(),
        Kind::Date => readable_date(value.text()),
        _ => value_text(model, value),
    }
}

pub(crate) fn yes_or_no(yes: bool) -> &'static str {
    if yes { "Yes" } else { "No" }
}

/// The day and time as the file has them: in another zone, a date at midnight would become the day before.
pub(crate) fn readable_date(text: &str) -> Cow<'_, str> {
    match text.trim().trim_end_matches('Z').parse::<jiff::civil::DateTime>() {
        Ok(moment) if moment.time() == jiff::civil::Time::midnight() => moment.strftime("%-d %b %Y").to_string().into(),
        Ok(moment) => moment.strftime("%-d %b %Y, %H:%M").to_string().into(),
        Err(_) => text.into(),
    }
}

/// The text that an owner shows for a definition, its default included.
pub(crate) fn text_of<'m>(owner: impl Into<Identifiable<'m>>, definition: impl Into<DefinitionId>) -> Cow<'m, str> {
    let owner = owner.into();
    owner.value_or_default(definition).map(|value| display_text(owner.model(), value)).unwrap_or_default()
}

pub(crate) fn is_blank(value: &Value) -> bool {
    match value.kind {
        Kind::Xhtml => richtext::is_blank(value.text()),
        _ => value.literals().is_empty() && value.text().trim().is_empty(),
    }
}

/// On one line, with at most `most` characters and an ellipsis.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    let mut characters = text.split_whitespace().flat_map(|word| [" ", word]).skip(1).flat_map(str::chars);
    let start: String = characters.by_ref().take(most).collect();
    if characters.next().is_some() { format!("{}…", start.trim_end()) } else { start }
}

/// “1 row”, “2 rows”.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
