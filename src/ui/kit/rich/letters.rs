//! Places in a layout, counted in [letters](crate::richtext::Shown): the characters that are no white space.

use std::ops::Range;

use egui::Rect;

use super::{Layout, Passage};
use crate::richtext::Position;

fn count(characters: impl Iterator<Item = char>) -> usize {
    characters.filter(|character| !character.is_whitespace()).count()
}

impl Layout {
    /// How many letters stand before a place.
    pub fn letters_before(&self, place: Position) -> usize {
        let earlier = self.passages.iter().take(place.line).flat_map(|passage| passage.text.chars());
        let own = self.passages.get(place.line).into_iter().flat_map(|passage| passage.text.chars().take(place.offset));
        count(earlier.chain(own))
    }

    /// Where the text starts in the table's cell with this number. `None` if it has none.
    pub fn start_of_cell(&self, cell: usize) -> Option<Position> {
        let cell = self.cells.get(cell)?;
        let is_inside = |passage: &Passage| passage.lines.first().is_some_and(|line| cell.contains(line.rect.center()));
        Some(Position { line: self.passages.iter().position(is_inside)?, offset: 0 })
    }

    /// The number of the table's cell that a place is in.
    pub fn cell_at(&self, place: Position) -> Option<usize> {
        let line = self.passages.get(place.line)?.lines.first()?;
        self.cells.iter().position(|cell| cell.contains(line.rect.center()))
    }

    /// A box on each line.
    pub fn boxes_of(&self, letters: &Range<usize>) -> Vec<Rect> {
        let mut boxes = Vec::new();
        let mut seen = 0;
        for passage in &self.passages {
            let mut characters: Option<Range<usize>> = None;
            for (index, _) in passage.text.chars().enumerate().filter(|(_, character)| !character.is_whitespace()) {
                if letters.contains(&seen) {
                    characters.get_or_insert(index..index).end = index + 1;
                }
                seen += 1;
            }
            boxes.extend(characters.into_iter().flat_map(|characters| passage.boxes(characters)));
            if seen >= letters.end {
                break;
            }
        }
        boxes
    }

    /// Every word, without the punctuation at its ends.
    pub fn all_words(&self) -> Vec<Range<Position>> {
        let mut words = Vec::new();
        for (line, passage) in self.passages.iter().enumerate() {
            let mut offset = 0;
            for piece in passage.text.split(char::is_whitespace) {
                let opened = piece.trim_start_matches(super::words::OPENING);
                let word = opened.trim_end_matches(super::words::CLOSING);
                let start = offset + piece.chars().count() - opened.chars().count();
                if !word.is_empty() {
                    words.push(
                        Position { line, offset: start }..Position { line, offset: start + word.chars().count() },
                    );
                }
                offset += piece.chars().count() + 1;
            }
        }
        words
    }
}
