//! Reads the EMF records that copy bitmaps or shade areas.

use resvg::tiny_skia::Point;

use super::Record;
use super::record::{ALPHA_BLEND, BIT_BLT, MASK_BLT, STRETCH_DIBITS, TRANSPARENT_BLT};
use crate::picture::metafile::bitmap::{self, Dib};
use crate::picture::metafile::canvas::{Colour, Mix};
use crate::picture::metafile::device::Device;
use crate::picture::metafile::mapping::mapped;
use crate::picture::metafile::reader::{Corners, Reader, Width};

/// Reads the offsets and lengths of a bitmap's header and bits.
pub(super) fn read_dib<'a>(record: &mut Record<'a>, uses_palette: bool) -> Option<Dib<'a>> {
    let info = record.follow()?.bytes(record.reader.count()?)?;
    let bits = record.follow()?.bytes(record.reader.count()?)?;
    Some(Dib { info, bits, uses_palette })
}

/// The records that copy from another device context. They begin alike.
pub(super) fn copy_from_context(device: &mut Device, record: &mut Record) -> Option<()> {
    let target = record.reader.skip(16)?.place()?;
    let operation = record.reader.u32()?;
    let blends = matches!(record.kind, ALPHA_BLEND | TRANSPARENT_BLT);
    let mix = if blends { Mix::SOURCE } else { Mix::ternary(operation) };
    if !mix.uses_source() && record.kind != MASK_BLT {
        return bitmap::fill_box(device, target, mix);
    }
    let source = record.reader.point(Width::Long)?;
    let to_bitmap = record.reader.transform()?;
    let uses_palette = record.reader.skip(4)?.u32()? == 1;
    let dib = read_dib(record, uses_palette)?;
    let size =
        if matches!(record.kind, BIT_BLT | MASK_BLT) { target.size() } else { record.reader.point(Width::Long)? };
    let part = Corners { from: mapped(to_bitmap, source), to: mapped(to_bitmap, source + size) };
    if record.kind == MASK_BLT {
        return copy_masked(device, record, dib, [part, target], operation);
    }

    let [.., opacity, has_alpha] = operation.to_le_bytes();
    let is_translucent = record.kind == ALPHA_BLEND && has_alpha & 1 == 1;
    let mut image = if is_translucent { dib.decode_translucent(device)? } else { dib.decode(device)? };
    if record.kind == ALPHA_BLEND && opacity < 255 {
        for level in image.iter_mut() {
            *level = (u16::from(*level) * u16::from(opacity) / 255) as u8;
        }
    }
    if record.kind == TRANSPARENT_BLT {
        let unseen = device.colour(operation);
        for pixel in image.pixels_mut().filter(|pixel| pixel.0[..3] == unseen) {
            pixel.0 = [0; 4];
        }
    }
    bitmap::copy(device, image, part, target, mix)
}

/// A mask chooses between two operations. We play the usual pair: copy here, and keep there.
fn copy_masked(device: &mut Device, record: &mut Record, dib: Dib, places: [Corners; 2], operation: u32) -> Option<()> {
    let [part, target] = places;
    let [.., where_set, where_clear] = operation.to_le_bytes().map(Mix);
    let origin = record.reader.point(Width::Long)?;
    record.reader.skip(4)?;
    let mask = read_dib(record, false)?;
    let mut image = dib.decode(device)?;
    if mask.bits.is_empty() {
        return bitmap::copy(device, image, part, target, where_set);
    }
    let copies_where_set = match [where_set, where_clear] {
        [Mix::SOURCE, Mix::KEEP] => true,
        [Mix::KEEP, Mix::SOURCE] => false,
        _ => return None,
    };
    let mask = mask.black_and_white()?;
    let offset = origin - part.from;
    for (x, y, pixel) in image.enumerate_pixels_mut() {
        let bit = mask.get_pixel_checked((x as f32 + offset.x) as u32, (y as f32 + offset.y) as u32);
        if bit.is_some_and(|bit| (bit[0] > 0) != copies_where_set) {
            pixel.0 = [0; 4];
        }
    }
    bitmap::copy(device, image, part, target, Mix::SOURCE)
}

/// The records that copy a bitmap from memory, stretched or dot for dot.
pub(super) fn copy_from_memory(device: &mut Device, record: &mut Record) -> Option<()> {
    let corner = record.reader.skip(16)?.point(Width::Long)?;
    let part = record.reader.place()?;
    let mut dib = read_dib(record, false)?;
    dib.uses_palette = record.reader.u32()? == 1;
    let is_stretched = record.kind == STRETCH_DIBITS;
    let mix = if is_stretched { Mix::ternary(record.reader.u32()?) } else { Mix::SOURCE };
    let size = if is_stretched {
        record.reader.point(Width::Long)?
    } else {
        let scale = device.state.mapping.to_device();
        Point::from_xy(part.size().x / scale.sx, part.size().y / scale.sy)
    };
    let target = Corners::sized(corner, size);
    if !mix.uses_source() {
        return bitmap::fill_box(device, target, mix);
    }
    let image = dib.decode(device)?;
    bitmap::copy(device, image, dib.counted_from_top(part)?, target, mix)
}

pub(super) fn gradients(device: &mut Device, reader: &mut Reader) -> Option<()> {
    const ACROSS: u32 = 0;
    const DOWN: u32 = 1;
    const TRIANGLES: u32 = 2;
    let vertices = reader.skip(16)?.count()?;
    let shapes = reader.count()?;
    let mode = reader.u32()?;
    let vertices: Vec<_> = (0..vertices).map(|_| read_vertex(reader)).collect::<Option<_>>()?;
    for _ in 0..shapes {
        let (from, first) = *vertices.get(reader.count()?)?;
        let (to, second) = *vertices.get(reader.count()?)?;
        let beside = Point::from_xy(to.x, from.y);
        let below = Point::from_xy(from.x, to.y);
        let outline = [from, beside, to, below];
        match mode {
            ACROSS => bitmap::shade(device, &outline, [(from, first), (beside, second), (below, first)])?,
            DOWN => bitmap::shade(device, &outline, [(from, first), (beside, first), (below, second)])?,
            TRIANGLES => {
                let third = *vertices.get(reader.count()?)?;
                bitmap::shade(device, &[from, to, third.0], [(from, first), (to, second), third])?;
            }
            _ => return None,
        }
    }
    Some(())
}

fn read_vertex(reader: &mut Reader) -> Option<(Point, Colour)> {
    let point = reader.point(Width::Long)?;
    let [_, red, _, green, _, blue, _, _] = reader.array()?;
    Some((point, [red, green, blue]))
}
