//! Replaces a file all at once, or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::syncing::Syncing;
use super::{Error, windows};

pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    replace(path, |out| out.write_all(bytes))
}

/// Writes beside the target, syncs, then renames. A symbolic link is followed, and the target keeps its permissions.
pub(crate) fn replace(path: &Path, write: impl FnOnce(&mut BufWriter<Syncing>) -> io::Result<()>) -> Result<(), Error> {
    let attempt = || {
        let target = follow_links(path);
        let folder = folder_of(&target);
        let permissions = match fs::metadata(&target) {
            // Renaming would succeed in both cases, against the user's intent.
            Ok(existing) if !existing.is_file() => return Err(io::Error::other("it is not an ordinary file")),
            Ok(existing) if existing.permissions().readonly() => return Err(io::Error::other("it is read-only")),
            Ok(existing) => Some(existing.permissions()),
            Err(_) => None,
        };
        let temporary = tempfile::Builder::new().prefix(".reqdesk-").make_in(folder, |path| File::create_new(path))?;
        if let Some(permissions) = permissions {
            temporary.as_file().set_permissions(permissions)?;
            windows::inherit(&target, temporary.path());
        }
        let mut out = BufWriter::with_capacity(1 << 16, Syncing::new(temporary.as_file()));
        write(&mut out)?;
        out.into_inner()?.finish()?;
        // The standard library's rename takes long paths on Windows, and tempfile's does not.
        let mut temporary = temporary.into_temp_path();
        windows::patiently(|| fs::rename(&temporary, &target))?;
        temporary.disable_cleanup(true);
        // The rename is durable once the folder is synced. Not every system can open a folder, and the data is safe.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    };
    attempt().map_err(Error::write(path))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Unlike `canonicalize`, this also follows a link whose target does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let next = |path: &PathBuf| fs::read_link(path).ok().map(|target| folder_of(path).join(target));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_else(|| path.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_original_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.reqif");
        fs::write(&path, "old").unwrap();
        let error = replace(&path, |out| out.write_all(b"half").and(Err(io::ErrorKind::StorageFull.into())));
        assert!(error.unwrap_err().to_string().contains("a.reqif: no storage space"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_long_path_with_any_letters_is_written_and_replaced() {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().join("Prüfung 仕様 ".repeat(10) + "a").join("b".repeat(120)).join("c".repeat(120));
        fs::create_dir_all(&folder).unwrap();
        for content in ["old", "new"] {
            write_file(&folder.join("Tür.reqif"), content.as_bytes()).unwrap();
            assert_eq!(fs::read_to_string(folder.join("Tür.reqif")).unwrap(), content);
        }
        let path = folder.join("Tür.reqif");
        crate::testing::draft(crate::testing::EVERY_CONCEPT).save(&path).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), crate::testing::EVERY_CONCEPT);
        assert!(crate::base::real_path(&path).unwrap().starts_with(crate::base::real_path(root.path()).unwrap()));
    }

    #[cfg(unix)]
    #[test]
    fn links_are_followed_and_permissions_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let real = folder.path().join("real");
        let link = folder.path().join("link");
        fs::write(&real, "old").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        symlink("real", &link).unwrap();
        write_file(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&real).unwrap(), "new");
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
