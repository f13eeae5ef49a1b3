//! What a row says, as plain text: its title, its text, and its other values as named tags.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::names::{Namespaces, one_line};
use super::{Item, Kind, Label, Outline};
use crate::convert::Source;
use crate::convert::remarks::Remarks;
use crate::convert::report::thread_text;
use crate::exchange::comments::Finder;
use crate::model::{self, DefinitionId, Identifiable, Value};
use crate::view::{self, Column};
use crate::xmi::own;
use crate::{richtext, xml};

/// A place in [`Tags::names`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::convert) struct Tag(pub usize);

impl Tag {
    pub const KIND: Self = Self(0);
    pub const ID: Self = Self(1);
    pub const NUMBER: Self = Self(2);
    pub const TITLE: Self = Self(3);
    const DELETED: Self = Self(4);
    const PLACE: Self = Self(5);
    const COMMENTS: Self = Self(6);
    pub const LINK_TYPE: Self = Self(7);
    pub const LINK_WRITTEN: Self = Self(8);
}

const OWN_NAMES: [&str; 9] = [
    own::KIND,
    own::ID,
    own::NUMBER,
    own::TITLE,
    "Deleted",
    "Place in table",
    "Review comments",
    own::LINK_TYPE,
    own::LINK_WRITTEN,
];

/// The tags that an export can have.
pub(in crate::convert) struct Tags {
    /// No two are alike, and none holds a line end or “: ”.
    pub names: Vec<String>,
    columns: Vec<(Column, Tag)>,
    of_links: HashMap<String, Tag>,
    taken: Namespaces,
}

impl Tags {
    pub(super) fn new(source: Source) -> Self {
        let mut tags = Self {
            names: Vec::new(),
            columns: Vec::new(),
            of_links: HashMap::new(),
            taken: Namespaces::new(|_| false),
        };
        for name in OWN_NAMES {
            tags.add(name);
        }
        for (column, _) in source.chosen.iter().flat_map(|chosen| &chosen.columns) {
            if !matches!(column, Column::Id | Column::Main) && tags.columns.iter().all(|(known, _)| known != column) {
                let tag = tags.add(&column.title());
                tags.columns.push((column.clone(), tag));
            }
        }
        tags
    }

    pub fn add(&mut self, name: &str) -> Tag {
        let name = one_line(name).replace(": ", ":");
        let name = name.trim_end_matches(':');
        self.names.push(self.taken.distinct(0, if name.is_empty() { "Attribute" } else { name }));
        Tag(self.names.len() - 1)
    }

    /// Attributes of one name in several types of link share a tag.
    pub(super) fn of_link(&mut self, name: &str) -> Tag {
        if let Some(&tag) = self.of_links.get(name) {
            return tag;
        }
        let tag = self.add(&format!("Link {}", view::attribute_title(name)));
        self.of_links.insert(name.to_owned(), tag);
        tag
    }

    /// Of those that were added for the chosen columns, and of ours for a row.
    pub fn of_rows(&self) -> impl Iterator<Item = Tag> {
        (Tag::NUMBER.0..=Tag::COMMENTS.0).map(Tag).chain(self.columns.iter().map(|(_, tag)| *tag))
    }
}

/// The tags of a row or a link that have a value.
pub(in crate::convert) type Said = Vec<(Tag, String)>;

impl Outline<'_> {
    /// A row's heading, or the title above its text. It may have several lines.
    pub fn title(&self, item: &Item) -> String {
        let Some(object) = self.object(item).filter(|_| self.has_wording) else { return String::new() };
        let main = self.source.reading.main(object, item.nesting);
        if main.parts().next().is_none() {
            return self.source.reading.wording(object, item.nesting).heading.unwrap_or_default();
        }
        let parts = [main.heading, main.title].into_iter().flatten();
        parts.map(|part| view::text_of(object, part)).collect::<Vec<_>>().join("\n")
    }

    pub fn text(&self, item: &Item, remarks: &mut Remarks) -> String {
        let Some(object) = self.object(item).filter(|_| self.has_wording) else { return String::new() };
        let main = self.source.reading.main(object, item.nesting);
        let text = match main.text {
            Some(part) => match object.value_or_default(part) {
                Some(value) if value.kind == model::Kind::Xhtml => rich(value, item, remarks).into(),
                _ => view::text_of(object, part),
            },
            None if main.parts().next().is_some() => Cow::default(),
            None => self.source.reading.wording(object, item.nesting).text.unwrap_or_default().into(),
        };
        fitted(text)
    }

    /// The values of the chosen columns, and what else marks the row.
    pub fn said(&self, item: &Item, remarks: &mut Remarks) -> Said {
        let mut said = Said::new();
        let Some(object) = self.object(item) else { return said };
        let reading = self.source.reading;
        match &item.label {
            Label::Number(number) if view::first_word(&self.title(item)) != &**number => {
                said.push((Tag::NUMBER, number.to_string()))
            }
            Label::InTable(place) => said.push((Tag::PLACE, place.to_string())),
            _ => {}
        }
        if reading.is_deleted(object) {
            remarks.add("the row is marked as deleted, as the sender marked it", item.title());
            said.push((Tag::DELETED, view::yes_or_no(true).into()));
        }
        let mut threads = self.source.comments.on(object.id()).peekable();
        if threads.peek().is_some() {
            let mut finder = Finder::new(reading, object);
            let comments: Vec<_> = threads.map(|thread| thread_text(thread, &finder.find(&thread.comment))).collect();
            said.push((Tag::COMMENTS, xml::allowed_text(&comments.join("\n\n"))));
        }
        for (column, tag) in &self.tags.columns {
            let text = match column.definition(reading, object) {
                Some(definition) => attribute(*object, definition, item, remarks),
                None => fitted(column.text(reading, object).into()),
            };
            if !text.trim().is_empty() {
                said.push((*tag, text));
            }
        }
        said
    }

    /// The row's title, unless its name says just that.
    pub fn title_beside_name(&self, item: &Item) -> Option<(Tag, String)> {
        let title = fitted(self.title(item).into());
        let name = match &item.label {
            Label::Number(number) => item.name.strip_prefix(&**number).map_or(&*item.name, str::trim_start),
            _ => &item.name,
        };
        let is_told = item.kind != Kind::Information && (title == name || title == item.name);
        (!title.is_empty() && !is_told).then_some((Tag::TITLE, title))
    }
}

/// Numbers and dates keep the file's spelling, which is the same on every computer.
pub(super) fn attribute(owner: Identifiable, definition: DefinitionId, item: &Item, remarks: &mut Remarks) -> String {
    match owner.value_or_default(definition) {
        Some(value) if value.kind == model::Kind::Xhtml => fitted(rich(value, item, remarks).into()),
        Some(value) => fitted(view::value_text(owner.model(), value)),
        None => String::new(),
    }
}

fn rich(value: &Value, item: &Item, remarks: &mut Remarks) -> String {
    let (text, flaws) = richtext::plain_with_losses(value.text());
    for flaw in flaws {
        remarks.add(&flaw, item.title());
    }
    text
}

/// With one kind of line end, and no control character.
fn fitted(text: Cow<str>) -> String {
    if text.contains(|c| c == '\r' || !xml::is_allowed(c)) { xml::allowed_text(&text) } else { text.into_owned() }
}
