//! What the times of change say about which of two files came first. Tools keep them badly, so they only ever make a
//! merge more careful.

use crate::exchange::{Change, Diff, comments};
use crate::model::{Id, Section};

/// Whether the old file's element was changed after that file was sent, and later than the new file's.
pub(super) fn is_overtaken(diff: &Diff, old: Id) -> bool {
    let theirs = diff.matching.new_of(old).and_then(|new| diff.new.changed_at(new));
    let Some((ours, theirs)) = diff.old.changed_at(old).zip(theirs) else { return false };
    // A time in the future shows only that a clock was wrong.
    ours > theirs && diff.old.created().is_none_or(|sent| ours > sent) && ours <= jiff::Timestamp::now()
}

/// Whether the “reply” is the file that was sent, and the “sent” file a reply to it.
pub(super) fn is_swapped(diff: &Diff) -> bool {
    let (old, new) = (diff.old.model(), diff.new.model());
    let created = diff.new.created();
    let is_late = |time: Option<jiff::Timestamp>| time.zip(created).is_some_and(|(time, created)| time > created);
    let mut signs = 0;
    for change in &diff.changes {
        match *change {
            Change::Modified { old, .. } if is_overtaken(diff, old) => signs += 1,
            Change::Removed(id) => signs += usize::from(comments::is_review(old, id)),
            Change::Moved { old: id, .. } if old[id].parent.is_some_and(|parent| is_overtaken(diff, parent)) => {
                signs += 1
            }
            Change::Attachment { .. } => {}
            _ => return false,
        }
    }
    // A reply that has been merged before is older too, but shows that someone worked on it.
    let worked_on = |id: Id| {
        let restamped = diff.matching.old_of(id).is_some_and(|old| is_overtaken(diff, old));
        comments::is_review(new, id) || (restamped && is_late(diff.new.changed_at(id)))
    };
    let parts = Section::ALL.into_iter().flat_map(|section| new.all(section));
    signs > 0 && !parts.flat_map(|top| new.subtree(top)).any(worked_on)
}
