//! Puts the changes of all partners side by side, and finds where they agree.

use hashbrown::{HashMap, HashSet};

use super::{Item, Judge, Offer, Partner, Standing, order};
use crate::exchange::same::{self, Side};
use crate::exchange::transfer::{Route, reading_order};
use crate::exchange::{Aspect, Change, Diff, changed, comments, is_content, own, reply};
use crate::model::{Class, Field, Id, Ref, Role, Value};
use crate::view;

/// What a difference between the base and a partner's file means.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::exchange) enum Claim {
    /// The partner did not make it.
    None,
    Made,
    /// The partner may have made it, or the target's owner the opposite. The sentence says why that is not known.
    Unsure(&'static str),
    /// It would be a removal, if the partner meant it.
    Absent,
}

/// An element, in terms that all partners share.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Handle {
    Base(Id),
    New(String),
}

/// What a change is about.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Key {
    Presence(Handle),
    Place(Id),
    Value(Id, Handle),
    Field(Id, Field),
    Refs(Id, Role),
    ReadOnly(Id),
}

pub(in crate::exchange) struct Gatherer<'a> {
    partners: &'a [Partner],
    /// What the target has changed since the base, and the base's elements that this touches.
    onward: HashMap<Key, &'a Change>,
    touched: HashSet<Id>,
    places: HashMap<Key, usize>,
    items: Vec<Item>,
}

/// Tools return subsets, so what a reply lacks is unchanged.
pub(in crate::exchange) fn claim_of_reply(partner: &Partner, change: &Change) -> Claim {
    const LATER: &str = "This document’s own version is later than the reply’s.";
    let (diff, base, theirs) = (&partner.diff, partner.diff.old.model(), partner.model());
    let overtaken = |old: Id| partner.onward.is_none() && order::is_overtaken(diff, old);
    match *change {
        Change::Added(id) if changed::is_flag(theirs, id) => Claim::None,
        Change::Removed(old) if comments::is_review(base, old) => Claim::None,
        Change::Removed(_) => Claim::Absent,
        Change::Moved { old, .. } if overtaken(old) || base[old].parent.is_some_and(overtaken) => Claim::Unsure(LATER),
        Change::Modified { old, new, aspect } => match (aspect, diff.values(change)) {
            (Aspect::Value { new: None, .. }, _) => Claim::None,
            (Aspect::Field(field), _) if theirs[new].field(field).is_none() => Claim::None,
            (Aspect::Refs(role), _) if theirs[new].refs(role).next().is_none() => Claim::None,
            (Aspect::ReadOnly, _) if theirs.extensions(theirs[new].document).read_only.is_none() => Claim::None,
            (Aspect::Value { .. }, (None, _)) => Claim::Made,
            (_, (Some(was), _)) if view::is_blank(was) && reply::is_answer_name(base.name_of(&was.definition)) => {
                Claim::Made
            }
            _ if overtaken(old) => Claim::Unsure(LATER),
            _ => Claim::Made,
        },
        _ => Claim::Made,
    }
}

impl<'a> Gatherer<'a> {
    pub fn new(partners: &'a [Partner]) -> Self {
        let (mut onward, mut touched) = (HashMap::new(), HashSet::new());
        if let Some(diff) = partners.first().and_then(|partner| partner.onward.as_deref()) {
            for change in &diff.changes {
                onward.extend(key(diff, change).map(|key| (key, change)));
                touched.extend(match *change {
                    Change::Modified { old, .. } | Change::Moved { old, .. } => vec![old],
                    Change::Added(new) => {
                        let element = &diff.new.model()[new];
                        let near = [element.parent, element.target(Role::Source), element.target(Role::Target)];
                        near.into_iter().flatten().filter_map(|id| diff.matching.old_of(id)).collect()
                    }
                    _ => Vec::new(),
                });
            }
        }
        Self { partners, onward, touched, places: HashMap::new(), items: Vec::new() }
    }

    pub fn gather(&mut self, index: usize, judge: &Judge, claim: impl Fn(&Change) -> Claim) {
        let partner = &self.partners[index];
        let retyped = partner.diff.changes.iter().filter_map(|change| match *change {
            Change::Modified { new, aspect: Aspect::Refs(Role::Type), .. } if claim(change) != Claim::None => Some(new),
            _ => None,
        });
        // A change of type stands for the values that went with it.
        let retyped: HashSet<_> = retyped.filter(|&id| partner.model()[id].kind().is_none()).collect();
        for change in partner.diff.changes.iter().filter(|change| stands_alone(partner, change, &retyped)) {
            let Some(key) = key(&partner.diff, change) else { continue };
            let Some((standing, reason)) = self.standing(partner, judge, (change, &key), claim(change)) else {
                continue;
            };
            let place = *self.places.entry(key).or_insert(self.items.len());
            if place == self.items.len() {
                let (old, new) = partner.diff.values(change);
                let names = [(new, &partner.diff.new), (old, &partner.diff.old)];
                let attribute =
                    names.iter().find_map(|(value, it)| Some(it.model().name_of(&(*value)?.definition).into()));
                self.items.push(Item { standing, offers: Vec::new(), taken: None, attribute, reason: reason.clone() });
            }
            let item = &mut self.items[place];
            if standing != Standing::Allowed && item.standing != Standing::Forbidden {
                (item.standing, item.reason) = (standing, reason);
            }
            item.offers.push(Offer { partner: index, change: change.clone() });
        }
    }

