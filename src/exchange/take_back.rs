//! Puts what the sender wrote back, one edit at a time, from the file as it was received.

use super::transfer::{Identifiers, Route, Transfer};
use super::{Aspect, Change, Diff};
use crate::edit::structure::Deletion;
use crate::edit::{Acting, Edited, Transaction};
use crate::model::{Class, Id, Identifiable, Role};

/// From the file as it was received into the user's.
struct WayBack<'a>(&'a Diff);

impl Route for WayBack<'_> {
    fn counterpart(&self, id: Id) -> Option<Id> {
        self.0.matching.new_of(id)
    }

    fn may_bring(&self, _: Id) -> bool {
        true
    }

    fn is_verbatim(&self) -> bool {
        true
    }
}

/// `diff` leads from the file as it was received to the one that is edited, and `changes` are some of its own.
pub(crate) fn take_back<'a>(
    edit: &mut Transaction,
    diff: &Diff,
    changes: impl IntoIterator<Item = &'a Change>,
) -> Edited {
    let route = WayBack(diff);
    let identifiers = Identifiers::default();
    let mut transfer = Transfer::new(&diff.old, &route, &identifiers);
    let mut added = Vec::new();
    edit.mark_as_carried();
    // No right is needed to undo what the sender did not write.
    edit.acting(Acting::AsOwner, |edit| {
        for change in changes {
            match *change {
                Change::Added(new) => added.push(new),
                Change::Removed(old) => restore(edit, &mut transfer, diff.old.model().at(old))?,
                Change::Moved { old, .. } => transfer.relocate(edit, old)?,
                Change::Modified { old, aspect, .. } => {
                    let filled_in = diff.values(change).1.and_then(|value| value.definition_id());
                    transfer.modify(edit, old, reversed(aspect), filled_in)?;
                }
                Change::Attachment { .. } => {}
            }
        }
        if added.is_empty() { Ok(()) } else { Deletion::of(&edit.model().clone(), &added).apply(edit) }
    })
}

fn reversed(aspect: Aspect) -> Aspect {
    match aspect {
        Aspect::Value { old, new, difference } => Aspect::Value { old: new, new: old, difference },
        other => other,
    }
}

/// With the rows below it, and with the links that went when they did.
fn restore(edit: &mut Transaction, transfer: &mut Transfer, top: Identifiable) -> Edited {
    let mut rows = Vec::new();
    for part in top.subtree() {
        // The ends of a link come back as rows, and not as objects in no specification.
        if part.class == Class::Relation {
            for end in [Role::Source, Role::Target].into_iter().filter_map(|role| part.target(role)) {
                if transfer.find(edit, end).is_none() {
                    for node in part.model().placements(end) {
                        transfer.bring(edit, node)?;
                    }
                }
            }
        }
        rows.extend(part.object().filter(|object| transfer.find(edit, object.id()).is_none()));
        transfer.bring(edit, part.id())?;
    }
    for row in rows {
        for link in row.relations(Role::Source).chain(row.relations(Role::Target)) {
            let is_there = |role| link.target(role).is_none_or(|end| transfer.find(edit, end).is_some());
            if is_there(Role::Source) && is_there(Role::Target) {
                transfer.bring(edit, link.into())?;
            }
        }
    }
    Ok(())
}
