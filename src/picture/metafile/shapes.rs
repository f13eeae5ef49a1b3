//! The outlines of GDI's shapes, in logical coordinates.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use resvg::tiny_skia::{Path, PathBuilder, PathSegment, Point};

use super::reader::Corners;

pub(super) fn polyline(points: &[Point]) -> PathBuilder {
    let mut path = PathBuilder::new();
    for &point in points {
        reach(&mut path, point);
    }
    path
}

pub(super) fn polygon(points: &[Point]) -> PathBuilder {
    let mut path = polyline(points);
    path.close();
    path
}

/// Several figures in one path, with so many of the points each.
pub(super) fn figures(counts: &[usize], mut points: &[Point], are_closed: bool) -> Option<PathBuilder> {
    let mut path = PathBuilder::new();
    for &count in counts {
        let Some((first, rest)) = points.split_off(..count)?.split_first() else { continue };
        path.move_to(first.x, first.y);
        for point in rest {
            path.line_to(point.x, point.y);
        }
        if are_closed {
            path.close();
        }
    }
    Some(path)
}

/// A start, and then three points for each curve.
pub(super) fn curves(points: &[Point]) -> PathBuilder {
    let mut path = polyline(&points[..points.len().min(1)]);
    for [one, two, end] in points.get(1..).unwrap_or_default().as_chunks().0 {
        path.cubic_to(one.x, one.y, two.x, two.y, end.x, end.y);
    }
    path
}

pub(super) fn rectangle(Corners { from, to }: Corners) -> PathBuilder {
    polygon(&[from, Point::from_xy(to.x, from.y), to, Point::from_xy(from.x, to.y)])
}

pub(super) fn rectangles(all: &[Corners]) -> PathBuilder {
    let mut path = PathBuilder::new();
    for one in all.iter().filter_map(|corners| rectangle(corners.sorted()).finish()) {
        path.push_path(&one);
    }
    path
}

/// `corner` is the size of the ellipse whose quarters round it.
pub(super) fn rounded_rectangle(corners: Corners, corner: Point) -> PathBuilder {
    let Corners { from, to } = corners.sorted();
    let radii = Point::from_xy(corner.x.abs().min(to.x - from.x) / 2.0, corner.y.abs().min(to.y - from.y) / 2.0);
    let near = from + radii;
    let far = to - radii;
    let centres = [far, Point::from_xy(near.x, far.y), near, Point::from_xy(far.x, near.y)];
    let mut path = PathBuilder::new();
    for (quarter, centre) in centres.into_iter().enumerate() {
        Arc { centre, radii, start: quarter as f32 * FRAC_PI_2, sweep: FRAC_PI_2 }.append_to(&mut path);
    }
    path.close();
    path
}

pub(super) fn ellipse(corners: Corners) -> PathBuilder {
    rounded_rectangle(corners, corners.size())
}

/// The same path with each of its figures closed.
pub(super) fn all_closed(path: &Path) -> Option<Path> {
    let mut closed = PathBuilder::new();
    for segment in path.segments() {
        match segment {
            PathSegment::MoveTo(start) => {
                closed.close();
                closed.move_to(start.x, start.y);
            }
            PathSegment::LineTo(end) => closed.line_to(end.x, end.y),
            PathSegment::QuadTo(handle, end) => closed.quad_to(handle.x, handle.y, end.x, end.y),
            PathSegment::CubicTo(one, two, end) => closed.cubic_to(one.x, one.y, two.x, two.y, end.x, end.y),
            PathSegment::Close => closed.close(),
        }
    }
    closed.close();
    closed.finish()
}

/// A part of an ellipse. Angles are in radians, from the x axis towards the y axis.
pub(super) struct Arc {
    pub centre: Point,
    pub radii: Point,
    pub start: f32,
    pub sweep: f32,
}

impl Arc {
    /// From where the ray through `start` meets the ellipse in `corners`, to where that through `end` does.
    pub fn between(corners: Corners, start: Point, end: Point, is_clockwise: bool) -> Self {
        let centre = corners.centre();
        let radii = corners.sorted().to - centre;
        let angle = |point: Point| ((point.y - centre.y) * radii.x).atan2((point.x - centre.x) * radii.y);
        let direction = if is_clockwise { 1.0 } else { -1.0 };
        let turn = ((angle(end) - angle(start)) * direction).rem_euclid(TAU);
        let sweep = direction * if turn == 0.0 { TAU } else { turn };
        Self { centre, radii, start: angle(start), sweep }
    }

    pub fn open(&self) -> PathBuilder {
        let mut path = PathBuilder::new();
        self.append_to(&mut path);
        path
    }

    pub fn chord(&self) -> PathBuilder {
        let mut path = self.open();
        path.close();
        path
    }

    pub fn pie(&self) -> PathBuilder {
        let mut path = self.open();
        reach(&mut path, self.centre);
        path.close();
        path
    }

    /// Joins it to the end of `path` by a line.
    pub fn append_to(&self, path: &mut PathBuilder) {
        let at = |angle: f32, by: f32| Point::from_xy(angle.cos() * self.radii.x * by, angle.sin() * self.radii.y * by);
        // A cubic curve follows a quarter of an ellipse closely enough.
        let pieces = (self.sweep.abs() / FRAC_PI_2).ceil().clamp(1.0, 8.0);
        let step = (self.sweep / pieces).clamp(-PI, PI);
        let handle = (step / 4.0).tan() * 4.0 / 3.0;
        reach(path, self.centre + at(self.start, 1.0));
        for piece in 0..pieces as u8 {
            let from = self.start + step * f32::from(piece);
            let end = self.centre + at(from + step, 1.0);
            let one = self.centre + at(from, 1.0) + at(from + FRAC_PI_2, handle);
            let two = end - at(from + step + FRAC_PI_2, handle);
            path.cubic_to(one.x, one.y, two.x, two.y, end.x, end.y);
        }
    }
}

fn reach(path: &mut PathBuilder, point: Point) {
    if path.is_empty() {
        path.move_to(point.x, point.y);
    } else {
        path.line_to(point.x, point.y);
    }
}
