//! Bulleted and numbered lists.

use std::sync::Arc;

use super::{Buffer, Element, Line, Wrapper, same_path, wrapper};

/// What stands before each item.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ListKind {
    Bulleted,
    Numbered,
}

fn is_list(element: &Element) -> bool {
    matches!(element.local(), "ul" | "ol")
}

impl Line {
    /// The level of its list item, unless a table lies between.
    fn item(&self) -> Option<usize> {
        let level = self.innermost(|element| element.local() == "li" || element.is_cell())?;
        (self.path[level].local() == "li" && is_list(&self.path[level - 1])).then_some(level)
    }
}

impl Buffer {
    /// Whether the list at the caret is numbered; `None` outside a list.
    pub fn list(&self) -> Option<bool> {
        let line = &self.lines[self.selection().start.line];
        line.item().map(|item| line.path[item - 1].local() == "ol")
    }

    pub fn toggle_list(&mut self, kind: ListKind) {
        let name = if kind == ListKind::Numbered { "ol" } else { "ul" };
        let unlist = self.list() == Some(kind == ListKind::Numbered);
        for (at, _) in self.selected() {
            while unlist && self.lines[at].item().is_some() {
                self.outdent_item(at);
            }
            match self.lines[at].item() {
                _ if unlist => {}
                Some(item) => {
                    let list = Arc::clone(&self.lines[at].path[item - 1]);
                    if list.local() != name {
                        self.replace_level(self.extent(at, &list), item - 1, &wrapper(name, &[]));
                    }
                }
                None => self.make_item(at, name),
            }
        }
    }

    pub fn indent(&mut self) {
        for (at, level) in self.selected_items() {
            let item = self.extent(at, &self.lines[at].path[level]);
            let list = Arc::clone(&self.lines[at].path[level - 1]);
            let Some(previous) =
                self.lines[..item.start].last().filter(|line| line.is_in(&list) && line.path.len() > level)
            else {
                continue;
            };
            let inner = previous.path.get(level + 1).filter(|inner| is_list(inner)).cloned();
            let above = [Arc::clone(&previous.path[level]), inner.unwrap_or_else(|| wrapper(list.local(), &[]))];
            for line in item {
                self.line_mut(line).path.splice(level..level, above.clone());
            }
        }
    }

    pub fn outdent(&mut self) {
        for (at, _) in self.selected_items() {
            self.outdent_item(at);
        }
    }

    pub(super) fn starts_item(&self) -> bool {
        let line = &self.lines[self.caret.line];
        line.item().is_some_and(|item| self.extent(self.caret.line, &line.path[item]).start == self.caret.line)
    }

    /// A line and the level of each selected item that does not lie inside another of them.
    fn selected_items(&self) -> Vec<(usize, usize)> {
        let mut items: Vec<(usize, usize)> = Vec::new();
        for (at, _) in self.selected() {
            if items.last().is_none_or(|&(last, level)| !self.lines[at].is_in(&self.lines[last].path[level])) {
                items.extend(self.lines[at].item().map(|level| (at, level)));
            }
        }
        items
    }

    fn make_item(&mut self, at: usize, name: &str) {
        let line = &self.lines[at];
        let Some(mut outer) = line.container().map(<[Wrapper]>::len) else { return };
        // Some tools write each line as a `div`.
        outer -= usize::from(outer == line.path.len() && outer > 1 && line.path[outer - 1].local() == "div");
        let (outside, own) = line.path.split_at(outer);
        let is_above =
            |path: &&[Wrapper]| path.len() > outer && same_path(&path[..outer], outside) && path[outer].local() == name;
        let above = self.lines[..at].last().map(|previous| &previous.path[..]).filter(is_above);
        let list = above.map_or_else(|| wrapper(name, &[]), |path| Arc::clone(&path[outer]));
        let own = own
            .iter()
            .filter(|own| !own.attributes.is_empty() || !matches!(own.local(), "p" | "div"))
            .map(|own| own.twin());
        let path = outside.iter().cloned().chain([list, wrapper("li", &[])]).chain(own).collect();
        self.line_mut(at).path = path;
    }

    fn outdent_item(&mut self, at: usize) {
        let Some(level) = self.lines[at].item() else { return };
        let path = self.lines[at].path.clone();
        let item = self.extent(at, &path[level]);
        if path[level - 2].local() == "li" {
            // What followed it in the outer item now follows in this one.
            self.replace_level(item.end..self.extent(at, &path[level - 2]).end, level - 2, &path[level]);
            for line in item {
                self.line_mut(line).path.drain(level - 2..level);
            }
            return;
        }
        let paragraph = wrapper("p", &[]);
        for line in item {
            let Line { path, opaque, .. } = self.line_mut(line);
            let own = (path.len() == level + 1 && opaque.is_none()).then(|| Arc::clone(&paragraph));
            path.splice(level - 1..=level, own);
        }
    }
}
