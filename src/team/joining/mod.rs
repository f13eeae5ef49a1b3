//! Joins a colleague's edits with the user's own. Only where both changed one thing differently is there a question.

mod element;
mod tree;

use super::{Error, colleague};
use crate::exchange::reply::AnswerColumns;
use crate::exchange::same::Attachments;
use crate::format::Draft;
use crate::model::{Element, Id};
use crate::view::Reading;
use element::Versions;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Mine,
    Theirs,
}

/// All three share their ids.
pub(crate) struct Joining {
    saved: Draft,
    mine: Draft,
    /// `saved` with the colleague's edits: the file as it is on disk.
    pub theirs: Draft,
    reading: Reading,
    columns: Option<AnswerColumns>,
    pub conflicts: Vec<Conflict>,
}

/// A row, or another element, that both have changed in different ways.
pub(crate) struct Conflict {
    id: Id,
    pub subject: String,
    /// The start of its text, if it is a row.
    pub text: String,
    /// Who answered it on the other side, if that is known.
    pub colleague: Option<String>,
    pub parts: Vec<Disputed>,
    /// `None` until the user has chosen.
    pub chosen: Option<Side>,
}

pub(crate) struct Disputed {
    pub name: String,
    pub mine: String,
    pub theirs: String,
}

pub(crate) struct Joined {
    pub draft: Draft,
    /// How many rows the colleague has changed.
    pub rows: usize,
    pub remarks: Vec<String>,
}

impl Joining {
    /// `saved` is the state that `mine` was made from, and `on_disk` the file as it was just opened.
    pub fn new(saved: &Draft, mine: &Draft, on_disk: &Draft, reading: &Reading) -> Result<Self, Error> {
        let mut joining = Self {
            theirs: colleague::as_edits(saved, mine, on_disk)?,
            saved: saved.clone(),
            mine: mine.clone(),
            reading: reading.clone(),
            columns: AnswerColumns::of(&mine.model, reading),
            conflicts: Vec::new(),
        };
        let mut conflicts = Vec::new();
        let attachments = [Attachments::new(&joining.mine), Attachments::new(&joining.theirs)];
        for id in joining.theirs.model.changed_since(&saved.model) {
            let Some(versions) = joining.versions(id, &attachments) else { continue };
            let parts = versions.disputed();
            if !parts.is_empty() {
                let subject = reading.title(mine.model.at(id));
                let text = mine.model.at(id).as_object().map(|row| reading.summary(row, 300)).unwrap_or_default();
                conflicts.push(Conflict { id, subject, text, colleague: versions.colleague(), parts, chosen: None });
            }
        }
        joining.conflicts = conflicts;
        Ok(joining)
    }

    /// `None` unless both have the element.
    fn versions<'a>(&'a self, id: Id, attachments: &'a [Attachments<'a>; 2]) -> Option<Versions<'a>> {
        self.mine.model.get(id).and(self.theirs.model.get(id))?;
        Some(Versions {
            base: self.saved.model.get(id),
            mine: self.mine.model.at(id),
            theirs: self.theirs.model.at(id),
            attachments,
            columns: self.columns.as_ref(),
        })
    }

    /// Where the user has not chosen, their own version stays.
    pub fn joined(&self) -> Result<Joined, Error> {
        let saved = &self.saved.model;
        let theirs = &self.theirs.model;
        let mut draft = self.mine.clone();
        draft.added.extend(self.theirs.added.clone());
        while draft.model.len() < theirs.len() {
            let element = &theirs[theirs.id_at(draft.model.len())];
            draft.model.push(Element { removed: true, ..element.clone() });
        }
        let sides: hashbrown::HashMap<Id, Side> =
            self.conflicts.iter().filter_map(|conflict| Some((conflict.id, conflict.chosen?))).collect();
        let attachments = [Attachments::new(&self.mine), Attachments::new(&self.theirs)];
        let changed: Vec<Id> = theirs.changed_since(saved).collect();
        for &id in &changed {
            let side = sides.get(&id).copied().unwrap_or(Side::Mine);
            let is_edited = |element: &Element| saved.get(id).is_none_or(|base| element::is_edited(base, element));
            let element = match (self.versions(id, &attachments), self.mine.model.get(id), theirs.get(id)) {
                (Some(versions), ..) => versions.joined(side),
                // An edit outweighs a deletion: a row is easily deleted again, and an answer is not easily redone.
                (None, Some(only), None) | (None, None, Some(only)) if is_edited(only) => only.clone(),
                _ => Element { removed: true, ..draft.model[id].clone() },
            };
            draft.model.replace(id, element);
        }
        let kept = tree::mend(&mut draft.model, [saved, &self.mine.model, theirs], &sides)?;
        let mut remarks = Vec::new();
        for id in kept {
            let title = self.reading.title(draft.model.at(id));
            remarks.push(format!("One of you deleted {title}, and the other worked on it. It stays."));
        }
        let rows = changed.iter().filter(|&&id| theirs.at(id).as_object().is_some()).count();
        Ok(Joined { draft, rows, remarks })
    }
}
