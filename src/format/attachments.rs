//! Finds the files that rich text refers to. Nothing is fetched, and nothing outside the archive or folder is read.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use super::names::{composed, decomposed};
use crate::format::names::address_of;

use super::Draft;
use super::package::Home;
use crate::base::{content_name, real_path};
use crate::model::{Element, Kind};
use crate::xml;
use crate::xml::lexical::decode_base64;

/// One attachment may be this large.
const MAX_ATTACHMENT: u64 = 1 << 30;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum Unavailable {
    #[error("not included in the file")]
    Missing,
    #[error("on another computer, not fetched")]
    Remote,
    #[error("outside the document’s folder, not read")]
    Outside,
    #[error("{0}")]
    Unreadable(String),
}

impl Draft {
    /// The content that `uri`, in one of `document`'s values, stands for.
    pub fn attachment(&self, document: u32, uri: &str) -> Result<Arc<[u8]>, Unavailable> {
        match uri.trim().strip_prefix("data:") {
            Some(data) => inline_data(data).map(Arc::from).ok_or(Unavailable::Unreadable("damaged".into())),
            None => self.locate(document, uri).map(|(_, bytes)| bytes),
        }
    }

    /// Keeps a file for rich text to refer to, and returns the address to use.
    pub fn attach(&mut self, name: &str, bytes: Arc<[u8]>) -> String {
        let name = content_name(name, &bytes);
        let address = address_of(&name);
        self.added.insert(name, bytes);
        address
    }

    /// Takes over a file that a colleague has attached to their copy of this document.
    pub fn adopt_attachment(&mut self, from: &Self, document: u32, uri: &str) {
        if self.locate(document, uri).is_err()
            && let Ok((path, bytes)) = from.locate(document, uri)
        {
            self.added.insert(path, bytes);
        }
    }

    /// The key in [`Self::added`] that [`Self::attach`] keeps a file under.
    pub fn attachment_name(name: &str, bytes: &[u8]) -> String {
        content_name(name, bytes)
    }

    /// Every attachment's name and size: an archive's other entries, and the files that the text refers to.
    pub fn attachments(&self) -> Vec<(u32, String, Result<u64, Unavailable>)> {
        let mut found = Vec::new();
        for document in self.model.documents() {
            for uri in self.references(document) {
                let size = self.locate(document, &uri).map(|(_, bytes)| bytes.len() as u64);
                found.push((document, uri, size));
            }
        }
        found
    }

    /// The addresses of files in a document's rich text and tool extensions.
    pub(super) fn references(&self, document: u32) -> BTreeSet<String> {
        let source = &self.package.sources[document as usize];
        let mut uris = BTreeSet::new();
        for range in &source.outline.extensions {
            add_addresses(&source.text[range.clone()], &mut uris);
        }
        let in_elements = |elements: &[&Element]| {
            let mut found = BTreeSet::new();
            for value in elements.iter().flat_map(|element| &element.values).filter(|it| it.kind == Kind::Xhtml) {
                add_addresses(value.text(), &mut found);
                add_addresses(value.original.as_deref().unwrap_or_default(), &mut found);
            }
            found
        };
        let all = self.model.iter().map(|(_, element)| element);
        let elements: Vec<_> = all.filter(|it| it.document == document && !it.values.is_empty()).collect();
        crate::base::in_runs(&elements, in_elements, |found| {
            uris.extend(found);
            true
        });
        uris
    }

    /// An attachment's path from its document, and its content.
    pub(super) fn locate(&self, document: u32, uri: &str) -> Result<(String, Arc<[u8]>), Unavailable> {
        let uri = uri.trim().replace('\\', "/");
        match scheme(&uri) {
            Some(scheme) if scheme.len() == 1 || scheme.eq_ignore_ascii_case("file") => {
                return Err(Unavailable::Outside);
            }
            Some(_) => return Err(Unavailable::Remote),
            None if uri.starts_with("//") => return Err(Unavailable::Remote),
            None => {}
        }
        let decoded = percent_encoding::percent_decode_str(&uri).decode_utf8_lossy().replace('\\', "/");
        // A name may hold a real per cent sign.
        let found = self.read(document, &decoded);
        // It may hold a real “#” or “?” too, so these are taken for a page or a query only if there is no such file.
        let bare = decoded.split(['#', '?']).next().unwrap_or_default();
        for other in [&*uri, bare] {
            if found.is_err()
                && other != decoded
                && let Ok(other) = self.read(document, other)
            {
                return Ok(other);
            }
        }
        found
    }

