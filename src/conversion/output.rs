//! Indented ReqIF, written from start to end.

use crate::tags::{REQIF_NAMESPACE, SECTIONS};
use crate::xml;

/// Deeper elements are indented no further, which keeps the size of a deep hierarchy linear.
const DEEPEST_INDENT: usize = 24;

pub(crate) struct Output {
    text: String,
    /// How deep the first element lies.
    base: usize,
    open: Vec<String>,
    /// The innermost element has no content yet.
    is_empty: bool,
}

pub(crate) struct Header {
    pub identifier: String,
    pub comment: String,
    pub created: String,
    pub source_tool: String,
    pub title: String,
}

impl Output {
    /// A whole document, from the members of its sections in the schema's order.
    pub fn document(header: &Header, sections: [Self; SECTIONS.len()]) -> String {
        let mut out = Self { text: r#"<?xml version="1.0" encoding="UTF-8"?>"#.into(), ..Self::at_level(0) };
        out.open("REQ-IF", &[("xmlns", REQIF_NAMESPACE), ("xmlns:xhtml", xml::XHTML_NAMESPACE)]);
        out.open("THE-HEADER", &[]);
        out.open("REQ-IF-HEADER", &[("IDENTIFIER", &header.identifier)]);
        out.text("COMMENT", &header.comment);
        out.text("CREATION-TIME", &header.created);
        out.text("REQ-IF-TOOL-ID", "reqdesk");
        out.text("REQ-IF-VERSION", "1.0");
        out.text("SOURCE-TOOL-ID", &header.source_tool);
        out.text("TITLE", &header.title);
        out.close();
        out.close();
        out.open("CORE-CONTENT", &[]);
        out.open("REQ-IF-CONTENT", &[]);
        for ((_, name), members) in SECTIONS.iter().zip(sections) {
            out.open(name, &[]);
            out.append(members);
            out.close();
        }
        out.finish_members() + "\n"
    }

    /// For the members of one of a document's sections.
    pub fn section() -> Self {
        Self::at_level(4)
    }

    pub fn at_level(base: usize) -> Self {
        Self { text: String::new(), base, open: Vec::new(), is_empty: false }
    }

    pub fn open(&mut self, name: &str, attributes: &[(&str, &str)]) {
        self.new_line();
        self.text.extend(["<", name]);
        for (name, value) in attributes {
            self.text.extend([" ", name, "=\"", &xml::escape_attribute(value), "\""]);
        }
        self.text.push('>');
        self.open.push(name.to_owned());
        self.is_empty = true;
    }

    pub fn close(&mut self) {
        let Some(name) = self.open.pop() else { return };
        if self.is_empty {
            self.text.insert(self.text.len() - 1, '/');
        } else {
            self.new_line();
            self.text.extend(["</", &name, ">"]);
        }
        self.is_empty = false;
    }

    pub fn markup(&mut self, name: &str, markup: &str) {
        self.new_line();
        self.text.extend(["<", name, ">", markup, "</", name, ">"]);
    }

    pub fn text(&mut self, name: &str, text: &str) {
        self.markup(name, &xml::escape_text(text));
    }

    /// One reference to an element called `target`, inside its `wrapper`.
    pub fn reference(&mut self, wrapper: &str, target: &str, identifier: &str) {
        self.markup(wrapper, &format!("<{target}-REF>{}</{target}-REF>", xml::escape_text(identifier)));
    }

    pub fn append(&mut self, mut other: Self) {
        self.is_empty &= other.text.is_empty();
        // The objects are most of a document, and a copy of them would need as much memory again.
        if other.text.len() > self.text.len() {
            other.text.insert_str(0, &self.text);
            self.text = other.text;
        } else {
            self.text.push_str(&other.text);
        }
    }

    pub fn finish_members(mut self) -> String {
        while !self.open.is_empty() {
            self.close();
        }
        self.text
    }

    fn new_line(&mut self) {
        self.is_empty = false;
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n("  ", (self.base + self.open.len()).min(DEEPEST_INDENT)));
    }
}
