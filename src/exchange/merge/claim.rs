//! Whether a difference between the base and a partner's file is the partner's doing, or only their tool's.

use super::{Partner, order};
use crate::access;
use crate::exchange::rounds;
use crate::exchange::{Aspect, Change, Difference, changed, is_content, reply, same};
use crate::model::{Class, Field, Id, Kind, Ref, Role, Value};
use crate::richtext::Appearance;
use crate::view;

/// What a difference means. Each sentence says why more is not known.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::exchange) enum Claim {
    /// The partner did not make it.
    None,
    Made,
    /// The partner may have made it, but taking it unasked could lose something.
    Unsure(&'static str),
    /// Something is missing. It would be a removal, if the partner was allowed that and meant it.
    Absent(&'static str),
    /// It is more likely a tool's doing than the partner's.
    Incidental(&'static str),
}

const LATER: Claim = Claim::Unsure("This document’s own version is later than the reply’s.");
const LACKING: Claim = Claim::Absent("The reply lacks it: it was deleted, or just left out.");
const CLEARED: Claim = Claim::Absent("The reply has no value here: it was cleared, or just left out.");

/// Tools return subsets, so what a reply lacks is unchanged.
pub(in crate::exchange) fn claim_of_reply(partner: &Partner, change: &Change) -> Claim {
    let base = partner.diff.old.model();
    let is_overtaken = |old: Id| partner.onward.is_none() && order::may_be_overtaken(&partner.diff, old);
    match *change {
        Change::Added(id) | Change::Modified { new: id, .. } | Change::Moved { new: id, .. }
            if changed::is_flag(partner.model().at(id)) =>
        {
            Claim::None
        }
        Change::Removed(old) if !is_content(base.at(old)) => Claim::None,
        Change::Removed(_) => LACKING,
        Change::Moved { old, .. } if is_overtaken(old) || base[old].parent.is_some_and(is_overtaken) => LATER,
        Change::Modified { old, new, aspect } => {
            let claim = match aspect {
                Aspect::Value { difference, .. } => claim_of_value(partner, change, (old, new), difference),
                _ => claim_of_property(partner, (old, new), aspect),
            };
            if claim == Claim::Made && is_overtaken(old) && !fills_a_gap(partner, change) { LATER } else { claim }
        }
        _ => Claim::Made,
    }
}

/// Whatever happened to the row since, a value where there is none overwrites nothing.
fn fills_a_gap(partner: &Partner, change: &Change) -> bool {
    match partner.diff.values(change) {
        (None, Some(_)) => true,
        (Some(was), _) => {
            view::is_blank(was) && reply::is_answer_name(partner.diff.old.model().name_of(&was.definition))
        }
        (None, None) => false,
    }
}

fn claim_of_value(partner: &Partner, change: &Change, (old, new): (Id, Id), difference: Difference) -> Claim {
    let (was, is) = match partner.diff.values(change) {
        (Some(was), None) if is_cleared(partner, (old, new), was) => return CLEARED,
        (_, None) => return Claim::None,
        (Some(_), Some(is)) if !can_be_empty(is.kind) && view::is_blank(is) => return CLEARED,
        (None, Some(is)) if !can_be_empty(is.kind) && view::is_blank(is) => return Claim::None,
        (None, Some(_)) => return Claim::Made,
        (Some(was), Some(is)) => (was, is),
    };
    if is.simplified && !view::is_blank(was) && was.kind == Kind::Xhtml {
        if is.original.is_none() && !Appearance::of(same::original(was)).is_flat() {
            return Claim::Unsure("The partner’s tool simplified this text, so formatting would be lost with it.");
        }
        if is.original.is_some()
            && Appearance::of(same::original(is)).says_the_same(&Appearance::of(same::original(was)))
        {
            return Claim::Incidental("This is a tool’s simplified stand-in. Its original is unchanged.");
        }
    }
    if !same::is_flat_copy(was, is) {
        return Claim::Made;
    }
    match difference {
        // Plain text cannot be anything but flat.
        _ if is.kind == Kind::String => Claim::None,
        Difference::Formatting if partner.diff.keeps_formatting() => Claim::Made,
        Difference::Formatting => Claim::Incidental("Only the formatting is gone, as it is with some tools."),
        _ => Claim::Unsure(
            "The letters are the same, but a power, strike, link, picture or table is gone, as it is with some tools.",
        ),
    }
}

fn can_be_empty(kind: Kind) -> bool {
    matches!(kind, Kind::String | Kind::Xhtml | Kind::Enumeration)
}

/// A number, date or flag cannot be empty. Its absence may mean that, where the row was edited and is whole otherwise.
fn is_cleared(partner: &Partner, (old, new): (Id, Id), was: &Value) -> bool {
    let diff = &partner.diff;
    let counterpart = |value: &Value| value.definition_id().and_then(|id| diff.matching.new_of(id));
    let is_kept = |value: &Value| {
        let is_there = |definition| partner.model()[new].value(definition).is_some();
        !can_be_empty(value.kind) || view::is_blank(value) || counterpart(value).is_none_or(is_there)
    };
    let is_later = diff.new.changed_at(new).zip(diff.old.changed_at(old)).is_some_and(|(is, was)| is.may_be_after(was));
    let is_offered = counterpart(was).is_some_and(|id| id == new || partner.model().at(new).is_typed_for(id));
    !can_be_empty(was.kind) && is_offered && is_later && diff.old.model()[old].values.iter().all(is_kept)
}

fn claim_of_property(partner: &Partner, (old, new): (Id, Id), aspect: Aspect) -> Claim {
    let base = partner.diff.old.model();
    let theirs = &partner.model()[new];
    match aspect {
        Aspect::Field(field) if theirs.field(field).is_none() => Claim::None,
        Aspect::Field(Field::Description)
            if rounds::own_description(&base[old]) == theirs.field(Field::Description) =>
        {
            Claim::None
        }
        // An earlier merge has put the partner's name after it.
        Aspect::Field(Field::LongName)
            if base.at(old).as_definition().is_some_and(access::is_added_attribute)
                && base[old].name().starts_with(theirs.name()) =>
        {
            Claim::None
        }
        Aspect::Refs(role) if theirs.refs(role).next().is_none() => Claim::None,
        Aspect::Refs(Role::Editable) if grants_nothing_as_before(partner, (old, new)) => Claim::None,
        Aspect::Refs(Role::Type) if theirs.target(Role::Type).is_none() => Claim::None,
        Aspect::Refs(Role::Type)
            if base[old].target(Role::Type).is_some_and(|id| partner.diff.matching.new_of(id).is_none()) =>
        {
            Claim::Incidental("The reply does not have the former type at all, so its tool may have chosen this one.")
        }
        Aspect::Refs(role @ (Role::Source | Role::Target))
            if matches!(theirs.refs(role).next(), Some(Ref::Dangling(_))) =>
        {
            Claim::Incidental("The end lies outside the reply, and its tool may only have renamed it.")
        }
        Aspect::Refs(Role::Object) if theirs.class == Class::Node && theirs.target(Role::Object).is_none() => {
            Claim::None
        }
        Aspect::ReadOnly if partner.model().extensions(theirs.document).read_only.is_none() => Claim::None,
        // A tool that gives new identifiers copies the list of another tool as it is, and then it names nothing.
        Aspect::ReadOnly if base[old].identifier != theirs.identifier => Claim::None,
        _ => Claim::Made,
    }
}

/// The editor gives a row a list that grants nothing, when the last row that had a list is deleted.
fn grants_nothing_as_before(partner: &Partner, (old, new): (Id, Id)) -> bool {
    access::editable_set(partner.model().at(new)).next().is_none()
        && access::editable_set(partner.diff.old.model().at(old)).next().is_none()
}
