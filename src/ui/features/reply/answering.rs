//! Answering row after row: a key for each status, the jump to the next gap, and the reminders.

use egui::Ui;

use super::{COLUMNS, MODE, SUMMARY, answers, state, state_mut};
use crate::access::RowPlace;
use crate::base::Direction;
use crate::exchange::changed;
use crate::exchange::reply::{self, Answer, Tone};
use crate::exchange::survey::Quick;
use crate::model::{DefinitionId, Id, Literal, LiteralId, ObjectId, Value};
use crate::ui::document::mode::NEXT;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::grid::editors;
use crate::ui::kit::differences::{self, status_colours};
use crate::ui::kit::theme::{self, Theme};
use crate::ui::kit::widgets;
use crate::view::{self, Column};

pub(in crate::ui) fn enter(tab: &mut Tab, shell: &mut Shell) {
    if super::has_answers(tab) { answers::begin(tab) } else { answers::choose(tab, shell) }
}

/// Whether the sender is waiting for answers, as far as the first rows tell.
pub(in crate::ui) fn is_expected(tab: &Tab) -> bool {
    let is_open = |row| answer(tab, row).is_some_and(|answer| answer.tone == Tone::Pending);
    !tab.editor.owner && (0..tab.view.sheet.rows.len().min(200)).any(is_open)
}

fn answer(tab: &Tab, row: usize) -> Option<Answer> {
    state(tab).answers.columns.as_ref()?.answer(tab.model(), &tab.view.sheet.rows[row], tab.editor.owner)
}

fn column_of(tab: &Tab, definition: DefinitionId) -> Option<usize> {
    tab.view.column_index(&Column::of_attribute(tab.model().at(definition)))
}

/// The statuses to choose from: those of the row at the cursor, or else of the next that takes an answer.
fn choices(tab: &Tab) -> Vec<LiteralId> {
    let rows = (tab.view.cursor_row(tab.model()).unwrap_or_default()..tab.view.sheet.rows.len())
        .take(50)
        .chain(0..tab.view.sheet.rows.len().min(200));
    rows.into_iter()
        .find_map(|row| answer(tab, row))
        .map(|answer| tab.model().at(answer.definition).literals().map(Literal::id).collect())
        .unwrap_or_default()
}

/// Whether Enter starts a new line in this value. If it moved on, the next line's “1.” would answer the next row.
pub(in crate::ui) fn takes_lines(tab: &Tab, definition: DefinitionId) -> bool {
    let comment = state(tab).answers.columns.as_ref().and_then(|columns| columns.comment.as_deref());
    tab.mode == MODE && comment == Some(tab.model()[definition].name())
}

/// Gives the row at the cursor its status with this number, and moves on, by way of the comment if one is due.
pub(in crate::ui) fn set(tab: &mut Tab, shell: &mut Shell, number: usize) {
    let Some(row) = tab.view.cursor_row(tab.model()) else { return };
    if !tab.commit(shell) {
        return;
    }
    let key = tab.view.sheet.rows[row].key;
    let Some((place, before)) = tab.view.sheet.rows[row].place().zip(answer(tab, row)) else {
        move_on(tab, row);
        return shell.notify("That row takes no answer.");
    };
    let Some(literal) = tab.model().at(before.definition).literals().nth(number).map(Literal::id) else { return };
    if tab.edit(shell, "Set status", |edit| reply::set_status(edit, place, before.definition, literal)).is_none() {
        return;
    }
    let Some(row) = tab.view.sheet.row_of(key) else { return };
    let is_due = answer(tab, row).is_some_and(|answer| answer.lacks_comment);
    if !is_due || !open_comment(tab, shell, key, "") {
        move_on(tab, row);
    }
}

pub(super) fn needs_comment(tab: &Tab, key: Id) -> bool {
    let answer = tab.view.sheet.row_of(key).and_then(|row| answer(tab, row));
    answer.is_some_and(|answer| answer.tone.needs_comment())
}

