//! The flag “changed since your answer”. It is a note of our own, so it survives a save and leaves the row as it is.

use hashbrown::HashMap;

use super::own::{Attribute, Notes};
use crate::edit::structure::Deletion;
use crate::edit::{Edited, Transaction};
use crate::model::{Id, Kind, Model, Role};
use crate::view;

const FORMAT: Notes = Notes {
    stem: "reqdesk-changed-v1-",
    specification: "Changed since your answer",
    row_type: "Earlier wording",
    attributes: &[
        Attribute { key: "attribute", name: "Attribute", kind: Kind::String, choices: &[], editable: false },
        Attribute { key: "text", name: "ReqIF.Text", kind: Kind::Xhtml, choices: &[], editable: false },
    ],
};

/// One attribute of a row that the sender changed after it was answered.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Flag {
    /// The attribute's name.
    pub attribute: String,
    /// Its plain text when the row was answered.
    pub earlier: String,
}

impl Flag {
    /// The attribute's plain text now.
    pub fn current(&self, model: &Model, object: Id) -> String {
        let value = model[object].values.iter().find(|value| model.name_of(&value.definition) == self.attribute);
        value.map(|value| view::value_text(model, value).into_owned()).unwrap_or_default()
    }
}

/// The flags of each flagged object.
pub(crate) fn read(model: &Model) -> HashMap<Id, Vec<Flag>> {
    let mut flags = HashMap::<Id, Vec<Flag>>::new();
    for (note, object) in FORMAT.all(model).filter_map(|(note, about)| Some((note, about?))) {
        let [attribute, earlier] = ["attribute", "text"].map(|key| FORMAT.text(model, note, key));
        flags.entry(object).or_default().push(Flag { attribute, earlier });
    }
    flags
}

/// Whether an element is a flag, or a node, relation, specification or type that only serves flags.
pub(super) fn is_flag(model: &Model, id: Id) -> bool {
    FORMAT.holds(model, id)
}

pub(super) fn add(edit: &mut Transaction, object: Id, flag: &Flag) -> Edited {
    FORMAT.add(edit, object, &[&flag.attribute, &flag.earlier]).map(drop)
}

/// Takes an object's flags away, and their specification with the last of them.
pub(crate) fn clear(edit: &mut Transaction, object: Id) -> Edited {
    let model = edit.before();
    let notes = model.relations(object, Role::Target).filter_map(|link| model[link].target(Role::Source));
    let nodes: Vec<_> = notes.filter(|&note| is_flag(model, note)).flat_map(|note| model.placements(note)).collect();
    let Some(list) = nodes.first().and_then(|&node| model[node].parent) else { return Ok(()) };
    let is_last = is_flag(model, list) && model[list].children == nodes;
    Deletion::of(model, if is_last { std::slice::from_ref(&list) } else { &nodes }).apply(edit)
}
