//! Sets a line of text. Each letter goes where the file puts it, and is narrowed if it would reach into the next.

use std::rc::Rc;

use resvg::tiny_skia::{FillRule, Path, Point, Stroke, Transform};

use super::canvas::{Coat, Colour, Ink, Mix};
use super::clip::Combine;
use super::device::Device;
use super::glyphs::{Face, Glyph, Letter};
use super::mapping::{determinant, mapped, stretched};
use super::objects::{Brush, Font};
use super::reader::{Corners, Reader, Width};
use super::shapes;

pub(super) const OPAQUE: u32 = 0x2;
pub(super) const CLIPPED: u32 = 0x4;
const GLYPH_NUMBERS: u32 = 0x10;
pub(super) const NO_BOX: u32 = 0x100;
const STEPS_HAVE_Y: u32 = 0x2000;

const FROM_POSITION: u32 = 0x1;
const RIGHT: u32 = 0x2;
const CENTRE: u32 = 0x6;
const BOTTOM: u32 = 0x8;
const BASELINE: u32 = 0x18;

const MAX_UNITS: usize = 65_535;

/// Formulas leave these 0.6 em or less, and some substitutes make them much wider.
const OPERATORS: &str = "+−=<>≤≥≠≈≡±×÷";

pub(super) enum Units<'a> {
    /// In the code page of the font.
    Bytes(&'a [u8]),
    Utf16(Vec<u16>),
}

pub(super) struct Line<'a> {
    pub anchor: Point,
    pub units: Units<'a>,
    /// How far each unit moves on, in logical units. Empty where the font decides.
    pub steps: Vec<Point>,
    pub options: u32,
    /// The box that the options fill or clip to.
    pub bounds: Option<Corners>,
}

/// A letter, and how many units of the record spell it. `None` is one that we cannot read.
struct Spelled {
    letter: Option<Letter>,
    units: usize,
}

/// Lengths are in pixels, along the baseline and down from it.
struct Placed {
    glyph: Option<Rc<Glyph>>,
    /// The width of its em, and how far it would move on by itself.
    em_width: f32,
    own_width: f32,
    step: Point,
}

pub(super) fn read_steps(reader: &mut Reader, count: usize, options: u32, width: Width) -> Option<Vec<Point>> {
    if options & STEPS_HAVE_Y != 0 {
        return reader.points(count, width);
    }
    (0..count).map(|_| Some(Point::from_xy(reader.number(width)?, 0.0))).collect()
}

pub(super) fn draw(device: &mut Device, line: &Line) -> Option<()> {
    let clip = device.state.clip.clone();
    if let Some(bounds) = line.bounds {
        if line.options & OPAQUE != 0 {
            device.paint_boxes(&[bounds], &Brush::Solid(device.state.colours.background), Mix::BRUSH)?;
        }
        if line.options & CLIPPED != 0 {
            device.clip_to_box(bounds, Combine::And)?;
        }
    }
    let drawn = set(device, line);
    device.state.clip = clip;
    drawn
}

fn set(device: &mut Device, line: &Line) -> Option<()> {
    let font = Rc::clone(&device.state.font);
    let face = device.glyphs.face(&font, &mut device.canvas.budget)?;
    let letters = spell(line, &font, face)?;
    device.canvas.budget.spend(2000 * letters.len() as u64)?;
    let axes = Axes::new(device, &font, face);
    let placed = place(device, &letters, &line.steps, face, &axes);
    let length: f32 = placed.iter().map(|letter| letter.step.x).sum();
    let on_page = start_line(device, line.anchor, length, face, &axes);

    let colours = device.state.colours;
    let band = |top: f32, bottom: f32| {
        let corners =
            Corners { from: Point::from_xy(0.0, top * axes.em), to: Point::from_xy(length, bottom * axes.em) };
        shapes::rectangle(corners).finish()?.transform(on_page)
    };
    if colours.is_opaque && !device.is_recording() {
        mark(device, &band(-face.measures.ascent, face.measures.descent)?, colours.background)?;
    }
    set_letters(device, &placed, &axes, on_page)?;
    if font.is_underlined {
        mark(device, &band(0.1, 0.17)?, colours.text)?;
    }
    if font.is_struck {
        mark(device, &band(-0.32, -0.25)?, colours.text)?;
    }
    placed.iter().all(|letter| letter.glyph.is_some()).then_some(())
}

/// How the font lies on the page. GDI never mirrors letters for a window that turns an axis round.
struct Axes {
    /// Of the baseline, in degrees with the clock.
    angle: f32,
    /// Pixels for each logical unit, along the baseline and across it.
    along: f32,
    across: f32,
    /// The height and the width of an em, in pixels.
    em: f32,
    em_width: f32,
}

