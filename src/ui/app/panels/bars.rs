//! The bars across the window: menus, toolbar, tabs, remarks, and the status line.

use egui::{Align, Frame, Layout, Panel, Sides, Ui, vec2};

use super::search;
use crate::exchange::changed;
use crate::model::{Class, Id};
use crate::ui::app::menus::{self, MENUS};
use crate::ui::app::window;
use crate::ui::document::command::Command;
use crate::ui::document::dialogs::Question;
use crate::ui::document::feature::Area;
use crate::ui::document::mode;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::document::workspace::Workspace;
use crate::ui::document::{file_commands, saving};
use crate::ui::grid::commands::{cells, viewing};
use crate::ui::grid::editors;
use crate::ui::kit::widgets;
use crate::view::counted;

pub(in crate::ui) fn top(ui: &mut Ui, workspace: &mut Workspace) {
    Panel::top("bars").frame(Frame::new().fill(workspace.shell.theme.panel).inner_margin(vec2(8.0, 4.0))).show(
        ui,
        |ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 3.0);
            egui::MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding.x = 8.0;
                for (name, entries) in &MENUS {
                    let scrolled = |ui: &mut Ui| {
                        egui::ScrollArea::vertical()
                            .max_height(widgets::room(ui, 60.0))
                            .min_scrolled_height(widgets::room(ui, 60.0))
                            .show(ui, |ui| menus::show_menu(ui, workspace, entries))
                    };
                    let egui::InnerResponse { response: menu, inner } = ui.menu_button(*name, scrolled);
                    if std::mem::take(&mut workspace.focus_menus) {
                        menu.request_focus();
                    } else if inner.is_some() && menu.has_focus() {
                        // The first entry takes it.
                        menu.surrender_focus();
                    }
                }
                if workspace.tabs.len() > 1 {
                    ui.separator();
                    // A scroll bar would push the whole window down.
                    let hidden = egui::scroll_area::ScrollBarVisibility::AlwaysHidden;
                    ui.style_mut().always_scroll_the_only_direction = true;
                    egui::ScrollArea::horizontal().scroll_bar_visibility(hidden).show(ui, |ui| tabs(ui, workspace));
                }
            });
            if !workspace.tabs.is_empty() {
                ui.horizontal(|ui| toolbar(ui, workspace));
            }
        },
    );
}

fn tabs(ui: &mut Ui, workspace: &mut Workspace) {
    let memory = egui::Id::unique("tab in view");
    let front = workspace.tab().map(|tab| tab.id);
    let front_before = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(memory, None), front));
    for (index, tab) in workspace.tabs.iter().enumerate() {
        let id = tab.id;
        let name = format!("{}{}", if tab.editor.is_modified() { "● " } else { "" }, tab_title(&tab.name));
        let place = tab.path.as_ref().map_or(tab.name.clone(), |path| path.display().to_string());
        let response = ui.selectable_label(index == workspace.front, name).on_hover_text(place);
        if response.clicked() {
            workspace.shell.later(move |workspace| workspace.bring_to_front(id));
        }
        if response.middle_clicked()
            || (index == workspace.front && widgets::icon(ui, "✕", &format!("Close {}", tab.name)).clicked())
        {
            saving::close(&mut workspace.shell, id);
        }
        if index == workspace.front && front != front_before {
            ui.scroll_to_rect(response.rect.with_max_x(ui.cursor().left()), None);
        }
    }
}

/// The files of one exchange differ at the end of their names.
fn tab_title(name: &str) -> String {
    const START: usize = 12;
    const END: usize = 22;
    let characters: Vec<char> = name.chars().collect();
    if characters.len() <= START + END + 1 {
        return name.to_owned();
    }
    characters[..START].iter().chain(&['…']).chain(&characters[characters.len() - END..]).collect()
}

