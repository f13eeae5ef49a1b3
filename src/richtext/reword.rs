//! Replaces words in rich text, and leaves all else as it is.

use std::ops::Range;

use super::shown::{PICTURE, Shown, same_places};
use super::{Buffer, Position, on_the_line};

/// Some [characters](Shown), and what takes their place.
pub(crate) type Replacement = (Range<usize>, String);

/// The replacements are in reading order. New words look like those that they replace or follow, but are not struck,
/// raised or lowered by accident. The error is a sentence.
pub(crate) fn reworded(markup: &str, replacements: &[Replacement]) -> Result<String, &'static str> {
    let shown = Shown::of_markup(markup);
    let mut buffer =
        Buffer::load(markup).ok_or("The markup of this text is damaged, so its words cannot be changed.")?;
    let (characters, positions) = characters_of(&buffer);
    let mut expected = shown.bare_characters();
    let places = same_places(&expected, &characters);
    for (range, text) in replacements.iter().rev() {
        let bare = shown.bare(range);
        let old = &expected[bare.clone()];
        if old.contains(&PICTURE) || text.contains(PICTURE) {
            return Err("A suggestion changes words. It cannot add, move or remove a picture (▣).");
        }
        if shown.has_spelling(range) && old.iter().all(|character| character.is_whitespace()) {
            return Err("A suggestion changes words. It cannot change what is struck, raised or lowered.");
        }
        let is_shifted = |character: char| on_the_line(&character.to_string()) != character.to_string();
        let replaces_power = !old.is_empty() && old.iter().copied().chain(text.chars()).all(is_shifted);
        let keeps_signs = replaces_power || shown.is_bracketed(range);
        let at = positions[places[bare.start]]..positions[places[bare.end]];
        buffer.reword(at, text, keeps_signs);
        expected.splice(bare, text.chars());
    }
    let result = buffer.markup();
    let words = |text: &[char]| -> Vec<String> {
        on_the_line(&text.iter().collect::<String>()).split_whitespace().map(String::from).collect()
    };
    if words(&Shown::of_markup(&result).bare_characters()) != words(&expected) {
        return Err(
            "The formatting here does not let exactly these words be replaced. Choose fewer, or comment instead.",
        );
    }
    Ok(result)
}

/// All lines as one text, with the position of each character and of the end.
fn characters_of(buffer: &Buffer) -> (Vec<char>, Vec<Position>) {
    let mut characters = Vec::new();
    let mut positions = Vec::new();
    for (line, text) in buffer.shown_lines().iter().enumerate().filter(|(line, _)| buffer.takes_text(*line)) {
        for (offset, character) in text.chars().chain(['\n']).enumerate() {
            characters.push(if character == '\u{fffc}' { PICTURE } else { character });
            positions.push(Position { line, offset });
        }
    }
    characters.pop();
    (characters, positions)
}
