//! The part of the picture that may be painted. It is kept as shapes, and made into pixels only where paint lands.

use std::rc::Rc;

use resvg::tiny_skia::{FillRule, IntRect, Mask, Path, Point, Rect, Transform};

use super::budget::Budget;

/// Masks are made by recursion, and each level holds one.
const MAX_DEPTH: usize = 200;
/// Far beyond any picture, and still safe to add to.
const FAR: f32 = 1e8;
/// Past this many pixels from the picture, the rasteriser's arithmetic no longer holds.
const MAX_COORDINATE: f32 = 4e6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Combine {
    And,
    Or,
    Xor,
    Without,
    Replace,
}

impl Combine {
    pub fn from_code(code: u32) -> Option<Self> {
        [Self::And, Self::Or, Self::Xor, Self::Without, Self::Replace].get(code.checked_sub(1)? as usize).copied()
    }
}

#[derive(Clone)]
pub(super) struct Clip {
    /// Nothing outside is painted. `None` if nothing is painted at all.
    pub bounds: Option<IntRect>,
    /// What narrows it within the bounds.
    shape: Option<Rc<Shape>>,
    depth: usize,
}

enum Shape {
    Path(Path, FillRule),
    Combined(Clip, Combine, Clip),
    Moved(Clip, i32, i32),
}

impl Clip {
    pub const NOTHING: Self = Self { bounds: None, shape: None, depth: 0 };

    pub fn everything() -> Self {
        Self { bounds: Rect::from_ltrb(-FAR, -FAR, FAR, FAR).and_then(pixels_under), ..Self::NOTHING }
    }

    pub fn inside(path: Path, rule: FillRule) -> Option<Self> {
        let bounds = path.bounds();
        if is_upright_box(&path) {
            let [left, top, right, bottom] = edges(bounds).map(|edge| edge.round() as i32);
            return Some(Self { bounds: IntRect::from_ltrb(left, top, right, bottom), ..Self::NOTHING });
        }
        check_range(bounds)?;
        Self::nested(pixels_under(bounds), Shape::Path(path, rule), 0)
    }

    pub fn is_box(&self) -> bool {
        self.shape.is_none()
    }

    pub fn combined(&self, how: Combine, other: &Self) -> Option<Self> {
        let bounds = match (how, self.bounds, other.bounds) {
            (Combine::Replace, ..) | (Combine::Or | Combine::Xor, None, _) => return Some(other.clone()),
            (Combine::And, Some(one), Some(two)) => one.intersect(&two),
            (Combine::And, ..) | (Combine::Without, None, _) => None,
            (_, _, None) => return Some(self.clone()),
            (Combine::Without, bounds, _) => bounds,
            (Combine::Or | Combine::Xor, Some(one), Some(two)) => IntRect::from_ltrb(
                one.left().min(two.left()),
                one.top().min(two.top()),
                one.right().max(two.right()),
                one.bottom().max(two.bottom()),
            ),
        };
        if how == Combine::And && (self.is_box() || other.is_box()) {
            let shaped = if self.is_box() { other } else { self };
            return Some(Self { bounds, ..shaped.clone() });
        }
        Self::nested(bounds, Shape::Combined(self.clone(), how, other.clone()), self.depth.max(other.depth))
    }

    pub fn moved(&self, by: Point) -> Option<Self> {
        let Some(bounds) = self.bounds else { return Some(Self::NOTHING) };
        // With the limit on depth, this keeps every sum of offsets within 32 bits.
        let [x, y] = [by.x, by.y].map(|offset| offset.clamp(-1e6, 1e6).round() as i32);
        Self::nested(bounds.translate(x, y), Shape::Moved(self.clone(), x, y), self.depth)
    }

    fn nested(bounds: Option<IntRect>, shape: Shape, inner_depth: usize) -> Option<Self> {
        (inner_depth < MAX_DEPTH).then(|| Self { bounds, shape: Some(Rc::new(shape)), depth: inner_depth + 1 })
    }

    /// How much of each pixel of `area` may be painted.
    pub fn mask(&self, area: IntRect, budget: &mut Budget) -> Option<Mask> {
        budget.spend(1000 + 2 * u64::from(area.width()) * u64::from(area.height()))?;
        let Some(open) = self.bounds.and_then(|bounds| bounds.intersect(&area)) else {
            return Mask::new(area.width(), area.height());
        };
        let inner = self.mask_of_shape(open, budget)?;
        if open == area {
            return Some(inner);
        }
        let mut mask = Mask::new(area.width(), area.height())?;
        let rows = mask.data_mut().chunks_exact_mut(area.width() as usize).skip((open.y() - area.y()) as usize);
        for (row, from) in rows.zip(inner.data().chunks_exact(open.width() as usize)) {
            row[(open.x() - area.x()) as usize..][..from.len()].copy_from_slice(from);
        }
        Some(mask)
    }

    fn mask_of_shape(&self, area: IntRect, budget: &mut Budget) -> Option<Mask> {
        match self.shape.as_deref() {
            None => Mask::from_vec(vec![255; area.width() as usize * area.height() as usize], area.size()),
            Some(Shape::Path(path, rule)) => {
                budget.spend_on_edges(path, area.height())?;
                let mut mask = Mask::new(area.width(), area.height())?;
                mask.fill_path(path, *rule, false, into_area(area));
                Some(mask)
            }
            Some(Shape::Moved(clip, x, y)) => clip.mask(area.translate(-x, -y)?, budget),
            Some(Shape::Combined(one, how, two)) => {
                let mut mask = one.mask(area, budget)?;
                let other = two.mask(area, budget)?;
                for (pixel, other) in mask.data_mut().iter_mut().zip(other.data()) {
                    *pixel = match how {
                        Combine::And => *pixel & other,
                        Combine::Or => *pixel | other,
                        Combine::Xor => *pixel ^ other,
                        Combine::Without => *pixel & !other,
                        Combine::Replace => *other,
                    };
                }
                Some(mask)
            }
        }
    }
}

pub(super) fn check_range(bounds: Rect) -> Option<()> {
    let edges = [bounds.left(), bounds.top(), bounds.right(), bounds.bottom()];
    edges.iter().all(|edge| edge.abs() < MAX_COORDINATE).then_some(())
}

/// All pixels that a box touches.
pub(super) fn pixels_under(bounds: Rect) -> Option<IntRect> {
    let [left, top, right, bottom] = edges(bounds);
    IntRect::from_ltrb(left.floor() as i32, top.floor() as i32, right.ceil() as i32, bottom.ceil() as i32)
}

/// From the pixels of the picture to those of a part of it.
pub(super) fn into_area(area: IntRect) -> Transform {
    Transform::from_translate(-area.x() as f32, -area.y() as f32)
}

fn edges(bounds: Rect) -> [f32; 4] {
    [bounds.left(), bounds.top(), bounds.right(), bounds.bottom()].map(|edge| edge.clamp(-FAR, FAR))
}

fn is_upright_box(path: &Path) -> bool {
    let &[a, b, c, d] = path.points() else { return false };
    let has_four_sides = path.verbs().len() == 5;
    has_four_sides && a.y == b.y && b.x == c.x && c.y == d.y && d.x == a.x
}
