//! `reqdesk diff`, `merge` and `update`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::json;

use super::{Failure, Outcome, printable, say, with_progress};
use crate::edit::{Edited, Editor, Transaction};

use crate::exchange::merge::{Columns, Merge, Report, Ruling, Verdict};
use crate::exchange::{self, Diff, Fold, Line, Update, Version, WordChange};
use crate::team::Companion;
use crate::view;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Show what changed between two versions
    Diff(DiffArguments),
    /// Take partners' replies into the file that was sent
    Merge(MergeArguments),
    /// Carry your answers into the sender's new revision
    Update {
        mine: PathBuf,
        new: PathBuf,
        /// The revision that you received, before your edits. Without it, the one in MINE’s companion file
        #[arg(long, value_name = "OLD")]
        base: Option<PathBuf>,
        #[command(flatten)]
        result: ResultArguments,
    },
}

#[derive(clap::Args)]
pub(super) struct DiffArguments {
    old: PathBuf,
    new: PathBuf,
    /// List the changes to types and rights one by one
    #[arg(long)]
    all: bool,
    /// One line of JSON for each change
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    uses: crate::cli::reading::Uses,
}

#[derive(clap::Args)]
pub(super) struct MergeArguments {
    sent: PathBuf,
    #[arg(required = true, value_name = "REPLY")]
    replies: Vec<PathBuf>,
    /// Take the replies into this version of the document, such as the one that SENT was prepared from
    #[arg(long, value_name = "FILE")]
    into: Option<PathBuf>,
    /// Take only the values of this attribute; repeat it for several
    #[arg(long, value_name = "ATTRIBUTE")]
    only: Vec<String>,
    /// Put each partner’s values into columns of their own, beside the shared ones
    #[arg(long)]
    column_for_each: bool,
    #[command(flatten)]
    result: ResultArguments,
}

#[derive(clap::Args)]
pub(super) struct ResultArguments {
    /// Also take the changes that the marks forbid
    #[arg(long)]
    owner: bool,
    /// One line of JSON for each change
    #[arg(long)]
    json: bool,
    /// Where to save; may be one of the inputs
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    uses: crate::cli::reading::Uses,
}

impl From<exchange::Error> for Failure {
    fn from(error: exchange::Error) -> Self {
        Self::Usage(error.to_string())
    }
}

pub(super) fn run(command: Command, out: &mut impl Write) -> Outcome {
    match command {
        Command::Diff(arguments) => diff(&arguments, out),
        Command::Merge(arguments) => merge(&arguments, out),
        Command::Update { mine, new, base, result } => update((&mine, &new), base.as_deref(), &result, out),
    }
}

fn open(path: &Path) -> Result<Version, Failure> {
    Ok(Version::new(path.display().to_string(), super::open(path)?))
}

fn open_both(first: &Path, second: &Path) -> Result<(Version, Version), Failure> {
    std::thread::scope(|scope| {
        let other = scope.spawn(|| open(second));
        Ok((open(first)?, other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?))
    })
}

fn correct(uses: &super::reading::Uses, companion: &Companion, versions: Vec<&mut Version>) -> Result<(), Failure> {
    let corrections =
        uses.corrections(&versions.iter().map(|version| version.model()).collect::<Vec<_>>(), companion)?;
    for version in versions {
        version.correct(&corrections);
    }
    Ok(())
}

fn diff(arguments: &DiffArguments, out: &mut impl Write) -> Outcome {
    let (mut old, mut new) = open_both(&arguments.old, &arguments.new)?;
    correct(&arguments.uses, &super::companion(&arguments.new), vec![&mut old, &mut new])?;
    let diff = with_progress("Comparing", |progress| Diff::new(old, new, progress))?;
    for note in diff.notes() {
        say(&note);
    }
    if arguments.json {
        for change in &diff.changes {
            writeln!(out, "{}", json!(diff.line(change)))?;
        }
    } else if !diff.changes.is_empty() {
        print_changes(&diff, arguments, out)?;
    }
    Ok(ExitCode::from(u8::from(!diff.changes.is_empty())))
}

