//! Suggested wording: what it changes in a text, and accepting it.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::anchor::Tokens;
use super::quote::{Finder, Spot, Whereabouts, overlap, shown};
use super::{Comment, Comments, Decision, Thread, close, invalid};
use crate::edit::{Edited, Transaction, instant};
use crate::exchange::{WordChange, words};
use crate::model::{Content, DefinitionId, Field, Kind, Object};
use crate::richtext::{self, Replacement, Shown};
use crate::view::Reading;

/// What turns `quote` into `wording`, word by word, for the place where the quote stands in `text`.
pub(crate) fn replacements(text: &Shown, spot: &Spot, quote: &str, wording: &str) -> Vec<Replacement> {
    let mut changes: Vec<Replacement> = Vec::new();
    let mut at = 0;
    for (change, run) in words(quote, wording) {
        let end = if change == WordChange::Added { at } else { at + run.chars().count() };
        match (change, changes.last_mut()) {
            (WordChange::Same, _) => {}
            (WordChange::Added, Some((range, added))) if range.end == at => *added += &run,
            (WordChange::Added, _) => changes.push((at..at, run)),
            (WordChange::Removed, _) => changes.push((at..end, String::new())),
        }
        at = end;
    }
    // The quote may have a space where the text has a line end.
    let places = richtext::same_places(&quote.chars().collect::<Vec<_>>(), &text.characters()[spot.characters.clone()]);
    let mut replacements = Vec::new();
    for (range, added) in changes {
        let range = spot.characters.start + places[range.start]..spot.characters.start + places[range.end];
        one_for_one(text, (range, added), &mut replacements);
    }
    replacements
}

/// Where as many words come as go, each keeps the formatting of the one that it replaces.
fn one_for_one(text: &Shown, (range, added): Replacement, replacements: &mut Vec<Replacement>) {
    let removed = text.text(range.clone());
    let old: Vec<&str> = removed.split_word_bounds().collect();
    let new: Vec<&str> = added.split_word_bounds().collect();
    let is_alike = |(old, new): (&&str, &&str)| old.trim().is_empty() == new.trim().is_empty();
    if old.len() != new.len() || !old.iter().zip(&new).all(is_alike) || text.has_spelling(&range) {
        replacements.push((range, added));
        return;
    }
    let mut start = range.start;
    for (old, new) in old.into_iter().zip(new) {
        let end = start + old.chars().count();
        if old != new {
            replacements.push((start..end, new.to_owned()));
        }
        start = end;
    }
}

/// The value with the wording in the quote's place.
pub(super) fn applied(row: Object, spot: &Spot, quote: &str, wording: &str) -> Edited<Content> {
    let text = shown(row, spot.definition);
    let replacements = replacements(&text, spot, quote, wording);
    let markup = row.value_or_default(spot.definition).map_or("", |value| value.text());
    match row.model()[spot.definition].kind() {
        Some(Kind::Xhtml) => {
            richtext::reworded(markup, &replacements).map(|it| Content::Text(it.into())).or_else(invalid)
        }
        Some(Kind::String) => {
            let mut characters = text.characters().to_vec();
            for (range, added) in replacements.into_iter().rev() {
                characters.splice(range, added.chars());
            }
            Ok(Content::Text(characters.into_iter().collect::<String>().into()))
        }
        _ => {
            let mut characters = text.characters().to_vec();
            characters.splice(spot.characters.clone(), wording.chars());
            let typed: String = characters.into_iter().collect();
            let content = crate::edit::content_from_text(row.model().at(spot.definition), &typed)?;
            content.map_or_else(|| invalid("Name the value that you suggest."), Ok)
        }
    }
}

