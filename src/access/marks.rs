//! Reads the marks of a document: its dialect, and what a node inherits.

use crate::model::{Class, Field, Id, Model, Ref, Role, TypeKind};

/// The identifier of an attribute that no row has. A list of it alone keeps a document in the standard's dialect.
pub(crate) const GRANTS_NOTHING: &str = "reqdesk-lock-v1";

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
fn granting_node(model: &Model, node: Id) -> Option<Id> {
    model.ancestry(node).find(|&id| model[id].refs(Role::Editable).next().is_some())
}

/// The nodes, from `top` downwards, whose effective EDITABLE-ATTS comes from above `top`.
pub(crate) fn heirs(model: &Model, top: Id) -> Vec<Id> {
    let mut heirs = Vec::new();
    let mut waiting = vec![top];
    while let Some(node) = waiting.pop() {
        if model[node].refs(Role::Editable).next().is_none() {
            heirs.push(node);
            waiting.extend(&model[node].children);
        }
    }
    heirs
}

/// Whether a row would have a value unlocked, if `granted` were its effective EDITABLE-ATTS.
pub(crate) fn would_gain(model: &Model, node: Id, granted: &[Id]) -> bool {
    let Some(object) = model[node].target(Role::Object) else { return false };
    let has =
        |definition: Id| model.definitions(object).contains(&definition) || model[object].value(definition).is_some();
    granted.iter().any(|&definition| has(definition) && editable_set(model, node).all(|own| own != definition))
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

/// Whether some row grants this attribute alone, and would get the rights of the chapter above it without.
/// ReqIF cannot say “none” below a chapter that grants something.
pub(crate) fn removal_widens(model: &Model, definition: Id) -> bool {
    let grants_another = |node: Id| model[node].refs(Role::Editable).any(|granted| granted.id() != Some(definition));
    model.iter().any(|(node, element)| {
        element.target(Role::Editable).is_some() && !grants_another(node) && model.ancestry(node).any(grants_another)
    })
}
