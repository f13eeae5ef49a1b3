//! Plays the records of a WMF file.

use std::collections::BTreeSet;
use std::rc::Rc;

use resvg::tiny_skia::Point;

use super::record::*;
use super::{Record, Records};
use crate::picture::metafile::bitmap::{self, Dib};
use crate::picture::metafile::canvas::Mix;
use crate::picture::metafile::clip::{Clip, Combine};
use crate::picture::metafile::device::Device;
use crate::picture::metafile::objects::{Brush, Font, Object, Pen, read_palette};
use crate::picture::metafile::reader::{Corners, Reader, Width};
use crate::picture::metafile::shapes;
use crate::picture::metafile::text::{self, Line, Units};

/// `has_window` says that the window fills the picture, whatever units the file then names.
pub(super) fn all(device: &mut Device, records: Records, has_window: bool) {
    let mut objects = Objects::default();
    for Record { kind, mut reader } in records {
        let played = match kind {
            END => {
                device.has_ended = true;
                return;
            }
            SET_MAP_MODE if has_window => Some(()),
            CREATE_PEN
            | CREATE_BRUSH
            | CREATE_FONT
            | CREATE_PALETTE
            | CREATE_REGION
            | CREATE_PATTERN_BRUSH
            | DIB_CREATE_PATTERN_BRUSH => objects.add(create(device, kind, &mut reader)),
            SELECT_OBJECT | SELECT_PALETTE | SELECT_CLIP_REGION | DELETE_OBJECT | FILL_REGION | PAINT_REGION
            | INVERT_REGION => use_object(device, &mut objects, kind, &mut reader),
            _ if draws(kind) => draw(device, kind, &mut reader),
            _ => set(device, kind, &mut reader),
        };
        if played.is_none() {
            device.parts_left_out += 1;
        }
    }
}

pub(super) fn draws(kind: u16) -> bool {
    matches!(kind, LINE_TO | POLYGON | POLYLINE | POLY_POLYGON | ELLIPSE | RECTANGLE | ROUND_RECT | ARC | PIE | CHORD)
        || matches!(kind, SET_PIXEL | TEXT_OUT | EXT_TEXT_OUT | PAT_BLT | BIT_BLT | STRETCH_BLT)
        || matches!(kind, DIB_BIT_BLT | DIB_STRETCH_BLT | STRETCH_DIB | SET_DIB_TO_DEVICE)
}

/// A new object takes the lowest number that is free.
#[derive(Default)]
struct Objects {
    slots: Vec<Option<Object>>,
    free: BTreeSet<usize>,
}

impl Objects {
    fn add(&mut self, object: Option<Object>) -> Option<()> {
        let was_read = object.is_some();
        let object = Some(object.unwrap_or(Object::Unreadable));
        match self.free.pop_first() {
            Some(number) => self.slots[number] = object,
            None if self.slots.len() <= usize::from(u16::MAX) => self.slots.push(object),
            None => return None,
        }
        was_read.then_some(())
    }

    fn get(&self, number: u16) -> Option<&Object> {
        self.slots.get(usize::from(number))?.as_ref()
    }

    fn delete(&mut self, number: u16) {
        if let Some(slot) = self.slots.get_mut(usize::from(number)) {
            *slot = None;
            self.free.insert(number.into());
        }
    }
}

fn create(device: &mut Device, kind: u16, reader: &mut Reader) -> Option<Object> {
    Some(match kind {
        CREATE_PEN => {
            Object::Pen(Pen::new(reader.u16()?.into(), reader.point(Width::Short)?.x, device.colour(reader.u32()?)))
        }
        CREATE_BRUSH => {
            let style = reader.u16()?.into();
            Object::Brush(Brush::new(style, device.colour(reader.u32()?), reader.u16().unwrap_or(0).into())?)
        }
        CREATE_FONT => Object::Font(Rc::new(Font::read(reader, Width::Short)?)),
        CREATE_PALETTE => read_palette(reader)?,
        CREATE_REGION => Object::Region(read_region(reader)?.into()),
        CREATE_PATTERN_BRUSH => {
            let size = [reader.skip(2)?.u16()?.into(), reader.u16()?.into()];
            let stride = reader.u16()?.into();
            let planes_and_depth = reader.array()?;
            if planes_and_depth != [1, 1] {
                return None;
            }
            let image = bitmap::one_bit(reader.skip(22)?.rest, size, stride)?;
            Object::Brush(Brush::TwoTone(Rc::new(bitmap::pixmap(image)?)))
        }
        _ => {
            // This style says that the brush was made from a bitmap of the device, which may have had no colours.
            let is_from_device = reader.u16()? == 3;
            let uses_palette = reader.u16()? == 1 && !is_from_device;
            let dib = Dib::packed(reader.rest, uses_palette)?;
            let two_tone = if is_from_device { dib.two_tone() } else { None };
            Object::Brush(two_tone.or_else(|| dib.pattern(device))?)
        }
    })
}

