//! A workbook with a sheet for each specification, in which only what may be filled in is unlocked.

use std::collections::BTreeMap;
use std::io::Write;

use hashbrown::HashSet;
use rust_xlsxwriter::{
    DataValidation, Format, FormatAlign, Formula, Image, ObjectMovement, ProtectionOptions, Workbook, Worksheet,
    XlsxError, utility,
};

use super::cell::{Content, Field};
use super::grid::{self, COMMENTS, Grid, Line, NUMBER, PICTURES, cut_note};
use super::key::{self, Keys};
use super::looks::{Look, Looks, Written, rgb};
use crate::convert::images::Images;
use crate::convert::look::ACCENT;
use crate::convert::remarks::Remarks;
use crate::convert::{Error, Exported, Notes, Source, Steps};
use crate::model::{self, Definition, DefinitionId, Kind};
use crate::richtext::Inline;

/// The rows of a longer sheet wait in a temporary file.
const MOST_ROWS_IN_MEMORY: usize = if cfg!(test) { 100 } else { 20_000 };
/// The hidden sheet that the drop-downs take their choices from.
pub(super) const CHOICES: &str = "reqdesk choices";
const HOW_TO_FOLD: &str = "To fold chapters or to sort, choose Review → Unprotect Sheet. There is no password.";
/// The most that a row can be, and the width of the column for pictures, in pixels.
const TALLEST: f32 = 545.0;
const PICTURE_WIDTH: f32 = 360.0;
const PICTURE_GAP: f32 = 4.0;
const COMMENT_WIDTH: f32 = 320.0;
/// The height of a line of text, and the width of a character with its share of a ragged edge.
const LINE: f32 = 20.0;
const CHARACTER: f32 = 6.4;

impl From<XlsxError> for Error {
    fn from(error: XlsxError) -> Self {
        Self::Failed(format!("Excel cannot hold this: {error}"))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Number,
    Field(usize),
    Key,
    Pictures,
    Comments,
}

pub(in crate::convert) fn write(source: Source, out: &mut dyn Write, steps: &mut Steps) -> Result<Notes, Error> {
    // The writer panics where it cannot write its temporary file.
    let attempt = std::panic::AssertUnwindSafe(|| workbook(source, steps));
    let failed = |_| {
        Error::Failed("The workbook could not be put together. The disk with the temporary folder may be full.".into())
    };
    let workbook = std::panic::catch_unwind(attempt).map_err(failed)??;
    out.write_all(&workbook.bytes)?;
    Ok(workbook.notes)
}

fn workbook(source: Source, steps: &mut Steps) -> Result<Exported, Error> {
    let keys = Keys::new(&source.draft.model);
    let mut workbook = Workbook::new();
    let mut writer = WorkbookBuilder {
        source,
        images: Images::default(),
        remarks: Remarks::default(),
        choices: Vec::new(),
        cut: 0,
        looks: Looks::default(),
    };
    let mut names = HashSet::from([CHOICES.to_owned(), "history".to_owned()]);
    for part in source.chosen {
        let grid = Grid::new(source, std::slice::from_ref(part), &keys);
        let sheet = if grid.row_count() > MOST_ROWS_IN_MEMORY {
            workbook.set_zip_compression_level(2).add_worksheet_with_constant_memory()?
        } else {
            workbook.add_worksheet()
        };
        writer.sheet(sheet.set_name(sheet_name(&part.title, &mut names))?, &grid, steps)?;
    }
    if !writer.choices.is_empty() {
        let sheet = workbook.add_worksheet().set_name(CHOICES)?.set_hidden(true).protect();
        for (names, column) in writer.choices.iter().zip(0..) {
            sheet.write_column(0, column, names)?;
        }
    }
    let notes =
        writer.images.take_notes().into_iter().chain(writer.remarks.sentences()).chain(cut_note(writer.cut)).collect();
    Ok(Exported { bytes: workbook.save_to_buffer()?, notes })
}

/// Within Excel's rules, and unlike those `taken`.
fn sheet_name(title: &str, taken: &mut HashSet<String>) -> String {
    let allowed = crate::xml::allowed_text(title).replace(['[', ']', ':', '*', '?', '/', '\\', '\'', '\n', '\t'], " ");
    let named = |count: usize| {
        let ending = if count > 1 { format!(" ({count})") } else { String::new() };
        let mut start = allowed.trim().chars().take(31).collect::<String>();
        while start.encode_utf16().count() + ending.len() > 31 {
            start.pop();
        }
        format!("{}{ending}", if start.is_empty() { "Sheet" } else { start.trim_end() })
    };
    (1..).map(named).find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
}

/// The key stands inside the table, so that a sort of the visible columns takes it along.
fn slots(grid: &Grid, comments: bool, steps: &Steps) -> Result<Vec<Slot>, Error> {
    let mut slots = vec![Slot::Number];
    slots.extend((0..grid.fields.len()).map(Slot::Field).chain(comments.then_some(Slot::Comments)));
    if grid.has_objects(steps)? {
        slots.push(Slot::Pictures);
    }
    slots.insert(2, Slot::Key);
    Ok(slots)
}

struct WorkbookBuilder<'a> {
    source: Source<'a>,
    images: Images,
    remarks: Remarks,
    /// The columns of the sheet [`CHOICES`].
    choices: Vec<Vec<String>>,
    /// How many cells were cut.
    cut: usize,
    looks: Looks,
}

