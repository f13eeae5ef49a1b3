//! The rules of the seven datatypes: range, length, accuracy, membership and multiplicity.

use std::str::FromStr;

use super::{Edited, invalid, spelling};
use crate::model::{Class, Content, Element, Field, Id, Kind, Model, Ref, Role, Value, parse_bool};
use crate::{richtext, xml};

/// What typed text means for a definition. Empty text means no value. Several choices are set apart by commas,
/// semicolons or line ends.
pub(crate) fn content_from_text(model: &Model, definition: Id, text: &str) -> Edited<Option<Content>> {
    let spelled = match model[definition].kind() {
        _ if text.is_empty() => return Ok(None),
        Some(Kind::Xhtml) => richtext::from_plain(text),
        Some(Kind::String) | None => xml::allowed_text(text),
        _ if text.trim().is_empty() => return Ok(None),
        Some(Kind::Enumeration) => {
            let named = |name| literal_named(model, definition, name).map(Ref::To);
            let several = || text.split([',', ';', '\n']).filter(|name| !name.trim().is_empty()).map(named).collect();
            return Ok(Some(Content::Literals(named(text).map(|one| [one].into()).or_else(|_| several())?)));
        }
        Some(kind) => spelling::spelled(kind, text)?,
    };
    Ok(Some(Content::Text(spelled.into())))
}

/// By its name, or by its identifier. Letter case and spaces between letters do not count where that is unambiguous.
pub(crate) fn literal_named(model: &Model, definition: Id, name: &str) -> Edited<Id> {
    let literals = || model.literals(definition).iter().copied();
    let only = |spelling: fn(&str) -> String| {
        let wanted = spelling(name);
        let mut alike = literals().filter(|&id| spelling(model[id].name()) == wanted);
        alike.next().filter(|_| alike.next().is_none())
    };
    let found = literals()
        .find(|&id| model[id].name().trim() == name.trim())
        .or_else(|| only(|name| name.trim().to_lowercase()))
        .or_else(|| {
            only(|name| name.to_lowercase().split_whitespace().collect()).filter(|_| !name.contains(char::is_numeric))
        });
    found.or_else(|| literals().find(|&id| *model[id].identifier == *name)).map_or_else(
        || {
            let choices: Vec<_> = literals().map(|id| model[id].name()).collect();
            invalid(format!("“{}” is not among the choices: {}.", name.trim(), choices.join(", ")))
        },
        Ok,
    )
}

/// `old` is the value that is replaced: faults that its rich text already had may stay.
pub(super) fn check(model: &Model, definition: Id, value: &Value, old: Option<&Value>) -> Edited {
    if value.kind == Kind::Xhtml {
        if let Err(error) = xml::parse(value.text()) {
            return invalid(format!("The rich text is damaged: {error}."));
        }
        let known = old.map(|old| richtext::validate(old.text())).unwrap_or_default();
        let new =
            richtext::validate(value.text()).into_iter().find(|new| known.iter().all(|old| old.message != new.message));
        return new.map_or(Ok(()), |error| invalid(format!("ReqIF does not allow this: {error}.")));
    }
    let datatype = model[definition].target(Role::Type).map(|id| &model[id]);
    within_limits(&model[definition], datatype, value)
}

fn within_limits(definition: &Element, datatype: Option<&Element>, value: &Value) -> Edited {
    let limit = |field| datatype.and_then(|datatype| datatype.field(field)).map(str::trim);
    let count = |field| limit(field).and_then(|limit| limit.parse::<u64>().ok());
    let text = value.text();
    match value.kind {
        Kind::String => match (text.chars().count() as u64, count(Field::MaxLength)) {
            (length, Some(most)) if length > most => {
                invalid(format!("At most {most} characters are allowed, and this has {length}."))
            }
            _ => Ok(()),
        },
        Kind::Integer => in_range::<i128>(text, limit(Field::Min), limit(Field::Max)),
        Kind::Real => {
            in_range::<f64>(text, limit(Field::Min), limit(Field::Max))?;
            match count(Field::Accuracy).filter(|&most| decimal_places(value) > most) {
                Some(most) => invalid(format!("At most {most} decimal places are allowed.")),
                None => Ok(()),
            }
        }
        Kind::Boolean if parse_bool(text).is_none() => invalid(format!("“{text}” is neither yes nor no.")),
        Kind::Date if spelling::instant(text).is_none() => invalid(format!("“{text}” is not a date.")),
        Kind::Enumeration => {
            let offered = |literal: &Ref| {
                literal.id().zip(datatype).is_some_and(|(id, datatype)| datatype.children.contains(&id))
            };
            let literals = value.literals();
            if literals.len() > 1 && definition.flag(Field::MultiValued) != Some(true) {
                return invalid(format!("{} takes only one choice.", definition.name()));
            }
            if literals.iter().enumerate().any(|(at, literal)| literals[..at].contains(literal)) {
                return invalid("A choice is given twice.");
            }
            if literals.iter().all(offered) {
                Ok(())
            } else {
                invalid(format!("{} does not offer this choice.", definition.name()))
            }
        }
        _ => Ok(()),
    }
}

