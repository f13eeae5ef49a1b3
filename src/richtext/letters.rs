//! The letters of rich text as they were typed, in one pass with no tree: fast enough to search with.
//!
//! `10<sup>6</sup>` is “106” here, so this is never shown. [`plain`](super::plain()) is.

use super::css::keeps_spaces;
use super::declarations::declarations;
use super::symbol::Font;
use super::{is_block, is_unseen};
use crate::xml::{self, Cursor, Tag, Token};

/// Blocks and breaks end lines; table cells are set apart by tabs. An attachment's fallback text is left out.
pub(crate) fn letters(markup: &str) -> String {
    let mut writer = Letters { out: String::with_capacity(markup.len() / 2), gap: None };
    let mut open = Vec::new();
    let mut state = State::default();
    let mut cursor = Cursor::new(markup);
    loop {
        match cursor.next() {
            Ok(Token::Open(tag)) if is_unseen(tag.local()) || is_attachment(tag) => {
                writer.separate(' ');
                let _ = cursor.skip();
            }
            Ok(Token::Open(tag)) => {
                open.push(state);
                state = state.inside(tag);
                match tag.local() {
                    "br" => writer.hard('\n'),
                    "td" | "th" if open.last().is_some_and(|row| row.has_cell) => writer.hard('\t'),
                    _ => {
                        if let Some(gap) = state.boundary {
                            writer.separate(gap);
                        }
                    }
                }
            }
            Ok(Token::Close(_)) => {
                if let Some(gap) = state.boundary {
                    writer.separate(gap);
                }
                state = State { has_cell: state.is_cell, ..open.pop().unwrap_or_default() };
            }
            Ok(Token::Text(raw)) => writer.text(&xml::unescape_text(raw), state),
            Ok(Token::CData(text)) => writer.text(text, state),
            Ok(Token::Other(_)) => {}
            Ok(Token::End) | Err(_) => break,
        }
    }
    writer.out.truncate(writer.out.trim_end_matches('\n').len());
    writer.out
}

/// Whether there is neither text nor anything else to see.
pub(crate) fn is_blank(markup: &str) -> bool {
    let mut cursor = Cursor::new(markup);
    loop {
        match cursor.next() {
            Ok(Token::Open(tag)) if matches!(tag.local(), "object" | "img" | "table" | "hr") => return false,
            Ok(Token::Text(raw)) if !xml::unescape_text(raw).trim().is_empty() => return false,
            Ok(Token::CData(text)) if !text.trim().is_empty() => return false,
            Ok(Token::End) | Err(_) => return true,
            _ => {}
        }
    }
}

fn is_attachment(tag: Tag) -> bool {
    tag.local() == "object" && tag.attribute("data").is_some()
}

#[derive(Clone, Copy, Default)]
struct State {
    font: Font,
    keep_spaces: bool,
    /// What sets this element apart from its neighbours.
    boundary: Option<char>,
    is_cell: bool,
    in_cell: bool,
    /// The last child was a table cell.
    has_cell: bool,
}

impl State {
    fn inside(self, tag: Tag) -> Self {
        let name = tag.local();
        let is_cell = matches!(name, "td" | "th");
        let line_end = if self.in_cell { ' ' } else { '\n' };
        let mut state = Self {
            keep_spaces: self.keep_spaces || name == "pre",
            boundary: (is_block(name) && !is_cell).then_some(line_end),
            in_cell: self.in_cell || is_cell,
            has_cell: false,
            is_cell,
            ..self
        };
        if tag.raw.len() > tag.name.len() + "</>".len() {
            state.font = tag.attribute("face").map_or(state.font, |face| Font::of(&face.to_ascii_lowercase()));
            for (property, value) in declarations(&tag.attribute("style").unwrap_or_default()) {
                match (&*property, &*value) {
                    ("font-family", _) => state.font = Font::of(&value),

                    ("white-space", _) => state.keep_spaces = keeps_spaces(&value),
                    ("display", "block") if !is_cell => state.boundary = Some(line_end),
                    ("display", "table-cell") => state.boundary = Some(' '),
                    _ => {}
                }
            }
        }
        state
    }
}

struct Letters {
    out: String,
    /// Written only if more follows.
    gap: Option<char>,
}

impl Letters {
    fn separate(&mut self, gap: char) {
        if self.gap != Some('\n') {
            self.gap = Some(gap);
        }
    }

    fn hard(&mut self, c: char) {
        self.gap.take_if(|gap| *gap == ' ');
        self.resume();
        self.out.push(c);
    }

    fn resume(&mut self) {
        let needless =
            |gap| self.out.is_empty() || self.out.ends_with('\n') || (gap == ' ' && self.out.ends_with('\t'));
        if let Some(gap) = self.gap.take().filter(|&gap| !needless(gap)) {
            self.out.push(gap);
        }
    }

    fn text(&mut self, text: &str, state: State) {
        let mut characters = text.chars();
        while let Some(c) = characters.next() {
            if xml::is_space(c) && !state.keep_spaces {
                self.separate(' ');
                continue;
            }
            if self.gap.is_some() {
                self.resume();
            }
            let unchanged = c.is_ascii() && state.font == Font::Text;
            self.out.push(if unchanged { c } else { state.font.shows(c).unwrap_or(c) });
            if state.font == Font::Text {
                let (same, rest) = characters.as_str().split_at(ordinary_length(characters.as_str().as_bytes()));
                self.out.push_str(same);
                characters = rest.chars();
            }
        }
    }
}

/// How much of a text is ASCII words with single spaces between them, which most is, and can be copied as it stands.
pub(super) fn ordinary_length(text: &[u8]) -> usize {
    let is_odd = |pair: &[u8]| !(b' '..=b'~').contains(&pair[0]) | ((pair[0] == b' ') & !pair[1].is_ascii_graphic());
    text.windows(2).position(is_odd).unwrap_or(text.len().saturating_sub(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_reads_as_text() {
        for (markup, text) in [
            ("<x:div>\n a <x:b>b</x:b>c<x:p>d</x:p>e<x:br/><x:br/>f </x:div>", "a bc\nd\ne\n\nf"),
            ("<table><tr><td><p>a</p></td> <td/><td>c</td></tr><tr><th>d</th></tr></table>", "a\t\tc\nd"),
            ("<p>a<!-- hidden --><![CDATA[<b>]]><script>x</script></p>", "a<b>"),
            ("<p>5 <span style='font-family: Symbol'>mW</span></p>", "5 μΩ"),
            ("<p>a<object data='x.png'>fallback</object>b<object>c</object></p>", "a bc"),
            ("bare &amp; text", "bare & text"),
        ] {
            assert_eq!(letters(markup), text, "{markup}");
        }
    }
}
