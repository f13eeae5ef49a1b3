//! The columns of a sheet, and a first choice among them.

use hashbrown::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::{Conventions, Nesting, Sheet, attribute_title, display_text, is_blank, text_of};
use crate::access::{self, Request};
use crate::model::{Definition, DefinitionId, Kind, Model, Object, Role};

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Column {
    Id,
    /// Heading and text.
    Main,
    /// Attributes of one name in several types share a column.
    Attribute(String),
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
    /// Its values are texts, which a narrower column only makes taller.
    pub wraps: bool,
}

impl Column {
    pub fn title(&self) -> String {
        match self {
            Self::Id => "ID".into(),
            Self::Main => "Requirement".into(),
            Self::Attribute(name) => attribute_title(name),
        }
    }

    /// The definition that this column shows for an object. For the main column, its last filled part.
    pub fn definition(&self, conventions: &Conventions, object: Object) -> Option<DefinitionId> {
        match self {
            Self::Id => conventions.id_definition(object),
            Self::Main => {
                let filled = conventions.main(object, Nesting::Leaf).parts().next_back();
                filled.or_else(|| conventions.possible(object).parts().next_back())
            }
            Self::Attribute(name) => {
                object.valued_definitions().chain(object.definitions()).find(|it| it.name() == name).map(Definition::id)
            }
        }
    }

    pub fn text(&self, conventions: &Conventions, object: Object) -> String {
        let text = |definition| text_of(object, definition);
        match self {
            Self::Id => conventions.visible_id(object),
            Self::Main => match conventions.main(object, Nesting::Leaf).parts().map(text).collect::<Vec<_>>() {
                parts if parts.is_empty() => conventions.summary(object, usize::MAX),
                parts => parts.join("\n"),
            },
            Self::Attribute(_) => self.definition(conventions, object).map(text).unwrap_or_default().into_owned(),
        }
    }
}

impl ColumnChoice {
    /// ID and main column, then one for each name among the sheet's attributes.
    pub fn all(model: &Model, conventions: &Conventions, sheet: &Sheet) -> Vec<Self> {
        let survey = Survey::of(model, sheet);
        let blank = |column| Self {
            column,
            definitions: Vec::new(),
            is_filled: false,
            is_editable: false,
            width: 0.0,
            wraps: false,
        };
        let mut choices = vec![blank(Column::Id), blank(Column::Main)];
        let mut places = HashMap::new();
        for &definition in &survey.definitions {
            let name = model[definition].name();
            let at = match (conventions.is_id(model.at(definition)), conventions.is_main(model.at(definition))) {
                (true, _) => 0,
                (_, true) => 1,
                _ => *places.entry(name).or_insert_with(|| {
                    choices.push(blank(Column::Attribute(name.to_owned())));
                    choices.len() - 1
                }),
            };
            let choice = &mut choices[at];
            choice.definitions.push(definition);
            choice.wraps |= at > 0 && matches!(model[definition].kind(), Some(Kind::String | Kind::Xhtml));
            choice.is_filled |= survey.lengths.contains_key(&definition);
            choice.is_editable |= survey.editable.contains(&definition);
            let literal =
                model.at(definition).literals().map(|literal| literal.name().chars().count() * 11 / 10 + 3).max();
            let room_to_type = survey.editable.contains(&definition)
                && matches!(model[definition].kind(), Some(Kind::String | Kind::Xhtml));
            let length = literal
                .or(survey.lengths.get(&definition).map(|seen| seen.1))
                .unwrap_or(0)
                .max(if room_to_type && at > 0 { 28 } else { 0 });
            choice.width = choice.width.max((length.min(30) as f32).mul_add(7.0, 22.0));
        }
        for choice in &mut choices {
            let title =
                choice.column.title().chars().count().min(24) as f32 + if choice.is_editable { 2.5 } else { 0.0 };
            choice.width =
                choice.width.max(title.mul_add(7.0, 26.0)).max(if choice.column == Column::Id { 92.0 } else { 60.0 });
        }
        choices[0].width = choices[0].width.min(170.0);
        choices
    }

