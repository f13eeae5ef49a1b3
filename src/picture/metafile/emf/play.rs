//! Plays the records of an EMF file.

use std::collections::HashMap;
use std::rc::Rc;

use resvg::tiny_skia::{Point, Transform};

use super::record::*;
use super::{Record, bitmaps, lettering};
use crate::picture::metafile::canvas::Mix;
use crate::picture::metafile::clip::{Clip, Combine};
use crate::picture::metafile::device::Device;
use crate::picture::metafile::objects::{Brush, Font, Object, Pen, read_palette};
use crate::picture::metafile::reader::Width::{Long, Short};
use crate::picture::metafile::reader::{Corners, Reader, Width};
use crate::picture::metafile::shapes::{self, Arc};

const STOCK: u32 = 0x8000_0000;

pub(super) fn one(device: &mut Device, objects: &mut HashMap<u32, Object>, record: &mut Record) -> Option<()> {
    let kind = record.kind;
    let reader = &mut record.reader;
    match kind {
        CREATE_PEN | EXT_CREATE_PEN | CREATE_BRUSH | CREATE_MONO_BRUSH | CREATE_PATTERN_BRUSH | CREATE_FONT
        | CREATE_PALETTE => {
            // The header counts objects in 16 bits.
            let number = reader.u32().filter(|number| *number <= 0xffff)?;
            objects.insert(number, Object::Unreadable);
            objects.insert(number, create(device, record)?);
            Some(())
        }
        // Windows too goes on with the object that it has, if there is none of that number.
        SELECT_OBJECT | SELECT_PALETTE => {
            find(objects, reader.u32()?).map_or(Some(()), |object| device.select(&object))
        }
        DELETE_OBJECT => {
            objects.remove(&reader.u32()?);
            Some(())
        }
        FILL_REGION => {
            let Object::Brush(brush) = find(objects, reader.skip(20)?.u32()?)? else { return None };
            device.paint_boxes(&read_region(reader)?, &brush, device.state.mix)
        }
        PAINT_REGION => {
            device.paint_boxes(&read_region(reader.skip(20)?)?, &device.state.brush.clone(), device.state.mix)
        }
        INVERT_REGION => device.paint_boxes(&read_region(reader.skip(20)?)?, &Brush::None, Mix::INVERT),
        POLY_BEZIER..=POLY_POLYGON | POLY_DRAW => draw_points(device, kind, reader, Long),
        POLY_BEZIER_16..=POLY_DRAW_16 => draw_points(device, kind, reader, Short),
        ANGLE_ARC..=PIE | ARC_TO | LINE_TO | SET_PIXEL => draw_shape(device, kind, reader),
        BEGIN_PATH..=STROKE_PATH | WIDEN_PATH..=ABORT_PATH => use_path(device, kind, reader),
        TEXT_OUT_A | TEXT_OUT_W | POLY_TEXT_OUT_A | POLY_TEXT_OUT_W => lettering::lines(device, record),
        SMALL_TEXT_OUT => lettering::small_line(device, reader),
        BIT_BLT | STRETCH_BLT | MASK_BLT | ALPHA_BLEND | TRANSPARENT_BLT => bitmaps::copy_from_context(device, record),
        STRETCH_DIBITS | SET_DIBITS_TO_DEVICE => bitmaps::copy_from_memory(device, record),
        GRADIENT_FILL => bitmaps::gradients(device, reader),
        _ => set(device, kind, reader),
    }
}

fn find(objects: &HashMap<u32, Object>, number: u32) -> Option<Object> {
    if number & STOCK == 0 { objects.get(&number).cloned() } else { Object::stock(number & !STOCK) }
}

fn create(device: &mut Device, record: &mut Record) -> Option<Object> {
    let reader = &mut record.reader;
    Some(match record.kind {
        CREATE_PEN => Object::Pen(Pen::new(reader.u32()?, reader.point(Long)?.x, device.colour(reader.u32()?))),
        EXT_CREATE_PEN => Object::Pen(read_extended_pen(device, record)?),
        CREATE_BRUSH => Object::Brush(Brush::new(reader.u32()?, device.colour(reader.u32()?), reader.u32()?)?),
        CREATE_FONT => Object::Font(Rc::new(Font::read(reader, Long)?)),
        CREATE_PALETTE => read_palette(reader)?,
        _ => {
            let uses_palette = reader.u32()? == 1;
            let dib = bitmaps::read_dib(record, uses_palette)?;
            let two_tone = if record.kind == CREATE_MONO_BRUSH { dib.two_tone() } else { None };
            Object::Brush(two_tone.or_else(|| dib.pattern(device))?)
        }
    })
}

