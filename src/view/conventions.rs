//! Which attributes are a row's ID, heading and text. The standard does not say, so names and content must.

use hashbrown::HashMap;

use super::{is_blank, shorten, text_of, value_text};
use crate::access::is_added_attribute;
use crate::model::{Class, Field, Id, Kind, Model, Role, Section};

/// Whether a row has others below it, which can make it a chapter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nesting {
    Leaf,
    Parent,
}

const IDS: [&str; 8] =
    ["reqif.foreignid", "ie puid", "id", "object identifier", "requirementid", "uid", "identifier", "absolute number"];
const HEADINGS: [&str; 4] = ["reqif.chaptername", "object heading", "heading", "title"];
const TITLES: [&str; 2] = ["reqif.name", "name"];
const TEXTS: [&str; 7] =
    ["reqif.text", "object text", "description", "richtext", "text", "statement", "reqif.description"];
const PREFIXES: [&str; 2] = ["reqif.prefix", "prefix"];

pub(crate) const SECOND_COPY: &str =
    "DOORS Next keeps a second copy of this text in the file, and may read that one back instead of your change.";

/// The main attributes of each type of one model.
#[derive(Debug, Clone, Default)]
pub(crate) struct Conventions {
    types: HashMap<Id, Definitions>,
    /// What DOORS shows before each ID, by specification.
    prefixes: HashMap<Id, String>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Definitions {
    id: Option<Id>,
    heading: Option<Id>,
    title: Option<Id>,
    text: Option<Id>,
}

/// The definitions that one row shows in its main column.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Main {
    /// Numbered.
    pub heading: Option<Id>,
    /// A short name above the text.
    pub title: Option<Id>,
    pub text: Option<Id>,
}

impl Main {
    pub fn parts(self) -> impl DoubleEndedIterator<Item = Id> {
        [self.heading, self.title, self.text].into_iter().flatten()
    }
}

impl Conventions {
    pub fn new(model: &Model) -> Self {
        let mut types: HashMap<_, _> = model.all(Section::Types).map(|id| (id, by_name(model, id))).collect();
        by_content(model, &mut types);
        let prefix = |specification: Id| {
            let definition = named(model, model.definitions(specification), &PREFIXES)?;
            Some((specification, text_of(model, specification, definition).trim().to_owned()))
        };
        Self { types, prefixes: model.all(Section::Specifications).filter_map(prefix).collect() }
    }

    fn of(&self, model: &Model, object: Id) -> Definitions {
        model[object].target(Role::Type).and_then(|id| self.types.get(&id)).copied().unwrap_or_default()
    }

    pub fn id_definition(&self, model: &Model, object: Id) -> Option<Id> {
        self.of(model, object).id
    }

    pub fn is_id(&self, model: &Model, definition: Id) -> bool {
        model[definition].parent.and_then(|id| self.types.get(&id)).is_some_and(|main| main.id == Some(definition))
    }

    /// Whether the main column shows this definition.
    pub fn is_main(&self, model: &Model, definition: Id) -> bool {
        let main = model[definition].parent.and_then(|id| self.types.get(&id));
        main.is_some_and(|main| [main.heading, main.title, main.text].contains(&Some(definition)))
    }

    /// Whether editing this value calls for the warning [`SECOND_COPY`].
    pub fn has_second_copy(&self, model: &Model, object: Id, definition: Id) -> bool {
        self.is_main(model, definition) && model.extensions(model[object].document).second_copies.contains(&object)
    }

    /// Every definition that an object's main column could show, filled or not.
    pub fn possible(&self, model: &Model, object: Id) -> Main {
        model[object].target(Role::Type).map(|id| self.of_type(id)).unwrap_or_default()
    }

    /// A type's ID, heading, title and text.
    pub fn roles(&self, row_type: Id) -> [Option<Id>; 4] {
        let Definitions { id, heading, title, text } = self.types.get(&row_type).copied().unwrap_or_default();
        [id, heading, title, text]
    }

    /// Whether a type's text is known by its name. If not, any further attribute might be taken for it.
    pub fn has_named_text(model: &Model, row_type: Id) -> bool {
        let Definitions { heading, text, .. } = by_name(model, row_type);
        heading.is_some() || text.is_some()
    }

    pub fn of_type(&self, row_type: Id) -> Main {
        let Definitions { heading, title, text, .. } = self.types.get(&row_type).copied().unwrap_or_default();
        Main { heading, title, text }
    }

    /// The ID that people see; empty where there is none.
    pub fn visible_id(&self, model: &Model, object: Id) -> String {
        let id = self.of(model, object).id.map(|definition| text_of(model, object, definition)).unwrap_or_default();
        self.with_prefix(model, object, &id)
    }

