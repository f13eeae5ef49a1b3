//! Which element of one file is which of another.
//!
//! It goes element by element, each step for what the steps before left over. `docs/exchanging.md` lists the steps.

mod documents;
mod links;
mod rows;
mod types;

use std::hash::Hash;

use hashbrown::HashMap;

use super::{Version, is_content};
use crate::model::{Class, ElementId, Few, Field, Id, Kind, Model, Ref, Role, Section};

#[derive(Debug, Clone)]
pub(crate) struct Matching {
    to_new: Counterparts,
    to_old: Counterparts,
    pub counts: Counts,
}

/// For each element of one file, what it is in the other.
#[derive(Debug, Clone)]
struct Counterparts {
    from: Model,
    by_index: Vec<Option<Id>>,
}

impl Counterparts {
    fn none(from: &Model) -> Self {
        Self { from: from.clone(), by_index: vec![None; from.len()] }
    }

    #[track_caller]
    fn of<I: ElementId>(&self, id: I) -> Option<I> {
        self.from.expect_own(id.into());
        let counterpart = self.by_index.get(id.into().index()).copied().flatten()?;
        Some(I::assumed(counterpart))
    }

    fn set(&mut self, id: Id, counterpart: Option<Id>) {
        self.from.expect_own(id);
        self.by_index[id.index()] = counterpart;
    }
}

/// How the elements were found again. Review comments and flags are not counted.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Counts {
    pub rows_by_identifier: usize,
    pub rows_by_alternative_id: usize,
    pub rows_by_visible_id: usize,
    pub rows_by_text: usize,
    /// Types, attributes and choices that were matched by more than their identifier.
    pub types: usize,
    pub links: usize,
    /// The rows that only one of the files has.
    pub old_rows_left: usize,
    pub new_rows_left: usize,
}

impl Counts {
    pub fn rows_by_more(&self) -> usize {
        self.rows_by_alternative_id + self.rows_by_visible_id + self.rows_by_text
    }

    pub fn rows(&self) -> usize {
        self.rows_by_identifier + self.rows_by_more()
    }

    /// Whether most rows still have their identifier, so that a row with an unknown one is likely to be new.
    pub fn identifiers_are_kept(&self) -> bool {
        self.rows_by_identifier > self.rows_by_more()
    }

    /// The rows that may be in both files without having been found.
    pub fn rows_in_doubt(&self) -> usize {
        self.old_rows_left.min(self.new_rows_left)
    }

    /// Whether the identifiers are of no use, and over a third of the rows could not be found without them.
    pub fn leave_too_much(&self) -> bool {
        !self.identifiers_are_kept() && self.rows_in_doubt() > 1 && self.rows_in_doubt() * 2 > self.rows()
    }
}

impl Matching {
    /// `None` if the files have nothing in common.
    pub fn new(old: &Version, new: &Version) -> Option<Self> {
        let mut matcher = Matcher::new(old, new);
        matcher.documents();
        matcher.by_identifier();
        let shares_specification = matcher.shares(Section::Specifications);
        let shares_type = matcher.shares(Section::Types);
        let known_types = matcher.count_matched(is_counted_as_type);
        let known_links = matcher.count_matched(|class| class == Class::Relation);
        matcher.matching.counts.rows_by_identifier = matcher.count_rows();
        matcher.by_alternative_id();
        let by_either = matcher.count_rows();
        matcher.matching.counts.rows_by_alternative_id = by_either - matcher.matching.counts.rows_by_identifier;

        matcher.types_by_name();
        let reads_alike = matcher.rows();
        matcher.links_by_ends();
        matcher.remaining_types();
        matcher.remaining_links();
        matcher.without_identifiers();

        let types = matcher.count_matched(is_counted_as_type) - known_types;
        let links = matcher.count_matched(|class| class == Class::Relation) - known_links;
        let [old_rows, new_rows] = [old, new].map(|version| rows_of(version.model()).count());
        let mut matching = matcher.matching;
        let counts = &mut matching.counts;
        counts.types = types;
        counts.links = links;
        counts.old_rows_left = old_rows.saturating_sub(counts.rows());
        counts.new_rows_left = new_rows.saturating_sub(counts.rows());
        let are_related = match (old_rows, new_rows) {
            (0, 0) => true,
            (0, _) | (_, 0) => shares_specification || shares_type,
            _ => by_either > 0 || reads_alike || shares_specification,
        };
        are_related.then_some(matching)
    }

    pub fn new_of<I: ElementId>(&self, old: I) -> Option<I> {
        self.to_new.of(old)
    }

    pub fn old_of<I: ElementId>(&self, new: I) -> Option<I> {
        self.to_old.of(new)
    }

