//! From the objects in rich text to pixels. Goes by content, never by name or declared type, and fetches nothing.

mod fonts;
mod metafile;
mod remarks;
mod rtf;
mod svg;
mod tiff;

pub(crate) use remarks::remarks;

use std::io::Cursor;
use std::sync::Arc;

use image::{DynamicImage, ImageDecoder, ImageFormat, RgbaImage};

use crate::format::{Draft, Unavailable};
use crate::richtext::Object;

const MAX_PIXELS: u64 = 100_000_000;

/// A drawing gets twice its size in pixels, to stay sharp when zoomed, but no side longer than this.
const LONGEST_SIDE: f32 = 3000.0;

#[derive(Debug, Clone)]
pub(crate) struct Picture {
    pub image: RgbaImage,
    /// How large it wants to be shown, in CSS pixels. A drawing has more pixels than that.
    pub size: [f32; 2],
    /// Which of the object's sources it came from. Past the first, it is the preview of an attachment.
    pub source: usize,
    /// The file, where that is a PNG or a JPEG that shows the same as `image`.
    pub original: Option<(ImageFormat, Arc<[u8]>)>,
    /// What the file holds and `image` does not show, in lower-case phrases for the user. Empty when it is whole.
    pub flaws: Vec<String>,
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

/// The first of an object and its fallbacks that is a whole picture, or else the first that is one with flaws.
/// Otherwise, what is the matter with the object itself.
pub(crate) fn load(draft: &Draft, document: u32, object: &Object) -> Result<Picture, Missing> {
    let mut first_flawed = None;
    let mut first_fault = None;
    // A preview that the sender's tool made is better than one that we dig out of the file.
    for dig in [false, true] {
        for (index, address) in object.sources.iter().enumerate() {
            let decoded = match draft.attachment(document, address) {
                Ok(bytes) if dig => guarded(|| rtf::sole_picture(&bytes)),
                Ok(bytes) => decode(bytes),
                Err(why) => Err(Missing::Unavailable(why)),
            };
            let source = index + usize::from(dig);
            match decoded {
                Ok(picture) if picture.flaws.is_empty() => return Ok(Picture { source, ..picture }),
                Ok(picture) => first_flawed = first_flawed.or(Some(Picture { source, ..picture })),
                Err(fault) => first_fault = first_fault.or(Some(fault)),
            }
        }
    }
    first_flawed.ok_or(first_fault.unwrap_or(Missing::NoPicture))
}

pub(crate) fn decode(bytes: Arc<[u8]>) -> Result<Picture, Missing> {
    guarded(|| match image::guess_format(&bytes).ok().filter(ImageFormat::reading_enabled) {
        Some(ImageFormat::Tiff) => tiff::decode(&bytes),
        Some(format) => raster(format, &bytes),
        None if metafile::is_metafile(&bytes) => metafile::draw(&bytes, None),
        None => svg::draw(&bytes),
    })
}

pub(crate) fn to_png(image: &RgbaImage) -> Vec<u8> {
    let mut png = Cursor::new(Vec::new());
    // Writing to memory fails only for an empty picture, and then an empty file is as good.
    let _ = image.write_to(&mut png, ImageFormat::Png);
    png.into_inner()
}

/// Most decoders are other people's, and a received file must not bring the program down through one.
fn guarded(decode: impl FnOnce() -> Result<Picture, Missing> + std::panic::UnwindSafe) -> Result<Picture, Missing> {
    std::panic::catch_unwind(decode).unwrap_or(Err(Missing::Damaged))
}

/// The flaw of a drawing of which so many parts were passed over.
fn parts_not_shown(count: usize) -> Option<String> {
    match count {
        0 => None,
        1 => Some("1 part of the drawing is not shown".into()),
        _ => Some(format!("{count} parts of the drawing are not shown")),
    }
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
    let original = as_it_is.then(|| (format, Arc::clone(bytes)));
    let picture = Picture { image: image.into_rgba8(), size, source: 0, original, flaws: Vec::new() };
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
        let picture = decode(svg.into_bytes().into()).unwrap();
        assert!(picture.image.pixels().all(|pixel| pixel[3] == 0));
        assert_eq!(picture.flaws, ["1 part of the drawing is not shown"]);
    }

    fn load_from(draft: &Draft, sources: &[&str]) -> Result<Picture, Missing> {
        load(draft, 0, &Object { sources: sources.iter().map(ToString::to_string).collect(), ..Object::default() })
    }

    #[test]
    fn a_flawed_drawing_gives_way_only_to_a_whole_fallback() {
        let svg = br#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><foreignObject/></svg>"#;
        let png = encoded(ImageFormat::Png);
        let files: [(&str, &[u8]); 4] =
            [("a.reqif", EVERY_CONCEPT.as_bytes()), ("a.svg", svg), ("b.svg", svg), ("p.png", &png)];
        let draft = draft(pack(&files).unwrap());
        let fallback = load_from(&draft, &["a.svg", "p.png"]).unwrap();
        assert_eq!(fallback.source, 1);
        assert!(fallback.flaws.is_empty());
        let itself = load_from(&draft, &["a.svg", "b.svg", "gone.png"]).unwrap();
        assert_eq!(itself.source, 0);
        assert_eq!(itself.flaws, ["1 part of the drawing is not shown"]);
    }

    #[test]
    fn the_attachments_of_the_cases_show_what_they_hold() {
        let draft = crate::testing::open(&std::path::PathBuf::from("fixtures/meaning/attachments.reqifz"));
        assert_eq!(load_from(&draft, &["plan.rtf"]).err(), Some(Missing::NoPicture));
        assert_eq!(load_from(&draft, &["m.svg", "m.png"]).unwrap().source, 1);
        assert_eq!(load_from(&draft, &["mp.tif"]).unwrap().flaws, ["only page 1 of 2 is shown"]);
        // Each is a few dark words on a light ground.
        for name in ["p.tif", "g3.tif", "g4.tif", "j.tif", "l.svg"] {
            let picture = load_from(&draft, &[name]).expect(name);
            assert_eq!(picture.size, [220.0, 50.0], "{name}");
            assert!(picture.flaws.is_empty(), "{name}");
            let dark = picture.image.pixels().filter(|pixel| pixel[1] < 128 && pixel[3] > 128).count();
            assert!((30..2000).contains(&dark), "{name} has {dark} dark pixels");
        }
        // As libtiff counts them.
        for (name, expected) in [("p.tif", 627), ("g3.tif", 482), ("g4.tif", 483)] {
            let image = load_from(&draft, &[name]).unwrap().image;
            assert_eq!(image.pixels().filter(|pixel| pixel[1] < 128).count(), expected, "{name}");
        }
    }
}
