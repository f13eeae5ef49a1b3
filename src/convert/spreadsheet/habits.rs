//! How one sheet spells numbers and dates. Its clear cells settle the unclear ones, and nothing else is guessed.

use std::sync::LazyLock;

use regex::Regex;

use super::cell::date_text;
use super::csv::unguarded;
use super::read::{Form, SheetCell, moment, shown_number};
use crate::edit::{Edited, Rejected, spelled};
use crate::model::Kind;

static GROUPED: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(r"^[-+]?[1-9]\d{0,2}(\.\d{3})+$").ok());

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Habits {
    decimal_comma: Option<bool>,
    day_first: Option<bool>,
    /// The user has said which sign sets the decimals apart, so the other one sets thousands apart.
    is_sign_given: bool,
}

/// What the user says about a sheet's spelling, where its cells do not tell.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Spelling {
    pub decimal_comma: Option<bool>,
    pub day_first: Option<bool>,
}

/// What all of the signs say, if they agree.
fn agreed(mut signs: impl Iterator<Item = bool>) -> Option<bool> {
    signs.next().filter(|&first| signs.all(|sign| sign == first))
}

impl Habits {
    /// From cells that should hold numbers or dates.
    pub fn learn(entries: &[&SheetCell]) -> Self {
        let texts = || entries.iter().filter(|entry| entry.form == Form::Text).map(|entry| entry.text.trim());
        let comma = |text: &str| {
            let last = text.rfind([',', '.']).filter(|&at| text.matches(&text[at..=at]).count() == 1)?;
            numbers(Kind::Real, text).is_ok_and(|readings| readings.len() == 1).then(|| text[last..].starts_with(','))
        };
        let day_first = |text: &str| match text.splitn(3, '/').take(2).map(str::parse).collect::<Vec<Result<u8, _>>>()[..]
        {
            [Ok(first), Ok(second)] if (first > 12) != (second > 12) => Some(first > 12),
            _ => None,
        };
        Self {
            decimal_comma: agreed(texts().filter_map(comma)),
            day_first: agreed(texts().filter_map(day_first)),
            is_sign_given: false,
        }
    }

    pub fn corrected(self, given: Spelling) -> Self {
        Self {
            decimal_comma: given.decimal_comma.or(self.decimal_comma),
            day_first: given.day_first.or(self.day_first),
            is_sign_given: given.decimal_comma.is_some(),
        }
    }

    /// Whether the sheet is known to set decimals apart with this sign.
    pub fn has_decimal_sign(self, sign: char) -> bool {
        self.decimal_comma == Some(sign == ',')
    }

    /// The one thing that a cell means, as typing it would.
    pub fn read(self, kind: Kind, entry: &SheetCell) -> Edited<String> {
        let mut readings = readings(kind, entry)?;
        let is_first = match (kind, entry.text.contains(','), self.decimal_comma) {
            _ if readings.len() == 1 => Some(true),
            (Kind::Date, ..) => self.day_first,
            (_, true, decimal_comma) => decimal_comma,
            (_, false, Some(comma)) if self.is_sign_given => Some(!comma),
            (Kind::Integer, false, decimal_comma) => decimal_comma.map(|comma| !comma),
            (_, false, decimal_comma) => (decimal_comma != Some(true)).then_some(true),
        };
        match is_first {
            Some(is_first) => Ok(readings.swap_remove(usize::from(!is_first))),
            None if kind == Kind::Date => spelled(kind, entry.text.trim()),
            None => Err(Rejected::Ambiguous(readings)),
        }
    }
}

