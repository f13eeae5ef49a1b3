//! What one cell of an OpenDocument spreadsheet shows, and what lies on it.

use super::styles::{Family, Look, Styles};
use super::{attribute, count};
use crate::convert::spreadsheet::cell::{date, date_text};
use crate::convert::spreadsheet::read::numbers::general;
use crate::convert::spreadsheet::read::package::Package;
use crate::convert::spreadsheet::read::{ExtraKind, Fault, Form, SheetCell};
use crate::richtext::{self, Run};
use crate::xml::{Element, Node};

pub(super) fn read(cell: &Element, styles: &Styles, style_name: &str) -> SheetCell {
    let look = styles.applied(Look::default(), Family::Cell, style_name);
    let mut text = Text { styles, runs: Vec::new(), is_coloured: look.is_coloured };
    let mut paragraphs = cell.elements().filter(|child| child.local() == "p").peekable();
    let has_text = paragraphs.peek().is_some();
    text.paragraphs(paragraphs, &look);

    let (value, mut form) = value(cell);
    if text.runs.iter().all(|(text, _)| text.trim().is_empty()) && !value.is_empty() {
        text.runs = vec![(value, look.style)];
        // Some programs write only the value, and leave it to the next to show it.
        if has_text && form != Form::Error {
            form = Form::Unseen;
        }
    }
    let mut shown = SheetCell { is_coloured: text.is_coloured, ..SheetCell::formatted(text.runs, form) };
    shown.take_link_from(&attribute(cell.tag, "formula").unwrap_or_default());
    shown
}

/// What stands behind the cell, and a plain spelling of it.
fn value(cell: &Element) -> (String, Form) {
    let own = |name| attribute(cell.tag, name).unwrap_or_default();
    // LibreOffice says so in a second attribute of the same name.
    if cell.tag.raw_attributes().any(|(name, value)| name.ends_with(":value-type") && value == "error") {
        return (String::new(), Form::Error);
    }
    match &*own("value-type") {
        "float" | "percentage" | "currency" => match own("value").parse::<f64>() {
            Ok(number) if number.is_finite() => (general(number), Form::Number(number)),
            _ => (own("value").into_owned(), Form::Text),
        },
        "date" => date(&own("date-value"))
            .map_or((own("date-value").into_owned(), Form::Text), |moment| (date_text(moment), Form::Date(moment))),
        "boolean" => (own("boolean-value").to_uppercase(), Form::Flag(own("boolean-value") == "true")),
        "time" => (own("time-value").into_owned(), Form::Text),
        "" if !own("formula").is_empty() && cell.child("p").is_none() => {
            (own("formula").trim_start_matches("of:").to_owned(), Form::Error)
        }
        _ => (own("string-value").into_owned(), Form::Text),
    }
}

struct Text<'a> {
    styles: &'a Styles,
    runs: Vec<Run>,
    is_coloured: bool,
}

impl Text<'_> {
    fn paragraphs<'e>(&mut self, paragraphs: impl Iterator<Item = &'e Element<'e>>, look: &Look) {
        for (index, paragraph) in paragraphs.enumerate() {
            if index > 0 {
                self.push("\n", look);
            }
            self.content(paragraph, look);
        }
    }

    fn content(&mut self, element: &Element, look: &Look) {
        const MOST_SPACES: u32 = 255;
        for child in &element.children {
            match child {
                Node::Text(text) => self.push(text, look),
                Node::Element(inner) => match inner.local() {
                    "s" => self.push(&" ".repeat(count(inner.tag, "c").min(MOST_SPACES) as usize), look),
                    "tab" => self.push("\t", look),
                    "line-break" => self.push("\n", look),
                    "annotation" => {}
                    _ => {
                        let name = attribute(inner.tag, "style-name").unwrap_or_default();
                        let mut look = self.styles.applied(look.clone(), Family::Text, &name);
                        if let Some(address) = attribute(inner.tag, "href").filter(|address| !address.starts_with('#'))
                        {
                            look.style.link = Some(crate::xml::allowed_text(&address).into());
                        }
                        self.is_coloured |= look.is_coloured;
                        self.content(inner, &look);
                    }
                },
                Node::Other(_) => {}
            }
        }
    }

    fn push(&mut self, text: &str, look: &Look) {
        let text = richtext::in_font(text, &look.font);
        match self.runs.last_mut() {
            Some((last, style)) if *style == look.style => *last += &text,
            _ => self.runs.push((text, look.style.clone())),
        }
    }
}

/// The notes, pictures and shapes in a cell or on a sheet.
pub(super) fn extras(holder: &Element, package: &mut Package) -> Result<Vec<ExtraKind>, Fault> {
    let mut extras = Vec::new();
    for child in holder.elements().filter(|child| child.tag.name.starts_with("draw:") || child.local() == "annotation")
    {
        let mut text = Text { styles: &Styles::default(), runs: Vec::new(), is_coloured: false };
        text.paragraphs(child.descendants().filter(|element| element.local() == "p"), &Look::default());
        let words = SheetCell::formatted(text.runs, Form::Text).text.trim().to_owned();
        let picture = child.child("image").and_then(|image| attribute(image.tag, "href"));
        extras.push(match picture {
            _ if child.local() == "annotation" => ExtraKind::Note(words),
            Some(address) => package.picture(address.trim_start_matches("./"))?,
            None => ExtraKind::Drawing(words),
        });
    }
    Ok(extras)
}
