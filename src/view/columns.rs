//! The columns of a sheet, and a first choice among them.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::reading::is_guid;
use super::{Nesting, Own, Part, Reading, Sheet, attribute_title, is_blank, letters_of, text_of};
use crate::access::{self, Request};
use crate::model::{Content, Definition, DefinitionId, Field, Kind, Model, Object, Role};

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Column {
    Id,
    /// Heading and text.
    Main,
    /// Attributes of one name in several types share a column. A type's second of one name is “Name (2)”.
    Attribute(String),
    Own(Own),
}

/// A column that a sheet could show.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ColumnChoice {
    pub column: Column,
    pub definitions: Vec<DefinitionId>,
    /// Some row has a value for it.
    pub is_filled: bool,
    /// The sender lets it be changed in some row.
    pub is_editable: bool,
    /// A width in pixels that suits its content.
    pub width: f32,
    /// In less than this, a word of its values would be broken.
    pub word_width: f32,
    /// Its values are texts, which a narrower column only makes taller.
    pub wraps: bool,
    /// How many rows have a value.
    filled: usize,
    /// It repeats another column, or is there for a tool, so it is shown only if asked for.
    is_redundant: bool,
    /// It does not say the same in all rows.
    varies: bool,
}

impl Column {
    /// The column of an attribute, even one that the ID or the main column shows.
    pub fn of_attribute(definition: Definition) -> Self {
        Self::Attribute(column_name(definition).into_owned())
    }

    /// Where an attribute is shown.
    pub fn showing(reading: &Reading, definition: Definition) -> Self {
        match reading.part_of(definition) {
            Some(Part::Id) => Self::Id,
            Some(Part::Heading | Part::Title | Part::Text) => Self::Main,
            _ => Self::of_attribute(definition),
        }
    }

    pub fn title(&self) -> String {
        match self {
            Self::Id => "ID".into(),
            Self::Main => "Requirement".into(),
            Self::Attribute(name) => attribute_title(name),
            Self::Own(own) => own.title().into(),
        }
    }

    /// The definition that this column shows for an object. For the main column, its last filled part.
    pub fn definition(&self, reading: &Reading, object: Object) -> Option<DefinitionId> {
        match self {
            Self::Id => reading.id_definition(object),
            Self::Main => {
                let main = reading.main(object, Nesting::Leaf);
                main.erased.or(main.parts().next_back()).or_else(|| reading.possible(object).parts().next_back())
            }
            Self::Attribute(name) => {
                let is_it = |it: &Definition| name.starts_with(it.name()) && column_name(*it) == *name;
                object.valued_definitions().chain(object.definitions()).find(is_it).map(Definition::id)
            }
            Self::Own(_) => None,
        }
    }

    pub fn text(&self, reading: &Reading, object: Object) -> String {
        match self {
            Self::Id => reading.visible_id(object),
            Self::Main => reading.wording(object, Nesting::Leaf).joined(),
            Self::Attribute(_) => {
                self.definition(reading, object).map(|id| text_of(object, id)).unwrap_or_default().into_owned()
            }
            Self::Own(own) => own.text(object),
        }
    }
}

