//! The fonts and number formats of a workbook.

use std::cell::Cell;

use hashbrown::HashMap;

use crate::convert::spreadsheet::read::numbers::Format;
use crate::richtext::{self, Run, Script, Style};
use crate::xml::Element;

#[derive(Debug, Clone, Default)]
pub(super) struct Font {
    style: Style,
    /// Only that of a font of symbols.
    family: String,
    pub is_coloured: bool,
}

#[derive(Debug, Default)]
pub(super) struct CellStyle {
    pub font: Font,
    pub format: Format,
    pub has_fill: bool,
}

#[derive(Debug, Default)]
pub(super) struct Styles {
    cells: Vec<CellStyle>,
    plain: CellStyle,
    /// Conditional formatting may strike a cell.
    has_telling_conditions: bool,
    /// Some number has a format that we cannot work out.
    pub met_unknown_format: Cell<bool>,
}

impl Font {
    /// From a `font` or an `rPr`.
    pub fn read(element: &Element) -> Self {
        let mut font = Self::default();
        for property in element.elements() {
            let value = property.tag.attribute("val").unwrap_or_default();
            let is_on = !matches!(&*value, "0" | "false" | "none");
            match (property.local(), &*value) {
                ("b", _) => font.style.bold = is_on,
                ("i", _) => font.style.italic = is_on,
                ("u", _) => font.style.underline = is_on,
                ("strike", _) => font.style.strike = is_on,
                ("vertAlign", "superscript") => font.style.script = Script::Super,
                ("vertAlign", "subscript") => font.style.script = Script::Sub,
                ("name" | "rFont", family) if richtext::is_symbol_font(family) => font.family = family.to_owned(),
                ("color", _) => font.is_coloured = !is_black_or_white(property),
                _ => {}
            }
        }
        font
    }

    pub fn run(&self, text: &str) -> Run {
        (richtext::in_font(text, &self.family), self.style.clone())
    }
}

fn is_black_or_white(colour: &Element) -> bool {
    colour.tag.attributes().all(|(name, value)| match name {
        "rgb" => value.ends_with("000000") || value.to_uppercase().ends_with("FFFFFF"),
        "theme" => matches!(&*value, "0" | "1"),
        "indexed" => matches!(&*value, "0" | "1" | "8" | "9" | "64" | "65"),
        _ => true,
    })
}

impl Styles {
    pub fn read(sheet: &Element) -> Self {
        let list = |name: &str| sheet.child(name).into_iter().flat_map(Element::elements);
        let number = |element: &Element, name: &str| {
            element.tag.attribute(name).and_then(|text| text.parse::<u32>().ok()).unwrap_or(0)
        };
        let mut codes = HashMap::new();
        for format in list("numFmts") {
            codes.insert(
                number(format, "numFmtId"),
                Format::of(&format.tag.attribute("formatCode").unwrap_or_default()),
            );
        }
        let fonts: Vec<_> = list("fonts").map(Font::read).collect();
        let is_colour = |element: &Element| element.local() == "fgColor" && !is_black_or_white(element);
        let fills: Vec<_> = list("fills").map(|fill| fill.descendants().any(is_colour)).collect();
        let mut styles = Self::default();
        for style in list("cellXfs") {
            let format = number(style, "numFmtId");
            styles.cells.push(CellStyle {
                font: fonts.get(number(style, "fontId") as usize).cloned().unwrap_or_default(),
                format: codes.get(&format).cloned().unwrap_or_else(|| Format::built_in(format)),
                has_fill: fills.get(number(style, "fillId") as usize) == Some(&true),
            });
        }
        styles.has_telling_conditions =
            list("dxfs").any(|change| change.child("font").is_some_and(|font| Font::read(font).style.strike));
        styles
    }

    pub fn get(&self, index: usize) -> &CellStyle {
        self.cells.get(index).unwrap_or(&self.plain)
    }

    pub fn notes(&self, file: &str) -> Vec<String> {
        let mut notes = Vec::new();
        if self.has_telling_conditions {
            notes.push(format!("{file} has conditional formatting that strikes cells. Those are read as not struck."));
        }
        if self.met_unknown_format.get() {
            notes.push(format!(
                "{file} has a number format that reqdesk does not know. Its numbers are read without it."
            ));
        }
        notes
    }
}