    /// Whether two references lead to the same element, or name the same missing one.
    pub fn same_target(&self, (old, from): (&Model, &Ref), (new, to): (&Model, &Ref)) -> bool {
        match (from, to) {
            (Ref::To(from), Ref::To(to)) => self.new_of(*from) == Some(*to),
            _ => old.identifier_of(from) == new.identifier_of(to),
        }
    }
}

fn is_counted_as_type(class: Class) -> bool {
    matches!(class, Class::Type(_) | Class::Definition(_) | Class::Literal)
}

fn rows_of(model: &Model) -> impl Iterator<Item = Id> {
    model.all(Section::Objects).filter(|&id| is_content(model.at(id)))
}

/// An attribute stays the same attribute when it gets another datatype.
fn family(class: Class) -> Class {
    if matches!(class, Class::Definition(_)) { Class::Definition(Kind::String) } else { class }
}

/// One of the two files.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Side {
    Old,
    New,
}

/// What to do where several elements of one file have the same key.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Ties {
    LeaveOver,
    /// Pair them in their order if both files have equally many.
    IfAsMany,
    InOrder,
}

struct Matcher<'a> {
    old: &'a Version,
    new: &'a Version,
    matching: Matching,
}

impl<'a> Matcher<'a> {
    fn new(old: &'a Version, new: &'a Version) -> Self {
        let to_new = Counterparts::none(old.model());
        let to_old = Counterparts::none(new.model());
        Self { old, new, matching: Matching { to_new, to_old, counts: Counts::default() } }
    }

