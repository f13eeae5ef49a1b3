//! What a reply holds and lacks, before it is sent.

use egui::Ui;

use super::progress::{self, Quick};
use super::reply::colours;
use crate::exchange::reply::Tone;
use crate::ui::commands::file;
use crate::ui::dialogs::tab_form;
use crate::ui::problems;
use crate::ui::shell::Shell;
use crate::ui::tab::Tab;
use crate::ui::widgets;
use crate::view::counted;

const TONES: [(Tone, &str); 5] = [
    (Tone::Agreed, "agreed"),
    (Tone::Partly, "agreed with reservations"),
    (Tone::Unclear, "to be clarified"),
    (Tone::Refused, "not agreed"),
    (Tone::Other, "with another status"),
];

const GAPS: [(Quick, &str); 3] = [
    (Quick::Unanswered, "without an answer"),
    (Quick::Lacking, "with a status that needs a comment"),
    (Quick::Flagged, "changed since your answer"),
];

pub(super) fn open(_: &mut Tab, shell: &mut Shell) {
    tab_form(shell, "Before you send it", 480.0, |ui, tab, shell| {
        let mut leaves = false;
        if let Some(found) = &tab.exchange.progress.counted {
            widgets::caption(ui, "Answers");
            ui.label(format!("{} of {} answered", found.tally.answered(), counted(found.tally.total(), "row")));
            ui.horizontal_wrapped(|ui| {
                for (tone, words) in TONES.into_iter().filter(|(tone, _)| found.tally.count(*tone) > 0) {
                    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
                    widgets::chip(ui, &format!("{} {words}", found.tally.count(tone)), colours(shell.theme, tone));
                }
            });
            ui.label(counted(tab.exchange.comments.threads.len(), "review comment"));
            widgets::caption(ui, "Gaps");
            let gaps = GAPS.map(|(quick, words)| (quick, words, found.objects(quick).len()));
            for (quick, words, count) in gaps.into_iter().filter(|(.., count)| *count > 0) {
                if point(ui, &format!("⚠ {} {words}", counted(count, "row")), quick.label()) {
                    shell.with_tab(move |tab, shell| progress::filter(tab, shell, quick));
                    leaves = true;
                }
            }
            if gaps.iter().all(|(.., count)| *count == 0) {
                ui.label("✓ None");
            }
        }
        widgets::caption(ui, "Problems in the file");
        if point(ui, &problems::count(&tab.problems), "Problems") {
            problems::reveal(tab);
            leaves = true;
        }
        if let beyond @ 1.. = tab.editor.beyond_marks().len() {
            ui.label(format!("⚠ {} made as owner, which the sender’s tool may discard", counted(beyond, "edit")));
        }
        widgets::buttons(ui, |ui| {
            let saves = widgets::focus_first(widgets::primary(ui, "Save for sending…")).clicked();
            if saves {
                shell.run(&file::SAVE_AS);
            }
            !(ui.button("Close").clicked() || saves || leaves)
        })
    });
}

/// Returns whether the user wants to see it.
fn point(ui: &mut Ui, text: &str, name: &str) -> bool {
    egui::Sides::new()
        .shrink_left()
        .wrap()
        .show(ui, |ui| ui.label(text), |ui| ui.link("Show").accessible_name(format!("Show: {name}")).clicked())
        .1
}
