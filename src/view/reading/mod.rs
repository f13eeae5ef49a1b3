//! Which attribute is a row's ID, heading and text, what kind of row it is, and whether it was deleted.
//!
//! ReqIF does not say, so this is guessed, once, and every view, export and command goes by the one [`Reading`].

mod copies;
mod corrections;
mod guess;
mod names;
mod sample;
#[cfg(test)]
mod tests;
mod titles;
mod tone;

use std::ops::{Index, IndexMut};

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::{is_blank, letters_of, text_of};
use crate::model::{
    Definition, DefinitionId, Field, Identifiable, Kind, Model, Object, SpecType, SpecificationId, TypeId, parse_bool,
};
use crate::richtext;

pub(crate) use copies::StaleCopy;
pub(crate) use corrections::{Corrections, attribute_names, find_attribute_name};
pub(crate) use guess::has_named_text;
pub(crate) use names::{attribute_title, is_role_name, words};
pub(crate) use sample::is_guid;
pub(crate) use tone::Tone;

pub(crate) const SECOND_COPY: &str =
    "DOORS Next keeps a second copy of this text in the file, and may read that one back instead of your change.";

/// What an attribute can be to its rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Part {
    Id,
    Heading,
    /// A short name above the text.
    Title,
    Text,
    /// Its value says what [`RowKind`] the row is.
    Kind,
    /// Its value says that the row was deleted in the sender's tool.
    Deleted,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RowKind {
    /// It starts a chapter.
    Heading,
    Requirement,
    /// A note, an example, a placeholder.
    Information,
}

/// Whether a row has others below it, which can make it a chapter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nesting {
    Leaf,
    Parent,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Reading {
    types: HashMap<TypeId, TypeReading>,
    /// What DOORS shows before each ID.
    prefixes: HashMap<SpecificationId, String>,
    /// Some rows have values under another type's attributes, so a row's type does not tell all of its parts.
    has_strays: bool,
    corrections: Corrections,
}

#[derive(Debug, Clone, Default)]
struct TypeReading {
    parts: Parts,
    /// What its name says.
    kind: Option<RowKind>,
    corrected_kind: Option<RowKind>,
    /// A SysML model says that these are requirements, even those that only have a name and others below them.
    is_from_model: bool,
    /// Every row has a heading, so that makes none of them a chapter.
    headings_are_titles: bool,
    /// The attribute for the kind marks some rows as headings, so it can be trusted where it does not.
    choices_tell_headings: bool,
    /// In some rows the title, or the heading, is a copy. Only then are the texts of each row compared.
    repeats_title: bool,
    repeats_heading: bool,
    /// Further attributes that mostly say what the text or the ID says.
    second_copies: Vec<DefinitionId>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Parts([Option<DefinitionId>; Part::ALL.len()]);

/// The definitions that one row shows in its main column.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Main {
    pub heading: Option<DefinitionId>,
    pub title: Option<DefinitionId>,
    pub text: Option<DefinitionId>,
    /// The text, where it has been emptied and only a title is left. The title must not pass for it.
    pub erased: Option<DefinitionId>,
}

/// A row's heading or title, and its text, as plain text.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Wording {
    pub heading: Option<String>,
    pub text: Option<String>,
}

impl Reading {
    pub fn new(model: &Model) -> Self {
        Self::corrected(model, Corrections::default())
    }

    pub fn corrected(model: &Model, corrections: Corrections) -> Self {
        let sample = sample::Sample::of(model);
        let types = model
            .spec_types()
            .map(|spec_type| (spec_type.id(), guess::Guess::of(spec_type, &sample, &corrections)))
            .collect();
        let mut prefixes = HashMap::new();
        for specification in model.specifications() {
            let is_prefix = |it: &Definition| names::is_prefix(it.name()) && !crate::access::is_added_attribute(*it);
            if let Some(prefix) = specification.definitions().find(is_prefix) {
                prefixes.insert(specification.id(), text_of(specification, prefix).trim().to_owned());
            }
        }
        Self { types, prefixes, has_strays: sample.has_strays, corrections }
    }

    pub fn corrections(&self) -> &Corrections {
        &self.corrections
    }

    /// What a status means: as the user says, or else by its name.
    pub fn tone(&self, status: &str) -> Tone {
        self.corrections.statuses.get(status).copied().unwrap_or_else(|| Tone::of(status))
    }

