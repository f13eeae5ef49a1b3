//! One open file: its editor, what is derived from its model, and where the user is in it.

mod narrowing;
mod sheet_view;

use std::path::PathBuf;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

pub(super) use sheet_view::{Reveal, SheetView};

use super::editors::Editing;
use super::panels::search::Search;
use super::recovery::Recorder;
use super::rich::Typesetter;
use super::saving::Disk;
use super::shell::Shell;
use super::{exchange, problems};
use crate::access::{self, Place, Request};
use crate::edit::{Edited, Editor, Rejected, Transaction};
use crate::format::Draft;
use crate::model::{Class, Id, Model, Role};
use crate::view::{self, Column, Conventions, Scope};

pub(super) struct Tab {
    pub id: egui::Id,
    pub name: String,
    /// `None` until it is saved, for what did not come from a ReqIF file.
    pub path: Option<PathBuf>,
    /// The file at `path` is in an older format, and is never overwritten.
    pub is_original: bool,
    /// It was made from something else, and is worth saving even with no edit.
    pub is_fresh: bool,
    pub editor: Editor,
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
    /// The rows that Back and Forward lead to.
    pub back: Vec<Id>,
    pub forward: Vec<Id>,
    pub search: Search,
    pub typesetter: Typesetter,
    pub disk: Disk,
    pub recorder: Recorder,
    pub problems: problems::State,
    pub exchange: exchange::State,
}

/// What follows from the model, and is too costly to work out in every frame.
pub(super) struct Derived {
    /// The model that it follows from.
    model: Model,
    revision: u64,
    pub conventions: Arc<Conventions>,
    /// With the number of rows in each.
    pub scopes: Vec<(Scope, usize)>,
    /// The elements that differ from the saved file.
    pub unsaved: HashSet<Id>,
    /// For each document.
    pub banners: Vec<Vec<(String, bool)>>,
    pub restricts: Vec<bool>,
}

/// The slow part of opening a tab, which can be done on another thread.
pub(super) struct Prepared {
    draft: Draft,
    derived: Derived,
    view: SheetView,
}

impl Prepared {
    pub fn new(draft: Draft) -> Self {
        let model = &draft.model;
        let derived = Derived::new(model, 0, Arc::new(Conventions::new(model)));
        let first = derived.scopes.iter().find(|(_, rows)| *rows > 0).or(derived.scopes.first());
        let view = SheetView::new(model, &derived.conventions, first.map_or(Scope::Unplaced, |(scope, _)| *scope));
        Self { draft, derived, view }
    }
}

impl Derived {
    fn new(model: &Model, revision: u64, conventions: Arc<Conventions>) -> Self {
        let rows = |scope| match scope {
            Scope::Specification(id) => model.subtree(id).count() - 1,
            Scope::Unplaced => Scope::unplaced(model).count(),
        };
        Self {
            model: model.clone(),
            revision,
            conventions,
            scopes: Scope::all(model).into_iter().map(|scope| (scope, rows(scope))).collect(),
            unsaved: HashSet::new(),
            restricts: model.documents().map(|document| access::restricts(model, document)).collect(),
            banners: model.documents().map(|document| view::banner(model, document)).collect(),
        }
    }
}

impl Tab {
    pub fn new(shell: &Shell, name: String, (path, disk): (Option<PathBuf>, Disk), prepared: Prepared) -> Self {
        let Prepared { draft, derived, mut view } = prepared;
        view.recall(&draft.model, &shell.settings);
        Self {
            id: egui::Id::unique(uuid::Uuid::new_v4()),
            disk,
            is_original: draft.package.is_converted(),
            remarks: [&draft.package.guesses[..], draft.package.conversion_report()].concat(),
            name,
            path,
            editor: Editor::new(draft),
            is_fresh: false,
            previewing: false,
            derived,
            view,
            other_views: HashMap::new(),
            editing: None,
            refusal: None,
            back: Vec::new(),
            forward: Vec::new(),
            search: Search::default(),
            typesetter: Typesetter::default(),
            recorder: Recorder::default(),
            problems: problems::State::default(),
            exchange: exchange::State::default(),
        }
    }

