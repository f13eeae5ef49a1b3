//! Helpers that play a partner's part. Every version goes through its bytes, as it would by e-mail.

mod answering;
mod cases;
mod comparing;
mod foreign;
mod identity;
mod merging;
mod next_round;
mod other_tool;
mod properties;
mod reusing;
mod rights;
mod stored;
mod story;
mod taking_back;
mod updating;

use super::comments::{self, Comments, NewComment};
use super::merge::{Columns, Merge, Report, Standing, Verdict};
use super::{Diff, Error, Update, Version};
use crate::base::Progress;
use crate::edit::{Edited, Editor, Transaction};
use crate::model::{Id, Model};
use crate::testing::{self, EVERY_CONCEPT, id};
use crate::{format, view};

const STATUS: &str = "ReqIF-WF.SupplierStatus";
const COMMENT: &str = "ReqIF-WF.SupplierComment";

fn sample() -> Version {
    Version::new("sent", format::sample().unwrap().into())
}

fn from_text(name: &str, text: &str) -> Version {
    Version::new(name, testing::draft(text))
}

fn every_concept() -> Version {
    from_text("sent", EVERY_CONCEPT)
}

/// The first document, as it would be saved.
fn xml(version: &Version) -> String {
    String::from_utf8(version.draft.document_bytes().remove(0)).unwrap()
}

fn reopened(name: &str, editor: &Editor) -> Version {
    Version::new(name, testing::draft(editor.draft().to_bytes().unwrap()))
}

/// `from` after some edits, saved and opened again.
#[track_caller]
fn edited(name: &str, from: &Version, owner: bool, change: impl FnOnce(&mut Transaction) -> Edited) -> Version {
    // Times of change go by milliseconds.
    std::thread::sleep(std::time::Duration::from_millis(2));
    let mut editor = Editor::new(from.draft.clone());
    editor.owner = owner;
    editor.edit("edit", change).unwrap();
    reopened(name, &editor)
}

fn set(edit: &mut Transaction, object: &str, attribute: &str, text: &str) -> Edited {
    let object = id(edit.model(), object);
    edit.set_texts(
        object.into(),
        view::find_attribute(edit.model().at(object).as_object().unwrap(), attribute).unwrap().id(),
        &[text],
    )
}

#[track_caller]
fn with_values(name: &str, from: &Version, owner: bool, values: &[(&str, &str, &str)]) -> Version {
    edited(name, from, owner, |edit| values.iter().try_for_each(|(row, column, text)| set(edit, row, column, text)))
}

fn comment(edit: &mut Transaction, on: Id, author: &str, text: &str) -> Edited<Id> {
    comments::add(edit, on.typed(), NewComment { author, text, ..NewComment::default() }).map(Id::from)
}

#[track_caller]
fn text(version: &Version, object: &str, attribute: &str) -> String {
    let model = version.model();
    let object = id(version.model(), object);
    view::text_of(model.at(object), view::find_attribute(model.at(object).as_object().unwrap(), attribute).unwrap())
        .into_owned()
}

fn add_columns(edit: &mut Transaction) -> Edited<Vec<crate::model::DefinitionId>> {
    super::reply::add_columns(edit, &view::Reading::new(edit.model()))
}

fn has(version: &Version, identifier: &str) -> bool {
    version.model().iter().any(|(_, element)| *element.identifier == *identifier)
}

/// Each thread as the identifier of its row, and its texts. Sorted.
fn threads(model: &Model) -> Vec<String> {
    let thread = |thread: &comments::Thread| {
        let texts: Vec<_> = thread.comments().map(|comment| &*comment.text).collect();
        let state = if thread.resolved { " (resolved)" } else { "" };
        format!("{}: {}{state}", thread.subject.map_or("", |id| &model[id].identifier), texts.join(" / "))
    };
    let mut all: Vec<_> = Comments::read(model).threads.iter().map(thread).collect();
    all.sort();
    all
}

fn diff(old: &Version, new: &Version) -> Diff {
    Diff::new(old.clone(), new.clone(), &Progress::default()).unwrap()
}

/// Each change as “identifier: aspect”.
fn changes(old: &Version, new: &Version) -> Vec<String> {
    let diff = diff(old, new);
    diff.changes.iter().map(|change| diff.line(change)).map(|it| format!("{}: {}", it.identifier, it.aspect)).collect()
}

