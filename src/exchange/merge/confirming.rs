//! What came of the flags that a further round's file had on its reworded rows.

use hashbrown::HashSet;

use super::Partner;
use super::wording::Reader;
use crate::exchange::{Change, changed};
use crate::model::ObjectId;
use crate::view;

/// The target's rows whose answer a partner has left as it was.
#[derive(Debug, Clone, Default)]
pub(super) struct Confirmations {
    /// They come back without the flag.
    pub given: Vec<ObjectId>,
    open: Vec<ObjectId>,
}

impl Confirmations {
    pub fn of(partner: &Partner) -> Self {
        let mut found = Self::default();
        let diff = &partner.diff;
        let mut flagged: Vec<_> = changed::read(diff.old.model()).into_keys().collect();
        if flagged.is_empty() || partner.onward.is_none() {
            return found;
        }
        flagged.sort();
        let mut answered_anew = HashSet::new();
        for change in diff.changes.iter().filter(|change| partner.answer_stem(change).is_some()) {
            if let Change::Modified { old, .. } = *change {
                answered_anew.insert(old);
            }
        }
        let reader = Reader::new(partner, &diff.changes);
        for row in flagged.into_iter().filter(|&row| !answered_anew.contains(&crate::model::Id::from(row))) {
            let Some((theirs, ours)) = diff.matching.new_of(row).zip(partner.onward(row)) else { continue };
            if !changed::on_row(partner.model().at(theirs)).is_empty() {
                found.open.push(ours);
            } else if reader.rewordings(theirs.into(), &partner.target().draft).is_empty() {
                found.given.push(ours);
            }
        }
        found
    }

    pub fn notes(&self, partner: &Partner) -> Vec<String> {
        let name = partner.name();
        let titles = |rows: &[ObjectId]| view::first_of(rows.iter().map(|&row| partner.target().title(row)).collect());
        let mut notes = Vec::new();
        if !self.given.is_empty() {
            let rows = titles(&self.given);
            notes.push(format!("{name} has cleared the flag on {rows}: the answer holds for the new wording."));
        }
        if !self.open.is_empty() {
            notes.push(format!(
                "{name} has not said whether the answer holds for the new wording of {}.",
                titles(&self.open)
            ));
        }
        notes
    }
}
