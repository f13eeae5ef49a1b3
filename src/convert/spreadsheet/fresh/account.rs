//! Accounts for a sheet: what is guessed about it, and all that does not go into the document as it is shown.

use super::outline::{self, Placed};
use super::{Mapping, Use, kinds, text};
use crate::access::listed;
use crate::convert::spreadsheet::Table;
use crate::convert::spreadsheet::read::{Extra, ExtraKind, Form, Row, SheetCell, column_letters, shown_number};
use crate::model::Kind;
use crate::view::{counted, shorten};

impl Mapping {
    /// In sentences for the user.
    pub fn account(&self, table: &Table) -> Vec<String> {
        let rows = outline::placed(self, table);
        let mut notes = self.of_rows(table, &rows);
        notes.extend(self.of_columns(table));
        notes.extend(self.of_cells(table, &rows));
        notes
    }

    fn of_rows(&self, table: &Table, rows: &[Placed]) -> Vec<String> {
        let mut notes = vec![match self.header {
            0 => "No row is taken as the columns’ titles.".to_owned(),
            header => format!("The columns’ titles are in row {header}."),
        }];
        let quoted = |(&number, row): (&u32, &Row)| {
            // Titles that are merged over two rows stand in both.
            let is_title = |column: u32, entry| {
                self.columns.iter().any(|mapped| mapped.column == column && mapped.title == text(entry))
            };
            let has_others = row.iter().any(|(&column, entry)| !is_title(column, entry));
            let others = row.iter().filter(|(column, entry)| !has_others || !is_title(**column, entry));
            let words: Vec<_> = others.map(|(_, entry)| text(entry)).collect();
            format!("row {} (“{}”)", u64::from(number) + 1, shorten(&words.join(" | "), 120))
        };
        let row_number = |number: u32| format!("row {}", u64::from(number) + 1);
        let above = table.rows.range(..self.header.saturating_sub(1));
        name(&mut notes, "Passed over above the titles", above.map(quoted), usize::MAX);
        name(&mut notes, "Passed over below the table", table.rows.range(self.last.max(self.header)..).map(quoted), 20);
        name(&mut notes, "Passed over, since it repeats the titles", self.repeated.iter().copied().map(row_number), 5);
        let headings = rows.iter().filter(|placed| placed.heading.is_some());
        name(&mut notes, "Taken as a heading by its look", headings.map(|placed| row_number(placed.number)), 5);
        let hidden = rows.iter().filter(|placed| table.hidden_rows.contains(&placed.number));
        name(&mut notes, "Hidden in the sheet, and taken", hidden.map(|placed| row_number(placed.number)), 5);
        notes
    }

    fn of_columns(&self, table: &Table) -> Vec<String> {
        let mut notes = Vec::new();
        for mapped in &self.columns {
            let title = shorten(&mapped.title, 40);
            let letters = column_letters(mapped.column);
            let doubt = match mapped.used_as {
                Use::Skip => Some("is left out".to_owned()),
                _ if table.hidden_columns.iter().any(|hidden| hidden.contains(&mapped.column)) => {
                    Some("is hidden in the sheet, and taken".to_owned())
                }
                Use::Attribute(kind) => kinds::doubt(kind, &self.entries(table, mapped.column)),
                _ => None,
            };
            notes.extend(doubt.map(|doubt| format!("Column {letters}, “{title}”, {doubt}.")));
        }
        notes
    }

