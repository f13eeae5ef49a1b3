//! Runs the program.

use std::path::Path;
use std::process::Command;

/// The exit code, and the output followed by the messages. The `line` is split at each space.
pub fn run(folder: impl AsRef<Path>, line: &str) -> (i32, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_reqdesk")).args(line.split(' ')).current_dir(folder).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}
