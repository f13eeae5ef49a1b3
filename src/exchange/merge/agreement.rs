//! Whether the changes of two files are about one thing, and whether they come to the same.

use super::{Offer, Partner};
use crate::exchange::same::{self, Attachments};
use crate::exchange::{Aspect, Change, Diff};
use crate::model::{Class, Field, Id, Ref, Role, Value};
use crate::view;

/// An element, in terms that all partners share.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Handle {
    Base(Id),
    New(String),
}

/// What a change is about.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Presence(Handle),
    Place(Id),
    Value(Id, Handle),
    Field(Id, Field),
    Refs(Id, Role),
    ReadOnly(Id),
    Kind(Id),
}

pub(super) fn handle(diff: &Diff, reference: &Ref) -> Handle {
    let model = diff.new.model();
    let Some(id) = reference.id() else { return Handle::New(model.identifier_of(reference).into()) };
    match (diff.matching.old_of(id), model[id].class, model[id].parent) {
        (Some(old), ..) => Handle::Base(old),
        // Two partners' tools give the same new column different identifiers.
        (_, Class::Definition(_), Some(parent)) => {
            Handle::New(format!("{:?} {}", handle(diff, &Ref::To(parent)), model[id].name()))
        }
        (_, Class::Literal, Some(parent)) => {
            Handle::New(format!("{:?} {}", diff.matching.old_of(parent), model[id].name()))
        }
        _ => Handle::New(model[id].identifier.to_string()),
    }
}

pub(super) fn key(diff: &Diff, change: &Change) -> Option<Key> {
    Some(match *change {
        Change::Added(id) => Key::Presence(handle(diff, &Ref::To(id))),
        Change::Removed(old) => Key::Presence(Handle::Base(old)),
        Change::Moved { old, .. } => Key::Place(old),
        Change::Modified { old, aspect, .. } => match (aspect, diff.values(change)) {
            (Aspect::Field(field), _) => Key::Field(old, field),
            (Aspect::Refs(role), _) => Key::Refs(old, role),
            (Aspect::ReadOnly, _) => Key::ReadOnly(old),
            (Aspect::Kind, _) => Key::Kind(old),
            (Aspect::Value { .. }, (_, new)) => match diff.old_definition(change) {
                Some(definition) => Key::Value(old, Handle::Base(definition.into())),
                None => Key::Value(old, handle(diff, &new?.definition)),
            },
        },
        Change::Attachment { .. } => return None,
    })
}

pub(super) fn all_agree(partners: &[Partner], offers: &[Offer]) -> bool {
    let side = |at: usize| (&partners[offers[at].partner].diff, &offers[at].change);
    (1..offers.len()).all(|at| agree(side(0), side(at)))
}

/// Whether two changes to one thing come to the same.
pub(super) fn agree((a, first): (&Diff, &Change), (b, second): (&Diff, &Change)) -> bool {
    let ours = a.new.model();
    let theirs = b.new.model();
    let handles =
        |diff: &Diff, id: Id, role| diff.new.model()[id].refs(role).map(|to| handle(diff, to)).collect::<Vec<_>>();
    match (first, second) {
        (&Change::Added(x), &Change::Added(y)) => {
            let [x, y] = [(ours, x), (theirs, y)].map(|(model, id)| model.at(id).content().id());
            ours[x].kind().is_some() || same_values((a, x), (b, y))
        }
        (&Change::Moved { new: x, .. }, &Change::Moved { new: y, .. }) => {
            let place = |diff: &Diff, id: Id| {
                let (parent, at) = diff.new.model().position(id)?;
                let earlier = diff.new.model()[parent].children[..at].iter().rev();
                Some((handle(diff, &Ref::To(parent)), earlier.copied().find_map(|id| diff.matching.old_of(id))))
            };
            place(a, x) == place(b, y)
        }
        (&Change::Modified { new: x, aspect, .. }, &Change::Modified { new: y, .. }) => match aspect {
            Aspect::Value { .. } => same_value((a, x, a.values(first).1), (b, y, b.values(second).1)),
            Aspect::Field(field) => ours[x].field(field) == theirs[y].field(field),
            Aspect::Refs(role) => handles(a, x, role) == handles(b, y, role),
            Aspect::ReadOnly | Aspect::Kind => true,
        },
        _ => matches!((first, second), (Change::Removed(_), Change::Removed(_))),
    }
}

fn same_values(first: (&Diff, Id), second: (&Diff, Id)) -> bool {
    let covers = |(a, x): (&Diff, Id), (b, y): (&Diff, Id)| {
        a.new.model()[x].values.iter().all(|value| {
            let wanted = handle(a, &value.definition);
            let other = b.new.model()[y].values.iter().find(|other| handle(b, &other.definition) == wanted);
            same_value((a, x, Some(value)), (b, y, other))
        })
    };
    covers(first, second) && covers(second, first)
}

fn same_value((a, x, ours): (&Diff, Id, Option<&Value>), (b, y, theirs): (&Diff, Id, Option<&Value>)) -> bool {
    let (Some(ours), Some(theirs)) = (ours, theirs) else { return ours.or(theirs).is_none_or(view::is_blank) };
    let sides = [Attachments::new(&a.new.draft), Attachments::new(&b.new.draft)];
    let held = (sides[0].holds(a.new.model()[x].document, ours), sides[1].holds(b.new.model()[y].document, theirs));
    same::difference(held.0, held.1, |from, to| handle(a, from) == handle(b, to)).is_none()
}
