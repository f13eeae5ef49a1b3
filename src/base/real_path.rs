//! The one name of a file that has many.

use std::io;
use std::path::{Path, PathBuf};

/// Like `Path::canonicalize`. Windows cannot answer that on some virtual and network disks, and Wine for no long path.
/// There the name is put together from its folder's. A link that cannot be resolved stays an error.
pub(crate) fn real_path(path: &Path) -> io::Result<PathBuf> {
    let error = match path.canonicalize() {
        Err(error) if cfg!(windows) => error,
        outcome => return outcome,
    };
    let whole = std::path::absolute(path)?;
    if whole.symlink_metadata()?.is_symlink() || whole.components().any(|part| part.as_os_str() == "..") {
        return Err(error);
    }
    match (whole.parent(), whole.file_name()) {
        (Some(folder), Some(name)) => Ok(real_path(folder)?.join(name)),
        _ => Ok(whole),
    }
}
