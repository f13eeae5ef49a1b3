//! The pixels of a drawing, and the one way to change them: fill a path with ink, through a clip.

use std::rc::Rc;

use resvg::tiny_skia::{
    Color, FillRule, FilterQuality, IntRect, Mask, Paint, Path, Pattern, Pixmap, Rect, Shader, SpreadMode, Transform,
};

use super::budget::{Budget, SLOW_PIXEL};
use super::clip::{Clip, check_range, into_area, pixels_under};

pub(super) type Colour = [u8; 3];

#[derive(Clone)]
pub(super) enum Ink {
    Solid(Colour),
    /// Repeated, with each of its pixels so many pixels wide.
    Tile(Rc<Pixmap>, f32),
    Image(Pixmap, Transform, FilterQuality),
}

/// A raster operation: the truth table of what becomes of a bit, given the brush's, the source's and the one there.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Mix(pub u8);

impl Mix {
    pub const BRUSH: Self = Self(0xf0);
    pub const SOURCE: Self = Self(0xcc);
    pub const KEEP: Self = Self(0xaa);
    pub const INVERT: Self = Self(0x55);

    /// From the operation of a record that copies bits.
    pub fn ternary(code: u32) -> Self {
        Self((code >> 16) as u8)
    }

    /// From the drawing mode of pens and brushes, which is one more than its own table of four bits.
    pub fn binary(mode: u32) -> Option<Self> {
        let table = mode.checked_sub(1).filter(|table| *table < 16)? as u8;
        Some(Self((table & 3) * 0x05 + (table >> 2) * 0x50))
    }

    pub fn uses_source(self) -> bool {
        (self.0 >> 2) & 0x33 != self.0 & 0x33
    }

    pub fn uses_brush(self) -> bool {
        self.0 >> 4 != self.0 & 0x0f
    }

    fn apply(self, brush: u32, source: u32, there: u32) -> u32 {
        let mut result = 0;
        let mut rows = self.0;
        while rows != 0 {
            let row = rows.trailing_zeros();
            rows &= rows - 1;
            result |= (if row & 4 == 0 { !brush } else { brush })
                & (if row & 2 == 0 { !source } else { source })
                & (if row & 1 == 0 { !there } else { there });
        }
        result
    }
}

/// What a path is filled with.
#[derive(Clone, Copy)]
pub(super) struct Coat<'a> {
    pub brush: Option<&'a Ink>,
    pub source: Option<&'a Ink>,
    pub mix: Mix,
}

impl<'a> Coat<'a> {
    pub fn of(ink: &'a Ink) -> Self {
        Self { brush: Some(ink), source: None, mix: Mix::BRUSH }
    }
}

pub(super) struct Canvas {
    /// White and opaque, as raster operations expect of paper.
    pub pixels: Pixmap,
    pub budget: Budget,
    /// The bounds of all that was painted, on the canvas or off it.
    pub reach: Option<Rect>,
    pub is_blank: bool,
}

impl Canvas {
    pub fn new(width: u32, height: u32) -> Option<Self> {
        let mut pixels = Pixmap::new(width, height)?;
        pixels.fill(Color::WHITE);
        Some(Self { pixels, budget: Budget::new(), reach: None, is_blank: true })
    }

