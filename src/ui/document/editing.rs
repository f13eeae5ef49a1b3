//! The value that is being edited. What is typed reaches the document on `commit`; the editors are in `grid`.

use std::any::Any;

use super::shell::Shell;
use super::tab::{Reveal, Tab};
use crate::access::Place;
use crate::edit::{Edited, Rejected, Transaction};
use crate::model::DefinitionId;
use crate::richtext::Buffer;

pub(in crate::ui) struct Editing {
    pub place: Place,
    pub definition: DefinitionId,
    pub site: Site,
    /// As tall as it was in the last frame.
    pub height: f32,
    pub input: Box<dyn Typed>,
    pub enter: Enter,
    pub rejected: Option<Rejected>,
    /// It has not been drawn yet.
    pub is_new: bool,
    /// It was drawn since this was last cleared.
    pub was_shown: bool,
}

/// The edit that was typed, to be made on any thread. Entering and leaving an editor changes nothing.
pub(in crate::ui) type TypedEdit = Box<dyn FnOnce(&mut Transaction) -> Edited + Send>;

/// What an editor holds.
pub(in crate::ui) trait Typed: Any {
    fn is_changed(&self) -> bool;

    fn typed(&self, place: Place, definition: DefinitionId) -> TypedEdit;

    /// What was typed so far is in the document now.
    fn mark_stored(&mut self);

    /// If it is plain text.
    fn text(&self) -> Option<&str>;

    /// If it is rich text.
    fn buffer(&self) -> Option<&Buffer>;
}

/// Where an editor stands.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::ui) enum Site {
    /// In the table, at the cursor.
    Cell,
    Field(egui::Id),
}

/// What the Enter key does in a text.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::ui) enum Enter {
    /// As in a spreadsheet.
    Finishes,
    StartsLine,
}

impl Editing {
    pub fn is_changed(&self) -> bool {
        self.input.is_changed()
    }

    pub fn typed(&self) -> TypedEdit {
        self.input.typed(self.place, self.definition)
    }

    pub fn takes_text(&self) -> bool {
        self.input.text().is_some() || self.buffer().is_some()
    }

    pub fn buffer(&self) -> Option<&Buffer> {
        self.input.buffer()
    }
}

impl Tab {
    /// The widget of whichever editor is open.
    pub fn editor_id(&self) -> egui::Id {
        self.id.with("editor")
    }

    /// Puts what is being typed into the document. Returns false, with the editor still open, if it does not fit.
    pub fn commit(&mut self, shell: &mut Shell) -> bool {
        let fits = self.store(shell);
        if fits {
            self.editing = None;
        }
        fits
    }

    /// Like [`Self::commit`], but the editor stays open, with its caret where it is.
    pub fn store_typed(&mut self, shell: &mut Shell) -> bool {
        let fits = self.store(shell);
        if fits && let Some(editing) = &mut self.editing {
            editing.input.mark_stored();
        }
        fits
    }

    fn store(&mut self, shell: &mut Shell) -> bool {
        let features = self.features;
        if !features.iter().all(|feature| feature.commit(self, shell)) {
            return false;
        }
        let Some(mut editing) = self.editing.take() else { return true };
        let label = format!("{} of {}", self.title(editing.definition), self.title(editing.place.owner));
        let before = self.model().clone();
        editing.rejected = self.editor.edit(&label, editing.typed()).err();
        self.watch_copies(before, editing.place, editing.definition);
        let fits = editing.rejected.is_none();
        if !fits {
            self.view.scroll.reveal = (editing.site == Site::Cell).then_some(Reveal::Near);
            editing.is_new = true;
        }
        editing.was_shown = true;
        self.editing = Some(editing);
        self.refresh(shell);
        shell.ctx.request_repaint();
        fits
    }

    /// At the end of each frame: an editor that was scrolled away or closed with its panel keeps what was typed.
    pub fn commit_unseen(&mut self, shell: &mut Shell) {
        let unseen = self.editing.as_mut().is_some_and(|editing| !std::mem::take(&mut editing.was_shown));
        if !unseen || self.commit(shell) {
            return;
        }
        // With nowhere to stand, an editor that was refused would block every other edit.
        if let Some(editing) = self.editing.take_if(|editing| editing.site != Site::Cell) {
            let reason = editing.rejected.map(|rejected| self.explain(&rejected)).unwrap_or_default();
            let typed = editing.input.text().map(|text| format!("\n\nYou typed: {text}")).unwrap_or_default();
            shell.error(&format!("{} was not changed", self.title(editing.definition)), reason + &typed);
        }
    }
}
