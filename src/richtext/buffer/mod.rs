//! Rich text while it is edited: a flat list of lines, with a caret and a selection.
//!
//! Each line knows the block elements around it, and each character the inline elements. The tree is rebuilt from
//! those, so no edit can unbalance it, and elements that the editor does not understand are carried along.

mod format;
mod lists;
mod load;
mod parts;
mod store;
mod tables;
#[cfg(test)]
mod tests;
mod typing;

use std::ops::Range;
use std::sync::Arc;

use unicode_segmentation::UnicodeSegmentation;

use super::css::{Inherited, Look};
use super::sanitise::Tag;
use crate::base::Selecting;

pub(crate) use format::Format;
pub(crate) use lists::ListKind;
pub(crate) use store::copy_of;
pub(crate) use tables::TableEdit;

/// Cheap enough to clone for each undo step.
#[derive(Debug, Clone)]
pub(crate) struct Buffer {
    lines: Vec<Arc<Line>>,
    /// The outermost `div` is ours, and is left out where one `p` will do.
    wrapped: bool,
    pub anchor: Position,
    pub caret: Position,
    /// The formatting that was chosen for what is typed next, and where.
    pending: Option<(Position, Inlines)>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub line: usize,
    /// In characters; a picture counts as one.
    pub offset: usize,
}

/// Lines with the same path are set apart by breaks.
#[derive(Debug, Clone, Default)]
struct Line {
    path: Vec<Wrapper>,
    atoms: Vec<Atom>,
    /// Markup that does not show, before the first character.
    lead: String,
    /// A break follows that starts no further line.
    closing_break: bool,
    /// The markup of a block that holds no caret.
    opaque: Option<String>,
    /// It only gives the caret a place in a block that shows nothing, and has not been typed in.
    is_filler: bool,
}

#[derive(Debug, Clone)]
struct Atom {
    c: char,
    inlines: Inlines,
    /// The markup that it stands for: an object, or white space with all that collapses into it.
    spelled: Option<Arc<str>>,
}

/// Stands for an object in a line's text.
const OBJECT: char = '\u{fffc}';

/// Block elements are told apart by identity, inline elements by value.
type Wrapper = Arc<Element>;
type Inlines = Arc<[Wrapper]>;

#[derive(Debug, Clone, PartialEq)]
struct Element {
    /// With its prefix.
    name: String,
    attributes: Vec<(String, String)>,
}

fn wrapper(name: &str, attributes: &[(&str, &str)]) -> Wrapper {
    let attributes = attributes.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    Arc::new(Element { name: name.to_owned(), attributes })
}

impl Element {
    fn local(&self) -> &str {
        crate::xml::local_name(&self.name)
    }

    fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(found, _)| found == name).map(|(_, value)| value.as_str())
    }

    fn with(&self, name: &str, value: Option<&str>) -> Wrapper {
        let mut element = self.clone();
        element.attributes.retain(|(found, _)| found != name);
        element.attributes.extend(value.map(|value| (name.to_owned(), value.to_owned())));
        Arc::new(element)
    }

    /// Another element like this one.
    fn twin(&self) -> Wrapper {
        self.with("id", None)
    }

    fn tag(&self) -> Tag {
        Tag { name: self.local().to_owned(), attributes: self.attributes.clone(), children: Vec::new() }
    }

    fn is_heading(&self) -> bool {
        matches!(self.local(), "h1" | "h2" | "h3" | "h4" | "h5" | "h6")
    }

    /// Whether it is a block that can hold no other.
    fn is_paragraph(&self) -> bool {
        self.is_heading() || matches!(self.local(), "p" | "pre" | "address")
    }

    fn is_cell(&self) -> bool {
        matches!(self.local(), "td" | "th" | "caption")
    }
}

/// What the elements of `chain`, outermost first, hand down.
fn look<'a>(chain: impl IntoIterator<Item = &'a Wrapper>) -> Inherited {
    chain.into_iter().fold(Inherited::default(), |outer, element| Look::of(&element.tag(), &outer).inherited)
}

/// How many block elements two paths start with alike.
fn shared(a: &[Wrapper], b: &[Wrapper]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| Arc::ptr_eq(a, b)).count()
}

fn same_path(a: &[Wrapper], b: &[Wrapper]) -> bool {
    a.len() == b.len() && shared(a, b) == a.len()
}

impl Line {
    fn empty(path: Vec<Wrapper>) -> Self {
        Self { path, ..Self::default() }
    }

    fn is_in(&self, element: &Wrapper) -> bool {
        self.path.iter().any(|own| Arc::ptr_eq(own, element))
    }

    fn innermost(&self, wanted: impl Fn(&Element) -> bool) -> Option<usize> {
        self.path.iter().rposition(|element| wanted(element))
    }

    /// The path up to the table cell that holds it.
    fn cell(&self) -> &[Wrapper] {
        &self.path[..self.innermost(Element::is_cell).map_or(0, |at| at + 1)]
    }

    /// The path up to where other blocks can stand beside it; `None` in a caption or a term, which hold none.
    fn container(&self) -> Option<&[Wrapper]> {
        let (last, outer) = self.path.split_last()?;
        match last.local() {
            "caption" | "dt" => None,
            _ if last.is_paragraph() => Some(outer),
            _ => Some(&self.path),
        }
    }

