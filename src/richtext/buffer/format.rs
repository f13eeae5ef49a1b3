//! The formatting of characters.

use std::sync::Arc;

use super::{Buffer, Inlines, Line, Wrapper, look, wrapper};
use crate::richtext::symbol::Font;
use crate::richtext::write::{fit_uri, hex};
use crate::richtext::{Colour, Script, Style};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Bold,
    Italic,
    Underline,
    Strike,
    Sub,
    Super,
}

impl Format {
    fn is_in(self, style: &Style) -> bool {
        match self {
            Self::Bold => style.bold,
            Self::Italic => style.italic,
            Self::Underline => style.underline,
            Self::Strike => style.strike,
            Self::Sub => style.script == Script::Sub,
            Self::Super => style.script == Script::Super,
        }
    }

    /// `inlines` without whatever sets or unsets this format.
    fn removed_from(self, inlines: &[Wrapper]) -> Vec<Wrapper> {
        match self {
            Self::Bold => without(inlines, &["b", "strong"], "font-weight", None),
            Self::Italic => without(inlines, &["i", "em"], "font-style", None),
            Self::Underline => without(inlines, &["u", "ins"], "text-decoration", Some("underline")),
            Self::Strike => without(inlines, &["s", "strike", "del"], "text-decoration", Some("line-through")),
            Self::Sub | Self::Super => without(inlines, &["sub", "sup"], "vertical-align", None),
        }
    }

    /// ReqIF has no `u` and no `strike`.
    fn inline(self, on: bool) -> Option<Wrapper> {
        Some(match (self, on) {
            (Self::Bold, true) => wrapper("b", &[]),
            (Self::Italic, true) => wrapper("i", &[]),
            (Self::Underline, true) => styled("text-decoration:underline"),
            (Self::Strike, true) => styled("text-decoration:line-through"),
            (Self::Sub, true) => wrapper("sub", &[]),
            (Self::Super, true) => wrapper("sup", &[]),
            (Self::Bold, false) => styled("font-weight:normal"),
            (Self::Italic, false) => styled("font-style:normal"),
            _ => return None,
        })
    }
}

fn styled(style: &str) -> Wrapper {
    wrapper("span", &[("style", style)])
}

/// Takes away the elements with these `names`, and a style's `property` or only one `word` of it.
fn without(inlines: &[Wrapper], names: &[&str], property: &str, word: Option<&str>) -> Vec<Wrapper> {
    let strip = |inline: &Wrapper| {
        let declaration = |part: &str| match part.split_once(':') {
            Some((name, value)) if name.trim().eq_ignore_ascii_case(property) => Some(value.replace(word?, ""))
                .filter(|rest| !rest.trim().is_empty())
                .map(|rest| format!("{name}:{rest}")),
            _ => Some(part.to_owned()).filter(|part| !part.trim().is_empty()),
        };
        let mut inline = match inline.attribute("style").filter(|style| style.to_ascii_lowercase().contains(property)) {
            Some(style) => {
                let style = style.split(';').filter_map(declaration).collect::<Vec<_>>().join(";");
                inline.with("style", Some(&*style).filter(|style| !style.is_empty()))
            }
            None if !names.contains(&inline.local()) => return Some(Arc::clone(inline)),
            None => Arc::clone(inline),
        };
        if names.contains(&inline.local()) {
            inline = inline.attribute("style").map_or_else(|| wrapper("span", &[]), styled);
        }
        Some(inline).filter(|inline| inline.local() != "span" || !inline.attributes.is_empty())
    };
    inlines.iter().filter_map(strip).collect()
}

fn style_of(line: &Line, inlines: &[Wrapper]) -> Style {
    look(line.path.iter().chain(inlines)).style
}

impl Buffer {
    /// Whether all of the selection has the format, or else what would be typed.
    pub fn has(&self, format: Format) -> bool {
        let parts = self.selected().into_iter().map(|(line, part)| (&self.lines[line], part));
        let runs = parts.flat_map(|(line, part)| {
            line.atoms[part].chunk_by(|a, b| a.inlines == b.inlines).map(move |run| (line, run))
        });
        let mut styles = runs.map(|(line, run)| style_of(line, &run[0].inlines)).peekable();
        match styles.peek() {
            Some(_) => styles.all(|style| format.is_in(&style)),
            None => format.is_in(&style_of(&self.lines[self.caret.line], &self.typing_inlines())),
        }
    }

    pub fn toggle(&mut self, format: Format) {
        let on = !self.has(format);
        self.change_inlines(|line, inlines| {
            let mut inlines = format.removed_from(inlines);
            let allowed = !matches!(format, Format::Sub | Format::Super)
                || line.innermost(|block| block.local() == "pre").is_none();
            let needed = allowed && format.is_in(&style_of(line, &inlines)) != on;
            inlines.extend(format.inline(on).filter(|_| needed));
            inlines
        });
    }

