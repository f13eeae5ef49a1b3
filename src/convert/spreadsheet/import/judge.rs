//! Goes through the rows of a returned sheet, and says what becomes of each cell that was changed.

use super::change::{Changer, SAVE_AS_UTF8};
use super::difference::{Comparer, Difference};
use super::identity::{Identities, Identity};
use super::layout::{Found, Layout};
use super::{Cell, Verdict, explainer};
use crate::access::RowPlace;
use crate::convert::spreadsheet::cell::{Content, Field};
use crate::convert::spreadsheet::csv::unguarded;
use crate::convert::spreadsheet::habits::Habits;
use crate::convert::spreadsheet::read::{Extra, ExtraKind, Row, SheetCell};
use crate::convert::spreadsheet::{Book, grid};
use crate::convert::{Error, Steps};
use crate::edit::Rejected;
use crate::model::{Kind, Model};
use crate::view::{self, Reading};

pub(super) struct Judge<'a> {
    book: &'a Book,
    comparer: Comparer<'a>,
    changer: Changer<'a>,
    identities: Identities<'a>,
    explain: Box<dyn FnMut(&Rejected) -> String + 'a>,
    cells: Vec<Cell>,
    found_rows: usize,
    /// A cell whose letters show that the file was read in the wrong encoding.
    misread: Option<String>,
}

impl<'a> Judge<'a> {
    pub fn new(model: &'a Model, reading: &'a Reading, book: &'a Book, owner: bool) -> Self {
        let comparer = Comparer { model, reading, legacy: book.legacy };
        Self {
            book,
            comparer,
            changer: Changer { comparer, owner, habits: Habits::default() },
            identities: Identities::new(comparer, owner),
            explain: Box::new(explainer(model, reading)),
            cells: Vec::new(),
            found_rows: 0,
            misread: None,
        }
    }

