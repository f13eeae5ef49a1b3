//! The pens, brushes and fonts that a metafile makes and then selects by number.

use std::rc::Rc;

use encoding_rs::Encoding;
use resvg::tiny_skia::{ColorU8, LineCap, LineJoin, Pixmap, Stroke, StrokeDash};

use super::canvas::{Colour, Ink};
use super::reader::{Corners, Reader, Width};

pub(super) const BLACK: Colour = [0; 3];
pub(super) const WHITE: Colour = [255; 3];

#[derive(Clone)]
pub(super) enum Object {
    Pen(Pen),
    Brush(Brush),
    Font(Rc<Font>),
    Palette(Rc<[Colour]>),
    Region(Rc<[Corners]>),
    /// Holds the place of one that could not be read.
    Unreadable,
}

impl Object {
    /// The objects that GDI has ready.
    pub fn stock(number: u32) -> Option<Self> {
        Some(match number {
            0..=4 => Self::Brush(Brush::Solid([[255, 192, 128, 64, 0][number as usize]; 3])),
            5 => Self::Brush(Brush::None),
            6 => Self::Pen(Pen::new(0, 0.0, WHITE)),
            7 | 19 => Self::Pen(Pen::new(0, 0.0, BLACK)),
            8 => Self::Pen(Pen::new(Pen::INVISIBLE, 0.0, BLACK)),
            10 | 11 | 16 => Self::Font(Rc::new(Font { name: "courier new".into(), ..Font::default() })),
            12..=14 | 17 => Self::Font(Rc::default()),
            15 => Self::Palette(Rc::new([])),
            18 => Self::Brush(Brush::Solid(WHITE)),
            _ => return None,
        })
    }
}

#[derive(Clone)]
pub(super) struct Pen {
    pub style: u32,
    /// In logical units. Zero is the thinnest line that shows.
    pub width: f32,
    pub brush: Brush,
    /// Lengths of dashes and gaps, for the style that brings its own.
    pub dashes: Rc<[f32]>,
}

impl Pen {
    const INVISIBLE: u32 = 5;
    pub const GEOMETRIC: u32 = 0x1_0000;

    pub fn new(style: u32, width: f32, colour: Colour) -> Self {
        let brush = if style & 0xf == Self::INVISIBLE { Brush::None } else { Brush::Solid(colour) };
        Self { style, width: width.abs(), brush, dashes: Rc::new([]) }
    }

    /// `scale` is the pixels in a logical unit, and `hairline` the least width in pixels.
    pub fn stroke(&self, scale: f32, hairline: f32, miter_limit: f32) -> Stroke {
        let line_cap = match self.style & 0xf00 {
            0x100 => LineCap::Square,
            0x200 => LineCap::Butt,
            _ if self.width * scale <= hairline => LineCap::Butt,
            _ => LineCap::Round,
        };
        let line_join = match self.style & 0xf000 {
            0x1000 => LineJoin::Bevel,
            0x2000 => LineJoin::Miter,
            _ => LineJoin::Round,
        };
        Stroke { width: (self.width * scale).max(hairline), miter_limit, line_cap, line_join, dash: None }
    }

    /// The dashes in pixels, and the length after which they repeat.
    pub fn dash(&self, scale: f32, hairline: f32) -> Option<(StrokeDash, f32)> {
        let is_thin = self.width * scale <= hairline;
        let unit = if is_thin { hairline * 3.0 } else { self.width * scale };
        let in_units = |lengths: &[f32]| lengths.iter().map(|length| length * unit).collect::<Vec<_>>();
        let mut lengths = match self.style & 0xf {
            1 => in_units(&[4.0, 2.0]),
            2 | 8 if is_thin => in_units(&[1.0, 1.0]),
            2 | 8 => in_units(&[1.0, 2.0]),
            3 => in_units(&[4.0, 2.0, 1.0, 2.0]),
            4 => in_units(&[4.0, 2.0, 1.0, 2.0, 1.0, 2.0]),
            7 => {
                let unit = if self.style & Self::GEOMETRIC == 0 { hairline } else { scale };
                self.dashes.iter().map(|length| length * unit).collect()
            }
            _ => return None,
        };
        if lengths.len() % 2 == 1 {
            lengths.extend_from_within(..);
        }
        let period = lengths.iter().sum::<f32>() / (lengths.len() / 2) as f32;
        Some((StrokeDash::new(lengths, 0.0)?, period))
    }
}

#[derive(Clone)]
pub(super) enum Brush {
    None,
    Solid(Colour),
    Hatch(u32, Colour),
    Pattern(Rc<Pixmap>),
    /// Black stands for the colour of text, and white for that of the background.
    TwoTone(Rc<Pixmap>),
}

impl Brush {
    pub fn new(style: u32, colour: Colour, hatch: u32) -> Option<Self> {
        match style {
            0 => Some(Self::Solid(colour)),
            1 => Some(Self::None),
            2 if hatch < 6 => Some(Self::Hatch(hatch, colour)),
            _ => None,
        }
    }

