//! Finds a glyph for each character, and embeds the glyphs that were used.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Name, Rect, Ref, Str};
use resvg::usvg::fontdb::Database;
use skrifa::instance::Size;
use skrifa::{FontRef, MetadataProvider};
use subsetter::{GlyphRemapper, Tag};

use super::file::File;
use crate::convert::Error;
use crate::richtext::Style;

const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The faces from this one on are tried for any character that a style's own face lacks.
const FIRST_FALLBACK: usize = 4;

#[derive(Clone, Copy, Default)]
pub(super) struct Glyph {
    pub face: usize,
    pub code: u16,
    /// As a part of the text's size.
    pub advance: f32,
}

pub(super) struct Fonts {
    faces: Vec<Face>,
    glyphs: HashMap<(usize, char), Glyph>,
    /// Read only when a character needs it.
    system: Option<Database>,
    /// The characters that no font has.
    pub missing: BTreeSet<char>,
}

struct Face {
    name: String,
    data: Cow<'static, [u8]>,
    index: u32,
    weight: f32,
    codes: GlyphRemapper,
    /// By code: the character, and its advance.
    used: BTreeMap<u16, (char, f32)>,
}

impl Fonts {
    pub fn new() -> Self {
        let faces = [
            ("Inter", ttf_inter::REGULAR, 400.0),
            ("Inter-Bold", ttf_inter::REGULAR, 650.0),
            ("DejaVuSansMono", dejavu::sans_mono::regular(), 400.0),
            ("DejaVuSansMono-Bold", dejavu::sans_mono::bold(), 700.0),
            ("DejaVuSans", dejavu::sans::regular(), 400.0),
        ];
        let faces = faces.map(|(name, data, weight)| Face::new(name, data.into(), 0, weight)).into();
        Self { faces, glyphs: HashMap::new(), system: None, missing: BTreeSet::new() }
    }

    pub fn glyph(&mut self, c: char, style: &Style) -> Glyph {
        let own = usize::from(style.bold) + 2 * usize::from(style.monospace);
        if let Some(&glyph) = self.glyphs.get(&(own, c)) {
            return glyph;
        }
        let glyph = self.find(own, c).or_else(|| self.add_system_face(c).and_then(|face| self.find(face, c)));
        let glyph = glyph.or_else(|| {
            self.missing.insert(c);
            self.find(own, char::REPLACEMENT_CHARACTER)
        });
        *self.glyphs.entry((own, c)).or_insert(glyph.unwrap_or_default())
    }

    fn find(&mut self, own: usize, c: char) -> Option<Glyph> {
        std::iter::once(own).chain(FIRST_FALLBACK..self.faces.len()).find_map(|face| {
            let (code, advance) = self.faces[face].take(c)?;
            Some(Glyph { face, code, advance })
        })
    }

    fn add_system_face(&mut self, c: char) -> Option<usize> {
        let system = self.system.get_or_insert_with(|| {
            let mut system = Database::new();
            system.load_system_fonts();
            system
        });
        let mut candidates: Vec<_> = system.faces().collect();
        candidates.sort_by_key(|info| (info.weight.0.abs_diff(400), info.style as u8, &info.post_script_name));
        let face = candidates.iter().find_map(|info| {
            system.with_face_data(info.id, |data, index| {
                let font = FontRef::from_index(data, index).ok()?;
                let glyph = font.charmap().map(c).filter(|&glyph| font.outline_glyphs().get(glyph).is_some())?;
                let only = GlyphRemapper::new_from_glyphs(&[u16::try_from(glyph.to_u32()).ok()?]);
                subsetter::subset_with_variations(data, index, &[], &only).ok()?;
                Some(Face::new(&info.post_script_name, data.to_vec().into(), index, 400.0))
            })?
        });
        self.faces.push(face?);
        Some(self.faces.len() - 1)
    }

