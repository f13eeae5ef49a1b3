//! Tells what a recipient added with reqdesk from what the sender wrote, in a file that was saved and opened again.
//!
//! Comments and answer columns have fixed identifiers. A recipient's specification has none, so it is known by the
//! shape that it is given. No name decides alone: a sender may use the same one, and a recipient may change it.

use hashbrown::HashSet;
use uuid::Uuid;

use super::{Dialect, dialect};
use crate::model::{Class, Field, Id, Model, OWN_PREFIX, Role, TypeKind};

/// What the types of a recipient's specification are called at first. Stored files depend on these names.
pub(crate) const OWN_SPECIFICATION_TYPE: &str = "Own specification";
pub(crate) const OWN_ROW_TYPE: &str = "Own requirement";
pub(crate) const OWN_DATATYPE: &str = "Own rich text";

/// How the identifier starts of an attribute that a recipient gave to one of the sender's types.
pub(crate) const ADDED_ATTRIBUTE: &str = "reqdesk-added-v1-";

/// Whether an attribute was added to one of the sender's types: a recipient's own, an answer column, or a partner's
/// column after a merge. It is never a row's ID, heading or text.
pub(crate) fn is_added_attribute(model: &Model, definition: Id) -> bool {
    let owner_type = model[definition].parent;
    has_fixed_identifier(model, definition) && owner_type.is_some_and(|id| !has_fixed_identifier(model, id))
}

/// Whether the sender has marked a document. The marks on a recipient's own things are not the sender's.
pub(crate) fn restricts(model: &Model, document: u32) -> bool {
    match dialect(model, document) {
        Dialect::Unmarked => false,
        Dialect::Standard => true,
        Dialect::Flags if model.extensions(document).read_only.is_some() => true,
        Dialect::Flags => {
            let elements = model.iter().filter(|(_, element)| element.document == document);
            let mut marked = elements.filter(|(_, element)| element.field(Field::IsEditable).is_some());
            let mut judged = HashSet::new();
            // A recipient's marks only ever open.
            marked.any(|(id, _)| !is_open(model, id) || (judged.insert(holder(model, id)) && !is_recipients(model, id)))
        }
    }
}

/// Whether this is a comment, an answer column or a specification of a recipient's, or a part of one.
pub(crate) fn is_recipients(model: &Model, id: Id) -> bool {
    let holder = holder(model, id);
    let of_type = model[holder].target(Role::Type).unwrap_or(holder);
    has_fixed_identifier(model, holder)
        || has_fixed_identifier(model, of_type)
        || is_own_type(model, of_type)
        || (is_generated(model, of_type) && has_only_own_rows(model, holder))
}

/// Whether a type was made for a recipient's specifications, or for their rows.
pub(crate) fn is_own_type(model: &Model, id: Id) -> bool {
    let element = &model[id];
    match element.class {
        _ if !is_generated(model, id) => false,
        Class::Type(TypeKind::Object) => {
            let datatype = element.children.first().and_then(|&first| model[first].target(Role::Type));
            (element.name() == OWN_ROW_TYPE || datatype.is_some_and(|id| model[id].name() == OWN_DATATYPE))
                && element.children.iter().all(|&definition| is_open(model, definition))
        }
        // An owner's specification gets a type of this name too, in a document that has none.
        Class::Type(TypeKind::Specification) => {
            element.name() == OWN_SPECIFICATION_TYPE
                && model.types(element.document, TypeKind::Object).any(|id| is_own_type(model, id))
        }
        _ => false,
    }
}

/// The element that decides whose `id` is.
fn holder(model: &Model, id: Id) -> Id {
    match model[id].class {
        _ if has_fixed_identifier(model, id) => id,
        Class::Node => model.specification_of(id).unwrap_or(id),
        Class::Definition(_) => model[id].parent.unwrap_or(id),
        _ => id,
    }
}

fn has_only_own_rows(model: &Model, specification: Id) -> bool {
    let row_type = |node: Id| model[model[node].target(Role::Object)?].target(Role::Type);
    let rows = &model[specification].children;
    !rows.is_empty() && rows.iter().all(|&node| row_type(node).is_some_and(|id| is_own_type(model, id)))
}

fn has_fixed_identifier(model: &Model, id: Id) -> bool {
    model[id].identifier.starts_with(OWN_PREFIX)
}

/// Whether the identifier has the form of those that reqdesk makes up.
fn is_generated(model: &Model, id: Id) -> bool {
    model[id].identifier.strip_prefix('_').is_some_and(|rest| Uuid::try_parse(rest).is_ok())
}

fn is_open(model: &Model, id: Id) -> bool {
    model[id].flag(Field::IsEditable) == Some(true)
}
