//! What a cell shows of an object. Export and import both ask here, so they cannot disagree.

use jiff::civil::{DateTime, Time};

use crate::model::{self, DefinitionId, Kind, Model, ObjectId};
use crate::richtext::{self, Block, Inline, Object, Purpose, Style};
use crate::view::{self, Column, Conventions, Nesting};

/// Excel holds 32,767 UTF-16 units in a cell. This leaves room for the mark, and for a guard in CSV.
const LONGEST: usize = 32_700;
pub(super) const CUT: &str = " [… cut: the whole text is in the ReqIF file]";

/// A column whose cells stand for values.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Field {
    Id,
    /// A heading or a name has a cell of its own only in a row that has a text too.
    Heading,
    Name,
    Main,
    Attribute(String),
}

impl Field {
    pub fn of(column: &Column) -> Self {
        match column {
            Column::Id => Self::Id,
            Column::Main => Self::Main,
            Column::Attribute(name) => Self::Attribute(name.clone()),
        }
    }

    pub fn title(&self) -> String {
        match self {
            Self::Id => Column::Id.title(),
            Self::Heading => "Heading".into(),
            Self::Name => "Name".into(),
            Self::Main => Column::Main.title(),
            Self::Attribute(name) => view::shorten(&view::attribute_title(name), 200),
        }
    }

