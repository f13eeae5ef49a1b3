//! Replying, reviewing, comparing and merging: the modes, their commands, and what the rest of the window asks of them.

mod answers;
mod card;
mod comment_form;
mod compare;
mod differences;
mod merging;
mod plan;
mod prepare;
mod progress;
mod reply;
mod review;
mod status_keys;
mod summary;
#[cfg(test)]
mod tests;

use egui::{Key, Ui};
use hashbrown::HashMap;

pub(super) use progress::{chapter_note, chips, status};
pub(super) use reply::{reminder, takes_lines, tone};
pub(super) use review::quoted;
pub(super) use status_keys::key;

use super::commands::{CTRL, Command, Entry, NONE, SHIFT};
use super::shell::Shell;
use super::tab::Tab;
use super::{App, widgets};
use crate::access::Place;
use crate::exchange::Version;
use crate::exchange::changed::{self, Flag};
use crate::exchange::comments::Comments;
use crate::model::Id;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Read,
    Reply,
    Review,
    Compare,
}

/// Kept in each tab.
#[derive(Default)]
pub(super) struct State {
    mode: Mode,
    /// The revision that the comments and flags were read from.
    revision: Option<u64>,
    comments: Comments,
    flags: HashMap<Id, Vec<Flag>>,
    answers: answers::Answers,
    progress: progress::Progress,
    reply: reply::Reply,
    review: review::Review,
    comparison: Option<compare::Comparison>,
}

fn is_in(app: &App, mode: Mode) -> bool {
    app.tab().is_some_and(|tab| tab.exchange.mode == mode)
}

fn has_answers(tab: &Tab) -> bool {
    tab.exchange.answers.columns.is_some()
}

fn has_row(tab: &Tab) -> bool {
    tab.place().is_some() && shows_rows(tab)
}

/// Whether the tab's own rows are on the screen. Nothing may edit them unseen.
pub(super) fn shows_rows(tab: &Tab) -> bool {
    tab.exchange.mode != Mode::Compare
}

pub(super) fn is_replying(tab: &Tab) -> bool {
    tab.exchange.mode == Mode::Reply
}

/// Leaves the comparison for the tab's own rows.
pub(super) fn show_rows(tab: &mut Tab) {
    if !shows_rows(tab) {
        tab.exchange.mode = Mode::Read;
    }
}

static READ: Command =
    Command::tab("Read", |tab, _| tab.exchange.mode = Mode::Read).checked(|app| is_in(app, Mode::Read));
static REPLY: Command = Command::tab("Reply", reply::enter).checked(|app| is_in(app, Mode::Reply));
pub(super) static REVIEW: Command =
    Command::tab("Review", |tab, _| tab.exchange.mode = Mode::Review).checked(|app| is_in(app, Mode::Review));
static COMPARE: Command =
    Command::tab("Compare", |tab, _| tab.exchange.mode = Mode::Compare).checked(|app| is_in(app, Mode::Compare));

static NEXT: Command = Command::tab("Next unanswered row or change", |tab, shell| next(tab, shell, true))
    .key(NONE, Key::F4)
    .when(|tab| has_answers(tab) || !shows_rows(tab));
static PREVIOUS: Command = Command::tab("Previous unanswered row or change", |tab, shell| next(tab, shell, false))
    .key(SHIFT, Key::F4)
    .when(|tab| has_answers(tab) || !shows_rows(tab));
static COLUMNS: Command = Command::tab("Answer columns…", answers::choose);
static RESPOND: Command = Command::tab("Answer in a specification of my own", reply::respond).when(has_row);
static SUMMARY: Command = Command::tab("Check before sending…", summary::open);
static COMMENT: Command = Command::tab("Add a comment…", comment_form::on_row).key(CTRL, Key::R).when(has_row);
static NAME: Command = Command::app("Your name in comments…", comment_form::rename);
static COMPARE_WITH: Command = Command::tab("Compare with another version…", compare::choose);
static UPDATE: Command = Command::tab("Take a new revision…", merging::revision);
static PREPARE: Command = Command::tab("Prepare for a partner…", prepare::open);
static MERGE: Command = Command::tab("Merge replies…", merging::replies);

pub(super) static MENU: &[Entry] = &[
    Entry::Command(&READ),
    Entry::Command(&REPLY),
    Entry::Command(&REVIEW),
    Entry::Command(&COMPARE),
    Entry::Line,
    Entry::Command(&NEXT),
    Entry::Command(&PREVIOUS),
    Entry::Command(&COLUMNS),
    Entry::Command(&RESPOND),
    Entry::Command(&SUMMARY),
    Entry::Line,
    Entry::Command(&COMMENT),
    Entry::Command(&NAME),
    Entry::Line,
    Entry::Command(&COMPARE_WITH),
    Entry::Command(&UPDATE),
    Entry::Line,
    Entry::Command(&PREPARE),
    Entry::Command(&MERGE),
];

