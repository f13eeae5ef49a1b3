//! One open file: its editor, what is derived from its model, and where the user is in it.

mod assigning;
mod corrections;
mod cursor;
mod derived;
mod narrowing;
mod navigation;
mod search;
mod selection;
mod sheet_view;
mod stale_copies;
mod stepping;

use std::path::{Path, PathBuf};

use hashbrown::HashMap;

use super::editing::Editing;
use super::feature::Features;
use super::mode::Mode;
use super::recovery::Recorder;
use super::saving::Disk;
use super::sharing::Sharing;
use super::shell::Shell;
use super::states::States;
use crate::access::{Place, RowPlace};
use crate::edit::{Edited, Editor, Rejected, Transaction};
use crate::exchange::Version;
use crate::model::{Class, DefinitionId, Id, Model};
use crate::team::Opened;
use crate::ui::kit::rich::Typesetter;
use crate::view::{self, Column, Reading, Scope};
use derived::Derived;
use search::Search;
pub(in crate::ui) use search::{Hits, SearchFor};

/// A step through the edits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum History {
    Redo,
    Undo,
}

pub(in crate::ui) use corrections::Remembered;
pub(in crate::ui) use cursor::Words;
pub(in crate::ui) use derived::Prepared;
pub(in crate::ui) use sheet_view::{Paging, Reveal, SheetView};
pub(in crate::ui) use stepping::{Step, step_cursor};

pub(in crate::ui) struct Tab {
    pub id: egui::Id,
    pub name: String,
    /// `None` until it is saved, for what did not come from a ReqIF file.
    pub path: Option<PathBuf>,
    /// The file at `path` is in another format, and is never overwritten.
    pub is_original: bool,
    /// It was made from something else, and is worth saving even with no edit.
    pub is_fresh: bool,
    pub editor: Editor,
    /// Tells the sender's rows from those that were added here.
    opened: Model,
    /// The owner looks at the document as a recipient will.
    pub previewing: bool,
    pub derived: Derived,
    pub view: SheetView,
    other_views: HashMap<Scope, SheetView>,
    pub editing: Option<Editing>,
    /// Why the last edit did not happen.
    pub refusal: Option<String>,
    /// What the reader had to guess or leave out, until it is dismissed.
    pub remarks: Vec<String>,
    /// Changed texts whose copies were left with the old words, until that is dismissed.
    pub reworded: Vec<stale_copies::Reworded>,
    /// The rows that Back and Forward lead to.
    pub back: Vec<Id>,
    pub forward: Vec<Id>,
    pub search: Search,
    pub typesetter: Typesetter,
    pub disk: Disk,
    pub recorder: Recorder,
    pub sharing: Sharing,
    pub mode: Mode,
    /// The name of the mode in which the user left this file on an earlier day.
    pub left_in: Option<String>,
    /// A feature has something to show that only the details of a row have room for.
    pub needs_details: bool,
    /// The mode is about the notes beside the rows.
    pub needs_margin: bool,
    /// They are shown, if only for as long as one is being written.
    pub has_margin: bool,
    /// A feature holds typed text that is not in the document yet.
    pub has_unsent: bool,
    pub features: Features,
    pub states: States,
}

impl Tab {
    pub fn new(shell: &Shell, name: String, (path, disk): (Option<PathBuf>, Disk), prepared: Prepared) -> Self {
        let Prepared { opened: Opened { draft, companion, seen, trouble }, derived, mut view } = prepared;
        view.recall(&draft.model, &shell.settings);
        let mut remarks = [&draft.package.guesses[..], draft.package.conversion_report()].concat();
        let is_new_file = path.as_ref().is_none_or(|path| !Remembered::load(&shell.settings).was_corrected(path));
        if is_new_file && *derived.reading.corrections() != view::Corrections::default() {
            let is_shared = companion.corrections != view::Corrections::default();
            remarks.push(if is_shared { corrections::SHARED } else { corrections::TAKEN_OVER }.to_owned());
        }
        remarks.extend(trouble);
        Self {
            id: egui::Id::unique(uuid::Uuid::new_v4()),
            disk,
            is_original: draft.package.is_converted(),
            remarks,
            name,
            path,
            opened: draft.model.clone(),
            editor: Editor::new(draft),
            is_fresh: false,
            previewing: false,
            derived,
            view,
            other_views: HashMap::new(),
            editing: None,
            refusal: None,
            reworded: Vec::new(),
            back: Vec::new(),
            forward: Vec::new(),
            search: Search::default(),
            typesetter: Typesetter::default(),
            recorder: Recorder::default(),
            sharing: Sharing::new(companion, seen),
            left_in: None,
            needs_details: false,
            needs_margin: false,
            has_margin: false,
            has_unsent: false,
            mode: Mode::READ,
            features: shell.features,
            states: States::default(),
        }
    }

    pub fn model(&self) -> &Model {
        self.editor.model()
    }

    pub fn reading(&self) -> &Reading {
        &self.derived.reading
    }

    /// The tab as it is now, edits included, and without its internal columns.
    pub fn version(&self) -> Version {
        Version { name: self.name.clone(), draft: self.editor.draft().outward(), reading: self.reading().clone() }
    }

    /// What to call any element.
    pub fn title(&self, id: impl Into<Id>) -> String {
        let id = id.into();
        self.reading().title(self.model().at(id))
    }