    /// `dot` is how many pixels one dot of a pattern covers. `None` paints nothing.
    pub fn ink(&self, colours: Colours, dot: f32) -> Option<Ink> {
        let opaque = |[red, green, blue]: Colour| ColorU8::from_rgba(red, green, blue, 255).premultiply();
        let tile = match self {
            Self::None => return None,
            Self::Solid(colour) => return Some(Ink::Solid(*colour)),
            Self::Pattern(tile) => Rc::clone(tile),
            Self::TwoTone(tile) => {
                let mut tile = Pixmap::clone(tile);
                for pixel in tile.pixels_mut() {
                    *pixel = opaque(if pixel.green() < 128 { colours.text } else { colours.background });
                }
                Rc::new(tile)
            }
            Self::Hatch(style, colour) => {
                let mut tile = Pixmap::new(8, 8)?;
                for (index, pixel) in tile.pixels_mut().iter_mut().enumerate() {
                    if is_on_hatch(*style, index % 8, index / 8) {
                        *pixel = opaque(*colour);
                    } else if colours.is_opaque {
                        *pixel = opaque(colours.background);
                    }
                }
                Rc::new(tile)
            }
        };
        Some(Ink::Tile(tile, dot))
    }
}

fn is_on_hatch(style: u32, x: usize, y: usize) -> bool {
    match style {
        0 => y == 3,
        1 => x == 3,
        2 => x == y,
        3 => x + y == 7,
        4 => x == 3 || y == 3,
        _ => x == y || x + y == 7,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Colours {
    pub text: Colour,
    pub background: Colour,
    /// Whether the background shows behind text and between the lines of a hatch.
    pub is_opaque: bool,
}

#[derive(Default)]
pub(super) struct Font {
    /// In lower case.
    pub name: String,
    /// Of the letters if negative, of the line if positive.
    pub height: f32,
    /// Of an average letter, or zero for the face's own.
    pub width: f32,
    /// Of the baseline, in degrees against the clock.
    pub angle: f32,
    pub is_bold: bool,
    pub is_italic: bool,
    pub is_underlined: bool,
    pub is_struck: bool,
    pub character_set: u8,
    pub pitch_and_family: u8,
}

impl Font {
    pub const SYMBOLS: u8 = 2;

    /// WMF has short numbers and a name in bytes; EMF has long numbers and a name in UTF-16.
    pub fn read(reader: &mut Reader, numbers: Width) -> Option<Self> {
        let height = reader.number(numbers)?;
        let width = reader.number(numbers)?.abs();
        let angle = reader.number(numbers)? / 10.0;
        let _angle_of_letters = reader.number(numbers)?;
        let weight = reader.number(numbers)?;
        let [italic, underline, strike, character_set, _, _, _, pitch_and_family] = reader.array()?;
        let name = match numbers {
            Width::Short => encoding_rs::WINDOWS_1252.decode(&reader.rest[..reader.rest.len().min(32)]).0,
            Width::Long => encoding_rs::UTF_16LE.decode(&reader.rest[..reader.rest.len().min(64)]).0,
        };
        Some(Self {
            name: name.split('\0').next()?.trim().to_lowercase(),
            height,
            width,
            angle,
            is_bold: weight >= 600.0,
            is_italic: italic != 0,
            is_underlined: underline != 0,
            is_struck: strike != 0,
            character_set,
            pitch_and_family,
        })
    }

    /// The code page of text that comes in bytes, where we know it.
    pub fn encoding(&self) -> Option<&'static Encoding> {
        Some(match self.character_set {
            0 | 1 => encoding_rs::WINDOWS_1252,
            77 => encoding_rs::MACINTOSH,
            128 => encoding_rs::SHIFT_JIS,
            129 => encoding_rs::EUC_KR,
            134 => encoding_rs::GBK,
            136 => encoding_rs::BIG5,
            161 => encoding_rs::WINDOWS_1253,
            162 => encoding_rs::WINDOWS_1254,
            163 => encoding_rs::WINDOWS_1258,
            177 => encoding_rs::WINDOWS_1255,
            178 => encoding_rs::WINDOWS_1256,
            186 => encoding_rs::WINDOWS_1257,
            204 => encoding_rs::WINDOWS_1251,
            222 => encoding_rs::WINDOWS_874,
            238 => encoding_rs::WINDOWS_1250,
            _ => return None,
        })
    }
}

/// A version, a count and that many colours.
pub(super) fn read_palette(reader: &mut Reader) -> Option<Object> {
    let count = reader.skip(2)?.u16()?;
    let colours = (0..count).map(|_| reader.array().map(|[red, green, blue, _]| [red, green, blue]));
    colours.collect::<Option<_>>().map(Object::Palette)
}
