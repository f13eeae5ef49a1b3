//! What can go wrong, in forms that a program can match on. Each displays as a sentence for the user.

use std::path::PathBuf;

use crate::edit::Rejected;
use crate::model::Model;
use crate::view::{self, Reading};
use crate::{exchange, format};

/// Any failure, as a sentence for the user. The other errors convert into it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error("{0}")]
    File(String),
    /// No object or attribute has the given name, or several have.
    #[error("{0}")]
    NotFound(String),
    /// The access rules or the datatype do not allow the edit.
    #[error("{0}")]
    Refused(String),
}

/// Why a file could not be read or written. Nothing was overwritten.
///
/// ```
/// use reqdesk::{Document, FileError};
///
/// let cut_short = b"<REQ-IF>\n<THE-HEADER>".to_vec();
/// let error = Document::from_bytes("mail.reqif", cut_short).unwrap_err();
/// assert!(matches!(error, FileError::Malformed { line: 2, .. }));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The system could not read or write a file.
    #[error("{message}")]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
        /// The sentence for the user.
        message: String,
    },
    /// The file is something other than ReqIF, RIF, or a SysML model with requirements.
    #[error("{0}")]
    NotReqif(String),
    /// The XML is not well formed.
    #[error("{message}")]
    #[non_exhaustive]
    Malformed {
        /// The file's name, or the path of the archive's entry.
        document: String,
        /// Counted from 1.
        line: usize,
        /// The sentence for the user.
        message: String,
    },
    /// The archive cannot be unpacked.
    #[error("{0}")]
    DamagedArchive(String),
    /// The archive needs a password.
    #[error("{0}")]
    Encrypted(String),
    /// The file is past a limit of size, entries or nesting.
    #[error("{0}")]
    TooLarge(String),
    /// The text is in an encoding that is not supported.
    #[error("{0}")]
    Encoding(String),
    /// Writing in this form or to this place would lose or damage something.
    #[error("{0}")]
    NotWritten(String),
}

/// Why an edit did not happen. The document is as it was.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// The sender's access rules forbid it. [`Document::edit_as_owner`](super::Document::edit_as_owner) lifts them.
    #[error("{0}")]
    ReadOnly(String),
    /// It does not fit the datatype, or would make the document invalid.
    #[error("{0}")]
    Invalid(String),
    /// A number or a date has these readings, each spelled so that it has only one.
    #[error("This could mean {}. Say which.", .0.join(" or "))]
    Ambiguous(Vec<String>),
    /// An id names something that was removed, or that belongs to another document.
    #[error("This was removed, or belongs to another document.")]
    Unknown,
}

/// Why two documents were not compared or brought together. Nothing has changed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MergeError {
    /// They are not versions of one document.
    #[error("{0}")]
    Unrelated(String),
    /// They seem to have been given the other way round.
    #[error("{0}")]
    Swapped(String),
    /// Too many rows could not be found again to tell which answer belongs where.
    #[error("{0}")]
    TooFewMatched(String),
    /// The result would not be a valid document.
    #[error(transparent)]
    Edit(#[from] EditError),
}

impl FileError {
    pub(super) fn of(error: format::Error) -> Self {
        use format::Error::*;
        let message = error.to_string();
        match error {
            Read { path, source } | Write { path, source } => Self::Io { path, source, message },
            NotReqif { .. } | NoRequirements(_) => Self::NotReqif(message),
            Malformed { name, line, .. } => Self::Malformed { document: name, line, message },
            DamagedArchive { .. } => Self::DamagedArchive(message),
            Encrypted { .. } => Self::Encrypted(message),
            TooLarge { .. } => Self::TooLarge(message),
            Encoding { .. } => Self::Encoding(message),
            SeveralDocuments(_)
            | AttachmentInTheWay(_)
            | Attachment { .. }
            | RifOriginal(_)
            | ModelInTheWay(_)
            | WouldDamage { .. }
            | Cancelled => Self::NotWritten(message),
        }
    }
}

impl EditError {
    pub(super) fn of(model: &Model, reading: &Reading, rejected: Rejected) -> Self {
        match rejected {
            Rejected::Access(_) => Self::ReadOnly(view::explain(model, reading, &rejected)),
            Rejected::Invalid(message) => Self::Invalid(message),
            Rejected::Ambiguous(readings) => Self::Ambiguous(readings),
        }
    }
}

impl MergeError {
    pub(super) fn of(error: exchange::Error) -> Self {
        use exchange::Error::*;
        let message = error.to_string();
        match error {
            ReplyFirst(..) | RevisionFirst(..) => Self::Swapped(message),
            TooFewMatched(_) => Self::TooFewMatched(message),
            // The library starts no job that could be cancelled.
            Unrelated(..) | Cancelled => Self::Unrelated(message),
        }
    }
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        Self::File(error.to_string())
    }
}

impl From<EditError> for Error {
    fn from(error: EditError) -> Self {
        match error {
            EditError::Unknown => Self::NotFound(error.to_string()),
            _ => Self::Refused(error.to_string()),
        }
    }
}

impl From<MergeError> for Error {
    fn from(error: MergeError) -> Self {
        Self::Refused(error.to_string())
    }
}
