//! Finds a font for each character, among those that are bundled and then the computer's.

use std::collections::{BTreeMap, BTreeSet};

use harfrust::font::Blob;
use hashbrown::HashMap;
use resvg::usvg::fontdb::Database;
use skrifa::instance::Size;
use skrifa::{FontRef, MetadataProvider};
use subsetter::GlyphRemapper;
use unicode_script::UnicodeScript;

use super::outlines::Outlines;
use super::shaping::Shaper;
use crate::richtext::Style;

/// The faces from this one on are tried for any character that a style's own face lacks.
pub(super) const FIRST_FALLBACK: usize = 4;

/// A character as it stands alone.
#[derive(Clone, Copy, Default)]
pub(super) struct Glyph {
    pub face: usize,
    pub code: u16,
    /// As a part of the text's size.
    pub advance: f32,
}

pub(in crate::convert) struct Fonts {
    pub(super) faces: Vec<Face>,
    pub(super) outlines: Outlines,
    /// The code of each character in the hidden font, from 1.
    pub(super) hidden: BTreeMap<char, u16>,
    /// The characters that no font has.
    pub(super) missing: BTreeSet<char>,
    /// No digit is measured narrower than this part of the text's size.
    narrowest_digit: f32,
    glyphs: HashMap<(usize, char), Glyph>,
    /// Whether any font has a character.
    available: HashMap<char, bool>,
    /// Read only when a character needs it.
    system: Option<Database>,
}

pub(super) struct Face {
    pub name: String,
    pub data: Blob,
    pub index: u32,
    pub weight: f32,
    pub codes: GlyphRemapper,
    /// By code: the character, and its advance.
    pub used: BTreeMap<u16, (char, f32)>,
    /// Made when a word needs it.
    pub shaper: Option<Shaper>,
    has: HashMap<char, bool>,
}

/// Whether a character takes no room and needs no glyph.
pub(super) fn is_unseen(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{e0000}'..='\u{e01ef}')
}

fn own_face(style: &Style) -> usize {
    usize::from(style.bold) + 2 * usize::from(style.monospace)
}

impl Fonts {
    pub(super) fn new() -> Self {
        let faces = [
            ("Inter", ttf_inter::REGULAR, 400.0),
            ("Inter-Bold", ttf_inter::REGULAR, 650.0),
            ("DejaVuSansMono", dejavu::sans_mono::regular(), 400.0),
            ("DejaVuSansMono-Bold", dejavu::sans_mono::bold(), 700.0),
            ("DejaVuSans", dejavu::sans::regular(), 400.0),
        ];
        Self {
            faces: faces.map(|(name, data, weight)| Face::new(name, data.into(), 0, weight)).into(),
            outlines: Outlines::default(),
            hidden: BTreeMap::new(),
            missing: BTreeSet::new(),
            narrowest_digit: 0.0,
            glyphs: HashMap::new(),
            available: HashMap::new(),
            system: None,
        }
    }

    /// To measure text that Word will set in Calibri, which is narrower than Inter except for the digit 1.
    pub fn for_word() -> Self {
        Self { narrowest_digit: 0.55, ..Self::new() }
    }

    pub(super) fn glyph(&mut self, c: char, style: &Style) -> Glyph {
        let own = own_face(style);
        if let Some(&glyph) = self.glyphs.get(&(own, c)) {
            return glyph;
        }
        let mut glyph = self.take(c, style).unwrap_or_else(|| {
            self.missing.insert(c);
            self.take(char::REPLACEMENT_CHARACTER, style).unwrap_or_default()
        });
        if c.is_ascii_digit() {
            glyph.advance = glyph.advance.max(self.narrowest_digit);
        }
        self.glyphs.insert((own, c), glyph);
        glyph
    }

    pub(super) fn hidden_code(&mut self, c: char) -> u16 {
        let next = u16::try_from(self.hidden.len() + 1).unwrap_or(0);
        *self.hidden.entry(c).or_insert(next)
    }

