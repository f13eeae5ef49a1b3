//! Where each command stands in the menus.

use egui::{Button, Ui};

use super::{Command, cells, file, formatting, structure, viewing};
use crate::ui::{App, exchange, export, files, problems};

pub(in crate::ui) enum Entry {
    Command(&'static Command),
    Line,
    Menu(&'static str, &'static [Entry]),
    /// Another module's entries, in this place.
    Group(&'static [Entry]),
    Recent,
}

use Entry::{Command as Do, Group, Line, Menu};

pub(in crate::ui) static MENUS: [(&str, &[Entry]); 7] = [
    (
        "File",
        &[
            Do(&file::NEW),
            Do(&file::OPEN),
            Entry::Recent,
            Do(&file::SAMPLE),
            Line,
            Do(&file::SAVE),
            Do(&file::SAVE_AS),
            Line,
            Group(export::MENU),
            Line,
            Do(&file::PROPERTIES),
            Do(&file::TYPES),
            Line,
            Do(&file::CLOSE),
            Do(&file::QUIT),
        ],
    ),
    (
        "Edit",
        &[
            Do(&cells::UNDO),
            Do(&cells::REDO),
            Do(&viewing::CHANGES),
            Line,
            Do(&cells::CUT),
            Do(&cells::COPY),
            Do(&cells::PASTE),
            Do(&cells::CLEAR),
            Line,
            Do(&cells::EDIT),
            Do(&cells::FILL_DOWN),
            Do(&cells::SET_ALL),
            Do(&cells::SOURCE),
            Do(&cells::OPEN_ATTACHMENT),
            Line,
            Do(&cells::SELECT_ROWS),
            Do(&cells::SELECT_ALL),
            Line,
            Do(&viewing::FIND),
            Do(&viewing::NEXT_HIT),
            Do(&viewing::PREVIOUS_HIT),
            Do(&viewing::REPLACE),
            Line,
            Do(&file::OWNER),
            Do(&file::RIGHTS),
            Do(&file::PREVIEW),
        ],
    ),
    (
        "Rows",
        &[
            Group(ADDING),
            Do(&structure::DUPLICATE),
            Do(&structure::DELETE),
            Line,
            Do(&structure::CUT_ROWS),
            Do(&structure::COPY_ROWS),
            Group(MOVING),
            Line,
            Do(&structure::CHANGE_TYPE),
            Do(&structure::ADD_LINK),
            Line,
            Do(&structure::ADD_SPECIFICATION),
            Do(&structure::RENAME_SPECIFICATION),
            Do(&structure::REMOVE_SPECIFICATION),
        ],
    ),
    ("Format", formatting::MENU),
    (
        "View",
        &[
            Do(&viewing::GO_TO),
            Do(&viewing::FOLLOW),
            Do(&viewing::BACK),
            Do(&viewing::FORWARD),
            Do(&viewing::TRACE),
            Group(problems::MENU),
            Line,
            Menu("Chapters", viewing::LEVELS),
            Do(&viewing::COLUMNS),
            Do(&viewing::COLUMN_MENU),
            Do(&viewing::CLEAR_FILTERS),
            Line,
            Do(&viewing::SIDEBAR),
            Do(&viewing::INSPECTOR),
            Do(&viewing::NEXT_PANEL),
            Do(&viewing::NEXT_TAB),
            Do(&viewing::PREVIOUS_TAB),
            Line,
            Do(&viewing::ZOOM_IN),
            Do(&viewing::ZOOM_OUT),
            Do(&viewing::ZOOM_RESET),
            Menu("Theme", viewing::THEMES),
        ],
    ),
    ("Exchange", exchange::MENU),
    (
        "Help",
        &[
            Do(&viewing::PALETTE),
            Do(&viewing::SHORTCUTS),
            Do(&viewing::MENU_BAR),
            Do(&viewing::CONTEXT_MENU),
            Line,
            Do(&viewing::ABOUT),
        ],
    ),
];

static ADDING: &[Entry] =
    &[Do(&structure::ADD_ROW), Do(&structure::ADD_CHILD), Do(&structure::ADD_CHAPTER), Do(&structure::ADD_OF_TYPE)];
static MOVING: &[Entry] =
    &[Do(&structure::MOVE_UP), Do(&structure::MOVE_DOWN), Do(&structure::INDENT), Do(&structure::OUTDENT)];

pub(in crate::ui) static ROW_MENU: &[Entry] = &[
    Do(&cells::EDIT),
    Do(&cells::COPY),
    Do(&cells::PASTE),
    Do(&cells::CLEAR),
    Do(&cells::FILL_DOWN),
    Do(&cells::SET_ALL),
    Line,
    Menu("Add", ADDING),
    Menu("Move", MOVING),
    Do(&structure::CUT_ROWS),
    Do(&structure::DUPLICATE),
    Do(&structure::DELETE),
    Line,
    Do(&viewing::FOLLOW),
    Do(&structure::ADD_LINK),
    Group(exchange::ROW_MENU),
    Do(&cells::SOURCE),
];

/// Every command, with the name of its menu.
pub(in crate::ui) fn all() -> Vec<(&'static str, &'static Command)> {
    fn collect(menu: &'static str, entries: &'static [Entry], all: &mut Vec<(&'static str, &'static Command)>) {
        for entry in entries {
            match entry {
                Do(command) => all.push((menu, command)),
                Menu(_, entries) | Group(entries) => collect(menu, entries, all),
                Line | Entry::Recent => {}
            }
        }
    }
    let mut all = Vec::new();
    MENUS.iter().for_each(|(menu, entries)| collect(menu, entries, &mut all));
    all
}

pub(in crate::ui) fn show_menu(ui: &mut Ui, app: &mut App, entries: &'static [Entry]) {
    (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y, ui.spacing_mut().button_padding) =
        (1.0, 22.0, egui::vec2(8.0, 2.0));
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    for entry in entries {
        match entry {
            Do(command) => {
                let is_checked = command.checked.is_some_and(|checked| checked(app));
                let beside = format!("{}{}", if is_checked { "✓  " } else { "" }, command.shortcut(ui.ctx()));
                let response =
                    ui.add_enabled(command.is_enabled(app), Button::new(command.label).shortcut_text(beside));
                response.widget_info(|| {
                    egui::WidgetInfo::selected(egui::Role::MenuItem, response.enabled(), is_checked, command.label)
                });
                let response = if app.uses_keys && response.enabled() {
                    crate::ui::widgets::focus_first(response)
                } else {
                    response
                };
                if response.gained_focus() {
                    response.scroll_to_me(None);
                }
                if response.clicked() {
                    app.shell.run(command);
                    ui.close();
                }
            }
            Line => drop(ui.separator()),
            Menu(name, entries) => drop(ui.menu_button(*name, |ui| show_menu(ui, app, entries))),
            Group(entries) => show_menu(ui, app, entries),
            Entry::Recent => drop(ui.menu_button("Open recent", |ui| files::recent_list(ui, &mut app.shell))),
        }
    }
}
