//! The filters that are on, with the count of what is shown; and the saved ones.

use std::collections::BTreeMap;

use egui::Ui;

use crate::ui::document::dialogs::ask_text;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::grid::commands::viewing;
use crate::ui::kit::widgets;
use crate::view::{Column, Filter, Sort, counted};

/// By name. They go by the names of columns, and so serve any document that has those.
type Saved = BTreeMap<String, (Vec<(Column, Filter)>, Option<Sort>)>;
const KEY: &str = "filters";

pub(in crate::ui) fn bar(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    if !tab.view.is_narrowed() {
        return;
    }
    // Below the rows, so that the header and its open menu stay where they are when it appears.
    egui::Panel::bottom("filters")
        .frame(egui::Frame::new().fill(shell.theme.header).inner_margin(egui::vec2(10.0, 3.0)))
        .show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                let view = &mut tab.view;
                let tint = shell.theme.info;
                ui.label(widgets::strong(format!(
                    "{}{} of {}",
                    view.match_count(),
                    if view.is_filtering() { "…" } else { "" },
                    counted(view.sheet.rows.len(), "row")
                )));
                let mut removed =
                    |text: String| widgets::chip(ui, &format!("{text}  ✕"), tint).on_hover_text("Remove").clicked();
                view.subset.take_if(|(quick, _)| removed(quick.label().to_owned()));
                view.filters.retain(|(column, filter)| !removed(filter.describe(column)));
                view.sort.take_if(|sort| removed(format!("Sorted by {}", sort.column.title())));
                if ui.link(viewing::CLEAR_FILTERS.label).clicked() {
                    shell.run(&viewing::CLEAR_FILTERS);
                }
                if view.subset.is_none() && ui.link("Save filter…").clicked() {
                    let current = (view.filters.clone(), view.sort.clone());
                    ask_text(shell, "Save filter", "Name", "", |workspace, name| {
                        let mut saved: Saved = workspace.shell.settings.get(KEY).unwrap_or_default();
                        saved.insert(name, current);
                        workspace.shell.settings.set(KEY, saved);
                    });
                }
            });
        });
}

/// The toolbar's menu of the saved filters that fit this sheet.
pub(in crate::ui) fn saved(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let mut saved: Saved = shell.settings.get(KEY).unwrap_or_default();
    let fits = |filters: &[(Column, Filter)]| filters.iter().all(|(column, _)| tab.view.choice(column).is_some());
    let names: Vec<_> = saved.iter().filter(|(_, (filters, _))| fits(filters)).map(|(name, _)| name.clone()).collect();
    if names.is_empty() {
        return;
    }
    egui::Popup::menu(&ui.add(widgets::flat("Saved filters"))).show(|ui| {
        for name in names {
            ui.horizontal(|ui| {
                if ui.button(&name).clicked() && tab.commit(shell) {
                    (tab.view.filters, tab.view.sort) = saved[&name].clone();
                }
                if widgets::icon(ui, "✕", &format!("Forget {name}")).clicked() {
                    saved.remove(&name);
                    shell.settings.set(KEY, &saved);
                }
            });
        }
    });
}
