//! Carries an edit of a cell's plain text into the rich text that it came from.
//!
//! A cell has more than the text's own words: list markers, bars between a table's cells, names of pictures. So its
//! words are first matched with those of the rich text, and each change is then made where its words stand.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::cell::{Content, canonical};
use super::first_text::first_text;
use crate::model::Kind;
use crate::richtext::{self, Buffer};

/// Some bytes of one line of the rich text.
#[derive(Debug, Clone)]
struct Spot {
    line: usize,
    range: Range<usize>,
}

/// `markup`, which reads as `old`, changed so that it reads as `new`. `None` unless the changes lie within lines.
pub(super) fn reworded(markup: &str, old: &str, new: &str) -> Option<String> {
    let is_first_text = old != Content::rich(markup).text;
    let wanted = canonical(Kind::Xhtml, new);
    let [old, new] = [old, new]
        .map(|text| canonical(Kind::Xhtml, &if is_first_text { text.to_owned() } else { in_letters(markup, text) }));
    let lines = Buffer::load(markup)?.shown_lines();
    let whole_words = edits(&lines, &tokens(&old), &tokens(&new))?;
    // A word may change its formatting halfway, as “10⁶” does. Then only the letters that differ are replaced.
    let letters = whole_words.iter().map(|(spot, text)| narrowed(&lines[spot.line], spot, text)).collect();
    for edits in [whole_words, letters] {
        let mut buffer = Buffer::load(markup)?;
        for (spot, text) in edits.into_iter().rev() {
            buffer.replace(spot.line, &lines[spot.line], spot.range, &text);
        }
        let changed = buffer.markup();
        let reads = if is_first_text { first_text(&changed) } else { Content::rich(&changed).text };
        if canonical(Kind::Xhtml, &reads) == wanted {
            return Some(changed);
        }
    }
    None
}

/// A cell's text, with what it spells out of `markup` back in that markup's letters: `10⁶` as `106`.
fn in_letters(markup: &str, text: &str) -> String {
    let mut text = text.to_owned();
    let mut from = 0;
    for (spelled, letters) in richtext::spellings(markup) {
        if let Some(at) = text[from..].find(&spelled) {
            text.replace_range(from + at..from + at + spelled.len(), &letters);
            from += at + letters.len();
        }
    }
    text
}

/// Words, and every other character alone.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len());
        let (token, after) = rest.split_at(word.max(first.len_utf8()));
        tokens.push(token);
        rest = after;
    }
    tokens
}

fn is_space(token: &str) -> bool {
    token.trim().is_empty()
}

/// For each of a cell's tokens, where it stands in the rich text. White space and what the cell adds stand nowhere.
fn spots(lines: &[String], cell: &[&str]) -> Vec<Option<Spot>> {
    let mut own_words = Vec::new();
    let mut own_spots = Vec::new();
    for (line, text) in lines.iter().enumerate() {
        let mut start = 0;
        for token in tokens(text) {
            if !is_space(token) {
                own_words.push(token);
                own_spots.push(Spot { line, range: start..start + token.len() });
            }
            start += token.len();
        }
    }
    let places: Vec<_> = (0..cell.len()).filter(|&index| !is_space(cell[index])).collect();
    let words: Vec<_> = places.iter().map(|&index| cell[index]).collect();
    let mut spots = vec![None; cell.len()];
    for step in capture_diff_slices(Algorithm::Myers, &words, &own_words) {
        if let (DiffTag::Equal, in_cell, in_text) = step.as_tag_tuple() {
            for (word, own) in in_cell.zip(in_text) {
                spots[places[word]] = Some(own_spots[own].clone());
            }
        }
    }
    spots
}

/// What to put where, in the order of the text.
fn edits(lines: &[String], old: &[&str], new: &[&str]) -> Option<Vec<(Spot, String)>> {
    let spots = spots(lines, old);
    let mut edits: Vec<(Spot, String)> = Vec::new();
    for step in capture_diff_slices(Algorithm::Myers, old, new) {
        let (tag, removed, added) = step.as_tag_tuple();
        if tag == DiffTag::Equal {
            continue;
        }
        let spot = spot_of(lines, old, &spots, removed)?;
        if edits.last().is_some_and(|(last, _)| (last.line, last.range.end) > (spot.line, spot.range.start)) {
            return None;
        }
        edits.push((spot, new[added].concat()));
    }
    Some(edits)
}

/// Where some of a cell's tokens stand, with the white space at their ends. None at all stand beside a neighbour.
fn spot_of(lines: &[String], cell: &[&str], spots: &[Option<Spot>], tokens: Range<usize>) -> Option<Spot> {
    let mut words = tokens.clone().filter(|&index| !is_space(cell[index]));
    let before = tokens.start.checked_sub(1).and_then(|index| spots[index].clone());
    let after = spots.get(tokens.end).cloned().flatten();
    let Spot { line, mut range } = match (words.next(), before, after) {
        (Some(first), ..) => {
            let last = spots[words.next_back().unwrap_or(first)].clone()?;
            let first = spots[first].clone().filter(|first| first.line == last.line)?;
            Spot { line: first.line, range: first.range.start..last.range.end }
        }
        (None, Some(Spot { line, range }), _) => Spot { line, range: range.end..range.end },
        (None, None, Some(Spot { line, range })) => Spot { line, range: range.start..range.start },
        (None, None, None) => return None,
    };
    let text = &lines[line];
    if cell[tokens.clone()].first().is_some_and(|token| is_space(token)) {
        range.start = text[..range.start].trim_end().len();
    }
    if cell[tokens].last().is_some_and(|token| is_space(token)) {
        range.end = text.len() - text[range.end..].trim_start().len();
    }
    Some(Spot { line, range })
}

/// The same edit, without the letters that stay at its start and its end.
fn narrowed(line: &str, spot: &Spot, new: &str) -> (Spot, String) {
    let old = &line[spot.range.clone()];
    let start: usize = old.chars().zip(new.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum();
    let from_the_end = old[start..].chars().rev().zip(new[start..].chars().rev());
    let end: usize = from_the_end.take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum();
    let range = spot.range.start + start..spot.range.end - end;
    (Spot { line: spot.line, range }, new[start..new.len() - end].to_owned())
}
