//! What a document for people says, before it is HTML, Word or PDF.

mod entries;
mod margin;
mod review;
mod rows;
#[cfg(test)]
mod tests;
mod widths;

pub(super) use entries::Entries;
pub(super) use margin::MarginThread;
pub(super) use review::{Entry, comparison, entries, review, thread_text};
pub(super) use rows::specifications;
pub(super) use widths::{Band, Measure, Need, Placed, Ruler, TablePart};

use super::images::Images;
use crate::richtext::{Block, Colour, Frame, Group, Inline, Paragraph, Style};

/// The contents list headings down to this level.
pub(super) const CONTENTS_DEPTH: usize = 3;

#[derive(Default)]
pub(super) struct Report<'a> {
    pub title: String,
    /// Names and values, shown below the title.
    pub facts: Vec<(&'static str, String)>,
    pub parts: Vec<Part<'a>>,
    pub images: Images,
    /// Only for Word.
    pub margin: Vec<MarginThread>,
}

pub(super) struct Part<'a> {
    /// `None` where the report's title says it already.
    pub title: Option<String>,
    /// The titles of a table's columns, with shares of the width that add up to 1. Without any, the part is running
    /// text, and each entry has two cells: a label and a body.
    pub columns: Vec<(String, f32)>,
    /// The cell that an entry's heading starts.
    pub main: usize,
    pub entries: Entries<'a>,
}

#[derive(Clone, Default)]
pub(super) struct ReportRow {
    /// What a link names after its `#`. Every heading has one.
    pub anchor: Option<String>,
    pub heading: Option<Heading>,
    pub cells: Vec<Vec<Block>>,
}

#[derive(Clone)]
pub(super) struct Heading {
    /// From 1.
    pub level: usize,
    pub text: String,
    /// The same with the marks of comments, if it has any.
    pub reviewed: Vec<Inline>,
}

/// A line of the contents.
pub(super) struct Listed<'a> {
    /// From 1, with the parts' titles above their headings.
    pub level: usize,
    pub text: &'a str,
    pub anchor: String,
}

impl Report<'_> {
    /// What could not be shown as it was written, in sentences. They are complete once all rows were written.
    pub fn take_notes(&mut self) -> Vec<String> {
        let mut all = super::remarks::Remarks::default();
        for remarks in self.parts.iter_mut().flat_map(|part| part.entries.take_remarks()) {
            all.absorb(remarks);
        }
        [self.images.take_notes(), all.sentences()].concat()
    }

    pub fn is_wide(&self) -> bool {
        self.parts.iter().any(|part| !part.columns.is_empty())
    }

    /// The parts' titles and all headings, in order.
    pub fn outline(&self) -> Vec<Listed<'_>> {
        let mut outline = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            outline.extend(part.title.as_deref().map(|text| Listed { level: 1, text, anchor: part_anchor(index) }));
            outline.extend(part.entries.kept().filter_map(|entry| {
                let Heading { level, text, .. } = entry.heading.as_ref()?;
                Some(Listed { level: part.level(*level), text, anchor: entry.anchor.clone()? })
            }));
        }
        outline
    }

    pub fn contents(&self) -> Vec<Listed<'_>> {
        self.outline().into_iter().filter(|listed| listed.level <= CONTENTS_DEPTH).collect()
    }
}

impl Part<'_> {
    /// The level in the whole report of one of this part's headings.
    pub fn level(&self, own: usize) -> usize {
        own + usize::from(self.title.is_some())
    }
}

pub(super) fn part_anchor(index: usize) -> String {
    format!("part{}", index + 1)
}

/// A heading's size, as a multiple of body text.
pub(super) fn heading_scale(level: usize) -> f32 {
    match level {
        ..=1 => 1.5,
        2 => 1.25,
        3 => 1.1,
        _ => 1.0,
    }
}

pub(super) fn bold() -> Style {
    Style { bold: true, ..Style::default() }
}

pub(super) fn paragraph(inlines: Vec<Inline>) -> Block {
    Block::Paragraph(Paragraph { inlines, ..Paragraph::default() })
}

pub(super) fn text(text: &str, style: Style) -> Vec<Block> {
    crate::richtext::RichText::unformatted(text, style).blocks
}

fn framed(frame: Frame, blocks: Vec<Block>) -> Block {
    Block::Group(Group { frame, blocks, ..Group::default() })
}

fn with_margin(margin: [f32; 4], blocks: Vec<Block>) -> Block {
    framed(Frame { margin, ..Frame::default() }, blocks)
}

/// Columns of the given relative widths.
fn shares(columns: Vec<(String, f32)>) -> Vec<(String, f32)> {
    let total: f32 = columns.iter().map(|(_, width)| width).sum();
    columns.into_iter().map(|(title, width)| (title, width / total)).collect()
}

fn today() -> String {
    jiff::ZonedDateTime::now().strftime("%-d %B %Y").to_string()
}

/// Visits every piece of text and every object, however deep.
pub(super) fn each_inline(blocks: &mut [Block], visit: &mut impl FnMut(&mut Inline)) {
    crate::richtext::each_paragraph(blocks, &mut |paragraph| {
        for inline in &mut paragraph.inlines {
            visit(inline);
        }
    });
}

/// A link's target as Word and PDF take it.
pub(super) fn ascii_address(target: &str) -> String {
    const UNFIT: &percent_encoding::AsciiSet =
        &percent_encoding::CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'\\').add(b'{').add(b'}').add(b'|');
    percent_encoding::utf8_percent_encode(target, UNFIT).to_string()
}