/// Goes on with a row's comment, after what it says already. Returns false if it is locked or not shown.
pub(super) fn open_comment(tab: &mut Tab, shell: &mut Shell, key: Id, typed: &str) -> bool {
    let Some(place) = tab.place_of(key) else { return false };
    let columns = state(tab).answers.columns.as_ref();
    let Some(comment) = columns.and_then(|columns| columns.comment_definition(*tab.model().at(place.owner))) else {
        return false;
    };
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
pub(in crate::ui) fn abandon_comment(tab: &mut Tab) {
    state_mut(tab).commenting = None;
    tab.editing = None;
}

/// To the status of the next row on the screen that takes an answer. After the last, to the row's own.
fn move_on(tab: &mut Tab, row: usize) {
    let place = tab.view.place(tab.model(), tab.view.sheet.rows[row].key).unwrap_or_default();
    let below =
        tab.view.shown.iter().skip(place + 1).copied().filter(|&row| tab.view.matches(tab.view.sheet.rows[row].key));
    if let Some((row, answer)) = below.chain([row]).find_map(|row| Some((row, answer(tab, row)?))) {
        let column = column_of(tab, answer.definition).or(tab.view.column_index(&Column::Main));
        tab.view.select(tab.view.sheet.rows[row].key, column.unwrap_or_default());
    }
}

pub(in crate::ui) fn update(tab: &mut Tab) {
    if tab.editing.is_some() {
        return;
    }
    let Some(key) = state_mut(tab).commenting.take() else { return };
    // A key that ends the comment leaves the cursor at most one row down. A click further away is the user's own choice.
    let places = [Some(key), tab.view.cursor.key].map(|key| tab.view.place(tab.model(), key?));
    if let (Some(row), [Some(was), Some(is)]) = (tab.view.sheet.row_of(key), places)
        && (was..=was + 1).contains(&is)
    {
        move_on(tab, row);
    }
}

/// Round and round this specification, and then in any other.
pub(in crate::ui) fn next_unanswered(tab: &mut Tab, shell: &mut Shell, direction: Direction) {
    let count = tab.view.sheet.rows.len();
    let from = tab.view.cursor_row(tab.model()).unwrap_or_default();
    let rows = (1..=count)
        .map(|step| (if direction == Direction::Forward { from + step } else { from + count - step }) % count);
    let includes_locked = state(tab).progress.counted.as_ref().map_or(tab.editor.owner, |it| it.includes_locked);
    let mut gaps = rows
        .map(|row| &tab.view.sheet.rows[row])
        .filter_map(|row| {
            Some((row.key, state(tab).answers.columns.as_ref()?.answer(tab.model(), row, includes_locked)?))
        })
        .filter(|(_, it)| it.tone == Tone::Pending);
    let elsewhere = || {
        let objects = state(tab).progress.counted.as_ref()?.objects(Quick::Unanswered);
        let is_elsewhere =
            |object: &ObjectId| tab.model().placements(*object).all(|node| tab.view.sheet.row_of(node).is_none());
        objects.iter().copied().filter(|&object| tab.model().get(object).is_some()).filter(is_elsewhere).min()
    };
    match gaps.next().map(|(key, answer)| (key, Some(answer.definition))).or_else(|| Some((elsewhere()?.into(), None)))
    {
        Some((key, definition)) => tab.go_to(shell, key, definition),
        None => shell.notify("Every row is answered."),
    }
}

pub(in crate::ui) fn respond(tab: &mut Tab, shell: &mut Shell) {
    let Some(place) = tab.place() else { return };
    if let Some(node) = tab.edit(shell, "Add a response", |edit| reply::respond_to(edit, place.owner)) {
        tab.jump(shell, node.into(), None);
        tab.view.select(node.into(), tab.view.column_index(&Column::Main).unwrap_or_default());
        editors::edit_cell(tab, shell, "");
        let back = crate::ui::grid::commands::viewing::BACK.hint(&shell.ctx);
        shell.notify(format!("This row is linked to {}. {back} returns there.", tab.title(place.owner)));
    }
}

/// The statuses with their keys, below the rows.
pub(in crate::ui) fn bar(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let frame = egui::Frame::new().fill(shell.theme.header).inner_margin(egui::vec2(10.0, 4.0));
    egui::Panel::bottom("reply").frame(frame).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(5.0, 3.0);
            let choices = choices(tab);
            ui.weak(if choices.is_empty() { "No row here takes an answer." } else { "Click, or press its number:" });
            for (number, &literal) in choices.iter().enumerate().take(9) {
                let name = tab.model()[literal].name();
                let tone = Tone::of(tab.model()[literal].name());
                let tone = status_colours(shell.theme, tone);
                let text = egui::RichText::new(format!("{}  {}", number + 1, view::shorten(name, 30)))
                    .size(12.0)
                    .color(tone.text);
                let button = egui::Button::new(text)
                    .fill(tone.fill)
                    .stroke(egui::Stroke::NONE)
                    .wrap_mode(egui::TextWrapMode::Extend);
                if ui.add(button).on_hover_text("Sets this status, and moves on").clicked() {
                    shell.with_tab(move |tab, shell| set(tab, shell, number));
                }
            }
            let next = format!("Next unanswered ({})", NEXT.shortcut(ui.ctx()));
            let last = if choices.is_empty() { &COLUMNS } else { &SUMMARY };
            for (label, command) in [(next.as_str(), &NEXT), (last.label, last)] {
                if ui.add(widgets::flat(label).wrap_mode(egui::TextWrapMode::Extend)).clicked() {
                    shell.run(command);
                }
            }
        });
    });
}

