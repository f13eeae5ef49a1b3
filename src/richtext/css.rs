//! What an element's name, attributes and inline style mean for its look. No style can load anything.

use super::declarations::declarations;
use super::sanitise::Tag;
use super::symbol::Font;
use super::{Align, Border, Colour, Frame, Length, Purpose, Script, Style, is_block};

/// The size that counts as body text: 11 points, as in Word.
const BODY: f32 = 44.0 / 3.0;

/// What an element hands down to its content.
#[derive(Debug, Clone, Default)]
pub(super) struct Inherited {
    pub style: Style,
    pub align: Align,
    pub indent: f32,
    pub font: Font,
    pub keep_spaces: bool,
    pub keep_lines: bool,
    pub upper_case: Option<bool>,
    pub list_style: Option<String>,
    pub list_depth: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Display {
    Inline,
    Block,
    /// Beside its like, as table cells and floats are.
    Beside,
    Hidden,
}

#[derive(Debug, Clone)]
pub(super) struct Look {
    pub inherited: Inherited,
    pub display: Display,
    pub purpose: Purpose,
    pub frame: Frame,
    pub height: Option<Length>,
    pub vertical: Option<Align>,
}

pub(super) fn keeps_spaces(white_space: &str) -> bool {
    matches!(white_space, "pre" | "pre-wrap" | "break-spaces")
}

impl Look {
    pub fn of(tag: &Tag, outer: &Inherited) -> Self {
        let mut look = Self {
            inherited: outer.clone(),
            display: if is_block(&tag.name) { Display::Block } else { Display::Inline },
            purpose: Purpose::Division,
            frame: Frame::default(),
            height: None,
            vertical: None,
        };
        look.by_name(&tag.name);
        look.inherited.style.scale = readable(look.inherited.style.scale);
        for (name, value) in &tag.attributes {
            look.by_attribute(&tag.name, name, &value.trim().to_ascii_lowercase());
        }
        if matches!(&*tag.name, "ol" | "ul" | "li")
            && let Some(kind) = tag.attribute("type").and_then(list_style_of)
        {
            look.inherited.list_style = Some(kind.to_owned());
        }
        if let Some(target) = tag.link().filter(|target| !target.trim().is_empty()) {
            look.inherited.style.link = Some(target.trim().into());
        }
        for (name, value) in tag.attribute("style").map(declarations).unwrap_or_default() {
            look.by_text_property(&name, &value, outer.style.scale);
            look.by_box_property(&name, &value);
        }
        if look.display == Display::Inline {
            look.inherited.style.background = look.frame.background.or(outer.style.background);
        }
        look
    }

    fn by_name(&mut self, name: &str) {
        const GAP: f32 = 6.0;
        let Self { inherited, frame, purpose, .. } = self;
        let style = &mut inherited.style;
        match name {
            "b" | "strong" | "dt" => style.bold = true,
            "i" | "em" | "cite" | "dfn" | "var" | "address" => style.italic = true,
            "u" | "ins" => style.underline = true,
            "s" | "strike" | "del" => style.strike = true,
            "tt" | "code" | "kbd" | "samp" => style.monospace = true,
            "big" => style.scale *= 1.2,
            "small" => style.scale /= 1.2,
            "sub" => style.script = Script::Sub,
            "sup" => style.script = Script::Super,
            "center" | "caption" => inherited.align = Align::Centre,
            "th" => {
                style.bold = true;
                inherited.align = Align::Centre;
            }
            "table" => {
                frame.margin = [4.0, 0.0, 4.0, 0.0];
                inherited.align = Align::Start;
                inherited.indent = 0.0;
            }
            "p" => {
                *purpose = Purpose::Paragraph;
                frame.margin = [GAP, 0.0, GAP, 0.0];
            }
            "dl" => frame.margin = [GAP, 0.0, GAP, 0.0],
            "dd" => frame.margin[3] = 28.0,
            "blockquote" => {
                *purpose = Purpose::Quote;
                frame.margin = [GAP, 28.0, GAP, 28.0];
            }
            "pre" => {
                *purpose = Purpose::Preformatted;
                frame.margin = [GAP, 0.0, GAP, 0.0];
                style.monospace = true;
                inherited.keep_spaces = true;
                inherited.keep_lines = true;
            }
            "ul" | "ol" => {
                let gap = if inherited.list_depth == 0 { 4.0 } else { 0.0 };
                frame.margin = [gap, 0.0, gap, 0.0];
                frame.padding[3] = 24.0;
                *purpose = Purpose::List { numbered: name == "ol" };
                let bullet = ["disc", "circle", "square"][inherited.list_depth.min(2)];
                inherited.list_style = Some(if name == "ol" { "decimal" } else { bullet }.to_owned());
                inherited.list_depth += 1;
            }
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => {
                let level = name.as_bytes()[1] - b'0';
                *purpose = Purpose::Heading(level);
                frame.margin = [10.0, 0.0, GAP, 0.0];
                style.bold = true;
                style.scale *= [1.8, 1.45, 1.17, 1.0, 0.87, 0.78][usize::from(level) - 1];
            }
            _ => {}
        }
    }

