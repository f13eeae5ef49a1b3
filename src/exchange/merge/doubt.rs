//! A row that could not be matched is not therefore an addition: it may be one of those that the file seems to lack.

use hashbrown::{HashMap, HashSet};

use crate::access;
use crate::exchange::{Diff, Version, is_content};
use crate::model::{Id, Object, ObjectId};

/// Past this many pairs of rows, their words are not compared.
const MOST_PAIRS: usize = 1_000_000;

/// For each unmatched object of the new file that may be an unmatched one of the old, the likeliest.
pub(super) fn doubtful_rows(diff: &Diff) -> HashMap<Id, Id> {
    let mut doubtful = HashMap::new();
    if diff.matching.counts.rows_in_doubt() == 0 {
        return doubtful;
    }
    let base = diff.old.model();
    let theirs = diff.new.model();
    let identifiers_are_kept = diff.matching.counts.identifiers_are_kept();
    // What an earlier merge brought in, this partner never had.
    let was_sent =
        |id: ObjectId| !(identifiers_are_kept && (access::is_recipients(base.at(id)) || diff.old.was_added_later(id)));
    let mut lacking: Vec<ObjectId> =
        base.objects().map(Object::id).filter(|&id| diff.matching.new_of(id).is_none()).collect();
    lacking.retain(|&id| is_content(base.at(id)) && was_sent(id));
    let mut unknown: Vec<ObjectId> =
        theirs.objects().map(Object::id).filter(|&id| diff.matching.old_of(id).is_none()).collect();
    unknown.retain(|&id| is_content(theirs.at(id)) && !access::is_recipients(theirs.at(id)));

    let mut by_id = HashMap::new();
    // By the nearest matched node or specification above them, which is `None` for rows that have none.
    let mut by_place = HashMap::new();
    for &row in &lacking {
        by_id.entry(diff.old.reading.visible_id(base.at(row))).or_insert(row);
        let mut above = base.placements(row).take(1).flat_map(|node| base.ancestry(node));
        by_place.entry(above.find(|&id| diff.matching.new_of(id).is_some())).or_insert(row);
    }
    by_id.remove("");
    let compares_words = lacking.len() * unknown.len() <= MOST_PAIRS;
    let lacking_words: Vec<_> =
        lacking.iter().filter(|_| compares_words).map(|&row| (row, words(&diff.old, row))).collect();
    for row in unknown {
        let mut likeliest = most_alike(&words(&diff.new, row), &lacking_words);
        // Someone who adds a row stamps it. A tool that makes one anew does not.
        if !(identifiers_are_kept && diff.new.was_added_later(row)) {
            let mut above = theirs.placements(row).take(1).flat_map(|node| theirs.ancestry(node));
            let place = above.find_map(|id| diff.matching.old_of(id));
            let with_its_id = by_id.get(&diff.new.reading.visible_id(theirs.at(row)));
            likeliest = with_its_id.copied().or(likeliest).or(by_place.get(&place).copied());
        }
        if let Some(likeliest) = likeliest {
            doubtful.insert(row.into(), likeliest.into());
        }
    }
    doubtful
}

/// The object of a node, or else the element itself.
pub(super) fn row_of(version: &Version, id: Id) -> Id {
    version.model().at(id).content().id()
}

fn words(version: &Version, row: ObjectId) -> HashSet<String> {
    let text = version.reading.summary(version.model().at(row), 2000).to_lowercase();
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// The row that shares most of its words with `wanted`, if that is over half of all that the two have.
fn most_alike(wanted: &HashSet<String>, rows: &[(ObjectId, HashSet<String>)]) -> Option<ObjectId> {
    let mut best = None;
    let mut best_share = 0.5;
    for (row, words) in rows {
        let shared = words.intersection(wanted).count();
        let share = shared as f32 / (words.len() + wanted.len() - shared).max(1) as f32;
        if share > best_share {
            best = Some(*row);
            best_share = share;
        }
    }
    best
}