impl Axes {
    fn new(device: &Device, font: &Font, face: Face) -> Self {
        let transform = device.transform();
        let page_direction = (device.state.mapping.scale().x * device.to_pixels.sx).signum();
        let x_axis = stretched(transform, Point::from_xy(page_direction, 0.0));
        let (sin, cos) = font.angle.to_radians().sin_cos();
        let along = stretched(transform, Point::from_xy(cos, sin)).length();
        let across = determinant(transform).abs() / along;
        let em = if font.height < 0.0 {
            -font.height * across
        } else if font.height > 0.0 {
            font.height * across / (face.measures.ascent + face.measures.descent)
        } else {
            13.0 * device.dot()
        };
        let asked_width = if font.width > 0.0 { font.width * along / face.measures.average } else { em };
        let angle = x_axis.y.atan2(x_axis.x).to_degrees() - font.angle;
        Self { angle, along, across, em, em_width: asked_width * face.squeeze }
    }
}

fn place(device: &mut Device, letters: &[Spelled], mut steps: &[Point], face: Face, axes: &Axes) -> Vec<Placed> {
    let mut placed = Vec::new();
    for spelled in letters {
        if let Some(Letter::Character(c)) = spelled.letter {
            device.has_unshaped_text |= needs_shaping(c);
        }
        let glyph = spelled.letter.and_then(|letter| device.glyphs.get(face, letter, &mut device.canvas.budget));
        let advance = glyph.as_ref().map_or(0.6, |glyph| glyph.advance);
        let is_operator = matches!(spelled.letter, Some(Letter::Character(c)) if OPERATORS.contains(c));
        let em_width = axes.em_width * if is_operator && !face.is_exact { (0.6 / advance).min(1.0) } else { 1.0 };
        let own_width = advance * em_width;
        let step = match steps.split_off(..spelled.units) {
            Some(given) => {
                let sum = given.iter().fold(Point::zero(), |sum, step| sum + *step);
                Point::from_xy(sum.x * axes.along, -sum.y * axes.across)
            }
            None => {
                let is_space = spelled.letter == Some(Letter::Character(' '));
                let extra = device.state.letter_spacing + if is_space { device.state.word_spacing } else { 0.0 };
                Point::from_xy(own_width + extra * axes.along, 0.0)
            }
        };
        placed.push(Placed { glyph, em_width, own_width, step });
    }
    placed
}

/// From the start of the baseline to the page. Moves the current position on, where the alignment asks for that.
fn start_line(device: &mut Device, anchor: Point, length: f32, face: Face, axes: &Axes) -> Transform {
    let alignment = device.state.text_alignment;
    let follows_position = alignment & FROM_POSITION != 0;
    let anchor = mapped(device.transform(), if follows_position { device.state.position } else { anchor });
    let turned = Transform::from_rotate(axes.angle).post_translate(anchor.x, anchor.y);
    let (start, next) = match alignment & CENTRE {
        CENTRE => (-length / 2.0, 0.0),
        RIGHT => (-length, -length),
        _ => (0.0, length),
    };
    if follows_position && let Some(to_logical) = device.transform().invert() {
        device.move_to(mapped(turned.post_concat(to_logical), Point::from_xy(next, 0.0)));
    }
    let baseline = match alignment & BASELINE {
        BASELINE => 0.0,
        BOTTOM => -face.measures.descent,
        _ => face.measures.ascent,
    };
    turned.pre_translate(start, baseline * axes.em)
}

fn set_letters(device: &mut Device, placed: &[Placed], axes: &Axes, on_page: Transform) -> Option<()> {
    // The whole line is narrowed alike, so that its letters match. One that still sticks out is narrowed further.
    let spaced = || placed.iter().filter(|letter| letter.step.x > 0.0);
    let room: f32 = spaced().map(|letter| letter.step.x).sum();
    let needed: f32 = spaced().map(|letter| letter.own_width).sum();
    let common = if needed > room { room / needed } else { 1.0 };
    let colour = device.state.colours.text;
    let mut at = Point::zero();
    for letter in placed {
        let fit = if letter.step.x > 0.0 { common.min(1.1 * letter.step.x / letter.own_width) } else { common };
        // A much shorter step is meant to put one sign over another.
        let fit = fit.max(0.5);
        // A little room to spare is shared between both sides. More than that is a gap that the author meant.
        let spare = letter.step.x - letter.own_width * fit;
        let indent = if (0.0..0.2 * axes.em).contains(&spare) { spare / 2.0 } else { 0.0 };
        let transform = on_page.pre_translate(at.x + indent, at.y).pre_scale(letter.em_width * fit, axes.em);
        at += letter.step;
        let Some(glyph) = &letter.glyph else {
            mark(device, &empty_box()?.transform(transform)?, colour)?;
            continue;
        };
        let Some(outline) = &glyph.outline else { continue };
        mark(device, &outline.clone().transform(transform)?, colour)?;
        if glyph.needs_weight {
            mark(device, &outline.clone().transform(transform.pre_translate(0.04, 0.0))?, colour)?;
        }
    }
    Some(())
}

