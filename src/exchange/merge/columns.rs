//! A column for each partner, beside the one that they all answered in.

use hashbrown::HashSet;

use super::{Columns, Partner, Purpose};
use crate::edit::{Edited, Rejected, Transaction};
use crate::exchange::same::{self, Attachments};
use crate::exchange::transfer::Transfer;
use crate::exchange::{Aspect, Change, Difference, own, rounds};
use crate::model::{Element, Field, Id, Section};
use crate::view;

/// Which of one partner's values go into columns of their own.
pub(super) struct OwnColumns<'a> {
    partner: &'a Partner,
    columns: Columns,
    /// The shared attributes of the target that the partner has a column for, with that column.
    existing: Vec<(Id, Id)>,
}

fn identifier(shared: &Element, partner: &Partner) -> String {
    own::derived_identifier("column", &[&shared.identifier, partner.name()])
}

impl<'a> OwnColumns<'a> {
    pub fn new(partner: &'a Partner, columns: Columns) -> Self {
        let target = partner.target().model();
        let mut existing = Vec::new();
        let has_any = target.all_definitions().any(|id| own::is_ours(&id));
        if has_any && partner.purpose == Purpose::Merge {
            for row_type in target.all(Section::Types) {
                for &shared in &target[row_type].children {
                    let wanted = identifier(&target[shared], partner);
                    let column = target[row_type].children.iter().find(|&&id| *target[id].identifier == wanted);
                    existing.extend(column.map(|&column| (shared, column)));
                }
            }
        }
        Self { partner, columns, existing }
    }

    fn column_for(&self, change: &Change) -> Option<Id> {
        if self.existing.is_empty() {
            return None;
        }
        let shared = self.partner.changed_attribute(change)?;
        self.existing.iter().find(|(it, _)| *it == shared).map(|(_, column)| *column)
    }

    /// A column that a partner has from an earlier merge takes their corrections, or it would go stale.
    pub fn takes(&self, change: &Change) -> bool {
        let partner = self.partner;
        // An attribute that only this partner has is theirs as it is.
        let is_shared = || partner.diff.old_definition(change).is_some() || partner.answer_stem(change).is_some();
        let is_wanted = || self.columns == Columns::ForEachPartner && is_shared();
        partner.is_side_value(change) && (is_wanted() || self.column_for(change).is_some())
    }

    /// Whether the partner's column says already what a change would put there.
    pub fn has_already(&self, change: &Change) -> bool {
        let partner = self.partner;
        let (&Change::Modified { new, .. }, (_, Some(theirs))) = (change, partner.diff.values(change)) else {
            return false;
        };
        let target = partner.target();
        let Some((row, column)) = partner.counterpart(new).zip(self.column_for(change)) else { return false };
        let Some(there) = target.model()[row].value(column) else { return view::is_blank(theirs) };
        let sides = [Attachments::new(&target.draft), Attachments::new(&partner.diff.new.draft)];
        let there = sides[0].holds(target.model()[row].document, there);
        let theirs = sides[1].holds(partner.model()[new].document, theirs);
        let is_same = |from: &crate::model::Ref, to: &crate::model::Ref| {
            to.id().is_some_and(|to| partner.counterpart(to) == from.id())
        };
        same::difference(there, theirs, is_same).is_none()
    }

    /// A partner who takes an answer back returns to what was sent, which is no difference from the base.
    pub fn corrections(&self) -> Vec<Change> {
        let mut corrections = Vec::new();
        if self.existing.is_empty() {
            return corrections;
        }
        let partner = self.partner;
        let mut changed = HashSet::new();
        for change in &partner.diff.changes {
            if let Change::Modified { new, aspect: Aspect::Value { new: Some(at), .. }, .. } = *change {
                changed.insert((new, at));
            }
        }
        for new in partner.model().objects().map(Id::from) {
            let Some((old, row)) = partner.diff.matching.old_of(new).zip(partner.counterpart(new)) else { continue };
            for at in 0..partner.model()[new].values.len() {
                let aspect = Aspect::Value { old: None, new: Some(at), difference: Difference::Content };
                let change = Change::Modified { old, new, aspect };
                let was_answered = |column| partner.target().model()[row].value(column).is_some();
                if !changed.contains(&(new, at)) && self.column_for(&change).is_some_and(was_answered) {
                    corrections.push(change);
                }
            }
        }
        corrections
    }
}

/// The partner's column in the target for a change, if there is one yet.
pub(super) fn existing_column(partner: &Partner, change: &Change) -> Option<Id> {
    let target = partner.target().model();
    let shared = &target[partner.changed_attribute(change)?];
    let wanted = identifier(shared, partner);
    target[shared.parent?].children.iter().copied().find(|&id| *target[id].identifier == wanted)
}

pub(super) fn put(edit: &mut Transaction, partner: &Partner, transfer: &mut Transfer, change: &Change) -> Edited {
    let (&Change::Modified { new, .. }, (_, Some(value))) = (change, partner.diff.values(change)) else {
        return Ok(());
    };
    let shared = transfer.definition(edit, new, value)?;
    let shared = edit.model()[shared].clone();
    let parent = shared.parent.ok_or_else(|| Rejected::Invalid("The attribute belongs to no type.".into()))?;
    let name = rounds::column_name(shared.name(), partner.name());
    let column = own::ensure(edit, (parent, shared.class), (&identifier(&shared, partner), &name), |column| {
        column.refs = shared.refs.clone();
        column.set_field(Field::MultiValued, shared.field(Field::MultiValued));
    })?;
    transfer.put(edit, (new, value), edit.typed(column)?)
}
