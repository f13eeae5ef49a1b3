//! The one way in for values and fields, whether typed or carried over from another file.

use super::limits::{self, Excess};
use super::{Edited, invalid, spelling};
use crate::model::{
    Class, Content, Definition, DefinitionId, Element, Field, Id, Kind, LiteralId, Model, Ref, Role, Value,
};
use crate::{richtext, xml};

/// What typed text means for a definition. Empty text means no value. Several choices are set apart by commas,
/// semicolons or line ends.
pub(crate) fn content_from_text(definition: Definition, text: &str) -> Edited<Option<Content>> {
    let spelled = match definition.kind() {
        _ if text.is_empty() => return Ok(None),
        Some(Kind::Xhtml) => richtext::from_plain(text),
        Some(Kind::String) | None => xml::allowed_text(text),
        _ if text.trim().is_empty() => return Ok(None),
        Some(Kind::Enumeration) => {
            return Ok(Some(Content::Literals(literals_named(definition, text)?.into_iter().map(Ref::to).collect())));
        }
        Some(kind) => spelling::spelled(kind, text)?,
    };
    Ok(Some(Content::Text(spelled.into())))
}

/// Choices with commas, semicolons or line ends between them. A name may hold those too, so the longest match first.
fn literals_named(definition: Definition, text: &str) -> Edited<Vec<LiteralId>> {
    const SEPARATORS: [char; 3] = [',', ';', '\n'];
    if let Ok(only) = literal_named(definition, text) {
        return Ok(vec![only]);
    }
    let most_parts = definition.literals().map(|literal| literal.name().split(SEPARATORS).count()).max().unwrap_or(1);
    let parts: Vec<_> = text.split_inclusive(SEPARATORS).collect();
    // For each part, the choice that starts there and where it ends, such that all that follows has a reading too.
    let mut readings: Vec<Option<(Option<LiteralId>, usize)>> = vec![None; parts.len()];
    let mut unknown = None;
    for start in (0..parts.len()).rev() {
        for end in (start + 1..=parts.len().min(start + most_parts)).rev() {
            if readings[start].is_some() || (end < parts.len() && readings[end].is_none()) {
                continue;
            }
            let joined = parts[start..end].concat();
            let name = if end < parts.len() { joined.strip_suffix(SEPARATORS).unwrap_or(&joined) } else { &joined };
            match literal_named(definition, name)
                .or_else(|_| literal_named(definition, name.trim_end_matches(SEPARATORS)))
            {
                Ok(literal) => readings[start] = Some((Some(literal), end)),
                Err(_) if name.trim_matches(SEPARATORS).trim().is_empty() => readings[start] = Some((None, end)),
                Err(rejected) => unknown = Some(rejected),
            }
        }
    }
    let mut literals = Vec::new();
    let mut at = 0;
    while at < parts.len() {
        let Some((literal, end)) = readings[at] else {
            return unknown.map_or_else(|| invalid(format!("“{text}” is not among the choices.")), Err);
        };
        literals.extend(literal);
        at = end;
    }
    Ok(literals)
}

/// By its name, or by its identifier. Letter case and spaces between letters do not count where that is unambiguous.
pub(crate) fn literal_named(definition: Definition, name: &str) -> Edited<LiteralId> {
    let only = |spelling: fn(&str) -> String| {
        let wanted = spelling(name);
        let mut alike = definition.literals().filter(|literal| spelling(literal.name()) == wanted);
        let first = alike.next()?;
        if alike.next().is_some() { None } else { Some(first) }
    };
    let mut found = definition
        .literals()
        .find(|literal| literal.name().trim() == name.trim())
        .or_else(|| only(|name| name.trim().to_lowercase()));
    // “1 5” is not “15”.
    if found.is_none() && !name.contains(char::is_numeric) {
        found = only(|name| name.to_lowercase().split_whitespace().collect());
    }
    match found.or_else(|| definition.literals().find(|literal| literal.identifier() == name)) {
        Some(literal) => Ok(literal.id()),
        None => {
            let choices: Vec<_> = definition.literals().map(|literal| literal.name()).collect();
            invalid(format!("“{}” is not among the choices: {}.", name.trim(), choices.join(", ")))
        }
    }
}

