//! Turns sanitised markup into blocks, as a browser would.

use super::css::{Display, Inherited, Look};
use super::letters::ordinary_length;
use super::sanitise::{self, Dom, Tag};
use super::symbol::Font;
use super::*;

/// Never fails: markup that cannot be shown comes out as its plain text, with a flaw that says so.
pub(crate) fn parse(markup: &str) -> RichText {
    parse_with(markup, Hidden::Named)
}

/// Without hidden text, as the first release read it.
pub(crate) fn parse_as_at_first(markup: &str) -> RichText {
    parse_with(markup, Hidden::Dropped)
}

fn parse_with(markup: &str, hidden: Hidden) -> RichText {
    let mut flaws = Vec::new();
    match sanitise::from_xhtml(markup, &mut flaws) {
        Some(dom) => build(&dom, flaws, hidden),
        None => RichText {
            flaws: vec![format!("the formatting is nested deeper than the limit of {MAX_DEPTH} levels")],
            ..RichText::unformatted(&letters(markup), Style::default())
        },
    }
}

/// What becomes of text that its style hides.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Hidden {
    /// A sender's is shown, and called hidden: their tool may show it, and it may be a “not”.
    Named,
    /// In what is pasted, it is the other program's bookkeeping.
    Dropped,
}

pub(super) fn build(dom: &[Dom], flaws: Vec<String>, hidden: Hidden) -> RichText {
    let mut builder = Builder { flaws, next_item: 1, hidden };
    let blocks = builder.blocks(dom, &Inherited::default());
    builder.flaws.sort();
    builder.flaws.dedup();
    RichText { blocks, flaws: builder.flaws }
}

struct Builder {
    flaws: Vec<String>,
    next_item: usize,
    hidden: Hidden,
}

/// The content of one box, while it is collected.
#[derive(Default)]
struct Flow {
    blocks: Vec<Block>,
    line: Paragraph,
    /// White space that counts only if more follows on the line, in the style where it stood.
    space: Option<Style>,
    /// Tabs in that white space. DOORS sets tables with them, so they stay, unless they only indent the XML.
    tabs: usize,
    is_indentation: bool,
    beside: Vec<Cell>,
}

impl Flow {
    fn push(&mut self, c: char, style: &Style) {
        match self.line.inlines.last_mut() {
            Some(Inline::Text(text, last)) if last == style => text.push(c),
            _ => self.line.inlines.push(Inline::Text(c.into(), style.clone())),
        }
    }

    /// Prepares for something visible.
    fn resume(&mut self) {
        let started =
            self.line.inlines.last().is_some_and(|last| !matches!(last, Inline::Text(text, _) if text.ends_with('\n')));
        let tabs = std::mem::take(&mut self.tabs);
        let is_indentation = std::mem::take(&mut self.is_indentation);
        if let Some(style) = self.space.take() {
            if tabs > 0 && !is_indentation {
                for _ in 0..tabs {
                    self.push('\t', &style);
                }
            } else if started {
                self.push(' ', &style);
            }
        }
        self.end_row();
    }

    fn drop_space(&mut self) {
        self.space = None;
        self.tabs = 0;
        self.is_indentation = false;
    }

    fn line_break(&mut self, style: &Style) {
        self.drop_space();
        self.end_row();
        self.push('\n', style);
    }

    fn end_line(&mut self, outer: &Inherited) {
        self.drop_space();
        let mut line = std::mem::take(&mut self.line);
        if line.inlines.is_empty() && line.source.is_none() {
            return;
        }
        // A break at the very end starts no further line.
        if let Some(Inline::Text(text, _)) = line.inlines.last_mut()
            && line.source.is_none()
        {
            text.truncate(text.strip_suffix('\n').map_or(text.len(), str::len));
        }
        self.blocks.push(Block::Paragraph(Paragraph { align: outer.align, indent: outer.indent, ..line }));
    }

