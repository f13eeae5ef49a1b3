//! Carries my answers, comments, links and specifications into the sender's new revision.

use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::HashSet;

use super::changed::{self, Flag};
use super::lines::{ChangeKind, Line};
use super::merge::{Claim, Columns, Gatherer, Judge, Merge, Partner, Purpose, Report, claim_of_reply};
use super::reply::{self, AnswerColumns};

use super::version::Moment;
use super::{Aspect, Change, Diff, Error, Version, comments, is_content, own, rounds, same};
use crate::access::{self, Request};
use crate::base::Progress;
use crate::edit::{Edited, Transaction, is_own_stamp};
use crate::model::{Class, Definition, DefinitionId, Field, Id, ObjectId, Role, Section, Value};
use crate::view;

const UNSURE: Claim =
    Claim::Unsure("Either you or the sender changed this. Only the revision that you received can tell.");

#[derive(Debug, Clone)]
pub(crate) struct Update {
    /// Its target is the new revision, and its one partner my file.
    pub merge: Merge,
    /// What the sender changed in rows that I had answered, by the new revision's objects.
    pub flags: Vec<(ObjectId, Flag)>,
    /// Those that my file has already. The sender may have put them there, and the new revision does not repeat them.
    pub earlier_flags: Vec<(ObjectId, Flag)>,
}

impl Update {
    /// `base` is the revision that I received. Without it, what the marks let me edit counts as mine.
    pub fn new(mine: Version, new: Version, base: Option<Version>, progress: &Progress) -> Result<Self, Error> {
        let onward = base.clone().map(|base| Diff::new(base, new.clone(), progress).map(Arc::new)).transpose()?;
        let mut partner =
            Partner::new(Diff::new(base.unwrap_or(new.clone()), mine.clone(), progress)?, onward, Purpose::Update)?;
        let work = Work::new(&mine);
        let has_base = partner.onward.is_some();
        if !has_base {
            partner.withdrawn = work.withdrawn(&partner.diff);
        }
        let partners = vec![partner];
        let partner = &partners[0];
        let diff = &partners[0].diff;
        let claim = |change: &Change| match *change {
            // A flag goes with the row that it is on.
            Change::Added(id) if changed::is_flag(mine.model().at(id)) => {
                let note = mine.model().at(id).content();
                claim_if(own::about(note).and_then(|row| partner.counterpart(row.id())).is_some())
            }
            _ if has_base => claim_with_base(partner, change),
            _ => work.claim(diff, &partner.withdrawn, change),
        };
        let mut gatherer = Gatherer::new(&partners, Columns::Shared);
        gatherer.gather(0, &Judge::by_target(partner), claim);
        let mut flags = flags(partner, &work, &claim);
        changed::drop_those_on_copies(&mut flags, &new);
        let mut earlier_flags = Vec::new();
        for (row, on_row) in changed::read(mine.model()) {
            let Some(successor) = partner.counterpart(row) else { continue };
            earlier_flags.extend(on_row.into_iter().map(|flag| (successor, flag)));
        }
        earlier_flags.sort_by_key(|&(row, _)| row);
        let notes = warnings(partner);
        let mut merge = Merge::new(new, gatherer.finish(), partners);
        merge.notes.extend(notes);
        if has_base {
            merge.note_what_is_passed_over();
        }
        if is_swapped(&merge, &work) {
            return Err(Error::RevisionFirst(mine.name.clone(), merge.target.name));
        }
        Ok(Self { merge, flags, earlier_flags })
    }

