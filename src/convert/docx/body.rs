//! Blocks as Word's paragraphs, lists, tables and pictures.

use super::TWIPS;
use crate::convert::hex;
use crate::convert::images::Images;
use crate::convert::look::{LINK, RULE, SHADE};
use crate::convert::report::column_widths;
use crate::richtext::{Align, Block, Cell, Colour, Group, Inline, Object, Paragraph, Purpose, Script, Style, Table};
use crate::xml::{escape_attribute, escape_text};

/// Word refuses a table with more.
const MOST_COLUMNS: usize = 63;
/// Between a cell's edge and its text, in pixels.
pub(super) const CELL_PADDING: f32 = 5.0;

/// The kinds of list: Word's name for the numbers, and the marker.
pub(super) const LISTS: [(&str, &str); 8] = [
    ("bullet", "•"),
    ("bullet", "◦"),
    ("bullet", "▪"),
    ("decimal", "1."),
    ("lowerRoman", "i."),
    ("upperRoman", "I."),
    ("lowerLetter", "a."),
    ("upperLetter", "A."),
];

pub(super) struct Body<'a> {
    pub out: String,
    /// The addresses that links lead to.
    pub links: Vec<String>,
    /// Each list's place in [`LISTS`], its level and its first number.
    pub lists: Vec<(usize, usize, usize)>,
    /// For the next paragraph: a bookmark, and the room above it.
    pub anchor: Option<String>,
    pub gap: f32,
    /// Of body text, in points.
    pub size: f32,
    /// The list that the next paragraph starts an item of.
    item: Option<usize>,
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
    pub list: Option<usize>,
}

impl Place {
    pub fn new(room: f32) -> Self {
        Self { style: None, indent: 0.0, room, shade: None, bar: None, list: None }
    }
}

fn twips(pixels: f32) -> i32 {
    (pixels * TWIPS).round() as i32
}

fn shading(colour: Colour) -> String {
    format!("<w:shd w:val=\"clear\" w:color=\"auto\" w:fill=\"{}\"/>", hex(colour))
}

impl<'a> Body<'a> {
    pub fn new(images: &'a Images, size: f32, tallest: f32) -> Self {
        let (out, links, lists) = Default::default();
        Self { out, links, lists, anchor: None, gap: 0.0, size, item: None, images, tallest, serial: 0 }
    }

