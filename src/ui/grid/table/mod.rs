//! The specification as a table. Only the rows in view are laid out, each as tall as its content.

mod ahead;
mod cells;
mod column_menu;
mod dragging;
mod header;
mod keys;
mod margin;
mod rows;
mod scrolling;
mod widths;
mod words;

use std::rc::Rc;

use egui::{EventFilter, Rangef, Rect, Role, Sense, Ui, UiBuilder, WidgetInfo, pos2, vec2};
use hashbrown::HashMap;

use super::commands::{structure, viewing};
use crate::ui::document::mode::Rows;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::widgets;
use crate::view::Column;

const HEADER_HEIGHT: f32 = 30.0;
const BAR: f32 = 12.0;
const ROOM_FOR_ANSWERS: f32 = 260.0;

/// One frame's drawing of the table.
struct Table<'a> {
    tab: &'a mut Tab,
    shell: &'a mut Shell,
    /// Where the rows are shown.
    body: Rect,
    /// To the right of them. It has no width unless the tab has notes to show.
    margin: Rect,
    /// The left edge of each column before scrolling, and the right edge of the last.
    edges: Vec<f32>,
    /// How many columns do not scroll sideways.
    frozen: usize,
    measured: HashMap<usize, Rc<cells::MeasuredRow>>,
    /// The places in view, with their rectangles.
    drawn: Vec<(usize, Rect)>,
}

pub(in crate::ui) fn show(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let area = ui.available_rect_before_wrap();
    ui.painter().rect_filled(area, 0, shell.theme.page);
    let response = ui.interact(area, tab.table_id(), Sense::click());
    response
        .widget_info(|| WidgetInfo::labeled(Role::Grid, true, tab.view.sheet.scope.title(tab.model(), tab.reading())));
    let is_free = shell.dialogs.is_empty() && !egui::Popup::is_any_open(ui.ctx()) && tab.editing.is_none();
    if is_free && ui.memory(|memory| memory.focused().is_none()) {
        response.request_focus();
    }
    if egui::Popup::is_any_open(ui.ctx()) && response.has_focus() {
        // So that a menu that was opened by a key can be used by keys.
        response.surrender_focus();
    }
    if is_free && response.has_focus() {
        let filter = EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape: true };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
        keys::handle(ui, tab, shell);
    }
    if response.clicked() {
        tab.commit(shell);
    }
    let is_page = tab.mode.rows == Rows::AsPage;
    if is_page && tab.view.column_index(&Column::Id) != Some(tab.view.cursor.column) {
        tab.view.cursor.column = tab.view.column_index(&Column::Main).unwrap_or_default();
    }
    let mut body =
        Rect::from_min_max(area.min + vec2(0.0, if is_page { 0.0 } else { HEADER_HEIGHT }), area.max - vec2(BAR, 0.0));
    let margin_width = if tab.has_margin { (body.width() * 0.3).clamp(210.0, 360.0).floor() } else { 0.0 };
    body.max.x -= margin_width;
    let edges = widths::edges(tab, body.x_range());
    if edges[edges.len() - 1] > body.right() + 1.0 {
        body.max.y -= BAR;
    }
    let mut wanted = tab.view.arrangement.frozen;
    if widths::pins_text(tab) {
        let after_text = tab.view.column_index(&Column::Main).map_or(0, |main| main + 1);
        if edges[after_text] < body.right() - ROOM_FOR_ANSWERS {
            wanted = wanted.max(after_text);
        }
    }
    // Frozen columns that fill the window would leave no way to see the others.
    let frozen = (0..=wanted.min(edges.len() - 1)).rfind(|&count| edges[count] < body.right() - 120.0).unwrap_or(0);
    let margin = Rect::from_x_y_ranges(body.right()..=body.right() + margin_width, body.y_range());
    let mut table = Table { tab, shell, body, margin, edges, frozen, measured: HashMap::new(), drawn: Vec::new() };
    table.scroll(ui);
    table.rows(&mut clipped(ui, body, body));
    table.draw_margin(&mut clipped(ui, area, area), area);
    if !is_page {
        let head = area.with_max_y(body.top()).with_max_x(if margin_width > 0.0 { body.right() } else { area.right() });
        table.header(&mut clipped(ui, area, head));
    }
    table.scroll_bars(ui, area);
    table.drop_target(ui);
    table.prepare_next_page(ui);
    if table.tab.view.shown.is_empty() {
        table.nothing_to_show(&mut clipped(ui, body.shrink(40.0), body));
    }
    ui.advance_cursor_after_rect(area);
}

fn clipped(ui: &mut Ui, rect: Rect, clip: Rect) -> Ui {
    let mut child = ui.new_child(UiBuilder::new().max_rect(rect));
    child.shrink_clip_rect(clip);
    child
}

impl Table<'_> {
    /// A column's place on the screen, and the part of that which no frozen column covers.
    fn column_span(&self, column: usize) -> (Rangef, Rangef) {
        let (shift, left) = if column < self.frozen {
            (0.0, self.body.left())
        } else {
            (self.tab.view.scroll.x, self.edges[self.frozen])
        };
        let span = Rangef::new(self.edges[column] - shift, self.edges[column + 1] - shift);
        (span, Rangef::new(span.min.max(left), span.max.min(self.body.right())))
    }

    fn columns_in_view(&self) -> Vec<(usize, Rangef, Rangef)> {
        let spans = (0..self.edges.len() - 1).map(|column| (column, self.column_span(column)));
        spans.filter(|(_, (_, seen))| seen.span() > 0.0).map(|(column, (span, seen))| (column, span, seen)).collect()
    }

    fn nothing_to_show(&mut self, ui: &mut Ui) {
        let (text, command) = match (self.tab.view.is_narrowed(), self.tab.derived.scopes.is_empty()) {
            (true, _) => ("No row matches the filters.", &viewing::CLEAR_FILTERS),
            (_, true) => ("This file has no specification and no rows.", &structure::ADD_SPECIFICATION),
            _ => ("This specification has no rows.", &structure::ADD_ROW),
        };
        ui.vertical_centered(|ui| {
            ui.weak(text);
            if widgets::primary(ui, command.label).clicked() {
                self.shell.run(command);
            }
        });
    }

    /// A message below the cursor's cell.
    fn bubble(&self, ui: &Ui, cell: Rect, text: &str) {
        let tint = self.shell.theme.warning;
        let anchor = pos2(cell.left().max(self.body.left()) + 6.0, cell.bottom().min(self.body.bottom() - 60.0) + 3.0);
        egui::Area::new(self.tab.id.with(("refusal", text)))
            .order(egui::Order::Tooltip)
            .fixed_pos(anchor)
            .interactable(false)
            .show(ui.ctx(), |ui| {
                egui::Frame::popup(ui.style()).fill(tint.fill).stroke((1.0, tint.text)).show(ui, |ui| {
                    ui.set_max_width(380.0);
                    ui.colored_label(tint.text, text);
                })
            });
    }
}
