//! Pictures as textures: decoded off the interface's thread when first seen, and dropped when too many are held.

use egui::{ColorImage, Context, TextureHandle, TextureId, TextureOptions, Vec2};
use hashbrown::HashMap;

use crate::format::Draft;
use crate::picture::{self, Missing, Picture};
use crate::richtext::Object;
use crate::ui::kit::jobs::{self, Job, Jobs};

/// The most memory that textures may take.
const BUDGET: usize = 96 << 20;
/// A picture in a cell needs no longer side than this.
const LONGEST_SIDE: u32 = 1600;
const SMOOTH: TextureOptions = TextureOptions::LINEAR.with_mipmap_mode(Some(egui::TextureFilter::Linear));

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::ui) struct Key {
    document: u32,
    sources: u64,
}

impl Key {
    pub fn of(document: u32, object: &Object) -> Self {
        Self { document, sources: super::cache::hash(&object.sources) }
    }
}

#[derive(Debug, Clone)]
pub(in crate::ui) struct Shown {
    pub size: Vec2,
    pub is_preview: bool,
    /// What it does not show.
    pub flaws: std::sync::Arc<[String]>,
}

pub(super) type Outcomes = HashMap<Key, Result<Shown, Missing>>;
type Decoded = Result<(Shown, ColorImage), Missing>;

#[derive(Default)]
pub(in crate::ui) struct Pictures {
    /// Kept for good, so that a row has the same height each time it comes into view.
    pub(super) outcomes: Outcomes,
    /// With the frame in which each was last painted.
    textures: HashMap<Key, (TextureHandle, u64)>,
    /// Those that the last frame lacked.
    wanted: Vec<(Key, Object)>,
    decoding: Vec<(Key, Option<Job<Decoded>>)>,
    frame: u64,
}

impl Pictures {
    pub fn outcome(&self, key: Key) -> Option<Result<Shown, Missing>> {
        self.outcomes.get(&key).cloned()
    }

    /// Asks for the picture if it is not there yet.
    pub fn texture(&mut self, ctx: &Context, key: Key, object: &Object) -> Option<TextureId> {
        if let Some((texture, used)) = self.textures.get_mut(&key) {
            *used = self.frame;
            return Some(texture.id());
        }
        if self.outcomes.get(&key).is_none_or(Result::is_ok) {
            self.wanted.push((key, object.clone()));
            if self.decoding.is_empty() {
                ctx.request_repaint();
            }
        }
        None
    }

    /// Once in each frame.
    pub(super) fn update(&mut self, ctx: &Context, jobs: &Jobs, draft: &Draft) {
        self.frame += 1;
        for (key, job) in &mut self.decoding {
            let Some(decoded) = jobs::finished(job) else { continue };
            let outcome = decoded.unwrap_or(Err(Missing::Damaged)).map(|(shown, image)| {
                let texture = make_room(&mut self.textures, self.frame, ctx, image);
                self.textures.insert(*key, (texture, self.frame));
                shown
            });
            self.wanted.retain(|(wanted, _)| wanted != key);
            self.outcomes.insert(*key, outcome);
        }
        self.decoding.retain(|(_, job)| job.is_some());
        for (key, object) in std::mem::take(&mut self.wanted) {
            if self.decoding.len() < 2 && self.decoding.iter().all(|(decoding, _)| *decoding != key) {
                let draft = draft.clone();
                self.decoding.push((key, Some(jobs.start(move |_| decode(&draft, key.document, &object)))));
            }
        }
    }
}

fn decode(draft: &Draft, document: u32, object: &Object) -> Decoded {
    let picture = picture::load(draft, document, object)?;
    let flaws = picture::remarks(draft, document, object, &picture).into();
    Ok((Shown { size: picture.size.into(), is_preview: picture.source > 0, flaws }, pixels(&picture, LONGEST_SIDE)))
}

/// Drops the textures that were seen longest ago until `image` fits the budget, and uploads it.
fn make_room(
    textures: &mut HashMap<Key, (TextureHandle, u64)>,
    frame: u64,
    ctx: &Context,
    image: ColorImage,
) -> TextureHandle {
    while textures.values().map(|(texture, _)| texture.byte_size()).sum::<usize>() + image.as_raw().len() > BUDGET {
        let unseen = textures.iter().filter(|(_, (_, used))| used + 1 < frame);
        let oldest = unseen.min_by_key(|(_, (_, used))| *used).map(|(key, _)| *key);
        let Some((mut texture, _)) = oldest.and_then(|key| textures.remove(&key)) else { break };
        // Without a graphics card, a freed texture leaves a hole in glibc's heap that one of the same size never fits.
        if texture.size() == image.size {
            texture.set(image, SMOOTH);
            return texture;
        }
    }
    upload(ctx, image)
}

/// Scaled down, where a side is longer than `longest`.
pub(in crate::ui) fn pixels(picture: &Picture, longest: u32) -> ColorImage {
    let (width, height) = picture.image.dimensions();
    let fitted = |side: u32| (u64::from(side) * u64::from(longest) / u64::from(width.max(height))).max(1) as u32;
    let smaller = (width.max(height) > longest)
        .then(|| image::imageops::thumbnail(&picture.image, fitted(width), fitted(height)));
    let image = smaller.as_ref().unwrap_or(&picture.image);
    ColorImage::from_rgba_unmultiplied([image.width() as usize, image.height() as usize], image)
}

pub(in crate::ui) fn upload(ctx: &Context, image: ColorImage) -> TextureHandle {
    ctx.load_texture("picture", image, SMOOTH)
}
