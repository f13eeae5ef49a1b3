//! Rows, their places and their specifications under new identifiers.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::{Matcher, Side, Ties, rows_of};
use crate::access::{self, Request};
use crate::exchange::reply::is_answer_name;
use crate::exchange::same::full_text;
use crate::model::{Class, Field, Id, Model, Role, Section, Value};

/// What the steps for rows need to know, and have found out.
struct Search {
    /// Most rows have kept their identifiers.
    is_mostly_known: bool,
    /// Rows with one visible ID whose texts differ. A tool that numbers the rows anew makes many such.
    reworded: Vec<(Id, Id)>,
    /// The pairs that read the same, and how many of those also have one visible ID.
    alike: usize,
    alike_with_id: usize,
}

impl<'a> Matcher<'a> {
    /// Returns whether enough of the rows read alike for the files to be versions of one document.
    pub(super) fn rows(&mut self) -> bool {
        let fewest = rows_of(self.old.model()).count().min(rows_of(self.new.model()).count());
        let known = self.count_rows();
        let is_mostly_known = self.matching.counts.rows_by_identifier * 2 > fewest;
        let mut search = Search { is_mostly_known, reworded: Vec::new(), alike: 0, alike_with_id: 0 };
        self.specifications_by_name(&search);
        self.by_visible_id(&mut search);
        self.remaining_specifications(&search);
        self.matching.counts.rows_by_visible_id = self.count_rows() - known;
        self.by_place(&mut search);
        self.unplaced_by_text(&mut search);

        // What the text has not claimed by now was reworded after all.
        let mut is_any_reworded = false;
        for (old, new) in std::mem::take(&mut search.reworded) {
            if self.matching.new_of(old).is_none() && self.matching.old_of(new).is_none() {
                self.pair(old, new);
                self.matching.counts.rows_by_visible_id += 1;
                is_any_reworded = true;
            }
        }
        if is_any_reworded {
            self.by_place(&mut search);
        }
        self.matching.counts.rows_by_text = self.count_rows() - known - self.matching.counts.rows_by_visible_id;
        // Any two documents may number their rows 1, 2, 3, and start with “Introduction”.
        let is_more_than_chance = search.alike > 1 || search.alike_with_id > 0 || search.alike == fewest;
        is_more_than_chance && search.alike * 5 >= fewest.min(self.matching.counts.rows() * 2)
    }

    /// Two recipients may each add a comment or a row that reads the same. Only their identifiers tell them apart.
    fn is_candidate(&self, side: Side, id: Id, search: &Search) -> bool {
        !(search.is_mostly_known && access::is_recipients(self.model(side).at(id)))
    }

    fn free_candidates(&self, section: Section, search: &Search) -> [Vec<Id>; 2] {
        let mut free = self.free_in(section);
        free[0].retain(|&id| self.is_candidate(Side::Old, id, search));
        free[1].retain(|&id| self.is_candidate(Side::New, id, search));
        free
    }

    fn specifications_by_name(&mut self, search: &Search) {
        let free = self.free_candidates(Section::Specifications, search);
        self.pair_by(&free, Ties::LeaveOver, Self::home_and_title);
    }

    fn home_and_title(&self, side: Side, id: Id) -> Option<(Id, String)> {
        Some((self.home(side, id)?, self.version(side).title(id)))
    }

    fn remaining_specifications(&mut self, search: &Search) {
        let free = self.free_candidates(Section::Specifications, search);
        if free[1].is_empty() {
            return;
        }
        let old = self.old.model();
        let new = self.new.model();
        let mut votes = Vec::new();
        for &specification in &free[0] {
            for node in old.subtree(specification) {
                let Some(object) = old[node].target(Role::Object).and_then(|id| self.matching.new_of(id)) else {
                    continue;
                };
                let homes = new.placements(object).filter_map(|node| new.specification_of(node));
                votes.extend(homes.filter(|home| free[1].contains(home)).map(|home| (specification, home)));
            }
        }
        self.pair_by_votes(votes);
        // Of several with one title, the rows at the top tell more than their order does.
        self.pair_by(&free, Ties::IfAsMany, |matcher, side, id| {
            let model = matcher.model(side);
            let objects = model[id].children.iter().filter_map(|&node| model[node].target(Role::Object));
            let texts: Vec<_> = objects.map(|object| matcher.text(side, object)).collect();
            Some((matcher.home_and_title(side, id)?, texts))
        });
        self.pair_by(&free, Ties::IfAsMany, Self::home_and_title);
        if !search.is_mostly_known {
            self.pair_by(&free, Ties::LeaveOver, |matcher, side, id| matcher.home(side, id));
        }
    }

