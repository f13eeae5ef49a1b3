//! From markup to lines.

use std::sync::Arc;

use super::{Atom, Buffer, Element, Inlines, Line, OBJECT, Position, Wrapper, look, wrapper};
use crate::base::Selecting;
use crate::richtext::sanitise::holds_block;
use crate::richtext::{MAX_DEPTH, is_block, validate};
use crate::xml::{self, Node};

impl Buffer {
    /// With the caret at the end. `None` for markup that is damaged or nested too deeply.
    pub fn load(markup: &str) -> Option<Self> {
        let nodes = xml::parse(markup).ok()?;
        let mut content = nodes.iter().filter(|node| !matches!(node, Node::Text(text) if text.trim().is_empty()));
        let own_root =
            content.next().and_then(Node::element).filter(|root| root.local() == "div" && content.next().is_none());
        let root = own_root.map_or_else(|| wrapper("div", &[]), wrapper_of);
        let mut loader = Loader { markup, lines: Vec::new(), line: Line::default(), after_break: false };
        loader.block(own_root.map_or(&nodes, |root| &root.children), vec![Arc::clone(&root)])?;
        let start = Position::default();
        let mut buffer =
            Self { lines: loader.lines, wrapped: own_root.is_none(), anchor: start, caret: start, pending: None };
        buffer.pad(&root);
        buffer.select(buffer.end(), Selecting::Anew);
        Some(buffer)
    }
}

fn wrapper_of(element: &xml::Element) -> Wrapper {
    let attributes = element.tag.attributes().map(|(name, value)| (name.to_owned(), value.into_owned())).collect();
    Arc::new(Element { name: element.tag.name.to_owned(), attributes })
}

struct Loader<'a> {
    markup: &'a str,
    lines: Vec<Arc<Line>>,
    line: Line,
    after_break: bool,
}

impl Loader<'_> {
    fn block(&mut self, nodes: &[Node], path: Vec<Wrapper>) -> Option<()> {
        if path.len() > MAX_DEPTH {
            return None;
        }
        let first = self.lines.len();
        self.line = Line::empty(path.clone());
        for node in nodes {
            match node
                .element()
                .filter(|element| is_block(element.local()) || (is_understood(element) && holds_block(element)))
            {
                Some(element) => {
                    self.end_run();
                    let needs_line = matches!(element.local(), "td" | "th" | "li" | "dt" | "dd" | "caption");
                    let is_empty = element.elements().next().is_none() && element.text().chars().all(xml::is_space);
                    if (is_empty && !needs_line) || element.local() == "colgroup" {
                        self.opaque(self.markup[element.range()].to_owned());
                    } else {
                        self.block(&element.children, [&path[..], &[wrapper_of(element)]].concat())?;
                    }
                    self.line = Line::empty(path.clone());
                }
                None => self.inline(node, &Inlines::default())?,
            }
        }
        self.end_run();
        let takes_text = path.last().is_some_and(|last| validate::may_hold(last.local(), "span"));
        if self.lines[first..].iter().all(|line| line.opaque.is_some()) && takes_text && path.len() > 1 {
            self.lines.push(Arc::new(Line { is_filler: true, ..Line::empty(path) }));
        }
        Some(())
    }

    fn opaque(&mut self, markup: String) {
        self.lines.push(Arc::new(Line { opaque: Some(markup), ..Line::empty(self.line.path.clone()) }));
    }

    /// Ends a stretch of inline content.
    fn end_run(&mut self) {
        let line = Line::empty(self.line.path.clone());
        let line = std::mem::replace(&mut self.line, line);
        let after_break = std::mem::take(&mut self.after_break);
        if !line.atoms.is_empty() {
            return self.lines.push(Arc::new(line));
        }
        if let Some(last) = self.lines.last_mut()
            && after_break
        {
            Arc::make_mut(last).closing_break = true;
        }
        if !line.lead.trim().is_empty() {
            self.opaque(line.lead);
        }
    }

    fn line_break(&mut self) {
        let next = Line::empty(self.line.path.clone());
        self.lines.push(Arc::new(std::mem::replace(&mut self.line, next)));
        self.after_break = true;
    }

    fn inline(&mut self, node: &Node, inlines: &Inlines) -> Option<()> {
        match node {
            Node::Text(text) => self.text(text, inlines),
            Node::Other(markup) => self.unseen(markup),
            Node::Element(element) if element.local() == "br" => self.line_break(),
            Node::Element(element) if !is_understood(element) => {
                let spelled = Some(self.markup[element.range()].into());
                self.line.atoms.push(Atom { c: OBJECT, inlines: Arc::clone(inlines), spelled });
            }
            Node::Element(element) if element.children.is_empty() => self.unseen(&self.markup[element.range()]),
            Node::Element(_) if inlines.len() > MAX_DEPTH => return None,
            Node::Element(element) => {
                let inlines = inlines.iter().cloned().chain([wrapper_of(element)]).collect();
                for child in &element.children {
                    self.inline(child, &inlines)?;
                }
            }
        }
        Some(())
    }

    fn text(&mut self, text: &str, inlines: &Inlines) {
        let look = look(self.line.path.iter().chain(inlines.iter()));
        let mut rest = text;
        while let Some(c) = rest.chars().next() {
            let collapses = |c| xml::is_space(c) && !look.keep_spaces && !(c == '\n' && look.keep_lines);
            let (part, after) =
                rest.split_at((rest.len() - rest.trim_start_matches(collapses).len()).max(c.len_utf8()));
            rest = after;
            match collapses(c) {
                true if self.line.atoms.last().is_none_or(|last| last.c == ' ') => self.unseen(part),
                true => self.line.atoms.push(Atom {
                    c: ' ',
                    inlines: Arc::clone(inlines),
                    spelled: (part != " ").then(|| part.into()),
                }),
                false if c == '\n' => self.line_break(),
                false => self.line.atoms.push(Atom { c, inlines: Arc::clone(inlines), spelled: None }),
            }
        }
    }

    /// Keeps markup that does not show with the character before it.
    fn unseen(&mut self, markup: &str) {
        match self.line.atoms.last_mut() {
            Some(last) => last.spelled = Some((last.markup() + markup).into()),
            None => self.line.lead.push_str(markup),
        }
    }
}

/// Whether the caret may go inside an inline element.
fn is_understood(element: &xml::Element) -> bool {
    let name = element.local();
    (validate::is_inline(name) && name != "object") || matches!(name, "u" | "s" | "strike" | "font")
}
