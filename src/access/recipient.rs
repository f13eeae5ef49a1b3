//! Tells what a recipient added with reqdesk from what the sender wrote, in a file that was saved and opened again.
//!
//! Comments and answer columns have fixed identifiers. A recipient's specification has none, so it is known by the
//! shape that it is given. No name decides alone: a sender may use the same one, and a recipient may change it.

use hashbrown::HashSet;
use uuid::Uuid;

use super::{Dialect, dialect};
use crate::model::{Class, Definition, Field, Identifiable, Model, Node, OWN_PREFIX, Role, SpecType, TypeKind};

/// What the types of a recipient's specification are called at first. Stored files depend on these names.
pub(crate) const OWN_SPECIFICATION_TYPE: &str = "Own specification";
pub(crate) const OWN_ROW_TYPE: &str = "Own requirement";
pub(crate) const OWN_DATATYPE: &str = "Own rich text";

/// How the identifier starts of an attribute that a recipient gave to one of the sender's types.
pub(crate) const ADDED_ATTRIBUTE: &str = "reqdesk-added-v1-";

/// Whether an attribute was added to one of the sender's types: a recipient's own, an answer column, or a partner's
/// column after a merge. It is never a row's ID, heading or text.
pub(crate) fn is_added_attribute(definition: Definition) -> bool {
    has_fixed_identifier(*definition) && definition.parent().is_some_and(|owner_type| !has_fixed_identifier(owner_type))
}

/// Whether the sender has marked a document. The marks on a recipient's own things are not the sender's.
pub(crate) fn restricts(model: &Model, document: u32) -> bool {
    match dialect(model, document) {
        Dialect::Unmarked => false,
        Dialect::Standard => true,
        Dialect::Flags if model.extensions(document).read_only.is_some() => true,
        Dialect::Flags => {
            let elements = model.iter().filter(|(_, element)| element.document == document);
            let marked = elements.filter(|(_, element)| element.field(Field::IsEditable).is_some());
            let mut judged = HashSet::new();
            for element in marked.map(|(id, _)| model.at(id)) {
                // A recipient's marks only ever open.
                if !is_open(element) || (judged.insert(holder(element)) && !is_recipients(element)) {
                    return true;
                }
            }
            false
        }
    }
}

/// Whether this is a comment, an answer column or a specification of a recipient's, or a part of one.
pub(crate) fn is_recipients<'m>(element: impl Into<Identifiable<'m>>) -> bool {
    let holder = holder(element.into());
    let of_type = holder.target(Role::Type).map_or(holder, |id| holder.model().at(id));
    has_fixed_identifier(holder)
        || has_fixed_identifier(of_type)
        || of_type.as_type().is_some_and(is_own_type)
        || (is_generated(of_type) && has_only_own_rows(holder))
}

/// Whether a type was made for a recipient's specifications, or for their rows.
pub(crate) fn is_own_type(spec_type: SpecType) -> bool {
    if !is_generated(*spec_type) {
        return false;
    }
    match spec_type.class {
        Class::Type(TypeKind::Object) => {
            let datatype = spec_type.definitions().next().and_then(Definition::datatype);
            let is_named =
                spec_type.name() == OWN_ROW_TYPE || datatype.is_some_and(|datatype| datatype.name() == OWN_DATATYPE);
            is_named && spec_type.definitions().all(|definition| is_open(*definition))
        }
        // An owner's specification gets a type of this name too, in a document that has none.
        Class::Type(TypeKind::Specification) => {
            let mut row_types = spec_type.model().types(spec_type.document, TypeKind::Object);
            spec_type.name() == OWN_SPECIFICATION_TYPE && row_types.any(is_own_type)
        }
        _ => false,
    }
}

/// The element that decides whose this one is.
fn holder(element: Identifiable) -> Identifiable {
    match element.class {
        _ if has_fixed_identifier(element) => element,
        Class::Node => element.specification().map_or(element, Identifiable::from),
        Class::Definition(_) => element.parent().unwrap_or(element),
        _ => element,
    }
}

fn has_only_own_rows(specification: Identifiable) -> bool {
    let is_own_row = |node: Node| node.object().and_then(|object| object.spec_type()).is_some_and(is_own_type);
    specification.nodes().next().is_some() && specification.nodes().all(is_own_row)
}

fn has_fixed_identifier(element: Identifiable) -> bool {
    element.identifier.starts_with(OWN_PREFIX)
}

/// Whether the identifier has the form of those that reqdesk makes up.
fn is_generated(element: Identifiable) -> bool {
    element.identifier.strip_prefix('_').is_some_and(|rest| Uuid::try_parse(rest).is_ok())
}

fn is_open(element: Identifiable) -> bool {
    element.flag(Field::IsEditable) == Some(true)
}
