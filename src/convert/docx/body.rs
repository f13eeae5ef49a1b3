//! Blocks as Word's paragraphs, lists, tables and pictures.

use super::comments::Comments;
use super::lists::{Lists, Marker};
use super::runs::Runs;
use super::{PIXELS_IN_A_POINT, TWIPS};
use crate::convert::hex;
use crate::convert::images::Images;
use crate::convert::look::{RULE, SHADE, aside};
use crate::convert::pdf::{Fonts, flat_text};
use crate::convert::report::{Placed, Report, Ruler, TablePart, text};
use crate::richtext::{Align, Block, Colour, Group, Inline, Object, Paragraph, Purpose, Style, Table};
use crate::xml::escape_attribute;

/// Word refuses a table with more.
pub(super) const MOST_COLUMNS: usize = 63;
/// Of one paragraph. Word takes 64.
/// In pixels: half an inch, as Word has it.
pub(super) const TAB_STOP: f32 = 48.0;
const MOST_TAB_STOPS: usize = 32;
/// Between a cell's edge and its text, in pixels.
pub(super) const CELL_PADDING: f32 = 5.0;

pub(super) struct Body<'a> {
    /// What was written since the last [`Self::hand_over`].
    pub out: String,
    pub packer: Option<std::sync::mpsc::SyncSender<String>>,
    /// The addresses that links lead to.
    pub links: Vec<String>,
    pub lists: Lists,
    pub comments: Comments<'a>,
    /// For the next paragraph: a bookmark, and the room above it.
    pub anchor: Option<String>,
    pub gap: f32,
    /// Of body text in the styles, in points.
    pub usual_size: f32,
    /// Of body text here, which is smaller in a crowded table.
    pub size: f32,
    /// The marker of the item that the next paragraph starts.
    item: Option<Marker>,
    pub fonts: Fonts,
    images: &'a Images,
    tallest: f32,
    /// Bookmarks and pictures need numbers of their own.
    serial: usize,
}

/// What the blocks around a paragraph mean for it. Word has no boxes.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub style: Option<&'static str>,
    pub indent: f32,
    pub room: f32,
    pub shade: Option<Colour>,
    pub bar: Option<Colour>,
}

impl Place {
    pub fn new(room: f32) -> Self {
        Self { style: None, indent: 0.0, room, shade: None, bar: None }
    }
}

fn twips(pixels: f32) -> i32 {
    (pixels * TWIPS).round() as i32
}

pub(super) fn shading(colour: Colour) -> String {
    format!("<w:shd w:val=\"clear\" w:color=\"auto\" w:fill=\"{}\"/>", hex(colour))
}

/// Word's own stops count from the margin, and ours from the indent.
fn tab_stops(place: &Place) -> String {
    let count = ((place.room / TAB_STOP) as usize).clamp(1, MOST_TAB_STOPS);
    let stop = |number| format!("<w:tab w:val=\"left\" w:pos=\"{}\"/>", twips(place.indent + number as f32 * TAB_STOP));
    format!("<w:tabs>{}</w:tabs>", (1..=count).map(stop).collect::<String>())
}

impl<'a> Body<'a> {
    pub fn new(report: &'a Report, size: f32, tallest: f32) -> Self {
        Self {
            out: String::new(),
            packer: None,
            links: Vec::new(),
            lists: Lists::default(),
            anchor: None,
            gap: 0.0,
            usual_size: size,
            size,
            item: None,
            fonts: Fonts::for_word(),
            images: &report.images,
            comments: Comments::new(&report.margin),
            tallest,
            serial: 0,
        }
    }

    pub fn hand_over(&mut self) {
        if let Some(packer) = &self.packer {
            let room = self.out.len();
            // A packer that has failed says why when it is joined.
            let _ = packer.send(std::mem::replace(&mut self.out, String::with_capacity(room)));
        }
    }

