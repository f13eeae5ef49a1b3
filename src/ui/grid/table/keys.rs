//! Moving through the table by keyboard, as in a spreadsheet.

use egui::{Event, Key, Modifiers, Ui};

use crate::base::Selecting;
use crate::model::Id;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::{Reveal, Tab};
use crate::ui::grid::commands::copying::{self, Taking};
use crate::ui::grid::editors;
use crate::view::{self, Column};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::ui) enum Step {
    Rows(isize),
    Columns(isize),
    /// Tab or Shift+Tab: on to the next row at the end of one.
    Next(isize),
}

/// Events that come after one that opened an editor are left for it.
pub(super) fn handle(ui: &Ui, tab: &mut Tab, shell: &mut Shell) {
    let mut events = ui.input_mut(|input| std::mem::take(&mut input.events));
    events.retain(|event| tab.editing.is_some() || !shell.dialogs.is_empty() || !handled(event, tab, shell));
    ui.input_mut(|input| input.events = events);
}

fn handled(event: &Event, tab: &mut Tab, shell: &mut Shell) -> bool {
    if matches!(event, Event::Key { pressed: true, .. }) {
        tab.refusal = None;
    }
    match event {
        _ if tab.features.iter().any(|feature| feature.take_event(event, tab, shell)) => {}
        Event::Copy => copying::copy(tab, shell, Taking::Copy),
        Event::Cut => copying::copy(tab, shell, Taking::Cut),
        Event::Paste(text) => copying::paste(tab, shell, text),
        Event::PasteImage(_) | Event::Ime(egui::ImeEvent::Commit(_)) => {
            editors::edit_cell(tab, shell, "");
            return false;
        }
        Event::Text(text) if text != " " => editors::edit_cell(tab, shell, text),
        Event::Key { key, pressed: true, modifiers, .. } => return pressed(*key, *modifiers, tab, shell),
        _ => return false,
    }
    true
}

fn pressed(key: Key, modifiers: Modifiers, tab: &mut Tab, shell: &mut Shell) -> bool {
    const FAR: isize = isize::MAX / 2;
    let page = tab.view.scroll.page.saturating_sub(2).max(1) as isize;
    let far = if modifiers.command { FAR } else { 1 };
    let movement = match key {
        _ if modifiers.alt => return false,
        Key::ArrowUp => Step::Rows(-far),
        Key::ArrowDown => Step::Rows(far),
        Key::ArrowLeft => Step::Columns(-far),
        Key::ArrowRight => Step::Columns(far),
        Key::PageUp | Key::PageDown if !modifiers.shift => {
            tab.view.scroll.reveal = Some(Reveal::Pages(if key == Key::PageUp { -1.0 } else { 1.0 }));
            shell.ctx.request_repaint();
            return true;
        }
        Key::PageUp => Step::Rows(-page),
        Key::PageDown => Step::Rows(page),
        Key::Home if modifiers.command => Step::Rows(-FAR),
        Key::End if modifiers.command => Step::Rows(FAR),
        Key::Home => Step::Columns(-FAR),
        Key::End => Step::Columns(FAR),
        Key::Tab => Step::Next(if modifiers.shift { -1 } else { 1 }),
        Key::Escape if !tab.search.query.text.is_empty() => {
            tab.search.close();
            return true;
        }
        Key::Escape => Step::Rows(0),
        _ => return false,
    };
    shell.ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
    step(tab, movement, if modifiers.shift && key != Key::Tab { Selecting::Extend } else { Selecting::Anew });
    true
}

/// Moves the cursor, or with `extend` the end of the selection.
pub(in crate::ui) fn step(tab: &mut Tab, movement: Step, selecting: Selecting) {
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
