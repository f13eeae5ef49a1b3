//! Puts the changes of all partners side by side, and finds how each stands.

use hashbrown::{HashMap, HashSet};

use super::agreement::{Key, agree, all_agree, handle, key};
use super::columns::OwnColumns;
use super::{Claim, Columns, Item, Judge, Offer, Partner, Standing, caution, doubt};
use crate::exchange::transfer::{Route, reading_order};
use crate::exchange::version::Moment;
use crate::exchange::{Aspect, Change, Diff, changed, comments, is_content, own};
use crate::model::{Class, Field, Id, Role};

pub(in crate::exchange) struct Gatherer<'a> {
    partners: &'a [Partner],
    columns: Columns,
    /// What the target has changed since the base, and the base's elements that this touches.
    onward: HashMap<Key, &'a Change>,
    touched: HashSet<Id>,
    places: HashMap<Slot, usize>,
    items: Vec<Item>,
}

/// The changes with one slot make one item.
#[derive(PartialEq, Eq, Hash)]
struct Slot {
    key: Key,
    own_column_of: Option<usize>,
    /// What one partner's tool may have done must not hold up what another partner really changed.
    is_offered: bool,
}

/// How a change stands, and why if it is not simply allowed.
type Finding = (Standing, Option<String>);

fn set_apart(standing: Standing, reason: impl Into<String>) -> Option<Finding> {
    Some((standing, Some(reason.into())))
}

impl<'a> Gatherer<'a> {
    pub fn new(partners: &'a [Partner], columns: Columns) -> Self {
        let mut onward = HashMap::new();
        let mut touched = HashSet::new();
        if let Some(diff) = partners.first().and_then(|partner| partner.onward.as_deref()) {
            for change in &diff.changes {
                if let Some(key) = key(diff, change) {
                    onward.insert(key, change);
                }
                match *change {
                    Change::Modified { old, .. } | Change::Moved { old, .. } => drop(touched.insert(old)),
                    Change::Added(new) => {
                        let element = &diff.new.model()[new];
                        let near = [element.parent, element.target(Role::Source), element.target(Role::Target)];
                        touched.extend(near.into_iter().flatten().filter_map(|id| diff.matching.old_of(id)));
                    }
                    _ => {}
                }
            }
        }
        Self { partners, columns, onward, touched, places: HashMap::new(), items: Vec::new() }
    }

    pub fn gather(&mut self, index: usize, judge: &Judge, claim: impl Fn(&Change) -> Claim) {
        let partner = &self.partners[index];
        let own_columns = OwnColumns::new(partner, self.columns);
        let corrections = own_columns.corrections();
        for change in partner.diff.changes.iter().chain(&corrections) {
            if !stands_alone(partner, change) {
                continue;
            }
            let Some(key) = key(&partner.diff, change) else { continue };
            let is_in_own_column = own_columns.takes(change);
            let finding = if is_in_own_column {
                Self::finding_in_own_column(partner, judge, &own_columns, change, claim(change))
            } else {
                self.finding(partner, judge, (change, &key), claim(change))
            };
            if let Some(finding) = finding {
                let offer = Offer { partner: index, change: change.clone() };
                let is_offered = finding.0 == Standing::Offered;
                self.add(offer, Slot { key, own_column_of: is_in_own_column.then_some(index), is_offered }, finding);
            }
        }
    }

    fn add(&mut self, offer: Offer, slot: Slot, (standing, reason): Finding) {
        let is_in_own_column = slot.own_column_of.is_some();
        let place = *self.places.entry(slot).or_insert(self.items.len());
        if let Some(item) = self.items.get_mut(place) {
            if standing != Standing::Allowed && item.standing != Standing::Forbidden {
                item.standing = standing;
                item.reason = reason;
            }
            item.offers.push(offer);
            return;
        }
        let diff = &self.partners[offer.partner].diff;
        let attribute = match (diff.old_definition(&offer.change), diff.values(&offer.change)) {
            (Some(definition), _) => Some(diff.old.model()[definition].name()),
            (None, (_, Some(value))) => Some(diff.new.model().name_of(&value.definition)),
            (None, _) => None,
        };
        self.items.push(Item {
            standing,
            offers: vec![offer],
            taken: None,
            attribute: attribute.map(String::from),
            reason,
            is_in_own_column,
            is_wanted: true,
            is_waiting: false,
        });
    }

