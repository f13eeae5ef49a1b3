//! What a cell shows of an object. Export and import both ask here, so they cannot disagree.

use jiff::civil::{DateTime, Time};

use crate::model::{self, DefinitionId, Kind, Model, ObjectId};
use crate::richtext::{self, Destination, Flat, Object, Style};
use crate::view::{self, Column, Nesting, Own, Reading};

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
    Own(Own),
}

impl Field {
    pub fn of(column: &Column) -> Self {
        match column {
            Column::Id => Self::Id,
            Column::Main => Self::Main,
            Column::Own(own) => Self::Own(*own),
            Column::Attribute(name) => Self::Attribute(name.clone()),
        }
    }

    pub fn title(&self) -> String {
        match self {
            Self::Id => Column::Id.title(),
            Self::Heading => "Heading".into(),
            Self::Name => "Name".into(),
            Self::Own(own) => own.title().into(),
            Self::Main => Column::Main.title(),
            Self::Attribute(name) => view::shorten(&view::attribute_title(name), 200),
        }
    }

    pub fn definition(&self, reading: &Reading, object: model::Object) -> Option<DefinitionId> {
        let main = || reading.main(object, Nesting::Leaf);
        match self {
            Self::Id => reading.id_definition(object),
            // The main parts are told by comparing their texts, so rows that cannot have such a cell are not asked.
            Self::Heading => reading.heading(object, Nesting::Leaf).filter(|_| {
                let main = main();
                main.heading.is_some() && main.text.or(main.title).is_some()
            }),
            Self::Name => reading.possible(object).title.filter(|_| {
                let main = main();
                main.title.is_some() && main.text.or(main.erased).is_some()
            }),
            Self::Main => Column::Main.definition(reading, object),
            Self::Own(_) => None,
            Self::Attribute(name) => Column::Attribute(name.clone()).definition(reading, object),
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
    /// What it does not say as it was written.
    pub flaws: Vec<String>,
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
            flaws: Vec::new(),
        }
    }

    pub fn rich(markup: &str) -> Self {
        let parsed = richtext::parse(markup);
        let mut flat = Flat::of(&parsed.blocks, Destination::Cell);
        for (text, _) in &mut flat.runs {
            *text = crate::xml::allowed_text(text);
        }
        let plain = Self::fitted(flat.runs.iter().map(|(text, _)| &**text).collect());
        Self {
            runs: if plain.is_cut { Vec::new() } else { flat.runs },
            objects: flat.objects,
            flaws: parsed.flaws,
            ..plain
        }
    }

    pub fn of(model: &Model, reading: &Reading, field: &Field, object: ObjectId) -> Self {
        let definition = field.definition(reading, model.at(object));
        let kind = definition.filter(|_| *field != Field::Id).and_then(|id| model[id].kind()).unwrap_or(Kind::String);
        let content = match (field, definition.and_then(|id| model.at(object).value_or_default(id))) {
            (Field::Id, _) => Self::plain(&reading.visible_id(model.at(object))),
            (Field::Main, None) => Self::plain(&Column::Main.text(reading, model.at(object))),
            (Field::Own(own), _) => Self::plain(&own.text(model.at(object))),
            (_, None) => Self::plain(""),
            (_, Some(value)) if value.kind == Kind::Xhtml => Self::rich(value.text()),
            (_, Some(value)) => match (kind == Kind::Date).then(|| date(value.text())).flatten() {
                Some(moment) => Self::plain(&(date_text(moment) + &view::telling_zone(value.text()))),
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

    /// Such as “ UTC+2”, after a date that needs it.
    pub fn zone(&self) -> &str {
        if self.kind == Kind::Date { &self.text[crate::edit::split_zone(&self.text).0.len()..] } else { "" }
    }

    /// The date, if spreadsheets agree on it. They count the first two months of 1900 differently.
    pub fn date(&self) -> Option<DateTime> {
        (self.kind == Kind::Date).then(|| date(&self.text))?.filter(|moment| moment.year() > 1900)
    }
}

/// The day and time as they are written, whatever the zone.
pub(super) fn date(text: &str) -> Option<DateTime> {
    crate::edit::split_zone(text.trim()).0.trim_end_matches('Z').parse().ok()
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