fn print_changes(diff: &Diff, arguments: &DiffArguments, out: &mut impl Write) -> std::io::Result<()> {
    let in_words = |place: usize| {
        let line = diff.line(&diff.changes[place]);
        printable(&format!("{}: {}{}", line.subject, line.aspect, details(&line)))
    };
    let tree = diff.tree();
    // An object that is placed twice has its changes in both places.
    let mut seen = hashbrown::HashSet::new();
    for &place in tree.iter().flat_map(|row| &row.changes) {
        if seen.insert(place) {
            writeln!(out, "{}", in_words(place))?;
        }
    }
    for fold in Fold::ALL {
        let places = diff.folded(fold);
        if arguments.all || places.len() == 1 {
            for place in places {
                writeln!(out, "{}", in_words(place))?;
            }
        } else if !places.is_empty() {
            writeln!(out, "{}. --all lists them.", printable(&diff.folded_line(fold, &places)))?;
        }
    }
    if diff.changes.len() > 1 {
        say(&format!("Changed rows: {}.", diff.changed_rows(&tree)));
    }
    Ok(())
}

/// The old and the new text on an indented line, with `[-removed-]` and `{+added+}` words.
fn details(line: &Line) -> String {
    let [old, new] = [&line.old, &line.new].map(|text| text.as_deref().unwrap_or_default());
    let marked = exchange::words(old, new).into_iter().map(|(change, text)| match change {
        WordChange::Same => text,
        WordChange::Removed => format!("[-{text}-]"),
        WordChange::Added => format!("{{+{text}+}}"),
    });
    if old == new { String::new() } else { format!("\n{}", marked.collect::<String>()).replace('\n', "\n    ") }
}

fn merge(arguments: &MergeArguments, out: &mut impl Write) -> Outcome {
    let Some((first, others)) = arguments.replies.split_first() else { return Ok(ExitCode::SUCCESS) };
    let (mut sent, first) = open_both(&arguments.sent, first)?;
    let mut into = arguments.into.as_deref().map(open).transpose()?;
    let mut replies = vec![first];
    for path in others {
        replies.push(open(path)?);
    }
    for (reply, name) in replies.iter_mut().zip(exchange::partner_names(&arguments.replies)) {
        reply.name = name;
    }

    for version in replies.iter().chain(&into).chain([&sent]) {
        version.draft.check_target(&arguments.result.output)?;
    }
    let companion = super::companion(arguments.into.as_ref().unwrap_or(&arguments.sent));
    correct(&arguments.result.uses, &companion, replies.iter_mut().chain(&mut into).chain([&mut sent]).collect())?;
    let exists = |wanted: &&String| {
        let mut models = replies.iter().map(Version::model);
        models.any(|model| model.all_definitions().any(|id| view::is_attribute_named(id.name(), wanted)))
    };
    if let Some(unknown) = arguments.only.iter().find(|wanted| !exists(wanted)) {
        return Err(Failure::Usage(format!("No reply has an attribute “{unknown}”.")));
    }
    let mut merge = with_progress("Comparing", |progress| Merge::of_replies(sent, into, replies, progress))?;
    if arguments.column_for_each {
        merge.set_columns(Columns::ForEachPartner);
    }
    if !arguments.only.is_empty() {
        merge.keep_only(|name| {
            name.is_some_and(|name| arguments.only.iter().any(|wanted| view::is_attribute_named(name, wanted)))
        });
    }
    if arguments.result.owner {
        merge.accept_forbidden();
    }
    conclude(&merge, |edit| merge.apply(edit), &arguments.result, out)
}

