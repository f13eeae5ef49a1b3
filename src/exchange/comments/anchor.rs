//! Names one place in a text by the words around it, and finds it again after the text has changed.
//!
//! A suggestion that is accepted in the wrong place changes a contract. So in doubt the words count as gone.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use crate::exchange::{WordChange, words};
use crate::richtext::Shown;

/// How many characters are kept on each side of a quote.
const KEPT: usize = 200;
/// How many words on each side are compared.
const COMPARED: usize = 12;
/// A quote of so many words that stands once is recognised wherever it has moved.
const TELLING: usize = 4;
/// Stands for the quote in the stored context.
const HOLE: &str = "⟦…⟧";

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Anchor {
    /// The attribute's name.
    pub attribute: String,
    before: String,
    after: String,
    /// Which of how many equal quotes in the text, from 1.
    occurrence: (usize, usize),
}

pub(super) struct Found {
    pub characters: Range<usize>,
    /// How many of the words before it, and after it, are still the same.
    pub neighbours: (usize, usize),
}

impl Found {
    pub fn score(&self) -> usize {
        self.neighbours.0 + self.neighbours.1
    }
}

/// Words and signs, between two empty ones for the start and the end of the text.
pub(super) struct Tokens {
    words: Vec<String>,
    places: Vec<Range<usize>>,
}

impl Tokens {
    pub fn of(text: &str) -> Self {
        let mut tokens = Self { words: vec![String::new()], places: std::iter::once(0..0).collect() };
        let mut start = 0;
        for word in text.split_word_bounds() {
            let end = start + word.chars().count();
            if !word.trim().is_empty() {
                tokens.words.push(word.to_owned());
                tokens.places.push(start..end);
            }
            start = end;
        }
        tokens.words.push(String::new());
        tokens.places.push(start..start);
        tokens
    }

    /// Those that these characters touch.
    fn touched(&self, characters: &Range<usize>) -> Range<usize> {
        let first = self.places.partition_point(|place| place.end <= characters.start);
        first..self.places.partition_point(|place| place.start < characters.end).max(first)
    }

    /// Where each run of these words starts.
    fn starts_of(&self, words: &[String]) -> Vec<usize> {
        (1..self.words.len()).filter(|&at| self.words[at..].starts_with(words)).collect()
    }

    fn same_before(&self, at: usize, other: &Self, other_at: usize) -> usize {
        let pairs = self.words[..at].iter().rev().zip(other.words[..other_at].iter().rev());
        pairs.take(COMPARED).take_while(|(own, other)| own == other).count()
    }

    fn same_after(&self, at: usize, other: &Self, other_at: usize) -> usize {
        let pairs = self.words[at..].iter().zip(&other.words[other_at..]);
        pairs.take(COMPARED).take_while(|(own, other)| own == other).count()
    }
}

impl Anchor {
    pub(super) fn new(attribute: &str, text: &Shown, characters: &Range<usize>) -> Self {
        let tokens = Tokens::of(&text.whole());
        let quoted = tokens.touched(characters);
        let starts = tokens.starts_of(&tokens.words[quoted.clone()]);
        let around = |characters: Range<usize>| text.text(characters).replace(HOLE, "[…]");
        Self {
            attribute: attribute.to_owned(),
            before: around(characters.start.saturating_sub(KEPT)..characters.start),
            after: around(characters.end..text.len().min(characters.end + KEPT)),
            occurrence: (starts.partition_point(|&start| start <= quoted.start), starts.len()),
        }
    }

    /// The attribute, the context and the occurrence.
    pub(super) fn stored(&self) -> [String; 3] {
        let (number, count) = self.occurrence;
        [self.attribute.clone(), format!("{}{HOLE}{}", self.before, self.after), format!("{number} of {count}")]
    }

    pub(super) fn read([attribute, context, occurrence]: [String; 3]) -> Option<Self> {
        let (before, after) = context.split_once(HOLE)?;
        let (number, count) = occurrence.split_once(" of ").unwrap_or_default();
        let occurrence = (number.trim().parse().unwrap_or(0), count.trim().parse().unwrap_or(0));
        Some(Self { attribute, before: before.to_owned(), after: after.to_owned(), occurrence })
    }

    /// What was kept of the text, with these words in the quote's place, and where they stand in it.
    pub(super) fn around(&self, quote: &str) -> (String, Range<usize>) {
        let start = self.before.chars().count();
        (format!("{}{quote}{}", self.before, self.after), start..start + quote.chars().count())
    }