/// The digits after the point that a value needs.
pub(crate) fn decimal_places(value: &Value) -> u64 {
    if value.kind == Kind::Real { spelling::decimal_places(value.text()) } else { 0 }
}

/// The limit that `number` is past, after the word for it: “least” or “most”. NaN is within none.
pub(crate) fn past_limit<'a, T: FromStr + PartialOrd>(
    number: &T,
    min: Option<&'a str>,
    max: Option<&'a str>,
) -> Option<(&'static str, &'a str)> {
    let past = |limit: Option<&'a str>, within: fn(&T, &T) -> bool| {
        limit.filter(|limit| limit.parse().is_ok_and(|limit| !within(number, &limit)))
    };
    past(min, T::ge).map(|min| ("least", min)).or_else(|| past(max, T::le).map(|max| ("most", max)))
}

fn in_range<T: FromStr + PartialOrd>(text: &str, min: Option<&str>, max: Option<&str>) -> Edited {
    let Ok(number) = text.trim().parse::<T>() else {
        return invalid(format!("“{text}” is not a number that fits here."));
    };
    match (min, max) {
        _ if past_limit(&number, min, max).is_none() => Ok(()),
        (Some(min), Some(max)) => invalid(format!("The number must be between {min} and {max}.")),
        (Some(min), None) => invalid(format!("The number must be at least {min}.")),
        (None, max) => invalid(format!("The number must be at most {}.", max.unwrap_or_default())),
    }
}

/// Checks one field of `changed`, which is to take the place of `id`.
pub(super) fn check_field(model: &Model, id: Id, changed: &Element, field: Field) -> Edited {
    let text = changed.field(field);
    let (fits, expected) = match field {
        Field::Min | Field::Max if changed.kind() == Some(Kind::Real) => {
            (text.is_some_and(|text| spelling::real(text).is_ok_and(|spelled| spelled == text)), "a number")
        }
        Field::Min | Field::Max => (text.is_some_and(|text| text.parse::<i128>().is_ok()), "a whole number"),
        Field::MaxLength | Field::Accuracy => {
            (text.is_some_and(|text| text.parse::<u64>().is_ok()), "a whole number, 0 or more")
        }
        Field::MultiValued => (matches!(text, Some("true" | "false")), "yes or no"),
        Field::IsEditable | Field::IsTableInternal => (matches!(text, None | Some("true" | "false")), "yes or no"),
        Field::LastChange | Field::CreationTime => (text.and_then(spelling::instant).is_some(), "a date"),
        Field::Title | Field::ToolId | Field::SourceToolId | Field::Version => (text.is_some(), "given"),
        Field::Key | Field::OtherContent | Field::AlternativeId => {
            (model[id].span.is_none(), "left as the sender’s tool wrote it")
        }
        Field::LongName | Field::Description | Field::Comment | Field::RepositoryId => (true, ""),
    };
    if !fits {
        return invalid(format!("{} must be {expected}.", field.label()));
    }
    if let (Field::Min | Field::Max, Some(min)) = (field, changed.field(Field::Min)) {
        in_range::<f64>(min, None, changed.field(Field::Max))
            .or_else(|_| invalid("The minimum must not exceed the maximum."))?;
    }
    match changed.class {
        Class::Datatype(_) | Class::Definition(_) if field != Field::LastChange => {
            keeps_values_valid(model, id, changed)
        }
        _ => Ok(()),
    }
}

fn keeps_values_valid(model: &Model, id: Id, changed: &Element) -> Edited {
    let updated = |other: Id| if other == id { changed } else { &model[other] };
    let breaks = |value: &&Value| {
        let Some(definition) = value.definition.id() else { return false };
        let datatype = model[definition].target(Role::Type);
        (definition == id || datatype == Some(id))
            && within_limits(updated(definition), datatype.map(updated), value).is_err()
            && within_limits(&model[definition], datatype.map(|id| &model[id]), value).is_ok()
    };
    match model.iter().flat_map(|(_, element)| &element.values).filter(breaks).count() {
        0 => Ok(()),
        1 => invalid("A value in the document would no longer fit. Change it first."),
        count => invalid(format!("{count} values in the document would no longer fit. Change them first.")),
    }
}
