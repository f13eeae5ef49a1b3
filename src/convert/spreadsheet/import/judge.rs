//! Tells the cells that a person changed from those that only came back, and what each change means.

use encoding_rs::Encoding;
use hashbrown::HashMap;

use super::layout::{Found, Layout};
use super::{Cell, Verdict, explainer};
use crate::access::{self, Request, RowPlace};
use crate::convert::images::holds_more;
use crate::convert::spreadsheet::Book;
use crate::convert::spreadsheet::cell::{CUT, Content, Field, canonical};
use crate::convert::spreadsheet::csv::unguarded;
use crate::convert::spreadsheet::first_text::first_text;
use crate::convert::spreadsheet::habits::{Habits, readings};
use crate::convert::spreadsheet::key::{self, Keys, Print, fingerprint};
use crate::convert::spreadsheet::read::{Row, SheetCell};
use crate::convert::spreadsheet::reword::reworded;
use crate::convert::{Error, Steps};
use crate::edit::{Edited, Rejected, content_from_text};
use crate::model::{self, Definition, DefinitionId, Kind, Model, ObjectId};
use crate::richtext::Style;
use crate::view::{self, Reading};

const SAVE_AS_UTF8: &str = "Save the sheet as “CSV UTF-8” or as a workbook.";
/// The decimal places that a spreadsheet can show. Formatting with very many more would panic.
const MOST_PLACES: usize = 30;

pub(super) struct Judge<'a> {
    model: &'a Model,
    reading: &'a Reading,
    book: &'a Book,
    owner: bool,
    keys: Keys<'a>,
    /// Objects by the ID that people see, in lower case.
    ids: HashMap<String, Vec<ObjectId>>,
    explain: Box<dyn FnMut(&Rejected) -> String + 'a>,
    habits: Habits,
    cells: Vec<Cell>,
    found_rows: usize,
    /// A cell whose letters show that the file was read in the wrong encoding.
    misread: Option<String>,
}

fn invalid<T>(reason: impl Into<String>) -> Edited<T> {
    Err(Rejected::Invalid(reason.into()))
}

impl<'a> Judge<'a> {
    pub fn new(model: &'a Model, reading: &'a Reading, book: &'a Book, owner: bool) -> Self {
        let mut ids = HashMap::<_, Vec<_>>::new();
        for id in model.objects() {
            ids.entry(reading.visible_id(id).to_lowercase()).or_default().push(id.id());
        }
        ids.remove("");
        let keys = Keys::new(model);
        let explain = Box::new(explainer(model, reading));
        let (habits, cells) = Default::default();
        Self { model, reading, book, owner, keys, ids, explain, habits, cells, found_rows: 0, misread: None }
    }

