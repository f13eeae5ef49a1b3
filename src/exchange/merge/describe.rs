//! The offers and cards of a merge in words.

use super::cards::Bond;
use super::wording::{Reader, Rewording};
use super::{Item, Merge, Offer, Partner, Proposal, Purpose, Standing, columns, doubt};

use crate::exchange::{Aspect, Change, Line, Version, comments, own, reply, update};
use crate::format::Draft;
use crate::model::{Definition, DefinitionId, Id, Object, ObjectId, Role, Value};
use crate::view::{self, Nesting};

/// One attribute on a card, as it is now and as a proposal would leave it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Part {
    pub aspect: String,
    pub old: String,
    pub new: String,
    /// Its texts are statuses, so each has a tone.
    pub is_status: bool,
}

/// A part of an answer that a proposal has no offer for: the comment beside a status, or the status beside a comment.
pub(super) struct Rest<'a> {
    /// The target's row and attribute.
    pub row: Id,
    pub definition: DefinitionId,
    pub partner: usize,
    pub their_row: Id,
    pub theirs: Option<&'a Value>,
    /// The target's value belongs to an answer that the proposal replaces.
    pub is_replaced: bool,
}

impl Merge {
    /// An offer in words. Its `old` is what the target has now.
    pub fn line(&self, item: &Item, offer: &Offer) -> Line {
        let partner = &self.partners[offer.partner];
        let mut line = partner.diff.line(&offer.change);
        match offer.change {
            Change::Added(id) => describe_addition(partner, id, item.standing, &mut line),
            Change::Modified { old, new, aspect: Aspect::Refs(Role::Type) } => {
                describe_new_type(partner, (old, new), &mut line);
            }
            Change::Modified { new, aspect: Aspect::Value { .. }, .. } => {
                let column = if item.is_in_own_column {
                    columns::existing_column(partner, &offer.change)
                } else {
                    partner.changed_attribute(&offer.change).map(Id::from)
                };
                let model = self.target.model();
                let there = partner.counterpart(new).zip(column).and_then(|(row, column)| model[row].value(column));
                let is_as_sent = there.is_some_and(|there| {
                    partner
                        .diff
                        .values(&offer.change)
                        .0
                        .is_some_and(|was| was.text() == there.text() && was.literals().is_empty())
                });
                if item.is_in_own_column || (partner.onward.is_some() && there.is_some() && !is_as_sent) {
                    line.old = there.map(|value| view::value_text(model, value).into_owned());
                }
            }
            _ => {}
        }
        line
    }

    pub(super) fn is_status(&self, item: &Item) -> bool {
        let offer = &item.offers[0];
        self.partners[offer.partner].diff.is_about_status(&offer.change)
    }

    /// What to call a card: its row, and what changes there.
    pub fn title(&self, card: usize) -> String {
        let lines: Vec<_> = self.cards[card].items.iter().map(|&index| self.first_line(index)).collect();
        let mut aspects: Vec<_> = lines.iter().map(|line| line.aspect.clone()).collect();
        aspects.dedup();
        format!("{} · {}", lines[0].subject, crate::access::listed(&aspects))
    }

    fn first_line(&self, item: usize) -> Line {
        self.line(&self.items[item], &self.items[item].offers[0])
    }

    /// What the row says in which a side value is changed, as the target has it. For a new attribute, which rows get it.
    pub fn context(&self, card: usize) -> Option<String> {
        let offer = &self.items[self.cards[card].items[0]].offers[0];
        let partner = &self.partners[offer.partner];
        if let Change::Added(_) = offer.change {
            let mut types = Vec::new();
            for offer in self.cards[card].items.iter().map(|&item| &self.items[item].offers[0]) {
                let theirs = &self.partners[offer.partner].diff.new;
                let Change::Added(id) = offer.change else { continue };
                types.push(theirs.title(theirs.model().at(id).as_definition()?.owner_type()?.id()));
            }
            return Some(format!("A new column for the rows of type {}", crate::access::listed(&types)));
        }
        let Change::Modified { old, .. } = offer.change else { return None };
        let (version, row) = partner.onward(old).map_or((&partner.diff.old, old), |row| (&self.target, row));
        let is_text_itself = !partner.is_side_value(&offer.change) && partner.diff.values(&offer.change).1.is_some();
        if is_text_itself {
            return None;
        }
        let object = version.model().at(row).as_object()?;
        Some(match version.reading.main(object, Nesting::Leaf).text {
            Some(text) => view::shorten(&view::text_of(object, text), 300),
            None => version.reading.summary(object, 300),
        })
    }

