//! Commands that change what is seen, and never the document.

use egui::{Key, ThemePreference};

use super::Entry::{self, Command as Do, Line};
use super::{ALT, CTRL, CTRL_SHIFT, Command, NONE, ROW_MENU, Reach, SHIFT};
use crate::ui::dialogs::{columns, help, pick_row, trace};
use crate::ui::panels::{self, Side, links};
use crate::ui::shell::Shell;
use crate::ui::tab::{Reveal, Tab};
use crate::ui::{App, table};

pub(in crate::ui) static FIND: Command = Command::tab("Find", |tab, _| tab.search.open(false)).key(CTRL, Key::F);
pub(in crate::ui) static REPLACE: Command =
    Command::tab("Find and replace", |tab, _| tab.search.open(true)).key(CTRL, Key::H);
pub(in crate::ui) static NEXT_HIT: Command = Command::tab("Next hit", |tab, shell| tab.next_hit(shell, true))
    .key(NONE, Key::F3)
    .when(|tab| tab.search.hit_count() > 0);
pub(in crate::ui) static PREVIOUS_HIT: Command = Command::tab("Previous hit", |tab, shell| tab.next_hit(shell, false))
    .key(SHIFT, Key::F3)
    .when(|tab| tab.search.hit_count() > 0);
pub(in crate::ui) static GO_TO: Command = Command::tab("Go to ID…", |_, shell| {
    pick_row(shell, "Go to", |tab, shell, object| tab.jump(shell, object, None))
})
.key(CTRL, Key::G);
pub(in crate::ui) static FOLLOW: Command = Command::tab("Follow a link", links::follow)
    .key(CTRL, Key::J)
    .when(|tab| tab.place().is_some_and(|place| links::of(tab.model(), place.owner).next().is_some()));
pub(in crate::ui) static BACK: Command = Command::tab("Back", |tab, shell| tab.retrace(shell, true))
    .key(ALT, Key::ArrowLeft)
    .when(|tab| !tab.back.is_empty());
pub(in crate::ui) static FORWARD: Command = Command::tab("Forward", |tab, shell| tab.retrace(shell, false))
    .key(ALT, Key::ArrowRight)
    .when(|tab| !tab.forward.is_empty());
pub(in crate::ui) static TRACE: Command = Command::tab("Traceability…", trace::open).key(CTRL, Key::T);
pub(in crate::ui) static COLUMNS: Command = Command::tab("Columns…", |_, shell| columns::open(shell));
pub(in crate::ui) static COLUMN_MENU: Command =
    Command::tab("Filter or sort this column…", |tab, shell| table::open_column_menu(&shell.ctx, tab))
        .key(ALT, Key::ArrowDown)
        .reach(Reach::Rows);
pub(in crate::ui) static CLEAR_FILTERS: Command =
    Command::tab("Show all rows", |tab, _| (tab.view.filters, tab.view.sort, tab.view.subset) = Default::default())
        .when(|tab| tab.view.is_narrowed());

pub(super) static LEVELS: &[Entry] = &[
    Do(&Command::tab("Collapse or expand this row", toggle_row).key(NONE, Key::Space).reach(Reach::Rows)),
    Line,
    Do(&Command::tab("Show level 1", |tab, _| expand(tab, 1)).key(CTRL, Key::Num1)),
    Do(&Command::tab("Show 2 levels", |tab, _| expand(tab, 2)).key(CTRL, Key::Num2)),
    Do(&Command::tab("Show 3 levels", |tab, _| expand(tab, 3)).key(CTRL, Key::Num3)),
    Do(&Command::tab("Show 4 levels", |tab, _| expand(tab, 4)).key(CTRL, Key::Num4)),
    Do(&Command::tab("Show all levels", |tab, _| expand(tab, usize::MAX)).key(CTRL, Key::Num9)),
];

pub(in crate::ui) static SIDEBAR: Command = aside("Outline", |app| Side::Outline.toggle(&mut app.shell))
    .key(NONE, Key::F8)
    .checked(|app| Side::Outline.is_shown(&app.shell));
