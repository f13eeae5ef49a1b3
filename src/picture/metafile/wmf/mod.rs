//! The layout of a WMF file: its headers, its records, and which part of the plane it shows.

mod play;
mod record;

use resvg::tiny_skia::Point;

use super::device::Device;
use super::mapping::{ANISOTROPIC, Mapping};
use super::reader::{Corners, Reader, Width};
use crate::picture::Picture;

const PLACEABLE: [u8; 4] = [0xd7, 0xcd, 0xc6, 0x9a];
const PIXELS_PER_INCH: f32 = 96.0;
/// A file that does not say how large it is gets a pixel for each unit, up to the width of a page of text.
const LONGEST_GUESS: f32 = 700.0;

pub(super) fn is_wmf(bytes: &[u8]) -> bool {
    bytes.starts_with(&PLACEABLE) || matches!(bytes, [1 | 2, 0, 9, 0, ..])
}

pub(super) fn draw(bytes: &[u8], size: Option<[f32; 2]>) -> Option<Picture> {
    let records = Records::of(bytes)?;
    let placed = placement(bytes);
    let mut mapping = Mapping::new(Point::from_xy(PIXELS_PER_INCH / 25.4, PIXELS_PER_INCH / 25.4));
    let view = first_view(records, placed.map(|placed| placed.bounds));
    let frame = match view {
        Some(View { window, viewport }) => {
            mapping.set_mode(ANISOTROPIC)?;
            mapping.window_origin = window.from;
            mapping.set_window(window.size());
            mapping.viewport_origin = viewport.from;
            mapping.set_viewport(viewport.size());
            viewport
        }
        None => measure(records, mapping)?,
    };
    let own_size = match placed {
        Some(Placement { bounds, units_per_inch }) => sides(bounds).map(|side| side * PIXELS_PER_INCH / units_per_inch),
        None => {
            let [width, height] = sides(frame);
            let shrink = (LONGEST_GUESS / width.max(height)).min(1.0);
            [width * shrink, height * shrink]
        }
    };
    let mut device = Device::new(frame, own_size, size, mapping)?;
    play::all(&mut device, records, view.is_some());
    device.finish()
}

/// The EMF that the file was made from, which Windows puts in pieces into comments at its start.
pub(super) fn inner_emf(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut emf = Vec::new();
    for Record { kind, mut reader } in Records::of(bytes)? {
        if kind != record::ESCAPE || reader.skip(4)?.bytes(4)? != b"WMFC" {
            return None;
        }
        let length = reader.skip(18)?.count()?;
        let total = reader.skip(4)?.count()?;
        emf.extend(reader.bytes(length)?);
        if emf.len() >= total {
            return Some(emf);
        }
    }
    None
}

fn sides(corners: Corners) -> [f32; 2] {
    [corners.size().x.abs(), corners.size().y.abs()]
}

#[derive(Clone, Copy)]
struct Placement {
    bounds: Corners,
    units_per_inch: f32,
}

fn placement(bytes: &[u8]) -> Option<Placement> {
    let mut reader = Reader::new(bytes.strip_prefix(&PLACEABLE)?);
    let bounds = reader.skip(2)?.corners(Width::Short)?;
    let units_per_inch = f32::from(reader.u16()?);
    (!bounds.is_empty() && units_per_inch > 0.0).then_some(Placement { bounds, units_per_inch })
}

#[derive(Clone, Copy)]
struct View {
    window: Corners,
    viewport: Corners,
}

/// The window in force when drawing begins is what fills the picture.
fn first_view(records: Records, placed: Option<Corners>) -> Option<View> {
    let mut origin = placed.map_or(Point::zero(), |bounds| bounds.from);
    let mut extent = None;
    let mut viewport_origin = Point::zero();
    let mut viewport_extent = None;
    let is_extent = |size: &Point| size.x != 0.0 && size.y != 0.0;
    for Record { kind, mut reader } in records {
        match kind {
            record::SET_WINDOW_ORG => origin = reader.point_backwards().unwrap_or(origin),
            record::SET_WINDOW_EXT => extent = reader.point_backwards().filter(is_extent).or(extent),
            record::SET_VIEWPORT_ORG => viewport_origin = reader.point_backwards().unwrap_or(viewport_origin),
            record::SET_VIEWPORT_EXT => viewport_extent = reader.point_backwards().filter(is_extent),
            // What follows a saved state may be a picture within the picture, with a window of its own.
            _ if (kind == record::SAVE_DC || play::draws(kind)) && extent.is_some() => break,
            _ if play::draws(kind) && placed.is_some() => break,
            _ => {}
        }
    }
    let window = Corners::sized(origin, extent.or(placed.map(Corners::size))?);
    let viewport = Corners::sized(viewport_origin, viewport_extent.unwrap_or(window.sorted().size()));
    Some(View { window, viewport })
}

/// A file with no window shows whatever it draws, so it is played once to see where that is.
fn measure(records: Records, mapping: Mapping) -> Option<Corners> {
    let mut device = Device::new(Corners::sized(Point::zero(), Point::from_xy(2.0, 2.0)), [1.0; 2], None, mapping)?;
    play::all(&mut device, records, false);
    let reach = device.canvas.reach?.outset(1.0, 1.0)?;
    Some(Corners { from: Point::from_xy(reach.left(), reach.top()), to: Point::from_xy(reach.right(), reach.bottom()) })
}

struct Record<'a> {
    kind: u16,
    reader: Reader<'a>,
}

#[derive(Clone, Copy)]
struct Records<'a>(Reader<'a>);

impl<'a> Records<'a> {
    fn of(bytes: &'a [u8]) -> Option<Self> {
        let headers = if bytes.starts_with(&PLACEABLE) { 22 + 18 } else { 18 };
        Some(Self(Reader::new(bytes.get(headers..)?)))
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        let words = self.0.count()?;
        let kind = self.0.u16()?;
        // Some writers give the last record no length.
        let length = if kind == record::END { 0 } else { words.checked_sub(3)?.checked_mul(2)? };
        Some(Record { kind, reader: Reader::new(self.0.bytes(length)?) })
    }
}
