//! Which attributes are a row's ID, heading and text. The standard does not say, so names and content must.

use hashbrown::HashMap;

use super::{is_blank, shorten, text_of, value_text};
use crate::access::is_added_attribute;
use crate::model::{
    Class, Definition, DefinitionId, Field, Identifiable, Kind, Model, Object, Role, SpecType, SpecificationId, TypeId,
};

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
    types: HashMap<TypeId, Definitions>,
    /// What DOORS shows before each ID, by specification.
    prefixes: HashMap<SpecificationId, String>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Definitions {
    id: Option<DefinitionId>,
    heading: Option<DefinitionId>,
    title: Option<DefinitionId>,
    text: Option<DefinitionId>,
}

/// The definitions that one row shows in its main column.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Main {
    /// Numbered.
    pub heading: Option<DefinitionId>,
    /// A short name above the text.
    pub title: Option<DefinitionId>,
    pub text: Option<DefinitionId>,
}

impl Main {
    pub fn parts(self) -> impl DoubleEndedIterator<Item = DefinitionId> {
        [self.heading, self.title, self.text].into_iter().flatten()
    }
}

impl Conventions {
    pub fn new(model: &Model) -> Self {
        let mut types: HashMap<_, _> =
            model.spec_types().map(|spec_type| (spec_type.id(), by_name(spec_type))).collect();
        by_content(model, &mut types);
        let mut prefixes = HashMap::new();
        for specification in model.specifications() {
            if let Some(prefix) = named(specification.definitions(), &PREFIXES) {
                prefixes.insert(specification.id(), text_of(specification, prefix).trim().to_owned());
            }
        }
        Self { types, prefixes }
    }

    fn of(&self, spec_type: Option<SpecType>) -> Definitions {
        spec_type.and_then(|spec_type| self.types.get(&spec_type.id())).copied().unwrap_or_default()
    }

    pub fn id_definition(&self, object: Object) -> Option<DefinitionId> {
        self.of(object.spec_type()).id
    }

    pub fn is_id(&self, definition: Definition) -> bool {
        self.of(definition.owner_type()).id == Some(definition.id())
    }

    /// Whether the main column shows this definition.
    pub fn is_main(&self, definition: Definition) -> bool {
        let all = self.of(definition.owner_type());
        [all.heading, all.title, all.text].contains(&Some(definition.id()))
    }

    /// Whether editing this value calls for the warning [`SECOND_COPY`].
    pub fn has_second_copy(&self, owner: Identifiable, definition: DefinitionId) -> bool {
        let model = owner.model();
        self.is_main(model.at(definition)) && model.extensions(owner.document).second_copies.contains(&owner.id())
    }

    /// Every definition that an object's main column could show, filled or not.
    pub fn possible<'m>(&self, object: impl Into<Identifiable<'m>>) -> Main {
        object.into().spec_type().map(|row_type| self.of_type(row_type)).unwrap_or_default()
    }

    /// A type's ID, heading, title and text.
    pub fn roles(&self, row_type: SpecType) -> [Option<DefinitionId>; 4] {
        let Definitions { id, heading, title, text } = self.of(Some(row_type));
        [id, heading, title, text]
    }

    /// Whether a type's text is known by its name. If not, any further attribute might be taken for it.
    pub fn has_named_text(row_type: SpecType) -> bool {
        let Definitions { heading, text, .. } = by_name(row_type);
        heading.is_some() || text.is_some()
    }

    pub fn of_type(&self, row_type: SpecType) -> Main {
        let Definitions { heading, title, text, .. } = self.of(Some(row_type));
        Main { heading, title, text }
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

    /// A name alone is the heading of a row that has others below it.
    pub fn heading(&self, object: Object, nesting: Nesting) -> Option<DefinitionId> {
        let all = self.of(object.spec_type());
        let is_filled = |definition| filled(object, definition).is_some();
        let only_heads = all.text.is_none() && all.title.is_none();
        if is_filled(all.heading) || (only_heads && all.heading.is_some()) {
            return all.heading;
        }
        // A row with a name, no text and rows below it is a chapter too.
        if nesting == Nesting::Parent && is_filled(all.title) && !is_filled(all.text) { all.title } else { None }
    }

    pub fn main(&self, object: Object, nesting: Nesting) -> Main {
        let all = self.of(object.spec_type());
        let heading = self.heading(object, nesting);
        let squeezed = |definition: DefinitionId| {
            text_of(object, definition).chars().filter(|c| c.is_alphanumeric()).take(200).collect::<String>()
        };
        // DOORS Next copies a row's text into its name, and a heading into its text.
        let repeats = |copy: DefinitionId, of: Option<DefinitionId>| {
            of.is_some_and(|of| of == copy || squeezed(of).starts_with(&squeezed(copy)))
        };
        let has_more = |text: DefinitionId| {
            object
                .value(text)
                .is_some_and(|value| ["data=", "src=", "table"].iter().any(|sign| value.text().contains(sign)))
        };
        let text = filled(object, all.text).filter(|&text| has_more(text) || !repeats(text, heading));
        let title = filled(object, all.title).filter(|&title| !repeats(title, heading) && !repeats(title, text));
        match (heading, text) {
            (None, None) => Main { heading, title: None, text: title },
            _ => Main { heading, title, text },
        }
    }

    /// Whether the sender's tool has exported a row that was deleted there.
    pub fn is_deleted(&self, object: Object) -> bool {
        let flag = super::Column::Attribute("ReqIF.ForeignDeleted".into()).text(self, object);
        crate::model::parse_bool(&flag).unwrap_or(flag == "Yes")
    }

    /// The start of what an object says.
    pub fn summary(&self, object: Object, most: usize) -> String {
        match self.main(object, Nesting::Leaf).parts().next() {
            Some(part) => shorten(&text_of(object, part), most),
            None => shorten(object.long_name().or(object.field(Field::Description)).unwrap_or_default(), most),
        }
    }

    /// An object's ID and the start of its text, for a list.
    pub fn line(&self, object: Object) -> String {
        shorten(&format!("{} {}", self.visible_id(object), self.summary(object, 140)), 140)
    }

    /// What to call any element in a sentence.
    pub fn title<'m>(&self, element: impl Into<Identifiable<'m>>) -> String {
        let element = element.into();
        if let Some(object) = element.as_object().or(element.object()) {
            return self.object_title(object);
        }
        if let Some(relation) = element.as_relation() {
            let end = |role| relation.end(role).map_or_else(|| "elsewhere".into(), |object| self.object_title(object));
            return format!("{} → {}", end(Role::Source), end(Role::Target));
        }
        match element.class {
            Class::Node => "a row without content".into(),
            Class::Specification => specification_title(element),
            Class::Header => element
                .field(Field::Title)
                .filter(|title| !title.trim().is_empty())
                .unwrap_or("the document")
                .to_owned(),
            Class::Definition(_) => attribute_title(element.name()),
            _ => element.name().to_owned(),
        }
    }

    fn object_title(&self, object: Object) -> String {
        // Polarion gives a requirement a heading too, and DOORS Next gives a chapter a text.
        let has_rows_below = || object.placements().any(|node| !node.children.is_empty());
        let has_text = filled(object, self.of(object.spec_type()).text).is_some();
        let is_chapter = self.heading(object, Nesting::Leaf).is_some() && (!has_text || has_rows_below());
        let visible = if is_chapter { String::new() } else { self.visible_id(object) };
        if !visible.is_empty() {
            return visible;
        }
        let summary = self.summary(object, 40);
        if summary.is_empty() { "an empty row".into() } else { format!("“{summary}”") }
    }
}