    /// A paragraph whose look is all in its style.
    pub fn line(&mut self, style: &str, anchor: Option<&str>, text: &str) {
        self.out += &format!("<w:p><w:pPr><w:pStyle w:val=\"{style}\"/></w:pPr>");
        self.bookmark(anchor);
        self.run(text, &Style::default());
        self.out += "</w:p>";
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
                Block::Rule => self.out += "<w:p><w:pPr><w:pStyle w:val=\"Rule\"/></w:pPr></w:p>",
            }
        }
    }

    fn group(&mut self, Group { purpose, frame, blocks }: &Group, outer: &Place) {
        let inset = (frame.margin[3] + frame.padding[3]).max(-outer.indent).min(outer.room / 3.0);
        let bar = Some(frame.border[3]).filter(|border| border.width > 0.0).map(|border| border.colour.unwrap_or(RULE));
        let indent = outer.indent + inset;
        let room = outer.room - inset;
        let mut place =
            Place { indent, room, shade: frame.background.or(outer.shade), bar: bar.or(outer.bar), ..*outer };
        match purpose {
            Purpose::List { .. } => place.list = self.start_list(blocks, outer.list),
            Purpose::Item { marker } if !marker.is_empty() => {
                self.item = outer.list.or_else(|| self.add_list(marker, 0));
                if blocks.is_empty() {
                    self.paragraph(&Paragraph::default(), &place);
                }
            }
            _ => {}
        }
        self.gap = self.gap.max(frame.margin[0]);
        self.blocks(blocks, &place);
        self.gap = self.gap.max(frame.margin[2]);
    }

    fn start_list(&mut self, items: &[Block], outer: Option<usize>) -> Option<usize> {
        let first = items.iter().find_map(|block| match block {
            Block::Group(Group { purpose: Purpose::Item { marker }, .. }) => Some(marker),
            _ => None,
        });
        self.add_list(first?, outer.map_or(0, |outer| (self.lists[outer].1 + 1).min(8)))
    }

    /// The first marker tells the kind of a list, and where it starts.
    fn add_list(&mut self, marker: &str, level: usize) -> Option<usize> {
        let kind = |first: &str| LISTS.iter().position(|(_, marker)| *marker == first);
        let (kind, start) = match (kind(marker), marker.trim_end_matches('.').parse(), marker.bytes().next()?) {
            (Some(kind), ..) => (kind, 1),
            (_, Ok(number), _) => (kind("1.")?, number),
            (.., letter @ b'a'..=b'z') => (kind("a.")?, usize::from(letter - b'a') + 1),
            (.., letter @ b'A'..=b'Z') => (kind("A.")?, usize::from(letter - b'A') + 1),
            _ => (0, 1),
        };
        self.lists.push((kind, level, start));
        Some(self.lists.len() - 1)
    }

    fn paragraph(&mut self, paragraph: &Paragraph, place: &Place) {
        let item = self.item.take();
        let gap = std::mem::take(&mut self.gap);
        let first_line = match item {
            Some(_) => "w:hanging=\"300\"".to_owned(),
            None => format!("w:firstLine=\"{}\"", twips(paragraph.indent.max(0.0))),
        };
        let is_indented = item.is_some() || place.indent > 0.0 || paragraph.indent > 0.0;
        let properties = [
            place.style.or(item.map(|_| "ListParagraph")).map(|style| format!("<w:pStyle w:val=\"{style}\"/>")),
            item.map(|list| {
                format!(
                    "<w:numPr><w:ilvl w:val=\"{}\"/><w:numId w:val=\"{}\"/></w:numPr>",
                    self.lists[list].1,
                    list + 1
                )
            }),
            place.bar.map(|colour| {
                format!(
                    "<w:pBdr><w:left w:val=\"single\" w:sz=\"12\" w:space=\"4\" w:color=\"{}\"/></w:pBdr>",
                    hex(colour)
                )
            }),
            place.shade.map(shading),
            (gap > 0.0).then(|| format!("<w:spacing w:before=\"{}\"/>", twips(gap.min(60.0)))),
            is_indented.then(|| format!("<w:ind w:left=\"{}\" {first_line}/>", twips(place.indent))),
            (paragraph.align == Align::Centre).then(|| "<w:jc w:val=\"center\"/>".into()),
            (paragraph.align == Align::End).then(|| "<w:jc w:val=\"right\"/>".into()),
        ];
        self.out += &format!("<w:p><w:pPr>{}</w:pPr>", properties.into_iter().flatten().collect::<String>());
        let anchor = self.anchor.take();
        self.bookmark(anchor.as_deref());
        for inline in &paragraph.inlines {
            match inline {
                Inline::Text(text, _) if place.style.is_some() => self.run(text, &Style::default()),
                Inline::Text(text, style) => self.linked_run(text, style),
                Inline::Object(object) => self.picture(object, place.room),
            }
        }
        self.out += "</w:p>";
    }

    fn linked_run(&mut self, text: &str, style: &Style) {
        let Some(target) = &style.link else { return self.run(text, style) };
        self.out += &match target.strip_prefix('#') {
            Some(anchor) => format!("<w:hyperlink w:anchor=\"{anchor}\">"),
            None => {
                self.links.push(crate::convert::report::ascii_address(target));
                format!("<w:hyperlink r:id=\"link{}\">", self.links.len() - 1)
            }
        };
        self.run(text, style);
        self.out += "</w:hyperlink>";
    }

    pub fn run(&mut self, text: &str, style: &Style) {
        let flag = |is_on: bool, xml: &str| is_on.then(|| xml.to_owned());
        let properties = [
            flag(style.link.is_some(), "<w:rStyle w:val=\"Hyperlink\"/>"),
            flag(style.monospace, "<w:rFonts w:ascii=\"Courier New\" w:hAnsi=\"Courier New\" w:cs=\"Courier New\"/>"),
            flag(style.bold, "<w:b/>"),
            flag(style.italic, "<w:i/>"),
            flag(style.strike, "<w:strike/>"),
            style
                .colour
                .or(style.link.as_ref().map(|_| LINK))
                .map(|colour| format!("<w:color w:val=\"{}\"/>", hex(colour))),
            (style.scale != 1.0).then(|| format!("<w:sz w:val=\"{:.0}\"/>", (self.size * style.scale * 2.0).max(2.0))),
            flag(style.underline, "<w:u w:val=\"single\"/>"),
            style.background.map(shading),
            flag(style.script == Script::Sub, "<w:vertAlign w:val=\"subscript\"/>"),
            flag(style.script == Script::Super, "<w:vertAlign w:val=\"superscript\"/>"),
        ];
        let properties: String = properties.into_iter().flatten().collect();
        const OPEN: &str = "<w:t xml:space=\"preserve\">";
        let mut text = escape_text(text);
        for (character, element) in [('\n', "br"), ('\t', "tab")] {
            text = text.replace(character, &format!("</w:t><w:{element}/>{OPEN}"));
        }
        self.out += &format!("<w:r><w:rPr>{properties}</w:rPr>{OPEN}{text}</w:t></w:r>");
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
        if table.columns.len() > MOST_COLUMNS || table.cells.is_empty() {
            for cell in &table.cells {
                self.blocks(&cell.blocks, place);
            }
            return;
        }
        if self.item.is_some() {
            self.paragraph(&Paragraph::default(), place);
        }
        let widths = column_widths(table, place.room, self.size * 1.25);
        self.start_table(&widths, place.indent, !table.for_layout);
        let mut cells = table.cells.iter().peekable();
        // For each column, the cell that starts in it, in this row or above.
        let mut starts: Vec<Option<&Cell>> = vec![None; widths.len()];
        let mut is_header = table.rows > 1;
        for row in 0..table.rows {
            while let Some(cell) = cells.next_if(|cell| cell.place.rows.start == row) {
                starts[cell.place.columns.start] = Some(cell);
            }
            for start in &mut starts {
                *start = start.filter(|cell| cell.place.rows.contains(&row));
            }
            is_header &= starts.iter().flatten().all(|cell| cell.header);
            self.out += if is_header { "<w:tr><w:trPr><w:tblHeader/></w:trPr>" } else { "<w:tr>" };
            self.row(row, &starts, &widths);
            self.out += "</w:tr>";
        }
        // Without a paragraph between them, Word joins two tables.
        self.out += "</w:tbl><w:p><w:pPr><w:pStyle w:val=\"AfterTable\"/></w:pPr></w:p>";
    }

    fn row(&mut self, row: usize, starts: &[Option<&Cell>], widths: &[f32]) {
        let mut column = 0;
        while let Some(start) = starts.get(column) {
            let free = starts[column + 1..].iter().take_while(|start| start.is_none()).count();
            let span = start.map_or(1, |cell| cell.place.columns.len().min(free + 1));
            let mut spans = if span > 1 { format!("<w:gridSpan w:val=\"{span}\"/>") } else { String::new() };
            let own = start.filter(|cell| cell.place.rows.start == row);
            if start.is_some_and(|cell| cell.place.rows.len() > 1) {
                spans += if own.is_some() { "<w:vMerge w:val=\"restart\"/>" } else { "<w:vMerge/>" };
            }
            let shade = start.and_then(|cell| cell.frame.background.or(cell.header.then_some(SHADE)));
            let content = |body: &mut Self, place: &Place| body.blocks(own.map_or(&[], |cell| &cell.blocks), place);
            self.cell(widths[column..column + span].iter().sum(), &spans, shade, content);
            column += span;
        }
    }
}