fn toolbar(ui: &mut Ui, workspace: &mut Workspace) {
    let sign = |ui: &mut Ui, workspace: &mut Workspace, sign: &str, command: &'static Command| {
        let hint = command.hint(ui.ctx());
        if ui.add_enabled_ui(command.is_enabled(workspace), |ui| widgets::icon(ui, sign, &hint)).inner.clicked() {
            workspace.shell.run(command);
        }
    };
    sign(ui, workspace, "Open", &file_commands::OPEN);
    match workspace.tab().is_some_and(|tab| tab.editor.is_modified()) {
        true if widgets::primary(ui, "Save").clicked() => workspace.shell.run(&file_commands::SAVE),
        true => {}
        false => sign(ui, workspace, "Save", &file_commands::SAVE),
    }
    ui.separator();
    modes(ui, workspace);
    // A pair appears when there is something to go back to. Its room is kept, so that nothing moves.
    for pair in [[("←", &viewing::BACK), ("→", &viewing::FORWARD)], [("↶", &cells::UNDO), ("↷", &cells::REDO)]]
    {
        let is_of_use = pair.iter().any(|(_, command)| command.is_enabled(workspace));
        for (label, command) in pair {
            ui.scope(|ui| {
                if !is_of_use {
                    ui.set_invisible();
                }
                sign(ui, workspace, label, command);
            });
        }
    }
    workspace.with_tab(|tab, shell| shell.has_formatting_bar = editors::toolbar::dock(ui, tab, shell));
    if workspace.shell.has_formatting_bar {
        return;
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        workspace.with_tab(|tab, shell| search::field(ui, tab, shell));
        let toggle = |ui: &mut Ui, workspace: &mut Workspace, label: &str, command: &'static Command| {
            if widgets::switch(ui, label, &command.hint(ui.ctx()), command.is_checked(workspace)).clicked() {
                workspace.shell.run(command);
            }
        };
        toggle(ui, workspace, "Row details", &window::INSPECTOR);
        sign(ui, workspace, "Columns", &viewing::COLUMNS);
        if workspace.tab().is_some_and(|tab| matches!(tab.mode.rows, mode::Rows::Shown | mode::Rows::AsPage)) {
            toggle(ui, workspace, "Page", &mode::PAGE);
        }
        workspace.with_tab(|tab, shell| {
            super::filters::saved(ui, tab, shell);
            if ui.available_width() > 260.0 {
                Area::Toolbar.fill(ui, tab, shell);
            }
        });
    });
}

pub(in crate::ui) fn status(ui: &mut Ui, workspace: &mut Workspace) {
    Panel::bottom("status").frame(Frame::new().fill(workspace.shell.theme.panel).inner_margin(vec2(10.0, 1.0))).show(
        ui,
        |ui| {
            ui.style_mut().override_font_id = Some(egui::FontId::proportional(12.0));
            let name = workspace.tab().map(file_state);
            let notice = workspace.shell.notice.clone();
            let mut lists_changes = false;
            // A notice is there for a moment, and must be read. The rest gives way as far as need be.
            let text_width = |text: &str| {
                ui.painter()
                    .layout_no_wrap(text.to_owned(), egui::FontId::proportional(12.0), egui::Color32::WHITE)
                    .size()
                    .x
            };
            let memory = egui::Id::unique("right side of the status bar");
            let right_width = ui.data(|data| data.get_temp::<f32>(memory)).unwrap_or_default();
            let spare = notice.as_ref().map(|(text, _)| ui.available_width() - text_width(text) - 48.0 - right_width);
            let name = name.filter(|name| spare.is_none_or(|spare| text_width(name) < spare));
            let shows_right = spare.is_none_or(|spare| spare >= 0.0);
            let left = |ui: &mut Ui| {
                lists_changes = name.is_some_and(|name| {
                    ui.add(widgets::flat(name).small().truncate()).on_hover_text(window::CHANGES.label).clicked()
                });
                if let Some((text, tint)) = notice {
                    widgets::chip(ui, &text, tint).on_hover_text(&text);
                }
            };
            let right = |ui: &mut Ui| {
                if shows_right {
                    workspace.with_tab(|tab, shell| Area::Status.fill(ui, tab, shell));
                    let width = ui.min_rect().width();
                    ui.data_mut(|data| data.insert_temp(memory, width));
                }
            };
            Sides::new().shrink_left().truncate().show(ui, left, right);
            if lists_changes {
                workspace.shell.run(&window::CHANGES);
            }
        },
    );
}

