//! A new document from a plain spreadsheet of requirements.

use std::collections::BTreeSet;

use super::habits::Habits;
use super::read::{Form, Row, SheetCell};
use super::{Table, csv, grid, key};
use crate::base::Progress;
use crate::convert::{Error, Steps};
use crate::edit::{Edited, Rejected, Transaction, content_from_text, structure, template, types};
use crate::format::Draft;
use crate::model::{Class, DefinitionId, Field, Id, Kind, Ref, Role, Section, TypeId, TypeKind};

/// What a column becomes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Use {
    Skip,
    Id,
    Heading,
    Text,
    /// How deep a row lies: 1, 2, 3.
    Level,
    /// The same, told by a number such as 2.1.4.
    Number,
    Attribute(Kind),
}

impl Use {
    pub fn all() -> impl Iterator<Item = Self> {
        let own = [Self::Id, Self::Heading, Self::Text, Self::Level, Self::Number];
        own.into_iter().chain(Kind::ALL.map(Self::Attribute)).chain([Self::Skip])
    }

    /// The words that users see.
    pub fn label(self) -> &'static str {
        match self {
            Self::Skip => "Leave out",
            Self::Id => "ID",
            Self::Heading => "Heading",
            Self::Text => "Requirement",
            Self::Level => "Level",
            Self::Number => "Chapter number",
            Self::Attribute(kind) => kind.label(),
        }
    }

    fn by_title(title: &str) -> Option<Self> {
        let title = title.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        Some(match title.trim_start_matches("reqif").trim_start_matches("object") {
            "id" | "reqid" | "requirementid" | "identifier" | "key" | "foreignid" | "kennung" => Self::Id,
            "heading" | "title" | "chaptername" | "überschrift" | "titel" => Self::Heading,
            "text" | "requirement" | "requirementtext" | "description" | "anforderung" | "beschreibung" => Self::Text,
            "level" | "depth" | "ebene" => Self::Level,
            "no" | "nr" | "number" | "section" | "chapter" | "kapitel" => Self::Number,
            _ => return None,
        })
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Mapped {
    pub title: String,
    /// Its first value.
    pub example: String,
    pub used_as: Use,
    column: u32,
}

#[derive(Debug, Clone)]
pub(crate) struct Mapping {
    pub columns: Vec<Mapped>,
    /// The row of the titles, from 1.
    pub header: u32,
    /// How many rows follow it.
    pub rows: usize,
}

fn text(entry: &SheetCell) -> &str {
    csv::unguarded(&entry.text).trim()
}

fn depth(used_as: Use, entry: &SheetCell) -> Option<usize> {
    let parts = text(entry).trim_end_matches('.').split(['.', '-']).map(|part| part.parse::<usize>().ok());
    match parts.collect::<Option<Vec<_>>>()?[..] {
        [level] if used_as == Use::Level => Some(level),
        ref parts => (used_as == Use::Number).then_some(parts.len()),
    }
}

/// The narrowest kind that all of a column's cells fit.
fn kind_of(entries: &[&SheetCell]) -> Kind {
    let habits = Habits::learn(entries);
    let fits = |kind: Kind, entry: &SheetCell| {
        let digits = text(entry).trim_start_matches('-');
        let is_code =
            digits.starts_with('+') || digits.len() > 15 || matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]);
        let is_figure = habits.read(Kind::Real, entry).is_ok();
        match kind {
            Kind::Integer => !is_code && digits.parse::<i32>().is_ok(),
            Kind::Real => {
                !is_code && !matches!(habits.read(kind, entry), Err(Rejected::Invalid(_))) && entry.form != Form::Date
            }
            _ => !is_figure && !matches!(habits.read(kind, entry), Err(Rejected::Invalid(_))),
        }
    };
    let mut typed = [Kind::Integer, Kind::Real, Kind::Date, Kind::Boolean].into_iter();
    let distinct: BTreeSet<_> = entries.iter().map(|entry| text(entry).to_lowercase()).collect();
    match typed.find(|&kind| !entries.is_empty() && entries.iter().all(|entry| fits(kind, entry))) {
        Some(kind) => kind,
        None if distinct.iter().any(|text| text.len() > 200 || text.contains('\n')) => Kind::Xhtml,
        None if (1..=12).contains(&distinct.len())
            && distinct.len() * 2 <= entries.len()
            && distinct.iter().all(|text| text.len() <= 40) =>
        {
            Kind::Enumeration
        }
        None => Kind::String,
    }
}