    /// A proposal, attribute by attribute. An answer is shown whole, also where only a part of it changes.
    pub fn parts(&self, card: usize, proposal: &Proposal) -> Vec<Part> {
        let mut parts = Vec::new();
        let model = self.target.model();
        let rests = self.rest_of_answer(card, &proposal.offers);
        for (&index, offer) in self.cards[card].items.iter().zip(&proposal.offers) {
            let item = &self.items[index];
            let Some(offer) = offer.map(|at| &item.offers[at]) else { continue };
            let line = self.line(item, offer);
            let [old, new] = [line.old, line.new].map(Option::unwrap_or_default);
            parts.push(Part { aspect: line.aspect, old, new, is_status: self.is_status(item) });
        }
        parts.dedup();
        for rest in rests {
            let old = view::text_of(model.at(rest.row), rest.definition).into_owned();
            let their_text = |value| view::display_text(self.partners[rest.partner].model(), value).into_owned();
            let new = if rest.is_replaced { rest.theirs.map(their_text).unwrap_or_default() } else { old.clone() };
            if !old.is_empty() || !new.is_empty() {
                let aspect = self.target.title(rest.definition);
                parts.push(Part { aspect, old, new, is_status: reply::is_status(model.at(rest.definition)) });
            }
        }
        parts.sort_by_key(|part| !part.is_status);
        parts
    }

    /// `offers` says which offer is taken for each item of the card.
    pub(super) fn rest_of_answer(&self, card: usize, offers: &[Option<usize>]) -> Vec<Rest<'_>> {
        let mut rests = Vec::new();
        let Some(Bond::Answer { stem, own_column_of: None }) = &self.cards[card].bond else { return rests };
        let items = self.cards[card].items.iter().map(|&index| &self.items[index]);
        let taken: Vec<_> = items.zip(offers).filter_map(|(item, at)| Some((item, item.offers.get((*at)?)?))).collect();
        let Some(&(_, &Offer { partner: index, change: Change::Modified { old, new, .. } })) = taken.first() else {
            return rests;
        };
        let partner = &self.partners[index];
        let model = self.target.model();
        let Some(row) = partner.counterpart(new) else { return rests };
        let covered: Vec<_> =
            taken.iter().map(|(_, offer)| self.partners[offer.partner].changed_attribute(&offer.change)).collect();
        let wins_status = taken
            .iter()
            .any(|(item, _)| item.standing == Standing::Conflict && !item.is_waiting && self.is_status(item));
        for definition in model.at(row).definitions().map(Definition::id) {
            let its_stem = reply::answer_stem(model[definition].name(), partner.answer_columns.as_ref());
            if its_stem.as_ref() != Some(stem)
                || covered.contains(&Some(definition))
                || self.target.reading.is_main(model.at(definition))
            {
                continue;
            }
            let mut their_values = partner.model()[new].values.iter();
            let theirs = their_values.find(|value| partner.attribute_in_target(new, value) == Some(definition));
            let here = view::text_of(model.at(row), definition);
            let base = partner.diff.old.model();
            let sent = partner.backward(definition).map(|it| view::text_of(base.at(old), it)).unwrap_or_default();
            // Only what came with another partner's answer is replaced. In an update, the target's is the sender's.
            let is_replaced = wins_status && partner.purpose == Purpose::Merge && here != sent && self.unwanted() == 0;
            rests.push(Rest { row, definition, partner: index, their_row: new, theirs, is_replaced });
        }
        rests
    }

    /// Names the rows whose cards have a [`Self::warning`], which may be far down the list.
    pub fn note_on_other_wording(&self) -> Option<String> {
        let mut rows = Vec::new();
        for card in 0..self.cards.len() {
            if self.proposals(card).iter().any(|proposal| self.warning(card, proposal).is_some()) {
                rows.push(self.first_line(self.cards[card].items[0]).subject);
            }
        }
        rows.dedup();
        if rows.is_empty() {
            return None;
        }
        if rows.len() > 5 {
            let more = view::counted(rows.split_off(4).len(), "more row");
            rows.push(more);
        }
        Some(format!(
            "An answer was given to other wording than this document has, in {}.",
            crate::access::listed(&rows)
        ))
    }

    /// Says that an answer was given to other wording than the target has.
    pub fn warning(&self, card: usize, proposal: &Proposal) -> Option<String> {
        let items = self.cards[card].items.iter().map(|&index| &self.items[index]);
        let offer = items.zip(&proposal.offers).find_map(|(item, at)| item.offers.get((*at)?))?;
        let partner = &self.partners[offer.partner];
        let Change::Modified { new, .. } = offer.change else { return None };
        if partner.purpose == Purpose::Update {
            return None;
        }
        // The items are in reading order, so those of one row stand together.
        let is_on_row = |offer: &Offer| matches!(offer.change, Change::Modified { old, .. } if Some(old) == partner.diff.matching.old_of(new));
        let at = self.cards[card].items[0];
        let before = self.items[..at].iter().rev().take_while(|item| is_on_row(&item.offers[0]));
        let after = self.items[at..].iter().take_while(|item| is_on_row(&item.offers[0]));
        let left_out = before.chain(after).filter(|item| item.taken.is_none() || !item.is_wanted);
        let changes = left_out.flat_map(|item| &item.offers).filter(|other| other.partner == offer.partner);
        let reader = Reader::new(partner, changes.map(|offer| &offer.change));
        self.rewordings(offer, &reader, &self.target.draft).first().map(Rewording::sentence)
    }

    /// A partner's own rewording only concerns their status and comment. The sender's concerns all that they filled in.
    pub(super) fn rewordings(&self, offer: &Offer, reader: &Reader, result: &Draft) -> Vec<Rewording> {
        let partner = &self.partners[offer.partner];
        let (&Change::Modified { new, .. }, (_, Some(value))) = (&offer.change, partner.diff.values(&offer.change))
        else {
            return Vec::new();
        };
        if !partner.is_side_value(&offer.change) || view::is_blank(value) {
            return Vec::new();
        }
        let mut rewordings = reader.rewordings(new, result);
        rewordings.retain(|rewording| !rewording.is_partners_own || partner.answer_stem(&offer.change).is_some());
        rewordings
    }
}

