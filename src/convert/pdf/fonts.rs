//! Finds a font for each character, among those that are bundled and then the computer's.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError};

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
    known: Arc<Known>,
    /// What copies start from.
    published: Published,
    /// It is a copy for another thread, which has no faces and knows only the glyphs that were in use when it was made.
    is_copy: bool,
    /// The copy was asked for something else, so its result is void.
    has_doubt: bool,
    /// Whether any font has a character.
    available: HashMap<char, bool>,
    /// Read only when a character needs it.
    system: Option<Database>,
}

/// The glyphs that are in use, by a style's own face and the character.
#[derive(Clone)]
struct Known {
    latin: [[Option<Glyph>; 256]; FIRST_FALLBACK],
    others: HashMap<(usize, char), Glyph>,
}

/// Makes copies of a [`Fonts`] on any thread.
///
/// Only the original takes a glyph into use. So codes and fallbacks are the same however the threads are timed.
#[derive(Clone)]
pub(in crate::convert) struct Published(Arc<Mutex<Arc<Known>>>);

impl Published {
    pub fn copy(&self) -> Fonts {
        let known = Arc::clone(&self.0.lock().unwrap_or_else(PoisonError::into_inner));
        Fonts { is_copy: true, ..Fonts::with(Vec::new(), known, self.clone()) }
    }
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
        let faces = faces.map(|(name, data, weight)| Face::new(name, data.into(), 0, weight));
        let known = Arc::new(Known { latin: [[None; 256]; FIRST_FALLBACK], others: HashMap::new() });
        Self::with(faces.into(), Arc::clone(&known), Published(Arc::new(Mutex::new(known))))
    }

    fn with(faces: Vec<Face>, known: Arc<Known>, published: Published) -> Self {
        Self {
            faces,
            outlines: Outlines::default(),
            hidden: BTreeMap::new(),
            missing: BTreeSet::new(),
            narrowest_digit: 0.0,
            known,
            published,
            is_copy: false,
            has_doubt: false,
            available: HashMap::new(),
            system: None,
        }
    }

    pub fn published(&self) -> Published {
        self.published.clone()
    }

    /// Whether this copy was asked for something that it does not know, since this was last asked.
    pub fn take_doubt(&mut self) -> bool {
        std::mem::take(&mut self.has_doubt)
    }

    /// To measure text that Word will set in Calibri, which is narrower than Inter except for the digit 1.
    pub fn for_word() -> Self {
        Self { narrowest_digit: 0.55, ..Self::new() }
    }

    #[inline]
    pub(super) fn glyph(&mut self, c: char, style: &Style) -> Glyph {
        let own = own_face(style);
        let known = match self.known.latin[own].get(c as usize) {
            Some(latin) => *latin,
            None => self.known.others.get(&(own, c)).copied(),
        };
        known.unwrap_or_else(|| self.new_glyph(c, style))
    }

    #[cold]
    fn new_glyph(&mut self, c: char, style: &Style) -> Glyph {
        if self.is_copy {
            self.has_doubt = true;
            return Glyph::default();
        }
        let mut glyph = self.take(c, style).unwrap_or_else(|| {
            self.missing.insert(c);
            self.take(char::REPLACEMENT_CHARACTER, style).unwrap_or_default()
        });
        if c.is_ascii_digit() {
            glyph.advance = glyph.advance.max(self.narrowest_digit);
        }
        let mut published = self.published.0.lock().unwrap_or_else(PoisonError::into_inner);
        // With the same tables in both places, each new glyph would copy them.
        self.known = Arc::new(Known { latin: self.known.latin, others: HashMap::new() });
        let known = Arc::make_mut(&mut published);
        match known.latin[own_face(style)].get_mut(c as usize) {
            Some(latin) => *latin = Some(glyph),
            None => _ = known.others.insert((own_face(style), c), glyph),
        }
        self.known = Arc::clone(&published);
        glyph
    }

    pub(super) fn hidden_code(&mut self, c: char) -> u16 {
        let next = u16::try_from(self.hidden.len() + 1).unwrap_or(0);
        *self.hidden.entry(c).or_insert(next)
    }

    /// The first face that has all of `text`.
    pub(super) fn face_for(&mut self, text: &str, style: &Style) -> Option<usize> {
        if self.is_copy {
            self.has_doubt = true;
            return None;
        }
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
