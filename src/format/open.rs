//! From a file to a [`Package`]: finds the documents in it by their content, within the limits.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::archive::{self, Archive};
use super::attachments::folder_in_archive;
use super::link::Identifiers;
use super::package::{Digest, Home, Nested, Source};
use super::{Error, Origin, Package, encoding, extensions, model_files, read};
use crate::base::Progress;
use crate::conversion::Converted;
use crate::rif;

/// The most XML that one document may hold.
const MAX_DOCUMENT: u64 = 3 << 30;
/// These two count over an archive and all archives inside it.
const MAX_UNPACKED: u64 = 4 << 30;
const MAX_ENTRIES: usize = 100_000;
/// How deep archives may lie inside archives.
const MAX_NESTING: usize = 8;

impl Package {
    pub fn open(path: &Path, progress: &Progress) -> Result<Self, Error> {
        let failed = |source| Error::Read { path: path.to_owned(), source };
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        if path.is_dir() {
            return Err(Error::NotReqif { name: name.into(), reason: "it is a folder".into() });
        }
        let mut file = super::patiently(|| File::open(path)).map_err(failed)?;
        let size = file.metadata().map_err(failed)?.len();
        let mut start = Vec::new();
        (&mut file).take(4).read_to_end(&mut start).map_err(failed)?;
        let (limit, too_large) = if archive::is_zip(&start) {
            (MAX_UNPACKED, too_much_unpacked(&name))
        } else {
            (MAX_DOCUMENT, too_much_xml(&name))
        };
        let bytes = (size <= limit).then(|| read_rest(&file, start, size, limit + 1)).transpose().map_err(failed)?;
        let bytes = bytes.filter(|bytes| bytes.len() as u64 <= limit).ok_or(too_large)?;
        let mut package = Self::from_bytes(&name, bytes, progress)?;
        package.set_path(path);
        Ok(package)
    }

    /// Goes by content, never by `name`.
    pub fn from_bytes(name: &str, bytes: Vec<u8>, progress: &Progress) -> Result<Self, Error> {
        let package = Self::default();
        let mut opener = Opener { package, identifiers: Identifiers::default(), progress, unpacked: 0, entries: 0 };
        if archive::is_zip(&bytes) {
            opener.package.digest = Digest::of(&bytes).into();
            opener.archive(Archive::open(name, bytes)?, None, 0)?;
        } else {
            opener.document(name, bytes, None)?;
        }
        if opener.package.sources.is_empty() {
            let archives = std::mem::take(&mut opener.package.archives);
            let Some(outer) = archives.first().filter(|outer| !model_files::entries_in(&outer.archive).is_empty())
            else {
                return Err(Error::NotReqif {
                    name: name.into(),
                    reason: "the archive holds no ReqIF document".into(),
                });
            };
            let converted = model_files::from_archive(&outer.archive, &mut opener.package.guesses, progress)?;
            opener.converted(name, converted, Origin::Model, None)?;
        }
        opener.finish()
    }
}

struct Opener<'a> {
    package: Package,
    identifiers: Identifiers,
    progress: &'a Progress,
    unpacked: u64,
    entries: usize,
}

/// What an archive's entry is.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    Document,
    Archive,
    Rif,
    /// It may hold further documents.
    Zip,
    Attachment,
}

