//! `reqdesk export`, `reqdesk import` and `reqdesk from-sheet`.

mod from_sheet;
mod import;
mod write;

use super::{Failure, Outcome};
use crate::convert;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    #[command(about = write::about())]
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

impl From<convert::Error> for Failure {
    fn from(error: convert::Error) -> Self {
        Self::Usage(error.to_string())
    }
}