    fn text(&self) -> String {
        self.atoms.iter().map(|atom| atom.c).collect()
    }
}

impl Buffer {
    pub fn selection(&self) -> Range<Position> {
        self.anchor.min(self.caret)..self.anchor.max(self.caret)
    }

    pub fn select(&mut self, position: Position, selecting: Selecting) {
        let line = self.editable(position.line..self.lines.len()).next().unwrap_or(self.end().line);
        self.caret = Position { line, offset: position.offset.min(self.lines[line].atoms.len()) };
        if selecting == Selecting::Anew {
            self.anchor = self.caret;
        }
    }

    /// Counted in the characters that are no white space.
    pub fn selected_letters(&self) -> Range<usize> {
        let before = |place: Position| {
            let earlier = self.lines[..place.line].iter().flat_map(|line| &line.atoms);
            let own = self.lines[place.line].atoms.iter().take(place.offset);
            earlier.chain(own).filter(|atom| !atom.c.is_whitespace()).count()
        };
        before(self.selection().start)..before(self.selection().end)
    }

    pub fn select_all(&mut self) {
        self.select(Position::default(), Selecting::Anew);
        self.select(self.end(), Selecting::Extend);
    }

    pub fn select_word(&mut self, at: Position) {
        self.select(at, Selecting::Anew);
        let Position { line, offset } = self.caret;
        let text = self.lines[line].text();
        let mut words = stretches(text.split_word_bounds()).map(|(range, _)| range).peekable();
        while let Some(word) = words.next() {
            if offset < word.end || words.peek().is_none() {
                self.anchor.offset = word.start;
                self.caret.offset = word.end;
                return;
            }
        }
    }

    pub fn end(&self) -> Position {
        self.end_of(self.editable(0..self.lines.len()).next_back().unwrap_or_default())
    }

    /// The position one character or one word from the caret.
    pub fn neighbour(&self, forward: bool, word: bool) -> Position {
        let Position { line, offset } = self.caret;
        let text = self.lines[line].text();
        let starts: Vec<_> = if word {
            stretches(text.split_word_bounds())
                .filter(|(_, word)| !word.trim().is_empty())
                .map(|(range, _)| range.start)
                .collect()
        } else {
            stretches(text.graphemes(true)).map(|(range, _)| range.start).collect()
        };
        let mut stops = [0].into_iter().chain(starts).chain([self.lines[line].atoms.len()]);
        let within = if forward { stops.find(|&stop| stop > offset) } else { stops.rfind(|&stop| stop < offset) };
        let beyond = || {
            if forward {
                self.editable(line + 1..self.lines.len()).next().map(|line| Position { line, offset: 0 })
            } else {
                self.editable(0..line).next_back().map(|line| self.end_of(line))
            }
        };
        within.map(|offset| Position { line, offset }).or_else(beyond).unwrap_or(self.caret)
    }

    pub fn takes_text(&self, line: usize) -> bool {
        self.lines[line].opaque.is_none()
    }

    fn end_of(&self, line: usize) -> Position {
        Position { line, offset: self.lines[line].atoms.len() }
    }

    fn editable(&self, lines: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        lines.filter(|&line| self.lines[line].opaque.is_none())
    }

    /// The selected part of each line that the selection touches.
    fn selected(&self) -> Vec<(usize, Range<usize>)> {
        let Range { start, end } = self.selection();
        let part = |line: usize| {
            let from = if line == start.line { start.offset } else { 0 };
            (line, from..if line == end.line { end.offset } else { self.lines[line].atoms.len() })
        };
        self.editable(start.line..end.line + 1).map(part).collect()
    }

    fn line_mut(&mut self, line: usize) -> &mut Line {
        let line = Arc::make_mut(&mut self.lines[line]);
        line.is_filler = false;
        line
    }

    /// The lines inside a block element, around the one at `line`.
    fn extent(&self, line: usize, element: &Wrapper) -> Range<usize> {
        let inside = |line: &&Arc<Line>| line.is_in(element);
        line - self.lines[..line].iter().rev().take_while(inside).count()
            ..line + self.lines[line..].iter().take_while(inside).count()
    }

    /// Puts `new` in the place of the element at `level`, in each of `lines`.
    fn replace_level(&mut self, lines: Range<usize>, level: usize, new: &Wrapper) {
        for line in lines {
            self.line_mut(line).path[level] = Arc::clone(new);
        }
    }

    /// Makes sure that there is a line to type in before and after everything else.
    fn pad(&mut self, root: &Wrapper) {
        let holds_no_caret =
            |line: Option<&Arc<Line>>| line.is_none_or(|line| line.opaque.is_some() || !line.cell().is_empty());
        let empty = || Arc::new(Line::empty(vec![Arc::clone(root)]));
        if holds_no_caret(self.lines.iter().rfind(|line| line.opaque.is_none())) {
            self.lines.push(empty());
        }
        if holds_no_caret(self.lines.iter().find(|line| line.opaque.is_none())) {
            self.lines.insert(0, empty());
            self.anchor.line += 1;
            self.caret.line += 1;
        }
    }
}

/// Each part with the characters that it covers.
fn stretches<'a>(parts: impl Iterator<Item = &'a str>) -> impl Iterator<Item = (Range<usize>, &'a str)> {
    parts.scan(0, |start, part| {
        let range = *start..*start + part.chars().count();
        *start = range.end;
        Some((range, part))
    })
}
