//! From the logical coordinates of records to those of the device that the file was made for.

use resvg::tiny_skia::{Point, Transform};

const TEXT: u32 = 1;
const ISOTROPIC: u32 = 7;
pub(super) const ANISOTROPIC: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct Mapping {
    pub world: Transform,
    pub window_origin: Point,
    pub viewport_origin: Point,
    window: Point,
    viewport: Point,
    mode: u32,
    dots_per_millimetre: Point,
}

impl Mapping {
    pub fn new(dots_per_millimetre: Point) -> Self {
        Self {
            world: Transform::identity(),
            window_origin: Point::zero(),
            viewport_origin: Point::zero(),
            window: Point::from_xy(1.0, 1.0),
            viewport: Point::from_xy(1.0, 1.0),
            mode: TEXT,
            dots_per_millimetre,
        }
    }

    pub fn set_mode(&mut self, mode: u32) -> Option<()> {
        match mode {
            TEXT => {
                self.window = Point::from_xy(1.0, 1.0);
                self.viewport = self.window;
            }
            2..=6 => {
                // Tenths and hundredths of a millimetre, hundredths and thousandths of an inch, and twips. Y goes up.
                let per_millimetre = [10.0, 100.0, 100.0 / 25.4, 1000.0 / 25.4, 1440.0 / 25.4][mode as usize - 2];
                self.window = Point::from_xy(per_millimetre, -per_millimetre);
                self.viewport = self.dots_per_millimetre;
            }
            ISOTROPIC | ANISOTROPIC => {}
            _ => return None,
        }
        self.mode = mode;
        Some(())
    }

    pub fn set_window(&mut self, extent: Point) {
        if self.takes(extent) {
            self.window = extent;
        }
    }

    pub fn set_viewport(&mut self, extent: Point) {
        if self.takes(extent) {
            self.viewport = extent;
        }
    }

    pub fn scale_window(&mut self, by: Point) {
        self.set_window(Point::from_xy(self.window.x * by.x, self.window.y * by.y));
    }

    pub fn scale_viewport(&mut self, by: Point) {
        self.set_viewport(Point::from_xy(self.viewport.x * by.x, self.viewport.y * by.y));
    }

    /// GDI ignores an empty extent, and any extent in a mode of fixed units.
    fn takes(&self, extent: Point) -> bool {
        self.mode >= ISOTROPIC && extent.x.is_normal() && extent.y.is_normal()
    }

    /// Device units for each unit of the window. Negative where an axis is turned round.
    pub fn scale(&self) -> Point {
        let x = self.viewport.x / self.window.x;
        let y = self.viewport.y / self.window.y;
        if self.mode == ISOTROPIC {
            let least = x.abs().min(y.abs());
            return Point::from_xy(least.copysign(x), least.copysign(y));
        }
        Point::from_xy(x, y)
    }

    pub fn to_device(self) -> Transform {
        let scale = self.scale();
        self.world
            .post_translate(-self.window_origin.x, -self.window_origin.y)
            .post_scale(scale.x, scale.y)
            .post_translate(self.viewport_origin.x, self.viewport_origin.y)
    }
}

pub(super) fn mapped(transform: Transform, mut point: Point) -> Point {
    transform.map_point(&mut point);
    point
}

/// What becomes of a distance, which has no place.
pub(super) fn stretched(transform: Transform, distance: Point) -> Point {
    mapped(Transform { tx: 0.0, ty: 0.0, ..transform }, distance)
}

/// By how much areas grow. Negative for a mirror image.
pub(super) fn determinant(transform: Transform) -> f32 {
    transform.sx * transform.sy - transform.kx * transform.ky
}
