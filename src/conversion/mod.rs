//! What the readers share that turn another format into ReqIF text.
//!
//! The same input always gives the same output, so two revisions can be compared and a recovery journal still fits.

mod names;
mod output;
mod report;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use names::{Names, as_name};
pub(crate) use output::{Header, Output};
pub(crate) use report::Report;

/// Stands in where a file gives no time.
pub(crate) const NO_TIME: &str = "1970-01-01T00:00:00Z";

pub(crate) struct Converted {
    pub text: String,
    /// What was embedded, by the name that the text has for it.
    pub files: BTreeMap<String, Arc<[u8]>>,
    pub report: Vec<String>,
}
