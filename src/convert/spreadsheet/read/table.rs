//! One sheet as a person sees it, whichever format it came in.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::sync::Arc;

use jiff::civil::DateTime;

use super::Fault;
use super::limits::Budget;
use crate::richtext::{self, Block, Destination, Flat, Inline, Paragraph, Run, Script, Style};

#[derive(Debug, Clone, Default)]
pub(crate) struct Table {
    /// Empty for a CSV file.
    pub name: String,
    pub is_hidden: bool,
    /// Only rows that hold something, by number from 0.
    pub(in crate::convert::spreadsheet) rows: BTreeMap<u32, Row>,
    /// Of the filled rows that lie in a group of the outline, from 1.
    pub(in crate::convert::spreadsheet) levels: BTreeMap<u32, usize>,
    pub(in crate::convert::spreadsheet) hidden_rows: BTreeSet<u32>,
    pub(in crate::convert::spreadsheet) hidden_columns: Vec<RangeInclusive<u32>>,
    pub(in crate::convert::spreadsheet) extras: Vec<Extra>,
}

/// Only cells that hold something, by column from 0.
pub(in crate::convert::spreadsheet) type Row = BTreeMap<u32, SheetCell>;

#[derive(Debug, Clone, Default, PartialEq)]
pub(in crate::convert::spreadsheet) struct SheetCell {
    /// As it is shown, with powers and strikes spelled out.
    pub text: String,
    pub form: Form,
    /// Its letters with their formatting and links. Empty if it has none.
    pub runs: Vec<Run>,
    /// It has a fill or coloured letters, which are not read.
    pub is_coloured: bool,
    /// It is merged with the cells to its right.
    pub spans_columns: bool,
}

/// What stands behind a cell's text.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::convert::spreadsheet) enum Form {
    #[default]
    Text,
    Number(f64),
    Date(DateTime),
    Flag(bool),
    /// A formula that has no result, or the error that it gave.
    Error,
    /// A value that its format shows as nothing. The text is the value.
    Unseen,
}

/// What lies on a cell.
#[derive(Debug, Clone)]
pub(in crate::convert::spreadsheet) struct Extra {
    pub row: u32,
    pub column: u32,
    pub kind: ExtraKind,
}

#[derive(Debug, Clone)]
pub(in crate::convert::spreadsheet) enum ExtraKind {
    Note(String),
    Picture {
        name: String,
        bytes: Arc<[u8]>,
    },
    /// A shape, a chart, or a picture that we cannot get at; with its words, if it has any.
    Drawing(String),
}

/// Cells that are shown as one.
pub(super) struct Area {
    pub rows: RangeInclusive<u32>,
    pub columns: RangeInclusive<u32>,
}

impl SheetCell {
    pub fn plain(text: impl Into<String>, form: Form) -> Self {
        Self { text: text.into(), form, ..Self::default() }
    }

    pub fn formatted(mut runs: Vec<Run>, form: Form) -> Self {
        for (text, _) in &mut runs {
            *text = crate::xml::allowed_text(text);
        }
        runs.retain(|(text, _)| !text.is_empty());
        let text: String = richtext::spelled_out(&runs).into_iter().map(|(text, _)| text).collect();
        if runs.iter().all(|(_, style)| *style == Style::default()) {
            return Self::plain(text, form);
        }
        let mut cell = Self { text, form, runs, ..Self::default() };
        // A struck 5 is no longer the number 5.
        if cell.has_signs() && form != Form::Error {
            cell.form = Form::Text;
        }
        cell
    }

    /// Whether its formatting changes what it says.
    pub fn has_signs(&self) -> bool {
        self.words().any(|style| style.strike || style.script != Script::None)
    }

    pub fn has_link(&self) -> bool {
        self.words().any(|style| style.link.is_some())
    }

    /// Bold throughout.
    pub fn is_bold(&self) -> bool {
        !self.runs.is_empty() && self.words().all(|style| style.bold)
    }

    /// The styles of all but its white space.
    fn words(&self) -> impl Iterator<Item = &Style> {
        self.runs.iter().filter(|(text, _)| !text.trim().is_empty()).map(|(_, style)| style)
    }

    /// Its text with nothing spelled out: 10⁶ as “106”.
    pub fn letters(&self) -> String {
        if self.runs.is_empty() { self.text.clone() } else { self.runs.iter().map(|(text, _)| &**text).collect() }
    }

