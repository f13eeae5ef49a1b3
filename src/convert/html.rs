//! A report as one web page that loads nothing and runs nothing.

use std::io::Write;
use std::ops::Range;

use base64::Engine;

use super::images::Images;
use super::report::{Part, Report, ReportRow, part_anchor};
use super::{Error, Steps, hex};
use crate::convert::look::RULE;
use crate::richtext::{Align, Block, Frame, Group, Inline, Length, Paragraph, Purpose, Script, Style, Table};
use crate::xml::{escape_attribute, escape_text, push_attribute, push_text};

const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

pub(super) fn write(report: &Report, file: &mut dyn Write, steps: &mut Steps) -> Result<(), Error> {
    let title = escape_text(&report.title);
    let (class, paper) = if report.is_wide() { ("wide", "landscape") } else { ("text", "portrait") };
    let out = format!(
        "<!DOCTYPE html>\n<html><head><meta charset=\"utf-8\"/>\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\"/>\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n<title>{title}</title>\n\
         <style>\n{}@page {{ size: {paper}; }}\n</style></head>\n<body class=\"{class}\"><header><h1>{title}</h1><dl>",
        include_str!("page.css")
    );
    let mut page = Page { out, images: &report.images };
    for (name, value) in &report.facts {
        page.out += &format!("<dt>{name}</dt><dd>{}</dd>", escape_text(value));
    }
    page.out += "</dl></header>\n";
    let contents = report.contents();
    if !contents.is_empty() {
        page.out += "<nav><h2>Contents</h2>\n";
        for line in contents {
            page.out +=
                &format!("<a class=\"l{}\" href=\"#{}\">{}</a>\n", line.level, line.anchor, escape_text(line.text));
        }
        page.out += "</nav>\n";
    }
    page.out += "<main>\n";
    for (index, part) in report.parts.iter().enumerate() {
        page.part(index, part, file, steps)?;
    }
    Ok(file.write_all((page.out + "</main></body></html>\n").as_bytes())?)
}

struct Page<'a> {
    out: String,
    images: &'a Images,
}

