//! A text as it is shown, character by character, so that a place in it can be named.
//!
//! A place is counted in one of three ways. *Characters* are those of [`Shown::text`], which spells out powers and
//! strikes. *Bare* characters leave that spelling out: they are those of the paragraphs, with a line end between two.
//! *Letters* are the bare characters that are no white space, and so are the same however the text is laid out.

use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag};

use super::signs::in_script;
use super::{Block, Inline, Paragraph, Script, Style, parse};

/// Stands for a picture or an attached file.
pub(crate) const PICTURE: char = '▣';

#[derive(Debug, Clone, Default)]
pub(crate) struct Shown {
    characters: Vec<char>,
    roles: Vec<Role>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Role {
    Bare,
    /// A part of “[struck: ” or “^(”.
    Opening,
    Closing,
}

impl Shown {
    pub fn of_plain(text: &str) -> Self {
        let mut shown = Self::default();
        shown.push(text, Role::Bare);
        shown
    }

    pub fn of_markup(markup: &str) -> Self {
        let mut shown = Self::default();
        let mut is_first = true;
        each_paragraph(&mut parse(markup).blocks, &mut |paragraph| {
            if !std::mem::take(&mut is_first) {
                shown.push("\n", Role::Bare);
            }
            let mut runs = Vec::new();
            for inline in &paragraph.inlines {
                runs.push(match inline {
                    Inline::Text(text, style) => (text.clone(), style.clone()),
                    Inline::Object(_) => (PICTURE.to_string(), Style::default()),
                });
            }
            shown.push_runs(&runs);
        });
        shown
    }

    fn push_runs(&mut self, runs: &[(String, Style)]) {
        for lined in runs.chunk_by(|(_, a), (_, b)| (a.strike, a.overline) == (b.strike, b.overline)) {
            let start = self.len();
            for stretch in lined.chunk_by(|(_, a), (_, b)| a.script == b.script) {
                let text: String = stretch.iter().map(|(text, _)| &**text).collect();
                self.push_in_script(&text, stretch[0].1.script);
            }
            if lined[0].1.overline {
                self.bracket(start, "[overlined: ", "]");
            }
            if lined[0].1.strike {
                self.bracket(start, "[struck: ", "]");
            }
        }
    }

    fn push_in_script(&mut self, text: &str, script: Script) {
        let words = text.trim();
        let shifted = in_script(words, script);
        if shifted.chars().count() == words.chars().count() {
            self.push(&text.replacen(words, &shifted, 1), Role::Bare);
        } else {
            let start = self.len();
            self.push(text, Role::Bare);
            self.bracket(start, if script == Script::Super { "^(" } else { "_(" }, ")");
        }
    }

    fn push(&mut self, text: &str, role: Role) {
        self.characters.extend(text.chars());
        self.roles.resize(self.characters.len(), role);
    }

    /// Around all from `start` on, but for the white space at its ends.
    fn bracket(&mut self, start: usize, opening: &str, closing: &str) {
        let is_letter = |at: &usize| !self.characters[*at].is_whitespace();
        let Some((first, last)) = (start..self.len()).find(is_letter).zip((start..self.len()).rfind(is_letter)) else {
            return;
        };
        for (at, text, role) in [(last + 1, closing, Role::Closing), (first, opening, Role::Opening)] {
            self.characters.splice(at..at, text.chars());
            self.roles.splice(at..at, text.chars().map(|_| role));
        }
    }

    pub fn len(&self) -> usize {
        self.characters.len()
    }

    pub fn characters(&self) -> &[char] {
        &self.characters
    }

    pub fn text(&self, characters: Range<usize>) -> String {
        self.characters[characters].iter().collect()
    }

    pub fn whole(&self) -> String {
        self.text(0..self.len())
    }

    fn is_letter(&self, at: usize) -> bool {
        self.roles[at] == Role::Bare && !self.characters[at].is_whitespace()
    }

    pub fn letters(&self, characters: &Range<usize>) -> Range<usize> {
        let before = |end: usize| (0..end).filter(|&at| self.is_letter(at)).count();
        before(characters.start)..before(characters.end)
    }

