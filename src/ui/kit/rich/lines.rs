//! Breaks paragraphs into lines, with text of several styles and pictures on one baseline.

use std::ops::Range;

use egui::{Color32, FontId, Rect, Vec2, pos2, vec2};
use unicode_linebreak::BreakOpportunity;

use super::blocks::{Page, Room, Setter};
use super::pictures::Key;
use super::{Item, Layout, Line, Passage};
use crate::richtext::{Align, Inline, Length, Object, Paragraph, Script, Style};
use crate::ui::kit::theme::{self, SMALL, Tint};

/// How far a line reaches above and below its baseline, as a part of the font's size.
const ABOVE: f32 = 1.05;
const BELOW: f32 = 0.36;
const UNORDERED: &str = "right-to-left text may stand in the wrong order here, but not in an export";
const NO_FONT: &str = "no font on this computer has some of its letters, which are drawn as boxes";

/// A paragraph, measured character by character.
struct Measured {
    text: String,
    characters: Vec<char>,
    /// The left edge of each character on one endless line, and the right edge of the last.
    edges: Vec<f32>,
    /// Where each inline starts, and for an object its height.
    starts: Vec<(usize, f32)>,
    /// The characters before which a line may end, or must.
    breaks: Vec<(usize, bool)>,
}

impl Measured {
    /// Without the spaces at the end, which may hang over.
    fn width(&self, range: Range<usize>) -> f32 {
        let hanging = self.characters[range.clone()].iter().rev().take_while(|c| matches!(c, ' ' | '\n')).count();
        self.edges[range.end - hanging] - self.edges[range.start]
    }

    fn lines(&self, room: f32, indent: f32) -> Vec<Range<usize>> {
        let mut lines = Vec::new();
        let mut start = 0;
        let mut fitting = 0;
        let fits =
            |range: Range<usize>| self.width(range.clone()) <= room + 0.5 - if range.start == 0 { indent } else { 0.0 };
        for &(at, must) in &self.breaks {
            if !fits(start..at) && fitting > start {
                lines.push(std::mem::replace(&mut start, fitting)..fitting);
            }
            // A word that is wider than the room is cut.
            while !fits(start..at) && at > start + 1 {
                let end = (start + 2..at).find(|&end| !fits(start..end)).unwrap_or(at) - 1;
                lines.push(std::mem::replace(&mut start, end)..end);
            }
            fitting = at;
            if must {
                lines.push(std::mem::replace(&mut start, at)..at);
            }
        }
        if self.characters.last().is_none_or(|&last| last == '\n') {
            lines.push(start..start);
        }
        lines
    }
}

/// Hebrew, Arabic and their neighbours.
fn is_right_to_left(character: char) -> bool {
    matches!(u32::from(character), 0x590..=0x8ff | 0xfb1d..=0xfdff | 0xfe70..=0xfefc | 0x10800..=0x10fff | 0x1e800..=0x1efff)
}

fn signs(paragraph: &Paragraph, measured: &Measured) -> Vec<(Range<usize>, Style)> {
    let mut signs = Vec::new();
    for (inline, &(start, _)) in paragraph.inlines.iter().zip(&measured.starts) {
        if let Inline::Text(text, style) = inline
            && (style.strike || style.overline || style.script != Script::None)
        {
            let sign =
                Style { strike: style.strike, overline: style.overline, script: style.script, ..Style::default() };
            signs.push((start..start + text.chars().count(), sign));
        }
    }
    signs
}

