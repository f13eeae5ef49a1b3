//! Answering row after row: setting a status, the comment that may be due, and the jump to the next row that waits.

use super::task::{self, Role};
use super::{state, state_mut};
use crate::access::RowPlace;
use crate::base::Direction;

use crate::exchange::reply::{self, Answer};
use crate::exchange::survey::Quick;
use crate::model::{DefinitionId, Id, ObjectId};
use crate::ui::document::dialogs::ask_text;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::grid::editors;
use crate::view::{self, Column, Tone, counted};

pub(super) const NOTHING_TO_ANSWER: &str =
    "No row is read as a requirement with a text. View → How this file is read corrects that.";

/// Starts the mode, with the cursor on a row that takes an answer.
pub(super) fn enter(tab: &mut Tab, shell: &mut Shell, role: Role) {
    if !tab.commit(shell) {
        return;
    }
    task::switch(tab, shell, role);
    task::show_columns(tab);
    let row = tab.view.cursor_row(tab.model()).unwrap_or_default();
    if row < tab.view.sheet.rows.len() && !tab.view.has_several() {
        if answer(tab, row).is_some() { select(tab, row) } else { move_on(tab, row) }
    }
}

pub(super) fn answer(tab: &Tab, row: usize) -> Option<Answer> {
    task::current(tab)?.answer(tab.model(), &tab.view.sheet.rows[row])
}

fn column_of(tab: &Tab, definition: DefinitionId) -> Option<usize> {
    tab.view.column_index(&Column::of_attribute(tab.model().at(definition)))
}

/// The statuses to choose from, for the row at the cursor.
pub(super) fn choices(tab: &Tab) -> Vec<String> {
    let object = tab.place().map(|place| tab.model().at(place.owner));
    task::current(tab).map(|answering| answering.choices(tab.model(), object)).unwrap_or_default()
}

pub(super) fn is_status(tab: &Tab, definition: DefinitionId) -> bool {
    task::current(tab).is_some_and(|it| it.columns.status.as_deref() == Some(tab.model()[definition].name()))
}

pub(super) fn is_comment(tab: &Tab, definition: DefinitionId) -> bool {
    task::current(tab).is_some_and(|it| it.columns.comment.as_deref() == Some(tab.model()[definition].name()))
}

/// Whether Enter starts a new line in this value. If it moved on, the next line's “1.” would answer the next row.
pub(super) fn takes_lines(tab: &Tab, definition: DefinitionId) -> bool {
    super::is_on(tab) && is_comment(tab, definition)
}

/// The place that a status for this key goes to. In a table, that is the cell at the cursor.
fn target(tab: &Tab, key: Id) -> Option<RowPlace> {
    let row = tab.view.sheet.find(tab.model(), key)?;
    // A row may only seem to need no answer. With the cursor in its status, the user says that it does.
    let is_meant = tab.view.cursor.key == Some(key)
        && !tab.view.sheet.rows[row].is_heading
        && tab.current_cell().is_some_and(|(place, id)| is_status(tab, id) && tab.may_edit(place, id).is_ok());
    let is_part = tab.view.sheet.rows[row].in_table.is_some();
    if answer(tab, row).is_some() || is_meant || is_part { tab.place_of(key) } else { None }
}

/// Gives the selected rows the status with this number. From a single row it moves on, by way of the comment if one
/// is due.
pub(super) fn set(tab: &mut Tab, shell: &mut Shell, number: usize) {
    let Some((answering, status)) = task::current(tab).cloned().zip(choices(tab).into_iter().nth(number)) else {
        return;
    };
    let keys = tab.view.selected_keys();
    let places: Vec<_> = keys.iter().filter_map(|&key| target(tab, key)).collect();
    let &[key] = &keys[..] else { return set_several(tab, shell, &places, &status, keys.len()) };
    let Some(row) = tab.view.cursor_row(tab.model()) else { return };
    if !tab.commit(shell) {
        return;
    }
    let Some(&place) = places.first() else {
        move_on(tab, row);
        return shell.notify(if answering.about.is_some() {
            "That row has no answer."
        } else {
            "That row takes no answer: it is a heading or a note, or has no text."
        });
    };
    let [earlier, _] = answering.columns.texts(tab.model().at(place.owner));
    if tab.edit(shell, "Set status", |edit| answering.set_status(edit, place, &status)).is_none() {
        return;
    }
    after_edit(tab, shell);
    // The keys run on from row to row, and may reach one that was answered before.
    if !earlier.is_empty() && earlier != status && tab.reading().tone(&earlier) != Tone::Pending {
        shell.warn(format!("{} was {earlier}, and is now {status}.", tab.title(place.owner)));
    }
    let comment = answering.columns.texts(tab.model().at(place.owner))[1].clone();
    let is_due = tab.reading().tone(&status).needs_comment() && comment.trim().is_empty();
    if !is_due || !open_comment(tab, shell, key, "") {
        move_on_from(tab, key);
    }
}

