//! A document being edited: its draft, and the steps to undo and redo.

use hashbrown::HashSet;

use super::internal::Signer;
use super::{Edited, Transaction};
use crate::access::{self, Place, Refusal, Request};
use crate::format::Draft;
use crate::model::{DefinitionId, Element, Id, Model};

#[derive(Debug)]
pub(crate) struct Editor {
    draft: Draft,
    /// Lifts the access rules, never the datatype rules.
    pub owner: bool,
    pub signer: Option<Signer>,
    /// The name under which review comments may be changed.
    pub author: Option<String>,
    pub follow_up: Option<FollowUp>,
    done: Vec<Step>,
    undone: Vec<Step>,
    /// Counts every change, undo and redo included.
    revision: u64,
    saved: Snapshot,
}

/// What a layer above adds to each edit, in the same step. A replay has it already.
pub(crate) struct FollowUp(Box<dyn Fn(&mut Transaction) -> Edited + Send + Sync>);

impl FollowUp {
    pub fn new(steps: impl Fn(&mut Transaction) -> Edited + Send + Sync + 'static) -> Self {
        Self(Box::new(steps))
    }
}

impl std::fmt::Debug for FollowUp {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("FollowUp")
    }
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
    /// It is a colleague's file, which no step leads to.
    is_foreign: bool,
}

impl Editor {
    pub fn new(draft: Draft) -> Self {
        let saved = Snapshot { draft: draft.clone(), step: 0, is_foreign: false };
        Self {
            draft,
            owner: false,
            signer: None,
            follow_up: None,
            author: None,
            done: Vec::new(),
            undone: Vec::new(),
            revision: 0,
            saved,
        }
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

    fn begin(&self) -> Transaction<'_> {
        let mut transaction = Transaction::new(&self.draft, self.owner);
        transaction.author.clone_from(&self.author);
        transaction
    }

    /// Whether a value is the user's to change, leaving owner mode aside.
    pub fn is_granted(&self, place: Place, definition: DefinitionId) -> Result<(), Refusal> {
        access::check_author(self.model(), place.owner, definition, self.author.as_deref())?;
        access::check(self.model(), Request::Value(place, definition))
    }

    /// Makes all of a change, as one undo step, or none of it.
    pub fn edit<T>(&mut self, label: &str, change: impl FnOnce(&mut Transaction) -> Edited<T>) -> Edited<T> {
        let mut transaction = self.begin();
        let result = change(&mut transaction)?;
        if let Some(FollowUp(follow_up)) = &self.follow_up
            && !transaction.is_unchecked
        {
            follow_up(&mut transaction)?;
        }
        let is_own_work = !transaction.is_carried;
        let (mut draft, beyond_marks) = transaction.finish(&self.saved.draft.model)?;
        if is_own_work && let Some(signer) = &self.signer {
            signer.sign(&mut draft.model, self.model());
        }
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
        let mut transaction = self.begin();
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
        Snapshot { draft: self.draft.clone(), step: self.step(), is_foreign: false }
    }

    pub fn mark_saved(&mut self, snapshot: Snapshot) {
        self.saved = snapshot;
    }

    /// Goes on from a colleague's save: `on_disk` is their file, and `joined` that with the unsaved edits made here.
    ///
    /// Undo must never take their work away. It ends at the last step that touched anything they changed or use.
    pub fn join(&mut self, on_disk: Draft, joined: Draft) {
        let mut theirs = HashSet::new();
        for id in joined.model.changed_since(self.model()).chain(on_disk.model.changed_since(&self.saved.draft.model)) {
            theirs.insert(id);
            theirs.extend(joined.model[id].targets());
        }
        let is_overtaken = |step: &Step| step.others.iter().any(|(id, _)| theirs.contains(id));
        if let Some(last) = self.done.iter().rposition(is_overtaken) {
            self.done.drain(..=last);
        }
        self.undone.clear();
        self.revision += 1;
        self.draft = joined;
        self.saved = Snapshot { draft: on_disk, step: self.saved.step, is_foreign: true };
    }

    pub fn is_modified(&self) -> bool {
        self.saved.is_foreign || self.step() != self.saved.step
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
