//! Finds what lies at some height of a layout, without going through all of a very long text in each frame.

use std::ops::Range;

use egui::Rangef;

use super::{Item, Layout, Passage};

/// So many neighbours share one band.
const BAND: usize = 128;

/// How far up and down each band of the items, and of the passages, reaches.
#[derive(Debug, Default, Clone)]
pub(super) struct Bands {
    items: Vec<Rangef>,
    passages: Vec<Rangef>,
}

fn reach(parts: impl Iterator<Item = Rangef>) -> Rangef {
    parts.fold(Rangef::NOTHING, |all, part| Rangef::new(all.min.min(part.min), all.max.max(part.max)))
}

fn near(bands: &[Rangef], count: usize, heights: Rangef) -> impl Iterator<Item = usize> {
    let indices = move |band: usize| -> Range<usize> { band * BAND..count.min((band + 1) * BAND) };
    (0..bands.len()).filter(move |&band| bands[band].intersects(heights)).flat_map(indices)
}

impl Layout {
    fn bands(&self) -> &Bands {
        self.bands.get_or_init(|| {
            let mut bands = Bands::default();
            for items in self.items.chunks(BAND) {
                bands.items.push(reach(items.iter().map(|item| item.rect().y_range())));
            }
            for passages in self.passages.chunks(BAND) {
                let lines = passages.iter().flat_map(|passage| &passage.lines);
                bands.passages.push(reach(lines.map(|line| line.rect.y_range())));
            }
            bands
        })
    }

    /// All that reach these heights, and some more, each with its number.
    pub(super) fn items_near(&self, heights: Rangef) -> impl Iterator<Item = (usize, &Item)> {
        near(&self.bands().items, self.items.len(), heights).map(|index| (index, &self.items[index]))
    }

    pub(super) fn passages_near(&self, heights: Rangef) -> impl Iterator<Item = (usize, &Passage)> {
        near(&self.bands().passages, self.passages.len(), heights).map(|index| (index, &self.passages[index]))
    }
}
