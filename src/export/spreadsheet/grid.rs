//! The rows and columns of an exported sheet, before it is a workbook or CSV.

use hashbrown::HashSet;

use super::cell::{Content, Field};
use super::key::{self, Keys};
use crate::access::{self, Place, Request};
use crate::export::report::thread_text;
use crate::export::selection::Chosen;
use crate::export::{Error, Source, Steps};
use crate::model::Role;
use crate::view;

/// The columns that are only there to be read.
pub(super) const SPECIFICATION: &str = "Specification";
pub(super) const NUMBER: &str = "No.";
pub(super) const PICTURES: &str = "Pictures";
pub(super) const COMMENTS: &str = "Review comments";
pub(super) const FOR_READING: [&str; 4] = [SPECIFICATION, NUMBER, PICTURES, COMMENTS];

pub(super) struct Grid {
    /// With their widths in pixels.
    pub fields: Vec<(Field, f32)>,
    pub lines: Vec<Line>,
}

pub(super) struct Line {
    /// Which of the exported specifications it is in.
    pub part: usize,
    pub document: u32,
    pub number: String,
    pub level: usize,
    pub indent: usize,
    pub is_heading: bool,
    /// One for each field, and whether it may be filled in.
    pub cells: Vec<(Content, bool)>,
    pub comments: String,
    pub key: String,
}

/// A title for each field, no two alike.
pub(super) fn titles<'a>(fields: impl Iterator<Item = &'a Field>) -> Vec<String> {
    let mut taken: HashSet<_> = FOR_READING.into_iter().map(str::to_lowercase).collect();
    let unique = |field: &Field| {
        let title = field.title();
        let mut numbered = std::iter::once(title.clone()).chain((2..).map(|count| format!("{title} ({count})")));
        numbered.find(|title| taken.insert(title.to_lowercase())).unwrap_or_default()
    };
    fields.map(unique).collect()
}

impl Grid {
    pub fn new(source: Source, parts: &[Chosen], keys: &Keys, steps: &mut Steps) -> Result<Self, Error> {
        let model = &source.draft.model;
        let mut places = Vec::new();
        for (part, chosen) in parts.iter().enumerate() {
            places.extend(chosen.rows.iter().flat_map(|&row| lines_of(source, part, chosen, row)));
        }
        let mut fields: Vec<(Field, f32)> = Vec::new();
        for (column, width) in parts.iter().flat_map(|chosen| &chosen.columns) {
            let is_used = |field: &Field| {
                places.iter().any(|(place, _)| field.definition(model, source.conventions, place.owner).is_some())
            };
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
        let fill = |(place, mut line): (Place, Line)| {
            steps.step()?;
            let mut fingerprints = String::new();
            for (field, _) in &fields {
                let content = Content::of(model, source.conventions, field, place.owner);
                let allowed = |id| source.options.owner || access::check(model, Request::Value(place, id)).is_ok();
                let is_editable = *field != Field::Id && !content.is_cut && content.definition.is_some_and(allowed);
                fingerprints += &key::fingerprint(content.kind, &content.text);
                line.cells.push((content, is_editable));
            }
            Ok(Line { key: keys.write(place, &fingerprints), ..line })
        };
        Ok(Self { lines: places.into_iter().map(fill).collect::<Result<_, Error>>()?, fields })
    }

    pub fn titles(&self) -> Vec<String> {
        titles(self.fields.iter().map(|(field, _)| field))
    }

    pub fn key_header(&self) -> String {
        key::header(self.fields.iter().map(|(field, _)| field))
    }

    pub fn cut_cells(&self) -> usize {
        self.lines.iter().flat_map(|line| &line.cells).filter(|(content, _)| content.is_cut).count()
    }
}

pub(super) fn cut_note(cells: usize) -> Option<String> {
    (cells > 0).then(|| format!("Texts that are longer than a cell can hold, and are marked as cut: {cells}."))
}

/// A row's line, still without cells. Each cell of a table is an object that may be answered, and gets a line too.
fn lines_of(source: Source, part: usize, chosen: &Chosen, index: usize) -> Vec<(Place, Line)> {
    let (model, row) = (&source.draft.model, &chosen.sheet.rows[index]);
    let line = |place: Place, number: String, below: usize| {
        let line = Line {
            part,
            document: model[place.owner].document,
            number,
            level: if chosen.is_sorted { 0 } else { row.depth + below },
            indent: chosen.indent(index) + below,
            is_heading: row.is_heading && below == 0,
            cells: Vec::new(),
            comments: Content::plain(
                &source.comments.on(place.owner).map(thread_text).collect::<Vec<_>>().join("\n\n"),
            )
            .text,
            key: String::new(),
        };
        (place, line)
    };
    let mut lines = Vec::from_iter(row.place().map(|place| line(place, chosen.sheet.number(index), 0)));
    for (nodes, table_row) in view::table_rows(model, row.key).zip(1..).take_while(|_| row.is_table) {
        for (&node, column) in nodes.iter().zip(1..) {
            let place = model[node].target(Role::Object).map(|owner| Place { owner, node: Some(node) });
            lines.extend(place.map(|place| line(place, format!("row {table_row}, cell {column}"), 1)));
        }
    }
    lines
}