    pub fn model(&self) -> &Model {
        self.editor.model()
    }

    pub fn conventions(&self) -> &Conventions {
        &self.derived.conventions
    }

    /// What to call any element.
    pub fn title(&self, id: Id) -> String {
        self.conventions().title(self.model(), id)
    }

    /// Which of an archive's documents is shown.
    pub fn document(&self) -> u32 {
        let specification = if let Scope::Specification(id) = self.view.sheet.scope { Some(id) } else { None };
        specification.or(self.view.cursor.key).map_or(0, |id| self.model()[id].document)
    }

    /// Whether closing would lose something.
    pub fn is_modified(&self) -> bool {
        self.is_fresh || self.editor.is_modified() || self.editing.as_ref().is_some_and(Editing::is_changed)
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
        view::explain(self.model(), self.conventions(), rejected)
    }

    /// Whether an edit of this value would pass the access rules now.
    pub fn may_edit(&self, place: Place, definition: Id) -> Edited {
        let answer = access::check(self.model(), Request::Value(place, definition));
        answer.or_else(|refusal| if self.editor.owner { Ok(()) } else { Err(Rejected::Access(refusal)) })
    }

    /// Brings all that is derived up to date with the editor. Costs nothing if it is.
    pub fn refresh(&mut self, shell: &mut Shell) {
        if self.derived.revision == self.editor.revision() {
            return;
        }
        let (model, old) = (self.editor.model(), &self.derived.model);
        let changed: Vec<_> = model.changed_since(old).collect();
        let is_content = |id: &Id| {
            matches!(model[*id].class, Class::Object | Class::Node | Class::Relation | Class::Section(_) | Class::Group)
        };
        let retyped = !changed.iter().all(is_content);
        let heads = |model: &Model, id| {
            [false, true].map(|has_children| self.derived.conventions.heading(model, id, has_children).is_some())
        };
        let reshaped =
            retyped || model.shape() != old.shape() || changed.iter().any(|&id| heads(model, id) != heads(old, id));
        if reshaped {
            let conventions =
                if retyped { Arc::new(Conventions::new(model)) } else { Arc::clone(&self.derived.conventions) };
            self.derived = Derived::new(model, 0, conventions);
            self.other_views.values_mut().for_each(|view| view.is_stale = true);
            match self.derived.scopes.iter().any(|(scope, _)| *scope == self.view.sheet.scope) {
                true => self.view.rebuild(model, &self.derived.conventions, retyped),
                false => {
                    self.show_scope(shell, self.derived.scopes.first().map_or(Scope::Unplaced, |(scope, _)| *scope))
                }
            }
        }
        (self.derived.model, self.derived.revision) = (self.editor.model().clone(), self.editor.revision());
        self.compare_with_saved();
        (self.refusal, shell.notice) = (None, None);
        shell.ctx.request_repaint();
    }

    pub fn compare_with_saved(&mut self) {
        self.derived.unsaved = self.model().changed_since(&self.editor.saved().model).collect();
    }

    pub fn show_scope(&mut self, shell: &Shell, scope: Scope) {
        let (model, conventions) = (self.editor.model(), &self.derived.conventions);
        if scope != self.view.sheet.scope {
            let view = self.other_views.remove(&scope).unwrap_or_else(|| {
                let mut view = SheetView::new(model, conventions, scope);
                view.recall(model, &shell.settings);
                view
            });
            let left = std::mem::replace(&mut self.view, view);
            self.other_views.insert(left.sheet.scope, SheetView { is_stale: true, ..left });
        }
        self.view.rebuild(model, conventions, self.view.is_stale);
    }

