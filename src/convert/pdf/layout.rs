//! Lays out blocks: boxes, lists and tables.

use std::ops::Range;

use super::fonts::Fonts;
use super::galley::{Galley, Ink, Item};
use crate::convert::images::Images;
use crate::convert::look::{RULE, SHADE};
use crate::convert::report::column_widths;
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
                    flow.append(self.table(table, x));
                    flow.gap = 4.0;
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
        let edge = inset(outer, frame.margin[3], frame.margin[1]);
        let inside = [0, 1, 2, 3].map(|side| (frame.padding[side] + frame.border[side].width).clamp(0.0, 60.0));
        let x = inset(&edge, inside[3], inside[1]);
        flow.gap = flow.gap.max(above);
        if frame.background.is_some() || frame.border.iter().any(|border| border.width > 0.0) {
            let content = self.set(blocks, &x);
            let mut boxed = Galley { height: inside[0] + content.height + inside[2], ..Galley::default() };
            let y = 0.0..boxed.height;
            if let Some(colour) = frame.background {
                boxed.fill(edge.clone(), y.clone(), colour);
            }
            boxed.outline(&edge, &y, frame.border.map(|border| (border.width.min(8.0), border.colour.unwrap_or(RULE))));
            boxed.overlay(content, inside[0]);
            flow.append(boxed);
        } else if let Purpose::Item { marker } = purpose {
            let content = self.set(blocks, &x);
            let mut item = self.words(marker, Style::default(), Align::End, &(x.start - 100.0..x.start - 5.0));
            item.height = item.height.max(content.height);
            item.overlay(content, 0.0);
            flow.append(item);
        } else {
            self.blocks(blocks, &x, flow);
        }
        flow.gap = flow.gap.max(below);
    }

    fn table(&mut self, table: &Table, x: &Range<f32>) -> Galley {
        let edges = running_sums(x.start, column_widths(table, x.end - x.start, self.size));
        let across = |columns: &Range<usize>| edges[columns.start]..edges[columns.end];
        let contents = table
            .cells
            .iter()
            .map(|cell| self.set(&cell.blocks, &inset(&across(&cell.place.columns), PADDING[0], PADDING[0])));
        let contents: Vec<_> = contents.collect();
        let mut heights = vec![self.size; table.rows];
        // A cell over several rows makes the last of them taller, once the others are known.
        let mut by_span: Vec<_> = table.cells.iter().zip(&contents).collect();
        by_span.sort_by_key(|(cell, _)| cell.place.rows.len());
        for (cell, content) in by_span {
            let lacking = content.height + 2.0 * PADDING[1] - heights[cell.place.rows.clone()].iter().sum::<f32>();
            heights[cell.place.rows.end - 1] += lacking.max(0.0);
        }
        let tops = running_sums(0.0, heights);
        let mut galley = Galley { height: tops[table.rows], ..Galley::default() };
        let mut rules = Galley::default();
        for (cell, content) in table.cells.iter().zip(contents) {
            let x = across(&cell.place.columns);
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
