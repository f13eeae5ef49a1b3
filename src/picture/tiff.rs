//! What the `image` crate leaves out of TIFF: palettes, fax coding, and that there are further pages.

use std::io::Cursor;
use std::sync::Arc;

use hayro_ccitt::{DecodeSettings, EncodingMode};
use image::metadata::Orientation;
use image::{DynamicImage, GrayImage, ImageFormat, Rgb, RgbImage};
use tiff::decoder::ifd::Value;
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use super::{MAX_PIXELS, Missing, Picture, raster};

type File<'a> = Decoder<Cursor<&'a [u8]>>;

const MODIFIED_HUFFMAN: u32 = 2;
const GROUP_3: u32 = 3;
const GROUP_4: u32 = 4;
const GROUP_3_OPTIONS: Tag = Tag::Unknown(292);
const BLACK_IS_ZERO: u16 = 1;
const PALETTE: u32 = 3;
const MAX_PAGES: usize = 10_000;

pub(super) fn decode(bytes: &Arc<[u8]>) -> Result<Picture, Missing> {
    let mut file = Decoder::new(Cursor::new(&bytes[..])).map_err(|_| Missing::Damaged)?;
    let (width, height) = file.dimensions().map_err(|_| Missing::Damaged)?;
    if u64::from(width) * u64::from(height) > MAX_PIXELS {
        return Err(Missing::TooLarge);
    }
    let is_fax = matches!(number(&mut file, Tag::Compression), Some(MODIFIED_HUFFMAN | GROUP_3 | GROUP_4));
    let mut picture = if is_fax && number(&mut file, Tag::TileWidth).is_none() {
        let image = fax(&mut file, bytes).ok_or(Missing::Damaged)?;
        upright(&mut file, image.into())
    } else if number(&mut file, Tag::PhotometricInterpretation) == Some(PALETTE) {
        let image = from_palette(&mut file, bytes).ok_or(Missing::Damaged)?;
        upright(&mut file, image.into())
    } else {
        raster(ImageFormat::Tiff, bytes)?
    };
    let pages = count_pages(&mut file);
    if pages > 1 {
        picture.flaws.push(format!("only page 1 of {pages} is shown"));
    }
    Ok(picture)
}

fn number(file: &mut File, tag: Tag) -> Option<u32> {
    file.find_tag_unsigned(tag).ok()?
}

fn count_pages(file: &mut File) -> usize {
    let mut pages = 1;
    for _ in 1..MAX_PAGES {
        if !file.more_images() {
            break;
        }
        if file.next_image().is_err() {
            return pages + 1;
        }
        // The low bits mark a thumbnail and a mask, and neither is a page.
        if number(file, Tag::NewSubfileType).unwrap_or(0) & 0b101 == 0 {
            pages += 1;
        }
    }
    pages
}

fn upright(file: &mut File, mut image: DynamicImage) -> Picture {
    // The pixels of a fax are often twice as high as they are wide.
    let stretch = match [Tag::XResolution, Tag::YResolution].map(|tag| resolution(file, tag)) {
        [Some(across), Some(down)] if (0.2..5.0).contains(&(across / down)) => across / down,
        _ => 1.0,
    };
    let mut size = [image.width() as f32, image.height() as f32 * stretch];
    let code = number(file, Tag::Orientation).unwrap_or(1);
    image.apply_orientation(Orientation::from_exif(code as u8).unwrap_or(Orientation::NoTransforms));
    if (5..=8).contains(&code) {
        size.reverse();
    }
    Picture { image: image.into_rgba8(), size, source: 0, original: None, flaws: Vec::new() }
}

fn resolution(file: &mut File, tag: Tag) -> Option<f32> {
    match file.get_tag(tag).ok()? {
        Value::Rational(dots, length) => Some(dots as f32 / length as f32),
        _ => None,
    }
}

