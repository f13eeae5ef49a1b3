//! `reqdesk progress` and `suggest`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use serde_json::json;

use super::reading::Uses;
use super::{Failure, Outcome, printable, say, with_progress};
use crate::edit::Editor;
use crate::exchange::reply::{Answering, Tally};
use crate::exchange::reuse::{self, For, Library, Shelves, Suggestions};
use crate::exchange::{Version, rounds};
use crate::format::{Draft, Package};
use crate::model::Model;
use crate::view::{self, Reading, Tone, counted};

#[derive(clap::Args)]
pub(super) struct ProgressArguments {
    file: PathBuf,
    /// Count the answers in this partner’s own columns
    #[arg(long, value_name = "NAME")]
    partner: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    uses: Uses,
}

#[derive(clap::Args)]
pub(super) struct SuggestArguments {
    file: PathBuf,
    /// The answered files to look in
    #[arg(long, value_name = "OLD", required = true, num_args = 1..)]
    from: Vec<PathBuf>,
    /// One line of JSON for each earlier answer
    #[arg(long)]
    json: bool,
    /// Take the answers to identical texts, unless they disagree, and save as OUT
    #[arg(long, requires = "output")]
    accept_identical: bool,
    /// Lift the sender's access rules
    #[arg(long)]
    owner: bool,
    /// Where to save; may be FILE itself
    #[arg(short, long, value_name = "OUT", requires = "accept_identical")]
    output: Option<PathBuf>,
    #[command(flatten)]
    uses: Uses,
}