    pub fn table(&mut self, layout: &Layout, steps: &mut Steps) -> Result<(), Error> {
        let rows = || layout.table.rows.iter().filter(|(number, _)| **number != layout.header);
        let is_typed = |found: &&Found| {
            let is_it = |it: &Definition| matches!(&found.field, Field::Attribute(name) if name == it.name());
            self.model
                .all_definitions()
                .filter(is_it)
                .any(|it| matches!(it.kind(), Some(Kind::Integer | Kind::Real | Kind::Date)))
        };
        let typed = layout
            .columns
            .iter()
            .filter(is_typed)
            .flat_map(|found| rows().filter_map(|(_, row)| row.get(&found.column)));
        self.habits = Habits::learn(&typed.collect::<Vec<_>>());
        let empty = SheetCell::default();
        for (&number, row) in rows() {
            steps.step()?;
            let mut ours = layout.columns.iter().filter_map(|found| Some((found.column, row.get(&found.column)?)));
            let key = layout.key.and_then(|(column, _)| row.get(&column));
            let is_repeated_header =
                layout.table.rows.get(&layout.header) == Some(row) || key.is_some_and(|key| key::is_header(&key.text));
            // A sort may take the header along, so a row above it counts if it has a key.
            if is_repeated_header || (number < layout.header && key.is_none_or(|key| !key.text.starts_with("k:"))) {
                continue;
            }
            match (self.place(layout, row), ours.next()) {
                (Ok((place, prints)), _) => {
                    self.found_rows += 1;
                    for found in layout.columns.iter().filter(|found| layout.key.is_some() || found.field != Field::Id)
                    {
                        let address = || layout.table.address(number, found.column);
                        let entry = row.get(&found.column).unwrap_or(&empty);
                        self.cell(place, &found.field, entry, prints.get(found.print).copied(), address);
                    }
                }
                (Err(reason), Some((column, first))) => {
                    let address = layout.table.address(number, column);
                    let subject = view::shorten(&first.text, 40);
                    let [attribute, old, new] = Default::default();
                    self.cells.push(Cell {
                        address,
                        subject,
                        attribute,
                        old,
                        new,
                        verdict: Verdict::Refused,
                        reason,
                        edit: None,
                    });
                }
                (Err(_), None) => {}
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

    /// The object that a row stands for, and the fingerprints of its cells if it has any.
    fn place(&self, layout: &Layout, row: &Row) -> Result<(RowPlace, Vec<Print>), String> {
        let id_column = layout.columns.iter().find(|found| found.field == Field::Id);
        let id = id_column.and_then(|found| row.get(&found.column)).map_or("", |entry| unguarded(&entry.text).trim());
        let named = self.ids.get(&id.to_lowercase()).map_or(&[][..], Vec::as_slice);
        let Some((column, count)) = layout.key else {
            return match named {
                [one] => Ok((RowPlace { owner: *one, node: None }, Vec::new())),
                [] => Err(format!("No row of the document has the ID “{id}”.")),
                _ => Err(format!("Several rows of the document have the ID “{id}”.")),
            };
        };
        let key = row.get(&column).ok_or("This row was not exported. Rows cannot be added through a sheet.")?;
        let (place, prints) = self.keys.read(&key.text, count)?;
        let is_exported = id_column.is_some_and(|found| prints[found.print] == fingerprint(Kind::String, id));
        if !is_exported && !named.is_empty() && !named.contains(&place.owner) {
            let own = self.reading.title(self.model.at(place.owner));
            return Err(format!(
                "The row’s key is that of {own}. The sheet was probably sorted without its key column."
            ));
        }
        Ok((place, prints))
    }

    fn cell(
        &mut self,
        place: RowPlace,
        field: &Field,
        entry: &SheetCell,
        exported: Option<Print>,
        address: impl Fn() -> String,
    ) {
        let model = self.model;
        let reading = self.reading;
        let definition = if *field != Field::Id { field.definition(reading, model.at(place.owner)) } else { None };
        let kind = definition.and_then(|id| model[id].kind()).unwrap_or(Kind::String);
        if exported == Some(fingerprint(kind, &entry.text)) {
            return;
        }
        let mut now = Content::of(model, reading, field, place.owner);
        // The first release wrote 10⁶ as “106”. In its sheets that is the text as it still is, and no change.
        if let Some(value) = definition.and_then(|id| model.at(place.owner).value_or_default(id))
            && exported != Some(fingerprint(kind, &now.text))
        {
            let first = Content::plain(&if value.kind == Kind::Xhtml {
                first_text(value.text())
            } else {
                view::value_text(model, value).into_owned()
            })
            .text;
            let is_first = exported.map_or(first == entry.text, |exported| exported == fingerprint(kind, &first));
            if is_first && matches!(kind, Kind::Xhtml | Kind::String) {
                now.text = first;
            }
        }
        let current = fingerprint(kind, &now.text);
        let meanings = self.meanings(definition, kind, entry);
        let is_known = |text: &String| [exported, Some(current)].contains(&Some(fingerprint(kind, text)));
        if meanings.iter().any(|text| is_known(text) || self.is_worn(&now, text)) {
            return;
        }
        let is_misread = |c: char, other: char| !c.is_ascii() && (!other.is_ascii() || other == '?');
        if self.book.legacy.is_some() && alike(kind, &now.text, unguarded(&entry.text), is_misread) {
            self.misread.get_or_insert_with(&address);
        }
        let mut cell = Cell {
            address: address(),
            subject: reading.title(model.at(place.owner)),
            attribute: field.title(),
            old: now.text.clone(),
            new: unguarded(&entry.text).to_owned(),
            verdict: Verdict::Change,
            reason: String::new(),
            edit: None,
        };
        match self.change(place, field, &now, entry, &mut cell.reason) {
            Ok((definition, content)) => cell.edit = Some((place.into(), definition, content)),
            Err(rejected) => cell.refuse((self.explain)(&rejected)),
        }
        if cell.edit.is_some() && exported.is_some_and(|exported| exported != current) {
            cell.verdict = Verdict::Conflict;
            cell.reason = "This was also changed in the document since the export.".into();
        }
        self.cells.push(cell);
    }

    /// Every text that the export could have written for what a cell now holds.
    fn meanings(&self, definition: Option<DefinitionId>, kind: Kind, entry: &SheetCell) -> Vec<String> {
        let mut meanings = readings(kind, entry).unwrap_or_default();
        let text = unguarded(&entry.text);
        let chosen = if kind == Kind::Enumeration {
            definition.map(|id| content_from_text(self.model.at(id), text))
        } else {
            None
        };
        if let Some(Ok(Some(model::Content::Literals(literals)))) = chosen {
            meanings.push(literals.iter().map(|literal| self.model.name_of(literal)).collect::<Vec<_>>().join(", "));
        }
        meanings.into_iter().chain([text.to_owned(), entry.text.clone()]).collect()
    }

    /// Whether `text` is the document's value, less what a program drops when it saves a sheet as it is shown.
    fn is_worn(&self, now: &Content, text: &str) -> bool {
        match (now.number(), now.date(), self.book.legacy) {
            (Some(number), ..) => {
                let shown = text.split_once('.').map_or(0, |(_, places)| places.len());
                now.kind == Kind::Real
                    && text.len() >= 10
                    && shown <= MOST_PLACES
                    && format!("{number:.shown$}") == text
            }
            (_, Some(moment), _) => canonical(now.kind, text) == canonical(now.kind, &moment.date().to_string()),
            (.., Some(encoding)) => alike(now.kind, &now.text, text, |c, other| other == '?' && !holds(encoding, c)),
            _ => {
                !now.text.is_ascii()
                    && misdecoded(&now.text).iter().any(|form| canonical(now.kind, form) == canonical(now.kind, text))
            }
        }
    }

    /// What a changed cell sets. `warning` is told what the change costs.
    fn change(
        &self,
        place: RowPlace,
        field: &Field,
        now: &Content,
        entry: &SheetCell,
        warning: &mut String,
    ) -> Edited<(DefinitionId, Option<model::Content>)> {
        let definition = match (field, now.definition) {
            (Field::Id, _) => return invalid("An ID cannot be changed through a sheet."),
            (Field::Own(own), _) => return invalid(format!("{} cannot be changed through a sheet.", own.title())),
            (Field::Heading | Field::Name, None) => {
                return invalid("This row has all of its text in the column Requirement.");
            }
            (_, None) => return invalid(format!("This row has no attribute {}.", field.title())),
            (_, Some(definition)) => definition,
        };
        // That a cell is locked matters more than what would not have fitted in it.
        access::check(self.model, Request::Value(place.into(), definition))
            .or_else(|refusal| if self.owner { Ok(()) } else { Err(Rejected::Access(refusal)) })?;
        if now.is_cut || entry.text.contains(CUT.trim()) {
            return invalid("The text was cut to fit into a cell, so it can be changed only in the document.");
        }
        let is_lost =
            |c: &char| self.book.legacy.is_some_and(|encoding| !holds(encoding, *c)) && !entry.text.is_empty();
        if let Some(lost) = now.text.chars().find(is_lost)
            && matches!(now.kind, Kind::String | Kind::Xhtml)
        {
            return invalid(format!("The text has “{lost}”, which the file’s encoding may have lost. {SAVE_AS_UTF8}"));
        }
        if self.reading.has_second_copy(*self.model.at(place.owner), definition) {
            *warning = view::SECOND_COPY.into();
        }
        let mut text = self.habits.read(now.kind, entry)?;
        // Excel shows the zone beside the date, and gives back the date alone.
        if !text.is_empty()
            && crate::edit::split_zone(&text).1.is_none()
            && super::super::cell::date(&text).is_some()
            && !text.contains('T')
        {
            text += now.zone();
        }
        let rich = self.model[place.owner]
            .value(definition)
            .filter(|value| value.kind == Kind::Xhtml && !view::is_blank(value));
        if let Some(value) = rich {
            if let Some(markup) = reworded(value.text(), &now.text, &text) {
                return Ok((definition, Some(model::Content::Text(markup.into()))));
            } else if holds_more(value) {
                return invalid("This change would lose a picture, an attachment or a table. Make it in the document.");
            } else if !text.is_empty() && now.runs.iter().any(|(_, style)| *style != Style::default()) {
                *warning = format!("The text loses its formatting. {warning}").trim().into();
            }
        }
        Ok((definition, content_from_text(self.model.at(definition), &text)?))
    }
}

/// What a text turns into when a spreadsheet opens our CSV as Western European.
fn misdecoded(text: &str) -> [String; 2] {
    let windows = encoding_rs::WINDOWS_1252.decode_without_bom_handling(text.as_bytes()).0.into_owned();
    [windows, text.bytes().map(char::from).collect()]
}

fn holds(encoding: &'static Encoding, c: char) -> bool {
    c.is_ascii() || !encoding.encode(c.encode_utf8(&mut [0; 4])).2
}

/// Whether two texts differ only where `may_differ` says so of a character of each.
fn alike(kind: Kind, one: &str, other: &str, may_differ: impl Fn(char, char) -> bool) -> bool {
    let [one, other] = [one, other].map(|text| canonical(kind, text));
    one.chars().count() == other.chars().count()
        && one.chars().zip(other.chars()).all(|(a, b)| a == b || may_differ(a, b))
}
