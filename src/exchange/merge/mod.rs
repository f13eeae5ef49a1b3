//! Three-way merging, value by value: a plan that the user can look through and change, and then one edit.
//!
//! The *base* is the file that the partners started from, and the *target* the one that takes their changes. For
//! replies both are usually the file that was sent. For an update the target is the new revision and I am the partner.

mod agreement;
mod apply;
mod cards;
mod caution;
mod claim;
mod columns;
mod confirming;
mod describe;
mod doubt;
mod fate;
mod gather;
mod judge;
mod notes;
mod order;
mod partner;
mod wording;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Change, Diff, Error, Version};
use crate::base::Progress;
use crate::model::ObjectId;
use confirming::Confirmations;

pub use apply::Verdict;
pub(crate) use apply::{Report, Ruling};
pub(crate) use cards::{Card, Proposal};
pub(super) use claim::{Claim, claim_of_reply};
pub(crate) use describe::Part;
pub(super) use gather::Gatherer;
pub(super) use judge::Judge;
pub(crate) use partner::{Partner, Purpose};

#[derive(Debug, Clone)]
pub(crate) struct Merge {
    pub target: Version,
    pub partners: Vec<Partner>,
    pub items: Vec<Item>,
    /// The items that are decided together, and taken whole or not at all. In reading order.
    pub cards: Vec<Card>,
    /// What the user should know about the files as a whole, in sentences.
    pub notes: Vec<String>,
    /// The target's rows whose answer holds for a new wording, each with the partner who says so.
    confirmed: Vec<(ObjectId, String)>,
    columns: Columns,
    /// The items for the other choice of [`Columns`], once they have been gathered.
    other_items: Option<Vec<Item>>,
}

/// Where the partners' values in side columns go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Columns {
    /// Into the column that they were given in, unless the partner has one of their own from an earlier merge.
    Shared,
    ForEachPartner,
}

/// One thing that partners changed: a value, a row, a link.
#[derive(Debug, Clone)]
pub(crate) struct Item {
    pub standing: Standing,
    /// One for each partner who changed it.
    pub offers: Vec<Offer>,
    /// The offer to take. Without one, the target stays as it is.
    pub taken: Option<usize>,
    /// For a value, the name of its attribute.
    pub attribute: Option<String>,
    /// Why it is set apart, in a sentence.
    pub reason: Option<String>,
    /// It goes into a column of its one partner's own.
    pub is_in_own_column: bool,
    /// The user has not narrowed the merge to other attributes.
    is_wanted: bool,
    /// It is set apart only because another item of its card is.
    is_waiting: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Offer {
    pub partner: usize,
    pub change: Change,
}

/// In the order in which the user sees them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Conflict,
    Forbidden,
    /// What it belongs to has been removed from the target.
    Orphaned,
    /// The partner may have meant it, or a tool may have done it: a row that a reply lacks, or formatting that is gone.
    Offered,
    Allowed,
}

impl Merge {
    /// Plans to take replies into the file that was sent, or `into` another version of it. The marks of `sent` count.
    pub fn of_replies(
        sent: Version,
        into: Option<Version>,
        replies: Vec<Version>,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let onward = into.map(|into| Diff::new(sent.clone(), into, progress).map(Arc::new)).transpose()?;
        let mut partners = Vec::new();
        for reply in replies {
            let diff = Diff::new(sent.clone(), reply, progress)?;
            if order::is_swapped(&diff) {
                return Err(Error::ReplyFirst(diff.old.name, diff.new.name));
            }
            partners.push(Partner::new(diff, onward.clone(), Purpose::Merge)?);
        }
        // The result must not depend on the order in which the replies were named.
        partners.sort_by(|a, b| a.name().cmp(b.name()));
        let target = onward.map_or(sent, |onward| onward.new.clone());
        let items = gather_replies(&partners, Columns::Shared);
        let mut merge = Self::new(target, items, partners);
        for partner in &merge.partners {
            let confirmations = Confirmations::of(partner);
            merge.notes.extend(confirmations.notes(partner));
            merge.confirmed.extend(confirmations.given.into_iter().map(|row| (row, partner.name().to_owned())));
        }
        let notes = notes::on_replies(&merge);
        merge.notes.extend(notes);
        Ok(merge)
    }

    pub(super) fn new(target: Version, items: Vec<Item>, partners: Vec<Partner>) -> Self {
        let mut notes = BTreeSet::new();
        for partner in &partners {
            notes.extend(partner.diff.matching_note());
            notes.extend(partner.onward.as_ref().and_then(|onward| onward.matching_note()));
        }
        let notes = notes.into_iter().collect();
        let mut merge = Self {
            target,
            partners,
            items,
            cards: Vec::new(),
            notes,
            confirmed: Vec::new(),
            columns: Columns::Shared,
            other_items: None,
        };
        merge.make_cards();
        merge
    }

    /// Says what an update passes over in my file. Only a base can tell that from the sender's changes.
    pub(super) fn note_what_is_passed_over(&mut self) {
        for partner in &self.partners {
            self.notes.extend(notes::passed_over(partner));
        }
    }

    /// Whether applying it would do something even if no card were taken.
    pub fn confirms_answers(&self) -> bool {
        !self.confirmed.is_empty()
    }

    pub fn columns(&self) -> Columns {
        self.columns
    }

    /// Whether it makes a difference which [`Columns`] are chosen.
    pub fn has_side_values(&self) -> bool {
        let mut offers = self.items.iter().flat_map(|item| &item.offers);
        let is_beside = |offer: &Offer| self.partners[offer.partner].is_side_value(&offer.change);
        self.partners.iter().all(|partner| partner.purpose == Purpose::Merge)
            && (self.columns == Columns::ForEachPartner || offers.any(is_beside))
    }

    /// Each choice keeps its own decisions. The first change of it takes a pass over the replies.
    pub fn set_columns(&mut self, columns: Columns) {
        if columns != self.columns {
            let items = self.other_items.take().unwrap_or_else(|| gather_replies(&self.partners, columns));
            self.other_items = Some(std::mem::replace(&mut self.items, items));
            self.columns = columns;
            self.make_cards();
        }
    }
}

fn gather_replies(partners: &[Partner], columns: Columns) -> Vec<Item> {
    let mut gatherer = Gatherer::new(partners, columns);
    for (index, partner) in partners.iter().enumerate() {
        gatherer.gather(index, &Judge::by_base(partner), |change| claim_of_reply(partner, change));
    }
    gatherer.finish()
}
