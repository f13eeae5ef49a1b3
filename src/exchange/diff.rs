//! What changed from one version of a document to another.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use super::matching::Matching;
use super::same::{self, Attachments, Difference};
use super::{Error, Version, reply};
use crate::access::is_listed_read_only;
use crate::base::Progress;
use crate::model::{
    Class, Definition, DefinitionId, Element, Field, Id, Identifiable, Kind, Model, Ref, Role, Value, kept_in_order,
};
use crate::richtext::Appearance;
use crate::view;
use crate::view::Corrections;

#[derive(Debug, Clone)]
pub(crate) struct Diff {
    pub old: Version,
    pub new: Version,
    pub matching: Matching,
    pub changes: Vec<Change>,
    keeps_formatting: OnceLock<bool>,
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
    /// A definition has a datatype of another kind.
    Kind,
    /// Whether the sender's tool lists a definition as read-only.
    ReadOnly,
}

impl Change {
    pub fn is_to_rights(&self) -> bool {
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
    pub fn new(mut old: Version, mut new: Version, progress: &Progress) -> Result<Self, Error> {
        // What the user has said about one version holds for the other.
        if *old.reading.corrections() == Corrections::default() {
            old.correct(new.reading.corrections());
        } else {
            new.correct(old.reading.corrections());
        }
        let matching = Matching::new(&old, &new).ok_or_else(|| Error::Unrelated(old.name.clone(), new.name.clone()))?;
        let sides =
            Comparison { old: Attachments::new(&old.draft), new: Attachments::new(&new.draft), matching: &matching };
        let changes = sides.changes(progress).ok_or(Error::Cancelled)?;
        Ok(Self { old, new, matching, changes, keeps_formatting: OnceLock::new() })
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

    /// The attribute of the old version that a change of a value is about. `None` for one that only the new has.
    pub(super) fn old_definition(&self, change: &Change) -> Option<DefinitionId> {
        let Change::Modified { old, .. } = *change else { return None };
        let owner = self.old.model().at(old);
        match self.values(change) {
            (None, None) => None,
            _ if owner.kind().is_some() => owner.as_definition().map(Definition::id),
            (Some(value), _) => value.definition_id(),
            (None, Some(value)) => {
                let known = value.definition_id().and_then(|id| self.matching.old_of(id));
                attribute_of(owner, known, self.new.model(), &value.definition)
            }
        }
    }

    /// Whether a change is to a status, so that its two texts each have a tone.
    pub fn is_about_status(&self, change: &Change) -> bool {
        let is_status = |version: &Version, value: Option<&Value>| {
            value.and_then(|value| value.definition_id()).is_some_and(|id| reply::is_status(version.model().at(id)))
        };
        let (old, new) = self.values(change);
        is_status(&self.old, old) || is_status(&self.new, new)
    }

    /// Whether the tool that wrote the new version can keep formatting, as any formatted text in it shows.
    pub(super) fn keeps_formatting(&self) -> bool {
        *self.keeps_formatting.get_or_init(|| {
            let mut values = self.new.model().iter().flat_map(|(_, element)| &element.values);
            values.any(|value| value.kind == Kind::Xhtml && !Appearance::of(value.text()).is_flat())
        })
    }

    /// Whether the dates say that the new version is the earlier one.
    pub fn runs_backwards(&self) -> bool {
        if let Some((old, new)) = self.old.created().zip(self.new.created())
            && old != new
        {
            return new < old;
        }
        let mut has_earlier = false;
        for change in &self.changes {
            if let Change::Modified { old, new, .. } = *change
                && let Some((old, new)) = self.old.changed_at(old).zip(self.new.changed_at(new))
            {
                if new.may_be_after(old) {
                    return false;
                }
                has_earlier |= new < old;
            }
        }
        has_earlier
    }
}

/// The attribute of `owner` that a `foreign` file's definition stands for. `known` is that definition's counterpart.
///
/// The two files may give the row different types, and then the attribute goes by its name.
pub(super) fn attribute_of(
    owner: Identifiable,
    known: Option<DefinitionId>,
    foreign: &Model,
    definition: &Ref,
) -> Option<DefinitionId> {
    if known.is_some_and(|known| owner.is_typed_for(known) || owner.value(known).is_some()) {
        return known;
    }
    let found = match definition {
        Ref::Dangling(identifier) => {
            return owner.definitions().find(|own| own.identifier == *identifier).map(Definition::id);
        }
        Ref::To(id) => {
            let theirs = foreign.at(*id);
            let mut namesakes = owner.definitions().filter(|own| own.name() == theirs.name());
            namesakes.clone().find(|own| own.class == theirs.class).or(namesakes.next())
        }
    };
    found.map(Definition::id).or(known)
}

struct Comparison<'a> {
    old: Attachments<'a>,
    new: Attachments<'a>,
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
        let a = &before[old];
        let b = &after[new];
        let lost = a.fields.iter().filter(|(field, _)| b.field(*field).is_none());
        for (field, _) in b.fields.iter().chain(lost) {
            if !same_field(a, b, *field) {
                found(Aspect::Field(*field));
            }
        }
        if a.class != b.class {
            found(Aspect::Kind);
        }
        let is_same = |from: &Ref, to: &Ref| self.matching.same_target((before, from), (after, to));
        let are_in_step = a.refs.len() == b.refs.len()
            && a.refs.iter().zip(&b.refs).all(|((role, from), (other, to))| role == other && is_same(from, to));
        if !are_in_step && a.class == b.class {
            for role in Role::ALL {
                if !self.refer_to_the_same(a, b, role) {
                    found(Aspect::Refs(role));
                }
            }
        }
        if matches!(a.class, Class::Definition(_))
            && is_listed_read_only(before.at(old)) != is_listed_read_only(after.at(new))
        {
            found(Aspect::ReadOnly);
        }
        self.values(a, b, found);
    }