    /// The first face that has all of `text`.
    pub(super) fn face_for(&mut self, text: &str, style: &Style) -> Option<usize> {
        let own = own_face(style);
        let seen = text.chars().filter(|&c| !is_unseen(c));
        if seen.clone().all(|c| self.faces[own].has(c)) {
            return Some(own);
        }
        for c in seen.clone() {
            if !self.faces[own].has(c) && !self.provide(c) {
                return None;
            }
        }
        (FIRST_FALLBACK..self.faces.len()).find(|&face| seen.clone().all(|c| self.faces[face].has(c)))
    }

    fn take(&mut self, c: char, style: &Style) -> Option<Glyph> {
        let face = self.face_for(c.encode_utf8(&mut [0; 4]), style)?;
        let (code, advance) = self.faces[face].take(c)?;
        Some(Glyph { face, code, advance })
    }

    /// Sees to it that a fallback has `c`, if any font does.
    fn provide(&mut self, c: char) -> bool {
        if let Some(&known) = self.available.get(&c) {
            return known;
        }
        let mut is_available = self.faces[FIRST_FALLBACK..].iter_mut().any(|face| face.has(c));
        if !is_available && let Some(face) = self.system_face(c) {
            self.faces.push(face);
            is_available = true;
        }
        self.available.insert(c, is_available);
        is_available
    }

    fn system_face(&mut self, c: char) -> Option<Face> {
        let system = self.system.get_or_insert_with(|| {
            let mut system = Database::new();
            system.load_system_fonts();
            system
        });
        let mut candidates: Vec<_> = system.faces().collect();
        // A font that is named for the script knows its rules best, and one without serifs goes with Inter.
        let best_name = format!("Sans{}", c.script().full_name().replace('_', ""));
        candidates.sort_by_cached_key(|info| {
            let name = &info.post_script_name;
            (info.weight.0.abs_diff(400), info.style as u8, !name.contains(&best_name), !name.contains("Sans"), name)
        });
        candidates.iter().find_map(|info| {
            system.with_face_data(info.id, |data, index| {
                let font = FontRef::from_index(data, index).ok()?;
                let glyph = font.charmap().map(c).filter(|&glyph| font.outline_glyphs().get(glyph).is_some())?;
                let only = GlyphRemapper::new_from_glyphs(&[u16::try_from(glyph.to_u32()).ok()?]);
                subsetter::subset_with_variations(data, index, &[], &only).ok()?;
                Some(Face::new(&info.post_script_name, data.to_vec().into(), index, 400.0))
            })?
        })
    }
}

impl Face {
    pub fn new(name: &str, data: Blob, index: u32, weight: f32) -> Self {
        let codes = GlyphRemapper::new();
        Self {
            name: name.to_owned(),
            data,
            index,
            weight,
            codes,
            used: BTreeMap::new(),
            shaper: None,
            has: HashMap::new(),
        }
    }

    pub fn font(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(self.data.as_ref(), self.index).ok()
    }

    fn has(&mut self, c: char) -> bool {
        if let Some(&known) = self.has.get(&c) {
            return known;
        }
        let has = self.font().is_some_and(|font| font.charmap().map(c).is_some());
        self.has.insert(c, has);
        has
    }

    /// The code and the advance of a character that this face has.
    pub fn take(&mut self, c: char) -> Option<(u16, f32)> {
        let font = self.font()?;
        let glyph = font.charmap().map(c)?;
        let location = font.axes().location([("wght", self.weight)]);
        let units = f32::from(font.metrics(Size::unscaled(), &location).units_per_em.max(1));
        let advance = font.glyph_metrics(Size::unscaled(), &location).advance_width(glyph)? / units;
        let code = self.codes.remap(u16::try_from(glyph.to_u32()).ok()?);
        self.used.entry(code).or_insert((c, advance));
        Some((code, advance))
    }
}
