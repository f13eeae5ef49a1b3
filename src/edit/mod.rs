//! Edits, transactions and the undo history.
//!
//! A model changes only through a [`Transaction`], whose few operations each pass the access rules and the datatype
//! rules. What to undo, and what to stamp with the time, is found by comparing the model before and after.

pub(crate) mod bulk;
pub(crate) mod changes;

mod datatype;

mod history;
pub(crate) mod internal;
pub(crate) mod journal;
pub(crate) mod limits;
pub(crate) mod links;
mod newcomer;
pub(crate) mod repair;

mod spelling;
pub(crate) mod structure;
pub(crate) mod template;
#[cfg(test)]
mod tests;
mod transaction;
pub(crate) mod types;

pub(crate) use datatype::{content_from_text, content_like};
pub(crate) use history::{Editor, FollowUp, Snapshot};
pub(crate) use newcomer::respelled_field;
pub(crate) use spelling::{instant, is_own_stamp, now, spelled, split_zone, stamp};
pub(crate) use transaction::{Acting, Transaction, copies};

use crate::access::Refusal;

/// Why an edit did not happen.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Rejected {
    Access(Refusal),
    /// A sentence for the user.
    Invalid(String),
    /// The text has several readings, each spelled so that it has only one.
    Ambiguous(Vec<String>),
}

pub(crate) type Edited<T = ()> = Result<T, Rejected>;

fn invalid<T>(message: impl Into<String>) -> Edited<T> {
    Err(Rejected::Invalid(message.into()))
}

pub(crate) fn new_identifier() -> String {
    format!("_{}", uuid::Uuid::new_v4())
}
