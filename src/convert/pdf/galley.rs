//! Content that is laid out in one endless column, and cut into pages afterwards. Sizes are pixels, from the top left.

use std::ops::Range;
use std::sync::Arc;

use super::shaping::Outline;
use crate::richtext::Colour;

#[derive(Clone)]
pub(super) enum Ink {
    /// `baseline` counts from the item's top.
    Text {
        baseline: f32,
        face: usize,
        size: f32,
        slanted: bool,
        colour: Colour,
        codes: Vec<u8>,
    },
    /// Shaped text, which is drawn without characters and read from `hidden`.
    Shaped {
        baseline: f32,
        size: f32,
        slanted: bool,
        colour: Colour,
        outlines: Vec<Outline>,
        /// Codes of the hidden font, from left to right.
        hidden: Vec<u8>,
    },
    Image {
        index: usize,
        from_top: f32,
        height: f32,
    },
    /// To an address, or to an anchor after `#`.
    Link(Arc<str>),
    /// A part of a line: an underline, or the colour behind text.
    Bar {
        from_top: f32,
        height: f32,
        colour: Colour,
    },
    /// The one ink that a page's end may cut through.
    Fill(Colour),
}

#[derive(Clone)]
pub(super) struct Item {
    pub x: Range<f32>,
    /// The marks of one line all have that of the line.
    pub y: Range<f32>,
    pub ink: Ink,
}

#[derive(Clone, Default)]
pub(super) struct Galley {
    /// In the order of painting.
    pub items: Vec<Item>,
    /// Stretches that should stay on one page if they are short.
    pub together: Vec<Range<f32>>,
    pub height: f32,
}

impl Item {
    pub fn moved(self, down: f32) -> Self {
        Self { y: self.y.start + down..self.y.end + down, ..self }
    }

    fn is_fill(&self) -> bool {
        matches!(self.ink, Ink::Fill(_))
    }
}

impl Galley {
    pub fn fill(&mut self, x: Range<f32>, y: Range<f32>, colour: Colour) {
        self.items.push(Item { x, y, ink: Ink::Fill(colour) });
    }

    /// Lines along the top, right, bottom and left of a box, each with its width and colour.
    pub fn outline(&mut self, x: &Range<f32>, y: &Range<f32>, sides: [(f32, Colour); 4]) {
        for (side, (width, colour)) in sides.into_iter().enumerate().filter(|(_, (width, _))| *width > 0.0) {
            let around = |at: f32| at - width / 2.0..at + width / 2.0;
            match side {
                0 | 2 => self.fill(x.clone(), around(if side == 0 { y.start } else { y.end }), colour),
                _ => self.fill(around(if side == 3 { x.start } else { x.end }), y.clone(), colour),
            }
        }
    }

    /// Puts another on top of this one, `down` from its start.
    pub fn overlay(&mut self, other: Self, down: f32) {
        self.items.extend(other.items.into_iter().map(|item| item.moved(down)));
        self.together.extend(other.together.into_iter().map(|range| range.start + down..range.end + down));
    }

    /// How much of its top must stand on one page: the first two lines, with all that is level with them.
    /// So no ID or title stays behind while its picture goes on the next page.
    pub fn lead(&self) -> f32 {
        let lines = || self.items.iter().filter(|item| !item.is_fill()).map(|item| &item.y);
        let Some(first_end) = lines().map(|y| y.end).reduce(f32::min) else { return 0.0 };
        let second_end = lines().filter(|y| y.start >= first_end - 0.5).map(|y| y.end).reduce(f32::min);
        let end = second_end.unwrap_or(first_end);
        lines().filter(|y| y.start < end - 0.5).map(|y| y.end).fold(end, f32::max).min(self.height)
    }

    /// Takes off the top what fits into `room`; a stretch no taller than `short` goes whole or not at all.
    /// With `must`, something is taken even if nothing fits.
    pub fn cut(&mut self, room: f32, short: f32, must: bool) -> Vec<Item> {
        let splits = |range: &&Range<f32>| range.start < room && room < range.end && range.end - range.start <= short;
        let mut limit = self.together.iter().filter(splits).map(|range| range.start).fold(room, f32::min);
        let lines = || self.items.iter().filter(|item| !item.is_fill());
        let first_end = lines().map(|item| item.y.end).fold(f32::MAX, f32::min);
        if limit < self.lead() && !must {
            return Vec::new();
        }
        limit = limit.max(first_end.min(self.height));
        // Lines in neighbouring cells are not level, so the next page starts with the highest one that is left.
        let resume = lines().filter(|item| item.y.end > limit).map(|item| item.y.start).fold(limit, f32::min);
        let taken =
            self.items.iter().filter(|item| if item.is_fill() { item.y.start < limit } else { item.y.end <= limit });
        let taken = taken.map(|item| Item { y: item.y.start..item.y.end.min(limit), ..item.clone() }).collect();
        self.items.retain(|item| item.y.end > if item.is_fill() { resume } else { limit });
        for item in &mut self.items {
            item.y = (item.y.start - resume).max(0.0)..item.y.end - resume;
        }
        self.together.retain(|range| range.start >= resume);
        for range in &mut self.together {
            *range = range.start - resume..range.end - resume;
        }
        self.height -= resume;
        taken
    }

    pub fn has_lines(&self) -> bool {
        !self.items.iter().all(Item::is_fill)
    }
}
