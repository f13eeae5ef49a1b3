//! The `reqdesk` program.

fn main() -> std::process::ExitCode {
    reqdesk::main()
}
