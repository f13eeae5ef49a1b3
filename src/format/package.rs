//! An opened file: one document, or an archive of documents and their attachments.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::Archive;
use super::encoding::Foreign;
use super::read;
use crate::base::real_path;
use crate::model::Model;
use crate::xml;

/// A file as it was opened. It never changes.
#[derive(Debug, Default)]
pub(crate) struct Package {
    pub model: Model,
    /// What we had to guess while reading.
    pub guesses: Vec<String>,
    pub(super) sources: Vec<Source>,
    /// The outermost first. Empty for a plain document.
    pub(super) archives: Vec<Nested>,
    /// Where a plain document's attachments lie.
    pub(super) folder: Option<PathBuf>,
    /// The file itself, with links followed.
    pub(super) path: Option<PathBuf>,
    pub(super) conversion_report: Vec<String>,
    /// The files that RIF had inside its XML, by the names that the converted text has for them.
    pub(super) extracted: BTreeMap<String, Arc<[u8]>>,
}

#[derive(Debug)]
pub(super) struct Nested {
    pub archive: Archive,
    pub home: Option<Home>,
}

/// An entry of one of the package's archives.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Home {
    pub archive: usize,
    pub entry: usize,
}

/// One document's text.
#[derive(Debug)]
pub(super) struct Source {
    /// The file's name, or the entry's path.
    pub name: String,
    pub text: Arc<String>,
    pub foreign: Option<Foreign>,
    pub outline: read::Outline,
    pub home: Option<Home>,
    /// The file holds RIF, and `text` is the ReqIF made from it.
    pub is_converted: bool,
}

/// A package with edits on top: all that saving needs. Cheap to clone.
#[derive(Debug, Clone)]
pub(crate) struct Draft {
    pub package: Arc<Package>,
    pub model: Model,
    /// Files attached since opening, by name. One is saved only while some text refers to it.
    pub added: BTreeMap<String, Arc<[u8]>>,
}

impl From<Package> for Draft {
    fn from(package: Package) -> Self {
        Arc::new(package).into()
    }
}

impl From<Arc<Package>> for Draft {
    fn from(package: Arc<Package>) -> Self {
        Self { model: package.model.clone(), added: package.extracted.clone(), package }
    }
}

impl Package {
    pub fn is_archive(&self) -> bool {
        !self.archives.is_empty()
    }

    /// Whether the file is RIF. It is saved as ReqIF, and never over the original.
    pub fn is_converted(&self) -> bool {
        self.sources.iter().any(|source| source.is_converted)
    }

    /// What the conversion from RIF changed or left out, a sentence to a line. Empty for ReqIF.
    pub fn conversion_report(&self) -> &[String] {
        &self.conversion_report
    }

    pub fn document_name(&self, document: u32) -> &str {
        &self.sources[document as usize].name
    }

    /// Whether a DOCTYPE declares entities, which are read as they are spelled.
    pub fn declares_entities(&self) -> bool {
        self.sources.iter().any(|source| source.text[..source.outline.root.start].contains("<!ENTITY"))
    }

    /// Whether `path` leads to the file that was opened.
    pub(super) fn is_at(&self, path: &Path) -> bool {
        self.path.is_some() && self.path == real_path(path).ok()
    }
}

impl Source {
    pub fn extensions(&self) -> Result<Vec<xml::Element<'_>>, xml::Error> {
        self.outline.extensions.iter().map(|range| xml::parse_element(&self.text, range.clone(), usize::MAX)).collect()
    }
}
