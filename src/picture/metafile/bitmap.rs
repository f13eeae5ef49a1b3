//! The bitmaps in records: reading them, and copying them onto the page.

use std::io::Cursor;
use std::rc::Rc;

use image::{DynamicImage, ImageFormat, RgbaImage};
use resvg::tiny_skia::{FillRule, FilterQuality, IntSize, PathBuilder, Pixmap, Point, Transform};

use super::budget::SLOW_PIXEL;
use super::canvas::{Coat, Colour, Ink, Mix};
use super::device::Device;
use super::mapping::{mapped, stretched};
use super::objects::Brush;
use super::reader::{Corners, Reader};
use super::shapes;

const MAX_PIXELS: u64 = 40_000_000;
const UNCOMPRESSED: u32 = 0;
const BIT_FIELDS: u32 = 3;
const JPEG: u32 = 4;
const PNG: u32 = 5;

/// A device-independent bitmap, as it lies in a record.
#[derive(Clone, Copy)]
pub(super) struct Dib<'a> {
    /// The header and the table of colours.
    pub info: &'a [u8],
    pub bits: &'a [u8],
    /// Whether the table holds numbers in the selected palette instead of colours.
    pub uses_palette: bool,
}

struct Header {
    length: usize,
    width: u32,
    height: u32,
    is_top_down: bool,
    depth: u16,
    compression: u32,
    colours: usize,
}

impl Header {
    const OLD_LENGTH: usize = 12;

    fn read(info: &[u8]) -> Option<Self> {
        let mut reader = Reader::new(info);
        let length = reader.count()?;
        let is_old = length == Self::OLD_LENGTH;
        let width = if is_old { reader.u16()?.into() } else { reader.u32()? };
        let height = if is_old { reader.u16()?.into() } else { reader.i32()? };
        let depth = reader.skip(2)?.u16()?;
        let compression = if is_old { UNCOMPRESSED } else { reader.u32()? };
        let listed = if is_old { 0 } else { reader.skip(12)?.count()? };
        let colours = if listed == 0 && (1..=8).contains(&depth) { 1 << depth } else { listed };
        let is_sane = length <= 124 && colours <= 1 << 16 && width > 0 && height != 0;
        let is_top_down = height < 0;
        is_sane.then_some(Self {
            length,
            width,
            height: height.unsigned_abs(),
            is_top_down,
            depth,
            compression,
            colours,
        })
    }

    fn stride(&self) -> u64 {
        (u64::from(self.width) * u64::from(self.depth)).div_ceil(32) * 4
    }
}

impl<'a> Dib<'a> {
    /// From a header, colours and bits that follow one another.
    pub fn packed(bytes: &'a [u8], uses_palette: bool) -> Option<Self> {
        let header = Header::read(bytes)?;
        let entry = match header.length {
            _ if uses_palette => 2,
            Header::OLD_LENGTH => 3,
            _ => 4,
        };
        let masks = if header.compression == BIT_FIELDS && header.length == 40 { 12 } else { 0 };
        let (info, bits) = bytes.split_at_checked(header.length + masks + header.colours * entry)?;
        Some(Self { info, bits, uses_palette })
    }

    /// Turns a box that counts rows from the first one stored into one that counts them from the top.
    pub fn counted_from_top(self, part: Corners) -> Option<Corners> {
        let header = Header::read(self.info)?;
        if header.is_top_down {
            return Some(part);
        }
        let top = header.height as f32 - part.to.y;
        Some(Corners::sized(Point::from_xy(part.from.x, top), part.size()))
    }

    pub fn decode(self, device: &mut Device) -> Option<RgbaImage> {
        let header = Header::read(self.info)?;
        let pixels = u64::from(header.width) * u64::from(header.height);
        if pixels > MAX_PIXELS {
            return None;
        }
        let is_plain = matches!(header.compression, UNCOMPRESSED | BIT_FIELDS);
        if is_plain && header.stride() * u64::from(header.height) > self.bits.len() as u64 {
            return None;
        }
        device.canvas.budget.spend(10_000 + SLOW_PIXEL * pixels)?;
        let (format, file) = match header.compression {
            JPEG => (ImageFormat::Jpeg, self.bits.to_vec()),
            PNG => (ImageFormat::Png, self.bits.to_vec()),
            _ if self.uses_palette && header.depth <= 8 => {
                (ImageFormat::Bmp, file_of(&self.info_in_colours(&header, &device.state.palette)?, self.bits))
            }
            _ => (ImageFormat::Bmp, file_of(self.info, self.bits)),
        };
        // A PNG or JPEG has a size of its own, and only that of the header was paid for.
        let mut limits = image::Limits::default();
        limits.max_image_width = Some(header.width);
        limits.max_image_height = Some(header.height);
        let mut reader = image::ImageReader::with_format(Cursor::new(file), format);
        reader.limits(limits);
        Some(reader.decode().ok()?.into_rgba8())
    }

