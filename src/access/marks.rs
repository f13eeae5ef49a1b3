//! Reads the marks of a document: its dialect, and what a node inherits.

use crate::model::{Class, Definition, DefinitionId, Field, Identifiable, Model, Node, Role, TypeKind};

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

/// The effective EDITABLE-ATTS of a node. Anything else has none.
pub(crate) fn editable_set(node: Identifiable<'_>) -> impl Iterator<Item = Definition<'_>> {
    let granting = node.ancestry().find(|&above| has_list(above)).and_then(Identifiable::as_node);
    // No row has the attributes of a link group. Granting one alone is how a row is locked below an open one.
    let is_of_rows =
        |definition: &Definition| definition.owner_type().is_none_or(|of| of.class != Class::Type(TypeKind::Group));
    granting.into_iter().flat_map(Node::granted).filter(is_of_rows)
}

fn has_list(node: Identifiable) -> bool {
    node.refs(Role::Editable).next().is_some()
}

/// The nodes, from `top` downwards, whose effective EDITABLE-ATTS comes from above `top`.
pub(crate) fn heirs(top: Identifiable<'_>) -> Vec<Node<'_>> {
    let mut heirs = Vec::new();
    let mut waiting = Vec::from_iter(top.as_node());
    while let Some(node) = waiting.pop() {
        if !has_list(*node) {
            heirs.push(node);
            waiting.extend(node.nodes());
        }
    }
    heirs
}

/// Whether a row would have a value unlocked, if `granted` were its effective EDITABLE-ATTS.
pub(crate) fn would_gain(node: Identifiable, granted: &[DefinitionId]) -> bool {
    let Some(object) = node.object() else { return false };
    let has = |definition: DefinitionId| object.is_typed_for(definition) || object.value(definition).is_some();
    granted.iter().any(|&definition| has(definition) && editable_set(node).all(|own| own.id() != definition))
}

/// A node's effective IS-EDITABLE.
pub(crate) fn structure_editable(node: Identifiable) -> bool {
    nearest_flag(node).is_some_and(|(_, editable)| editable)
}

/// The nearest node that has IS-EDITABLE, from `node` upwards, and what it says.
pub(super) fn nearest_flag(node: Identifiable<'_>) -> Option<(Node<'_>, bool)> {
    let mut nodes = node.ancestry().map_while(Identifiable::as_node);
    nodes.find_map(|above| Some((above, above.flag(Field::IsEditable)?)))
}

/// Whether some row grants this attribute alone, and would get the rights of the chapter above it without.
/// ReqIF cannot say “none” below a chapter that grants something.
pub(crate) fn removal_widens(definition: Identifiable) -> bool {
    let model = definition.model();
    let grants_another =
        |node: Identifiable| node.refs(Role::Editable).any(|granted| granted.id() != Some(definition.id()));
    model.iter().any(|(id, element)| {
        let node = model.at(id);
        element.target(Role::Editable).is_some() && !grants_another(node) && node.ancestry().any(grants_another)
    })
}