    /// What an attribute is to the rows of its type.
    pub fn part_of(&self, definition: Definition) -> Option<Part> {
        let parts = self.types.get(&definition.owner_type()?.id())?.parts;
        Part::ALL.into_iter().find(|&part| parts[part] == Some(definition.id()))
    }

    pub fn is_id(&self, definition: Definition) -> bool {
        self.part_of(definition) == Some(Part::Id)
    }

    /// Whether the main column shows this definition.
    pub fn is_main(&self, definition: Definition) -> bool {
        matches!(self.part_of(definition), Some(Part::Heading | Part::Title | Part::Text))
    }

    /// Whether the main column leaves this definition out in rows where it only repeats another.
    pub fn is_folded(&self, definition: Definition) -> bool {
        let own = self.of_owner(definition.owner_type());
        own.is_some_and(|own| match self.part_of(definition) {
            Some(Part::Title) => own.repeats_title,
            Some(Part::Heading) => own.repeats_heading && own.headings_are_titles,
            _ => false,
        })
    }

    /// Whether its values mostly say again what the ID or the main column says.
    pub fn is_second_copy(&self, definition: Definition) -> bool {
        self.of_owner(definition.owner_type()).is_some_and(|own| own.second_copies.contains(&definition.id()))
    }

    /// Whether editing this value calls for the warning [`SECOND_COPY`].
    pub fn has_second_copy(&self, owner: Identifiable, definition: DefinitionId) -> bool {
        let model = owner.model();
        self.is_main(model.at(definition)) && model.extensions(owner.document).second_copies.contains(&owner.id())
    }

    /// A type's ID, heading, title and text.
    pub fn roles(&self, row_type: SpecType) -> [Option<DefinitionId>; 4] {
        let parts = self.of_owner(Some(row_type)).map(|own| own.parts).unwrap_or_default();
        Part::WORDING.map(|part| parts[part])
    }

    pub fn of_type(&self, row_type: SpecType) -> Main {
        let [_, heading, title, text] = self.roles(row_type);
        Main { heading, title, text, erased: None }
    }

