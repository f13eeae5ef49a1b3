//! Turns a word into glyphs by its font's rules, which join letters, place marks and mirror brackets.

use std::ops::Range;

use harfrust::{Buffer, BufferFlags, Direction, Feature, Font, ShapeOptions, ShapePlan, ShaperFont, Tag};

use super::fonts::{FIRST_FALLBACK, Face, Fonts};
use super::outlines::Key;

/// A drawing and where it stands, in parts of the text's size.
#[derive(Clone, Copy)]
pub(super) struct Outline {
    pub number: usize,
    pub x: f32,
    pub y: f32,
}

/// Characters and glyphs that cannot be parted.
pub(super) struct Cluster {
    /// Its first byte in the paragraph's text.
    pub start: usize,
    pub outlines: Vec<Outline>,
    pub advance: f32,
}

pub(super) struct Word<'a> {
    /// All of the paragraph, since a letter joins its neighbours even where they have another style.
    pub text: &'a str,
    pub bytes: Range<usize>,
    pub from_right: bool,
    pub bold: bool,
}

pub(super) struct Shaper {
    font: Font,
    features: Vec<Feature>,
    /// One for each script and direction. They are slow to make.
    plans: Vec<ShapePlan>,
}

impl Fonts {
    /// In the order of reading. `None` if the font is damaged.
    pub(super) fn shape(&mut self, word: &Word, face_number: usize) -> Option<Vec<Cluster>> {
        let is_fallback = face_number >= FIRST_FALLBACK;
        let face = &mut self.faces[face_number];
        if face.shaper.is_none() {
            face.shaper = Shaper::new(face, is_fallback);
        }
        let shaper = face.shaper.as_mut()?;
        let units = f32::from(shaper.font.units_per_em().max(1));
        let buffer = shaper.shape(word)?;
        let mut clusters: Vec<Cluster> = Vec::new();
        for (info, position) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            let start = word.bytes.start + info.cluster as usize;
            if clusters.last().is_none_or(|last| last.start != start) {
                clusters.push(Cluster { start, outlines: Vec::new(), advance: 0.0 });
            }
            let cluster = clusters.last_mut()?;
            let key = Key { face: face_number, glyph: info.glyph_id, thickened: word.bold && is_fallback };
            cluster.outlines.push(Outline {
                number: self.outlines.number(key, face),
                x: cluster.advance + position.x_offset as f32 / units,
                y: position.y_offset as f32 / units,
            });
            cluster.advance += position.x_advance as f32 / units;
        }
        if word.from_right {
            clusters.reverse();
        }
        Some(clusters)
    }
}

impl Shaper {
    fn new(face: &Face, is_fallback: bool) -> Option<Self> {
        let font = Font::new(face.data.clone(), face.index)?;
        let font = font.instance_builder().variations([("wght", face.weight)]).build();
        // Inter would make an arrow of "->", which the sender did not write.
        let features = if is_fallback { Vec::new() } else { vec![Feature::new(Tag::new(b"calt"), 0, ..)] };
        Some(Self { font, features, plans: Vec::new() })
    }

    /// The glyphs from left to right.
    fn shape(&mut self, word: &Word) -> Option<Buffer> {
        let direction = if word.from_right { Direction::RightToLeft } else { Direction::LeftToRight };
        let mut buffer = Buffer::new();
        buffer.push_str(&word.text[word.bytes.clone()]);
        buffer.set_pre_context(&word.text[..word.bytes.start]);
        buffer.set_post_context(&word.text[word.bytes.end..]);
        buffer.set_direction(direction);
        buffer.set_flags(BufferFlags::REMOVE_DEFAULT_IGNORABLES);
        buffer.guess_segment_properties();
        let script = buffer.script();
        let known = self.plans.iter().position(|plan| plan.script() == script && plan.direction() == direction);
        let plan = known.unwrap_or_else(|| {
            self.plans.push(ShapePlan::new(&self.font, direction, script, None, &self.features));
            self.plans.len() - 1
        });
        let options = ShapeOptions::new().features(&self.features).plan(Some(&self.plans[plan]));
        harfrust::shape(&ShaperFont::new(&self.font), &mut buffer, options).ok()?;
        Some(buffer)
    }
}
