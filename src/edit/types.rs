//! Datatypes, types, attribute definitions, the header, and the marks that grant rights.

use super::transaction::REQUIRED_IN_HEADER;
use super::{Edited, Transaction, invalid, now};
use crate::access::{self, Dialect};
use crate::model::{
    Class, DatatypeId, DefinitionId, Element, Field, Id, Identifiable, Kind, LiteralId, Ref, Role, Section, TypeId,
    TypeKind,
};

fn named(edit: &Transaction, class: Class, parent: Id, name: &str) -> Edited<Element> {
    if name.trim().is_empty() {
        return invalid("A name is needed.");
    }
    let mut element = edit.blank(class, parent);
    element.set_field(Field::LongName, Some(&crate::xml::allowed_text(name.trim())));
    Ok(element)
}

fn check_unique(edit: &Transaction, parent: Id, name: &str) -> Edited {
    if edit.model()[parent].children.iter().any(|&id| edit.model()[id].name() == name.trim()) {
        invalid(format!("“{}” exists already.", name.trim()))
    } else {
        Ok(())
    }
}

/// With limits wide enough for ordinary use.
pub(crate) fn add_datatype(edit: &mut Transaction, document: u32, kind: Kind, name: &str) -> Edited<DatatypeId> {
    let section = edit.model().section(document, Section::Datatypes);
    let mut datatype = named(edit, Class::Datatype(kind), section, name)?;
    let limits: &[(Field, &str)] = match kind {
        Kind::String => &[(Field::MaxLength, "32000")],
        Kind::Integer => &[(Field::Min, "-2147483648"), (Field::Max, "2147483647")],
        Kind::Real => &[(Field::Min, "-1000000000000"), (Field::Max, "1000000000000"), (Field::Accuracy, "10")],
        _ => &[],
    };
    for (field, text) in limits {
        datatype.set_field(*field, Some(text));
    }
    edit.add_typed(section, None, datatype)
}

pub(crate) fn add_literal(edit: &mut Transaction, datatype: DatatypeId, name: &str) -> Edited<LiteralId> {
    check_unique(edit, datatype.into(), name)?;
    let mut literal = named(edit, Class::Literal, datatype.into(), name)?;
    let keys = edit.model()[datatype]
        .children
        .iter()
        .filter_map(|&id| edit.model()[id].field(Field::Key)?.trim().parse::<i64>().ok());
    literal.set_field(Field::Key, Some(&keys.max().map_or(0, |key| key.saturating_add(1)).to_string()));
    literal.set_field(Field::OtherContent, Some(""));
    edit.add_typed(datatype.into(), None, literal)
}

pub(crate) fn add_type(edit: &mut Transaction, document: u32, kind: TypeKind, name: &str) -> Edited<TypeId> {
    let section = edit.model().section(document, Section::Types);
    edit.add_typed(section, None, named(edit, Class::Type(kind), section, name)?)
}

/// A recipient's own definition is marked editable, and so is any in a document whose rights go by such marks.
pub(crate) fn add_definition(
    edit: &mut Transaction,
    owner_type: TypeId,
    name: &str,
    datatype: DatatypeId,
) -> Edited<DefinitionId> {
    check_unique(edit, owner_type.into(), name)?;
    let Some(kind) = edit.model()[datatype].kind() else { return invalid("An attribute needs a datatype.") };
    let mut definition = named(edit, Class::Definition(kind), owner_type.into(), name)?;
    let is_senders_type =
        edit.opened().get(owner_type).is_some() && !access::is_recipients(edit.before().at(owner_type));
    if is_senders_type && !edit.is_owner() {
        definition.identifier = format!("{}{}", access::ADDED_ATTRIBUTE, uuid::Uuid::new_v4()).into();
    }
    definition.set_refs(Role::Type, [Ref::to(datatype)]);
    definition.set_field(Field::MultiValued, (kind == Kind::Enumeration).then_some("false"));
    let editable = !edit.is_owner() || access::dialect(edit.before(), definition.document) == Dialect::Flags;
    definition.set_field(Field::IsEditable, editable.then_some("true"));
    edit.add_typed(owner_type.into(), None, definition)
}

/// Removes a definition with its values. A datatype, a literal or a type goes only if nothing uses it.
pub(crate) fn remove(edit: &mut Transaction, id: Id) -> Edited {
    let model = edit.before();
    let gone: Vec<_> = model.subtree(id).filter(|&id| matches!(model[id].class, Class::Definition(_))).collect();
    edit.remove(&[id])?;
    let is_gone = |reference: &Ref| reference.id().is_some_and(|id| gone.contains(&id));
    for (user, element) in model.iter().filter(|(user, _)| !gone.is_empty() && !gone.contains(user)) {
        if element.refs(Role::Editable).any(is_gone) || element.values.iter().any(|value| is_gone(&value.definition)) {
            edit.forget(user, &is_gone);
        }
    }
    Ok(())
}

/// Sets a field of a document's header, and the required ones that it lacks.
pub(crate) fn set_header(edit: &mut Transaction, document: u32, field: Field, text: Option<&str>) -> Edited {
    let header = edit.model().header(document);
    edit.set_field(header, field, text)?;
    if edit.model()[header].identifier.is_empty() && edit.model()[header].span.is_none() {
        edit.identify(header);
    }
    let time = now();
    let tool = "reqdesk";
    for (field, text) in REQUIRED_IN_HEADER.into_iter().zip([&*time, tool, "1.0", tool, ""]) {
        if edit.model()[header].field(field).is_none() {
            edit.set_field(header, field, Some(text))?;
        }
    }
    Ok(())
}

/// Sets the marks of `nodes`, and takes away those below them, so that all of each subtree has the same rights.
pub(crate) fn set_rights(edit: &mut Transaction, nodes: &[Id], structure: bool, attributes: &[DefinitionId]) -> Edited {
    for &top in nodes {
        for node in edit.model().subtree(top).collect::<Vec<_>>() {
            let (editable, granted) = if node == top {
                (Some(if structure { "true" } else { "false" }), attributes)
            } else {
                (None, &[][..])
            };
            edit.set_field(node, Field::IsEditable, editable)?;
            edit.set_refs(node, Role::Editable, granted.iter().copied().map(Ref::to).collect())?;
        }
    }
    Ok(())
}

/// How many rows, links and specifications have a value of this attribute.
pub(crate) fn count_values(definition: Identifiable) -> usize {
    let model = definition.model();
    model.iter().filter(|(_, element)| element.kind().is_none() && element.value(definition).is_some()).count()
}
