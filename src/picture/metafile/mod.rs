//! Windows metafiles, WMF and EMF. Both are lists of calls to GDI, which `wmf` and `emf` read and a `Device` plays.
//!
//! Whatever plays a record returns `None` if it is damaged, unknown or too costly. Each such record counts as a flaw.

mod bitmap;
mod budget;
mod canvas;
mod clip;
mod device;
mod emf;
mod glyphs;
mod mapping;
mod objects;
mod reader;
mod shapes;
#[cfg(test)]
mod tests;
mod text;
mod wmf;

pub(super) use bitmap::bitmap_file;

use super::{Missing, Picture};

pub(super) fn is_metafile(bytes: &[u8]) -> bool {
    emf::is_emf(bytes) || wmf::is_wmf(bytes)
}

/// `size` is in CSS pixels, where the file that holds the metafile gives one.
pub(super) fn draw(bytes: &[u8], size: Option<[f32; 2]>) -> Result<Picture, Missing> {
    if emf::is_emf(bytes) {
        return emf::draw(bytes, size).ok_or(Missing::Damaged);
    }
    // A WMF that was made from an EMF carries it along, and is itself only a coarse copy.
    // The copy may have lost in silence what we cannot draw, so it replaces only an EMF of which nothing shows.
    if let Some(inner) = wmf::inner_emf(bytes)
        && let Some(picture) = emf::draw(&inner, size)
        && !picture.flaws.iter().any(|flaw| flaw == device::BLANK)
    {
        return Ok(picture);
    }
    wmf::draw(bytes, size).ok_or(Missing::Damaged)
}
