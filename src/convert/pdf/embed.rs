//! Writes the fonts and outlines that were used into the file.

use std::collections::BTreeMap;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Name, Rect, Ref, Str};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};
use subsetter::Tag;

use super::file::File;
use super::fonts::{Face, Fonts};
use super::outlines::UNITS;
use super::paint::compress;
use crate::convert::Error;

const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The font that carries the characters of shaped text, and is never seen.
pub(super) const HIDDEN_FONT: &str = "H";
/// Of each of its characters, as a part of the text's size.
pub(super) const HIDDEN_ADVANCE: f32 = 0.5;

/// Each font that was used, with the name by which the pages know it.
pub(super) fn fonts(fonts: &Fonts, file: &mut File) -> Result<Vec<(String, Ref)>, Error> {
    let mut named = Vec::new();
    for (number, face) in fonts.faces.iter().enumerate() {
        if !face.used.is_empty() {
            named.push((format!("F{number}"), font(face, None, file)?));
        }
    }
    if !fonts.hidden.is_empty() {
        named.push((HIDDEN_FONT.to_owned(), hidden_font(&fonts.hidden, file)?));
    }
    Ok(named)
}

/// Each outline, with the name by which the pages know it.
pub(super) fn outlines(fonts: &Fonts, file: &mut File) -> Vec<(String, Ref)> {
    const REACH: f32 = 12.0 * UNITS;
    let mut named = Vec::new();
    for (number, drawing) in fonts.outlines.drawings.iter().enumerate() {
        let id = file.next();
        let packed = compress(drawing);
        file.pdf.form_xobject(id, &packed).bbox(Rect::new(-REACH, -REACH, REACH, REACH)).filter(Filter::FlateDecode);
        named.push((format!("G{number}"), id));
    }
    named
}

/// All of its codes share one glyph. That has an outline, since some readers pass over text without one.
fn hidden_font(codes: &BTreeMap<char, u16>, file: &mut File) -> Result<Ref, Error> {
    let mut face = Face::new("Inter-Hidden", ttf_inter::REGULAR.into(), 0, 400.0);
    let glyph = face.take('_').map_or(0, |(glyph, _)| glyph);
    face.used = codes.iter().map(|(&c, &code)| (code, (c, HIDDEN_ADVANCE))).collect();
    let glyph_of_each_code = file.stream(&glyph.to_be_bytes().repeat(codes.len() + 1), |_| {});
    font(&face, Some(glyph_of_each_code), file)
}

/// Without `glyph_of_each_code`, a code is the number of its glyph.
fn font(face: &Face, glyph_of_each_code: Option<Ref>, file: &mut File) -> Result<Ref, Error> {
    let weight = [(Tag::new(b"wght"), face.weight)];
    let subset = subsetter::subset_with_variations(face.data.as_ref(), face.index, &weight, &face.codes)
        .map_err(|error| Error::Failed(format!("The font {} cannot be embedded: {error}.", face.name)))?;
    // A subset's name starts with six letters that tell it from other subsets.
    let hash = xxhash_rust::xxh3::xxh3_64(&subset).to_le_bytes();
    let name =
        format!("{}+{}", String::from_iter(hash[..6].iter().map(|byte| char::from(b'A' + byte % 26))), face.name);
    let name = Name(name.as_bytes());
    let is_cff = subset.starts_with(b"OTTO");
    let mut characters = UnicodeCmap::new(Name(b"Characters"), IDENTITY);
    for (&code, &(c, _)) in &face.used {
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
    glyphs.widths().consecutive(1, face.used.range(1..).map(|(_, (_, advance))| advance * 1000.0));
    if let Some(map) = glyph_of_each_code {
        glyphs.cid_to_gid_map_stream(map);
    } else if !is_cff {
        glyphs.cid_to_gid_map_predefined(Name(b"Identity"));
    }
    drop(glyphs);
    let metrics = face.font().map(|font| font.metrics(Size::new(1000.0), LocationRef::default())).unwrap_or_default();
    let bounds = metrics.bounds.unwrap_or_default();
    let mut described = file.pdf.font_descriptor(descriptor);
    described.name(name).flags(FontFlags::SYMBOLIC).italic_angle(0.0).stem_v(face.weight / 5.0);
    described.bbox(Rect::new(bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max));
    described.ascent(metrics.ascent).descent(metrics.descent).cap_height(metrics.cap_height.unwrap_or(metrics.ascent));
    described.pair(Name(if is_cff { b"FontFile3" } else { b"FontFile2" }), program);
    Ok(font)
}
