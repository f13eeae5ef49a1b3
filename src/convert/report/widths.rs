//! The widths of a table's columns, for the formats that have no layout of their own to leave them to.

use crate::richtext::{Block, Inline, Length, Table};

/// A generous character, as a part of the text's size.
const CHARACTER: f32 = 0.62;
const CELL_PADDING: f32 = 12.0;

/// The least that content needs, and the most that it can use.
#[derive(Clone, Copy, Default)]
struct Need {
    least: f32,
    most: f32,
}

/// In pixels, together no wider than `room`, for body text of `size`.
pub(in crate::convert) fn column_widths(table: &Table, room: f32, size: f32) -> Vec<f32> {
    let needs = columns(table, room, size);
    let least: f32 = needs.iter().map(|need| need.least).sum();
    let most: f32 = needs.iter().map(|need| need.most).sum();
    let width = table.frame.width.map_or(most, |width| width.within(room)).max(least).min(room);
    let share = |need: &Need| match width {
        _ if width <= least => need.least * width / least,
        _ if width >= most => need.most * width / most,
        _ => need.least + (need.most - need.least) * (width - least) / (most - least),
    };
    needs.iter().map(share).collect()
}

fn columns(table: &Table, room: f32, size: f32) -> Vec<Need> {
    let mut needs = vec![Need { least: CELL_PADDING, most: CELL_PADDING }; table.columns.len()];
    for cell in &table.cells {
        let need = blocks(&cell.blocks, room, size);
        let span = cell.place.columns.len() as f32;
        for column in needs.get_mut(cell.place.columns.clone()).into_iter().flatten() {
            column.least = column.least.max((need.least + CELL_PADDING).min(room / 3.0) / span);
            column.most = column.most.max((need.most + CELL_PADDING).min(room) / span).max(column.least);
        }
    }
    for (need, asked) in needs.iter_mut().zip(&table.columns) {
        need.most = asked.map_or(need.most, |asked| asked.within(room).max(need.least));
    }
    needs
}

fn blocks(all: &[Block], room: f32, size: f32) -> Need {
    let sum = |a: Need, b: Need| Need { least: a.least + b.least, most: a.most + b.most };
    let each = all.iter().map(|block| match block {
        Block::Paragraph(paragraph) => {
            let each = paragraph.inlines.iter().map(|piece| inline(piece, size));
            each.fold(Need::default(), |a, b| Need { least: a.least.max(b.least), most: a.most + b.most })
        }
        Block::Group(group) => {
            let inset = (group.frame.margin[3] + group.frame.padding[3]).max(0.0);
            sum(blocks(&group.blocks, room, size), Need { least: inset, most: inset })
        }
        Block::Table(table) => columns(table, room, size).into_iter().fold(Need::default(), sum),
        Block::Rule => Need::default(),
    });
    each.fold(Need::default(), |a, b| Need { least: a.least.max(b.least), most: a.most.max(b.most) })
}

fn inline(inline: &Inline, size: f32) -> Need {
    match inline {
        Inline::Text(text, style) => {
            let width = |part: &str| part.chars().count() as f32 * CHARACTER * size * style.scale;
            let widest = |parts: &mut dyn Iterator<Item = &str>| parts.map(width).fold(0.0, f32::max);
            Need { least: widest(&mut text.split_whitespace()), most: widest(&mut text.lines()) }
        }
        Inline::Object(object) => {
            let most = if let Some(Length::Pixels(width)) = object.width { width } else { 200.0 };
            Need { least: most.min(60.0), most }
        }
    }
}
