//! Modal windows, and the few kinds that most of them are made of.

mod lists;
pub(in crate::ui) mod picker;

use std::time::{Duration, Instant};

use egui::Ui;

use super::shell::{Dialog, Shell};
use super::tab::Tab;
use super::workspace::Workspace;
use crate::ui::kit::jobs::{self, Job};
use crate::ui::kit::modal::{self, Level, Shown, confirm_buttons};
use crate::ui::kit::widgets;

pub(in crate::ui) use lists::{pick, pick_row};

/// Draws the open dialogs, and closes those that are done.
pub(in crate::ui) fn show(workspace: &mut Workspace) {
    let ctx = workspace.shell.ctx.clone();
    let mut dialogs = std::mem::take(&mut workspace.shell.dialogs);
    let count = dialogs.len();
    let mut index = 0;
    dialogs.retain_mut(|dialog| {
        index += 1;
        if let Some(stays) = dialog.unseen(workspace) {
            return stays;
        }
        let level = Level { index, is_on_top: index == count };
        let shown = modal::show(&ctx, level, dialog.title(), dialog.width(), |ui| {
            let stays = dialog.show(ui, workspace);
            if level.is_on_top
                && let Some(refusal) = workspace.tab().and_then(|tab| tab.refusal.as_ref())
            {
                ui.colored_label(workspace.shell.theme.bad.text, format!("⚠ {refusal}"));
            }
            stays
        });
        if matches!(shown, Shown::Escaped) {
            workspace.with_tab(|tab, _| tab.refusal = None);
        }
        matches!(shown, Shown::Stays)
    });
    if dialogs.len() != count {
        ctx.request_repaint();
    }
    workspace.shell.dialogs.splice(..0, dialogs);
}

/// A dialog that is a closure, which keeps its state in what it captures and returns whether it stays open.
pub(in crate::ui) struct Form<F> {
    title: String,
    width: f32,
    show: F,
}

pub(in crate::ui) fn form(
    shell: &mut Shell,
    title: impl Into<String>,
    width: f32,
    show: impl FnMut(&mut Ui, &mut Workspace) -> bool + 'static,
) {
    shell.open(Form { title: title.into(), width, show });
}

/// A [`form`] about the tab in front, which closes if another comes to the front.
pub(in crate::ui) fn tab_form(
    shell: &mut Shell,
    title: impl Into<String>,
    width: f32,
    mut show: impl FnMut(&mut Ui, &mut Tab, &mut Shell) -> bool + 'static,
) {
    let mut own = None;
    form(shell, title, width, move |ui, workspace| {
        let mut stays = false;
        workspace.with_tab(|tab, shell| stays = *own.get_or_insert(tab.id) == tab.id && show(ui, tab, shell));
        stays
    });
}

impl<F: FnMut(&mut Ui, &mut Workspace) -> bool> Dialog for Form<F> {
    fn title(&self) -> String {
        self.title.clone()
    }

    fn width(&self) -> f32 {
        self.width
    }

    fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) -> bool {
        (self.show)(ui, workspace)
    }
}

type Answer = Box<dyn FnOnce(&mut Workspace)>;

/// A text with buttons. The first answer is the one that Enter gives; with none it is only a message.
pub(in crate::ui) struct Question {
    title: String,
    text: String,
    answers: Vec<(String, Answer)>,
    dismiss: &'static str,
    is_cautious: bool,
}

impl Question {
    pub fn new(title: &str, text: impl Into<String>) -> Self {
        Self { title: title.to_owned(), text: text.into(), answers: Vec::new(), dismiss: "Cancel", is_cautious: false }
    }

    pub fn answer(mut self, label: &str, then: impl FnOnce(&mut Workspace) + 'static) -> Self {
        self.answers.push((label.to_owned(), Box::new(then)));
        self
    }

    /// Enter gives no answer, and dismisses it.
    pub fn cautious(self) -> Self {
        Self { is_cautious: true, ..self }
    }

