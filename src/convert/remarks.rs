//! Collects what an export could not show as it was written, and in which rows.

use std::collections::BTreeMap;

use crate::access::listed;
use crate::view::counted;

/// The rows of each flaw.
#[derive(Default)]
pub(super) struct Remarks(BTreeMap<String, Vec<String>>);

impl Remarks {
    pub fn add(&mut self, flaw: &str, row: String) {
        let rows = self.0.entry(flaw.to_owned()).or_default();
        if rows.last() != Some(&row) {
            rows.push(row);
        }
    }

    /// Takes in those of later rows.
    pub fn absorb(&mut self, other: Self) {
        for (flaw, rows) in other.0 {
            self.0.entry(flaw).or_default().extend(rows);
        }
    }

    /// The commonest first. The rest are counted, since a list of thousands would not be read.
    pub fn sentences(self) -> Vec<String> {
        const MOST_FLAWS: usize = 20;
        const MOST_ROWS: usize = 3;
        let mut flaws: Vec<_> = self.0.into_iter().collect();
        flaws.sort_by_key(|(_, rows)| std::cmp::Reverse(rows.len()));
        let further = flaws.split_off(flaws.len().min(MOST_FLAWS)).len();
        let mut sentences = Vec::new();
        for (flaw, mut rows) in flaws {
            if rows.len() > MOST_ROWS + 1 {
                let more = counted(rows.split_off(MOST_ROWS).len(), "more row");
                rows.push(more);
            }
            sentences.push(format!("In {}, {flaw}.", listed(&rows)));
        }
        if further > 0 {
            sentences.push(format!("Further remarks of this kind: {further}. The window marks each in its row."));
        }
        sentences
    }
}