/// What the sender changed in a row after it was answered.
pub(in crate::ui) fn flags(ui: &mut Ui, tab: &Tab, shell: &mut Shell, object: ObjectId) {
    let Some(flags) = tab.derived.flags.get(&object) else { return };
    let is_own = flags.iter().all(|flag| flag.partner.is_none());
    widgets::caption(ui, if is_own { "Changed since your answer" } else { "Changed since it was answered" });
    widgets::card(ui, |ui| {
        for flag in flags {
            let attribute = view::attribute_title(&flag.attribute);
            ui.weak(
                flag.partner
                    .as_ref()
                    .map_or(attribute.clone(), |name| format!("{attribute}, since it was sent to {name}")),
            );
            let current = flag.current(tab.model().at(object));
            if current == flag.earlier {
                ui.label("The words are the same. Its formatting or a picture changed.");
            } else {
                differences::words(ui, &flag.earlier, &current);
            }
        }
        if ui.link(if is_own { "My answer still holds" } else { "The answer still holds" }).clicked() {
            shell.with_tab(move |tab, shell| {
                tab.edit(shell, "Confirm answer", |edit| changed::clear(edit, object));
            });
        }
    });
}

/// The colours of a choice that is shown as a chip.
pub(in crate::ui) fn tint(tab: &Tab, theme: &Theme, value: &Value) -> Option<theme::Tint> {
    let model = tab.model();
    let status = &state(tab).answers.columns.as_ref()?.status;
    let literal = value.literals().first()?;
    // A merge names each partner's own column after the shared one.
    let is_status = view::attribute_title(model.name_of(&value.definition)).starts_with(&view::attribute_title(status));
    is_status.then(|| status_colours(theme, Tone::of(model.name_of(literal))))
}

/// A warning inside a cell.
pub(in crate::ui) fn reminder(tab: &Tab, place: RowPlace, definition: DefinitionId) -> Option<String> {
    let columns = state(tab).answers.columns.as_ref()?;
    let is_typing = tab.editing.as_ref().is_some_and(|editing| editing.place.owner == place.owner);
    if columns.comment.as_deref() != Some(tab.model()[definition].name()) || is_typing {
        return None;
    }
    let row = tab.view.sheet.row_of(place.key())?;
    answer(tab, row)?.lacks_comment.then(|| "⚠ This status needs a comment".into())
}