    /// `None` if there is nothing to decide.
    fn finding(
        &self,
        partner: &Partner,
        judge: &Judge,
        (change, key): (&Change, &Key),
        claim: Claim,
    ) -> Option<Finding> {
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
            if objection.is_none() && !is_content(partner.model().at(id)) && !is_content(onward.new.model().at(there)) {
                return Some((Standing::Allowed, None));
            }
        }
        let finding = finding_alone(partner, judge, change, claim, objection)?;
        let removes_touched = matches!(*change, Change::Removed(old) if self.is_touched(partner, old));
        let is_disputed = own.is_some() || removes_touched || self.overwrites_object(partner, change);
        if finding.0 == Standing::Allowed && is_disputed {
            return set_apart(Standing::Conflict, format!("{} has changed this too.", partner.target().name));
        }
        Some(finding)
    }

    /// In a partner's own column nobody else has a say, and the latest word counts.
    fn finding_in_own_column(
        partner: &Partner,
        judge: &Judge,
        own_columns: &OwnColumns,
        change: &Change,
        claim: Claim,
    ) -> Option<Finding> {
        if claim == Claim::None || own_columns.has_already(change) {
            return None;
        }
        let claim = if matches!(claim, Claim::Unsure(_)) { Claim::Made } else { claim };
        finding_alone(partner, judge, change, claim, judge.objection(change))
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
        let mut parts = base.subtree(top).flat_map(|id| [Some(id), base.at(id).object().map(Id::from)]).flatten();
        parts.any(|id| self.touched.contains(&id))
    }

    /// The items in reading order, with what is allowed and undisputed taken.
    pub fn finish(mut self) -> Vec<Item> {
        let partners = self.partners;
        for item in self.items.iter_mut().filter(|item| item.standing == Standing::Allowed) {
            item.taken = undisputed_offer(partners, item);
            if item.taken.is_none() {
                item.standing = Standing::Conflict;
                item.reason = Some("The partners disagree.".into());
            }
        }
        let Some(base) = partners.first().map(|partner| partner.diff.old.model()) else { return self.items };
        if self.items.len() > 1 {
            let order = reading_order(base);
            self.items.sort_by_cached_key(|item| match item.offers[0].change {
                Change::Modified { old, .. } | Change::Moved { old, .. } | Change::Removed(old) => {
                    order[base.placements(old).next().unwrap_or(old).index()]
                }
                _ => usize::MAX,
            });
        }
        self.items
    }
}

/// How a change stands, apart from what others did to the same thing.
fn finding_alone(
    partner: &Partner,
    judge: &Judge,
    change: &Change,
    claim: Claim,
    objection: Option<String>,
) -> Option<Finding> {
    if is_orphaned(partner, change) {
        return match claim {
            Claim::Absent(_) | Claim::Incidental(_) => None,
            _ => set_apart(Standing::Orphaned, why_orphaned(partner)),
        };
    }
    if let Change::Added(id) = *change
        && let Some(&likeliest) = partner.doubtful.get(&doubt::row_of(&partner.diff.new, id))
    {
        let title = partner.diff.old.title(likeliest);
        let reason = format!("This row could not be matched. It may be new, or {title} under another identifier.");
        // Rights cannot be told without knowing the row, but an addition that they forbid stays forbidden.
        return match objection {
            Some(objection) => set_apart(Standing::Forbidden, format!("{reason} {objection}")),
            None => set_apart(Standing::Conflict, reason),
        };
    }
    match (claim, objection) {
        (Claim::None, _) | (Claim::Absent(_), Some(_)) => None,
        (Claim::Absent(why), None) | (Claim::Incidental(why), _) => set_apart(Standing::Offered, why),
        (_, Some(objection)) => set_apart(Standing::Forbidden, objection),
        (Claim::Unsure(why), None) => set_apart(Standing::Conflict, why),
        (Claim::Made, None) => match caution::about(partner, judge, change) {
            Some(why) => set_apart(Standing::Conflict, why),
            None => Some((Standing::Allowed, None)),
        },
    }
}

/// The offer to take where nobody has to choose.
pub(super) fn undisputed_offer(partners: &[Partner], item: &Item) -> Option<usize> {
    if all_agree(partners, &item.offers) {
        return Some(0);
    }
    // A comment that was passed from one reviewer to the next, who resolved it.
    let time_of_comment = |offer: &Offer| {
        let diff = &partners[offer.partner].diff;
        match offer.change {
            Change::Added(id) if comments::is_review(diff.new.model().at(id)) => {
                Some(changed_at(diff, id).map(|it| it.instant))
            }
            _ => None,
        }
    };
    time_of_comment(&item.offers[0])?;
    (0..item.offers.len()).max_by_key(|&at| time_of_comment(&item.offers[at]))
}

/// When a row, or else the element itself, was last changed in the new file.
fn changed_at(diff: &Diff, id: Id) -> Option<Moment> {
    diff.new.changed_at(doubt::row_of(&diff.new, id))
}

/// Whether a change is one to decide on, and not one that follows from another or that a merge never makes.
pub(super) fn stands_alone(partner: &Partner, change: &Change) -> bool {
    let matching = &partner.diff.matching;
    let base = partner.diff.old.model();
    let theirs = partner.model();
    match *change {
        Change::Added(id) => match theirs[id].class {
            Class::Object => theirs.placements(id).next().is_none() || partner.withdrawn.contains(&id),
            Class::Relation if own::is_note_link(theirs.at(id)) => {
                !changed::is_flag(theirs.at(id)) && is_orphaned(partner, change)
            }
            Class::Definition(_) | Class::Literal => theirs[id].parent.and_then(|id| matching.old_of(id)).is_some(),
            Class::Datatype(_) => !theirs.all_definitions().any(|user| user.target(Role::Type) == Some(id)),
            Class::Type(_) => !own::is_ours(&theirs[id]),
            Class::Specification => is_content(theirs.at(id)),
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
            Aspect::Field(Field::AlternativeId | Field::Key | Field::OtherContent) | Aspect::Refs(Role::Member) => {
                false
            }
            // The values that the target has already would no longer fit.
            Aspect::Kind => false,
            Aspect::Refs(Role::Type) if theirs[new].kind().is_some() => false,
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

fn why_orphaned(partner: &Partner) -> &'static str {
    let counts = partner.onward.as_deref().unwrap_or(&partner.diff).matching.counts;
    if counts.rows_in_doubt() > 0 {
        "The row that this belongs to has been removed, or was made anew with another ID and text."
    } else {
        "The row that this belongs to has been removed."
    }
}
