//! Going from comment to comment, and accepting, rejecting, resolving or deleting one.

use super::{enter, is_on, margin, state, state_mut};
use crate::access::Refusal;
use crate::base::Direction;
use crate::edit::Rejected;
use crate::exchange::comments::{self, Thread};
use crate::model::ObjectId;
use crate::ui::document::dialogs::Question;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::view::{SECOND_COPY, Scope};

/// Which threads a step stops at.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Stops {
    All,
    Open,
}

/// Makes a thread the current one, and shows it whole.
pub(super) fn choose(tab: &mut Tab, shell: &mut Shell, comment: ObjectId) {
    if tab.commit(shell) {
        go_to(tab, shell, comment);
        state_mut(tab).unfolded = Some(comment);
        shell.ctx.memory_mut(|memory| memory.request_focus(tab.table_id()));
    }
}

fn go_to(tab: &mut Tab, shell: &Shell, comment: ObjectId) {
    if let Some(row) = tab.derived.comments.thread_of(comment).and_then(|thread| thread.subject)
        && tab.place().is_none_or(|place| place.owner != row)
    {
        tab.go_to(shell, row.into(), None);
    }
    tab.view.cursor.words = None;
    tab.view.cursor.note = Some(comment);
    tab.view.scroll.reveal = Some(crate::ui::document::tab::Reveal::InView);
    state_mut(tab).reveals = true;
}

pub(super) fn step(tab: &mut Tab, shell: &mut Shell, direction: Direction) {
    let first_sight = if is_on(tab) { None } else { margin::current(tab) };
    enter(tab);
    // Resolved ones are passed over while any is open.
    let next = beyond(tab, direction, Stops::Open).or_else(|| beyond(tab, direction, Stops::All));
    match next.or(first_sight) {
        Some(comment) => {
            go_to(tab, shell, comment);
            state_mut(tab).unfolded = tab.derived.comments.thread_of(comment).filter(|it| it.resolved).map(|_| comment);
        }
        None => {
            state_mut(tab).shows_list = true;
            shell.notify("No comment that passes the filters is on a row. The list has the others.");
        }
    }
}

/// In reading order, through all specifications and round again.
fn beyond(tab: &Tab, direction: Direction, stops: Stops) -> Option<ObjectId> {
    let is_stop = |thread: &Thread| state(tab).filter.passes(thread) && (stops == Stops::All || !thread.resolved);
    let all = &tab.derived.comments;
    let in_row = |row: usize| -> Vec<ObjectId> {
        let threads = margin::threads_in(tab, &tab.view.sheet.rows[row]);
        let mut comments: Vec<_> = threads.into_iter().map(|(_, located)| located.comment).collect();
        if direction == Direction::Backward {
            comments.reverse();
        }
        comments
    };
    let first_stop =
        |comments: &[ObjectId]| comments.iter().copied().find(|&it| all.thread_of(it).is_some_and(is_stop));
    let count = tab.view.sheet.rows.len();
    let here = tab.view.cursor_row(tab.model()).unwrap_or_default();
    // The rows up to the end of the specification come before other specifications, and the rest after them.
    let is_onward = |&row: &usize| if direction == Direction::Forward { row > here } else { row < here };
    let rows = || tab.view.rows_from_cursor(tab.model(), direction);
    let own = if here < count { in_row(here) } else { Vec::new() };
    let passed = own.iter().position(|&comment| Some(comment) == tab.view.cursor.note).map_or(0, |at| at + 1);
    let elsewhere = || {
        let model = tab.model();
        let scopes = Scope::all(model);
        let shown = scopes.iter().position(|&scope| scope == tab.view.sheet.scope)?;
        let mut stops = Vec::new();
        for thread in all.threads.iter().filter(|thread| is_stop(thread)) {
            let Some(row) = thread.subject else { continue };
            let key = model.placements(row).next().unwrap_or(row.into());
            let scope = scopes.iter().position(|&scope| scope == Scope::of(model, key))?;
            let is_shown_too = model.placements(row).any(|node| tab.view.sheet.find(model, node).is_some());
            if scope != shown && !is_shown_too {
                stops.push((((scope + scopes.len() - shown) % scopes.len(), key), thread.comment.object));
            }
        }
        let found = if direction == Direction::Forward {
            stops.iter().min_by_key(|it| it.0)
        } else {
            stops.iter().max_by_key(|it| it.0)
        };
        found.map(|(_, comment)| *comment)
    };
    first_stop(&own[passed..])
        .or_else(|| rows().take_while(is_onward).find_map(|row| first_stop(&in_row(row))))
        .or_else(elsewhere)
        .or_else(|| rows().skip_while(is_onward).find_map(|row| first_stop(&in_row(row))))
}