impl Opener<'_> {
    fn document(&mut self, name: &str, bytes: Vec<u8>, home: Option<Home>) -> Result<(), Error> {
        let encoding::Decoded { text, foreign, guess } = encoding::decode(name, bytes)?;
        self.package.guesses.extend(guess);
        let root = read::root_name(&text);
        if home.is_none() && (foreign.is_some() || root != Some("REQ-IF")) {
            self.package.digest = Digest::of(foreign.as_ref().map_or(text.as_bytes(), |it| &it.bytes)).into();
        }
        if root == Some("RIF") {
            let converted = rif::convert(name, &text, self.progress).map_err(|error| match error {
                rif::Error::Malformed(error) => Error::malformed(name, &text, error),
                rif::Error::Cancelled => Error::Cancelled,
            })?;
            drop(text);
            self.converted(name, converted, Origin::Rif, home)
        } else if home.is_none() && model_files::is_model(&text) {
            let converted = model_files::convert(name, vec![(name.to_owned(), text)], self.progress)?;
            self.converted(name, converted, Origin::Model, None)
        } else {
            self.reqif(name, text, foreign, Origin::Reqif, home)
        }
    }

    fn converted(&mut self, name: &str, converted: Converted, origin: Origin, home: Option<Home>) -> Result<(), Error> {
        self.package.extracted.extend(converted.files);
        self.package.conversion_report.extend(converted.report);
        self.reqif(name, converted.text, None, origin, home)
    }

    fn reqif(
        &mut self,
        name: &str,
        text: String,
        foreign: Option<encoding::Foreign>,
        origin: Origin,
        home: Option<Home>,
    ) -> Result<(), Error> {
        if text.len() as u64 > MAX_DOCUMENT {
            return Err(too_much_xml(name));
        }
        let text = Arc::new(text);
        let outline = read::read(&mut self.package.model, &mut self.identifiers, name, &text, self.progress)?;
        self.package.guesses.extend(outline.remark(name, &text));
        let name = match home {
            Some(home) if origin != Origin::Reqif => self.converted_name(home),
            _ => name.to_owned(),
        };
        self.package.sources.push(Source { name, text, foreign, outline, home, origin });
        Ok(())
    }

    /// The entry that a converted document is saved as. Other tools look for the extension.
    fn converted_name(&self, home: Home) -> String {
        let archive = &self.package.archives[home.archive].archive;
        let original = &archive.entries[home.entry].name;
        if [".reqif", ".reqifz"].iter().any(|extension| original.to_ascii_lowercase().ends_with(extension)) {
            return original.clone();
        }
        let folder = folder_in_archive(original).len();
        let stem = original[folder..].rfind('.').map_or(&**original, |dot| &original[..folder + dot]);
        let mut name = format!("{stem}.reqif");
        while archive.entries.iter().any(|entry| entry.name == name)
            || self.package.sources.iter().any(|source| source.name == name)
        {
            name.insert(name.len() - ".reqif".len(), '_');
        }
        name
    }

    fn archive(&mut self, archive: Archive, home: Option<Home>, nesting: usize) -> Result<(), Error> {
        self.admit(&archive, nesting)?;
        if archive.has_hidden_entries() {
            self.package.guesses.push(format!(
                "{} has several entries of one name. The last was read, and a save with changes keeps only that one.",
                archive.name
            ));
        }
        let contents: Vec<_> =
            (0..archive.entries.len()).map(|entry| content(&archive, entry)).collect::<Result<_, _>>()?;
        let has_reqif = contents.contains(&Content::Document);
        let index = self.package.archives.len();
        self.package.archives.push(Nested { archive, home });
        for (entry, &content) in contents.iter().enumerate() {
            let archive = &self.package.archives[index].archive;
            let name = archive.entries[entry].name.clone();
            let home = Some(Home { archive: index, entry });
            match content {
                Content::Attachment | Content::Zip => {}
                // Beside ReqIF it is an attachment, which a save must not convert.
                Content::Rif if has_reqif => {}
                Content::Archive => self.archive(Archive::open(&name, archive.read(entry)?)?, home, nesting + 1)?,
                _ if archive.entries[entry].size > MAX_DOCUMENT => return Err(too_much_xml(&name)),
                _ => self.document(&name, archive.read(entry)?, home)?,
            }
        }
        for entry in (0..contents.len()).filter(|&entry| contents[entry] == Content::Zip) {
            self.inner_zip(Home { archive: index, entry }, nesting)?;
        }
        Ok(())
    }

    /// A further delivery is opened. One that a text refers to is that text's attachment, whatever is in it.
    fn inner_zip(&mut self, home: Home, nesting: usize) -> Result<(), Error> {
        let outer = &self.package.archives[home.archive].archive;
        let name = outer.entries[home.entry].name.clone();
        let file = crate::base::file_name(&name);
        let spellings = [super::names::address_of(&file), file];
        if self.package.sources.iter().any(|source| spellings.iter().any(|name| source.text.contains(name))) {
            return Ok(());
        }
        let Ok(inner) = outer.read(home.entry).and_then(|bytes| Archive::open(&name, bytes)) else { return Ok(()) };
        let is_document = |name: String| name.ends_with(".reqif") || name.ends_with(".reqifz");
        if inner.entries.iter().any(|entry| is_document(entry.name.to_ascii_lowercase())) {
            self.archive(inner, Some(home), nesting + 1)?;
        }
        Ok(())
    }

    fn admit(&mut self, archive: &Archive, nesting: usize) -> Result<(), Error> {
        let past = |limit| Err(Error::TooLarge { name: archive.name.clone(), limit });
        self.entries += archive.entries.len();
        self.unpacked = archive.entries.iter().fold(self.unpacked, |sum, entry| sum.saturating_add(entry.size));
        match () {
            () if nesting > MAX_NESTING => past("8 archives inside each other"),
            () if self.entries > MAX_ENTRIES => past("100,000 entries in an archive"),
            () if self.unpacked > MAX_UNPACKED => Err(too_much_unpacked(&archive.name)),
            () => Ok(()),
        }
    }

    fn finish(self) -> Result<Package, Error> {
        let Self { mut package, identifiers, .. } = self;
        identifiers.link(&mut package.model);
        super::repeated::relink(&mut package.model);
        for (source, document) in package.sources.iter().zip(0..) {
            let trees = source.extensions().map_err(|error| Error::malformed(&source.name, &source.text, error))?;
            let extensions = extensions::read(&trees, &package.model, &identifiers, document);
            package.model.set_extensions(document, extensions);
        }
        Ok(package)
    }
}

