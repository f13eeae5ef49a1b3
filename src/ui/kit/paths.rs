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
