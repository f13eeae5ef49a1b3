//! Makes the changes that a merge's plan has taken, and reports what came of each.

use hashbrown::HashSet;

use super::wording::Reader;
use super::{Item, Merge, Offer, Partner, Purpose, Standing, columns, doubt};
use crate::edit::structure::Deletion;
use crate::edit::{Acting, Edited, Rejected, Transaction, links};
use crate::exchange::transfer::{Identifiers, Route, Transfer, is_typing, reading_order};
use crate::exchange::{Aspect, Change, changed, own, rounds};
use crate::model::{Class, Element, Id, Model, Object, Ref, Role};
use crate::view;

/// What came of a change in a merge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is in the result.
    Taken,
    /// Taken, though the wording that it answers is not that of the result.
    Flagged,
    /// Someone else changed the same thing, or taking it unasked could lose something.
    Conflict,
    /// The sender's access rules do not allow it.
    Forbidden,
    /// What it belongs to has been removed.
    Orphaned,
    /// Not taken, and nobody said that it should be: a tool may have made it.
    Offered,
    /// It was to be taken, and the rules for values did not let it in.
    Unfit,
}

impl Verdict {
    /// Scripts depend on these names.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Taken => "taken",
            Self::Flagged => "flagged",
            Self::Conflict => "conflict",
            Self::Forbidden => "forbidden",
            Self::Orphaned => "orphaned",
            Self::Offered => "offered",
            Self::Unfit => "unfit",
        }
    }

    /// Whether the change is in the result.
    pub fn is_taken(self) -> bool {
        matches!(self, Self::Taken | Self::Flagged)
    }

    /// Whether a partner's change is missing from the result.
    pub fn is_left_out(self) -> bool {
        !self.is_taken() && self != Self::Offered
    }
}

/// What was applied, and what was not.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Report {
    /// One for each item of each card, in their order.
    pub rulings: Vec<Ruling>,
    /// How many verdicts were on an answer that has changed now.
    pub reopened: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Ruling {
    /// A place in [`Merge::items`].
    pub item: usize,
    card: usize,
    pub verdict: Verdict,
    pub reason: Option<String>,
}

impl Report {
    pub fn count(&self, is_counted: impl Fn(Verdict) -> bool) -> usize {
        self.rulings.iter().filter(|ruling| is_counted(ruling.verdict)).count()
    }

    pub fn note_on_verdicts(&self) -> Option<String> {
        let verdicts = view::counted(self.reopened, "verdict");
        (self.reopened > 0).then(|| format!("The answer has changed under {verdicts}, so give yours again."))
    }

    /// Counts a status and its comment as one.
    pub fn count_cards(&self, is_counted: impl Fn(Verdict) -> bool) -> usize {
        let cards = self.rulings.chunk_by(|a, b| a.card == b.card);
        cards.filter(|rulings| rulings.iter().any(|ruling| is_counted(ruling.verdict))).count()
    }
}

/// A partner's way into the target, which is closed to the rows and links that are not taken.
struct Passage<'a> {
    partner: &'a Partner,
    held_back: HashSet<Id>,
}

impl Route for Passage<'_> {
    fn counterpart(&self, id: Id) -> Option<Id> {
        self.partner.counterpart(id)
    }

    fn may_bring(&self, id: Id) -> bool {
        self.partner.may_bring(id) && !self.held_back.contains(&id)
    }

    fn was_sent(&self, there: Id) -> bool {
        self.partner.was_sent(there)
    }

    fn joins_by_name(&self) -> bool {
        self.partner.joins_by_name()
    }

    fn presented(&self, id: Id, receiver: &Model, parent: Id) -> Option<Element> {
        self.partner.presented(id, receiver, parent)
    }

    fn adjust(&self, source: Id, element: &mut Element) {
        self.partner.adjust(source, element);
    }
}

/// The item of a card that did not fit, and why.
type Failure = (usize, Rejected);

