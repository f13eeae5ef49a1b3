//! Plays another program that imports a file and exports it again. It knows XML, and nothing of our model.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::TestRng;

use crate::xml::{self, escape_attribute, escape_text};

/// What the other program does to every file. None of it changes what the file says.
#[derive(Debug, Clone)]
pub(super) struct Habits {
    /// Of a hundred elements, how many get a new identifier.
    pub new_identifiers: u32,
    pub rewraps: bool,
    pub changes_prefixes: bool,
    pub encoding: Encoding,
    pub reorders: bool,
    pub respells: bool,
    /// Of a hundred attributes, how many it does not export.
    pub drops: u32,
    rng: TestRng,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Encoding {
    Utf8,
    Latin1,
    Utf16,
}

pub(super) fn habits() -> impl Strategy<Value = Habits> {
    let share = prop::sample::select(&[0, 10, 50, 100, 100][..]);
    let encoding = prop::sample::select(&[Encoding::Utf8, Encoding::Latin1, Encoding::Utf16][..]);
    let drops = prop::sample::select(&[0, 30][..]);
    (share, any::<[bool; 4]>(), encoding, drops).prop_perturb(|(new_identifiers, switches, encoding, drops), rng| {
        let [rewraps, changes_prefixes, reorders, respells] = switches;
        Habits { new_identifiers, rewraps, changes_prefixes, encoding, reorders, respells, drops, rng }
    })
}

enum Node {
    Element(Element),
    Text(String),
}

struct Element {
    name: String,
    attributes: Vec<(String, String)>,
    children: Vec<Node>,
}

impl Element {
    fn of(element: &xml::Element) -> Self {
        let mut children = Vec::new();
        for child in &element.children {
            match child {
                xml::Node::Element(child) => children.push(Node::Element(Self::of(child))),
                xml::Node::Text(text) => children.push(Node::Text(text.clone())),
                xml::Node::Other(_) => {}
            }
        }
        let attributes = element.tag.attributes().map(|(name, value)| (name.to_owned(), value.into_owned())).collect();
        Self { name: element.tag.name.to_owned(), attributes, children }
    }

    fn local(&self) -> &str {
        xml::local_name(&self.name)
    }

    fn attribute(&self, wanted: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| name == wanted).map(|(_, value)| value.as_str())
    }

    fn elements(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().filter_map(|child| if let Node::Element(element) = child { Some(element) } else { None })
    }

    /// The identifier that a reference names.
    fn target(&self) -> Option<&str> {
        match &self.children[..] {
            [Node::Text(text)] if self.local().ends_with("-REF") => Some(text.trim()),
            _ => None,
        }
    }

    /// Each element after those inside it.
    fn visit(&mut self, action: &mut impl FnMut(&mut Self)) {
        for child in &mut self.children {
            if let Node::Element(element) = child {
                element.visit(action);
            }
        }
        action(self);
    }

    fn write(&self, out: &mut String) {
        out.push_str(&format!("<{}", self.name));
        for (name, value) in &self.attributes {
            out.push_str(&format!(" {name}=\"{}\"", escape_attribute(value)));
        }
        out.push('>');
        for child in &self.children {
            match child {
                Node::Element(element) => element.write(out),
                Node::Text(text) => out.push_str(&escape_text(text)),
            }
        }
        out.push_str(&format!("</{}>", self.name));
    }
}

impl Habits {
    /// The documents of one file after their way through the program. It keeps the attributes named in `needed`.
    pub fn export(&mut self, documents: &[String], needed: &BTreeSet<String>) -> Vec<Vec<u8>> {
        let mut file = Element { name: String::new(), attributes: Vec::new(), children: Vec::new() };
        for document in documents {
            let nodes = xml::parse(document).unwrap();
            file.children.push(Node::Element(Element::of(nodes.iter().find_map(xml::Node::element).unwrap())));
        }
        self.drop_attributes(&mut file, needed);
        self.renew_identifiers(&mut file);
        if self.rewraps {
            file.visit(&mut rewrap);
        }
        if self.respells {
            file.visit(&mut respell);
        }
        if self.reorders {
            file.visit(&mut |element| self.reorder(element));
        }
        if self.changes_prefixes {
            file.visit(&mut change_prefix);
        }
        let mut exported = Vec::new();
        for root in file.elements() {
            let mut text = String::new();
            root.write(&mut text);
            exported.push(self.encoding.encode(&text));
        }
        exported
    }

    fn happens(&mut self, percent: u32) -> bool {
        self.rng.next_u32() % 100 < percent
    }

    fn drop_attributes(&mut self, root: &mut Element, needed: &BTreeSet<String>) {
        let mut dropped = BTreeSet::new();
        root.visit(&mut |element| {
            if let Some(identifier) = element.attribute("IDENTIFIER")
                && element.local().starts_with("ATTRIBUTE-DEFINITION-")
                && !needed.contains(element.attribute("LONG-NAME").unwrap_or(identifier))
                && self.happens(self.drops)
            {
                dropped.insert(identifier.to_owned());
            }
        });
        let names_dropped = |element: &Element| element.target().is_some_and(|target| dropped.contains(target));
        let goes = |element: &Element| {
            let mut definitions = element.elements().filter(|child| child.local() == "DEFINITION");
            element.attribute("IDENTIFIER").is_some_and(|identifier| dropped.contains(identifier))
                || definitions.any(|definition| definition.elements().any(names_dropped))
        };
        root.visit(&mut |parent| {
            let holds_values = parent.local() == "DEFINITION";
            parent.children.retain(|child| match child {
                Node::Element(child) => !goes(child) && (holds_values || !names_dropped(child)),
                Node::Text(_) => true,
            });
        });
    }

