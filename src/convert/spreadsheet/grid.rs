//! The rows and columns of an exported sheet, before it is a workbook or CSV.

use std::ops::Range;

use hashbrown::HashSet;

use super::cell::{Content, Field};
use super::key::{self, Keys};
use crate::access::{self, Request, RowPlace};
use crate::convert::images::has_picture;
use crate::convert::remarks::Remarks;
use crate::convert::report::thread_text;
use crate::convert::selection::Chosen;
use crate::convert::{Error, Source, Steps};
use crate::model::{Model, ObjectId};
use crate::view::{self, Row, Sheet};

/// The columns that are only there to be read.
pub(super) const SPECIFICATION: &str = "Specification";
pub(super) const NUMBER: &str = "No.";
pub(super) const PICTURES: &str = "Pictures";
pub(super) const COMMENTS: &str = "Review comments";
pub(super) const FOR_READING: [&str; 4] = [SPECIFICATION, NUMBER, PICTURES, COMMENTS];

/// Its lines are made when they are asked for.
pub(super) struct Grid<'a> {
    source: Source<'a>,
    parts: &'a [Chosen],
    keys: &'a Keys<'a>,
    /// With their widths in pixels.
    pub fields: Vec<(Field, f32)>,
    /// Each is a part, and a row of its sheet.
    rows: Vec<(usize, usize)>,
}

pub(super) struct Line {
    /// Which of the exported specifications it is in.
    pub part: usize,
    pub document: u32,
    pub number: String,
    pub level: usize,
    pub indent: usize,
    pub is_heading: bool,
    pub is_deleted: bool,
    pub object: ObjectId,
    /// One for each field, and whether it may be filled in.
    pub cells: Vec<(Content, bool)>,
    pub comments: String,
    pub key: String,
}

/// A title for each field, no two alike.
pub(super) fn titles<'a>(fields: impl Iterator<Item = &'a Field>) -> Vec<String> {
    let mut taken: HashSet<_> = FOR_READING.into_iter().map(str::to_lowercase).collect();
    let unique = |field: &Field| first_free(&field.title(), |title| taken.insert(title.to_lowercase()));
    fields.map(unique).collect()
}

/// `name`, or else the first of “name (2)”, “name (3)” and so on that is free.
pub(super) fn first_free(name: &str, is_free: impl FnMut(&String) -> bool) -> String {
    let mut names = std::iter::once(name.to_owned()).chain((2..).map(|count| format!("{name} ({count})")));
    names.find(is_free).unwrap_or_default()
}

impl<'a> Grid<'a> {
    pub fn new(source: Source<'a>, parts: &'a [Chosen], keys: &'a Keys) -> Self {
        let rows =
            parts.iter().enumerate().flat_map(|(part, chosen)| chosen.rows.iter().map(move |&index| (part, index)));
        Self { source, parts, keys, fields: fields(source, parts), rows: rows.collect() }
    }

