//! Dragging in the table: to select, to move rows, and to link one row to another.

use egui::{Align2, Context, CursorIcon, DragAndDrop, FontId, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};

use super::Table;
use crate::edit::structure;
use crate::model::ObjectId;
use crate::ui::grid::commands::structure::ADD_LINK;
use crate::ui::grid::links;
use crate::ui::kit::theme::LABEL;

#[derive(Clone, Copy, PartialEq)]
enum Drag {
    Selection,
    Rows,
    Link(ObjectId),
}

pub(super) fn start(ctx: &Context, moves_rows: bool) {
    DragAndDrop::set_payload(ctx, if moves_rows { Drag::Rows } else { Drag::Selection });
}

impl Table<'_> {
    /// On the cursor's row, while the pointer is over its first cell.
    pub fn link_handle(&mut self, ui: &Ui, cell: Rect) {
        let id = self.tab.id.with("link handle");
        let theme = self.shell.theme;
        let Some(place) = self.tab.place() else {
            return;
        };
        if !(ui.rect_contains_pointer(cell) || ui.ctx().is_being_dragged(id)) {
            return;
        }
        let rect = Rect::from_min_size(cell.right_top() + vec2(-22.0, 7.0), vec2(18.0, 18.0));
        let response = ui
            .interact(rect, id, Sense::CLICK | Sense::DRAG)
            .on_hover_cursor(CursorIcon::Grab)
            .on_hover_text("Add a link: click, or drag onto the other row");
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Link handle"));
        ui.painter().circle_filled(rect.center(), 9.0, theme.accent);
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, "+", FontId::proportional(LABEL), theme.on_accent);
        if response.clicked() {
            self.shell.run(&ADD_LINK);
        }
        if response.drag_started() {
            DragAndDrop::set_payload(ui.ctx(), Drag::Link(place.owner));
        }
    }

    pub fn drop_target(&mut self, ui: &Ui) {
        let Some((drag, pointer)) = DragAndDrop::payload::<Drag>(ui.ctx()).zip(ui.ctx().pointer_latest_pos()) else {
            return;
        };
        let beyond = pointer.y
            - pointer.y.clamp(self.body.top() + 16.0, (self.body.bottom() - 16.0).max(self.body.top() + 16.0));
        if beyond != 0.0 {
            self.tab.view.scroll.offset += beyond.clamp(-40.0, 40.0);
            ui.request_repaint();
        }
        let Some(&(place, rect)) = self.drawn.iter().find(|(_, rect)| pointer.y < rect.bottom()).or(self.drawn.last())
        else {
            return;
        };
        let Some(key) = self.tab.view.key_at(place) else { return };
        let painter = ui.painter_at(self.body);
        let accent = self.shell.theme.accent;
        let dropped = ui.input(|input| input.pointer.any_released()) && self.body.contains(pointer);
        match *drag {
            Drag::Selection => {
                let column = self
                    .columns_in_view()
                    .into_iter()
                    .rfind(|(_, _, seen)| seen.min <= pointer.x)
                    .map_or(0, |(column, ..)| column);
                self.tab.view.extend(self.tab.editor.model(), key, column);
                self.tab.view.scroll.reveal = None;
            }
            Drag::Link(source) => {
                painter.rect_stroke(rect, 0, (2.0, accent), StrokeKind::Inside);
                if let Some(target) = self.tab.place_of(key).filter(|target| dropped && target.owner != source) {
                    links::add(self.tab, self.shell, source, Some(target.owner));
                }
            }
            Drag::Rows => {
                let position = if !self.tab.view.is_flat() && !self.tab.view.is_selected(key) {
                    self.tab.model().position(key)
                } else {
                    None
                };
                let Some((parent, index)) = position else { return };
                let nodes = self.tab.selected_nodes();
                let is_open =
                    self.tab.view.key_at(place + 1).is_some_and(|next| self.tab.model()[next].parent == Some(key));
                let (mark, parent, index) = match (pointer.y - rect.top()) / rect.height() {
                    ..0.3 => (rect.with_max_y(rect.top() + 1.0), parent, index),
                    0.7.. if is_open => (rect.with_min_y(rect.bottom() - 1.0), key, 0),
                    0.7.. => (rect.with_min_y(rect.bottom() - 1.0), parent, index + 1),
                    _ => (rect, key, usize::MAX),
                };
                painter.rect_stroke(mark, 0, (2.0, accent), StrokeKind::Middle);
                if dropped {
                    self.shell.with_tab(move |tab, shell| {
                        tab.edit(shell, "Move rows", |edit| structure::move_rows(edit, &nodes, parent, index));
                        if let Some(&node) = nodes.first() {
                            tab.view.uncover(tab.editor.model(), node);
                        }
                    });
                }
            }
        }
    }
}