    /// With the file as it was received for a base, which the user has not named.
    ///
    /// From the second round on, that file holds my earlier answers. Where the new revision lacks one, it is still
    /// mine to carry, and not something that the sender has withdrawn.
    pub fn with_received(
        mine: Version,
        new: Version,
        mut received: Version,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let columns = AnswerColumns::of(received.model(), &received.reading).unwrap_or_default();
        if received.model().objects().any(|object| rounds::has_answer(object, &columns)) {
            let diff = Diff::new(received.clone(), new.clone(), progress)?;
            let base = diff.old.model();
            for object in base.objects().filter(|&object| rounds::has_answer(object, &columns)) {
                let successor = diff.matching.new_of(object.id()).map(|id| new.model().at(id));
                if !successor.is_some_and(|successor| rounds::has_answer(successor, &columns)) {
                    let mut element = object.element().clone();
                    element.values.retain(|value| !columns.holds(base.name_of(&value.definition)));
                    received.draft.model.replace(object.into(), element);
                }
            }
        }
        Self::new(mine, new, Some(received), progress)
    }

    /// What one of my rows is in the new revision.
    pub fn successor(&self, row: ObjectId) -> Option<ObjectId> {
        self.merge.partners.first()?.counterpart(row)
    }

    /// The flags in words.
    pub fn flag_lines(&self) -> impl Iterator<Item = Line> {
        let target = &self.merge.target;
        self.flags.iter().map(|(object, flag)| Line {
            aspect: view::attribute_title(&flag.attribute),
            old: Some(flag.earlier.clone()),
            new: Some(flag.current(target.model().at(*object))),
            ..Line::about(target, (*object).into(), ChangeKind::Modified)
        })
    }

    /// Like [`Merge::apply`], on the new revision.
    pub fn apply(&self, edit: &mut Transaction) -> Edited<Report> {
        let report = self.merge.apply(edit)?;
        // A flag from an earlier update stays, since it holds the wording that was answered.
        let mut known = changed::read(edit.model());
        for (object, flag) in self.earlier_flags.iter().chain(&self.flags) {
            let on_row = known.entry(*object).or_default();
            if !on_row.iter().any(|it| it.attribute == flag.attribute) && edit.model().get(*object).is_some() {
                changed::add(edit, *object, flag)?;
                on_row.push(flag.clone());
            }
        }
        Ok(report)
    }
}

/// My file is a reply to the base. But where only reqdesk has written it, what it lacks was removed by me.
fn claim_with_base(partner: &Partner, change: &Change) -> Claim {
    let claim = claim_of_reply(partner, change);
    let diff = &partner.diff;
    let base = diff.old.model();
    let mine = diff.new.model();
    let is_edited_here = |id: Id| mine[id].field(Field::LastChange).is_some_and(is_own_stamp);
    let is_meant = match *change {
        Change::Removed(old) if changed::is_flag(base.at(old)) => false,
        Change::Removed(old) if base[old].class == Class::Node => {
            base[old].parent.and_then(|parent| diff.matching.new_of(parent)).is_some_and(is_edited_here)
        }
        Change::Removed(_) => true,
        Change::Modified { new, .. } => matches!(claim, Claim::Absent(_)) && is_edited_here(new),
        _ => false,
    };
    let is_same_export = || diff.old.created() == diff.new.created() && diff.matching.counts.rows_by_more() == 0;
    if is_meant && is_same_export() { Claim::Made } else { claim }
}

fn claim_if(is_mine: bool) -> Claim {
    if is_mine { Claim::Made } else { Claim::None }
}

/// Tells my work in my file from the sender's, by the marks and the times of change.
struct Work<'a> {
    mine: &'a Version,
    columns: Option<AnswerColumns>,
    restricts: Vec<bool>,
    received: Option<Moment>,
}

impl<'a> Work<'a> {
    fn new(mine: &'a Version) -> Self {
        let model = mine.model();
        let restricts = model.documents().map(|document| access::restricts(model, document)).collect();
        Self { mine, columns: AnswerColumns::of(model, &mine.reading), restricts, received: mine.created() }
    }

    fn may(&self, request: Request) -> bool {
        access::check(self.mine.model(), request).is_ok()
    }

    /// Whether it was changed after the sender wrote the file.
    fn is_touched(&self, id: Id) -> bool {
        self.mine.changed_at(id).zip(self.received).is_some_and(|(changed, received)| changed > received)
    }