impl Page<'_> {
    fn part(&mut self, index: usize, part: &Part, file: &mut dyn Write, steps: &mut Steps) -> Result<(), Error> {
        self.out += &format!("<section id=\"{}\">", part_anchor(index));
        if let Some(title) = &part.title {
            self.out += &format!("<h2>{}</h2>\n", escape_text(title));
        }
        let is_table = !part.columns.is_empty();
        if is_table {
            self.out += "<table class=\"rows\"><thead><tr>";
            for (title, share) in &part.columns {
                self.out += &format!("<th style=\"width:{:.1}%\">{}</th>", share * 100.0, escape_text(title));
            }
            self.out += "</tr></thead><tbody>\n";
        }
        file.write_all(std::mem::take(&mut self.out).as_bytes())?;
        let rows = |run: Range<usize>| {
            let mut page = Page { out: String::new(), images: self.images };
            for number in run {
                page.entry(part, &part.entries.get(number), if is_table { ["tr", "td"] } else { ["div", "div"] });
            }
            page.out
        };
        steps.in_runs(part.entries.numbers(), rows, |html| Ok(file.write_all(html.as_bytes())?))?;
        self.out += if is_table { "</tbody></table></section>\n" } else { "</section>\n" };
        Ok(())
    }

    fn entry(&mut self, part: &Part, entry: &ReportRow, [row, cell]: [&str; 2]) {
        let id = entry.anchor.as_ref().map(|anchor| format!(" id=\"{anchor}\"")).unwrap_or_default();
        self.out += &format!("<{row} class=\"{}\"{id}>", if entry.heading.is_some() { "row chapter" } else { "row" });
        for (column, blocks) in entry.cells.iter().enumerate() {
            self.out += &format!("<{cell}>");
            if let Some(heading) = entry.heading.as_ref()
                && column == part.main
            {
                let level = (part.level(heading.level) + 1).min(6);
                self.out += &format!("<h{level}>{}</h{level}>", escape_text(&heading.text));
            }
            self.blocks(blocks);
            self.out += &format!("</{cell}>");
        }
        self.out += &format!("</{row}>\n");
    }

    fn element(&mut self, name: &str, attributes: &str, css: &str, content: impl FnOnce(&mut Self)) {
        self.out.extend(["<", name, attributes]);
        if !css.is_empty() {
            self.out += " style=\"";
            push_attribute(&mut self.out, css);
            self.out += "\"";
        }
        self.out += ">";
        content(self);
        self.out.extend(["</", name, ">"]);
    }

    fn blocks(&mut self, blocks: &[Block]) {
        for block in blocks {
            match block {
                Block::Paragraph(paragraph) => self.paragraph(paragraph),
                Block::Group(group) => self.group(group),
                Block::Table(table) => self.table(table),
                Block::Rule => self.out += "<hr/>",
            }
        }
    }

    fn group(&mut self, group: &Group) {
        let mut css = frame_css(&group.frame);
        let name = match &group.purpose {
            Purpose::List { numbered: true } => "ol",
            Purpose::List { numbered: false } => "ul",
            Purpose::Item { marker } => {
                css += &format!("list-style-type:'{marker} '");
                "li"
            }
            Purpose::Quote => "blockquote",
            _ if css.is_empty() => return self.blocks(&group.blocks),
            _ => "div",
        };
        self.element(name, "", &css, |page| page.blocks(&group.blocks));
    }

    fn table(&mut self, table: &Table) {
        self.blocks(&table.caption);
        let class = if table.for_layout { " class=\"beside\"" } else { " class=\"data\"" };
        self.out += "<div class=\"scroll\">";
        self.element("table", class, &frame_css(&table.frame), |page| {
            let mut cells = table.cells.iter().peekable();
            for row in 0..table.rows {
                page.out += "<tr>";
                while let Some(cell) = cells.next_if(|cell| cell.place.rows.start == row) {
                    let spans = [("rowspan", cell.place.rows.len()), ("colspan", cell.place.columns.len())];
                    let spans =
                        spans.iter().filter(|(_, span)| *span > 1).map(|(name, span)| format!(" {name}=\"{span}\""));
                    let width = table.columns.get(cell.place.columns.start).copied().flatten();
                    let width = if cell.place.columns.len() == 1 { width } else { None };
                    let css = frame_css(&Frame { width, padding: [0.0; 4], ..cell.frame.clone() });
                    let name = if cell.header { "th" } else { "td" };
                    page.element(name, &spans.collect::<String>(), &css, |page| page.blocks(&cell.blocks));
                }
                page.out += "</tr>";
            }
        });
        self.out += "</div>";
    }

    fn paragraph(&mut self, paragraph: &Paragraph) {
        let mut css = String::from(match paragraph.align {
            Align::Start => "",
            Align::Centre => "text-align:center;",
            Align::End => "text-align:right;",
        });
        if paragraph.indent > 0.0 {
            css += &format!("text-indent:{}px", paragraph.indent);
        }
        self.element("p", "", &css, |page| {
            for inline in &paragraph.inlines {
                page.inline(inline);
            }
        });
    }

    fn inline(&mut self, inline: &Inline) {
        match inline {
            Inline::Text(text, style) => self.text(text, style),
            Inline::Object(object) => {
                let Some((_, image)) = self.images.get(object) else { return };
                let data = base64::engine::general_purpose::STANDARD.encode(&image.bytes);
                let width = object.width.map(length).unwrap_or_default();
                let kind = image.extension();
                let alt = escape_attribute(&object.text);
                self.out +=
                    &format!("<img alt=\"{alt}\" style=\"width:{width}\" src=\"data:image/{kind};base64,{data}\"/>");
            }
        }
    }

    fn text(&mut self, text: &str, style: &Style) {
        let tags = [
            ("b", style.bold),
            ("i", style.italic),
            ("u", style.underline && style.link.is_none()),
            ("s", style.strike),
            ("code", style.monospace),
            ("sub", style.script == Script::Sub),
            ("sup", style.script == Script::Super),
        ];
        let content = |page: &mut Self| {
            let on = tags.iter().filter(|(_, is_on)| *is_on);
            page.out.extend(on.clone().rev().flat_map(|(tag, _)| ["<", tag, ">"]));
            push_text(&mut page.out, text);
            page.out.extend(on.flat_map(|(tag, _)| ["</", tag, ">"]));
        };
        let css = [
            style.colour.map(|colour| format!("color:#{};", hex(colour))),
            style.background.map(|colour| format!("background:#{};", hex(colour))),
            style.overline.then(|| "text-decoration:overline;".to_owned()),
            (style.scale != 1.0).then(|| format!("font-size:{:.2}em", style.scale)),
        ];
        let css: String = css.into_iter().flatten().collect();
        let href = style.link.as_ref().map(|target| format!(" href=\"{}\"", escape_attribute(target)));
        match href {
            Some(href) => self.element("a", &href, &css, content),
            None if css.is_empty() => content(self),
            None => self.element("span", "", &css, content),
        }
    }
}

fn length(length: Length) -> String {
    match length {
        Length::Pixels(pixels) => format!("{pixels:.0}px"),
        Length::Part(part) => format!("{:.0}%", part * 100.0),
    }
}

fn frame_css(frame: &Frame) -> String {
    let mut css = String::new();
    for (name, sides) in [("margin", frame.margin), ("padding", frame.padding)] {
        if sides != [0.0; 4] {
            let [top, right, bottom, left] = sides.map(|side| side.max(0.0).round_ties_even() as u32);
            css += &format!("{name}:{top}px {right}px {bottom}px {left}px;");
        }
    }
    for (side, border) in ["top", "right", "bottom", "left"].iter().zip(frame.border) {
        if border.width > 0.0 {
            let colour = hex(border.colour.unwrap_or(RULE));
            css += &format!("border-{side}:{:.0}px solid #{colour};", border.width.max(1.0));
        }
    }
    css.extend(frame.background.map(|colour| format!("background:#{};", hex(colour))));
    css.extend(frame.width.map(|width| format!("width:{};max-width:100%;", length(width))));
    css
}
