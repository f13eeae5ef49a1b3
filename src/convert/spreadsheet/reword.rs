//! Carries an edit of a cell's plain text into the rich text that it came from.

use std::ops::Range;

use similar::{DiffTag, TextDiff};

use super::cell::{Content, canonical};
use crate::convert::spreadsheet::first_text::first_text;
use crate::model::Kind;
use crate::richtext;
use crate::richtext::Buffer;

/// `markup`, which reads as `old`, changed so that it reads as `new`. `None` unless the changes lie within lines.
pub(super) fn reworded(markup: &str, old: &str, new: &str) -> Option<String> {
    let is_first_text = old != Content::rich(markup).text;
    let wanted = canonical(Kind::Xhtml, new);
    let [old, new] = [old, new]
        .map(|text| canonical(Kind::Xhtml, &if is_first_text { text.to_owned() } else { in_letters(markup, text) }));
    if old.lines().count() != new.lines().count() {
        return None;
    }
    let changed: Vec<_> = old.lines().zip(new.lines()).filter(|(old, new)| old != new).collect();
    let mut buffer = Buffer::load(markup)?;
    buffer.replace_all(|paragraph| {
        let starts = std::iter::once(0).chain(paragraph.match_indices('\n').map(|(at, _)| at + 1));
        let edits = paragraph.split('\n').zip(starts).flat_map(|(line, start)| {
            let edits = changed.iter().find_map(|(old, new)| edits(line, old, new)).unwrap_or_default();
            edits.into_iter().map(move |(range, text)| (start + range.start..start + range.end, text))
        });
        edits.collect()
    });
    let changed = buffer.markup();
    let reads = if is_first_text { first_text(&changed) } else { Content::rich(&changed).text };
    (canonical(Kind::Xhtml, &reads) == wanted).then_some(changed)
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

/// The words to replace in `line`, if it is the one that reads as `old`. A list's marker may stand before it there.
fn edits(line: &str, old: &str, new: &str) -> Option<Vec<(Range<usize>, String)>> {
    let marker =
        old.strip_suffix(&canonical(Kind::Xhtml, line)).filter(|marker| marker.trim_end().find(' ').is_none())?;
    let diff = TextDiff::from_words(line, new.strip_prefix(marker).filter(|_| !line.trim().is_empty())?);
    let offset = |words: usize| diff.iter_old_slices().take(words).map(str::len).sum::<usize>();
    let changes = diff.ops().iter().map(|op| op.as_tag_tuple()).filter(|(tag, ..)| *tag != DiffTag::Equal);
    let edit = |(_, old, new): (_, Range<usize>, Range<usize>)| {
        (offset(old.start)..offset(old.end), diff.iter_new_slices().take(new.end).skip(new.start).collect())
    };
    Some(changes.map(edit).collect())
}
