//! One of the files of an exchange: its name, and what it says about its age.

use std::cmp::Ordering;
use std::path::PathBuf;

use jiff::Timestamp;

use crate::edit::instant;
use crate::format::Draft;
use crate::model::{Field, Id, Model};
use crate::view::{Corrections, Reading};

#[derive(Debug, Clone)]
pub(crate) struct Version {
    /// What the user knows it by: the file's name, or the partner's.
    pub name: String,
    pub draft: Draft,
    pub reading: Reading,
}

impl Version {
    pub fn new(name: impl Into<String>, draft: Draft) -> Self {
        Self::corrected(name, draft, &Corrections::default())
    }

    pub fn corrected(name: impl Into<String>, draft: Draft, corrections: &Corrections) -> Self {
        let draft = draft.outward();
        Self { name: name.into(), reading: Reading::corrected(&draft.model, corrections.clone()), draft }
    }

    pub fn correct(&mut self, corrections: &Corrections) {
        if self.reading.corrections() != corrections {
            self.reading = Reading::corrected(self.model(), corrections.clone());
        }
    }

    pub fn model(&self) -> &Model {
        &self.draft.model
    }

    /// What to call an element in a sentence.
    pub fn title(&self, id: impl Into<Id>) -> String {
        self.reading.title(self.model().at(id.into()))
    }

    pub(super) fn changed_at(&self, id: Id) -> Option<Moment> {
        self.model()[id].field(Field::LastChange).and_then(Moment::of)
    }

    /// When the sender's tool wrote it.
    pub(super) fn created(&self) -> Option<Moment> {
        let model = self.model();
        let times = model.documents().filter_map(|document| model[model.header(document)].field(Field::CreationTime));
        times.filter_map(Moment::of).max_by_key(|moment| moment.instant)
    }

    /// Whether someone put this row into the file after its tool had written it. Answering a row leaves its node alone.
    pub(super) fn was_added_later(&self, object: impl Into<Id>) -> bool {
        let object = object.into();
        let Some(created) = self.created() else { return false };
        let is_later = |id| self.changed_at(id).is_some_and(|changed| changed.may_be_after(created));
        is_later(object) && self.model().placements(object).next().is_some_and(is_later)
    }
}

/// A time in a file. One without a zone is in its writer's, so beside one with a zone it may be neither the earlier
/// nor the later, and then every comparison is false.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    /// As if a time without a zone were in UTC.
    pub instant: Timestamp,
    has_zone: bool,
}

impl Moment {
    fn of(text: &str) -> Option<Self> {
        Some(Self { instant: instant(text)?, has_zone: text.trim().parse::<Timestamp>().is_ok() })
    }

    pub fn now() -> Self {
        Self { instant: Timestamp::now(), has_zone: true }
    }

    pub fn may_be_after(self, other: Self) -> bool {
        self.partial_cmp(&other).is_none_or(Ordering::is_gt)
    }
}

impl PartialEq for Moment {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Moment {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        const WIDEST_OFFSET: u64 = 14 * 3600;
        let apart = self.instant.as_second().abs_diff(other.instant.as_second());
        let is_unknown = self.has_zone != other.has_zone && apart <= WIDEST_OFFSET;
        (!is_unknown).then(|| self.instant.cmp(&other.instant))
    }
}

/// What to call the senders of some replies: each file's name, or its whole path where two are called the same.
pub(crate) fn partner_names(paths: &[PathBuf]) -> Vec<String> {
    let name = |path: &PathBuf| {
        if paths.iter().any(|other| other != path && other.file_stem() == path.file_stem()) {
            path.display().to_string()
        } else {
            path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
        }
    };
    paths.iter().map(name).collect()
}
