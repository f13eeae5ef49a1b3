//! What changed from one version of a document to another.

use std::collections::BTreeMap;

use super::matching::Matching;
use super::same::{self, Difference, Side};
use super::{Error, Version};
use crate::access::is_listed_read_only;
use crate::format::Progress;
use crate::model::{Class, Element, Field, Id, Kind, Model, Ref, Role, Value, kept_in_order};
use crate::view;

#[derive(Debug, Clone)]
pub(crate) struct Diff {
    pub old: Version,
    pub new: Version,
    pub matching: Matching,
    pub changes: Vec<Change>,
}

/// An `old` element is one of the old version, a `new` one of the new.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Change {
    /// A new element. Each one below it has a change of its own.
    Added(Id),
    /// An old element.
    Removed(Id),
    Moved {
        old: Id,
        new: Id,
    },
    Modified {
        old: Id,
        new: Id,
        aspect: Aspect,
    },
    /// A file that rich text refers to, and whether each version has it.
    Attachment {
        name: String,
        old: bool,
        new: bool,
    },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Aspect {
    /// The value's place among the values of each of the two elements.
    Value {
        old: Option<usize>,
        new: Option<usize>,
        difference: Difference,
    },
    Field(Field),
    Refs(Role),
    /// Whether the sender's tool lists a definition as read-only.
    ReadOnly,
}

impl Change {
    pub(super) fn is_to_rights(&self) -> bool {
        matches!(
            self,
            Self::Modified {
                aspect: Aspect::Field(Field::IsEditable) | Aspect::Refs(Role::Editable) | Aspect::ReadOnly,
                ..
            }
        )
    }
}

impl Diff {
    pub fn new(old: Version, new: Version, progress: &Progress) -> Result<Self, Error> {
        let matching = Matching::new(&old, &new).ok_or_else(|| Error::Unrelated(old.name.clone(), new.name.clone()))?;
        let sides = Comparison { old: Side::new(&old.draft), new: Side::new(&new.draft), matching: &matching };
        let changes = sides.changes(progress).ok_or(Error::Cancelled)?;
        Ok(Self { old, new, matching, changes })
    }

    /// The two values of a change that is about a value.
    pub fn values(&self, change: &Change) -> (Option<&Value>, Option<&Value>) {
        match *change {
            Change::Modified { old, new, aspect: Aspect::Value { old: from, new: to, .. } } => {
                (from.map(|at| &self.old.model()[old].values[at]), to.map(|at| &self.new.model()[new].values[at]))
            }
            _ => (None, None),
        }
    }

    /// The element that a change is about: the new one, unless there is only an old one.
    pub fn subject(&self, change: &Change) -> Option<(&Version, Id)> {
        match *change {
            Change::Added(new) | Change::Moved { new, .. } | Change::Modified { new, .. } => Some((&self.new, new)),
            Change::Removed(old) => Some((&self.old, old)),
            Change::Attachment { .. } => None,
        }
    }

    /// Whether the dates say that the new version is the earlier one.
    pub fn runs_backwards(&self) -> bool {
        let pairs = self.changes.iter().filter_map(|change| match *change {
            Change::Modified { old, new, .. } => self.old.changed_at(old).zip(self.new.changed_at(new)),
            _ => None,
        });
        let orders: Vec<_> = pairs.map(|(old, new)| new.cmp(&old)).collect();
        match self.old.created().zip(self.new.created()).filter(|(old, new)| old != new) {
            Some((old, new)) => new < old,
            None => orders.iter().any(|order| order.is_lt()) && !orders.iter().any(|order| order.is_gt()),
        }
    }
}

struct Comparison<'a> {
    old: Side<'a>,
    new: Side<'a>,
    matching: &'a Matching,
}