    fn end_row(&mut self) {
        if !self.beside.is_empty() {
            let cells = std::mem::take(&mut self.beside);
            let columns = cells.iter().map(|cell| cell.frame.width).collect();
            self.blocks.push(Block::Table(Table { rows: 1, columns, cells, for_layout: true, ..Table::default() }));
        }
    }

    fn block(&mut self, block: Block, outer: &Inherited) {
        self.end_line(outer);
        self.end_row();
        self.blocks.push(block);
    }
}

impl Builder {
    fn blocks(&mut self, nodes: &[Dom], inherited: &Inherited) -> Vec<Block> {
        let mut flow = Flow::default();
        self.nodes(nodes, inherited, &mut flow);
        flow.end_line(inherited);
        flow.end_row();
        flow.blocks
    }

    fn nodes(&mut self, nodes: &[Dom], inherited: &Inherited, flow: &mut Flow) {
        for node in nodes {
            match node {
                Dom::Text(text) => self.text(text, inherited, flow),
                Dom::Element(tag) => self.element(tag, inherited, flow),
                Dom::Numbered(number, content) => {
                    flow.end_line(inherited);
                    flow.end_row();
                    flow.line.source = Some(*number);
                    self.nodes(content, inherited, flow);
                    flow.end_line(inherited);
                }
            }
        }
    }

    fn text(&mut self, text: &str, inherited: &Inherited, flow: &mut Flow) {
        let exact = flow.line.source.is_some();
        let is_as_typed = inherited.font == Font::Text && inherited.upper_case.is_none();
        let mut characters = text.chars();
        while let Some(c) = characters.next() {
            if c == '\n' && (exact || inherited.keep_lines) {
                flow.line_break(&inherited.style);
            } else if crate::xml::is_space(c) && !exact && !inherited.keep_spaces {
                flow.space.get_or_insert_with(|| inherited.style.clone());
                flow.tabs += usize::from(c == '\t');
                flow.is_indentation |= matches!(c, '\n' | '\r');
            } else {
                if inherited.font.guesses(c) {
                    self.flaws.push("a sign is guessed, since its symbol font is not named".into());
                }
                let shown = inherited.font.shows(c).unwrap_or_else(|| {
                    self.flaws.push("a character from a symbol font has no known equivalent".into());
                    '\u{fffd}'
                });
                let cased = inherited
                    .upper_case
                    .filter(|_| shown.is_ascii() || shown > 'µ')
                    .and_then(|upper| if upper { shown.to_uppercase().next() } else { shown.to_lowercase().next() });
                flow.resume();
                flow.push(cased.unwrap_or(shown), &inherited.style);
                if is_as_typed && let Some(Inline::Text(run, _)) = flow.line.inlines.last_mut() {
                    let (same, rest) = characters.as_str().split_at(ordinary_length(characters.as_str().as_bytes()));
                    run.reserve(same.len() + rest.len().min(256));
                    run.push_str(same);
                    characters = rest.chars();
                }
            }
        }
    }

    fn element(&mut self, tag: &Tag, outer: &Inherited, flow: &mut Flow) {
        let look = Look::of(tag, outer);
        let exact = flow.line.source.is_some();
        let address = tag.attribute("address").or(tag.attribute("src"));
        match (&*tag.name, if exact { Display::Inline } else { look.display }) {
            (_, Display::Hidden) => self.hidden(tag, &look.inherited, flow),
            ("br", _) => flow.line_break(&outer.style),
            ("hr", _) => flow.block(Block::Rule, outer),
            ("object" | "img", _) if address.is_some() || exact || tag.name == "img" => {
                flow.resume();
                flow.line.inlines.push(Inline::Object(object_of(tag, look.frame.width, look.height)));
            }
            ("table", _) => flow.block(Block::Table(self.table(tag, look)), outer),
            ("q", _) if !exact => {
                self.text("“", outer, flow);
                self.nodes(&tag.children, &look.inherited, flow);
                self.text("”", outer, flow);
            }
            (_, Display::Inline) => {
                // Exporters set a gap between words by a margin alone.
                let gap = |side: usize| !exact && look.frame.margin[side] + look.frame.padding[side] > 2.0;
                flow.space = flow.space.take().or(gap(3).then(|| outer.style.clone()));
                self.nodes(&tag.children, &look.inherited, flow);
                flow.space = flow.space.take().or(gap(1).then(|| outer.style.clone()));
            }
            (_, Display::Beside) => {
                flow.end_line(outer);
                let place = Area { rows: 0..1, columns: flow.beside.len()..flow.beside.len() + 1 };
                let blocks = self.blocks(&tag.children, &look.inherited);
                let vertical = look.vertical.unwrap_or_default();
                flow.beside.push(Cell { place, header: false, vertical, frame: look.frame, blocks });
            }
            (_, Display::Block) => flow.block(Block::Group(self.group(tag, look)), outer),
        }
    }