    /// The label of the button that does nothing.
    pub fn dismiss(self, dismiss: &'static str) -> Self {
        Self { dismiss, ..self }
    }
}

impl Dialog for Question {
    fn title(&self) -> String {
        self.title.clone()
    }

    fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) -> bool {
        egui::ScrollArea::vertical()
            .max_height(widgets::room(ui, 220.0))
            .show(ui, |ui| ui.add(egui::Label::new(&self.text).selectable(true).sense(egui::Sense::DRAG)));
        widgets::buttons(ui, |ui| {
            let button = |ui: &mut Ui, index, label: &str| {
                if index == if self.is_cautious { self.answers.len() } else { 0 } {
                    widgets::focus_first(widgets::primary(ui, label))
                } else {
                    ui.button(label)
                }
            };
            let labels = self.answers.iter().map(|(label, _)| label.as_str()).chain([if self.answers.is_empty() {
                "OK"
            } else {
                self.dismiss
            }]);
            let clicked = labels
                .enumerate()
                .fold(None, |clicked, (index, label)| button(ui, index, label).clicked().then_some(index).or(clicked));
            if let Some(index) = clicked.filter(|&index| index < self.answers.len()) {
                workspace.shell.later(self.answers.remove(index).1);
            }
            clicked.is_none()
        })
    }
}

/// Asks for one line of text, which cannot be empty.
pub(in crate::ui) fn ask_text(
    shell: &mut Shell,
    title: &str,
    name: &'static str,
    text: &str,
    then: impl FnOnce(&mut Workspace, String) + 'static,
) {
    let mut text = text.to_owned();
    let mut then = Some(then);
    form(shell, title, 420.0, move |ui, workspace| {
        let entered =
            widgets::entered(&widgets::focus_selecting(widgets::field(ui, &mut text, name, f32::INFINITY), &text));
        let text = text.trim().to_owned();
        let answer = confirm_buttons(ui, "OK", !text.is_empty()).or((entered && !text.is_empty()).then_some(true));
        if let Some(then) = then.take_if(|_| answer == Some(true)) {
            workspace.shell.later(|workspace| then(workspace, text));
        }
        answer.is_none()
    });
}

type Then<T> = Box<dyn FnOnce(&mut Workspace, T)>;

/// See [`Shell::work`].
pub(in crate::ui) struct Working<T> {
    title: String,
    job: Option<Job<T>>,
    started: Instant,
    then: Option<Then<T>>,
}

impl<T> Working<T> {
    pub fn new(title: String, job: Job<T>, then: impl FnOnce(&mut Workspace, T) + 'static) -> Self {
        Self { title, job: Some(job), started: Instant::now(), then: Some(Box::new(then)) }
    }
}

impl<T: 'static> Dialog for Working<T> {
    fn title(&self) -> String {
        format!("{}…", self.title)
    }

    fn unseen(&mut self, workspace: &mut Workspace) -> Option<bool> {
        /// Work that is done sooner shows nothing.
        const PATIENCE: Duration = Duration::from_millis(350);
        match (jobs::finished(&mut self.job), self.then.take_if(|_| self.job.is_none())) {
            (Some(Ok(result)), Some(then)) => workspace.shell.later(|workspace| then(workspace, result)),
            (Some(_), _) => workspace
                .shell
                .error(&format!("{} failed", self.title), "This is a fault in reqdesk. Nothing was changed."),
            (None, _) => {
                workspace.shell.ctx.request_repaint_after(Duration::from_millis(200));
                return (self.started.elapsed() < PATIENCE).then_some(true);
            }
        }
        Some(false)
    }

    fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) -> bool {
        let fraction = self.job.as_ref().map_or(1.0, |job| job.progress.fraction());
        ui.add(egui::ProgressBar::new(fraction).desired_height(8.0).fill(workspace.shell.theme.accent))
            .accessible_name("Progress");
        widgets::buttons(ui, |ui| !ui.button("Cancel").clicked())
    }
}
