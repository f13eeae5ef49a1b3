//! Text as Word's runs, each of one style and one direction.

use unicode_segmentation::UnicodeSegmentation;

use super::body::shading;
use crate::convert::hex;
use crate::convert::look::LINK;
use crate::convert::pdf::{Directions, PICTURE};
use crate::richtext::{Script, Style};
use crate::xml::escape_text;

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
            let properties = properties(style, points, from_right, !run.is_ascii() || from_right);
            *out += &format!("<w:r><w:rPr>{properties}</w:rPr>{}</w:r>", self.content(run, style));
            self.done += run.len();
            rest = after;
        }
    }

    fn content(&self, text: &str, style: &Style) -> String {
        const OPEN: &str = "<w:t xml:space=\"preserve\">";
        let mut text = if style.overline { escape_text(&overlined(text)) } else { escape_text(text) };
        if self.pads_tabs {
            text = text.replace('\t', " \t");
        }
        for (character, element) in [('\n', "br"), ('\t', "tab")] {
            text = text.replace(character, &format!("</w:t><w:{element}/>{OPEN}"));
        }
        format!("{OPEN}{text}</w:t>")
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
fn properties(style: &Style, points: Option<f32>, from_right: bool, may_be_complex: bool) -> String {
    let flag = |is_on: bool, xml: &str| is_on.then(|| xml.to_owned());
    let size = |name: &str| points.map(|points| format!("<w:{name} w:val=\"{:.0}\"/>", (points * 2.0).max(2.0)));
    let colour = style.colour.or(style.link.as_ref().map(|_| LINK));
    let properties = [
        flag(style.link.is_some(), "<w:rStyle w:val=\"Hyperlink\"/>"),
        flag(style.monospace, "<w:rFonts w:ascii=\"Courier New\" w:hAnsi=\"Courier New\" w:cs=\"Courier New\"/>"),
        flag(style.bold, "<w:b/>"),
        flag(style.bold && may_be_complex, "<w:bCs/>"),
        flag(style.italic, "<w:i/>"),
        flag(style.italic && may_be_complex, "<w:iCs/>"),
        flag(style.strike, "<w:strike/>"),
        colour.map(|colour| format!("<w:color w:val=\"{}\"/>", hex(colour))),
        size("sz"),
        if may_be_complex { size("szCs") } else { None },
        flag(style.underline, "<w:u w:val=\"single\"/>"),
        style.background.map(shading),
        flag(style.script == Script::Sub, "<w:vertAlign w:val=\"subscript\"/>"),
        flag(style.script == Script::Super, "<w:vertAlign w:val=\"superscript\"/>"),
        flag(from_right, "<w:rtl/>"),
    ];
    properties.into_iter().flatten().collect()
}
