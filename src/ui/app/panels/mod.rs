//! The panels around the table.

mod bars;
mod changes;
mod filters;
mod inspector;
mod links;
mod search;
mod sidebar;
mod start;

use egui::{CentralPanel, Frame, Panel, Ui};

use crate::ui::document::feature::Area;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::document::workspace::Workspace;
use crate::ui::grid::table;

/// A panel that can be hidden.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::ui) enum Side {
    Outline,
    Inspector,
    Changes,
}

impl Side {
    fn key(self) -> &'static str {
        ["show outline", crate::ui::document::shell::SHOW_DETAILS, "show changes"][self as usize]
    }

    pub fn is_shown(self, shell: &Shell) -> bool {
        let width = shell.ctx.content_rect().width();
        // In a small window the details would take the text's room, so they wait until they have something of their own.
        let least = match self {
            Self::Outline => 760.0,
            Self::Inspector if shell.has_margin => 1800.0,
            Self::Inspector if shell.needs_details => 1000.0,
            Self::Inspector => 1400.0,
            Self::Changes => f32::INFINITY,
        };
        shell.settings.get(self.key()).unwrap_or(width >= least)
    }

    pub fn toggle(self, shell: &mut Shell) {
        shell.settings.set(self.key(), !self.is_shown(shell));
    }

    /// Where F6 enters it. Tab leads on from there.
    fn entrance(self) -> egui::Id {
        egui::Id::unique(self.key())
    }

    /// A side panel whose width is remembered.
    fn panel(self, ui: &mut Ui, shell: &mut Shell, usual: f32, content: impl FnOnce(&mut Ui, &mut Shell)) {
        if !self.is_shown(shell) {
            return;
        }
        let key = self.key().replace("show", "width of");
        let usual =
            shell.settings.get(&key).unwrap_or(usual.min(ui.ctx().content_rect().width() * usual / 1400.0).round());
        let panel = if self == Self::Outline { Panel::left(self.key()) } else { Panel::right(self.key()) };
        let panel = panel
            .frame(Frame::new().fill(shell.theme.panel).inner_margin(egui::vec2(8.0, 4.0)))
            .default_size(usual)
            .size_range(140.0..=640.0);
        let filled = |ui: &mut Ui| {
            let entrance = ui.interact(
                ui.max_rect().expand2(egui::vec2(7.0, 3.0)),
                self.entrance(),
                egui::Sense::focusable_noninteractive(),
            );
            entrance.widget_info(|| {
                egui::WidgetInfo::labeled(
                    egui::Role::Group,
                    true,
                    if self == Self::Outline { "Outline" } else { "Details" },
                )
            });
            if entrance.has_focus() {
                ui.painter().rect_stroke(entrance.rect, 3, (1.5, shell.theme.accent), egui::StrokeKind::Inside);
            }
            content(ui, shell);
            ui.take_available_space();
        };
        let width = panel.show(ui, filled).response.rect.width().round();
        if (width - usual).abs() > 2.0 && ui.input(|input| input.pointer.any_released()) {
            shell.settings.set(&key, width);
        }
    }
}

/// From the rows to the details, to the outline, and back.
pub(in crate::ui) fn focus_next(tab: &mut Tab, shell: &mut Shell) {
    let stops = [Side::Inspector, Side::Outline].into_iter().filter(|side| side.is_shown(shell)).map(Side::entrance);
    let stops: Vec<_> = [tab.table_id()].into_iter().chain(stops).collect();
    shell.ctx.memory_mut(|memory| {
        let next = stops.iter().position(|&stop| memory.has_focus(stop)).map_or(0, |at| (at + 1) % stops.len());
        memory.request_focus(stops[next]);
    });
}

pub(in crate::ui) fn show(ui: &mut Ui, workspace: &mut Workspace) {
    bars::top(ui, workspace);
    bars::status(ui, workspace);
    if workspace.tabs.is_empty() {
        CentralPanel::default()
            .frame(Frame::new().fill(workspace.shell.theme.page))
            .show(ui, |ui| start::show(ui, &mut workspace.shell));
        return;
    }
    workspace.with_tab(|tab, shell| {
        shell.has_margin = tab.needs_margin;
        shell.needs_details =
            tab.needs_details || !tab.derived.comments.threads.is_empty() || !tab.derived.flags.is_empty();
        Area::Banner.fill(ui, tab, shell);
        bars::remarks(ui, tab, shell);
        bars::stale_copies(ui, tab, shell);
        bars::hazard(ui, tab, shell);
        search::bar(ui, tab, shell);
        Area::Across.fill(ui, tab, shell);
        if !tab.shows_rows() {
            return;
        }
        Side::Outline.panel(ui, shell, 224.0, |ui, shell| sidebar::show(ui, tab, shell));
        Side::Inspector.panel(ui, shell, 290.0, |ui, shell| inspector::show(ui, tab, shell));
        Area::BelowRows.fill(ui, tab, shell);
        if Side::Changes.is_shown(shell) {
            changes::show(ui, tab, shell);
        }
        filters::bar(ui, tab, shell);
        CentralPanel::no_frame().show(ui, |ui| table::show(ui, tab, shell));
    });
}