    fn by_visible_id(&mut self, search: &mut Search) {
        if self.free_candidates(Section::Objects, search).iter().any(Vec::is_empty) {
            return;
        }
        let ids = [Side::Old, Side::New].map(|side| self.visible_ids(side));
        let id_of = |side: Side, object: Id| ids[side as usize].get(&object).map(String::as_str);
        let mut differing = BTreeSet::new();
        // An ID is unique in its document or, failing that, in its specification.
        for is_by_specification in [false, true] {
            let free = self.free_candidates(Section::Objects, search);
            if free.iter().any(Vec::is_empty) {
                break;
            }
            let key = |matcher: &Self, side, object| {
                let model = matcher.model(side);
                let scope = if is_by_specification {
                    matcher.in_old(side, model.specification_of(model.placements(object).next()?)?)?
                } else {
                    matcher.home(side, object)?
                };
                Some((scope, id_of(side, object)?))
            };
            let mut taken = HashSet::new();
            for side in [Side::Old, Side::New] {
                let matched = self.model(side).all(Section::Objects).filter(|&id| self.partner(side, id).is_some());
                taken.extend(matched.filter_map(|object| key(self, side, object)));
            }
            let unique = |matcher: &Self, side, object| key(matcher, side, object).filter(|key| !taken.contains(key));
            for (old, new) in self.pairs_by(&free, Ties::LeaveOver, unique) {
                let id = id_of(Side::Old, old).unwrap_or_default();
                // Where a reply has no texts, a bare number says too little.
                let is_telling_alone = || self.text(Side::New, new).is_none() && id.contains(char::is_alphabetic);
                if self.reads_the_same(old, new) || is_telling_alone() {
                    self.pair(old, new);
                    search.alike += 1;
                    search.alike_with_id += 1;
                } else {
                    differing.insert((old, new));
                }
            }
        }
        self.sort_out_reworded(differing, search);
    }

    /// Pairs rows that share an ID and not their text, unless one of the texts stands under another ID now.
    fn sort_out_reworded(&mut self, differing: BTreeSet<(Id, Id)>, search: &mut Search) {
        if differing.is_empty() {
            return;
        }
        let [olds, news] = self.free_in(Section::Objects);
        let old_texts: HashSet<u64> = olds.iter().filter_map(|&id| self.text(Side::Old, id)).collect();
        let new_texts: HashSet<u64> = news.iter().filter_map(|&id| self.text(Side::New, id)).collect();
        for (old, new) in differing {
            // Two people who each add a row give both the next free ID.
            let is_addition =
                search.is_mostly_known && (self.old.was_added_later(old) || self.new.was_added_later(new));
            if is_addition || self.matching.new_of(old).is_some() || self.matching.old_of(new).is_some() {
                continue;
            }
            let start =
                |side, id: Id| Some(self.version(side).reading.summary(self.model(side).at(id).as_object()?, 40));
            if start(Side::Old, old) == start(Side::New, new) {
                search.alike += 1;
                search.alike_with_id += 1;
            }
            let has_moved = self.text(Side::Old, old).is_some_and(|text| new_texts.contains(&text))
                || self.text(Side::New, new).is_some_and(|text| old_texts.contains(&text));
            if has_moved {
                search.reworded.push((old, new));
            } else {
                self.pair(old, new);
            }
        }
    }

    fn visible_ids(&self, side: Side) -> HashMap<Id, String> {
        let version = self.version(side);
        let mut ids = HashMap::with_capacity(version.model().all(Section::Objects).count());
        for object in version.model().objects() {
            let id = version.reading.comparable_id(object);
            if !id.is_empty() {
                ids.insert(object.into(), id);
            }
        }
        ids
    }