    /// With the brackets that open at its start and close at its end. `None` if it has no letter.
    pub fn characters_of(&self, letters: &Range<usize>) -> Option<Range<usize>> {
        let mut places = (0..self.len()).filter(|&at| self.is_letter(at)).take(letters.end).skip(letters.start);
        let mut start = places.next()?;
        let mut end = places.last().unwrap_or(start) + 1;
        while start > 0 && self.roles[start - 1] == Role::Opening {
            start -= 1;
        }
        while self.roles.get(end) == Some(&Role::Closing) {
            end += 1;
        }
        Some(start..end)
    }

    pub fn bare(&self, characters: &Range<usize>) -> Range<usize> {
        let before = |end: usize| self.roles[..end].iter().filter(|role| **role == Role::Bare).count();
        before(characters.start)..before(characters.end)
    }

    pub(super) fn bare_characters(&self) -> Vec<char> {
        let bare = self.characters.iter().zip(&self.roles).filter(|(_, role)| **role == Role::Bare);
        bare.map(|(character, _)| *character).collect()
    }

    /// Whether any of these characters only spells out formatting.
    pub fn has_spelling(&self, characters: &Range<usize>) -> bool {
        self.roles[characters.clone()].iter().any(|role| *role != Role::Bare)
    }

    /// Whether both ends lie within a pair of brackets.
    pub(super) fn is_bracketed(&self, characters: &Range<usize>) -> bool {
        let last = self.roles[..characters.start].iter().rfind(|role| **role != Role::Bare);
        last == Some(&Role::Opening) && !self.has_spelling(characters)
    }
}

/// In reading order.
pub(crate) fn each_paragraph(blocks: &mut [Block], visit: &mut impl FnMut(&mut Paragraph)) {
    for block in blocks {
        match block {
            Block::Paragraph(paragraph) => visit(paragraph),
            Block::Group(group) => each_paragraph(&mut group.blocks, visit),
            Block::Table(table) => {
                each_paragraph(&mut table.caption, visit);
                for cell in &mut table.cells {
                    each_paragraph(&mut cell.blocks, visit);
                }
            }
            Block::Rule => {}
        }
    }
}

/// For each place in `from`, its end included, the same place in a text that differs in little but white space.
pub(crate) fn same_places(from: &[char], to: &[char]) -> Vec<usize> {
    let letters = |text: &[char]| -> (Vec<usize>, Vec<char>) {
        text.iter().copied().enumerate().filter(|(_, character)| !character.is_whitespace()).unzip()
    };
    let (from_places, from_letters) = letters(from);
    let (to_places, to_letters) = letters(to);
    let mut pairs = Vec::new();
    if from_letters.len() == to_letters.len() {
        pairs.extend(from_places.into_iter().zip(to_places));
    } else {
        let deadline = Instant::now() + Duration::from_secs(1);
        for step in similar::capture_diff_slices_deadline(Algorithm::Myers, &from_letters, &to_letters, Some(deadline))
        {
            if let (DiffTag::Equal, here, there) = step.as_tag_tuple() {
                pairs.extend(from_places[here].iter().copied().zip(to_places[there].iter().copied()));
            }
        }
    }
    let mut places = Vec::with_capacity(from.len() + 1);
    let mut after_last = 0;
    for (here, there) in pairs {
        let gap = here - places.len();
        for step in 0..gap {
            places.push((after_last + step).min(there));
        }
        places.push(there);
        after_last = there + 1;
    }
    for step in 0..=from.len() - places.len() {
        places.push((after_last + step).min(to.len()));
    }
    places
}

#[test]
fn letters_lead_to_characters_with_their_spelling() {
    let shown = Shown::of_markup("<div><p>10<sup>6</sup> t<sub>on</sub></p><p><del>12 </del>24 V</p></div>");
    assert_eq!(shown.whole(), "10⁶ t_(on)\n[struck: 12] 24 V");
    let struck = shown.characters_of(&(6..8)).unwrap();
    assert_eq!((shown.text(struck.clone()), shown.letters(&struck)), ("[struck: 12]".into(), 6..8));
    assert_eq!(shown.bare(&struck), 8..10);
    assert_eq!(shown.characters_of(&(11..12)), None);
}
