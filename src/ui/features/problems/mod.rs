//! The Problems panel and the count in the status bar. The document is checked again, on another thread, after each edit.

mod list;
mod source;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex, PoisonError};

use egui::{Key, RichText, Ui};

use crate::base::Progress;
use crate::check::{Checker, Report};
use crate::edit::repair;
use crate::format::Draft;
use crate::ui::document::command::{Command, MenuItem};
use crate::ui::document::dialogs::Question;
use crate::ui::document::feature::{Area, Feature, Finding, Slot};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::input::NONE;
use crate::ui::kit::jobs::{self, Job};
use crate::ui::kit::widgets;

/// Kept in each tab.
#[derive(Default)]
struct State {
    checker: Arc<Mutex<Checker>>,
    /// The revision that the latest job is for.
    revision: Option<u64>,
    /// When the next job is to start.
    due: Option<f64>,
    job: Option<Job<Result<Checked, String>>>,
    /// It stays on show until the next is ready, so that the list does not flicker.
    latest: Option<Result<Arc<Checked>, String>>,
    /// How many errors the first check found.
    errors_at_first: Option<usize>,
    is_shown: bool,
    list: list::List,
}

/// A report, with the draft that its lines count in.
struct Checked {
    draft: Draft,
    report: Report,
}

impl State {
    fn checked(&self) -> Option<&Arc<Checked>> {
        self.latest.as_ref()?.as_ref().ok()
    }

    fn repairable(&self) -> usize {
        self.checked().map_or(0, |checked| checked.report.summary.repairable)
    }
}

static SHOW: Command = Command::tab("Problems", |tab, _| state_mut(tab).is_shown ^= true)
    .key(NONE, Key::F7)
    .checked(|workspace| workspace.tab().is_some_and(|tab| state(tab).is_shown));
static REPAIR: Command = Command::tab("Repair problems", repair_all).when(|tab| state(tab).repairable() > 0);

static MENU: &[MenuItem] = &[MenuItem::Command(&SHOW), MenuItem::Command(&REPAIR)];

pub(super) struct Problems;

impl Feature for Problems {
    fn menu(&self, slot: Slot) -> &'static [MenuItem] {
        match slot {
            Slot::View => MENU,
            _ => &[],
        }
    }

    fn update(&self, tab: &mut Tab, shell: &mut Shell) {
        check_when_due(tab, shell);
    }

    fn show(&self, area: Area, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
        match area {
            Area::BelowRows => panel(ui, tab, shell),
            Area::Status => status(ui, tab, shell),
            _ => {}
        }
    }

    fn before_sending(&self, tab: &Tab) -> Option<Finding> {
        Some(Finding { caption: "Problems in the file", name: "Problems", text: count(state(tab)), show: reveal })
    }
}

fn state(tab: &Tab) -> &State {
    tab.states.get()
}

fn state_mut(tab: &mut Tab) -> &mut State {
    tab.states.get_mut()
}

fn check_when_due(tab: &mut Tab, shell: &mut Shell) {
    let state = tab.states.get_mut::<State>();
    let now = shell.ctx.input(|input| input.time);
    if state.revision.replace(tab.editor.revision()) != state.revision {
        // A large document waits for a pause, so that checking it does not compete with the next edit.
        let pause = if tab.editor.model().len() > 20_000 { 0.7 } else { 0.0 };
        state.due = Some(now + pause);
        state.job = None;
    }
    if let Some(due) = state.due.filter(|due| *due > now) {
        shell.ctx.request_repaint_after_secs((due - now) as f32);
    } else if state.due.take().is_some() {
        let checker = Arc::clone(&state.checker);
        let draft = tab.editor.draft().clone();
        // The job before was cancelled, and soon lets go of the checker.
        state.job = Some(shell.jobs.start(move |progress| check(&checker, draft, progress)));
    }
    if let Some(outcome) = jobs::finished(&mut state.job) {
        state.latest = Some(outcome.unwrap_or_else(|_| Err("This is a fault in reqdesk.".into())).map(Arc::new));
        let errors = state.checked().map(|checked| checked.report.summary.errors);
        state.errors_at_first = state.errors_at_first.or(errors);
    }
}

fn check(checker: &Mutex<Checker>, draft: Draft, progress: &Progress) -> Result<Checked, String> {
    let report = checker.lock().unwrap_or_else(PoisonError::into_inner).check(&draft, progress);
    Ok(Checked { report: report.map_err(|error| error.to_string())?, draft })
}

fn repair_all(tab: &mut Tab, shell: &mut Shell) {
    let repairs = state(tab).checked().map(|checked| checked.report.repairs()).unwrap_or_default();
    let outcome = repair::apply(&mut tab.editor, &repairs);
    tab.refresh(shell);
    match outcome {
        Ok(done) if done.is_empty() => shell.notify("Nothing is left to repair."),
        Ok(done) => shell.open(Question::new("Repaired", format!("{}\n\nUndo takes all of it back.", done.join("\n")))),
        Err(rejected) => tab.refuse(&rejected),
    }
}

/// Below the rows.
fn panel(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    if !state(tab).is_shown {
        return;
    }
    let repairable = state(tab).repairable();
    let count = count(state(tab));
    let is_checking = (state(tab).job.is_some() || state(tab).due.is_some()) && state(tab).latest.is_some();
    let head = |ui: &mut Ui, shell: &mut Shell| {
        ui.weak(count);
        let label = format!("Repair {}", crate::view::counted(repairable, "problem"));
        let hint = "Repairs what has one safe repair. No text, identifier or right changes.";
        if repairable > 0 && ui.button(label).on_hover_text(hint).clicked() {
            shell.run(&REPAIR);
        }
        if is_checking {
            ui.weak("Checking again…");
        }
    };
    let body = |ui: &mut Ui, shell: &mut Shell| match state(tab).latest.clone() {
        Some(Ok(checked)) if checked.report.problems.is_empty() => {
            ui.label("The document follows the ReqIF standard, and has nothing that other tools are known to reject.");
        }
        Some(Ok(checked)) => list::show(ui, tab, shell, &checked),
        Some(Err(reason)) => {
            ui.colored_label(shell.theme.bad.text, format!("The check failed. {reason}"));
        }
        None => {}
    };
    if widgets::panel_below(ui, "Problems", shell, head, body) {
        state_mut(tab).is_shown = false;
    }
}

fn reveal(tab: &mut Tab) {
    tab.show_rows();
    state_mut(tab).is_shown = true;
}

fn count(state: &State) -> String {
    match &state.latest {
        Some(Ok(checked)) => checked.report.summary.to_string(),
        Some(Err(_)) => "Not checked".into(),
        None => "Checking…".into(),
    }
}

/// At the right end of the status bar.
fn status(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    // What came with the file is the sender's business, and no alarm to someone who reads it.
    let errors = state(tab).checked().map_or(0, |checked| checked.report.summary.errors);
    let has_new_errors = state(tab).errors_at_first.is_some_and(|at_first| errors > at_first);
    let text =
        RichText::new(count(state(tab))).color(if has_new_errors { shell.theme.bad.text } else { shell.theme.text });
    if ui.add(widgets::flat(text).small()).on_hover_text(SHOW.hint(ui.ctx())).clicked() {
        shell.run(&SHOW);
    }
}
