//! Lays out blocks: boxes, lists and tables.

use std::ops::Range;

use super::directions::starts_from_right;
use super::fonts::Fonts;
use super::galley::{Galley, Ink, Item};
use crate::convert::images::Images;
use crate::convert::look::{RULE, SHADE, aside};
use crate::convert::report::{Placed, Ruler, TablePart, text};
use crate::richtext::{Align, Block, Colour, Group, Inline, Paragraph, Purpose, Style, Table};

/// Between a cell's edge and its text: sideways, and above and below.
pub(super) const PADDING: [f32; 2] = [5.0, 3.0];
pub(super) const GRID: [(f32, Colour); 4] = [(0.7, RULE); 4];

pub(super) struct Setter<'a> {
    pub fonts: Fonts,
    pub images: &'a Images,
    /// Of body text.
    pub size: f32,
    /// A picture is no taller, so that it fits on a page.
    pub tallest: f32,
}

/// A galley that is being filled.
#[derive(Default)]
struct Flow {
    galley: Galley,
    /// Margins that meet count once, and only between content.
    gap: f32,
    /// The list that is being filled reads from right to left.
    markers_right: bool,
}

impl Flow {
    fn resume(&mut self) -> f32 {
        let gap = std::mem::take(&mut self.gap);
        self.galley.height += if self.galley.height > 0.0 { gap } else { 0.0 };
        self.galley.height
    }

    fn append(&mut self, galley: Galley) {
        let top = self.resume();
        self.galley.height += galley.height;
        self.galley.overlay(galley, top);
    }
}

/// `x` less the two insets, which never take more than most of it.
pub(super) fn inset(x: &Range<f32>, left: f32, right: f32) -> Range<f32> {
    let most = (x.end - x.start) / 3.0;
    x.start + left.clamp(0.0, most.max(0.0))..x.end - right.clamp(0.0, most.max(0.0))
}