    fn version(&self, side: Side) -> &'a Version {
        if side == Side::Old { self.old } else { self.new }
    }

    fn model(&self, side: Side) -> &'a Model {
        self.version(side).model()
    }

    fn partner(&self, side: Side, id: Id) -> Option<Id> {
        if side == Side::Old { self.matching.new_of(id) } else { self.matching.old_of(id) }
    }

    /// What a matched element of either file is in the old one, which makes it a key that both files share.
    fn in_old(&self, side: Side, id: Id) -> Option<Id> {
        let partner = self.partner(side, id)?;
        Some(if side == Side::Old { id } else { partner })
    }

    /// The header, in the old file, of the document that holds an element.
    fn home(&self, side: Side, id: Id) -> Option<Id> {
        let model = self.model(side);
        self.in_old(side, model.header(model[id].document))
    }

    fn free(&self, side: Side, ids: impl IntoIterator<Item = Id>) -> Vec<Id> {
        ids.into_iter().filter(|&id| self.partner(side, id).is_none()).collect()
    }

    /// The members of a section that have no partner yet, in the old and in the new file.
    fn free_in(&self, section: Section) -> [Vec<Id>; 2] {
        [Side::Old, Side::New].map(|side| self.free(side, self.model(side).all(section)))
    }

    fn free_children(&self, old: Id, new: Id) -> [Vec<Id>; 2] {
        let free = |side, parent: Id| self.free(side, self.model(side)[parent].children.iter().copied());
        [free(Side::Old, old), free(Side::New, new)]
    }

    fn pair(&mut self, old: Id, new: Id) {
        self.matching.to_new.set(old, Some(new));
        self.matching.to_old.set(new, Some(old));
    }

    fn unpair(&mut self, old: Id, new: Id) {
        self.matching.to_new.set(old, None);
        self.matching.to_old.set(new, None);
    }

    /// The pairs, among the candidates that are still free, whose keys are equal. One without a key stays out.
    fn pairs_by<K: Hash + Eq>(
        &self,
        [olds, news]: &[Vec<Id>; 2],
        ties: Ties,
        key: impl Fn(&Self, Side, Id) -> Option<K>,
    ) -> Vec<(Id, Id)> {
        let mut pairs = Vec::new();
        if olds.is_empty() || news.is_empty() {
            return pairs;
        }
        let mut places: HashMap<K, usize> = HashMap::with_capacity(olds.len());
        let mut groups: Vec<[Few<Id>; 2]> = Vec::new();
        for &id in olds {
            if self.partner(Side::Old, id).is_none()
                && let Some(key) = key(self, Side::Old, id)
            {
                let place = *places.entry(key).or_insert(groups.len());
                if place == groups.len() {
                    groups.push(Default::default());
                }
                groups[place][0].push(id);
            }
        }
        if groups.is_empty() {
            return pairs;
        }
        for &id in news {
            if self.partner(Side::New, id).is_none()
                && let Some(&place) = key(self, Side::New, id).and_then(|key| places.get(&key))
            {
                groups[place][1].push(id);
            }
        }
        for [olds, news] in groups {
            let is_clear = match ties {
                Ties::LeaveOver => olds.len() == 1 && news.len() == 1,
                Ties::IfAsMany => olds.len() == news.len(),
                Ties::InOrder => true,
            };
            if is_clear {
                pairs.extend(olds.into_iter().zip(news));
            }
        }
        pairs
    }

    fn pair_by<K: Hash + Eq>(
        &mut self,
        candidates: &[Vec<Id>; 2],
        ties: Ties,
        key: impl Fn(&Self, Side, Id) -> Option<K>,
    ) {
        for (old, new) in self.pairs_by(candidates, ties, key) {
            self.pair(old, new);
        }
    }

    /// Pairs the free elements that most `votes` put together.
    fn pair_by_votes(&mut self, votes: impl IntoIterator<Item = (Id, Id)>) {
        let mut counted = std::collections::BTreeMap::<(Id, Id), usize>::new();
        for vote in votes {
            *counted.entry(vote).or_default() += 1;
        }
        let mut ranked: Vec<_> = counted.into_iter().collect();
        ranked.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        for ((old, new), _) in ranked {
            let are_free = self.matching.new_of(old).is_none() && self.matching.old_of(new).is_none();
            if are_free && self.old.model()[old].class == self.new.model()[new].class {
                self.pair(old, new);
            }
        }
    }

    fn all_free(&self) -> [Vec<Id>; 2] {
        [Side::Old, Side::New].map(|side| self.free(side, self.model(side).iter().map(|(id, _)| id)))
    }

    fn by_identifier(&mut self) {
        // Two versions mostly list their elements in one order, and then only the rest has to be looked up.
        for ((from, before), (to, after)) in self.old.model().iter().zip(self.new.model().iter()) {
            let is_same = before.class == after.class && before.identifier == after.identifier;
            let is_at_home = || self.home(Side::New, to) == Some(self.old.model().header(before.document));
            if is_same && !before.identifier.is_empty() && is_at_home() && self.matching.old_of(to).is_none() {
                self.pair(from, to);
            }
        }
        self.pair_by(&self.all_free(), Ties::InOrder, |matcher, side, id| {
            let element = &matcher.model(side)[id];
            let identifier = Some(&*element.identifier).filter(|identifier| !identifier.is_empty())?;
            Some((matcher.home(side, id)?, family(element.class), identifier))
        });
        // Some tools number their nodes through, so a node is the same only while it shows the same object.
        for (from, before) in self.old.model().iter().filter(|(_, element)| element.class == Class::Node) {
            if let Some(to) = self.matching.new_of(from)
                && let Some(object) = before.target(Role::Object)
                && let Some(other) = self.new.model()[to].target(Role::Object)
                && self.matching.new_of(object) != Some(other)
            {
                self.unpair(from, to);
            }
        }
    }

    /// A tool that gives out identifiers of its own may keep the sender's as the alternative, or the other way round.
    fn by_alternative_id(&mut self) {
        let mut free = self.all_free();
        for (ids, side) in free.iter_mut().zip([Side::Old, Side::New]) {
            ids.retain(|&id| self.model(side)[id].class != Class::Node);
        }
        let has_any =
            |side, ids: &[Id]| ids.iter().any(|&id| self.model(side)[id].field(Field::AlternativeId).is_some());
        if !has_any(Side::Old, &free[0]) && !has_any(Side::New, &free[1]) {
            return;
        }
        for plain_side in [None, Some(Side::Old), Some(Side::New)] {
            self.pair_by(&free, Ties::LeaveOver, |matcher, side, id| {
                let element = &matcher.model(side)[id];
                let name = if plain_side == Some(side) {
                    &*element.identifier
                } else {
                    element.field(Field::AlternativeId)?
                };
                (!name.is_empty()).then_some((matcher.home(side, id)?, family(element.class), name))
            });
        }
    }

    /// What has no identifier and nothing else to go by, goes by its order.
    fn without_identifiers(&mut self) {
        self.pair_by(&self.all_free(), Ties::IfAsMany, |matcher, side, id| {
            let element = &matcher.model(side)[id];
            element.identifier.is_empty().then_some((matcher.home(side, id)?, element.class))
        });
    }

    /// Identifiers of our own are the same in every file, and say nothing.
    fn shares(&self, section: Section) -> bool {
        let model = self.old.model();
        model.all(section).any(|id| self.matching.new_of(id).is_some() && !super::own::is_ours(&model[id]))
    }

    fn count_rows(&self) -> usize {
        let model = self.old.model();
        model.all(Section::Objects).filter(|&id| self.matching.new_of(id).is_some() && is_content(model.at(id))).count()
    }

    fn count_matched(&self, is_wanted: impl Fn(Class) -> bool) -> usize {
        let model = self.old.model();
        let parts =
            [Section::Datatypes, Section::Types, Section::Relations].into_iter().flat_map(|part| model.all(part));
        let all = parts.flat_map(|top| model.subtree(top));
        all.filter(|&id| is_wanted(model[id].class) && self.matching.new_of(id).is_some()).count()
    }
}
