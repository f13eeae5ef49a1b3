//! What partners do with each other's files: answer, comment, reuse answers, compare, merge, update,
//! prepare and send.

pub(crate) mod changed;
pub(crate) mod comments;
mod diff;
mod lines;
mod matching;
pub(crate) mod merge;
mod overtaken;
mod own;
pub(crate) mod prepare;
pub(crate) mod reply;
pub(crate) mod reuse;
pub(crate) mod rounds;
pub(crate) mod same;
pub(crate) mod sending;
pub(crate) mod survey;
mod take_back;
#[cfg(test)]
mod tests;
mod transfer;
mod tree;
mod update;
mod version;
mod words;

pub(crate) use diff::{Aspect, Change, Diff};
pub(crate) use lines::Line;
pub use lines::{ChangeKind, ElementKind};
pub(crate) use overtaken::flagging_of_answers;
pub(crate) use own::is_note_link;
pub(crate) use same::Difference;
pub(crate) use take_back::take_back;
pub(crate) use tree::{Fold, TreeRow};
pub(crate) use update::Update;
pub(crate) use version::{Version, partner_names};
pub(crate) use words::{WordChange, words};

use crate::model::Identifiable;

/// Why two files were not compared or brought together. Nothing has changed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum Error {
    #[error("{0} and {1} have nothing in common: they are not versions of one document.")]
    Unrelated(String, String),
    #[error("{1} is older than {0} and holds nothing new. If {0} is the reply, name the file that was sent first.")]
    ReplyFirst(String, String),
    #[error("{0} holds no answers or comments of yours, but {1} does. If {1} is your own file, name it first.")]
    RevisionFirst(String, String),
    #[error(
        "{0} That is too many to tell safely which answer belongs to which row, so nothing was taken. Check that the files belong together, or ask for one that keeps the identifiers."
    )]
    TooFewMatched(String),
    #[error("Cancelled.")]
    Cancelled,
}

/// Whether an element is the document's own, and not a part of the review comments or the flags.
pub(crate) fn is_content<'m>(element: impl Into<Identifiable<'m>>) -> bool {
    let element = element.into();
    !comments::is_review(element) && !changed::is_flag(element)
}