/// The value as it may be stored for a definition: spelled as the schema wants it, and within the datatype's limits.
///
/// `old` is the value that is replaced: faults that its rich text already had may stay.
pub(super) fn admit(definition: Definition, mut value: Value, old: Option<&Value>) -> Edited<Value> {
    let model = definition.model();
    if definition.kind() != Some(value.kind) {
        return invalid(format!("{} has another datatype.", definition.name()));
    }
    if value.kind == Kind::Xhtml {
        check_markup(value.text(), old.map(Value::text))?;
        if let Some(original) = &value.original {
            check_markup(original, old.and_then(|old| old.original.as_deref()))?;
        }
        return Ok(value);
    }
    if !value.kind.is_spelled(value.text()) {
        let spelled = spelling::spelled(value.kind, value.text())?;
        if !value.kind.is_spelled(&spelled) {
            return invalid(format!("“{}” has more digits than other programs can read.", value.text()));
        }
        value.content = Content::Text(spelled.into());
    }
    let literals = value.literals();
    for (at, literal) in literals.iter().enumerate() {
        if literals[..at].contains(literal) {
            return invalid("A choice is given twice.");
        }
    }
    let datatype = definition.target(Role::Type).map(|id| &model[id]);
    if let Some(excess) = limits::excesses(&definition, datatype, &value).first() {
        return invalid(refusal(&definition, datatype, excess));
    }
    Ok(value)
}

fn check_markup(markup: &str, old: Option<&str>) -> Edited {
    if let Err(error) = xml::parse(markup) {
        return invalid(format!("The rich text is damaged: {error}."));
    }
    let known = old.map(richtext::validate).unwrap_or_default();
    for fault in richtext::validate(markup) {
        if known.iter().all(|old| old.message != fault.message) {
            return invalid(format!("ReqIF does not allow this: {fault}."));
        }
    }
    Ok(())
}

fn refusal(definition: &Element, datatype: Option<&Element>, excess: &Excess) -> String {
    let limit = |field| datatype.and_then(|datatype| datatype.field(field)).map(str::trim);
    match (excess, limit(Field::Min).zip(limit(Field::Max))) {
        (Excess::Length { most, length }, _) => {
            format!("At most {most} characters are allowed, and this has {length}.")
        }
        (Excess::Below(_) | Excess::Above(_), Some((min, max))) => {
            format!("The number must be between {min} and {max}.")
        }
        (Excess::Below(min), None) => format!("The number must be at least {min}."),
        (Excess::Above(max), None) => format!("The number must be at most {max}."),
        (Excess::DecimalPlaces { most }, _) => format!("At most {most} decimal places are allowed."),
        (Excess::NotOffered(_), _) => format!("{} does not offer this choice.", definition.name()),
        (Excess::SeveralChoices, _) => format!("{} takes only one choice.", definition.name()),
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
    if text.is_some() && !changed.class.has_field(field) {
        return invalid(format!("A {} has no “{}”.", changed.class.label().to_lowercase(), field.label()));
    }
    if !fits {
        return invalid(format!("{} must be {expected}.", field.label()));
    }
    let number = |field| changed.field(field).and_then(|text| text.trim().parse::<f64>().ok());
    if matches!(field, Field::Min | Field::Max)
        && let Some((min, max)) = number(Field::Min).zip(number(Field::Max))
        && min > max
    {
        return invalid("The minimum must not exceed the maximum.");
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
        let Some(definition) = value.definition_id() else { return false };
        let datatype = model[definition].target(Role::Type);
        (definition == id || datatype == Some(id))
            && !limits::excesses(updated(definition.into()), datatype.map(updated), value).is_empty()
            && limits::excesses(&model[definition], datatype.map(|id| &model[id]), value).is_empty()
    };
    match model.iter().flat_map(|(_, element)| &element.values).filter(breaks).count() {
        0 => Ok(()),
        1 => invalid("A value in the document would no longer fit. Change it first."),
        count => invalid(format!("{count} values in the document would no longer fit. Change them first.")),
    }
}

/// One cell's value, for a cell of another definition.
pub(crate) fn content_like(model: &Model, value: Option<&Value>, definition: DefinitionId) -> Edited<Option<Content>> {
    let Some(value) = value else { return Ok(None) };
    match (value.kind, model[definition].kind()) {
        (Kind::Xhtml, Some(Kind::Xhtml)) => Ok(Some(Content::Text(richtext::copy_of(value.text()).into()))),
        (Kind::Xhtml, _) => content_from_text(model.at(definition), &richtext::plain(value.text())),
        (Kind::Enumeration, _) if value.definition_id() == Some(definition) => Ok(Some(value.content.clone())),
        (Kind::Enumeration, _) => {
            let names: Vec<_> = value.literals().iter().map(|literal| model.name_of(literal)).collect();
            content_from_text(model.at(definition), &names.join("\n"))
        }
        _ => content_from_text(model.at(definition), value.text()),
    }
}
