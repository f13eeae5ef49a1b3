//! Answers that are allowed, but would not mean in the target what they meant where they were given.

use super::fate::{Fate, fate};
use super::{Judge, Partner, Purpose, doubt};

use crate::exchange::{Aspect, Change, own, reply};
use crate::model::{Field, Id, Ref, Value};
use crate::view;

/// Why the user should decide on a change, in a sentence.
pub(super) fn about(partner: &Partner, judge: &Judge, change: &Change) -> Option<String> {
    match (change, partner.diff.values(change)) {
        (&Change::Modified { new, .. }, (_, Some(value))) => {
            about_attribute(partner, judge, new, value).or_else(|| about_choices(partner, judge, new, value))
        }
        (&Change::Added(id), _) => {
            let row = doubt::row_of(&partner.diff.new, id);
            let values = if partner.counterpart(row).is_none() { &partner.model()[row].values[..] } else { &[] };
            values.iter().find_map(|value| about_choices(partner, judge, row, value))
        }
        _ => None,
    }
}

fn about_attribute(partner: &Partner, judge: &Judge, owner: Id, value: &Value) -> Option<String> {
    let definition = value.definition_id()?;
    let theirs = &partner.model()[definition];
    let target = partner.target();
    let name = view::attribute_title(theirs.name());
    let in_base = partner.diff.matching.old_of(definition);
    let Some(there) = partner.attribute_in_target(owner, value) else {
        // A file that is prepared for a partner may get answer columns that its master never had.
        let was_added_for_sending = partner.purpose == Purpose::Merge && reply::is_answer_name(theirs.name());
        let is_removed = in_base.is_some() && !own::is_ours(theirs) && !was_added_for_sending;
        return is_removed
            .then(|| format!("{} no longer has {name}. Taking this brings the column back.", target.name));
    };
    let kind = target.model()[there].kind()?;
    let was = if partner.has_true_base() { partner.diff.old.model()[in_base?].kind()? } else { value.kind };
    // Marks say that the column is still meant for the partner. Without them, only the user can tell.
    let is_unsure = kind != was && !judge.is_restricted(there.into());
    is_unsure.then(|| {
        let [was, kind] = [was, kind].map(|kind| kind.label().to_lowercase());
        format!(
            "The kind of {name} has changed from {was} to {kind}, and {} does not say who may fill it in.",
            target.name
        )
    })
}

fn about_choices(partner: &Partner, judge: &Judge, owner: Id, value: &Value) -> Option<String> {
    let definition = partner.attribute_in_target(owner, value)?;
    let target = partner.target();
    for literal in value.literals().iter().filter_map(Ref::id) {
        let label = partner.model()[literal].name();
        match fate(partner, literal, definition) {
            Fate::Relabelled(there) if !is_renamed_rightly(partner, judge, literal) => {
                let now = target.model()[there].name();
                return Some(format!("The choice “{label}” is called “{now}” in {}.", target.name));
            }
            Fate::Removed => {
                return Some(format!(
                    "{} no longer offers “{label}”. Taking this brings the choice back.",
                    target.name
                ));
            }
            _ => {}
        }
    }
    None
}

/// Whether it was the partner who renamed a choice, and was allowed to.
fn is_renamed_rightly(partner: &Partner, judge: &Judge, literal: Id) -> bool {
    let Some(old) = partner.diff.matching.old_of(literal) else { return false };
    if !partner.has_true_base() {
        return false;
    }
    let renaming = Change::Modified { old, new: literal, aspect: Aspect::Field(Field::LongName) };
    partner.diff.old.model()[old].name() != partner.model()[literal].name() && judge.objection(&renaming).is_none()
}