impl Comparison<'_> {
    fn models(&self) -> (&Model, &Model) {
        (&self.old.draft.model, &self.new.draft.model)
    }

    fn changes(&self, progress: &Progress) -> Option<Vec<Change>> {
        let (before, after) = self.models();
        let mut changes = Vec::new();
        for (new, element) in after.iter().filter(|(_, element)| !matches!(element.class, Class::Section(_))) {
            if new.index().is_multiple_of(1024) && !progress.report(new.index(), after.len()) {
                return None;
            }
            match self.matching.old_of(new) {
                Some(old) => self.aspects(old, new, &mut |aspect| changes.push(Change::Modified { old, new, aspect })),
                None => changes.push(Change::Added(new)),
            }
            self.moves(new, element, &mut changes);
        }
        let gone = before.iter().filter(|(old, element)| {
            self.matching.new_of(*old).is_none() && !matches!(element.class, Class::Section(_))
        });
        changes.extend(gone.map(|(old, _)| Change::Removed(old)));
        self.attachments(&mut changes);
        Some(changes)
    }

    /// Only the order of rows means something. Of those that changed places, the fewest count as moved.
    fn moves(&self, parent: Id, element: &Element, changes: &mut Vec<Change>) {
        let was = self.matching.old_of(parent).map_or(&[][..], |old| &self.models().0[old].children);
        let known = || element.children.iter().filter_map(|&new| Some((self.matching.old_of(new)?, new)));
        if known().map(|(old, _)| old).eq(was.iter().copied()) {
            return;
        }
        let olds: Vec<_> = known().map(|(old, _)| old).collect();
        let is_ordered = matches!(element.class, Class::Node | Class::Specification);
        let stays = |old: Id| !is_ordered && self.models().0[old].parent == self.matching.old_of(parent);
        let moved = known().zip(kept_in_order(was, &olds)).filter(|((old, _), kept)| kept.is_none() && !stays(*old));
        changes.extend(moved.map(|((old, new), _)| Change::Moved { old, new }));
    }

    fn aspects(&self, old: Id, new: Id, found: &mut impl FnMut(Aspect)) {
        let (before, after) = self.models();
        let (a, b) = (&before[old], &after[new]);
        let lost = a.fields.iter().filter(|(field, _)| b.field(*field).is_none());
        let fields = b.fields.iter().chain(lost).map(|(field, _)| *field);
        fields.filter(|&field| !same_field(a, b, field)).for_each(|field| found(Aspect::Field(field)));
        let same = |from: &Ref, to: &Ref| self.matching.same_target((before, from), (after, to));
        let in_step = a.refs.len() == b.refs.len()
            && a.refs.iter().zip(&b.refs).all(|((role, from), (other, to))| role == other && same(from, to));
        for role in Role::ALL.into_iter().filter(|_| !in_step) {
            // As sets, of the old elements or else of identifiers.
            let keys = |model: &Model, element: &Element, in_old: &dyn Fn(Id) -> Option<Id>| {
                let key = |to: &Ref| match to.id().and_then(in_old) {
                    Some(old) => before[old].identifier.to_string(),
                    None => model.identifier_of(to).to_owned(),
                };
                element.refs(role).map(key).collect::<std::collections::BTreeSet<_>>()
            };
            if keys(before, a, &Some) != keys(after, b, &|id| self.matching.old_of(id)) {
                found(Aspect::Refs(role));
            }
        }
        if matches!(a.class, Class::Definition(_))
            && is_listed_read_only(before, old) != is_listed_read_only(after, new)
        {
            found(Aspect::ReadOnly);
        }
        self.values(a, b, found);
    }

    fn values(&self, a: &Element, b: &Element, found: &mut impl FnMut(Aspect)) {
        let (before, after) = self.models();
        let same = |from: &Ref, to: &Ref| self.matching.same_target((before, from), (after, to));
        let belong = |from: &Value, to: &Value| a.kind().is_some() || same(&from.definition, &to.definition);
        let mut report = |old: Option<usize>, new: Option<usize>| {
            let difference = self.difference((a, old.map(|at| &a.values[at])), (b, new.map(|at| &b.values[at])));
            difference.into_iter().for_each(|difference| found(Aspect::Value { old, new, difference }));
        };
        if a.values.len() == b.values.len() && a.values.iter().zip(&b.values).all(|(from, to)| belong(from, to)) {
            return (0..a.values.len()).for_each(|at| report(Some(at), Some(at)));
        }
        let mut free: Vec<_> = (0..a.values.len()).collect();
        for (new, to) in b.values.iter().enumerate() {
            report(free.iter().position(|&old| belong(&a.values[old], to)).map(|at| free.remove(at)), Some(new));
        }
        free.into_iter().for_each(|old| report(Some(old), None));
    }

    /// Tools write out defaults and empty values, or leave them out, as they please. That is no difference.
    fn difference(&self, old: (&Element, Option<&Value>), new: (&Element, Option<&Value>)) -> Option<Difference> {
        let (before, after) = self.models();
        let between = |from: Option<&Value>, to: Option<&Value>| match (from, to) {
            (Some(from), Some(to)) => {
                let same = |from: &Ref, to: &Ref| self.matching.same_target((before, from), (after, to));
                same::difference(self.old.holds(old.0.document, from), self.new.holds(new.0.document, to), same)
            }
            _ => from.or(to).filter(|only| !view::is_blank(only)).map(|_| Difference::Content),
        };
        let (from, to) = match (old.1, new.1) {
            (Some(from), None) => (from.definition.id(), from.definition.id().and_then(|id| self.matching.new_of(id))),
            (None, Some(to)) => (to.definition.id().and_then(|id| self.matching.old_of(id)), to.definition.id()),
            (from, to) => return between(from, to),
        };
        let is_default = old.0.kind().is_some();
        let defaults = [(before, from), (after, to)]
            .map(|(model, definition)| definition.filter(|_| !is_default).and_then(|id| model[id].values.first()));
        between(old.1.or(defaults[0]), new.1.or(defaults[1])).or_else(|| between(defaults[0], defaults[1]))
    }

    /// A file that only has another name is no change.
    fn attachments(&self, changes: &mut Vec<Change>) {
        let [old, new] = [&self.old, &self.new].map(|side| {
            let mut files = BTreeMap::new();
            for (_, element) in side.draft.model.iter() {
                let rich = element.values.iter().filter(|value| value.kind == Kind::Xhtml);
                let uris = rich.flat_map(|value| same::addresses(value.text())).map(|(_, uri)| uri);
                let uris = uris.filter(|uri| !uri.starts_with("data:"));
                files.extend(uris.filter_map(|uri| side.hash(element.document, &uri).map(|hash| (uri, hash))));
            }
            files
        });
        let [had, has] = [&old, &new].map(|files| files.values().collect::<hashbrown::HashSet<_>>());
        for (name, hash) in &new {
            if old.get(name).map_or(!had.contains(hash), |was| was != hash) {
                changes.push(Change::Attachment { name: name.clone(), old: old.contains_key(name), new: true });
            }
        }
        let gone = old.iter().filter(|(name, hash)| !new.contains_key(*name) && !has.contains(hash));
        changes.extend(gone.map(|(name, _)| Change::Attachment { name: name.clone(), old: true, new: false }));
    }
}

fn same_field(a: &Element, b: &Element, field: Field) -> bool {
    let texts = || [a, b].map(|element| element.field(field).unwrap_or_default());
    match field {
        // These tell when and with what a file was written, not what it says.
        Field::LastChange | Field::CreationTime | Field::ToolId | Field::SourceToolId => true,
        Field::RepositoryId | Field::Version => true,
        // A node without the mark inherits it.
        Field::IsEditable if a.class == Class::Node => a.flag(field) == b.flag(field),
        Field::IsEditable | Field::IsTableInternal | Field::MultiValued => {
            a.flag(field).unwrap_or_default() == b.flag(field).unwrap_or_default()
        }
        Field::Min | Field::Max | Field::MaxLength | Field::Accuracy | Field::Key => {
            let kind = if a.kind() == Some(Kind::Real) { Kind::Real } else { Kind::Integer };
            same::same_spelled(kind, texts()[0], texts()[1])
        }
        _ => texts()[0] == texts()[1],
    }
}
