//! Tests on metafiles that are built here, record by record. Numbers of records are those of the specifications.

mod damage;
mod emf;
mod real;
mod text;
mod wmf;

use crate::picture::Picture;

const RED: i32 = 0x0000ff;
const BLUE: i32 = 0xff0000;
const WHITE: i32 = 0xffffff;
const BLACK: i32 = 0;

const NULL_BRUSH: i32 = i32::MIN + 5;
const NULL_PEN: i32 = i32::MIN + 8;

/// An EMF of 100 by 100 dots, at 96 to the inch.
#[derive(Clone, Default)]
struct Emf(Vec<u8>);

impl Emf {
    fn record(self, kind: i32, numbers: &[i32]) -> Self {
        self.with_bytes(kind, numbers, &[])
    }

    fn with_bytes(mut self, kind: i32, numbers: &[i32], bytes: &[u8]) -> Self {
        let padded = bytes.len().next_multiple_of(4);
        self.0.extend(longs(&[kind, (8 + numbers.len() * 4 + padded) as i32]));
        self.0.extend(longs(numbers));
        self.0.extend(bytes);
        self.0.extend(vec![0; padded - bytes.len()]);
        self
    }

    fn select(self, object: i32) -> Self {
        self.record(37, &[object])
    }

    /// Fills in this colour from here on, with no outline.
    fn filling(self, colour: i32) -> Self {
        self.record(39, &[1, 0, colour, 0]).select(1).select(NULL_PEN)
    }

    /// Outlines from here on, with no fill.
    fn pen(self, style: i32, width: i32) -> Self {
        self.record(38, &[2, style, width, 0, BLACK]).select(2).select(NULL_BRUSH)
    }

    fn rectangle(self, edges: [i32; 4]) -> Self {
        self.record(43, &edges)
    }

    fn points(self, kind: i32, points: &[i16]) -> Self {
        self.with_bytes(kind, &[0, 0, 0, 0, points.len() as i32 / 2], &shorts(points))
    }

    fn font(self, name: &str, height: i32, angle: i32) -> Self {
        let flags_and_name = [vec![0; 8], utf16(&format!("{name:\0<32}"))].concat();
        self.with_bytes(82, &[3, height, 0, angle, angle, 400], &flags_and_name).select(3)
    }

    fn text(self, [x, y]: [i32; 2], text: &str, steps: &[i32]) -> Self {
        let length = text.encode_utf16().count() as i32;
        let steps_at = if steps.is_empty() { 0 } else { 76 };
        let head = [0, 0, 0, 0, 1, 0, 0, x, y, length, 76 + 4 * steps.len() as i32, 0, 0, 0, 0, 0, steps_at];
        self.with_bytes(84, &[&head, steps].concat(), &utf16(text))
    }

    /// Stretches a bitmap of 2 by 2 pixels over the whole picture.
    fn bitmap(self, colours: [i32; 4], operation: i32) -> Self {
        let head = [0, 0, 0, 0, 0, 0, 0, 0, 2, 2, 80, 40, 120, 16, 0, operation, 100, 100];
        self.with_bytes(81, &head, &dib(colours))
    }

    fn bytes(&self) -> Vec<u8> {
        let signature = i32::from_le_bytes(*b" EMF");
        let header = [0, 0, 99, 99, 0, 0, 2619, 2619, signature, 0x10000, 0, 0, 8, 0, 0, 0, 960, 960, 254, 254];
        let mut file = Self::default().record(1, &header);
        file.0.extend(&self.0);
        file.record(14, &[0, 0, 0]).0
    }

    fn flaws(&self) -> Vec<String> {
        super::draw(&self.bytes(), None).unwrap().flaws
    }

    #[track_caller]
    fn drawn(&self) -> Picture {
        whole(&self.bytes())
    }
}

#[derive(Clone, Default)]
struct Wmf(Vec<u8>);

impl Wmf {
    fn with_window(width: i16, height: i16) -> Self {
        Self::default().record(0x20c, &[height, width])
    }

    fn record(self, kind: i16, numbers: &[i16]) -> Self {
        self.with_bytes(kind, numbers, &[])
    }

    fn with_bytes(mut self, kind: i16, numbers: &[i16], bytes: &[u8]) -> Self {
        self.0.extend(longs(&[(3 + numbers.len() + bytes.len().div_ceil(2)) as i32]));
        self.0.extend(shorts(&[&[kind], numbers].concat()));
        self.0.extend(bytes);
        self.0.extend(vec![0; bytes.len() % 2]);
        self
    }

    fn brush(self, colour: i32) -> Self {
        self.with_bytes(0x2fc, &[0], &longs(&[colour, 0]))
    }

    fn select(self, object: i16) -> Self {
        self.record(0x12d, &[object])
    }

    fn rectangle(self, [left, top, right, bottom]: [i16; 4]) -> Self {
        self.record(0x41b, &[bottom, right, top, left])
    }

    fn bytes(&self) -> Vec<u8> {
        [shorts(&[1, 9, 0x300, 0, 0, 8, 0, 0, 0]), self.clone().record(0, &[]).0].concat()
    }

    #[track_caller]
    fn drawn(&self) -> Picture {
        whole(&self.bytes())
    }
}

fn longs(numbers: &[i32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn shorts(numbers: &[i16]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn floats<const N: usize>(numbers: [f32; N]) -> [i32; N] {
    numbers.map(|number| number.to_bits() as i32)
}

/// A bitmap of 2 by 2 pixels, given in the order of reading.
fn dib([top_left, top_right, bottom_left, bottom_right]: [i32; 4]) -> Vec<u8> {
    let pixels = [bottom_left, bottom_right, top_left, top_right].map(|colour| (colour << 8).swap_bytes());
    [longs(&[40, 2, 2, 32 << 16 | 1, 0, 0, 0, 0, 0, 0]), longs(&pixels)].concat()
}

#[track_caller]
fn whole(bytes: &[u8]) -> Picture {
    let picture = crate::picture::decode(bytes.into()).unwrap();
    assert_eq!(picture.flaws, [""; 0]);
    picture
}

/// The colours at places that are given in hundredths of the picture.
fn colours<const N: usize>(picture: &Picture, places: [[u32; 2]; N]) -> [i32; N] {
    places.map(|[x, y]| {
        let image = &picture.image;
        let [red, green, blue, _] = image.get_pixel(x * image.width() / 100, y * image.height() / 100).0;
        i32::from_le_bytes([red, green, blue, 0])
    })
}

/// The left, top, right and bottom of all that is not white, in hundredths of the picture.
fn ink(picture: &Picture) -> [u32; 4] {
    let mut edges = [100, 100, 0, 0];
    for (x, y, pixel) in picture.image.enumerate_pixels() {
        if pixel[1] < 160 {
            let x = x * 100 / picture.image.width();
            let y = y * 100 / picture.image.height();
            edges = [edges[0].min(x), edges[1].min(y), edges[2].max(x), edges[3].max(y)];
        }
    }
    edges
}

#[track_caller]
fn assert_ink(picture: &Picture, expected: [u32; 4]) {
    let found = ink(picture);
    assert!(found.iter().zip(expected).all(|(found, expected)| found.abs_diff(expected) <= 1), "{found:?}");
}