/// The `tiff` crate refuses palettes, but gives the same samples when they are called grey.
fn from_palette(file: &mut File, bytes: &[u8]) -> Option<RgbImage> {
    let (width, height) = file.dimensions().ok()?;
    let bits = number(file, Tag::BitsPerSample).unwrap_or(1) as usize;
    let map = file.get_tag_u16_vec(Tag::ColorMap).ok()?;
    if ![1, 2, 4, 8].contains(&bits) || map.len() != 3 << bits || number(file, Tag::SamplesPerPixel) > Some(1) {
        return None;
    }
    // Some writers put 8 bits where 16 belong.
    let shift = if map.iter().all(|&level| level < 256) { 0 } else { 8 };
    let grey = called_grey(bytes)?;
    let DecodingResult::U8(samples) = Decoder::new(Cursor::new(grey)).ok()?.read_image().ok()? else { return None };
    let stride = (width as usize * bits).div_ceil(8);
    let mut image = RgbImage::new(width, height);
    for (x, y, pixel) in image.enumerate_pixels_mut() {
        let bit = x as usize * bits;
        let byte = usize::from(*samples.get(y as usize * stride + bit / 8)?);
        let index = (byte >> (8 - bits - bit % 8)) & ((1 << bits) - 1);
        *pixel = Rgb([0, 1, 2].map(|channel| (map[(channel << bits) + index] >> shift) as u8));
    }
    Some(image)
}

/// A copy whose first page says that it is grey.
fn called_grey(bytes: &[u8]) -> Option<Vec<u8>> {
    let is_big_endian = bytes.starts_with(b"MM");
    let short = |value: u16| if is_big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
    let offset = *bytes.get(4..)?.first_chunk()?;
    let directory = if is_big_endian { u32::from_be_bytes(offset) } else { u32::from_le_bytes(offset) };
    let mut copy = bytes.to_vec();
    let mut entries = copy.get_mut(directory as usize..)?.get_mut(2..)?.chunks_exact_mut(12);
    let entry = entries.find(|entry| entry[..2] == short(Tag::PhotometricInterpretation.to_u16()))?;
    entry[2..4].copy_from_slice(&short(tiff::tags::Type::SHORT.to_u16()));
    entry[8..10].copy_from_slice(&short(BLACK_IS_ZERO));
    Some(copy)
}

fn fax(file: &mut File, bytes: &[u8]) -> Option<GrayImage> {
    let (width, height) = file.dimensions().ok()?;
    let compression = number(file, Tag::Compression)?;
    let encoding = match compression {
        GROUP_4 => EncodingMode::Group4,
        GROUP_3 if number(file, GROUP_3_OPTIONS).unwrap_or(0) & 1 == 1 => EncodingMode::Group3_2D,
        _ => EncodingMode::Group3_1D,
    };
    let is_inverted = number(file, Tag::PhotometricInterpretation) == Some(BLACK_IS_ZERO.into());
    let is_low_bit_first = number(file, Tag::FillOrder) == Some(2);
    let rows_per_strip = number(file, Tag::RowsPerStrip).unwrap_or(height).clamp(1, height.max(1));
    let offsets = file.get_tag_u32_vec(Tag::StripOffsets).ok()?;
    let lengths = file.get_tag_u32_vec(Tag::StripByteCounts).ok()?;
    // Strips that overlap could have us read the file over and over.
    if lengths.iter().map(|&length| u64::from(length)).sum::<u64>() > bytes.len() as u64 {
        return None;
    }

    let mut page = FaxPage { pixels: Vec::new(), width: width as usize, first: if is_inverted { 0 } else { 255 } };
    let mut rows_left = height;
    for (offset, length) in offsets.into_iter().zip(lengths) {
        let rows = rows_per_strip.min(rows_left);
        if rows == 0 {
            break;
        }
        rows_left -= rows;
        let mut strip = bytes.get(offset as usize..)?.get(..length as usize)?.to_vec();
        if is_low_bit_first {
            for byte in &mut strip {
                *byte = byte.reverse_bits();
            }
        }
        let settings = DecodeSettings {
            columns: width,
            rows,
            end_of_block: false,
            end_of_line: compression == GROUP_3,
            rows_are_byte_aligned: compression == MODIFIED_HUFFMAN,
            encoding,
            strict: true,
            cancel: None,
        };
        hayro_ccitt::decode(&strip, &mut page, &settings).ok()?;
    }
    GrayImage::from_raw(width, height, page.pixels)
}

struct FaxPage {
    pixels: Vec<u8>,
    width: usize,
    /// The shade that each row starts in.
    first: u8,
}