    /// Every definition that an object's main column could show, filled or not.
    pub fn possible<'m>(&self, object: impl Into<Identifiable<'m>>) -> Main {
        let parts = self.parts(object.into());
        Main { heading: parts[Part::Heading], title: parts[Part::Title], text: parts[Part::Text], erased: None }
    }

    pub fn id_definition(&self, object: Object) -> Option<DefinitionId> {
        self.parts(*object)[Part::Id]
    }

    /// The ID that people see; empty where there is none.
    pub fn visible_id(&self, object: Object) -> String {
        let id = self.id_definition(object).map(|definition| text_of(object, definition)).unwrap_or_default();
        self.with_prefix(object, &id)
    }

    /// The visible ID, with a whole number in its one spelling: `+07` is `7`.
    pub fn comparable_id(&self, object: Object) -> String {
        let value = self.id_definition(object).and_then(|definition| object.value(definition));
        let number =
            value.filter(|value| value.kind == Kind::Integer).and_then(|it| it.text().trim().parse::<i128>().ok());
        match number {
            Some(number) => self.with_prefix(object, &number.to_string()),
            None => self.visible_id(object),
        }
    }

    fn with_prefix(&self, object: Object, id: &str) -> String {
        if !self.prefixes.is_empty()
            && id.starts_with(|c: char| c.is_ascii_digit())
            && let Some(specification) = object.placements().next().and_then(|node| node.specification())
            && let Some(prefix) = self.prefixes.get(&specification.id())
        {
            return format!("{prefix}{}", id.trim());
        }
        id.trim().to_owned()
    }

    pub fn kind(&self, object: Object, nesting: Nesting) -> RowKind {
        let own = self.of_owner(object.spec_type());
        let parts = self.parts(*object);
        let is_filled = |part| filled(object, parts[part]).is_some();
        let choice = self.kind_choice(object);
        if let Some(kind) = self.corrections.choices.get(&*choice).copied().or(own.and_then(|own| own.corrected_kind)) {
            return kind;
        }
        if own.is_some_and(|own| own.is_from_model) {
            return RowKind::Requirement;
        }
        let by_choice = if choice.is_empty() { None } else { names::kind_of(&choice) };
        let by_type = own.and_then(|own| own.kind);
        if by_choice == Some(RowKind::Heading) || by_type == Some(RowKind::Heading) {
            return RowKind::Heading;
        }

        let is_told = own.is_some_and(|own| own.choices_tell_headings)
            && !matches!(&*words(&choice), "" | "n a" | "none" | "tbd");
        let leads = nesting == Nesting::Parent && !is_filled(Part::Text);
        let has_only_a_heading =
            parts[Part::Heading].is_some() && parts[Part::Text].is_none() && parts[Part::Title].is_none();
        let is_chapter = if is_filled(Part::Heading) {
            // Where each row's kind is given, a name alone makes a chapter only of a row that has others below it.
            if is_told { leads } else { !own.is_some_and(|own| own.headings_are_titles) }
        } else {
            has_only_a_heading || (leads && is_filled(Part::Title) && !has_erased_text(object, parts))
        };
        if is_chapter { RowKind::Heading } else { by_choice.or(by_type).unwrap_or(RowKind::Requirement) }
    }

    /// The value that says what kind of row it is; empty where there is none.
    pub fn kind_choice<'m>(&self, object: Object<'m>) -> std::borrow::Cow<'m, str> {
        self.parts(*object)[Part::Kind].map(|definition| text_of(object, definition)).unwrap_or_default()
    }

    pub fn is_heading(&self, object: Object, nesting: Nesting) -> bool {
        self.kind(object, nesting) == RowKind::Heading
    }

    /// The heading of a row. A chapter that has none goes by its title, or else by its text.
    pub fn heading(&self, object: Object, nesting: Nesting) -> Option<DefinitionId> {
        let parts = self.parts(*object);
        if let Some(heading) = filled(object, parts[Part::Heading]) {
            return Some(heading);
        }
        if !self.is_heading(object, nesting) {
            return None;
        }
        filled(object, parts[Part::Title])
            .or(filled(object, parts[Part::Text]))
            .or(parts[Part::Heading])
            .or(parts[Part::Title])
            .or(parts[Part::Text])
    }

    pub fn main(&self, object: Object, nesting: Nesting) -> Main {
        let own = self.of_owner(object.spec_type());
        let parts = self.parts(*object);
        let mut heading = self.heading(object, nesting);
        let mut title = filled(object, parts[Part::Title]).filter(|&title| Some(title) != heading);
        let mut text = filled(object, parts[Part::Text]).filter(|&text| Some(text) != heading);
        if let Some(own) = own {
            // DOORS Next copies a row's text into its name, and a heading into its text. Polarion cuts a text into a title.
            if own.repeats_title
                && [text, heading, parts[Part::Id]].into_iter().any(|original| repeats(object, title, original))
            {
                title = None;
            }
            if own.repeats_heading && own.headings_are_titles && repeats(object, heading, text) {
                heading = None;
            } else if own.repeats_heading && is_exact_copy(object, text, heading) {
                text = None;
            }
        }
        match (heading, title, text) {
            (None, Some(_), None) if has_erased_text(object, parts) || own.is_some_and(|own| own.is_from_model) => {
                Main { heading, title, text, erased: parts[Part::Text] }
            }
            (None, _, None) => Main { heading, title: None, text: title, erased: None },
            _ => Main { heading, title, text, erased: None },
        }
    }

    /// Where no value holds them, they are the object's own name and description.
    pub fn wording(&self, object: Object, nesting: Nesting) -> Wording {
        let main = self.main(object, nesting);
        if main.parts().next().is_none() {
            let name = object.long_name().map(String::from);
            return match object.field(Field::Description).filter(|text| !text.trim().is_empty()) {
                Some(description) => Wording { heading: name, text: Some(description.to_owned()) },
                None => Wording { heading: None, text: name },
            };
        }
        let names: Vec<_> =
            [main.heading, main.title].into_iter().flatten().map(|part| text_of(object, part)).collect();
        Wording {
            heading: Some(names.join("\n")).filter(|names| !names.is_empty()),
            text: main.text.map(|part| text_of(object, part).into_owned()),
        }
    }

    /// Whether the sender's tool has exported a row that was deleted there.
    pub fn is_deleted(&self, object: Object) -> bool {
        let Some(flag) = self.parts(*object)[Part::Deleted].map(|definition| text_of(object, definition)) else {
            return false;
        };
        parse_bool(&flag).unwrap_or_else(|| matches!(&*words(&flag), "yes" | "ja" | "x" | "deleted" | "gelöscht"))
    }

    fn of_owner(&self, spec_type: Option<SpecType>) -> Option<&TypeReading> {
        self.types.get(&spec_type?.id())
    }

    /// A part follows the value's own definition, whichever type that belongs to.
    fn parts(&self, object: Identifiable) -> Parts {
        let mut parts = self.of_owner(object.spec_type()).map(|own| own.parts).unwrap_or_default();
        if self.has_strays {
            for stray in object.strays() {
                if let Some(part) = self.part_of(stray)
                    && parts[part].is_none_or(|own| object.value(own).is_none())
                {
                    parts[part] = Some(stray.id());
                }
            }
        }
        parts
    }
}

