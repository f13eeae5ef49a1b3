//! Rich text as it is shown: blocks with their styles worked out.

use std::sync::Arc;

/// Red, green and blue.
pub(crate) type Colour = [u8; 3];

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct RichText {
    pub blocks: Vec<Block>,
    /// What could not be shown as the sender wrote it.
    pub flaws: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Block {
    Paragraph(Paragraph),
    Group(Group),
    Table(Table),
    Rule,
}

/// Text that flows from line to line, with its white space already collapsed.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Paragraph {
    pub inlines: Vec<Inline>,
    pub align: Align,
    /// Of the first line, in pixels.
    pub indent: f32,
    /// Its number in an editor's text.
    pub source: Option<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Inline {
    /// May hold line ends and tabs.
    Text(String, Style),
    Object(Object),
}

/// A picture or another attached file.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Object {
    /// The object's address, then those of its fallbacks.
    pub sources: Vec<String>,
    /// The last fallback.
    pub text: String,
    pub width: Option<Length>,
    pub height: Option<Length>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Style {
    pub bold: bool,
    pub italic: bool,
    pub underline: bool,
    pub strike: bool,
    pub overline: bool,
    pub monospace: bool,
    pub script: Script,
    /// The size, as a multiple of body text.
    pub scale: f32,
    pub colour: Option<Colour>,
    pub background: Option<Colour>,
    pub link: Option<Arc<str>>,
    pub review: Option<ReviewMark>,
}

/// What a run is to the comment with this number, in a document that has comments in its margin.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ReviewMark {
    /// On an empty run before the quoted words, and on one after them.
    Start(usize),
    End(usize),
    Removed(usize),
    Added(usize),
}

impl Default for Style {
    fn default() -> Self {
        Self {
            bold: false,
            italic: false,
            underline: false,
            strike: false,
            overline: false,
            monospace: false,
            script: Script::None,
            scale: 1.0,
            colour: None,
            background: None,
            link: None,
            review: None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Script {
    None,
    Sub,
    Super,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Align {
    #[default]
    Start,
    Centre,
    End,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Length {
    Pixels(f32),
    /// A part of the room there is, from 0 to 1.
    Part(f32),
}

impl Length {
    pub fn within(self, room: f32) -> f32 {
        match self {
            Self::Pixels(pixels) => pixels,
            Self::Part(part) => part * room,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Group {
    pub purpose: Purpose,
    pub frame: Frame,
    pub blocks: Vec<Block>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum Purpose {
    #[default]
    Division,
    Paragraph,
    Heading(u8),
    Quote,
    Preformatted,
    List {
        numbered: bool,
    },
    Item {
        marker: String,
    },
}

/// The box around a block. Sides run top, right, bottom, left; sizes are pixels.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Frame {
    pub margin: [f32; 4],
    pub padding: [f32; 4],
    pub border: [Border; 4],
    pub background: Option<Colour>,
    pub width: Option<Length>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Border {
    pub width: f32,
    pub colour: Option<Colour>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Table {
    pub frame: Frame,
    pub caption: Vec<Block>,
    pub rows: usize,
    /// The width that each column asks for.
    pub columns: Vec<Option<Length>>,
    /// Row by row.
    pub cells: Vec<Cell>,
    /// The table only sets blocks side by side, and holds no data.
    pub for_layout: bool,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Cell {
    pub place: Area,
    pub header: bool,
    pub vertical: Align,
    pub frame: Frame,
    pub blocks: Vec<Block>,
}

/// The rows and columns that a cell covers.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Area {
    pub rows: std::ops::Range<usize>,
    pub columns: std::ops::Range<usize>,
}

/// Gives the cells of a table their places, one row after another.
#[derive(Debug, Default)]
pub(super) struct Grid {
    /// For each column, the first row in which it is free.
    free_from: Vec<usize>,
    row: usize,
    column: usize,
}

impl Grid {
    /// Spans are given as spelled. No cell reaches past the table's `rows`.
    pub fn place(&mut self, row: usize, rows: usize, rowspan: Option<&str>, colspan: Option<&str>) -> Area {
        const WIDEST_SPAN: usize = 256;
        if row != self.row {
            self.row = row;
            self.column = 0;
        }
        while self.free_from.get(self.column).is_some_and(|&free| free > row) {
            self.column += 1;
        }
        let span = |text: Option<&str>| text.and_then(|text| text.trim().parse::<usize>().ok()).unwrap_or(1);
        let down = Some(span(rowspan)).filter(|&down| down > 0).unwrap_or(rows).min(rows - row);
        let columns = self.column..self.column + span(colspan).clamp(1, WIDEST_SPAN);
        self.free_from.resize(self.free_from.len().max(columns.end), 0);
        self.free_from[columns.clone()].fill(row + down);
        self.column = columns.end;
        Area { rows: row..row + down, columns }
    }

    pub fn columns(&self) -> usize {
        self.free_from.len()
    }
}

impl RichText {
    /// Text with no markup, with its lines and spaces kept.
    pub fn unformatted(text: &str, style: Style) -> Self {
        let paragraph = Paragraph { inlines: vec![Inline::Text(text.to_owned(), style)], ..Paragraph::default() };
        Self { blocks: Vec::from_iter((!text.is_empty()).then_some(Block::Paragraph(paragraph))), flaws: Vec::new() }
    }
}
