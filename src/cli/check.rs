//! `reqdesk check`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Outcome, printable, say};
use crate::check::{Checker, Problem, Report};
use crate::edit::{Editor, repair};
use crate::format::Draft;
use crate::view::Reading;

/// How many problems of one group are shown unless all are asked for.
const EXAMPLES: usize = 5;

#[derive(clap::Args)]
pub(super) struct Arguments {
    file: PathBuf,
    /// Print one JSON object per problem
    #[arg(long)]
    json: bool,
    /// List every problem, not only the first few of each kind
    #[arg(long)]
    all: bool,
    /// Make the safe repairs, save as OUT, and list what is left
    #[arg(long, requires = "output")]
    fix: bool,
    /// Accepted as by every editing command; repairs do not need it
    #[arg(long, requires = "fix")]
    owner: bool,
    /// Where to save; may be FILE itself
    #[arg(short, long, value_name = "OUT", requires = "fix")]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let mut editor = Editor::new(super::open(&arguments.file)?);
    let mut checker = Checker::default();
    let mut check = |draft: &Draft| super::with_progress("Checking", |progress| checker.check(draft, progress));
    let mut report = check(editor.draft())?;
    if let Some(output) = &arguments.output {
        let done = repair::apply(&mut editor, &report.repairs())
            .map_err(|rejected| super::refusal(editor.model(), &Reading::new(editor.model()), &rejected))?;
        super::save(&editor, output)?;
        for sentence in &done {
            say(sentence);
        }
        if done.is_empty() { say("Nothing had a safe repair.") } else { report = check(editor.draft())? }
    }
    if arguments.json {
        json(editor.draft(), &report, out)?;
    } else {
        text(editor.draft(), &report, arguments.all, out)?;
    }
    Ok(ExitCode::from(u8::from(report.summary.errors > 0)))
}

fn identifier(draft: &Draft, id: Option<crate::model::Id>) -> Option<&str> {
    id.map(|id| &*draft.model[id].identifier).filter(|identifier| !identifier.is_empty())
}

fn json(draft: &Draft, report: &Report, out: &mut impl Write) -> io::Result<()> {
    for problem in &report.problems {
        let line = serde_json::json!({
            "severity": problem.rule.severity().name(), "rule": problem.rule.name(), "message": problem.message,
            "line": problem.line, "identifier": identifier(draft, problem.element), "element": problem.tag,
            "definition": identifier(draft, problem.definition), "clause": problem.clause,
            "document": draft.package.document_name(problem.document), "repairable": problem.repair.is_some(),
        });
        writeln!(out, "{line}")?;
    }
    Ok(())
}

fn text(draft: &Draft, report: &Report, all: bool, out: &mut impl Write) -> io::Result<()> {
    for problems in report.groups.iter().map(|group| &report.problems[group.clone()]) {
        let rule = problems[0].rule;
        writeln!(out, "{} {}: {} ({})", rule.severity().name(), rule.name(), rule.title(), problems.len())?;
        let shown = if all { problems.len() } else { problems.len().min(EXAMPLES) };
        for problem in &problems[..shown] {
            writeln!(out, "  {}", printable(&described(draft, problem)))?;
        }
        if shown < problems.len() {
            writeln!(out, "  and {} more, which --all lists", problems.len() - shown)?;
        }
    }
    match report.summary.repairable {
        0 => writeln!(out, "{}.", report.summary),
        count => writeln!(out, "{}. --fix -o OUT repairs {count}.", report.summary),
    }
}

fn described(draft: &Draft, problem: &Problem) -> String {
    let Problem { line, message, tag, clause, .. } = problem;
    let document = match draft.model.documents().len() {
        1 => String::new(),
        _ => format!("{}, ", draft.package.document_name(problem.document)),
    };
    let owner = identifier(draft, problem.element).map(|identifier| format!(" at {identifier}")).unwrap_or_default();
    format!("{document}line {line}: {message} [{tag}{owner}, clause {clause}]")
}
