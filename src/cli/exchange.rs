//! `reqdesk comment`, `diff`, `merge` and `update`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::json;

use super::{Failure, Outcome, printable, say, with_progress};
use crate::edit::{Edited, Editor, Transaction};
use crate::exchange::comments::{self, CommentKind, NewComment};
use crate::exchange::merge::{Item, Merge, Standing};
use crate::exchange::{self, Diff, Line, Mark, Update, Version};
use crate::view;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Add a review comment
    Comment(CommentArguments),
    /// Show what changed between two versions
    Diff {
        old: PathBuf,
        new: PathBuf,
        /// One line of JSON for each change
        #[arg(long)]
        json: bool,
    },
    /// Take partners' replies into the file that was sent
    Merge(MergeArguments),
    /// Carry your answers into the sender's new revision
    Update {
        mine: PathBuf,
        new: PathBuf,
        /// The revision that you received, before your edits
        #[arg(long, value_name = "OLD")]
        base: Option<PathBuf>,
        #[command(flatten)]
        result: ResultArguments,
    },
}

#[derive(clap::Args)]
pub(super) struct CommentArguments {
    file: PathBuf,
    /// The object's IDENTIFIER, or the ID that people see. A comment's IDENTIFIER makes this a reply
    #[arg(long, value_name = "ID")]
    object: String,
    #[arg(long, value_name = "NAME")]
    author: String,
    #[arg(long, allow_hyphen_values = true)]
    text: String,
    #[arg(long, default_value = "comment", value_parser = KINDS)]
    kind: String,
    /// The passage that the comment is about
    #[arg(long, default_value = "", hide_default_value = true, allow_hyphen_values = true)]
    quote: String,
    /// Has no effect: any document takes comments
    #[arg(long)]
    owner: bool,
    /// Where to save; may be FILE itself
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

const KINDS: [&str; 3] = ["comment", "question", "change-request"];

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
    /// Where several partners answered in one column, keep a column for each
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
}

impl From<exchange::Error> for Failure {
    fn from(error: exchange::Error) -> Self {
        Self::Usage(error.to_string())
    }
}