    /// Returns the font of each face that was used, by the face's number.
    pub fn embed(&self, file: &mut File) -> Result<Vec<(usize, Ref)>, Error> {
        let used = self.faces.iter().enumerate().filter(|(_, face)| !face.used.is_empty());
        used.map(|(number, face)| Ok((number, face.embed(file)?))).collect()
    }
}

impl Face {
    fn new(name: &str, data: Cow<'static, [u8]>, index: u32, weight: f32) -> Self {
        Self { name: name.to_owned(), data, index, weight, codes: GlyphRemapper::new(), used: BTreeMap::new() }
    }

    /// The code and the advance of a character that this face has.
    fn take(&mut self, c: char) -> Option<(u16, f32)> {
        let font = FontRef::from_index(&self.data, self.index).ok()?;
        let glyph = font.charmap().map(c)?;
        let location = font.axes().location([("wght", self.weight)]);
        let units = f32::from(font.metrics(Size::unscaled(), &location).units_per_em);
        let advance = font.glyph_metrics(Size::unscaled(), &location).advance_width(glyph)? / units;
        let code = self.codes.remap(u16::try_from(glyph.to_u32()).ok()?);
        self.used.entry(code).or_insert((c, advance));
        Some((code, advance))
    }

    fn embed(&self, file: &mut File) -> Result<Ref, Error> {
        let weight = [(Tag::new(b"wght"), self.weight)];
        let subset = subsetter::subset_with_variations(&self.data, self.index, &weight, &self.codes)
            .map_err(|error| Error::Failed(format!("The font {} cannot be embedded: {error}.", self.name)))?;
        // A subset's name starts with six letters that tell it from other subsets.
        let hash = xxhash_rust::xxh3::xxh3_64(&subset).to_le_bytes();
        let name =
            format!("{}+{}", String::from_iter(hash[..6].iter().map(|byte| char::from(b'A' + byte % 26))), self.name);
        let name = Name(name.as_bytes());
        let is_cff = subset.starts_with(b"OTTO");
        let mut characters = UnicodeCmap::new(Name(b"Characters"), IDENTITY);
        for (&code, &(c, _)) in &self.used {
            characters.pair(code, c);
        }
        let characters = file.stream(&characters.finish(), |_| {});
        let program = file.stream(&subset, |stream| {
            if is_cff {
                stream.pair(Name(b"Subtype"), Name(b"OpenType"));
            }
        });
        let [font, descendant, descriptor] = [(); 3].map(|()| file.next());
        let mut top = file.pdf.type0_font(font);
        top.base_font(name).encoding_predefined(Name(b"Identity-H")).descendant_font(descendant).to_unicode(characters);
        drop(top);
        let mut glyphs = file.pdf.cid_font(descendant);
        glyphs.subtype(if is_cff { CidFontType::Type0 } else { CidFontType::Type2 }).base_font(name);
        glyphs.system_info(IDENTITY).font_descriptor(descriptor);
        glyphs.widths().consecutive(1, self.used.values().map(|(_, advance)| advance * 1000.0));
        if !is_cff {
            glyphs.cid_to_gid_map_predefined(Name(b"Identity"));
        }
        drop(glyphs);
        let metrics = FontRef::from_index(&self.data, self.index)
            .map(|font| font.metrics(Size::new(1000.0), skrifa::instance::LocationRef::default()))
            .unwrap_or_default();
        let bounds = metrics.bounds.unwrap_or_default();
        let mut described = file.pdf.font_descriptor(descriptor);
        described.name(name).flags(FontFlags::SYMBOLIC).italic_angle(0.0).stem_v(self.weight / 5.0);
        described.bbox(Rect::new(bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max));
        described
            .ascent(metrics.ascent)
            .descent(metrics.descent)
            .cap_height(metrics.cap_height.unwrap_or(metrics.ascent));
        described.pair(Name(if is_cff { b"FontFile3" } else { b"FontFile2" }), program);
        Ok(font)
    }
}
