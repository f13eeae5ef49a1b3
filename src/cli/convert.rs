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
    let draft = super::open(&arguments.file)?;
    super::write(&draft, &arguments.output)?;
    for line in draft.package.conversion_report() {
        super::say(line);
    }
    Ok(ExitCode::SUCCESS)
}
