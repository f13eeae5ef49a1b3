//! The limits that a datatype sets: range, length, accuracy, membership and multiplicity. Edits are refused by these
//! rules, and `check` reports by them.

use std::str::FromStr;

use super::spelling;
use crate::model::{Element, Field, Kind, Ref, Value};

/// One way in which a value goes past its datatype.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Excess<'a> {
    Length {
        most: u64,
        length: u64,
    },
    /// With the limit as the file spells it.
    Below(&'a str),
    Above(&'a str),
    DecimalPlaces {
        most: u64,
    },
    NotOffered(&'a Ref),
    SeveralChoices,
}

/// A number that is misspelled is within every limit: its spelling is judged elsewhere.
pub(crate) fn excesses<'a>(definition: &Element, datatype: Option<&'a Element>, value: &'a Value) -> Vec<Excess<'a>> {
    let mut found = Vec::new();
    if value.kind == Kind::Enumeration {
        if value.literals().len() > 1 && definition.flag(Field::MultiValued) != Some(true) {
            found.push(Excess::SeveralChoices);
        }
        let offered = datatype.map_or(&[][..], |datatype| &datatype.children);
        for literal in value.literals() {
            if !literal.id().is_some_and(|id| offered.contains(&id)) {
                found.push(Excess::NotOffered(literal));
            }
        }
    }
    let Some(datatype) = datatype else { return found };
    match value.kind {
        Kind::String => {
            let length = value.text().chars().count() as u64;
            if let Some(most) = max_length(datatype)
                && length > most
            {
                found.push(Excess::Length { most, length });
            }
        }
        Kind::Integer => found.extend(out_of_range::<i128>(value.text(), datatype)),
        Kind::Real => {
            found.extend(out_of_range::<f64>(value.text(), datatype));
            if let Some(most) = count(datatype, Field::Accuracy)
                && decimal_places(value) > most
            {
                found.push(Excess::DecimalPlaces { most });
            }
        }
        _ => {}
    }
    found
}

/// Some tools write 0 where they mean no limit.
fn max_length(datatype: &Element) -> Option<u64> {
    count(datatype, Field::MaxLength).filter(|&most| most > 0)
}

pub(crate) fn has_zero_length(datatype: &Element) -> bool {
    datatype.kind() == Some(Kind::String) && count(datatype, Field::MaxLength) == Some(0)
}

fn count(datatype: &Element, field: Field) -> Option<u64> {
    datatype.field(field)?.trim().parse().ok()
}

/// The digits after the point that a value needs.
pub(super) fn decimal_places(value: &Value) -> u64 {
    if value.kind == Kind::Real { spelling::decimal_places(value.text()) } else { 0 }
}

/// NaN is within no limit.
fn out_of_range<'a, T: FromStr + PartialOrd>(text: &str, datatype: &'a Element) -> Option<Excess<'a>> {
    let number: T = text.trim().parse().ok()?;
    let broken = |field, is_within: fn(&T, &T) -> bool| {
        let limit = datatype.field(field)?.trim();
        let is_kept = is_within(&number, &limit.parse().ok()?);
        if is_kept { None } else { Some(limit) }
    };
    broken(Field::Min, T::ge).map(Excess::Below).or_else(|| broken(Field::Max, T::le).map(Excess::Above))
}