    /// The visible ID, with a whole number in its one spelling: `+07` is `7`.
    pub fn comparable_id(&self, model: &Model, object: Id) -> String {
        let value = self.of(model, object).id.and_then(|definition| model[object].value(definition));
        let number =
            value.filter(|value| value.kind == Kind::Integer).and_then(|it| it.text().trim().parse::<i128>().ok());
        match number {
            Some(number) => self.with_prefix(model, object, &number.to_string()),
            None => self.visible_id(model, object),
        }
    }

    fn with_prefix(&self, model: &Model, object: Id, id: &str) -> String {
        let specification = || model.placements(object).next().and_then(|node| model.specification_of(node));
        let prefixed = !self.prefixes.is_empty() && id.starts_with(|c: char| c.is_ascii_digit());
        let prefix = prefixed.then(|| self.prefixes.get(&specification()?)).flatten();
        format!("{}{}", prefix.map_or("", |prefix| prefix), id.trim())
    }

    /// A name alone is the heading of a row that has others below it.
    pub fn heading(&self, model: &Model, object: Id, nesting: Nesting) -> Option<Id> {
        let all = self.of(model, object);
        let filled = |definition: Option<Id>| filled(model, object, definition);
        let only_heads = all.text.is_none() && all.title.is_none();
        if filled(all.heading).is_some() || (only_heads && all.heading.is_some()) {
            return all.heading;
        }
        // A row with a name, no text and rows below it is a chapter too.
        if nesting == Nesting::Parent && filled(all.title).is_some() && filled(all.text).is_none() {
            all.title
        } else {
            None
        }
    }

    pub fn main(&self, model: &Model, object: Id, nesting: Nesting) -> Main {
        let all = self.of(model, object);
        let heading = self.heading(model, object, nesting);
        let squeezed = |definition: Id| {
            text_of(model, object, definition).chars().filter(|c| c.is_alphanumeric()).take(200).collect::<String>()
        };
        // DOORS Next copies a row's text into its name, and a heading into its text.
        let repeats =
            |copy: Id, of: Option<Id>| of.is_some_and(|of| of == copy || squeezed(of).starts_with(&squeezed(copy)));
        let has_more = |text: Id| {
            model[object]
                .value(text)
                .is_some_and(|value| ["data=", "src=", "table"].iter().any(|sign| value.text().contains(sign)))
        };
        let text = filled(model, object, all.text).filter(|&text| has_more(text) || !repeats(text, heading));
        let title = filled(model, object, all.title).filter(|&title| !repeats(title, heading) && !repeats(title, text));
        match (heading, text) {
            (None, None) => Main { heading, title: None, text: title },
            _ => Main { heading, title, text },
        }
    }

    /// Whether the sender's tool has exported a row that was deleted there.
    pub fn is_deleted(&self, model: &Model, object: Id) -> bool {
        let flag = super::Column::Attribute("ReqIF.ForeignDeleted".into()).text(model, self, object);
        crate::model::parse_bool(&flag).unwrap_or(flag == "Yes")
    }

    /// The start of what an object says.
    pub fn summary(&self, model: &Model, object: Id, most: usize) -> String {
        let element = &model[object];
        let own = || element.long_name().or(element.field(Field::Description)).unwrap_or_default().into();
        shorten(
            &self
                .main(model, object, Nesting::Leaf)
                .parts()
                .next()
                .map_or_else(own, |part| text_of(model, object, part)),
            most,
        )
    }

    /// An object's ID and the start of its text, for a list.
    pub fn line(&self, model: &Model, object: Id) -> String {
        shorten(&format!("{} {}", self.visible_id(model, object), self.summary(model, object, 140)), 140)
    }

    /// What to call any element in a sentence.
    pub fn title(&self, model: &Model, id: Id) -> String {
        let element = &model[id];
        match element.class {
            Class::Node => element
                .target(Role::Object)
                .map_or_else(|| "a row without content".into(), |object| self.title(model, object)),
            Class::Object => {
                // Polarion gives a requirement a heading too, and DOORS Next gives a chapter a text.
                let has_rows_below = || model.placements(id).any(|node| !model[node].children.is_empty());
                let has_text = filled(model, id, self.of(model, id).text).is_some();
                let is_chapter = self.heading(model, id, Nesting::Leaf).is_some() && (!has_text || has_rows_below());
                let visible = if is_chapter { String::new() } else { self.visible_id(model, id) };
                let summary = || {
                    Some(self.summary(model, id, 40))
                        .filter(|summary| !summary.is_empty())
                        .map(|summary| format!("“{summary}”"))
                };
                Some(visible)
                    .filter(|visible| !visible.is_empty())
                    .or_else(summary)
                    .unwrap_or_else(|| "an empty row".into())
            }
            Class::Relation => {
                let [source, target] = [Role::Source, Role::Target]
                    .map(|end| element.target(end).map_or_else(|| "elsewhere".into(), |end| self.title(model, end)));
                format!("{source} → {target}")
            }
            Class::Specification => {
                let name =
                    || named(model, model.definitions(id), &TITLES).map(|name| shorten(&text_of(model, id, name), 80));
                element
                    .long_name()
                    .map(String::from)
                    .or_else(name)
                    .filter(|name| !name.is_empty())
                    .unwrap_or_else(|| "Untitled specification".into())
            }
            Class::Header => element
                .field(Field::Title)
                .filter(|title| !title.trim().is_empty())
                .unwrap_or("the document")
                .to_owned(),
            Class::Definition(_) => attribute_title(element.name()),
            _ => element.name().to_owned(),
        }
    }
}

