//! What a row says, for finding it again in another document.

use xxhash_rust::xxh3::Xxh3;

use crate::access::RowPlace;
use crate::exchange::changed::{self, Flag};
use crate::exchange::same::{self, Attachments};
use crate::model::{Field, Identifiable, Kind, Object};
use crate::view::{Nesting, Reading};

pub(super) struct RowText {
    /// With powers, strikes and links spelled out.
    pub words: String,
    /// Equal for identical texts with the same pictures.
    pub key: u128,
}

impl RowText {
    /// With `flags`, it is the text that was answered, and not the one that the row has now.
    pub fn of(attachments: &Attachments, reading: &Reading, place: RowPlace, flags: &[Flag]) -> Self {
        let model = &attachments.draft.model;
        let mut pictures = Xxh3::new();
        let mut own_words = |object: Object, flags: &[Flag]| {
            let main = reading.main(object, Nesting::Leaf);
            let Some(value) = main.parts().next_back().and_then(|part| object.value_or_default(part)) else {
                return reading.wording(object, Nesting::Leaf).joined();
            };
            if value.kind == Kind::Xhtml && value.text().contains('=') {
                for (_, address) in same::addresses(value.text()) {
                    pictures.update(&attachments.hash(object.document, &address).unwrap_or_default().to_le_bytes());
                }
            }
            match flags.iter().find(|flag| flag.attribute == model.name_of(&value.definition)) {
                Some(flag) => {
                    // Its pictures are no longer known, so it is identical to no text that has any.
                    if flag.earlier.contains("[file:") {
                        pictures.update(b"unknown");
                    }
                    flag.earlier.clone()
                }
                None => changed::wording(model, value),
            }
        };
        let mut parts = vec![own_words(model.at(place.owner), flags)];
        // “5 V” says nothing without the rest of its row, and a table nothing without its cells.
        let is_internal = |node: &Identifiable| node.flag(Field::IsTableInternal) == Some(true);
        if let Some(node) = place.node.map(|node| *model.at(node)) {
            let is_cell = is_internal(&node) && node.children.is_empty();
            let around = if is_cell { node.parent().filter(is_internal) } else { Some(node) };
            let cells = around.into_iter().filter(|it| it.nodes().next().is_some_and(|first| is_internal(&first)));
            let cells = cells.flat_map(Identifiable::subtree).filter(|part| part.children.is_empty());
            parts.extend(cells.filter_map(Identifiable::object).map(|cell| own_words(cell, &[])));
        }
        parts.retain(|part| !part.trim().is_empty());
        let words = parts.join(" | ");
        pictures.update(folded(&words).as_bytes());
        Self { words, key: pictures.digest128() }
    }
}

/// In lower case, with one space for each run of white space.
pub(super) fn folded(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for word in text.split_whitespace() {
        if !folded.is_empty() {
            folded.push(' ');
        }
        if word.is_ascii() {
            folded.push_str(word);
        } else {
            folded.extend(word.chars().flat_map(char::to_lowercase));
        }
    }
    folded.make_ascii_lowercase();
    folded
}
