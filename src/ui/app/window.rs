//! Commands for the window itself: its panels, tabs, size and theme, and the help.

use egui::{Key, ThemePreference};

use super::help;
use super::panels::{self, Side};
use crate::ui::document::command::MenuItem::{self, Command as Do};
use crate::ui::document::command::{Command, Reach};
use crate::ui::document::shell::Shell;
use crate::ui::document::workspace::Workspace;
use crate::ui::grid::commands::ROW_MENU;
use crate::ui::kit::input::{CTRL, CTRL_SHIFT, NONE, SHIFT};

pub(in crate::ui) static SIDEBAR: Command = aside("Outline", |workspace| Side::Outline.toggle(&mut workspace.shell))
    .key(NONE, Key::F8)
    .checked(|workspace| Side::Outline.is_shown(&workspace.shell));
pub(in crate::ui) static INSPECTOR: Command =
    aside("Details of the row", |workspace| Side::Inspector.toggle(&mut workspace.shell))
        .key(NONE, Key::F9)
        .checked(|workspace| Side::Inspector.is_shown(&workspace.shell));
pub(in crate::ui) static CHANGES: Command = Command::tab("List of changes", |_, shell| Side::Changes.toggle(shell))
    .checked(|workspace| Side::Changes.is_shown(&workspace.shell));
pub(in crate::ui) static NEXT_PANEL: Command =
    Command::tab("Go to the next panel", panels::focus_next).key(NONE, Key::F6);
pub(in crate::ui) static NEXT_TAB: Command =
    Command::workspace("Next file", |workspace| workspace.cycle(1)).key(CTRL, Key::Tab).key(CTRL, Key::PageDown);
pub(in crate::ui) static PREVIOUS_TAB: Command = Command::workspace("Previous file", |workspace| workspace.cycle(-1))
    .key(CTRL_SHIFT, Key::Tab)
    .key(CTRL, Key::PageUp);
pub(in crate::ui) static ZOOM_IN: Command =
    aside("Zoom in", |workspace| zoom(workspace, 0.1)).key(CTRL, Key::Plus).key(CTRL, Key::Equals);
pub(in crate::ui) static ZOOM_OUT: Command = aside("Zoom out", |workspace| zoom(workspace, -0.1)).key(CTRL, Key::Minus);
pub(in crate::ui) static ZOOM_RESET: Command =
    aside("Actual size", |workspace| zoom(workspace, 1.0 - workspace.shell.ctx.zoom_factor())).key(CTRL, Key::Num0);
pub(in crate::ui) static THEMES: &[MenuItem] = &[
    Do(&aside("Follow the system’s theme", |workspace| set_theme(workspace, "system"))
        .checked(|workspace| theme(&workspace.shell) == ThemePreference::System)),
    Do(&aside("Light theme", |workspace| set_theme(workspace, "light"))
        .checked(|workspace| theme(&workspace.shell) == ThemePreference::Light)),
    Do(&aside("Dark theme", |workspace| set_theme(workspace, "dark"))
        .checked(|workspace| theme(&workspace.shell) == ThemePreference::Dark)),
];
pub(in crate::ui) static MENU_BAR: Command =
    aside("Go to the menus", |workspace| workspace.focus_menus = true).key(NONE, Key::F10);
pub(in crate::ui) static CONTEXT_MENU: Command =
    Command::tab("Menu for this row", |_, shell| shell.later(|workspace| workspace.open_context_menu(ROW_MENU)))
        .key(SHIFT, Key::F10)
        .reach(Reach::Rows);
pub(in crate::ui) static MANUAL: Command = aside("Manual", help::manual);
pub(in crate::ui) static ABOUT: Command = aside("About reqdesk", help::about);

pub(super) const fn aside(label: &'static str, action: fn(&mut Workspace)) -> Command {
    Command::workspace(label, action).reach(Reach::Aside)
}

pub(in crate::ui) fn zoom(workspace: &mut Workspace, by: f32) {
    let factor = (((workspace.shell.ctx.zoom_factor() + by) * 10.0).round() / 10.0).clamp(0.5, 3.0);
    workspace.shell.ctx.set_zoom_factor(factor);
    workspace.shell.settings.set("zoom", factor);
}

pub(in crate::ui) fn theme(shell: &Shell) -> ThemePreference {
    match shell.settings.get::<String>("theme").as_deref() {
        Some("light") => ThemePreference::Light,
        Some("dark") => ThemePreference::Dark,
        _ => ThemePreference::System,
    }
}

fn set_theme(workspace: &mut Workspace, name: &str) {
    workspace.shell.settings.set("theme", name);
    workspace.shell.ctx.set_theme(theme(&workspace.shell));
}
