//! What follows from a tab's model, and keeping it up to date.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::{SheetView, Tab};
use crate::access;
use crate::exchange::changed::{self, Flag};
use crate::exchange::comments::Comments;
use crate::format::Draft;
use crate::model::{Class, Id, Model, ObjectId};
use crate::ui::document::shell::Shell;
use crate::view::{self, Conventions, Nesting, Scope};

/// What follows from the model, and is too costly to work out in every frame.
pub(in crate::ui) struct Derived {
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
    pub comments: Comments,
    /// What the sender changed in rows after they were answered.
    pub flags: HashMap<ObjectId, Vec<Flag>>,
}

/// The slow part of opening a tab, which can be done on another thread.
pub(in crate::ui) struct Prepared {
    pub(super) draft: Draft,
    pub(super) derived: Derived,
    pub(super) view: SheetView,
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
        let retyped = !changed.iter().all(is_content);
        let heads = |model: &Model, id: Id| {
            let object = model.at(id).as_object();
            [Nesting::Leaf, Nesting::Parent]
                .map(|nesting| object.is_some_and(|object| self.derived.conventions.heading(object, nesting).is_some()))
        };
        let reshaped =
            retyped || model.shape() != old.shape() || changed.iter().any(|&id| heads(model, id) != heads(old, id));
        if reshaped {
            let conventions =
                if retyped { Arc::new(Conventions::new(model)) } else { Arc::clone(&self.derived.conventions) };
            self.derived = Derived::new(model, 0, conventions);
            for view in self.other_views.values_mut() {
                view.is_stale = true;
            }
            if self.derived.scopes.iter().any(|(scope, _)| *scope == self.view.sheet.scope) {
                self.view.rebuild(model, &self.derived.conventions, retyped);
            } else {
                self.show_scope(shell, self.derived.scopes.first().map_or(Scope::Unplaced, |(scope, _)| *scope));
            }
        } else {
            self.derived.comments = Comments::read(model);
            self.derived.flags = changed::read(model);
        }
        self.derived.model = self.editor.model().clone();
        self.derived.revision = self.editor.revision();
        self.compare_with_saved();
        self.refusal = None;
        shell.notice = None;
        shell.ctx.request_repaint();
    }

    /// At the end of each frame: a filter that it changed runs while it is painted, unless the rows are out of date.
    pub fn narrow_early(&mut self, shell: &mut Shell) {
        if self.derived.revision == self.editor.revision() {
            self.view.narrow(self.editor.model(), &self.derived.conventions, &shell.jobs);
        }
    }

    pub fn compare_with_saved(&mut self) {
        self.derived.unsaved = self.model().changed_since(&self.editor.saved().model).collect();
    }
}
