//! Makes the changes that a merge's plan has taken.

use super::{Merge, Offer, Partner};
use crate::edit::structure::Deletion;
use crate::edit::{Edited, Rejected, Transaction, links};
use crate::exchange::transfer::{Identifiers, Transfer, reading_order};
use crate::exchange::{Aspect, Change, own};
use crate::model::{Class, Field, Ref, Role};
use crate::view;

impl Merge {
    /// Applies the plan to a transaction on the target. Returns the items that did not fit after all, and why.
    pub fn apply(&self, edit: &mut Transaction) -> Edited<Vec<(usize, String)>> {
        // The plan has been through the access rules, and what it takes beyond them was accepted by the user.
        edit.with_owner(true, |edit| {
            let identifiers = Identifiers::default();
            let mut transfers: Vec<_> =
                self.partners.iter().map(|partner| Transfer::new(&partner.diff.new, partner, &identifiers)).collect();
            let mut run = |edit: &mut Transaction, &(item, offer): &(usize, &Offer)| {
                let (partner, transfer) = (&self.partners[offer.partner], &mut transfers[offer.partner]);
                match self.has_own_columns(&self.items[item]) {
                    true => put_in_own_column(edit, partner, transfer, &offer.change),
                    false => make(edit, partner, transfer, &offer.change),
                }
            };
            let mut steps = self.steps();
            steps.retain(|step| run(edit, step).is_err());
            // A value may have waited for a wider limit, or a limit for the values.
            let unfit = steps.iter().filter_map(|step| Some((step.0, run(edit, step).err()?)));
            let explain = |(item, why)| (item, view::explain(self.target.model(), &self.target.conventions, &why));
            let unfit = unfit.map(explain).collect();
            for (partner, transfer) in self.partners.iter().zip(&mut transfers) {
                connect(edit, partner, transfer)?;
            }
            self.remove(edit)?;
            Ok(unfit)
        })
    }

    /// The offers to take, with their items: changes of type, then rows in each partner's reading order, then the rest.
    fn steps(&self) -> Vec<(usize, &Offer)> {
        let orders: Vec<_> = self.partners.iter().map(|partner| reading_order(partner.model())).collect();
        let mut steps = Vec::new();
        for (place, item) in self.items.iter().enumerate() {
            let is_taken = |at: usize| item.taken.is_some_and(|taken| taken == at || self.has_own_columns(item));
            let offers = item.offers.iter().enumerate().filter(|(at, _)| is_taken(*at));
            steps.extend(offers.map(|(_, offer)| (place, offer)));
        }
        steps.sort_by_key(|(_, offer)| match offer.change {
            Change::Modified { aspect: Aspect::Refs(Role::Type), .. } => (0, offer.partner, 0),
            Change::Added(id) | Change::Moved { new: id, .. } => {
                let is_link = matches!(self.partners[offer.partner].model()[id].class, Class::Relation | Class::Group);
                (1 + usize::from(is_link), offer.partner, orders[offer.partner][id.index()])
            }
            _ => (3, offer.partner, 0),
        });
        steps
    }

    fn remove(&self, edit: &mut Transaction) -> Edited {
        let taken = self.items.iter().filter_map(|item| item.offers.get(item.taken?));
        let gone = taken.filter_map(|offer| match offer.change {
            Change::Removed(old) => {
                self.partners[offer.partner].onward(old).filter(|&id| edit.model().get(id).is_some())
            }
            _ => None,
        });
        let (relations, rows): (Vec<_>, Vec<_>) = gone.partition(|&id| edit.model()[id].class == Class::Relation);
        if !relations.is_empty() {
            links::remove(edit, &relations)?;
        }
        if rows.is_empty() { Ok(()) } else { Deletion::of(&edit.model().clone(), &rows).apply(edit) }
    }
}

fn make(edit: &mut Transaction, partner: &Partner, transfer: &mut Transfer, change: &Change) -> Edited {
    match *change {
        Change::Added(id) => {
            transfer.bring(edit, id)?;
            // The target may have had an earlier copy.
            let holder = partner.model()[id].target(Role::Object).unwrap_or(id);
            let is_new = partner.diff.matching.old_of(holder).is_none();
            let had_it = is_new && edit.before().get(transfer.bring(edit, holder)?).is_some();
            if had_it { transfer.put_all(edit, holder) } else { Ok(()) }
        }
        Change::Moved { new, .. } => transfer.relocate(edit, new),
        Change::Modified { new, aspect, .. } => {
            transfer.modify(edit, new, aspect, partner.old_definition(change).and_then(|old| partner.onward(old)))
        }
        Change::Removed(_) | Change::Attachment { .. } => Ok(()),
    }
}

fn put_in_own_column(edit: &mut Transaction, partner: &Partner, transfer: &mut Transfer, change: &Change) -> Edited {
    let (&Change::Modified { new, .. }, (_, Some(value))) = (change, partner.diff.values(change)) else {
        return Ok(());
    };
    let shared = transfer.definition(edit, new, value)?;
    let shared = edit.model()[shared].clone();
    let parent = shared.parent.ok_or_else(|| Rejected::Invalid("The attribute belongs to no type.".into()))?;
    let identifier = own::derived_identifier("column", &[&shared.identifier, partner.name()]);
    let name = format!("{} ({})", view::attribute_title(shared.name()), partner.name());
    let column = own::ensure(edit, (parent, shared.class), (&identifier, &name), |column| {
        column.refs = shared.refs.clone();
        column.set_field(Field::MultiValued, shared.field(Field::MultiValued));
    })?;
    transfer.put(edit, (new, value), column)
}

/// Adds what only follows from the rest: the link of each comment that was taken, and the groups' new members.
fn connect(edit: &mut Transaction, partner: &Partner, transfer: &mut Transfer) -> Edited {
    let theirs = partner.model();
    for change in &partner.diff.changes {
        match *change {
            Change::Added(id) if own::is_note_link(theirs, id) => {
                let is_there = |end| theirs[id].target(end).is_some_and(|end| transfer.locate(edit, end).is_some());
                if is_there(Role::Source) && is_there(Role::Target) {
                    transfer.bring(edit, id)?;
                }
            }
            Change::Modified { new, aspect: Aspect::Refs(Role::Member), .. } => {
                let Some(group) = transfer.find(edit, new) else { continue };
                let joined = theirs[new].refs(Role::Member).filter_map(|member| transfer.find(edit, member.id()?));
                let joined = joined.filter(|&relation| edit.before().get(relation).is_none()).map(Ref::To);
                let mut members: Vec<_> = edit.model()[group].refs(Role::Member).cloned().collect();
                members.extend(joined.filter(|joined| !members.contains(joined)).collect::<Vec<_>>());
                edit.set_refs(group, Role::Member, members)?;
            }
            _ => {}
        }
    }
    Ok(())
}
