//! How far a reply has come: the answers by status and by chapter, and the rows that need attention.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::is_content;
use super::reply::{AnswerColumns, Tally, Tone};
use crate::base::Progress;
use crate::format::Draft;
use crate::model::{Id, Object, ObjectId, Section};
use crate::view::{Reading, Scope, Sheet};

/// A filter that needs no setting up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Quick {
    Flagged,
    Unanswered,
    Lacking,
    Commented,
    Edited,
}

impl Quick {
    pub const ALL: [Self; 5] = [Self::Flagged, Self::Unanswered, Self::Lacking, Self::Commented, Self::Edited];

    pub fn label(self) -> &'static str {
        match self {
            Self::Flagged => "Changed since your answer",
            Self::Unanswered => "Unanswered",
            Self::Lacking => "Status needs a comment",
            Self::Commented => "Open comments",
            Self::Edited => "Changed by me",
        }
    }
}

/// All that a count needs, so that it can run on another thread.
pub(crate) struct Survey {
    pub draft: Draft,
    pub reading: Arc<Reading>,
    /// The sheet whose chapters are counted.
    pub sheet: Arc<Sheet>,
    pub columns: Option<AnswerColumns>,
    pub owner: bool,
    pub flagged: HashSet<ObjectId>,
    /// With the number of open comments on each.
    pub commented: HashMap<ObjectId, usize>,
}

/// How many rows are answered, of those that take an answer.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Share {
    pub answered: usize,
    pub total: usize,
}

pub(crate) struct Counted {
    /// Over all specifications.
    pub tally: Tally,
    /// Whether rows count as unanswered though their status is locked: for the owner, and where all are.
    pub includes_locked: bool,
    objects: [Arc<HashSet<ObjectId>>; 5],
    in_sheet: [usize; 5],
    sheet: Arc<Sheet>,
    /// Before each of the sheet's rows, and after the last.
    running: Vec<Share>,
}

impl Counted {
    /// In all specifications.
    pub fn objects(&self, quick: Quick) -> &Arc<HashSet<ObjectId>> {
        &self.objects[quick as usize]
    }

    /// How many rows of the sheet pass, or how many open comments they have.
    pub fn in_sheet(&self, quick: Quick) -> usize {
        self.in_sheet[quick as usize]
    }

    /// For a row of the sheet with all below it. `None` if none of them takes an answer.
    pub fn share_of(&self, key: Id) -> Option<Share> {
        let row = self.sheet.row_of(key)?;
        let before = self.running.get(row)?;
        let after = self.running.get(self.sheet.rows[row].end)?;
        let share = Share { answered: after.answered - before.answered, total: after.total - before.total };
        (share.total > 0).then_some(share)
    }
}

#[derive(Default)]
struct Answers {
    tally: Tally,
    running: Vec<Share>,
    unanswered: HashSet<ObjectId>,
    lacking: HashSet<ObjectId>,
}

impl Answers {
    fn note_share(&mut self) {
        self.running.push(Share { answered: self.tally.answered(), total: self.tally.total() });
    }
}

impl Survey {
    /// `None` if cancelled.
    pub fn count(self, progress: &Progress) -> Option<Counted> {
        let model = &self.draft.model;
        let includes_locked = self.owner || self.columns.as_ref().is_some_and(|columns| !columns.are_open(model));
        let Answers { tally, running, unanswered, lacking } = self.answers(includes_locked, progress)?;
        let changed = model.changed_since(&self.draft.package.model).filter(|&id| model.get(id).is_some());
        let edited = changed
            .filter_map(|id| model.at(id).as_object())
            .filter(|&object| is_content(object))
            .map(Object::id)
            .collect();
        let commented = self.commented.keys().copied().collect();
        let objects = [self.flagged, unanswered, lacking, commented, edited].map(Arc::new);
        let shown = || self.sheet.rows.iter().filter_map(|row| row.object);
        let mut in_sheet = objects.each_ref().map(|objects| shown().filter(|object| objects.contains(object)).count());
        in_sheet[Quick::Commented as usize] = shown().filter_map(|object| self.commented.get(&object)).sum();
        Some(Counted { tally, includes_locked, objects, in_sheet, sheet: self.sheet, running })
    }

    fn answers(&self, includes_locked: bool, progress: &Progress) -> Option<Answers> {
        let model = &self.draft.model;
        let mut answers = Answers::default();
        let Some(columns) = &self.columns else { return Some(answers) };
        for scope in model.all(Section::Specifications).filter(|&id| is_content(model.at(id))).map(Scope::Specification)
        {
            let is_shown = scope == self.sheet.scope;
            let sheet = if is_shown { Arc::clone(&self.sheet) } else { Sheet::new(model, &self.reading, scope).into() };
            for row in &sheet.rows {
                if progress.is_cancelled() {
                    return None;
                }
                if is_shown {
                    answers.note_share();
                }
                let Some(answer) = columns.answer(model, row, includes_locked) else { continue };
                answers.tally.add(&answer);
                if answer.tone == Tone::Pending {
                    answers.unanswered.extend(row.object);
                }
                if answer.lacks_comment {
                    answers.lacking.extend(row.object);
                }
            }
            if is_shown {
                answers.note_share();
            }
        }
        Some(answers)
    }
}
