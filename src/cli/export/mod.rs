//! `reqdesk export`, `reqdesk import` and `reqdesk from-sheet`.

mod from_sheet;
mod import;
mod write;

use super::{Failure, Outcome};
use crate::export;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Write a document or a spreadsheet for people: .html, .docx, .pdf, .xlsx or .csv
    Export(write::Arguments),
    /// Take the changed cells back from an exported sheet
    Import(import::Arguments),
    /// Start a new document from a plain spreadsheet of requirements
    FromSheet(from_sheet::Arguments),
}

pub(super) fn run(command: Command, out: &mut impl std::io::Write) -> Outcome {
    match command {
        Command::Export(arguments) => write::run(&arguments),
        Command::Import(arguments) => import::run(&arguments, out),
        Command::FromSheet(arguments) => from_sheet::run(&arguments, out),
    }
}

impl From<export::Error> for Failure {
    fn from(error: export::Error) -> Self {
        Self::Usage(error.to_string())
    }
}

/// Says that there is no `what` called `wanted`, and what there is.
fn unknown(what: &str, wanted: &str, known: impl Iterator<Item = String>) -> Failure {
    Failure::Usage(format!("There is no {what} “{wanted}”. Name one of: {}.", known.collect::<Vec<_>>().join(", ")))
}

fn is_named(name: &str, wanted: &str) -> bool {
    name.trim().to_lowercase() == wanted.trim().to_lowercase()
}
