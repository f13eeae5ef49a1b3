//! Finds the header of a returned sheet, and which of its columns are ours.

use std::collections::BTreeSet;

use hashbrown::HashSet;

use crate::access::listed;
use crate::convert::Error;
use crate::convert::spreadsheet::cell::Field;
use crate::convert::spreadsheet::csv::unguarded;
use crate::convert::spreadsheet::read::{Row, column_letters};
use crate::convert::spreadsheet::{Book, Table, grid, key, xlsx};
use crate::model::Model;
use crate::view::{Column, Own, counted};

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
        let has_keys = book.tables.iter().any(|table| !table.is_hidden && header(table, key::is_header).is_some());
        let mut layouts = Vec::new();
        for table in &book.tables {
            let name =
                if table.name.is_empty() { book.name.clone() } else { format!("The sheet “{}”", table.name) };
            if table.is_hidden {
                if table.name != xlsx::CHOICES {
                    notes.push(format!("{name} is hidden, and was passed over."));
                }
                continue;
            }
            let layout = if has_keys { Self::with_keys(table, &known) } else { Self::by_id(table, &known) };
            match layout {
                Some(Ok((layout, remarks))) => {
                    notes.extend(remarks.into_iter().flatten().map(|remark| format!("{name} {remark}.")));
                    layouts.push(layout);
                }
                Some(Err(fault)) => return Err(Error::Failed(format!("{name} {fault}."))),
                None if has_keys => notes.push(format!("{name} was not exported by reqdesk, and was passed over.")),
                None => notes.push(format!("{name} has no column “ID”, and was passed over.")),
            }
        }
        if layouts.is_empty() {
            let lacks = "has neither the key column of an export nor a column “ID”, so its rows cannot be told";
            let hidden = notes.iter().filter(|note| note.contains("is hidden")).map(|note| format!(" {note}"));
            return Err(Error::Failed(format!("{} {lacks}.{}", book.name, hidden.collect::<String>())));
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
            let above = layout.above();
            Ok((layout, [above, lost, unused]))
        }))
    }

    fn by_id(table: &'a Table, known: &[Field]) -> Option<Result<(Self, Remarks), String>> {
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
        let above = layout.above();
        Some(Ok((layout, [Some(risk.to_owned()), above, unused])))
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

    pub fn found(&self, field: &Field) -> Option<&Found> {
        self.columns.iter().find(|found| found.field == *field)
    }

    /// The rows that stand for objects. A sort may take the header along, so a row above it counts if it has a key.
    pub fn rows(&self) -> impl Iterator<Item = (u32, &'a Row)> {
        let titles = self.table.rows.get(&self.header);
        let rows = self.table.rows.iter().map(|(&number, row)| (number, row));
        rows.filter(move |&(number, row)| {
            let key = self.key.and_then(|(column, _)| row.get(&column));
            let is_header = titles == Some(row) || key.is_some_and(|key| key::is_header(&key.text));
            !is_header && (number > self.header || key.is_some_and(|key| key.text.starts_with("k:")))
        })
    }

    /// Says where the titles are, unless nothing stands above them.
    fn above(&self) -> Option<String> {
        let taken = self.rows().take_while(|(number, _)| *number < self.header).count();
        let passed = self.table.rows.range(..self.header).count() - taken;
        let were = if passed == 1 { "was" } else { "were" };
        let header = u64::from(self.header) + 1;
        (passed > 0).then(|| {
            format!("has its titles in row {header}. {} above them {were} passed over", counted(passed, "row"))
        })
    }

    fn unused(&self, titles: &Row) -> Option<String> {
        let mut columns: BTreeSet<_> = self.rows().flat_map(|(_, row)| row.keys()).chain(titles.keys()).collect();
        columns.retain(|&&column| self.key.is_none_or(|(key, _)| key != column));
        columns.retain(|&&column| self.columns.iter().all(|found| found.column != column));
        let mut names = Vec::new();
        for column in columns {
            match titles.get(column) {
                Some(title) if grid::FOR_READING.iter().any(|own| squeezed(own) == squeezed(&title.text)) => {}
                Some(title) => names.push(format!("“{}”", title.text.trim())),
                None => names.push(format!("{}, which has no title", column_letters(*column))),
            }
        }
        (!names.is_empty()).then(|| format!("has columns that are not imported: {}", listed(&names)))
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
type Remarks = [Option<String>; 3];

/// The first row with a cell that fits, and that cell's column.
fn header(table: &Table, fits: impl Fn(&str) -> bool) -> Option<(u32, &Row, u32)> {
    table
        .rows
        .iter()
        .find_map(|(&number, row)| Some((number, row, *row.iter().find(|(_, entry)| fits(&entry.text))?.0)))
}
