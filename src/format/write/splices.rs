//! Changes to XML text at given places, laid out like their surroundings.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Piece;
use super::fresh::{Fresh, Markup};
use crate::xml::{self, Element, Tag};

pub(super) struct Splices<'a> {
    text: &'a str,
    list: Vec<(Range<usize>, Vec<Piece>)>,
    insertions: Vec<Insertion<'a>>,
    /// The new children of `<x/>` elements, by where they start. Each is opened once, for all that goes in.
    opened: BTreeMap<usize, (Tag<'a>, Vec<Markup<'a>>)>,
}

struct Insertion<'a> {
    /// The place in the list that waits for its text.
    splice: usize,
    margin: Margin,
    items: Vec<Markup<'a>>,
}

/// By where an element of the source starts.
enum Margin {
    Beside(usize),
    Inside(usize),
}

impl<'a> Splices<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, list: Vec::new(), insertions: Vec::new(), opened: BTreeMap::new() }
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
            self.replace(end_of_empty(element.tag), format!(">{content}</{}>", element.tag.name));
        } else {
            self.replace(element.content(), content);
        }
    }

    pub fn insert_after(&mut self, sibling: Range<usize>, items: Vec<Markup<'a>>) {
        self.insert(sibling.end, Margin::Beside(sibling.start), items);
    }

    pub fn insert_before(&mut self, sibling: Range<usize>, items: Vec<Markup<'a>>) {
        let at = xml::with_leading_space(self.text, sibling.clone()).start;
        self.insert(at, Margin::Beside(sibling.start), items);
    }

    pub fn append(&mut self, parent: &Element<'a>, items: Vec<Markup<'a>>) {
        if let Some(last) = parent.elements().next_back() {
            self.insert_after(last.range(), items);
        } else if parent.tag.is_empty() {
            self.opened.entry(parent.tag.start).or_insert((parent.tag, Vec::new())).1.extend(items);
        } else {
            self.insert(parent.tag.end(), Margin::Inside(parent.tag.start), items);
        }
    }

    pub fn finish(mut self, fresh: &Fresh) -> Result<Vec<Piece>, xml::Error> {
        for Insertion { splice, margin, items } in std::mem::take(&mut self.insertions) {
            let margin = match margin {
                Margin::Beside(sibling) => self.margin(sibling),
                Margin::Inside(parent) => fresh.style.deeper(&self.margin(parent)),
            };
            self.list[splice].1 = fresh.pieces(&items, &margin)?;
        }
        for (start, (tag, items)) in std::mem::take(&mut self.opened) {
            let margin = self.margin(start);
            let mut pieces = vec![Piece::New(">".into())];
            pieces.extend(fresh.pieces(&items, &fresh.style.deeper(&margin))?);
            pieces.push(Piece::New(format!("{margin}</{}>", tag.name)));
            self.list.push((end_of_empty(tag), pieces));
        }
        // Stable, so that insertions at one place keep their order; they come before a removal that starts there.
        self.list.sort_by_key(|(range, _)| (range.start, range.end));
        let mut out = Vec::new();
        self.expand(0..self.text.len(), &mut out);
        Ok(out)
    }

    /// Copies `range` with the splices inside it. Those within a part that was removed or moved away are passed over.
    /// An element stands in one place only, so each splice is used once.
    fn expand(&mut self, range: Range<usize>, out: &mut Vec<Piece>) {
        let first = self.list.partition_point(|(splice, _)| splice.start <= range.start);
        let end = self.list.partition_point(|(splice, _)| splice.start < range.end);
        let mut done = range.start;
        for index in first..end {
            let splice = self.list[index].0.clone();
            if splice.start < done {
                continue;
            }
            out.push(Piece::Source(done..splice.start));
            for piece in std::mem::take(&mut self.list[index].1) {
                match piece {
                    Piece::Source(moved) => self.expand(moved, out),
                    Piece::New(_) => out.push(piece),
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

    fn insert(&mut self, at: usize, margin: Margin, items: Vec<Markup<'a>>) {
        self.insertions.push(Insertion { splice: self.list.len(), margin, items });
        self.list.push((at..at, Vec::new()));
    }
}

/// Where the `/>` of `<x/>` stands.
fn end_of_empty(tag: Tag) -> Range<usize> {
    tag.end() - "/>".len()..tag.end()
}
