//! Which side the user is on in a tab, and which columns they fill in.

use std::sync::Arc;

use super::{EVALUATING, REPLYING, state, state_mut};
use crate::edit::internal::Signer;
use crate::exchange::reply::{AnswerColumns, Answering, is_answer_name};
use crate::exchange::rounds::{self, Party};
use crate::model::{Model, Section};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::view::{Column, Reading, Tone};

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Supplier,
    /// With the partner whose answers get the verdicts.
    Customer(Option<String>),
}

#[derive(Default)]
pub(super) struct Task {
    pub role: Role,
    answering: Option<Answering>,
    /// Whether the document has columns for it yet.
    pub exists: bool,
    pub parties: Vec<Party>,
    /// The customer's shared columns, which a supplier reads.
    pub verdict: AnswerColumns,
    /// A tab gets a new reading whenever its types change, and then all this is worked out again.
    found_with: Option<(Arc<Reading>, Role, bool)>,
    /// Counts how often.
    pub generation: u64,
}

impl Task {
    pub fn has_shared_answers(&self) -> bool {
        self.parties.len() > self.partners()
    }

    /// How many have columns of their own.
    pub fn partners(&self) -> usize {
        self.parties.iter().filter(|party| party.name.is_some()).count()
    }
}

/// What the user would be doing, whether or not they have begun.
pub(super) fn possible(tab: &Tab) -> Option<&Answering> {
    state(tab).task.answering.as_ref()
}

/// `None` in a document that has no answers, until the user starts to give some.
pub(super) fn current(tab: &Tab) -> Option<&Answering> {
    if state(tab).task.exists || super::is_on(tab) { possible(tab) } else { None }
}

pub(super) fn update(tab: &mut Tab, shell: &Shell) {
    let reading = Arc::clone(&tab.derived.reading);
    let owner = tab.editor.owner;
    let task = &state(tab).task;
    let is_current =
        |(old, role, was_owner): &(_, _, _)| Arc::ptr_eq(old, &reading) && *role == task.role && *was_owner == owner;
    if !task.found_with.as_ref().is_some_and(is_current) {
        let found = find(tab.model(), Arc::clone(&reading), task, owner, shell);
        tab.editor.follow_up = crate::exchange::flagging_of_answers(tab.model(), &reading);
        state_mut(tab).task = found;
    }
    let signer = possible(tab).map(|answering| Signer {
        name: shell.user_name().unwrap_or_default(),
        attributes: answering.columns.names().map(String::from).collect(),
        deed: answering.deed(),
    });
    tab.editor.signer = signer;
}

fn find(model: &Model, reading: Arc<Reading>, earlier: &Task, owner: bool, shell: &Shell) -> Task {
    let parties = rounds::parties(model, &reading);
    let mut role = earlier.role.clone();
    let party = match &role {
        Role::Supplier => None,
        Role::Customer(name) => parties.iter().find(|party| party.name == *name).or(parties.first()),
    };
    let answering = match (party, chosen_in_first_release(model, &reading, shell)) {
        (Some(party), _) => {
            role = Role::Customer(party.name.clone());
            Answering::new(model, Arc::clone(&reading), party.verdict.clone(), Some(party.answer.clone()), owner)
        }
        (None, Some(columns)) => Answering::new(model, Arc::clone(&reading), columns, None, owner),
        (None, None) => Answering::of_supplier(model, Arc::clone(&reading), owner),
    };
    Task {
        exists: answering.about.as_ref().unwrap_or(&answering.columns).exist(model),
        answering: Some(answering),
        parties,
        verdict: AnswerColumns::of_verdict(model),
        found_with: Some((reading, role.clone(), owner)),
        role,
        generation: earlier.generation + 1,
    }
}

