//! The glyphs of shaped text, as drawings.
//!
//! Shaping joins, splits and reorders glyphs, so they no longer tell the characters, and PDF readers disagree on every
//! way of saying so. Such glyphs are therefore drawn, and the characters lie over them in a font that is not seen.

use hashbrown::HashMap;
use pdf_writer::Content;
use pdf_writer::types::LineJoinStyle;
use skrifa::instance::Size;
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{GlyphId, MetadataProvider};

use super::fonts::Face;

/// The size of the text in a drawing.
pub(super) const UNITS: f32 = 1000.0;
/// The stroke that makes a regular face bold.
const THICKENING: f32 = 0.035 * UNITS;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub face: usize,
    pub glyph: u32,
    pub thickened: bool,
}

/// Each glyph once, however often it is shown.
#[derive(Default)]
pub(super) struct Outlines {
    pub drawings: Vec<Vec<u8>>,
    numbers: HashMap<Key, usize>,
}

impl Outlines {
    /// A glyph's place among the drawings.
    pub fn number(&mut self, key: Key, face: &Face) -> usize {
        *self.numbers.entry(key).or_insert_with(|| {
            self.drawings.push(drawing(key, face).unwrap_or_default());
            self.drawings.len() - 1
        })
    }
}

fn drawing(key: Key, face: &Face) -> Option<Vec<u8>> {
    let font = face.font()?;
    let location = font.axes().location([("wght", face.weight)]);
    let mut pen = Pen { content: Content::new(), at: None };
    pen.content.set_line_width(THICKENING).set_line_join(LineJoinStyle::RoundJoin);
    let glyph = font.outline_glyphs().get(GlyphId::new(key.glyph))?;
    glyph.draw(DrawSettings::unhinted(Size::new(UNITS), &location), &mut pen).ok()?;
    // A space has no path to fill.
    pen.at?;
    if key.thickened {
        pen.content.fill_nonzero_and_stroke();
    } else {
        pen.content.fill_nonzero();
    }
    Some(pen.content.finish().to_vec())
}

struct Pen {
    content: Content,
    at: Option<[f32; 2]>,
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.content.move_to(x, y);
        self.at = Some([x, y]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.content.line_to(x, y);
        self.at = Some([x, y]);
    }

    /// PDF has only cubic curves.
    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        let [from_x, from_y] = self.at.unwrap_or_default();
        let near = |end: f32, control: f32| (end + 2.0 * control) / 3.0;
        self.curve_to(near(from_x, control_x), near(from_y, control_y), near(x, control_x), near(y, control_y), x, y);
    }

    fn curve_to(&mut self, first_x: f32, first_y: f32, second_x: f32, second_y: f32, x: f32, y: f32) {
        self.content.cubic_to(first_x, first_y, second_x, second_y, x, y);
        self.at = Some([x, y]);
    }

    fn close(&mut self) {
        self.content.close_path();
    }
}