impl hayro_ccitt::Decoder for FaxPage {
    fn push_row(&mut self, changes: &[u32]) {
        let start = self.pixels.len();
        let mut shade = self.first;
        for &change in changes {
            self.pixels.resize(start + self.width.min(change as usize), shade);
            shade = !shade;
        }
        self.pixels.resize(start + self.width, shade);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WHITE: [u8; 4] = [255; 4];
    const BLACK: [u8; 4] = [0, 0, 0, 255];

    /// A file of pages of 8 by 2 pixels, which share one strip. `tags` add to those that every page needs.
    fn file(strip: &[u8], tags: &[(u16, &[u16])], pages: usize) -> Arc<[u8]> {
        let length = [strip.len() as u16];
        let mut all: Vec<(u16, &[u16])> = vec![(256, &[8]), (257, &[2]), (273, &[8]), (278, &[2]), (279, &length)];
        all.extend(tags);
        all.sort();
        let mut bytes = [b"II*\0\0\0\0\0", strip].concat();
        let mut entries = Vec::new();
        for (tag, values) in &all {
            entries.extend([*tag, 3, values.len() as u16, 0].map(u16::to_le_bytes).concat());
            entries.extend(if values.len() == 1 { values[0].into() } else { bytes.len() as u32 }.to_le_bytes());
            bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        }
        let mut link = 4;
        for _ in 0..pages {
            let here = bytes.len() as u32;
            bytes[link..link + 4].copy_from_slice(&here.to_le_bytes());
            bytes.extend((all.len() as u16).to_le_bytes());
            bytes.extend(&entries);
            link = bytes.len();
            bytes.extend([0; 4]);
        }
        bytes.into()
    }

    fn packed(bits: &str) -> Vec<u8> {
        let digits = bits.replace(' ', "");
        let byte = |chunk: &[u8]| u8::from_str_radix(&format!("{:0<8}", str::from_utf8(chunk).unwrap()), 2).unwrap();
        digits.as_bytes().chunks(8).map(byte).collect()
    }

    #[test]
    fn a_palette_gives_the_colours() {
        let map = [0xffff, 0, 0, 0, 0, 0xffff, 0, 0, 0, 0, 0x8000, 0];
        let picture = decode(&file(&[0b0001_1011, 0, 0, 0b01], &[(258, &[2]), (262, &[3]), (320, &map)], 1)).unwrap();
        let row = [0, 1, 2, 3].map(|x| picture.image.get_pixel(x, 0).0);
        assert_eq!(row, [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 128, 255], BLACK]);
        assert_eq!(picture.image.get_pixel(7, 1).0, [0, 255, 0, 255]);
    }

    #[test]
    fn every_fax_coding_is_read() {
        // Each row is 2 white, 3 black and 3 white pixels.
        let cases = [
            (2, 0, "0111 10 1000 000000  0111 10 1000"),
            (3, 0, "000000000001 0111 10 1000  000000000001 0111 10 1000"),
            (3, 4, "0000 000000000001 0111 10 1000  00 000000000001 0111 10 1000"),
            (3, 1, "000000000001 1 0111 10 1000  000000000001 0 1 1 1"),
            (4, 0, "001 0111 10 1  1 1 1  000000000001 000000000001"),
        ];
        for (compression, options, bits) in cases {
            for fill_order in [1, 2] {
                let ordered = |byte: u8| if fill_order == 2 { byte.reverse_bits() } else { byte };
                let strip: Vec<u8> = packed(bits).into_iter().map(ordered).collect();
                let tags: [(u16, &[u16]); 4] =
                    [(259, &[compression]), (262, &[0]), (266, &[fill_order]), (292, &[options])];
                let image = decode(&file(&strip, &tags, 1)).expect(bits).image;
                let row = [1, 2, 4, 5].map(|x| image.get_pixel(x, 1).0);
                assert_eq!(row, [WHITE, BLACK, BLACK, WHITE], "{bits}");
            }
        }
    }

    #[test]
    fn a_fax_that_lacks_rows_is_damaged() {
        let cut = file(&packed("000000000001 0111 10 1000"), &[(259, &[3]), (262, &[0])], 1);
        assert_eq!(decode(&cut).err(), Some(Missing::Damaged));
    }

    #[test]
    fn further_pages_are_a_flaw_and_thumbnails_are_not() {
        let flaws =
            |kind, pages| decode(&file(&[0; 16], &[(254, &[kind]), (258, &[8]), (262, &[1])], pages)).unwrap().flaws;
        assert_eq!(flaws(0, 3), ["only page 1 of 3 is shown"]);
        assert!(flaws(0, 1).is_empty());
        assert!(flaws(1, 2).is_empty());
    }
}
