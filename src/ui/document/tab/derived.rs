//! What follows from a tab's model, and keeping it up to date.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::{SheetView, Tab};
use crate::access;
use crate::edit::internal;
use crate::exchange::changed::{self, Flag};
use crate::exchange::comments::{self, Comments};
use crate::exchange::reply::Answering;

use crate::model::{Class, Id, Model, ObjectId};
use crate::team::Opened;
use crate::ui::document::shell::Shell;
use crate::view::{self, Nesting, Reading, Scope};

/// What follows from the model, and is too costly to work out in every frame.
pub(in crate::ui) struct Derived {
    /// The model that it follows from.
    model: Model,
    revision: u64,
    pub reading: Arc<Reading>,
    /// With the number of rows in each.
    pub scopes: Vec<(Scope, usize)>,
    /// The elements that differ from the saved file.
    pub unsaved: HashSet<Id>,
    /// For each document.
    pub banners: Vec<Vec<(String, bool)>>,
    pub restricts: Vec<bool>,
    pub comments: Comments,
    /// What the sender changed in rows after they were answered.
    pub flags: HashMap<ObjectId, Vec<Flag>>,
}

/// The slow part of opening a tab, which can be done on another thread.
pub(in crate::ui) struct Prepared {
    pub(super) opened: Opened,
    pub(super) derived: Derived,
    pub(super) view: SheetView,
}

impl Prepared {
    pub fn new(opened: Opened, remembered: &super::Remembered) -> Self {
        let model = &opened.draft.model;
        let derived = Derived::new(model, 0, Arc::new(remembered.reading(model, &opened.companion.corrections)));
        let senders = Answering::scopes(model);
        let filled = || derived.scopes.iter().filter(|(_, rows)| *rows > 0);
        let first = filled().find(|(scope, _)| senders.contains(scope)).or(filled().next()).or(derived.scopes.first());
        let view = SheetView::new(model, &derived.reading, first.map_or(Scope::Unplaced, |(scope, _)| *scope));
        Self { opened, derived, view }
    }
}

impl Derived {
    pub(super) fn new(model: &Model, revision: u64, reading: Arc<Reading>) -> Self {
        let rows = |scope| match scope {
            Scope::Specification(id) => model.subtree(id).count() - 1,
            Scope::Unplaced => Scope::unplaced(model).count(),
        };
        Self {
            model: model.clone(),
            revision,
            reading,
            scopes: Scope::all(model).into_iter().map(|scope| (scope, rows(scope))).collect(),
            unsaved: HashSet::new(),
            comments: Comments::read(model),
            flags: changed::read(model),
            restricts: model.documents().map(|document| access::restricts(model, document)).collect(),
            banners: model.documents().map(|document| view::banner(model, document)).collect(),
        }
    }
}

impl Tab {
    /// Brings all that is derived up to date with the editor. Costs nothing if it is.
    pub fn refresh(&mut self, shell: &mut Shell) {
        if self.derived.revision == self.editor.revision() {
            return;
        }
        let model = self.editor.model();
        let old = &self.derived.model;
        let changed: Vec<_> = model.changed_since(old).collect();
        let is_content = |id: &Id| {
            matches!(model[*id].class, Class::Object | Class::Node | Class::Relation | Class::Section(_) | Class::Group)
        };
        // Going through all rows again for two hidden columns would make the first answer in a large file wait.
        let only_signs = internal::is_first_signing(model, old, &changed);
        let retyped = !only_signs && !changed.iter().all(is_content);
        // All that a sheet's rows keep of an object.
        let reading = &self.derived.reading;
        let looks = |model: &Model, id: Id| {
            model.get(id)?;
            let object = model.at(id).as_object()?;
            Some((
                [Nesting::Leaf, Nesting::Parent].map(|nesting| reading.is_heading(object, nesting)),
                reading.is_deleted(object),
            ))
        };
        let is_in_table = |id: Id| {
            model
                .placements(id)
                .any(|node| self.view.sheet.row_of(node).is_none() && self.view.sheet.find(model, node).is_some())
        };
        let reshaped = retyped
            || (!only_signs && model.shape() != old.shape())
            || changed.iter().any(|&id| looks(model, id) != looks(old, id) || is_in_table(id));
        if reshaped {
            let mut reading = Arc::clone(&self.derived.reading);
            if retyped {
                reading = Arc::new(Reading::corrected(model, reading.corrections().clone()));
            }
            self.derived = Derived::new(model, 0, reading);
            for view in self.other_views.values_mut() {
                view.is_stale = true;
            }
            if self.derived.scopes.iter().any(|(scope, _)| *scope == self.view.sheet.scope) {
                self.view.rebuild(model, &self.derived.reading, retyped);
            } else {
                self.show_scope(shell, self.derived.scopes.first().map_or(Scope::Unplaced, |(scope, _)| *scope));
            }
        } else {
            if changed.iter().any(|&id| model.get(id).is_none() || comments::is_review(model.at(id))) {
                self.derived.comments = Comments::read(model);
            }
            self.derived.flags = changed::read(model);
        }
        if only_signs {
            self.view.list_signatures(self.editor.model());
        }
        self.derived.model = self.editor.model().clone();
        self.derived.revision = self.editor.revision();
        self.compare_with_saved();
        self.refusal = None;
        self.view.cursor.words = None;
        shell.notice = None;
        shell.ctx.request_repaint();
    }

    /// At the end of each frame: a filter that it changed runs while it is painted, unless the rows are out of date.
    pub fn narrow_early(&mut self, shell: &mut Shell) {
        if self.derived.revision == self.editor.revision() {
            self.view.narrow(self.editor.model(), &self.derived.reading, &shell.jobs);
        }
    }

    pub fn compare_with_saved(&mut self) {
        self.derived.unsaved = self.model().changed_since(&self.editor.saved().model).collect();
    }
}
