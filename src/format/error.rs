//! Why a file could not be read or written, in words for the user.

use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("Cannot read {}: {source}.", path.display())]
    Read { path: PathBuf, source: std::io::Error },
    #[error("Cannot write {}: {source}. Nothing was overwritten.", path.display())]
    Write { path: PathBuf, source: std::io::Error },
    #[error("{name} is not a ReqIF file: {reason}.")]
    NotReqif { name: String, reason: String },
    #[error("{name} is damaged at line {line}: {reason}.")]
    Malformed { name: String, line: usize, reason: String },
    #[error("{name} is a damaged archive: {reason}.")]
    DamagedArchive { name: String, reason: String },
    #[error("{name} is encrypted. Unpack it with its password, then open the file inside.")]
    Encrypted { name: String },
    #[error("{name} is past the limit of {limit}.")]
    TooLarge { name: String, limit: &'static str },
    #[error("{name} is in the encoding “{label}”, which reqdesk does not read. Ask the sender for UTF-8.")]
    Encoding { name: String, label: String },
    #[error("A .reqif file holds one document, and this archive has {0}. Save it as .reqifz.")]
    SeveralDocuments(usize),
    #[error("{} exists and differs from the attachment of that name. Save as .reqifz, or into another folder.", .0.display())]
    AttachmentInTheWay(PathBuf),
    #[error("The attachment {name} cannot be carried along: {reason}.")]
    Attachment { name: String, reason: String },
    #[error("{} is the RIF original, which is never overwritten. Save under another name.", .0.display())]
    RifOriginal(PathBuf),
    #[error("{} is a model, or is named like one. Models are never overwritten: save as .reqifz or .reqif, or use the export.", .0.display())]
    ModelInTheWay(PathBuf),
    #[error(
        "{0} is a model without requirements: nothing in it has SysML’s stereotype Requirement, or an Id or a Text. They may lie in another file that it uses."
    )]
    NoRequirements(String),
    #[error("Nothing was saved, since a change near line {line} of {name} would have made it unreadable: {reason}.")]
    WouldDamage { name: String, line: usize, reason: String },
    #[error("Cancelled.")]
    Cancelled,
}

impl Error {
    pub(super) fn write(path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |source| Self::Write { path: path.to_owned(), source }
    }

    pub(super) fn malformed(name: &str, text: &str, error: crate::xml::Error) -> Self {
        Self::Malformed { name: name.to_owned(), line: crate::xml::line_at(text, error.offset), reason: error.message }
    }
}