/// A region is stored as bands, each with the spans that it covers.
fn read_region(reader: &mut Reader) -> Option<Vec<Corners>> {
    let bands = reader.skip(10)?.u16()?;
    reader.skip(10)?;
    let mut boxes = Vec::new();
    for _ in 0..bands {
        let edges = reader.u16()?;
        let top = reader.number(Width::Short)?;
        let bottom = reader.number(Width::Short)?;
        for _ in 0..edges / 2 {
            let from = Point::from_xy(reader.number(Width::Short)?, top);
            boxes.push(Corners { from, to: Point::from_xy(reader.number(Width::Short)?, bottom) });
        }
        reader.skip(2)?;
    }
    Some(boxes)
}

fn use_object(device: &mut Device, objects: &mut Objects, kind: u16, reader: &mut Reader) -> Option<()> {
    let number = reader.u16()?;
    match (kind, objects.get(number)) {
        (DELETE_OBJECT, _) => objects.delete(number),
        (SELECT_OBJECT | SELECT_PALETTE, Some(object)) | (SELECT_CLIP_REGION, Some(object @ Object::Region(_))) => {
            device.select(object)?;
        }
        // Windows too goes on with the object that it has.
        (SELECT_OBJECT | SELECT_PALETTE, None) => {}
        (SELECT_CLIP_REGION, _) => device.state.clip = Clip::everything(),
        (FILL_REGION, Some(Object::Region(boxes))) => {
            let Object::Brush(brush) = objects.get(reader.u16()?)? else { return None };
            device.paint_boxes(boxes, brush, device.state.mix)?;
        }
        (PAINT_REGION, Some(Object::Region(boxes))) => {
            device.paint_boxes(boxes, &device.state.brush.clone(), device.state.mix)?;
        }
        (INVERT_REGION, Some(Object::Region(boxes))) => device.paint_boxes(boxes, &Brush::None, Mix::INVERT)?,
        _ => return None,
    }
    Some(())
}

fn set(device: &mut Device, kind: u16, reader: &mut Reader) -> Option<()> {
    let state = &mut device.state;
    match kind {
        SET_MAP_MODE => state.mapping.set_mode(reader.u16()?.into())?,
        SET_WINDOW_ORG => state.mapping.window_origin = reader.point_backwards()?,
        SET_WINDOW_EXT => state.mapping.set_window(reader.point_backwards()?),
        SET_VIEWPORT_ORG => state.mapping.viewport_origin = reader.point_backwards()?,
        SET_VIEWPORT_EXT => state.mapping.set_viewport(reader.point_backwards()?),
        OFFSET_WINDOW_ORG => state.mapping.window_origin += reader.point_backwards()?,
        OFFSET_VIEWPORT_ORG => state.mapping.viewport_origin += reader.point_backwards()?,
        SCALE_WINDOW_EXT => state.mapping.scale_window(read_ratios(reader)?),
        SCALE_VIEWPORT_EXT => state.mapping.scale_viewport(read_ratios(reader)?),
        SET_BK_MODE => state.colours.is_opaque = reader.u16()? == 2,
        SET_BK_COLOR => device.state.colours.background = device.colour(reader.u32()?),
        SET_TEXT_COLOR => device.state.colours.text = device.colour(reader.u32()?),
        SET_ROP2 => state.mix = Mix::binary(reader.u16()?.into())?,
        SET_POLY_FILL_MODE => device.set_fill_mode(reader.u16()?.into()),
        SET_TEXT_ALIGN => state.text_alignment = reader.u16()?.into(),
        SET_TEXT_CHAR_EXTRA => state.letter_spacing = reader.number(Width::Short)?,
        SET_TEXT_JUSTIFICATION => {
            let spaces = reader.number(Width::Short)?;
            device.set_justification(reader.number(Width::Short)?, spaces);
        }
        MOVE_TO => device.move_to(reader.point_backwards()?),
        SAVE_DC => device.save()?,
        RESTORE_DC => device.restore(reader.i16()?.into()),
        INTERSECT_CLIP_RECT => device.clip_to_box(reader.corners_backwards()?, Combine::And)?,
        EXCLUDE_CLIP_RECT => device.clip_to_box(reader.corners_backwards()?, Combine::Without)?,
        OFFSET_CLIP_REGION => device.move_clip(reader.point_backwards()?)?,
        SET_LAYOUT if reader.u16()? & 1 == 0 => {}
        // Escapes are comments and words to a printer. The others tune a device.
        ESCAPE | REALIZE_PALETTE | RESIZE_PALETTE | SET_RELABS | SET_STRETCH_MODE | SET_MAPPER_FLAGS => {}
        _ => return None,
    }
    Some(())
}

fn read_ratios(reader: &mut Reader) -> Option<Point> {
    let down = reader.point_backwards()?;
    let across = reader.point_backwards()?;
    Some(Point::from_xy(across.x / across.y, down.x / down.y))
}

