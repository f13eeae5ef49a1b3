//! What is decided together: a status with its comment, and a row's new type with its values.

use hashbrown::{HashMap, HashSet};

use super::gather::undisputed_offer;
use super::{Item, Merge, Standing};
use crate::exchange::{Aspect, Change};
use crate::model::{Id, Role};

#[derive(Debug, Clone)]
pub(crate) struct Card {
    /// Places in [`Merge::items`], without those that the user has left out by their attribute. Never empty.
    pub items: Vec<usize>,
    pub(super) bond: Option<Bond>,
}

/// Why items belong to one card, beside being about one row of the base, or about none.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Bond {
    NewType,
    /// One of this name, for each of several types.
    NewAttribute(String),
    Answer {
        stem: String,
        own_column_of: Option<usize>,
    },
}

/// One way to decide a card, other than leaving it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Proposal {
    /// All who stand for it.
    pub partners: Vec<usize>,
    /// For each item of the card, the offer that it takes.
    pub(super) offers: Vec<Option<usize>>,
}

impl Merge {
    pub(super) fn make_cards(&mut self) {
        let mut retyped = HashSet::new();
        for item in self.items.iter().filter(|item| item.is_wanted && item.standing == Standing::Allowed) {
            if let Change::Modified { old, aspect: Aspect::Refs(Role::Type), .. } = item.offers[0].change {
                retyped.insert(old);
            }
        }
        let mut cards: Vec<Card> = Vec::new();
        let mut places = HashMap::new();
        for (index, item) in self.items.iter().enumerate().filter(|(_, item)| item.is_wanted) {
            let bond = self.bond(item, &retyped);
            let place = bond.clone().map_or(cards.len(), |bond| *places.entry(bond).or_insert(cards.len()));
            match cards.get_mut(place) {
                Some(card) => card.items.push(index),
                None => cards.push(Card { items: vec![index], bond: bond.map(|(_, bond)| bond) }),
            }
        }
        for card in &mut cards {
            self.hold_together(card);
            card.items.sort_by_key(|&index| !self.is_status(&self.items[index]));
        }
        self.cards = cards;
    }

    fn bond(&self, item: &Item, retyped: &HashSet<Id>) -> Option<(Id, Bond)> {
        let offer = &item.offers[0];
        let partner = &self.partners[offer.partner];
        if let Change::Added(id) = offer.change
            && let Some(definition) = partner.model().at(id).as_definition()
            && item.standing == Standing::Allowed
        {
            return Some((partner.diff.old.model().header(0), Bond::NewAttribute(definition.name().to_owned())));
        }
        let Change::Modified { old, aspect, .. } = offer.change else { return None };
        let is_sound = item.standing == Standing::Allowed || item.is_waiting;
        if retyped.contains(&old) && aspect == Aspect::Refs(Role::Type) {
            return Some((old, Bond::NewType));
        }
        if item.standing == Standing::Offered {
            return None;
        }
        match partner.answer_stem(&offer.change) {
            Some(stem) => {
                Some((old, Bond::Answer { stem, own_column_of: item.is_in_own_column.then_some(offer.partner) }))
            }
            None if retyped.contains(&old) && is_sound && item.attribute.is_some() => Some((old, Bond::NewType)),
            None => None,
        }
    }

    /// Where one part of an answer is set apart, the rest waits with it. “Agreed” without its comment is another answer.
    fn hold_together(&mut self, card: &Card) {
        let own_standings = card.items.iter().map(|&index| &self.items[index]).filter(|item| !item.is_waiting);
        let blocker = own_standings.filter(|item| item.standing != Standing::Allowed).min_by_key(|item| item.standing);
        let blocker = blocker.map(|item| (item.standing, item.attribute.as_deref().map(crate::view::attribute_title)));
        for &index in &card.items {
            let item = &self.items[index];
            match &blocker {
                Some((standing, attribute)) if item.standing == Standing::Allowed => {
                    let item = &mut self.items[index];
                    item.is_waiting = true;
                    item.standing = *standing;
                    item.reason = Some(format!("It waits with {}.", attribute.as_deref().unwrap_or("the rest")));
                    item.taken = None;
                }
                None if item.is_waiting => {
                    let taken = undisputed_offer(&self.partners, item);
                    let item = &mut self.items[index];
                    item.is_waiting = false;
                    item.standing = Standing::Allowed;
                    item.reason = None;
                    item.taken = taken;
                }
                _ => {}
            }
        }
    }