/// Of an edited copy of the words at `spot`, only the part from its first change to its last.
pub(crate) fn narrowed(row: Object, spot: &Spot, copy: &str) -> (Spot, String) {
    let text = shown(row, spot.definition);
    let quote = text.text(spot.characters.clone());
    let old: Vec<&str> = quote.split_word_bounds().collect();
    let new: Vec<&str> = copy.split_word_bounds().collect();
    let mut before = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let mut after =
        old[before..].iter().rev().zip(new[before..].iter().rev()).take_while(|(old, new)| old == new).count();
    // Words that are only added need one to hold on to, and white space at either end would not be seen.
    let is_firm =
        |words: &[&str]| [words.first(), words.last()].iter().all(|it| it.is_some_and(|it| !it.trim().is_empty()));
    let starts_firm = |words: &[&str]| words.first().is_none_or(|word| !word.trim().is_empty());
    loop {
        let parts = [&old[before..old.len() - after], &new[before..new.len() - after]];
        if is_firm(parts[0]) && (is_firm(parts[1]) || parts[1].is_empty()) {
            break;
        } else if before > 0 && (after == 0 || !parts.into_iter().all(starts_firm)) {
            before -= 1;
        } else if after > 0 {
            after -= 1;
        } else {
            break;
        }
    }
    let length = |words: &[&str]| words.iter().map(|word| word.chars().count()).sum::<usize>();
    let characters =
        spot.characters.start + length(&old[..before])..spot.characters.end - length(&old[old.len() - after..]);
    (Spot::new(spot.definition, &text, characters), new[before..new.len() - after].concat())
}

/// Words that are deleted take one of the spaces beside them along.
pub(super) fn with_spare_space(text: &Shown, characters: Range<usize>) -> Range<usize> {
    let at = |index: Option<usize>| text.characters().get(index?).copied();
    let before = at(characters.start.checked_sub(1));
    let after = at(Some(characters.end));
    if after == Some(' ') && before.is_none_or(char::is_whitespace) {
        characters.start..characters.end + 1
    } else if before == Some(' ') && after.is_none_or(|after| "\n.,;:!?)".contains(after)) {
        characters.start - 1..characters.end
    } else {
        characters
    }
}

/// Puts the suggested wording into the row, under the access rules, and closes the thread. Returns the attribute.
pub(crate) fn accept(
    edit: &mut Transaction,
    reading: &Reading,
    all: &Comments,
    thread: &Thread,
    by: &str,
) -> Edited<DefinitionId> {
    let comment = &thread.comment;
    let Some(suggestion) = &comment.suggestion else {
        return invalid("This comment suggests no wording, so there is nothing to accept.");
    };
    if suggestion.decision == Decision::Accepted {
        return invalid("This suggestion has been accepted already. Nothing was changed.");
    }
    let Some(row) = thread.subject.map(|row| edit.before().at(row)) else {
        return invalid("The row that this suggestion is on has been removed. Nothing was changed.");
    };
    let mut finder = Finder::new(reading, row);
    let whereabouts = finder.find(comment);
    if !matches!(whereabouts, Whereabouts::AsSuggested(_))
        && let Some(other) = accepted_over(&mut finder, row, all, comment)
    {
        return invalid(format!(
            "This overlaps a suggestion by {} that was accepted. Nothing was changed.",
            other.author
        ));
    }
    let definition = match whereabouts {
        Whereabouts::At(spot) => {
            let content = applied(row, &spot, &comment.quote, &suggestion.wording)?;
            edit.set_value(row.into(), spot.definition, Some(content))?;
            spot.definition
        }
        Whereabouts::AsSuggested(_) => {
            return invalid("The quoted words are gone: the text reads as suggested already. Nothing was changed.");
        }
        _ => return invalid("The quoted words are gone from the text. Nothing was changed."),
    };
    close(edit, comment.object, Decision::Accepted, by)?;
    Ok(definition)
}

/// An accepted suggestion that touches this one's words, and that its author cannot have seen in the text.
pub(crate) fn accepted_over<'a>(
    finder: &mut Finder,
    row: Object,
    all: &'a Comments,
    comment: &Comment,
) -> Option<&'a Comment> {
    let anchor = comment.anchor.as_ref()?;
    let mut accepted = all.on(row.id()).map(|thread| &thread.comment).filter(|other| other.is_accepted()).peekable();
    accepted.peek()?;
    let now = finder.text(anchor).and_then(|(_, _, tokens)| anchor.find(&comment.quote, tokens));
    let now = now.map_or(0, |found| found.score());
    for other in accepted {
        let Some(theirs) = other.anchor.as_ref().filter(|theirs| theirs.attribute == anchor.attribute) else {
            continue;
        };
        let (earlier_text, changed) = theirs.around(&other.quote);
        let Some(then) = anchor.find(&comment.quote, &Tokens::of(&earlier_text)) else { continue };
        let decided = row.model()[other.object].field(Field::LastChange).and_then(instant);
        let is_older = then.score() > now || (then.score() == now && instant(&comment.time) <= decided);
        if other.object != comment.object && is_older && overlap(&then.characters, &changed) {
            return Some(other);
        }
    }
    None
}
