//! Which parts of a paragraph read from right to left, by Unicode's bidirectional algorithm.

use unicode_bidi::{BidiClass, Direction, Level, ParagraphBidiInfo, bidi_class, get_base_direction_full};

use crate::richtext::{Block, Inline, Paragraph};

/// Stands for a picture in a paragraph's text.
pub(in crate::convert) const PICTURE: char = '\u{fffc}';

pub(in crate::convert) struct Directions {
    /// Of the paragraph as a whole, which its first letter decides.
    pub from_right: bool,
    /// For each byte. Empty if all of it reads from the left.
    levels: Vec<Level>,
}

impl Directions {
    pub fn of(text: &str) -> Self {
        if text.is_ascii() || !text.chars().any(turns) {
            return Self { from_right: false, levels: Vec::new() };
        }
        let from_right = get_base_direction_full(text) == Direction::Rtl;
        let base = if from_right { Level::rtl() } else { Level::ltr() };
        let mut levels = Vec::with_capacity(text.len());
        // The algorithm starts afresh after each line break.
        for line in text.split_inclusive(|c| bidi_class(c) == BidiClass::B) {
            levels.extend(ParagraphBidiInfo::new(line, Some(base)).reordered_levels(0..line.len()));
        }
        Self { from_right, levels }
    }

    pub fn all_from_left(&self) -> bool {
        self.levels.is_empty()
    }

    pub fn level(&self, byte: usize) -> Level {
        self.levels.get(byte).copied().unwrap_or(Level::ltr())
    }
}

/// The text of all inlines, one after another.
pub(in crate::convert) fn flat_text(paragraph: &Paragraph) -> String {
    let mut flat = String::new();
    for inline in &paragraph.inlines {
        match inline {
            Inline::Text(text, _) => flat.push_str(text),
            Inline::Object(_) => flat.push(PICTURE),
        }
    }
    flat
}

/// Whether the first paragraph reads from the right.
pub(super) fn starts_from_right(blocks: &[Block]) -> bool {
    match blocks.first() {
        Some(Block::Paragraph(paragraph)) => get_base_direction_full(flat_text(paragraph).as_str()) == Direction::Rtl,
        Some(Block::Group(group)) => starts_from_right(&group.blocks),
        _ => false,
    }
}

/// Whether a character can change the order of those around it.
fn turns(c: char) -> bool {
    use BidiClass::{AL, AN, R, RLE, RLI, RLO};
    // Hebrew is the first such script, and most text spares the look-up.
    c >= '\u{590}' && matches!(bidi_class(c), R | AL | AN | RLE | RLO | RLI)
}