/// Before any answer is given.
pub(super) fn add_columns(tab: &mut Tab, shell: &mut Shell) {
    let Some(answering) = task::possible(tab).cloned() else { return };
    if tab.edit(shell, "Add the answer columns", |edit| answering.add_columns(edit)).is_some() {
        after_edit(tab, shell);
    }
}

/// The first answer has added the columns.
pub(super) fn after_edit(tab: &mut Tab, shell: &Shell) {
    let generation = state(tab).task.generation;
    task::update(tab, shell);
    if state(tab).task.generation != generation {
        task::show_columns(tab);
    }
}

fn set_several(tab: &mut Tab, shell: &mut Shell, places: &[RowPlace], status: &str, selected: usize) {
    let Some(answering) = task::current(tab).cloned() else { return };
    let changed = tab.edit(shell, "Set status", |edit| {
        let mut count = 0;
        let mut refusal = None;
        for &place in places {
            match edit.whole(|edit| answering.set_status(edit, place, status)) {
                Ok(()) => count += 1,
                Err(why) => refusal = Some(why),
            }
        }
        match refusal {
            Some(why) if count == 0 => Err(why),
            _ => Ok(count),
        }
    });
    let Some(changed) = changed else { return };
    after_edit(tab, shell);
    let mut notice = format!("Set {status} in {}.", counted(changed, "row"));
    if selected > changed {
        notice += &format!(" Skipped {}: locked, or in need of no answer.", counted(selected - changed, "row"));
    }
    shell.notify(notice);
    if tab.reading().tone(status).needs_comment() {
        ask_for_one_comment(tab, shell, places, status);
    }
}

/// For those of the rows that have none. Comments that are there stay as they are.
fn ask_for_one_comment(tab: &Tab, shell: &mut Shell, places: &[RowPlace], status: &str) {
    let Some(columns) = task::current(tab).map(|answering| &answering.columns) else { return };
    let mut cells = Vec::new();
    for &place in places {
        let object = tab.model().at(place.owner);
        let Some(definition) = columns.comment_definition(object) else { continue };
        let [given, comment] = columns.texts(object);
        if given == status && comment.trim().is_empty() && tab.may_edit(place, definition).is_ok() {
            cells.push((place, definition));
        }
    }
    if cells.is_empty() {
        return;
    }
    let title = format!("{status} needs a comment. One for {}:", counted(cells.len(), "row"));
    ask_text(shell, &title, "Comment", "", move |workspace, text| {
        workspace.with_tab(|tab, shell| {
            tab.edit(shell, "Set comments", |edit| {
                for (place, definition) in cells {
                    edit.set_texts(place.into(), definition, &[&text])?;
                }
                Ok(())
            });
        });
    });
}

pub(super) fn needs_comment(tab: &Tab, key: Id) -> bool {
    let answer = tab.view.sheet.row_of(key).and_then(|row| answer(tab, row));
    answer.is_some_and(|answer| answer.tone.needs_comment())
}

/// Goes on with a row's comment, after what it says already. Returns false if it is locked or not shown.
pub(super) fn open_comment(tab: &mut Tab, shell: &mut Shell, key: Id, typed: &str) -> bool {
    let Some((place, answering)) = tab.place_of(key).zip(task::current(tab)) else { return false };
    let Some(comment) = answering.columns.comment_definition(tab.model().at(place.owner)) else { return false };
    let Some(column) = column_of(tab, comment) else { return false };
    if tab.may_edit(place, comment).is_err() {
        return false;
    }
    let space = if view::text_of(tab.model().at(place.owner), comment).is_empty() { "" } else { " " };
    tab.view.select(key, column);
    editors::edit_cell(tab, shell, &format!("{space}{typed}"));
    state_mut(tab).commenting = Some(key);
    true
}

/// Closes the comment that a status has opened, and stays where the cursor is.
pub(super) fn abandon_comment(tab: &mut Tab) {
    state_mut(tab).commenting = None;
    tab.editing = None;
}

pub(super) fn move_on_from(tab: &mut Tab, key: Id) {
    if let Some(row) = tab.view.sheet.find(tab.model(), key) {
        move_on(tab, row);
    }
}

/// To the next row on the screen that takes an answer. After the last, to the row's own.
fn move_on(tab: &mut Tab, row: usize) {
    let place = tab.view.place(tab.model(), tab.view.sheet.rows[row].key).unwrap_or_default();
    let below =
        tab.view.shown.iter().skip(place + 1).copied().filter(|&row| tab.view.matches(tab.view.sheet.rows[row].key));
    if let Some(row) = below.chain([row]).find(|&row| answer(tab, row).is_some()) {
        select(tab, row);
    }
}

