//! Finds the outlines of letters, in the font that a drawing asks for or in the nearest that is here.

use std::collections::HashMap;
use std::rc::Rc;

use resvg::tiny_skia::{Path, PathBuilder, Transform};
use resvg::usvg::fontdb::{Family, ID, Query, Style, Weight};
use skrifa::instance::Size;
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::budget::Budget;
use super::objects::Font;
use crate::picture::fonts::FONTS;

/// The measures of a font in ems, by which a substitute is made to take the same room.
#[derive(Clone, Copy)]
pub(super) struct Measures {
    pub ascent: f32,
    pub descent: f32,
    /// The mean width of a to z.
    letter: f32,
    /// The width that GDI calls average.
    pub average: f32,
}

const ARIAL: Measures = Measures { ascent: 0.905, descent: 0.212, letter: 0.49, average: 0.441 };
const TIMES: Measures = Measures { ascent: 0.891, descent: 0.216, letter: 0.459, average: 0.401 };
const COURIER: Measures = Measures { ascent: 0.833, descent: 0.3, letter: 0.6, average: 0.6 };
const CALIBRI: Measures = Measures { ascent: 0.952, descent: 0.269, letter: 0.456, average: 0.49 };
const SEGOE: Measures = Measures { ascent: 1.079, descent: 0.251, letter: 0.5, average: 0.54 };
const SYMBOL: Measures = Measures { ascent: 1.005, descent: 0.22, letter: 0.5, average: 0.6 };
const NARROW: Measures = Measures { letter: 0.4, average: 0.362, ..ARIAL };

const SERIF: &[&str] = &["Times New Roman", "Liberation Serif", "Times", "Noto Serif", "DejaVu Serif"];
const FIXED: &[&str] = &["Courier New", "Liberation Mono", "DejaVu Sans Mono"];

/// The face that stands for a font.
#[derive(Clone, Copy)]
pub(super) struct Face {
    id: ID,
    is_bold: bool,
    is_italic: bool,
    /// Whether it is the very font that was asked for, and so numbers its glyphs alike.
    pub is_exact: bool,
    pub measures: Measures,
    /// What makes it no wider than the font that was asked for.
    pub squeeze: f32,
}

/// In ems, with y going down.
pub(super) struct Glyph {
    pub outline: Option<Path>,
    pub advance: f32,
    /// Bold was asked for, and the face has none.
    pub needs_weight: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Letter {
    Character(char),
    /// The number of a glyph in the sender's font.
    Numbered(u16),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    face: ID,
    letter: Letter,
    is_bold: bool,
    is_italic: bool,
}

#[derive(Default)]
pub(super) struct Glyphs {
    faces: HashMap<(String, [bool; 2], u8), Face>,
    known: HashMap<Key, Option<Rc<Glyph>>>,
    /// The faces that had a letter which others lacked.
    helpers: Vec<ID>,
}

impl Glyphs {
    pub fn face(&mut self, font: &Font, budget: &mut Budget) -> Option<Face> {
        let key = (font.name.clone(), [font.is_bold, font.is_italic], font.pitch_and_family);
        if let Some(face) = self.faces.get(&key) {
            return Some(*face);
        }
        budget.spend(2_000_000)?;
        let face = choose(font)?;
        self.faces.insert(key, face);
        Some(face)
    }

    /// From the face, or else from any that has the character.
    pub fn get(&mut self, face: Face, letter: Letter, budget: &mut Budget) -> Option<Rc<Glyph>> {
        let key = Key { face: face.id, letter, is_bold: face.is_bold, is_italic: face.is_italic };
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        budget.spend(100_000)?;
        let glyph = load(key).or_else(|| self.borrow(key, budget)).map(Rc::new);
        self.known.insert(key, glyph.clone());
        glyph
    }

