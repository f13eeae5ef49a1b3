//! One card of a merge's plan: what is there now, beside what each partner proposes.

use egui::{Label, RichText, Ui};

use crate::access::listed;
use crate::exchange::merge::{Merge, Part, Proposal, Purpose, Standing};
use crate::ui::kit::theme::{SMALL, Theme};
use crate::ui::kit::{differences, widgets};
use crate::view;

/// This many proposals stand beside the present state. Further ones go below them.
const ABREAST: usize = 3;

pub(in crate::ui) fn show(ui: &mut Ui, merge: &mut Merge, card: usize, purpose: Purpose) {
    let title = merge.title(card);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.horizontal_wrapped(|ui| {
        ui.label(widgets::strong(&title));
        for reason in merge.reasons(card) {
            ui.weak(reason);
        }
    });
    if let Some(context) = merge.context(card) {
        ui.add(Label::new(RichText::new(context).weak()).truncate());
    }
    let proposals = merge.proposals(card);
    let parts: Vec<_> = proposals.iter().map(|proposal| merge.parts(card, proposal)).collect();
    let is_fixed = merge.standing(card) == Standing::Orphaned;
    let choice = |ui: &mut Ui, is_chosen: bool, label: &str| {
        if is_fixed {
            ui.weak(label);
            return false;
        }
        ui.radio(is_chosen, label).accessible_name(format!("{title}: {label}")).clicked()
    };
    let mut clicked: Option<Option<&Proposal>> = None;
    for first in (0..proposals.len()).step_by(ABREAST) {
        widgets::columns(ui, 1 + proposals.len().min(ABREAST), |ui, column| {
            let Some(place) = column.checked_sub(usize::from(!is_fixed)) else {
                let label = if purpose == Purpose::Merge { "Leave as it is" } else { "The sender’s" };
                if first == 0 {
                    if choice(ui, !merge.is_taken(card), label) {
                        clicked = Some(None);
                    }
                    present(ui, &merge.target.reading, &parts);
                }
                return;
            };
            let Some(proposal) = proposals.get(first + place) else { return };
            if place >= ABREAST {
                return;
            }
            if choice(ui, merge.is_chosen(card, proposal), &name(merge, card, proposal, purpose)) {
                clicked = Some(Some(proposal));
            }
            proposed(ui, &merge.target.reading, &parts[first + place]);
            if let Some(warning) = merge.warning(card, proposal) {
                ui.colored_label(Theme::of(ui.ctx()).warning.text, format!("⚠ {warning}"));
            }
        });
    }
    if let Some(proposal) = clicked {
        merge.choose(card, proposal);
    }
}

fn name(merge: &Merge, card: usize, proposal: &Proposal, purpose: Purpose) -> String {
    if purpose == Purpose::Update {
        return "Yours".to_owned();
    }
    let names: Vec<_> = proposal.partners.iter().map(|&partner| merge.partners[partner].name().to_owned()).collect();
    let is_in_own_column = merge.cards[card].items.iter().any(|&item| merge.items[item].is_in_own_column);
    listed(&names) + if is_in_own_column { ", in a column of their own" } else { "" }
}

/// What the target has now, in every attribute that some proposal is about.
fn present(ui: &mut Ui, reading: &view::Reading, proposals: &[Vec<Part>]) {
    let mut parts: Vec<&Part> = Vec::new();
    for part in proposals.iter().flatten() {
        if parts.iter().all(|known| known.aspect != part.aspect) {
            parts.push(part);
        }
    }
    if parts.iter().all(|part| part.old.is_empty()) && parts.iter().any(|part| !part.new.is_empty()) {
        ui.weak("(empty)");
    }
    for part in parts.iter().filter(|part| !part.old.is_empty()) {
        caption(ui, part, parts.len());
        if part.is_status {
            differences::status(ui, &part.old, reading.tone(&part.old));
        } else {
            ui.add(Label::new(view::shorten(&part.old, 1500)).wrap());
        }
    }
}

fn proposed(ui: &mut Ui, reading: &view::Reading, parts: &[Part]) {
    for part in parts {
        caption(ui, part, parts.len());
        if part.is_status {
            differences::status(ui, &part.new, reading.tone(&part.new));
        } else if part.old.is_empty() && parts.len() > 1 {
            // Green letters beside a red status would read as agreement.
            ui.add(Label::new(&part.new).wrap());
        } else {
            differences::words(ui, &part.old, &part.new);
        }
    }
}

/// A status and its comment explain themselves. More parts than that need their names.
fn caption(ui: &mut Ui, part: &Part, parts: usize) {
    if parts > 2 {
        ui.weak(RichText::new(&part.aspect).size(SMALL));
    }
}