    /// Like typing over a selection. Without `keeps_signs` the new text is on the line, and has no line through or above it.
    pub fn reword(&mut self, range: std::ops::Range<super::Position>, text: &str, keeps_signs: bool) {
        self.anchor = range.start;
        self.caret = range.end;
        self.pending = None;
        let mut inlines = self.typing_inlines().to_vec();
        if !keeps_signs {
            inlines = Format::Sub.removed_from(&Format::Strike.removed_from(&inlines));
            inlines = without(&inlines, &[], "text-decoration", Some("overline"));
        }
        let is_shifted = style_of(&self.lines[range.start.line], &inlines).script != Script::None;
        self.delete_selection();
        self.pending = Some((self.caret, inlines.into()));
        self.insert(&if is_shifted { crate::richtext::on_the_line(text) } else { text.to_owned() });
    }

    pub fn set_colour(&mut self, colour: Option<Colour>) {
        let inline = colour.map(|colour| styled(&format!("color:{}", hex(colour))));
        self.change_inlines(|_, inlines| {
            without(inlines, &[], "color", None).into_iter().chain(inline.clone()).collect()
        });
    }

    /// The target of the link at the caret.
    pub fn link(&self) -> Option<String> {
        let start = self.selection().start;
        let line = &self.lines[start.line];
        style_of(line, &line.atoms.get(start.offset).or(line.atoms.last())?.inlines).link.map(|link| link.to_string())
    }

    /// Without a selection this changes the link at the caret, or else inserts the target as its own text.
    pub fn set_link(&mut self, target: Option<&str>) {
        if self.anchor == self.caret && self.link().is_some() {
            let atoms = &self.lines[self.caret.line].atoms;
            let linked = |atom: &&super::Atom| atom.inlines.iter().any(|inline| inline.local() == "a");
            let (before, after) = atoms.split_at(self.caret.offset);
            self.anchor.offset -= before.iter().rev().take_while(linked).count();
            self.caret.offset += after.iter().take_while(linked).count();
        } else if self.anchor == self.caret {
            let start = self.caret;
            self.insert(target.unwrap_or_default());
            self.anchor = start;
        }
        let inline = target.map(|target| wrapper("a", &[("href", &fit_uri(target.trim()))]));
        self.change_inlines(|_, inlines| {
            inline.iter().chain(inlines.iter().filter(|inline| inline.local() != "a")).cloned().collect()
        });
    }

    pub(super) fn is_preformatted(&self) -> bool {
        self.lines[self.selection().start.line].innermost(|block| block.local() == "pre").is_some()
    }

    /// Typed text looks like its neighbour, but neither lengthens a link nor turns Greek.
    pub(super) fn typing_inlines(&self) -> Inlines {
        if let Some((_, inlines)) = self.pending.as_ref().filter(|(at, _)| (*at, *at) == (self.anchor, self.caret)) {
            return Arc::clone(inlines);
        }
        let start = self.selection().start;
        let line = &self.lines[start.line];
        let before = start.offset.checked_sub(1).map(|at| &line.atoms[at]);
        let after = line.atoms.get(start.offset);
        let model = if self.anchor == self.caret { before.or(after) } else { after.or(before) };
        let mut inlines = model.map_or(Vec::new(), |atom| atom.inlines.to_vec());
        let inside = |inline: &Wrapper| {
            self.anchor != self.caret
                || [before, after].iter().all(|atom| atom.is_some_and(|atom| atom.inlines.contains(inline)))
        };
        inlines.retain(|inline| inline.local() != "a" || inside(inline));
        if look(line.path.iter().chain(&inlines)).font != Font::Text {
            inlines = without(&inlines, &["font"], "font-family", None);
        }
        if look(line.path.iter().chain(&inlines)).font != Font::Text {
            inlines.push(styled("font-family:sans-serif"));
        }
        inlines.into()
    }

    fn change_inlines(&mut self, change: impl Fn(&Line, &[Wrapper]) -> Vec<Wrapper>) {
        if self.anchor == self.caret {
            self.pending = Some((self.caret, change(&self.lines[self.caret.line], &self.typing_inlines()).into()));
        }
        for (at, part) in self.selected() {
            let old = Arc::clone(&self.lines[at]);
            for run in self.line_mut(at).atoms[part].chunk_by_mut(|a, b| a.inlines == b.inlines) {
                let inlines: Inlines = change(&old, &run[0].inlines).into();
                for atom in run.iter_mut() {
                    atom.inlines = Arc::clone(&inlines);
                }
            }
        }
    }
}
