//! Replying, reviewing, comparing and merging: what the rest of the window asks of them.

use egui::Ui;

use super::commands::Entry;
use super::shell::Shell;
use super::tab::Tab;
use super::theme::{Theme, Tone};
use crate::access::Place;
use crate::model::{Id, Value};

/// Kept in each tab.
#[derive(Default)]
pub(super) struct State {}

pub(super) static MENU: &[Entry] = &[];
/// In a row's context menu. Each is in [`MENU`] too.
pub(super) static ROW_MENU: &[Entry] = &[];

/// Once in each frame, before anything is drawn.
pub(super) fn update(_: &mut Tab, _: &mut Shell) {}

/// The switch between modes, in the toolbar.
pub(super) fn toolbar(_: &mut Ui, _: &mut Tab, _: &mut Shell) {}

/// The quick filters in the toolbar, from right to left.
pub(super) fn chips(_: &mut Ui, _: &mut Tab, _: &mut Shell) {}

/// In the status bar, from right to left.
pub(super) fn status(_: &mut Ui, _: &mut Tab, _: &mut Shell) {}

/// Returns whether something else took the place of the rows and their side panels.
pub(super) fn in_place_of_rows(_: &mut Ui, _: &mut Tab, _: &mut Shell) -> bool {
    false
}

/// Above and below the rows.
pub(super) fn panels(_: &mut Ui, _: &mut Tab, _: &mut Shell) {}

/// In the details of a row, after its links.
pub(super) fn inspector(_: &mut Ui, _: &mut Tab, _: &mut Shell, _: Place) {}

/// Sees each event before the table does, and returns whether it took it.
pub(super) fn key(_: &egui::Event, _: &mut Tab, _: &mut Shell) -> bool {
    false
}

/// The colours of a choice that is shown as a chip.
pub(super) fn tone(_: &Tab, _: &Theme, _: &Value) -> Option<Tone> {
    None
}

/// A warning inside a cell.
pub(super) fn reminder(_: &Tab, _: Place, _definition: Id) -> Option<String> {
    None
}

/// Below a row's ID.
pub(super) fn marker(_: &Tab, _object: Id) -> Option<String> {
    None
}

/// Beside a chapter in the outline, given as a row of the tab's sheet.
pub(super) fn chapter_note(_: &Tab, _row: usize) -> String {
    String::new()
}
