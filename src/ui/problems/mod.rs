//! The Problems panel.

use egui::Ui;

use super::commands::Entry;
use super::shell::Shell;
use super::tab::Tab;

/// Kept in each tab.
#[derive(Default)]
pub(super) struct State {}

/// In the View menu.
pub(super) static MENU: &[Entry] = &[];

/// Once in each frame, before anything is drawn.
pub(super) fn update(_: &mut Tab, _: &mut Shell) {}

/// Below the rows.
pub(super) fn panel(_: &mut Ui, _: &mut Tab, _: &mut Shell) {}

/// At the right end of the status bar.
pub(super) fn status(_: &mut Ui, _: &mut Tab, _: &mut Shell) {}
