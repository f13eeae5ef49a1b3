//! OpenDocument spreadsheets. Each cell holds the text that it shows, beside its value.

mod cell;
mod styles;

use std::borrow::Cow;

use super::limits::Budget;
use super::package::Package;
use super::table::Area;
use super::{Book, Extra, Fault, SheetCell, Table};
use crate::xml::{self, Cursor, Element, Tag};
use styles::Styles;

pub(super) fn read(package: &mut Package, book: &mut Book, budget: &mut Budget) -> Result<(), Fault> {
    let mut styles = Styles::default();
    if package.has("styles.xml") {
        let text = package.text("styles.xml")?;
        styles.add(&xml::parse_element(&text, 0..text.len(), usize::MAX)?);
    }
    let text = package.text("content.xml")?;
    let mut cursor = Cursor::new(&text);
    let mut is_spreadsheet = false;
    while let Some(tag) = next_within(&mut cursor, 0)? {
        match tag.local() {
            "document-content" | "body" => {}
            "spreadsheet" => is_spreadsheet = true,
            "automatic-styles" => styles.add(&element(&text, tag, &mut cursor)?),
            "table" => {
                let name = attribute(tag, "name").unwrap_or_default().into_owned();
                let is_hidden = attribute(tag, "style-name").is_some_and(|style| styles.hides_table(&style));
                let table = Table { name, is_hidden, ..Table::default() };
                let reader = SheetReader {
                    text: &text,
                    styles: &styles,
                    package,
                    budget,
                    table,
                    columns: Vec::new(),
                    merged: Vec::new(),
                    row: 0,
                };
                book.tables.push(reader.read(&mut cursor)?);
            }
            _ => _ = cursor.skip()?,
        }
    }
    if is_spreadsheet { Ok(()) } else { Err(Fault::Damaged("it holds no spreadsheet".into())) }
}

/// The next element that starts, at any depth, before the cursor is back at `depth`.
fn next_within<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Result<Option<Tag<'a>>, Fault> {
    loop {
        match cursor.child()? {
            Some(tag) => return Ok(Some(tag)),
            None if cursor.depth() <= depth => return Ok(None),
            None => {}
        }
    }
}

/// The whole of the element that has just started.
fn element<'a>(text: &'a str, tag: Tag, cursor: &mut Cursor) -> Result<Element<'a>, Fault> {
    cursor.skip()?;
    Ok(xml::parse_element(text, tag.start..cursor.offset(), usize::MAX)?)
}

/// Under any prefix.
fn attribute<'a>(tag: Tag<'a>, local: &str) -> Option<Cow<'a, str>> {
    tag.raw_attributes().find(|(name, _)| xml::local_name(name) == local).map(|(_, value)| Tag::decode(value))
}

fn count(tag: Tag, local: &str) -> u32 {
    attribute(tag, local).and_then(|text| text.parse().ok()).unwrap_or(1).max(1)
}

fn is_hidden(tag: Tag) -> bool {
    attribute(tag, "visibility").is_some_and(|visibility| visibility != "visible")
}

struct SheetReader<'a, 'p> {
    text: &'a str,
    styles: &'a Styles,
    package: &'a mut Package<'p>,
    budget: &'a mut Budget,
    table: Table,
    /// Where each stretch of columns ends, and the style of its cells that have none.
    columns: Vec<(u32, String)>,
    merged: Vec<Area>,
    row: u32,
}

impl SheetReader<'_, '_> {
    fn read(mut self, cursor: &mut Cursor) -> Result<Table, Fault> {
        let outside = cursor.depth() - 1;
        // The depths of the groups of rows that are open.
        let mut groups = Vec::new();
        while let Some(tag) = next_within(cursor, outside)? {
            groups.retain(|&depth| depth < cursor.depth());
            match tag.local() {
                "table-row-group" => groups.push(cursor.depth()),
                "table-rows"
                | "table-header-rows"
                | "table-columns"
                | "table-header-columns"
                | "table-column-group" => {}
                "table-column" => self.column(tag),
                "table-row" => self.row(&element(self.text, tag, cursor)?, groups.len())?,
                // These are tied to the page, so no cell is known for them.
                "shapes" => {
                    for kind in cell::extras(&element(self.text, tag, cursor)?, self.package)? {
                        self.table.extras.push(Extra { row: 0, column: 0, kind });
                    }
                }
                _ => _ = cursor.skip()?,
            }
        }
        for area in &self.merged {
            self.table.merge(area, self.budget)?;
        }
        Ok(self.table)
    }

    fn column(&mut self, tag: Tag) {
        let start = self.columns.last().map_or(0, |(end, _)| *end);
        let end = start.saturating_add(count(tag, "number-columns-repeated"));
        if is_hidden(tag) {
            self.table.hidden_columns.push(start..=end - 1);
        }
        self.columns.push((end, attribute(tag, "default-cell-style-name").unwrap_or_default().into_owned()));
    }

    fn row(&mut self, row: &Element, level: usize) -> Result<(), Fault> {
        let rows = self.row..self.row.saturating_add(count(row.tag, "number-rows-repeated"));
        let mut filled = Vec::new();
        let mut column: u32 = 0;
        for element in row.elements() {
            let columns = column..column.saturating_add(count(element.tag, "number-columns-repeated"));
            for kind in cell::extras(element, self.package)? {
                self.table.extras.push(Extra { row: self.row, column, kind });
            }
            if element.local() == "table-cell" {
                let cell = self.cell(row, element, column);
                if !cell.text.trim().is_empty() {
                    self.budget.spend(rows.len() as u64 * columns.len() as u64, cell.text.len())?;
                    filled.extend(columns.clone().map(|column| (column, cell.clone())));
                }
                let bottom = self.row.saturating_add(count(element.tag, "number-rows-spanned") - 1);
                let right = column.saturating_add(count(element.tag, "number-columns-spanned") - 1);
                if bottom > self.row || right > column {
                    self.merged.push(Area { rows: self.row..=bottom, columns: column..=right });
                }
            }
            column = columns.end;
        }
        self.row = rows.end;
        if filled.is_empty() {
            return Ok(());
        }
        for number in rows {
            self.table.rows.insert(number, filled.iter().cloned().collect());
            if level > 0 {
                self.table.levels.insert(number, level);
            }
            if is_hidden(row.tag) {
                self.table.hidden_rows.insert(number);
            }
        }
        Ok(())
    }

    fn cell(&self, row: &Element, element: &Element, column: u32) -> SheetCell {
        let of_column = self.columns.get(self.columns.partition_point(|(end, _)| *end <= column));
        let name = attribute(element.tag, "style-name")
            .or_else(|| attribute(row.tag, "default-cell-style-name"))
            .or_else(|| of_column.map(|(_, style)| style.into()));
        cell::read(element, self.styles, &name.unwrap_or_default())
    }
}
