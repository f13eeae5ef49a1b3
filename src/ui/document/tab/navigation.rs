//! Going to a specification or a row, and back.

use super::{Reveal, SheetView, Tab};
use crate::base::Direction;
use crate::model::{Class, DefinitionId, Id, Role};
use crate::ui::document::shell::Shell;
use crate::view::{Column, Scope};

impl Tab {
    pub fn show_scope(&mut self, shell: &Shell, scope: Scope) {
        let model = self.editor.model();
        let reading = &self.derived.reading;
        if scope != self.view.sheet.scope {
            let view = self.other_views.remove(&scope).unwrap_or_else(|| {
                let mut view = SheetView::new(model, reading, scope);
                view.recall(model, &shell.settings);
                view
            });
            let left = std::mem::replace(&mut self.view, view);
            self.other_views.insert(left.sheet.scope, SheetView { is_stale: true, ..left });
        }
        self.view.rebuild(model, reading, self.view.is_stale);
    }

    /// Puts the cursor on a node, or on the first place of an object, in whichever specification that is.
    pub fn go_to(&mut self, shell: &Shell, id: Id, definition: Option<DefinitionId>) {
        let model = self.editor.model();
        let Some(element) = model.get(id) else { return };
        let key = match element.class {
            Class::Object => {
                let here = model.placements(id).find(|&node| Scope::of(model, node) == self.view.sheet.scope);
                here.or(model.placements(id).next()).unwrap_or(id)
            }
            Class::Relation => {
                if let Some(end) = element.target(Role::Source).or(element.target(Role::Target)) {
                    self.go_to(shell, end, None);
                }
                return;
            }
            Class::Specification => return self.show_scope(shell, Scope::Specification(id)),
            Class::Node => id,
            _ => return,
        };
        let scope = Scope::of(model, key);
        if scope != self.view.sheet.scope {
            self.show_scope(shell, scope);
        }
        let model = self.editor.model();
        let reading = &self.derived.reading;
        let column = definition.map(|id| Column::showing(reading, model.at(id)));
        self.view.uncover(model, key);
        self.view
            .select(key, column.and_then(|column| self.view.column_index(&column)).unwrap_or(self.view.cursor.column));
        self.view.cursor.part = definition;
        self.view.scroll.reveal = Some(Reveal::InView);
    }

    /// Like [`Self::go_to`], and Back returns.
    pub fn jump(&mut self, shell: &mut Shell, id: Id, definition: Option<DefinitionId>) {
        if self.commit(shell) {
            self.back.extend(self.view.cursor.key);
            self.forward.clear();
            self.show_rows();
            self.go_to(shell, id, definition);
        }
    }

    /// Back, or Forward.
    pub fn retrace(&mut self, shell: &Shell, direction: Direction) {
        let (from, to) = if direction == Direction::Backward {
            (&mut self.back, &mut self.forward)
        } else {
            (&mut self.forward, &mut self.back)
        };
        if let Some(key) = from.pop() {
            to.extend(self.view.cursor.key);
            self.go_to(shell, key, None);
        }
    }
}
