//! Why an edit may not happen, and how to say so to the user.

use super::editable_set;
use crate::model::{DefinitionId, Id, Model, NodeId};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Refusal {
    Unmarked,
    /// The definition is not in this node's effective set.
    NotGranted(NodeId),
    ReadOnlyAttribute(DefinitionId),
    /// This node, at or above the row, is marked as not editable.
    LockedRow(NodeId),
    OutsideHierarchy,
    Simplified,
    /// The rows directly below this node or specification are fixed.
    Structure(Id),
    /// This definition does not let its default or choices change.
    Definition(DefinitionId),
    /// A moved row would inherit rights that it does not have now.
    Unlocks,
    Relation,
    Columns,
    Marks,
    OthersComment,
    /// Who wrote a comment, when, on which words, and what was decided.
    Record,
    Owners,
}

impl Refusal {
    /// `title` names a node, specification or definition as the user sees it.
    pub fn explain(self, model: &Model, title: impl Fn(Id) -> String) -> String {
        let reason = match self {
            Self::Unmarked => "the sender has not said what may be edited".to_owned(),
            Self::NotGranted(node) => {
                let mut names: Vec<_> = editable_set(*model.at(node)).map(|granted| title(granted.into())).collect();
                let mut seen = hashbrown::HashSet::new();
                names.retain(|name| seen.insert(name.clone()));
                if names.is_empty() {
                    format!("in {} the sender allows no changes", title(node.into()))
                } else {
                    format!("in {} the sender allows only {}", title(node.into()), listed(&names))
                }
            }
            Self::ReadOnlyAttribute(definition) => {
                format!("the sender does not allow changes to {}", title(definition.into()))
            }
            Self::LockedRow(node) => format!("the sender has locked {}", title(node.into())),
            Self::OutsideHierarchy => "the sender grants rights only on the rows of a specification".to_owned(),
            Self::Simplified => "another tool simplified this text. Restore its original first".to_owned(),
            Self::Structure(parent) => {
                format!("the sender does not allow rows to be added, removed or moved in {}", title(parent))
            }
            Self::Definition(definition) => {
                format!(
                    "the sender does not allow changes to the default or the choices of {}",
                    title(definition.into())
                )
            }
            Self::Unlocks => "in that place, values that the sender has locked would become editable".to_owned(),
            Self::Relation => {
                "a link belongs to the row that it starts from, and the sender has fixed that row".to_owned()
            }
            Self::Columns => "the sender has said which columns may be filled in, so none can be added".to_owned(),
            Self::Marks => "only the document’s owner can change the rights".to_owned(),
            Self::OthersComment => {
                "a comment or reply is changed or deleted only under its author’s name. Anyone may reply or resolve"
                    .to_owned()
            }
            Self::Record => "this records what happened to the comment, and is not typed in".to_owned(),
            Self::Owners => "only the document’s owner can change this".to_owned(),
        };
        format!("Read-only: {reason}.")
    }
}

/// “A, B and C”.
pub(crate) fn listed(names: &[String]) -> String {
    match names {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    }
}