/// Puts the cursor where a row's answer starts.
fn select(tab: &mut Tab, row: usize) {
    let row = &tab.view.sheet.rows[row];
    let column = row.object.and_then(|object| first_definition(tab, object)).and_then(|id| column_of(tab, id));
    let column = column.or(tab.view.column_index(&Column::Main));
    tab.view.select(row.key, column.unwrap_or_default());
    // A comment further right may have scrolled the answer that is to be judged out of view.
    tab.view.scroll.x = 0.0;
}

fn first_definition(tab: &Tab, object: ObjectId) -> Option<DefinitionId> {
    task::current(tab)?.first_definition(tab.model().at(object))
}

pub(super) fn update(tab: &mut Tab, shell: &Shell) {
    if let Some(editing) = &tab.editing {
        if shell.ctx.input(|input| input.key_pressed(egui::Key::Escape)) {
            // A comment that is cancelled leaves the cursor in its row.
            state_mut(tab).commenting = None;
        } else if takes_lines(tab, editing.definition) && choices(tab).is_empty() {
            // Where the comment is the whole answer, finishing it moves on too.
            state_mut(tab).commenting = tab.view.cursor.key;
        } else if takes_lines(tab, editing.definition) {
            state_mut(tab).comment_cell = tab.view.cursor.key.map(|key| (key, tab.view.cursor.column));
        }
        return;
    }
    if let Some((key, column)) = state_mut(tab).comment_cell.take()
        && state(tab).commenting.is_none()
        && (tab.view.cursor.key, tab.view.cursor.column) == (Some(key), column + 1)
    {
        return after_tab_from_comment(tab, key);
    }
    let Some(key) = state_mut(tab).commenting.take() else { return };
    // A key that ends the comment leaves the cursor at most one row down. A click further away is the user's own choice.
    let places = [Some(key), tab.view.cursor.key].map(|key| tab.view.place(tab.model(), key?));
    if let [Some(was), Some(is)] = places
        && (was..=was + 1).contains(&is)
    {
        move_on_from(tab, key);
    }
}

/// The next cell is none of the answer's. So the way leads to the row's status if it lacks one, and else to the next row.
fn after_tab_from_comment(tab: &mut Tab, key: Id) {
    let Some(row) = tab.view.sheet.find(tab.model(), key) else { return };
    if answer(tab, row).is_some_and(|answer| answer.status.is_empty()) { select(tab, row) } else { move_on(tab, row) }
}

/// Round and round this specification, and then in any other.
pub(super) fn next_waiting(tab: &mut Tab, shell: &mut Shell, direction: Direction) {
    let counted = state(tab).progress.counted.as_ref();
    let is_asked_again = |object| counted.is_some_and(|it| it.objects(Quick::AskedAgain).contains(&object));
    let is_supplier = state(tab).task.role == Role::Supplier;
    let waits = |row: &usize| {
        answer(tab, *row).is_some_and(|answer| {
            let object = answer.place.owner;
            answer.tone == Tone::Pending
                || is_asked_again(object)
                || (is_supplier && tab.derived.flags.contains_key(&object))
        })
    };
    let mut rows = tab.view.rows_from_cursor(tab.model(), direction);
    let here = rows.find(waits).and_then(|row| tab.view.sheet.rows[row].place());
    let elsewhere = || {
        let waiting =
            [Quick::Unanswered, Quick::Unjudged, Quick::AskedAgain].map(|quick| Some(counted?.objects(quick)));
        let objects = waiting.into_iter().flatten().flat_map(|objects| objects.iter().copied());
        let is_elsewhere =
            |object: &ObjectId| tab.model().placements(*object).all(|node| tab.view.sheet.row_of(node).is_none());
        let object = objects.filter(|&object| tab.model().get(object).is_some()).filter(is_elsewhere).min()?;
        Some(RowPlace { owner: object, node: None })
    };
    match here.or_else(elsewhere) {
        Some(place) => tab.go_to(shell, place.key(), first_definition(tab, place.owner)),
        None if is_supplier && counted.is_some_and(|it| it.tally.total() == 0) => shell.warn(NOTHING_TO_ANSWER),
        None if is_supplier => shell.notify("Every row is answered."),
        None => shell.notify("Every answer has a verdict."),
    }
}

pub(super) fn respond(tab: &mut Tab, shell: &mut Shell) {
    let Some(place) = tab.place() else { return };
    if let Some(node) = tab.edit(shell, "Add a response", |edit| reply::respond_to(edit, place.owner)) {
        tab.jump(shell, node.into(), None);
        tab.view.select(node.into(), tab.view.column_index(&Column::Main).unwrap_or_default());
        editors::edit_cell(tab, shell, "");
        let back = crate::ui::grid::commands::viewing::BACK.hint(&shell.ctx);
        shell.notify(format!("This row is linked to {}. {back} returns there.", tab.title(place.owner)));
    }
}
