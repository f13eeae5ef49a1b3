//! Saves a draft as a document or as an archive, and carries its attachments along.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Cursor, Seek, Write};
use std::path::Path;

use super::archive::{self, Filler};
use super::attachments::{Unavailable, contained, folder_in_archive};
use super::names::address_of;
use super::piece::Piece;
use super::unpacking::Files;
use super::write;
use super::{Draft, Error, Origin, atomic, encoding, model_files};
use crate::base::real_path;
use crate::format::package::Home;

impl Draft {
    /// The extension chooses between document and archive. Any other keeps the form that was opened.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        self.check_target(path)?;
        let documents = self.guarded_documents()?;
        if self.is_saved_as_archive(path) {
            self.save_archive(path, &documents)
        } else {
            self.save_document(path, &documents)
        }
    }

    /// The file that a document was converted from is of another kind, and is never written over. Nor is any model.
    pub fn check_target(&self, path: &Path) -> Result<(), Error> {
        let is_from_model = self.package.origin() == Origin::Model;
        if model_files::is_model_file(path)
            || (is_from_model && (self.package.is_at(path) || model_files::has_model_extension(path)))
        {
            return Err(Error::ModelInTheWay(path.to_owned()));
        }
        if self.package.is_converted() && self.package.is_at(path) {
            return Err(Error::RifOriginal(path.to_owned()));
        }
        Ok(())
    }

    fn is_saved_as_archive(&self, path: &Path) -> bool {
        match &*path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase() {
            "reqifz" | "zip" => true,
            "reqif" | "xml" => false,
            _ => self.package.is_archive(),
        }
    }

    /// What a save to `path` does not take along, in sentences for the user.
    pub fn left_out(&self, path: &Path) -> Vec<String> {
        let stays_archive = self.package.is_archive() && self.is_saved_as_archive(path);
        let stays_at_home = !self.is_saved_as_archive(path)
            && !self.package.is_archive()
            && self.package.folder == real_path(atomic::folder_of(path)).ok();
        let mut remarks = Vec::new();
        if stays_archive || (stays_at_home && self.package.extracted.is_empty()) {
            return remarks;
        }
        if !self.is_saved_as_archive(path) {
            let mut files = self.carried().unwrap_or_default();
            files.retain(|name, _| !stays_at_home || self.package.extracted.contains_key(name));
            remarks = self.withhold(&mut files);
        }
        if stays_at_home {
            return remarks;
        }
        let mut carried = Vec::new();
        for uri in self.references(0) {
            match self.locate(0, &uri) {
                Ok((path, _)) => carried.push(super::names::composed(&path).to_lowercase()),
                Err(why @ Unavailable::Outside) => remarks.push(format!("{uri} was left out: it is {why}.")),
                Err(_) => {}
            }
        }
        for (index, nested) in self.package.archives.iter().enumerate() {
            for (entry, file) in nested.archive.entries.iter().enumerate() {
                let is_opened = self.package.has_opened(Home { archive: index, entry });
                let name = super::names::composed(&file.name).replace('\\', "/").to_lowercase();
                if !is_opened
                    && !name.ends_with('/')
                    && !carried.iter().any(|path| name.ends_with(path.trim_start_matches("./")))
                {
                    remarks
                        .push(format!("{} was left out: no text refers to it. Save as .reqifz to keep it.", file.name));
                }
            }
        }
        remarks
    }

    /// The file in the form that was opened, without the attachments of a plain document.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let mut out = Cursor::new(Vec::new());
        self.write_as_opened(&self.guarded_documents()?, &mut out).map_err(Error::write(Path::new("the document")))?;
        Ok(out.into_inner())
    }

    /// Writes what [`Self::to_bytes`] gives, without holding it in memory.
    pub fn write_copy(&self, path: &Path) -> Result<(), Error> {
        let documents = self.guarded_documents()?;
        atomic::replace(path, |out| self.write_as_opened(&documents, out))
    }

    fn write_as_opened(&self, documents: &[Vec<Piece>], mut out: impl Write + Seek) -> io::Result<()> {
        if self.package.is_archive() {
            self.write_archive(0, documents, out)
        } else {
            self.writer(0, documents)(&mut out)
        }
    }

    /// An archive with the document and all of its attachments, whichever form was opened.
    pub fn to_archive_bytes(&self) -> Result<Vec<u8>, Error> {
        if self.package.is_archive() {
            return self.to_bytes();
        }
        let documents = self.guarded_documents()?;
        let mut entries = vec![("document.reqif".to_owned(), self.writer(0, &documents))];
        // An attachment that no archive can hold is missing there, as it would be at a partner's.
        entries.extend(
            self.carried().unwrap_or_default().into_iter().map(|(name, bytes)| (name, archive::copy_of(bytes))),
        );
        let mut out = Cursor::new(Vec::new());
        archive::write_new(&mut out, entries).map_err(Error::write(Path::new("the document")))?;
        Ok(out.into_inner())
    }

    /// Each document as it would be saved.
    #[cfg(test)]
    pub fn document_bytes(&self) -> Vec<Vec<u8>> {
        let documents = &self.guarded_documents().unwrap();
        let bytes = |document| {
            let mut bytes = Vec::new();
            self.writer(document, documents)(&mut bytes).unwrap();
            bytes
        };
        (0..documents.len()).map(bytes).collect()
    }

    /// The documents, once all that is new in them is known to be well formed.
    fn guarded_documents(&self) -> Result<Vec<Vec<Piece>>, Error> {
        let documents = self.documents()?;
        for (document, source) in self.package.sources.iter().enumerate() {
            write::guard::check(&source.text, &self.package.model, document as u32, &documents[document]).map_err(
                |fault| Error::WouldDamage { name: source.name.clone(), line: fault.line, reason: fault.reason },
            )?;
        }
        Ok(documents)
    }

    fn documents(&self) -> Result<Vec<Vec<Piece>>, Error> {
        let sources = self.package.sources.iter().zip(0..);
        let pieces = sources.map(|(source, document)| {
            write::pieces(source, document, &self.package.model, &self.model)
                .map_err(|error| Error::malformed(&source.name, &source.text, error))
        });
        pieces.collect()
    }

    /// A hash of the documents as they are saved. Opening the saved file gives a draft with the same one.
    pub fn fingerprint(&self) -> Result<String, Error> {
        let documents = &self.documents()?;
        let mut hash = xxhash_rust::xxh3::Xxh3::new();
        for document in 0..documents.len() {
            // Writing to a hash cannot fail.
            let _ = self.writer(document, documents)(&mut hash);
        }
        Ok(format!("{:032x}", hash.digest128()))
    }

    fn writer<'a>(&'a self, document: usize, documents: &'a [Vec<Piece>]) -> Filler<'a> {
        let source = &self.package.sources[document];
        Box::new(move |out| encoding::write(&source.text, source.foreign.as_ref(), &documents[document], out))
    }

    fn save_document(&self, path: &Path, documents: &[Vec<Piece>]) -> Result<(), Error> {
        if documents.len() > 1 {
            return Err(Error::SeveralDocuments(documents.len()));
        }
        let folder = real_path(atomic::folder_of(path)).map_err(Error::write(path))?;
        let at_home = !self.package.is_archive() && self.package.folder.as_ref() == Some(&folder);
        let mut files = if at_home && self.added.is_empty() { BTreeMap::new() } else { self.carried()? };
        self.withhold(&mut files);
        let mut missing = Vec::new();
        for (name, bytes) in &files {
            let target = folder.join(name);
            let existing = target.ancestors().find_map(|path| real_path(path).ok());
            match fs::read(&target) {
                Ok(there) if *there == **bytes => {}
                // A link in the folder must not lead the write elsewhere.
                _ if target.symlink_metadata().is_ok() || !existing.is_some_and(|path| path.starts_with(&folder)) => {
                    return Err(Error::AttachmentInTheWay(target));
                }
                _ => missing.push((name, target, bytes)),
            }
        }
        // Attachments go first, so that a saved document never lacks one.
        for (name, target, bytes) in missing {
            fs::create_dir_all(atomic::folder_of(&target)).map_err(Error::write(&target))?;
            atomic::write_file(&target, bytes)?;
            if self.is_received(name) {
                super::mark_as_received(&target);
            }
        }
        atomic::replace(path, |out| self.writer(0, documents)(out))
    }

    fn save_archive(&self, path: &Path, documents: &[Vec<Piece>]) -> Result<(), Error> {
        if self.package.is_archive() {
            return atomic::replace(path, |out| self.write_archive(0, documents, out));
        }
        let name = format!("{}.reqif", path.file_stem().unwrap_or_default().to_string_lossy());
        let mut entries = vec![(name, self.writer(0, documents))];
        entries.extend(self.carried()?.into_iter().map(|(name, bytes)| (name, archive::copy_of(bytes))));
        atomic::replace(path, |out| archive::write_new(out, entries))
    }

    /// The files that the only document refers to and that we have, by their path from it.
    fn carried(&self) -> Result<Files, Error> {
        let mut files = BTreeMap::new();
        for uri in self.references(0) {
            let refused = |reason: String| Error::Attachment { name: uri.clone(), reason };
            match self.locate(0, &uri) {
                Ok((path, bytes)) => {
                    let above = || refused("it lies above the document’s folder. Save as .reqifz".into());
                    files.insert(contained(&path).ok_or_else(above)?, bytes);
                }
                Err(Unavailable::Unreadable(reason)) => return Err(refused(reason)),
                Err(_) => {}
            }
        }
        Ok(files)
    }

    fn write_archive(&self, index: usize, documents: &[Vec<Piece>], mut out: impl Write + Seek) -> io::Result<()> {
        let archive = &self.package.archives[index].archive;
        let mut replaced = BTreeMap::new();
        let mut added = BTreeMap::new();
        for (document, source) in self.package.sources.iter().enumerate() {
            let Some(home) = source.home.filter(|home| home.archive == index) else { continue };
            let writer = self.writer(document, documents);
            if source.name != archive.entries[home.entry].name {
                replaced.insert(home.entry, None);
                added.insert(source.name.clone(), writer);
            } else if source.origin == Origin::Reqif && documents[document] == [Piece::Source(0..source.text.len())] {
                continue;
            } else {
                replaced.insert(home.entry, Some(writer));
            }
            let referred = if self.added.is_empty() { Default::default() } else { self.references(document as u32) };
            for (name, bytes) in self.added.iter().filter(|(name, _)| referred.contains(&address_of(name))) {
                added.insert(format!("{}{name}", folder_in_archive(&source.name)), archive::copy_of(bytes));
            }
        }
        for (inner, nested) in self.package.archives.iter().enumerate() {
            let Some(home) = nested.home.filter(|home| home.archive == index) else { continue };
            let mut bytes = Cursor::new(Vec::new());
            self.write_archive(inner, documents, &mut bytes)?;
            if bytes.get_ref() != nested.archive.bytes() {
                replaced.insert(home.entry, Some(archive::copy_of(bytes.into_inner())));
            }
        }
        if replaced.is_empty() {
            return out.write_all(archive.bytes());
        }
        // An added file's name comes from its content, so an entry of that name is the same file.
        for entry in &archive.entries {
            added.remove(&entry.name);
        }
        archive.write(out, replaced, added.into_iter().collect())
    }
}
