//! Selecting words with the pointer or by keys, in a cell that is not being edited.

use std::ops::Range;
use std::sync::Arc;

use egui::{Pos2, Response, Ui, vec2};

use super::Table;
use super::cells::{Piece, What};
use super::rows::Spot;
use crate::base::{Direction, Selecting};
use crate::model::Id;
use crate::richtext::Position;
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
            if let Some(head) = words.layout.place_near(now - spot.rect.min.to_vec2() - words.offset) {
                let start = *words.pressed.get_or_insert(words.anchor);
                (words.anchor, words.head) = words.layout.dragged(start, head);
            }
            ui.request_repaint();
        }
        true
    }

    /// Makes the steps that keys have asked for, in the cell at the cursor.
    pub fn step_words(&mut self, ui: &Ui, spot: &Spot, cell_id: egui::Id) {
        let cursor = &mut self.tab.view.cursor;
        for (direction, selecting) in std::mem::take(&mut cursor.word_steps) {
            let selected = cursor.words.as_ref().map(|words| words.piece);
            let pieces =
                || spot.cell.pieces.iter().enumerate().filter(|(_, piece)| piece.has_words() && !piece.is_remark);
            let is_meant = |(number, piece): &(usize, &Piece)| match selected {
                Some(id) => cell_id.with(number) == id,
                None => cursor.part.map(What::Value).as_ref() == Some(&piece.what),
            };
            let Some((number, piece)) = pieces().find(is_meant).or(pieces().next_back()) else { return };
            let all = piece.layout.all_words();
            let is_forward = direction == Direction::Forward;
            let range = match (&cursor.words, selecting) {
                (None, _) if is_forward => {
                    let cell = cells_of(piece).iter().position(|&node| Some(node) == cursor.key);
                    let start = cell.and_then(|cell| piece.layout.start_of_cell(cell)).unwrap_or_default();
                    all.iter().find(|word| word.start >= start).cloned()
                }
                (None, _) => all.last().cloned(),
                (Some(words), Selecting::Anew) if is_forward => {
                    all.iter().find(|word| word.start >= words.range().end).cloned()
                }
                (Some(words), Selecting::Anew) => all.iter().rfind(|word| word.end <= words.range().start).cloned(),
                (Some(words), Selecting::Extend) => extended(&all, words.range(), is_forward),
            };
            if let Some(range) = range {
                cursor.part = if let What::Value(definition) = piece.what { Some(definition) } else { None };
                let words = words_in(piece, cell_id.with(number), piece.offset, range);
                let end = words.layout.letters_before(words.head);
                let last = words.layout.boxes_of(&(end.saturating_sub(1)..end)).pop();
                self.tab.view.scroll.keep_in_view =
                    last.map(|it| it.translate(spot.rect.min.to_vec2() + piece.offset).y_range());
                cursor.words = Some(words);
                ui.request_repaint();
            }
        }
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
                // Where the margin is what the user works with, a double click is for quoting.
                if !self.tab.needs_margin && (may_edit || matches!(piece.what, What::Table(_))) {
                    return false;
                }
                range = piece.layout.word_around(place);
            }
            if !self.tab.commit(self.shell) {
                return false;
            }
            let view = &mut self.tab.view;
            view.select(spot.row.key, spot.column);
            view.scroll.reveal = None;
            view.cursor.part = part;
            view.cursor.words = Some(words_in(piece, id, offset, range));
            self.tab.refusal = None;
            ui.memory_mut(|memory| memory.request_focus(self.tab.table_id()));
            return true;
        }
        false
    }
}

fn cells_of(piece: &Piece) -> &[Id] {
    if let What::Table(nodes) = &piece.what { nodes } else { &[] }
}

fn words_in(piece: &Piece, id: egui::Id, offset: egui::Vec2, range: Range<Position>) -> Words {
    let layout = Arc::clone(&piece.layout);
    Words {
        piece: id,
        layout,
        cells: cells_of(piece).to_vec(),
        offset,
        anchor: range.start,
        head: range.end,
        pressed: None,
    }
}

/// With a word more at its end, or one less. A single word grows backwards.
fn extended(all: &[Range<Position>], selected: Range<Position>, is_forward: bool) -> Option<Range<Position>> {
    if is_forward {
        return Some(selected.start..all.iter().find(|word| word.end > selected.end)?.end);
    }
    let earlier = all.iter().rfind(|word| word.end < selected.end)?;
    Some(if earlier.end > selected.start { selected.start..earlier.end } else { earlier.start..selected.end })
}