impl Setter<'_> {
    pub fn line_height(&self) -> f32 {
        (self.look.size * ABOVE).round() + (self.look.size * BELOW).round()
    }

    fn font(&self, style: &Style) -> FontId {
        // A heading has its size from its level, and no text is set too small to read.
        let scale = if self.look.bold { 1.0 } else { style.scale.clamp(0.76, 2.4) };
        let size = self.look.size
            * scale
            * if style.script == Script::None { 1.0 } else { 0.76 }
            * if style.monospace { 0.92 } else { 1.0 };
        FontId::new(
            (size * 2.0).round() / 2.0,
            theme::face(style.bold || self.look.bold, style.italic, style.monospace),
        )
    }

    /// Appends the right edge of each character. Tab stops count from `line_start`, the edge at the last line end.
    fn advance(&mut self, text: &str, font: &FontId, edges: &mut Vec<f32>, line_start: &mut f32) {
        let tab_stop = crate::richtext::TAB_STOP * self.look.size;
        let words = self.words.entry((font.family.clone(), font.size.to_bits())).or_default();
        for word in text.split_inclusive([' ', '\n', '\t']) {
            let ends = words.entry_ref(word).or_insert_with(|| {
                let galley = self.ctx.fonts_mut(|fonts| {
                    fonts.layout_no_wrap(word.replace(['\n', '\t'], " "), font.clone(), Color32::WHITE)
                });
                // The glyphs' positions are rounded to pixels, and would add up to less than the whole line.
                let advances = galley
                    .rows
                    .iter()
                    .flat_map(|row| &row.glyphs)
                    .map(|glyph| glyph.advance_width)
                    .chain(std::iter::repeat(0.0));
                let ends = advances.scan(0.0, |end, advance| {
                    *end += advance;
                    Some(*end)
                });
                ends.take(word.chars().count()).collect()
            });
            let start = edges.last().copied().unwrap_or_default();
            edges.extend(ends.iter().map(|end| start + end));
            if let Some(last) = edges.last_mut() {
                if word.ends_with('\t') {
                    *last = *line_start + ((*last - *line_start) / tab_stop).ceil() * tab_stop;
                } else if word.ends_with('\n') {
                    *line_start = *last;
                }
            }
        }
    }

    fn lacks_letters(&self, text: &str) -> bool {
        if text.is_ascii() {
            return false;
        }
        let font = FontId::proportional(SMALL);
        let mut letters = text.chars().filter(|letter| !letter.is_ascii() && letter.is_alphanumeric());
        self.ctx.fonts_mut(|fonts| letters.any(|letter| !fonts.has_glyph(&font, letter)))
    }

    fn measure(&mut self, paragraph: &Paragraph, room: f32) -> Measured {
        let mut text = String::new();
        let mut edges = vec![0.0];
        let mut line_start = 0.0;
        let mut starts = Vec::new();
        for inline in &paragraph.inlines {
            starts.push((edges.len() - 1, 0.0));
            match inline {
                Inline::Text(part, style) => {
                    text.push_str(part);
                    self.advance(part, &self.font(style), &mut edges, &mut line_start);
                }
                Inline::Object(object) => {
                    let size = self.object_size(object, room);
                    text.push('\u{fffc}');
                    edges.push(edges[edges.len() - 1] + size.x);
                    if let Some(start) = starts.last_mut() {
                        start.1 = size.y;
                    }
                }
            }
        }
        let mut counted = (0, 0);
        let in_characters = |(byte, kind)| {
            counted = (byte, counted.1 + text[counted.0..byte].chars().count());
            (counted.1, kind == BreakOpportunity::Mandatory)
        };
        let breaks = unicode_linebreak::linebreaks(&text).map(in_characters).collect();
        Measured { characters: text.chars().collect(), text, edges, starts, breaks }
    }

    pub fn paragraph_extent(&mut self, paragraph: &Paragraph) -> [f32; 2] {
        const LONGEST_WORD: f32 = 160.0;
        let measured = self.measure(paragraph, 1200.0);
        let starts = [0].into_iter().chain(measured.breaks.iter().map(|(at, _)| *at));
        let longest = |ranges: &mut dyn Iterator<Item = Range<usize>>| {
            ranges.map(|range| measured.width(range)).fold(0.0, f32::max).ceil()
        };
        let word = longest(&mut starts.zip(&measured.breaks).map(|(start, (end, _))| start..*end));
        [
            word.min(LONGEST_WORD),
            longest(&mut measured.lines(f32::INFINITY, 0.0).into_iter()) + paragraph.indent.max(0.0),
        ]
    }

    pub fn paragraph(&mut self, paragraph: &Paragraph, room: Room, page: &mut Page) {
        let measured = self.measure(paragraph, room.width);
        let indent = paragraph.indent.clamp(-room.left, room.width / 2.0);
        let mut lines = Vec::new();
        for range in measured.lines(room.width, indent) {
            let indent = if range.start == 0 { indent } else { 0.0 };
            let width = measured.width(range.clone());
            let spare = (room.width - indent - width).max(0.0);
            let left = room.left + indent + [0.0, spare / 2.0, spare][paragraph.align as usize].round();
            let rect = self.line(paragraph, &measured, range.clone(), Room { left, width, ..room }, page);
            let edges = measured.edges[range.start..=range.end]
                .iter()
                .map(|edge| left - room.left + edge - measured.edges[range.start]);
            lines.push(Line {
                rect: Rect::from_x_y_ranges(room.left..=room.left + room.width, rect.y_range()),
                start: range.start,
                edges: edges.collect(),
            });
            page.layout.size = vec2(
                page.layout.size.x.max(if paragraph.align == Align::Start { rect.right() } else { room.left + width }),
                rect.bottom(),
            );
        }
        if !measured.text.is_ascii() && measured.text.contains(is_right_to_left) {
            page.layout.add_flaw(UNORDERED);
        }
        if self.lacks_letters(&measured.text) {
            page.layout.add_flaw(NO_FONT);
        }
        let signs = signs(paragraph, &measured);
        page.layout.passages.push(Passage {
            text: measured.text,
            source: paragraph.source,
            signs,
            marker: String::new(),
            lines,
        });
    }

    /// Sets the characters in `range` on one line, and returns its box.
    fn line(
        &mut self,
        paragraph: &Paragraph,
        measured: &Measured,
        range: Range<usize>,
        room: Room,
        page: &mut Page,
    ) -> Rect {
        let first = measured.starts.partition_point(|(start, _)| *start <= range.start).saturating_sub(1);
        let end_of =
            |index: usize| measured.starts.get(index + 1).map_or(measured.characters.len(), |(start, _)| *start);
        let parts = (first..paragraph.inlines.len())
            .map(|index| (index, measured.starts[index].0.max(range.start)..end_of(index).min(range.end)));
        let parts: Vec<_> =
            parts.take_while(|(_, part)| part.start < range.end).filter(|(_, part)| !part.is_empty()).collect();
        let reach = |index: usize| match &paragraph.inlines[index] {
            Inline::Text(_, style) => {
                vec2(ABOVE, BELOW) * self.font(&Style { script: Script::None, ..style.clone() }).size
            }
            Inline::Object(_) => vec2(measured.starts[index].1 - 2.0, self.look.size * BELOW),
        };
        let reach = parts
            .iter()
            .map(|(index, _)| reach(*index))
            .fold(vec2(ABOVE, BELOW) * self.look.size * if parts.is_empty() { 1.0 } else { 0.9 }, Vec2::max)
            .round();
        let top = page.next();
        let baseline = top + reach.x;
        let bottom = top + reach.x + reach.y;
        for (index, part) in parts {
            let x =
                |at: usize| (room.left + measured.edges[at] - measured.edges[range.start]).min(room.left + room.width);
            match &paragraph.inlines[index] {
                Inline::Object(object) => {
                    let rect = Rect::from_x_y_ranges(
                        x(part.start)..=x(part.end),
                        baseline + 4.0 - measured.starts[index].1..=baseline + 4.0,
                    );
                    self.object(object, rect, &mut page.layout);
                }
                Inline::Text(_, style) => {
                    // Each stretch between tabs is placed by itself.
                    let mut start = part.start;
                    for stretch in measured.characters[part].split_inclusive(|&c| c == '\t') {
                        let rect = Rect::from_x_y_ranges(x(start)..=x(start + stretch.len()), top..=bottom);
                        let text = stretch
                            .iter()
                            .filter(|c| !c.is_control() && !matches!(c, '\u{2028}' | '\u{2029}'))
                            .collect();
                        self.text(text, style, (rect, baseline - top), room.background, &mut page.layout);
                        start += stretch.len();
                    }
                }
            }
        }
        Rect::from_x_y_ranges(room.left..=room.left + room.width, top..=bottom)
    }

    fn text(&self, text: String, style: &Style, (rect, baseline): (Rect, f32), behind: Color32, layout: &mut Layout) {
        let font = self.font(style);
        let fill = style.background.map(|colour| self.look.theme.fill(colour)).filter(|&fill| fill != behind);
        let own = style.colour.map(|[red, green, blue]| Color32::from_rgb(red, green, blue));
        let colour = self.look.theme.readable(
            own.or(style.link.as_ref().map(|_| self.look.theme.accent)).unwrap_or(self.look.colour),
            fill.unwrap_or(behind),
        );
        let baseline = baseline + (font.size * [0.0, 0.26, -0.46][style.script as usize]).round();
        layout.items.extend(fill.map(|fill| Item::Fill(rect, fill, 0.0)));
        let rule = |above: f32| {
            Item::Rule(
                Rect::from_min_size(pos2(rect.left(), rect.top() + baseline - above), vec2(rect.width(), 1.0)),
                colour,
            )
        };
        if style.underline || style.link.is_some() {
            layout.items.push(rule(-2.0));
        }
        if style.overline {
            layout.items.push(rule((font.size * 0.9).round()));
        }
        if style.strike {
            layout.items.push(rule((font.size * 0.32).round()));
        }
        layout.items.extend(style.link.clone().map(|target| Item::Link(rect, target)));
        layout.items.push(Item::Text { rect, baseline, text, font, colour });
    }

    /// As the sender asks, but never wider than the room, and never distorted to fit it.
    fn object_size(&mut self, object: &Object, room: f32) -> Vec2 {
        let height = if let Some(Length::Pixels(height)) = object.height { Some(height) } else { None };
        let natural = match self.pictures.get(&Key::of(self.look.document, object)) {
            Some(Ok(shown)) => shown.size,
            Some(Err(missing)) => {
                return self
                    .ctx
                    .fonts_mut(|fonts| fonts.layout_job(super::paint::chip_text(object, missing, room)))
                    .size()
                    + super::paint::CHIP_PADDING * 2.0;
            }
            None => vec2(120.0, 60.0),
        };
        let size = match (object.width.map(|width| width.within(room)), height) {
            (Some(width), Some(height)) if matches!(object.width, Some(Length::Pixels(_))) => vec2(width, height),
            (Some(width), _) => natural * (width / natural.x),
            (None, Some(height)) => natural * (height / natural.y),
            (None, None) => natural,
        };
        (size * (room / size.x).min(4000.0 / size.y).min(1.0)).round().max(Vec2::splat(4.0))
    }

    fn object(&self, object: &Object, rect: Rect, layout: &mut Layout) {
        let key = Key::of(self.look.document, object);
        match self.pictures.get(&key) {
            None => layout.waits_for.push(key),
            Some(Ok(shown)) => {
                for flaw in shown.flaws.iter() {
                    layout.add_flaw(flaw);
                }
            }
            Some(Err(_)) => {}
        }
        layout.items.push(Item::Object(rect, key, object.clone()));
    }

    /// Names on rounded labels, wrapped into rows.
    pub fn chips(&mut self, chips: &[(String, Tint)], room: f32) -> Layout {
        const PADDING: Vec2 = vec2(8.0, 2.0);
        let mut layout = Layout::default();
        let mut corner = pos2(0.0, 0.0);
        self.look.size = SMALL + 1.0;
        for (name, tint) in chips {
            self.look.colour = tint.text;
            let label = self.set(
                &crate::richtext::RichText::unformatted(name, Style::default()).blocks,
                room - 2.0 * PADDING.x,
                tint.fill,
            );
            if corner.x > 0.0 && corner.x + label.size.x + 2.0 * PADDING.x > room {
                corner = pos2(0.0, layout.size.y + 3.0);
            }
            let rect = Rect::from_min_size(corner, label.size + 2.0 * PADDING);
            layout.items.push(Item::Fill(rect, tint.fill, 10.0));
            layout.append(label, corner.to_vec2() + PADDING);
            layout.size = layout.size.max(rect.max.to_vec2());
            corner.x = rect.right() + 4.0;
        }
        layout
    }
}
