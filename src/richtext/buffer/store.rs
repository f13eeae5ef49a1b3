//! From lines back to markup, and to blocks for drawing.

use std::sync::Arc;

use hashbrown::HashSet;

use super::{Atom, Buffer, Line, OBJECT, Wrapper, look, same_path, shared};
use crate::richtext::sanitise::{self, Dom, Tag};
use crate::richtext::{RichText, build, letters, validate};
use crate::xml::{self};

impl Buffer {
    pub fn markup(&self) -> String {
        let first = &self.lines[0].path;
        let one_paragraph = first.get(1).is_some_and(|only| only.local() == "p")
            && self.lines.iter().all(|line| shared(&line.path, first) > 1);
        write(&self.lines, usize::from(self.wrapped && one_paragraph))
    }

    /// The selection, as markup of its own.
    pub fn selected_markup(&self) -> String {
        let mut lines: Vec<_> = self
            .selected()
            .into_iter()
            .map(|(at, part)| Line {
                atoms: self.lines[at].atoms[part].to_vec(),
                ..Line::empty(self.lines[at].path.clone())
            })
            .collect();
        // The cell or item that the whole selection lies in is not part of it.
        let common = lines.iter().map(|line| shared(&line.path, &lines[0].path)).min().unwrap_or_default();
        let around = lines
            .first()
            .and_then(|line| line.path[..common].iter().rposition(|outer| outer.is_cell() || outer.local() == "li"));
        for line in &mut lines {
            line.path.drain(1..=around.unwrap_or(0));
        }
        let markup = |levels: usize| {
            let cut =
                |line: &Line| Arc::new(Line { path: line.path.iter().take(levels).cloned().collect(), ..line.clone() });
            copy_of(&write(&lines.iter().map(cut).collect::<Vec<_>>(), 0))
        };
        // A part of a table may be no table, and then only its lines are taken.
        Some(markup(usize::MAX)).filter(|markup| validate(markup).is_empty()).unwrap_or_else(|| markup(1))
    }

    #[cfg(test)]
    pub fn shown(&self) -> RichText {
        shown(&self.lines)
    }
}

/// Each line that can hold the caret is a paragraph with its number, and with a character for each of its own.
pub(super) fn shown(lines: &[Arc<Line>]) -> RichText {
    let mut blocks = Nest::default();
    for (number, line) in lines.iter().enumerate() {
        blocks.enter(&line.path, shared(&blocks.path, &line.path));
        match &line.opaque {
            Some(markup) => blocks.content().extend(sanitise::from_xhtml(markup, &mut Vec::new()).unwrap_or_default()),
            None => blocks.content().push(Dom::Numbered(number, inline_dom(&line.atoms))),
        }
    }
    build::build(&blocks.finish(), Vec::new(), build::Hidden::Named)
}

/// Markup to stand in a second place: an `id` may occur only once in a document.
pub(crate) fn copy_of(markup: &str) -> String {
    let mut cuts = Vec::new();
    for tag in xml::start_tags(markup) {
        let ranges = ["id", "headers"].into_iter().filter_map(|name| tag.attribute_ranges(name));
        cuts.extend(ranges.map(|(whole, _)| (xml::with_leading_space(markup, whole), String::new())));
    }
    cuts.sort_by_key(|(range, _)| range.start);
    xml::splice(markup, cuts)
}

impl Atom {
    fn write(&self, out: &mut String) {
        if self.spelled.is_none() && (self.c.is_ascii_alphanumeric() || self.c == ' ') {
            out.push(self.c);
        } else {
            out.push_str(&self.markup());
        }
    }

    pub(super) fn markup(&self) -> String {
        self.spelled.as_deref().map_or_else(|| xml::escape_text(self.c.encode_utf8(&mut [0; 4])), String::from)
    }
}

/// Leaves out the first `skip` levels.
fn write(lines: &[Arc<Line>], skip: usize) -> String {
    let mut writer = BufferPrinter::default();
    let continues = |a: &Line, b: &Line| a.opaque.is_none() && b.opaque.is_none() && same_path(&a.path, &b.path);
    for (at, line) in lines.iter().enumerate() {
        let path = &line.path[skip..];
        let continued = at > 0 && continues(&lines[at - 1], line);
        if !continued {
            writer.enter(path, shared(&writer.open, path));
        }
        writer.out.push_str(line.opaque.as_deref().unwrap_or_default());
        writer.line(line, path);
        let next = lines.get(at + 1).filter(|next| continues(line, next));
        let own_block =
            line.path.len() > 1 && line.path.last().is_some_and(|last| last.is_paragraph() || last.local() == "div");
        let needs_height =
            line.atoms.is_empty() && line.opaque.is_none() && !line.is_filler && (continued || own_block);
        // Formatting that goes on in the next line stays open.
        writer.enter_inlines(path, next.and_then(|next| next.atoms.first()).map_or(&[], |first| &first.inlines), false);
        if next.is_some() || line.closing_break || needs_height {
            writer.out.push_str("<br/>");
        }
    }
    writer.enter(&[], 0);
    writer.out
}

