//! A new document from a plain spreadsheet of requirements: a [`Mapping`] that is guessed and can be corrected, and
//! the document that it gives.

mod account;
mod build;
mod extent;
mod guess;
mod kinds;
mod outline;
mod titles;
mod written;

use std::collections::BTreeSet;

use super::read::{Row, SheetCell};
use super::{Book, Table, csv};
use crate::model::Kind;

pub(crate) use super::habits::Spelling;
pub(crate) use build::Built;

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
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Mapped {
    pub title: String,
    /// Its first value.
    pub example: String,
    pub used_as: Use,
    column: u32,
}

/// Where the table lies in its sheet, in rows from 1. What is not given is guessed.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Bounds {
    /// The row of the titles, or 0 if there is none.
    pub header: Option<u32>,
    pub last: Option<u32>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Mapping {
    pub columns: Vec<Mapped>,
    /// The row of the titles, from 1, or 0 if there is none.
    pub header: u32,
    /// The table's last row, from 1.
    pub last: u32,
    /// How many rows are taken.
    pub rows: usize,
    /// A row that is bold, merged across the table or above a group of the outline is a heading, if it reads like one.
    pub finds_headings: bool,
    /// A cell that does not fit its column is kept as text in an attribute beside it.
    pub keeps_unfit: bool,
    pub spelling: Spelling,
    /// The rows between the header and the end that only repeat the titles, from 0.
    repeated: BTreeSet<u32>,
}

impl Book {
    /// The sheet that most likely holds the requirements: the first that is visible and has titles that we know.
    pub fn likely_table(&self) -> usize {
        let visible = || (0..self.tables.len()).filter(|&index| !self.tables[index].is_hidden);
        visible().find(|&index| extent::has_known_titles(&self.tables[index])).or(visible().next()).unwrap_or(0)
    }

    /// Names the sheets that are not taken.
    pub fn passed_over(&self, taken: usize) -> Option<String> {
        let mut names = Vec::new();
        for (index, table) in self.tables.iter().enumerate() {
            if index != taken && table.name != super::xlsx::CHOICES {
                names.push(format!("“{}”{}", table.name, if table.is_hidden { " (hidden)" } else { "" }));
            }
        }
        let own = &self.tables[taken].name;
        (!names.is_empty())
            .then(|| format!("Only the sheet “{own}” is taken, and not {}.", crate::access::listed(&names)))
    }
}

impl Mapping {
    /// Gives a column a use, and takes it from any other that cannot share it.
    pub fn set(&mut self, index: usize, used_as: Use) {
        let is_single = !matches!(used_as, Use::Skip | Use::Attribute(_));
        let others = self.columns.iter_mut().filter(|other| is_single && other.used_as == used_as);
        for other in others {
            other.used_as = Use::Attribute(if other.used_as == Use::Text { Kind::Xhtml } else { Kind::String });
        }
        self.columns[index].used_as = used_as;
    }

    fn column(&self, used_as: Use) -> Option<u32> {
        self.columns.iter().find(|mapped| mapped.used_as == used_as).map(|mapped| mapped.column)
    }

    fn cell<'a>(&self, row: &'a Row, used_as: Use) -> Option<&'a SheetCell> {
        row.get(&self.column(used_as)?)
    }

    /// The rows that are taken, each with its number from 0.
    fn body<'a>(&self, table: &'a Table) -> impl Iterator<Item = (u32, &'a Row)> {
        let rows = table.rows.range(self.header..self.last.max(self.header)).map(|(&number, row)| (number, row));
        rows.filter(|(number, _)| !self.repeated.contains(number))
    }

    /// The cells of a column, without the headings that only happen to stand in it.
    fn entries<'a>(&self, table: &'a Table, column: u32) -> Vec<&'a SheetCell> {
        let rows = self.body(table).filter(|(_, row)| !self.finds_headings || outline::lone_heading(row).is_none());
        rows.filter_map(|(_, row)| row.get(&column)).collect()
    }
}

fn text(entry: &SheetCell) -> &str {
    csv::unguarded(&entry.text).trim()
}
