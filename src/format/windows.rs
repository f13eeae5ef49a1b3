//! What Windows does differently with files. Elsewhere these do nothing of their own.

use std::io;
use std::path::Path;
use std::time::Duration;

/// Tries again for a few seconds while a virus scanner, an indexer or a backup holds the file.
pub(crate) fn patiently<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    const LONGEST_PAUSE: Duration = Duration::from_secs(2);
    let mut pause = Duration::from_millis(10);
    loop {
        let outcome = attempt();
        let code = outcome.as_ref().err().and_then(io::Error::raw_os_error);
        // A file that is open without leave to delete it gives “access denied” when it is to be replaced.
        if !cfg!(windows) || !matches!(code, Some(ACCESS_DENIED | SHARING_VIOLATION | LOCK_VIOLATION)) {
            return outcome;
        } else if pause > LONGEST_PAUSE {
            let reason = "another program has it open, or you have no right to it";
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, reason));
        }
        std::thread::sleep(pause);
        pause *= 2;
    }
}

/// Gives a file the mark of the web, so that Office opens it in Protected View. Not every disk can hold the mark.
pub(crate) fn mark_as_received(path: &Path) {
    if cfg!(windows) {
        let _ = std::fs::write(zone_of(path), "[ZoneTransfer]\r\nZoneId=3\r\n");
    }
}

/// The stream of a file that holds its mark.
fn zone_of(path: &Path) -> std::ffi::OsString {
    let mut stream = path.as_os_str().to_owned();
    stream.push(":Zone.Identifier");
    stream
}

/// Gives `new` the access list and the mark of the file that it is to replace, where the disk has such things.
#[cfg(windows)]
#[allow(unsafe_code)]
pub(super) fn inherit(old: &Path, new: &Path) {
    use std::os::windows::ffi::OsStrExt;

    use windows_sys::Win32::Security::{DACL_SECURITY_INFORMATION, GetFileSecurityW, SetFileSecurityW};

    if let Ok(mark) = std::fs::read(zone_of(old)) {
        let _ = std::fs::write(zone_of(new), mark);
    }
    // In this form a path may have any length.
    let wide = |path: &Path| {
        let whole = crate::base::real_path(path).unwrap_or_else(|_| path.to_owned());
        whole.as_os_str().encode_wide().chain([0]).collect::<Vec<u16>>()
    };
    let old = wide(old);
    let new = wide(new);
    // An access list has 64 KiB at most, and must be aligned as these numbers are.
    let mut descriptor = vec![0_u64; 9000];
    let size = size_of_val(&*descriptor) as u32;
    let descriptor = descriptor.as_mut_ptr().cast();
    let mut needed = 0;
    // SAFETY: both names end with a zero, and the buffer has `size` bytes. It is read only once it has been filled.
    unsafe {
        if GetFileSecurityW(old.as_ptr(), DACL_SECURITY_INFORMATION, descriptor, size, &mut needed) != 0 {
            SetFileSecurityW(new.as_ptr(), DACL_SECURITY_INFORMATION, descriptor);
        }
    }
}

#[cfg(not(windows))]
pub(super) fn inherit(_: &Path, _: &Path) {}

#[cfg(all(test, windows))]
mod tests {
    use std::fs::{self, File};
    use std::os::windows::fs::OpenOptionsExt;

    use super::*;
    use crate::format::write_file;

    #[test]
    fn a_file_that_is_held_for_a_moment_is_replaced_and_one_that_stays_held_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.reqif");
        fs::write(&path, "old").unwrap();
        let held = File::options().read(true).share_mode(0).open(&path).unwrap();
        let error = write_file(&path, b"new").unwrap_err().to_string();
        assert!(error.contains("another program has it open"), "{error}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(200));
            drop(held);
        });
        write_file(&path, b"new").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
    }
}
