//! The bars across the window: menus, toolbar, tabs, the banner of rights, and the status line.

use egui::text::LayoutJob;
use egui::{Align, Frame, Layout, Panel, RichText, Sides, TextFormat, Ui, vec2};

use super::search;

use crate::model::Class;
use crate::ui::commands::{self, Command, MENUS, cells, file, viewing};
use crate::ui::dialogs::{Question, rights};
use crate::ui::shell::Shell;
use crate::ui::tab::Tab;
use crate::ui::theme::{self, LABEL};
use crate::ui::widgets;
use crate::ui::{App, exchange, problems, saving};
use crate::view::counted;

pub(super) fn top(ui: &mut Ui, app: &mut App) {
    Panel::top("bars").frame(Frame::new().fill(app.shell.theme.panel).inner_margin(vec2(8.0, 4.0))).show(ui, |ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 3.0);
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 8.0;
            for (name, entries) in &MENUS {
                let scrolled = |ui: &mut Ui| {
                    egui::ScrollArea::vertical()
                        .max_height(widgets::room(ui, 60.0))
                        .min_scrolled_height(widgets::room(ui, 60.0))
                        .show(ui, |ui| commands::show_menu(ui, app, entries))
                };
                let egui::InnerResponse { response: menu, inner } = ui.menu_button(*name, scrolled);
                if std::mem::take(&mut app.focus_menus) {
                    menu.request_focus();
                } else if inner.is_some() && menu.has_focus() {
                    // The first entry takes it.
                    menu.surrender_focus();
                }
            }
            if app.tabs.len() > 1 {
                ui.separator();
                egui::ScrollArea::horizontal().show(ui, |ui| tabs(ui, app));
            }
        });
        if !app.tabs.is_empty() {
            ui.horizontal(|ui| toolbar(ui, app));
        }
    });
}

fn tabs(ui: &mut Ui, app: &mut App) {
    for (index, tab) in app.tabs.iter().enumerate() {
        let (id, name) = (
            tab.id,
            format!("{}{}", if tab.editor.is_modified() { "● " } else { "" }, crate::view::shorten(&tab.name, 28)),
        );
        let response = ui.selectable_label(index == app.front, name).on_hover_text(&tab.name);
        if response.clicked() {
            app.shell.later(move |app| app.bring_to_front(id));
        }
        if response.middle_clicked()
            || (index == app.front && widgets::icon(ui, "✕", &format!("Close {}", tab.name), false).clicked())
        {
            saving::close(&mut app.shell, id);
        }
    }
}

fn toolbar(ui: &mut Ui, app: &mut App) {
    let sign = |ui: &mut Ui, app: &mut App, sign: &str, command: &'static Command| {
        let hint = command.hint(ui.ctx());
        if ui.add_enabled_ui(command.is_enabled(app), |ui| widgets::icon(ui, sign, &hint, false)).inner.clicked() {
            app.shell.run(command);
        }
    };
    sign(ui, app, "Open", &file::OPEN);
    match app.tab().is_some_and(|tab| tab.editor.is_modified()) {
        true if widgets::primary(ui, "Save").clicked() => app.shell.run(&file::SAVE),
        true => {}
        false => sign(ui, app, "Save", &file::SAVE),
    }
    ui.separator();
    for (label, command) in [("↶", &cells::UNDO), ("↷", &cells::REDO), ("←", &viewing::BACK), ("→", &viewing::FORWARD)]
    {
        sign(ui, app, label, command);
    }
    ui.separator();
    app.with_tab(|tab, shell| exchange::toolbar(ui, tab, shell));
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        app.with_tab(|tab, shell| search::field(ui, tab, shell));
        sign(ui, app, "Columns", &viewing::COLUMNS);
        app.with_tab(|tab, shell| {
            super::filters::saved(ui, tab, shell);
            if ui.available_width() > 260.0 {
                exchange::chips(ui, tab, shell);
            }
        });
    });
}

