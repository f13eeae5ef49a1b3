//! How far a reply has come: the answers by status and by chapter, and the rows that need attention.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::is_content;
use super::reply::{Answer, AnswerColumns, Answering, Tally};
use super::rounds::{self, Party};
use crate::base::Progress;
use crate::format::Draft;
use crate::model::{Id, Object, ObjectId};
use crate::view::{Row, Sheet, Tone};

/// A filter that needs no setting up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Quick {
    Flagged,
    AskedAgain,
    Unanswered,
    /// The customer's: rows with an answer and no verdict.
    Unjudged,
    Disputed,
    Lacking,
    /// Rows with a comment, and no status in the column for it.
    WithoutStatus,
    Commented,
    Edited,
}

impl Quick {
    pub const ALL: [Self; 9] = [
        Self::Flagged,
        Self::AskedAgain,
        Self::Unanswered,
        Self::Unjudged,
        Self::Disputed,
        Self::Lacking,
        Self::WithoutStatus,
        Self::Commented,
        Self::Edited,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Flagged => "Changed since your answer",
            Self::AskedAgain => "The customer asks again",
            Self::Unanswered => "Unanswered",
            Self::Unjudged => "Waiting for your verdict",
            Self::Disputed => "Partners differ",
            Self::Lacking => "Status needs a comment",
            Self::WithoutStatus => "Comment without status",
            Self::Commented => "Open comments",
            Self::Edited => "Changed by us",
        }
    }
}

/// All that a count needs, so that it can run on another thread.
pub(crate) struct Survey {
    pub draft: Draft,
    /// The sheet whose chapters are counted.
    pub sheet: Arc<Sheet>,
    /// `None` while nobody is answering.
    pub answering: Option<Answering>,
    /// Those that the customer compares.
    pub parties: Vec<Party>,
    pub flagged: HashSet<ObjectId>,
    /// With the number of open comments on each.
    pub commented: HashMap<ObjectId, usize>,
    /// The rows that were changed between receiving the file and opening it this time.
    pub edited_earlier: Arc<HashSet<ObjectId>>,
}

/// How many rows are answered, of those that take an answer.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Share {
    pub answered: usize,
    pub total: usize,
}

pub(crate) struct Counted {
    /// Over all specifications.
    pub tally: Tally,
    objects: [Arc<HashSet<ObjectId>>; Quick::ALL.len()],
    in_sheet: [usize; Quick::ALL.len()],
    sheet: Arc<Sheet>,
    /// Before each of the sheet's rows, and after the last.
    running: Vec<Share>,
}

impl Counted {
    /// In all specifications. A table stands for its parts.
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
struct Found {
    tally: Tally,
    counted: HashSet<ObjectId>,
    objects: [HashSet<ObjectId>; Quick::ALL.len()],
}

impl Survey {
    /// `None` if cancelled.
    pub fn count(self, progress: &Progress) -> Option<Counted> {
        let model = &self.draft.outward().model;
        let mut found = Found::default();
        let changed = model.changed_since(&self.draft.package.model).filter(|&id| model.get(id).is_some());
        let edited = changed.filter_map(|id| model.at(id).as_object()).filter(|&object| is_content(object));
        found.objects[Quick::Edited as usize] =
            edited.map(Object::id).chain(self.edited_earlier.iter().copied()).collect();
        found.objects[Quick::Commented as usize] = self.commented.keys().copied().collect();
        found.objects[Quick::Flagged as usize].clone_from(&self.flagged);

        let verdict = AnswerColumns::of_verdict(model);
        let mut running = Vec::new();
        for scope in Answering::scopes(model) {
            let Some(answering) = &self.answering else { break };
            let is_shown = scope == self.sheet.scope;
            let sheet =
                if is_shown { Arc::clone(&self.sheet) } else { Sheet::new(model, &answering.reading, scope).into() };
            let mut shares = vec![Share::default()];
            let mut share = Share::default();
            for row in &sheet.rows {
                if progress.is_cancelled() {
                    return None;
                }
                for answer in answering.counted_in(model, row) {
                    share.total += 1;
                    share.answered += usize::from(answer.tone != Tone::Pending);
                    self.take_in(answering, &mut found, row, &answer, &verdict);
                }
                shares.push(share);
            }
            if is_shown {
                running = shares;
            }
        }

        let objects = found.objects.map(Arc::new);
        let shown = || self.sheet.rows.iter().filter_map(|row| row.object);
        let mut in_sheet = objects.each_ref().map(|objects| shown().filter(|object| objects.contains(object)).count());
        in_sheet[Quick::Commented as usize] = shown().filter_map(|object| self.commented.get(&object)).sum();
        Some(Counted { tally: found.tally, objects, in_sheet, sheet: self.sheet, running })
    }

    fn take_in(&self, answering: &Answering, found: &mut Found, row: &Row, answer: &Answer, verdict: &AnswerColumns) {
        let object = self.draft.model.at(answer.place.owner);
        let is_open = answer.tone == Tone::Pending;
        if found.counted.insert(object.id()) {
            found.tally.add(answer);
        }
        let lacks_status =
            !is_open && answer.status.is_empty() && answering.columns.status_definition(object).is_some();
        let is_customer = answering.about.is_some();
        let is_untouched = !found.objects[Quick::Edited as usize].contains(&object.id());
        for (quick, applies) in [
            (Quick::Unanswered, is_open && !is_customer),
            (Quick::Unjudged, is_open && is_customer),
            (Quick::Lacking, answer.lacks_comment),
            (Quick::WithoutStatus, lacks_status),
            (Quick::Disputed, is_customer && rounds::differ(answering, &self.parties, object)),
            (
                Quick::AskedAgain,
                !is_customer && is_untouched && rounds::asks_again(&answering.reading, verdict, object),
            ),
        ] {
            if applies {
                found.objects[quick as usize].extend(row.object);
            }
        }
    }
}
