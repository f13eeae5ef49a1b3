//! Finds the SysML model in a file, by content, and has it converted. Nothing outside the file is read.

use std::io::Read;
use std::path::Path;

use super::archive::{self, Archive};
use super::{Error, encoding, read};
use crate::base::Progress;
use crate::conversion::Converted;

/// Those of files that are a model and nothing else.
const MODEL_EXTENSIONS: [&str; 4] = ["mdzip", "mdxml", "xmi", "uml"];

/// Cameo keeps the packages that other projects may use apart from the rest.
const CAMEO_ENTRIES: [&str; 2] =
    ["com.nomagic.magicdraw.uml_model.model", "com.nomagic.magicdraw.uml_model.shared_model"];

/// Whether XML starts like UML in XMI.
pub(super) fn is_model(text: &str) -> bool {
    let declares_uml =
        || crate::xml::start_tags(text).take(1).any(|root| root.namespaces().any(|(_, name)| name.contains("UML")));
    match read::root_name(text) {
        Some("XMI") => true,
        Some("Model" | "Package" | "Profile") => declares_uml(),
        _ => false,
    }
}

pub(super) fn has_model_extension(name: &Path) -> bool {
    name.extension().is_some_and(|own| MODEL_EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

/// Whether there is a model at `path`. What cannot be read is none.
pub(super) fn is_model_file(path: &Path) -> bool {
    let mut start = Vec::new();
    let has_start =
        path.is_file() && std::fs::File::open(path).and_then(|file| file.take(1 << 14).read_to_end(&mut start)).is_ok();
    has_start && if archive::is_zip(&start) { has_model_extension(path) } else { is_model(&encoding::start_of(&start)) }
}

/// The entries that a model is made of. A Cameo project also holds copies of the libraries that it uses.
pub(super) fn entries_in(archive: &Archive) -> Vec<usize> {
    let named = |name: &&str| archive.entries.iter().position(|entry| entry.name == *name);
    let cameo: Vec<_> = CAMEO_ENTRIES.iter().filter_map(named).collect();
    if !cameo.is_empty() {
        return cameo;
    }
    let is_part = |&entry: &usize| {
        let name = &archive.entries[entry].name;
        let is_xml = name.to_ascii_lowercase().ends_with(".xml");
        let starts_like_one =
            || archive.read_start(entry, 1 << 14).is_ok_and(|start| is_model(&encoding::start_of(&start)));
        let is_hidden = name.rsplit('/').next().is_some_and(|file| file.starts_with("._"));
        !is_hidden && (has_model_extension(Path::new(name)) || (is_xml && starts_like_one()))
    };
    (0..archive.entries.len()).filter(is_part).collect()
}

#[cfg(feature = "exports")]
pub(super) fn from_archive(
    archive: &Archive,
    guesses: &mut Vec<String>,
    progress: &Progress,
) -> Result<Converted, Error> {
    use crate::xmi::{MAX_SIZE, SIZE_LIMIT};

    let mut parts = Vec::new();
    let mut size = 0_u64;
    let mut read = |archive: &Archive, entry: usize| {
        size = size.saturating_add(archive.entries[entry].size);
        if size > MAX_SIZE {
            Err(Error::TooLarge { name: archive.name.clone(), limit: SIZE_LIMIT })
        } else {
            archive.read(entry)
        }
    };
    for entry in entries_in(archive) {
        let name = &archive.entries[entry].name;
        let bytes = read(archive, entry)?;
        if archive::is_zip(&bytes) {
            // A project that was packed once more, for the mail.
            let inner = Archive::open(name, bytes)?;
            for entry in entries_in(&inner) {
                parts.push((format!("{name} (entry {})", inner.entries[entry].name), read(&inner, entry)?));
            }
        } else {
            parts.push((format!("{} (entry {name})", archive.name), bytes));
        }
    }
    let mut texts = Vec::new();
    for (name, bytes) in parts {
        let decoded = encoding::decode(&name, bytes)?;
        guesses.extend(decoded.guess);
        texts.push((name, decoded.text));
    }
    convert(&archive.name, texts, progress)
}

/// Each part is a name and a text.
#[cfg(feature = "exports")]
pub(super) fn convert(name: &str, parts: Vec<(String, String)>, progress: &Progress) -> Result<Converted, Error> {
    use crate::xmi::{self, Part};

    let parts: Vec<_> = parts.into_iter().map(|(name, text)| Part { name, text }).collect();
    xmi::convert(name, &parts, progress).map_err(|error| match error {
        xmi::Error::Malformed(part, error) => Error::malformed(&parts[part].name, &parts[part].text, error),
        xmi::Error::NoRequirements => Error::NoRequirements(name.to_owned()),
        xmi::Error::PastLimit(limit) => Error::TooLarge { name: name.to_owned(), limit },
        xmi::Error::Cancelled => Error::Cancelled,
    })
}

#[cfg(not(feature = "exports"))]
pub(super) fn from_archive(archive: &Archive, _: &mut Vec<String>, progress: &Progress) -> Result<Converted, Error> {
    convert(&archive.name, Vec::new(), progress)
}

#[cfg(not(feature = "exports"))]
pub(super) fn convert(name: &str, _: Vec<(String, String)>, _: &Progress) -> Result<Converted, Error> {
    Err(Error::NotReqif {
        name: name.to_owned(),
        reason: "it is a model, and reading one needs the feature `exports`".into(),
    })
}
