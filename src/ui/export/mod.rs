//! Export and import.

mod fresh;
mod import;
mod options;
mod reports;
#[cfg(test)]
mod tests;

use std::path::Path;

pub(super) use options::open;
pub(super) use reports::comparison;

use super::App;
use super::commands::{CTRL, Command, Entry};
use super::dialogs::picker;
use super::files::name_of;
use super::shell::Shell;
use crate::export::spreadsheet::Book;
use crate::export::{Error, Exported, Format};
use crate::format::{self, Progress};

static EXPORT: Command = Command::tab("Export…", |tab, shell| options::open(tab, shell, None)).key(CTRL, egui::Key::E);
static REVIEW: Command = Command::tab("Export the review comments…", reports::review);

static IMPORT: Command = Command::tab("Import a filled-in sheet…", import::open);
static FRESH: Command = Command::app("New from a spreadsheet…", fresh::open);

/// In the File menu.
pub(super) static MENU: &[Entry] =
    &[Entry::Command(&EXPORT), Entry::Command(&REVIEW), Entry::Command(&IMPORT), Entry::Command(&FRESH)];

/// Asks where to, and writes what `make` gives for the format that the chosen name has.
fn save(
    shell: &mut Shell,
    extensions: &'static [&'static str],
    suggested: &Path,
    make: impl FnOnce(Format, &Progress) -> Result<Exported, Error> + Send + 'static,
) {
    picker::save(shell, "Export", extensions, suggested, |app, path| {
        let name = name_of(&path);
        let write = move |progress: &Progress| {
            let format =
                Format::of(&path).ok_or_else(|| Error::Failed("Its extension is not that of an export.".into()))?;
            let exported = make(format, progress)?;
            if progress.is_cancelled() {
                return Err(Error::Cancelled);
            }
            format::write_file(&path, &exported.bytes).map_err(|error| Error::Failed(error.to_string()))?;
            Ok(exported.notes)
        };
        app.shell.work(format!("Exporting {name}"), write, move |app, written| match written {
            Ok(notes) if notes.is_empty() => app.shell.notify(format!("Exported {name}.")),
            Ok(notes) => app.shell.error(&format!("{name} was exported, with remarks"), notes.join("\n")),
            Err(error) => app.shell.error(&format!("{name} was not exported"), error.to_string()),
        });
    });
}

/// Asks for a spreadsheet, and hands what `prepare` makes of it to `then`.
fn read_sheet<T: Send + 'static>(
    shell: &mut Shell,
    prepare: impl FnOnce(Book, &Progress) -> Result<T, Error> + Send + 'static,
    then: impl FnOnce(&mut App, T) + 'static,
) {
    picker::open(shell, "Choose a spreadsheet", &["xlsx", "csv", "ods", "xls", "xlsm", "tsv", "txt"], |app, path| {
        let name = name_of(&path);
        let read = move |progress: &Progress| prepare(Book::open(&path, None)?, progress);
        app.shell.work(format!("Reading {name}"), read, move |app, prepared| match prepared {
            Ok(prepared) => then(app, prepared),
            Err(error) => app.shell.error(&format!("{name} cannot be used"), error.to_string()),
        });
    });
}
