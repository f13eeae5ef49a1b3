//! `reqdesk check`.

#[derive(clap::Subcommand)]
pub(super) enum Command {}

pub(super) fn run(command: Command, _out: &mut impl std::io::Write) -> super::Outcome {
    match command {}
}