    fn by_attribute(&mut self, element: &str, name: &str, value: &str) {
        let scale = self.inherited.style.scale;
        match (name, element) {
            ("align", "table" | "img" | "object") => {}
            ("align", _) => self.by_text_property("text-align", value, scale),
            ("valign", _) => self.by_text_property("vertical-align", value, scale),
            ("color", _) => self.by_text_property("color", value, scale),
            ("face", _) => self.by_text_property("font-family", value, scale),
            ("bgcolor", _) => self.by_box_property("background", value),
            ("width" | "height", _) => self.by_box_property(name, value),
            _ => {}
        }
    }

    fn by_text_property(&mut self, name: &str, value: &str, outer_scale: f32) {
        let inherited = &mut self.inherited;
        let style = &mut inherited.style;
        match (name, value) {
            (_, "inherit") => {}
            ("font-weight", _) => {
                style.bold = value.parse().map_or(value.starts_with("bold"), |weight: u16| weight >= 600);
            }
            ("font-style", _) => style.italic = value != "normal",
            ("font-size", _) => style.scale = font_scale(value, outer_scale).unwrap_or(style.scale),
            ("font-family", _) => {
                inherited.font = Font::of(value);
                style.monospace = ["mono", "courier", "consolas"].iter().any(|family| value.contains(family));
            }

            ("color", _) => style.colour = colour(value),
            ("text-decoration" | "text-decoration-line", _) => {
                style.underline |= value.contains("underline");
                style.strike |= value.contains("line-through");
                style.overline |= value.contains("overline");
            }
            ("text-align", "center") => inherited.align = Align::Centre,
            ("text-align", "right" | "end") => inherited.align = Align::End,
            ("text-align", _) => inherited.align = Align::Start,
            ("text-indent", _) => inherited.indent = pixels(value).unwrap_or_default(),
            ("text-transform", _) => inherited.upper_case = value.ends_with("case").then_some(value == "uppercase"),
            ("vertical-align", "sub") => style.script = Script::Sub,
            ("vertical-align", "super") => style.script = Script::Super,
            ("vertical-align", "middle") => self.vertical = Some(Align::Centre),
            ("vertical-align", "bottom") => self.vertical = Some(Align::End),
            ("vertical-align", _) => self.vertical = Some(Align::Start),
            ("white-space", _) => {
                inherited.keep_spaces = keeps_spaces(value);
                inherited.keep_lines = inherited.keep_spaces || value == "pre-line";
            }
            ("list-style-type", _) => inherited.list_style = Some(value.to_owned()),
            _ => {}
        }
    }

    fn by_box_property(&mut self, name: &str, value: &str) {
        let frame = &mut self.frame;
        let mut parts = name.split('-').peekable();
        let family = parts.next().unwrap_or_default();
        let side =
            parts.peek().and_then(|side| ["top", "right", "bottom", "left"].iter().position(|name| name == side));
        let aspect = parts.nth(usize::from(side.is_some()));
        let sides = side.map_or(0..4, |side| side..side + 1);
        match (family, aspect) {
            ("display", None) => {
                self.display = match value {
                    "none" => Display::Hidden,
                    _ if self.display == Display::Hidden => Display::Hidden,
                    "table-cell" => Display::Beside,
                    _ if self.display == Display::Beside => Display::Beside,
                    _ if value.starts_with("inline") => Display::Inline,
                    _ => Display::Block,
                }
            }
            ("visibility", None) if matches!(value, "hidden" | "collapse") => self.display = Display::Hidden,
            ("float", None) if value == "left" && self.display == Display::Block => self.display = Display::Beside,
            ("width", None) => frame.width = length(value),
            ("height", None) => self.height = length(value),
            ("background", None | Some("color")) => frame.background = words(value).into_iter().find_map(colour),
            ("margin", None) => {
                for side in sides {
                    frame.margin[side] = pixels(of_side(value, side)).unwrap_or(0.0);
                }
            }
            ("padding", None) => {
                for side in sides {
                    frame.padding[side] = pixels(of_side(value, side)).unwrap_or(0.0).max(0.0);
                }
            }
            ("border", None) => {
                for side in sides {
                    frame.border[side] = Border { width: 1.0, colour: None };
                    for word in words(value) {
                        border_word(&mut frame.border[side], word);
                    }
                    frame.border[side].width *= f32::from(!value.contains("none") && !value.contains("hidden"));
                }
            }
            ("border", Some("width" | "style" | "color")) => {
                for side in sides {
                    border_word(&mut frame.border[side], of_side(value, side));
                }
            }
            _ => {}
        }
    }
}

/// From HTML's attribute `type`, in which letter case counts.
fn list_style_of(kind: &str) -> Option<&'static str> {
    Some(match kind.trim() {
        "1" => "decimal",
        "a" => "lower-alpha",
        "A" => "upper-alpha",
        "i" => "lower-roman",
        "I" => "upper-roman",
        "disc" => "disc",
        "circle" => "circle",
        "square" => "square",
        _ => return None,
    })
}