/// A key acts only on a comment that the user can see to be the current one.
pub(super) fn with_current(tab: &mut Tab, shell: &mut Shell, action: fn(&mut Tab, &mut Shell, ObjectId)) {
    match margin::current(tab) {
        Some(comment) if is_on(tab) => action(tab, shell, comment),
        _ => step(tab, shell, Direction::Forward),
    }
}

pub(super) fn accept(tab: &mut Tab, shell: &mut Shell, comment: ObjectId) -> bool {
    if !tab.commit(shell) {
        return false;
    }
    let all = tab.derived.comments.clone();
    let Some(thread) = all.thread_of(comment) else { return false };
    let reading = tab.derived.reading.clone();
    let name = shell.user_name().unwrap_or_default();
    let label = format!("Accept the suggestion on {}", thread.subject.map(|row| tab.title(row)).unwrap_or_default());
    let before = tab.model().clone();
    let outcome = tab.editor.edit(&label, |edit| comments::accept(edit, &reading, &all, thread, &name));
    tab.refresh(shell);
    match &outcome {
        Ok(definition) => {
            shell.notify(format!("Accepted the suggestion by {}.", thread.comment.author));
            if let Some(row) = thread.subject {
                tab.watch_copies(before, row.into(), *definition);
                if reading.has_second_copy(*tab.model().at(row), *definition) {
                    shell.warn(format!("Accepted. {SECOND_COPY}"));
                }
            }
        }
        Err(rejected) => {
            go_to(tab, shell, comment);
            let is_locked = matches!(rejected, Rejected::Access(_));
            let hint = if is_locked { " If the document is yours, choose Edit → Edit as owner." } else { "" };
            tab.refusal = Some(tab.explain(rejected) + hint);
        }
    }
    outcome.is_ok()
}

pub(super) fn resolve(tab: &mut Tab, shell: &mut Shell, comment: ObjectId) -> bool {
    let suggests = tab.derived.comments.thread_of(comment).is_some_and(|thread| thread.comment.suggestion.is_some());
    let name = shell.user_name().unwrap_or_default();
    state_mut(tab).unfolded = None;
    let label = if suggests { "Reject suggestion" } else { "Resolve comment" };
    tab.edit(shell, label, |edit| comments::resolve(edit, comment, &name)).is_some()
}

pub(super) fn accept_and_go_on(tab: &mut Tab, shell: &mut Shell, comment: ObjectId) {
    decide_and_go_on(tab, shell, comment, accept);
}

pub(super) fn resolve_and_go_on(tab: &mut Tab, shell: &mut Shell, comment: ObjectId) {
    decide_and_go_on(tab, shell, comment, resolve);
}

fn decide_and_go_on(
    tab: &mut Tab,
    shell: &mut Shell,
    comment: ObjectId,
    decide: fn(&mut Tab, &mut Shell, ObjectId) -> bool,
) {
    // The decision may move the comment among the row's others, or behind the filter.
    tab.view.cursor.note = Some(comment);
    let next = beyond(tab, Direction::Forward, Stops::Open).filter(|&next| next != comment);
    if decide(tab, shell, comment) {
        match next {
            Some(next) => go_to(tab, shell, next),
            None if shell.notice.is_none() => shell.notify("That was the last open comment."),
            None => {}
        }
    }
}

pub(super) fn reopen(tab: &mut Tab, shell: &mut Shell, comment: ObjectId) {
    tab.edit(shell, "Reopen comment", |edit| comments::reopen(edit, comment));
}

pub(super) fn delete(tab: &mut Tab, shell: &mut Shell, comment: ObjectId) {
    let remove = move |tab: &mut Tab, shell: &mut Shell| {
        tab.edit(shell, "Delete comment", |edit| comments::remove(edit, comment));
    };
    let thread = tab.derived.comments.thread_of(comment).filter(|thread| thread.comment.object == comment);
    let replies = thread.map_or(&[][..], |thread| &thread.replies);

    if replies.is_empty() {
        remove(tab, shell);
    } else if tab.editor.attempt(|edit| comments::remove(edit, comment))
        == Err(Rejected::Access(Refusal::OthersComment))
    {
        shell.error("Others have replied", "Their replies are not yours to delete. Resolve the comment instead.");
    } else {
        let question = Question::new("Delete this comment?", "The replies to it are deleted too.");
        shell.open(question.answer("Delete", move |workspace| workspace.with_tab(remove)));
    }
}
