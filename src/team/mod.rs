//! Several people at one file: the companion file beside it, and saving that keeps everyone's work.
//!
//! A save holds a short [lock](lock), and writes only if the file is as it was last [`Seen`]. If a colleague has saved
//! since, their file is [read as edits](colleague) to that state, and [joined](joining) with the user's own.

mod colleague;
mod companion;
mod joining;
mod lock;
mod saving;
mod shelf;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

pub(crate) use companion::{Companion, Sent};
pub(crate) use joining::{Joining, Side};
pub(crate) use saving::{Opened, Outcome, Saving, Seen, save_in_place};
pub(crate) use shelf::Shelf;

use crate::format;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Format(#[from] format::Error),
    #[error("Someone else has been saving {} for too long. Nothing was overwritten: try again.", .0.display())]
    Busy(PathBuf),
    #[error("The changes cannot be joined: {0}.")]
    Unjoinable(String),
    #[error("Nothing was written: someone else has just changed the same in {}: {}.", .0.display(), .1)]
    Conflict(PathBuf, String),
}
