//! One object in several documents of an archive. An edit reaches every copy that allows it.

use crate::access::{self, Request};
use crate::edit::{Transaction, content_like};
use crate::model::{DefinitionId, Id, Identifiable, ObjectId, Value};

/// A copy of an object in another document, and its own definition of the attribute that is edited.
struct Copy {
    object: ObjectId,
    definition: DefinitionId,
}

/// Documents that have nothing to do with each other may use one identifier, so a copy must also read the same.
fn copies(owner: Identifiable, definition: DefinitionId) -> Vec<Copy> {
    let model = owner.model();
    let mut found = Vec::new();
    for other in model.namesakes_elsewhere(owner.id()).filter_map(|id| model.at(id).as_object()) {
        let counterpart =
            |id: DefinitionId| other.definitions().find(|theirs| theirs.identifier == model[id].identifier);
        let agrees = |value: &Value| {
            let Some(id) = value.definition_id().filter(|&id| id != definition) else { return true };
            let theirs = counterpart(id).and_then(|theirs| other.value(theirs));
            theirs.is_none_or(|theirs| theirs.text() == value.text())
        };
        if let Some(definition) = counterpart(definition)
            && owner.values().iter().all(agrees)
        {
            found.push(Copy { object: other.id(), definition: definition.id() });
        }
    }
    found
}

/// Gives the copies of an object the value that it has now.
pub(super) fn follow(edit: &mut Transaction, object: Id, definition: DefinitionId) {
    if edit.before().get(object).is_none() || edit.before().get(definition).is_none() {
        return;
    }
    for copy in copies(edit.before().at(object), definition) {
        let value = edit.model()[object].value(definition);
        if let Ok(content) = content_like(edit.model(), value, copy.definition) {
            // A copy that is locked stays as it is, as `remark` has told the user.
            let _ = edit.set_one_value(copy.object.into(), copy.definition, content);
        }
    }
}

/// What to tell someone who edits this value, if other documents of the archive have the object too.
pub(crate) fn remark(owner: Identifiable, definition: DefinitionId, is_owner: bool) -> Option<&'static str> {
    let model = owner.model();
    let namesakes = model.namesakes_elsewhere(owner.id()).count();
    let is_open = |copy: &&Copy| access::check(model, Request::Value(copy.object.into(), copy.definition)).is_ok();
    let following = copies(owner, definition).iter().filter(|copy| is_owner || is_open(copy)).count();
    if namesakes == 0 {
        None
    } else if following == namesakes {
        Some("Another document of the archive has this row too, and a change applies there as well.")
    } else {
        Some(
            "Another document of the archive has a row of this identifier that is locked or reads differently. It stays as it is.",
        )
    }
}
