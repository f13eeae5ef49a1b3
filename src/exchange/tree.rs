//! Two versions as one tree, with each change at the row that it belongs to.

use hashbrown::HashMap;

use super::transfer::is_typing;
use super::{Change, Diff, Version};
use crate::access::listed;
use crate::model::{Class, Id, Model, Role, Section};
use crate::view::counted;

/// A specification, a node, or something outside the specifications that changed.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TreeRow {
    /// The element in each version. An attachment has neither.
    pub old: Option<Id>,
    pub new: Option<Id>,
    /// 0 for a specification, and for what is in none.
    pub depth: usize,
    /// Places in [`Diff::changes`]: those of the node, of its object, and of the links that start there.
    pub changes: Vec<usize>,
}

/// Changes that would drown those to rows, and are therefore shown as one line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Fold {
    Types,
    Rights,
}

impl Fold {
    pub const ALL: [Self; 2] = [Self::Types, Self::Rights];

    fn label(self) -> &'static str {
        match self {
            Self::Types => "Types, attributes and choices",
            Self::Rights => "Rights",
        }
    }
}

/// An element of either version, as `(old, new)`.
type Pair = (Option<Id>, Option<Id>);

impl Diff {
    /// Places in [`Diff::changes`].
    pub fn folded(&self, fold: Fold) -> Vec<usize> {
        (0..self.changes.len()).filter(|&place| self.fold_of(&self.changes[place]) == Some(fold)).collect()
    }

    /// The one line for the changes at `places`, which names the first few things that they are about.
    pub fn folded_line(&self, fold: Fold, places: &[usize]) -> String {
        const NAMED: usize = 4;
        let mut names = Vec::new();
        let mut subjects = places.iter().filter_map(|&place| self.subject(&self.changes[place]));
        while names.len() <= NAMED
            && let Some((version, id)) = subjects.next()
        {
            let name = version.title(id);
            if !names.contains(&name) {
                names.push(name);
            }
        }
        if names.len() > NAMED {
            names[NAMED] = "more".to_owned();
        }
        format!("{}: {}, to {}", fold.label(), counted(places.len(), "change"), listed(&names))
    }

    fn fold_of(&self, change: &Change) -> Option<Fold> {
        if change.is_to_rights() {
            return Some(Fold::Rights);
        }
        let (version, id) = self.subject(change)?;
        is_typing(version.model()[id].class).then_some(Fold::Types)
    }

    /// Whether a line of the tree is a row of the document, and not a specification, the header or a file.
    pub fn is_row(&self, row: &TreeRow) -> bool {
        self.shown(row).is_some_and(|(version, id)| matches!(version.model()[id].class, Class::Node | Class::Object))
    }

    pub fn changed_rows(&self, tree: &[TreeRow]) -> usize {
        tree.iter().filter(|row| !row.changes.is_empty() && self.is_row(row)).count()
    }

    /// Every row of both versions in reading order, a removed one where it stood; then what changed elsewhere. What
    /// belongs to a [`Fold`] is not in it.
    pub fn tree(&self) -> Vec<TreeRow> {
        let old = self.old.model();
        let new = self.new.model();
        let mut shown: Vec<_> = self.changes.iter().map(|change| self.fold_of(change).is_some()).collect();
        let homes: Vec<_> = self.changes.iter().map(|change| self.home(change)).collect();
        let mut at_home: HashMap<Pair, Vec<usize>> = HashMap::new();
        for (place, home) in homes.iter().enumerate().filter(|(place, _)| !shown[*place]) {
            at_home.entry(*home).or_default().push(place);
        }
        let specifications = |model: &Model| model.all(Section::Specifications).collect::<Vec<_>>();
        let mut stack = self.interleaved(&specifications(old), &specifications(new), 0);
        let mut rows = Vec::new();
        while let Some((pair, depth)) = stack.pop() {
            let object = match pair {
                (_, Some(node)) => new[node].target(Role::Object).map(|object| self.with_old(object)),
                (node, None) => {
                    node.and_then(|node| old[node].target(Role::Object)).map(|object| self.with_new(object))
                }
            };
            let of = |pair: Option<Pair>| pair.and_then(|pair| at_home.get(&pair)).into_iter().flatten().copied();
            let mut changes: Vec<_> = of(Some(pair)).chain(of(object)).collect();
            for &place in &changes {
                shown[place] = true;
            }
            // A row that comes or goes with its object says so once.
            if matches!((pair, object), ((None, _), Some((None, _))) | ((_, None), Some((_, None)))) {
                changes.retain(|&place| {
                    let subject = self.subject(&self.changes[place]);
                    subject.is_none_or(|(version, id)| version.model()[id].class != Class::Object)
                });
            }
            rows.push(TreeRow { old: pair.0, new: pair.1, depth, changes });
            let [was, is] =
                [(old, pair.0), (new, pair.1)].map(|(model, id)| id.map_or(&[][..], |id| &model[id].children));
            stack.extend(self.interleaved(was, is, depth + 1));
        }
        for (place, home) in homes.into_iter().enumerate().filter(|(place, _)| !shown[*place]) {
            let changes = if home == (None, None) { Some(vec![place]) } else { at_home.remove(&home) };
            rows.extend(changes.map(|changes| TreeRow { old: home.0, new: home.1, depth: 0, changes }));
        }
        rows
    }

    /// The element that a row shows: the new one, unless there is only an old one.
    pub fn shown(&self, row: &TreeRow) -> Option<(&Version, Id)> {
        row.new.map(|id| (&self.new, id)).or(row.old.map(|id| (&self.old, id)))
    }

    fn with_old(&self, new: Id) -> Pair {
        (self.matching.old_of(new), Some(new))
    }

    fn with_new(&self, old: Id) -> Pair {
        (Some(old), self.matching.new_of(old))
    }

    fn home(&self, change: &Change) -> Pair {
        let Some((version, id)) = self.subject(change) else { return (None, None) };
        let element = &version.model()[id];
        let id = element.target(Role::Source).filter(|_| element.class == Class::Relation).unwrap_or(id);
        if matches!(change, Change::Removed(_)) { self.with_new(id) } else { self.with_old(id) }
    }

    /// The new members, each followed by the removed ones that stood behind it. Last first, for a stack.
    fn interleaved(&self, old: &[Id], new: &[Id], depth: usize) -> Vec<(Pair, usize)> {
        let mut behind: HashMap<Option<Id>, Vec<Pair>> = HashMap::new();
        if old.iter().any(|&id| self.matching.new_of(id).is_none()) {
            let here: hashbrown::HashSet<_> = new.iter().collect();
            let mut previous = None;
            for &id in old {
                match self.matching.new_of(id) {
                    Some(stays) if here.contains(&stays) => previous = Some(stays),
                    Some(_) => {}
                    None => behind.entry(previous).or_default().push((Some(id), None)),
                }
            }
        }
        let mut pairs = behind.remove(&None).unwrap_or_default();
        for &id in new {
            pairs.push(self.with_old(id));
            pairs.extend(behind.remove(&Some(id)).unwrap_or_default());
        }
        pairs.into_iter().rev().map(|pair| (pair, depth)).collect()
    }
}
