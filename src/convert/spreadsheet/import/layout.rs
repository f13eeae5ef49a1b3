//! Finds the header of a returned sheet, and which of its columns are ours.

use hashbrown::HashSet;

use crate::access::listed;
use crate::convert::Error;
use crate::convert::spreadsheet::cell::Field;
use crate::convert::spreadsheet::csv::unguarded;
use crate::convert::spreadsheet::read::Row;
use crate::convert::spreadsheet::{Book, Table, grid, key};
use crate::model::Model;
use crate::view::{Column, Own};

pub(super) struct Layout<'a> {
    pub table: &'a Table,
    pub header: u32,
    /// The key's column, and how many fingerprints a key holds.
    pub key: Option<(u32, usize)>,
    pub columns: Vec<Found>,
}

pub(super) struct Found {
    pub column: u32,
    pub field: Field,
    /// Its place among a key's fingerprints.
    pub print: usize,
}

/// Letter case, spaces and punctuation do not tell titles apart.
fn squeezed(title: &str) -> String {
    unguarded(title).chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn quoted<'a>(titles: impl Iterator<Item = &'a String>) -> Option<String> {
    Some(listed(&titles.map(|title| format!("“{}”", title.trim())).collect::<Vec<_>>())).filter(|all| !all.is_empty())
}

impl<'a> Layout<'a> {
    /// The sheets that have keys. If none has, those that have an ID column.
    pub fn all(model: &Model, book: &'a Book, notes: &mut Vec<String>) -> Result<Vec<Self>, Error> {
        let mut seen = HashSet::new();
        let attributes = model
            .all_definitions()
            .map(|it| Field::of(&Column::of_attribute(it)))
            .filter(|field| seen.insert(field.clone()));
        let own = [Field::Id, Field::Main, Field::Heading, Field::Name];
        let known: Vec<_> = own.into_iter().chain(attributes).chain(Own::ALL.map(Field::Own)).collect();
        let has_keys = book.tables.iter().any(|table| header(table, key::is_header).is_some());
        let mut layouts = Vec::new();
        for table in &book.tables {
            let name =
                if table.name.is_empty() { book.name.clone() } else { format!("The sheet “{}”", table.name) };
            let layout = if has_keys { Self::with_keys(table, &known) } else { Self::by_id(table, &known) };
            match layout {
                Some(Ok((layout, remarks))) => {
                    notes.extend(remarks.into_iter().flatten().map(|remark| format!("{name} {remark}.")));
                    layouts.push(layout);
                }
                Some(Err(fault)) => return Err(Error::Failed(format!("{name} {fault}."))),
                None => {
                    if !table.is_hidden {
                        notes.push(format!("{name} was not exported by reqdesk, and was passed over."));
                    }
                }
            }
        }
        if layouts.is_empty() {
            let lacks = "has neither the key column of an export nor a column “ID”, so its rows cannot be told";
            return Err(Error::Failed(format!("{} {lacks}.", book.name)));
        }
        Ok(layouts)
    }

    fn with_keys(table: &'a Table, known: &[Field]) -> Option<Result<(Self, Remarks), String>> {
        let (header, row, key) = header(table, key::is_header)?;
        Some(key::read_header(&row[&key].text, known).and_then(|exported| {
            let titles = grid::titles(exported.iter().flatten());
            let fields = exported.iter().enumerate().filter_map(|(print, field)| Some((print, field.clone()?)));
            let mut layout = Self { table, header, key: Some((key, exported.len())), columns: Vec::new() };
            let mut lost = Vec::new();
            for ((print, field), title) in fields.zip(titles.iter()) {
                // Equal titles were numbered in their order, which a column that is now unknown took part in.
                if let Some(other) = unclaimed_twin(row, &field, &titles)
                    && exported[..print].contains(&None)
                {
                    return Err(format!(
                        "has “{other}” and another column of that title, and the document no longer has one of the \
                         two. Delete that one, and call the other “{title}”"
                    ));
                }
                match layout.column(row, title, &titles)? {
                    Some(column) => layout.columns.push(Found { column, field, print }),
                    None => lost.push(title),
                }
            }
            let lost = quoted(lost.into_iter()).map(|titles| format!("no longer has {titles}"));
            let unused = layout.unused(row);
            Ok((layout, [lost, unused]))
        }))
    }

