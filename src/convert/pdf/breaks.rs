//! Where a paragraph's lines end, and how much room it needs so that no word is broken.

use std::ops::Range;

use unicode_linebreak::{BreakOpportunity, linebreaks};

use super::fonts::Fonts;
use super::pieces::{Look, Piece, Pieces};
use crate::convert::report::{Measure, Need};
use crate::richtext::{Length, Object, Paragraph};

/// Sums of the same widths differ by this much, through rounding.
const TOLERANCE: f32 = 0.01;

/// What lies between two places where a line may end.
struct Segment {
    pieces: Range<usize>,
    ends_line: bool,
}

/// Without the spaces at the end, which may hang over the edge.
pub(super) fn visible(pieces: &[Piece]) -> &[Piece] {
    &pieces[..pieces.iter().rposition(|piece| !piece.is_space()).map_or(0, |last| last + 1)]
}

/// Where each line ends. Gives the tabs their widths.
pub(super) fn line_ends(pieces: &mut Pieces, room: f32, indent: f32) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut line_start = 0;
    let mut used = indent;
    for Segment { pieces: range, ends_line } in segments(pieces) {
        let all = &pieces.all;
        if range.start > line_start && advance(used, visible(&all[range.clone()])) > room + TOLERANCE {
            line_start = range.start;
            ends.push(line_start);
            used = 0.0;
        }
        for at in range.clone() {
            // Only a word that is wider than a whole line gets here.
            if at > range.start && used + all[at].width > room + TOLERANCE && !all[at].is_space() {
                line_start = before_number(all, line_start, at);
                ends.push(line_start);
                used = advance(0.0, &all[line_start..at]);
            }
            used = after(used, &all[at]);
        }
        if ends_line {
            line_start = range.end;
            ends.push(line_start);
            used = 0.0;
        }
    }
    if line_start < pieces.all.len() {
        ends.push(pieces.all.len());
    }
    if pieces.text.contains('\t') {
        widen_tabs(&mut pieces.all, &ends, indent);
    }
    ends
}

impl Measure for Fonts {
    fn take_doubt(&mut self) -> bool {
        Fonts::take_doubt(self)
    }

    fn paragraph(&mut self, paragraph: &Paragraph, size: f32, widest_word: f32) -> Need {
        // An identifier or a date reads best in one piece, but an address may end a line at a hyphen or a slash.
        let longest_compound = 12.0 * size;
        // For a picture, and for a word that must be broken in any case.
        let narrow = 5.0 * size;
        let picture = |object: &Object| match object.width {
            Some(Length::Pixels(width)) => Some([width, 0.0]),
            _ => Some([200.0, 0.0]),
        };
        let pieces = Pieces::new(paragraph, size, self, picture);
        let mut need = Need::default();
        let mut used = paragraph.indent.max(0.0);
        let mut compound = 0.0;
        for Segment { pieces: range, ends_line } in segments(&pieces) {
            let segment = &pieces.all[range.clone()];
            let mut word = advance(0.0, visible(segment));
            if word > widest_word || segment.iter().any(|piece| matches!(piece.look, Look::Picture)) {
                word = word.min(narrow);
            }
            if range.start == 0 {
                // The indent never takes more than half of a line.
                word += used.min(word);
            }
            if compound + word <= longest_compound {
                word += compound;
            }
            compound = if segment.last().is_some_and(|last| last.c.is_ascii_punctuation()) { word } else { 0.0 };
            need.words = need.words.max(word);
            need.most = need.most.max(advance(used, visible(segment)));
            used = if ends_line { 0.0 } else { advance(used, segment) };
        }
        need
    }
}

fn segments(pieces: &Pieces) -> Vec<Segment> {
    let mut segments = Vec::new();
    let mut start = 0;
    for (byte, opportunity) in linebreaks(&pieces.text) {
        let ends_line = opportunity == BreakOpportunity::Mandatory;
        let end = start + pieces.all[start..].iter().take_while(|piece| piece.bytes.start < byte).count();
        let holds_on = match pieces.all[start..end].last().map(|last| last.c) {
            None => continue,
            // No hyphen is drawn, so a word that is broken at a soft one would read as two.
            Some('\u{ad}') => true,
            // A unit, such as N/mm.
            Some('/') => end - start <= 4,
            Some(_) => false,
        };
        if ends_line || !holds_on {
            segments.push(Segment { pieces: start..end, ends_line });
            start = end;
        }
    }
    segments
}

/// How much of a line is used after a piece.
fn after(used: f32, piece: &Piece) -> f32 {
    match piece.look {
        Look::Tab { stop } => ((used + piece.width) / stop).ceil() * stop,
        _ => used + piece.width,
    }
}

fn advance(used: f32, pieces: &[Piece]) -> f32 {
    pieces.iter().fold(used, after)
}

/// The start of the number that a break before `at` would cut, unless that number fills the line.
fn before_number(pieces: &[Piece], line_start: usize, at: usize) -> usize {
    let is_of_number = |piece: &Piece| piece.c.is_numeric() || matches!(piece.c, '.' | ',');
    if !is_of_number(&pieces[at]) {
        return at;
    }
    let before = pieces[line_start..at].iter().rposition(|piece| !is_of_number(piece));
    before.map_or(at, |before| line_start + before + 1)
}

fn widen_tabs(pieces: &mut [Piece], ends: &[usize], indent: f32) {
    let mut used = indent;
    let mut start = 0;
    for &end in ends {
        for piece in &mut pieces[start..end] {
            let next = after(used, piece);
            if matches!(piece.look, Look::Tab { .. }) {
                piece.width = next - used;
            }
            used = next;
        }
        used = 0.0;
        start = end;
    }
}