    pub fn ruler(&mut self, room: f32) -> Ruler<'_> {
        Ruler::new(&mut self.fonts, self.size * PIXELS_IN_A_POINT, room)
    }

    /// A paragraph whose look is all in its style.
    pub fn line(&mut self, style: &str, anchor: Option<&str>, text: &str) {
        self.scaled_line(style, anchor, text, 1.0);
    }

    /// The same for a style whose size is `scale` times that of body text, and shrinks with it.
    pub fn scaled_line(&mut self, style: &str, anchor: Option<&str>, text: &str, scale: f32) {
        let mut runs = self.start_line(style, text);
        self.bookmark(anchor);
        let points = (self.size != self.usual_size).then_some(self.size * scale);
        runs.write(&mut self.out, text, &Style::default(), points);
        self.out += "</w:p>";
    }

    /// A heading with the marks of comments. Of its own formatting it keeps what changes the meaning.
    pub fn reviewed_line(&mut self, style: &str, anchor: Option<&str>, inlines: &[Inline]) {
        let paragraph = Paragraph { inlines: inlines.to_vec(), ..Paragraph::default() };
        let mut runs = self.start_line(style, &flat_text(&paragraph));
        self.bookmark(anchor);
        for inline in inlines {
            let Inline::Text(text, Style { strike, overline, script, review, .. }) = inline else { continue };
            let style =
                Style { strike: *strike, overline: *overline, script: *script, review: *review, ..Style::default() };
            self.write(&mut runs, text, &style, None);
        }
        self.out += "</w:p>";
    }

    /// Opens a paragraph that will hold `text`.
    pub fn start_line(&mut self, style: &str, text: &str) -> Runs {
        let runs = Runs::new(text);
        let direction = if runs.directions.from_right { "<w:bidi/>" } else { "" };
        self.out += &format!("<w:p><w:pPr><w:pStyle w:val=\"{style}\"/>{direction}</w:pPr>");
        runs
    }

    fn bookmark(&mut self, name: Option<&str>) {
        if let Some(name) = name {
            self.serial += 1;
            self.out +=
                &format!("<w:bookmarkStart w:id=\"{0}\" w:name=\"{name}\"/><w:bookmarkEnd w:id=\"{0}\"/>", self.serial);
        }
    }

    pub fn blocks(&mut self, blocks: &[Block], place: &Place) {
        for block in blocks {
            match block {
                Block::Paragraph(paragraph) => self.paragraph(paragraph, place),
                Block::Group(group) => self.group(group, place),
                Block::Table(table) => self.table(table, place),
                Block::Rule => {
                    self.show_marker(place);
                    self.out += "<w:p><w:pPr><w:pStyle w:val=\"Rule\"/></w:pPr></w:p>";
                }
            }
        }
    }

    fn group(&mut self, Group { purpose, frame, blocks }: &Group, outer: &Place) {
        let inset = (frame.margin[3] + frame.padding[3]).max(-outer.indent).min(outer.room / 3.0);
        let bar = Some(frame.border[3]).filter(|border| border.width > 0.0).map(|border| border.colour.unwrap_or(RULE));
        let indent = outer.indent + inset;
        let room = outer.room - inset;
        let place = Place { indent, room, shade: frame.background.or(outer.shade), bar: bar.or(outer.bar), ..*outer };
        self.gap = self.gap.max(frame.margin[0]);
        match purpose {
            Purpose::List { .. } => {
                self.show_marker(outer);
                self.lists.enter();
                self.blocks(blocks, &place);
                self.lists.leave();
            }
            Purpose::Item { marker } if !marker.is_empty() => {
                self.show_marker(outer);
                self.item = Some(self.lists.item(marker));
                self.blocks(blocks, &place);
                self.show_marker(&place);
            }
            _ => self.blocks(blocks, &place),
        }
        self.gap = self.gap.max(frame.margin[2]);
    }

    /// Only a paragraph can have a marker, so an item that starts with anything else gets an empty one.
    fn show_marker(&mut self, place: &Place) {
        if self.item.is_some() {
            self.paragraph(&Paragraph::default(), place);
        }
    }

    fn paragraph(&mut self, paragraph: &Paragraph, place: &Place) {
        let item = self.item.take();
        let flat = flat_text(paragraph);
        let has_tabs = flat.contains('\t');
        let mut runs = Runs::new(&flat);
        runs.pads_tabs = has_tabs;
        let from_right = runs.directions.from_right;
        let gap = std::mem::take(&mut self.gap);
        let first_line = match item {
            Some(_) => "w:hanging=\"300\"".to_owned(),
            None => format!("w:firstLine=\"{}\"", twips(paragraph.indent.max(0.0))),
        };
        let is_indented = item.is_some() || place.indent > 0.0 || paragraph.indent > 0.0;
        let properties = [
            place
                .style
                .or(item.as_ref().map(|_| "ListParagraph"))
                .map(|style| format!("<w:pStyle w:val=\"{style}\"/>")),
            match item {
                Some(Marker::Counted { list, level }) => {
                    Some(format!("<w:numPr><w:ilvl w:val=\"{level}\"/><w:numId w:val=\"{list}\"/></w:numPr>"))
                }
                _ => None,
            },
            place.bar.map(|colour| {
                format!(
                    "<w:pBdr><w:left w:val=\"single\" w:sz=\"12\" w:space=\"4\" w:color=\"{}\"/></w:pBdr>",
                    hex(colour)
                )
            }),
            place.shade.map(shading),
            (has_tabs && place.indent > 0.0).then(|| tab_stops(place)),
            from_right.then(|| "<w:bidi/>".into()),
            (gap > 0.0).then(|| format!("<w:spacing w:before=\"{}\"/>", twips(gap.min(60.0)))),
            is_indented.then(|| format!("<w:ind w:left=\"{}\" {first_line}/>", twips(place.indent))),
            (paragraph.align == Align::Centre).then(|| "<w:jc w:val=\"center\"/>".into()),
            // From right to left, Word's "right" means left, and text stands at the right without being told.
            (paragraph.align == Align::End && !from_right).then(|| "<w:jc w:val=\"right\"/>".into()),
            // The marker takes its size from here.
            (self.size != self.usual_size).then(|| format!("<w:rPr><w:sz w:val=\"{:.0}\"/></w:rPr>", self.size * 2.0)),
        ];
        self.out += "<w:p><w:pPr>";
        self.out.extend(properties.into_iter().flatten());
        self.out += "</w:pPr>";
        let anchor = self.anchor.take();
        self.bookmark(anchor.as_deref());
        if let Some(Marker::Typed(marker)) = item {
            self.run(&mut Runs::new(&marker), &format!("{marker}\t"), &Style::default());
        }
        for inline in &paragraph.inlines {
            match inline {
                Inline::Text(text, own) if place.style.is_some() => {
                    self.run(&mut runs, text, &Style { review: own.review, ..Style::default() });
                }
                Inline::Text(text, style) => self.linked_run(&mut runs, text, style),
                Inline::Object(object) => {
                    self.picture(object, place.room);
                    runs.pass_picture();
                }
            }
        }
        self.out += "</w:p>";
    }

    fn linked_run(&mut self, runs: &mut Runs, text: &str, style: &Style) {
        let Some(target) = &style.link else { return self.run(runs, text, style) };
        self.out += &match target.strip_prefix('#') {
            Some(anchor) => format!("<w:hyperlink w:anchor=\"{anchor}\">"),
            None => {
                self.links.push(crate::convert::report::ascii_address(target));
                format!("<w:hyperlink r:id=\"link{}\">", self.links.len() - 1)
            }
        };
        self.run(runs, text, style);
        self.out += "</w:hyperlink>";
    }

    pub fn run(&mut self, runs: &mut Runs, text: &str, style: &Style) {
        let points = self.size * style.scale;
        self.write(runs, text, style, (points != self.usual_size).then_some(points));
    }

    fn write(&mut self, runs: &mut Runs, text: &str, style: &Style, points: Option<f32>) {
        let start = self.out.len();
        runs.write(&mut self.out, text, style, points);
        if let Some(mark) = style.review {
            let written = self.out.split_off(start);
            self.out += &self.comments.marked(mark, &written);
        }
    }

    fn picture(&mut self, object: &Object, room: f32) {
        const UNITS_IN_A_PIXEL: f32 = 9525.0;
        let Some((index, image)) = self.images.get(object) else { return };
        let [width, height] = image.fitted(object, [room, self.tallest]).map(|side| (side * UNITS_IN_A_PIXEL) as u64);
        self.serial += 1;
        let name =
            format!("id=\"{0}\" name=\"Picture {0}\" descr=\"{1}\"", self.serial, escape_attribute(&object.text));
        self.out += &format!(
            "<w:r><w:drawing><wp:inline><wp:extent cx=\"{width}\" cy=\"{height}\"/><wp:docPr {name}/><a:graphic>\
             <a:graphicData uri=\"http://schemas.openxmlformats.org/drawingml/2006/picture\"><pic:pic><pic:nvPicPr>\
             <pic:cNvPr {name}/><pic:cNvPicPr/></pic:nvPicPr><pic:blipFill><a:blip r:embed=\"image{index}\"/><a:stretch>\
             <a:fillRect/></a:stretch></pic:blipFill><pic:spPr><a:xfrm><a:off x=\"0\" y=\"0\"/>\
             <a:ext cx=\"{width}\" cy=\"{height}\"/></a:xfrm><a:prstGeom prst=\"rect\"><a:avLst/></a:prstGeom></pic:spPr>\
             </pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        );
    }

    pub fn start_table(&mut self, widths: &[f32], indent: f32, is_ruled: bool) {
        self.out += &format!(
            "<w:tbl><w:tblPr><w:tblStyle w:val=\"{}\"/><w:tblW w:w=\"{}\" w:type=\"dxa\"/>\
             <w:tblInd w:w=\"{}\" w:type=\"dxa\"/><w:tblLayout w:type=\"fixed\"/></w:tblPr><w:tblGrid>",
            if is_ruled { "TableGrid" } else { "TableNormal" },
            twips(widths.iter().sum()),
            twips(indent)
        );
        self.out.extend(widths.iter().map(|&width| format!("<w:gridCol w:w=\"{}\"/>", twips(width))));
        self.out += "</w:tblGrid>";
    }

    pub fn cell(&mut self, width: f32, spans: &str, shade: Option<Colour>, content: impl FnOnce(&mut Self, &Place)) {
        let shade = shade.map(shading).unwrap_or_default();
        self.out += &format!("<w:tc><w:tcPr><w:tcW w:w=\"{}\" w:type=\"dxa\"/>{spans}{shade}</w:tcPr>", twips(width));
        self.gap = 0.0;
        content(self, &Place::new((width - 2.0 * CELL_PADDING).max(1.0)));
        // A cell must end with a paragraph.
        if !self.out.ends_with("</w:p>") {
            self.out += "<w:p/>";
        }
        self.out += "</w:tc>";
    }

    fn table(&mut self, table: &Table, place: &Place) {
        self.blocks(&table.caption, place);
        self.show_marker(place);
        let size = self.size;
        for part in self.ruler(place.room).table(table, MOST_COLUMNS) {
            if let Some(remark) = part.band.remark {
                self.blocks(&text(remark, aside()), place);
            }
            self.set_size(part.band.size);
            self.table_part(table, &part, place);
            self.size = size;
        }
    }

    /// To the half point, so that a size which was not changed comes back the same.
    pub fn set_size(&mut self, pixels: f32) {
        self.size = (pixels / PIXELS_IN_A_POINT * 2.0).round() / 2.0;
    }

    fn table_part(&mut self, table: &Table, part: &TablePart, place: &Place) {
        let widths = &part.band.widths;
        self.start_table(widths, place.indent, !table.for_layout);
        let mut cells = part.cells.iter().peekable();
        // For each column, the cell that starts in it, in this row or above.
        let mut starts: Vec<Option<&Placed>> = vec![None; widths.len()];
        let mut is_header = table.rows > 1;
        for row in 0..table.rows {
            while let Some(placed) = cells.next_if(|placed| placed.cell.place.rows.start == row) {
                starts[placed.columns.start] = Some(placed);
            }
            for start in &mut starts {
                *start = start.filter(|placed| placed.cell.place.rows.contains(&row));
            }
            is_header &= starts.iter().flatten().all(|placed| placed.cell.header);
            self.out += if is_header { "<w:tr><w:trPr><w:tblHeader/></w:trPr>" } else { "<w:tr>" };
            self.row(row, &starts, widths);
            self.out += "</w:tr>";
        }
        // Without a paragraph between them, Word joins two tables.
        self.out += "</w:tbl><w:p><w:pPr><w:pStyle w:val=\"AfterTable\"/></w:pPr></w:p>";
    }

    fn row(&mut self, row: usize, starts: &[Option<&Placed>], widths: &[f32]) {
        let mut column = 0;
        while let Some(start) = starts.get(column) {
            let free = starts[column + 1..].iter().take_while(|start| start.is_none()).count();
            let span = start.map_or(1, |placed| placed.columns.len().min(free + 1));
            let mut spans = if span > 1 { format!("<w:gridSpan w:val=\"{span}\"/>") } else { String::new() };
            let own = start.filter(|placed| placed.cell.place.rows.start == row);
            if start.is_some_and(|placed| placed.cell.place.rows.len() > 1) {
                spans += if own.is_some() { "<w:vMerge w:val=\"restart\"/>" } else { "<w:vMerge/>" };
            }
            let shade = start.and_then(|Placed { cell, .. }| cell.frame.background.or(cell.header.then_some(SHADE)));
            let content = |body: &mut Self, place: &Place| body.blocks(own.map_or(&[], |placed| placed.blocks), place);
            self.cell(widths[column..column + span].iter().sum(), &spans, shade, content);
            column += span;
        }
    }
}