fn describe_addition(partner: &Partner, id: Id, standing: Standing, line: &mut Line) {
    let theirs = &partner.diff.new;
    let model = theirs.model();
    let object = doubt::row_of(theirs, id);
    let comment = model[id].target(Role::Source).filter(|_| own::is_note_link(model.at(id))).unwrap_or(object);
    if let Some(comment) = model.at(comment).as_object()
        && comments::is_review(comment)
    {
        if let Some(about) = own::about(*comment) {
            line.subject = theirs.title(about);
        }
        let (heading, text) = comments::in_words(comment);
        line.aspect = heading;
        line.new = Some(text);
    } else if partner.withdrawn.contains(&id) {
        let (heading, text) = update::answers_in(theirs, id);
        line.aspect = heading.into();
        line.new = Some(text);
    } else if standing != Standing::Allowed
        && let Some(object) = model.at(object).as_object().map(Object::id)
    {
        // The answers in a row that is left out must not vanish with it.
        let mut lines = Vec::from_iter(line.new.take().filter(|text| !text.is_empty()));
        lines.extend(side_values(theirs, object));
        line.new = Some(lines.join("\n"));
    }
}

fn side_values(version: &Version, object: ObjectId) -> Vec<String> {
    let model = version.model();
    let mut lines = Vec::new();
    for value in model[object].values.iter().filter(|value| !view::is_blank(value)) {
        let name = model.name_of(&value.definition);
        let has_role = |id| version.reading.is_main(model.at(id)) || version.reading.is_id(model.at(id));
        if !value.definition_id().is_some_and(has_role) && !view::is_bookkeeping(name) {
            lines.push(format!("{}: {}", view::attribute_title(name), view::display_text(model, value)));
        }
    }
    lines
}

/// Names the values that the new type has no place for.
fn describe_new_type(partner: &Partner, (old, new): (Id, Id), line: &mut Line) {
    let model = partner.target().model();
    let Some((row, new_type)) = partner.onward(old).zip(partner.model()[new].target(Role::Type)) else { return };
    let names: Vec<_> = partner.model()[new_type].children.iter().map(|&id| partner.model()[id].name()).collect();
    let mut text = line.new.take().unwrap_or_default();
    for value in model[row].values.iter().filter(|value| !view::is_blank(value)) {
        let name = model.name_of(&value.definition);
        if !names.contains(&name) {
            text += &format!("\nWithout {}: {}", view::attribute_title(name), view::display_text(model, value));
        }
    }
    line.new = Some(text);
}