    fn renew_identifiers(&mut self, root: &mut Element) {
        let mut renewed = BTreeMap::new();
        root.visit(&mut |element| {
            if let Some(identifier) = element.attribute("IDENTIFIER")
                && element.local() != "ALTERNATIVE-ID"
                && self.happens(self.new_identifiers)
            {
                renewed.insert(identifier.to_owned(), format!("n{:016x}", self.rng.next_u64()));
            }
        });
        root.visit(&mut |element| {
            if let Some(new) = element.target().and_then(|target| renewed.get(target)) {
                element.children = vec![Node::Text(new.clone())];
            }
            for (name, value) in &mut element.attributes {
                if let Some(new) = renewed.get(value)
                    && name == "IDENTIFIER"
                {
                    value.clone_from(new);
                }
            }
        });
    }

    /// The order of rows and of choices means something, and stays.
    fn reorder(&mut self, element: &mut Element) {
        element.attributes.reverse();
        let lists = ["DATATYPES", "SPEC-TYPES", "SPEC-OBJECTS", "SPEC-RELATIONS", "VALUES", "EDITABLE-ATTS"];
        if lists.contains(&element.local()) {
            element.children.sort_by_cached_key(|_| self.rng.next_u32());
        }
    }
}

/// Bare text gets a paragraph, and all else one more division.
fn rewrap(holder: &mut Element) {
    if holder.local() != "THE-VALUE" {
        return;
    }
    for child in &mut holder.children {
        let Node::Element(top) = child else { continue };
        if top.local() != "div" {
            continue;
        }
        let inner = if top.elements().next().is_none() { "p" } else { "div" };
        let name = format!("{}{inner}", top.name.trim_end_matches("div"));
        let wrapper = Element { name, attributes: Vec::new(), children: std::mem::take(&mut top.children) };
        top.children = vec![Node::Text("\n      ".into()), Node::Element(wrapper), Node::Text("\n    ".into())];
    }
}

fn respell(element: &mut Element) {
    let kind = element.local().trim_start_matches("ATTRIBUTE-VALUE-").to_owned();
    for (name, value) in &mut element.attributes {
        let is_value = name == "THE-VALUE";
        let is_flag = name == "IS-EDITABLE" || name == "MULTI-VALUED";
        let is_number = value.starts_with(|c: char| c.is_ascii_digit()) && !value.contains(['e', 'E']);
        *value = match (kind.as_str(), value.as_str()) {
            (_, "true") if is_flag => "1".into(),
            (_, "false") if is_flag => "0".into(),
            ("BOOLEAN", "true") if is_value => "True".into(),
            ("BOOLEAN", "false") if is_value => "False".into(),
            ("INTEGER", number) if is_value && is_number => format!("+0{number}"),
            ("REAL", number) if is_value && is_number && number.contains('.') => format!("{number}00"),
            ("DATE", date) if is_value => date.replace('Z', "+00:00"),
            _ => continue,
        };
    }
}

/// ReqIF's own elements get the prefix `p`, and every prefix that there was gets longer.
fn change_prefix(element: &mut Element) {
    let is_reqif = element.name.chars().all(|c| c.is_ascii_uppercase() || c == '-');
    if is_reqif {
        element.name.insert_str(0, "p:");
    } else if element.name.contains(':') {
        element.name.insert(0, 'q');
    }
    for (name, _) in &mut element.attributes {
        if let Some(prefix) = name.strip_prefix("xmlns:") {
            *name = format!("xmlns:q{prefix}");
        } else if name.contains(':') && !name.starts_with("xml:") {
            name.insert(0, 'q');
        }
    }
    if element.name == "p:REQ-IF" {
        element.attributes.push(("xmlns:p".into(), crate::tags::REQIF_NAMESPACE.into()));
    }
}

impl Encoding {
    fn encode(self, text: &str) -> Vec<u8> {
        let declared = |name: &str| format!("<?xml version=\"1.0\" encoding=\"{name}\"?>\r\n{text}");
        match self {
            Self::Utf8 => format!("\u{feff}{}", declared("UTF-8")).into_bytes(),
            Self::Utf16 => {
                format!("\u{feff}{}", declared("UTF-16")).encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            Self::Latin1 => {
                let mut bytes = Vec::new();
                for c in declared("ISO-8859-1").chars() {
                    match u8::try_from(c) {
                        Ok(byte) if !(0x80..0xa0).contains(&byte) => bytes.push(byte),
                        _ => bytes.extend(format!("&#{};", u32::from(c)).bytes()),
                    }
                }
                bytes
            }
        }
    }
}
