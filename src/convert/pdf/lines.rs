//! Sets a paragraph line by line, each in the order in which it is seen.

use std::ops::Range;

use unicode_bidi::BidiInfo;

use super::breaks::{line_ends, visible};
use super::fonts::is_unseen;
use super::galley::{Galley, Ink, Item};
use super::layout::Setter;
use super::pieces::{ASCENT, DESCENT, Look, Piece, Pieces, size_of};
use super::shaping::Outline;
use crate::convert::look::{INK, LINK};
use crate::richtext::{Align, Inline, Object, Paragraph, Script};

impl Setter<'_> {
    pub fn paragraph(&mut self, paragraph: &Paragraph, x: &Range<f32>) -> Galley {
        let room = x.end - x.start;
        let picture = |object: &Object| Some(self.images.get(object)?.1.fitted(object, [room, self.tallest]));
        let mut pieces = Pieces::new(paragraph, self.size, &mut self.fonts, picture);
        let from_right = pieces.directions.from_right;
        let mut indent = paragraph.indent.min(room / 2.0).max(0.0);
        let height = if pieces.all.is_empty() { (ASCENT + DESCENT) * self.size } else { 0.0 };
        let mut galley = Galley { height, ..Galley::default() };
        let mut start = 0;
        for end in line_ends(&mut pieces, room, indent) {
            let line = &pieces.all[start..end];
            let seen = left_to_right(&pieces, visible(line));
            let spare = (room - indent - width(&seen)).max(0.0);
            let edge = if from_right { x.start } else { x.start + indent };
            let mut left = match paragraph.align {
                Align::Start if !from_right => edge,
                Align::Centre => edge + spare / 2.0,
                Align::Start | Align::End => edge + spare,
            };
            let ascent = line.iter().map(|piece| piece.ascent).fold(0.0, f32::max);
            let y = galley.height..galley.height + ascent + line.iter().map(|piece| piece.descent).fold(0.0, f32::max);
            let mut first = 0;
            for run in seen.chunk_by(|a, b| is_one_run(a, b)) {
                let x = left..left + width(run);
                left = x.end;
                let hidden = self.hidden_codes(&pieces, &seen, first..first + run.len());
                first += run.len();
                for ink in self.inks(run, hidden, &paragraph.inlines[run[0].inline], ascent) {
                    galley.items.push(Item { x: x.clone(), y: y.clone(), ink });
                }
            }
            galley.height = y.end;
            start = end;
            indent = 0.0;
        }
        galley
    }

    /// The characters of a shaped run. Readers expect them from left to right, and find the order of reading themselves.
    fn hidden_codes(&mut self, pieces: &Pieces, line: &[&Piece], run: Range<usize>) -> Vec<u8> {
        let mut codes = Vec::new();
        if !matches!(line[run.start].look, Look::Shaped(_)) {
            return codes;
        }
        for at in run {
            let text = &pieces.text[line[at].bytes.clone()];
            // The joiners are part of a word's spelling.
            let mut characters: Vec<_> =
                text.chars().filter(|&c| !is_unseen(c) || matches!(c, '\u{200c}' | '\u{200d}')).collect();
            if pieces.level(line[at]).is_rtl() {
                characters.reverse();
                // Readers take a bracket around Latin words for a part of them, and do not turn it back.
                let mut neighbours = line[at.saturating_sub(1)..line.len().min(at + 2)].iter();
                if neighbours.any(|piece| pieces.level(piece).is_ltr()) {
                    characters = characters.into_iter().map(other_bracket).collect();
                }
            }
            for c in characters {
                codes.extend(self.fonts.hidden_code(c).to_be_bytes());
            }
        }
        codes
    }

    fn inks(&self, run: &[&Piece], hidden: Vec<u8>, inline: &Inline, baseline: f32) -> Vec<Ink> {
        let style = match inline {
            Inline::Text(_, style) => style,
            Inline::Object(object) => {
                let image =
                    |(index, _)| Ink::Image { index, from_top: baseline - run[0].ascent, height: run[0].ascent };
                return self.images.get(object).map(image).into_iter().collect();
            }
        };
        let size = size_of(style, self.size);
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
        let slanted = style.italic;
        let text = match run[0].look {
            Look::Glyph(glyph) => {
                Some(Ink::Text { baseline, face: glyph.face, size, slanted, colour, codes: codes(run) })
            }
            Look::Shaped(_) => {
                Some(Ink::Shaped { baseline, size, slanted, colour, outlines: outlines(run, size), hidden })
            }
            Look::Nothing | Look::Tab { .. } | Look::Picture => None,
        };
        let inks = [
            style.background.map(|background| bar(0.98, 1.26, background)),
            text,
            style.underline.then(|| bar(-0.12, 0.06, colour)),
            style.strike.then(|| bar(0.32, 0.06, colour)),
            style.overline.then(|| bar(0.92, 0.06, colour)),
            style.link.clone().map(Ink::Link),
        ];
        inks.into_iter().flatten().collect()
    }
}

fn left_to_right<'a>(pieces: &Pieces, line: &'a [Piece]) -> Vec<&'a Piece> {
    if pieces.directions.all_from_left() {
        return line.iter().collect();
    }
    let levels: Vec<_> = line.iter().map(|piece| pieces.level(piece)).collect();
    BidiInfo::reorder_visual(&levels).into_iter().map(|at| &line[at]).collect()
}

fn width(pieces: &[&Piece]) -> f32 {
    pieces.iter().map(|piece| piece.width).sum()
}

/// Whether two neighbours are painted in one go.
fn is_one_run(a: &Piece, b: &Piece) -> bool {
    a.inline == b.inline
        && match (&a.look, &b.look) {
            (Look::Glyph(a), Look::Glyph(b)) => a.face == b.face,
            (Look::Shaped(_), Look::Shaped(_)) => true,
            _ => false,
        }
}

fn codes(run: &[&Piece]) -> Vec<u8> {
    let mut codes = Vec::with_capacity(2 * run.len());
    for piece in run {
        if let Look::Glyph(glyph) = piece.look {
            codes.extend(glyph.code.to_be_bytes());
        }
    }
    codes
}

fn outlines(run: &[&Piece], size: f32) -> Vec<Outline> {
    let mut all = Vec::new();
    let mut left = 0.0;
    for piece in run {
        if let Look::Shaped(own) = &piece.look {
            all.extend(own.iter().map(|outline| Outline { x: left + outline.x, ..*outline }));
        }
        left += piece.width / size.max(f32::EPSILON);
    }
    all
}

fn other_bracket(c: char) -> char {
    match c {
        '(' => ')',
        ')' => '(',
        '[' => ']',
        ']' => '[',
        '{' => '}',
        '}' => '{',
        _ => c,
    }
}
