//! `reqdesk convert`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::Outcome;

#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    /// Where to save; its extension chooses the form
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    super::open(&arguments.file)?.save(&arguments.output)?;
    Ok(ExitCode::SUCCESS)
}
