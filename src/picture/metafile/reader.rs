//! Takes little-endian numbers, points and boxes off the front of a record.

use resvg::tiny_skia::{Point, Transform};

/// Two opposite corners, in the order of the file: a box may be mirrored or empty.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Corners {
    pub from: Point,
    pub to: Point,
}

impl Corners {
    pub fn sized(from: Point, size: Point) -> Self {
        Self { from, to: from + size }
    }

    pub fn size(self) -> Point {
        self.to - self.from
    }

    pub fn centre(self) -> Point {
        Point::from_xy(self.from.x.midpoint(self.to.x), self.from.y.midpoint(self.to.y))
    }

    pub fn is_empty(self) -> bool {
        self.from.x == self.to.x || self.from.y == self.to.y
    }

    /// With the lesser coordinates first.
    pub fn sorted(self) -> Self {
        Self {
            from: Point::from_xy(self.from.x.min(self.to.x), self.from.y.min(self.to.y)),
            to: Point::from_xy(self.from.x.max(self.to.x), self.from.y.max(self.to.y)),
        }
    }
}

/// How many bits a coordinate has.
#[derive(Clone, Copy)]
pub(super) enum Width {
    Short,
    Long,
}

#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub fn new(rest: &'a [u8]) -> Self {
        Self { rest }
    }

    pub fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    pub fn skip(&mut self, count: usize) -> Option<&mut Self> {
        self.bytes(count)?;
        Some(self)
    }

    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.bytes(N)?.try_into().ok()
    }

    pub fn u16(&mut self) -> Option<u16> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn i16(&mut self) -> Option<i16> {
        self.array().map(i16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn i32(&mut self) -> Option<i32> {
        self.array().map(i32::from_le_bytes)
    }

    /// A count or an offset of 32 bits.
    pub fn count(&mut self) -> Option<usize> {
        self.u32()?.try_into().ok()
    }

    pub fn f32(&mut self) -> Option<f32> {
        self.array().map(f32::from_le_bytes).filter(|number| number.is_finite())
    }

    pub fn number(&mut self, width: Width) -> Option<f32> {
        match width {
            Width::Short => self.i16().map(f32::from),
            Width::Long => self.i32().map(|number| number as f32),
        }
    }

    pub fn point(&mut self, width: Width) -> Option<Point> {
        Some(Point::from_xy(self.number(width)?, self.number(width)?))
    }

    pub fn points(&mut self, count: usize, width: Width) -> Option<Vec<Point>> {
        (0..count).map(|_| self.point(width)).collect()
    }

    pub fn corners(&mut self, width: Width) -> Option<Corners> {
        Some(Corners { from: self.point(width)?, to: self.point(width)? })
    }

    /// A box given by a corner and a size, as EMF has it.
    pub fn place(&mut self) -> Option<Corners> {
        Some(Corners::sized(self.point(Width::Long)?, self.point(Width::Long)?))
    }

    /// WMF stores the arguments of a call last to first, so y comes before x.
    pub fn point_backwards(&mut self) -> Option<Point> {
        let swapped = self.point(Width::Short)?;
        Some(Point::from_xy(swapped.y, swapped.x))
    }

    pub fn corners_backwards(&mut self) -> Option<Corners> {
        let to = self.point_backwards()?;
        Some(Corners { from: self.point_backwards()?, to })
    }

    pub fn place_backwards(&mut self) -> Option<Corners> {
        let size = self.point_backwards()?;
        Some(Corners::sized(self.point_backwards()?, size))
    }

    pub fn transform(&mut self) -> Option<Transform> {
        Some(Transform::from_row(self.f32()?, self.f32()?, self.f32()?, self.f32()?, self.f32()?, self.f32()?))
    }
}