impl Merge {
    /// Applies the plan to a transaction on the target. A card that does not fit leaves no trace.
    pub fn apply(&self, edit: &mut Transaction) -> Edited<Report> {
        edit.mark_as_carried();
        // The plan has been through the access rules, and what it takes beyond them was accepted by the user.
        edit.acting(Acting::AsOwner, |edit| {
            let identifiers = Identifiers::default();
            let passages: Vec<_> = (0..self.partners.len()).map(|partner| self.passage(partner)).collect();
            let mut transfers: Vec<_> = passages
                .iter()
                .map(|passage| Transfer::new(&passage.partner.diff.new, passage, &identifiers))
                .collect();
            let mut failures: Vec<Option<Failure>> = vec![None; self.cards.len()];
            let mut waiting = self.steps();
            // A value may have waited for a wider limit, or a limit for the values.
            for _ in 0..2 {
                waiting.retain(|&card| {
                    failures[card] = edit.whole(|edit| self.take(edit, card, &mut transfers)).err();
                    failures[card].is_some()
                });
            }
            for (partner, transfer) in self.partners.iter().zip(&mut transfers) {
                connect(edit, partner, transfer)?;
            }
            self.remove(edit)?;
            let mut report = self.report(edit, &transfers, &failures);
            self.flag(edit, &mut report)?;
            if self.partners.iter().all(|partner| partner.purpose == Purpose::Merge) {
                report.reopened = rounds::reopen_verdicts(edit, &self.target.reading)?;
            }
            Ok(report)
        })
    }

