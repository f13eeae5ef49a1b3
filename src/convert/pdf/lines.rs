//! Breaks a paragraph into lines.

use std::ops::Range;

use unicode_linebreak::{BreakOpportunity, linebreaks};

use super::fonts::Glyph;
use super::galley::{Galley, Ink, Item};
use super::layout::Setter;
use crate::convert::look::{INK, LINK};
use crate::richtext::{Align, Inline, Paragraph, Script, Style};

/// How far a line reaches above and below its baseline, as parts of the text's size.
pub(super) const ASCENT: f32 = 1.06;
const DESCENT: f32 = 0.36;
const PICTURE: char = '\u{fffc}';

/// A character or a picture.
struct Piece {
    c: char,
    /// Its place among the paragraph's inlines.
    inline: usize,
    glyph: Option<Glyph>,
    width: f32,
    ascent: f32,
    descent: f32,
}

fn is_unseen(c: char) -> bool {
    (c.is_control() && c != '\t')
        || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

/// Without the spaces at the end, which may hang over the edge.
fn visible(pieces: &[Piece]) -> &[Piece] {
    &pieces[..pieces.iter().rposition(|piece| !piece.c.is_whitespace()).map_or(0, |last| last + 1)]
}

fn width(pieces: &[Piece]) -> f32 {
    pieces.iter().map(|piece| piece.width).sum()
}

/// Where each line ends. A word that is wider than a line is broken anywhere.
fn line_ends(pieces: &[Piece], room: f32, indent: f32) -> Vec<usize> {
    let text: String = pieces.iter().map(|piece| piece.c).collect();
    let mut ends = Vec::new();
    let mut used = indent;
    let mut start = 0;
    let mut start_byte = 0;
    for (byte, opportunity) in linebreaks(&text) {
        let end = start + text[start_byte..byte].chars().count();
        let is_started = start > ends.last().copied().unwrap_or(0);
        if is_started && used + width(visible(&pieces[start..end])) > room {
            ends.push(start);
            used = 0.0;
        }
        for (at, piece) in (start..end).zip(&pieces[start..end]) {
            if at > start && used + piece.width > room + 0.01 && !piece.c.is_whitespace() {
                ends.push(at);
                used = 0.0;
            }
            used += piece.width;
        }
        if opportunity == BreakOpportunity::Mandatory {
            ends.push(end);
            used = 0.0;
        }
        start = end;
        start_byte = byte;
    }
    ends
}

impl Setter<'_> {
    pub fn paragraph(&mut self, paragraph: &Paragraph, x: &Range<f32>) -> Galley {
        let room = x.end - x.start;
        let pieces = self.pieces(paragraph, room);
        let indent = paragraph.indent.min(room / 2.0).max(0.0);
        let height = if pieces.is_empty() { (ASCENT + DESCENT) * self.size } else { 0.0 };
        let mut galley = Galley { height, ..Galley::default() };
        let mut start = 0;
        for end in line_ends(&pieces, room, indent) {
            let line = &pieces[start..end];
            let left = x.start + if start == 0 { indent } else { 0.0 };
            let spare = (x.end - left - width(visible(line))).max(0.0);
            let mut left = match paragraph.align {
                Align::Start => left,
                Align::Centre => left + spare / 2.0,
                Align::End => left + spare,
            };
            let ascent = line.iter().map(|piece| piece.ascent).fold(0.0, f32::max);
            let y = galley.height..galley.height + ascent + line.iter().map(|piece| piece.descent).fold(0.0, f32::max);
            let face = |piece: &Piece| piece.glyph.map(|glyph| glyph.face);
            for run in visible(line).chunk_by(|a, b| a.inline == b.inline && face(a) == face(b)) {
                let x = left..left + width(run);
                left = x.end;
                let marks = self.marks(run, &paragraph.inlines[run[0].inline], ascent);
                galley.items.extend(marks.into_iter().map(|ink| Item { x: x.clone(), y: y.clone(), ink }));
            }
            galley.height = y.end;
            start = end;
        }
        galley
    }

    fn size_of(&self, style: &Style) -> f32 {
        self.size * style.scale * if style.script == Script::None { 1.0 } else { 0.75 }
    }

    fn pieces(&mut self, paragraph: &Paragraph, room: f32) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (inline, content) in paragraph.inlines.iter().enumerate() {
            match content {
                Inline::Text(text, style) => {
                    let size = self.size_of(style);
                    let line = self.size * style.scale;
                    for c in text
                        .chars()
                        .flat_map(|c| if c == '\t' { std::iter::repeat_n(' ', 4) } else { std::iter::repeat_n(c, 1) })
                    {
                        let shown = if c == '\u{a0}' { ' ' } else { c };
                        let glyph = (!is_unseen(c)).then(|| self.fonts.glyph(shown, style));
                        let width = glyph.map_or(0.0, |glyph| glyph.advance * size);
                        pieces.push(Piece { c, inline, glyph, width, ascent: ASCENT * line, descent: DESCENT * line });
                    }
                }
                Inline::Object(object) => pieces.extend(self.images.get(object).map(|(_, image)| {
                    let [width, ascent] = image.fitted(object, [room, self.tallest]);
                    Piece { c: PICTURE, inline, glyph: None, width, ascent, descent: 3.0 }
                })),
            }
        }
        pieces
    }

    /// For pieces of one inline and one face.
    fn marks(&self, run: &[Piece], inline: &Inline, baseline: f32) -> Vec<Ink> {
        let style = match inline {
            Inline::Text(_, style) => style,
            Inline::Object(object) => {
                let image =
                    |(index, _)| Ink::Image { index, from_top: baseline - run[0].ascent, height: run[0].ascent };
                return self.images.get(object).map(image).into_iter().collect();
            }
        };
        let size = self.size_of(style);
        let baseline = match style.script {
            Script::None => baseline,
            Script::Sub => baseline + 0.25 * size,
            Script::Super => baseline - 0.45 * size,
        };
        let colour = style.colour.unwrap_or(if style.link.is_some() { LINK } else { INK });
        let bar = |above: f32, height: f32, colour| Ink::Bar {
            from_top: baseline - above * size,
            height: height * size,
            colour,
        };
        let codes = run.iter().filter_map(|piece| piece.glyph).flat_map(|glyph| glyph.code.to_be_bytes()).collect();
        let marks = [
            style.background.map(|background| bar(0.98, 1.26, background)),
            run[0].glyph.map(|Glyph { face, .. }| Ink::Text {
                baseline,
                face,
                size,
                slanted: style.italic,
                colour,
                codes,
            }),
            style.underline.then(|| bar(-0.12, 0.06, colour)),
            style.strike.then(|| bar(0.32, 0.06, colour)),
            style.link.clone().map(Ink::Link),
        ];
        marks.into_iter().flatten().collect()
    }
}
