//! The review comments that go back to those who wrote them, with the replies and decisions.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashSet;

use super::Parcel;
use crate::exchange::comments::{Comments, Thread};
use crate::model::{Id, Model, Object};

/// Whose a thread is.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Starter {
    /// It came with a reply of this partner's, and goes to no other.
    Partner(String),
    /// It was written in this document, or merged by a release that did not note the partner.
    Author(String),
}

impl Starter {
    fn of(thread: &Thread) -> Self {
        match &thread.comment.partner {
            Some(partner) => Self::Partner(partner.clone()),
            None => Self::Author(thread.comment.author.clone()),
        }
    }
}

/// What goes along with one starter's name.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Started {
    pub threads: usize,
    /// Those of the document's own side who wrote in them.
    pub repliers: BTreeSet<String>,
}

/// Everyone who has started a thread on a row that is still there.
pub(crate) fn thread_starters(comments: &Comments) -> BTreeMap<Starter, Started> {
    let mut starters = BTreeMap::<Starter, Started>::new();
    for thread in comments.threads.iter().filter(|thread| thread.subject.is_some()) {
        let started = starters.entry(Starter::of(thread)).or_default();
        started.threads += 1;
        for reply in thread.replies.iter().filter(|reply| reply.partner.is_none()) {
            if reply.author != thread.comment.author || thread.comment.partner.is_some() {
                started.repliers.insert(reply.author.clone());
            }
        }
    }
    starters
}

/// The comments and replies to send, given the objects that are `sent`; and how many threads must stay behind.
pub(super) fn to_send<'m>(model: &'m Model, parcel: &Parcel, sent: &HashSet<Id>) -> (Vec<Object<'m>>, usize) {
    let mut objects = Vec::new();
    let mut held_back = 0;
    for thread in &Comments::read(model).threads {
        let is_wanted = match Starter::of(thread) {
            Starter::Partner(partner) => parcel.partners_threads && parcel.partner == Some(partner),
            Starter::Author(author) => parcel.threads_of.contains(&author),
        };
        if !is_wanted {
            continue;
        }
        if thread.subject.is_some_and(|row| sent.contains(&Id::from(row))) && !quotes_what_is_hidden(thread, parcel) {
            let fit =
                thread.comments().filter(|comment| comment.partner.is_none() || comment.partner == parcel.partner);
            objects.extend(fit.map(|comment| model.at(comment.object)));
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
