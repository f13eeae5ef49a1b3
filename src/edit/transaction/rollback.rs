//! A draft whose latest changes can be taken back.
//!
//! A copy of the model would do that too, but each change after a copy duplicates a whole chunk of elements, and a
//! merge has a step for every answer.

use std::sync::Arc;

use crate::format::Draft;
use crate::model::{Element, Id};

pub(super) struct Revocable {
    draft: Draft,
    /// What undoes each change since the outermost open [`Savepoint`]. `None` while there is none.
    log: Option<Vec<Inverse>>,
}

enum Inverse {
    Restore(Id, Element),
    Discard(Id),
    /// A list of children may be long, so an insertion does not keep a copy of it.
    Unlist {
        parent: Id,
        index: usize,
    },
    Detach(String),
}

pub(super) struct Savepoint {
    logged: usize,
    is_outermost: bool,
}

impl Revocable {
    pub fn new(draft: Draft) -> Self {
        Self { draft, log: None }
    }

    pub fn draft(&self) -> &Draft {
        &self.draft
    }

    /// For changes that no savepoint has to take back.
    pub fn unlogged(&mut self) -> &mut Draft {
        &mut self.draft
    }

    pub fn into_draft(self) -> Draft {
        self.draft
    }

    pub fn savepoint(&mut self) -> Savepoint {
        let is_outermost = self.log.is_none();
        Savepoint { logged: self.log.get_or_insert_default().len(), is_outermost }
    }

    pub fn release(&mut self, savepoint: Savepoint) {
        if savepoint.is_outermost {
            self.log = None;
        }
    }

    pub fn roll_back(&mut self, savepoint: Savepoint) {
        let inverses = self.log.as_mut().map(|log| log.split_off(savepoint.logged)).unwrap_or_default();
        let model = &mut self.draft.model;
        for inverse in inverses.into_iter().rev() {
            match inverse {
                Inverse::Restore(id, element) => drop(model.replace(id, element)),
                Inverse::Discard(id) => model.edit(id).removed = true,
                Inverse::Unlist { parent, index } => drop(model.edit(parent).children.remove(index)),
                Inverse::Detach(name) => drop(self.draft.added.remove(&name)),
            }
        }
        self.release(savepoint);
    }

    pub fn edit(&mut self, id: Id) -> &mut Element {
        if let Some(log) = &mut self.log {
            log.push(Inverse::Restore(id, self.draft.model[id].clone()));
        }
        self.draft.model.edit(id)
    }

    pub fn replace(&mut self, id: Id, element: Element) {
        let old = self.draft.model.replace(id, element);
        self.note(Inverse::Restore(id, old));
    }

    pub fn push(&mut self, element: Element) -> Id {
        let id = self.draft.model.push(element);
        self.note(Inverse::Discard(id));
        id
    }

    /// Lists `id` among the children of `parent`, at `index` or else at the end.
    pub fn insert(&mut self, id: Id, parent: Id, index: Option<usize>) {
        let children = &mut self.draft.model.edit(parent).children;
        let index = index.unwrap_or(usize::MAX).min(children.len());
        children.insert(index, id);
        self.note(Inverse::Unlist { parent, index });
    }

    pub fn attach(&mut self, name: &str, bytes: Arc<[u8]>) -> String {
        let stored_as = Draft::attachment_name(name, &bytes);
        if !self.draft.added.contains_key(&stored_as) {
            self.note(Inverse::Detach(stored_as));
        }
        self.draft.attach(name, bytes)
    }

    fn note(&mut self, inverse: Inverse) {
        if let Some(log) = &mut self.log {
            log.push(inverse);
        }
    }
}
