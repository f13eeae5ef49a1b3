//! Rich text on the screen: laid out once into a list of things to paint, and cached.

mod bands;
mod blocks;
mod cache;
mod letters;
mod lines;
mod long;
mod paint;
mod parts;
mod pictures;
mod tables;
mod words;

use std::ops::Range;
use std::sync::OnceLock;

use egui::{Color32, FontId, Pos2, Rect, Vec2, pos2};

use crate::richtext::{Object, Position, Style};

pub(in crate::ui) use cache::{Content, Typesetter};
pub(in crate::ui) use paint::{Clicked, Highlighting};
pub(in crate::ui) use parts::EditorRoom;
pub(in crate::ui) use pictures::{pixels, upload};

/// Positions count from its top left corner.
#[derive(Debug, Default, Clone)]
pub(in crate::ui) struct Layout {
    /// Wider than the room where a table cannot shrink to fit.
    pub size: Vec2,
    items: Vec<Item>,
    passages: Vec<Passage>,
    /// The cells of the outermost tables, in their order.
    pub cells: Vec<Rect>,
    pub flaws: Vec<String>,
    /// The pictures whose size was not known yet.
    waits_for: Vec<pictures::Key>,
    /// Above and below it, which `size` does not count.
    margins: [f32; 2],
    /// Made when it is first painted.
    bands: OnceLock<bands::Bands>,
}

#[derive(Debug, Clone)]
enum Item {
    Fill(Rect, Color32, f32),
    /// On one line, whose box the rectangle is.
    Text {
        rect: Rect,
        baseline: f32,
        text: String,
        font: FontId,
        colour: Color32,
    },
    /// Drawn over text and selection: underlines and borders.
    Rule(Rect, Color32),
    Link(Rect, std::sync::Arc<str>),
    Object(Rect, pictures::Key, Object),
}

/// A paragraph's text, with where each character stands.
#[derive(Debug, Clone)]
struct Passage {
    text: String,
    source: Option<usize>,
    /// The characters that are struck, raised or the like, which a copy must keep.
    signs: Vec<(Range<usize>, Style)>,
    /// Of the list item that it starts.
    marker: String,
    lines: Vec<Line>,
}

#[derive(Debug, Clone)]
struct Line {
    rect: Rect,
    /// The number of its first character.
    start: usize,
    /// The left edge of each character, and the right edge of the last, from the line's left.
    edges: Vec<f32>,
}

/// What the line of a [`Position`] counts.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::ui) enum Counting {
    /// The lines of an editor's text.
    #[default]
    Sources,
    /// All paragraphs that are shown.
    Passages,
}

impl Counting {
    fn number(self, index: usize, passage: &Passage) -> Option<usize> {
        match self {
            Self::Sources => passage.source,
            Self::Passages => Some(index),
        }
    }
}

impl Item {
    fn rect(&self) -> Rect {
        let (Self::Fill(rect, ..)
        | Self::Text { rect, .. }
        | Self::Rule(rect, _)
        | Self::Link(rect, _)
        | Self::Object(rect, ..)) = self;
        *rect
    }

    fn rect_mut(&mut self) -> &mut Rect {
        match self {
            Self::Fill(rect, ..)
            | Self::Text { rect, .. }
            | Self::Rule(rect, _)
            | Self::Link(rect, _)
            | Self::Object(rect, ..) => rect,
        }
    }
}

impl Passage {
    /// A box on each line for these characters.
    fn boxes(&self, characters: Range<usize>) -> impl Iterator<Item = Rect> {
        let first = self.lines.partition_point(|line| line.start <= characters.start).saturating_sub(1);
        self.lines[first..].iter().take_while(move |line| line.start < characters.end.max(characters.start + 1)).map(
            move |line| {
                let edge =
                    |at: usize| line.rect.left() + line.edges[at.saturating_sub(line.start).min(line.edges.len() - 1)];
                Rect::from_x_y_ranges(edge(characters.start)..=edge(characters.end), line.rect.y_range())
            },
        )
    }
}

impl Layout {
    /// Takes in another layout, moved by `offset`.
    fn append(&mut self, mut other: Self, offset: Vec2) {
        let rects = other.items.iter_mut().map(Item::rect_mut);
        for rect in
            rects.chain(other.passages.iter_mut().flat_map(|passage| &mut passage.lines).map(|line| &mut line.rect))
        {
            *rect = rect.translate(offset);
        }
        self.items.append(&mut other.items);
        self.passages.append(&mut other.passages);
        self.waits_for.append(&mut other.waits_for);
        for flaw in &other.flaws {
            self.add_flaw(flaw);
        }
    }

    fn add_flaw(&mut self, flaw: &str) {
        if self.flaws.iter().all(|known| known != flaw) {
            self.flaws.push(flaw.to_owned());
        }
    }

    /// Where an editor's caret stands.
    pub fn caret(&self, position: Position) -> Option<Rect> {
        let passage = self.passages.iter().find(|passage| passage.source == Some(position.line))?;
        passage.boxes(position.offset..position.offset).next()
    }

    /// The start or the end of the line on the screen that a position is in.
    pub fn line_end(&self, position: Position, end: bool) -> Option<Position> {
        let lines = &self.passages.iter().find(|passage| passage.source == Some(position.line))?.lines;
        let index = lines.partition_point(|line| line.start <= position.offset).checked_sub(1)?;
        let last = lines.get(index + 1).map_or(usize::MAX, |next| next.start - 1);
        Some(Position { offset: if end { last } else { lines[index].start }, ..position })
    }

    /// The place for a caret that is nearest to a point.
    pub fn position_at(&self, point: Pos2) -> Option<Position> {
        self.nearest(point, Counting::Sources, |_| true)
    }

    /// The place on the next line above or below a caret.
    pub fn position_beyond(&self, caret: Rect, x: f32, down: bool) -> Option<Position> {
        let beyond =
            |line: Rect| if down { line.top() >= caret.bottom() - 1.0 } else { line.bottom() <= caret.top() + 1.0 };
        self.nearest(pos2(x, if down { caret.bottom() + 1.0 } else { caret.top() - 1.0 }), Counting::Sources, beyond)
    }

    fn nearest(&self, point: Pos2, counting: Counting, eligible: impl Fn(Rect) -> bool) -> Option<Position> {
        let lines = self
            .passages
            .iter()
            .enumerate()
            .filter_map(|(index, passage)| Some((counting.number(index, passage)?, passage)))
            .flat_map(|(source, passage)| {
                passage
                    .lines
                    .iter()
                    .enumerate()
                    .map(move |(index, line)| (source, line, index + 1 == passage.lines.len()))
            });
        let distance = |line: &Line| {
            let gap = point - line.rect.clamp(point);
            gap.x.abs() + 3.0 * gap.y.abs()
        };
        let (source, line, is_last) =
            lines.filter(|(_, line, _)| eligible(line.rect)).min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)))?;
        // The end of a wrapped line is the start of the next.
        let edges = &line.edges[..(line.edges.len() - usize::from(!is_last)).max(1)];
        let away = |edge: &f32| (line.rect.left() + edge - point.x).abs();
        let (index, _) = edges.iter().enumerate().min_by(|a, b| away(a.1).total_cmp(&away(b.1)))?;
        Some(Position { line: source, offset: line.start + index })
    }
}
