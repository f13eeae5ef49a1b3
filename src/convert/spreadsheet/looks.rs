//! Writes a workbook's cells in their types and formats. Each format is made once.

use hashbrown::HashMap;
use jiff::civil::Time;
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, FormatBorder, FormatUnderline, Worksheet, XlsxError};

use super::cell::Content;
use crate::convert::look::{RULE, SHADE};
use crate::model::Kind;
use crate::richtext::{Colour, Style};

const TINT: Colour = [0xff, 0xf8, 0xdc];
const FAINT: Colour = [0x80; 3];
/// Whatever is typed into such a cell stays text.
const TEXT: &str = "@";

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Look {
    pub is_heading: bool,
    pub is_deleted: bool,
    pub is_editable: bool,
    pub indent: u8,
}

/// Of a part of a cell. Powers and strikes are spelled out in the text, where every program keeps them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Font {
    bold: bool,
    italic: bool,
    underline: bool,
    colour: Option<Colour>,
}

#[derive(PartialEq)]
pub(super) enum Written {
    Whole,
    /// Without its formatting.
    Flat,
}

#[derive(Default)]
pub(super) struct Looks {
    /// By the look, the format of numbers, and the zone after a date.
    cells: HashMap<(Look, &'static str, String), Format>,
    fonts: HashMap<Font, Format>,
}

pub(super) fn rgb([red, green, blue]: Colour) -> u32 {
    u32::from_be_bytes([0, red, green, blue])
}

impl Looks {
    pub fn text(&mut self, look: Look) -> &Format {
        self.cells.entry((look, TEXT, String::new())).or_insert_with(|| look.format(TEXT))
    }

    pub fn write(
        &mut self,
        sheet: &mut Worksheet,
        (row, column): (u32, u16),
        content: &Content,
        look: Look,
    ) -> Result<Written, XlsxError> {
        let date = content.date();
        let numbers = match content.kind {
            Kind::Integer => "0",
            Kind::Real => "General",
            Kind::Date if date.is_some_and(|moment| moment.time() != Time::midnight()) => "yyyy-mm-dd hh:mm",
            Kind::Date => "yyyy-mm-dd",
            _ => TEXT,
        };
        let zone = content.zone();
        let format = self.cells.entry((look, numbers, zone.to_owned())).or_insert_with(|| {
            if zone.is_empty() { look.format(numbers) } else { look.format(&format!("{numbers}\"{zone}\"")) }
        });
        let font = |style: &Style| Font::of(style, look);
        if let Some(number) = content.number() {
            sheet.write_number_with_format(row, column, number, format)?;
        } else if let Some(at) = date {
            let day = ExcelDateTime::from_ymd(at.year() as u16, at.month() as u8, at.day() as u8)?;
            sheet.write_datetime_with_format(
                row,
                column,
                day.and_hms(at.hour() as u16, at.minute() as u8, at.second())?,
                format,
            )?;
        } else if content.runs.iter().any(|(_, style)| font(style) != font(&Style::default())) {
            for (_, style) in &content.runs {
                self.fonts.entry(font(style)).or_insert_with(|| font(style).format());
            }
            let runs: Vec<_> = content.runs.iter().map(|(text, style)| (&self.fonts[&font(style)], &**text)).collect();
            // The writer counts the markup of the runs against the limit of a cell.
            if sheet.write_rich_string_with_format(row, column, &runs, format).is_err() {
                sheet.write_string_with_format(row, column, &content.text, format)?;
                return Ok(Written::Flat);
            }
        } else {
            sheet.write_string_with_format(row, column, &content.text, format)?;
        }
        Ok(Written::Whole)
    }
}

impl Look {
    fn format(self, numbers: &str) -> Format {
        let mut format = Format::new().set_text_wrap().set_align(FormatAlign::Top).set_indent(self.indent);
        format = format.set_border(FormatBorder::Thin).set_border_color(rgb(RULE)).set_num_format(numbers);
        if self.is_heading {
            format = format.set_bold().set_background_color(rgb(SHADE));
        }
        if self.is_deleted {
            format = format.set_font_color(rgb(FAINT));
        }
        if self.is_editable {
            format = format.set_unlocked().set_background_color(rgb(TINT));
        }
        format
    }
}

impl Font {
    /// A part of a cell cannot have a background, so a colour that relies on one is left out.
    fn of(style: &Style, look: Look) -> Self {
        let is_readable = |colour: &Colour| style.background.is_none() && colour.iter().any(|&part| part < 0xd0);
        let colour = style.colour.filter(is_readable);
        Self { bold: style.bold || look.is_heading, italic: style.italic, underline: style.underline, colour }
    }

    fn format(self) -> Format {
        let underline = if self.underline { FormatUnderline::Single } else { FormatUnderline::None };
        let mut format = Format::new().set_underline(underline);
        if self.bold {
            format = format.set_bold();
        }
        if self.italic {
            format = format.set_italic();
        }
        if let Some(colour) = self.colour {
            format = format.set_font_color(rgb(colour));
        }
        format
    }
}