impl Mapping {
    /// A first guess, by the titles and the content. Without a `header`, a title above the table is passed over.
    pub fn guess(table: &Table, header: Option<u32>) -> Self {
        let first_rows = || table.rows.iter().take(20);
        let widest = first_rows().map(|(_, row)| row.len()).max().unwrap_or(0);
        let is_wide = |row: &Row| row.len() * 2 > widest;
        let is_titled =
            |row: &Row| row.len() >= widest.min(2) && row.values().any(|entry| Use::by_title(&entry.text).is_some());
        let found = first_rows().find(|(_, row)| is_titled(row)).or_else(|| first_rows().find(|(_, row)| is_wide(row)));
        let header = header.or(found.map(|(number, _)| number.saturating_add(1))).unwrap_or(1).max(1);
        let mut mapping = Self { columns: Vec::new(), header, rows: table.rows.range(header..).count() };
        let used: BTreeSet<_> =
            table.rows.range(mapping.header - 1..).flat_map(|(_, row)| row.keys().copied()).collect();
        let mut words = Vec::new();
        for column in used {
            let own = table.rows.get(&(mapping.header - 1)).and_then(|row| row.get(&column));
            let title =
                own.map_or_else(|| format!("Column {}", column + 1), |entry| crate::view::shorten(text(entry), 200));
            let entries = mapping.entries(table, column);
            let is_free = |wanted: &Use| mapping.columns.iter().all(|other| other.used_as != *wanted);
            let fits = |wanted: &Use| {
                !matches!(wanted, Use::Level | Use::Number)
                    || entries.iter().all(|entry| depth(*wanted, entry).is_some())
            };
            let named =
                Use::by_title(&title).filter(is_free).filter(fits).or(key::is_header(&title).then_some(Use::Skip));
            let example = entries.first().map(|entry| crate::view::shorten(text(entry), 60)).unwrap_or_default();
            let used_as = named.unwrap_or_else(|| Use::Attribute(kind_of(&entries)));
            let is_prose = matches!(used_as, Use::Attribute(Kind::String | Kind::Xhtml));
            words.push(
                is_prose.then(|| entries.iter().map(|entry| entry.text.split_whitespace().count()).sum::<usize>()),
            );
            mapping.columns.push(Mapped { title, example, used_as, column });
        }
        // Where no title tells, the text is the column that says most.
        let wordiest = (0..words.len()).rev().filter(|&index| words[index].is_some()).max_by_key(|&index| words[index]);
        if let Some(index) = wordiest
            && mapping.column(Use::Text).is_none()
        {
            mapping.columns[index].used_as = Use::Text;
        }
        mapping
    }

    /// Gives a column a use, and takes it from any other that cannot share it.
    pub fn set(&mut self, index: usize, used_as: Use) {
        let is_single = !matches!(used_as, Use::Skip | Use::Attribute(_));
        let others = self.columns.iter_mut().filter(|other| is_single && other.used_as == used_as);
        for other in others {
            other.used_as = Use::Attribute(Kind::String);
        }
        self.columns[index].used_as = used_as;
    }

    fn column(&self, used_as: Use) -> Option<u32> {
        self.columns.iter().find(|mapped| mapped.used_as == used_as).map(|mapped| mapped.column)
    }

