//! From the objects in rich text to pixels. Goes by content, never by name or declared type, and fetches nothing.

mod remarks;
mod vector;

pub(crate) use remarks::remarks;

use std::io::Cursor;
use std::sync::Arc;

use image::{DynamicImage, ImageDecoder, ImageFormat, RgbaImage};

use crate::base::file_name;
use crate::format::{Draft, Unavailable};
use crate::richtext::Object;

const MAX_PIXELS: u64 = 100_000_000;

#[derive(Debug, Clone)]
pub(crate) struct Picture {
    pub image: RgbaImage,
    /// How large it wants to be shown, in CSS pixels. A drawing has more pixels than that.
    pub size: [f32; 2],
    /// Which of the object's sources it came from. Past the first, it is the preview of an attachment.
    pub source: usize,
    /// The file, where that is a PNG or a JPEG that shows the same as `image`.
    pub original: Option<(ImageFormat, Arc<[u8]>)>,
}

/// Why an object shows no picture.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum Missing {
    #[error("{0}")]
    Unavailable(Unavailable),
    /// The file is there, and is something else.
    #[error("attached file")]
    NoPicture,
    #[error("past the limit of 100 megapixels")]
    TooLarge,
    #[error("a damaged picture")]
    Damaged,
}

/// The first of an object and its fallbacks that is a picture. Otherwise, what is the matter with the object itself.
pub(crate) fn load(draft: &Draft, document: u32, object: &Object) -> Result<Picture, Missing> {
    let mut first_fault = None;
    // A preview that the sender's tool made is better than one that we dig out of the file.
    for dig in [false, true] {
        for (source, address) in object.sources.iter().enumerate() {
            let bytes = draft.attachment(document, address).map_err(Missing::Unavailable);
            match bytes.and_then(|bytes| {
                if dig { vector::embedded(&bytes).ok_or(Missing::NoPicture).and_then(decode) } else { decode(bytes) }
            }) {
                Ok(picture) => return Ok(Picture { source: source + usize::from(dig), ..picture }),
                Err(fault) => first_fault = first_fault.or(Some(fault)),
            }
        }
    }
    Err(first_fault.unwrap_or(Missing::NoPicture))
}

/// What to call an object that shows no picture.
pub(crate) fn name_of(object: &Object) -> String {
    object.sources.first().map_or_else(|| object.text.clone(), |address| file_name(address))
}

pub(crate) fn decode(bytes: Arc<[u8]>) -> Result<Picture, Missing> {
    // The decoders are other people's, and a received file must not bring the program down through one.
    std::panic::catch_unwind(|| match image::guess_format(&bytes).ok().filter(ImageFormat::reading_enabled) {
        Some(format) => raster(format, &bytes),
        None => vector::draw(&bytes),
    })
    .unwrap_or(Err(Missing::Damaged))
}

pub(crate) fn to_png(image: &RgbaImage) -> Vec<u8> {
    let mut png = Cursor::new(Vec::new());
    // Writing to memory fails only for an empty picture, and then an empty file is as good.
    let _ = image.write_to(&mut png, ImageFormat::Png);
    png.into_inner()
}

fn raster(format: ImageFormat, bytes: &Arc<[u8]>) -> Result<Picture, Missing> {
    let fault =
        |error| if matches!(error, image::ImageError::Limits(_)) { Missing::TooLarge } else { Missing::Damaged };
    let mut decoder = image::ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(fault)?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > MAX_PIXELS {
        return Err(Missing::TooLarge);
    }
    let upright = image::metadata::Orientation::NoTransforms;
    let orientation = decoder.orientation().unwrap_or(upright);
    let mut image = DynamicImage::from_decoder(decoder).map_err(fault)?;
    image.apply_orientation(orientation);
    let as_it_is = orientation == upright && matches!(format, ImageFormat::Png | ImageFormat::Jpeg);
    let size = [image.width() as f32, image.height() as f32];
    let picture =
        Picture { image: image.into_rgba8(), size, source: 0, original: as_it_is.then(|| (format, Arc::clone(bytes))) };
    if size.contains(&0.0) { Err(Missing::Damaged) } else { Ok(picture) }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::format::pack;
    use crate::testing::{EVERY_CONCEPT, draft};

    pub(crate) fn encoded(format: ImageFormat) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        image::RgbImage::from_pixel(30, 20, image::Rgb([200, 0, 0])).write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    }

    #[test]
    fn every_format_is_known_by_its_content() {
        let svg = br#"<svg xmlns="http://www.w3.org/2000/svg" width="30" height="20"><rect width="30" height="20" fill="rgb(200,0,0)"/></svg>"#;
        let formats = [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Gif, ImageFormat::Bmp, ImageFormat::Tiff];
        for bytes in formats.map(encoded).into_iter().chain([svg.to_vec()]) {
            let picture = decode(bytes.into()).unwrap();
            assert_eq!(picture.size, [30.0, 20.0]);
            assert!(picture.image.get_pixel(5, 5)[0].abs_diff(200) < 4);
        }
    }

    #[test]
    fn fallbacks_are_tried_in_order() {
        let png = encoded(ImageFormat::Png);
        let files: [(&str, &[u8]); 4] =
            [("a.reqif", EVERY_CONCEPT.as_bytes()), ("a.doc", b"words"), ("p", &png), ("cut.png", &png[..40])];
        let draft = draft(pack(&files).unwrap());
        let load = |sources: &[&str]| {
            let object = Object { sources: sources.iter().map(ToString::to_string).collect(), ..Object::default() };
            load(&draft, 0, &object).map(|picture| picture.source)
        };
        assert_eq!(load(&["a.doc", "gone.png", "p"]), Ok(2));
        assert_eq!(load(&["a.doc"]), Err(Missing::NoPicture));
        assert_eq!(load(&["cut.png"]), Err(Missing::Damaged));
        assert_eq!(load(&["gone.png"]), Err(Missing::Unavailable(Unavailable::Missing)));
        assert_eq!(
            load(&["data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' width='1' height='1'/%3E"]),
            Ok(0)
        );
    }

    #[test]
    fn a_huge_picture_is_refused_by_its_header() {
        let mut bitmap = encoded(ImageFormat::Bmp);
        bitmap[18..26].copy_from_slice(&[20_000u32.to_le_bytes(), 20_000u32.to_le_bytes()].concat());
        assert_eq!(decode(bitmap.into()).err(), Some(Missing::TooLarge));
    }

    #[test]
    fn a_drawing_loads_nothing_from_outside() {
        let folder = tempfile::tempdir().unwrap();
        let secret = folder.path().join("secret.png");
        std::fs::write(&secret, encoded(ImageFormat::Png)).unwrap();
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="30" height="20"><image href="{}" width="30" height="20"/></svg>"#,
            secret.display()
        );
        assert!(decode(svg.into_bytes().into()).unwrap().image.pixels().all(|pixel| pixel[3] == 0));
    }
}
