//! The layout of an EMF file: its header, its records, and the EMF+ records in its comments.

mod bitmaps;
mod lettering;
mod play;
mod record;

use std::collections::HashMap;

use resvg::tiny_skia::Point;

use super::device::Device;
use super::mapping::Mapping;
use super::reader::{Corners, Reader, Width};
use crate::picture::Picture;

const PIXELS_PER_MILLIMETRE: f32 = 96.0 / 25.4;

pub(super) fn is_emf(bytes: &[u8]) -> bool {
    bytes.starts_with(&[1, 0, 0, 0]) && bytes.get(40..44) == Some(b" EMF")
}

pub(super) fn draw(bytes: &[u8], size: Option<[f32; 2]>) -> Option<Picture> {
    let mut device = open(bytes, size)?;
    let mut objects = HashMap::new();
    let mut is_dual = false;
    let mut file = Reader::new(bytes);
    while let Some(mut record) = Record::take(&mut file) {
        match record.kind {
            record::END => {
                device.has_ended = true;
                break;
            }
            record::COMMENT => device.parts_left_out += parts_only_in_comment(record.reader, &mut is_dual),
            _ => {
                if play::one(&mut device, &mut objects, &mut record).is_none() {
                    device.parts_left_out += 1;
                }
            }
        }
    }
    device.finish()
}

fn open(bytes: &[u8], size: Option<[f32; 2]>) -> Option<Device> {
    if !is_emf(bytes) {
        return None;
    }
    let mut header = Reader::new(bytes);
    let ink = header.skip(8)?.corners(Width::Long)?;
    let in_hundredths = header.corners(Width::Long)?;
    let dots = header.skip(32)?.point(Width::Long)?;
    let millimetres = header.point(Width::Long)?;
    let density =
        |dots: f32, length: f32| if dots > 0.0 && length > 0.0 { dots / length } else { PIXELS_PER_MILLIMETRE };
    let density = Point::from_xy(density(dots.x, millimetres.x), density(dots.y, millimetres.y));
    let in_dots = |point: Point| Point::from_xy(point.x * density.x / 100.0, point.y * density.y / 100.0);
    let mut frame = if in_hundredths.is_empty() {
        ink.sorted()
    } else {
        Corners { from: in_dots(in_hundredths.from), to: in_dots(in_hundredths.to) }.sorted()
    };
    // The frame includes its last row and column of dots.
    frame.to += Point::from_xy(1.0, 1.0);
    let own_size = [frame.size().x / density.x, frame.size().y / density.y].map(|side| side * PIXELS_PER_MILLIMETRE);
    Device::new(frame, own_size, size, Mapping::new(density))
}

/// Counts the EMF+ records that draw. In a dual file there are none to miss, since EMF records repeat them.
fn parts_only_in_comment(mut reader: Reader, is_dual: &mut bool) -> usize {
    const HEADER: u16 = 0x4001;
    if reader.skip(4).and_then(Reader::array) != Some(*b"EMF+") {
        return 0;
    }
    let mut count = 0;
    while let Some(kind) = reader.u16()
        && let Some(flags) = reader.u16()
    {
        match kind {
            HEADER => *is_dual = flags & 1 == 1,
            0x400a..=0x401c | 0x4036 | 0x4037 if !*is_dual => count += 1,
            _ => {}
        }
        let rest_of_record = reader.count().and_then(|length| length.checked_sub(8));
        if rest_of_record.and_then(|length| reader.bytes(length)).is_none() {
            break;
        }
    }
    count
}

struct Record<'a> {
    kind: u32,
    /// From its very start, where the offsets in it count from.
    whole: &'a [u8],
    reader: Reader<'a>,
}

impl<'a> Record<'a> {
    fn take(file: &mut Reader<'a>) -> Option<Self> {
        let mut start = *file;
        let kind = start.u32()?;
        let whole = file.bytes(start.count()?)?;
        Some(Self { kind, whole, reader: Reader::new(whole.get(8..)?) })
    }

    /// Reads an offset, and gives what lies there.
    fn follow(&mut self) -> Option<Reader<'a>> {
        self.whole.get(self.reader.count()?..).map(Reader::new)
    }
}