fn column_name(definition: Definition<'_>) -> Cow<'_, str> {
    let siblings = definition.owner_type().into_iter().flat_map(|owner| owner.definitions());
    match siblings.take_while(|&other| other != definition).filter(|other| other.name() == definition.name()).count() {
        0 => definition.name().into(),
        earlier => format!("{} ({})", definition.name(), earlier + 1).into(),
    }
}

impl ColumnChoice {
    /// ID and main column, one for each of the sheet's attributes, and those for what else its rows say.
    pub fn all(model: &Model, reading: &Reading, sheet: &Sheet) -> Vec<Self> {
        let survey = Survey::of(model, sheet);
        let mut choices = vec![Self::blank(Column::Id), Self::blank(Column::Main)];
        let mut places: HashMap<Column, usize> = [(Column::Id, 0), (Column::Main, 1)].into();
        for definition in survey.definitions.iter().map(|&id| model.at(id)) {
            let mut columns = vec![Column::showing(reading, definition)];
            if reading.is_folded(definition) {
                columns.push(Column::of_attribute(definition));
            }
            for column in columns {
                let at = *places.entry(column.clone()).or_insert(choices.len());
                if at == choices.len() {
                    choices.push(Self::blank(column));
                }
                choices[at].take_in(definition, &survey, reading);
            }
        }
        for own in Own::ALL.into_iter().filter(|own| survey.own.contains(own)) {
            choices.push(Self {
                is_filled: true,
                is_redundant: true,
                wraps: true,
                width: 200.0,
                ..Self::blank(Column::Own(own))
            });
        }
        for choice in &mut choices {
            let title =
                choice.column.title().chars().count().min(24) as f32 + if choice.is_editable { 2.5 } else { 0.0 };
            let least = if choice.column == Column::Id { 92.0 } else { 60.0 };
            choice.width = choice.width.max(title.mul_add(7.0, 26.0)).max(least);
        }
        choices[0].width = choices[0].width.min(170.0);
        choices
    }

    /// For a column that says who answered, or when, and has just got its first value.
    pub fn of_signature(definition: Definition) -> Self {
        Self {
            definitions: vec![definition.id()],
            is_filled: true,
            is_redundant: true,
            wraps: true,
            width: 200.0,
            ..Self::blank(Column::of_attribute(definition))
        }
    }

    fn blank(column: Column) -> Self {
        Self {
            column,
            definitions: Vec::new(),
            is_filled: false,
            is_editable: false,
            width: 0.0,
            word_width: 0.0,
            wraps: false,
            filled: 0,
            is_redundant: false,
            varies: false,
        }
    }

    fn take_in(&mut self, definition: Definition, survey: &Survey, reading: &Reading) {
        let seen = survey.values.get(&definition.id());
        let is_text = self.column != Column::Id && matches!(definition.kind(), Some(Kind::String | Kind::Xhtml));
        let is_editable = survey.editable.contains(&definition.id());
        self.definitions.push(definition.id());
        self.wraps |= is_text;
        self.is_editable |= is_editable;
        self.is_filled |= seen.is_some();
        self.filled += seen.map_or(0, |seen| seen.count);
        self.varies |= seen.is_some_and(|seen| seen.varies || seen.count < 3);
        self.is_redundant |= match self.column {
            Column::Attribute(_) => {
                definition.is_internal()
                    || reading.is_main(definition)
                    || reading.is_second_copy(definition)
                    || is_bookkeeping(definition.name())
                    || reading.part_of(definition) == Some(Part::Deleted)
            }
            _ => false,
        } || seen.is_some_and(|seen| self.column != Column::Main && is_guid(&seen.first));

        let longest_choice = definition.literals().map(|literal| literal.name().chars().count() * 11 / 10 + 3).max();
        let room_to_type = if is_editable && is_text { 28 } else { 0 };
        let length = longest_choice.or(seen.map(|seen| seen.longest)).unwrap_or(0).max(room_to_type);
        self.width = self.width.max(width_for(length));
        self.word_width = self.word_width.max(width_for(seen.map_or(0, |seen| seen.longest_word)));
    }

    /// Whether there is anything to show or to type into.
    pub fn exists(&self) -> bool {
        self.is_filled || !self.definitions.is_empty()
    }

    /// The sender's layout if the file has one. Else ID and text, the editable columns, and other useful ones.
    pub fn first_view(model: &Model, sheet: &Sheet, choices: &[Self]) -> Vec<(Column, f32)> {
        let mut view = Vec::new();
        let mut show = |choice: &Self, width: f32| {
            if view.iter().all(|(column, _)| *column != choice.column) {
                view.push((choice.column.clone(), width));
            }
        };
        let has_ids = choices[0].filled * 10 >= sheet.rows.len() && choices[0].is_filled;
        if (has_ids || (choices[0].is_editable && !choices[0].is_filled && sheet.rows.len() < 10))
            && !choices[0].is_redundant
        {
            show(&choices[0], choices[0].width);
        }
        show(&choices[1], choices[1].width);

        let others: Vec<_> = choices.iter().skip(2).filter(|choice| !choice.is_redundant).collect();
        let layout = sheet.scope.specification().and_then(|id| model.extensions(model[id].document).layouts.get(&id));
        for entry in layout.into_iter().flatten() {
            let wanted = entry.attribute.clone().map(Column::Attribute);
            let Some(choice) = others.iter().find(|choice| Some(&choice.column) == wanted.as_ref()) else { continue };
            let asked = entry.width.filter(|width| width.is_finite());
            show(choice, asked.map_or(choice.width, |width| width.clamp(choice.width.min(140.0), 320.0)));
        }

        // Some tools mark every attribute editable, which singles out none.
        let editable = others.iter().filter(|choice| choice.is_editable).count();
        let is_telling = |choice: &Self| choice.varies && choice.filled * 20 >= sheet.rows.len();
        for choice in others.iter().filter(|choice| choice.is_editable && (editable <= 8 || is_telling(choice))).take(8)
        {
            show(choice, choice.width);
        }
        let room = if layout.is_some() { 0 } else { 6usize.saturating_sub(editable).max(2) };
        // A new document has no values yet, and few attributes.
        let is_new = sheet.rows.len() < 5 && choices.len() < 6;
        for choice in others.iter().filter(|choice| !choice.is_editable && (is_telling(choice) || is_new)).take(room) {
            show(choice, choice.width);
        }
        view
    }
}

/// The width in pixels of a column for so many letters.
fn width_for(letters: usize) -> f32 {
    (letters.min(30) as f32).mul_add(7.0, 22.0)
}

/// About how many letters of usual width a text takes. Capitals and digits are wider.
fn letters_wide(text: &str) -> usize {
    let wide = text.chars().filter(|c| c.is_uppercase() || c.is_ascii_digit()).count();
    text.chars().count() + wide.div_ceil(3)
}

/// Whether an attribute's name says that a tool fills it in.
pub(crate) fn is_bookkeeping(name: &str) -> bool {
    let name = name.to_lowercase().replace([' ', '_', '-'], "");
    let signs = [
        "reqif.foreign",
        "created",
        "modified",
        "changedat",
        "changedby",
        "updated",
        "absolutenumber",
        "objectnumber",
        "objectlevel",
    ];
    let more = ["picturename", "picturenum", "oleiconic", "plaintext", "uuid", "guid", "artifactformat"];
    name.starts_with("table")
        || matches!(&*name, "ole" | "picture" | "mid")
        || signs.iter().chain(&more).any(|sign| name.contains(sign))
}

/// What one pass over a sheet's objects finds.
#[derive(Default)]
struct Survey {
    /// In the order of their types.
    definitions: Vec<DefinitionId>,
    values: HashMap<DefinitionId, Seen>,
    editable: HashSet<DefinitionId>,
    own: HashSet<Own>,
}

/// The values of one attribute. Only the first few are read.
#[derive(Default)]
struct Seen {
    count: usize,
    longest: usize,
    longest_word: usize,
    first: String,
    first_content: Option<Content>,
    varies: bool,
}

impl Survey {
    fn of(model: &Model, sheet: &Sheet) -> Self {
        let mut survey = Self::default();
        let mut types = HashSet::new();
        let mut asked = HashSet::new();
        // Rights change only at rows that carry marks, so each type is asked about once below each such row.
        let mut marked_by: Vec<Option<usize>> = Vec::with_capacity(sheet.rows.len());
        for (index, row) in sheet.rows.iter().enumerate() {
            marked_by.push(if model[row.key].has_marks() {
                Some(index)
            } else {
                row.parent.and_then(|parent| marked_by[parent])
            });
            let parts =
                model.at(row.key).subtree().skip(1).take_while(|_| row.is_table).filter_map(access::RowPlace::of);
            for place in row.place().into_iter().chain(parts) {
                let object = model.at(place.owner);
                let row_type = object.target(Role::Type);
                if types.insert(row_type) {
                    survey.definitions.extend(object.definitions().map(Definition::id));
                }
                if asked.insert((row_type, marked_by[index], row.is_table.then_some(place.node))) {
                    survey.ask_for_rights(object, place);
                }
                if model[place.key()]
                    .fields
                    .iter()
                    .any(|(field, _)| matches!(field, Field::LongName | Field::Description))
                    && place.node.is_some()
                    && !survey.own.contains(&Own::PlaceRemark)
                    && !Own::PlaceRemark.text(object).is_empty()
                {
                    survey.own.insert(Own::PlaceRemark);
                }
                survey.take_in(object);
            }
        }
        let mut strays: Vec<_> =
            survey.values.keys().copied().filter(|&id| !types.contains(&model[id].parent)).collect();
        strays.sort();
        survey.definitions.extend(strays);
        survey
    }

    fn ask_for_rights(&mut self, object: Object, place: access::RowPlace) {
        for definition in object.definitions().chain(object.valued_definitions()).map(Definition::id) {
            if !self.editable.contains(&definition)
                && access::check(object.model(), Request::Restore(place.into(), definition)).is_ok()
            {
                self.editable.insert(definition);
            }
        }
    }

    fn take_in(&mut self, object: Object) {
        const READ: usize = 50;
        for (own, field) in [(Own::Name, Field::LongName), (Own::Description, Field::Description)] {
            if object.field(field).is_some_and(|text| !text.trim().is_empty()) {
                self.own.insert(own);
            }
        }
        let mut latest = None;
        for (index, value) in object.values().iter().enumerate() {
            let id = value.definition_id();
            // Values mostly stand in the order of their definitions, and then none is there twice.
            let is_second = id <= latest && id.is_some_and(|id| object.value_index(id) != Some(index));
            latest = latest.max(id);
            let Some(id) = id.filter(|_| !is_second) else {
                self.own.insert(Own::OddValues);
                continue;
            };
            if self.values.get(&id).is_none_or(|seen| seen.count < READ) && is_blank(value) {
                continue;
            }
            let seen = self.values.entry(id).or_default();
            seen.count += 1;
            let may_vary = || value.kind != Kind::Xhtml && seen.first_content.as_ref() != Some(&value.content);
            if seen.count <= READ || (!seen.varies && may_vary()) {
                let text = letters_of(object.model(), value);
                if seen.count == 1 {
                    seen.first = super::shorten(&text, 80);
                    seen.first_content = Some(value.content.clone());
                }
                seen.varies = seen.varies || text.len() > 80 || text.trim() != seen.first;
                if seen.count <= READ || text.len() > seen.longest {
                    let start = super::shorten(&text, 80);
                    seen.longest = seen.longest.max(letters_wide(&start));
                    seen.longest_word = start.split(' ').map(letters_wide).fold(seen.longest_word, usize::max);
                }
            }
        }
    }
}