    fn info_in_colours(self, header: &Header, palette: &[Colour]) -> Option<Vec<u8>> {
        let mut reader = Reader::new(self.info);
        let mut info = reader.bytes(header.length)?.to_vec();
        for _ in 0..header.colours {
            let [red, green, blue] = *palette.get(usize::from(reader.u16()?))?;
            info.extend([blue, green, red, 0]);
        }
        Some(info)
    }

    /// With the fourth byte of each pixel as its opacity, by which the colours are already multiplied.
    pub fn decode_translucent(self, device: &mut Device) -> Option<RgbaImage> {
        let header = Header::read(self.info)?;
        let mut image = self.decode(device)?;
        if header.depth != 32 {
            return Some(image);
        }
        for (x, y, pixel) in image.enumerate_pixels_mut() {
            let row = if header.is_top_down { y } else { header.height - 1 - y };
            let alpha = *self.bits.get((row as usize * header.width as usize + x as usize) * 4 + 3)?;
            pixel.0 = [pixel[0].min(alpha), pixel[1].min(alpha), pixel[2].min(alpha), alpha];
        }
        Some(image)
    }

    pub fn pattern(self, device: &mut Device) -> Option<Brush> {
        Some(Brush::Pattern(Rc::new(pixmap(self.decode(device)?)?)))
    }

    pub fn two_tone(self) -> Option<Brush> {
        Some(Brush::TwoTone(Rc::new(pixmap(self.black_and_white()?)?)))
    }

    /// The bits of a pattern or mask, where any table of colours means nothing.
    pub fn black_and_white(self) -> Option<RgbaImage> {
        let header = Header::read(self.info).filter(|header| header.depth == 1)?;
        let mut image = one_bit(self.bits, [header.width, header.height], header.stride() as usize)?;
        if !header.is_top_down {
            image::imageops::flip_vertical_in_place(&mut image);
        }
        Some(image)
    }
}

/// The BMP file of a packed bitmap.
pub(in crate::picture) fn bitmap_file(packed: &[u8]) -> Option<Vec<u8>> {
    Dib::packed(packed, false).map(|dib| file_of(dib.info, dib.bits))
}

fn file_of(info: &[u8], bits: &[u8]) -> Vec<u8> {
    let start_of_bits = (14 + info.len()) as u32;
    [b"BM\0\0\0\0\0\0\0\0", &start_of_bits.to_le_bytes()[..], info, bits].concat()
}

/// Black and white from rows of bits, as the patterns of brushes have them.
pub(super) fn one_bit(bits: &[u8], [width, height]: [u32; 2], stride: usize) -> Option<RgbaImage> {
    if width > 1024 || height > 1024 || stride * 8 < width as usize || bits.len() < stride * height as usize {
        return None;
    }
    Some(RgbaImage::from_fn(width, height, |x, y| {
        let is_set = bits[y as usize * stride + x as usize / 8] & (0x80 >> (x % 8)) != 0;
        image::Rgba(if is_set { [255; 4] } else { [0, 0, 0, 255] })
    }))
}

pub(super) fn pixmap(image: RgbaImage) -> Option<Pixmap> {
    let size = IntSize::from_wh(image.width(), image.height())?;
    Pixmap::from_vec(image.into_raw(), size)
}

/// Paints a box with the brush alone.
pub(super) fn fill_box(device: &mut Device, target: Corners, mix: Mix) -> Option<()> {
    if mix == Mix::KEEP || target.is_empty() {
        return Some(());
    }
    if mix.uses_source() {
        return None;
    }
    let path = unit_square().finish()?.transform(onto_pixels(device, target))?;
    device.paint_with(&path, FillRule::Winding, &device.state.brush.clone(), mix)
}

