//! The rules for an element that is about to be added. Whoever made it, it is valid once it is in the document.

use super::{Edited, datatype, invalid, spelling};
use crate::model::{Class, Element, Field, Id, Kind, Model, Ref, Role};
use crate::xml;

/// The element with its fields and values spelled as the schema wants them, and with the fields that it must have.
pub(super) fn admit(model: &Model, parent: Id, mut element: Element) -> Edited<Element> {
    if !xml::is_name(&element.identifier) {
        return invalid(format!("“{}” is not a valid identifier.", element.identifier));
    }
    for (field, text) in std::mem::take(&mut element.fields) {
        if element.class.has_field(field) {
            element.set_field(field, respelled_field(element.class, field, &text)?.as_deref());
        }
    }
    complete(model, parent, &mut element);
    check_references(model, &element)?;
    let offered = element.target(Role::Type).map_or(&[][..], |id| &model[id].children);
    for value in std::mem::take(&mut element.values) {
        let name = model.name_of(&value.definition);
        let Some(definition) = value.definition_id().filter(|id| offered.contains(&Id::from(*id))) else {
            return invalid(format!("{name} is not an attribute of this row’s type."));
        };
        if element.value(definition).is_some() {
            return invalid(format!("{name} has two values."));
        }
        element.values.push(datatype::admit(model.at(definition), value.clone(), None)?);
    }
    Ok(element)
}

/// A field as the schema spells it. `None` for a time of change that cannot be read, which is then set anew.
pub(crate) fn respelled_field(class: Class, field: Field, text: &str) -> Edited<Option<String>> {
    let kind = match field {
        Field::LastChange => Kind::Date,
        Field::IsEditable | Field::IsTableInternal | Field::MultiValued => Kind::Boolean,
        Field::Min | Field::Max if class == Class::Datatype(Kind::Real) => Kind::Real,
        Field::Min | Field::Max | Field::MaxLength | Field::Accuracy | Field::Key => Kind::Integer,
        _ => Kind::String,
    };
    if kind != Kind::Boolean && kind.is_spelled(text) {
        return Ok(Some(text.to_owned()));
    }
    match spelling::spelled(kind, text) {
        Ok(spelled) if kind.is_spelled(&spelled) => Ok(Some(spelled)),
        _ if field == Field::LastChange => Ok(None),
        _ => invalid(format!("“{text}” is no valid “{}”.", field.label())),
    }
}

/// A limit that is missing restricted nothing, so it becomes wide.
fn complete(model: &Model, parent: Id, element: &mut Element) {
    let key = model[parent].children.len().to_string();
    let required: &[(Field, &str)] = match element.class {
        Class::Datatype(Kind::String) => &[(Field::MaxLength, "2147483647")],
        Class::Datatype(Kind::Integer) => &[(Field::Min, "-9223372036854775808"), (Field::Max, "9223372036854775807")],
        Class::Datatype(Kind::Real) => &[(Field::Min, "-1E308"), (Field::Max, "1E308"), (Field::Accuracy, "15")],
        Class::Definition(Kind::Enumeration) => &[(Field::MultiValued, "false")],
        Class::Literal => &[(Field::Key, &key), (Field::OtherContent, "")],
        _ => &[],
    };
    for &(field, text) in required {
        if element.field(field).is_none() {
            element.set_field(field, Some(text));
        }
    }
}

pub(super) fn check_references(model: &Model, element: &Element) -> Edited {
    let needed: &[Role] = match element.class {
        Class::Definition(_) | Class::Object | Class::Specification => &[Role::Type],
        Class::Relation | Class::Group => &[Role::Type, Role::Source, Role::Target],
        Class::Node => &[Role::Object],
        _ => &[],
    };
    let what = element.class.label().to_lowercase();
    for &role in needed {
        let references: Vec<_> = element.refs(role).collect();
        match (role, &references[..]) {
            // The ends of a link may lie in another file.
            (_, [Ref::To(_)]) | (Role::Source | Role::Target, [_]) => {}
            (Role::Type, _) => return invalid(format!("The type of this {what} is missing.")),
            (Role::Object, _) => return invalid("The content of this row is missing."),
            _ => return invalid(format!("This {what} needs one source and one target.")),
        }
    }
    if let Some(kind) = element.kind()
        && element.target(Role::Type).is_some_and(|datatype| model[datatype].kind() != Some(kind))
    {
        return invalid(format!("{} has a datatype of another kind.", element.name()));
    }
    Ok(())
}