    /// Has `work` done on runs of lines on several threads, and hands the results to `take` in order.
    pub fn in_runs<T: Send>(
        &self,
        steps: &mut Steps,
        work: impl Fn(&mut dyn Iterator<Item = Line>) -> T + Sync,
        take: impl FnMut(T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let work =
            |run: Range<usize>| work(&mut lines(self.source, self.parts, &self.rows[run], &self.fields, self.keys));
        steps.in_runs(0..self.rows.len(), work, take)
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Whether a line has a picture or another file. Only rows with the tag for one are looked at closely.
    pub fn has_objects(&self, steps: &Steps) -> Result<bool, Error> {
        let model = &self.source.draft.model;
        let has_default = model.all_definitions().filter_map(|it| it.default_value()).any(has_picture);
        let may_have = |&(part, index): &(usize, usize)| {
            let sheet = &self.parts[part].sheet;
            has_default
                || places(model, sheet, &sheet.rows[index])
                    .any(|(place, _)| model[place.owner].values.iter().any(has_picture))
        };
        let search = |run: Range<usize>| {
            let rows: Vec<_> = self.rows[run].iter().copied().filter(may_have).collect();
            let mut lines = lines(self.source, self.parts, &rows, &self.fields, self.keys);
            lines.any(|line| line.cells.iter().any(|(content, _)| !content.objects.is_empty()))
        };
        let mut is_found = false;
        steps.uncounted().in_runs(0..self.rows.len(), search, |found| {
            is_found |= found;
            Ok(())
        })?;
        Ok(is_found)
    }
}

impl Line {
    pub fn add_flaws(&self, source: Source, remarks: &mut Remarks) {
        for flaw in self.cells.iter().flat_map(|(content, _)| &content.flaws) {
            remarks.add(flaw, self.title(source));
        }
    }

    pub fn title(&self, source: Source) -> String {
        source.reading.title(source.draft.model.at(self.object))
    }

    pub fn cut_cells(&self) -> usize {
        self.cells.iter().filter(|(content, _)| content.is_cut).count()
    }
}

/// The columns of some specifications together, with their widths in pixels.
fn fields(source: Source, parts: &[Chosen]) -> Vec<(Field, f32)> {
    let model = &source.draft.model;
    let is_used = |field: &Field| {
        let mut rows =
            parts.iter().flat_map(|chosen| chosen.rows.iter().map(|&row| (&chosen.sheet, &chosen.sheet.rows[row])));
        let has_it = |(place, _): (RowPlace, _)| field.definition(source.reading, model.at(place.owner)).is_some();
        rows.any(|(sheet, row)| places(model, sheet, row).any(has_it))
    };
    let mut fields: Vec<(Field, f32)> = Vec::new();
    for (column, width) in parts.iter().flat_map(|chosen| &chosen.columns) {
        let field = Field::of(column);
        if fields.iter().any(|(known, _)| *known == field) {
            continue;
        }
        if field == Field::Main {
            fields.extend([Field::Heading, Field::Name].into_iter().filter(is_used).map(|field| (field, 180.0)));
        }
        let width = if field == Field::Main { 520.0 } else { (width + 16.0).clamp(80.0, 400.0) };
        fields.push((field, width));
    }
    fields
}

fn lines(
    source: Source,
    parts: &[Chosen],
    rows: &[(usize, usize)],
    fields: &[(Field, f32)],
    keys: &Keys,
) -> impl Iterator<Item = Line> {
    let model = &source.draft.model;
    rows.iter().flat_map(move |&(part, index)| {
        let chosen = &parts[part];
        let row = &parts[part].sheet.rows[index];
        places(model, &chosen.sheet, row).map(move |(place, in_table)| {
            let mut cells: Vec<_> = fields.iter().map(|(field, _)| cell(source, field, place)).collect();
            // Its cells follow, each in a line of its own.
            if row.is_table
                && in_table.is_none()
                && let Some(main) = fields.iter().position(|(field, _)| *field == Field::Main)
                && view::has_table_copy(source.reading, model.at(row.key))
            {
                cells[main] = (Content::plain(""), false);
            }
            let is_deleted = source.reading.is_deleted(model.at(place.owner));
            let number = match (in_table, &row.in_table) {
                (Some([table_row, column]), _) => format!("row {table_row}, cell {column}"),
                (None, Some(place)) => place.to_string(),
                (None, None) => chosen.sheet.number(index),
            };
            let mut finder = crate::exchange::comments::Finder::new(source.reading, model.at(place.owner));
            let threads = source.comments.on(place.owner);
            let comments: Vec<_> = threads.map(|thread| thread_text(thread, &finder.find(&thread.comment))).collect();
            let below = usize::from(in_table.is_some());
            Line {
                part,
                document: model[place.owner].document,
                number: if is_deleted { format!("{number} (deleted)").trim_start().to_owned() } else { number },
                is_deleted,
                object: place.owner,
                level: if chosen.is_sorted { 0 } else { row.depth + below },
                indent: chosen.indent(index) + below,
                is_heading: row.is_heading && in_table.is_none(),
                comments: Content::plain(&comments.join("\n\n")).text,
                key: keys.write(place, cells.iter().map(|(content, _)| key::fingerprint(content.kind, &content.text))),
                cells,
            }
        })
    })
}

pub(super) fn cut_note(cells: usize) -> Option<String> {
    (cells > 0).then(|| format!("Texts that are longer than a cell can hold, and are marked as cut: {cells}."))
}

/// A row's own place. Each cell of a table is an object that may be answered, and follows with its row and column.
fn places(model: &Model, sheet: &Sheet, row: &Row) -> impl Iterator<Item = (RowPlace, Option<[usize; 2]>)> {
    let table = view::table_rows(model.at(row.key)).zip(1..).take_while(|_| row.is_table);
    let cells = table.flat_map(move |(nodes, table_row)| {
        nodes
            .iter()
            .zip(1..)
            .filter(|(node, _)| sheet.row_of(**node).is_none())
            .filter_map(move |(&node, column)| Some((RowPlace::of(model.at(node))?, Some([table_row, column]))))
    });
    row.place().map(|place| (place, None)).into_iter().chain(cells)
}

/// What a cell shows, and whether it may be filled in.
fn cell(source: Source, field: &Field, place: RowPlace) -> (Content, bool) {
    let model = &source.draft.model;
    let content = Content::of(model, source.reading, field, place.owner);
    let allowed = |id| source.options.owner || access::check(model, Request::Value(place.into(), id)).is_ok();
    let is_editable = *field != Field::Id && !content.is_cut && content.definition.is_some_and(allowed);
    (content, is_editable)
}
