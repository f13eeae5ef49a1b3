//! Reads the EMF records that hold text.

use super::Record;
use super::record::{POLY_TEXT_OUT_A, POLY_TEXT_OUT_W, TEXT_OUT_W};
use crate::picture::metafile::device::Device;
use crate::picture::metafile::reader::{Reader, Width};
use crate::picture::metafile::text::{self, Line, NO_BOX, Units};

pub(super) fn lines(device: &mut Device, record: &mut Record) -> Option<()> {
    // The bounds, the graphics mode and its two scales repeat what the mapping says.
    record.reader.skip(28)?;
    let count = if matches!(record.kind, POLY_TEXT_OUT_A | POLY_TEXT_OUT_W) { record.reader.count()? } else { 1 };
    let mut is_whole = true;
    for _ in 0..count {
        let anchor = record.reader.point(Width::Long)?;
        let length = record.reader.count()?;
        let mut letters = record.follow()?;
        // The lines of one record may all point at the same long text.
        device.canvas.budget.spend(100 * length.min(record.whole.len()) as u64)?;
        let options = record.reader.u32()?;
        let bounds = if options & NO_BOX == 0 { Some(record.reader.corners(Width::Long)?) } else { None };
        let units = if matches!(record.kind, TEXT_OUT_W | POLY_TEXT_OUT_W) {
            wide(&mut letters, length)?
        } else {
            Units::Bytes(letters.bytes(length)?)
        };
        let steps = match record.follow() {
            Some(mut steps) if steps.rest.len() < record.whole.len() => {
                text::read_steps(&mut steps, length, options, Width::Long).unwrap_or_default()
            }
            _ => Vec::new(),
        };
        is_whole &= text::draw(device, &Line { anchor, units, steps, options, bounds }).is_some();
    }
    is_whole.then_some(())
}

pub(super) fn small_line(device: &mut Device, reader: &mut Reader) -> Option<()> {
    const LOW_BYTES_ONLY: u32 = 0x200;
    let anchor = reader.point(Width::Long)?;
    let length = reader.count()?;
    let options = reader.u32()?;
    reader.skip(12)?;
    let bounds = if options & NO_BOX == 0 { Some(reader.corners(Width::Long)?) } else { None };
    let units = if options & LOW_BYTES_ONLY == 0 {
        wide(reader, length)?
    } else {
        Units::Utf16(reader.bytes(length)?.iter().map(|&byte| byte.into()).collect())
    };
    text::draw(device, &Line { anchor, units, steps: Vec::new(), options, bounds })
}

fn wide(reader: &mut Reader, length: usize) -> Option<Units<'static>> {
    (0..length).map(|_| reader.u16()).collect::<Option<_>>().map(Units::Utf16)
}