impl WorkbookBuilder<'_> {
    fn sheet(&mut self, sheet: &mut Worksheet, grid: &Grid, steps: &mut Steps) -> Result<(), Error> {
        let slots = slots(grid, self.source.options.comments, steps)?;
        header(sheet, grid, &slots)?;
        let mut row = 0;
        let mut longest_number = 0;
        // For each field, the rows in which it may be filled in, by attribute.
        let mut editable = vec![BTreeMap::<DefinitionId, Vec<u32>>::new(); grid.fields.len()];
        let measured = |lines: &mut dyn Iterator<Item = Line>| {
            lines.map(|line| (text_height(grid, &line), line)).collect::<Vec<_>>()
        };
        grid.in_runs(steps, measured, |lines| {
            for (height, line) in lines {
                row += 1;
                longest_number = longest_number.max(line.number.len());
                self.line(sheet, grid, &slots, row, &line, height)?;
                for ((content, is_editable), rows) in line.cells.iter().zip(&mut editable) {
                    if *is_editable && let Some(id) = content.definition {
                        rows.entry(id).or_default().push(row);
                    }
                }
            }
            Ok(())
        })?;
        sheet.set_column_width_pixels(0, (longest_number as f32).mul_add(7.0, 14.0).clamp(56.0, 130.0) as u32)?;
        sheet.autofilter(0, 0, row, slots.len() as u16 - 1)?;
        for (slot, column) in slots.iter().zip(0..) {
            if let Slot::Field(field) = slot {
                self.drop_downs(sheet, &editable[*field], column)?;
            }
        }
        Ok(())
    }

    /// `height` is that of its text.
    fn line(
        &mut self,
        sheet: &mut Worksheet,
        grid: &Grid,
        slots: &[Slot],
        row: u32,
        line: &Line,
        mut height: f32,
    ) -> Result<(), Error> {
        self.cut += line.cut_cells();
        line.add_flaws(self.source, &mut self.remarks);
        let mut number = line.number.clone();
        if height > TALLEST {
            let remark = "the text is taller than Excel lets a row be. Click the cell to read all of it";
            self.remarks.add(remark, line.title(self.source));
            number = format!("{number}\n⚠ goes on").trim_start().to_owned();
        }
        let plain = Look { is_heading: line.is_heading, ..Look::default() };
        for (&slot, column) in slots.iter().zip(0..) {
            match slot {
                Slot::Number => _ = sheet.write_string_with_format(row, column, &number, self.looks.text(plain))?,
                Slot::Key => _ = sheet.write_string(row, column, &line.key)?,
                Slot::Comments => {
                    _ = sheet.write_string_with_format(row, column, &line.comments, self.looks.text(plain))?
                }
                Slot::Pictures => {
                    sheet.write_blank(row, column, self.looks.text(plain))?;
                    height = height.max(self.pictures(sheet, (row, column), line)?);
                }
                Slot::Field(field) => {
                    let (content, is_editable) = &line.cells[field];
                    let indent = if grid.fields[field].0 == Field::Main { line.indent as u8 } else { 0 };
                    let look = Look { is_deleted: line.is_deleted, is_editable: *is_editable, indent, ..plain };
                    if self.looks.write(sheet, (row, column), content, look)? == Written::Flat {
                        self.remarks
                            .add("the formatting is more than a cell holds, and is left out", line.title(self.source));
                    }
                }
            }
        }
        // LibreOffice fits no row of a protected sheet to its text. A row of one line is left to grow as people type.
        if height > LINE {
            sheet.set_row_height_pixels(row, (height + 2.0).min(TALLEST) as u32)?;
        }
        // Excel has seven levels below the top.
        for _ in 0..line.level.min(7) {
            sheet.group_rows(row, row)?;
        }
        Ok(())
    }

    /// One below the other, and together no taller than a row can be. Returns their height.
    fn pictures(&mut self, sheet: &mut Worksheet, (row, column): (u32, u16), line: &Line) -> Result<f32, Error> {
        let objects = line.cells.iter().flat_map(|(content, _)| &content.objects);
        let mut flaws = Vec::new();
        let resolved: Vec<_> = objects
            .map(|object| {
                self.images.resolve(self.source.draft, line.document, object, line.title(self.source), &mut flaws)
            })
            .collect();
        for flaw in &flaws {
            self.remarks.add(flaw, line.title(self.source));
        }
        let found = resolved.iter().filter_map(|inline| match inline {
            Inline::Object(object) => self.images.get(object).map(|(_, image)| (object, image)),
            Inline::Text(..) => None,
        });
        let room = [PICTURE_WIDTH - 2.0 * PICTURE_GAP, TALLEST];
        let sized: Vec<_> = found.map(|(object, image)| (object, image, image.fitted(object, room))).collect();

        let needed: f32 = sized.iter().map(|(.., [_, height])| height + PICTURE_GAP).sum();
        let scale = ((TALLEST - PICTURE_GAP) / needed).min(1.0);
        let mut top = PICTURE_GAP;
        for (object, image, [width, height]) in sized {
            let placed = Image::new_from_buffer(&image.bytes)?
                .set_scale_to_size((width * scale).max(1.0), (height * scale).max(1.0), false)
                .set_alt_text(crate::view::shorten(&object.text, 200))
                .set_object_movement(ObjectMovement::MoveAndSizeWithCells);
            sheet.insert_image_with_offset(row, column, &placed, PICTURE_GAP as u32, top as u32)?;
            top += (height + PICTURE_GAP) * scale;
        }
        Ok(top)
    }

    fn drop_downs(
        &mut self,
        sheet: &mut Worksheet,
        rows: &BTreeMap<DefinitionId, Vec<u32>>,
        column: u16,
    ) -> Result<(), Error> {
        const RANGES_IN_A_RULE: usize = 500;
        let model = &self.source.draft.model;
        for (&definition, rows) in rows {
            let Some(names) = choices(model.at(definition)) else { continue };
            let last = names.len() as u32 - 1;
            let list = self.choices.iter().position(|known| *known == names).unwrap_or_else(|| {
                self.choices.push(names);
                self.choices.len() - 1
            }) as u16;
            let list = Formula::new(format!("'{CHOICES}'!{}", utility::cell_range_absolute(0, list, last, list)));
            // Several choices are typed with commas between them, which the list does not hold.
            let is_strict = model[definition].flag(model::Field::MultiValued) != Some(true);
            let rule = DataValidation::new().allow_list_formula(list).show_error_message(is_strict);
            let runs: Vec<_> = rows.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect();
            for runs in runs.chunks(RANGES_IN_A_RULE) {
                let ranges: Vec<_> =
                    runs.iter().map(|&(first, last)| utility::cell_range(first, column, last, column)).collect();
                sheet.add_data_validation(
                    runs[0].0,
                    column,
                    runs[0].1,
                    column,
                    &rule.clone().set_multi_range(ranges.join(" ")),
                )?;
            }
        }
        Ok(())
    }
}

