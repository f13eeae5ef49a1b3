//! The chosen rows as one tree with its links, for the formats of modelling and test tools.
//!
//! SysML, TDL and CDIF are ways to write one [`Outline`], so that they cannot differ in what they say. It holds only
//! structure and names. What a row says is worked out while it is written, on several threads.

mod left_out;
mod links;
mod names;
mod said;
#[cfg(test)]
mod tests;

use std::io::Write;
use std::ops::Range;

use hashbrown::HashMap;

use super::remarks::Remarks;
use super::selection::Chosen;
use super::{Error, Source, Steps};
use crate::conversion::Names;
use crate::model::{Id, Identifiable, Object, ObjectId};
use crate::view::{self, Column, Nesting, RowKind};

pub(super) use links::Link;
pub(crate) use links::{LinkMeaning, LinkRole, link_types};
pub(super) use names::{Namespaces, identifier_like};
pub(super) use said::{Said, Tag, Tags};

pub(super) struct Outline<'a> {
    pub source: Source<'a>,
    /// In reading order. The first holds all others: the specification, or the document if there are several.
    pub items: Vec<Item>,
    pub links: Vec<Link>,
    pub tags: Tags,
    /// The identifiers that are given out.
    identifiers: Names,
    /// The heading and the text are among the chosen columns.
    has_wording: bool,
    pub remarks: Remarks,
    /// Remarks that are about no single row.
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    Specification,
    Heading,
    Requirement,
    Information,
}

pub(super) struct Item {
    pub kind: Kind,
    pub object: Option<ObjectId>,
    pub parent: Option<usize>,
    pub depth: usize,
    /// The item after the last one below this.
    pub end: usize,
    /// Its IDENTIFIER, made valid and unique.
    pub key: String,
    /// The ID that people see; may be empty.
    pub id: String,
    /// On one line, and never empty.
    pub name: String,
    pub is_linked: bool,
    nesting: Nesting,
    /// A heading's chapter number, or a cell's place in its table.
    label: Label,
}

enum Label {
    None,
    Number(Box<str>),
    InTable(Box<str>),
}

impl<'a> Outline<'a> {
    pub fn new(source: Source<'a>, steps: &mut Steps) -> Result<Self, Error> {
        let mut outline = Self {
            source,
            items: Vec::new(),
            links: Vec::new(),
            tags: Tags::new(source),
            identifiers: Names::default(),
            has_wording: source.chosen.iter().any(|chosen| chosen.shows(&Column::Main)),
            remarks: Remarks::default(),
            notes: Vec::new(),
        };
        let model = &source.draft.model;
        let rows: usize = source.chosen.iter().map(|chosen| chosen.rows.len() + 1).sum();
        outline.items.reserve(rows + 1);
        outline.identifiers.reserve(rows + model.relations().count());
        let mut root = None;
        if source.chosen.len() != 1 {
            let header = model.at(model.header(0));
            let title = header.field(crate::model::Field::Title).unwrap_or_default();
            root = Some(outline.add_specification(header.identifier(), title, None));
        }
        for chosen in source.chosen {
            outline.add_part(chosen, root);
        }
        for index in (1..outline.items.len()).rev() {
            let Item { parent, end, .. } = outline.items[index];
            if let Some(parent) = parent {
                outline.items[parent].end = outline.items[parent].end.max(end);
            }
        }
        outline.name_rows(steps)?;
        let places = outline.first_places();
        outline.add_links(&places);
        outline.note_what_is_left_out();
        Ok(outline)
    }

    fn add_specification(&mut self, identifier: &str, title: &str, parent: Option<usize>) -> usize {
        let index = self.push(identifier, parent);
        self.items[index].kind = Kind::Specification;
        self.items[index].name = names::one_line(if title.trim().is_empty() { "Requirements" } else { title });
        index
    }