/// Version 1 of the settings has the user's choice of columns in an entry of its own.
fn chosen_in_first_release(model: &Model, reading: &Reading, shell: &Shell) -> Option<AnswerColumns> {
    let first = model.all(Section::Specifications).next().unwrap_or(model.header(0));
    let columns: AnswerColumns = shell.settings.get(&format!("answers/{}", model[first].identifier))?;
    (reading.corrections().status.is_none() && columns.exist(model)).then_some(columns)
}

/// When a file has just been opened: goes on in the mode that the user left, or in the one that the file calls for.
pub(super) fn start(tab: &mut Tab, shell: &Shell) {
    let left_in = tab.left_in.as_deref();
    let has_partners = state(tab).task.partners() > 0;
    let role = if left_in == Some(EVALUATING.name) || (has_partners && left_in != Some(REPLYING.name)) {
        Role::Customer(None)
    } else if left_in == Some(REPLYING.name) || is_expected(tab) {
        Role::Supplier
    } else {
        return;
    };
    switch(tab, shell, role);
    if !tab.view.is_recalled {
        show_columns(tab);
    }
}

pub(super) fn switch(tab: &mut Tab, shell: &Shell, role: Role) {
    tab.mode = if role == Role::Supplier { REPLYING } else { EVALUATING };
    state_mut(tab).task.role = role;
    update(tab, shell);
}

/// Whether the sender is waiting for answers, as far as the first rows tell.
fn is_expected(tab: &Tab) -> bool {
    const LOOKED_AT: usize = 200;
    if tab.editor.owner {
        return false;
    }
    let Some(answering) = current(tab) else { return false };
    let is_meant = answering.columns.status.is_some() || answering.columns.names().any(is_answer_name);
    let is_open = |row| {
        let Some(answer) = answering.answer(tab.model(), row) else { return false };
        let object = tab.model().at(answer.place.owner);
        let waits = answer.tone == Tone::Pending || rounds::asks_again(tab.reading(), &state(tab).task.verdict, object);
        waits && answering.first_definition(object).is_some_and(|id| tab.may_edit(answer.place, id).is_ok())
    };
    is_meant && tab.view.sheet.rows.iter().take(LOOKED_AT).any(is_open)
}

/// Puts the columns beside the text: the user's own, and those that they answer or compare.
pub(super) fn show_columns(tab: &mut Tab) {
    let Some(answering) = possible(tab) else { return };
    let task = &state(tab).task;
    let mut shown: Vec<&str> = Vec::new();
    let mut hidden: Vec<&str> = Vec::new();
    match &answering.about {
        Some(answers) => {
            // A narrow window has room for two, and the verdict must stand beside what it is on.
            let pair = [answers, &answering.columns];
            shown.extend(pair.iter().filter_map(|columns| columns.status.as_deref()));
            shown.extend(pair.iter().filter_map(|columns| columns.comment.as_deref()));
            // The other partners' statuses stand beside these. Their comments are in the details.
            for party in task.parties.iter().filter(|party| party.answer != *answers) {
                shown.extend(party.answer.status.as_deref());
                hidden.extend(party.answer.comment.as_deref().into_iter().chain(party.verdict.names()));
            }
        }
        None => {
            shown.extend(answering.columns.names());
            let is_filled =
                |name: &&str| tab.view.choice(&Column::Attribute((*name).into())).is_some_and(|it| it.is_filled);
            shown.extend(task.verdict.names().filter(is_filled));
        }
    }
    let shared = AnswerColumns::of(tab.model(), tab.reading()).unwrap_or_default();
    if answering.about.is_some() {
        hidden.extend(shared.names().chain(task.verdict.names()).filter(|name| !shown.contains(name)));
    }
    let [shown, hidden] =
        [shown, hidden].map(|names| names.into_iter().map(|name| Column::Attribute(name.into())).collect::<Vec<_>>());
    for column in &hidden {
        tab.view.show_column(column, false);
    }
    for column in shown.iter().rev() {
        tab.view.show_after(column, &Column::Main);
    }
}
