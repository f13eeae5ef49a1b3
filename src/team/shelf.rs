//! Where a document's companion is kept: beside it, or in a folder of the user's where that cannot be.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::lock::Lock;
use super::{Companion, Error};
use crate::base::real_path;
use crate::format;

#[derive(Debug, Clone)]
pub(crate) struct Shelf {
    pub document: PathBuf,
    /// Without one, the companion is only read.
    spare_folder: Option<PathBuf>,
}

/// What is on a shelf.
#[derive(Debug, Default)]
pub(crate) struct Found {
    pub companion: Companion,
    /// Why a companion file that is there was not read, in sentences.
    pub trouble: Option<String>,
}

impl Shelf {
    pub fn new(document: &Path, spare_folder: Option<&Path>) -> Self {
        Self { document: document.to_owned(), spare_folder: spare_folder.map(Path::to_owned) }
    }

    /// Colleagues may reach one file through different links.
    fn real_document(&self) -> PathBuf {
        let in_real_folder = || Some(real_path(self.document.parent()?).ok()?.join(self.document.file_name()?));
        real_path(&self.document).ok().or_else(in_real_folder).unwrap_or_else(|| self.document.clone())
    }

    pub fn beside(&self) -> PathBuf {
        let mut path = self.real_document().into_os_string();
        path.push(".reqdesk");
        path.into()
    }

    fn spare(&self) -> Option<PathBuf> {
        let hash = xxhash_rust::xxh3::xxh3_128(self.real_document().as_os_str().as_encoded_bytes());
        Some(self.spare_folder.as_ref()?.join(format!("{hash:032x}.reqdesk")))
    }

    pub fn read(&self) -> Found {
        let mut found = Found::default();
        // What was put aside is the later.
        for path in self.spare().into_iter().chain([self.beside()]) {
            match read(&path) {
                Ok(Some(companion)) => found.companion.absorb(&companion),
                Ok(None) => {}
                Err(reason) => {
                    found.trouble = Some(format!(
                        "The companion file {} {reason}. It is left as it is, and its notes and corrections are not shown.",
                        path.display()
                    ));
                }
            }
        }
        found
    }

    /// Changes what is on the shelf now, whoever put it there. Returns a remark for the user, if there is one.
    pub fn amend(&self, change: impl FnOnce(&mut Companion)) -> Result<Option<String>, Error> {
        let _lock = Lock::of(&self.document)?;
        let mut companion = self.read().companion;
        change(&mut companion);
        self.write(&companion)
    }

    /// A file that cannot be read is never written over.
    pub(super) fn write(&self, companion: &Companion) -> Result<Option<String>, Error> {
        let beside = self.beside();
        let Some(spare) = self.spare() else { return Ok(None) };
        let failed = |source| format::Error::Write { path: beside.clone(), source };
        let obstacle = match read(&beside) {
            Ok(None) if companion.is_empty() && !spare.exists() => return Ok(None),
            Ok(Some(there)) if there == *companion && !spare.exists() => return Ok(None),
            Ok(_) => match format::write_file(&beside, &companion.to_bytes().map_err(failed)?) {
                Ok(()) => {
                    if read(&spare).is_ok() {
                        let _ = std::fs::remove_file(&spare);
                    }
                    return Ok(None);
                }
                Err(_) => "cannot be written".to_owned(),
            },
            Err(reason) => reason,
        };
        let was_put_aside = read(&spare)
            .map_err(|reason| {
                failed(std::io::Error::other(format!("it {obstacle}, and {} {reason}", spare.display())))
            })?
            .is_some();
        if let Some(folder) = &self.spare_folder {
            std::fs::create_dir_all(folder).map_err(failed)?;
        }
        format::write_file(&spare, &companion.to_bytes().map_err(failed)?)?;
        let remark = format!(
            "The companion file {} {obstacle}. Your internal columns are kept on this computer, where colleagues do not see them.",
            beside.display()
        );
        Ok((!was_put_aside).then_some(remark))
    }
}

/// The error says what is wrong with the file, as the end of a sentence.
fn read(path: &Path) -> Result<Option<Companion>, String> {
    match std::fs::metadata(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidFilename) => return Ok(None),
        Ok(metadata) if !metadata.is_file() => return Err("is not an ordinary file".into()),
        _ => {}
    }
    let bytes = format::patiently(|| std::fs::read(path)).map_err(|error| format!("cannot be read ({error})"))?;
    Companion::from_bytes(&bytes).map(Some)
}
