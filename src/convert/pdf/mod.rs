//! A report as a PDF file. Each page is packed as soon as it is full, so memory grows only with the file.

mod breaks;
mod directions;
mod embed;
mod file;
mod fonts;
mod galley;
mod layout;
mod lines;
mod operators;
mod outlines;
mod pages;
mod paint;
mod pieces;
mod shaping;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::ops::Range;

use super::report::{self, Band, Part, Report, ReportRow, Ruler, bold, heading_scale, part_anchor};
use super::{Error, Steps};
use crate::convert::look::{ACCENT, MUTED, RULE, SHADE, aside};
use crate::richtext::{Align, Style};
use crate::view::shorten;
use file::File;
use galley::{Galley, Ink, Item};
use layout::{GRID, PADDING, Setter, inset, running_sums};
use pages::{Done, Pages};

// Word's writer measures text, and finds its direction, in the same way.
pub(super) use directions::{Directions, PICTURE, flat_text};
pub(super) use fonts::Fonts;

/// A4, in pixels.
const PAPER: [f32; 2] = [793.7, 1122.5];
const MARGIN: f32 = 68.0;
/// The width of the labels beside running text, and how far long labels can widen it.
const GUTTER: f32 = 92.0;
const WIDEST_GUTTER: f32 = 180.0;
const AFTER_LABEL: f32 = 8.0;
/// The line that says a table goes on needs this much room below it on its page.
const BELOW_REMARK: f32 = 140.0;

pub(super) fn write(report: &Report, steps: &mut Steps, notes: &mut Vec<String>) -> Result<Vec<u8>, Error> {
    let (paper, size) = if report.is_wide() { ([PAPER[1], PAPER[0]], 11.0) } else { (PAPER, 12.5) };
    let setter = Setter { fonts: Fonts::new(), images: &report.images, size, tallest: paper[1] - 2.0 * MARGIN - 90.0 };
    let mut writer = Typesetter { setter, x: MARGIN..paper[0] - MARGIN };
    let mut file = File::new(paper);
    let has_contents = !report.contents().is_empty();
    let mut body = Pages::new(&mut file);
    if !has_contents {
        writer.title(report, &mut body);
    }
    for (index, part) in report.parts.iter().enumerate() {
        if index > 0 {
            body.turn();
        }
        writer.part(index, part, &mut body, steps)?;
    }
    let body = body.finish();
    // The contents come before the pages that they number, and are as long whatever the numbers are.
    let mut done = Done::default();
    if has_contents {
        let before = writer.front(report, &body, 0, &mut File::new(paper)).pages.len();
        done = writer.front(report, &body, before, &mut file);
    }
    done.append(body);
    let count = done.pages.len();
    let footers: Vec<_> = (1..=count).map(|number| writer.footer(&report.title, number, count, paper[1])).collect();
    let fonts = writer.setter.fonts;
    if !fonts.missing.is_empty() {
        notes.push(missing_note(&fonts.missing));
    }
    file.resources(&fonts, &report.images, steps.progress)?;
    Ok(file.finish(report, done, footers))
}

/// Each has its number too, since the note is read on the computer that cannot show it.
fn missing_note(missing: &BTreeSet<char>) -> String {
    const MOST_NAMED: usize = 100;
    let names: Vec<_> = missing.iter().take(MOST_NAMED).map(|&c| format!("U+{:04X} {c}", u32::from(c))).collect();
    let mut note = format!("No font on this computer has these characters, which are shown as �: {}", names.join(", "));
    if missing.len() > MOST_NAMED {
        note += &format!(", and {} more", missing.len() - MOST_NAMED);
    }
    note
}

struct Typesetter<'a> {
    setter: Setter<'a>,
    x: Range<f32>,
}

fn heading_style(scale: f32) -> Style {
    Style { scale, colour: Some(ACCENT), ..bold() }
}

/// Side by side, with room above and below.
fn beside(cells: Vec<Galley>, padding: f32) -> Galley {
    let height = cells.iter().map(|cell| cell.height).fold(0.0, f32::max) + 2.0 * padding;
    let mut row = Galley { height, ..Galley::default() };
    for cell in cells {
        row.overlay(cell, padding);
    }
    row.together.push(0.0..row.height);
    row
}