#[derive(Default)]
struct BufferPrinter {
    out: String,
    open: Vec<Wrapper>,
    /// An element that an edit cut in two keeps its `id` in the first part only.
    ids: HashSet<String>,
}

impl BufferPrinter {
    /// Closes all but the first `kept` open elements, and opens the rest of `chain`.
    fn enter(&mut self, chain: &[Wrapper], kept: usize) {
        self.out.extend(self.open.drain(kept..).rev().map(|element| format!("</{}>", element.name)));
        for element in &chain[kept..] {
            self.out.push_str(&format!("<{}", element.name));
            for (name, value) in &element.attributes {
                if name != "id" || self.ids.insert(value.clone()) {
                    self.out.push_str(&format!(" {name}=\"{}\"", xml::escape_attribute(value)));
                }
            }
            self.out.push('>');
            self.open.push(Arc::clone(element));
        }
    }

    fn enter_inlines(&mut self, path: &[Wrapper], inlines: &[Wrapper], open_new: bool) {
        let kept = self.open[path.len()..].iter().zip(inlines).take_while(|(open, inline)| open == inline).count();
        self.enter(&[path, if open_new { inlines } else { &inlines[..kept] }].concat(), path.len() + kept);
    }

    fn line(&mut self, line: &Line, path: &[Wrapper]) {
        self.out.push_str(&line.lead);
        let mut after_space = true;
        for run in line.atoms.chunk_by(|a, b| a.inlines == b.inlines) {
            self.enter_inlines(path, &run[0].inlines, true);
            let keeps_spaces = look(line.path.iter().chain(run[0].inlines.iter())).keep_spaces;
            for part in run.chunk_by(|a, b| matches!(a.c, ' ' | '\t') == matches!(b.c, ' ' | '\t')) {
                let collapses = matches!(part[0].c, ' ' | '\t') && (after_space || part.len() > 1 || part[0].c == '\t');
                after_space = matches!(part[0].c, ' ' | '\t');
                if collapses && !keeps_spaces {
                    let spaces: String = part.iter().map(|atom| atom.c).collect();
                    self.out.push_str(&format!("<span style=\"white-space:pre-wrap\">{spaces}</span>"));
                } else {
                    for atom in part {
                        atom.write(&mut self.out);
                    }
                }
            }
        }
    }
}

/// Builds a tree from chains of elements.
#[derive(Default)]
struct Nest {
    top: Vec<Dom>,
    open: Vec<Tag>,
    path: Vec<Wrapper>,
}

impl Nest {
    fn content(&mut self) -> &mut Vec<Dom> {
        self.open.last_mut().map_or(&mut self.top, |tag| &mut tag.children)
    }

    fn enter(&mut self, chain: &[Wrapper], kept: usize) {
        while self.open.len() > kept {
            let closed = self.open.pop().map(Dom::Element);
            self.content().extend(closed);
        }
        self.open.extend(chain[kept..].iter().map(|element| element.tag()));
        self.path = chain.to_vec();
    }

    fn finish(mut self) -> Vec<Dom> {
        self.enter(&[], 0);
        self.top
    }
}

fn inline_dom(atoms: &[Atom]) -> Vec<Dom> {
    let mut nest = Nest::default();
    for run in atoms.chunk_by(|a, b| a.inlines == b.inlines && a.c != OBJECT && b.c != OBJECT) {
        nest.enter(&run[0].inlines, 0);
        nest.content().push(match run[0].spelled.as_deref().filter(|_| run[0].c == OBJECT) {
            Some(markup) => object_dom(markup),
            None => Dom::Text(run.iter().map(|atom| atom.c).collect()),
        });
    }
    nest.finish()
}

/// What we do not understand shows as one object, with its text.
fn object_dom(markup: &str) -> Dom {
    let first = sanitise::from_xhtml(markup, &mut Vec::new()).and_then(|dom| dom.into_iter().next());
    first.filter(|first| matches!(first, Dom::Element(tag) if matches!(&*tag.name, "object" | "img"))).unwrap_or_else(
        || {
            Dom::Element(Tag {
                name: "object".into(),
                attributes: Vec::new(),
                children: vec![Dom::Text(letters(markup))],
            })
        },
    )
}