    /// The sender's layout if the file has one. Else ID and text, the editable columns, and other useful ones.
    pub fn first_view(model: &Model, sheet: &Sheet, choices: &[Self]) -> Vec<(Column, f32)> {
        let main = choices
            .iter()
            .take(2)
            .filter(|choice| choice.is_filled || choice.is_editable || choice.column == Column::Main);
        let mut view: Vec<_> = main.map(|choice| (choice.column.clone(), choice.width)).collect();
        let mut show = |choice: &Self, width: Option<f32>| {
            if view.iter().all(|(column, _)| *column != choice.column) {
                view.push((
                    choice.column.clone(),
                    width
                        .filter(|width| width.is_finite())
                        .map_or(choice.width, |width| width.clamp(choice.width.min(140.0), 480.0)),
                ));
            }
        };
        let layout = sheet.scope.specification().and_then(|id| model.extensions(model[id].document).layouts.get(&id));
        for entry in layout.into_iter().flatten() {
            let listed = choices.iter().find(
                |choice| matches!(&choice.column, Column::Attribute(name) if Some(name) == entry.attribute.as_ref()),
            );
            if let Some(choice) = listed {
                show(choice, entry.width);
            }
        }
        let is_telling = |choice: &&Self| matches!(&choice.column, Column::Attribute(name) if !is_bookkeeping(name));
        let others = || choices.iter().filter(is_telling);
        // Some tools mark every attribute editable, which singles out none.
        let few_editable = others().filter(|choice| choice.is_editable).count() <= 8;
        for choice in others().filter(|choice| choice.is_editable && (few_editable || choice.is_filled)).take(8) {
            show(choice, None);
        }
        let room = if layout.is_some() {
            0
        } else {
            6usize.saturating_sub(others().filter(|choice| choice.is_editable).count()).max(2)
        };
        // A new document has no values yet, and few attributes.
        let is_new = sheet.rows.len() < 5 && choices.len() < 6;
        for choice in others().filter(|choice| !choice.is_editable && (choice.is_filled || is_new)).take(room) {
            show(choice, None);
        }
        view
    }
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
    let more = ["picturename", "picturenum", "oleiconic", "plaintext", "uuid", "guid"];
    name.starts_with("table")
        || matches!(&*name, "ole" | "picture" | "mid")
        || signs.iter().chain(&more).any(|sign| name.contains(sign))
}

/// What one pass over a sheet's objects finds.
#[derive(Default)]
struct Survey {
    /// In the order of their types.
    definitions: Vec<DefinitionId>,
    /// For each definition with values: how many were measured, and the longest.
    lengths: HashMap<DefinitionId, (usize, usize)>,
    editable: HashSet<DefinitionId>,
}

impl Survey {
    fn of(model: &Model, sheet: &Sheet) -> Self {
        const SAMPLE: usize = 50;
        let mut survey = Self::default();
        let mut types = HashSet::new();
        let mut asked = HashSet::new();
        // Rights change only at rows that carry marks, so each type is asked about once below each such row.
        let mut marked_by: Vec<Option<usize>> = Vec::with_capacity(sheet.rows.len());
        for (index, row) in sheet.rows.iter().enumerate() {
            let has_marks = model[row.key].has_marks();
            marked_by.push(if has_marks { Some(index) } else { row.parent.and_then(|parent| marked_by[parent]) });
            let Some(place) = row.place() else { continue };
            let row_type = model[place.owner].target(Role::Type);
            let definitions = model.at(place.owner).definitions().map(Definition::id);
            if types.insert(row_type) {
                survey.definitions.extend(definitions.clone());
            }
            if asked.insert((row_type, marked_by[index])) {
                let allowed = |id: &DefinitionId| {
                    !survey.editable.contains(id) && access::check(model, Request::Restore(place.into(), *id)).is_ok()
                };
                survey.editable.extend(definitions.filter(allowed).collect::<Vec<_>>());
            }
            for value in &model[place.owner].values {
                let Some(id) = value.definition_id() else { continue };
                if survey.lengths.get(&id).is_none_or(|seen| seen.0 < SAMPLE) && !is_blank(value) {
                    let seen = survey.lengths.entry(id).or_default();
                    *seen = (seen.0 + 1, seen.1.max(display_text(model, value).chars().count()));
                }
            }
        }
        let mut strays: Vec<_> =
            survey.lengths.keys().copied().filter(|&id| !types.contains(&model[id].parent)).collect();
        strays.sort();
        survey.definitions.extend(strays);
        survey
    }
}