pub(super) fn progress(arguments: &ProgressArguments, out: &mut impl Write) -> Outcome {
    let model = &super::open(&arguments.file)?.model;
    let reading = Arc::new(arguments.uses.reading(model, &arguments.file)?);
    let parties = rounds::parties(model, &reading);
    let names: Vec<String> = parties.iter().filter_map(|party| party.name.clone()).collect();
    let answering = match &arguments.partner {
        Some(name) => {
            let party = parties.into_iter().find(|party| party.name.as_ref() == Some(name));
            let party = party.ok_or_else(|| view::unknown("partner", name, names.iter().cloned()))?;
            Answering::new(model, reading, party.answer, None, false)
        }
        None => Answering::of_supplier(model, reading, false),
    };
    if arguments.partner.is_none() && !names.is_empty() {
        say(&format!("These are the shared columns. --partner counts those of {}.", crate::access::listed(&names)));
    }
    let mut tally = Tally::default();
    for answer in answering.all(model) {
        tally.add(&answer);
    }
    let existing = |name: &Option<String>| {
        name.clone().filter(|name| model.all_definitions().any(|definition| definition.name() == name))
    };
    let status = existing(&answering.columns.status);
    let comment = existing(&answering.columns.comment);
    if arguments.json {
        let counts = json!({
            "rows": tally.total(), "answered": tally.answered(), "agreed": tally.count(Tone::Agreed),
            "partly": tally.count(Tone::Partly), "refused": tally.count(Tone::Refused),
            "unclear": tally.count(Tone::Unclear), "other": tally.count(Tone::Other),
            "lacking_comment": tally.lacking_comment, "status_attribute": status, "comment_attribute": comment,
        });
        writeln!(out, "{counts}")?;
        return Ok(ExitCode::SUCCESS);
    }
    writeln!(out, "{} of {} answered", tally.answered(), counted(tally.total(), "row"))?;
    for tone in Tone::ALL.into_iter().filter(|&tone| tally.count(tone) > 0) {
        writeln!(out, "  {}: {}", tone.label(), tally.count(tone))?;
    }
    if tally.lacking_comment > 0 {
        writeln!(out, "  Status needs a comment: {}", tally.lacking_comment)?;
    }
    let [status, comment] = [status, comment].map(|name| name.unwrap_or_else(|| "no column".into()));
    writeln!(out, "{}", printable(&format!("Status in {status}, comment in {comment}.")))?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn suggest(arguments: &SuggestArguments, out: &mut impl Write) -> Outcome {
    if let Some(output) = &arguments.output {
        for earlier in arguments.from.iter().filter(|earlier| !crate::base::is_same_file(earlier, &arguments.file)) {
            super::spare(earlier, output, "one of the earlier files")?;
        }
    }
    let mut shelves = Shelves::default();
    for path in &arguments.from {
        shelve(&mut shelves, path, &arguments.uses)?;
    }
    let library = shelves.finish();
    let mut editor = Editor::new(super::open(&arguments.file)?);
    editor.owner = arguments.owner;
    let model = &editor.model().clone();
    let reading = Arc::new(arguments.uses.reading(model, &arguments.file)?);
    let answering = Answering::of_supplier(model, Arc::clone(&reading), arguments.owner);
    let suggestions = with_progress("Searching", |progress| {
        Suggestions::find(&library, editor.draft(), &answering, For::Unanswered, progress)
    });
    let suggestions = suggestions.unwrap_or_default();

    if let Some(output) = &arguments.output {
        let refusal = |rejected: &_| super::refusal(model, &reading, rejected);
        let taken = editor
            .edit("Take identical answers", |edit| Ok(reuse::take_identical(edit, &answering, &library, &suggestions)));
        let taken = taken.map_err(|rejected| refusal(&rejected))?;
        let is_locked = |(_, why): &&_| matches!(why, crate::edit::Rejected::Access(_));
        if taken.rows == 0
            && let Some((_, rejected)) = taken.refused.iter().find(is_locked)
        {
            return Err(refusal(rejected));
        }
        super::save(&editor, output)?;
        for (place, why) in &taken.refused {
            say(&format!("{}: {}", reading.title(model.at(place.owner)), view::explain(model, &reading, why)));
        }
        say(&taken.summary());
    } else if suggestions.rows.is_empty() {
        say("No unanswered row is like one that was answered before.");
    }
    if arguments.json || arguments.output.is_none() {
        print(model, &reading, &library, &suggestions, arguments.json, out)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Each file is closed again before the next is opened.
fn shelve(shelves: &mut Shelves, path: &Path, uses: &Uses) -> Result<(), Failure> {
    let draft = Draft::from(with_progress("Opening", |progress| Package::open(path, progress))?);
    for guess in &draft.package.guesses {
        say(guess);
    }
    let corrections = uses.fitting(&draft.model).over(super::companion(path).corrections);
    let version = Version::corrected(path.display().to_string(), draft, &corrections);
    if with_progress("Reading answers", |progress| shelves.add(&version, progress)) == 0 {
        say(&format!("No answer was found in {}. --use status=ATTRIBUTE names their column.", version.name));
    }
    Ok(())
}

fn print(
    model: &Model,
    reading: &Reading,
    library: &Library,
    suggestions: &Suggestions,
    as_json: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    for (place, found) in &suggestions.rows {
        let object = model.at(place.owner);
        if !as_json {
            writeln!(out, "{}", printable(&reading.title(object)))?;
        }
        for suggestion in found {
            let earlier = library.earlier(suggestion);
            let likeness = if suggestion.is_identical { "identical" } else { "similar" };
            if as_json {
                let filled = |text| Some(text).filter(|text: &&str| !text.is_empty());
                let line = json!({
                    "object": object.identifier(), "match": likeness,
                    "score": (f64::from(suggestion.score) * 1000.0).round() / 1000.0,
                    "from_file": &*earlier.file, "from_object": earlier.identifier, "from_text": &*earlier.text,
                    "status": filled(&earlier.status), "comment": filled(&earlier.comment), "repeats": suggestion.repeats,
                });
                writeln!(out, "{line}")?;
            } else {
                let answer = view::shorten(&format!("{} {}", earlier.status, earlier.comment), 200);
                let line = format!("  {likeness}, {}: {answer}", earlier.source());
                writeln!(out, "{}", printable(&line))?;
                if !suggestion.is_identical {
                    writeln!(out, "    {}", printable(&view::shorten(&earlier.text, 200)))?;
                }
            }
        }
    }
    Ok(())
}
