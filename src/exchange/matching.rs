//! Which element of one file is which of another.

use std::collections::VecDeque;
use std::hash::Hash;

use hashbrown::HashMap;

use super::{Version, own};
use crate::model::{Class, Id, Model, Ref, Role, Section};

#[derive(Debug, Clone)]
pub(crate) struct Matching {
    to_new: Vec<Option<Id>>,
    to_old: Vec<Option<Id>>,
    /// The files share no object's identifier, so rows went by the ID that people see, and types by name.
    pub by_visible_id: bool,
}

impl Matching {
    /// `None` if the files have nothing in common.
    pub fn new(old: &Version, new: &Version) -> Option<Self> {
        let (before, after) = (old.model(), new.model());
        let mut matching =
            Self { to_new: vec![None; before.len()], to_old: vec![None; after.len()], by_visible_id: false };
        let documents = pair_documents(before, after);
        for &(from, to) in &documents {
            matching.pair(before.header(from), after.header(to));
            Section::ALL
                .into_iter()
                .for_each(|part| matching.pair(before.section(from, part), after.section(to, part)));
        }
        matching.by_identifier(before, after);
        let shares = |matching: &Self, section| {
            before.all(section).any(|id| matching.new_of(id).is_some() && !own::is_ours(&before[id]))
        };
        let has_objects = |model: &Model| model.all(Section::Objects).next().is_some();
        let related = match (has_objects(before), has_objects(after)) {
            (true, true) => {
                shares(&matching, Section::Objects)
                    || matching.by_what_people_see(old, new)
                    || shares(&matching, Section::Specifications)
            }
            (false, false) => true,
            _ => shares(&matching, Section::Specifications) || shares(&matching, Section::Types),
        };
        // Many tools give each node a new identifier at each export.
        matching.by_references(before, after, Class::Node, &[Role::Object]);
        related.then_some(matching)
    }

    pub fn new_of(&self, old: Id) -> Option<Id> {
        self.to_new.get(old.index()).copied().flatten()
    }

    pub fn old_of(&self, new: Id) -> Option<Id> {
        self.to_old.get(new.index()).copied().flatten()
    }

    /// Whether two references lead to the same element, or name the same missing one.
    pub fn same_target(&self, (old, from): (&Model, &Ref), (new, to): (&Model, &Ref)) -> bool {
        match (from, to) {
            (Ref::To(from), Ref::To(to)) => self.new_of(*from) == Some(*to),
            _ => old.identifier_of(from) == new.identifier_of(to),
        }
    }

    fn pair(&mut self, old: Id, new: Id) {
        self.to_new[old.index()] = Some(new);
        self.to_old[new.index()] = Some(old);
    }

    fn by_identifier(&mut self, old: &Model, new: &Model) {
        let homes: Vec<_> =
            new.documents().map(|document| self.old_of(new.header(document)).map(|id| old[id].document)).collect();
        // Two versions mostly list their elements in one order, and then only the rest has to be looked up.
        for ((from, before), (to, after)) in old.iter().zip(new.iter()) {
            let same = before.class == after.class && before.identifier == after.identifier;
            if same && homes[after.document as usize] == Some(before.document) && self.old_of(to).is_none() {
                self.pair(from, to);
            }
        }
        self.by_key(
            old.iter().map(|(id, element)| (id, (Some(element.document), element.class, &*element.identifier))),
            new.iter()
                .map(|(id, element)| (id, (homes[element.document as usize], element.class, &*element.identifier))),
        );
    }

    /// Pairs what has no partner yet. Several with one key are paired in their order.
    fn by_key<K: Hash + Eq>(&mut self, old: impl Iterator<Item = (Id, K)>, new: impl Iterator<Item = (Id, K)>) {
        let mut waiting: HashMap<K, (Option<Id>, VecDeque<Id>)> = HashMap::new();
        for (id, key) in old.filter(|(id, _)| self.new_of(*id).is_none()) {
            // The first is kept apart, so that the usual single one needs no list.
            waiting.entry(key).and_modify(|(_, later)| later.push_back(id)).or_insert((Some(id), VecDeque::new()));
        }
        for (id, key) in new {
            if self.old_of(id).is_none()
                && let Some((first, later)) = waiting.get_mut(&key)
                && let Some(partner) = first.take().or_else(|| later.pop_front())
            {
                self.pair(partner, id);
            }
        }
    }