fn read_extended_pen(device: &mut Device, record: &mut Record) -> Option<Pen> {
    let mut reader = record.reader;
    let style = reader.skip(16)?.u32()?;
    let width = reader.number(Long)?;
    let brush_style = reader.u32()?;
    let colour = device.colour(reader.u32()?);
    let hatch = reader.u32()?;
    // A cosmetic pen is one dot wide at any scale.
    let mut pen = Pen::new(style, if style & Pen::GEOMETRIC == 0 && width <= 1.0 { 0.0 } else { width }, colour);
    if !matches!(pen.brush, Brush::None) {
        pen.brush = match Brush::new(brush_style, colour, hatch) {
            Some(brush) => brush,
            None => bitmaps::read_dib(record, false)?.pattern(device)?,
        };
    }
    // GDI takes no more lengths than this.
    let dashes = reader.u32().unwrap_or(0).min(16);
    pen.dashes = (0..dashes).map_while(|_| reader.number(Long)).collect();
    Some(pen)
}

fn read_region(reader: &mut Reader) -> Option<Vec<Corners>> {
    let count = reader.skip(8)?.count()?;
    reader.skip(20)?;
    (0..count).map(|_| reader.corners(Long)).collect()
}

fn set(device: &mut Device, kind: u32, reader: &mut Reader) -> Option<()> {
    let state = &mut device.state;
    match kind {
        SET_MAP_MODE => state.mapping.set_mode(reader.u32()?)?,
        SET_WINDOW_ORG => state.mapping.window_origin = reader.point(Long)?,
        SET_WINDOW_EXT => state.mapping.set_window(reader.point(Long)?),
        SET_VIEWPORT_ORG => state.mapping.viewport_origin = reader.point(Long)?,
        SET_VIEWPORT_EXT => state.mapping.set_viewport(reader.point(Long)?),
        SCALE_WINDOW_EXT => state.mapping.scale_window(read_ratios(reader)?),
        SCALE_VIEWPORT_EXT => state.mapping.scale_viewport(read_ratios(reader)?),
        SET_WORLD_TRANSFORM => state.mapping.world = reader.transform()?,
        MODIFY_WORLD_TRANSFORM => state.mapping.world = modified(state.mapping.world, reader)?,
        SET_BK_MODE => state.colours.is_opaque = reader.u32()? == 2,
        SET_BK_COLOR => device.state.colours.background = device.colour(reader.u32()?),
        SET_TEXT_COLOR => device.state.colours.text = device.colour(reader.u32()?),
        SET_ROP2 => state.mix = Mix::binary(reader.u32()?)?,
        SET_POLY_FILL_MODE => device.set_fill_mode(reader.u32()?),
        SET_TEXT_ALIGN => state.text_alignment = reader.u32()?,
        SET_TEXT_JUSTIFICATION => device.set_justification(reader.number(Long)?, reader.number(Long)?),
        SET_ARC_DIRECTION => state.arcs_run_clockwise = reader.u32()? == 2,
        SET_MITER_LIMIT => {
            // Writers disagree on whether this is a whole number.
            let bits = reader.u32()?;
            state.miter_limit = if bits < 0x1_0000 { bits as f32 } else { f32::from_bits(bits).min(1000.0) };
        }
        MOVE_TO => device.move_to(reader.point(Long)?),
        SAVE_DC => device.save()?,
        RESTORE_DC => device.restore(reader.i32()?),
        INTERSECT_CLIP_RECT => device.clip_to_box(reader.corners(Long)?, Combine::And)?,
        EXCLUDE_CLIP_RECT => device.clip_to_box(reader.corners(Long)?, Combine::Without)?,
        OFFSET_CLIP_REGION => device.move_clip(reader.point(Long)?)?,
        SELECT_CLIP_REGION => select_clip_region(device, reader)?,
        SET_META_REGION => {
            state.outer_clip = state.outer_clip.combined(Combine::And, &state.clip)?;
            state.clip = Clip::everything();
        }
        SET_LAYOUT if reader.u32()? & 1 == 0 => {}
        _ if HARMLESS.contains(&kind) => {}
        _ => return None,
    }
    Some(())
}

fn read_ratios(reader: &mut Reader) -> Option<Point> {
    Some(Point::from_xy(reader.number(Long)? / reader.number(Long)?, reader.number(Long)? / reader.number(Long)?))
}

fn modified(world: Transform, reader: &mut Reader) -> Option<Transform> {
    let mut matrix = Reader::new(reader.bytes(24)?);
    match reader.u32()? {
        1 => Some(Transform::identity()),
        2 => Some(world.pre_concat(matrix.transform()?)),
        3 => Some(world.post_concat(matrix.transform()?)),
        4 => matrix.transform(),
        _ => None,
    }
}