    fn of_cells(&self, table: &Table, rows: &[Placed]) -> Vec<String> {
        let cells = |has_it: &dyn Fn(Use, &SheetCell) -> bool| {
            let mut addresses = Vec::new();
            for placed in rows {
                for mapped in self
                    .columns
                    .iter()
                    .filter(|mapped| mapped.used_as != Use::Skip && placed.heading != Some(mapped.column))
                {
                    if placed.row.get(&mapped.column).is_some_and(|entry| has_it(mapped.used_as, entry)) {
                        addresses.push(table.address(placed.number, mapped.column));
                    }
                }
            }
            addresses.into_iter()
        };
        let is_rich = |used_as| matches!(used_as, Use::Text | Use::Heading | Use::Attribute(Kind::Xhtml));
        let loses_link = |used_as, entry: &SheetCell| {
            entry.has_link() && !is_rich(used_as) && used_as != Use::Attribute(Kind::String)
        };
        let loses_emphasis = |used_as, entry: &SheetCell| {
            !is_rich(used_as) && entry.runs.iter().any(|(_, style)| style.bold || style.italic)
        };
        let mut notes = Vec::new();
        name(
            &mut notes,
            "A formula gives an error or has no result, and its cell is taken as text",
            cells(&|_, entry| entry.form == Form::Error),
            5,
        );
        name(
            &mut notes,
            "A value that its format hides is taken as text",
            cells(&|_, entry| entry.form == Form::Unseen),
            5,
        );
        name(
            &mut notes,
            "A number is shown rounded, and is taken as it is shown",
            cells(&|_, entry| is_rounded(entry)),
            5,
        );
        let mut ids = hashbrown::HashSet::new();
        let repeated =
            rows.iter().filter_map(|placed| self.cell(placed.row, Use::Id)).map(text).filter(|id| !ids.insert(*id));
        name(&mut notes, "An ID stands in several rows", repeated.map(|id| format!("“{}”", shorten(id, 40))), 5);
        name(&mut notes, "A link is left out", cells(&loses_link), 5);
        name(&mut notes, "Bold or italic is left out", cells(&loses_emphasis), 5);
        name(&mut notes, "Colours are left out", cells(&|_, entry| entry.is_coloured), 5);

        for extra in table.extras.iter().filter(|extra| self.home_of(extra, rows).is_none()) {
            let address = table.address(extra.row, extra.column);
            notes.push(match &extra.kind {
                ExtraKind::Note(words) => format!("The note on {address} is left out: “{}”.", shorten(words, 200)),
                ExtraKind::Picture { .. } => format!("The picture at {address} is left out."),
                ExtraKind::Drawing(words) if words.trim().is_empty() => {
                    format!("The drawing at {address} is left out.")
                }
                ExtraKind::Drawing(words) => {
                    format!("The drawing at {address} is left out: “{}”.", shorten(words, 200))
                }
            });
        }
        notes
    }

    /// The index of the row that a note or a picture goes to. One in an empty row belongs to the row above.
    pub(super) fn home_of(&self, extra: &Extra, rows: &[Placed]) -> Option<usize> {
        const ROWS_BELOW_THE_TABLE: u32 = 2;
        let is_left_out =
            self.columns.iter().any(|mapped| mapped.column == extra.column && mapped.used_as == Use::Skip);
        if is_left_out
            || matches!(extra.kind, ExtraKind::Drawing(_))
            || extra.row >= self.last.saturating_add(ROWS_BELOW_THE_TABLE)
        {
            return None;
        }
        rows.partition_point(|placed| placed.number <= extra.row).checked_sub(1)
    }
}

fn is_rounded(entry: &SheetCell) -> bool {
    let Form::Number(value) = entry.form else { return false };
    let shown = shown_number(&entry.text, value).and_then(|shown| shown.parse::<f64>().ok());
    shown.is_some_and(|shown| (shown - value).abs() > value.abs() * 1e-9)
}

/// Adds a sentence that lists `places`, if there are any. Past `most` they are counted.
fn name(notes: &mut Vec<String>, what: &str, mut places: impl Iterator<Item = String>, most: usize) {
    const MOST_IN_ANY_CASE: usize = 60;
    let mut named: Vec<_> = places.by_ref().take(most.min(MOST_IN_ANY_CASE)).collect();
    let more = places.count();
    if more > 0 {
        named.push(counted(more, "other"));
    }
    if !named.is_empty() {
        notes.push(format!("{what}: {}.", listed(&named)));
    }
}