/// An attribute's name without the words of the format.
pub(crate) fn attribute_title(name: &str) -> String {
    let Some(rest) = ["ReqIF.", "ReqIF-WF."].iter().find_map(|prefix| name.strip_prefix(prefix)) else {
        return name.to_owned();
    };
    match rest.trim_start_matches("Foreign") {
        "Text" => "Requirement".into(),
        "ChapterName" => "Heading".into(),
        "ID" | "Id" => "ID".into(),
        rest => rest.chars().fold(String::new(), |mut title, c| {
            if c.is_uppercase() && title.ends_with(char::is_lowercase) {
                title.push(' ');
            }
            title.push(c);
            title
        }),
    }
}

fn filled(model: &Model, object: Id, definition: Option<Id>) -> Option<Id> {
    definition.filter(|&definition| model[object].value(definition).is_some_and(|value| !is_blank(value)))
}

fn named(model: &Model, definitions: &[Id], names: &[&str]) -> Option<Id> {
    let is_called =
        |id: Id, name: &str| model[id].name().trim().eq_ignore_ascii_case(name) && !is_added_attribute(model, id);
    names.iter().find_map(|name| definitions.iter().copied().find(|&id| is_called(id, name)))
}

/// Whether an attribute of this name would be taken for a row's ID, heading or text, or for a part of the ID.
pub(crate) fn is_role_name(name: &str) -> bool {
    let mut all = [&IDS[..], &HEADINGS, &TITLES, &TEXTS, &PREFIXES].into_iter().flatten();
    all.any(|role| name.trim().eq_ignore_ascii_case(role))
}

fn by_name(model: &Model, owner_type: Id) -> Definitions {
    let [id, heading, title, text] =
        [&IDS[..], &HEADINGS, &TITLES, &TEXTS].map(|names| named(model, &model[owner_type].children, names));
    Definitions { id, heading, title, text }
}

/// Where no name tells, the text is the attribute that says most. A type that is called a heading has its text as one.
fn by_content(model: &Model, types: &mut HashMap<Id, Definitions>) {
    const SAMPLE: usize = 200;
    let unnamed = types.iter().filter(|(_, main)| main.text.is_none() && main.heading.is_none());
    let mut sampled: HashMap<Id, usize> = unnamed.map(|(&id, _)| (id, 0)).collect();
    let mut lengths = HashMap::<Id, usize>::new();
    for object in model.all(Section::Objects).take(if sampled.is_empty() { 0 } else { usize::MAX }) {
        let Some(count) =
            model[object].target(Role::Type).and_then(|id| sampled.get_mut(&id)).filter(|count| **count < SAMPLE)
        else {
            continue;
        };
        *count += 1;
        for value in model[object].values.iter().filter(|value| matches!(value.kind, Kind::String | Kind::Xhtml)) {
            // Identifiers are long too, but have no spaces.
            let weight = value_text(model, value).split_whitespace().count() + usize::from(value.kind == Kind::Xhtml);
            if let Some(id) = value.definition.id() {
                *lengths.entry(id).or_default() += weight;
            }
        }
    }
    for (id, main) in types {
        if sampled.contains_key(id) {
            let is_text = |definition: &Id| {
                matches!(model[*definition].kind(), Some(Kind::String | Kind::Xhtml))
                    && main.id != Some(*definition)
                    && !is_added_attribute(model, *definition)
            };
            let longest = model[*id].children.iter().copied().filter(is_text).rev().max_by_key(|id| lengths.get(id));
            main.text = longest.filter(|&longest| Some(longest) != main.title);
        }
        let name = model[*id].name().to_lowercase();
        if main.heading.is_none()
            && ["heading", "headline", "chapter", "section", "überschrift"].iter().any(|word| name.contains(word))
        {
            main.heading = main.title.take().or_else(|| main.text.take());
        }
    }
}

impl Nesting {
    pub fn of(has_children: bool) -> Self {
        if has_children { Self::Parent } else { Self::Leaf }
    }
}
