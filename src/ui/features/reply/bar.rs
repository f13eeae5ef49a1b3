//! Below the rows: the statuses with their keys, and the way on.

use egui::{Response, RichText, TextWrapMode, Ui};

use super::task::{self, Role};
use super::{COLUMNS, LIBRARY, RESPOND, SEND, TAKE_IDENTICAL, answering, answers, earlier, library, state};
use crate::access::{self, Dialect};
use crate::ui::document::command::Command;
use crate::ui::document::mode::NEXT;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::differences::status_colours;
use crate::ui::kit::widgets;
use crate::view;

/// Further statuses have no key, and are in the cell's list.
const KEYS: usize = 9;

pub(super) fn show(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let frame = egui::Frame::new().fill(shell.theme.header).inner_margin(egui::vec2(10.0, 4.0));
    egui::Panel::bottom("reply").frame(frame).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(5.0, 3.0);
            if state(tab).task.role == Role::Supplier {
                for_supplier(ui, tab, shell)
            } else {
                for_customer(ui, tab, shell)
            }
        });
    });
}

/// In the standard's dialect only the owner adds columns.
fn is_barred(tab: &Tab) -> bool {
    let exist = task::current(tab).is_some_and(|answering| answering.columns.exist(tab.model()));
    !exist && !tab.editor.owner && access::dialect(tab.model(), tab.document()) == Dialect::Standard
}

/// A sheet has only the columns that the document has, so colleagues could not answer in it.
pub(super) fn offer_columns(ui: &mut Ui, tab: &Tab, shell: &mut Shell) {
    let task = &state(tab).task;
    if task.exists || task.role != Role::Supplier || is_barred(tab) {
        return;
    }
    ui.horizontal_wrapped(|ui| {
        let text = "This file has no columns for answers yet.";
        if super::is_on(tab) {
            ui.colored_label(shell.theme.warning.text, format!("⚠ {text}"))
        } else {
            ui.weak(text)
        };
        if ui.button("Add status and comment").clicked() {
            shell.with_tab(answering::add_columns);
        }
    });
}

fn for_supplier(ui: &mut Ui, tab: &Tab, shell: &mut Shell) {
    if is_barred(tab) {
        ui.weak("The sender has given you no columns for answers. Comment on a row under Review, or:");
        for command in [&RESPOND, &COLUMNS, &SEND] {
            run(ui, shell, command.label, command);
        }
        return;
    }
    if answering::choices(tab).is_empty() {
        ui.weak("Type your answer. Tab moves on.");
        let may_add = tab.editor.owner || access::dialect(tab.model(), tab.document()) != Dialect::Standard;
        if may_add && button(ui, "Add a status column").clicked() {
            shell.with_tab(answers::add_status);
        }
    } else {
        ui.weak(if state(tab).task.exists { "Click, or press its number:" } else { "Click your first answer:" });
        statuses(ui, tab, shell);
    }
    run(ui, shell, &format!("Next unanswered ({})", NEXT.shortcut(ui.ctx())), &NEXT);
    run(
        ui,
        shell,
        if library::is_searching(tab) { "Searching earlier answers…" } else { "Earlier answers…" },
        &LIBRARY,
    );
    if let identical @ 1.. = earlier::identical_count(tab) {
        run(ui, shell, &earlier::take_identical_label(identical), &TAKE_IDENTICAL);
    }
    run(ui, shell, SEND.label, &SEND);
}

fn for_customer(ui: &mut Ui, tab: &Tab, shell: &mut Shell) {
    let task = &state(tab).task;
    if !task.exists {
        ui.weak("This document holds no answers yet. Exchange → Merge replies… brings them in.");
        return;
    }
    if is_barred(tab) {
        ui.weak("Verdicts need columns that only the document’s owner may add: Edit → Edit as owner.");
        return;
    }
    ui.weak("Verdict on");
    for party in &task.parties {
        let role = Role::Customer(party.name.clone());
        let name =
            party.name.as_deref().unwrap_or(if task.parties.len() > 1 { "the shared columns" } else { "the answer" });
        let choice =
            egui::Button::selectable(role == task.role, view::shorten(name, 24)).wrap_mode(TextWrapMode::Extend);
        if ui.add(choice).accessible_name(format!("Verdict on {name}")).clicked() {
            shell.with_tab(move |tab, shell| answering::enter(tab, shell, role));
        }
    }
    ui.separator();
    statuses(ui, tab, shell);
    run(ui, shell, &format!("Next without a verdict ({})", NEXT.shortcut(ui.ctx())), &NEXT);
}

fn statuses(ui: &mut Ui, tab: &Tab, shell: &mut Shell) {
    for (number, name) in answering::choices(tab).iter().enumerate().take(KEYS) {
        let tone = tab.reading().tone(name);
        let tint = status_colours(shell.theme, tone);
        let text = RichText::new(format!("{}  {}", number + 1, view::shorten(name, 30))).size(12.0).color(tint.text);
        let button = egui::Button::new(text).fill(tint.fill).stroke(egui::Stroke::NONE).wrap_mode(TextWrapMode::Extend);
        let hint = format!("Sets this status in the selected rows. It counts as: {}.", tone.label().to_lowercase());
        if ui.add(button).on_hover_text(hint).clicked() {
            shell.with_tab(move |tab, shell| answering::set(tab, shell, number));
        }
    }
    if widgets::icon(ui, "⋯", "What the statuses mean").clicked() {
        shell.run(&COLUMNS);
    }
}

fn button(ui: &mut Ui, label: &str) -> Response {
    ui.add(widgets::flat(label).wrap_mode(TextWrapMode::Extend))
}

fn run(ui: &mut Ui, shell: &mut Shell, label: &str, command: &'static Command) {
    if button(ui, label).clicked() {
        shell.run(command);
    }
}