    /// Narrows the merge to some attributes, by name. `None` stands for all that is no value: rows, links, comments.
    pub fn keep_only(&mut self, is_wanted: impl Fn(Option<&str>) -> bool) {
        for item in &mut self.items {
            item.is_wanted = is_wanted(item.attribute.as_deref());
        }
        self.make_cards();
    }

    /// How many changes [`Self::keep_only`] has left out.
    pub fn unwanted(&self) -> usize {
        self.items.iter().filter(|item| !item.is_wanted).count()
    }

    fn items_of(&self, card: usize) -> impl Iterator<Item = &Item> {
        self.cards[card].items.iter().map(|&index| &self.items[index])
    }

    /// A card that is forbidden in any part counts as forbidden, so that no choice passes over the rights unseen.
    pub fn standing(&self, card: usize) -> Standing {
        let standings = self.items_of(card).map(|item| item.standing);
        standings.min_by_key(|&standing| (standing != Standing::Forbidden, standing)).unwrap_or(Standing::Allowed)
    }

    /// Why a card is set apart, in sentences.
    pub fn reasons(&self, card: usize) -> Vec<&str> {
        let mut reasons = Vec::new();
        for reason in self.items_of(card).filter(|item| !item.is_waiting).filter_map(|item| item.reason.as_deref()) {
            if !reasons.contains(&reason) {
                reasons.push(reason);
            }
        }
        reasons
    }

    /// One for all partners if they agree, and otherwise one for each.
    pub fn proposals(&self, card: usize) -> Vec<Proposal> {
        let mut partners: Vec<usize> =
            self.items_of(card).flat_map(|item| &item.offers).map(|offer| offer.partner).collect();
        partners.sort_unstable();
        partners.dedup();
        let offers: Vec<_> = self.items_of(card).map(|item| undisputed_offer(&self.partners, item)).collect();
        if offers.iter().all(Option::is_some) {
            return vec![Proposal { partners, offers }];
        }
        let of_partner = |partner: usize| {
            let offers = self.items_of(card).map(|item| item.offers.iter().position(|offer| offer.partner == partner));
            Proposal { partners: vec![partner], offers: offers.collect() }
        };
        partners.into_iter().map(of_partner).collect()
    }

    pub fn is_chosen(&self, card: usize, proposal: &Proposal) -> bool {
        self.items_of(card).map(|item| item.taken).eq(proposal.offers.iter().copied())
    }

    pub fn is_taken(&self, card: usize) -> bool {
        self.items_of(card).any(|item| item.taken.is_some())
    }

    /// Without a proposal, the target stays as it is. What has no place in the target cannot be taken.
    pub fn choose(&mut self, card: usize, proposal: Option<&Proposal>) {
        if self.standing(card) == Standing::Orphaned {
            return;
        }
        for (at, &index) in self.cards[card].items.iter().enumerate() {
            self.items[index].taken = proposal.and_then(|proposal| proposal.offers[at]);
        }
    }

    /// Takes a card, if the partners agree on it.
    pub fn accept(&mut self, card: usize) {
        if let [only] = &self.proposals(card)[..]
            && self.items_of(card).all(|item| undisputed_offer(&self.partners, item).is_some())
        {
            self.choose(card, Some(only));
        }
    }

    /// Takes a card as one partner has it, if they have a say in it.
    pub fn accept_from(&mut self, card: usize, partner: usize) {
        if let Some(proposal) = self.proposals(card).iter().find(|proposal| proposal.partners.contains(&partner)) {
            self.choose(card, Some(proposal));
        }
    }

    /// Takes every change that only the marks stand against. A row that could not be matched might be doubled.
    pub fn accept_forbidden(&mut self) {
        for card in 0..self.cards.len() {
            let is_clear = |item: &Item| item.standing == Standing::Forbidden && !self.is_doubtful(item);
            if self.items_of(card).all(is_clear) {
                self.accept(card);
            }
        }
    }

    fn is_doubtful(&self, item: &Item) -> bool {
        item.offers.iter().any(|offer| {
            let partner = &self.partners[offer.partner];
            let is_doubtful = |id| partner.doubtful.contains_key(&super::doubt::row_of(&partner.diff.new, id));
            matches!(offer.change, Change::Added(id) if is_doubtful(id))
        })
    }
}
