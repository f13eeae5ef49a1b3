//! Modal windows, and the few kinds that most of them are made of.

pub(super) mod attachments;
pub(super) mod columns;
pub(super) mod help;
mod lists;
pub(super) mod picker;
pub(super) mod properties;
pub(super) mod rights;
pub(super) mod set_all;
pub(super) mod source;
pub(super) mod trace;
pub(super) mod types;

use std::time::{Duration, Instant};

use egui::{Key, Modifiers, Ui};

pub(super) use lists::{pick, pick_row};

use super::App;
use super::jobs::{self, Job};
use super::shell::{Dialog, Shell};
use super::tab::Tab;
use super::widgets;

/// Draws the open dialogs, and closes those that are done.
pub(super) fn show(app: &mut App) {
    let (ctx, theme) = (app.shell.ctx.clone(), app.shell.theme);
    let mut dialogs = std::mem::take(&mut app.shell.dialogs);
    let (count, mut index) = (dialogs.len(), 0);
    dialogs.retain_mut(|dialog| {
        index += 1;
        if let Some(stays) = dialog.unseen(app) {
            return stays;
        }
        let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(18).corner_radius(10);
        // egui stacks the layers of one order by their history. So dialogs lie below menus, and the last is raised.
        let id = egui::Id::unique(("dialog", index, dialog.title()));
        let area = egui::Modal::default_area(id).order(egui::Order::Middle);
        if index == count {
            ctx.move_to_top(area.layer());
        }
        let modal = egui::Modal::new(id).area(area).frame(frame).backdrop_color(egui::Color32::from_black_alpha(70));
        let had_popup = egui::Popup::is_any_open(&ctx);
        let shown = modal.show(&ctx, |ui| {
            ui.set_width(dialog.width().min(ctx.content_rect().width() - 60.0));
            ui.add(egui::Label::new(egui::RichText::new(dialog.title()).heading()).wrap());
            ui.add_space(4.0);
            if index < count {
                ui.disable();
            }
            let stays = dialog.show(ui, app);
            if let Some(refusal) = app.tab().and_then(|tab| tab.refusal.as_ref()).filter(|_| index == count) {
                ui.colored_label(theme.bad.text, format!("⚠ {refusal}"));
            }
            stays
        });
        let escaped =
            index == count && !had_popup && ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
        if escaped {
            app.with_tab(|tab, _| tab.refusal = None);
        }
        shown.inner && !escaped
    });
    if dialogs.len() != count {
        ctx.request_repaint();
    }
    app.shell.dialogs.splice(..0, dialogs);
}

/// A dialog that is a closure, which keeps its state in what it captures and returns whether it stays open.
pub(super) struct Form<F> {
    title: String,
    width: f32,
    show: F,
}

pub(super) fn form(
    shell: &mut Shell,
    title: impl Into<String>,
    width: f32,
    show: impl FnMut(&mut Ui, &mut App) -> bool + 'static,
) {
    shell.open(Form { title: title.into(), width, show });
}

/// A [`form`] about the tab in front, which closes if another comes to the front.
pub(super) fn tab_form(
    shell: &mut Shell,
    title: impl Into<String>,
    width: f32,
    mut show: impl FnMut(&mut Ui, &mut Tab, &mut Shell) -> bool + 'static,
) {
    let mut own = None;
    form(shell, title, width, move |ui, app| {
        let mut stays = false;
        app.with_tab(|tab, shell| stays = *own.get_or_insert(tab.id) == tab.id && show(ui, tab, shell));
        stays
    });
}

impl<F: FnMut(&mut Ui, &mut App) -> bool> Dialog for Form<F> {
    fn title(&self) -> String {
        self.title.clone()
    }

    fn width(&self) -> f32 {
        self.width
    }

    fn show(&mut self, ui: &mut Ui, app: &mut App) -> bool {
        (self.show)(ui, app)
    }
}

/// A dialog's last line, with Close alone. Returns whether the dialog stays.
pub(super) fn close_button(ui: &mut Ui) -> bool {
    widgets::buttons(ui, |ui| !ui.button("Close").clicked())
}

