//! A change in words, for lists, reports and scripts.

use super::{Aspect, Change, Diff, Difference, Version};
use crate::access::{is_listed_read_only, listed};
use crate::model::{Class, Field, Id, Kind, Ref, Role, Value};
use crate::richtext::{self, Appearance};
use crate::view::{self, Nesting, counted};

/// What happened to an element between two versions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new version has it.
    Added,
    /// Only the old version has it.
    Removed,
    /// It stands in another place.
    Moved,
    /// One of its values or properties differs.
    Modified,
}

/// What a change is about, in the words of the standard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ElementKind {
    /// The header.
    Document,
    /// A datatype.
    Datatype,
    /// A choice.
    Literal,
    /// A type.
    Type,
    /// An attribute.
    Definition,
    /// An object.
    Object,
    /// A link.
    Relation,
    /// A specification.
    Specification,
    /// The place of an object in a specification.
    Node,
    /// A group of links.
    Group,
    /// A file that rich text refers to.
    Attachment,
}

#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub(crate) struct Line {
    pub change: ChangeKind,
    pub element: ElementKind,
    pub identifier: String,
    /// What people call the element: a row's ID, a type's name.
    pub subject: String,
    /// What changed, for people: “Row added”, “Requirement”, “Requirement (formatting)”.
    pub aspect: String,
    /// The identifier of a value's definition.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub definition: Option<String>,
    /// Plain text; `None` where that version has nothing.
    pub old: Option<String>,
    pub new: Option<String>,
}

impl Diff {
    pub fn line(&self, change: &Change) -> Line {
        let mut line = match *change {
            Change::Added(new) => {
                Line { new: content(&self.new, new), ..Line::about(&self.new, new, ChangeKind::Added) }
            }
            Change::Removed(old) => {
                Line { old: content(&self.old, old), ..Line::about(&self.old, old, ChangeKind::Removed) }
            }
            Change::Moved { old, new } => Line {
                old: place(&self.old, old),
                new: place(&self.new, new),
                ..Line::about(&self.new, new, ChangeKind::Moved)
            },
            Change::Modified { old, new, aspect } => {
                let mut line = Line::about(&self.new, new, ChangeKind::Modified);
                let (from, to) = self.values(change);
                let holder = to.map(|value| (&self.new, value)).or(from.map(|value| (&self.old, value)));
                line.definition =
                    holder.map(|(version, value)| version.model().identifier_of(&value.definition).into());
                line.aspect = aspect_name(self.new.model()[new].class, aspect, holder);
                [line.old, line.new] = match from.zip(to).and_then(|(from, to)| spelled_out(from, to)) {
                    Some(texts) => texts.map(Some),
                    None => [side(&self.old, old, aspect, from), side(&self.new, new, aspect, to)],
                };
                line
            }
            Change::Attachment { ref name, old, new } => {
                let change = match (old, new) {
                    (true, true) => ChangeKind::Modified,
                    (false, _) => ChangeKind::Added,
                    (true, false) => ChangeKind::Removed,
                };
                Line::blank(change, ElementKind::Attachment, name.clone(), crate::base::file_name(name))
            }
        };
        if line.aspect.is_empty() {
            let class = self.subject(change).map_or("Attachment", |(version, id)| version.model()[id].class.label());
            line.aspect = format!("{class} {}", line.change.word());
        }
        line
    }

    /// What the reader should know about the comparison as a whole, in sentences.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::from_iter(self.matching_note());
        if self.matching.counts.leave_too_much() {
            notes.push(format!("{} They are shown as removed and added.", self.left_over()));
        }
        if self.runs_backwards() {
            notes.push(format!("{} is older than {}. Are they in the right order?", self.new.name, self.old.name));
        }
        notes
    }

    /// How many elements were matched by more than their identifier.
    pub(super) fn matching_note(&self) -> Option<String> {
        let counts = &self.matching.counts;
        let mut parts = Vec::new();
        for (count, noun, how) in [
            (counts.rows_by_alternative_id, "row", "matched by ALTERNATIVE-ID"),
            (counts.rows_by_visible_id, "row", "matched by the ID that people see"),
            (counts.rows_by_text, "row", "matched by text and place"),
            (counts.links, "link", "matched by type and ends"),
        ] {
            if count > 0 {
                parts.push(format!("{} {how}", counted(count, noun)));
            }
        }
        match counts.types {
            0 => {}
            1 => parts.push("1 type, attribute or choice matched by name".to_owned()),
            count => parts.push(format!("{count} types, attributes and choices matched by name")),
        }
        let old = &self.old.name;
        let new = &self.new.name;
        (!parts.is_empty()).then(|| format!("{new} has other identifiers than {old}: {}.", parts.join("; ")))
    }

    pub(super) fn left_over(&self) -> String {
        let counts = &self.matching.counts;
        format!(
            "Only {} could be matched. {} of {} and {} of {} have no identifier, ID, or text and place in common.",
            counted(counts.rows(), "row"),
            counted(counts.old_rows_left, "row"),
            self.old.name,
            counts.new_rows_left,
            self.new.name
        )
    }
}

