//! The review comments that go back to those who wrote them, with the replies and decisions.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashSet;

use super::Parcel;
use crate::exchange::comments::{Comments, Thread};
use crate::model::{Id, Model, Object};

/// What goes along with one author's name.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Started {
    pub threads: usize,
    /// The others who wrote in them.
    pub repliers: BTreeSet<String>,
}

/// Everyone who has started a thread on a row that is still there.
pub(crate) fn thread_starters(comments: &Comments) -> BTreeMap<String, Started> {
    let mut starters = BTreeMap::<String, Started>::new();
    for thread in comments.threads.iter().filter(|thread| thread.subject.is_some()) {
        let started = starters.entry(thread.comment.author.clone()).or_default();
        started.threads += 1;
        for reply in thread.replies.iter().filter(|reply| reply.author != thread.comment.author) {
            started.repliers.insert(reply.author.clone());
        }
    }
    starters
}

/// The comments and replies to send, given the objects that are `sent`; and how many threads must stay behind.
pub(super) fn to_send<'m>(model: &'m Model, parcel: &Parcel, sent: &HashSet<Id>) -> (Vec<Object<'m>>, usize) {
    let mut objects = Vec::new();
    let mut held_back = 0;
    if parcel.threads_of.is_empty() {
        return (objects, held_back);
    }
    let comments = Comments::read(model);
    for thread in comments.threads.iter().filter(|thread| parcel.threads_of.contains(&thread.comment.author)) {
        if thread.subject.is_some_and(|row| sent.contains(&Id::from(row))) && !quotes_what_is_hidden(thread, parcel) {
            objects.extend(thread.comments().map(|comment| model.at(comment.object)));
        } else {
            held_back += 1;
        }
    }
    (objects, held_back)
}

fn quotes_what_is_hidden(thread: &Thread, parcel: &Parcel) -> bool {
    let mut anchors = thread.comments().filter_map(|comment| comment.anchor.as_ref());
    anchors.any(|anchor| parcel.hidden.contains(&anchor.attribute))
}