fn select_clip_region(device: &mut Device, reader: &mut Reader) -> Option<()> {
    let length = reader.u32()?;
    let how = Combine::from_code(reader.u32()?)?;
    if length == 0 && how == Combine::Replace {
        device.state.clip = Clip::everything();
        return Some(());
    }
    // This region alone is in the units of the device.
    device.clip_to_boxes(&read_region(reader)?, device.to_pixels, how)
}

fn draw_points(device: &mut Device, kind: u32, reader: &mut Reader, width: Width) -> Option<()> {
    let count = reader.skip(16)?.count()?;
    if matches!(kind, POLY_POLYGON | POLY_POLYGON_16 | POLY_POLYLINE | POLY_POLYLINE_16) {
        let total = reader.count()?;
        let counts: Vec<_> = (0..count).map(|_| reader.count()).collect::<Option<_>>()?;
        let are_closed = matches!(kind, POLY_POLYGON | POLY_POLYGON_16);
        let shape = shapes::figures(&counts, &reader.points(total, width)?, are_closed)?;
        return if are_closed { device.closed(shape) } else { device.open(shape) };
    }
    let points = reader.points(count, width)?;
    match kind {
        POLYGON | POLYGON_16 => device.closed(shapes::polygon(&points)),
        POLYLINE | POLYLINE_16 => device.open(shapes::polyline(&points)),
        POLY_BEZIER | POLY_BEZIER_16 => device.open(shapes::curves(&points)),
        POLYLINE_TO | POLYLINE_TO_16 => device.lines_to(&points),
        POLY_BEZIER_TO | POLY_BEZIER_TO_16 => device.curves_to(&points),
        _ => draw_mixed(device, &points, reader.bytes(count)?),
    }
}

/// Each point has a byte that says how it is reached, and whether the figure closes there.
fn draw_mixed(device: &mut Device, mut points: &[Point], mut verbs: &[u8]) -> Option<()> {
    const CLOSE: u8 = 1;
    const LINE: u8 = 2;
    const CURVE: u8 = 4;
    const MOVE: u8 = 6;
    let mut start = device.state.position;
    while let Some(verb) = verbs.first().map(|verb| verb & !CLOSE) {
        let count = if verb == CURVE { 3 } else { 1 };
        let these = points.split_off(..count)?;
        match verb {
            MOVE => {
                start = these[0];
                device.move_to(start);
            }
            LINE => device.lines_to(these)?,
            CURVE => device.curves_to(these)?,
            _ => return None,
        }
        if verbs.split_off(..count)?.last()? & CLOSE != 0 {
            device.lines_to(&[start])?;
            device.close_figure();
        }
    }
    Some(())
}

fn draw_shape(device: &mut Device, kind: u32, reader: &mut Reader) -> Option<()> {
    match kind {
        LINE_TO => device.lines_to(&[reader.point(Long)?]),
        SET_PIXEL => device.set_pixel(reader.point(Long)?, device.colour(reader.u32()?)),
        RECTANGLE => device.closed(shapes::rectangle(reader.corners(Long)?)),
        ELLIPSE => device.closed(shapes::ellipse(reader.corners(Long)?)),
        ROUND_RECT => device.closed(shapes::rounded_rectangle(reader.corners(Long)?, reader.point(Long)?)),
        ANGLE_ARC => {
            let centre = reader.point(Long)?;
            let radius = reader.number(Long)?;
            let start = -reader.f32()?.to_radians();
            let sweep = -reader.f32()?.to_radians();
            device.arc_to(&Arc { centre, radii: Point::from_xy(radius, radius), start, sweep })
        }
        _ => {
            let arc = device.arc(reader.corners(Long)?, reader.point(Long)?, reader.point(Long)?);
            match kind {
                ARC => device.open(arc.open()),
                ARC_TO => device.arc_to(&arc),
                CHORD => device.closed(arc.chord()),
                _ => device.closed(arc.pie()),
            }
        }
    }
}

fn use_path(device: &mut Device, kind: u32, reader: &mut Reader) -> Option<()> {
    match kind {
        BEGIN_PATH => device.begin_path(),
        END_PATH => device.end_path(),
        CLOSE_FIGURE => device.close_figure(),
        WIDEN_PATH => device.widen_path()?,
        SELECT_CLIP_PATH => {
            let path = device.take_path();
            device.clip_to(path, device.state.fill_rule, Combine::from_code(reader.u32()?)?)?;
        }
        _ => {
            let Some(path) = device.take_path() else { return Some(()) };
            match kind {
                FILL_PATH => device.fill(&path)?,
                STROKE_PATH => device.stroke(&path)?,
                STROKE_AND_FILL_PATH => {
                    device.fill(&path)?;
                    device.stroke(&shapes::all_closed(&path)?)?;
                }
                _ => {}
            }
        }
    }
    Some(())
}