    /// As sets, of the old elements or else of identifiers.
    fn refer_to_the_same(&self, a: &Element, b: &Element, role: Role) -> bool {
        let (before, after) = self.models();
        if let (Class::Definition(_), Some(from), Some(to)) = (a.class, a.target(role), b.target(role))
            && self.are_equal_datatypes(from, to)
        {
            return true;
        }
        // A tool that renames what is in the file renames the ends outside it, too.
        let is_outside = |link: &Element| matches!(link.refs(role).next(), Some(Ref::Dangling(_)));
        if a.class == Class::Relation
            && role != Role::Type
            && is_outside(a)
            && is_outside(b)
            && !self.matching.counts.identifiers_are_kept()
        {
            return true;
        }
        // The right to an attribute goes with the attribute.
        let is_right = role == Role::Editable;
        let mut olds = BTreeSet::new();
        for reference in a.refs(role) {
            if !is_right || reference.id().is_some_and(|id| self.matching.new_of(id).is_some()) {
                olds.insert(before.identifier_of(reference));
            }
        }
        let mut news = BTreeSet::new();
        for reference in b.refs(role) {
            match reference.id().and_then(|id| self.matching.old_of(id)) {
                Some(old) => news.insert(&*before[old].identifier),
                None if is_right && reference.id().is_none() => false,
                None => news.insert(after.identifier_of(reference)),
            };
        }
        olds == news
    }

    /// Some tools give each attribute a datatype of its own, and others share them.
    fn are_equal_datatypes(&self, old: Id, new: Id) -> bool {
        let (before, after) = self.models();
        let a = &before[old];
        let b = &after[new];
        let limits = [Field::Min, Field::Max, Field::MaxLength, Field::Accuracy];
        a.class == b.class
            && limits.into_iter().all(|field| same_field(a, b, field))
            && a.children.iter().map(|&id| before[id].name()).eq(b.children.iter().map(|&id| after[id].name()))
    }

    fn values(&self, a: &Element, b: &Element, found: &mut impl FnMut(Aspect)) {
        let (before, after) = self.models();
        let belong = |from: &Value, to: &Value| {
            a.kind().is_some() || self.matching.same_target((before, &from.definition), (after, &to.definition))
        };
        let mut report = |old: Option<usize>, new: Option<usize>| {
            let from = old.map(|at| &a.values[at]);
            let to = new.map(|at| &b.values[at]);
            if let Some(difference) = self.difference((a, from), (b, to)) {
                found(Aspect::Value { old, new, difference });
            }
        };
        if a.values.len() == b.values.len() && a.values.iter().zip(&b.values).all(|(from, to)| belong(from, to)) {
            for at in 0..a.values.len() {
                report(Some(at), Some(at));
            }
            return;
        }
        let mut free: Vec<_> = (0..a.values.len()).collect();
        let mut take =
            |fits: &dyn Fn(&Value) -> bool| free.iter().position(|&old| fits(&a.values[old])).map(|at| free.remove(at));
        let mut partners: Vec<_> = b.values.iter().map(|to| take(&|from| belong(from, to))).collect();
        // A row of another type has its values under that type's attributes.
        for (partner, to) in partners.iter_mut().zip(&b.values) {
            if partner.is_none() {
                *partner = take(&|from| before.name_of(&from.definition) == after.name_of(&to.definition));
            }
        }
        for (new, old) in partners.into_iter().enumerate() {
            report(old, Some(new));
        }
        for old in free {
            report(Some(old), None);
        }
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
            (Some(from), None) => (from.definition_id(), from.definition_id().and_then(|id| self.matching.new_of(id))),
            (None, Some(to)) => (to.definition_id().and_then(|id| self.matching.old_of(id)), to.definition_id()),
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
        // A tool keeps the identifier that it has replaced.
        Field::AlternativeId if texts()[1] == &*a.identifier || texts()[0] == &*b.identifier => true,
        // A merge notes on a node whose reply it came with.
        Field::Description if a.class == Class::Node => {
            let [a, b] = [a, b].map(|node| super::rounds::own_description(node).unwrap_or_default());
            same::same_words(a, b)
        }
        _ => same::same_words(texts()[0], texts()[1]),
    }
}