    fn by_id(table: &'a Table, known: &[Field]) -> Option<Result<(Self, Remarks), String>> {
        if table.is_hidden {
            return None;
        }
        let (header, row, _) = header(table, |title| squeezed(title) == "id")?;
        let mut layout = Self { table, header, key: None, columns: Vec::new() };
        for (&column, entry) in row {
            let title = squeezed(&entry.text);
            let is_named = |field: &&Field| matches!(field, Field::Attribute(name) if squeezed(name) == title);
            let field =
                known.iter().find(|field| squeezed(&field.title()) == title).or_else(|| known.iter().find(is_named));
            let field = field.filter(|field| layout.columns.iter().all(|found| found.field != **field));
            layout.columns.extend(field.map(|field| Found { column, field: field.clone(), print: 0 }));
        }
        let risk = "has no key column. Rows were matched by ID, and every cell that differs from the document counts as changed";
        let unused = layout.unused(row);
        Some(Ok((layout, [Some(risk.to_owned()), unused])))
    }

    /// The one column with this title. One that is spelled exactly like another of `titles` is that other's.
    fn column(&self, row: &Row, title: &str, titles: &[String]) -> Result<Option<u32>, String> {
        let all = |fits: &dyn Fn(&str) -> bool| {
            let fitting = row.iter().filter(|(_, entry)| fits(unguarded(&entry.text).trim()));
            Some(fitting.map(|(&column, _)| column).collect::<Vec<_>>()).filter(|found| !found.is_empty())
        };
        let is_anothers = |text: &str| titles.iter().any(|other| other == text) || grid::FOR_READING.contains(&text);
        let alike = || all(&|text| squeezed(text) == squeezed(title) && !is_anothers(text));
        match all(&|text| text == title).or_else(alike).as_deref() {
            Some(&[first, second, ..]) => {
                let [first, second] = [first, second].map(|column| self.table.address(self.header, column));
                Err(format!(
                    "has two columns “{title}”, at {first} and {second}. Rename the one that is not to be imported"
                ))
            }
            found => Ok(found.and_then(<[u32]>::first).copied()),
        }
    }

    fn unused(&self, row: &Row) -> Option<String> {
        let is_used = |column: u32| {
            self.key.is_some_and(|(key, _)| key == column) || self.columns.iter().any(|found| found.column == column)
        };
        let is_for_reading = |title: &str| grid::FOR_READING.iter().any(|own| squeezed(own) == squeezed(title));
        let unused = row.iter().filter(|(column, entry)| !is_used(**column) && !is_for_reading(&entry.text));
        quoted(unused.map(|(_, entry)| &entry.text))
            .map(|titles| format!("has columns that are not imported: {titles}"))
    }
}

/// A title such as “Note (2)” for a field called “Note”, that is none of `titles`.
fn unclaimed_twin<'a>(row: &'a Row, field: &Field, titles: &[String]) -> Option<&'a str> {
    let start = format!("{} (", field.title().to_lowercase());
    let count = |text: &str| text.to_lowercase().strip_prefix(&start)?.strip_suffix(')')?.parse::<usize>().ok();
    let mut texts = row.values().map(|entry| unguarded(&entry.text).trim());
    texts.find(|text| count(text).is_some() && titles.iter().all(|title| title != text))
}

/// Each ends a sentence about a sheet.
type Remarks = [Option<String>; 2];

/// The first row with a cell that fits, and that cell's column.
fn header(table: &Table, fits: impl Fn(&str) -> bool) -> Option<(u32, &Row, u32)> {
    table
        .rows
        .iter()
        .find_map(|(&number, row)| Some((number, row, *row.iter().find(|(_, entry)| fits(&entry.text))?.0)))
}
