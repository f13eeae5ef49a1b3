//! Changes to XML text at given places, laid out like their surroundings.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Piece;
use super::namespace::Scope;
use crate::xml::{self, Element, Tag};

/// XML to be inserted.
#[derive(Debug, Clone)]
pub(super) enum Markup {
    Element {
        name: String,
        attributes: Vec<(&'static str, String)>,
        children: Vec<Markup>,
    },
    /// Written as it is, with no white space around it.
    Raw(String),
    /// An element of the source that moves here, with the changes inside it.
    Moved(Range<usize>),
}

impl Markup {
    pub fn element(name: impl Into<String>, children: Vec<Markup>) -> Self {
        Self::Element { name: name.into(), attributes: Vec::new(), children }
    }

    pub fn text(name: impl Into<String>, text: &str) -> Self {
        Self::element(name, vec![Self::Raw(xml::escape_text(text))])
    }
}

pub(super) struct Splices<'a> {
    text: &'a str,
    /// The prefix of ReqIF elements, with its colon.
    prefix: String,
    /// Declares that prefix on each new element, in a file that gives it another meaning somewhere. Otherwise empty.
    declaration: String,
    /// One level of indentation.
    step: &'a str,
    list: Vec<(Range<usize>, Vec<Piece>)>,
    /// The new content of `<x/>` elements, by where they start. Each is opened once, for all that goes in.
    opened: BTreeMap<usize, (Tag<'a>, Vec<Markup>)>,
}

impl<'a> Splices<'a> {
    pub fn new(text: &'a str, root: Tag<'a>, scope: &Scope) -> Self {
        let after_root = &text[root.end()..];
        let gap = &after_root[..after_root.len() - after_root.trim_start_matches(xml::is_space).len()];
        let step = gap.rsplit(['\n', '\r']).next().unwrap_or_default();
        let prefix = root.name[..root.name.len() - root.local().len()].to_owned();
        let mut declaration = String::new();
        for (declared, name) in root.namespaces() {
            if declared == xml::prefix(root.name) && !scope.contains(&(declared, name)) {
                let colon = if declared.is_empty() { "" } else { ":" };
                declaration = format!(" xmlns{colon}{declared}=\"{}\"", xml::escape_attribute(&Tag::decode(name)));
            }
        }
        Self { text, prefix, declaration, step, list: Vec::new(), opened: BTreeMap::new() }
    }

    pub fn replace(&mut self, range: Range<usize>, text: String) {
        self.list.push((range, vec![Piece::New(text)]));
    }

    /// Removes an element or an attribute, with the white space before it.
    pub fn remove(&mut self, range: Range<usize>) {
        self.list.push((xml::with_leading_space(self.text, range), Vec::new()));
    }

    pub fn set_attribute(&mut self, tag: Tag, name: &str, value: Option<&str>) {
        match (tag.attribute_ranges(name), value.map(xml::escape_attribute)) {
            (Some((_, old)), Some(value)) => self.replace(old, value),
            (Some((whole, _)), None) => self.remove(whole),
            (None, Some(value)) => {
                self.replace(tag.attributes_end()..tag.attributes_end(), format!(" {name}=\"{value}\""));
            }
            (None, None) => {}
        }
    }

    pub fn set_content(&mut self, element: &Element<'a>, content: String) {
        if element.tag.is_empty() {
            self.append(element, vec![Markup::Raw(content)]);
        } else {
            self.replace(element.content(), content);
        }
    }

    pub fn insert_after(&mut self, sibling: Range<usize>, items: Vec<Markup>) {
        self.insert(sibling.end, &self.margin(sibling.start), items);
    }

    pub fn insert_before(&mut self, sibling: Range<usize>, items: Vec<Markup>) {
        let at = xml::with_leading_space(self.text, sibling.clone()).start;
        self.insert(at, &self.margin(sibling.start), items);
    }

