//! What stands on a page, as the instructions that draw it.

use std::io::Write;
use std::ops::Range;

use pdf_writer::types::TextRenderingMode;
use pdf_writer::{Content, Name, Str};

use super::embed::{HIDDEN_ADVANCE, HIDDEN_FONT};
use super::galley::{Ink, Item};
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
            Ink::Shaped { baseline, size, slanted, colour, ref outlines, ref hidden } => {
                use_colour(&mut content, colour);
                let [red, green, blue] = colour.map(|part| f32::from(part) / 255.0);
                let scale = size / UNITS;
                let slant = if slanted { SLANT * scale } else { 0.0 };
                content.save_state().set_stroke_rgb(red, green, blue);
                content.transform([scale, 0.0, slant, scale, x.start, top - baseline]);
                draw(&mut content, outlines);
                content.restore_state();
                hide(&mut content, hidden, size, x, top - baseline);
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

fn draw(content: &mut Content, outlines: &[Outline]) {
    for Outline { number, x, y } in outlines {
        content.save_state().transform([1.0, 0.0, 0.0, 1.0, (x * UNITS).round(), (y * UNITS).round()]);
        content.x_object(Name(format!("G{number}").as_bytes())).restore_state();
    }
}

/// Spreads characters evenly over `x`, unseen, for readers to find and select.
fn hide(content: &mut Content, codes: &[u8], size: f32, x: &Range<f32>, baseline: f32) {
    let natural = (codes.len() / 2) as f32 * HIDDEN_ADVANCE * size;
    if natural <= 0.0 {
        return;
    }
    let stretch = ((x.end - x.start) / natural).max(0.01);
    content.save_state().begin_text().set_text_rendering_mode(TextRenderingMode::Invisible);
    content.set_font(Name(HIDDEN_FONT.as_bytes()), size).set_text_matrix([stretch, 0.0, 0.0, 1.0, x.start, baseline]);
    content.show(Str(codes)).end_text().restore_state();
}
