//! What is said of a comment below its author's name, in the window and in every export.

use super::{Comment, Decision, Thread, Whereabouts};
use crate::exchange::{WordChange, words};
use crate::richtext::{Block, Colour, Inline, Paragraph, Style};
use crate::view;

const QUOTED: Colour = [0x5b, 0x65, 0x73];
const WARNING: Colour = [0x8a, 0x4b, 0x00];
const REMOVED: [Colour; 2] = [[0xa5, 0x1d, 0x2d], [0xfd, 0xe7, 0xe9]];
const ADDED: [Colour; 2] = [[0x1a, 0x6b, 0x35], [0xe2, 0xf5, 0xe6]];

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Line {
    Quote(String),
    /// The quote, and what is suggested for it.
    Suggested(String, String),
    Warning(String),
    /// What has become of the quote.
    Became(String),
    Text(String),
}

impl WordChange {
    /// What was removed is struck out and what was added is underlined, so that colour is not the only sign.
    pub fn style(self) -> Style {
        let [colour, background] = match self {
            Self::Same => return Style::default(),
            Self::Removed => REMOVED,
            Self::Added => ADDED,
        };
        let strike = self == Self::Removed;
        let underline = self == Self::Added;
        Style { strike, underline, colour: Some(colour), background: Some(background), ..Style::default() }
    }
}

impl Line {
    pub fn plain(&self) -> String {
        match self {
            Self::Quote(quote) | Self::Became(quote) => format!("“{quote}”"),
            Self::Suggested(old, new) if new.is_empty() => format!("Delete “{}”", old.trim()),
            Self::Suggested(old, new) => format!("Replace “{old}” with “{new}”"),

            Self::Warning(text) | Self::Text(text) => text.clone(),
        }
    }

    pub fn block(&self) -> Block {
        let inlines = match self {
            Self::Quote(_) | Self::Became(_) => {
                vec![Inline::Text(self.plain(), Style { italic: true, colour: Some(QUOTED), ..Style::default() })]
            }
            Self::Warning(text) => {
                vec![Inline::Text(text.clone(), Style { colour: Some(WARNING), ..Style::default() })]
            }
            Self::Text(text) => vec![Inline::Text(text.clone(), Style::default())],
            Self::Suggested(old, new) => difference(old, new),
        };
        Block::Paragraph(Paragraph { inlines, ..Paragraph::default() })
    }
}

fn difference(old: &str, new: &str) -> Vec<Inline> {
    let mut inlines = Vec::new();
    let mut last = WordChange::Same;
    for (change, text) in words(old, new) {
        // “26” and “28” must not read as one number.
        if (last, change) == (WordChange::Removed, WordChange::Added) {
            inlines.push(Inline::Text(" ".into(), Style::default()));
        }
        let text = if change == WordChange::Same { text } else { text.replace('\n', "¶\n") };
        inlines.push(Inline::Text(text, change.style()));
        last = change;
    }
    inlines
}

impl Comment {
    pub fn lines(&self, whereabouts: &Whereabouts) -> Vec<Line> {
        let mut lines = Vec::new();
        match &self.suggestion {
            Some(suggestion) => lines.push(Line::Suggested(self.quote.clone(), suggestion.wording.clone())),
            None if !self.quote.is_empty() => lines.push(Line::Quote(self.quote.clone())),
            None => {}
        }
        if !self.text.is_empty() {
            lines.push(Line::Text(self.text.clone()));
        }
        if self.is_accepted() {
            return lines;
        }
        let warning = match whereabouts {
            Whereabouts::Row | Whereabouts::At(_) => return lines,
            Whereabouts::AsSuggested(_) => "The text now reads as suggested.".to_owned(),
            Whereabouts::Gone(now) if now.is_empty() => "⚠ These words are gone from the text.".to_owned(),
            Whereabouts::Gone(now) if now.split_whitespace().eq(self.quote.split_whitespace()) => {
                lines.push(Line::Warning(
                    "⚠ The text has changed so much that the place of these words is gone.".into(),
                ));
                return lines;
            }
            Whereabouts::Gone(_) => "⚠ These words are gone. In their place:".to_owned(),
            Whereabouts::Unplaced(0) => "⚠ These words are not in the row, or gone from it.".to_owned(),
            Whereabouts::Unplaced(count) => {
                format!("These words stand {count} times in the row. The comment does not say where.")
            }
        };
        lines.push(Line::Warning(warning));
        if let Whereabouts::Gone(now) = whereabouts
            && !now.is_empty()
        {
            lines.push(Line::Became(view::shorten(now, 600)));
        }
        lines
    }

    pub fn kind_label(&self) -> &'static str {
        if self.suggestion.is_some() { "Suggestion" } else { self.kind.label() }
    }
}

impl Thread {
    /// Such as “Open”, or “Accepted by Ada”.
    pub fn state(&self) -> String {
        match &self.comment.suggestion {
            Some(suggestion) if suggestion.decision != Decision::Proposed => {
                let by = if self.closed_by.is_empty() { String::new() } else { format!(" by {}", self.closed_by) };
                format!("{}{by}", suggestion.decision.label())
            }
            _ if self.resolved => "Resolved".to_owned(),
            _ => "Open".to_owned(),
        }
    }
}