/// Two rich texts with their powers, strikes and link targets spelled out, if they differ in those.
fn spelled_out(old: &Value, new: &Value) -> Option<[String; 2]> {
    if old.kind != Kind::Xhtml || new.kind != Kind::Xhtml {
        return None;
    }
    let is_plain_enough = Appearance::of(old.text()).has_the_same_signs(&Appearance::of(new.text()));
    let texts = [old, new].map(|value| richtext::plain(value.text()));
    let is_told = is_plain_enough && texts[0] != texts[1];
    let wordings = (!is_told).then(|| [old, new].map(|value| richtext::wording(value.text())));
    wordings.filter(|[before, after]| before != after)
}

impl Line {
    pub(super) fn about(version: &Version, id: Id, change: ChangeKind) -> Self {
        let element = version.model().at(id);
        let kind = match element.class {
            Class::Header | Class::Section(_) => ElementKind::Document,
            Class::Datatype(_) => ElementKind::Datatype,
            Class::Literal => ElementKind::Literal,
            Class::Type(_) => ElementKind::Type,
            Class::Definition(_) => ElementKind::Definition,
            Class::Object => ElementKind::Object,
            Class::Relation => ElementKind::Relation,
            Class::Specification => ElementKind::Specification,
            Class::Node => ElementKind::Node,
            Class::Group => ElementKind::Group,
        };
        Self::blank(change, kind, element.identifier().to_owned(), version.title(id))
    }

    fn blank(change: ChangeKind, element: ElementKind, identifier: String, subject: String) -> Self {
        Self { change, element, identifier, subject, aspect: String::new(), definition: None, old: None, new: None }
    }
}

impl ChangeKind {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Moved => "moved",
            Self::Modified => "modified",
        }
    }
}

/// All that a row says in its main column, or a link's type.
fn content(version: &Version, id: Id) -> Option<String> {
    let element = version.model().at(id);
    if let Some(object) = element.content().as_object() {
        let parts = version.reading.main(object, Nesting::Leaf).parts();
        return Some(parts.map(|part| view::text_of(object, part)).collect::<Vec<_>>().join("\n"));
    }
    Some(version.title(element.as_relation()?.spec_type()?))
}

fn place(version: &Version, id: Id) -> Option<String> {
    version.model().position(id).map(|(parent, at)| format!("Place {} in {}", at + 1, version.title(parent)))
}

fn aspect_name(class: Class, aspect: Aspect, holder: Option<(&Version, &Value)>) -> String {
    match aspect {
        Aspect::Value { .. } if matches!(class, Class::Definition(_)) => "Default".into(),
        Aspect::Value { difference, .. } => {
            let name = holder.map_or("", |(version, value)| version.model().name_of(&value.definition));
            view::attribute_title(name)
                + match difference {
                    Difference::Content => "",
                    Difference::Picture => " (picture or file)",
                    Difference::Formatting => " (formatting)",
                }
        }
        Aspect::Field(Field::IsEditable) if class == Class::Node => {
            "Rights: adding, moving and deleting rows below".into()
        }
        Aspect::Field(Field::IsEditable) => "Rights: editable".into(),
        Aspect::Field(field) => field.label().into(),
        Aspect::Kind => "Datatype".into(),
        Aspect::ReadOnly => "Rights: listed as read-only".into(),
        Aspect::Refs(Role::Editable) => "Rights: editable attributes".into(),
        Aspect::Refs(Role::Type) => "Type".into(),
        Aspect::Refs(Role::Object) => "Content".into(),
        Aspect::Refs(Role::Source) => "Source".into(),
        Aspect::Refs(Role::Target) => "Target".into(),
        Aspect::Refs(Role::Member) => "Links".into(),
    }
}

fn side(version: &Version, id: Id, aspect: Aspect, value: Option<&Value>) -> Option<String> {
    let model = version.model();
    match aspect {
        Aspect::Value { .. } => value.map(|value| view::value_text(model, value).into_owned()),
        Aspect::Field(Field::IsEditable) => model[id].flag(Field::IsEditable).map(|yes| view::yes_or_no(yes).into()),
        Aspect::Field(field) => model[id].field(field).map(String::from),
        Aspect::Kind => model[id].kind().map(|kind| kind.label().to_owned()),
        Aspect::ReadOnly => Some(view::yes_or_no(is_listed_read_only(model.at(id))).into()),
        Aspect::Refs(role) => {
            let title = |to: &Ref| to.id().map_or_else(|| model.name_of(to).to_owned(), |id| version.title(id));
            // Each type of row has its own attribute of one name.
            let mut seen = hashbrown::HashSet::new();
            let titles =
                model[id].refs(role).map(title).filter(|title| role != Role::Editable || seen.insert(title.clone()));
            Some(listed(&titles.collect::<Vec<_>>())).filter(|names| !names.is_empty())
        }
    }
}