    /// From the top down: below two parents that are the same, rows are the same if their texts are.
    fn by_place(&mut self, search: &mut Search) {
        let old = self.old.model();
        let free_nodes = |matcher: &Self| {
            [Side::Old, Side::New].map(|side| {
                let nodes = matcher.model(side).iter().filter(|(_, element)| element.class == Class::Node);
                matcher.free(side, nodes.map(|(id, _)| id))
            })
        };
        if free_nodes(self).iter().any(Vec::is_empty) {
            return;
        }
        let holders = old.iter().filter(|(_, element)| matches!(element.class, Class::Node | Class::Specification));
        let mut parents: Vec<_> = holders.filter_map(|(id, _)| Some((id, self.matching.new_of(id)?))).collect();
        loop {
            while let Some((from, to)) = parents.pop() {
                if !old[from].children.is_empty() {
                    self.children(from, to, search, &mut parents);
                }
            }
            // A row that is known has been moved, and the rows below it came along.
            parents = self.pairs_by(&free_nodes(self), Ties::InOrder, Self::shown_object);
            if parents.is_empty() {
                return;
            }
            for &(from, to) in &parents {
                self.pair(from, to);
            }
        }
    }

    fn shown_object(&self, side: Side, node: Id) -> Option<Id> {
        self.in_old(side, self.model(side)[node].target(Role::Object)?)
    }

    /// Pairs the nodes below two parents, and adds them to `paired`.
    fn children(&mut self, from: Id, to: Id, search: &mut Search, paired: &mut Vec<(Id, Id)>) {
        let free = self.free_children(from, to);
        self.pair_by(&free, Ties::InOrder, Self::shown_object);
        let is_mostly_known = search.is_mostly_known;
        let mut texts = [HashMap::new(), HashMap::new()];
        for (side, nodes) in [Side::Old, Side::New].into_iter().zip(&free) {
            for node in self.free(side, nodes.iter().copied()) {
                let element = &self.model(side)[node];
                let object = element.target(Role::Object);
                if object.is_some_and(|id| self.partner(side, id).is_some() || !self.is_candidate(side, id, search)) {
                    continue;
                }
                let text = object.and_then(|object| self.text(side, object));
                // Among rows that kept their identifiers, an empty one is as likely to be new.
                if text.is_some() || !is_mostly_known || !element.children.is_empty() {
                    texts[side as usize].insert(node, (object.is_some(), text));
                }
            }
        }
        if texts.iter().all(|texts| !texts.is_empty()) {
            let text = |side: Side, node: Id| texts[side as usize].get(&node).copied();
            let pairs = self.pairs_by(&free, Ties::LeaveOver, |matcher, side, node| {
                Some((text(side, node)?, matcher.fixed_values(side, matcher.model(side)[node].target(Role::Object)?)))
            });
            self.pair_nodes(pairs, search);
            let pairs = self.pairs_by(&free, Ties::IfAsMany, |_, side, node| text(side, node));
            self.pair_nodes(pairs, search);
            // Where a text occurs more often in one file, its neighbours tell which is which.
            let anchors = [self.anchors(Side::Old, from), self.anchors(Side::New, to)];
            let pairs = self.pairs_by(&free, Ties::IfAsMany, |_, side, node| {
                Some((text(side, node)?, anchors[side as usize].get(&node).copied()))
            });
            self.pair_nodes(pairs, search);
        }
        paired.extend(free[0].iter().filter_map(|&node| Some((node, self.matching.new_of(node)?))));
    }

    /// For each free child, the nearest matched one before it.
    fn anchors(&self, side: Side, parent: Id) -> HashMap<Id, Id> {
        let mut anchors = HashMap::new();
        let mut last = None;
        for &child in &self.model(side)[parent].children {
            match self.in_old(side, child) {
                Some(matched) => last = Some(matched),
                None => anchors.extend(last.map(|last| (child, last))),
            }
        }
        anchors
    }

    fn pair_nodes(&mut self, pairs: Vec<(Id, Id)>, search: &mut Search) {
        for (from, to) in pairs {
            match self.old.model()[from].target(Role::Object).zip(self.new.model()[to].target(Role::Object)) {
                None => self.pair(from, to),
                Some((old, new)) if self.matching.new_of(old) == Some(new) => self.pair(from, to),
                Some((old, new)) if self.matching.new_of(old).is_none() && self.matching.old_of(new).is_none() => {
                    self.pair(from, to);
                    self.pair_alike(old, new, search);
                }
                Some(_) => {}
            }
        }
    }

