//! Writes new XML elements, with the prefix and the indentation of the file that they go into.

use std::ops::Range;

use super::Piece;
use super::namespace::Scope;
use crate::xml::{self, Tag};

/// How a file spells its elements.
pub(super) struct Style<'a> {
    /// The prefix of ReqIF elements, with its colon.
    prefix: &'a str,
    /// Declares that prefix on each new element, in a file that gives it another meaning somewhere. Otherwise empty.
    declaration: String,
    /// One level of indentation.
    step: &'a str,
}

impl<'a> Style<'a> {
    pub fn new(text: &'a str, root: Tag<'a>, scope: &Scope) -> Self {
        let after_root = &text[root.end()..];
        let gap = &after_root[..after_root.len() - after_root.trim_start_matches(xml::is_space).len()];
        let step = gap.rsplit(['\n', '\r']).next().unwrap_or_default();
        let prefix = &root.name[..root.name.len() - root.local().len()];
        let mut declaration = String::new();
        for (declared, name) in root.namespaces() {
            if declared == xml::prefix(root.name) && !scope.contains(&(declared, name)) {
                let colon = if declared.is_empty() { "" } else { ":" };
                declaration = format!(" xmlns{colon}{declared}=\"{}\"", xml::escape_attribute(&Tag::decode(name)));
            }
        }
        Self { prefix, declaration, step }
    }

    /// What stays on one line has no margin, and gets none further in.
    pub fn deeper(&self, margin: &str) -> String {
        if margin.is_empty() { String::new() } else { [margin, self.step].concat() }
    }
}

/// The parts of an element's name, such as `["ATTRIBUTE-VALUE-", "DATE"]`.
pub(super) type Name<'a> = &'a [&'a str];

pub(super) struct Pen<'a> {
    style: &'a Style<'a>,
    /// The line end and indentation before each element.
    margin: String,
    /// The latest start tag still lacks its `>`.
    is_in_tag: bool,
    text: String,
    earlier: Vec<Piece>,
}

impl<'a> Pen<'a> {
    pub fn new(style: &'a Style, margin: &str) -> Self {
        Self { style, margin: margin.to_owned(), is_in_tag: false, text: String::new(), earlier: Vec::new() }
    }

    /// Attributes may follow, and then children. [`Self::end`] must.
    pub fn start(&mut self, name: Name) {
        self.new_line();
        self.text.push('<');
        self.name(name);
        self.text.push_str(&self.style.declaration);
        self.is_in_tag = true;
        if !self.margin.is_empty() {
            self.margin.push_str(self.style.step);
        }
    }

    pub fn attribute(&mut self, name: &str, value: &str) {
        self.text.extend([" ", name, "=\""]);
        xml::push_attribute(&mut self.text, value);
        self.text.push('"');
    }

    pub fn end(&mut self, name: Name) {
        self.step_out();
        if std::mem::take(&mut self.is_in_tag) {
            self.text.push_str("/>");
        } else {
            self.text.push_str(&self.margin);
            self.end_tag(name);
        }
    }

    /// An element that holds `text`, on one line.
    pub fn with_text(&mut self, name: Name, text: &str) {
        self.inline(name, |out| xml::push_text(out, text));
    }

    /// An element that holds `markup` as it is, with no white space around it.
    pub fn with_markup(&mut self, name: Name, markup: &str) {
        self.inline(name, |out| out.push_str(markup));
    }

    /// An element of the source that moves here, with the changes inside it.
    pub fn moved(&mut self, range: Range<usize>) {
        self.new_line();
        self.earlier.extend([Piece::New(std::mem::take(&mut self.text)), Piece::Source(range)]);
    }

    pub fn finish(mut self) -> Vec<Piece> {
        if !self.text.is_empty() {
            self.text.shrink_to_fit();
            self.earlier.push(Piece::New(self.text));
        }
        self.earlier
    }

    fn inline(&mut self, name: Name, content: impl FnOnce(&mut String)) {
        self.start(name);
        self.step_out();
        self.is_in_tag = false;
        self.text.push('>');
        content(&mut self.text);
        self.end_tag(name);
    }

    fn new_line(&mut self) {
        if std::mem::take(&mut self.is_in_tag) {
            self.text.push('>');
        }
        self.text.push_str(&self.margin);
    }

    fn step_out(&mut self) {
        self.margin.truncate(self.margin.len().saturating_sub(self.style.step.len()));
    }

    fn end_tag(&mut self, name: Name) {
        self.text.push_str("</");
        self.name(name);
        self.text.push('>');
    }

    fn name(&mut self, name: Name) {
        self.text.push_str(self.style.prefix);
        self.text.extend(name.iter().copied());
    }
}