    fn passage(&self, index: usize) -> Passage<'_> {
        let partner = &self.partners[index];
        let mut held_back = HashSet::new();
        for item in self.items.iter().filter(|item| item.taken.is_none() || !item.is_wanted) {
            for offer in item.offers.iter().filter(|offer| offer.partner == index) {
                if let Change::Added(id) = offer.change
                    && !is_typing(partner.model()[id].class)
                    && !own::is_note_link(partner.model().at(id))
                {
                    held_back.extend([id, doubt::row_of(&partner.diff.new, id)]);
                }
            }
        }
        // An object comes with any of its places.
        for offer in self.taken_offers().filter(|offer| offer.partner == index) {
            if let Change::Added(id) = offer.change {
                held_back.remove(&doubt::row_of(&partner.diff.new, id));
            }
        }
        Passage { partner, held_back }
    }

    fn taken_offers(&self) -> impl Iterator<Item = &Offer> {
        self.items.iter().filter(|item| item.is_wanted).filter_map(Item::taken_offer)
    }

    /// The cards to take: changes of type, then rows in each partner's reading order, then links, then the rest.
    fn steps(&self) -> Vec<usize> {
        let has_rows = self.taken_offers().any(|offer| matches!(offer.change, Change::Added(_) | Change::Moved { .. }));
        let orders: Vec<_> = self.partners.iter().filter(|_| has_rows).map(|it| reading_order(it.model())).collect();
        let rank = |offer: &Offer| match offer.change {
            Change::Modified { aspect: Aspect::Refs(Role::Type), .. } => (0, offer.partner, 0),
            Change::Added(id) | Change::Moved { new: id, .. } => {
                let is_link = matches!(self.partners[offer.partner].model()[id].class, Class::Relation | Class::Group);
                (1 + usize::from(is_link), offer.partner, orders[offer.partner][id.index()])
            }
            _ => (3, offer.partner, 0),
        };
        let mut steps = Vec::new();
        for (place, card) in self.cards.iter().enumerate() {
            let offers = card.items.iter().filter_map(|&index| self.items[index].taken_offer());
            steps.extend(offers.map(rank).min().map(|rank| (rank, place)));
        }
        steps.sort_unstable();
        steps.into_iter().map(|(_, card)| card).collect()
    }

    fn take(&self, edit: &mut Transaction, card: usize, transfers: &mut [Transfer]) -> Result<(), Failure> {
        let mut items = self.cards[card].items.clone();
        // A row's new type comes before its values.
        items.sort_by_key(|&index| self.items[index].attribute.is_some());
        for &index in &items {
            let item = &self.items[index];
            let Some(offer) = item.taken_offer() else { continue };
            let partner = &self.partners[offer.partner];
            let transfer = &mut transfers[offer.partner];
            let made = if item.is_in_own_column {
                columns::put(edit, partner, transfer, &offer.change)
            } else {
                make(edit, partner, transfer, &offer.change)
            };
            made.map_err(|why| (index, why))?;
        }
        self.complete_answer(edit, card, transfers).map_err(|why| (items[0], why))
    }

    /// A status that wins a conflict must not end up beside the comment that explained the one it replaces.
    fn complete_answer(&self, edit: &mut Transaction, card: usize, transfers: &mut [Transfer]) -> Edited {
        let taken: Vec<_> = self.cards[card].items.iter().map(|&index| self.items[index].taken).collect();
        for rest in self.rest_of_answer(card, &taken).into_iter().filter(|rest| rest.is_replaced) {
            match rest.theirs {
                Some(value) => transfers[rest.partner].put(edit, (rest.their_row, value), rest.definition)?,
                None => edit.set_value(rest.row.into(), rest.definition, None)?,
            }
        }
        Ok(())
    }

    fn remove(&self, edit: &mut Transaction) -> Edited {
        let mut relations = Vec::new();
        let mut rows = Vec::new();
        for offer in self.taken_offers() {
            if let Change::Removed(old) = offer.change
                && let Some(id) = self.partners[offer.partner].onward(old)
                && let Some(element) = edit.model().get(id)
            {
                let list = if element.class == Class::Relation { &mut relations } else { &mut rows };
                list.push(id);
            }
        }
        if !relations.is_empty() {
            links::remove(edit, &relations)?;
        }
        if rows.is_empty() { Ok(()) } else { Deletion::of(&edit.model().clone(), &rows).apply(edit) }
    }

    /// Reads off the result what came of each item.
    fn report(&self, edit: &Transaction, transfers: &[Transfer], failures: &[Option<Failure>]) -> Report {
        let mut rulings = Vec::new();
        for (place, (card, failure)) in self.cards.iter().zip(failures).enumerate() {
            for &index in &card.items {
                let item = &self.items[index];
                let is_there = |offer: &Offer| match offer.change {
                    Change::Added(id) | Change::Moved { new: id, .. } | Change::Modified { new: id, .. } => {
                        transfers[offer.partner].find(edit, id).is_some()
                    }
                    Change::Removed(_) | Change::Attachment { .. } => true,
                };
                // A column or a choice comes along with a value that needs it.
                let came_along = |offer: &Offer| match offer.change {
                    Change::Added(id) => {
                        transfers[offer.partner].find(edit, id).is_some_and(|it| edit.before().get(it).is_none())
                    }
                    _ => false,
                };
                let (verdict, reason) = match (item.taken_offer(), failure) {
                    (Some(_), Some(failure)) => (Verdict::Unfit, Some(self.explain(index, failure))),
                    (Some(offer), None) if is_there(offer) => (Verdict::Taken, None),
                    (Some(_), None) => (Verdict::Orphaned, Some("Its row was removed in this merge.".to_owned())),
                    (None, _) if item.offers.iter().any(came_along) => (Verdict::Taken, None),
                    (None, _) => (verdict_of(item.standing), item.reason.clone()),
                };
                rulings.push(Ruling { item: index, card: place, verdict, reason });
            }
        }
        Report { rulings, reopened: 0 }
    }

    fn explain(&self, item: usize, (culprit, why): &Failure) -> String {
        let why = view::explain(self.target.model(), &self.target.reading, why);
        match &self.items[*culprit].attribute {
            _ if item == *culprit => why,
            Some(attribute) => format!("It goes with {}, which does not fit. {why}", view::attribute_title(attribute)),
            None => format!("It goes with the row’s new type, which does not fit. {why}"),
        }
    }

    /// Flags the answers to wording that the result does not have. An update has flags of its own.
    fn flag(&self, edit: &mut Transaction, report: &mut Report) -> Edited {
        if self.partners.iter().any(|partner| partner.purpose == Purpose::Update) {
            return Ok(());
        }
        let readers: Vec<_> = self.partners.iter().map(|partner| Reader::new(partner, &partner.diff.changes)).collect();
        let mut flags = Vec::new();
        // The answers that now belong to the wording that the target has.
        let mut settled: HashSet<_> = self.confirmed.iter().map(|(row, partner)| (*row, &**partner)).collect();
        for ruling in report.rulings.iter_mut().filter(|ruling| ruling.verdict == Verdict::Taken) {
            let Some(offer) = self.items[ruling.item].taken_offer() else { continue };
            let rewordings = self.rewordings(offer, &readers[offer.partner], edit.draft());
            if let Some(first) = rewordings.first() {
                ruling.verdict = Verdict::Flagged;
                ruling.reason = Some(first.sentence());
            }
            if let Change::Modified { new, .. } = offer.change
                && let Some(row) = self.partners[offer.partner].counterpart(new)
                && let Some(row) = edit.model().at(row).as_object().map(Object::id)
            {
                let partner = &self.partners[offer.partner];
                if rewordings.is_empty() && partner.answer_stem(&offer.change).is_some() {
                    settled.insert((row, partner.name()));
                }
                // A wording that was left out leaves no trace, not even in a flag.
                flags.extend(rewordings.into_iter().filter(|it| !it.is_partners_own).map(|it| (row, it.flag)));
            }
        }
        let flagged = changed::read(edit.before()).into_keys();
        changed::clear_some(edit, flagged, |row, flag| {
            flag.partner.as_deref().is_some_and(|partner| settled.contains(&(row, partner)))
        })?;
        if flags.is_empty() {
            return Ok(());
        }
        let mut known = changed::read(edit.model());
        for (row, flag) in flags {
            let on_row = known.entry(row).or_default();
            if !on_row.contains(&flag) {
                changed::add(edit, row, &flag)?;
                on_row.push(flag);
            }
        }
        Ok(())
    }
}

