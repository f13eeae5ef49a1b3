//! Typing, deleting, starting a paragraph, pasting and replacing.

use std::ops::Range;
use std::sync::Arc;

use super::{Atom, Buffer, Element, Inlines, Line, OBJECT, Position, look, same_path, wrapper};
use crate::xml;

impl Buffer {
    /// Line ends in `text` start new paragraphs.
    pub fn insert(&mut self, text: &str) {
        let inlines = self.typing_inlines();
        self.delete_selection();
        for (index, part) in xml::allowed_text(text).replace(OBJECT, "").split('\n').enumerate() {
            if index > 0 {
                self.split(true);
            }
            self.insert_atoms(atoms(part, &inlines));
        }
    }

    /// Enter. Without `paragraph`, only the line ends.
    pub fn enter(&mut self, paragraph: bool) {
        let inlines = self.typing_inlines();
        self.delete_selection();
        if paragraph && self.lines[self.caret.line].atoms.is_empty() && self.starts_item() {
            self.outdent();
        } else {
            self.split(paragraph);
        }
        self.pending = Some((self.caret, inlines));
    }

    /// Backspace or Delete.
    pub fn erase(&mut self, forward: bool, word: bool) {
        if self.anchor == self.caret {
            if !forward && self.caret.offset == 0 && self.starts_item() {
                return self.outdent();
            }
            self.anchor = self.neighbour(forward, word);
            // Neither key leads out of a table cell or into one.
            if !same_path(self.lines[self.anchor.line].cell(), self.lines[self.caret.line].cell()) {
                self.anchor = self.caret;
            }
        }
        self.delete_selection();
    }

    pub fn delete_selection(&mut self) {
        let Range { start, end } = self.selection();
        for (line, part) in self.selected() {
            self.line_mut(line).atoms.drain(part);
        }
        if start.line < end.line {
            let first = Arc::clone(&self.lines[start.line]);
            let last = Arc::clone(&self.lines[end.line]);
            // A table that is selected only in part keeps its cells.
            let holds_an_end = |element: &Arc<Element>| first.is_in(element) || last.is_in(element);
            let stays = |line: &Arc<Line>| {
                let table = line.path.iter().rposition(|element| element.local() == "table" && holds_an_end(element));
                table.is_some_and(|table| {
                    !line.path[table..].iter().find(|element| element.is_cell()).is_some_and(holds_an_end)
                })
            };
            let mut kept: Vec<_> =
                self.lines[start.line + 1..end.line].iter().filter(|line| stays(line)).cloned().collect();
            if same_path(first.cell(), last.cell()) {
                let joined = self.line_mut(start.line);
                joined.atoms.extend(last.atoms.iter().cloned());
                joined.closing_break = last.closing_break;
            } else {
                kept.push(last);
            }
            self.lines.splice(start.line + 1..=end.line, kept);
        }
        self.anchor = start;
        self.caret = start;
    }

    /// Inserts valid rich text. Returns false where it cannot stand.
    pub fn insert_markup(&mut self, markup: &str) -> bool {
        let Some(other) = Self::load(markup) else { return false };
        let is_simple = |line: &Line| {
            line.opaque.is_none() && line.path.iter().all(|element| matches!(element.local(), "div" | "p"))
        };
        let here = &self.lines[self.selection().start.line];
        let has_object = other.lines.iter().flat_map(|line| &line.atoms).any(|atom| atom.c == OBJECT);
        if (here.container().is_none() && !other.lines.iter().all(|line| is_simple(line)))
            || (has_object && self.is_preformatted())
        {
            return false;
        }
        self.delete_selection();
        if other.lines.iter().all(|line| is_simple(line)) {
            for (index, line) in other.lines.iter().enumerate() {
                if index > 0 {
                    self.split(!same_path(&line.path, &other.lines[index - 1].path));
                }
                self.insert_atoms(line.atoms.clone());
            }
            return true;
        }
        self.split(false);
        let at = self.caret.line;
        let container = self.lines[at].container().unwrap_or_default().to_vec();
        let placed = |line: &Arc<Line>| {
            // A quotation holds blocks only.
            let own = if line.path.len() == 1 { vec![wrapper("p", &[])] } else { line.path[1..].to_vec() };
            Arc::new(Line { path: [container.clone(), own].concat(), ..Line::clone(line) })
        };
        let mut new: Vec<_> =
            other.lines.iter().filter(|line| line.path.len() > 1 || !line.atoms.is_empty()).map(placed).collect();
        let replaced = at - usize::from(self.lines[at - 1].atoms.is_empty())..at;
        self.select_line(replaced.start + new.len());
        self.lines.splice(replaced, new.drain(..));
        self.pad(&Arc::clone(&container[0]));
        true
    }