    /// Which of an archive's documents is shown.
    pub fn document(&self) -> u32 {
        self.view.sheet.scope.specification().or(self.view.cursor.key).map_or(0, |id| self.model()[id].document)
    }

    /// For a file that is made from this one: beside it, and named like it with another `ending`.
    pub fn path_beside(&self, ending: &str) -> PathBuf {
        let stem = Path::new(&self.name).file_stem().unwrap_or_default().to_string_lossy();
        self.lasting_path().with_file_name(format!("{stem}{ending}"))
    }

    /// Its file, or one of that name among the user's documents if its own will be deleted.
    pub fn lasting_path(&self) -> PathBuf {
        if self.disk.hazard == Some(super::saving::Hazard::Fleeting) {
            return dirs::document_dir().or_else(dirs::home_dir).unwrap_or_default().join(&self.name);
        }
        self.path.clone().unwrap_or_else(|| self.name.clone().into())
    }

    /// Whether closing would lose something.
    pub fn is_modified(&self) -> bool {
        self.is_fresh
            || self.has_unsent
            || self.editor.is_modified()
            || self.editing.as_ref().is_some_and(Editing::is_changed)
    }

    /// The window's one way to change the document. A refusal is shown to the user, and gives `None`.
    pub fn edit<T>(
        &mut self,
        shell: &mut Shell,
        label: &str,
        change: impl FnOnce(&mut Transaction) -> Edited<T>,
    ) -> Option<T> {
        if !self.commit(shell) {
            return None;
        }
        let result = self.editor.edit(label, change).map_err(|rejected| self.refuse(&rejected)).ok();
        self.refresh(shell);
        result
    }

    pub fn refuse(&mut self, rejected: &Rejected) {
        self.refusal = Some(self.explain(rejected));
        self.view.scroll.reveal = Some(Reveal::Near);
    }

    pub fn explain(&self, rejected: &Rejected) -> String {
        view::explain(self.model(), self.reading(), rejected)
    }

    /// Whether an edit of this value would pass the access rules now.
    pub fn may_edit(&self, place: impl Into<Place>, definition: DefinitionId) -> Edited {
        let place = place.into();
        let answer = self.editor.is_granted(place, definition);
        answer.or_else(|refusal| if self.editor.owner { Ok(()) } else { Err(Rejected::Access(refusal)) })
    }

    /// Undo or redo, with the cursor going to what changed.
    pub fn step(&mut self, shell: &mut Shell, way: History) {
        let (done, label) = match way {
            History::Undo => ("Undone", self.editor.undo_label()),
            History::Redo => ("Redone", self.editor.redo_label()),
        };
        let notice = format!("{done}: {}", label.unwrap_or_default());
        let old = self.model().clone();
        if way == History::Undo {
            self.editor.undo();
        } else {
            self.editor.redo();
        }
        self.refresh(shell);
        let model = self.model();
        let rows: Vec<_> = model
            .changed_since(&old)
            .filter(|&id| model.get(id).is_some_and(|element| element.class == Class::Object))
            .collect();
        if self.place().is_none_or(|place| !rows.contains(&place.owner.into()))
            && let Some(&object) = rows.first()
        {
            self.go_to(shell, object, None);
        }
        shell.notify(notice);
    }

    /// The object of a node, or an unplaced object, with the node that gives its rights.
    pub fn place_of(&self, key: Id) -> Option<RowPlace> {
        self.model().get(key)?;
        RowPlace::of(self.model().at(key))
    }

    /// The row at the cursor.
    pub fn place(&self) -> Option<RowPlace> {
        self.place_of(self.view.cursor.key?)
    }

    /// The value in a row and a column.
    pub fn cell(&self, key: Id, column: usize) -> Option<(Place, DefinitionId)> {
        let place = self.place_of(key)?;
        let (column, _) = self.view.arrangement.columns.get(column)?;
        let is_shown = |part: &DefinitionId| {
            *column == Column::Main
                && self.reading().possible(self.model().at(place.owner)).parts().any(|id| id == *part)
        };
        let part = self.view.cursor.part.filter(|part| self.view.cursor.key == Some(key) && is_shown(part));
        Some((place.into(), part.or_else(|| column.definition(self.reading(), self.model().at(place.owner)))?))
    }

    /// The value at the cursor.
    pub fn selected_cells(&self) -> Vec<(Place, DefinitionId)> {
        let mut cells = Vec::new();
        for key in self.view.selected_keys() {
            cells.extend(self.view.selected_columns().filter_map(|column| self.cell(key, column)));
        }
        cells
    }

    pub fn has_selected_words(&self) -> bool {
        self.view.cursor.words.as_ref().is_some_and(|words| !words.range().is_empty())
    }

    pub fn clear_selected_cells(&mut self, shell: &mut Shell) {
        let cells =
            self.selected_cells().into_iter().map(|(place, definition)| (place, definition, Ok(None))).collect();
        self.assign_by_key(shell, "Clear", cells);
    }

    pub fn current_cell(&self) -> Option<(Place, DefinitionId)> {
        self.cell(self.view.cursor.key?, self.view.cursor.column)
    }

    /// The selected rows that are nodes.
    pub fn selected_nodes(&self) -> Vec<Id> {
        self.view.selected_keys().into_iter().filter(|&key| self.model()[key].class == Class::Node).collect()
    }

    /// The widget that has the focus while the user moves through the rows.
    pub fn table_id(&self) -> egui::Id {
        self.id.with("table")
    }
}
