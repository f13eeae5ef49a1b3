//! An opened file: one document, or an archive of documents and their attachments.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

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
    /// Where the one document's text is the file itself, it is made when it is first asked for.
    pub(super) digest: OnceLock<Digest>,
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

/// A hash of a file's bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Digest(u128);

impl Digest {
    pub(super) fn of(bytes: &[u8]) -> Self {
        Self(xxhash_rust::xxh3::xxh3_128(bytes))
    }

    pub fn of_file(path: &Path) -> std::io::Result<Self> {
        let file = super::patiently(|| std::fs::File::open(path))?;
        let mut hash = xxhash_rust::xxh3::Xxh3::new();
        std::io::copy(&mut std::io::BufReader::with_capacity(1 << 18, file), &mut hash)?;
        Ok(Self(hash.digest128()))
    }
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
    pub origin: Origin,
}

/// What a file holds. The text of any but the first is the ReqIF that was made from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    Reqif,
    Rif,
    Model,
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

impl Draft {
    /// As a partner would get it: without internal columns. All elements keep their ids.
    pub fn outward(&self) -> Self {
        Self { model: self.model.without_internal(&self.package.model), ..self.clone() }
    }

    /// Without any edit.
    pub fn as_opened(&self) -> Self {
        Arc::clone(&self.package).into()
    }
}

impl Package {
    /// Tells the bytes that it was read from apart from any others.
    pub fn digest(&self) -> Digest {
        let of_text = || Digest::of(self.sources.first().map_or(&[], |source| source.text.as_bytes()));
        *self.digest.get_or_init(of_text)
    }

    /// Says which file it is, so that the attachments beside that are found.
    pub fn set_path(&mut self, path: &Path) {
        // A model has no attachments, whatever it refers to.
        if self.origin() != Origin::Model {
            self.folder = real_path(super::atomic::folder_of(path)).ok();
        }
        self.path = real_path(path).ok();
    }

    /// Whether the two agree in what a model does not hold: the tool extensions, and the entries that both have
    /// beside their documents.
    pub fn has_same_surroundings(&self, other: &Self) -> bool {
        let same_extensions = |(own, other): (&Source, &Source)| own.extension_texts().eq(other.extension_texts());
        let mut same_entries = true;
        for (index, (own, theirs)) in self.archives.iter().zip(&other.archives).enumerate() {
            let known: BTreeMap<_, _> = theirs.archive.entries.iter().map(|it| (&it.name, it.checksum)).collect();
            for (entry, file) in own.archive.entries.iter().enumerate() {
                let is_same = known.get(&file.name).is_none_or(|checksum| *checksum == file.checksum);
                same_entries &= is_same || self.has_opened(Home { archive: index, entry });
            }
        }
        same_entries
            && self.sources.len() == other.sources.len()
            && self.sources.iter().zip(&other.sources).all(same_extensions)
    }

    /// Whether the sender's tool has data of its own about the element with this identifier.
    pub fn has_extension_on(&self, identifier: &str) -> bool {
        let spellings = [format!(">{identifier}<"), format!("\"{identifier}\"")];
        let mut texts = self.sources.iter().flat_map(Source::extension_texts);
        texts.any(|text| spellings.iter().any(|spelling| text.contains(spelling)))
    }

    /// Whether an entry is a document, or an archive with documents in it.
    pub(super) fn has_opened(&self, home: Home) -> bool {
        self.sources.iter().any(|source| source.home == Some(home))
            || self.archives.iter().any(|inner| inner.home == Some(home))
    }

    pub fn is_archive(&self) -> bool {
        !self.archives.is_empty()
    }

    pub fn origin(&self) -> Origin {
        self.sources.iter().map(|source| source.origin).max().unwrap_or(Origin::Reqif)
    }

    /// Whether the file is in another format. It is saved as ReqIF, and never over the original.
    pub fn is_converted(&self) -> bool {
        self.origin() != Origin::Reqif
    }

    /// What the conversion changed or left out, a sentence to a line. Empty for ReqIF.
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
    pub fn is_at(&self, path: &Path) -> bool {
        self.path.is_some() && self.path == real_path(path).ok()
    }
}

impl Source {
    fn extension_texts(&self) -> impl Iterator<Item = &str> {
        self.outline.extensions.iter().map(|range| &self.text[range.clone()])
    }

    pub fn extensions(&self) -> Result<Vec<xml::Element<'_>>, xml::Error> {
        self.outline.extensions.iter().map(|range| xml::parse_element(&self.text, range.clone(), usize::MAX)).collect()
    }
}
