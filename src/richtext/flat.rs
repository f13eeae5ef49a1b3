//! Blocks as one text: lists keep their markers, tables their rows and columns, and objects their names.

use super::signs::{self, Run};
use super::{Block, Inline, Object, Purpose, Style, Table};

/// Where the text goes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Destination {
    Anywhere,
    /// A spreadsheet's cell shows no tab, and its links cannot be followed, so bars and addresses are written out.
    Cell,
}

pub(crate) struct Flat {
    /// With their signs spelled out.
    pub runs: Vec<Run>,
    pub objects: Vec<Object>,
    destination: Destination,
    /// What comes before the next text, if any comes.
    gap: &'static str,
    marker: String,
    depth: usize,
}

pub(super) fn text_of(blocks: &[Block]) -> String {
    Flat::of(blocks, Destination::Anywhere).text()
}

impl Flat {
    fn new(destination: Destination) -> Self {
        Self { runs: Vec::new(), objects: Vec::new(), destination, gap: "", marker: String::new(), depth: 0 }
    }

    pub fn of(blocks: &[Block], destination: Destination) -> Self {
        let mut flat = Self::new(destination);
        flat.blocks(blocks, "\n");
        flat.runs = signs::spelled_out(&flat.runs);
        flat
    }

    pub fn text(&self) -> String {
        let mut text: String = self.runs.iter().map(|(text, _)| &**text).collect();
        text.truncate(text.trim_end_matches('\n').len());
        text
    }

    fn push(&mut self, text: &str, style: &Style) {
        let gap = std::mem::take(&mut self.gap);
        let marker = std::mem::take(&mut self.marker);
        if !self.runs.is_empty() {
            self.append(gap, &Style::default());
        }
        self.append(&marker, &Style::default());
        self.append(text, style);
    }

    fn append(&mut self, text: &str, style: &Style) {
        match self.runs.last_mut() {
            _ if text.is_empty() => {}
            Some((last, same)) if same == style => last.push_str(text),
            _ => self.runs.push((text.to_owned(), style.clone())),
        }
    }

    /// `between` sets blocks apart. Within a table's cell it is no line end.
    fn blocks(&mut self, blocks: &[Block], between: &'static str) {
        for block in blocks {
            match block {
                Block::Paragraph(paragraph) => self.paragraph(&paragraph.inlines, between),
                Block::Group(group) => {
                    let is_item = matches!(group.purpose, Purpose::Item { .. });
                    if let Purpose::Item { marker } = &group.purpose
                        && !marker.is_empty()
                    {
                        let indent = if self.marker.is_empty() { "  ".repeat(self.depth) } else { String::new() };
                        self.marker += &format!("{indent}{marker} ");
                    }
                    self.depth += usize::from(is_item);
                    self.blocks(&group.blocks, between);
                    self.depth -= usize::from(is_item);
                    if is_item {
                        self.marker.clear();
                    }
                }
                Block::Table(table) => self.table(table, between),
                Block::Rule => {}
            }
            self.gap = between;
        }
    }

    fn paragraph(&mut self, inlines: &[Inline], between: &str) {
        let link_of = |inline: &Inline| match inline {
            Inline::Text(_, style) => style.link.clone(),
            Inline::Object(_) => None,
        };
        for stretch in inlines.chunk_by(|a, b| link_of(a) == link_of(b)) {
            let mut words = String::new();
            for inline in stretch {
                match inline {
                    Inline::Text(text, style) => {
                        let mut text = text.replace('\n', between);
                        if self.destination == Destination::Cell {
                            text = text.replace('\t', "    ");
                        }
                        self.push(&text, style);
                        words += &text;
                    }
                    Inline::Object(object) => {
                        self.push(&format!("[{}]", object.description()), &Style::default());
                        self.objects.push(object.clone());
                    }
                }
            }
            if self.destination == Destination::Cell
                && let Some(address) = link_of(&stretch[0])
                && !address.starts_with('#')
                && !address.ends_with(words.trim())
            {
                self.push(&format!(" <{address}>"), &Style::default());
            }
        }
    }

    /// A cell that spans rows or columns leaves empty ones, so that the others stay in their columns.
    fn table(&mut self, table: &Table, between: &'static str) {
        let separator = match self.destination {
            _ if table.for_layout => " ",
            Destination::Anywhere => "\t",
            Destination::Cell => " | ",
        };
        self.blocks(&table.caption, between);
        for row in table.cells.chunk_by(|a, b| a.place.rows.start == b.place.rows.start) {
            let mut column = 0;
            for cell in row {
                self.push(&separator.repeat(cell.place.columns.start.saturating_sub(column)), &Style::default());
                self.blocks(&cell.blocks, " ");
                self.gap = "";
                column = cell.place.columns.start;
            }
            let end = row.last().map_or(0, |cell| cell.place.columns.end);
            self.push(&separator.repeat(end.saturating_sub(column + 1)), &Style::default());
            self.gap = between;
        }
    }
}

impl Object {
    /// Its file's name, or its text if it has no file.
    pub fn name(&self) -> String {
        self.sources.first().map_or_else(|| self.text.clone(), |address| crate::base::file_name(address))
    }

    /// Its name, and what the sender wrote for those who cannot see it.
    pub fn description(&self) -> String {
        let name = self.name();
        if self.text.is_empty() || self.text == name { name } else { format!("{name}: {}", self.text) }
    }
}

/// Each stretch of a text that a cell spells otherwise than by its letters: how it is spelled, and its letters.
pub(crate) fn spellings(markup: &str) -> Vec<(String, String)> {
    let mut flat = Flat::new(Destination::Cell);
    flat.blocks(&super::parse(markup).blocks, "\n");
    let has_sign = |(_, style): &Run| style.strike || style.overline || style.script != super::Script::None;
    let joined = |runs: &[Run]| runs.iter().map(|(text, _)| &**text).collect::<String>().trim().to_owned();
    let mut found = Vec::new();
    for stretch in flat.runs.chunk_by(|a, b| has_sign(a) == has_sign(b)) {
        if has_sign(&stretch[0]) {
            found.push((joined(&signs::spelled_out(stretch)), joined(stretch)));
        }
        for (text, _) in stretch.iter().filter(|(text, style)| style.link.is_none() && text.starts_with(" <")) {
            found.extend(text.split_inclusive('>').next().map(|address| (address.to_owned(), String::new())));
        }
    }
    found
}