    fn add_part(&mut self, chosen: &Chosen, root: Option<usize>) {
        let model = &self.source.draft.model;
        let specification = chosen.sheet.scope.specification().map(|id| model.at(id));
        let top = self.add_specification(specification.map_or("unplaced", |it| it.identifier()), &chosen.title, root);
        if specification.is_some_and(|it| it.values().iter().any(|value| !view::is_blank(value))) {
            self.notes.push(format!("The attributes of the specification “{}” itself are left out.", chosen.title));
        }
        let mut item_of = vec![top; chosen.sheet.rows.len()];
        for &index in &chosen.rows {
            let row = &chosen.sheet.rows[index];
            if row.in_table.is_some() {
                continue;
            }
            let parent = row.parent.filter(|_| !chosen.is_sorted).map_or(top, |parent| item_of[parent]);
            let number = if row.is_heading { chosen.sheet.number(index) } else { String::new() };
            let label = if number.is_empty() { Label::None } else { Label::Number(number.into()) };
            item_of[index] = self.add_row(row.key, parent, label);
            if row.is_table {
                self.add_table(model.at(row.key), item_of[index]);
            }
        }
    }

    fn add_table(&mut self, table: Identifiable, parent: usize) {
        self.remarks.add("the table's rows and cells are nested below it", self.source.reading.title(table));
        for (row, row_number) in table.nodes().zip(1..) {
            let above = self.add_row(row.into(), parent, Label::InTable(format!("row {row_number}").into()));
            for (cell, number) in row.nodes().zip(1..) {
                self.add_row(cell.into(), above, Label::InTable(format!("row {row_number}, cell {number}").into()));
            }
        }
    }

    fn add_row(&mut self, key: Id, parent: usize, label: Label) -> usize {
        let key = self.source.draft.model.at(key);
        let index = self.push(key.content().identifier(), Some(parent));
        let item = &mut self.items[index];
        item.object = key.content().as_object().map(Object::id);
        item.nesting = Nesting::of(!key.children.is_empty());
        item.label = label;
        index
    }

    fn push(&mut self, identifier: &str, parent: Option<usize>) -> usize {
        let key = self.key_for(identifier);
        self.items.push(Item {
            kind: Kind::Information,
            object: None,
            parent,
            depth: parent.map_or(0, |parent| self.items[parent].depth + 1),
            end: self.items.len() + 1,
            key,
            id: String::new(),
            name: String::new(),
            is_linked: false,
            nesting: Nesting::Leaf,
            label: Label::None,
        });
        self.items.len() - 1
    }

    /// A format names the parts of an element by adding a dot and a word to its key, so no key ends like that.
    fn key_for(&mut self, identifier: &str) -> String {
        let ending = identifier.rsplit_once('.').map_or("", |(_, ending)| ending);
        if matches!(ending, "text" | "attributes" | "stereotype") || identifier.starts_with("reqdesk.") {
            return self.identifiers.fresh(&format!("_{identifier}_"));
        }
        self.identifiers.fresh(identifier)
    }

    fn name_rows(&mut self, steps: &mut Steps) -> Result<(), Error> {
        let mut found = Vec::with_capacity(self.items.len());
        let name =
            |run: Range<usize>| self.items[run].iter().map(|item| self.kind_id_and_name(item)).collect::<Vec<_>>();
        steps.uncounted().in_runs(0..self.items.len(), name, |run| {
            found.extend(run);
            Ok(())
        })?;
        for (item, found) in self.items.iter_mut().zip(found) {
            if item.kind != Kind::Specification {
                (item.kind, item.id, item.name) = found;
            }
        }
        Ok(())
    }

    fn kind_id_and_name(&self, item: &Item) -> (Kind, String, String) {
        let Some(object) = self.object(item) else {
            return (Kind::Information, String::new(), "A row without content".into());
        };
        let reading = self.source.reading;
        let (kind, fallback) = match reading.kind(object, item.nesting) {
            RowKind::Heading => (Kind::Heading, "Heading"),
            RowKind::Requirement => (Kind::Requirement, "Requirement"),
            RowKind::Information => (Kind::Information, "Information"),
        };
        let id = reading.visible_id(object);
        let mut name = names::one_line(&self.title(item));
        if name.is_empty() && kind != Kind::Heading {
            name = names::one_line(&id);
        }
        if name.is_empty() && self.has_wording {
            name = reading.summary(object, 60);
        }
        if let Label::Number(number) = &item.label
            && view::first_word(&name) != &**number
        {
            name = format!("{number} {name}").trim_end().to_owned();
        }
        if name.is_empty() {
            name = if id.is_empty() { fallback.into() } else { names::one_line(&id) };
        }
        if reading.is_deleted(object) {
            name += " (deleted)";
        }
        (kind, id, name)
    }

