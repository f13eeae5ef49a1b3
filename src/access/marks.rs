//! Reads the marks of a document: its dialect, and what a node inherits.

use crate::model::{Class, Field, Id, Model, Ref, Role, TypeKind};

/// How a document states its rights.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Dialect {
    /// No mark at all.
    Unmarked,
    /// IS-EDITABLE on definitions, as DOORS and Polarion write it.
    Flags,
    /// EDITABLE-ATTS on nodes, as the standard has it.
    Standard,
}

impl Dialect {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unmarked => "unmarked",
            Self::Flags => "flags",
            Self::Standard => "standard",
        }
    }
}

pub(crate) fn dialect(model: &Model, document: u32) -> Dialect {
    let marks = model.marks(document);
    if marks.editable_atts {
        Dialect::Standard
    } else if marks.is_editable || model.extensions(document).read_only.is_some() {
        Dialect::Flags
    } else {
        Dialect::Unmarked
    }
}

/// A node's effective EDITABLE-ATTS.
pub(crate) fn editable_set(model: &Model, node: Id) -> impl Iterator<Item = Id> {
    let granted = granting_node(model, node).into_iter().flat_map(|id| model[id].refs(Role::Editable));
    // No row has the attributes of a link group. Granting one alone is how a row is locked below an open one.
    granted
        .filter_map(Ref::id)
        .filter(|&id| model[id].parent.is_none_or(|of| model[of].class != Class::Type(TypeKind::Group)))
}

/// The nearest node whose EDITABLE-ATTS is not empty, from `node` upwards.
pub(super) fn granting_node(model: &Model, node: Id) -> Option<Id> {
    model.ancestry(node).find(|&id| model[id].refs(Role::Editable).next().is_some())
}

/// A node's effective IS-EDITABLE.
pub(crate) fn structure_editable(model: &Model, node: Id) -> bool {
    nearest_flag(model, node).is_some_and(|(_, editable)| editable)
}

/// The nearest node that has IS-EDITABLE, from `node` upwards, and what it says.
pub(super) fn nearest_flag(model: &Model, node: Id) -> Option<(Id, bool)> {
    let mut nodes = model.ancestry(node).take_while(|&id| model[id].class == Class::Node);
    nodes.find_map(|id| Some((id, model[id].flag(Field::IsEditable)?)))
}
