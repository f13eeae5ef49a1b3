//! Cuts a paragraph into the pieces that lines are made of, each with its glyphs and its size.

use std::ops::Range;

use unicode_bidi::Level;
use unicode_script::{Script as Writing, UnicodeScript};
use unicode_segmentation::UnicodeSegmentation;

use super::directions::{Directions, PICTURE, flat_text};
use super::fonts::{Fonts, Glyph, is_unseen};
use super::shaping::{Outline, Word};
use crate::richtext::{Inline, Object, Paragraph, Script, Style};

/// How far a line reaches above and below its baseline, as parts of the text's size.
pub(super) const ASCENT: f32 = 1.06;
pub(super) const DESCENT: f32 = 0.36;
/// Belongs to no script, but joins Arabic letters.
const TATWEEL: char = '\u{640}';

/// A paragraph in the order of reading.
pub(super) struct Pieces {
    pub text: String,
    pub directions: Directions,
    pub all: Vec<Piece>,
}

/// A character, a shaped cluster or a picture.
pub(super) struct Piece {
    /// Its first character.
    pub c: char,
    /// In the paragraph's text.
    pub bytes: Range<usize>,
    /// Its place among the paragraph's inlines.
    pub inline: usize,
    pub look: Look,
    pub width: f32,
    pub ascent: f32,
    pub descent: f32,
}

pub(super) enum Look {
    Nothing,
    /// As wide as a space, until its line is known.
    /// `stop` is the distance from one tab stop to the next.
    Tab {
        stop: f32,
    },
    Picture,
    Glyph(Glyph),
    Shaped(Box<[Outline]>),
}

impl Piece {
    pub fn is_space(&self) -> bool {
        self.c.is_whitespace() && !matches!(self.look, Look::Shaped(_))
    }
}

impl Pieces {
    /// `size` is that of body text. `picture` gives an object's width and height.
    pub fn new(
        paragraph: &Paragraph,
        size: f32,
        fonts: &mut Fonts,
        picture: impl Fn(&Object) -> Option<[f32; 2]>,
    ) -> Self {
        let text = flat_text(paragraph);
        let directions = Directions::of(&text);
        let mut all = Vec::with_capacity(text.len());
        let mut start = 0;
        for (inline, content) in paragraph.inlines.iter().enumerate() {
            match content {
                Inline::Text(own, style) => {
                    let mut cutter =
                        Cutter { fonts, text: &text, directions: &directions, all: &mut all, inline, style, size };
                    cutter.cut(start..start + own.len());
                    start += own.len();
                }
                Inline::Object(object) => {
                    let bytes = start..start + PICTURE.len_utf8();
                    start = bytes.end;
                    if let Some([width, ascent]) = picture(object) {
                        all.push(Piece { c: PICTURE, bytes, inline, look: Look::Picture, width, ascent, descent: 3.0 });
                    }
                }
            }
        }
        Self { text, directions, all }
    }

    pub fn level(&self, piece: &Piece) -> Level {
        self.directions.level(piece.bytes.start)
    }
}

/// The size of the glyphs in a style, where that of body text is `body`.
pub(super) fn size_of(style: &Style, body: f32) -> f32 {
    body * style.scale * if style.script == Script::None { 1.0 } else { 0.75 }
}

/// Whether a character looks the same whatever its neighbours are.
fn stands_alone(c: char) -> bool {
    use Writing::{Bopomofo, Common, Cyrillic, Greek, Han, Hangul, Hiragana, Katakana, Latin, Unknown};
    c != TATWEEL
        && matches!(
            c.script(),
            Common | Unknown | Latin | Greek | Cyrillic | Han | Hiragana | Katakana | Bopomofo | Hangul
        )
}

fn needs_shaping(grapheme: &str, level: Level) -> bool {
    let mut seen = grapheme.chars().filter(|&c| !is_unseen(c));
    let Some(first) = seen.next() else { return false };
    // From right to left, any sign may be one that is mirrored.
    seen.next().is_some() || !stands_alone(first) || (level.is_rtl() && !first.is_whitespace())
}

