//! Selecting words with the pointer, in a cell that is not being edited.

use std::sync::Arc;

use egui::{Pos2, Response, Ui, vec2};

use super::Table;
use super::cells::What;
use super::rows::Spot;
use crate::ui::document::tab::Words;
use crate::view::Column;

impl Table<'_> {
    /// Returns whether the pointer's doing was taken for that.
    pub fn select_words(&mut self, ui: &Ui, spot: &Spot, response: &Response) -> bool {
        let (pressed, now) = ui.input(|input| (input.pointer.press_origin(), input.pointer.interact_pos()));
        let Some(now) = now else { return false };
        let has_words = self.tab.view.cursor.words.is_some() && self.tab.view.cursor.key == Some(spot.row.key);
        if response.secondary_clicked() && has_words && self.tab.view.cursor.column == spot.column {
            self.shell.later(|workspace| workspace.open_context_menu(crate::ui::grid::commands::ROW_MENU));
            return true;
        }
        if response.drag_started() || response.double_clicked() {
            return self.start_words(ui, spot, response, pressed.unwrap_or(now));
        }
        if !response.dragged() || !has_words {
            return false;
        }
        // As in Word's tables, a selection that leaves its cell becomes one of cells.
        if !spot.rect.expand2(vec2(40.0, 12.0)).contains(now) {
            self.tab.view.cursor.words = None;
            super::dragging::start(ui.ctx(), false);
        } else if let Some(words) = &mut self.tab.view.cursor.words {
            words.head = words.layout.place_near(now - spot.rect.min.to_vec2() - words.offset).unwrap_or(words.head);
            ui.request_repaint();
        }
        true
    }

    fn start_words(&mut self, ui: &Ui, spot: &Spot, response: &Response, point: Pos2) -> bool {
        let is_handle = self.tab.view.arrangement.columns[spot.column].0 == Column::Id;
        let has_modifier = ui.input(|input| input.modifiers.any());
        if is_handle || has_modifier || self.tab.editing.is_some() {
            return false;
        }
        for (number, piece) in spot.cell.pieces.iter().enumerate() {
            let id = response.id.with(number);
            let shift = ui.data(|data| data.get_temp::<f32>(id)).unwrap_or_default();
            let offset = piece.offset - vec2(shift, 0.0);
            let inside = point - spot.rect.min.to_vec2() - offset;
            if !piece.has_words() || !piece.layout.is_on_text(inside) {
                continue;
            }
            let Some(place) = piece.layout.place_near(inside) else { return false };
            let part = if let What::Value(definition) = piece.what { Some(definition) } else { None };
            let mut range = place..place;
            if response.double_clicked() {
                let may_edit = spot.row.place().zip(part).is_some_and(|(row, id)| self.tab.may_edit(row, id).is_ok());
                if may_edit || matches!(piece.what, What::Table(_)) {
                    return false;
                }
                range = piece.layout.word_around(place);
            }
            let view = &mut self.tab.view;
            view.select(spot.row.key, spot.column);
            view.scroll.reveal = None;
            view.cursor.part = part;
            let layout = Arc::clone(&piece.layout);
            view.cursor.words = Some(Words { piece: id, layout, offset, anchor: range.start, head: range.end });
            self.tab.refusal = None;
            ui.memory_mut(|memory| memory.request_focus(self.tab.table_id()));
            return true;
        }
        false
    }
}