    /// Like [`Self::is_touched`], and also where a time without a zone leaves that open.
    fn may_be_touched(&self, id: Id) -> bool {
        self.mine.changed_at(id).zip(self.received).is_some_and(|(changed, received)| changed.may_be_after(received))
    }

    fn is_unmarked(&self, id: Id) -> bool {
        !self.restricts[self.mine.model()[id].document as usize]
    }

    fn may_edit(&self, owner: Id, value: &Value) -> bool {
        value.definition_id().is_some_and(|definition| self.may(Request::Value(owner.into(), definition)))
    }

    fn is_answer(&self, owner: Id, value: &Value) -> bool {
        let model = self.mine.model();
        let name = model.name_of(&value.definition);
        let in_column = reply::is_answer_name(name) || self.columns.as_ref().is_some_and(|pair| pair.holds(name));
        in_column && reply::says_something(model, value) && (self.is_unmarked(owner) || self.may_edit(owner, value))
    }

    fn has_answer(&self, object: Id) -> bool {
        self.mine.model()[object].values.iter().any(|value| self.is_answer(object, value))
    }

    /// The values of a row that would be mine.
    fn values(&self, object: Id) -> impl Iterator<Item = &Value> {
        let model = self.mine.model();
        let reading = &self.mine.reading;
        let is_beside = move |value: &Value| value.definition_id().is_some_and(|id| !reading.is_main(model.at(id)));
        model[object].values.iter().filter(move |value| {
            let edited = self.may_edit(object, value)
                && !view::is_blank(value)
                && !view::is_bookkeeping(model.name_of(&value.definition));
            self.is_answer(object, value) || (edited && (is_beside(value) || self.may_be_touched(object)))
        })
    }

    /// Of what only my file has, the part that the sender has removed. `diff` leads from the new revision to my file.
    fn withdrawn(&self, diff: &Diff) -> HashSet<Id> {
        let model = self.mine.model();
        let is_new = |id: Id| diff.matching.old_of(id).is_none();
        let is_my_row = |node: Id| {
            let (Some(parent), Some(object)) = (model[node].parent, model[node].target(Role::Object)) else {
                return false;
            };
            let all_open =
                || model[object].values.iter().all(|value| view::is_blank(value) || self.may_edit(object, value));
            // The sender's row has an old node even when I have answered it.
            let in_time = self.may_be_touched(node) || (self.received.is_none() && self.is_touched(object));
            let own_type = model[object].target(Role::Type).is_some_and(is_new);
            if self.is_unmarked(node) {
                self.may_be_touched(node)
            } else {
                self.may(Request::Add { parent, class: Class::Node }) && (in_time || own_type) && all_open()
            }
        };
        let is_mine = |id: Id| match model[id].class {
            _ if !is_content(model.at(id)) => true,
            Class::Node => is_my_row(id),
            Class::Object => model.placements(id).any(is_my_row),
            Class::Specification => {
                !model[id].children.is_empty() && model[id].children.iter().all(|&node| is_my_row(node))
            }
            Class::Relation => {
                let from_my_row =
                    model[id].target(Role::Source).is_some_and(|it| is_new(it) && model.placements(it).any(is_my_row));
                from_my_row || self.may_be_touched(id)
            }
            Class::Group => self.may_be_touched(id),
            _ => true,
        };
        let added =
            diff.changes.iter().filter_map(|change| if let Change::Added(id) = change { Some(*id) } else { None });
        added.filter(|&id| !is_mine(id)).collect()
    }