    /// Its text with the addresses of its links, for a value that cannot hold a link.
    pub fn text_with_addresses(&self) -> String {
        if self.has_link() { Flat::of(&self.blocks(), Destination::Cell).text() } else { self.text.clone() }
    }

    /// As rich text, if it has any formatting.
    pub fn markup(&self) -> Option<String> {
        if self.runs.is_empty() {
            return None;
        }
        Some(format!("<div>{}</div>", richtext::to_markup(&self.blocks(), &mut |_| String::new())))
    }

    fn blocks(&self) -> [Block; 1] {
        let inlines = self.runs.iter().map(|(text, style)| Inline::Text(text.clone(), style.clone())).collect();
        [Block::Paragraph(Paragraph { inlines, ..Paragraph::default() })]
    }

    /// If the formula is `HYPERLINK("address", …)`.
    pub(super) fn take_link_from(&mut self, formula: &str) {
        let call = formula.trim_start_matches("of:").trim_start_matches(['=', ' ']).strip_prefix("HYPERLINK(\"");
        if let Some((address, rest)) = call.and_then(|arguments| arguments.split_once('"'))
            && rest.trim_start().starts_with([',', ';', ')'])
            && !address.starts_with('#')
        {
            self.link_to(&crate::xml::allowed_text(address).into());
        }
    }

    pub(super) fn link_to(&mut self, address: &Arc<str>) {
        if self.runs.is_empty() {
            self.runs.push((self.text.clone(), Style::default()));
        }
        for (_, style) in &mut self.runs {
            style.link = Some(Arc::clone(address));
        }
    }
}

impl Table {
    /// Each filled row's number from 1, and the words of its first cells.
    pub fn row_starts(&self) -> impl DoubleEndedIterator<Item = (u32, String)> {
        self.rows.iter().map(|(number, row)| {
            let words: Vec<_> = row.values().take(4).map(|cell| crate::view::shorten(&cell.text, 40)).collect();
            (number.saturating_add(1), words.join(" | "))
        })
    }

    /// Such as `Brakes!C12`.
    pub(in crate::convert::spreadsheet) fn address(&self, row: u32, column: u32) -> String {
        let sign = if self.name.is_empty() { "" } else { "!" };
        format!("{}{sign}{}{}", self.name, column_letters(column), u64::from(row) + 1)
    }

    /// A blank cell is not kept.
    pub(super) fn put(&mut self, row: u32, column: u32, mut cell: SheetCell, budget: &mut Budget) -> Result<(), Fault> {
        cell.text = crate::xml::allowed_text(&cell.text);
        if !cell.text.trim().is_empty() {
            budget.spend(1, cell.text.len())?;
            self.rows.entry(row).or_default().insert(column, cell);
        }
        Ok(())
    }

    /// The first cell of an area stands beside each of its rows, and hides what the others may still hold.
    pub(super) fn merge(&mut self, area: &Area, budget: &mut Budget) -> Result<(), Fault> {
        if area.rows.is_empty() || area.columns.is_empty() {
            return Ok(());
        }
        let top = *area.rows.start();
        let left = *area.columns.start();
        let mut first = self.rows.get(&top).and_then(|row| row.get(&left)).cloned();
        if let Some(first) = &mut first {
            first.spans_columns = left < *area.columns.end();
        }
        let mut emptied = Vec::new();
        for (&number, row) in self.rows.range_mut(area.rows.clone()) {
            budget.spend(1, first.as_ref().map_or(0, |first| first.text.len()))?;
            row.retain(|column, _| !area.columns.contains(column));
            // A row with nothing else in it is only the lower part of a tall one.
            if let Some(first) = &first
                && (number == top || !row.is_empty())
            {
                row.insert(left, first.clone());
            }
            if row.is_empty() {
                emptied.push(number);
            }
        }
        for number in emptied {
            self.rows.remove(&number);
        }
        Ok(())
    }
}

/// Such as `AB`.
pub(in crate::convert::spreadsheet) fn column_letters(column: u32) -> String {
    let mut letters = String::new();
    let mut rest = Some(column);
    while let Some(count) = rest {
        letters.insert(0, char::from(b'A' + (count % 26) as u8));
        rest = (count / 26).checked_sub(1);
    }
    letters
}