    pub(super) fn find(&self, quote: &str, text: &Tokens) -> Option<Found> {
        let (kept, characters) = self.around(quote);
        let old = Tokens::of(&kept);
        let quoted = old.touched(&characters);
        if quote.trim().is_empty() || quoted.is_empty() {
            return None;
        }
        let length = quoted.len();
        let neighbours =
            |was: usize, is: usize| (old.same_before(was, text, is), old.same_after(was + length, text, is + length));
        let score = |was: usize, is: usize| neighbours(was, is).0 + neighbours(was, is).1;

        let candidates = text.starts_of(&old.words[quoted.clone()]);
        let best = candidates.iter().map(|&at| score(quoted.start, at)).max()?;
        let equals: Vec<usize> = candidates.iter().copied().filter(|&at| score(quoted.start, at) == best).collect();
        let (number, count) = self.occurrence;
        let counted =
            candidates.get(number.wrapping_sub(1)).filter(|at| candidates.len() == count && equals.contains(at));
        let at = match (counted, &equals[..]) {
            (Some(&at), _) | (None, &[at]) => at,
            _ => return None,
        };

        let is_alone = count == 1 && candidates.len() == 1;
        let (before, after) = neighbours(quoted.start, at);
        if !(is_alone && (length >= TELLING || (before > 0 && after > 0))) {
            // Where the quote stood twice and one is left, that may be the other.
            let is_twins = |twin: usize| score(twin, at) + usize::from(candidates.len() < count) > best;
            let mut twins = old.starts_of(&old.words[quoted.clone()]).into_iter().filter(|&twin| twin != quoted.start);
            let has_support = best > 0 || (is_alone && only_neighbours_changed(&old, &quoted, text));
            if !has_support || twins.any(is_twins) || better_gap(&old, &quoted, text, at..at + length, best).is_some() {
                return None;
            }
        }

        // A quote may start or end inside a word, or with the space beside one.
        let start = match characters.start.checked_sub(old.places[quoted.start].start) {
            Some(inside) => text.places[at].start + inside,
            None => text.places[at - 1].end,
        };
        let end = match old.places[quoted.end - 1].end.checked_sub(characters.end) {
            Some(inside) => text.places[at + length - 1].end - inside,
            None => text.places[at + length].start,
        };
        Some(Found { characters: start..end, neighbours: (before, after) })
    }

    /// What stands in `text` where the quote stood.
    pub(super) fn successor(&self, quote: &str, text: &str) -> String {
        let (kept, characters) = self.around(quote);
        let mut successor = String::new();
        let mut at = 0;
        let mut replaces_quoted = false;
        for (change, run) in words(&kept, text) {
            let end = if change == WordChange::Added { at } else { at + run.chars().count() };
            let shared = at.max(characters.start)..end.min(characters.end);
            match change {
                WordChange::Same => successor.extend(run.chars().skip(shared.start - at).take(shared.len())),
                WordChange::Added if replaces_quoted || (characters.start < at && at < characters.end) => {
                    successor += &run;
                }
                _ => {}
            }
            replaces_quoted = change == WordChange::Removed && !shared.is_empty();
            at = end;
        }
        // The comparison may have taken equal words further on for the quote.
        if successor.trim() == quote.trim() {
            let old = Tokens::of(&kept);
            let new = Tokens::of(text);
            if let Some(gap) = better_gap(&old, &old.touched(&characters), &new, 0..0, 0) {
                let between = new.places[gap.start - 1].end..new.places[gap.end].start;
                successor = text.chars().take(between.end).skip(between.start).collect();
            }
        }
        successor.trim().to_owned()
    }
}

/// Whether the words on both sides were replaced in a text that is otherwise much the same.
fn only_neighbours_changed(old: &Tokens, quoted: &Range<usize>, text: &Tokens) -> bool {
    let is_there = |word: &&String| text.words.contains(word);
    let neighbours = [&old.words[quoted.start - 1], &old.words[quoted.end]];
    !neighbours.iter().any(is_there) && 2 * old.words.iter().filter(is_there).count() > old.words.len()
}

/// The words that the quote's surroundings enclose best, if that is better than `score` and elsewhere than the candidate.
fn better_gap(
    old: &Tokens,
    quoted: &Range<usize>,
    text: &Tokens,
    candidate: Range<usize>,
    mut score: usize,
) -> Option<Range<usize>> {
    const LONGER_BY: usize = 6;
    let mut best = None;
    for start in 1..text.words.len() {
        let before = old.same_before(quoted.start, text, start);
        if before == 0 || before + COMPARED <= score {
            continue;
        }
        for end in start..text.words.len().min(start + quoted.len() + LONGER_BY) {
            let after = old.same_after(quoted.end, text, end);
            let holds_candidate = start <= candidate.start && candidate.end <= end;
            if after > 0 && before + after > score && !holds_candidate {
                score = before + after;
                best = Some(start..end);
            }
        }
    }
    best
}
