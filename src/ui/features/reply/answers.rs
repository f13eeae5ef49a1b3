//! The dialog that shows which columns hold an answer and what each status means, and corrects both.

use std::collections::BTreeMap;

use egui::Ui;

use super::task;
use super::{answering, state};
use crate::exchange::reply::{self, AnswerColumns};
use crate::model::Model;
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::differences;
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::widgets::{self, NameAt};
use crate::view::{self, Corrections, Tone};

fn supplier_columns(tab: &Tab) -> Option<AnswerColumns> {
    match task::possible(tab) {
        Some(answering) if answering.about.is_none() => {
            Some(answering.columns.clone()).filter(|it| it.exist(tab.model()))
        }
        _ => AnswerColumns::of(tab.model(), tab.reading()),
    }
}

pub(super) fn choose(tab: &mut Tab, shell: &mut Shell) {
    let [statuses, comments] = AnswerColumns::candidates(tab.model()).map(|candidates| {
        let named = candidates.into_iter().map(|it| (Some(it.name.to_owned()), view::attribute_title(it.name)));
        [(None, "None".to_owned())].into_iter().chain(named).collect::<Vec<_>>()
    });
    let found = supplier_columns(tab);
    let mut columns = found.clone().unwrap_or_default();
    let mut meanings = tab.reading().corrections().statuses.clone();
    let reading = tab.reading().clone();
    let may_add =
        tab.editor.attempt(|edit| reply::add_columns(edit, &reading)).is_ok() && columns != AnswerColumns::standard();
    let mut adds = may_add && found.is_none();
    tab_form(shell, "Answer columns and statuses", 520.0, move |ui, tab, shell| {
        ui.label(match &found {
            Some(_) => "An answer is a status and a comment. Do these columns hold them?",
            None if may_add => "An answer is a status and a comment. No column here is clearly meant for them.",
            None => "The sender has given you no columns for answers. You can still comment on any row, under Review.",
        });
        if may_add {
            ui.radio_value(&mut adds, true, "Add Supplier Status and Supplier Comment");
            ui.radio_value(&mut adds, false, "Use columns that the document has");
        }
        ui.add_enabled_ui(!adds, |ui| {
            widgets::named(ui, "Status", NameAt::Left, |ui| {
                widgets::choose(ui, "Status column", &mut columns.status, statuses.clone());
            });
            widgets::named(ui, "Comment", NameAt::Left, |ui| {
                widgets::choose(ui, "Comment column", &mut columns.comment, comments.clone());
            });
        });
        let verdicts = state(tab).task.parties.iter().map(|party| &party.verdict).chain([&state(tab).task.verdict]);
        let chosen = if adds { None } else { Some(&columns) };
        let shown = verdicts.chain(chosen).filter_map(|it| it.status.as_deref());
        meanings_list(ui, &choices_of(tab.model(), shown.rev()), &mut meanings);

        let answer = confirm_buttons(
            ui,
            if adds { "Add the columns" } else { "Use these columns" },
            adds || columns != AnswerColumns::default(),
        );
        if answer == Some(true) {
            if adds {
                if tab.edit(shell, "Add answer columns", |edit| reply::add_columns(edit, &reading)).is_none() {
                    return true;
                }
                columns = AnswerColumns::standard();
            }
            settle(tab, shell, &columns, std::mem::take(&mut meanings));
        }
        answer.is_none()
    });
}

/// Each name once.
fn choices_of<'a>(model: &Model, attributes: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut choices = Vec::new();
    for attribute in attributes {
        for literal in model.all_definitions().filter(|it| it.name() == attribute).flat_map(|it| it.literals()) {
            if !choices.iter().any(|known| known == literal.name()) {
                choices.push(literal.name().to_owned());
            }
        }
    }
    choices
}

/// `meanings` holds those that differ from the guess.
fn meanings_list(ui: &mut Ui, statuses: &[String], meanings: &mut BTreeMap<String, Tone>) {
    if statuses.is_empty() {
        return;
    }
    widgets::caption(ui, "What each status means");
    ui.weak("This decides its colour, how it is counted, and whether it needs a comment.");
    egui::ScrollArea::vertical().max_height(widgets::room(ui, 430.0)).auto_shrink([false, true]).show(ui, |ui| {
        for status in statuses {
            let guess = Tone::of(status);
            let mut tone = meanings.get(status).copied().unwrap_or(guess);
            widgets::columns(ui, 2, |ui, column| match column {
                0 => differences::status(ui, status, tone),
                _ => {
                    _ = widgets::choose(
                        ui,
                        &format!("Meaning of {status}"),
                        &mut tone,
                        Tone::ALL.map(|it| (it, it.label().into())),
                    )
                }
            });
            if tone == guess {
                meanings.remove(status);
            } else {
                meanings.insert(status.clone(), tone);
            }
        }
    });
}

fn settle(tab: &mut Tab, shell: &mut Shell, columns: &AnswerColumns, statuses: BTreeMap<String, Tone>) {
    let mut corrections = Corrections { statuses, status: None, comment: None, ..tab.reading().corrections().clone() };
    let is_guess = AnswerColumns::guess(tab.model()).as_ref() == Some(columns);
    if !is_guess || supplier_columns(tab).as_ref() != Some(columns) {
        corrections.status = Some(columns.status.clone().unwrap_or_default());
        corrections.comment = Some(columns.comment.clone().unwrap_or_default());
    }
    if corrections != *tab.reading().corrections() {
        tab.correct_answers(shell, corrections);
    }
    let role = state(tab).task.role.clone();
    answering::enter(tab, shell, role);
}

/// Beside a comment column that the sender has given.
pub(super) fn add_status(tab: &mut Tab, shell: &mut Shell) {
    let Some(mut answering) = task::possible(tab).cloned() else { return };
    answering.columns.status = AnswerColumns::standard().status;
    if tab.edit(shell, "Add a status column", |edit| answering.add_columns(edit)).is_some() {
        settle(tab, shell, &answering.columns, tab.reading().corrections().statuses.clone());
    }
}

/// Names the two columns, and leads to the dialog that changes them.
pub(super) fn summary(ui: &mut Ui, tab: &Tab, shell: &mut Shell) {
    widgets::caption(ui, "Answers");
    match supplier_columns(tab) {
        Some(columns) => {
            let [status, comment] =
                [columns.status, columns.comment].map(|name| name.unwrap_or_else(|| "no column".into()));
            ui.label(format!("Status in {status}, comment in {comment}."))
        }
        None => ui.label("No column was found that is meant for answers."),
    };
    if ui.link(super::COLUMNS.label).clicked() {
        shell.run(&super::COLUMNS);
    }
}
