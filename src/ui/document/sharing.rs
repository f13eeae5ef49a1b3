//! A tab's companion file, and what happens when a colleague has saved first.

use std::path::Path;

use egui::Ui;

use super::dialogs::tab_form;
use super::shell::Shell;
use super::tab::Tab;
use crate::team::{self, Companion, Joining, Seen, Shelf, Side};
use crate::ui::kit::jobs::{self, Job};
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::tall_list::TallList;
use crate::ui::kit::widgets;
use crate::view::counted;

pub(in crate::ui) struct Sharing {
    /// Its internal columns are as they are on disk. Those of the open document are in the model.
    pub companion: Companion,
    pub seen: Seen,
    /// The document was not made here.
    pub has_sender: bool,
    /// Changes to the companion that are to be written, the oldest first.
    waiting: Vec<Amendment>,
    job: Option<Job<Result<Option<String>, team::Error>>>,
}

type Amendment = Box<dyn FnOnce(&mut Companion) + Send>;

impl Sharing {
    pub fn new(companion: Companion, seen: Seen) -> Self {
        Self { companion, seen, has_sender: true, waiting: Vec::new(), job: None }
    }
}

pub(in crate::ui) fn shelf(shell: &Shell, document: &Path) -> Shelf {
    Shelf::new(document, Some(&shell.folder.join("companions")))
}

/// Changes the companion at once. That of a document without a lasting file is written with its first save.
pub(in crate::ui) fn amend(tab: &mut Tab, change: impl Fn(&mut Companion) + Send + 'static) {
    change(&mut tab.sharing.companion);
    if tab.path.is_some() && tab.disk.hazard != Some(super::saving::Hazard::Fleeting) {
        tab.sharing.waiting.push(Box::new(change));
    }
}

/// Once in each frame, for every tab.
pub(in crate::ui) fn update(tab: &mut Tab, shell: &mut Shell) {
    match jobs::finished(&mut tab.sharing.job) {
        Some(Ok(Ok(Some(remark)))) => tab.remarks.push(remark),
        Some(Ok(Err(error))) => tab.remarks.push(format!("The companion file was not written. {error}")),
        _ => {}
    }
    if tab.sharing.job.is_none() {
        write(tab, shell);
    }
}

/// Before a tab goes, or the program ends.
pub(in crate::ui) fn finish(tab: &mut Tab, shell: &Shell) {
    for _ in 0..2 {
        if let Some(job) = tab.sharing.job.take() {
            job.wait();
        }
        write(tab, shell);
    }
}

fn write(tab: &mut Tab, shell: &Shell) {
    if let Some(path) = &tab.path
        && !tab.sharing.waiting.is_empty()
    {
        let shelf = shelf(shell, path);
        let waiting = std::mem::take(&mut tab.sharing.waiting);
        tab.sharing.job = Some(shell.jobs.start(move |_| {
            shelf.amend(|companion| {
                for change in waiting {
                    change(companion);
                }
            })
        }));
    }
}

/// Asks whose version counts wherever both have changed the same. `then` gets the joining with every choice made.
pub(super) fn ask(shell: &mut Shell, joining: Joining, then: impl FnOnce(&mut Tab, &mut Shell, Joining) + 'static) {
    let title = format!("You and a colleague have both changed {}", counted(joining.conflicts.len(), "row"));
    let mut pending = Some((joining, then));
    let mut list = TallList::default();
    tab_form(shell, title, 820.0, move |ui, tab, shell| {
        let Some((joining, _)) = &mut pending else { return false };
        ui.label("All other changes of both are kept. Choose which version counts here.");
        if joining.conflicts.len() > 1 {
            ui.horizontal(|ui| {
                for (side, label) in [(Side::Mine, "Mine everywhere"), (Side::Theirs, "Theirs everywhere")] {
                    if ui.button(label).clicked() {
                        for conflict in &mut joining.conflicts {
                            conflict.chosen = Some(side);
                        }
                    }
                }
            });
        }
        let height = widgets::room(ui, 260.0).min(170.0 * joining.conflicts.len() as f32);
        list.show(ui, height, joining.conflicts.len(), |ui, index| {
            widgets::card(ui, |ui| conflict_card(ui, joining, index));
        });
        let is_decided = joining.conflicts.iter().all(|conflict| conflict.chosen.is_some());
        let answer = confirm_buttons(ui, "Save", is_decided);
        if answer == Some(true)
            && let Some((joining, then)) = pending.take()
        {
            then(tab, shell, joining);
        }
        answer.is_none()
    });
}

fn conflict_card(ui: &mut Ui, joining: &mut Joining, index: usize) {
    let conflict = &mut joining.conflicts[index];
    ui.label(widgets::strong(&conflict.subject));
    if !conflict.text.is_empty() {
        ui.weak(&conflict.text);
    }
    widgets::columns(ui, 2, |ui, column| {
        let (side, label) = match (column, &conflict.colleague) {
            (0, _) => (Side::Mine, "Mine".to_owned()),
            (_, Some(name)) => (Side::Theirs, format!("Theirs ({name})")),
            (_, None) => (Side::Theirs, "Theirs".to_owned()),
        };
        ui.radio_value(&mut conflict.chosen, Some(side), &label)
            .accessible_name(format!("{label}: {}", conflict.subject));
        for part in &conflict.parts {
            let text = if side == Side::Mine { &part.mine } else { &part.theirs };
            widgets::fact(ui, &part.name, if text.is_empty() { "(empty)" } else { text });
        }
    });
}