fn filled(object: Object, definition: Option<DefinitionId>) -> Option<DefinitionId> {
    definition.filter(|&definition| object.value(definition).is_some_and(|value| !is_blank(value)))
}

fn has_erased_text(object: Object, parts: Parts) -> bool {
    parts[Part::Text].and_then(|text| object.value(text)).is_some_and(is_blank)
        && !object.placements().any(|node| !node.children.is_empty())
}

/// The letters of a value that could be left out of view: one with a picture, a power or a strike never is.
fn foldable(object: Object, definition: Option<DefinitionId>) -> Option<String> {
    let value = object.value(definition?)?;
    let text = letters_of(object.model(), value);
    let is_all =
        value.kind != Kind::Xhtml || richtext::is_ordinary(value.text()) || richtext::plain(value.text()) == text;
    is_all.then(|| sample::single_spaced(&text))
}

fn letters(object: Object, definition: Option<DefinitionId>) -> Option<String> {
    Some(sample::single_spaced(&letters_of(object.model(), object.value(definition?)?)))
}

fn repeats(object: Object, copy: Option<DefinitionId>, original: Option<DefinitionId>) -> bool {
    original.is_some()
        && foldable(object, copy)
            .zip(letters(object, original))
            .is_some_and(|(copy, original)| copies::repeats(&copy, &original))
}

fn is_exact_copy(object: Object, copy: Option<DefinitionId>, original: Option<DefinitionId>) -> bool {
    original.is_some() && foldable(object, copy).is_some_and(|copy| Some(copy) == letters(object, original))
}

impl Part {
    pub const ALL: [Self; 6] = [Self::Id, Self::Heading, Self::Title, Self::Text, Self::Kind, Self::Deleted];
    pub const WORDING: [Self; 4] = [Self::Id, Self::Heading, Self::Title, Self::Text];

    /// As `--use` spells it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Id => "id",
            Self::Heading => "heading",
            Self::Title => "title",
            Self::Text => "text",
            Self::Kind => "kind",
            Self::Deleted => "deleted",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Id => "ID",
            Self::Heading => "Heading",
            Self::Title => "Title",
            Self::Text => "Text",
            Self::Kind => "Kind of row",
            Self::Deleted => "Deleted",
        }
    }

    /// Whether an attribute's datatype can hold it.
    pub fn may_be(self, definition: Definition) -> bool {
        matches!(
            (self, definition.kind()),
            (_, Some(Kind::String))
                | (Self::Id | Self::Heading | Self::Title | Self::Text, Some(Kind::Xhtml))
                | (Self::Id, Some(Kind::Integer))
                | (Self::Kind | Self::Deleted, Some(Kind::Enumeration))
                | (Self::Deleted, Some(Kind::Boolean))
        )
    }
}

impl RowKind {
    pub const ALL: [Self; 3] = [Self::Heading, Self::Requirement, Self::Information];

    pub fn label(self) -> &'static str {
        match self {
            Self::Heading => "Heading",
            Self::Requirement => "Requirement",
            Self::Information => "Information",
        }
    }
}

impl Nesting {
    pub fn of(has_children: bool) -> Self {
        if has_children { Self::Parent } else { Self::Leaf }
    }
}

impl Main {
    pub fn parts(self) -> impl DoubleEndedIterator<Item = DefinitionId> {
        [self.heading, self.title, self.text].into_iter().flatten()
    }
}

impl Wording {
    pub fn joined(self) -> String {
        [self.heading, self.text].into_iter().flatten().collect::<Vec<_>>().join("\n")
    }
}

impl Index<Part> for Parts {
    type Output = Option<DefinitionId>;

    fn index(&self, part: Part) -> &Self::Output {
        &self.0[part as usize]
    }
}

impl IndexMut<Part> for Parts {
    fn index_mut(&mut self, part: Part) -> &mut Self::Output {
        &mut self.0[part as usize]
    }
}