    /// `None` if there is nothing to decide.
    fn standing(
        &self,
        partner: &Partner,
        judge: &Judge,
        (change, key): (&Change, &Key),
        claim: Claim,
    ) -> Option<(Standing, Option<String>)> {
        let apart = |standing, reason: &str| Some((standing, Some(reason.to_owned())));
        let own = partner.onward.as_deref().zip(self.onward.get(key).copied());
        if claim == Claim::None || own.is_some_and(|own| agree(own, (&partner.diff, change))) {
            return None;
        }
        let objection = judge.objection(change);
        if let (Some((onward, &Change::Added(there))), &Change::Added(id)) = (own, change) {
            // The target may have taken this addition before, and then an earlier copy says nothing new.
            if changed_at(&partner.diff, id) <= changed_at(onward, there) {
                return None;
            }
            // A later copy of a comment counts. A row may have been edited in the target, or be one that was not sent.
            if objection.is_none() && !is_content(partner.model(), id) && !is_content(onward.new.model(), there) {
                return Some((Standing::Allowed, None));
            }
        }
        if is_orphaned(partner, change) {
            return apart(Standing::Orphaned, "The row that this belongs to has been removed.");
        }
        let removes_touched = matches!(*change, Change::Removed(old) if self.is_touched(partner, old));
        match claim {
            Claim::Absent if objection.is_some() => None,
            Claim::Absent => apart(Standing::Removal, "The reply lacks it: it was deleted, or just left out."),
            _ if objection.is_some() => Some((Standing::Forbidden, objection)),
            Claim::Unsure(why) => apart(Standing::Conflict, why),
            _ if own.is_some() || removes_touched || self.overwrites_object(partner, change) => {
                apart(Standing::Conflict, &format!("{} has changed this too.", partner.target().name))
            }
            _ => Some((Standing::Allowed, None)),
        }
    }

    /// Whether a new row shows an object that the target has added too, with other values.
    fn overwrites_object(&self, partner: &Partner, change: &Change) -> bool {
        let (Some(onward), &Change::Added(node)) = (partner.onward.as_deref(), change) else { return false };
        let object = partner.model()[node].refs(Role::Object).next();
        let own = object.and_then(|object| self.onward.get(&Key::Presence(handle(&partner.diff, object))));
        own.is_some_and(|own| matches!(own, Change::Added(_)) && !agree((onward, own), (&partner.diff, change)))
    }

    fn is_touched(&self, partner: &Partner, top: Id) -> bool {
        let base = partner.diff.old.model();
        let mut parts = base.subtree(top).flat_map(|id| [Some(id), base[id].target(Role::Object)]).flatten();
        parts.any(|id| self.touched.contains(&id))
    }

    /// The items in reading order, with what is allowed and undisputed taken.
    pub fn finish(mut self) -> Vec<Item> {
        let partners = self.partners;
        for item in self.items.iter_mut().filter(|item| item.standing == Standing::Allowed) {
            let added = |offer: &Offer| match offer.change {
                Change::Added(id) => Some((&partners[offer.partner].diff, id)),
                _ => None,
            };
            if all_agree(partners, &item.offers) {
                item.taken = Some(0);
            } else if added(&item.offers[0]).is_some_and(|(diff, id)| comments::is_review(diff.new.model(), id)) {
                // A comment that was passed from one reviewer to the next, who resolved it.
                let time = |at: &usize| added(&item.offers[*at]).map(|(diff, id)| changed_at(diff, id));
                item.taken = (0..item.offers.len()).max_by_key(time);
            } else {
                (item.standing, item.reason) = (Standing::Conflict, Some("The partners disagree.".into()));
            }
        }
        let Some(base) = partners.first().map(|partner| partner.diff.old.model()) else { return self.items };
        let order = reading_order(base);
        self.items.sort_by_cached_key(|item| match item.offers[0].change {
            Change::Modified { old, .. } | Change::Moved { old, .. } | Change::Removed(old) => {
                order[base.placements(old).next().unwrap_or(old).index()]
            }
            _ => usize::MAX,
        });
        self.items
    }
}

/// When a row, or else the element itself, was last changed in the new file.
fn changed_at(diff: &Diff, id: Id) -> Option<jiff::Timestamp> {
    diff.new.changed_at(diff.new.model()[id].target(Role::Object).unwrap_or(id))
}