/// Cuts the text of one inline.
struct Cutter<'a> {
    fonts: &'a mut Fonts,
    text: &'a str,
    directions: &'a Directions,
    all: &'a mut Vec<Piece>,
    inline: usize,
    style: &'a Style,
    /// Of body text.
    size: f32,
}

impl Cutter<'_> {
    fn cut(&mut self, bytes: Range<usize>) {
        let own = &self.text[bytes.clone()];
        // Latin letters and common punctuation, of which most documents consist, need no closer look.
        if self.directions.all_from_left() && own.chars().all(|c| matches!(c, ..'\u{300}' | '\u{2010}'..='\u{2027}')) {
            return self.characters(bytes);
        }
        // What waits to be shaped: it has one direction and one script.
        let mut word = bytes.start..bytes.start;
        let mut word_script = None;
        for (offset, grapheme) in own.grapheme_indices(true) {
            let start = bytes.start + offset;
            let end = start + grapheme.len();
            let level = self.directions.level(start);
            let is_shaped = needs_shaping(grapheme, level);
            let script = grapheme
                .chars()
                .map(|c| c.script())
                .find(|script| !matches!(script, Writing::Common | Writing::Inherited));
            let is_other_script = script.is_some() && word_script.is_some() && script != word_script;
            if !is_shaped || is_other_script || level != self.directions.level(word.start) {
                self.word(word);
                word = start..start;
                word_script = None;
            }
            if is_shaped {
                word.end = end;
                word_script = word_script.or(script);
            } else {
                self.characters(start..end);
                word = end..end;
            }
        }
        self.word(word);
    }

    /// In one font if any has all of it, or else each grapheme in its own.
    fn word(&mut self, bytes: Range<usize>) {
        if bytes.is_empty() || self.shape(bytes.clone()) {
            return;
        }
        for (offset, grapheme) in self.text[bytes.clone()].grapheme_indices(true) {
            let start = bytes.start + offset;
            if !self.shape(start..start + grapheme.len()) {
                self.characters(start..start + grapheme.len());
            }
        }
    }

    /// Returns whether one font could do it.
    fn shape(&mut self, bytes: Range<usize>) -> bool {
        let Some(face) = self.fonts.face_for(&self.text[bytes.clone()], self.style) else { return false };
        let from_right = self.directions.level(bytes.start).is_rtl();
        let word = Word { text: self.text, bytes: bytes.clone(), from_right, bold: self.style.bold };
        let Some(clusters) = self.fonts.shape(&word, face) else { return false };
        let mut clusters = clusters.into_iter().peekable();
        let mut start = bytes.start;
        while let Some(cluster) = clusters.next() {
            let end = clusters.peek().map_or(bytes.end, |next| next.start).max(start);
            let c = self.text[start..end].chars().next().unwrap_or_default();
            self.push(c, start..end, Look::Shaped(cluster.outlines.into()), cluster.advance);
            start = end;
        }
        true
    }

    /// One glyph for each character.
    fn characters(&mut self, bytes: Range<usize>) {
        for (offset, c) in self.text[bytes.clone()].char_indices() {
            let own = bytes.start + offset..bytes.start + offset + c.len_utf8();
            if c == '\t' {
                let space = self.fonts.glyph(' ', self.style);
                self.push(c, own, Look::Tab { stop: crate::richtext::TAB_STOP * self.size }, space.advance);
            } else if is_unseen(c) {
                self.push(c, own, Look::Nothing, 0.0);
            } else {
                let glyph = self.fonts.glyph(if c == '\u{a0}' { ' ' } else { c }, self.style);
                self.push(c, own, Look::Glyph(glyph), glyph.advance);
            }
        }
    }

    fn push(&mut self, c: char, bytes: Range<usize>, look: Look, advance: f32) {
        let line = self.size * self.style.scale;
        let width = advance * size_of(self.style, self.size);
        self.all.push(Piece {
            c,
            bytes,
            inline: self.inline,
            look,
            width,
            ascent: ASCENT * line,
            descent: DESCENT * line,
        });
    }
}