/// In a row's context menu. Each is in [`MENU`] too.
pub(super) static ROW_MENU: &[Entry] = &[Entry::Command(&COMMENT), Entry::Command(&RESPOND)];

fn next(tab: &mut Tab, shell: &mut Shell, forward: bool) {
    match (tab.exchange.mode, &mut tab.exchange.comparison) {
        (Mode::Compare, comparison) => comparison.iter_mut().for_each(|comparison| comparison.step(forward)),
        _ => reply::next_unanswered(tab, shell, forward),
    }
}

/// The tab as it is now, edits included.
fn version(tab: &Tab) -> Version {
    Version { name: tab.name.clone(), draft: tab.editor.draft().clone(), conventions: tab.conventions().clone() }
}

/// Once in each frame, before anything is drawn.
pub(super) fn update(tab: &mut Tab, shell: &mut Shell) {
    let (revision, state) = (tab.editor.revision(), &mut tab.exchange);
    let before = state.revision.replace(revision);
    if before != Some(revision) {
        (state.comments, state.flags) = (Comments::read(tab.editor.model()), changed::read(tab.editor.model()));
        state.review.quotes.take();
    }
    answers::update(tab, shell);
    if before.is_none() && reply::is_expected(tab) {
        tab.exchange.mode = Mode::Reply;
        if !tab.view.is_recalled {
            answers::begin(tab);
        }
    }
    progress::update(tab, shell);
    status_keys::watch(tab, shell);
    reply::update(tab);
    compare::update(tab, shell);
}

/// After values came from outside. Unlike the user's own edits, they decide anew which rows pass the filters.
pub(super) fn filter_again(tab: &mut Tab) {
    tab.view.filter_again();
    tab.exchange.progress.filters_again = true;
}

/// The switch between modes, in the toolbar.
pub(super) fn toolbar(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let modes = [
        (Mode::Read, &READ, "Read and edit"),
        (Mode::Reply, &REPLY, "Answer each requirement with one key"),
        (Mode::Review, &REVIEW, "List the review comments"),
        (Mode::Compare, &COMPARE, "See what differs from another version"),
    ];
    egui::Frame::new().fill(shell.theme.neutral.fill).corner_radius(6).inner_margin(1).show(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (mode, command, hint) in modes {
            let is_on = tab.exchange.mode == mode;
            let response = ui.add(widgets::flat(command.label).frame_when_inactive(is_on)).on_hover_text(hint);
            let name = format!("{} mode", command.label);
            response.widget_info(|| egui::WidgetInfo::selected(egui::Role::Button, true, is_on, &name));
            if response.clicked() {
                shell.run(command);
            }
        }
    });
}

/// What spans the window. Returns whether it took the place of the rows and their side panels.
pub(super) fn across(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) -> bool {
    match tab.exchange.mode {
        Mode::Reply => reply::bar(ui, tab, shell),
        Mode::Compare => compare::show(ui, tab, shell),
        Mode::Read | Mode::Review => {}
    }
    !shows_rows(tab)
}

/// Below the rows.
pub(super) fn panels(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    if tab.exchange.mode == Mode::Review {
        review::list(ui, tab, shell);
    }
}

/// In the details of a row, before its attributes.
pub(super) fn alerts(ui: &mut Ui, tab: &Tab, shell: &mut Shell, place: Place) {
    reply::flags(ui, tab, shell, place.owner);
    if tab.exchange.mode == Mode::Review {
        review::section(ui, tab, shell, place.owner);
    }
}

/// In the details of a row, after its links.
pub(super) fn inspector(ui: &mut Ui, tab: &Tab, shell: &mut Shell, place: Place) {
    if tab.exchange.mode != Mode::Review {
        review::section(ui, tab, shell, place.owner);
    }
}

/// Below a row's ID: its comments, with a tick when all are resolved.
pub(super) fn marker(tab: &Tab, object: Id) -> Option<String> {
    let threads = || tab.exchange.comments.on(object);
    let tick = if threads().all(|thread| thread.resolved) { " ✓" } else { "" };
    Some(threads().count()).filter(|count| *count > 0).map(|count| format!("❝ {count}{tick}"))
}

/// Whether the sender changed a row after it was answered.
pub(super) fn is_flagged(tab: &Tab, object: Id) -> bool {
    tab.exchange.flags.contains_key(&object)
}
