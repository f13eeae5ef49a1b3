//! A review comment belongs to its author, whatever the sender's marks say. Anyone may reply or resolve.

use super::{Refusal, allow};
use crate::model::{Definition, DefinitionId, Id, Model, Object};

/// How the identifiers start of all that serves review comments. It holds the format's version.
pub(crate) const REVIEW_STEM: &str = "reqdesk-review-v1-";

fn key(definition: Definition<'_>) -> Option<&str> {
    definition.identifier().strip_prefix(REVIEW_STEM)
}

/// Whether an attribute of comments changes after they are written. Another tool may have dropped its marks.
pub(super) fn stays_open(definition: Definition) -> bool {
    matches!(key(definition), Some("text" | "state" | "decision" | "decided-by"))
}

/// `name` is the one that the user signs with. A merge does not know it, and so does not ask.
pub(crate) fn check_author(
    model: &Model,
    owner: Id,
    definition: DefinitionId,
    name: Option<&str>,
) -> Result<(), Refusal> {
    let Some((comment, key)) = model.at(owner).as_object().zip(key(model.at(definition))) else { return Ok(()) };
    match key {
        "state" => Ok(()),
        "text" | "kind" => allow(is_by(comment, name), Refusal::OthersComment),
        _ => Err(Refusal::Record),
    }
}

/// Comments go with the row that they are on. By themselves, only their author deletes them.
pub(crate) fn check_deletion(model: &Model, gone: impl Iterator<Item = Id>, name: Option<&str>) -> Result<(), Refusal> {
    let mut are_own = true;
    for object in gone.filter(|&id| model.get(id).is_some()).filter_map(|id| model.at(id).as_object()) {
        if !object.spec_type().is_some_and(|its| its.identifier.starts_with(REVIEW_STEM)) {
            return Ok(());
        }
        are_own &= is_by(object, name);
    }
    allow(are_own, Refusal::OthersComment)
}

/// A row that was added among the comments by hand has no author, and is anyone's.
fn is_by(comment: Object, name: Option<&str>) -> bool {
    let author = comment.definitions().find(|&it| key(it) == Some("author")).and_then(|it| comment.value(it));
    author.is_none_or(|author| Some(author.text().trim()) == name.map(str::trim))
}