    fn claim(&self, diff: &Diff, withdrawn: &HashSet<Id>, change: &Change) -> Claim {
        let model = self.mine.model();
        match *change {
            Change::Added(id) if withdrawn.contains(&id) => {
                claim_if(model[id].class == Class::Object && self.values(id).next().is_some())
            }
            Change::Added(id)
                if is_content(model.at(id))
                    && self.may_be_touched(id)
                    && !self.is_touched(id)
                    && !access::is_recipients(model.at(id)) =>
            {
                UNSURE
            }
            // Other types and columns come along if something of mine needs them.
            Change::Added(id) => claim_if(match model[id].class {
                Class::Datatype(_) | Class::Type(_) => false,
                Class::Definition(_) | Class::Literal => own::is_ours(&model[id]) || self.is_touched(id),
                _ => true,
            }),
            Change::Removed(_) | Change::Attachment { .. } => Claim::None,
            Change::Moved { new, .. } => match model[new].parent {
                Some(parent) if self.may(Request::Move { id: new, parent }) => self.claim_by_time(diff, parent),
                _ => Claim::None,
            },
            Change::Modified { old, new, aspect } => match (aspect, diff.values(change)) {
                (_, (theirs, Some(value))) => self.claim_value(diff, (old, theirs), (new, value)),
                (Aspect::Field(field), _) if self.may(Request::Field(new, field)) => self.claim_by_time(diff, new),
                (Aspect::Refs(role), _) if self.may(Request::Refs(new, role)) => self.claim_by_time(diff, new),
                _ => Claim::None,
            },
        }
    }

    /// For a change that either of us was free to make.
    fn claim_by_time(&self, diff: &Diff, id: Id) -> Claim {
        if self.only_i_touched(diff, id) {
            Claim::Made
        } else if self.may_be_touched(id) && !self.is_touched(id) {
            UNSURE
        } else {
            Claim::None
        }
    }

    fn only_i_touched(&self, diff: &Diff, id: Id) -> bool {
        let theirs = diff.matching.old_of(id).map(|old| diff.old.changed_at(old));
        self.is_touched(id) && theirs.is_none_or(|theirs| theirs <= self.received)
    }

    fn claim_value(&self, diff: &Diff, (old, theirs): (Id, Option<&Value>), (id, value): (Id, &Value)) -> Claim {
        let model = self.mine.model();
        let is_main = value.definition_id().is_some_and(|definition| self.mine.reading.is_main(model.at(definition)));
        let theirs_is_later = diff.old.changed_at(old) > self.mine.changed_at(id);
        let they_touched = self.received.is_some() && diff.old.changed_at(old) > self.received;
        let only_they_touched = !self.may_be_touched(id) && theirs_is_later;
        match (self.may_edit(id, value), theirs.is_none_or(view::is_blank)) {
            _ if self.is_answer(id, value) => Claim::Made,
            _ if comments::is_review(model.at(id)) => claim_if(!theirs_is_later),
            // In an unmarked file I may have edited as its owner. An answered row gets a flag, which keeps my wording.
            (false, _) if self.is_unmarked(id) && self.may_be_touched(id) && !self.has_answer(id) => UNSURE,
            (false, _) => Claim::None,
            // My tool may have flattened it, or the sender may have added formatting. Either way it is not my work.
            _ if theirs.is_some_and(|theirs| same::is_flat_copy(theirs, value)) => Claim::None,
            _ if self.only_i_touched(diff, id) => Claim::Made,
            _ if !reply::says_something(model, value) || (is_main && only_they_touched) => Claim::None,
            (_, false) if is_main || only_they_touched || they_touched => UNSURE,
            _ => Claim::Made,
        }
    }
}

/// My values in a row that the sender has removed: what to call them, and a line for each, answers first.
pub(super) fn answers_in(mine: &Version, object: Id) -> (&'static str, String) {
    let model = mine.model();
    // Not `Work::new`, whose guess of the columns would take a pass over the file for each row.
    let work = Work { mine, columns: None, restricts: vec![false; model.documents().len()], received: mine.created() };
    let line = |value: &Value| {
        format!("{}: {}", view::attribute_title(model.name_of(&value.definition)), view::display_text(model, value))
    };
    let (answers, others): (Vec<_>, Vec<_>) = work.values(object).partition(|value| work.is_answer(object, value));
    let heading = if others.is_empty() { "Your answer" } else { "What you could edit" };
    (heading, answers.into_iter().chain(others).map(line).collect::<Vec<_>>().join("\n"))
}