pub(in crate::ui) static INSPECTOR: Command = aside("Details of the row", |app| Side::Inspector.toggle(&mut app.shell))
    .key(NONE, Key::F9)
    .checked(|app| Side::Inspector.is_shown(&app.shell));
pub(in crate::ui) static CHANGES: Command = Command::tab("List of changes", |_, shell| Side::Changes.toggle(shell))
    .checked(|app| Side::Changes.is_shown(&app.shell));
pub(in crate::ui) static NEXT_PANEL: Command =
    Command::tab("Go to the next panel", panels::focus_next).key(NONE, Key::F6);
pub(in crate::ui) static NEXT_TAB: Command =
    Command::app("Next file", |app| app.cycle(1)).key(CTRL, Key::Tab).key(CTRL, Key::PageDown);
pub(in crate::ui) static PREVIOUS_TAB: Command =
    Command::app("Previous file", |app| app.cycle(-1)).key(CTRL_SHIFT, Key::Tab).key(CTRL, Key::PageUp);
pub(in crate::ui) static ZOOM_IN: Command =
    aside("Zoom in", |app| zoom(app, 0.1)).key(CTRL, Key::Plus).key(CTRL, Key::Equals);
pub(in crate::ui) static ZOOM_OUT: Command = aside("Zoom out", |app| zoom(app, -0.1)).key(CTRL, Key::Minus);
pub(in crate::ui) static ZOOM_RESET: Command =
    aside("Actual size", |app| zoom(app, 1.0 - app.shell.ctx.zoom_factor())).key(CTRL, Key::Num0);

pub(super) static THEMES: &[Entry] = &[
    Do(&aside("Follow the system’s theme", |app| set_theme(app, "system"))
        .checked(|app| theme(&app.shell) == ThemePreference::System)),
    Do(&aside("Light theme", |app| set_theme(app, "light")).checked(|app| theme(&app.shell) == ThemePreference::Light)),
    Do(&aside("Dark theme", |app| set_theme(app, "dark")).checked(|app| theme(&app.shell) == ThemePreference::Dark)),
];

pub(in crate::ui) static PALETTE: Command =
    aside("Find a command…", help::palette).key(CTRL_SHIFT, Key::P).key(CTRL, Key::P);
pub(in crate::ui) static SHORTCUTS: Command = aside("Keyboard shortcuts", help::shortcuts).key(NONE, Key::F1);
pub(in crate::ui) static MENU_BAR: Command = aside("Go to the menus", |app| app.focus_menus = true).key(NONE, Key::F10);
pub(in crate::ui) static CONTEXT_MENU: Command =
    Command::tab("Menu for this row", |_, shell| shell.later(|app| app.open_context_menu(ROW_MENU)))
        .key(SHIFT, Key::F10)
        .reach(Reach::Rows);
pub(in crate::ui) static ABOUT: Command = aside("About reqdesk", help::about);

const fn aside(label: &'static str, action: fn(&mut App)) -> Command {
    Command::app(label, action).reach(Reach::Aside)
}

fn toggle_row(tab: &mut Tab, _: &mut Shell) {
    if let Some(key) = tab.view.cursor.key {
        tab.view.set_collapsed(tab.editor.model(), key, !tab.view.collapsed.contains(&key));
    }
}

fn expand(tab: &mut Tab, levels: usize) {
    tab.view.expand_to(tab.editor.model(), levels);
    tab.view.scroll.reveal = Some(Reveal::InView);
}

pub(in crate::ui) fn zoom(app: &mut App, by: f32) {
    let factor = (((app.shell.ctx.zoom_factor() + by) * 10.0).round() / 10.0).clamp(0.5, 3.0);
    app.shell.ctx.set_zoom_factor(factor);
    app.shell.settings.set("zoom", factor);
}

pub(in crate::ui) fn theme(shell: &Shell) -> ThemePreference {
    match shell.settings.get::<String>("theme").as_deref() {
        Some("light") => ThemePreference::Light,
        Some("dark") => ThemePreference::Dark,
        _ => ThemePreference::System,
    }
}

fn set_theme(app: &mut App, name: &str) {
    app.shell.settings.set("theme", name);
    app.shell.ctx.set_theme(theme(&app.shell));
}