impl Setter<'_> {
    pub fn set(&mut self, blocks: &[Block], x: &Range<f32>) -> Galley {
        let mut flow = Flow::default();
        self.blocks(blocks, x, &mut flow);
        flow.galley
    }

    pub fn words(&mut self, text: &str, style: Style, align: Align, x: &Range<f32>) -> Galley {
        self.paragraph(
            &Paragraph { inlines: vec![Inline::Text(text.to_owned(), style)], align, ..Paragraph::default() },
            x,
        )
    }

    fn blocks(&mut self, blocks: &[Block], x: &Range<f32>, flow: &mut Flow) {
        for block in blocks {
            match block {
                Block::Paragraph(paragraph) => flow.append(self.paragraph(paragraph, x)),
                Block::Group(group) => self.group(group, x, flow),
                Block::Table(table) => {
                    flow.gap = flow.gap.max(4.0);
                    self.blocks(&table.caption, x, flow);
                    self.table(table, x, flow);
                }
                Block::Rule => {
                    let mut rule = Galley { height: 11.0, ..Galley::default() };
                    rule.fill(x.clone(), 5.0..5.7, RULE);
                    flow.append(rule);
                }
            }
        }
    }

    fn group(&mut self, Group { purpose, frame, blocks }: &Group, outer: &Range<f32>, flow: &mut Flow) {
        let [above, below] = [0, 2].map(|side| frame.margin[side].clamp(0.0, 60.0));
        let is_list = matches!(purpose, Purpose::List { .. });
        let is_mirrored = is_list && starts_from_right(blocks);
        let [left, right] = if is_mirrored { [1, 3] } else { [3, 1] };
        let edge = inset(outer, frame.margin[left], frame.margin[right]);
        let inside = [0, 1, 2, 3].map(|side| (frame.padding[side] + frame.border[side].width).clamp(0.0, 60.0));
        let x = inset(&edge, inside[left], inside[right]);
        let markers_right = if is_list { is_mirrored } else { flow.markers_right };
        flow.gap = flow.gap.max(above);
        let is_boxed = frame.background.is_some() || frame.border.iter().any(|border| border.width > 0.0);
        if !is_boxed && !matches!(purpose, Purpose::Item { .. }) {
            let outer_markers = std::mem::replace(&mut flow.markers_right, markers_right);
            self.blocks(blocks, &x, flow);
            flow.markers_right = outer_markers;
            flow.gap = flow.gap.max(below);
            return;
        }
        let mut inner = Flow { markers_right, ..Flow::default() };
        self.blocks(blocks, &x, &mut inner);
        let mut content = inner.galley;
        if let Purpose::Item { marker } = purpose {
            let mut item = self.marker(marker, &x, markers_right);
            item.height = item.height.max(content.height);
            item.overlay(content, 0.0);
            content = item;
        }
        if is_boxed {
            let mut boxed = Galley { height: inside[0] + content.height + inside[2], ..Galley::default() };
            let y = 0.0..boxed.height;
            if let Some(colour) = frame.background {
                boxed.fill(edge.clone(), y.clone(), colour);
            }
            boxed.outline(&edge, &y, frame.border.map(|border| (border.width.min(8.0), border.colour.unwrap_or(RULE))));
            boxed.overlay(content, inside[0]);
            content = boxed;
        }
        flow.append(content);
        flow.gap = flow.gap.max(below);
    }

    /// Beside an item whose text fills `x`.
    fn marker(&mut self, marker: &str, x: &Range<f32>, is_right: bool) -> Galley {
        const GAP: f32 = 5.0;
        if !is_right {
            return self.words(marker, Style::default(), Align::End, &(x.start - 100.0..x.start - GAP));
        }
        // The right-to-left mark puts the full stop on the side of the text.
        let marker = text(&format!("\u{200f}{marker}"), Style::default());
        let width = Ruler::new(&mut self.fonts, self.size, 100.0).blocks(&marker).most;
        self.set(&marker, &(x.end + GAP..x.end + GAP + width + 0.1))
    }

    fn table(&mut self, table: &Table, x: &Range<f32>, flow: &mut Flow) {
        let size = self.size;
        for part in Ruler::new(&mut self.fonts, size, x.end - x.start).table(table, usize::MAX) {
            if let Some(remark) = part.band.remark {
                flow.append(self.words(remark, aside(), Align::Start, x));
            }
            self.size = part.band.size;
            flow.append(self.table_part(table, &part, x.start));
            self.size = size;
            flow.gap = 4.0;
        }
    }

    fn table_part(&mut self, table: &Table, part: &TablePart, left: f32) -> Galley {
        let edges = running_sums(left, part.band.widths.iter().copied());
        let across = |columns: &Range<usize>| edges[columns.start]..edges[columns.end];
        let content =
            |placed: &Placed| self.set(placed.blocks, &inset(&across(&placed.columns), PADDING[0], PADDING[0]));
        let contents: Vec<_> = part.cells.iter().map(content).collect();
        let mut heights = vec![self.size; table.rows];
        // A cell over several rows makes the last of them taller, once the others are known.
        let mut by_span: Vec<_> = part.cells.iter().map(|placed| placed.cell).zip(&contents).collect();
        by_span.sort_by_key(|(cell, _)| cell.place.rows.len());
        for (cell, content) in by_span {
            let lacking = content.height + 2.0 * PADDING[1] - heights[cell.place.rows.clone()].iter().sum::<f32>();
            heights[cell.place.rows.end - 1] += lacking.max(0.0);
        }
        let tops = running_sums(0.0, heights);
        let mut galley = Galley { height: tops[table.rows], ..Galley::default() };
        let mut rules = Galley::default();
        for (Placed { cell, columns, .. }, content) in part.cells.iter().zip(contents) {
            let x = across(columns);
            let y = tops[cell.place.rows.start]..tops[cell.place.rows.end];
            let shade = cell.frame.background.or(cell.header.then_some(SHADE)).or(table.frame.background);
            galley.items.extend(shade.map(|colour| Item { x: x.clone(), y: y.clone(), ink: Ink::Fill(colour) }));
            galley.overlay(content, y.start + PADDING[1]);
            if !table.for_layout {
                rules.outline(&x, &y, GRID);
            }
            galley.together.push(y);
        }
        galley.overlay(rules, 0.0);
        galley
    }
}

/// Where each of `sizes` starts, and where the last ends.
pub(super) fn running_sums(start: f32, sizes: impl IntoIterator<Item = f32>) -> Vec<f32> {
    let mut sums = vec![start];
    for size in sizes {
        sums.push(sums[sums.len() - 1] + size);
    }
    sums
}