    fn by_references(&mut self, old: &Model, new: &Model, class: Class, roles: &[Role]) {
        let keys = |model: &Model, is_free: &dyn Fn(Id) -> bool, in_old: &dyn Fn(Id) -> Option<Id>| -> Vec<_> {
            let free = model.iter().filter(|(id, element)| element.class == class && is_free(*id));
            let ends = |id: Id| roles.iter().map(|&role| in_old(model[id].target(role)?)).collect::<Option<Vec<_>>>();
            free.filter_map(|(id, _)| Some((id, ends(id)?))).collect()
        };
        let before = keys(old, &|id| self.new_of(id).is_none(), &Some);
        let after = keys(new, &|id| self.old_of(id).is_none(), &|id| self.old_of(id));
        self.by_key(before.into_iter(), after.into_iter());
    }

    /// Returns whether the files turned out to be related.
    fn by_what_people_see(&mut self, old: &Version, new: &Version) -> bool {
        let visible = |version: &Version| -> Vec<_> {
            let ids = version.model().all(Section::Objects);
            let ids = ids.map(|id| (id, version.conventions.visible_id(version.model(), id)));
            ids.filter(|(_, visible)| !visible.is_empty()).collect()
        };
        let mut tried = self.clone();
        tried.by_key(visible(old).into_iter(), visible(new).into_iter());
        // Any two documents may number their rows 1, 2, 3. In versions of one, a fair part of the rows also read alike.
        let pairs: Vec<_> = old.model().all(Section::Objects).filter_map(|id| Some((id, tried.new_of(id)?))).collect();
        let start = |version: &Version, id| version.conventions.summary(version.model(), id, 40);
        let alike = pairs.iter().filter(|(from, to)| start(old, *from) == start(new, *to)).count();
        if alike == 0 || alike * 5 < pairs.len() {
            return false;
        }
        *self = Self { by_visible_id: true, ..tried };
        self.by_name(old, new);
        self.by_references(old.model(), new.model(), Class::Relation, &[Role::Type, Role::Source, Role::Target]);
        self.by_references(old.model(), new.model(), Class::Group, &[Role::Type, Role::Source, Role::Target]);
        true
    }

    fn by_name(&mut self, old: &Version, new: &Version) {
        let named = |version: &Version, ids: &[Id]| {
            let keys = ids.iter().map(|&id| (id, (version.model()[id].class, version.title(id))));
            keys.collect::<Vec<_>>().into_iter()
        };
        for section in [Section::Datatypes, Section::Types, Section::Specifications] {
            let [before, after] = [old, new].map(|version| version.model().all(section).collect::<Vec<_>>());
            self.by_key(named(old, &before), named(new, &after));
            if let (Section::Specifications, &[only], &[other]) = (section, &before[..], &after[..]) {
                self.pair(only, other);
            }
            for id in before.into_iter().filter(|_| section != Section::Specifications) {
                let Some(partner) = self.new_of(id) else { continue };
                self.by_key(named(old, &old.model()[id].children), named(new, &new.model()[partner].children));
            }
        }
    }
}

/// Documents go by the objects and specifications that they share, and those that share none by their order.
fn pair_documents(old: &Model, new: &Model) -> Vec<(u32, u32)> {
    fn content(model: &Model) -> impl Iterator<Item = (&str, u32)> {
        let ids = model.all(Section::Specifications).chain(model.all(Section::Objects));
        ids.filter(|&id| !own::is_ours(&model[id])).map(|id| (&*model[id].identifier, model[id].document))
    }
    let mut shared = std::collections::BTreeMap::<(u32, u32), usize>::new();
    if old.documents().len() > 1 || new.documents().len() > 1 {
        let mut homes = HashMap::<&str, Vec<u32>>::new();
        content(old).for_each(|(identifier, document)| homes.entry(identifier).or_default().push(document));
        homes.values_mut().for_each(Vec::dedup);
        for (identifier, to) in content(new) {
            homes.get(identifier).into_iter().flatten().for_each(|&from| *shared.entry((from, to)).or_default() += 1);
        }
    }
    let mut candidates: Vec<_> = shared.into_iter().collect();
    candidates.sort_by_key(|&((from, to), count)| (std::cmp::Reverse(count), from != to));
    let in_order = old.documents().flat_map(|from| new.documents().map(move |to| (from, to)));
    let (mut old_taken, mut new_taken) = (vec![false; old.documents().len()], vec![false; new.documents().len()]);
    let mut pairs = Vec::new();
    for (from, to) in candidates.into_iter().map(|(pair, _)| pair).chain(in_order) {
        if !old_taken[from as usize] && !new_taken[to as usize] {
            (old_taken[from as usize], new_taken[to as usize]) = (true, true);
            pairs.push((from, to));
        }
    }
    pairs
}
