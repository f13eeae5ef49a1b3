//! What stands on a page, as the instructions that draw it.

use std::io::Write;
use std::ops::Range;

use super::embed::{HIDDEN_ADVANCE, HIDDEN_FONT};
use super::galley::{Ink, Item};
use super::operators::Operators;
use super::outlines::UNITS;
use super::shaping::Outline;
use crate::richtext::Colour;

pub(super) const POINTS_IN_A_PIXEL: f32 = 0.75;

/// Inter's italic is its upright at this slope.
const SLANT: f32 = 0.176;

pub(super) fn compress(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(4));
    // Writing to memory does not fail.
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap_or_default()
}

/// Packs one page after another. Its tables take longer to make than a page does to pack.
pub(super) struct Painter(flate2::write::ZlibEncoder<Vec<u8>>);

impl Painter {
    pub fn new() -> Self {
        Self(flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(2)))
    }

    /// A page's content, compressed.
    pub fn paint(&mut self, items: &[Item], paper: f32) -> Vec<u8> {
        // Writing to memory does not fail.
        let packed = self.0.write_all(&instructions(items, paper)).and_then(|()| self.0.reset(Vec::new()));
        packed.unwrap_or_default()
    }
}

pub(super) fn instructions(items: &[Item], paper: f32) -> Vec<u8> {
    let mut content = Operators::default();
    content.put(&[], "q").matrix([POINTS_IN_A_PIXEL, 0.0, 0.0, POINTS_IN_A_PIXEL, 0.0, 0.0], "cm");
    let mut current = None;
    let mut use_colour = |content: &mut Operators, colour: Colour| {
        if current.replace(colour) != Some(colour) {
            content.colour(colour, "rg");
        }
    };
    for Item { x, y, ink } in items {
        let width = x.end - x.start;
        let top = paper - y.start;
        match *ink {
            Ink::Text { baseline, face, size, slanted, colour, ref codes } => {
                use_colour(&mut content, colour);
                content.put(&[], "BT").name("F", Some(face)).put(&[size], "Tf");
                content.matrix([1.0, 0.0, if slanted { SLANT } else { 0.0 }, 1.0, x.start, top - baseline], "Tm");
                content.show(codes).put(&[], "ET");
            }
            Ink::Shaped { baseline, size, slanted, colour, ref outlines, ref hidden } => {
                use_colour(&mut content, colour);
                let scale = size / UNITS;
                let slant = if slanted { SLANT * scale } else { 0.0 };
                content.put(&[], "q").colour(colour, "RG");
                content.matrix([scale, 0.0, slant, scale, x.start, top - baseline], "cm");
                for Outline { number, x, y } in outlines {
                    draw(&mut content, "G", *number, [1.0, 0.0, 0.0, 1.0, (x * UNITS).round(), (y * UNITS).round()]);
                }
                content.put(&[], "Q");
                hide(&mut content, hidden, size, x, top - baseline);
            }
            Ink::Image { index, from_top, height } => {
                draw(&mut content, "I", index, [width, 0.0, 0.0, height, x.start, top - from_top - height]);
            }
            Ink::Bar { from_top, height, colour } => {
                use_colour(&mut content, colour);
                content.put(&[x.start, top - from_top - height, width, height], "re f");
            }
            Ink::Fill(colour) => {
                use_colour(&mut content, colour);
                content.put(&[x.start, paper - y.end, width, y.end - y.start], "re f");
            }
            Ink::Link(_) => {}
        }
    }
    content.put(&[], "Q");
    content.bytes
}

/// A picture or an outline, by its name among the resources.
fn draw(content: &mut Operators, letter: &str, number: usize, matrix: [f32; 6]) {
    content.put(&[], "q").matrix(matrix, "cm").name(letter, Some(number)).put(&[], "Do Q");
}

/// Spreads characters evenly over `x`, unseen, for readers to find and select.
fn hide(content: &mut Operators, codes: &[u8], size: f32, x: &Range<f32>, baseline: f32) {
    const INVISIBLE: f32 = 3.0;
    let natural = (codes.len() / 2) as f32 * HIDDEN_ADVANCE * size;
    if natural <= 0.0 {
        return;
    }
    let stretch = ((x.end - x.start) / natural).max(0.01);
    content.put(&[], "q BT").put(&[INVISIBLE], "Tr").name(HIDDEN_FONT, None).put(&[size], "Tf");
    content.matrix([stretch, 0.0, 0.0, 1.0, x.start, baseline], "Tm").show(codes).put(&[], "ET Q");
}