fn file_state(tab: &Tab) -> String {
    let model = tab.model();
    let is_row = |id: Id| model[id].class == Class::Object && !changed::is_flag(model.at(id));
    let rows = tab.derived.unsaved.iter().filter(|&&id| is_row(id)).count();
    match (tab.disk.is_saving(), tab.editor.is_modified()) {
        (true, _) => format!("{} · saving…", tab.name),
        (_, true) if rows > 0 => format!("{} · unsaved changes in {}", tab.name, counted(rows, "row")),
        (_, true) => format!("{} · unsaved changes", tab.name),
        _ if tab.path.is_none() && tab.editor.owner => format!("{} · not saved yet", tab.name),
        _ => tab.name.clone(),
    }
}

/// What the reader had to guess or leave out.
pub(in crate::ui) fn remarks(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    if let Some(first) = tab.remarks.first().cloned() {
        widgets::bar(ui, "remarks", shell.theme.warning, |ui| {
            Sides::new().shrink_left().wrap().show(
                ui,
                |ui| ui.label(first),
                |ui| {
                    let dismissed = widgets::icon(ui, "✕", "Dismiss").clicked();
                    if tab.remarks.len() > 1 && ui.link(format!("Show all {} remarks", tab.remarks.len())).clicked() {
                        shell.open(Question::new(&format!("On opening {}", tab.name), tab.remarks.join("\n\n")));
                    }
                    tab.remarks.retain(|_| !dismissed);
                },
            );
        });
    }
}

pub(in crate::ui) fn stale_copies(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let Some((sentence, may_renew)) = tab.stale_copies_in_words() else { return };
    widgets::bar(ui, "stale copies", shell.theme.warning, |ui| {
        let offers = |ui: &mut Ui| {
            if widgets::icon(ui, "✕", "Keep the old words").clicked() {
                tab.reworded.clear();
            }
            if may_renew && ui.add(egui::Button::new("Use the new words").small()).clicked() {
                shell.with_tab(Tab::renew_copies);
            }
        };
        Sides::new().shrink_left().wrap().show(ui, |ui| ui.label(sentence), offers);
    });
}

/// From the first change on, so that a reader is not bothered.
pub(in crate::ui) fn hazard(ui: &mut Ui, tab: &Tab, shell: &mut Shell) {
    let Some(hazard) = tab.disk.hazard.filter(|_| tab.editor.is_modified()) else { return };
    widgets::bar(ui, "hazard", shell.theme.warning, |ui| {
        let offer = |ui: &mut Ui| ui.add(egui::Button::new("Save a lasting copy…").small()).clicked();
        if Sides::new().shrink_left().wrap().show(ui, |ui| ui.label(hazard.warning()), offer).1 {
            shell.run(&crate::ui::document::file_commands::SAVE_AS);
        }
    });
}

/// The switch between modes.
fn modes(ui: &mut Ui, workspace: &mut Workspace) {
    egui::Frame::new().fill(workspace.shell.theme.neutral.fill).corner_radius(6).inner_margin(1).show(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for command in menus::commands_in(menus::MODES) {
            let is_on = command.is_checked(workspace);
            let response = ui.add(widgets::flat(command.label).frame_when_inactive(is_on).selected(is_on));
            let response = response.on_hover_text(command.tip);
            let name = format!("{} mode", command.label);
            response.widget_info(|| egui::WidgetInfo::selected(egui::Role::Button, true, is_on, &name));
            if response.clicked() {
                workspace.shell.run(command);
            }
        }
    });
}