/// Stretches `part` of an image, counted from its top, over `target`.
pub(super) fn copy(device: &mut Device, image: RgbaImage, part: Corners, target: Corners, mix: Mix) -> Option<()> {
    if part.is_empty() || target.is_empty() {
        return Some(());
    }
    let square_to_pixels = onto_pixels(device, target);
    let part_to_pixels = square_to_pixels.pre_concat(onto(part).invert()?);

    // Only what the image has of the part is painted: files send a tall picture in bands.
    let whole = Point::from_xy(image.width() as f32, image.height() as f32);
    let within = |point: Point| Point::from_xy(point.x.clamp(0.0, whole.x), point.y.clamp(0.0, whole.y));
    let present = Corners { from: within(part.from), to: within(part.to) };
    if present.is_empty() {
        return None;
    }
    let outline = shapes::rectangle(present).finish()?.transform(part_to_pixels)?;

    // Sampling would skip the thin lines of a large scan, so it is averaged down first.
    let shown = |side: Point, own: u32| (stretched(part_to_pixels, side).length().ceil() as u32).clamp(1, own);
    let width = shown(Point::from_xy(whole.x, 0.0), image.width());
    let height = shown(Point::from_xy(0.0, whole.y), image.height());
    let is_copy = mix == Mix::SOURCE;
    let image = if is_copy && image.dimensions() != (width, height) {
        DynamicImage::from(image).thumbnail_exact(width, height).into_rgba8()
    } else {
        image
    };
    let place = part_to_pixels.pre_scale(whole.x / image.width() as f32, whole.y / image.height() as f32);
    // Masks must keep their exact bits.
    let quality = if is_copy { FilterQuality::Bilinear } else { FilterQuality::Nearest };
    let source = Ink::Image(pixmap(image)?, place, quality);
    let brush = if mix.uses_brush() { device.ink_of(&device.state.brush.clone())? } else { None };
    device.paint(&outline, FillRule::Winding, Coat { brush: brush.as_ref(), source: Some(&source), mix })
}

/// Fills a shape with colours that change evenly from the first corner towards each of the other two.
pub(super) fn shade(device: &mut Device, outline: &[Point], corners: [(Point, Colour); 3]) -> Option<()> {
    const STEPS: u32 = 32;
    let [(origin, base), (across, first), (down, second)] = corners;
    let across = across - origin;
    let down = down - origin;
    if across.cross(down) == 0.0 {
        return Some(());
    }
    device.canvas.budget.spend(SLOW_PIXEL * u64::from(STEPS * STEPS))?;
    let image = RgbaImage::from_fn(STEPS, STEPS, |x, y| {
        let change = |from: u8, to: u8, step: u32| (f32::from(to) - f32::from(from)) * step as f32 / (STEPS - 1) as f32;
        let level =
            |c: usize| (f32::from(base[c]) + change(base[c], first[c], x) + change(base[c], second[c], y)) as u8;
        image::Rgba([level(0), level(1), level(2), 255])
    });
    let place = Transform::from_row(across.x, across.y, down.x, down.y, origin.x, origin.y)
        .pre_scale(1.0 / STEPS as f32, 1.0 / STEPS as f32)
        .post_concat(device.transform());
    let ink = Ink::Image(pixmap(image)?, place, FilterQuality::Bilinear);
    let path = shapes::polygon(outline).finish()?.transform(device.transform())?;
    device.paint(&path, FillRule::Winding, Coat::of(&ink))
}

fn unit_square() -> PathBuilder {
    shapes::rectangle(Corners::sized(Point::zero(), Point::from_xy(1.0, 1.0)))
}

/// From the unit square onto a box.
fn onto(corners: Corners) -> Transform {
    Transform::from_row(corners.size().x, 0.0, 0.0, corners.size().y, corners.from.x, corners.from.y)
}

/// From the unit square onto a logical box. It ends on whole pixels, so that neighbours leave no seam.
fn onto_pixels(device: &Device, target: Corners) -> Transform {
    let transform = device.transform();
    if transform.has_skew() {
        return transform.pre_concat(onto(target));
    }
    let from = mapped(transform, target.from);
    let to = mapped(transform, target.to);
    // The rules of a table are thin boxes, and must not round to nothing.
    let side = |from: f32, to: f32| (to.round() - from.round()).abs().max(1.0).copysign(to - from);
    let corner = Point::from_xy(from.x.round(), from.y.round());
    onto(Corners::sized(corner, Point::from_xy(side(from.x, to.x), side(from.y, to.y))))
}
