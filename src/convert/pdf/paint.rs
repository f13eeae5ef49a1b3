//! What stands on a page, as the instructions that draw it.

use super::galley::{Ink, Item};
use crate::richtext::Colour;
use pdf_writer::{Content, Name, Str};
use std::io::Write;

pub(super) const POINTS_IN_A_PIXEL: f32 = 0.75;

/// Inter's italic is its upright at this slope.
const SLANT: f32 = 0.176;

pub(super) fn compress(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(4));
    // Writing to memory does not fail.
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap_or_default()
}

/// A page's content, compressed.
pub(super) fn paint(items: &[Item], paper: f32) -> Vec<u8> {
    let mut content = Content::new();
    content.save_state().transform([POINTS_IN_A_PIXEL, 0.0, 0.0, POINTS_IN_A_PIXEL, 0.0, 0.0]);
    let mut current = None;
    let mut use_colour = |content: &mut Content, colour: Colour| {
        if current.replace(colour) != Some(colour) {
            let [red, green, blue] = colour.map(|part| f32::from(part) / 255.0);
            content.set_fill_rgb(red, green, blue);
        }
    };
    for Item { x, y, ink } in items {
        let width = x.end - x.start;
        let top = paper - y.start;
        match *ink {
            Ink::Text { baseline, face, size, slanted, colour, ref codes } => {
                use_colour(&mut content, colour);
                content.begin_text().set_font(Name(format!("F{face}").as_bytes()), size);
                content.set_text_matrix([1.0, 0.0, if slanted { SLANT } else { 0.0 }, 1.0, x.start, top - baseline]);
                content.show(Str(codes)).end_text();
            }
            Ink::Image { index, from_top, height } => {
                content.save_state().transform([width, 0.0, 0.0, height, x.start, top - from_top - height]);
                content.x_object(Name(format!("I{index}").as_bytes())).restore_state();
            }
            Ink::Bar { from_top, height, colour } => {
                use_colour(&mut content, colour);
                content.rect(x.start, top - from_top - height, width, height).fill_nonzero();
            }
            Ink::Fill(colour) => {
                use_colour(&mut content, colour);
                content.rect(x.start, paper - y.end, width, y.end - y.start).fill_nonzero();
            }
            Ink::Link(_) => {}
        }
    }
    content.restore_state();
    compress(&content.finish())
}
