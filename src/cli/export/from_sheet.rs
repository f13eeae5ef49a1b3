//! `reqdesk from-sheet`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::cli::{self, Failure, Outcome, printable};
use crate::convert::spreadsheet::Book;
use crate::convert::spreadsheet::fresh::{Mapping, Use};
use crate::view::{is_named, unknown};

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// A workbook or a CSV file with a row for each requirement
    file: PathBuf,
    /// Where to save the new .reqif or .reqifz
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// COLUMN=USE, where the guess is wrong: id, heading, requirement, level, chapter-number, plain-text, rich-text,
    /// choice, whole-number, number, date, yes-or-no or leave-out
    #[arg(long = "map", value_name = "COLUMN=USE")]
    maps: Vec<String>,
    /// Which of a workbook's sheets; without it, the first
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The row of the columns' titles, where the guess is wrong
    #[arg(long, value_name = "ROW")]
    header: Option<u32>,
    /// The document's title; without it, the file's name
    #[arg(long)]
    title: Option<String>,
    /// The encoding of a CSV file that is neither Unicode nor Windows-1252, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

fn word(used_as: Use) -> String {
    used_as.label().to_lowercase().replace(' ', "-")
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let book = Book::open(&arguments.file, arguments.encoding.as_deref())?;
    for note in &book.notes {
        cli::say(note);
    }
    let wanted = arguments.sheet.as_deref();
    let table = book.tables.iter().find(|table| wanted.is_none_or(|wanted| is_named(&table.name, wanted)));
    let names = book.tables.iter().map(|table| table.name.clone());
    let table = table.ok_or_else(|| unknown("sheet", wanted.unwrap_or_default(), names))?;
    if wanted.is_none() && book.tables.len() > 1 {
        cli::say(&format!("Only the sheet “{}” is taken. Name another with --sheet.", table.name));
    }
    let mut mapping = Mapping::guess(table, arguments.header);
    for map in &arguments.maps {
        let (title, wanted) =
            map.rsplit_once('=').ok_or_else(|| Failure::Usage(format!("Write “{map}” as COLUMN=USE.")))?;
        let index = mapping.columns.iter().position(|column| is_named(&column.title, title));
        let index =
            index.ok_or_else(|| unknown("column", title, mapping.columns.iter().map(|column| column.title.clone())))?;
        let used_as = Use::all().find(|&used_as| is_named(&word(used_as), wanted));
        mapping.set(index, used_as.ok_or_else(|| unknown("use", wanted, Use::all().map(word)))?);
    }
    let title = arguments.title.as_deref().unwrap_or(book.stem());
    cli::with_progress("Reading", |progress| mapping.build(table, title, progress))?.save(&arguments.output)?;
    for column in &mapping.columns {
        writeln!(out, "{}={}", printable(&column.title), word(column.used_as))?;
    }
    Ok(ExitCode::SUCCESS)
}