    /// Puts the cursor on a node, or on the first place of an object, in whichever specification that is.
    pub fn go_to(&mut self, shell: &Shell, id: Id, definition: Option<Id>) {
        let model = self.editor.model();
        let Some(element) = model.get(id) else { return };
        let key = match element.class {
            Class::Object => {
                let here = model.placements(id).find(|&node| Scope::of(model, node) == self.view.sheet.scope);
                here.or(model.placements(id).next()).unwrap_or(id)
            }
            Class::Relation => {
                return element
                    .target(Role::Source)
                    .or(element.target(Role::Target))
                    .into_iter()
                    .for_each(|end| self.go_to(shell, end, None));
            }
            Class::Specification => return self.show_scope(shell, Scope::Specification(id)),
            Class::Node => id,
            _ => return,
        };
        let scope = Scope::of(model, key);
        if scope != self.view.sheet.scope {
            self.show_scope(shell, scope);
        }
        let (model, conventions) = (self.editor.model(), &self.derived.conventions);
        let column = definition.map(|id| match (conventions.is_id(model, id), conventions.is_main(model, id)) {
            (true, _) => Column::Id,
            (_, true) => Column::Main,
            _ => Column::Attribute(model[id].name().to_owned()),
        });
        self.view.uncover(model, key);
        self.view
            .select(key, column.and_then(|column| self.view.column_index(&column)).unwrap_or(self.view.cursor.column));
        self.view.cursor.part = definition;
        self.view.scroll.reveal = Some(Reveal::InView);
    }

    /// Like [`Self::go_to`], and Back returns.
    pub fn jump(&mut self, shell: &mut Shell, id: Id, definition: Option<Id>) {
        if self.commit(shell) {
            self.back.extend(self.view.cursor.key);
            self.forward.clear();
            exchange::show_rows(self);
            self.go_to(shell, id, definition);
        }
    }

    /// Back, or Forward.
    pub fn retrace(&mut self, shell: &Shell, back: bool) {
        let (from, to) = if back { (&mut self.back, &mut self.forward) } else { (&mut self.forward, &mut self.back) };
        if let Some(key) = from.pop() {
            to.extend(self.view.cursor.key);
            self.go_to(shell, key, None);
        }
    }

    /// Undo or redo, with the cursor going to what changed.
    pub fn step(&mut self, shell: &mut Shell, undo: bool) {
        let label =
            if undo { self.editor.undo_label() } else { self.editor.redo_label() }.unwrap_or_default().to_owned();
        let old = self.model().clone();
        if undo {
            self.editor.undo()
        } else {
            self.editor.redo()
        }
        self.refresh(shell);
        let model = self.model();
        let rows: Vec<_> = model
            .changed_since(&old)
            .filter(|&id| model.get(id).is_some_and(|element| element.class == Class::Object))
            .collect();
        if self.place().is_none_or(|place| !rows.contains(&place.owner)) {
            rows.first().into_iter().for_each(|&object| self.go_to(shell, object, None));
        }
        shell.notify(format!("{}: {label}", if undo { "Undone" } else { "Redone" }));
    }

    /// The object of a node, or an unplaced object, with the node that gives its rights.
    pub fn place_of(&self, key: Id) -> Option<Place> {
        match self.model().get(key)? {
            element if element.class == Class::Object => Some(key.into()),
            element => element.target(Role::Object).map(|owner| Place { owner, node: Some(key) }),
        }
    }

    /// The row at the cursor.
    pub fn place(&self) -> Option<Place> {
        self.place_of(self.view.cursor.key?)
    }

    /// The value in a row and a column.
    pub fn cell(&self, key: Id, column: usize) -> Option<(Place, Id)> {
        let (place, (column, _)) = (self.place_of(key)?, self.view.arrangement.columns.get(column)?);
        let is_shown = |part: &Id| {
            *column == Column::Main
                && self.conventions().possible(self.model(), place.owner).parts().any(|id| id == *part)
        };
        let part = self.view.cursor.part.filter(|part| self.view.cursor.key == Some(key) && is_shown(part));
        Some((place, part.or_else(|| column.definition(self.model(), self.conventions(), place.owner))?))
    }

    /// The value at the cursor.
    pub fn current_cell(&self) -> Option<(Place, Id)> {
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