fn specification_title(specification: Identifiable) -> String {
    if let Some(name) = specification.long_name() {
        return name.to_owned();
    }
    let title = named(specification.definitions(), &TITLES).map(|name| shorten(&text_of(specification, name), 80));
    title.filter(|title| !title.is_empty()).unwrap_or_else(|| "Untitled specification".into())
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

fn filled(object: Object, definition: Option<DefinitionId>) -> Option<DefinitionId> {
    definition.filter(|&definition| object.value(definition).is_some_and(|value| !is_blank(value)))
}

fn named<'m>(definitions: impl Iterator<Item = Definition<'m>> + Clone, names: &[&str]) -> Option<DefinitionId> {
    for name in names {
        for definition in definitions.clone() {
            if definition.name().trim().eq_ignore_ascii_case(name) && !is_added_attribute(definition) {
                return Some(definition.id());
            }
        }
    }
    None
}

/// Whether an attribute of this name would be taken for a row's ID, heading or text, or for a part of the ID.
pub(crate) fn is_role_name(name: &str) -> bool {
    let mut all = [&IDS[..], &HEADINGS, &TITLES, &TEXTS, &PREFIXES].into_iter().flatten();
    all.any(|role| name.trim().eq_ignore_ascii_case(role))
}

fn by_name(spec_type: SpecType) -> Definitions {
    let find = |names: &[&str]| named(spec_type.definitions(), names);
    Definitions { id: find(&IDS), heading: find(&HEADINGS), title: find(&TITLES), text: find(&TEXTS) }
}

/// Where no name tells, the text is the attribute that says most. A type that is called a heading has its text as one.
fn by_content(model: &Model, types: &mut HashMap<TypeId, Definitions>) {
    const SAMPLE: usize = 200;
    let unnamed = types.iter().filter(|(_, main)| main.text.is_none() && main.heading.is_none());
    let mut sampled: HashMap<TypeId, usize> = unnamed.map(|(&id, _)| (id, 0)).collect();
    let mut lengths = HashMap::<DefinitionId, usize>::new();
    for object in model.objects().take(if sampled.is_empty() { 0 } else { usize::MAX }) {
        let Some(count) = object.spec_type().and_then(|it| sampled.get_mut(&it.id())).filter(|count| **count < SAMPLE)
        else {
            continue;
        };
        *count += 1;
        for value in object.values().iter().filter(|value| matches!(value.kind, Kind::String | Kind::Xhtml)) {
            // Identifiers are long too, but have no spaces.
            let weight = value_text(model, value).split_whitespace().count() + usize::from(value.kind == Kind::Xhtml);
            if let Some(id) = value.definition_id() {
                *lengths.entry(id).or_default() += weight;
            }
        }
    }
    for (&id, main) in types {
        let spec_type = model.at(id);
        if sampled.contains_key(&id) {
            let is_text = |definition: &Definition| {
                matches!(definition.kind(), Some(Kind::String | Kind::Xhtml))
                    && main.id != Some(definition.id())
                    && !is_added_attribute(*definition)
            };
            let longest =
                spec_type.definitions().filter(is_text).map(Definition::id).rev().max_by_key(|id| lengths.get(id));
            main.text = longest.filter(|&longest| Some(longest) != main.title);
        }
        let name = spec_type.name().to_lowercase();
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
