//! Filtering and sorting a sheet by its columns.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Column, Nesting, Reading, Row, Sheet, display_text, is_blank, letters_of};
use crate::base::Progress;
use crate::base::in_runs;
use crate::model::{Identifiable, Kind, Model, Object, Value};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Filter {
    /// In any letter case.
    Contains(String),
    /// Any of these choices. The empty name stands for no value.
    AnyOf(BTreeSet<String>),
    /// Numbers or dates, as typed, both ends included. An empty end is open.
    Between(String, String),
    Empty,
    Filled,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sort {
    pub column: Column,
    pub descending: bool,
}

/// Whether a row passes all filters. A table passes if one of its cells does.
pub(crate) fn passes(model: &Model, reading: &Reading, filters: &[(Column, Filter)], row: &Row) -> bool {
    let passes = |object: Object| filters.iter().all(|(column, filter)| filter.passes(reading, column, object));
    let cell_passes = || model.at(row.key).subtree().filter_map(Identifiable::object).any(passes);
    row.object.is_some_and(|object| passes(model.at(object))) || (row.is_table && cell_passes())
}

/// For each row, whether it [`passes`]. `None` if cancelled.
pub(crate) fn filtered(
    model: &Model,
    reading: &Reading,
    sheet: &Sheet,
    filters: &[(Column, Filter)],
    progress: &Progress,
) -> Option<Vec<bool>> {
    let mut all = Vec::with_capacity(sheet.rows.len());
    let take = |run: Vec<bool>| {
        all.extend(run);
        progress.report(all.len(), sheet.rows.len())
    };
    in_runs(&sheet.rows, |rows| rows.iter().map(|row| passes(model, reading, filters, row)).collect(), take);
    (all.len() == sheet.rows.len()).then_some(all)
}

/// Sorts `rows` by a column. Empty cells come last either way.
pub(crate) fn sorted(model: &Model, reading: &Reading, sheet: &Sheet, rows: Vec<usize>, sort: &Sort) -> Vec<usize> {
    let key = |row: usize| {
        let Some(object) = sheet.rows[row].object else { return (None, String::new()) };
        let value = value_in(reading, &sort.column, model.at(object));
        let literal =
            || value?.literals().first()?.id().and_then(|literal| model.position(literal)).map(|(_, at)| at as f64);
        (value.and_then(magnitude).or_else(literal), natural(&sort.column.text(reading, model.at(object))))
    };
    let mut keyed: Vec<_> = rows.into_iter().map(|row| (key(row), row)).collect();
    keyed.sort_by(|((a_number, a), _), ((b_number, b), _)| {
        let by_number = match (a_number, b_number) {
            (Some(a), Some(b)) => a.total_cmp(b),
            (a, b) => a.is_none().cmp(&b.is_none()),
        };
        let order: Ordering = by_number.then_with(|| a.cmp(b));
        a.is_empty().cmp(&b.is_empty()).then(if sort.descending { order.reverse() } else { order })
    });
    keyed.into_iter().map(|(_, row)| row).collect()
}

impl Filter {
    /// What one end of [`Self::Between`] stands for in a column of this kind.
    pub fn bound(kind: Kind, text: &str) -> Option<f64> {
        let spelled = crate::edit::spelled(if kind == Kind::Date { kind } else { Kind::Real }, text).ok()?;
        number_of(kind, &spelled)
    }

    fn passes(&self, reading: &Reading, column: &Column, object: Object) -> bool {
        let model = object.model();
        let value = || value_in(reading, column, object).filter(|value| !is_blank(value));
        match self {
            Self::Contains(part) => {
                let part = part.to_lowercase();
                // Words are found among the letters, which saves working out signs, list numbers and names of files.
                let is_words = part.chars().all(|c| c.is_alphabetic() || c == ' ');
                let letters = if is_words { letters_in(reading, column, object) } else { None };
                let text = letters.unwrap_or_else(|| column.text(reading, object)).to_lowercase();
                text.contains(&part) || (!text.is_ascii() && crate::richtext::on_the_line(&text).contains(&part))
            }
            Self::Empty | Self::Filled if matches!(column, Column::Own(_)) => {
                column.text(reading, object).is_empty() == (*self == Self::Empty)
            }
            Self::Empty => value().is_none(),
            Self::Filled => value().is_some(),
            Self::AnyOf(names) => match value() {
                Some(value) if value.kind == Kind::Enumeration => {
                    value.literals().iter().any(|literal| names.contains(model.name_of(literal)))
                }
                value => names.contains(&*value.map(|value| display_text(model, value)).unwrap_or_default()),
            },
            Self::Between(from, to) => value().is_some_and(|value| {
                let bound = |text| Self::bound(value.kind, text);
                // A day as the upper end includes all of it.
                let slack = if value.kind == Kind::Date && !to.contains(':') { 86_399.0 } else { 0.0 };
                magnitude(value).is_some_and(|it| {
                    bound(from).is_none_or(|from| from <= it) && bound(to).is_none_or(|to| it <= to + slack)
                })
            }),
        }
    }
}

/// `None` for a cell that shows no value.
fn letters_in(reading: &Reading, column: &Column, object: Object) -> Option<String> {
    let values: Vec<_> = match column {
        Column::Main => {
            reading.main(object, Nesting::Leaf).parts().filter_map(|part| object.value_or_default(part)).collect()
        }
        Column::Attribute(_) => value_in(reading, column, object).into_iter().collect(),
        Column::Id | Column::Own(_) => Vec::new(),
    };
    let letters: Vec<_> = values.into_iter().map(|value| letters_of(object.model(), value)).collect();
    (!letters.is_empty()).then(|| letters.join("\n"))
}

fn value_in<'a>(reading: &Reading, column: &Column, object: Object<'a>) -> Option<&'a Value> {
    object.value_or_default(column.definition(reading, object)?)
}

fn magnitude(value: &Value) -> Option<f64> {
    number_of(value.kind, value.text())
}

/// Dates count as they are shown, without their zone.
fn number_of(kind: Kind, text: &str) -> Option<f64> {
    match kind {
        Kind::Integer | Kind::Real => text.trim().parse().ok(),
        Kind::Date => {
            crate::edit::instant(text.trim().get(..19).unwrap_or(text)).map(|moment| moment.as_second() as f64)
        }
        _ => None,
    }
}

/// A key in which “REQ-9” comes before “REQ-10”.
fn natural(text: &str) -> String {
    let lower: Vec<char> = text.trim().chars().take(200).flat_map(char::to_lowercase).collect();
    let parts = lower.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter);
    parts
        .map(|part| if part.starts_with(|c: char| c.is_ascii_digit()) { format!("{part:0>20}") } else { part })
        .collect()
}
