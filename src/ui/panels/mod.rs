//! The panels around the table.

mod bars;
mod changes;
mod filters;
pub(super) mod inspector;
pub(super) mod links;
mod search;
mod sidebar;
mod start;

use egui::{CentralPanel, Frame, Panel, Ui};

use super::shell::Shell;
use super::tab::Tab;
use super::{App, exchange, problems, table};

/// A panel that can be hidden.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Side {
    Outline,
    Inspector,
    Changes,
}

impl Side {
    fn key(self) -> &'static str {
        ["show outline", "show details", "show changes"][self as usize]
    }

    pub fn is_shown(self, shell: &Shell) -> bool {
        let width = shell.ctx.content_rect().width();
        shell.settings.get(self.key()).unwrap_or(width >= [760.0, 1000.0, f32::INFINITY][self as usize])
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
pub(super) fn focus_next(tab: &mut Tab, shell: &mut Shell) {
    let stops = [Side::Inspector, Side::Outline].into_iter().filter(|side| side.is_shown(shell)).map(Side::entrance);
    let stops: Vec<_> = [tab.table_id()].into_iter().chain(stops).collect();
    shell.ctx.memory_mut(|memory| {
        let next = stops.iter().position(|&stop| memory.has_focus(stop)).map_or(0, |at| (at + 1) % stops.len());
        memory.request_focus(stops[next]);
    });
}

pub(super) fn show(ui: &mut Ui, app: &mut App) {
    bars::top(ui, app);
    bars::status(ui, app);
    if app.tabs.is_empty() {
        CentralPanel::default()
            .frame(Frame::new().fill(app.shell.theme.page))
            .show(ui, |ui| start::show(ui, &mut app.shell));
        return;
    }
    app.with_tab(|tab, shell| {
        bars::banner(ui, tab, shell);
        search::bar(ui, tab, shell);
        if exchange::across(ui, tab, shell) {
            return;
        }
        Side::Outline.panel(ui, shell, 224.0, |ui, shell| sidebar::show(ui, tab, shell));
        Side::Inspector.panel(ui, shell, 290.0, |ui, shell| inspector::show(ui, tab, shell));
        problems::panel(ui, tab, shell);
        exchange::panels(ui, tab, shell);
        if Side::Changes.is_shown(shell) {
            changes::show(ui, tab, shell);
        }
        filters::bar(ui, tab, shell);
        CentralPanel::no_frame().show(ui, |ui| table::show(ui, tab, shell));
    });
}

/// A panel below the rows, with a title. `beside` fills the title's line. Returns whether it was closed.
pub(super) fn below<T>(
    ui: &mut Ui,
    title: &str,
    state: &mut T,
    beside: impl FnOnce(&mut Ui, &mut T),
    content: impl FnOnce(&mut Ui, &mut T),
) -> bool {
    let most = (ui.available_height() * 0.7).max(80.0);
    let panel = Panel::bottom(title).resizable(true).default_size(most * 0.45).size_range(80.0..=most);
    let filled = |ui: &mut Ui| {
        ui.add_space(3.0);
        let head = |ui: &mut Ui| {
            ui.label(super::widgets::strong(title));
            beside(ui, state);
        };
        let (_, closed) = egui::Sides::new()
            .shrink_left()
            .show(ui, head, |ui| super::widgets::icon(ui, "✕", &format!("Close {title}"), false).clicked());
        content(ui, state);
        ui.take_available_space();
        closed
    };
    panel.show(ui, filled).inner
}
