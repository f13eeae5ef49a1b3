//! Text as Word's runs, each of one style and one direction.

use unicode_segmentation::UnicodeSegmentation;

use super::body::shading;
use crate::convert::hex;
use crate::convert::look::LINK;
use crate::convert::pdf::{Directions, PICTURE};
use crate::richtext::{Script, Style};
use crate::xml::push_text;

/// Word has no property for a line above text.
const COMBINING_OVERLINE: char = '\u{305}';

/// Writes the runs of one paragraph, one inline after another.
pub(super) struct Runs {
    pub directions: Directions,
    /// How many bytes of the paragraph's text are written.
    done: usize,
    /// Word lets a tab shrink to nothing, so that two numbers read as one. A space before it keeps them apart.
    pub pads_tabs: bool,
}

impl Runs {
    pub fn new(paragraph: &str) -> Self {
        Self { directions: Directions::of(paragraph), done: 0, pads_tabs: false }
    }

    pub fn pass_picture(&mut self) {
        self.done += PICTURE.len_utf8();
    }

    /// `points` is the size, unless the paragraph's style gives it.
    pub fn write(&mut self, out: &mut String, text: &str, style: &Style, points: Option<f32>) {
        let mut rest = text;
        while !rest.is_empty() {
            let from_right = self.directions.level(self.done).is_rtl();
            let turns = |offset: &usize| self.directions.level(self.done + offset).is_rtl() != from_right;
            let turn = if self.directions.all_from_left() {
                None
            } else {
                rest.char_indices().map(|(offset, _)| offset).find(turns)
            };
            let (run, after) = rest.split_at(turn.unwrap_or(rest.len()));
            out.push_str("<w:r><w:rPr>");
            properties(out, style, points, from_right, !run.is_ascii() || from_right);
            out.push_str("</w:rPr>");
            if style.overline {
                self.content(out, &overlined(run))
            } else {
                self.content(out, run)
            }
            out.push_str("</w:r>");
            self.done += run.len();
            rest = after;
        }
    }

    fn content(&self, out: &mut String, text: &str) {
        const OPEN: &str = "<w:t xml:space=\"preserve\">";
        out.push_str(OPEN);
        let mut done = 0;
        for at in memchr::memchr2_iter(b'\n', b'\t', text.as_bytes()) {
            push_text(out, &text[done..at]);
            let gap = match text.as_bytes()[at] {
                b'\n' => "</w:t><w:br/>",
                _ if self.pads_tabs => " </w:t><w:tab/>",
                _ => "</w:t><w:tab/>",
            };
            out.extend([gap, OPEN]);
            done = at + 1;
        }
        push_text(out, &text[done..]);
        out.push_str("</w:t>");
    }
}

fn overlined(text: &str) -> String {
    let mut marked = String::new();
    for grapheme in text.graphemes(true) {
        marked += grapheme;
        if !grapheme.starts_with(char::is_control) {
            marked.push(COMBINING_OVERLINE);
        }
    }
    marked
}

/// Word keeps weight, slant and size apart for "complex" scripts, such as Arabic, Hebrew, Thai and those of India.
fn properties(out: &mut String, style: &Style, points: Option<f32>, from_right: bool, may_be_complex: bool) {
    let flags = |out: &mut String, flags: &[(bool, &str)]| {
        out.extend(flags.iter().filter(|(is_on, _)| *is_on).map(|(_, xml)| *xml));
    };
    let font = [
        (style.link.is_some(), "<w:rStyle w:val=\"Hyperlink\"/>"),
        (style.monospace, "<w:rFonts w:ascii=\"Courier New\" w:hAnsi=\"Courier New\" w:cs=\"Courier New\"/>"),
        (style.bold, "<w:b/>"),
        (style.bold && may_be_complex, "<w:bCs/>"),
        (style.italic, "<w:i/>"),
        (style.italic && may_be_complex, "<w:iCs/>"),
        (style.strike, "<w:strike/>"),
    ];
    flags(out, &font);
    if let Some(colour) = style.colour.or(style.link.as_ref().map(|_| LINK)) {
        out.extend(["<w:color w:val=\"", &hex(colour), "\"/>"]);
    }
    if let Some(points) = points {
        let halves = ((points * 2.0).max(2.0).round_ties_even() as u32).to_string();
        out.extend(["<w:sz w:val=\"", &halves, "\"/>"]);
        if may_be_complex {
            out.extend(["<w:szCs w:val=\"", &halves, "\"/>"]);
        }
    }
    flags(out, &[(style.underline, "<w:u w:val=\"single\"/>")]);
    out.extend(style.background.map(shading));
    let place = [
        (style.script == Script::Sub, "<w:vertAlign w:val=\"subscript\"/>"),
        (style.script == Script::Super, "<w:vertAlign w:val=\"superscript\"/>"),
        (from_right, "<w:rtl/>"),
    ];
    flags(out, &place);
}
