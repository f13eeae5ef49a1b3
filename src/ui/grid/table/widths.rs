//! How wide the columns are in this frame. The text is what people came for, so the others yield to it.

use egui::Rangef;

use super::ROOM_FOR_ANSWERS;
use crate::ui::document::mode::Rows;
use crate::ui::document::tab::{SheetView, Tab};
use crate::view::Column;

const NARROWEST_MAIN: f32 = 380.0;
/// Beside answers or comments, a narrow text is better than one that has scrolled out of sight.
const NARROWEST_PINNED_MAIN: f32 = 220.0;

/// Longer lines are harder to read.
const READING_WIDTH: f32 = 760.0;

/// The left edge of each column before scrolling, and the right edge of the last.
pub(super) fn edges(tab: &Tab, room: Rangef) -> Vec<f32> {
    let view = &tab.view;
    let rows = tab.mode.rows;
    let widths = if rows == Rows::AsPage { on_a_page(view, room.span()) } else { in_a_table(tab, room.span()) };
    let margin = if rows == Rows::AsPage { (room.span() - widths.iter().sum::<f32>()) / 2.0 } else { 0.0 };
    let mut edge = room.min + margin.max(0.0).floor();
    let mut edges = vec![edge];
    for width in widths {
        edge += width.floor();
        edges.push(edge);
    }
    edges
}

/// Nobody should answer or review a text that has scrolled out of sight.
pub(super) fn pins_text(tab: &Tab) -> bool {
    tab.mode.rows == Rows::ShownWithSideColumns || tab.has_margin
}

fn on_a_page(view: &SheetView, room: f32) -> Vec<f32> {
    let columns = &view.arrangement.columns;
    let id = view.column_index(&Column::Id).map_or(0.0, |index| columns[index].1.min(room * 0.3));
    let width = |column: &Column| match column {
        Column::Id => id,
        Column::Main => (room - id).min(READING_WIDTH),
        _ => 0.0,
    };
    columns.iter().map(|(column, _)| width(column)).collect()
}

/// Columns that the user has not sized give way as far as they can. Past that, the table scrolls sideways.
fn in_a_table(tab: &Tab, room: f32) -> Vec<f32> {
    let view = &tab.view;
    let rows = tab.mode.rows;
    let columns = &view.arrangement.columns;
    let mut least = if rows == Rows::ShownWithSideColumns {
        NARROWEST_MAIN
    } else {
        (room * 0.52).clamp(NARROWEST_MAIN, READING_WIDTH)
    };
    if pins_text(tab) {
        let before_text: f32 =
            columns.iter().take_while(|(column, _)| *column != Column::Main).map(|(_, width)| width).sum();
        least = least.min((room - before_text - room_beside_text(view, rows) - 1.0).max(NARROWEST_PINNED_MAIN));
    }
    let left = room - columns.iter().map(|(_, width)| width).sum::<f32>();
    let spares: Vec<f32> = columns.iter().map(|(column, width)| spare(view, column, *width, rows)).collect();
    let given = ((least + 60.0 - left) / spares.iter().sum::<f32>().max(1.0)).clamp(0.0, 1.0);

    let mut widths = Vec::new();
    for ((_, width), spare) in columns.iter().zip(spares) {
        widths.push(width - (spare * given).floor());
    }
    let others: f32 = widths.iter().sum();
    for ((column, asked), width) in columns.iter().zip(&mut widths) {
        if *column == Column::Main && *asked <= 0.0 {
            *width = (room - others).max(least.min(room * 0.7));
        }
        *width = width.max(30.0);
    }
    widths
}

/// The two columns after the text belong together: a status and its comment, or an answer and the verdict on it.
fn room_beside_text(view: &SheetView, rows: Rows) -> f32 {
    let mut pair = 0.0;
    if rows == Rows::ShownWithSideColumns {
        let from_text = view.arrangement.columns.iter().skip_while(|(column, _)| *column != Column::Main);
        for (column, width) in from_text.skip(1).take(2) {
            pair += width - spare(view, column, *width, rows);
        }
    }
    ROOM_FOR_ANSWERS.max(pair)
}

/// How much of its width a column can do without.
fn spare(view: &SheetView, column: &Column, width: f32, rows: Rows) -> f32 {
    const COMFORTABLE: f32 = 150.0;

    let Some(choice) = view.choice(column).filter(|choice| choice.width == width && choice.wraps) else { return 0.0 };
    if rows == Rows::ShownWithSideColumns {
        return (width - COMFORTABLE).max(0.0);
    }

    let for_title = (column.title().chars().count() as f32).mul_add(7.0, 38.0);
    (width - for_title.max(choice.word_width).max(COMFORTABLE)).max(0.0)
}
