//! The names of files.

use std::path::Path;

use crate::base;

pub(in crate::ui) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// For a new document with this title.
pub(in crate::ui) fn name_for(title: &str) -> String {
    format!("{}.reqifz", stem_for(title))
}

/// Any text as a part of a file's name.
pub(in crate::ui) fn stem_for(title: &str) -> String {
    base::file_name(&title.replace(['/', '\\'], "-"))
}

/// Writes a file for another program. That reads it after we have let go of it, so it stays in the temporary folder.
pub(in crate::ui) fn hand_over(name: &str, bytes: &[u8]) -> std::io::Result<std::path::PathBuf> {
    let path = tempfile::Builder::new().prefix("reqdesk-").tempdir()?.keep().join(name);
    std::fs::write(&path, bytes)?;
    Ok(path)
}
