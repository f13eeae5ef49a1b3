//! Titles and other copies of a text that the user has changed, and the offer to make them anew.

use super::Tab;
use crate::access::{Place, listed};
use crate::model::{DefinitionId, Model, Object};
use crate::ui::document::shell::Shell;
use crate::view::{self, StaleCopy};

/// A text that was changed, in a row that had a copy of it.
pub(in crate::ui) struct Reworded {
    place: Place,
    definition: DefinitionId,
    /// From when the copy still agreed.
    before: Model,
}

impl Tab {
    /// After an edit of one value. `before` is the model without it.
    pub fn watch_copies(&mut self, before: Model, place: Place, definition: DefinitionId) {
        let reworded = Reworded { place, definition, before };
        if !self.stale_in(&reworded).is_empty() {
            self.reworded.retain(|earlier| (earlier.place.owner, earlier.definition) != (place.owner, definition));
            self.reworded.push(reworded);
        }
    }

    /// It follows further edits, Undo and Redo.
    fn stale_in(&self, reworded: &Reworded) -> Vec<StaleCopy> {
        fn row<'m>(model: &'m Model, place: Place) -> Option<Object<'m>> {
            model.get(place.owner)?;
            model.at(place.owner).as_object()
        }
        match row(&reworded.before, reworded.place).zip(row(self.model(), reworded.place)) {
            Some((before, now)) => self.reading().stale_copies(before, now, reworded.definition),
            None => Vec::new(),
        }
    }

    fn stale_copies(&self) -> Vec<(Place, StaleCopy)> {
        let mut copies = Vec::new();
        for reworded in &self.reworded {
            copies.extend(self.stale_in(reworded).into_iter().map(|copy| (reworded.place, copy)));
        }
        copies
    }

    /// A sentence about them, and whether the user may change any.
    pub fn stale_copies_in_words(&self) -> Option<(String, bool)> {
        let copies = self.stale_copies();
        if copies.is_empty() {
            return None;
        }
        let mut rows: Vec<_> = copies.iter().map(|(place, _)| self.title(place.owner)).collect();
        rows.dedup();
        let mut names: Vec<_> = copies.iter().map(|(_, copy)| format!("“{}”", self.title(copy.definition))).collect();
        names.sort();
        names.dedup();
        let sentence = format!(
            "You changed the text of {}. The file also has a copy of it, in {}, and that still has the old words.",
            view::first_of(rows),
            listed(&names)
        );
        let may_renew = copies.iter().any(|(place, copy)| self.may_edit(*place, copy.definition).is_ok());
        Some((if may_renew { sentence } else { sentence + " The sender has locked the copy." }, may_renew))
    }

    pub fn renew_copies(&mut self, shell: &mut Shell) {
        if !self.commit(shell) {
            return;
        }
        let mut cells = Vec::new();
        for (place, copy) in self.stale_copies() {
            let content = crate::edit::content_from_text(self.model().at(copy.definition), &copy.renewed);
            cells.push((place, copy.definition, content));
        }
        self.assign(shell, "Use the new words", cells);
    }
}
