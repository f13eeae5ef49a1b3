//! The names of files.

use std::path::Path;

use crate::base;

/// For a new document with this title.
pub(in crate::ui) fn name_for(title: &str) -> String {
    format!("{}.reqifz", stem_for(title))
}

/// Any text as a part of a file's name.
pub(in crate::ui) fn stem_for(title: &str) -> String {
    base::file_name(&title.replace(['/', '\\'], "-"))
}

/// A name that no system takes for a device.
pub(in crate::ui) fn fit_name(name: &str) -> String {
    if base::is_fit_name(name) { name.to_owned() } else { format!("_{name}") }
}

/// Whether a file lies where a mail or zip program has put it for a moment, and will delete it.
pub(in crate::ui) fn is_fleeting(path: &Path) -> bool {
    const FOLDERS: [&str; 5] =
        ["content.outlook", "inetcache", "temporary internet files", "mail downloads", "microsoft.outlook"];
    const TEMPORARY_FOLDERS: [&str; 6] = ["temp1_", "7z", "rar$", "mozilla", "pid-", "notes"];
    let folders: Vec<_> =
        path.parent().into_iter().flatten().map(|name| name.to_string_lossy().to_lowercase()).collect();
    let is_unpacked = |pair: &[String]| {
        let is_temporary = matches!(&*pair[0], "temp" | "tmp");
        is_temporary && (TEMPORARY_FOLDERS.iter().any(|start| pair[1].starts_with(start)) || pair[1].contains(".zip"))
    };
    let is_olk = folders.windows(2).any(|pair| pair == ["olk", "attachments"]);
    let is_in_temp = folders.ends_with(&["local".into(), "temp".into()]);
    folders.iter().any(|name| FOLDERS.contains(&&**name)) || folders.windows(2).any(is_unpacked) || is_olk || is_in_temp
}

/// Writes a file for another program. That reads it after we have let go of it, so it stays in the temporary folder.
pub(in crate::ui) fn hand_over(name: &str, bytes: &[u8]) -> std::io::Result<std::path::PathBuf> {
    let path = tempfile::Builder::new().prefix("reqdesk-").tempdir()?.keep().join(fit_name(name));
    std::fs::write(&path, bytes)?;
    Ok(path)
}
