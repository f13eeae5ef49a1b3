//! What partners do with each other's files: answer, comment, compare, merge, update and prepare.

pub(crate) mod comments;
mod diff;
mod lines;
mod matching;
mod own;
mod same;
mod tree;
mod words;

pub(crate) use diff::{Aspect, Change, Diff};
pub(crate) use lines::Line;
pub(crate) use same::Difference;
pub(crate) use tree::TreeRow;
pub(crate) use words::{Mark, words};

/// Why two files were not compared or brought together. Nothing has changed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum Error {
    #[error("{0} and {1} have nothing in common: they are not versions of one document.")]
    Unrelated(String, String),
    #[error("Cancelled.")]
    Cancelled,
}

/// One of the files of an exchange.
#[derive(Debug, Clone)]
pub(crate) struct Version {
    /// What the user knows it by: the file's name, or the partner's.
    pub name: String,
    pub draft: crate::format::Draft,
    pub conventions: crate::view::Conventions,
}

impl Version {
    pub fn new(name: impl Into<String>, draft: crate::format::Draft) -> Self {
        Self { name: name.into(), conventions: crate::view::Conventions::new(&draft.model), draft }
    }

    pub fn model(&self) -> &crate::model::Model {
        &self.draft.model
    }

    /// What to call an element in a sentence.
    pub fn title(&self, id: crate::model::Id) -> String {
        self.conventions.title(self.model(), id)
    }
}