/// Whether a change is one to decide on, and not one that follows from another.
fn stands_alone(partner: &Partner, change: &Change, retyped: &HashSet<Id>) -> bool {
    let (matching, base, theirs) = (&partner.diff.matching, partner.diff.old.model(), partner.model());
    match *change {
        Change::Added(id) => match theirs[id].class {
            Class::Object => theirs.placements(id).next().is_none() || partner.withdrawn.contains(&id),
            Class::Relation if own::is_note_link(theirs, id) => {
                !changed::is_flag(theirs, id) && is_orphaned(partner, change)
            }
            Class::Definition(_) | Class::Literal => theirs[id].parent.and_then(|id| matching.old_of(id)).is_some(),
            Class::Datatype(_) => !theirs.all_definitions().any(|user| theirs[user].target(Role::Type) == Some(id)),
            Class::Type(_) => !own::is_ours(&theirs[id]),
            Class::Specification => is_content(theirs, id),
            class => class != Class::Header,
        },
        Change::Removed(id) => {
            let stays = |id: Option<Id>| id.and_then(|id| matching.new_of(id)).is_some();
            match base[id].class {
                Class::Node => stays(base[id].parent),
                Class::Relation => stays(base[id].target(Role::Source)) && stays(base[id].target(Role::Target)),
                _ => false,
            }
        }
        Change::Moved { new, .. } => theirs[new].class == Class::Node,
        Change::Modified { new, aspect, .. } => match aspect {
            Aspect::Value { .. } => !retyped.contains(&new),
            Aspect::Field(Field::AlternativeId | Field::Key | Field::OtherContent) | Aspect::Refs(Role::Member) => {
                false
            }
            _ => theirs[new].class != Class::Header,
        },
        Change::Attachment { .. } => false,
    }
}

fn is_orphaned(partner: &Partner, change: &Change) -> bool {
    let theirs = partner.model();
    let is_gone = |id: Id| partner.counterpart(id).is_none() && !partner.may_bring(id);
    match *change {
        Change::Added(id) | Change::Moved { new: id, .. } => {
            let way = theirs.ancestry(id).skip(1).take_while(|&above| partner.counterpart(above).is_none());
            let way = way.filter(|&above| !matches!(theirs[above].class, Class::Section(_)));
            way.chain([id]).chain(theirs[id].targets()).any(is_gone)
        }
        Change::Modified { new, .. } => is_gone(new),
        _ => false,
    }
}

fn handle(diff: &Diff, reference: &Ref) -> Handle {
    let model = diff.new.model();
    let Some(id) = reference.id() else { return Handle::New(model.identifier_of(reference).into()) };
    match (diff.matching.old_of(id), model[id].class, model[id].parent) {
        (Some(old), ..) => Handle::Base(old),
        // Two partners' tools give the same new column different identifiers.
        (_, class @ Class::Definition(_), Some(parent)) => {
            Handle::New(format!("{:?} {class:?} {}", handle(diff, &Ref::To(parent)), model[id].name()))
        }
        (_, Class::Literal, Some(parent)) => {
            Handle::New(format!("{:?} {}", diff.matching.old_of(parent), model[id].name()))
        }
        _ => Handle::New(model[id].identifier.to_string()),
    }
}

fn key(diff: &Diff, change: &Change) -> Option<Key> {
    Some(match *change {
        Change::Added(id) => Key::Presence(handle(diff, &Ref::To(id))),
        Change::Removed(old) => Key::Presence(Handle::Base(old)),
        Change::Moved { old, .. } => Key::Place(old),
        Change::Modified { old, aspect, .. } => match (aspect, diff.values(change)) {
            (Aspect::Field(field), _) => Key::Field(old, field),
            (Aspect::Refs(role), _) => Key::Refs(old, role),
            (Aspect::ReadOnly, _) => Key::ReadOnly(old),
            (_, (_, Some(new))) => Key::Value(old, handle(diff, &new.definition)),
            (_, (was, None)) => Key::Value(old, Handle::Base(was?.definition.id()?)),
        },
        Change::Attachment { .. } => return None,
    })
}

pub(super) fn all_agree(partners: &[Partner], offers: &[Offer]) -> bool {
    let side = |at: usize| (&partners[offers[at].partner].diff, &offers[at].change);
    (1..offers.len()).all(|at| agree(side(0), side(at)))
}

/// Whether two changes to one thing come to the same.
fn agree((a, first): (&Diff, &Change), (b, second): (&Diff, &Change)) -> bool {
    let (ours, theirs) = (a.new.model(), b.new.model());
    let handles =
        |diff: &Diff, id: Id, role| diff.new.model()[id].refs(role).map(|to| handle(diff, to)).collect::<Vec<_>>();
    match (first, second) {
        (&Change::Added(x), &Change::Added(y)) => {
            let [x, y] = [(ours, x), (theirs, y)].map(|(model, id)| model[id].target(Role::Object).unwrap_or(id));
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
            Aspect::Refs(Role::Type) if !same_values((a, x), (b, y)) => false,
            Aspect::Refs(role) => handles(a, x, role) == handles(b, y, role),
            Aspect::ReadOnly => true,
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
    let sides = [Side::new(&a.new.draft), Side::new(&b.new.draft)];
    let held = (sides[0].holds(a.new.model()[x].document, ours), sides[1].holds(b.new.model()[y].document, theirs));
    same::difference(held.0, held.1, |from, to| handle(a, from) == handle(b, to)).is_none()
}
