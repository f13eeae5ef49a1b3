//! Tables: columns as wide as their content asks and the room allows.

use std::ops::Range;

use egui::{Rect, vec2};

use super::Item;
use super::blocks::{Page, Room, Setter, insets};
use crate::richtext::{Border, Cell, Frame, Length, Table};

/// Cells have at least this much room around their text: top, right, bottom, left.
const PADDING: [f32; 4] = [3.0, 7.0, 2.0, 8.0];

fn padding(table: &Table, cell: &Cell) -> [f32; 4] {
    let own = insets(&cell.frame);
    if table.for_layout { own } else { std::array::from_fn(|side| own[side].max(PADDING[side]).round()) }
}

/// Grows some sizes evenly until they add up to `needed`.
fn spread(sizes: &mut [f32], needed: f32) {
    let share = ((needed - sizes.iter().sum::<f32>()) / sizes.len() as f32).max(0.0);
    for size in sizes.iter_mut() {
        *size += share;
    }
}

/// The positions between sizes, on whole pixels.
fn edges(start: f32, sizes: &[f32]) -> Vec<f32> {
    let ends = sizes.iter().scan(start, |end, size| {
        *end += size;
        Some(*end)
    });
    [start].into_iter().chain(ends).map(f32::round).collect()
}

impl Setter<'_> {
    /// The least and the preferred width of each column.
    fn column_extents(&mut self, table: &Table, room: f32) -> [Vec<f32>; 2] {
        let mut extents = [(); 2].map(|()| vec![if table.for_layout { 0.0 } else { 30.0 }; table.columns.len()]);
        let mut cells: Vec<_> = table.cells.iter().collect();
        cells.sort_by_key(|cell| cell.place.columns.len());
        for cell in cells {
            let [_, right, _, left] = padding(table, cell);
            for (sizes, extent) in extents.iter_mut().zip(self.extent(&cell.blocks)) {
                spread(&mut sizes[cell.place.columns.clone()], extent + left + right + 1.0);
            }
        }
        let [least, mut preferred] = extents;
        for (index, asked) in table.columns.iter().enumerate() {
            preferred[index] = asked.map_or(preferred[index], |asked| asked.within(room)).max(least[index]);
        }
        [least, preferred]
    }

    pub fn table_extent(&mut self, table: &Table) -> [f32; 2] {
        let [least, preferred] = self.column_extents(table, 400.0).map(|sizes| sizes.iter().sum::<f32>() + 1.0);
        [least, if let Some(Length::Pixels(width)) = table.frame.width { width.max(least) } else { preferred }]
    }

    fn column_widths(&mut self, table: &Table, room: f32) -> Vec<f32> {
        let asked = table.frame.width.map(|width| width.within(room).min(room));
        let [least, preferred] = self.column_extents(table, asked.unwrap_or(room));
        let [narrowest, widest] = [&least, &preferred].map(|sizes| sizes.iter().sum::<f32>());
        let total = asked.unwrap_or(widest.min(room)).max(narrowest);
        let width = |(least, preferred): (&f32, &f32)| {
            if total >= widest {
                preferred * total / widest.max(1.0)
            } else {
                least + (preferred - least) * (total - narrowest) / (widest - narrowest)
            }
        };
        least.iter().zip(&preferred).map(width).collect()
    }

    pub fn table(&mut self, table: &Table, room: Room, page: &mut Page) {
        let xs = edges(room.left, &self.column_widths(table, room.width - 1.0));
        let span = |edges: &[f32], range: &Range<usize>| edges[range.start]..=edges[range.end];
        let right = xs[xs.len() - 1];
        page.owe(table.frame.margin[0]);
        self.blocks(&table.caption, Room { width: (right - room.left).max(room.width.min(160.0)), ..room }, page);
        let mut contents = Vec::new();
        for cell in &table.cells {
            let [_, right, _, left] = padding(table, cell);
            let own = cell.frame.background.or(table.frame.background).map(|colour| self.look.theme.fill(colour));
            let fill = own.or((cell.header && !table.for_layout).then_some(self.look.theme.panel));
            let width = xs[cell.place.columns.end] - xs[cell.place.columns.start] - left - right;
            contents.push((self.set(&cell.blocks, width.max(8.0), fill.unwrap_or(room.background)), fill));
        }
        let mut heights = vec![if table.for_layout { 0.0 } else { self.line_height() }; table.rows];
        let mut order: Vec<_> = table.cells.iter().zip(&contents).collect();
        order.sort_by_key(|(cell, _)| cell.place.rows.len());
        for (cell, (content, _)) in order {
            let [top, _, bottom, _] = padding(table, cell);
            spread(&mut heights[cell.place.rows.clone()], content.size.y + top + bottom);
        }
        let ys = edges(page.next(), &heights);
        let layout = &mut page.layout;
        // Where the sender's tool draws its own grid, the file has none, and a table without one is hard to read.
        let has_grid = table.for_layout
            || table.cells.iter().any(|cell| cell.frame.border.iter().any(|border| border.width > 0.0));
        let grid = Frame { border: [Border { width: 1.0, colour: None }; 4], ..Frame::default() };
        for (cell, (content, fill)) in table.cells.iter().zip(contents) {
            let rect = Rect::from_x_y_ranges(span(&xs, &cell.place.columns), span(&ys, &cell.place.rows));
            let [top, _, bottom, left] = padding(table, cell);
            let spare = rect.height() - top - bottom - content.size.y;
            layout.items.extend(fill.map(|fill| Item::Fill(rect, fill, 0.0)));
            layout.size.x = layout.size.x.max(rect.left() + left + content.size.x);
            layout.append(
                content,
                rect.min.to_vec2() + vec2(left, top + [0.0, spare / 2.0, spare][cell.vertical as usize].round()),
            );
            self.borders(if has_grid { &cell.frame } else { &grid }, rect, layout);
            layout.cells.push(rect);
        }
        let whole = Rect::from_x_y_ranges(room.left..=right, ys[0]..=ys[ys.len() - 1]);
        self.borders(&table.frame, whole, layout);
        layout.size = layout.size.max(whole.max.to_vec2() + vec2(1.0, f32::from(!table.for_layout)));
        page.owe(table.frame.margin[2]);
    }
}
