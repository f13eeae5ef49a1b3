//! Opening and saving a document together with its companion.

use std::path::Path;

use super::lock::Lock;
use super::{Companion, Error, Joining, Shelf};
use crate::base::Progress;
use crate::edit::internal::Table;
use crate::format::{self, Digest, Draft, Package};
use crate::view::Reading;

/// A document and its internal columns, as they were on disk when they were last read or written.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Seen {
    document: Digest,
    internal: Table,
}

pub(crate) struct Opened {
    /// With its internal columns.
    pub draft: Draft,
    pub companion: Companion,
    pub seen: Seen,
    /// Why its companion file was not read.
    pub trouble: Option<String>,
}

impl Opened {
    pub fn from_disk(shelf: &Shelf, progress: &Progress) -> Result<Self, format::Error> {
        let draft = Package::open(&shelf.document, progress)?.into();
        let found = shelf.read();
        Ok(Self { trouble: found.trouble, ..Self::new(draft, found.companion) })
    }

    /// After a colleague's save. A companion that is gone, or cannot be read, has not had its notes taken out.
    pub fn again(shelf: &Shelf, known: &Companion, progress: &Progress) -> Result<Self, format::Error> {
        let opened = Self::from_disk(shelf, progress)?;
        Ok(if opened.companion.is_empty() { Self::new(opened.draft, known.clone()) } else { opened })
    }

    pub fn new(mut draft: Draft, companion: Companion) -> Self {
        companion.internal.lay_over(&mut draft.model);
        let seen = Seen { document: draft.package.digest(), internal: companion.internal.clone() };
        Self { draft, companion, seen, trouble: None }
    }
}

impl From<Draft> for Opened {
    fn from(draft: Draft) -> Self {
        Self::new(draft, Companion::default())
    }
}

pub(crate) struct Saving {
    pub shelf: Shelf,
    pub draft: Draft,
    /// As the user has it, apart from the internal columns, which are in `draft`.
    pub companion: Companion,
    /// `None` replaces whatever is there.
    pub seen: Option<Seen>,
    /// The document came from someone else, so the file as it was opened is worth keeping.
    pub is_received: bool,
}

pub(crate) enum Outcome {
    Saved {
        seen: Seen,
        companion: Box<Companion>,
        remark: Option<String>,
    },
    /// Someone has saved in between. Nothing was written.
    Overtaken,
}

impl Saving {
    pub fn run(&self) -> Result<Outcome, Error> {
        let Self { shelf, draft, seen, .. } = self;
        let mut own = self.companion.clone();
        let path = &shelf.document;
        draft.check_target(path)?;
        let is_edited = draft.outward().model.changed_since(&draft.package.model).next().is_some();
        if self.is_received && is_edited {
            own.receive(&draft.as_opened())?;
        }

        let _lock = Lock::of(path)?;
        let on_disk = shelf.read().companion;
        let mut internal = Table::of(&draft.model);
        if let Some(seen) = &seen {
            // A companion that is gone, or cannot be read, has not had its notes taken out by anyone.
            let has_other_notes = on_disk.internal != seen.internal && !on_disk.is_empty();
            if path.exists() && (has_other_notes || Digest::of_file(path).ok() != Some(seen.document)) {
                return Ok(Outcome::Overtaken);
            }
        } else {
            internal.keep_strays(&on_disk.internal, &draft.model);
        }
        internal.keep_strays(&own.internal, &draft.model);
        own.internal = internal;
        // Corrections are written as they are made, so those on disk are the latest.
        if seen.is_some() && !on_disk.is_empty() {
            own.corrections = on_disk.corrections.clone();
        }
        if seen.is_none() {
            own.absorb_files(&on_disk.without_received());
        } else {
            own.absorb_files(&on_disk);
        }

        // The file as received must be safe before the document takes its place.
        let mut remark = None;
        let replaces_received = seen.is_some()
            && own.kept_of(&draft.package.model).is_some()
            && on_disk.kept_of(&draft.package.model).is_none();
        if replaces_received {
            let mut first = own.clone();
            first.internal = on_disk.internal;
            remark = shelf.write(&first)?;
        }
        draft.save(path)?;
        let document = Digest::of_file(path).map_err(|source| format::Error::Read { path: path.clone(), source })?;
        remark = shelf.write(&own)?.or(remark);
        Ok(Outcome::Saved { seen: Seen { document, internal: own.internal.clone() }, companion: own.into(), remark })
    }
}

/// For a command that saves over the file that it opened. It keeps what others have saved in the meantime, and leaves
/// the companion alone.
pub(crate) fn save_in_place(draft: &Draft, path: &Path) -> Result<Vec<String>, Error> {
    draft.check_target(path)?;
    let _lock = Lock::of(path)?;
    if !path.exists() || Digest::of_file(path).ok() == Some(draft.package.digest()) {
        draft.save(path)?;
        return Ok(Vec::new());
    }
    let theirs = Package::open(path, &Progress::default())?.into();
    let joining = Joining::new(&draft.as_opened(), draft, &theirs, &Reading::new(&draft.model))?;
    if let Some(conflict) = joining.conflicts.first() {
        return Err(Error::Conflict(path.to_owned(), conflict.subject.clone()));
    }
    let joined = joining.joined()?;
    joined.draft.save(path)?;
    Ok(joined.remarks)
}
