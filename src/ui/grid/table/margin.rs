//! The notes beside the rows, and the words in the cells that they are about. A row is as tall as its notes need.

use std::ops::Range;

use egui::{Color32, Pos2, Rect, Stroke, Ui, UiBuilder, pos2, vec2};

use super::cells::{Cell, Piece, What};
use super::rows::Spot;
use super::{Table, clipped};
use crate::exchange::comments;
use crate::model::{Id, ObjectId};
use crate::ui::document::feature::{Area, Note, Passage};
use crate::ui::document::tab::Tab;
use crate::view::{Nesting, Row};

/// Around each note.
const GAP: f32 = 4.0;
const INSET: f32 = 10.0;

pub(super) struct PlacedNote {
    note: Note,
    /// From the row's top.
    top: f32,
    /// The column that its words are in, and their first box from that cell's corner.
    words: Option<(usize, Rect)>,
}

impl PlacedNote {
    pub fn bottom(&self) -> f32 {
        self.top + self.note.height + GAP
    }
}

/// Which of a piece's letters a passage is. `None` if the piece does not show it.
fn letters_in(tab: &Tab, row: &Row, piece: &Piece, passage: &Passage) -> Option<Range<usize>> {
    let before = match &piece.what {
        What::Value(definition) if *definition == passage.definition && row.object == Some(passage.object) => 0,
        What::Table(nodes) => {
            let cell = nodes.iter().position(|&node| object_of(tab, node) == Some(passage.object))?;
            let mut before = piece.layout.letters_before(piece.layout.start_of_cell(cell)?);
            let object = tab.model().at(passage.object);
            let parts: Vec<_> = tab.reading().main(object, Nesting::Leaf).parts().collect();
            for &earlier in &parts[..parts.iter().position(|&part| part == passage.definition)?] {
                before += comments::Spot::whole(object, earlier).map_or(0, |spot| spot.letters.end);
            }
            before
        }
        _ => return None,
    };
    Some(before + passage.letters.start..before + passage.letters.end)
}

fn object_of(tab: &Tab, node: Id) -> Option<ObjectId> {
    Some(tab.place_of(node)?.owner)
}

impl Table<'_> {
    /// With the letters that each has in the piece.
    fn passages_in(&self, row: &Row, piece: &Piece) -> Vec<(Range<usize>, Passage)> {
        let objects: Vec<ObjectId> = match &piece.what {
            What::Value(_) => row.object.into_iter().collect(),
            What::Table(nodes) => nodes.iter().filter_map(|&node| object_of(self.tab, node)).collect(),
            _ => Vec::new(),
        };
        let mut found = Vec::new();
        for object in objects {
            for passage in
                self.tab.features.iter().flat_map(|feature| feature.passages(self.tab, self.shell.theme, object))
            {
                found.extend(letters_in(self.tab, row, piece, &passage).map(|letters| (letters, passage)));
            }
        }
        found
    }

    pub fn highlights(&self, row: &Row, piece: &Piece) -> Vec<(Range<usize>, Color32)> {
        self.passages_in(row, piece).into_iter().map(|(letters, passage)| (letters, passage.fill)).collect()
    }

    /// The note whose words are at a point.
    pub fn note_at(&self, spot: &Spot, point: Pos2) -> Option<ObjectId> {
        for piece in &spot.cell.pieces {
            let inside = point - spot.rect.min.to_vec2() - piece.offset;
            for (letters, passage) in self.passages_in(spot.row, piece) {
                if piece.layout.boxes_of(&letters).iter().any(|rect| rect.contains(inside)) {
                    return passage.note;
                }
            }
        }
        None
    }

    pub fn place_notes(&mut self, index: usize, cells: &[Cell]) -> Vec<PlacedNote> {
        let mut placed: Vec<PlacedNote> = Vec::new();
        if !self.tab.has_margin {
            return placed;
        }
        let row = self.tab.view.sheet.rows[index].clone();
        for feature in self.tab.features {
            for note in feature.notes(self.tab, self.shell, &row, self.margin.width() - INSET - GAP) {
                let words = note.beside.as_ref().and_then(|passage| self.first_box(&row, cells, passage));
                let level = words.map_or(0.0, |(_, rect)| rect.top() - 2.0);
                let top = placed.last().map_or(GAP, PlacedNote::bottom).max(level).round();
                placed.push(PlacedNote { note, top, words });
            }
        }
        placed
    }

    fn first_box(&self, row: &Row, cells: &[Cell], passage: &Passage) -> Option<(usize, Rect)> {
        for (column, cell) in cells.iter().enumerate() {
            for piece in &cell.pieces {
                if let Some(letters) = letters_in(self.tab, row, piece, passage) {
                    return Some((column, piece.layout.boxes_of(&letters).first()?.translate(piece.offset)));
                }
            }
        }
        None
    }

    pub fn draw_margin(&mut self, ui: &mut Ui, area: Rect) {
        if self.margin.width() <= 0.0 {
            return;
        }
        let theme = self.shell.theme;
        let ground = area.with_min_x(self.margin.left());
        ui.painter().rect_filled(ground, 0, theme.panel);
        ui.painter().vline(ground.left() + 0.5, ground.y_range(), Stroke::new(1.0, theme.line));
        let mut ui = clipped(ui, self.margin, self.body.union(self.margin));
        for (place, row) in self.drawn.clone() {
            let Some(measured) = self.measured.get(&place).cloned() else { continue };
            for PlacedNote { note, top, words } in &measured.notes {
                let corner = pos2(self.margin.left() + INSET, row.top() + top);
                let room = Rect::from_min_size(corner, vec2(self.margin.width() - INSET - GAP, note.height));
                if note.is_current
                    && let Some((column, words)) = *words
                {
                    let end = words.right_bottom() + vec2(self.column_span(column).0.min, row.top());
                    let edge = pos2(self.margin.left(), end.y);
                    let line = vec![end.min(edge), edge, room.left_top() + vec2(0.0, 12.0)];
                    ui.painter().line(line, Stroke::new(1.0, theme.accent.gamma_multiply(0.6)));
                }
                if note.is_current || ui.is_rect_visible(room) {
                    let id = self.tab.id.with(("note", self.tab.view.key_at(place), note.id));
                    Area::Margin(note.id).fill(
                        &mut ui.new_child(UiBuilder::new().scope_id(id).max_rect(room)),
                        self.tab,
                        self.shell,
                    );
                }
            }
        }
    }
}