fn flags(partner: &Partner, work: &Work, claim: &dyn Fn(&Change) -> Claim) -> Vec<(ObjectId, Flag)> {
    let mine = partner.model();
    let mut answered: HashSet<Id> = mine.all(Section::Objects).filter(|&object| work.has_answer(object)).collect();
    for change in partner.diff.changes.iter().filter(|change| claim(change) == Claim::Made) {
        match *change {
            Change::Modified { new, aspect: Aspect::Value { .. }, .. } => answered.extend([new]),
            Change::Added(id) if !own::is_note_link(mine.at(id)) => answered.extend(mine[id].target(Role::Target)),
            _ => {}
        }
    }
    let answered: HashSet<Id> = answered.into_iter().filter_map(|object| partner.counterpart(object)).collect();
    let diff = partner.onward.as_deref().unwrap_or(&partner.diff);
    let target = partner.target().model();
    let dropped = if partner.onward.is_none() { dropped_attributes(diff) } else { HashSet::new() };
    let gone = gone_attributes(partner);
    let flag = |change: &Change| {
        let Change::Modified { old, new, aspect: Aspect::Value { .. } } = *change else { return None };
        // Without a base, the comparison leads from the new revision to my file.
        let (object, (earlier, current), earlier_model) = match (&partner.onward, diff.values(change)) {
            (Some(_), values) => (new, values, diff.old.model()),
            (None, (current, earlier)) if claim(change) != Claim::Made => (old, (earlier, current), mine),
            _ => return None,
        };
        if earlier.is_none() && current.and_then(|value| value.definition_id()).is_some_and(|id| dropped.contains(&id))
        {
            return None;
        }
        // Tools export subsets. An attribute that is gone from the whole revision is noted once, not in every row.
        if current.is_none() && earlier.and_then(|value| value.definition_id()).is_some_and(|id| gone.contains(&id)) {
            return None;
        }
        let name = current.map(|value| target.name_of(&value.definition));
        let name = name.or(earlier.map(|value| earlier_model.name_of(&value.definition)))?;
        let is_senders = changed::is_answered_to(name, work.columns.as_ref());
        let earlier = earlier.map(|value| changed::wording(earlier_model, value)).unwrap_or_default();
        let row = target.at(object).as_object().filter(|&row| !comments::is_review(row))?;
        (is_senders && answered.contains(&object)).then(|| (row.id(), Flag::new(name.into(), earlier, None)))
    };
    diff.changes.iter().filter_map(flag).collect()
}

/// The attributes of the old version that no row of the new one has a value for. I cannot have answered to those.
fn dropped_attributes(diff: &Diff) -> HashSet<DefinitionId> {
    let mut dropped: HashSet<_> = diff.old.model().all_definitions().map(Definition::id).collect();
    for (_, element) in diff.new.model().iter().filter(|(_, element)| element.class == Class::Object) {
        for definition in element.values.iter().filter_map(|value| diff.matching.old_of(value.definition_id()?)) {
            dropped.remove(&definition);
        }
    }
    dropped
}

/// The revision that I answered: the base, or else my file.
fn answered_revision(partner: &Partner) -> &Version {
    partner.onward.as_ref().map_or(&partner.diff.new, |onward| &onward.old)
}

/// The sender's attributes in the revision that I answered that the new one does not have, apart from heading and text.
fn gone_attributes(partner: &Partner) -> HashSet<DefinitionId> {
    let earlier = answered_revision(partner);
    let mut gone = HashSet::new();
    for definition in earlier.model().all_definitions() {
        let id = definition.id();
        let successor = match &partner.onward {
            Some(onward) => onward.matching.new_of(id),
            None => partner.diff.matching.old_of(id),
        };
        let is_mine = own::is_ours(&definition) || access::is_added_attribute(definition);
        if successor.is_none() && !is_mine && !earlier.reading.is_main(definition) {
            gone.insert(id);
        }
    }
    gone
}

