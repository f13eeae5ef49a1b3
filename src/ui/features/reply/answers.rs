//! Which two columns hold a supplier's answer: guessed, corrected by the user, and remembered.

use std::sync::Arc;

use super::{MODE, State, state, state_mut};
use crate::exchange::reply::{self, AnswerColumns};
use crate::model::{Model, Section};
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::widgets::{self, NameAt};
use crate::view::{self, Column, Reading};

#[derive(Default)]
pub(in crate::ui) struct Answers {
    pub columns: Option<AnswerColumns>,
    /// A tab gets new reading whenever its types change, and then the columns are looked for again.
    found_with: Option<Arc<Reading>>,
}

fn settings_key(model: &Model) -> String {
    // A specification keeps its identifier from one revision to the next.
    format!("answers/{}", model[model.all(Section::Specifications).next().unwrap_or(model.header(0))].identifier)
}

pub(in crate::ui) fn update(tab: &mut Tab, shell: &Shell) {
    let answers = &mut tab.states.get_mut::<State>().answers;
    let reading = &tab.derived.reading;
    let model = tab.editor.model();
    if answers.found_with.replace(Arc::clone(reading)).is_none_or(|old| !Arc::ptr_eq(&old, reading)) {
        let exists = |columns: &AnswerColumns| model.all_definitions().any(|id| id.name() == columns.status);
        answers.columns = shell
            .settings
            .get(&settings_key(model))
            .filter(exists)
            .or_else(|| AnswerColumns::guess(model).filter(|guess| guess.is_likely(model)));
    }
}

/// Puts the two columns beside the text, and starts replying.
pub(in crate::ui) fn begin(tab: &mut Tab) {
    let Some(columns) = state(tab).answers.columns.clone() else { return };
    for column in columns.comment.into_iter().chain([columns.status]).map(Column::Attribute) {
        tab.view.show_after(&column, &Column::Main);
    }
    tab.mode = MODE;
}

fn settle(tab: &mut Tab, shell: &mut Shell, columns: AnswerColumns) {
    shell.settings.set(&settings_key(tab.model()), &columns);
    state_mut(tab).answers.columns = Some(columns);
    begin(tab);
}

pub(in crate::ui) fn choose(tab: &mut Tab, shell: &mut Shell) {
    let [statuses, comments] = AnswerColumns::candidates(tab.model()).map(|candidates| {
        let named = candidates.into_iter().map(|(_, name)| (Some(name.to_owned()), view::attribute_title(name)));
        [(None, "None".to_owned())].into_iter().chain(named).collect::<Vec<_>>()
    });
    let current = state(tab).answers.columns.clone().or_else(|| AnswerColumns::guess(tab.model()));
    let (mut status, mut comment) = current.map_or((None, None), |columns| (Some(columns.status), columns.comment));
    let was_found = super::has_answers(tab);
    let may_add = tab.editor.attempt(reply::add_columns).is_ok();
    let mut adds = may_add && !was_found;
    let has_guess = status.is_some();
    tab_form(shell, "Answer columns", 500.0, move |ui, tab, shell| {
        ui.label(match (was_found, may_add || has_guess) {
            (true, _) => "Your answer to each requirement is a status and a comment. Do these columns hold them?",
            (_, true) => {
                "Your answer to each requirement is a status and a comment. No column here is clearly meant for them."
            }
            _ => "The sender has given you no columns for answers. You can still comment on any row, under Review.",
        });
        if may_add {
            ui.radio_value(&mut adds, true, "Add Supplier Status and Supplier Comment");
            ui.radio_value(&mut adds, false, "Use columns that the document has");
        }
        ui.add_enabled_ui(!adds, |ui| {
            widgets::named(ui, "Status", NameAt::Left, |ui| {
                _ = widgets::choose(ui, "Status column", &mut status, statuses.clone());
            });
            widgets::named(ui, "Comment", NameAt::Left, |ui| {
                _ = widgets::choose(ui, "Comment column", &mut comment, comments.clone());
            });
        });
        let answer =
            confirm_buttons(ui, if adds { "Add the columns" } else { "Use these columns" }, adds || status.is_some());
        if adds && answer == Some(true) {
            let Some(added) = tab.edit(shell, "Add answer columns", reply::add_columns) else { return true };
            let mut names = added.iter().map(|&id| tab.model()[id].name().to_owned());
            status = names.next();
            comment = names.next();
        }
        if let Some(status) = status.take_if(|_| answer == Some(true)) {
            settle(tab, shell, AnswerColumns { status, comment: comment.take() });
        }
        answer.is_none()
    });
}

/// Names the two columns, and leads to the dialog that changes them.
pub(super) fn summary(ui: &mut egui::Ui, tab: &Tab, shell: &mut Shell) {
    widgets::caption(ui, "Answers");
    match &state(tab).answers.columns {
        Some(columns) => ui.label(format!(
            "Status in {}, comment in {}.",
            columns.status,
            columns.comment.as_deref().unwrap_or("no column")
        )),
        None => ui.label("No column was found that is meant for answers."),
    };
    if ui.link(super::COLUMNS.label).clicked() {
        shell.run(&super::COLUMNS);
    }
}