fn text_height(grid: &Grid, line: &Line) -> f32 {
    let cells = line.cells.iter().zip(&grid.fields).map(|((content, _), (field, width))| {
        (&content.text, width - if *field == Field::Main { 12.0 * line.indent as f32 } else { 0.0 })
    });
    let height = |(text, width): (&String, f32)| {
        text.lines().map(|line| (line.chars().count() as f32 * CHARACTER / (width - 6.0)).ceil().max(1.0) * LINE).sum()
    };
    cells.chain([(&line.comments, COMMENT_WIDTH)]).map(height).fold(LINE, f32::max)
}

fn choices(definition: Definition) -> Option<Vec<String>> {
    let names: Vec<_> = match definition.kind()? {
        Kind::Boolean => vec!["Yes".into(), "No".into()],
        _ => definition.literals().map(|literal| Content::plain(literal.name()).text).collect(),
    };
    Some(names).filter(|names| !names.is_empty())
}

fn header(sheet: &mut Worksheet, grid: &Grid, slots: &[Slot]) -> Result<(), XlsxError> {
    let look = Format::new().set_bold().set_font_color(0xff_ffff).set_background_color(rgb(ACCENT)).set_num_format("@");
    let fields = || grid.fields.iter().map(|(field, _)| field);
    let titles = grid::titles(fields());
    let look = look.set_align(FormatAlign::VerticalCenter);
    for (&slot, column) in slots.iter().zip(0..) {
        let (title, width) = match slot {
            Slot::Number => (NUMBER.to_owned(), 56.0),
            Slot::Field(field) => (titles[field].clone(), grid.fields[field].1),
            Slot::Key => (key::header(fields()), 100.0),
            Slot::Pictures => (PICTURES.to_owned(), PICTURE_WIDTH),
            Slot::Comments => (COMMENTS.to_owned(), COMMENT_WIDTH),
        };
        sheet.write_string_with_format(0, column, title, &look)?.set_column_width_pixels(column, width as u32)?;
        if slot == Slot::Key {
            sheet.set_column_hidden(column)?;
        }
    }
    let has_id = grid.fields.first().is_some_and(|(field, _)| *field == Field::Id);
    sheet.set_row_height_pixels(0, 28)?.set_freeze_panes(1, if has_id { 3 } else { 0 })?;
    sheet.group_symbols_above(true);
    sheet.set_landscape().set_paper_size(9).set_print_fit_to_pages(1, 0).set_repeat_rows(0, 0)?;
    let format_columns = true;
    let format_rows = true;
    let insert_columns = true;
    let sort = true;
    let use_autofilter = true;
    let allowed =
        ProtectionOptions { format_columns, format_rows, insert_columns, sort, use_autofilter, ..Default::default() };
    sheet.protect_with_options(&allowed);
    // No option lets a protected outline fold. The first cell is the one that is selected when the sheet opens.
    let hint = DataValidation::new().allow_any_value().set_input_title("This sheet is protected")?;
    sheet.add_data_validation(0, 0, 0, 0, &hint.set_input_message(HOW_TO_FOLD)?)?;
    Ok(())
}