/// Stands where a letter is missing, so that the rest does not read as the whole.
fn empty_box() -> Option<Path> {
    let corners = Corners { from: Point::from_xy(0.1, -0.65), to: Point::from_xy(0.5, 0.0) };
    shapes::rectangle(corners).finish()?.stroke(&Stroke { width: 0.05, ..Default::default() }, 10.0)
}

fn mark(device: &mut Device, path: &Path, colour: Colour) -> Option<()> {
    if device.is_recording() {
        return device.record(path);
    }
    device.paint(path, FillRule::Winding, Coat::of(&Ink::Solid(colour)))
}

fn spell(line: &Line, font: &Font, face: Face) -> Option<Vec<Spelled>> {
    // Writers mark ordinary fonts as symbolic too, so that says little where the font is here to tell.
    let has_symbols = font.name.contains("dings")
        || matches!(font.name.as_str(), "symbol" | "symbol mt" | "mt extra")
        || (font.character_set == Font::SYMBOLS && !face.is_exact && !is_core(font));
    let character = |c: char| match c {
        _ if c < ' ' => Some(Letter::Character(' ')),
        '\u{21}'..='\u{ff}' if has_symbols => symbol(font, c as u8).map(Letter::Character),
        '\u{f020}'..='\u{f0ff}' if has_symbols => symbol(font, c as u8).map(Letter::Character),
        // What a private character means depends on a font that we do not have.
        '\u{e000}'..='\u{f8ff}' if !face.is_exact => None,
        _ => Some(Letter::Character(c)),
    };
    let mut letters = Vec::new();
    match &line.units {
        Units::Utf16(units) if units.len() > MAX_UNITS => return None,
        Units::Bytes(bytes) if bytes.len() > MAX_UNITS => return None,
        Units::Utf16(numbers) if line.options & GLYPH_NUMBERS != 0 => {
            letters.extend(numbers.iter().map(|&number| Spelled { letter: numbered(font, face, number), units: 1 }));
        }
        Units::Utf16(units) => {
            for c in char::decode_utf16(units.iter().copied()).map(Result::ok) {
                letters.push(Spelled { letter: c.and_then(character), units: c.map_or(1, char::len_utf16) });
            }
        }
        Units::Bytes(_) if line.options & GLYPH_NUMBERS != 0 => return None,
        Units::Bytes(bytes) => {
            let mut rest = *bytes;
            while let Some(&first) = rest.first() {
                let (c, units) =
                    if has_symbols || first < 0x80 { (Some(char::from(first)), 1) } else { decode(font, rest) };
                letters.push(Spelled { letter: c.and_then(character), units });
                rest = &rest[units..];
            }
        }
    }
    Some(letters)
}

/// The first character in the font's code page, and how many bytes it has.
fn decode(font: &Font, bytes: &[u8]) -> (Option<char>, usize) {
    for length in [1, 2] {
        if let Some(encoding) = font.encoding()
            && let Some(start) = bytes.get(..length)
            && let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(start)
        {
            return (text.chars().next(), length);
        }
    }
    (None, 1)
}

/// Asks the rich text, so that a sign means the same in a figure as in the words beside it.
fn symbol(font: &Font, code: u8) -> Option<char> {
    if code == b' ' || code == 0xa0 {
        return Some(' ');
    }
    let family = ["symbol", "symbol mt", "wingdings"].into_iter().find(|family| *family == font.name)?;
    let private = char::from_u32(0xf000 + u32::from(code))?;
    let shown = crate::richtext::plain(&format!("<span style='font-family:{family}'>{private}</span>"));
    let is_known = |c: &char| !matches!(*c, '\u{e000}'..='\u{f8ff}' | char::REPLACEMENT_CHARACTER);
    shown.chars().next().filter(is_known)
}

fn numbered(font: &Font, face: Face, number: u16) -> Option<Letter> {
    match number {
        // These fonts begin with ASCII in its order, in every version.
        3..=97 if is_core(font) => Some(Letter::Character(char::from(number as u8 + 29))),
        _ if face.is_exact => Some(Letter::Numbered(number)),
        _ => None,
    }
}

fn is_core(font: &Font) -> bool {
    matches!(font.name.as_str(), "arial" | "times new roman" | "courier new" | "tahoma" | "verdana")
}

/// Hebrew, Arabic, and the scripts of India and its neighbours change their order or form within a word.
fn needs_shaping(c: char) -> bool {
    matches!(c, '\u{590}'..='\u{dff}' | '\u{f00}'..='\u{109f}' | '\u{1780}'..='\u{18af}')
        || matches!(c, '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
}