    pub fn table(&mut self, layout: &Layout<'a>, steps: &mut Steps) -> Result<(), Error> {
        self.changer.habits = self.habits(layout);
        self.identities.start_sheet(layout);
        for (number, row) in layout.rows() {
            steps.step()?;
            self.row(layout, number, row);
        }
        let mut exported_pictures = self.exported_pictures(layout);
        let titles = layout.table.rows.get(&layout.header);
        for extra in &layout.table.extras {
            // Programs move pictures from row to row when they fit the rows' heights, so ours are told by their number.
            let title = titles.and_then(|titles| titles.get(&extra.column));
            let is_among_ours = matches!(extra.kind, ExtraKind::Picture { .. })
                && title.is_some_and(|title| title.text == grid::PICTURES);
            if is_among_ours && exported_pictures > 0 {
                exported_pictures -= 1;
            } else {
                self.extra(layout, extra);
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Vec<Cell>, Error> {
        if let Some(first) = self.cells.first()
            && self.found_rows == 0
        {
            let name = &self.book.name;
            let Cell { address, reason, .. } = first;
            return Err(Error::Failed(format!("No row of {name} belongs to this document. {address}: {reason}")));
        }
        if let Some(address) = &self.misread {
            let reason = format!(
                "The letters in {address} show that the file has another encoding than it was read in. {SAVE_AS_UTF8}"
            );
            for cell in self.cells.iter_mut().filter(|cell| !cell.new.is_ascii()) {
                cell.refuse(reason.clone());
            }
        }
        Ok(self.cells)
    }

    /// From the columns of numbers and dates.
    fn habits(&self, layout: &Layout) -> Habits {
        let mut entries = Vec::new();
        for found in &layout.columns {
            let Field::Attribute(name) = &found.field else { continue };
            let mut namesakes = self.comparer.model.all_definitions().filter(|it| it.name() == name);
            if namesakes.any(|it| matches!(it.kind(), Some(Kind::Integer | Kind::Real | Kind::Date))) {
                entries.extend(layout.rows().filter_map(|(_, row)| row.get(&found.column)));
            }
        }
        Habits::learn(&entries)
    }

    fn row(&mut self, layout: &Layout, number: u32, row: &Row) {
        let identity = self.identities.claimed(layout, row).and_then(|claimed| {
            self.found_rows += 1;
            self.identities.confirm(layout, row, &claimed).map(|()| claimed)
        });
        let Identity { place, prints } = match identity {
            Ok(identity) => identity,
            Err(doubt) => {
                let ours = layout.columns.iter().find_map(|found| row.get_key_value(&found.column));

                // A row that was cleared leaves its hidden key behind, and asks for nothing.
                if let Some((&column, first)) = ours {
                    let address = layout.table.address(number, doubt.column.unwrap_or(column));
                    self.cells.push(Cell::refused(address, view::shorten(&first.text, 40), doubt.reason));
                }
                return;
            }
        };
        let empty = SheetCell::default();
        for found in layout.columns.iter().filter(|found| found.field != Field::Id) {
            let entry = row.get(&found.column).unwrap_or(&empty);
            let exported = prints.get(found.print).copied();
            if let Some(difference) = self.comparer.difference(place.owner, &found.field, entry, exported) {
                self.cell(place, found, &difference, layout.table.address(number, found.column));
            }
        }
    }

    fn cell(&mut self, place: RowPlace, found: &Found, difference: &Difference, address: String) {
        if self.comparer.is_misread(difference) {
            self.misread.get_or_insert_with(|| address.clone());
        }
        let mut cell = Cell {
            address,
            subject: self.comparer.reading.title(self.comparer.model.at(place.owner)),
            attribute: found.field.title(),
            old: difference.now.text.clone(),
            new: unguarded(&difference.entry.text).to_owned(),
            verdict: Verdict::Change,
            reason: String::new(),
            edit: None,
        };
        match self.changer.change(place, &found.field, difference) {
            Ok(change) => {
                cell.edit = Some((place.into(), change.definition, change.content));
                cell.reason = change.warnings.join(" ");
                if difference.is_contested {
                    cell.verdict = Verdict::Conflict;
                    cell.reason = "This was also changed in the document since the export.".into();
                }
            }
            Err(rejected) => cell.refuse((self.explain)(&rejected)),
        }
        self.cells.push(cell);
    }

    /// How many pictures an export of the sheet's rows has at most. They are counted only if it has any.
    fn exported_pictures(&self, layout: &Layout) -> usize {
        let Comparer { model, reading, .. } = self.comparer;
        if layout.table.extras.is_empty() {
            return 0;
        }
        let mut count = 0;
        for (_, row) in layout.rows() {
            let Ok(claimed) = self.identities.claimed(layout, row) else { continue };
            for found in &layout.columns {
                count += Content::of(model, reading, &found.field, claimed.place.owner).objects.len();
            }
        }
        count
    }

    /// Names a note or a picture as left out.
    fn extra(&mut self, layout: &Layout, extra: &Extra) {
        let Comparer { model, reading, .. } = self.comparer;
        let row = layout.table.rows.get(&extra.row);
        let object = row.and_then(|row| self.identities.claimed(layout, row).ok()).map(|claimed| claimed.place.owner);

        let reason = match &extra.kind {
            ExtraKind::Note(text) => {
                format!("A note is left out: “{}”. Type it into a cell.", view::shorten(text, 300))
            }

            ExtraKind::Picture { .. } => "A picture is left out. Paste it in the document.".to_owned(),
            ExtraKind::Drawing(words) if words.trim().is_empty() => "A drawing is left out.".to_owned(),
            ExtraKind::Drawing(words) => format!("A drawing is left out: “{}”.", view::shorten(words, 300)),
        };
        let subject = object.map_or_else(|| "No row".to_owned(), |object| reading.title(model.at(object)));
        self.cells.push(Cell::refused(layout.table.address(extra.row, extra.column), subject, reason));
    }
}
