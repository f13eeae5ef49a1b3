//! What the times of change say about which of two files came first. Tools keep them badly, so they only ever make a
//! merge more careful.

use crate::exchange::version::Moment;
use crate::exchange::{Change, Diff, comments};
use crate::model::{Id, Section};

/// Whether the old file's element was changed after that file was sent, and later than the new file's.
fn is_overtaken(diff: &Diff, old: Id) -> bool {
    times_if_changed_since(diff, old).is_some_and(|(ours, theirs)| ours > theirs)
}

/// Like [`is_overtaken`], and also where a time without a zone leaves that open.
pub(super) fn may_be_overtaken(diff: &Diff, old: Id) -> bool {
    times_if_changed_since(diff, old).is_some_and(|(ours, theirs)| ours.may_be_after(theirs))
}

/// When an element was changed in the old and in the new file, if the former may be after the old file was sent.
fn times_if_changed_since(diff: &Diff, old: Id) -> Option<(Moment, Moment)> {
    let ours = diff.old.changed_at(old)?;
    let theirs = diff.new.changed_at(diff.matching.new_of(old)?)?;
    // A time in the future shows only that a clock was wrong.
    let is_in_the_future = ours > Moment::now();
    let is_since = diff.old.created().is_none_or(|sent| ours.may_be_after(sent));
    (is_since && !is_in_the_future).then_some((ours, theirs))
}

/// Whether the “reply” is the file that was sent, and the “sent” file a reply to it.
pub(super) fn is_swapped(diff: &Diff) -> bool {
    let old = diff.old.model();
    let new = diff.new.model();
    let created = diff.new.created();
    let is_late = |time: Option<Moment>| time.zip(created).is_some_and(|(time, created)| time > created);
    let mut signs = 0;
    for change in &diff.changes {
        match *change {
            Change::Modified { old, .. } if is_overtaken(diff, old) => signs += 1,
            Change::Removed(id) => signs += usize::from(comments::is_review(old.at(id))),
            Change::Moved { old: id, .. } if old[id].parent.is_some_and(|parent| is_overtaken(diff, parent)) => {
                signs += 1;
            }
            Change::Attachment { .. } => {}
            _ => return false,
        }
    }
    // A reply that has been merged before is older too, but shows that someone worked on it.
    let worked_on = |id: Id| {
        let restamped = diff.matching.old_of(id).is_some_and(|old| is_overtaken(diff, old));
        comments::is_review(new.at(id)) || (restamped && is_late(diff.new.changed_at(id)))
    };
    let parts = Section::ALL.into_iter().flat_map(|section| new.all(section));
    signs > 0 && !parts.flat_map(|top| new.subtree(top)).any(worked_on)
}