/// One sentence on what may be edited.
pub(super) fn banner(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let is_unmarked = !tab.derived.restricts[tab.document() as usize];
    let tone = if tab.editor.owner { shell.theme.warning } else { shell.theme.info };
    let mut parts = tab.derived.banners[tab.document() as usize].clone();
    if tab.editor.owner {
        let rest = if is_unmarked {
            " You can change everything."
        } else {
            " You can change everything; a recipient can change only the tinted cells."
        };
        parts = vec![("Editing as owner.".into(), true), (rest.into(), false)];
    }
    parts.splice(..0, tab.previewing.then(|| ("As the recipient sees it: ".into(), true)));
    let mut sentence = LayoutJob::default();
    for (part, is_name) in parts {
        sentence.append(
            &part,
            0.0,
            TextFormat::simple(if is_name { theme::bold(LABEL) } else { egui::FontId::proportional(LABEL) }, tone.text),
        );
    }
    let actions: &[(&str, &'static Command)] = match (tab.editor.owner, tab.previewing, is_unmarked) {
        (true, ..) => {
            &[("Stop", &file::OWNER), ("Preview as recipient", &file::PREVIEW), ("Set rights…", &file::RIGHTS)]
        }
        (_, true, _) => &[("Back to editing", &file::PREVIEW)],
        (.., true) => &[("Enable editing", &file::OWNER)],
        _ => &[],
    };
    widgets::bar(ui, "banner", tone, |ui| {
        Sides::new().shrink_left().wrap().show(
            ui,
            |ui| ui.label(sentence),
            |ui| {
                if actions.is_empty() && ui.link(RichText::new("Details").underline()).clicked() {
                    rights::explain(shell);
                }
                actions
                    .iter()
                    .filter(|(label, _)| ui.add(egui::Button::new(*label).small()).clicked())
                    .for_each(|(_, command)| shell.run(command));
            },
        );
    });
    if let Some(first) = tab.remarks.first().cloned() {
        widgets::bar(ui, "remarks", shell.theme.warning, |ui| {
            Sides::new().shrink_left().wrap().show(
                ui,
                |ui| ui.label(first),
                |ui| {
                    let dismissed = widgets::icon(ui, "✕", "Dismiss", false).clicked();
                    if tab.remarks.len() > 1 && ui.link(format!("{} more", tab.remarks.len() - 1)).clicked() {
                        shell.open(Question::new(&format!("On opening {}", tab.name), tab.remarks.join("\n\n")));
                    }
                    tab.remarks.retain(|_| !dismissed);
                },
            );
        });
    }
}

pub(super) fn status(ui: &mut Ui, app: &mut App) {
    Panel::bottom("status").frame(Frame::new().fill(app.shell.theme.panel).inner_margin(vec2(10.0, 1.0))).show(
        ui,
        |ui| {
            ui.style_mut().override_font_id = Some(egui::FontId::proportional(12.0));
            let (name, notice, mut lists_changes) = (app.tab().map(file_state), app.shell.notice.clone(), false);
            let left = |ui: &mut Ui| {
                lists_changes = name.is_some_and(|name| {
                    ui.add(widgets::flat(name).small().truncate()).on_hover_text(viewing::CHANGES.label).clicked()
                });
                notice.into_iter().for_each(|(text, tone)| _ = widgets::chip(ui, &text, tone).on_hover_text(&text));
            };
            let right = |ui: &mut Ui| {
                app.with_tab(|tab, shell| {
                    problems::status(ui, tab, shell);
                    exchange::status(ui, tab, shell);
                });
            };
            Sides::new().shrink_left().truncate().show(ui, left, right);
            if lists_changes {
                app.shell.run(&viewing::CHANGES);
            }
        },
    );
}

fn file_state(tab: &Tab) -> String {
    let rows = tab.derived.unsaved.iter().filter(|&&id| tab.model()[id].class == Class::Object).count();
    match (tab.disk.is_saving(), tab.editor.is_modified()) {
        (true, _) => format!("{} · saving…", tab.name),
        (_, true) if rows > 0 => format!("{} · unsaved changes in {}", tab.name, counted(rows, "row")),
        (_, true) => format!("{} · unsaved changes", tab.name),
        _ if tab.path.is_none() && tab.editor.owner => format!("{} · not saved yet", tab.name),
        _ => tab.name.clone(),
    }
}