impl Item {
    pub fn taken_offer(&self) -> Option<&Offer> {
        self.offers.get(self.taken?)
    }
}

/// For an item that is not taken.
fn verdict_of(standing: Standing) -> Verdict {
    match standing {
        Standing::Conflict => Verdict::Conflict,
        Standing::Forbidden => Verdict::Forbidden,
        Standing::Orphaned => Verdict::Orphaned,
        Standing::Offered | Standing::Allowed => Verdict::Offered,
    }
}

fn make(edit: &mut Transaction, partner: &Partner, transfer: &mut Transfer, change: &Change) -> Edited {
    match *change {
        Change::Added(id) => {
            transfer.bring(edit, id)?;
            // The target may have had an earlier copy.
            let holder = doubt::row_of(&partner.diff.new, id);
            let is_new = partner.diff.matching.old_of(holder).is_none();
            let had_it = is_new && edit.before().get(transfer.bring(edit, holder)?).is_some();
            if had_it { transfer.put_all(edit, holder) } else { Ok(()) }
        }
        Change::Moved { new, .. } => transfer.relocate(edit, new),
        Change::Modified { new, aspect, .. } => transfer.modify(edit, new, aspect, partner.changed_attribute(change)),
        Change::Removed(_) | Change::Attachment { .. } => Ok(()),
    }
}

/// Adds what only follows from the rest: the link of each comment that was taken, and the groups' new members.
fn connect(edit: &mut Transaction, partner: &Partner, transfer: &mut Transfer) -> Edited {
    let theirs = partner.model();
    for change in &partner.diff.changes {
        match *change {
            Change::Added(id) if own::is_note_link(theirs.at(id)) => {
                let is_there = |end| theirs[id].target(end).is_some_and(|end| transfer.locate(edit, end).is_some());
                if is_there(Role::Source) && is_there(Role::Target) {
                    transfer.bring(edit, id)?;
                }
            }
            Change::Modified { new, aspect: Aspect::Refs(Role::Member), .. } => {
                let Some(group) = transfer.find(edit, new) else { continue };
                let mut members: Vec<_> = edit.model()[group].refs(Role::Member).cloned().collect();
                for member in theirs[new].refs(Role::Member).filter_map(Ref::id) {
                    if let Some(relation) = transfer.find(edit, member)
                        && edit.before().get(relation).is_none()
                        && !members.contains(&Ref::To(relation))
                    {
                        members.push(Ref::To(relation));
                    }
                }
                edit.set_refs(group, Role::Member, members)?;
            }
            _ => {}
        }
    }
    Ok(())
}
