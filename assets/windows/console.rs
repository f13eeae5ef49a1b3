//! `reqdesk.com`, which a console prefers to `reqdesk.exe`. A console does not wait for a program that has a window, so
//! this one waits in its place, and hands on the exit code.

use std::process::{Command, exit};

fn main() {
    let arguments = std::env::args_os().skip(1);
    match std::env::current_exe().and_then(|own| Command::new(own.with_extension("exe")).args(arguments).status()) {
        Ok(status) => exit(status.code().unwrap_or(2)),
        Err(error) => {
            eprintln!("reqdesk: reqdesk.exe must lie beside reqdesk.com, and cannot be started: {error}.");
            exit(2);
        }
    }
}