    /// Replaces what `matches` finds in the text of each line. Returns whether it found anything.
    pub fn replace_all(&mut self, matches: impl Fn(&str) -> Vec<(Range<usize>, String)>) -> bool {
        let mut found = false;
        for (line, text) in self.shown_lines().iter().enumerate().rev() {
            for (range, replacement) in matches(text).into_iter().rev() {
                found |= self.replace(line, text, range, &replacement);
            }
        }
        found
    }

    /// The text of each line, with the letters of symbol fonts as they are shown.
    pub fn shown_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for line in &self.lines {
            let mut text = String::new();
            for run in line.atoms.chunk_by(|a, b| a.inlines == b.inlines) {
                let font = look(line.path.iter().chain(run[0].inlines.iter())).font;
                text.extend(run.iter().map(|atom| font.shows(atom.c).unwrap_or(atom.c)));
            }
            lines.push(text);
        }
        lines
    }

    /// Replaces a part of one of [`Self::shown_lines`], unless a picture stands in it. Several are made from the end.
    pub fn replace(&mut self, line: usize, text: &str, range: Range<usize>, replacement: &str) -> bool {
        if text[range.clone()].contains(OBJECT) {
            return false;
        }
        let position = |byte: usize| Position { line, offset: text[..byte].chars().count() };
        self.anchor = position(range.start);
        self.caret = position(range.end);
        self.insert(replacement);
        true
    }

    fn select_line(&mut self, line: usize) {
        self.caret = Position { line, offset: 0 };
        self.anchor = self.caret;
    }

    fn insert_atoms(&mut self, atoms: Vec<Atom>) {
        let Position { line, offset } = self.caret;
        self.caret.offset += atoms.len();
        self.anchor = self.caret;
        self.line_mut(line).atoms.splice(offset..offset, atoms);
    }

    fn split(&mut self, paragraph: bool) {
        let Position { line: at, offset } = self.caret;
        let line = self.line_mut(at);
        let closing_break = std::mem::take(&mut line.closing_break);
        let rest = Line { atoms: line.atoms.split_off(offset), closing_break, ..Line::empty(line.path.clone()) };
        let path = rest.path.clone();
        let ends_line = rest.atoms.is_empty();
        self.lines.insert(at + 1, Arc::new(rest));
        self.select_line(at + 1);
        let last = path.len() - 1;
        let splits =
            last > 0 && (path[last].is_heading() || matches!(path[last].local(), "p" | "div" | "li" | "dt" | "dd"));
        if !paragraph || !splits {
            return;
        }
        let outermost = if path[last].local() == "p" && path[last - 1].local() == "li" { last - 1 } else { last };
        for (level, element) in path.iter().enumerate().skip(outermost) {
            let new = if element.is_heading() && ends_line { wrapper("p", &[]) } else { element.twin() };
            self.replace_level(at + 1..self.extent(at + 1, element).end, level, &new);
        }
    }
}

fn atoms(text: &str, inlines: &Inlines) -> Vec<Atom> {
    text.chars().map(|c| Atom { c, inlines: Arc::clone(inlines), spelled: None }).collect()
}
