//! The datatype of a column. It gets one only if every cell reads back as it was shown.

use std::collections::BTreeSet;

use super::text;
use crate::convert::spreadsheet::habits::Habits;
use crate::convert::spreadsheet::read::{Form, SheetCell};
use crate::edit::Rejected;
use crate::model::Kind;

/// The narrowest kind that keeps all of a column's cells.
pub(super) fn kind_of(entries: &[&SheetCell]) -> Kind {
    if entries.is_empty() {
        return Kind::String;
    } else if has_formatting(entries) {
        return Kind::Xhtml;
    }
    let habits = Habits::learn(entries);
    for kind in [Kind::Integer, Kind::Real, Kind::Date, Kind::Boolean] {
        if entries.iter().all(|entry| reads_back(kind, entry, habits)) {
            return kind;
        }
    }
    let distinct: BTreeSet<_> = entries.iter().map(|entry| text(entry).to_lowercase()).collect();
    let has_error = entries.iter().any(|entry| matches!(entry.form, Form::Error | Form::Unseen));
    if distinct.iter().any(|text| text.len() > 200 || text.contains('\n')) {
        Kind::Xhtml
    } else if distinct.len() <= 12
        && distinct.len() * 2 <= entries.len()
        && distinct.iter().all(|text| text.len() <= 40)
        && !has_error
    {
        Kind::Enumeration
    } else {
        Kind::String
    }
}

/// Emphasis that covers a whole cell is the look of its row or column, and makes no rich text of a number.
fn has_formatting(entries: &[&SheetCell]) -> bool {
    let is_mixed = |entry: &SheetCell| entry.runs.windows(2).any(|pair| pair[0].1 != pair[1].1);
    entries.iter().any(|entry| entry.has_signs() || entry.has_link() || is_mixed(entry))
}

fn reads_back(kind: Kind, entry: &SheetCell, habits: Habits) -> bool {
    let shown = text(entry);
    match (kind, entry.form) {
        (_, Form::Error | Form::Unseen) => false,
        (Kind::Integer | Kind::Real, Form::Date(_)) => false,
        (Kind::Integer, _) => shown.parse::<i32>().is_ok_and(|number| number.to_string() == shown),
        (Kind::Real, form) => is_plain_number(shown, form, habits) && habits.read(kind, entry).is_ok(),
        (Kind::Date, Form::Date(_)) => {
            shown.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()).count() >= 3
        }
        (Kind::Date, Form::Text) => is_like_a_date(shown) && habits.read(kind, entry).is_ok(),
        (Kind::Boolean, Form::Flag(_)) => true,
        (Kind::Boolean, _) => matches!(&*shown.to_lowercase(), "yes" | "no" | "true" | "false"),
        _ => false,
    }
}

/// With no digit that a number would lose: `1.10` may be a release, `007` a code, and `1.500` fifteen hundred.
fn is_plain_number(shown: &str, form: Form, habits: Habits) -> bool {
    let pointed = shown.replace(',', ".");
    let is_own_spelling = pointed.len() <= 16
        && pointed.parse::<f64>().is_ok_and(|number| number.abs() < 1e12 && number.to_string() == pointed);
    if let Form::Number(value) = form {
        return is_own_spelling && pointed.parse().is_ok_and(|number: f64| (number - value).abs() <= 0.5);
    }
    let may_be_thousands = |sign: char| {
        let (whole, part) = shown.trim_start_matches('-').split_once(sign).unwrap_or_default();
        part.len() == 3 && whole.len() <= 3 && whole != "0" && !habits.has_decimal_sign(sign)
    };
    is_own_spelling && !may_be_thousands('.') && !may_be_thousands(',')
}

/// It has a whole year or a month's name. `4.2.11` is more likely a clause.
fn is_like_a_date(shown: &str) -> bool {
    let parts: Vec<_> = shown.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()).collect();
    let is_year = |part: &&str| part.parse().is_ok_and(|year: u16| (1900..2200).contains(&year));
    let is_month = |part: &&str| part.chars().count() >= 3 && part.chars().all(char::is_alphabetic);
    parts.len() >= 3 && parts.iter().take(3).any(|part| is_year(part) || is_month(part))
}

/// Why a column that looks typed stays text, or what its choices hide. It ends a sentence about the column.
pub(super) fn doubt(kind: Kind, entries: &[&SheetCell]) -> Option<String> {
    if kind == Kind::Enumeration {
        let names: BTreeSet<_> = entries.iter().map(|entry| text(entry)).collect();
        let twins = names.iter().find_map(|one| {
            Some((one, names.iter().find(|other| *other != one && other.to_lowercase() == one.to_lowercase())?))
        });
        return twins.map(|(one, other)| {
            format!("has the choices “{one}” and “{other}”, which differ only in case and stay apart")
        });
    } else if kind != Kind::String {
        return None;
    }
    let habits = Habits::learn(entries);
    for kind in [Kind::Date, Kind::Real] {
        let mut unclear = None;
        let is_of_kind = entries.iter().all(|entry| match habits.read(kind, entry) {
            Err(Rejected::Ambiguous(readings)) => {
                unclear.get_or_insert(format!(
                    "stays text, since “{}” could mean {}",
                    text(entry),
                    readings.join(" or ")
                ));
                true
            }
            Ok(_)
                if !reads_back(kind, entry, habits)
                    && (kind == Kind::Real || entry.form == Form::Text && text(entry).parse::<f64>().is_err()) =>
            {
                let noun = if kind == Kind::Real { "number" } else { "date" };
                unclear.get_or_insert(format!("stays text, since “{}” would look otherwise as a {noun}", text(entry)));
                true
            }
            read => read.is_ok(),
        });
        if is_of_kind && unclear.is_some() {
            return unclear;
        }
    }
    None
}
