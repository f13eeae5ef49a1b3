//! What answering adds to a row: the colours of statuses, reminders, and what its details show.

use std::collections::BTreeSet;

use egui::Ui;

use super::{EVALUATING, answering, state, task};
use crate::access::{RowPlace, listed};
use crate::exchange::changed;
use crate::exchange::survey::Quick;
use crate::model::{DefinitionId, ObjectId, Value};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::differences::{self, status_colours};
use crate::ui::kit::theme::{Theme, Tint};
use crate::ui::kit::widgets;
use crate::view;

/// What the sender changed in a row after it was answered.
pub(super) fn flags(ui: &mut Ui, tab: &Tab, shell: &mut Shell, object: ObjectId) {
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

/// Every partner's answer to a row, with the verdict on it.
pub(super) fn side_by_side(ui: &mut Ui, tab: &Tab, object: ObjectId) {
    if tab.mode != EVALUATING {
        return;
    }
    let Some(answering) = task::current(tab) else { return };
    let object = tab.model().at(object);
    let parties = &state(tab).task.parties;
    if parties.iter().all(|party| answering.given(&party.answer, object).is_none()) {
        return;
    }
    widgets::caption(ui, "Answers");
    for party in parties {
        widgets::card(ui, |ui| {
            let [status, comment] = party.answer.texts(object);
            ui.horizontal_wrapped(|ui| {
                if let Some(name) = &party.name {
                    ui.label(widgets::strong(name));
                }
                differences::status(ui, &status, tab.reading().tone(&status));
            });
            if !comment.is_empty() {
                ui.add(egui::Label::new(view::shorten(&comment, 1500)).wrap());
            }
            let verdict = in_one_line(party.verdict.texts(object));
            if !verdict.is_empty() {
                ui.weak(format!("Your verdict: {}", view::shorten(&verdict, 300)));
            }
        });
    }
}

fn in_one_line([first, second]: [String; 2]) -> String {
    if first.is_empty() || second.is_empty() { first + &second } else { format!("{first}: {second}") }
}

pub(super) fn badges(tab: &Tab, theme: &Theme, object: ObjectId) -> Vec<(String, Tint)> {
    let mut badges = Vec::new();
    if let Some(flags) = tab.derived.flags.get(&object) {
        let partners = BTreeSet::from_iter(flags.iter().filter_map(|flag| flag.partner.clone()));
        let label = if partners.is_empty() {
            Quick::Flagged.label().to_owned()
        } else {
            format!("Changed since {} answered", listed(&Vec::from_iter(partners)))
        };
        badges.push((label, theme.warning));
    }
    if state(tab).progress.counted.as_ref().is_some_and(|counted| counted.objects(Quick::AskedAgain).contains(&object))
    {
        let [verdict, question] = state(tab).task.verdict.texts(tab.model().at(object));
        let badge = in_one_line([format!("{} ({verdict})", Quick::AskedAgain.label()), view::shorten(&question, 200)]);
        badges.push((badge, theme.info));
    }
    badges
}

/// The colours of a choice that is shown as a chip.
pub(super) fn tint(tab: &Tab, theme: &Theme, value: &Value) -> Option<Tint> {
    let model = tab.model();
    let task = &state(tab).task;
    let literal = value.literals().first()?;
    let name = Some(model.name_of(&value.definition));
    let of_parties = task.parties.iter().flat_map(|party| [&party.answer, &party.verdict]);
    let mut all = of_parties.chain([&task::possible(tab)?.columns, &task.verdict]);
    all.any(|columns| columns.status.as_deref() == name)
        .then(|| status_colours(theme, tab.reading().tone(model.name_of(literal))))
}

/// A warning inside a cell.
pub(super) fn reminder(tab: &Tab, place: RowPlace, definition: DefinitionId) -> Option<String> {
    let is_typing = tab.editing.as_ref().is_some_and(|editing| editing.place.owner == place.owner);
    if !answering::is_comment(tab, definition) || is_typing {
        return None;
    }
    let row = tab.view.sheet.row_of(place.key())?;
    answering::answer(tab, row)?.lacks_comment.then(|| "⚠ This status needs a comment".into())
}