    fn read(&self, document: u32, path: &str) -> Result<(String, Arc<[u8]>), Unavailable> {
        if let Some(bytes) = self.added.get(path) {
            return Ok((path.to_owned(), Arc::clone(bytes)));
        }
        let source = &self.package.sources[document as usize];
        let bytes = match source.home {
            Some(home) => self.read_entry(home, &format!("{}{path}", folder_in_archive(&source.name)), path)?,
            None => self.read_beside(path)?,
        };
        Ok((path.to_owned(), bytes.into()))
    }

    /// Tools disagree on whether paths start at the document or at the archive's root.
    fn read_entry(&self, home: Home, from_document: &str, from_root: &str) -> Result<Vec<u8>, Unavailable> {
        let archive = &self.package.archives[home.archive].archive;
        let wanted: Vec<_> = [from_document, from_root].into_iter().filter_map(contained).collect();
        if wanted.is_empty() {
            return Err(Unavailable::Outside);
        }
        let entry = archive.find(&wanted).ok_or(Unavailable::Missing)?;
        if archive.entries[entry].size > MAX_ATTACHMENT {
            return Err(too_large());
        }
        archive.read(entry).map_err(|error| Unavailable::Unreadable(error.to_string()))
    }

    fn read_beside(&self, path: &str) -> Result<Vec<u8>, Unavailable> {
        let relative = contained(path).filter(|_| !path.starts_with('/')).ok_or(Unavailable::Outside)?;
        let folder = self.package.folder.as_ref().ok_or(Unavailable::Missing)?;
        let found = read_below(folder, &relative);
        // A document that was opened through a link has its pictures beside the link's target.
        match self.package.path.as_deref().and_then(Path::parent) {
            Some(home) if found == Err(Unavailable::Missing) && home != folder => read_below(home, &relative),
            _ => found,
        }
    }
}

fn read_below(folder: &Path, relative: &str) -> Result<Vec<u8>, Unavailable> {
    // Resolving links first keeps one from leading out.
    let spellings = [relative.to_owned(), composed(relative), decomposed(relative)];
    let real = spellings.iter().find_map(|name| real_path(&folder.join(name)).ok()).ok_or(Unavailable::Missing)?;
    let unreadable = |error: std::io::Error| Unavailable::Unreadable(error.to_string());
    match real.metadata().map_err(unreadable)? {
        _ if !real.starts_with(folder) => Err(Unavailable::Outside),
        metadata if !metadata.is_file() => Err(Unavailable::Missing),
        metadata if metadata.len() > MAX_ATTACHMENT => Err(too_large()),
        _ => std::fs::read(real).map_err(unreadable),
    }
}

fn too_large() -> Unavailable {
    Unavailable::Unreadable("past the limit of 1 GiB for an attachment".into())
}

/// `path` without `.` and `..`, unless it leaves its starting point.
pub(super) fn contained(path: &str) -> Option<String> {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            // On Windows this would be a drive, or a hidden stream of another file.
            part if part.contains(':') => return None,
            part => parts.push(part),
        }
    }
    Some(parts.join("/"))
}

/// The folder of an entry, with its closing slash.
pub(super) fn folder_in_archive(entry: &str) -> &str {
    entry.rfind('/').map_or("", |slash| &entry[..=slash])
}

fn scheme(uri: &str) -> Option<&str> {
    let valid =
        |scheme: &&str| !scheme.is_empty() && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    uri.trim_start().split_once(':').map(|(scheme, _)| scheme).filter(valid)
}

fn inline_data(data: &str) -> Option<Vec<u8>> {
    let (kind, content) = data.split_once(',')?;
    let bytes: Vec<u8> = percent_encoding::percent_decode_str(content).collect();
    if kind.ends_with(";base64") { decode_base64(&bytes) } else { Some(bytes) }
}

fn add_addresses(markup: &str, uris: &mut BTreeSet<String>) {
    if !markup.contains('=') {
        return;
    }
    for tag in xml::start_tags(markup) {
        let uri = match tag.local() {
            "object" => tag.attribute("data"),
            "img" => tag.attribute("src"),
            "a" => tag.attribute("href").filter(|uri| scheme(uri).is_none() && !uri.starts_with('#')),
            _ => None,
        };
        uris.extend(uri.filter(|uri| !uri.is_empty() && scheme(uri) != Some("data")).map(String::from));
    }
}