    pub fn definition(&self, conventions: &Conventions, object: model::Object) -> Option<DefinitionId> {
        let main = || conventions.main(object, Nesting::Leaf);
        match self {
            Self::Id => conventions.id_definition(object),
            // The main parts are told by comparing their texts, so rows that cannot have such a cell are not asked.
            Self::Heading => conventions.heading(object, Nesting::Leaf).filter(|_| {
                let main = main();
                main.text.or(main.title).is_some()
            }),
            Self::Name => conventions.possible(object).title.filter(|_| {
                let main = main();
                main.title.is_some() && main.text.is_some()
            }),
            Self::Main => Column::Main.definition(conventions, object),
            Self::Attribute(name) => Column::Attribute(name.clone()).definition(conventions, object),
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Content {
    pub definition: Option<DefinitionId>,
    pub kind: Kind,
    /// Numbers have a point, and dates start with the year.
    pub text: String,
    /// The same text with its formatting, if it is rich.
    pub runs: Vec<(String, Style)>,
    pub objects: Vec<Object>,
    pub is_cut: bool,
}

impl Content {
    pub fn plain(text: &str) -> Self {
        Self::fitted(crate::xml::allowed_text(text))
    }

    fn fitted(mut text: String) -> Self {
        let mut lengths = text.char_indices().scan(0, |units, (at, c)| {
            *units += c.len_utf16();
            Some((at, *units))
        });
        let end = (text.len() > LONGEST).then(|| lengths.find(|&(_, units)| units > LONGEST)).flatten();
        if let Some((at, _)) = end {
            text.replace_range(at.., CUT);
        }
        Self {
            definition: None,
            kind: Kind::String,
            text,
            runs: Vec::new(),
            objects: Vec::new(),
            is_cut: end.is_some(),
        }
    }

    pub fn rich(markup: &str) -> Self {
        let mut flat = Flat::default();
        flat.blocks(&richtext::parse(markup).blocks, "\n");
        let plain = Self::fitted(flat.runs.iter().map(|(text, _)| &**text).collect());
        Self { runs: if plain.is_cut { Vec::new() } else { flat.runs }, objects: flat.objects, ..plain }
    }

    pub fn of(model: &Model, conventions: &Conventions, field: &Field, object: ObjectId) -> Self {
        let definition = field.definition(conventions, model.at(object));
        let kind = definition.filter(|_| *field != Field::Id).and_then(|id| model[id].kind()).unwrap_or(Kind::String);
        let content = match (field, definition.and_then(|id| model.at(object).value_or_default(id))) {
            (Field::Id, _) => Self::plain(&conventions.visible_id(model.at(object))),
            (Field::Main, None) => Self::plain(&conventions.summary(model.at(object), usize::MAX)),
            (_, None) => Self::plain(""),
            (_, Some(value)) if value.kind == Kind::Xhtml => Self::rich(value.text()),
            (_, Some(value)) => match (kind == Kind::Date).then(|| date(value.text())).flatten() {
                Some(moment) => Self::plain(&date_text(moment)),
                None => Self::plain(&view::display_text(model, value)),
            },
        };
        Self { definition, kind, ..content }
    }

    /// The number, if a spreadsheet can hold all of its digits.
    pub fn number(&self) -> Option<f64> {
        if !matches!(self.kind, Kind::Integer | Kind::Real) {
            return None;
        }
        let digits = self.text.split(['e', 'E']).next().unwrap_or_default().replace(['.', '-', '+'], "");
        let fits = digits.trim().trim_matches('0').len() <= 15;
        self.text.trim().parse::<f64>().ok().filter(|number| fits && number.abs() < 1e15)
    }

    /// The date, if spreadsheets agree on it. They count the first two months of 1900 differently.
    pub fn date(&self) -> Option<DateTime> {
        (self.kind == Kind::Date).then(|| date(&self.text))?.filter(|moment| moment.year() > 1900)
    }
}

/// The day and time as they are written, whatever the zone.
pub(super) fn date(text: &str) -> Option<DateTime> {
    text.trim().trim_end_matches('Z').parse().ok()
}

pub(super) fn date_text(moment: DateTime) -> String {
    moment.strftime(if moment.time() == Time::midnight() { "%Y-%m-%d" } else { "%Y-%m-%d %H:%M:%S" }).to_string()
}

/// A cell's text without what spreadsheets change unasked: spaces, the spelling of numbers, a date's seconds.
pub(super) fn canonical(kind: Kind, text: &str) -> String {
    let typed = match kind {
        Kind::Integer | Kind::Real => {
            (text.trim().parse::<i128>().ok().filter(|whole| whole.unsigned_abs() >= 10u128.pow(15)))
                .map(|whole| whole.to_string())
                .or_else(|| Some(format!("{:.14e}", text.trim().parse::<f64>().ok()? + 0.0)))
        }
        Kind::Date => date(text).map(|moment| moment.strftime("%Y-%m-%d %H:%M").to_string()),
        Kind::Boolean => crate::edit::spelled(kind, text).ok(),
        Kind::Enumeration => {
            let words = |name: &str| name.split_whitespace().collect::<Vec<_>>().join(" ");
            let mut names: Vec<_> = text.split([',', ';', '\n']).map(words).filter(|name| !name.is_empty()).collect();
            names.sort();
            Some(names.join("\n"))
        }
        Kind::String | Kind::Xhtml => None,
    };
    typed.unwrap_or_else(|| single_spaced(text))
}

/// One space between words, and one line feed between the lines that have any.
fn single_spaced(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for line in text.split(['\n', '\r']) {
        for (index, word) in line.split_whitespace().enumerate() {
            if !out.is_empty() {
                out.push(if index == 0 { '\n' } else { ' ' });
            }
            out.push_str(word);
        }
    }
    out
}

/// Blocks as one text: lists keep their markers, tables their rows, and objects their names.
#[derive(Default)]
struct Flat {
    runs: Vec<(String, Style)>,
    objects: Vec<Object>,
    /// What comes before the next text, if any comes.
    gap: String,
    marker: String,
    depth: usize,
}

impl Flat {
    fn push(&mut self, text: &str, style: &Style) {
        let gap = std::mem::take(&mut self.gap);
        let lead = if self.runs.is_empty() { String::new() } else { gap } + &std::mem::take(&mut self.marker);
        for (text, style) in [(&*lead, &Style::default()), (text, style)] {
            match self.runs.last_mut() {
                _ if text.is_empty() => {}
                Some((last, same)) if same == style => last.push_str(text),
                _ => self.runs.push((text.to_owned(), style.clone())),
            }
        }
    }

    fn blocks(&mut self, blocks: &[Block], between: &str) {
        for block in blocks {
            match block {
                Block::Paragraph(paragraph) => {
                    for inline in &paragraph.inlines {
                        self.inline(inline);
                    }
                }
                Block::Group(group) => {
                    let is_item = matches!(group.purpose, Purpose::Item { .. });
                    if let Purpose::Item { marker } = &group.purpose {
                        self.marker = format!("{}{marker} ", "    ".repeat(self.depth));
                    }
                    self.depth += usize::from(is_item);
                    self.blocks(&group.blocks, between);
                    self.depth -= usize::from(is_item);
                    self.marker.clear();
                }
                Block::Table(table) => {
                    self.blocks(&table.caption, between);
                    for row in table.cells.chunk_by(|a, b| a.place.rows.start == b.place.rows.start) {
                        for (index, cell) in row.iter().enumerate() {
                            if index > 0 && !table.for_layout {
                                self.push("| ", &Style::default());
                            }
                            self.blocks(&cell.blocks, " ");
                        }
                        self.gap = between.into();
                    }
                }
                Block::Rule => {}
            }
            self.gap = between.into();
        }
    }

    fn inline(&mut self, inline: &Inline) {
        match inline {
            Inline::Text(text, style) => self.push(&crate::xml::allowed_text(text), style),
            Inline::Object(object) => {
                let name = crate::xml::allowed_text(&crate::picture::name_of(object));
                self.push(&format!("[{name}]"), &Style::default());
                self.objects.push(object.clone());
            }
        }
    }
}

#[test]
fn spaces_and_empty_lines_do_not_count() {
    assert_eq!(canonical(Kind::String, "\n a \t b\u{a0}c\r\n \n d\re "), "a b c\nd\ne");
    assert_eq!(canonical(Kind::Enumeration, " Not  agreed;;Blue,\n"), "Blue\nNot agreed");
}
