//! `--use`, which corrects how a file is read.

use super::Failure;
use crate::model::Model;
use crate::team::Companion;
use crate::view::{Corrections, Reading};

#[derive(clap::Args)]
pub(super) struct Uses {
    /// Which attribute is the id, heading, title, text, kind, deleted, status or comment; "text=" says that none is
    #[arg(long = "use", value_name = "ROLE=ATTRIBUTE")]
    uses: Vec<String>,
}

impl Uses {
    /// On top of those in the companion file. An attribute must be in one of `models`.
    pub fn corrections(&self, models: &[&Model], companion: &Companion) -> Result<Corrections, Failure> {
        Ok(Corrections::parse(models, &self.uses)?.over(companion.corrections.clone()))
    }

    /// For the document at `path`.
    pub fn reading(&self, model: &Model, path: &std::path::Path) -> Result<Reading, Failure> {
        Ok(Reading::corrected(model, self.corrections(&[model], &super::companion(path))?))
    }

    /// Those that name an attribute of this file. The others are meant for another.
    pub fn fitting(&self, model: &Model) -> Corrections {
        let mut corrections = Corrections::default();
        for text in &self.uses {
            if let Ok(more) = Corrections::parse(&[model], std::slice::from_ref(text)) {
                corrections = more.over(corrections);
            }
        }
        corrections
    }
}