fn draw(device: &mut Device, kind: u16, reader: &mut Reader) -> Option<()> {
    match kind {
        LINE_TO => device.lines_to(&[reader.point_backwards()?]),
        POLYGON | POLYLINE => {
            let count = reader.u16()?;
            let points = reader.points(count.into(), Width::Short)?;
            if kind == POLYGON {
                device.closed(shapes::polygon(&points))
            } else {
                device.open(shapes::polyline(&points))
            }
        }
        POLY_POLYGON => {
            let counts: Vec<usize> =
                (0..reader.u16()?).map(|_| reader.u16().map(usize::from)).collect::<Option<_>>()?;
            let points = reader.points(counts.iter().sum(), Width::Short)?;
            device.closed(shapes::figures(&counts, &points, true)?)
        }
        RECTANGLE => device.closed(shapes::rectangle(reader.corners_backwards()?)),
        ELLIPSE => device.closed(shapes::ellipse(reader.corners_backwards()?)),
        ROUND_RECT => {
            let corner = reader.point_backwards()?;
            device.closed(shapes::rounded_rectangle(reader.corners_backwards()?, corner))
        }
        ARC | PIE | CHORD => {
            let end = reader.point_backwards()?;
            let start = reader.point_backwards()?;
            let arc = device.arc(reader.corners_backwards()?, start, end);
            match kind {
                ARC => device.open(arc.open()),
                PIE => device.closed(arc.pie()),
                _ => device.closed(arc.chord()),
            }
        }
        SET_PIXEL => {
            let colour = device.colour(reader.u32()?);
            device.set_pixel(reader.point_backwards()?, colour)
        }
        TEXT_OUT => {
            let length = usize::from(reader.u16()?);
            let units = Units::Bytes(reader.bytes(length)?);
            let anchor = reader.skip(length % 2)?.point_backwards()?;
            text::draw(device, &Line { anchor, units, steps: Vec::new(), options: 0, bounds: None })
        }
        EXT_TEXT_OUT => text::draw(device, &read_line(reader)?),
        SET_DIB_TO_DEVICE => copy_unscaled(device, reader),
        _ => copy_bits(device, kind, reader),
    }
}

fn read_line<'a>(reader: &mut Reader<'a>) -> Option<Line<'a>> {
    let anchor = reader.point_backwards()?;
    let length = usize::from(reader.u16()?);
    let options = u32::from(reader.u16()?);
    // Some writers set the options and leave out the box.
    let has_box = options & (text::OPAQUE | text::CLIPPED) != 0 && reader.rest.len() >= 8 + length;
    let bounds = if has_box { Some(reader.corners(Width::Short)?) } else { None };
    let units = Units::Bytes(reader.bytes(length)?);
    let steps = reader.skip(length % 2).and_then(|rest| text::read_steps(rest, length, options, Width::Short));
    Some(Line { anchor, units, steps: steps.unwrap_or_default(), options, bounds })
}

fn copy_bits(device: &mut Device, kind: u16, reader: &mut Reader) -> Option<()> {
    // The high byte of a record's number is its length in words when it carries no bitmap.
    let is_bare = reader.rest.len() == usize::from(kind >> 8) * 2;
    let mix = Mix::ternary(reader.u32()?);
    if kind == PAT_BLT || is_bare {
        let target = Reader::new(reader.rest.last_chunk::<8>()?).place_backwards()?;
        return bitmap::fill_box(device, target, mix);
    }
    let uses_palette = kind == STRETCH_DIB && reader.u16()? == 1;
    let source_size = if matches!(kind, BIT_BLT | DIB_BIT_BLT) { None } else { Some(reader.point_backwards()?) };
    let source = reader.point_backwards()?;
    let target = reader.place_backwards()?;
    if !mix.uses_source() {
        return bitmap::fill_box(device, target, mix);
    }
    // These two carry the bits of a device that we know nothing of.
    if matches!(kind, BIT_BLT | STRETCH_BLT) {
        return None;
    }
    let dib = Dib::packed(reader.rest, uses_palette)?;
    let part = Corners::sized(source, source_size.unwrap_or(target.size()));
    let part = if kind == STRETCH_DIB { dib.counted_from_top(part)? } else { part };
    let image = dib.decode(device)?;
    bitmap::copy(device, image, part, target, mix)
}

fn copy_unscaled(device: &mut Device, reader: &mut Reader) -> Option<()> {
    let uses_palette = reader.u16()? == 1;
    let source = reader.skip(4)?.point_backwards()?;
    let target = reader.place_backwards()?;
    let dib = Dib::packed(reader.rest, uses_palette)?;
    let part = dib.counted_from_top(Corners::sized(source, target.size()))?;
    let image = dib.decode(device)?;
    bitmap::copy(device, image, part, target, Mix::SOURCE)
}
