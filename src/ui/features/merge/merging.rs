//! What merging replies and taking a new revision share: choosing files, and carrying out what the user decided.

use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::rc::Rc;

use egui::Ui;

use crate::edit::{Edited, Transaction};
use crate::exchange::merge::{Merge, Report, Verdict};

use crate::ui::document::dialogs::picker;
use crate::ui::document::files;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;

use crate::base::name_of;
use crate::ui::kit::widgets;
use crate::view::{self, counted};

/// Files that a dialog lists, and that the file dialog on top of it adds to.
pub(super) type Chosen = Rc<RefCell<Vec<PathBuf>>>;

/// Set once a plan is carried out. Until then its form stays open below it, so that Cancel leads back to the files.
pub(super) type Done = Rc<Cell<bool>>;

/// Lists the files, and offers `button` while there are fewer than `most`.
pub(super) fn files_field(ui: &mut Ui, shell: &mut Shell, chosen: &Chosen, button: &str, most: usize) {
    chosen.borrow_mut().retain(|path| {
        let name = |ui: &mut Ui| ui.label(name_of(path)).on_hover_text(path.display().to_string());
        let remove = |ui: &mut Ui| widgets::icon(ui, "✕", &format!("Leave out {}", name_of(path))).clicked();
        !egui::Sides::new().shrink_left().truncate().show(ui, name, remove).1
    });
    if chosen.borrow().len() < most && ui.button(button).clicked() {
        ask(shell, chosen, button);
    }
}

pub(super) fn ask(shell: &mut Shell, chosen: &Chosen, title: &str) {
    let chosen = Rc::clone(chosen);
    picker::open(shell, title.trim_end_matches('…'), files::EXTENSIONS, move |_, path| {
        chosen.borrow_mut().retain(|known| *known != path);
        chosen.borrow_mut().push(path);
    });
}

/// As one undo step.
pub(super) fn carry_out(
    tab: &mut Tab,
    shell: &mut Shell,
    label: &str,
    merge: &Merge,
    apply: impl FnOnce(&mut Transaction) -> Edited<Report>,
) {
    let Some(report) = tab.edit(shell, label, apply) else { return };
    tab.view.filter_again();
    let count = |is_counted: fn(Verdict) -> bool| report.count_cards(is_counted);
    let mut summary = format!("Took {}.", counted(count(Verdict::is_taken), "change"));
    let flagged = count(|verdict| verdict == Verdict::Flagged);
    if flagged > 0 {
        summary += &format!(
            " {} given to other wording.",
            if flagged == 1 { "1 answer was".into() } else { format!("{flagged} answers were") }
        );
    }
    if let Some(note) = report.note_on_verdicts() {
        summary += &format!(" {note}");
    }
    if !merge.items.is_empty() {
        shell.notify(summary + " Undo takes all of it back.");
    }
    let mut lines = Vec::new();
    for entry in report.rulings.iter().filter(|entry| entry.verdict == Verdict::Unfit) {
        let item = &merge.items[entry.item];
        if let Some(offer) = item.taken_offer() {
            let line = merge.line(item, offer);
            let partner = merge.partners[offer.partner].name();
            let value = view::shorten(&line.new.unwrap_or_default(), 200);
            let why = entry.reason.as_deref().unwrap_or_default();
            lines.push(format!("•  {}, {}, from {partner}: “{value}”. {why}", line.subject, line.aspect));
        }
    }
    if !lines.is_empty() {
        let unfit = count(|verdict| verdict == Verdict::Unfit);
        shell.error(&format!("{} did not fit", counted(unfit, "change")), lines.join("\n"));
    }
}
