//! The flag “changed since your answer”. It is a note of our own, so it survives a save and leaves the row as it is.

use hashbrown::{HashMap, HashSet};

use super::Version;
use super::own::{Attribute, Notes};
use super::reply::{self, AnswerColumns};
use crate::edit::structure::Deletion;
use crate::edit::{Edited, Transaction};
use crate::model::{Definition, Element, Field, Identifiable, Kind, Model, Object, ObjectId, Role, Value};
use crate::richtext;
use crate::view::{self, Nesting};

/// How the description of a note starts, before the name of a partner.
const ANSWERED_BY: &str = "Answered by ";
/// The description of a note on the user's own answer.
const OWN_ANSWER: &str = "Your answer";

/// That of a note which the sender put into a further round's file.
const FROM_SENDER: &str = "Changed by the sender";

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
    /// Its text when the row was answered.
    pub earlier: String,
    /// Whose answer it was, if it came with a merge. Otherwise it is the user's own.
    pub partner: Option<String>,
    /// The sender put it there. It goes back to them for as long as the user has not dealt with it.
    pub is_senders: bool,
    /// Whether `earlier` is a [`wording`]. A note without a description holds the bare words.
    is_spelled_out: bool,
}

impl Flag {
    /// `earlier` is a [`wording`].
    pub fn new(attribute: String, earlier: String, partner: Option<String>) -> Self {
        Self { attribute, earlier, partner, is_senders: false, is_spelled_out: true }
    }

    pub(super) fn from_sender(attribute: String, earlier: String) -> Self {
        Self { is_senders: true, ..Self::new(attribute, earlier, None) }
    }

    /// The attribute's text now.
    pub fn current(&self, object: Object) -> String {
        let model = object.model();
        let value = object.values.iter().find(|value| model.name_of(&value.definition) == self.attribute);
        match value {
            Some(value) if self.is_spelled_out => wording(model, value),
            Some(value) => view::letters_of(model, value).into_owned(),
            None => String::new(),
        }
    }
}

/// A value's text as a flag keeps it: with all that changes its meaning.
pub(super) fn wording(model: &Model, value: &Value) -> String {
    if value.kind == Kind::Xhtml {
        richtext::wording(value.text())
    } else {
        view::value_text(model, value).into_owned()
    }
}

/// Whether an attribute holds something that an answer is given to: no answer, verdict or bookkeeping.
pub(super) fn is_answered_to(attribute: &str, columns: Option<&AnswerColumns>) -> bool {
    !["ReqIF.Foreign", "ReqIF-WF."].iter().any(|start| attribute.starts_with(start))
        && !reply::is_answer_name(attribute)
        && !reply::is_verdict_name(attribute)
        && columns.is_none_or(|columns| !columns.holds(attribute))
}

/// Where a row's text has changed, so have the title and other copies that only repeat it. `now` has the rows.
pub(super) fn drop_those_on_copies(flags: &mut Vec<(ObjectId, Flag)>, now: &Version) {
    let definition =
        |row: ObjectId, flag: &Flag| now.model().at(row).definitions().find(|it| it.name() == flag.attribute);
    let is_shown = |row: ObjectId, definition: Definition| {
        now.reading.main(now.model().at(row), Nesting::Leaf).parts().any(|part| part == definition.id())
    };
    let mut reworded = HashSet::new();
    for (row, flag) in flags.iter() {
        if definition(*row, flag).is_some_and(|definition| is_shown(*row, definition)) {
            reworded.insert(*row);
        }
    }
    flags.retain(|(row, flag)| {
        let is_copy = |it| now.reading.is_second_copy(it) || (now.reading.is_main(it) && !is_shown(*row, it));
        !reworded.contains(row) || !definition(*row, flag).is_some_and(is_copy)
    });
}

/// The flags of each flagged object.
pub(crate) fn read(model: &Model) -> HashMap<ObjectId, Vec<Flag>> {
    let mut flags = HashMap::<ObjectId, Vec<Flag>>::new();
    for (note, object) in FORMAT.all(model).filter_map(|(note, about)| Some((note, about?))) {
        flags.entry(object.id()).or_default().push(read_note(note));
    }
    flags
}

pub(super) fn on_row(row: Object) -> Vec<Flag> {
    notes_on(row).map(read_note).collect()
}

fn notes_on(row: Object<'_>) -> impl Iterator<Item = Object<'_>> {
    row.relations(Role::Target).filter_map(|link| link.end(Role::Source)).filter(|&note| is_flag(note))
}

fn read_note(note: Object) -> Flag {
    let [attribute, earlier] = ["attribute", "text"].map(|key| FORMAT.text(note, key));
    let description = note.field(Field::Description);
    let partner = description.and_then(|text| text.strip_prefix(ANSWERED_BY)).map(String::from);
    Flag {
        attribute,
        earlier,
        partner,
        is_senders: description == Some(FROM_SENDER),
        is_spelled_out: description.is_some(),
    }
}

/// Whether an element is a flag, or a node, relation, specification or type that only serves flags.
pub(crate) fn is_flag<'m>(element: impl Into<Identifiable<'m>>) -> bool {
    FORMAT.holds(element.into())
}

pub(super) fn is_its_datatype(element: &Element) -> bool {
    element.kind().is_some() && element.identifier.starts_with(FORMAT.stem)
}

pub(super) fn add(edit: &mut Transaction, object: ObjectId, flag: &Flag) -> Edited {
    let note = FORMAT.add(edit, object, &[&flag.attribute, &flag.earlier])?;
    let description = match &flag.partner {
        _ if !flag.is_spelled_out => return Ok(()),
        Some(partner) => format!("{ANSWERED_BY}{partner}"),
        None if flag.is_senders => FROM_SENDER.to_owned(),
        None => OWN_ANSWER.to_owned(),
    };
    edit.set_field(note.into(), Field::Description, Some(&description))
}

/// Takes an object's flags away, and their specification with the last of them.
pub(crate) fn clear(edit: &mut Transaction, object: ObjectId) -> Edited {
    clear_some(edit, [object], |_, _| true)
}

/// Of those that the rows had when the transaction began.
pub(super) fn clear_some(
    edit: &mut Transaction,
    rows: impl IntoIterator<Item = ObjectId>,
    is_meant: impl Fn(ObjectId, &Flag) -> bool,
) -> Edited {
    let model = edit.before();
    let mut nodes = Vec::new();
    for row in rows {
        for note in notes_on(model.at(row)).filter(|&note| is_meant(row, &read_note(note))) {
            nodes.extend(model.placements(note).filter(|&node| edit.model().get(node).is_some()));
        }
    }
    let Some(list) = nodes.first().and_then(|&node| model[node].parent) else { return Ok(()) };
    Deletion::of(model, &nodes).apply(edit)?;
    if is_flag(model.at(list)) && edit.model().get(list).is_some_and(|list| list.children.is_empty()) {
        edit.remove(&[list])?;
    }
    Ok(())
}
