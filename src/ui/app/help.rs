//! The command palette, the list of shortcuts, and what this program is.

use crate::ui::document::command::Command;
use crate::ui::document::dialogs::{Question, form};
use crate::ui::document::workspace::Workspace;
use crate::ui::kit::finder::Finder;
use crate::ui::kit::input::key_names;
use crate::ui::kit::modal::close_button;
use crate::ui::kit::widgets;

/// Every command, with the name of its menu.
type Commands = Vec<(&'static str, &'static Command)>;

pub(in crate::ui) fn palette(workspace: &mut Workspace, commands: Commands) {
    let mut finder = Finder::default();
    form(&mut workspace.shell, "Find a command", 520.0, move |ui, workspace| {
        let mut found = commands.clone();
        found.retain(|(menu, command)| {
            command.is_enabled(workspace) && finder.matches(&format!("{menu} {}", command.label))
        });
        found.sort_by_key(|(_, command)| !command.label.to_lowercase().starts_with(&finder.typed.to_lowercase()));
        let entry = |index: usize| {
            (format!("{}: {}", found[index].0, found[index].1.label), found[index].1.shortcut(&workspace.shell.ctx))
        };
        let chosen = finder.show(ui, "Command", found.len(), entry);
        if let Some(index) = chosen {
            workspace.shell.run(found[index].1);
        }
        chosen.is_none()
    });
}

/// The keys that are no commands.
const KEYS: [(&str, &[(&str, &str)]); 3] = [
    (
        "In the rows",
        &[
            ("Move", "Arrows, Tab, Page Up, Page Down"),
            ("First or last column", "Home, End"),
            ("First or last row", "Ctrl+Home, Ctrl+End"),
            ("Select", "Shift with any of these"),
            ("Edit a cell", "Just type"),
            ("Select words, under Review", "Ctrl+Arrows, with Shift for more"),
        ],
    ),
    (
        "In a cell",
        &[
            ("Finish, and go down or right", "Enter, Tab"),
            ("Finish, also in a list or a table", "Ctrl+Enter"),
            ("New paragraph", "Alt+Enter"),
            ("New line", "Shift+Enter"),
            ("Tick one of several choices", "Space"),
            ("Cancel", "Esc"),
        ],
    ),
    ("In a dialog", &[("Next field or button", "Tab"), ("Go ahead", "Ctrl+Enter"), ("Cancel", "Esc")]),
];

pub(in crate::ui) fn shortcuts(workspace: &mut Workspace, commands: Commands) {
    form(&mut workspace.shell, "Keyboard shortcuts", 860.0, move |ui, workspace| {
        let ctx = &workspace.shell.ctx;
        let fixed =
            KEYS.iter().flat_map(|(group, keys)| keys.iter().map(|(what, keys)| (*group, *what, key_names(ctx, keys))));
        let commands =
            commands.iter().map(|&(menu, command)| (menu, command.label, command.shortcut(&workspace.shell.ctx)));
        let lines: Vec<_> = fixed.chain(commands).filter(|(_, _, keys)| !keys.is_empty()).collect();
        let height = widgets::room(ui, 200.0);
        egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            widgets::scroll_by_keys(ui);
            ui.spacing_mut().item_spacing.x = 48.0;
            ui.columns(2, |columns| {
                let mut placed = 0;
                for group in lines.chunk_by(|a, b| a.0 == b.0) {
                    let ui = &mut columns[usize::from(placed + group.len() / 2 > lines.len() / 2)];
                    placed += group.len();
                    ui.spacing_mut().item_spacing.y = 0.0;
                    widgets::caption(ui, group[0].0);
                    for (_, what, keys) in group {
                        let clear_of_the_scroll_bar = |ui: &mut egui::Ui| {
                            ui.add_space(12.0);
                            ui.weak(keys)
                        };
                        egui::Sides::new().show(ui, |ui| ui.label(*what), clear_of_the_scroll_bar);
                    }
                }
            });
        });
        close_button(ui)
    });
}

pub(in crate::ui) fn manual(workspace: &mut Workspace) {
    let program = std::env::current_exe().unwrap_or_default();
    // Where the Windows packages and the Debian package put it.
    for place in ["Read me.html", "../share/doc/reqdesk/README.md"] {
        let page = program.with_file_name(place);
        if page.is_file() {
            return workspace.shell.launch(page.as_os_str());
        }
    }
    let text = "It comes with the Windows and Debian packages. In the source, it is README.md and the folder docs.";
    workspace.shell.open(Question::new("The manual is not installed", text));
}

pub(in crate::ui) fn about(workspace: &mut Workspace) {
    let text = "A viewer and editor for ReqIF requirements documents.\n\nIts text is set in Inter (SIL Open Font License) and DejaVu (Bitstream Vera licence).";
    workspace.shell.open(Question::new(concat!("reqdesk ", env!("CARGO_PKG_VERSION")), text));
}