    fn borrow(&mut self, key: Key, budget: &mut Budget) -> Option<Glyph> {
        if matches!(key.letter, Letter::Numbered(_)) {
            return None;
        }
        let ours = FONTS.query(&Query { families: &[Family::Name("DejaVu Sans")], ..Query::default() });
        if let Some(glyph) = ours.iter().chain(&self.helpers).find_map(|&face| load(Key { face, ..key })) {
            return Some(glyph);
        }
        budget.spend(10_000_000)?;
        for info in FONTS.faces() {
            if let Some(glyph) = load(Key { face: info.id, ..key }) {
                self.helpers.push(info.id);
                return Some(glyph);
            }
        }
        None
    }
}

fn choose(font: &Font) -> Option<Face> {
    let is_any = |parts: &[&str]| parts.iter().any(|part| font.name.contains(part));
    let is_sans = is_any(&["arial", "helv", "sans"]);
    let (substitutes, measures): (&[&str], _) = if is_any(&["courier", "mono", "consol"]) {
        (FIXED, COURIER)
    } else if is_any(&["narrow", "condensed"]) {
        (&[], NARROW)
    } else if is_any(&["calibri"]) {
        (&["Carlito"], CALIBRI)
    } else if is_any(&["segoe"]) {
        (&[], SEGOE)
    } else if font.name == "symbol" {
        (SERIF, SYMBOL)
    } else if !is_sans && font.pitch_and_family & 3 == 1 {
        (FIXED, COURIER)
    } else if !is_sans && (is_any(&["times", "cambria", "georgia", "serif"]) || font.pitch_and_family >> 4 == 1) {
        (SERIF, TIMES)
    } else {
        (&[], ARIAL)
    };
    // The letters of a symbol font reach us as Unicode, which that font itself does not know.
    let mut names = FONTS.faces().flat_map(|face| &face.families).map(|(name, _)| name.as_str());
    let own =
        if is_any(&["symbol", "dings"]) { None } else { names.find(|name| name.eq_ignore_ascii_case(&font.name)) };
    let families: Vec<_> =
        own.iter().chain(substitutes).map(|name| Family::Name(name)).chain([Family::SansSerif]).collect();
    let id = FONTS.query(&Query {
        families: &families,
        weight: if font.is_bold { Weight::BOLD } else { Weight::NORMAL },
        style: if font.is_italic { Style::Italic } else { Style::Normal },
        ..Query::default()
    })?;
    let mut face =
        Face { id, is_bold: font.is_bold, is_italic: font.is_italic, is_exact: own.is_some(), measures, squeeze: 1.0 };
    if !face.is_exact {
        let key = |c| Key { face: id, letter: Letter::Character(c), is_bold: font.is_bold, is_italic: false };
        let alphabet: f32 = ('a'..='z').filter_map(|c| load(key(c))).map(|glyph| glyph.advance).sum();
        let wanted = 26.0 * measures.letter * if font.is_bold { 1.09 } else { 1.0 };
        face.squeeze = (wanted / alphabet).min(1.0);
    }
    Some(face)
}

fn load(key: Key) -> Option<Glyph> {
    let info = FONTS.face(key.face)?;
    FONTS.with_face_data(key.face, |data, index| {
        let font = FontRef::from_index(data, index).ok()?;
        let id = match key.letter {
            Letter::Character(c) => font.charmap().map(c)?,
            Letter::Numbered(number) => GlyphId::from(number),
        };
        let location = font.axes().location([("wght", if key.is_bold { 700.0 } else { 400.0 })]);
        let mut pen = Pen(PathBuilder::new());
        font.outline_glyphs().get(id)?.draw(DrawSettings::unhinted(Size::unscaled(), &location), &mut pen).ok()?;
        let em = f32::from(font.metrics(Size::unscaled(), &location).units_per_em);
        let advance = font.glyph_metrics(Size::unscaled(), &location).advance_width(id)? / em;
        let slant = if key.is_italic && info.style == Style::Normal { 0.2 } else { 0.0 };
        let to_ems = Transform::from_row(1.0 / em, 0.0, slant / em, -1.0 / em, 0.0, 0.0);
        let needs_weight = key.is_bold && info.weight < Weight::SEMIBOLD && font.axes().is_empty();
        Some(Glyph { outline: pen.0.finish().and_then(|path| path.transform(to_ems)), advance, needs_weight })
    })?
}

struct Pen(PathBuilder);

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
