//! One saver at a time. The system frees the lock of a program that dies, so none is ever left behind.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::Error;
use crate::base::real_path;

const PATIENCE: Duration = Duration::from_secs(30);

pub(super) struct Lock {
    path: PathBuf,
    /// `None` on a disk that has no locks, or takes no new file.
    file: Option<File>,
}

impl Lock {
    /// The document itself is replaced by each save, so the lock is on a file beside it.
    pub fn of(document: &Path) -> Result<Self, Error> {
        let document = real_path(document).unwrap_or_else(|_| document.to_owned());
        let mut name = std::ffi::OsString::from(".");
        name.push(document.file_name().unwrap_or_default());
        name.push(".lock");
        let path = document.with_file_name(name);
        let deadline = Instant::now() + PATIENCE;
        while Instant::now() < deadline {
            let Ok(file) = crate::format::patiently(|| open(&path)) else { return Ok(Self { path, file: None }) };
            match file.try_lock() {
                Ok(()) if is_in_place(&file) => return Ok(Self { path, file: Some(file) }),
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(5)),
                Err(TryLockError::Error(_)) => {
                    drop(file);
                    let _ = fs::remove_file(&path);
                    return Ok(Self { path, file: None });
                }
            }
        }
        Err(Error::Busy(document))
    }
}

fn open(path: &Path) -> std::io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(windows)]
    {
        // Nobody may remove it while it is open here.
        const READ_AND_WRITE: u32 = 3;
        std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, READ_AND_WRITE);
    }
    // A colleague's lock file may be theirs alone to write.
    options.clone().write(true).create(true).open(path).or_else(|error| options.read(true).open(path).or(Err(error)))
}

/// The holder before may have removed the file after it was opened here.
#[cfg(unix)]
fn is_in_place(file: &File) -> bool {
    use std::os::unix::fs::MetadataExt;
    !file.metadata().is_ok_and(|metadata| metadata.nlink() == 0)
}

#[cfg(not(unix))]
fn is_in_place(_: &File) -> bool {
    true
}

impl Drop for Lock {
    fn drop(&mut self) {
        let Some(file) = self.file.take() else { return };
        // Windows removes only what nobody has open. Elsewhere the file must be gone before the next can lock it.
        if cfg!(windows) {
            drop(file);
        }
        let _ = fs::remove_file(&self.path);
    }
}