impl Typesetter<'_> {
    fn heading(&mut self, text: &str, scale: f32) -> Galley {
        self.setter.words(text, heading_style(scale), Align::Start, &self.x)
    }

    fn title(&mut self, report: &Report, pages: &mut Pages) {
        let mut title = self.heading(&report.title, 2.2);
        title.fill(self.x.clone(), title.height + 6.0..title.height + 7.5, ACCENT);
        title.height += 18.0;
        pages.place(title, None);
        for (name, value) in &report.facts {
            let name =
                self.setter.words(name, Style { colour: Some(MUTED), ..Style::default() }, Align::Start, &self.x);
            let value = self.setter.words(value, Style::default(), Align::Start, &inset(&self.x, GUTTER, 0.0));
            pages.place(beside(vec![name, value], 1.0), None);
        }
        pages.skip(28.0);
    }

    /// The title and the contents, for a body that has `before` pages before it.
    fn front(&mut self, report: &Report, body: &Done, before: usize, file: &mut File) -> Done {
        let mut pages = Pages::new(file);
        self.title(report, &mut pages);
        pages.place(self.heading("Contents", heading_scale(1)), None);
        for line in report.contents() {
            let style = Style { bold: line.level == 1, ..Style::default() };
            let number = body.anchors.get(&line.anchor).map_or(0, |(page, _)| before + page + 1);
            let x = inset(&self.x, (line.level - 1) as f32 * 16.0, 48.0);
            let text = self.setter.words(line.text, style.clone(), Align::Start, &x);
            let number = self.setter.words(&number.to_string(), style, Align::End, &self.x);
            let mut row = beside(vec![text, number], 2.0);
            row.fill(x.start..self.x.end, row.height - 0.4..row.height, SHADE);
            let ink = Ink::Link(format!("#{}", line.anchor).into());
            row.items.push(Item { x: self.x.clone(), y: 0.0..row.height.min(60.0), ink });
            pages.skip(if line.level == 1 { 6.0 } else { 0.0 });
            pages.place(row, None);
        }
        pages.finish()
    }

    fn footer(&mut self, title: &str, number: usize, count: usize, paper: f32) -> Vec<u8> {
        // A title that reads from the right must keep clear of the number.
        let title = self.setter.words(&shorten(title, 80), aside(), Align::Start, &inset(&self.x, 0.0, 80.0));
        let number = self.setter.words(&format!("{number} / {count}"), aside(), Align::End, &self.x);
        let mut footer = beside(vec![title, number], 5.0);
        footer.fill(self.x.clone(), 0.0..0.5, RULE);
        let items: Vec<_> = footer.items.into_iter().map(|item| item.moved(paper - MARGIN + 14.0)).collect();
        paint::instructions(&items, paper)
    }

    fn part(&mut self, index: usize, part: &Part, pages: &mut Pages, steps: &mut Steps) -> Result<(), Error> {
        if let Some(title) = &part.title {
            pages.place(self.heading(title, heading_scale(1)), Some(&part_anchor(index)));
            pages.skip(8.0);
        }
        if part.columns.is_empty() {
            return self.running_text(part, pages, steps);
        }
        let size = self.setter.size;
        let published = self.setter.fonts.published();
        let ruler = Ruler::new(&mut self.setter.fonts, size, self.x.end - self.x.start);
        let bands = ruler.part(part, usize::MAX, || published.copy(), steps)?;
        let main_band = bands.iter().position(|band| band.columns.contains(&part.main));
        for (index, band) in bands.iter().enumerate() {
            if let Some(remark) = band.remark {
                pages.skip(16.0);
                pages.need(BELOW_REMARK);
                pages.place(self.setter.words(remark, aside(), Align::Start, &self.x), None);
            }
            self.setter.size = band.size;
            self.table(part, band, main_band == Some(index), pages, steps)?;
            self.setter.size = size;
        }
        Ok(())
    }

    fn running_text(&mut self, part: &Part, pages: &mut Pages, steps: &mut Steps) -> Result<(), Error> {
        let mut gutter = GUTTER;
        let label = |setter: &mut Typesetter, number: usize| {
            let mut ruler = Ruler::new(&mut setter.setter.fonts, setter.setter.size, WIDEST_GUTTER);
            ruler.blocks(&part.entries.label(number)).words + AFTER_LABEL
        };
        self.each_row(part, &mut steps.uncounted(), label, |needed| {
            if needed <= WIDEST_GUTTER {
                gutter = gutter.max(needed);
            }
        })?;
        let set = |setter: &mut Typesetter, number: usize| {
            let entry = part.entries.get(number);
            (setter.labelled_row(part, &entry, gutter), entry.heading.is_some(), entry.anchor.clone())
        };
        self.each_row(part, steps, set, |(row, is_heading, anchor)| {
            if is_heading {
                pages.add_heading(12.0, row, anchor);
            } else {
                pages.place(row, anchor.as_deref());
            }
        })?;
        pages.place_headings(0.0);
        Ok(())
    }

    /// Hands what `set` makes of each row to `take`, in order. Other threads set the rows whose glyphs are all in use.
    fn each_row<T: Send>(
        &mut self,
        part: &Part,
        steps: &mut Steps,
        set: impl Fn(&mut Typesetter, usize) -> T + Sync,
        mut take: impl FnMut(T),
    ) -> Result<(), Error> {
        let Setter { images, size, tallest, .. } = self.setter;
        let published = self.setter.fonts.published();
        let x = self.x.clone();
        let attempt = |run: Range<usize>| {
            let mut copy =
                Typesetter { setter: Setter { fonts: published.copy(), images, size, tallest }, x: x.clone() };
            let mut results = Vec::new();
            for number in run {
                let result = set(&mut copy, number);
                results.push(if copy.setter.fonts.take_doubt() { Err(number) } else { Ok(result) });
            }
            results
        };
        steps.in_runs(part.entries.numbers(), attempt, |results| {
            for result in results {
                take(result.unwrap_or_else(|number| set(self, number)));
            }
            Ok(())
        })
    }

    /// All rows, in the columns of one band. Links lead to the band that `has_anchors`.
    fn table(
        &mut self,
        part: &Part,
        band: &Band,
        has_anchors: bool,
        pages: &mut Pages,
        steps: &mut Steps,
    ) -> Result<(), Error> {
        let edges = running_sums(self.x.start, band.widths.iter().copied());
        let columns: Vec<_> = edges.windows(2).map(|edges| edges[0]..edges[1]).collect();
        let insides: Vec<_> = columns.iter().map(|x| inset(x, PADDING[0], PADDING[0])).collect();
        let mut titles = Vec::new();
        for (&column, x) in band.columns.iter().zip(&insides) {
            let style = Style { colour: Some([255; 3]), ..bold() };
            titles.push(self.setter.set(&report::text(&shorten(&part.columns[column].0, 60), style), x));
        }
        pages.start_table(ruled(titles, &columns, Some(ACCENT)));
        let set = |setter: &mut Typesetter, number: usize| {
            let entry = part.entries.get(number);
            let cells = band.columns.iter().zip(&insides).map(|(&column, x)| setter.cell(part, &entry, column, x));
            let row = ruled(cells.collect(), &columns, entry.heading.as_ref().map(|_| SHADE));
            (row, entry.heading.is_some(), entry.anchor.clone())
        };
        self.each_row(part, steps, set, |(row, is_heading, anchor)| {
            let anchor = if has_anchors { anchor } else { None };
            if is_heading {
                pages.add_heading(0.0, row, anchor);
            } else {
                pages.place(row, anchor.as_deref());
            }
        })?;
        pages.place_headings(0.0);
        pages.header = None;
        Ok(())
    }

    fn cell(&mut self, part: &Part, entry: &ReportRow, column: usize, x: &Range<f32>) -> Galley {
        let heading = entry.heading.as_ref().filter(|_| column == part.main).map(|heading| {
            let level = part.level(heading.level) + usize::from(!part.columns.is_empty());
            self.setter.words(&heading.text, heading_style(heading_scale(level)), Align::Start, x)
        });
        let mut cell = heading.unwrap_or_default();
        let content = self.setter.set(&entry.cells[column], x);
        let top = cell.height + if cell.height > 0.0 && content.height > 0.0 { 3.0 } else { 0.0 };
        cell.height = top + content.height;
        cell.overlay(content, top);
        cell
    }

    fn labelled_row(&mut self, part: &Part, entry: &ReportRow, gutter: f32) -> Galley {
        let label = self.cell(part, entry, 0, &(self.x.start..self.x.start + gutter - AFTER_LABEL));
        let body = self.cell(part, entry, 1, &inset(&self.x, gutter, 0.0));
        // The label's first line stands level with the body's.
        let scale = entry.heading.as_ref().map_or(1.0, |heading| heading_scale(part.level(heading.level)));
        let down = (scale - aside().scale) * self.setter.size * pieces::ASCENT;
        let mut lowered = Galley { height: label.height + down, ..Galley::default() };
        lowered.overlay(label, down);
        beside(vec![lowered, body], 4.5)
    }
}

fn ruled(cells: Vec<Galley>, columns: &[Range<f32>], shade: Option<crate::richtext::Colour>) -> Galley {
    let cells = beside(cells, PADDING[1] + 1.0);
    let mut row = Galley { height: cells.height, ..Galley::default() };
    let y = 0.0..cells.height;
    for x in columns {
        if let Some(colour) = shade {
            row.fill(x.clone(), y.clone(), colour);
        }
        row.outline(x, &y, GRID);
    }
    row.overlay(cells, 0.0);
    row
}
