//! `reqdesk import`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use crate::cli::{self, Outcome, printable};
use crate::convert::spreadsheet::Book;
use crate::convert::spreadsheet::import::{Cell, Plan, Verdict};
use crate::edit::Editor;
use crate::view::shorten;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    file: PathBuf,
    /// An exported sheet that was filled in, as .xlsx, .ods, .xls or .csv
    sheet: PathBuf,
    /// Where to save; may be FILE itself
    #[arg(short, long, value_name = "OUT", required_unless_present = "dry_run")]
    output: Option<PathBuf>,
    /// List what would change, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// The encoding of a CSV file that is neither Unicode nor Windows-1252, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Lift the sender's access rules
    #[arg(long)]
    owner: bool,
    /// Print one JSON object per changed cell
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    uses: crate::cli::reading::Uses,
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    if let Some(output) = &arguments.output {
        cli::spare(&arguments.sheet, output, "the spreadsheet")?;
    }
    let mut editor = Editor::new(cli::open(&arguments.file)?);
    editor.owner = arguments.owner;
    let book = Book::open(&arguments.sheet, arguments.encoding.as_deref())?;
    let reading = &arguments.uses.reading(editor.model(), &arguments.file)?;
    let plan = cli::with_progress("Comparing", |progress| {
        Plan::new(editor.draft(), reading, arguments.owner, &book, progress)
    })?;
    for note in &plan.notes {
        cli::say(note);
    }
    if let Some(output) = arguments.output.as_ref()
        && !arguments.dry_run
    {
        let mut changes = plan.cells.iter().filter(|cell| cell.verdict == Verdict::Change);
        let edited =
            editor.edit(&format!("Import of {}", book.name), |edit| changes.try_for_each(|cell| cell.apply(edit)));
        edited.map_err(|rejected| cli::refusal(editor.model(), reading, &rejected))?;
        cli::save(&editor, output)?;
    }
    cli::say(&plan.summary());
    for cell in &plan.cells {
        print(cell, arguments.json, out)?;
    }
    Ok(ExitCode::from(u8::from(plan.count(Verdict::Change) < plan.cells.len())))
}

fn print(cell: &Cell, as_json: bool, out: &mut impl Write) -> io::Result<()> {
    let Cell { address, subject, attribute, old, new, reason, .. } = cell;
    let result = match cell.verdict {
        Verdict::Change => "changed",
        Verdict::Conflict => "conflict",
        Verdict::Refused => "refused",
    };
    if as_json {
        let line = serde_json::json!({
            "result": result, "cell": address, "subject": subject, "attribute": attribute, "old": old, "new": new, "reason": reason
        });
        return writeln!(out, "{line}");
    }
    let change = if attribute.is_empty() {
        String::new()
    } else {
        format!(", {attribute}: “{}” → “{}”", shorten(old, 60), shorten(new, 60))
    };
    writeln!(out, "{}", printable(format!("{result:8} {address}  {subject}{change}. {reason}").trim_end()))
}