/// A dialog's last line. `Some(true)` for the action, `Some(false)` for Cancel.
///
/// Ctrl+Enter chooses the action, and so does Enter while no widget has the focus.
pub(super) fn confirm_buttons(ui: &mut Ui, action: &str, enabled: bool) -> Option<bool> {
    widgets::buttons(ui, |ui| {
        let button = ui.add_enabled_ui(enabled, |ui| widgets::primary(ui, action)).inner.on_hover_text("Ctrl+Enter");
        let (is_on_top, is_free) =
            ui.memory(|memory| (memory.allows_interaction(ui.layer_id()), memory.focused().is_none()));
        let pressed = |modifiers| ui.input_mut(|input| input.consume_key(modifiers, Key::Enter));
        let is_keyed =
            button.enabled() && is_on_top && (pressed(Modifiers::COMMAND) || (is_free && pressed(Modifiers::NONE)));
        let confirmed = button.clicked() || is_keyed;
        (ui.button("Cancel").clicked() || confirmed).then_some(confirmed)
    })
}

type Answer = Box<dyn FnOnce(&mut App)>;

/// A text with buttons. The first answer is the one that Enter gives; with none it is only a message.
pub(super) struct Question {
    title: String,
    text: String,
    answers: Vec<(String, Answer)>,
    dismiss: &'static str,
}

impl Question {
    pub fn new(title: &str, text: impl Into<String>) -> Self {
        Self { title: title.to_owned(), text: text.into(), answers: Vec::new(), dismiss: "Cancel" }
    }

    pub fn answer(mut self, label: &str, then: impl FnOnce(&mut App) + 'static) -> Self {
        self.answers.push((label.to_owned(), Box::new(then)));
        self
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

    fn show(&mut self, ui: &mut Ui, app: &mut App) -> bool {
        egui::ScrollArea::vertical()
            .max_height(widgets::room(ui, 220.0))
            .show(ui, |ui| ui.add(egui::Label::new(&self.text).selectable(true).sense(egui::Sense::DRAG)));
        widgets::buttons(ui, |ui| {
            let button = |ui: &mut Ui, index, label: &str| {
                if index == 0 { widgets::focus_first(widgets::primary(ui, label)) } else { ui.button(label) }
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
                app.shell.later(self.answers.remove(index).1);
            }
            clicked.is_none()
        })
    }
}

/// Asks for one line of text, which cannot be empty.
pub(super) fn ask_text(
    shell: &mut Shell,
    title: &str,
    name: &'static str,
    text: &str,
    then: impl FnOnce(&mut App, String) + 'static,
) {
    let (mut text, mut then) = (text.to_owned(), Some(then));
    form(shell, title, 420.0, move |ui, app| {
        let entered =
            widgets::entered(&widgets::focus_selecting(widgets::field(ui, &mut text, name, f32::INFINITY), &text));
        let text = text.trim().to_owned();
        let answer = confirm_buttons(ui, "OK", !text.is_empty()).or((entered && !text.is_empty()).then_some(true));
        if let Some(then) = then.take_if(|_| answer == Some(true)) {
            app.shell.later(|app| then(app, text));
        }
        answer.is_none()
    });
}

type Then<T> = Box<dyn FnOnce(&mut App, T)>;

/// See [`Shell::work`].
pub(super) struct Working<T> {
    title: String,
    job: Option<Job<T>>,
    started: Instant,
    then: Option<Then<T>>,
}

impl<T> Working<T> {
    pub fn new(title: String, job: Job<T>, then: impl FnOnce(&mut App, T) + 'static) -> Self {
        Self { title, job: Some(job), started: Instant::now(), then: Some(Box::new(then)) }
    }
}

impl<T: 'static> Dialog for Working<T> {
    fn title(&self) -> String {
        format!("{}…", self.title)
    }

    fn unseen(&mut self, app: &mut App) -> Option<bool> {
        /// Work that is done sooner shows nothing.
        const PATIENCE: Duration = Duration::from_millis(350);
        match (jobs::finished(&mut self.job), self.then.take_if(|_| self.job.is_none())) {
            (Some(Ok(result)), Some(then)) => app.shell.later(|app| then(app, result)),
            (Some(_), _) => {
                app.shell.error(&format!("{} failed", self.title), "This is a fault in reqdesk. Nothing was changed.")
            }
            (None, _) => {
                app.shell.ctx.request_repaint_after(Duration::from_millis(200));
                return (self.started.elapsed() < PATIENCE).then_some(true);
            }
        }
        Some(false)
    }

    fn show(&mut self, ui: &mut Ui, app: &mut App) -> bool {
        let fraction = self.job.as_ref().map_or(1.0, |job| job.progress.fraction());
        ui.add(egui::ProgressBar::new(fraction).desired_height(8.0).fill(app.shell.theme.accent))
            .accessible_name("Progress");
        widgets::buttons(ui, |ui| !ui.button("Cancel").clicked())
    }
}
