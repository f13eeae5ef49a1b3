//! Collects what an export could not show as it was written, and in which rows.

use std::collections::BTreeMap;

use crate::access::listed;
use crate::view::counted;

/// So many rows are named, or one more where that is all.
const MOST_ROWS: usize = 3;

/// The rows of each flaw.
#[derive(Default)]
pub(super) struct Remarks(BTreeMap<String, Rows>);

#[derive(Default)]
struct Rows {
    first: Vec<String>,
    last: String,
    count: usize,
}

impl Remarks {
    pub fn add(&mut self, flaw: &str, row: String) {
        let rows = match self.0.get_mut(flaw) {
            Some(rows) if rows.last == row => return,
            Some(rows) => rows,
            None => self.0.entry(flaw.to_owned()).or_default(),
        };
        if rows.first.len() <= MOST_ROWS {
            rows.first.push(row.clone());
        }
        rows.last = row;
        rows.count += 1;
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes in those of later rows.
    pub fn absorb(&mut self, other: Self) {
        for (flaw, rows) in other.0 {
            let known = self.0.entry(flaw).or_default();
            let repeated = usize::from(known.count > 0 && Some(&known.last) == rows.first.first());
            known.first.extend(rows.first.into_iter().skip(repeated));
            known.first.truncate(MOST_ROWS + 1);
            known.count += rows.count - repeated;
            known.last = rows.last;
        }
    }

    /// The commonest first. The rest are counted, since a list of thousands would not be read.
    pub fn sentences(self) -> Vec<String> {
        const MOST_FLAWS: usize = 20;
        let mut flaws: Vec<_> = self.0.into_iter().collect();
        flaws.sort_by_key(|(_, rows)| std::cmp::Reverse(rows.count));
        let further = flaws.split_off(flaws.len().min(MOST_FLAWS)).len();
        let mut sentences = Vec::new();
        for (flaw, Rows { mut first, count, .. }) in flaws {
            if count > MOST_ROWS + 1 {
                first.truncate(MOST_ROWS);
                first.push(counted(count - MOST_ROWS, "more row"));
            }
            sentences.push(format!("In {}, {flaw}.", listed(&first)));
        }
        if further > 0 {
            sentences.push(format!("Further remarks of this kind: {further}. The window marks each in its row."));
        }
        sentences
    }
}