    pub fn append(&mut self, parent: &Element<'a>, items: Vec<Markup>) {
        if let Some(last) = parent.elements().next_back() {
            self.insert_after(last.range(), items);
        } else if parent.tag.is_empty() {
            self.opened.entry(parent.tag.start).or_insert((parent.tag, Vec::new())).1.extend(items);
        } else {
            self.insert(parent.tag.end(), &self.deeper(&self.margin(parent.tag.start)), items);
        }
    }

    pub fn finish(mut self) -> Vec<Piece> {
        for (start, (tag, items)) in std::mem::take(&mut self.opened) {
            let mut pieces = Vec::new();
            self.render_content(&items, ["", tag.name], &self.margin(start), &mut pieces);
            self.list.push((tag.end() - "/>".len()..tag.end(), pieces));
        }
        // Stable, so that insertions at one place keep their order; they come before a removal that starts there.
        self.list.sort_by_key(|(range, _)| (range.start, range.end));
        let mut out = Vec::new();
        self.expand(0..self.text.len(), &mut out);
        out
    }

    /// Copies `range` with the splices inside it. Those within a part that was removed or moved away are passed over.
    fn expand(&self, range: Range<usize>, out: &mut Vec<Piece>) {
        let first = self.list.partition_point(|(splice, _)| splice.start <= range.start);
        let mut done = range.start;
        for (splice, pieces) in self.list[first..].iter().take_while(|(splice, _)| splice.start < range.end) {
            if splice.start < done {
                continue;
            }
            out.push(Piece::Source(done..splice.start));
            for piece in pieces {
                match piece {
                    Piece::Source(moved) => self.expand(moved.clone(), out),
                    Piece::New(_) => out.push(piece.clone()),
                }
            }
            done = splice.end;
        }
        out.push(Piece::Source(done..range.end));
    }

    /// The line end and indentation before the element at `start`; empty if it does not begin a line.
    fn margin(&self, start: usize) -> String {
        let space = &self.text[xml::with_leading_space(self.text, start..start)];
        let Some(last) = space.rfind(['\n', '\r']) else { return String::new() };
        let line_end = if space[..=last].ends_with("\r\n") { last - 1 } else { last };
        space[line_end..].to_owned()
    }

    fn deeper(&self, margin: &str) -> String {
        if margin.is_empty() { String::new() } else { [margin, self.step].concat() }
    }

    fn insert(&mut self, at: usize, margin: &str, items: Vec<Markup>) {
        let mut pieces = Vec::new();
        for item in items {
            self.render(&item, margin, &mut pieces);
        }
        self.list.push((at..at, pieces));
    }

    pub fn render(&self, markup: &Markup, margin: &str, out: &mut Vec<Piece>) {
        match markup {
            Markup::Raw(text) => push(out, &[text]),
            Markup::Moved(range) => {
                push(out, &[margin]);
                out.push(Piece::Source(range.clone()));
            }
            Markup::Element { name, attributes, children } => {
                push(out, &[margin, "<", &self.prefix, name, &self.declaration]);
                for (name, value) in attributes {
                    push(out, &[" ", name, "=\"", &xml::escape_attribute(value), "\""]);
                }
                if children.is_empty() {
                    push(out, &["/>"]);
                } else {
                    self.render_content(children, [&self.prefix, name], margin, out);
                }
            }
        }
    }

    /// From the `>` of a start tag to the end tag.
    fn render_content(&self, children: &[Markup], [prefix, name]: [&str; 2], margin: &str, out: &mut Vec<Piece>) {
        if let [Markup::Raw(text)] = children {
            return push(out, &[">", text, "</", prefix, name, ">"]);
        }
        push(out, &[">"]);
        let deeper = self.deeper(margin);
        for child in children {
            self.render(child, &deeper, out);
        }
        push(out, &[margin, "</", prefix, name, ">"]);
    }
}

fn push(out: &mut Vec<Piece>, texts: &[&str]) {
    match out.last_mut() {
        Some(Piece::New(last)) => last.extend(texts.iter().copied()),
        _ => out.push(Piece::New(texts.concat())),
    }
}
