//! The command line: the only layer that prints. `docs/command-line.md` is its contract.

mod answers;
mod check;
mod console;
mod convert;
mod exchange;
mod export;
mod generate;
mod info;
mod list;
mod prepare;
mod reading;
mod review;
mod set;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::{Parser, Subcommand};

use crate::base::{Progress, is_same_file};
use crate::edit::{Editor, Rejected};
use crate::format::{self, Draft, Package};
use crate::model::Model;
use crate::team::{self, Companion, Shelf};
use crate::view::{self, Reading};

/// Read and edit ReqIF requirements documents. With no command, the window opens.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// Files to open in the window
    files: Vec<PathBuf>,
    /// Open the built-in example
    #[arg(long)]
    sample: bool,
    /// Open the files in a window of their own, and not in the one that is running
    #[arg(long)]
    new_window: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Show a file's header, counts and access dialect
    Info(info::Arguments),
    /// Show every row, in reading order
    List(list::Arguments),
    /// Change one value
    Set(set::Arguments),
    /// Save as .reqif or .reqifz; RIF and the requirements of a SysML model too
    Convert(convert::Arguments),
    /// List what would keep a file from importing, with line and clause
    Check(check::Arguments),
    /// Add a review comment, or suggest wording
    Comment(review::CommentArguments),
    /// Close a review comment, and accept or reject its suggestion
    Resolve(review::ResolveArguments),
    #[command(flatten)]
    Exchange(exchange::Command),
    /// Show how far the answers have come
    Progress(answers::ProgressArguments),
    /// Find earlier answers for the unanswered rows
    Suggest(answers::SuggestArguments),
    /// Make a file for one partner, with the rows, attributes and rights that you choose
    Prepare(prepare::Arguments),
    #[command(flatten)]
    Export(export::Command),
    /// Print the manual page or shell completions
    Generate(generate::Arguments),
}

/// Why a command did not end with 0.
#[derive(Debug)]
enum Failure {
    /// Wrong usage, or a file could not be read or written.
    Usage(String),
    /// The access rules or the datatype refused the edit.
    Refused(String),
    Output(io::Error),
}

impl From<format::Error> for Failure {
    fn from(error: format::Error) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<team::Error> for Failure {
    fn from(error: team::Error) -> Self {
        Self::Usage(error.to_string())
    }
}

/// The layers below give a name that they cannot find as a sentence.
impl From<String> for Failure {
    fn from(sentence: String) -> Self {
        Self::Usage(sentence)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

type Outcome = Result<ExitCode, Failure>;

pub(crate) fn main() -> ExitCode {
    let has_console = console::join();
    let arguments = Arguments::parse();
    let out = &mut BufWriter::new(io::stdout().lock());
    let outcome = match arguments.command {
        None if let Some(word) = mistyped_command(&arguments.files) => Err(Failure::Usage(format!(
            "“{}” is neither a command nor a file. --help lists the commands.",
            word.display()
        ))),
        None if has_console && console::leave() => Ok(ExitCode::SUCCESS),
        None => open_window(arguments),
        Some(command) => run(command, out),
    };
    let (code, message) = match (outcome, out.flush()) {
        (Err(Failure::Usage(message)), _) => (2, message),
        (Err(Failure::Refused(message)), _) => (3, message),
        (Err(Failure::Output(error)), _) | (_, Err(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
            (2, format!("Cannot write the output: {error}."))
        }
        (outcome, _) => return outcome.unwrap_or(ExitCode::SUCCESS),
    };
    say(&message);
    ExitCode::from(code)
}

/// A bare word in a command's place, which names no file.
fn mistyped_command(files: &[PathBuf]) -> Option<&PathBuf> {
    files.first().filter(|word| word.extension().is_none() && word.components().count() == 1 && !word.exists())
}

#[cfg(feature = "window")]
fn open_window(arguments: Arguments) -> Outcome {
    if arguments.new_window || arguments.sample || !crate::ui::hand_to_running_window(&arguments.files) {
        crate::ui::run(&arguments.files, arguments.sample).inspect_err(|message| {
            if !io::stderr().is_terminal() {
                crate::ui::alert(message);
            }
        })?;
    }
    Ok(ExitCode::SUCCESS)
}

#[cfg(not(feature = "window"))]
fn open_window(_: Arguments) -> Outcome {
    Err(Failure::Usage("This reqdesk was built without its window. --help lists the commands.".into()))
}

fn run(command: Command, out: &mut impl Write) -> Outcome {
    match command {
        Command::Info(arguments) => info::run(&arguments, out),
        Command::List(arguments) => list::run(&arguments, out),
        Command::Set(arguments) => set::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Check(arguments) => check::run(&arguments, &mut UntilClosed(Some(out))),
        Command::Comment(arguments) => review::comment(&arguments, out),
        Command::Resolve(arguments) => review::resolve(&arguments),
        Command::Exchange(command) => exchange::run(command, &mut UntilClosed(Some(out))),
        Command::Export(command) => export::run(command, &mut UntilClosed(Some(out))),
        Command::Progress(arguments) => answers::progress(&arguments, out),
        Command::Suggest(arguments) => answers::suggest(&arguments, &mut UntilClosed(Some(out))),
        Command::Prepare(arguments) => prepare::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments, out),
    }
}

/// Drops what is written once the reader has gone, so that an exit code that is a verdict stands, however little of
/// the list was read.
struct UntilClosed<W>(Option<W>);

impl<W: Write> Write for UntilClosed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.as_mut().map_or(Ok(bytes.len()), |out| out.write(bytes)) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                self.0 = None;
                Ok(bytes.len())
            }
            written => written,
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.as_mut().map_or(Ok(()), Write::flush)
    }
}