fn update(paths: (&Path, &Path), base: Option<&Path>, result: &ResultArguments, out: &mut impl Write) -> Outcome {
    let (mut mine, mut new) = open_both(paths.0, paths.1)?;
    let mut base = base.map(open).transpose()?;
    for version in base.iter().chain([&mine, &new]) {
        version.draft.check_target(&result.output)?;
    }
    let companion = super::companion(paths.0);
    let mut received = None;
    if base.is_none() && companion.has_received(mine.model()) {
        let draft = with_progress("Opening", |progress| companion.received(&mine.draft, progress))?;
        received = draft.map(|draft| Version::new("The file as received", draft));
        say("The base is the file as it was received, from the companion file.");
    }
    correct(&result.uses, &companion, base.iter_mut().chain(&mut received).chain([&mut mine, &mut new]).collect())?;
    let mut update = with_progress("Comparing", |progress| match received {
        Some(received) => Update::with_received(mine, new, received, progress),
        None => Update::new(mine, new, base, progress),
    })?;
    if result.owner {
        update.merge.accept_forbidden();
    }
    let code = conclude(&update.merge, |edit| update.apply(edit), result, out)?;
    if !companion.internal.rows.is_empty() && !crate::base::is_same_file(paths.0, &result.output) {
        say("The internal columns stay with MINE. Only the window takes them into a new revision.");
    }
    for line in update.flag_lines() {
        let mut record = json!(line);
        record["result"] = json!(Verdict::Flagged.name());
        let text = format!("Changed since your answer: {}: {}{}", line.subject, line.aspect, details(&line));
        writeln!(out, "{}", if result.json { record.to_string() } else { printable(&text) })?;
    }
    Ok(code)
}

/// Applies a plan, saves the result, and lists what was left out.
fn conclude(
    merge: &Merge,
    apply: impl FnOnce(&mut Transaction) -> Edited<Report>,
    result: &ResultArguments,
    out: &mut impl Write,
) -> Outcome {
    let target = &merge.target;
    let mut editor = Editor::new(target.draft.clone());
    let report = editor.edit("Merge", apply).map_err(|why| super::refusal(target.model(), &target.reading, &why))?;
    super::write(editor.draft(), &result.output)?;
    for note in merge.notes.iter().chain(&report.note_on_verdicts()) {
        say(note);
    }
    for ruling in &report.rulings {
        if result.json {
            print_json(merge, ruling, out)?;
        } else if ruling.verdict != Verdict::Taken {
            print_ruling(merge, ruling, out)?;
        }
    }
    let left_out = report.count(Verdict::is_left_out);
    let mut summary = format!("Changes taken: {}. Left out: {left_out}.", report.count(Verdict::is_taken));
    for (count, what) in [
        (report.count(|verdict| verdict == Verdict::Flagged), "Taken with a flag"),
        (report.count(|verdict| verdict == Verdict::Offered), "Offered, and not taken"),
        (merge.unwanted(), "Passed over because of --only"),
    ] {
        if count > 0 {
            summary += &format!(" {what}: {count}.");
        }
    }
    say(&summary);
    // As with an opened file, the end of the process frees it sooner.
    std::mem::forget(editor);
    Ok(ExitCode::from(u8::from(left_out > 0)))
}

fn print_json(merge: &Merge, ruling: &Ruling, out: &mut impl Write) -> std::io::Result<()> {
    let item = &merge.items[ruling.item];
    for offer in &item.offers {
        let mut record = json!(merge.line(item, offer));
        record["result"] = json!(ruling.verdict.name());
        record["partner"] = json!(merge.partners[offer.partner].name());
        record["reason"] = json!(ruling.reason);
        writeln!(out, "{record}")?;
    }
    Ok(())
}

fn print_ruling(merge: &Merge, ruling: &Ruling, out: &mut impl Write) -> std::io::Result<()> {
    let item = &merge.items[ruling.item];
    for (place, offer) in item.offers.iter().enumerate() {
        let line = merge.line(item, offer);
        if place == 0 {
            let reason = ruling.reason.as_deref().unwrap_or_default();
            let heading = format!("{}: {}: {}. {reason}", ruling.verdict.name(), line.subject, line.aspect);
            writeln!(out, "{}", printable(&heading))?;
        }
        writeln!(out, "  {}", printable(&format!("{}{}", merge.partners[offer.partner].name(), details(&line))))?;
    }
    Ok(())
}