/// All that a cell could mean: decimals before thousands, and the day first before the month first.
pub(super) fn readings(kind: Kind, entry: &SheetCell) -> Edited<Vec<String>> {
    let text = unguarded(&entry.text);
    match (kind, entry.form) {
        (_, Form::Error) => Err(Rejected::Invalid(format!("The cell’s formula has no result: {text}"))),
        _ if text.is_empty() => Ok(vec![String::new()]),
        (_, Form::Unseen) => Err(Rejected::Invalid(format!("The cell holds {text}, and its format shows nothing."))),
        (Kind::Integer | Kind::Real, Form::Number(value)) => match shown_number(text, value) {
            Some(number) => Ok(vec![number]),
            None => Err(Rejected::Invalid(format!(
                "The cell shows “{text}” and holds {value}. Only a plain number fits here: type the one that is meant."
            ))),
        },
        (Kind::Date, Form::Date(moment)) => {
            let shown = if text.contains(':') { moment } else { moment.date().into() };
            let zone = &text[crate::edit::split_zone(text).0.len()..];
            Ok(vec![spelled(kind, &(date_text(shown) + zone))?])
        }
        (Kind::Boolean, Form::Flag(flag)) => Ok(vec![flag.to_string()]),
        (Kind::Integer | Kind::Real, _) => numbers(kind, text.trim()),
        (Kind::Date, _) => match spelled(kind, &serial_date(text).unwrap_or_else(|| text.to_owned())) {
            Err(Rejected::Ambiguous(days)) => days.iter().map(|day| spelled(kind, day)).collect(),
            one => Ok(vec![one?]),
        },
        _ => Ok(vec![spelled(kind, text)?]),
    }
}

/// A date whose cell lost its format is a count of days. A small number is more likely a year or a slip.
fn serial_date(text: &str) -> Option<String> {
    let days = text.trim().replace(',', ".").parse().ok().filter(|days| (20_000.0..80_000.0).contains(days))?;
    moment(days).map(date_text)
}

fn numbers(kind: Kind, text: &str) -> Edited<Vec<String>> {
    let mut readings = match spelled(Kind::Real, text) {
        decimal if GROUPED.as_ref().is_some_and(|grouped| grouped.is_match(text)) => {
            decimal.into_iter().chain([text.replace('.', "")]).collect()
        }
        Err(Rejected::Ambiguous(both)) => both,
        one => vec![one?],
    };
    if kind == Kind::Integer {
        let whole = |reading: &String| match reading.parse::<f64>() {
            Ok(number) if reading.parse::<i128>().is_err() => {
                (number.fract() == 0.0 && number.abs() < 1e15).then(|| format!("{number:.0}"))
            }
            _ => Some(reading.clone()),
        };
        readings = readings.iter().filter_map(whole).collect();
    }
    if readings.is_empty() { Ok(vec![spelled(kind, text)?]) } else { Ok(readings) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(kind: Kind, text: &str, others: &[&str]) -> Option<String> {
        let entry = |text: &&str| SheetCell::plain(*text, Form::Text);
        let others: Vec<_> = others.iter().map(entry).collect();
        let read = Habits::learn(&others.iter().collect::<Vec<_>>()).read(kind, &entry(&text));
        read.ok().map(|text| text.chars().take(10).collect())
    }

    #[test]
    fn clear_cells_settle_unclear_ones() {
        for (kind, text, others, meaning) in [
            (Kind::Real, "1,250", &[][..], None),
            (Kind::Real, "1,250", &["0,5"], Some("1.250")),
            (Kind::Real, "1,250", &["0.5"], Some("1250")),
            (Kind::Real, "1,250", &["0,5", "0.5"], None),
            (Kind::Real, "1.250", &[], Some("1.250")),
            (Kind::Real, "1.250", &["0,5"], None),
            (Kind::Integer, "1.250", &[], Some("1250")),
            (Kind::Integer, "1.000", &[], None),
            (Kind::Integer, "1.000", &["0,5"], Some("1000")),
            (Kind::Integer, "7,0", &[], Some("7")),
            (Kind::Integer, "7,5", &[], None),
            (Kind::Date, "3/4/2026", &[], None),
            (Kind::Date, "3/4/2026", &["31/1/2026"], Some("2026-04-03")),
            (Kind::Date, "3/4/2026", &["1/31/2026"], Some("2026-03-04")),
            (Kind::Date, "46143", &[], Some("2026-05-01")),
            (Kind::Date, "2026", &[], None),
        ] {
            assert_eq!(read(kind, text, others).as_deref(), meaning, "{text} among {others:?}");
        }
    }
}