/// A message on standard error.
fn say(message: &str) {
    // With nowhere to say it, the exit code still does.
    let _ = writeln!(io::stderr(), "reqdesk: {}", printable(message));
}

/// Text from a file, without the control characters that would steer a terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

fn open(path: &Path) -> Result<Draft, Failure> {
    let package = with_progress("Opening", |progress| Package::open(path, progress))?;
    for guess in &package.guesses {
        say(guess);
    }
    let draft = Draft::from(package);
    // The process is about to end, which frees a large model at once; dropping it would take a tenth of a second.
    std::mem::forget(draft.clone());
    Ok(draft)
}

/// Commands only read it.
fn companion(path: &Path) -> Companion {
    let found = Shelf::new(path, None).read();
    if let Some(trouble) = &found.trouble {
        say(trouble);
    }
    found.companion
}

/// Refuses an output that would replace an input of another kind, under whichever name it is given.
fn spare(input: &Path, output: &Path, what: &str) -> Result<(), Failure> {
    if is_same_file(input, output) {
        return Err(Failure::Usage(format!(
            "Nothing was written: {} is {what} that is read. Name another output.",
            output.display()
        )));
    }
    Ok(())
}

/// Shows how far a job is, if it takes long and someone is watching.
fn with_progress<T>(doing: &str, job: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    let (running, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        if io::stderr().is_terminal() {
            scope.spawn(move || {
                while ended.recv_timeout(Duration::from_millis(400)) == Err(RecvTimeoutError::Timeout) {
                    let _ = write!(io::stderr(), "{doing}… {:.0} %\r", progress.fraction() * 100.0);
                }
                let _ = write!(io::stderr(), "{:1$}\r", "", doing.len() + 8);
            });
        }
        let result = job(progress);
        drop(running);
        result
    })
}

fn refusal(model: &Model, reading: &Reading, rejected: &Rejected) -> Failure {
    let hint = if matches!(rejected, Rejected::Access(_)) { " If the document is yours, add --owner." } else { "" };
    Failure::Refused(view::explain(model, reading, rejected) + hint)
}

/// Saves, and names what the new place or form does not take along.
fn write(draft: &Draft, path: &Path) -> Result<(), Failure> {
    if draft.package.is_at(path) {
        for remark in team::save_in_place(draft, path)? {
            say(&remark);
        }
    } else {
        draft.save(path)?;
    }
    for remark in draft.left_out(path) {
        say(&remark);
    }
    Ok(())
}

fn save(editor: &Editor, path: &Path) -> Result<(), Failure> {
    write(editor.draft(), path)?;
    for edit in &editor.beyond_marks() {
        say(&format!("This went beyond the sender’s marks: {edit}."));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::EVERY_CONCEPT;

    #[test]
    fn a_closed_pipe_keeps_each_verdict() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["sent.reqif", "reply.reqif", "out.reqif"].map(|name| folder.path().join(name));
        let [sent, reply, out] = paths.each_ref().map(|path| path.to_str().unwrap());
        std::fs::write(sent, EVERY_CONCEPT).unwrap();
        std::fs::write(reply, EVERY_CONCEPT.replace("\"12.5\"", "\"6000\"")).unwrap();
        for words in [&["check", reply][..], &["diff", sent, reply], &["merge", sent, reply, "-o", out]] {
            let (reader, mut writer) = io::pipe().unwrap();
            drop(reader);
            let command = Arguments::parse_from([&["reqdesk"], words].concat()).command.unwrap();
            assert_eq!(run(command, &mut writer).unwrap(), ExitCode::from(1), "{words:?}");
        }
    }
}
