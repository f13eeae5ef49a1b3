//! Blocks back to markup. Whatever they came from, the result is valid in ReqIF, and is HTML too.

use std::fmt::Write;

use super::*;
use crate::xml::{escape_attribute, escape_text};

/// HTML from Word or a browser, cut down to what ReqIF allows. `keep` gives the address under which a picture can be
/// kept, if it can.
pub(crate) fn from_html(html: &str, keep: &mut dyn FnMut(&str) -> Option<String>) -> Option<String> {
    let text = build::build(&sanitise::from_html(html)?, Vec::new());
    let mut object = |object: &Object| {
        let text = escape_text(if object.text.is_empty() { "Picture" } else { &object.text });
        match object.sources.iter().find_map(|source| keep(source)) {
            Some(address) => {
                format!("<object data=\"{}\" type=\"image/png\">{text}</object>", escape_attribute(&address))
            }
            None => format!("[{text}]"),
        }
    };
    Some(format!("<div>{}</div>", to_markup(&text.blocks, &mut object)))
}

/// `object` writes each picture or attachment.
pub(crate) fn to_markup(blocks: &[Block], object: &mut dyn FnMut(&Object) -> String) -> String {
    let mut writer = MarkupPrinter { out: String::new(), object, bold: false };
    writer.blocks(blocks);
    writer.out
}

/// A link's target, with what the schema refuses in one escaped.
pub(crate) fn fit_uri(uri: &str) -> String {
    let mut out = String::new();
    for (at, c) in uri.char_indices() {
        let stray = c == '%' && uri[at + 1..].bytes().take(2).filter(u8::is_ascii_hexdigit).count() < 2;
        if stray || matches!(c, ' ' | '[' | ']') || (c == '#' && out.contains('#')) {
            out.push_str(&format!("%{:02X}", u32::from(c)));
        } else {
            out.push(c);
        }
    }
    // A bad scheme or host leaves nothing to lead to, but the text is kept, as a relative address.
    if crate::xml::lexical::is_uri(&out) { out } else { out.replace(':', "%3A").replace('@', "%40") }
}

pub(super) fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

struct MarkupPrinter<'a> {
    out: String,
    object: &'a mut dyn FnMut(&Object) -> String,
    /// Inside a heading, which is bold as it is.
    bold: bool,
}