fn try_plan(sent: &Version, replies: &[&Version]) -> Result<Merge, Error> {
    Merge::of_replies(sent.clone(), None, replies.iter().copied().cloned().collect(), &Progress::default())
}

#[track_caller]
fn plan(sent: &Version, replies: &[&Version]) -> Merge {
    try_plan(sent, replies).unwrap()
}

#[track_caller]
fn merged(merge: &Merge) -> Version {
    edited("merged", &merge.target, false, |edit| merge.apply(edit).map(|report| assert_eq!(unfit(&report), [""; 0])))
}

#[track_caller]
fn updated(mine: &Version, new: &Version, base: Option<&Version>) -> (Update, Version) {
    let update = Update::new(mine.clone(), new.clone(), base.cloned(), &Progress::default()).unwrap();
    let result =
        edited("updated", new, false, |edit| update.apply(edit).map(|report| assert_eq!(unfit(&report), [""; 0])));
    (update, result)
}

/// What is not simply allowed, as its standing, subject and aspect.
fn set_apart(merge: &Merge) -> Vec<String> {
    let items = merge.items.iter().filter(|item| item.standing != Standing::Allowed);
    let lines = items.map(|item| (item.standing, merge.line(item, &item.offers[0])));
    lines.map(|(standing, line)| format!("{standing:?} {}: {}", line.subject, line.aspect)).collect()
}

/// Why each item that did not fit was refused.
fn unfit(report: &Report) -> Vec<&str> {
    let entries = report.rulings.iter().filter(|entry| entry.verdict == Verdict::Unfit);
    entries.filter_map(|entry| entry.reason.as_deref()).collect()
}

fn cases_folder() -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/exchange")
}

/// A file of `fixtures/exchange`.
fn case(path: &str) -> Version {
    let path = cases_folder().join(path);
    Version::new(path.file_stem().unwrap().to_str().unwrap(), testing::open(&path))
}

/// What a merge or an update came to, after a save. The result has no kind of error that its target did not have.
struct Outcome {
    target: Version,
    result: Version,
    /// From the target to the result, as “subject, aspect: new text”.
    changes: Vec<String>,
    /// What was not simply taken, as “verdict subject, aspect”.
    set_apart: Vec<String>,
    notes: Vec<String>,
}

impl Outcome {
    #[track_caller]
    fn of_merge(merge: &Merge) -> Self {
        Self::of(merge, |edit| merge.apply(edit))
    }

    #[track_caller]
    fn of_update(update: &Update) -> Self {
        Self::of(&update.merge, |edit| update.apply(edit))
    }

    #[track_caller]
    fn of(merge: &Merge, apply: impl FnOnce(&mut Transaction) -> Edited<Report>) -> Self {
        let target = merge.target.clone();
        let mut editor = Editor::new(target.draft.clone());
        let report = editor.edit("merge", apply).unwrap();
        let result = reopened("result", &editor);
        assert_eq!(errors(&result).difference(&errors(&target)).collect::<Vec<_>>(), [""; 0]);
        let mut set_apart = Vec::new();
        for entry in report.rulings.iter().filter(|entry| entry.verdict != Verdict::Taken) {
            let item = &merge.items[entry.item];
            let line = merge.line(item, &item.offers[0]);
            set_apart.push(format!("{} {}, {}", entry.verdict.name(), line.subject, line.aspect));
        }
        Self { changes: said(&target, &result), target, result, set_apart, notes: merge.notes.clone() }
    }

    fn is_untouched(&self) -> bool {
        self.result.draft.document_bytes() == self.target.draft.document_bytes()
    }
}

/// Each change as “subject, aspect: new text”.
fn said(old: &Version, new: &Version) -> Vec<String> {
    let diff = diff(old, new);
    let lines = diff.changes.iter().map(|change| diff.line(change));
    lines.map(|line| format!("{}, {}: {}", line.subject, line.aspect, line.new.unwrap_or_default())).collect()
}

/// The rules that the check finds broken. Warnings do not count.
fn errors(version: &Version) -> std::collections::BTreeSet<String> {
    let report = crate::check::Checker::default().check(&version.draft, &Progress::default()).unwrap();
    let errors = report.problems.iter().filter(|problem| problem.rule.severity() == crate::check::Severity::Error);
    errors.map(|problem| format!("{:?}", problem.rule)).collect()
}
