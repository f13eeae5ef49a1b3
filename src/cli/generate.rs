//! `reqdesk generate`: manual pages and shell completions, from the same description as `--help`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Failure, Outcome};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The manual page, or the completions for a shell
    #[arg(value_parser = ["man", "bash", "zsh", "fish", "powershell"])]
    what: String,
    /// With man: write a page for each command into this folder
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let mut command = super::Arguments::command();
    let mut text = Vec::new();
    match (arguments.what.parse::<Shell>(), &arguments.output) {
        (Ok(_), Some(_)) => return Err(Failure::Usage("Completions go to standard output: leave out -o.".into())),
        (Ok(shell), None) => clap_complete::generate(shell, &mut command, "reqdesk", &mut text),
        (Err(_), None) => clap_mangen::Man::new(command).render(&mut text)?,
        (Err(_), Some(folder)) => std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(command, folder))
            .map_err(|error| Failure::Usage(format!("Cannot write into {}: {error}.", folder.display())))?,
    }
    out.write_all(&text)?;
    Ok(ExitCode::SUCCESS)
}