/// What is named like a document must open as one: passing over a damaged one would hide requirements.
fn content(archive: &Archive, entry: usize) -> Result<Content, Error> {
    let name = archive.entries[entry].name.to_ascii_lowercase();
    let file = name.rsplit('/').next().unwrap_or_default();
    if file.is_empty() || file.starts_with("._") || name.starts_with("__macosx/") {
        return Ok(Content::Attachment);
    }
    let extension = file.rsplit_once('.').map_or("", |(_, extension)| extension);
    let start = match archive.read_start(entry, 8192) {
        Err(error) if matches!(extension, "reqif" | "reqifz" | "rif" | "xml") => return Err(error),
        start => start.unwrap_or_default(),
    };
    Ok(match extension {
        "reqif" | "reqifz" if archive::is_zip(&start) => Content::Archive,
        "reqif" | "reqifz" => Content::Document,
        "rif" => Content::Rif,
        "zip" if archive::is_zip(&start) => Content::Zip,
        _ => match read::root_name(&encoding::start_of(&start)) {
            Some("REQ-IF") => Content::Document,
            Some("RIF") => Content::Rif,
            _ => Content::Attachment,
        },
    })
}

/// All of a file whose `start` has been read, up to `limit` bytes. A pipe has no `size`.
fn read_rest(file: &File, mut start: Vec<u8>, size: u64, limit: u64) -> io::Result<Vec<u8>> {
    // Where memory is short, this gives an error and not an abort.
    start.try_reserve_exact(size as usize)?;
    #[cfg(unix)]
    if size > 1 << 22 {
        use std::os::unix::fs::FileExt;
        // Most of the time goes into providing fresh memory, which the system does on the thread that touches it.
        drop(start);
        let mut bytes = vec![0; size as usize];
        let (first, second) = bytes.split_at_mut(size as usize / 2);
        let middle = first.len() as u64;
        std::thread::scope(|scope| {
            let helper = std::thread::Builder::new().spawn_scoped(scope, || file.read_exact_at(second, middle))?;
            file.read_exact_at(first, 0)?;
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })?;
        return Ok(bytes);
    }
    file.take(limit).read_to_end(&mut start)?;
    Ok(start)
}

fn too_much_xml(name: &str) -> Error {
    Error::TooLarge { name: name.to_owned(), limit: "3 GiB of XML in a document" }
}

fn too_much_unpacked(name: &str) -> Error {
    Error::TooLarge { name: name.to_owned(), limit: "4 GiB unpacked in an archive" }
}