fn note_on_gone_attributes(partner: &Partner) -> Option<String> {
    let earlier = answered_revision(partner).model();
    let names: BTreeSet<_> = gone_attributes(partner).iter().map(|&id| earlier[id].name()).collect();
    let is_still_there = |name: &str| {
        let target = partner.target().model();
        target.all_definitions().any(|definition| definition.name() == name)
    };
    let titles: Vec<_> = names.into_iter().filter(|name| !is_still_there(name)).map(view::attribute_title).collect();
    (!titles.is_empty()).then(|| format!("{} no longer has {}.", partner.target().name, access::listed(&titles)))
}

fn warnings(partner: &Partner) -> Vec<String> {
    let mine = &partner.diff.new;
    let new = partner.target();
    let diff = partner.onward.as_deref().unwrap_or(&partner.diff);
    let is_older = match (&partner.onward, new.created().zip(mine.created())) {
        (Some(onward), _) => onward.runs_backwards(),
        (None, Some((new, mine))) if new != mine => new < mine,
        // The sender's changes are those that I could not have made, and they are later in the later file.
        (None, _) => diff.changes.iter().any(|change| match (change, diff.values(change)) {
            (&Change::Modified { old, new: id, .. }, (Some(_), Some(value))) => {
                let locked = |definition| access::check(mine.model(), Request::Value(id.into(), definition)).is_err();
                let unanswered = !mine.model()[id].values.iter().any(|value| {
                    reply::is_answer_name(mine.model().name_of(&value.definition)) && !view::is_blank(value)
                });
                value.definition_id().is_some_and(locked) && unanswered && new.changed_at(old) < mine.changed_at(id)
            }
            _ => false,
        }),
    };
    let older = is_older.then(|| format!("{} is older than the revision in {}.", new.name, mine.name));
    let marks = diff
        .changes
        .iter()
        .any(Change::is_to_rights)
        .then(|| format!("{} gives you other rights than before.", new.name));
    older.into_iter().chain(marks).chain(note_on_gone_attributes(partner)).collect()
}

/// Whether “my” file shows no work of mine, while the “new revision” has answers or comments that it lacks.
fn is_swapped(merge: &Merge, work: &Work) -> bool {
    let partner = &merge.partners[0];
    let theirs = Work::new(&merge.target);
    let diff = &partner.diff;
    let mine = partner.model();
    let is_work =
        |object: Id| comments::is_review(mine.at(object)) || (work.is_touched(object) && work.has_answer(object));
    let is_carried = |change: &Change| match (change, diff.values(change).0) {
        _ if partner.onward.is_some() => true,
        (&Change::Modified { old, new, .. }, Some(value)) if !view::is_blank(value) => {
            diff.old.changed_at(old) <= diff.new.changed_at(new)
        }
        (&Change::Added(id), _) => mine[id].class == Class::Specification,
        _ => true,
    };
    let their_diff = partner.onward.as_deref();
    let is_their_work = |change: &Change| match (change, their_diff) {
        (&Change::Removed(id), None) | (&Change::Added(id), Some(_)) => {
            comments::is_review(merge.target.model().at(id))
        }
        (&Change::Modified { old, .. }, None) => diff.values(change).0.is_some_and(|it| theirs.is_answer(old, it)),
        (&Change::Modified { new, .. }, Some(onward)) => {
            onward.values(change).1.is_some_and(|value| theirs.is_answer(new, value))
        }
        _ => false,
    };
    let mut taken = merge.items.iter().filter_map(|item| item.offers.get(item.taken?));
    !taken.any(|offer| is_carried(&offer.change))
        && !mine.all(Section::Objects).any(is_work)
        && their_diff.unwrap_or(diff).changes.iter().any(is_their_work)
}
