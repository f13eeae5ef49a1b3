//! A document being edited: its draft, and the steps to undo and redo.

use super::{Edited, Transaction};
use crate::format::Draft;
use crate::model::{Element, Id, Model};

#[derive(Debug)]
pub(crate) struct Editor {
    draft: Draft,
    /// Lifts the access rules, never the datatype rules.
    pub owner: bool,
    done: Vec<Step>,
    undone: Vec<Step>,
    /// Counts every change, undo and redo included.
    revision: u64,
    saved: Snapshot,
}

#[derive(Debug)]
struct Step {
    /// The revision that it made.
    number: u64,
    label: String,
    beyond_marks: bool,
    /// The elements that the model does not hold now: the old ones while the step is done, else the new ones.
    others: Vec<(Id, Element)>,
}

/// The document at one point in its history.
#[derive(Debug, Clone)]
pub(crate) struct Snapshot {
    pub draft: Draft,
    step: u64,
}

impl Editor {
    pub fn new(draft: Draft) -> Self {
        let saved = Snapshot { draft: draft.clone(), step: 0 };
        Self { draft, owner: false, done: Vec::new(), undone: Vec::new(), revision: 0, saved }
    }

    pub fn draft(&self) -> &Draft {
        &self.draft
    }

    pub fn model(&self) -> &Model {
        &self.draft.model
    }

    /// The document as it was last saved, or else as it was opened.
    pub fn saved(&self) -> &Draft {
        &self.saved.draft
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Makes all of a change, as one undo step, or none of it.
    pub fn edit<T>(&mut self, label: &str, change: impl FnOnce(&mut Transaction) -> Edited<T>) -> Edited<T> {
        let mut transaction = Transaction::new(&self.draft, self.owner);
        let result = change(&mut transaction)?;
        let (draft, beyond_marks) = transaction.finish(&self.saved.draft.model)?;
        let before = |id| match self.model().get(id) {
            Some(element) => element.clone(),
            None => Element { removed: true, ..draft.model[id].clone() },
        };
        let others: Vec<_> = draft.model.changed_since(self.model()).map(|id| (id, before(id))).collect();
        self.draft = draft;
        if !others.is_empty() {
            self.revision += 1;
            self.undone.clear();
            self.done.push(Step { number: self.revision, label: label.to_owned(), beyond_marks, others });
        }
        Ok(result)
    }

    /// Whether a change would be allowed, without making it.
    pub fn attempt<T>(&self, change: impl FnOnce(&mut Transaction) -> Edited<T>) -> Edited {
        let mut transaction = Transaction::new(&self.draft, self.owner);
        change(&mut transaction)?;
        transaction.finish(&self.saved.draft.model).map(drop)
    }

    pub fn undo_label(&self) -> Option<&str> {
        self.done.last().map(|step| &*step.label)
    }

    pub fn redo_label(&self) -> Option<&str> {
        self.undone.last().map(|step| &*step.label)
    }

    pub fn undo(&mut self) {
        let step = self.done.pop().map(|step| self.swap(step));
        self.undone.extend(step);
    }

    pub fn redo(&mut self) {
        let step = self.undone.pop().map(|step| self.swap(step));
        self.done.extend(step);
    }

    fn swap(&mut self, step: Step) -> Step {
        self.revision += 1;
        let others = step.others.into_iter().map(|(id, element)| (id, self.draft.model.replace(id, element))).collect();
        Step { others, ..step }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { draft: self.draft.clone(), step: self.step() }
    }

    pub fn mark_saved(&mut self, snapshot: Snapshot) {
        self.saved = snapshot;
    }

    pub fn is_modified(&self) -> bool {
        self.step() != self.saved.step
    }

    /// The unsaved steps that the sender's marks do not allow.
    pub fn beyond_marks(&self) -> Vec<String> {
        let steps = self.done.iter().filter(|step| step.beyond_marks && step.number > self.saved.step);
        steps.map(|step| step.label.clone()).collect()
    }

    fn step(&self) -> u64 {
        self.done.last().map_or(0, |step| step.number)
    }
}