    fn entries<'a>(&self, table: &'a Table, column: u32) -> Vec<&'a SheetCell> {
        table.rows.range(self.header..).filter_map(|(_, row)| row.get(&column)).collect()
    }

    pub fn build(&self, table: &Table, title: &str, progress: &Progress) -> Result<Draft, Error> {
        if self.column(Use::Text).or(self.column(Use::Heading)).is_none() {
            return Err(Error::Failed("Say which column holds the requirements’ text.".into()));
        } else if self.rows == 0 {
            return Err(Error::Failed(format!("The sheet has no rows below its titles in row {}.", self.header)));
        }
        template::build(title, |edit| self.fill(edit, table, title, progress)).map_err(|rejected| match rejected {
            _ if progress.is_cancelled() => Error::Cancelled,
            other => Error::Failed(sentence(other)),
        })
    }

    fn fill(&self, edit: &mut Transaction, table: &Table, title: &str, progress: &Progress) -> Edited {
        let row_type = types::add_type(edit, 0, TypeKind::Object, "Requirement")?;
        let mut definitions = Vec::new();
        for mapped in &self.columns {
            let entries = self.entries(table, mapped.column);
            let definition = define(edit, row_type, mapped, &entries)?;
            definitions.extend(definition.map(|definition| (mapped, definition, Habits::learn(&entries))));
        }
        let specification_type = types::add_type(edit, 0, TypeKind::Specification, "Specification")?;
        let section = edit.model().section(0, Section::Specifications);
        let mut specification = edit.blank(Class::Specification, section);
        specification.set_refs(Role::Type, [Ref::to(specification_type)]);
        specification.set_field(Field::LongName, Some(&crate::xml::allowed_text(title)));
        let specification = edit.add(section, None, specification)?;
        // The rows that a following one may lie below, each with its depth.
        let mut open: Vec<(usize, Id)> = Vec::new();
        let mut steps = Steps::new(progress, self.rows);
        for (&number, row) in table.rows.range(self.header..) {
            steps.step().map_err(|error| Rejected::Invalid(error.to_string()))?;
            let depth = self.depth(table, number, row)?;
            open.retain(|&(above, _)| depth.is_none_or(|depth| above < depth));
            let structure::Added { node, object } =
                structure::add_row(edit, open.last().map_or(specification, |&(_, node)| node), None, row_type)?;
            open.extend(depth.map(|depth| (depth, Id::from(node))));
            for (mapped, definition, habits) in &definitions {
                let Some(entry) = row.get(&mapped.column) else { continue };
                let read = habits.read(edit.model()[*definition].kind().unwrap_or(Kind::String), entry);
                let content = read.and_then(|text| content_from_text(edit.model().at(*definition), text.trim()));
                content.and_then(|content| edit.set_value(object.into(), *definition, content)).map_err(
                    |rejected| {
                        let address = table.address(number, mapped.column);
                        let title = &mapped.title;
                        Rejected::Invalid(format!(
                            "{address}: {} Correct it, or take “{title}” as plain text.",
                            sentence(rejected)
                        ))
                    },
                )?;
            }
        }
        Ok(())
    }

    /// A row that has none lies below the last that has one. With no column to tell, headings are the top level.
    fn depth(&self, table: &Table, number: u32, row: &Row) -> Edited<Option<usize>> {
        let filled = |used_as: Use| self.column(used_as).and_then(|column| Some((used_as, column, row.get(&column)?)));
        let Some((used_as, column, entry)) = filled(Use::Level).or(filled(Use::Number)) else {
            let is_told = self.column(Use::Level).or(self.column(Use::Number)).is_some();
            return Ok((!is_told && filled(Use::Heading).is_some() && filled(Use::Text).is_none()).then_some(1));
        };
        let unfit = || {
            format!("{}: “{}” is no {}.", table.address(number, column), text(entry), used_as.label().to_lowercase())
        };
        depth(used_as, entry).map(Some).ok_or_else(|| Rejected::Invalid(unfit()))
    }
}

fn sentence(rejected: Rejected) -> String {
    let model = crate::model::Model::default();
    crate::view::explain(&model, &crate::view::Reading::default(), &rejected)
}

/// The attribute for a column, with a datatype of its own that all of `entries` fit.
fn define(
    edit: &mut Transaction,
    row_type: TypeId,
    mapped: &Mapped,
    entries: &[&SheetCell],
) -> Edited<Option<DefinitionId>> {
    let (name, kind) = match mapped.used_as {
        Use::Skip | Use::Level | Use::Number => return Ok(None),
        Use::Id => ("ReqIF.ForeignID", Kind::String),
        Use::Heading => ("ReqIF.ChapterName", Kind::Xhtml),
        Use::Text => ("ReqIF.Text", Kind::Xhtml),
        Use::Attribute(kind) => (&*mapped.title, kind),
    };
    let is_free = |name: &String| edit.model()[row_type].children.iter().all(|&id| edit.model()[id].name() != name);
    let name = grid::first_free(name, is_free);
    let datatype = types::add_datatype(edit, 0, kind, &mapped.title)?;
    let mut seen = BTreeSet::new();
    for entry in entries.iter().filter(|entry| kind == Kind::Enumeration && seen.insert(text(entry).to_lowercase())) {
        types::add_literal(edit, datatype, text(entry))?;
    }
    if kind == Kind::Real {
        edit.set_field(datatype.into(), Field::Accuracy, Some("20"))?;
    }
    types::add_definition(edit, row_type, &name, datatype).map(Some)
}
