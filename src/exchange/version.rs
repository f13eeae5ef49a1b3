//! One of the files of an exchange: its name, and what it says about its age.

use std::path::PathBuf;

use jiff::Timestamp;

use crate::edit::instant;
use crate::format::Draft;
use crate::model::{Field, Id, Model};
use crate::view::Conventions;

#[derive(Debug, Clone)]
pub(crate) struct Version {
    /// What the user knows it by: the file's name, or the partner's.
    pub name: String,
    pub draft: Draft,
    pub conventions: Conventions,
}

impl Version {
    pub fn new(name: impl Into<String>, draft: Draft) -> Self {
        Self { name: name.into(), conventions: Conventions::new(&draft.model), draft }
    }

    pub fn model(&self) -> &Model {
        &self.draft.model
    }

    /// What to call an element in a sentence.
    pub fn title(&self, id: Id) -> String {
        self.conventions.title(self.model(), id)
    }

    pub(super) fn changed_at(&self, id: Id) -> Option<Timestamp> {
        self.model()[id].field(Field::LastChange).and_then(instant)
    }

    /// When the sender's tool wrote it.
    pub(super) fn created(&self) -> Option<Timestamp> {
        let model = self.model();
        let times = model.documents().filter_map(|document| model[model.header(document)].field(Field::CreationTime));
        times.filter_map(instant).max()
    }
}

/// What to call the senders of some replies: each file's name, or its whole path where two are called the same.
pub(crate) fn partner_names(paths: &[PathBuf]) -> Vec<String> {
    let name = |path: &PathBuf| match paths.iter().any(|other| other != path && other.file_stem() == path.file_stem()) {
        true => path.display().to_string(),
        false => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
    };
    paths.iter().map(name).collect()
}