impl MarkupPrinter<'_> {
    fn blocks(&mut self, blocks: &[Block]) {
        for block in blocks {
            match block {
                Block::Paragraph(paragraph) if blocks.len() == 1 && paragraph.align == Align::Start => {
                    self.inlines(paragraph);
                }
                Block::Paragraph(paragraph) => self.paragraph("p", paragraph),
                Block::Group(group) => self.group(group),
                Block::Table(table) => self.table(table),
                Block::Rule => self.out.push_str("<hr/>"),
            }
        }
    }

    fn wrap(&mut self, name: &str, attributes: &str, content: impl FnOnce(&mut Self)) {
        let _ = write!(self.out, "<{name}{attributes}>");
        content(self);
        let _ = write!(self.out, "</{name}>");
    }

    fn paragraph(&mut self, name: &str, paragraph: &Paragraph) {
        let attributes = match paragraph.align {
            Align::Start => "",
            Align::Centre => " style=\"text-align:center\"",
            Align::End => " style=\"text-align:right\"",
        };
        self.wrap(name, attributes, |writer| writer.inlines(paragraph));
    }

    fn group(&mut self, group: &Group) {
        match (&group.purpose, &group.blocks[..]) {
            (_, []) => {}
            (Purpose::List { numbered }, items) => self.wrap(if *numbered { "ol" } else { "ul" }, "", |writer| {
                for item in items {
                    writer.wrap("li", "", |writer| match item {
                        Block::Group(Group { purpose: Purpose::Item { .. }, blocks, .. }) => writer.blocks(blocks),
                        other => writer.blocks(std::slice::from_ref(other)),
                    });
                }
            }),
            (Purpose::Heading(level), [Block::Paragraph(paragraph)]) => {
                self.bold = true;
                self.paragraph(&format!("h{level}"), paragraph);
                self.bold = false;
            }
            (Purpose::Quote, blocks) => {
                self.wrap("blockquote", "", |writer| writer.wrap("div", "", |writer| writer.blocks(blocks)));
            }
            (_, [Block::Paragraph(paragraph)]) => self.paragraph("p", paragraph),
            (_, blocks) => self.blocks(blocks),
        }
    }

    fn table(&mut self, table: &Table) {
        if !table.caption.is_empty() {
            self.wrap("div", "", |writer| writer.blocks(&table.caption));
        }
        if table.cells.is_empty() {
            return;
        }
        // A row that holds no cell of its own is not valid, so spans count only the others.
        let rows: Vec<_> = table.cells.chunk_by(|a, b| a.place.rows.start == b.place.rows.start).collect();
        let written_before = |row: usize| rows.partition_point(|cells| cells[0].place.rows.start < row);
        self.wrap("table", if table.for_layout { "" } else { " border=\"1\"" }, |writer| {
            for cells in &rows {
                writer.wrap("tr", "", |writer| {
                    for Cell { place, header, frame, blocks, .. } in *cells {
                        let down = written_before(place.rows.end) - written_before(place.rows.start);
                        let spans = [("rowspan", down), ("colspan", place.columns.len())].into_iter();
                        let mut attributes: String =
                            spans.filter(|span| span.1 > 1).map(|(name, span)| format!(" {name}=\"{span}\"")).collect();
                        attributes.extend(
                            frame.background.map(|colour| format!(" style=\"background-color:{}\"", hex(colour))),
                        );
                        writer.wrap(if *header { "th" } else { "td" }, &attributes, |writer| writer.blocks(blocks));
                    }
                });
            }
        });
    }

    fn inlines(&mut self, paragraph: &Paragraph) {
        for inline in &paragraph.inlines {
            match inline {
                Inline::Text(text, style) => self.text(text, style),
                Inline::Object(object) => self.out.push_str(&(self.object)(object)),
            }
        }
    }

    /// Fonts, sizes, and black on white are the habits of the program that the text came from, and are left behind.
    fn text(&mut self, text: &str, style: &Style) {
        let decoration = match (style.underline && style.link.is_none(), style.strike) {
            (true, true) => Some("underline line-through"),
            (true, false) => Some("underline"),
            (false, strike) => strike.then_some("line-through"),
        };
        let css = [
            decoration.map(|decoration| format!("text-decoration:{decoration}")),
            style
                .colour
                .filter(|colour| colour.iter().any(|&part| part > 64))
                .map(|colour| format!("color:{}", hex(colour))),
            style
                .background
                .filter(|colour| *colour != [255; 3])
                .map(|colour| format!("background-color:{}", hex(colour))),
            (text.contains("  ") || text.contains('\t')).then(|| "white-space:pre-wrap".to_owned()),
        ];
        let css = css.into_iter().flatten().collect::<Vec<_>>().join(";");
        let link = style.link.as_deref().filter(|link| !link.to_ascii_lowercase().starts_with("data:"));
        let tags = [
            link.map(|link| ("a", format!(" href=\"{}\"", escape_attribute(&fit_uri(link))))),
            (!css.is_empty()).then(|| ("span", format!(" style=\"{css}\""))),
            (style.bold && !self.bold).then(|| ("b", String::new())),
            style.italic.then(|| ("i", String::new())),
            style.monospace.then(|| ("code", String::new())),
            (style.script != Script::None)
                .then(|| (if style.script == Script::Sub { "sub" } else { "sup" }, String::new())),
        ];
        self.out.extend(tags.iter().flatten().map(|(name, attributes)| format!("<{name}{attributes}>")));
        self.out.push_str(&escape_text(text).replace('\n', "<br/>"));
        self.out.extend(tags.iter().flatten().rev().map(|(name, _)| format!("</{name}>")));
    }
}