    /// Where each object stands first, which is where its links end.
    fn first_places(&mut self) -> HashMap<ObjectId, usize> {
        let mut places = HashMap::with_capacity(self.items.len());
        for (index, item) in self.items.iter().enumerate().filter(|(_, item)| item.kind != Kind::Specification) {
            match item.object {
                None => {
                    self.remarks.add("the content is not in the file", self.items[item.parent.unwrap_or(0)].title())
                }
                Some(object) if *places.entry(object).or_insert(index) != index => {
                    self.remarks.add(
                        "a row that stands in several places is written for each, and linked in the first",
                        item.title(),
                    );
                }
                Some(_) => {}
            }
        }
        places
    }

    pub fn object(&self, item: &Item) -> Option<Object<'a>> {
        item.object.map(|id| self.source.draft.model.at(id))
    }

    pub fn has_children(&self, index: usize) -> bool {
        self.items[index].end > index + 1
    }

    /// The items above one, nearest first.
    pub fn ancestors(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.items[index].parent, |&above| self.items[above].parent)
    }

    /// Those above an item that end with it, nearest first, but for the root.
    pub fn ending_with(&self, index: usize) -> impl Iterator<Item = usize> {
        self.ancestors(index).take_while(move |&above| above > 0 && self.items[above].end == index + 1)
    }

    /// Writes what `write` makes of each number in `range`, in order. Returns the remarks that it made.
    pub fn write_each(
        range: Range<usize>,
        out: &mut dyn Write,
        steps: &mut Steps,
        write: impl Fn(usize, &mut String, &mut Remarks) + Sync,
    ) -> Result<Remarks, Error> {
        let work = |run: Range<usize>| {
            let mut text = String::new();
            let mut remarks = Remarks::default();
            for number in run {
                write(number, &mut text, &mut remarks);
            }
            (text, remarks)
        };
        let mut all = Remarks::default();
        steps.in_runs(range, work, |(text, remarks)| {
            all.absorb(remarks);
            Ok(out.write_all(text.as_bytes())?)
        })?;
        Ok(all)
    }

    /// All that could not be carried over, in sentences for the user.
    pub fn into_notes(self) -> Vec<String> {
        // Freeing the names of a large document takes a tenth of its export's time, which nobody need wait for.
        let large = (self.items, self.links, self.identifiers);
        let _ = std::thread::Builder::new().spawn(move || drop(large));
        [self.notes, self.remarks.sentences()].concat()
    }
}

impl Item {
    /// What to call it in a remark.
    pub fn title(&self) -> String {
        if self.id.is_empty() || self.kind == Kind::Heading {
            format!("“{}”", view::shorten(&self.name, 40))
        } else {
            self.id.clone()
        }
    }
}

/// Deeper lines are indented no further, which keeps the size of a deep tree linear.
pub(super) fn indent(out: &mut String, levels: usize) {
    const SPACES: &str = "                                                ";
    out.push_str(&SPACES[..SPACES.len().min(2 * levels)]);
}

/// The start of an XML tag, on a line of its own, without the `>`.
pub(super) fn start_tag(out: &mut String, levels: usize, name: &str, attributes: &[(&str, &str)]) {
    indent(out, levels);
    out.extend(["<", name]);
    for (name, value) in attributes {
        add_attribute(out, name, value);
    }
}

pub(super) fn add_attribute(out: &mut String, name: &str, value: &str) {
    out.extend([" ", name, "=\""]);
    crate::xml::push_attribute(out, value);
    out.push('"');
}

pub(super) fn end_tag(out: &mut String, levels: usize, name: &str) {
    indent(out, levels);
    out.extend(["</", name, ">\n"]);
}
