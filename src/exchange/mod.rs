//! What partners do with each other's files: answer, comment, compare, merge, update and prepare.

pub(crate) mod changed;
pub(crate) mod comments;
mod diff;
mod lines;
mod matching;
pub(crate) mod merge;
mod own;
pub(crate) mod prepare;
pub(crate) mod reply;
mod same;
#[cfg(test)]
mod tests;
mod transfer;
mod tree;
mod update;
mod words;

pub(crate) use diff::{Aspect, Change, Diff};
pub(crate) use lines::Line;
pub(crate) use same::Difference;
pub(crate) use tree::TreeRow;
pub(crate) use update::Update;
pub(crate) use words::{Mark, words};

/// Why two files were not compared or brought together. Nothing has changed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum Error {
    #[error("{0} and {1} have nothing in common: they are not versions of one document.")]
    Unrelated(String, String),
    #[error("{1} is older than {0} and holds nothing new. If {0} is the reply, name the file that was sent first.")]
    ReplyFirst(String, String),
    #[error("{0} holds no answers or comments of yours, but {1} does. If {1} is your own file, name it first.")]
    RevisionFirst(String, String),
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

/// What to call the senders of some replies: each file's name, or its whole path where two are called the same.
pub(crate) fn partner_names(paths: &[std::path::PathBuf]) -> Vec<String> {
    let name = |path: &std::path::PathBuf| match paths
        .iter()
        .any(|other| other != path && other.file_stem() == path.file_stem())
    {
        true => path.display().to_string(),
        false => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
    };
    paths.iter().map(name).collect()
}
