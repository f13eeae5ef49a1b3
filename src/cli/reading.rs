//! `--use`, which corrects how a file is read.

use super::Failure;
use crate::model::Model;
use crate::view::{Corrections, Reading};

#[derive(clap::Args)]
pub(super) struct Uses {
    /// Which attribute is the id, heading, title, text, kind, deleted, status or comment; "text=" says that none is
    #[arg(long = "use", value_name = "ROLE=ATTRIBUTE")]
    uses: Vec<String>,
}

impl Uses {
    /// An attribute must be in one of `models`.
    pub fn corrections(&self, models: &[&Model]) -> Result<Corrections, Failure> {
        Ok(Corrections::parse(models, &self.uses)?)
    }

    pub fn reading(&self, model: &Model) -> Result<Reading, Failure> {
        Ok(Reading::corrected(model, self.corrections(&[model])?))
    }
}
