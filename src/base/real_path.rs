//! The one name of a file that has many.

use std::io;
use std::path::{Path, PathBuf};

/// Like `Path::canonicalize`. That fails on some virtual and network disks of Windows, and on long paths under Wine.
/// There the name is put together from its folder's. A link that cannot be resolved stays an error.
pub(crate) fn real_path(path: &Path) -> io::Result<PathBuf> {
    let error = match path.canonicalize() {
        Err(error) if cfg!(windows) => error,
        outcome => return outcome,
    };
    let whole = std::path::absolute(path)?;
    // `absolute` leaves `..` in a path that starts with `\\?\`.
    if whole.symlink_metadata()?.is_symlink() || whole.components().any(|part| part.as_os_str() == "..") {
        return Err(error);
    }
    match (whole.parent(), whole.file_name()) {
        (Some(folder), Some(name)) => Ok(real_path(folder)?.join(name)),
        _ => Ok(whole),
    }
}

/// Whether both names lead to one file that exists.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    match (real_path(a), real_path(b)) {
        (Ok(a), Ok(b)) => a == b,
        _ => false,
    }
}

/// What to call a file in a message.
pub(crate) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
