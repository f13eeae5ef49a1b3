//! The user's corrections to how a file is read. They hold for every file that has the same attributes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Tab;
use super::derived::Derived;
use super::sheet_view::SheetView;
use crate::model::Model;
use crate::ui::document::sharing;
use crate::ui::document::shell::Shell;
use crate::ui::kit::settings::Settings;
use crate::view::{self, Corrections, Reading};

const SETTING: &str = "readings v1";
pub(super) const TAKEN_OVER: &str =
    "This file is read as you corrected another with the same attributes. View → How this file is read shows how.";

pub(super) const SHARED: &str = "This file is read as its companion file says. View → How this file is read shows how.";

/// The latest first.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::ui) struct Remembered(Vec<Entry>);

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Entry {
    attributes: Vec<String>,
    corrections: Corrections,
    /// Where they were made.
    file: Option<PathBuf>,
}

impl Remembered {
    pub fn load(settings: &Settings) -> Self {
        settings.get(SETTING).unwrap_or_default()
    }

    /// What the team has said about this very file comes first.
    pub fn reading(&self, model: &Model, shared: &Corrections) -> Reading {
        if *shared != Corrections::default() {
            return Reading::corrected(model, shared.clone());
        }
        let names = view::attribute_names(model);
        let entry = self.0.iter().find(|entry| entry.attributes.iter().eq(&names));
        Reading::corrected(model, entry.map(|entry| entry.corrections.clone()).unwrap_or_default())
    }

    pub(super) fn was_corrected(&self, path: &Path) -> bool {
        self.0.iter().any(|entry| entry.file.as_deref() == Some(path))
    }
}

impl Tab {
    /// For corrections that only concern answers. The view stays as it is.
    pub fn correct_answers(&mut self, shell: &mut Shell, corrections: Corrections) {
        self.remember(shell, &corrections);
        self.derived.reading = Arc::new(Reading::corrected(self.editor.model(), corrections));
    }

    fn remember(&mut self, shell: &mut Shell, corrections: &Corrections) {
        const MOST: usize = 200;
        let model = self.editor.model();
        let attributes: Vec<String> = view::attribute_names(model).into_iter().map(String::from).collect();
        let mut remembered = Remembered::load(&shell.settings);
        remembered.0.retain(|entry| entry.attributes != attributes);
        if *corrections != Corrections::default() {
            remembered.0.insert(0, Entry { attributes, corrections: corrections.clone(), file: self.path.clone() });
        }
        remembered.0.truncate(MOST);
        shell.settings.set(SETTING, remembered);
        let corrections = corrections.clone();
        sharing::amend(self, move |companion| companion.corrections = corrections.clone());
    }

    /// Reads the file anew, and starts from its first view, since other columns may now be worth showing.
    pub fn correct(&mut self, shell: &mut Shell, corrections: Corrections) {
        self.remember(shell, &corrections);
        let model = self.editor.model();

        self.derived = Derived::new(model, self.editor.revision(), Arc::new(Reading::corrected(model, corrections)));
        let cursor = self.view.cursor.key;
        self.view = SheetView::new(model, &self.derived.reading, self.view.sheet.scope);
        self.view.remembered = Default::default();
        self.other_views.clear();
        self.remarks.retain(|remark| remark != TAKEN_OVER && remark != SHARED);
        self.compare_with_saved();
        if let Some(key) = cursor {
            self.go_to(shell, key, None);
        }
    }
}