    fn hidden(&mut self, tag: &Tag, inherited: &Inherited, flow: &mut Flow) {
        if self.hidden == Hidden::Dropped {
            return;
        }
        let mut blocks = self.blocks(&tag.children, inherited);
        if matches!(&*tag.name, "object" | "img") {
            blocks = vec![Block::Paragraph(Paragraph {
                inlines: vec![Inline::Object(object_of(tag, None, None))],
                ..Paragraph::default()
            })];
        }
        let words = super::flat::text_of(&blocks);
        if words.trim().is_empty() {
            return;
        }
        self.flaws.push("the sender’s style hides a part of it".into());
        flow.resume();
        let style = Style { italic: true, colour: None, ..inherited.style.clone() };
        flow.line.inlines.push(Inline::Text(format!("[hidden: {}]", words.trim()), style));
        // The space that sets it apart from the next word may be hidden with it.
        flow.space = Some(Style::default());
    }

    fn group(&mut self, tag: &Tag, look: Look) -> Group {
        let Look { mut purpose, frame, inherited, .. } = look;
        if tag.name == "li" {
            self.next_item =
                tag.attribute("value").and_then(|value| value.trim().parse().ok()).unwrap_or(self.next_item);
            purpose =
                Purpose::Item { marker: marker(inherited.list_style.as_deref().unwrap_or("disc"), self.next_item) };
            self.next_item = self.next_item.saturating_add(1);
        }
        let start = tag.attribute("start").and_then(|start| start.parse().ok()).unwrap_or(1);
        let outer_item = matches!(purpose, Purpose::List { .. }).then(|| std::mem::replace(&mut self.next_item, start));
        let blocks = self.blocks(&tag.children, &inherited);
        self.next_item = outer_item.unwrap_or(self.next_item);
        Group { purpose, frame, blocks }
    }

    fn table(&mut self, tag: &Tag, look: Look) -> Table {
        let mut table = Table { frame: look.frame, ..Table::default() };
        let mut rows = Vec::new();
        for part in tag.tags() {
            let inner = Look::of(part, &look.inherited);
            match &*part.name {
                "caption" => table.caption = self.blocks(&part.children, &inner.inherited),
                "col" | "colgroup" => column_widths(part, inner.frame.width, &mut table.columns),
                "tr" => rows.push((1, part, Look::of(&Tag::default(), &look.inherited))),
                name => {
                    let order = ["thead", "tbody", "tfoot"].iter().position(|section| *section == name).unwrap_or(1);
                    rows.extend(part.tags().map(|row| (order, row, inner.clone())));
                }
            }
        }
        rows.sort_by_key(|(order, ..)| *order);
        let number = |name| tag.attribute(name).map(|text| text.trim().parse::<u8>().unwrap_or(1));
        let ruled = number("border").is_some_and(|width| width > 0)
            || tag.attribute("rules").is_some_and(|rules| rules != "none");
        let mut grid = Grid::default();
        for (index, (order, row, section)) in rows.iter().enumerate() {
            let row_look = Look::of(row, &section.inherited);
            for cell in row.tags() {
                let Look { inherited, mut frame, vertical, .. } = Look::of(cell, &row_look.inherited);
                let padding = number("cellpadding").map_or(0.0, f32::from);
                frame.padding = frame.padding.map(|side| side.max(padding));
                frame.background = frame.background.or(row_look.frame.background).or(section.frame.background);
                for border in &mut frame.border {
                    border.width = border.width.max(f32::from(ruled));
                }
                table.cells.push(Cell {
                    place: grid.place(index, rows.len(), cell.attribute("rowspan"), cell.attribute("colspan")),
                    header: cell.name == "th" || *order == 0,
                    vertical: vertical.or(row_look.vertical).or(section.vertical).unwrap_or(Align::Centre),
                    blocks: self.blocks(&cell.children, &inherited),
                    frame,
                });
            }
        }
        table.rows = rows.len();
        table.columns.resize(grid.columns(), None);
        for cell in table.cells.iter().filter(|cell| cell.place.columns.len() == 1) {
            let column = &mut table.columns[cell.place.columns.start];
            *column = column.or(cell.frame.width);
        }
        table
    }
}

