//! An opened file: one document, or an archive of documents and their attachments.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use super::archive::{self, Archive, MAX_UNPACKED};
use super::encoding::{self, Foreign};
use super::link::Identifiers;
use super::{Error, MAX_DOCUMENT, extensions, read};
use crate::model::Model;
use crate::xml;

/// How deep archives may lie inside archives.
const MAX_NESTING: usize = 8;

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
}

/// A package with edits on top: all that saving needs. Cheap to clone.
#[derive(Debug, Clone)]
pub(crate) struct Draft {
    pub package: Arc<Package>,
    pub model: Model,
    /// Files attached since opening, by name. One is saved only while some text refers to it.
    pub added: BTreeMap<String, Arc<[u8]>>,
}

/// Lets another thread watch a long job, and stop it.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    thousandths: AtomicU32,
    cancelled: AtomicBool,
}

impl Progress {
    /// Returns whether to go on.
    pub fn report(&self, done: usize, total: usize) -> bool {
        self.thousandths.store((done as u64 * 1000 / total.max(1) as u64) as u32, Relaxed);
        !self.is_cancelled()
    }

    pub fn fraction(&self) -> f32 {
        self.thousandths.load(Relaxed) as f32 / 1000.0
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}

impl From<Package> for Draft {
    fn from(package: Package) -> Self {
        Self { model: package.model.clone(), package: Arc::new(package), added: BTreeMap::new() }
    }
}

impl Package {
    pub fn open(path: &Path, progress: &Progress) -> Result<Self, Error> {
        let failed = |source| Error::Read { path: path.to_owned(), source };
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        let metadata = fs::metadata(path).map_err(failed)?;
        if metadata.is_dir() {
            return Err(Error::NotReqif { name: name.into(), reason: "it is a folder".into() });
        }
        if metadata.len() > MAX_DOCUMENT && !starts_like_zip(path).map_err(failed)? {
            return Err(too_much_xml(&name));
        }
        if metadata.len() > MAX_UNPACKED {
            return Err(too_much_unpacked(&name));
        }
        let mut package = Self::from_bytes(&name, fs::read(path).map_err(failed)?, progress)?;
        package.folder = super::atomic::folder_of(path).canonicalize().ok();
        Ok(package)
    }

    /// Goes by content, never by `name`.
    pub fn from_bytes(name: &str, bytes: Vec<u8>, progress: &Progress) -> Result<Self, Error> {
        let mut package = Self::default();
        if archive::is_zip(&bytes) {
            let mut budget = MAX_UNPACKED;
            package.add_archive(Archive::open(name, bytes)?, None, 0, &mut budget, progress)?;
        } else {
            package.add_document(name, bytes, None, progress)?;
        }
        if package.sources.is_empty() {
            return Err(Error::NotReqif { name: name.into(), reason: "the archive holds no ReqIF document".into() });
        }
        package.link()?;
        Ok(package)
    }

    pub fn is_archive(&self) -> bool {
        !self.archives.is_empty()
    }

    pub fn document_name(&self, document: u32) -> &str {
        &self.sources[document as usize].name
    }

    fn add_document(
        &mut self,
        name: &str,
        bytes: Vec<u8>,
        home: Option<Home>,
        progress: &Progress,
    ) -> Result<(), Error> {
        let decoded = encoding::decode(name, bytes)?;
        if decoded.text.len() as u64 > MAX_DOCUMENT {
            return Err(too_much_xml(name));
        }
        let text = Arc::new(decoded.text);
        let outline = read::read(&mut self.model, name, &text, progress)?;
        self.guesses.extend(decoded.guess);
        self.sources.push(Source { name: name.to_owned(), text, foreign: decoded.foreign, outline, home });
        Ok(())
    }

    fn add_archive(
        &mut self,
        archive: Archive,
        home: Option<Home>,
        nesting: usize,
        budget: &mut u64,
        progress: &Progress,
    ) -> Result<(), Error> {
        if nesting > MAX_NESTING {
            return Err(Error::TooLarge { name: archive.name, limit: "8 archives inside each other" });
        }
        if archive.entries.iter().fold(0, |sum: u64, entry| sum.saturating_add(entry.size)) > *budget {
            return Err(too_much_unpacked(&archive.name));
        }
        let index = self.archives.len();
        self.archives.push(Nested { archive, home });
        for entry in 0..self.archives[index].archive.entries.len() {
            let archive = &self.archives[index].archive;
            let Some(is_archive) = holds_documents(archive, entry) else { continue };
            let name = archive.entries[entry].name.clone();
            if !is_archive && archive.entries[entry].size > MAX_DOCUMENT {
                return Err(too_much_xml(&name));
            }
            let bytes = archive.read(entry, (*budget).min(MAX_DOCUMENT) + 1)?;
            *budget = budget.checked_sub(bytes.len() as u64).ok_or_else(|| too_much_unpacked(&archive.name))?;
            let home = Some(Home { archive: index, entry });
            match is_archive {
                true => self.add_archive(Archive::open(&name, bytes)?, home, nesting + 1, budget, progress)?,
                false => self.add_document(&name, bytes, home, progress)?,
            }
        }
        Ok(())
    }

    fn link(&mut self) -> Result<(), Error> {
        let identifiers = Identifiers::new(&self.model);
        identifiers.link(&mut self.model);
        for (source, document) in self.sources.iter().zip(0..) {
            let trees = source.extensions().map_err(|error| Error::malformed(&source.name, &source.text, error))?;
            let extensions = extensions::read(&trees, &self.model, &identifiers, document);
            self.model.set_extensions(document, extensions);
        }
        Ok(())
    }
}

impl Source {
    pub fn extensions(&self) -> Result<Vec<xml::Element<'_>>, xml::Error> {
        self.outline.extensions.iter().map(|range| xml::parse_element(&self.text, range.clone(), usize::MAX)).collect()
    }
}

/// `Some(false)` for a document, `Some(true)` for an archive of documents, `None` for an attachment.
fn holds_documents(archive: &Archive, entry: usize) -> Option<bool> {
    let name = archive.entries[entry].name.to_ascii_lowercase();
    let file = name.rsplit('/').next().unwrap_or_default();
    if file.is_empty() || file.starts_with("._") || name.starts_with("__macosx/") {
        return None;
    }
    // What is named like a document must open as one: passing over a damaged one would hide requirements.
    if name.ends_with(".reqif") || name.ends_with(".reqifz") {
        return Some(archive.read(entry, 4).is_ok_and(|start| archive::is_zip(&start)));
    }
    let start = archive.read(entry, 8192).ok()?;
    (read::root_name(&encoding::start_of(&start)) == Some("REQ-IF")).then_some(false)
}

fn starts_like_zip(path: &Path) -> std::io::Result<bool> {
    let mut start = [0; 4];
    std::io::Read::read_exact(&mut fs::File::open(path)?, &mut start)?;
    Ok(archive::is_zip(&start))
}

fn too_much_xml(name: &str) -> Error {
    Error::TooLarge { name: name.to_owned(), limit: "3 GiB of XML in a document" }
}

fn too_much_unpacked(name: &str) -> Error {
    Error::TooLarge { name: name.to_owned(), limit: "4 GiB unpacked in an archive" }
}
