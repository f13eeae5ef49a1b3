//! Selecting words in a text that is only shown.

use std::ops::Range;

use egui::Pos2;

use super::{Counting, Layout, Passage};
use crate::richtext::{Block, Inline, Paragraph, Position, Style};

/// The punctuation that is no part of the word beside it.
pub(super) const OPENING: [char; 4] = ['(', '“', '„', '"'];
pub(super) const CLOSING: [char; 10] = ['.', ',', ';', ':', '!', '?', ')', '”', '“', '"'];

/// In characters. What runs on for longer without a space is an address, or a sentence in Chinese.
const LONGEST_WORD: usize = 30;

impl Layout {
    /// The place between two characters that is nearest to a point, counted in [`Counting::Passages`].
    pub fn place_near(&self, point: Pos2) -> Option<Position> {
        self.nearest(point, Counting::Passages, |_| true)
    }

    /// Whether a point is on a line of text, and not in the empty room beside it.
    pub fn is_on_text(&self, point: Pos2) -> bool {
        const SLACK: f32 = 8.0;
        for line in self.passages_near(egui::Rangef::point(point.y)).flat_map(|(_, passage)| &passage.lines) {
            let Some((first, last)) = line.edges.first().zip(line.edges.last()) else { continue };
            let x = point.x - line.rect.left();
            if line.rect.y_range().contains(point.y) && last > first && (first - SLACK..=last + SLACK).contains(&x) {
                return true;
            }
        }
        false
    }

    /// All between the spaces before and after a place, without the punctuation at its ends.
    pub fn word_around(&self, place: Position) -> Range<Position> {
        let text = self.passages.get(place.line).map_or("", |passage| &passage.text);
        let characters: Vec<char> = text.chars().collect();
        let mut start = place.offset.min(characters.len());
        let mut end = start;
        while start > 0 && !characters[start - 1].is_whitespace() {
            start -= 1;
        }
        while end < characters.len() && !characters[end].is_whitespace() {
            end += 1;
        }
        while start < end && OPENING.contains(&characters[start]) {
            start += 1;
        }
        while start < end && CLOSING.contains(&characters[end - 1]) {
            end -= 1;
        }
        Position { offset: start, ..place }..Position { offset: end, ..place }
    }

    /// Where a selection starts and ends that was dragged from one place to another. As in Word, one that has left its
    /// first word takes whole words. Within a word, and in scripts that have no spaces, it is exact.
    pub fn dragged(&self, from: Position, to: Position) -> (Position, Position) {
        let (mut start, mut end) = (from.min(to), from.max(to));
        let (first, last) = (self.word_around(start), self.word_around(end));
        let is_word = |word: &Range<Position>| word.end.offset - word.start.offset <= LONGEST_WORD;
        if first != last && is_word(&first) && is_word(&last) {
            if first.start < start && start < first.end {
                start = first.start;
            }
            if last.start < end && end < last.end {
                end = last.end;
            }
        }
        if from <= to { (start, end) } else { (end, start) }
    }

    /// All of its letters, for a screen reader.
    pub fn text(&self) -> String {
        self.passages.iter().map(|passage| &*passage.text).collect::<Vec<_>>().join(" ")
    }

    /// The words between two places, with their strikes, powers and list numbers.
    pub fn words(&self, range: &Range<Position>) -> Vec<Block> {
        let mut blocks = Vec::new();
        for (number, passage) in self.passages.iter().enumerate().take(range.end.line + 1).skip(range.start.line) {
            let start = if number == range.start.line { range.start.offset } else { 0 };
            let end = if number == range.end.line { range.end.offset } else { usize::MAX };
            let mut inlines = Vec::new();
            if start == 0 && end > 0 && !passage.marker.is_empty() && range.start.line != range.end.line {
                inlines.push(Inline::Text(format!("{} ", passage.marker), Style::default()));
            }
            passage.add_inlines(start..end, &mut inlines);
            blocks.push(Block::Paragraph(Paragraph { inlines, ..Paragraph::default() }));
        }
        blocks
    }
}

impl Passage {
    fn add_inlines(&self, characters: Range<usize>, inlines: &mut Vec<Inline>) {
        const OBJECT: char = '\u{fffc}';
        let plain = Style::default();
        for (index, character) in self.text.chars().enumerate().take(characters.end).skip(characters.start) {
            let sign = self.signs.iter().find(|(range, _)| range.contains(&index));
            let style = sign.map_or(&plain, |(_, style)| style);
            let text = if character == OBJECT { "[picture or file]".to_owned() } else { character.to_string() };
            match inlines.last_mut() {
                Some(Inline::Text(earlier, same)) if same == style => earlier.push_str(&text),
                _ => inlines.push(Inline::Text(text, style.clone())),
            }
        }
    }
}
