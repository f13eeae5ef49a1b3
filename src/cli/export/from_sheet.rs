//! `reqdesk from-sheet`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::cli::{self, Failure, Outcome, printable};
use crate::convert::spreadsheet::Book;
use crate::convert::spreadsheet::fresh::{Bounds, Mapping, Use};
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
    /// Which of a workbook's sheets; without it, the first visible one that has requirements
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The row of the columns' titles, where the guess is wrong; 0 if there is none
    #[arg(long, value_name = "ROW")]
    header: Option<u32>,
    /// The table's last row, where the guess is wrong
    #[arg(long, value_name = "ROW")]
    last_row: Option<u32>,
    /// Take no row as a heading for being bold, merged or above a group
    #[arg(long)]
    no_headings: bool,
    /// Keep a cell that does not fit its column as text, in an attribute beside it
    #[arg(long)]
    keep_unfit: bool,
    /// How to read a date such as 3/4/2026, where no other cell tells
    #[arg(long, value_parser = ["day-first", "month-first"])]
    dates: Option<String>,
    /// The sign before the decimals, where no other cell tells
    #[arg(long, value_parser = ["comma", "point"])]
    decimals: Option<String>,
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
    cli::spare(&arguments.file, &arguments.output, "the spreadsheet")?;
    let book = Book::open(&arguments.file, arguments.encoding.as_deref())?;
    for note in &book.notes {
        cli::say(note);
    }
    let index = match &arguments.sheet {
        Some(wanted) => {
            let names = book.tables.iter().map(|table| table.name.clone());
            names.clone().position(|name| is_named(&name, wanted)).ok_or_else(|| unknown("sheet", wanted, names))?
        }
        None => book.likely_table(),
    };
    if let Some(note) = book.passed_over(index).filter(|_| arguments.sheet.is_none()) {
        cli::say(&format!("{note} Name another with --sheet."));
    }
    let table = &book.tables[index];
    let mut mapping = Mapping::guess(table, Bounds { header: arguments.header, last: arguments.last_row })?;
    mapping.finds_headings = !arguments.no_headings;
    mapping.keeps_unfit = arguments.keep_unfit;
    mapping.spelling.day_first = arguments.dates.as_ref().map(|order| order == "day-first");
    mapping.spelling.decimal_comma = arguments.decimals.as_ref().map(|sign| sign == "comma");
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
    let built = cli::with_progress("Reading", |progress| mapping.build(table, title, progress))?;
    built.draft.save(&arguments.output)?;
    for note in mapping.account(table).iter().chain(&built.notes) {
        cli::say(note);
    }
    for column in &mapping.columns {
        writeln!(out, "{}={}", printable(&column.title), word(column.used_as))?;
    }
    Ok(ExitCode::SUCCESS)
}
