//! Blocks back to markup. Whatever they came from, the result is valid in ReqIF, and is HTML too.

use std::fmt::Write;

use super::*;
use crate::xml::{escape_attribute, escape_text};

/// HTML from Word or a browser, cut down to what ReqIF allows. `keep` gives the address under which a picture can be
/// kept, if it can.
pub(crate) fn from_html(html: &str, keep: &mut dyn FnMut(&str) -> Option<String>) -> Option<String> {
    let text = build::build(&sanitise::from_html(html)?, Vec::new(), build::Hidden::Dropped);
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

/// A sender's HTML as a `div` that refers to no file. What is not kept as it was is named in `flaws`.
pub(crate) fn from_senders_html(html: &str, flaws: &mut Vec<String>) -> String {
    let Some(dom) = sanitise::from_html(html) else {
        flaws.push("markup that is nested too deeply is shown as it is spelled".into());
        return from_plain(html);
    };
    let mut text = build::build(&dom, Vec::new(), build::Hidden::Named);
    flaws.append(&mut text.flaws);
    each_paragraph(&mut text.blocks, &mut |paragraph| {
        for inline in &mut paragraph.inlines {
            if let Inline::Text(words, style) = inline
                && let Some(address) = style.link.take_if(|address| !can_be_followed(address))
            {
                *words += &format!(" <{address}>");
            }
        }
    });
    let mut named = |object: &Object| {
        flaws.push(format!("the picture {} is replaced by its name", object.name()));
        escape_text(&format!("[{}]", object.description()))
    };
    format!("<div>{}</div>", to_markup(&text.blocks, &mut named))
}

/// `object` writes each picture or attachment.
pub(crate) fn to_markup(blocks: &[Block], object: &mut dyn FnMut(&Object) -> String) -> String {
    let mut writer = MarkupPrinter { out: String::new(), object, bold: false, behind: None, is_on_colour: false };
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

/// Whether a link leads somewhere from an exported file, and not to something on the reader's own computer.
pub(crate) fn can_be_followed(target: &str) -> bool {
    has_scheme(target, &["http", "https", "mailto", "ftp", "doors"])
}

/// Whether a link may go into markup of ours. Other schemes may run code.
fn is_harmless(target: &str) -> bool {
    !target.contains(':') || can_be_followed(target) || has_scheme(target, &["file", "urn", "polarion"])
}

fn has_scheme(target: &str, schemes: &[&str]) -> bool {
    target.split_once(':').is_some_and(|(scheme, _)| schemes.iter().any(|known| scheme.eq_ignore_ascii_case(known)))
}

/// At the start of the first line, or else on a line of its own.
pub(crate) fn put_before(blocks: &mut Vec<Block>, start: Inline) {
    match blocks.first_mut() {
        Some(Block::Paragraph(paragraph)) => paragraph.inlines.insert(0, start),
        Some(Block::Group(group)) if matches!(group.purpose, Purpose::Division | Purpose::Paragraph) => {
            put_before(&mut group.blocks, start)
        }
        _ => blocks.insert(0, Block::Paragraph(Paragraph { inlines: vec![start], ..Paragraph::default() })),
    }
}

pub(super) fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

struct MarkupPrinter<'a> {
    out: String,
    object: &'a mut dyn FnMut(&Object) -> String,
    /// Inside a heading, which is bold as it is.
    bold: bool,
    /// The background of a block around the text, which is not written and so has to go onto the text itself.
    behind: Option<Colour>,
    /// Inside a table's cell whose background is written.
    is_on_colour: bool,
}

impl MarkupPrinter<'_> {
    fn blocks(&mut self, blocks: &[Block]) {
        for block in blocks {
            match block {
                Block::Paragraph(paragraph) if blocks.len() == 1 && paragraph.align == Align::Start => {
                    self.inlines(paragraph);
                }
                Block::Paragraph(paragraph) => self.paragraph("p", paragraph),
                Block::Group(group) => {
                    let outer = self.behind;
                    self.behind = group.frame.background.or(outer);
                    self.group(group);
                    self.behind = outer;
                }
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
            (Purpose::List { .. }, items) => self.list(items),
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

    /// ReqIF's lists cannot start past their first number, so such a one becomes paragraphs with their numbers as text.
    fn list(&mut self, items: &[Block]) {
        let mut markers = Vec::new();
        for item in items {
            if let Block::Group(Group { purpose: Purpose::Item { marker }, .. }) = item {
                markers.push(marker.as_str());
            }
        }
        let counts_so =
            |style: &&str| markers.iter().zip(1..).all(|(marker, number)| *marker == build::marker(style, number));
        let (name, attributes) =
            match ["decimal", "lower-alpha", "upper-alpha", "lower-roman", "upper-roman"].into_iter().find(counts_so) {
                _ if !markers.iter().any(|marker| marker.ends_with('.')) => ("ul", String::new()),
                Some("decimal") => ("ol", String::new()),
                Some(style) => ("ol", format!(" style=\"list-style-type:{style}\"")),
                None => return self.numbered_paragraphs(items),
            };
        self.wrap(name, &attributes, |writer| {
            for item in items {
                writer.wrap("li", "", |writer| writer.item(item));
            }
        });
    }

    fn numbered_paragraphs(&mut self, items: &[Block]) {
        for item in items {
            self.wrap("div", "", |writer| {
                let mut item = item.clone();
                if let Block::Group(Group { purpose: Purpose::Item { marker }, blocks, .. }) = &mut item {
                    put_before(blocks, Inline::Text(format!("{marker} "), Style::default()));
                }
                writer.item(&item);
            });
        }
    }

    fn item(&mut self, item: &Block) {
        let outer = self.behind;
        match item {
            Block::Group(Group { purpose: Purpose::Item { .. }, blocks, frame }) => {
                self.behind = frame.background.or(outer);
                self.blocks(blocks);
            }
            other => self.blocks(std::slice::from_ref(other)),
        }
        self.behind = outer;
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
                        let background = frame.background.or(table.frame.background).or(writer.behind);
                        attributes
                            .extend(background.map(|colour| format!(" style=\"background-color:{}\"", hex(colour))));
                        let behind = writer.behind.take();
                        let was_on_colour = writer.is_on_colour;
                        writer.is_on_colour |= background.is_some();
                        writer.wrap(if *header { "th" } else { "td" }, &attributes, |writer| writer.blocks(blocks));
                        writer.behind = behind;
                        writer.is_on_colour = was_on_colour;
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
        let lines = [
            ("underline", style.underline && style.link.is_none()),
            ("line-through", style.strike),
            ("overline", style.overline),
        ];
        let lines: Vec<_> = lines.iter().filter(|(_, is_on)| *is_on).map(|(name, _)| *name).collect();
        let background = style.background.or(self.behind).filter(|colour| *colour != [255; 3]);
        // White that was meant for a page's dark background, which did not come along, could not be read.
        let is_visible =
            |colour: &Colour| background.is_some() || self.is_on_colour || colour.iter().any(|&part| part < 0xe0);
        let colour = style.colour.filter(|colour| colour.iter().any(|&part| part > 64)).filter(is_visible);
        let css = [
            (!lines.is_empty()).then(|| format!("text-decoration:{}", lines.join(" "))),
            colour.map(|colour| format!("color:{}", hex(colour))),
            background.map(|colour| format!("background-color:{}", hex(colour))),
            (text.contains("  ") || text.contains('\t')).then(|| "white-space:pre-wrap".to_owned()),
        ];
        let css = css.into_iter().flatten().collect::<Vec<_>>().join(";");
        let link = style.link.as_deref().filter(|link| is_harmless(link));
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
