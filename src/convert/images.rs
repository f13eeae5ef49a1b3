//! A document's pictures in the two forms that every export can hold: PNG and JPEG.

use std::sync::Arc;

use hashbrown::HashMap;
use image::{DynamicImage, ImageFormat};

use super::remarks::Remarks;
use crate::convert::look::aside;
use crate::format::Draft;
use crate::model::{Kind, Value};
use crate::picture::{self, Missing, Picture};
use crate::richtext::{Inline, Length, Object};

pub(super) struct Image {
    pub bytes: Arc<[u8]>,
    pub is_jpeg: bool,
    pub pixels: [u32; 2],
    /// How large it wants to be shown.
    size: [f32; 2],
    /// What it does not show.
    flaws: Vec<String>,
}

/// Each picture once, however often it is shown.
#[derive(Default)]
pub(super) struct Images {
    pub all: Vec<Image>,
    /// A sentence for each file that could not be shown.
    notes: Vec<String>,
    /// The rows with a file of which only a picture is carried along.
    previews: Remarks,
    known: HashMap<(u32, Vec<String>), Result<usize, Missing>>,
}

impl Images {
    /// An object whose one source is its place among the images, or else words that say what is missing.
    /// `flaws` is told what the image leaves out.
    pub fn resolve(
        &mut self,
        draft: &Draft,
        document: u32,
        object: &Object,
        row: String,
        flaws: &mut Vec<String>,
    ) -> Inline {
        let name = object.name();
        let found = self.known.entry((document, object.sources.clone())).or_insert_with(|| {
            let picture = picture::load(draft, document, object);
            self.notes.extend(picture.as_ref().err().map(|why| format!("{name} is named but not shown: {why}.")));
            let picture = picture?;
            let mut flaws = crate::picture::remarks(draft, document, object, &picture);
            if picture.source > 0 && flaws.is_empty() {
                self.previews.add("an embedded file is shown by its preview, and is not carried along", row);
            }
            flaws.dedup();
            self.all.push(Image { flaws, ..Image::new(picture) });
            Ok(self.all.len() - 1)
        });
        match found {
            Ok(index) => {
                flaws.extend_from_slice(&self.all[*index].flaws);
                let [width, height] = self.all[*index].size;
                let by_height = match object.height {
                    Some(Length::Pixels(asked)) => asked * width / height,
                    _ => width,
                };
                let text = if object.text.is_empty() { name } else { object.text.clone() };
                let width = object.width.or(Some(Length::Pixels(by_height)));
                Inline::Object(Object { sources: vec![index.to_string()], text, width, height: None })
            }
            Err(why) => Inline::Text(
                format!("[{name}: {why}]{}", object.description().strip_prefix(&name).unwrap_or_default()),
                aside(),
            ),
        }
    }

    /// What is not shown, in sentences.
    pub fn take_notes(&mut self) -> Vec<String> {
        [std::mem::take(&mut self.notes), std::mem::take(&mut self.previews).sentences()].concat()
    }

    /// The image of an object that [`Self::resolve`] gave.
    pub fn get(&self, object: &Object) -> Option<(usize, &Image)> {
        let index = object.sources.first()?.parse().ok()?;
        Some((index, self.all.get::<usize>(index)?))
    }
}

impl Image {
    fn new(Picture { image, size, original, .. }: Picture) -> Self {
        let pixels = [image.width(), image.height()];
        let (bytes, is_jpeg) = match original {
            Some((ImageFormat::Png, bytes)) => (bytes, false),
            // Written anew, it is sure to be RGB. Programs disagree on the other colour spaces.
            Some((_, bytes)) => {
                let mut jpeg = Vec::new();
                let encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut jpeg, 90);
                let written = DynamicImage::from(DynamicImage::from(image).into_rgb8()).write_with_encoder(encoder);
                (written.map_or(bytes, |()| jpeg.into()), true)
            }
            None => (picture::to_png(&image).into(), false),
        };
        Self { bytes, is_jpeg, pixels, size, flaws: Vec::new() }
    }

    pub fn extension(&self) -> &'static str {
        if self.is_jpeg { "jpeg" } else { "png" }
    }

    /// The size that `object` asks for, made smaller until it fits.
    pub fn fitted(&self, object: &Object, [room, tallest]: [f32; 2]) -> [f32; 2] {
        let ratio = self.size[1] / self.size[0];
        let width = object.width.map_or(self.size[0], |width| width.within(room)).min(room).min(tallest / ratio);
        [width.max(1.0), (width * ratio).max(1.0)]
    }
}

/// Whether a value has the tag for a picture or an attachment.
pub(super) fn has_picture(value: &Value) -> bool {
    let is_one = |tag: crate::xml::Tag| ["object", "img"].iter().any(|name| tag.local().eq_ignore_ascii_case(name));
    value.kind == Kind::Xhtml && crate::xml::start_tags(value.text()).any(is_one)
}

/// Whether a value has pictures, attachments or tables, which its plain text lacks.
pub(super) fn holds_more(value: &Value) -> bool {
    value.kind == Kind::Xhtml
        && crate::xml::start_tags(value.text()).any(|tag| matches!(tag.local(), "object" | "img" | "table"))
}
