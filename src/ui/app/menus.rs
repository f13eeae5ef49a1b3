//! Where each command stands in the menus.

use egui::{Button, Key, Ui};

use super::window;
use crate::ui::app::help;
use crate::ui::document::command::Command;
use crate::ui::document::command::MenuItem::{self, Command as Do, Group, Line, Menu};
use crate::ui::document::feature::Slot;
use crate::ui::document::workspace::Workspace;
use crate::ui::document::{file_commands, files, mode};
use crate::ui::features::FEATURES;
use crate::ui::grid::commands::{ADDING, MOVING, cells, copying, formatting, structure, viewing};
use crate::ui::kit::input::{CTRL_SHIFT, NONE};
use crate::ui::kit::widgets;

pub(in crate::ui) static MENUS: [(&str, &[MenuItem]); 7] = [
    (
        "File",
        &[
            Do(&file_commands::NEW),
            Do(&file_commands::OPEN),
            MenuItem::Recent,
            Do(&file_commands::SAMPLE),
            Line,
            Do(&file_commands::SAVE),
            Do(&file_commands::SAVE_AS),
            Line,
            MenuItem::Slot(Slot::OtherFormats),
            Line,
            MenuItem::Slot(Slot::Document),
            Line,
            Do(&file_commands::CLOSE),
            Do(&file_commands::QUIT),
        ],
    ),
    (
        "Edit",
        &[
            Do(&cells::UNDO),
            Do(&cells::REDO),
            Do(&window::CHANGES),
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
            Do(&cells::FULL_SIZE),
            Line,
            Do(&cells::SELECT_ROWS),
            Do(&cells::SELECT_ALL),
            Line,
            Do(&viewing::FIND),
            Do(&viewing::NEXT_HIT),
            Do(&viewing::PREVIOUS_HIT),
            Do(&viewing::REPLACE),
            Line,
            MenuItem::Slot(Slot::Edit),
        ],
    ),
    (
        "Rows",
        &[
            Group(ADDING),
            Do(&structure::DUPLICATE),
            Do(&structure::DELETE),
            Line,
            Do(&copying::CUT_ROWS),
            Do(&copying::COPY_ROWS),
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
            Line,
            Do(&mode::PAGE),
            MenuItem::Slot(Slot::View),
            Line,
            Menu("Chapters", viewing::LEVELS),
            Do(&viewing::COLUMNS),
            Do(&viewing::COLUMN_MENU),
            Do(&viewing::CLEAR_FILTERS),
            Line,
            Do(&window::SIDEBAR),
            Do(&window::INSPECTOR),
            Do(&window::NEXT_PANEL),
            Do(&window::NEXT_TAB),
            Do(&window::PREVIOUS_TAB),
            Line,
            Do(&window::ZOOM_IN),
            Do(&window::ZOOM_OUT),
            Do(&window::ZOOM_RESET),
            Menu("Theme", window::THEMES),
        ],
    ),
    ("Exchange", &[Group(MODES), Line, Do(&mode::NEXT), Do(&mode::PREVIOUS), MenuItem::Slot(Slot::Exchange)]),
    (
        "Help",
        &[
            Do(&window::MANUAL),
            Do(&PALETTE),
            Do(&SHORTCUTS),
            Do(&window::MENU_BAR),
            Do(&window::CONTEXT_MENU),
            Line,
            Do(&window::ABOUT),
        ],
    ),
];

pub(in crate::ui) static MODES: &[MenuItem] = &[Do(&mode::READ), MenuItem::Slot(Slot::Modes)];

/// Every command, with the name of its menu.
pub(in crate::ui) fn all() -> Vec<(&'static str, &'static Command)> {
    let mut all = Vec::new();
    for (menu, entries) in &MENUS {
        all.extend(commands_in(entries).into_iter().map(|command| (*menu, command)));
    }
    all
}

pub(in crate::ui) fn commands_in(entries: &'static [MenuItem]) -> Vec<&'static Command> {
    let mut commands = Vec::new();
    for entry in entries {
        match entry {
            Do(command) => commands.push(*command),
            Menu(_, entries) | Group(entries) => commands.extend(commands_in(entries)),
            MenuItem::Slot(slot) => {
                commands.extend(FEATURES.iter().flat_map(|feature| commands_in(feature.menu(*slot))))
            }
            Line | MenuItem::Recent => {}
        }
    }
    commands
}

pub(in crate::ui) fn show_menu(ui: &mut Ui, workspace: &mut Workspace, entries: &'static [MenuItem]) {
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.spacing_mut().interact_size.y = 22.0;
    ui.spacing_mut().button_padding = egui::vec2(8.0, 2.0);
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    for entry in entries {
        match entry {
            Do(command) => {
                let is_checked = command.is_checked(workspace);
                let beside = format!("{}{}", if is_checked { "✓  " } else { "" }, command.shortcut(ui.ctx()));
                let response =
                    ui.add_enabled(command.is_enabled(workspace), Button::new(command.label).shortcut_text(beside));
                response.widget_info(|| {
                    egui::WidgetInfo::selected(egui::Role::MenuItem, response.enabled(), is_checked, command.label)
                });
                let response =
                    if workspace.uses_keys && response.enabled() { widgets::focus_first(response) } else { response };
                if response.gained_focus() {
                    response.scroll_to_me(None);
                }
                if response.clicked() {
                    workspace.shell.run(command);
                    ui.close();
                }
            }
            Line => drop(ui.separator()),
            Menu(name, entries) => drop(ui.menu_button(*name, |ui| show_menu(ui, workspace, entries))),
            Group(entries) => show_menu(ui, workspace, entries),
            MenuItem::Slot(slot) => {
                for feature in FEATURES {
                    show_menu(ui, workspace, feature.menu(*slot));
                }
            }
            MenuItem::Recent => drop(ui.menu_button("Open recent", |ui| files::recent_list(ui, &mut workspace.shell))),
        }
    }
}

static PALETTE: Command =
    window::aside("Find a command…", |workspace| help::palette(workspace, all())).key(CTRL_SHIFT, Key::P);

static SHORTCUTS: Command =
    window::aside("Keyboard shortcuts", |workspace| help::shortcuts(workspace, all())).key(NONE, Key::F1);
