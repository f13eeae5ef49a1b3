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
        Kind::String if value.text().contains(|c| c != richtext::as_in_a_browser(c)) => {
            value.text().chars().map(richtext::as_in_a_browser).collect()
        }
        _ => value_text(model, value),
    }
}

/// Like [`display_text`], with the letters of rich text as they were typed. For searching and guessing, not for showing.
pub(crate) fn letters_of<'a>(model: &'a Model, value: &'a Value) -> Cow<'a, str> {
    if value.kind == Kind::Xhtml { richtext::letters(value.text()).into() } else { display_text(model, value) }
}

pub(crate) fn yes_or_no(yes: bool) -> &'static str {
    if yes { "Yes" } else { "No" }
}

/// The day and time as the file has them: in another zone, a date at midnight would become the day before.
pub(crate) fn readable_date(text: &str) -> Cow<'_, str> {
    let Ok(moment) = text.trim().trim_end_matches('Z').parse::<jiff::civil::DateTime>() else { return text.into() };
    let format = if moment.time() == jiff::civil::Time::midnight() { "%-d %b %Y" } else { "%-d %b %Y, %H:%M" };
    format!("{}{}", moment.strftime(format), telling_zone(text)).into()
}

/// Such as “ UTC+2”. Empty for a time without a zone, and for a bare day in the reader's own.
pub(crate) fn telling_zone(text: &str) -> String {
    let text = text.trim();
    let (Ok(instant), Ok(written)) =
        (text.parse::<jiff::Timestamp>(), text.trim_end_matches('Z').parse::<jiff::civil::DateTime>())
    else {
        return String::new();
    };
    let is_own = jiff::tz::TimeZone::system().to_datetime(instant) == written;
    if is_own && written.time() == jiff::civil::Time::midnight() {
        return String::new();
    }
    let minutes = written.duration_since(jiff::tz::TimeZone::UTC.to_datetime(instant)).as_mins();
    let sign = if minutes < 0 { '-' } else { '+' };
    match (minutes.abs() / 60, minutes.abs() % 60) {
        (0, 0) => " UTC".to_owned(),
        (hours, 0) => format!(" UTC{sign}{hours}"),
        (hours, rest) => format!(" UTC{sign}{hours}:{rest:02}"),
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

/// Such as “A, B and 3 more”, for a list that may be too long to read.
pub(crate) fn first_of(mut names: Vec<String>) -> String {
    const MOST: usize = 12;
    if names.len() > MOST + 1 {
        let further = names.split_off(MOST).len();
        names.push(format!("{further} more"));
    }
    crate::access::listed(&names)
}

/// “1 row”, “2 rows”.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