fn column_widths(tag: &Tag, width: Option<Length>, widths: &mut Vec<Option<Length>>) {
    if tag.tags().next().is_none() {
        let span = tag.attribute("span").and_then(|span| span.parse::<u8>().ok()).unwrap_or(1);
        widths.extend(std::iter::repeat_n(width, span.into()));
    }
    for column in tag.tags() {
        column_widths(column, Look::of(column, &Inherited::default()).frame.width.or(width), widths);
    }
}

fn object_of(tag: &Tag, width: Option<Length>, height: Option<Length>) -> Object {
    let mut object = Object { width, height, ..Object::default() };
    fallbacks(tag, &mut object);
    object.text = object.text.split_whitespace().collect::<Vec<_>>().join(" ");
    object
}

fn fallbacks(tag: &Tag, object: &mut Object) {
    if tag.name != "a"
        && let Some(address) = tag.attribute("address").or(tag.attribute("src"))
    {
        object.sources.push(address.trim().to_owned());
        let look = Look::of(tag, &Inherited::default());
        if object.width.is_none() && object.height.is_none() {
            object.width = look.frame.width;
            object.height = look.height;
        }
    }
    object.text.push_str(tag.attribute("alt").unwrap_or_default());
    for child in &tag.children {
        match child {
            Dom::Element(tag) => fallbacks(tag, object),
            Dom::Text(text) => object.text.push_str(text),
            Dom::Numbered(..) => {}
        }
    }
}

pub(super) fn marker(list_style: &str, number: usize) -> String {
    let text = match list_style.trim_start_matches("lower-").trim_start_matches("upper-") {
        "none" => return String::new(),
        "circle" => return "◦".into(),
        "square" => return "▪".into(),
        "alpha" | "latin" => {
            let digits = std::iter::successors(number.checked_sub(1), |rest| (rest / 26).checked_sub(1));
            digits.fold(String::new(), |text, rest| format!("{}{text}", char::from(b'a' + (rest % 26) as u8)))
        }
        "roman" if number < 4000 => {
            let places = [["m", "", ""], ["c", "d", "m"], ["x", "l", "c"], ["i", "v", "x"]];
            let shapes = ["", "0", "00", "000", "01", "1", "10", "100", "1000", "02"];
            let digits = format!("{number:04}").into_bytes().into_iter().zip(places);
            digits
                .flat_map(|(digit, signs)| {
                    shapes[usize::from(digit - b'0')].bytes().map(move |sign| signs[usize::from(sign - b'0')])
                })
                .collect()
        }
        "decimal-leading-zero" => format!("{number:02}"),
        "decimal" | "roman" => number.to_string(),
        _ => return "•".into(),
    };
    format!("{}.", if list_style.starts_with("upper-") { text.to_uppercase() } else { text })
}