fn border_word(border: &mut Border, word: &str) {
    match word {
        "none" | "hidden" => border.width = 0.0,
        "solid" | "dotted" | "dashed" | "double" | "inset" | "outset" | "thin" if border.width == 0.0 => {
            border.width = 1.0;
        }
        "medium" | "thick" => border.width = 2.0,
        _ => match pixels(word) {
            Some(width) => border.width = if width > 0.0 { width.clamp(1.0, 8.0) } else { 0.0 },
            None => border.colour = colour(word).or(border.colour),
        },
    }
}

/// Splits at spaces, but not inside `rgb(…)`.
fn words(value: &str) -> Vec<&str> {
    let mut inside = false;
    let splits = |c| {
        inside = c == '(' || (inside && c != ')');
        c == ' ' && !inside
    };
    value.split(splits).filter(|word| !word.is_empty()).collect()
}

/// One side's part of a value that lists one to four.
fn of_side(value: &str, side: usize) -> &str {
    let words = words(value);
    [side, side.saturating_sub(2), 0].iter().find_map(|&at| words.get(at)).copied().unwrap_or_default()
}

fn colour(value: &str) -> Option<Colour> {
    let [red, green, blue, alpha] = csscolorparser::parse(value).ok()?.to_rgba8();
    (alpha > 32).then_some([red, green, blue])
}

fn number_and_unit(value: &str) -> Option<(f32, &str)> {
    let (number, unit) = value.split_at(value.find(|c: char| c.is_alphabetic() || c == '%').unwrap_or(value.len()));
    Some((number.trim().parse::<f32>().ok().filter(|number| number.is_finite())?, unit))
}

fn pixels(value: &str) -> Option<f32> {
    let (number, unit) = number_and_unit(value)?;
    let factor = match unit {
        "" | "px" => 1.0,
        "pt" => 4.0 / 3.0,
        "pc" => 16.0,
        "in" => 96.0,
        "cm" => 96.0 / 2.54,
        "mm" => 96.0 / 25.4,
        "em" | "rem" => BODY,
        "ex" | "ch" => BODY / 2.0,
        _ => return None,
    };
    Some((number * factor).clamp(-4000.0, 4000.0))
}

fn length(value: &str) -> Option<Length> {
    match number_and_unit(value).filter(|(number, _)| *number > 0.0)? {
        (per_cent, "%") => Some(Length::Part(per_cent.min(100.0) / 100.0)),
        _ => pixels(value).map(Length::Pixels),
    }
}

fn font_scale(value: &str, outer: f32) -> Option<f32> {
    let keywords = ["xx-small", "x-small", "small", "medium", "large", "x-large", "xx-large"];
    let scale = match (value, number_and_unit(value)) {
        ("smaller", _) => outer / 1.2,
        ("larger", _) => outer * 1.2,
        (_, Some((number, "em"))) => outer * number,
        (_, Some((number, "%"))) => outer * number / 100.0,
        (_, Some(_)) => pixels(value)? / BODY,
        _ => [0.6, 0.75, 0.9, 1.0, 1.2, 1.5, 2.0][keywords.iter().position(|keyword| *keyword == value)?],
    };
    Some(readable(scale))
}

/// Relative sizes multiply with each level of nesting.
fn readable(scale: f32) -> f32 {
    scale.clamp(0.5, 4.0)
}

#[test]
fn nested_sizes_stay_readable() {
    let scale = |name: &str| {
        let tag = Tag { name: name.into(), ..Tag::default() };
        (0..190).fold(Inherited::default(), |outer, _| Look::of(&tag, &outer).inherited).style.scale
    };
    assert_eq!(["big", "h1", "small", "b"].map(scale), [4.0, 4.0, 0.5, 1.0]);
}
