//! Commands for cells: editing, the clipboard, and many at once.

use egui::Key;

use super::copying::{Taking, copy, paste};
use super::structure;
use crate::model::Kind;
use crate::ui::document::command::{Command, Reach};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::{History, Tab};
use crate::ui::grid::dialogs::{attachments, set_all, source};
use crate::ui::grid::editors;
use crate::ui::kit::input::{CTRL, CTRL_SHIFT, NONE, SHIFT};

const fn for_rows(label: &'static str, action: fn(&mut Tab, &mut Shell)) -> Command {
    Command::tab(label, action).reach(Reach::Rows).when(|tab| tab.view.cursor.key.is_some())
}

fn is_rich(tab: &Tab) -> bool {
    tab.current_cell().is_some_and(|(_, definition)| tab.model()[definition].kind() == Some(Kind::Xhtml))
}

pub(in crate::ui) static UNDO: Command = for_rows("Undo", |tab, shell| tab.step(shell, History::Undo))
    .key(CTRL, Key::Z)
    .when(|tab| tab.editor.undo_label().is_some() || tab.editing.is_some());
pub(in crate::ui) static REDO: Command = for_rows("Redo", |tab, shell| tab.step(shell, History::Redo))
    .key(CTRL, Key::Y)
    .key(CTRL_SHIFT, Key::Z)
    .when(|tab| tab.editor.redo_label().is_some());
pub(in crate::ui) static CUT: Command = for_rows("Cut", |tab, shell| copy(tab, shell, Taking::Cut)).key(CTRL, Key::X);
pub(in crate::ui) static COPY: Command =
    for_rows("Copy", |tab, shell| copy(tab, shell, Taking::Copy)).key(CTRL, Key::C);
pub(in crate::ui) static PASTE: Command = for_rows("Paste", |tab, shell| {
    if let Some(text) = shell.clipboard.text() {
        paste(tab, shell, &text);
    }
})
.key(CTRL, Key::V)
.when(|_| true);
pub(in crate::ui) static CLEAR: Command = for_rows("Clear", clear).key(NONE, Key::Delete);
pub(in crate::ui) static EDIT: Command =
    for_rows("Edit cell", |tab, shell| editors::edit_cell(tab, shell, "")).key(NONE, Key::F2).key(NONE, Key::Enter);
pub(in crate::ui) static FILL_DOWN: Command = for_rows("Fill down", fill_down).key(CTRL, Key::D);
pub(in crate::ui) static SET_ALL: Command = for_rows("Set a value in the selected rows…", set_all::open);
pub(in crate::ui) static SOURCE: Command = for_rows("Show source…", |tab, shell| {
    if let Some((place, id)) = tab.current_cell() {
        source::open(tab, shell, place, id);
    }
})
.when(is_rich);
pub(in crate::ui) static OPEN_ATTACHMENT: Command =
    for_rows("Open a picture, file or link…", attachments::choose).key(CTRL_SHIFT, Key::O).when(is_rich);
pub(in crate::ui) static FULL_SIZE: Command =
    for_rows("Show this cell full-size", crate::ui::grid::dialogs::full_size::open).key(SHIFT, Key::F2);
pub(in crate::ui) static SELECT_ROWS: Command =
    for_rows("Select whole rows", |tab, _| tab.view.cursor.whole_rows = true).key(SHIFT, Key::Space);
pub(in crate::ui) static SELECT_ALL: Command = for_rows("Select the whole column", select_all).key(CTRL, Key::A);

fn select_all(tab: &mut Tab, _: &mut Shell) {
    let column = tab.view.cursor.column;
    let view = &mut tab.view;
    if let Some((first, last)) = view.key_at(0).zip(view.key_at(view.shown.len().saturating_sub(1))) {
        let whole_rows = view.cursor.whole_rows;
        view.select(last, column);
        view.extend(tab.editor.model(), first, column);
        view.cursor.whole_rows = whole_rows;
        view.scroll.reveal = None;
    }
}

fn clear(tab: &mut Tab, shell: &mut Shell) {
    if tab.view.cursor.whole_rows {
        shell.run(&structure::DELETE);
    } else if !tab.has_selected_words() {
        tab.clear_selected_cells(shell);
    } else if !tab.features_in_turn().any(|feature| feature.replace_words(tab, shell, "")) {
        tab.refusal = Some("Only some words are selected, so the cell was not cleared. To edit it, press F2.".into());
    }
}

/// From the first selected row, or from the row above a single one.
fn fill_down(tab: &mut Tab, shell: &mut Shell) {
    let mut keys = tab.view.selected_keys();
    let model = tab.model();
    if let [only] = keys[..] {
        keys.splice(..0, tab.view.place(model, only).and_then(|place| tab.view.key_at(place.checked_sub(1)?)));
    }
    let mut cells = Vec::new();
    for column in tab.view.selected_columns() {
        let Some((from, source)) = keys.first().and_then(|&key| tab.cell(key, column)) else { continue };
        let targets = keys[1..].iter().filter_map(|&key| tab.cell(key, column));
        cells.extend(targets.map(|(place, id)| {
            (place, id, crate::edit::content_like(model, model.at(from.owner).value_or_default(source), id))
        }));
    }
    tab.assign_by_key(shell, "Fill down", cells);
}
