//! The styles of an OpenDocument spreadsheet, as far as they change what a cell says.

use hashbrown::{HashMap, HashSet};

use super::attribute;
use crate::richtext::{Script, Style};
use crate::xml::{self, Element};

#[derive(Default)]
pub(super) struct Styles {
    /// By family and name.
    all: HashMap<(Family, String), Stored>,
    hidden_tables: HashSet<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Family {
    Cell,
    Text,
}

struct Stored {
    parent: String,
    /// Each name without its prefix, and its value.
    properties: Vec<(String, String)>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Look {
    pub style: Style,
    pub font: String,
    pub is_coloured: bool,
}

impl Styles {
    pub fn add(&mut self, holder: &Element) {
        for style in holder.descendants().filter(|element| element.local() == "style") {
            let own = |name| attribute(style.tag, name).unwrap_or_default().into_owned();
            let mut properties = Vec::new();
            for (name, value) in style.elements().flat_map(|group| group.tag.attributes()) {
                properties.push((xml::local_name(name).to_owned(), value.into_owned()));
            }
            // A line's style and its type each turn it on, and either turns it off.
            for (style_of, type_of) in
                [("text-line-through-style", "text-line-through-type"), ("text-underline-style", "text-underline-type")]
            {
                let said = properties.iter().filter(|(name, _)| name == style_of || name == type_of);
                let value = said.map(|(_, value)| value.clone()).min_by_key(|value| value != "none");
                properties.extend(value.map(|value| (style_of.to_owned(), value)));
            }
            let family = match &*own("family") {
                "table-cell" => Family::Cell,
                "text" => Family::Text,
                _ => {
                    if properties.iter().any(|(name, value)| name == "display" && value == "false") {
                        self.hidden_tables.insert(own("name"));
                    }
                    continue;
                }
            };
            self.all.insert((family, own("name")), Stored { parent: own("parent-style-name"), properties });
        }
    }

    pub fn hides_table(&self, style: &str) -> bool {
        self.hidden_tables.contains(style)
    }

    /// `look`, with what a style and its parents set.
    pub fn applied(&self, mut look: Look, family: Family, name: &str) -> Look {
        const DEEPEST: usize = 10;
        let find = |name: &str| self.all.get(&(family, name.to_owned()));
        let chain: Vec<_> = std::iter::successors(find(name), |style| find(&style.parent)).take(DEEPEST).collect();
        for (name, value) in chain.into_iter().rev().flat_map(|style| &style.properties) {
            match &**name {
                "font-weight" => {
                    look.style.bold = value == "bold" || value.parse::<u32>().is_ok_and(|weight| weight >= 600)
                }
                "font-style" => look.style.italic = value != "normal",
                "text-underline-style" => look.style.underline = value != "none",
                "text-line-through-style" => look.style.strike = value != "none",
                "text-position" => look.style.script = script(value),
                "font-name" | "font-family" => look.font.clone_from(value),
                "color" | "background-color" => {
                    look.is_coloured |= !matches!(&**value, "#000000" | "#ffffff" | "transparent")
                }
                _ => {}
            }
        }
        look
    }
}

/// From such as `super 58%` or `-33% 58%`.
fn script(position: &str) -> Script {
    let shift = position.split(' ').next().unwrap_or_default();
    let percent: f32 = shift.trim_end_matches('%').parse().unwrap_or(0.0);
    if shift == "super" || percent > 0.0 {
        Script::Super
    } else if shift == "sub" || percent < 0.0 {
        Script::Sub
    } else {
        Script::None
    }
}
