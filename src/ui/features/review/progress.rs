//! Marking rows as reviewed, and showing how far that has come.

use std::sync::Arc;

use egui::Ui;

use super::{TOGGLE, draft, enter, is_on, state, state_mut};
use crate::base::Direction;
use crate::exchange::comments::progress::{self, Reviewed, Standing};
use crate::exchange::same::Attachments;
use crate::model::{Id, ObjectId};
use crate::ui::document::feature::Marker;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::jobs::{self, Job};
use crate::view::{Scope, counted};

pub(super) const LAPSED: &str = "Changed since you reviewed it";

#[derive(Default)]
pub(super) struct Counter {
    /// The revision, the sheet and the reviewer that the latest job was started for.
    asked: Option<(u64, Scope, String)>,
    job: Option<Job<Option<Reviewed>>>,
    /// It stays on show until the next is ready.
    counted: Option<Reviewed>,
}

pub(super) fn update(tab: &mut Tab, shell: &Shell) {
    if !is_on(tab) {
        return;
    }
    let name = reviewer(shell);
    let asked = Some((tab.editor.revision(), tab.view.sheet.scope, name.clone()));
    if state(tab).progress.asked != asked {
        let draft = tab.editor.draft().clone();
        let reading = Arc::clone(&tab.derived.reading);
        let sheet = Arc::clone(&tab.view.sheet);
        let job = shell.jobs.start(move |progress| Reviewed::count(&draft, &reading, &name, sheet, progress));
        state_mut(tab).progress.asked = asked;
        state_mut(tab).progress.job = Some(job);
    }
    let counter = &mut state_mut(tab).progress;
    if let Some(counted) = jobs::finished(&mut counter.job) {
        counter.counted = counted.ok().flatten();
    }
}

pub(super) fn marker(tab: &Tab, object: ObjectId) -> Option<Marker> {
    if !progress::takes_mark(tab.model().at(object)) {
        return None;
    }
    let (text, hint) = match state(tab).progress.counted.as_ref().map_or(Standing::Unread, |it| it.of(object)) {
        Standing::Unread => ("☐", "Not reviewed"),
        Standing::Reviewed => ("☑", "Reviewed"),
        Standing::Changed => ("☐", LAPSED),
    };
    Some(Marker { text: text.to_owned(), hint, command: &TOGGLE })
}

pub(super) fn has_lapsed(tab: &Tab, object: ObjectId) -> bool {
    state(tab).progress.counted.as_ref().is_some_and(|counted| counted.of(object) == Standing::Changed)
}

pub(super) fn chapter_note(tab: &Tab, chapter: Id) -> String {
    let share = state(tab).progress.counted.as_ref().and_then(|counted| counted.in_chapter(chapter));
    share.map(|(done, all)| if done == all { "✓".to_owned() } else { format!("{done}/{all}") }).unwrap_or_default()
}

pub(super) fn status(ui: &mut Ui, tab: &Tab) {
    if let Some((done, all @ 1..)) = state(tab).progress.counted.as_ref().map(Reviewed::overall) {
        ui.small(format!("{done} of {all} reviewed"));
    }
}

/// As the row is now, which the count may not know yet.
fn standing(tab: &Tab, name: &str, attachments: &Attachments, row: usize) -> Option<Standing> {
    progress::standing(attachments, tab.reading(), name, &tab.view.sheet.rows[row])
}

fn selected_rows(tab: &Tab) -> Vec<usize> {
    let sheet = &tab.view.sheet;
    let rows = tab.view.selected_keys().into_iter().filter_map(|key| sheet.find(tab.model(), key));
    // A table is marked as a whole.
    rows.filter_map(|row| {
        std::iter::once(row).chain(sheet.ancestors(row)).find(|&it| sheet.rows[it].in_table.is_none())
    })
    .collect()
}

fn set(tab: &mut Tab, shell: &mut Shell, rows: Vec<usize>, is_reviewed: bool, then: fn(&mut Tab, &mut Shell)) {
    let sheet = Arc::clone(&tab.view.sheet);
    draft::with_name(tab, shell, move |tab, shell, name| {
        enter(tab);
        let reading = Arc::clone(&tab.derived.reading);
        let rows: Vec<_> = rows.iter().map(|&row| &sheet.rows[row]).collect();
        let label = if is_reviewed { "Mark as reviewed" } else { "Mark as not reviewed" };
        let count = tab.edit(shell, label, |edit| Ok(progress::mark(edit, &reading, &name, &rows, is_reviewed)));
        if let Some(count @ 2..) = count {
            shell.notify(format!("{label}: {}.", counted(count, "row")));
        }
        then(tab, shell);
    });
}

pub(super) fn mark_and_go_on(tab: &mut Tab, shell: &mut Shell) {
    set(tab, shell, selected_rows(tab), true, |tab, shell| next_unread(tab, shell, Direction::Forward));
}

pub(super) fn unmark(tab: &mut Tab, shell: &mut Shell) {
    set(tab, shell, selected_rows(tab), false, |_, _| {});
}

pub(super) fn toggle(tab: &mut Tab, shell: &mut Shell) {
    let rows = selected_rows(tab);
    let attachments = Attachments::new(tab.editor.draft());
    let is_reviewed =
        rows.iter().all(|&row| standing(tab, &reviewer(shell), &attachments, row) == Some(Standing::Reviewed));
    set(tab, shell, rows, !is_reviewed, |_, _| {});
}

pub(super) fn chapter_menu(ui: &mut Ui, shell: &mut Shell, chapter: Id) {
    for (label, is_reviewed) in [("Mark this chapter as reviewed", true), ("Mark this chapter as not reviewed", false)]
    {
        if ui.button(label).clicked() {
            shell.with_tab(move |tab, shell| {
                if let Some(row) = tab.view.sheet.row_of(chapter) {
                    set(tab, shell, (row..tab.view.sheet.rows[row].end).collect(), is_reviewed, |_, _| {});
                }
            });
        }
    }
}

/// Round this specification, among the rows that pass its filters.
pub(super) fn next_unread(tab: &mut Tab, shell: &mut Shell, direction: Direction) {
    let name = reviewer(shell);
    let attachments = Attachments::new(tab.editor.draft());
    let sheet = &tab.view.sheet;
    let mut rows = tab.view.rows_from_cursor(tab.model(), direction);
    let waits = |&row: &usize| {
        tab.view.matches(sheet.rows[row].key)
            && standing(tab, &name, &attachments, row).is_some_and(|it| it != Standing::Reviewed)
    };
    match rows.find(waits).map(|row| sheet.rows[row].key) {
        Some(key) => tab.go_to(shell, key, None),
        None if tab.view.is_narrowed() => shell.notify("Every row that passes the filters is reviewed."),
        None => shell.notify("Every row of this specification is reviewed."),
    }
}

/// Whose marks they are.
fn reviewer(shell: &Shell) -> String {
    shell.user_name().unwrap_or_else(|| "me".into())
}