    fn pair_alike(&mut self, old: Id, new: Id, search: &mut Search) {
        self.pair(old, new);
        let is_bare = self.text(Side::Old, old).is_none() && self.old.model()[old].values.is_empty();
        search.alike += usize::from(!is_bare);
    }

    /// To be in no specification is a place too, but one without an order.
    fn unplaced_by_text(&mut self, search: &mut Search) {
        let mut free = self.free_candidates(Section::Objects, search);
        if free.iter().any(Vec::is_empty) {
            return;
        }
        free[0].retain(|&id| self.old.model().placements(id).next().is_none());
        free[1].retain(|&id| self.new.model().placements(id).next().is_none());
        let all_values = |matcher: &Self, side, id| {
            Some((matcher.home(side, id)?, matcher.text(side, id), matcher.fixed_values(side, id)))
        };
        let text = |matcher: &Self, side, id| Some((matcher.home(side, id)?, matcher.text(side, id)));
        for (old, new) in self.pairs_by(&free, Ties::LeaveOver, all_values) {
            self.pair_alike(old, new, search);
        }
        for (old, new) in self.pairs_by(&free, Ties::LeaveOver, text) {
            self.pair_alike(old, new, search);
        }
        // Nothing tells these apart, so it is the same to a reader which is taken for which.
        for (old, new) in self.pairs_by(&free, Ties::IfAsMany, all_values) {
            self.pair_alike(old, new, search);
        }
    }

    fn reads_the_same(&self, old: Id, new: Id) -> bool {
        let before = self.text_values(Side::Old, old).next();
        let after = self.text_values(Side::New, new).next();
        let is_verbatim = before.zip(after).is_some_and(|(a, b)| !a.text().is_empty() && a.text() == b.text());
        is_verbatim || self.text(Side::Old, old) == self.text(Side::New, new)
    }

    /// A hash of the letters of a row's text, or else of its heading or name. `None` if it has none.
    fn text(&self, side: Side, object: Id) -> Option<u64> {
        let model = self.model(side);
        let in_values = self.text_values(side, object).find_map(|value| letters(&full_text(model, value)));
        let mut fields =
            [Field::LongName, Field::Description].into_iter().filter_map(|field| model[object].field(field));
        in_values.or_else(|| fields.find_map(letters))
    }

    /// A row's text, heading and title. The old file says which those are: the new one may have added a column that
    /// passes for the text, or dropped one.
    fn text_values(&self, side: Side, object: Id) -> impl Iterator<Item = &'a Value> {
        let element = self.model(side).at(object);
        let row_type = element.spec_type();
        let old_type =
            row_type.and_then(|it| self.in_old(side, it.into())).and_then(|id| self.old.model().at(id).as_type());
        let definitions = match old_type {
            Some(old_type) => self.old.reading.roles(old_type).map(|role| {
                let partner = self.matching.new_of(role?)?;
                if side == Side::Old { role } else { Some(partner) }
            }),
            None => row_type.map(|id| self.version(side).reading.roles(id)).unwrap_or_default(),
        };
        let [_, heading, title, text] = definitions;
        [text, heading, title].into_iter().flatten().filter_map(move |definition| element.value(definition))
    }

    /// A hash of the values that a recipient has no business with, which tells rows of one text apart.
    fn fixed_values(&self, side: Side, object: Id) -> u64 {
        let model: &Model = self.model(side);
        let mut sum = 0u64;
        for value in &model[object].values {
            let name = model.name_of(&value.definition);
            let is_open = |id| access::check(model, Request::Value(object.into(), id)).is_ok();
            let is_dropped = |id: Id| {
                self.partner(side, id).is_none() && model[id].parent.is_some_and(|it| self.partner(side, it).is_some())
            };
            if is_answer_name(name) || value.definition_id().is_none_or(|id| is_dropped(id.into()) || is_open(id)) {
                continue;
            }
            let name = value.definition_id().and_then(|id| model[id].long_name()).unwrap_or_default();
            if let Some(text) = letters(&full_text(model, value)) {
                sum = sum.wrapping_add(text.rotate_left(1) ^ xxh3_64(name.as_bytes()));
            }
        }
        sum
    }
}

fn letters(text: &str) -> Option<u64> {
    let letters: String = text.split_whitespace().collect();
    (!letters.is_empty()).then(|| xxh3_64(letters.as_bytes()))
}
