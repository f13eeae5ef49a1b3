//! Moving the cursor from cell to cell.

use super::Tab;
use crate::base::Selecting;
use crate::model::Id;
use crate::view::{self, Column};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::ui) enum Step {
    Rows(isize),
    Columns(isize),
    /// Tab or Shift+Tab: on to the next row at the end of one.
    Next(isize),
}

/// Moves the cursor, or with `extend` the end of the selection.
pub(in crate::ui) fn step_cursor(tab: &mut Tab, movement: Step, selecting: Selecting) {
    let view = &tab.view;
    let model = tab.editor.model();
    let Some((key, place)) = view.cursor.key.and_then(|key| Some((key, view.place(model, key)?))) else { return };
    let column = view.cursor.column;
    let columns = view.arrangement.columns.len();
    if let Some(cell) = within_table(tab, key, place, movement)
        && selecting == Selecting::Anew
    {
        return tab.view.select(cell, column);
    }
    let (place, column) = match movement {
        Step::Rows(rows) => (place.saturating_add_signed(rows), column),
        Step::Columns(by) => (place, column.saturating_add_signed(by).min(columns - 1)),
        Step::Next(by) => {
            let cell = (place * columns + column).saturating_add_signed(by).min(view.shown.len() * columns - 1);
            (cell / columns, cell % columns)
        }
    };
    // The cursor may be in a table's cell, which has no place of its own.
    let key = match movement {
        Step::Columns(_) => key,
        _ => view.key_at(place.min(view.shown.len() - 1)).unwrap_or(key),
    };
    if selecting == Selecting::Extend { tab.view.extend(model, key, column) } else { tab.view.select(key, column) }
}

/// In the main column, single steps lead through the cells of a table of rows.
fn within_table(tab: &Tab, key: Id, place: usize, movement: Step) -> Option<Id> {
    let row = &tab.view.sheet.rows[tab.view.shown[place]];
    if !row.is_table || tab.view.arrangement.columns[tab.view.cursor.column].0 != Column::Main {
        return None;
    }
    let rows: Vec<_> = view::table_rows(tab.model().at(row.key)).collect();
    let at = rows.iter().enumerate().find_map(|(row, cells)| Some((row, cells.iter().position(|&cell| cell == key)?)));
    match (at, movement) {
        (None, Step::Rows(1)) => rows.first()?.first().copied(),
        (Some((0, _)), Step::Rows(-1)) => Some(row.key),
        (Some((row, column)), Step::Rows(by @ (-1 | 1))) => {
            let cells = rows.get(row.checked_add_signed(by)?)?;
            cells.get(column).or(cells.last()).copied()
        }
        (Some((row, column)), Step::Columns(by @ (-1 | 1)) | Step::Next(by)) => {
            rows[row].get(column.checked_add_signed(by)?).copied()
        }
        _ => None,
    }
}