pub(super) fn run(command: Command, out: &mut impl Write) -> Outcome {
    match command {
        Command::Comment(arguments) => comment(&arguments, out),
        Command::Diff { old, new, json } => diff(&old, &new, json, out),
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

fn comment(arguments: &CommentArguments, out: &mut impl Write) -> Outcome {
    let file = open(&arguments.file)?;
    let about = file.conventions.find_object(file.model(), &arguments.object).map_err(Failure::Usage)?;
    let kind = KINDS.iter().zip(CommentKind::ALL).find(|(name, _)| **name == arguments.kind).map(|(_, kind)| kind);
    let CommentArguments { author, text, quote, .. } = arguments;
    let comment = NewComment { author, kind: kind.unwrap_or_default(), text, quote };
    let mut editor = Editor::new(file.draft.clone());
    let added = editor.edit("Comment", |edit| comments::add(edit, about, comment));
    let added = added.map_err(|rejected| super::refusal(file.model(), &file.conventions, &rejected))?;
    editor.draft().save(&arguments.output)?;
    writeln!(out, "{}", editor.model()[added].identifier)?;
    Ok(ExitCode::SUCCESS)
}

fn diff(old: &Path, new: &Path, json: bool, out: &mut impl Write) -> Outcome {
    let (old, new) = open_both(old, new)?;
    let diff = with_progress("Comparing", |progress| Diff::new(old, new, progress))?;
    diff.notes().iter().for_each(|note| say(note));
    if json {
        for change in &diff.changes {
            writeln!(out, "{}", json!(diff.line(change)))?;
        }
    } else if !diff.changes.is_empty() {
        let mut seen = hashbrown::HashSet::new();
        for place in diff.tree().into_iter().flat_map(|row| row.changes).filter(|&place| seen.insert(place)) {
            let line = diff.line(&diff.changes[place]);
            writeln!(out, "{}", printable(&format!("{}: {}{}", line.subject, line.aspect, details(&line))))?;
        }
    }
    Ok(ExitCode::from(u8::from(!diff.changes.is_empty())))
}

/// The old and the new text on an indented line, with `[-removed-]` and `{+added+}` words.
fn details(line: &Line) -> String {
    let [old, new] = [&line.old, &line.new].map(|text| text.as_deref().unwrap_or_default());
    let marked = exchange::words(old, new).into_iter().map(|(mark, text)| match mark {
        Mark::Same => text,
        Mark::Removed => format!("[-{text}-]"),
        Mark::Added => format!("{{+{text}+}}"),
    });
    if old == new { String::new() } else { format!("\n{}", marked.collect::<String>()).replace('\n', "\n    ") }
}

fn merge(arguments: &MergeArguments, out: &mut impl Write) -> Outcome {
    let (sent, into) = (open(&arguments.sent)?, arguments.into.as_deref().map(open).transpose()?);
    let mut replies = arguments.replies.iter().map(|path| open(path)).collect::<Result<Vec<_>, _>>()?;
    replies.iter_mut().zip(exchange::partner_names(&arguments.replies)).for_each(|(reply, name)| reply.name = name);
    let is_named = |name: &str, wanted: &str| {
        [name, &view::attribute_title(name)].iter().any(|name| name.eq_ignore_ascii_case(wanted))
    };
    let exists = |wanted: &&String| {
        let mut models = replies.iter().map(Version::model);
        models.any(|model| model.all_definitions().any(|id| is_named(model[id].name(), wanted)))
    };
    if let Some(unknown) = arguments.only.iter().find(|wanted| !exists(wanted)) {
        return Err(Failure::Usage(format!("No reply has an attribute “{unknown}”.")));
    }
    let mut merge = with_progress("Comparing", |progress| Merge::of_replies(sent, into, replies, progress))?;
    merge.set_column_for_each(arguments.column_for_each);
    if !arguments.only.is_empty() {
        merge.keep_only(|name| arguments.only.iter().any(|wanted| is_named(name, wanted)));
    }
    if arguments.result.owner {
        merge.accept_forbidden();
    }
    conclude(&merge, |edit| merge.apply(edit), &arguments.result, out)
}

fn update(paths: (&Path, &Path), base: Option<&Path>, result: &ResultArguments, out: &mut impl Write) -> Outcome {
    let ((mine, new), base) = (open_both(paths.0, paths.1)?, base.map(open).transpose()?);
    let mut update = with_progress("Comparing", |progress| Update::new(mine, new, base, progress))?;
    if result.owner {
        update.merge.accept_forbidden();
    }
    let code = conclude(&update.merge, |edit| update.apply(edit), result, out)?;
    let target = &update.merge.target;
    for (object, flag) in &update.flags {
        let line = Line {
            change: "modified",
            element: "object",
            identifier: target.model()[*object].identifier.to_string(),
            subject: target.title(*object),
            aspect: view::attribute_title(&flag.attribute),
            definition: None,
            old: Some(flag.earlier.clone()),
            new: Some(flag.current(target.model(), *object)),
        };
        let mut record = json!(line);
        record["result"] = json!("flagged");
        let text = format!("Changed since your answer: {}: {}{}", line.subject, line.aspect, details(&line));
        writeln!(out, "{}", if result.json { record.to_string() } else { printable(&text) })?;
    }
    Ok(code)
}

/// Applies a plan, saves the result, and lists what was left out.
fn conclude(
    merge: &Merge,
    apply: impl FnOnce(&mut Transaction) -> Edited<Vec<(usize, String)>>,
    result: &ResultArguments,
    out: &mut impl Write,
) -> Outcome {
    let (target, mut editor) = (&merge.target, Editor::new(merge.target.draft.clone()));
    let unfit = editor.edit("Merge", apply).map_err(|why| super::refusal(target.model(), &target.conventions, &why))?;
    let unfit: hashbrown::HashMap<_, _> = unfit.into_iter().collect();
    editor.draft().save(&result.output)?;
    merge.notes.iter().for_each(|note| say(note));
    let (mut taken, mut left_out) = (0, 0);
    for (place, item) in merge.items.iter().enumerate() {
        let (verdict, reason) = match (unfit.get(&place), item.standing) {
            (Some(why), _) => ("unfit", Some(why)),
            _ if item.taken.is_some() => ("taken", None),
            (_, Standing::Conflict) => ("conflict", item.reason.as_ref()),
            (_, Standing::Forbidden) => ("forbidden", item.reason.as_ref()),
            (_, Standing::Orphaned) => ("orphaned", item.reason.as_ref()),
            (_, Standing::Removal | Standing::Allowed) => ("offered", item.reason.as_ref()),
        };
        taken += usize::from(verdict == "taken");
        left_out += usize::from(!matches!(verdict, "taken" | "offered"));
        if result.json || verdict != "taken" {
            report(merge, item, (verdict, reason), result.json, out)?;
        }
    }
    say(&format!("Changes taken: {taken}. Left out: {left_out}."));
    Ok(ExitCode::from(u8::from(left_out > 0)))
}

fn report(
    merge: &Merge,
    item: &Item,
    (verdict, reason): (&str, Option<&String>),
    json: bool,
    out: &mut impl Write,
) -> std::io::Result<()> {
    for (place, offer) in item.offers.iter().enumerate() {
        let (line, partner) = (merge.line(offer), merge.partners[offer.partner].name());
        if json {
            let mut record = json!(line);
            (record["result"], record["partner"], record["reason"]) = (json!(verdict), json!(partner), json!(reason));
            writeln!(out, "{record}")?;
            continue;
        }
        if place == 0 {
            let heading = format!("{verdict}: {}: {}. {}", line.subject, line.aspect, reason.map_or("", |why| why));
            writeln!(out, "{}", printable(&heading))?;
        }
        writeln!(out, "  {}", printable(&format!("{partner}{}", details(&line))))?;
    }
    Ok(())
}
