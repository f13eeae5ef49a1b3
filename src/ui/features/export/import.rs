//! The preview of an import: each changed cell, and whether it is taken.

use egui::{Label, RichText, Ui};

use crate::convert::spreadsheet::import::{Cell, Plan, Verdict};
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::modal::{close_button, confirm_buttons};
use crate::ui::kit::theme::Theme;
use crate::ui::kit::widgets;
use crate::view::{counted, shorten};

const ROW: f32 = 70.0;

pub(super) fn open(tab: &mut Tab, shell: &mut Shell) {
    let draft = tab.editor.draft().clone();
    let owner = tab.editor.owner;
    let id = tab.id;
    let reading = tab.reading().clone();
    let plan = move |book, progress: &_| Ok((Plan::new(&draft, &reading, owner, &book, progress)?, book.name));
    super::read_sheet(shell, plan, move |workspace, (plan, name)| {
        workspace.bring_to_front(id);
        workspace.with(id, |tab, shell| preview(tab, shell, plan, name));
    });
}

fn preview(tab: &Tab, shell: &mut Shell, mut plan: Plan, name: String) {
    // What needs a decision comes first.
    plan.cells
        .sort_by_key(|cell| (cell.verdict != Verdict::Conflict, !cell.rewords(), cell.verdict != Verdict::Refused));
    let reworded = plan.cells.iter().filter(|cell| cell.rewords()).count();
    // A recipient who changes the sender's words should have meant to.
    let is_usual = |cell: &Cell| cell.verdict == Verdict::Change && (tab.editor.owner || !cell.rewords());
    let mut taken: Vec<_> = plan.cells.iter().map(is_usual).collect();
    let summary = plan.summary();
    let notes = plan.notes.join("\n");
    tab_form(shell, format!("Import {name}"), 760.0, move |ui, tab, shell| {
        ui.label(widgets::strong(&summary));
        if reworded > 0 {
            let warning = format!("⚠ The heading or text of a row is changed in {}.", counted(reworded, "cell"));
            ui.colored_label(shell.theme.warning.text, warning);
        }
        if !notes.is_empty() {
            egui::ScrollArea::vertical().id_salt("notes").max_height(70.0).show(ui, |ui| ui.weak(&notes));
        }
        if plan.cells.is_empty() {
            return close_button(ui);
        }
        ui.separator();
        let area = egui::ScrollArea::vertical().max_height(widgets::room(ui, 280.0)).auto_shrink([false, true]);
        area.show_rows(ui, ROW, taken.len(), |ui, range| {
            for index in range {
                let size = egui::vec2(ui.available_width(), ROW);
                ui.allocate_ui(size, |ui| ui.push_id(index, |ui| row(ui, &plan.cells[index], &mut taken[index])));
            }
        });
        let count = taken.iter().filter(|is_taken| **is_taken).count();
        let answer = confirm_buttons(ui, &format!("Take {}", counted(count, "change")), count > 0);
        if answer != Some(true) {
            return answer.is_none();
        }
        let mut chosen = plan.cells.iter().zip(&taken).filter(|(_, is_taken)| **is_taken);
        let done = tab.edit(shell, &format!("Import {name}"), |edit| chosen.try_for_each(|(cell, _)| cell.apply(edit)));
        if done.is_some() {
            tab.view.filter_again();
            shell.notify(format!("Took {} from {name}.", counted(count, "change")));
        }
        done.is_none()
    });
}

fn row(ui: &mut Ui, cell: &Cell, is_taken: &mut bool) {
    let theme = Theme::of(ui.ctx());
    let (word, tone) = match cell.verdict {
        Verdict::Change => ("Change", theme.good),
        Verdict::Conflict => ("Conflict", theme.warning),
        Verdict::Refused => ("Refused", theme.bad),
    };
    ui.set_height(ROW);
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.horizontal(|ui| {
        let title = [&*cell.subject, &cell.attribute]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(", ");
        ui.add_enabled(
            cell.verdict != Verdict::Refused,
            egui::Checkbox::new(is_taken, widgets::strong(shorten(&title, 70))),
        );
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            widgets::chip(ui, word, tone);
            ui.weak(&cell.address);
        });
    });
    let line = |ui: &mut Ui, text: RichText| ui.add(Label::new(text).truncate().show_tooltip_when_elided(false));
    let shown = |text: &str, most| if text.is_empty() { "(empty)".into() } else { shorten(text, most) };
    if !cell.attribute.is_empty() {
        let whole =
            format!("In the document:\n{}\n\nIn the sheet:\n{}", shown(&cell.old, 1500), shown(&cell.new, 1500));
        let [old, new] = from_first_difference(&cell.old, &cell.new);
        line(ui, format!("{}  →  {}", shown(&old, 50), shown(&new, 200)).into()).on_hover_text(whole);
    }
    if !cell.reason.is_empty() {
        line(
            ui,
            RichText::new(&cell.reason).color(if cell.verdict == Verdict::Refused {
                tone.text
            } else {
                theme.warning.text
            }),
        )
        .on_hover_text(&cell.reason);
    }
}

/// Two long texts without most of the start that they share, so that a line has room for what differs.
fn from_first_difference(old: &str, new: &str) -> [String; 2] {
    const CONTEXT: usize = 15;
    let shared = old.chars().zip(new.chars()).take_while(|(a, b)| a == b).count();
    let skipped = if shared > 2 * CONTEXT { shared - CONTEXT } else { 0 };
    [old, new].map(|text| (skipped > 0).then_some('…').into_iter().chain(text.chars().skip(skipped)).collect())
}