    pub fn fill(&mut self, path: &Path, rule: FillRule, coat: Coat, clip: &Clip) -> Option<()> {
        if coat.mix == Mix::KEEP {
            return Some(());
        }
        let bounds = path.bounds();
        check_range(bounds)?;
        self.extend_reach(bounds);
        let page = IntRect::from_xywh(0, 0, self.pixels.width(), self.pixels.height())?;
        let Some(touched) = pixels_under(bounds).and_then(|under| under.intersect(&page)) else { return Some(()) };
        let Some(area) = clip.bounds.and_then(|open| open.intersect(&touched)) else { return Some(()) };
        self.budget.spend_on_edges(path, area.height())?;
        self.is_blank = false;

        let plain = match coat.mix {
            Mix::BRUSH => coat.brush,
            Mix::SOURCE => coat.source,
            _ => None,
        };
        let cost = match plain {
            Some(Ink::Solid(_)) => 1,
            Some(_) => SLOW_PIXEL,
            None => 2 * SLOW_PIXEL,
        };
        self.budget.spend(cost * u64::from(area.width()) * u64::from(area.height()))?;
        if let Some(ink) = plain
            && clip.is_box()
            && area == touched
        {
            self.pixels.fill_path(path, &paint(ink), rule, Transform::identity(), None);
            return Some(());
        }

        let mut part = self.pixels.clone_rect(area)?;
        match plain {
            Some(ink) => {
                let mask = if clip.is_box() { None } else { Some(clip.mask(area, &mut self.budget)?) };
                part.fill_path(path, &paint(ink), rule, into_area(area), mask.as_ref());
            }
            None => {
                // Soft edges would not cancel out where a shape is inverted twice.
                let mut mask = clip.mask(area, &mut self.budget)?;
                mask.intersect_path(path, rule, false, into_area(area));
                mix_into(&mut part, area, coat, &mask)?;
            }
        }
        self.put_back(&part, area);
        Some(())
    }

    fn extend_reach(&mut self, bounds: Rect) {
        let old = self.reach.unwrap_or(bounds);
        self.reach = Rect::from_ltrb(
            old.left().min(bounds.left()),
            old.top().min(bounds.top()),
            old.right().max(bounds.right()),
            old.bottom().max(bounds.bottom()),
        );
    }

    fn put_back(&mut self, part: &Pixmap, area: IntRect) {
        let width = self.pixels.width() as usize;
        let rows = self.pixels.pixels_mut().chunks_exact_mut(width).skip(area.y() as usize);
        for (row, from) in rows.zip(part.pixels().chunks_exact(area.width() as usize)) {
            row[area.x() as usize..][..from.len()].copy_from_slice(from);
        }
    }
}

fn paint(ink: &Ink) -> Paint<'_> {
    let shader = match ink {
        Ink::Solid([red, green, blue]) => Shader::SolidColor(Color::from_rgba8(*red, *green, *blue, 255)),
        Ink::Tile(tile, scale) => {
            let enlarged = Transform::from_scale(*scale, *scale);
            Pattern::new(Pixmap::as_ref(tile), SpreadMode::Repeat, FilterQuality::Nearest, 1.0, enlarged)
        }
        Ink::Image(image, place, quality) => Pattern::new(image.as_ref(), SpreadMode::Pad, *quality, 1.0, *place),
    };
    Paint { shader, ..Paint::default() }
}

fn mix_into(part: &mut Pixmap, area: IntRect, coat: Coat, mask: &Mask) -> Option<()> {
    let spread = |ink: Option<&Ink>| {
        let mut layer = Pixmap::new(area.width(), area.height())?;
        if let Some(ink) = ink {
            layer.fill_rect(area.to_rect(), &paint(ink), into_area(area), None);
        }
        Some(layer)
    };
    let brush = spread(coat.brush)?;
    let source = spread(coat.source)?;
    let brush = brush.data().as_chunks::<4>().0;
    let source = source.data().as_chunks::<4>().0;
    let open = mask.data();
    for (index, pixel) in part.data_mut().as_chunks_mut::<4>().0.iter_mut().enumerate() {
        // The gaps of a hatched brush leave what is there.
        let is_gap = coat.brush.is_some() && brush[index][3] == 0;
        if open[index] >= 128 && !is_gap {
            let there = u32::from_le_bytes(*pixel);
            let mixed = coat.mix.apply(u32::from_le_bytes(brush[index]), u32::from_le_bytes(source[index]), there);
            *pixel = (mixed | 0xff00_0000).to_le_bytes();
        }
    }
    Some(())
}
