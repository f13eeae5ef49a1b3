//! What a reply holds and lacks, before it is sent.

use egui::Ui;

use super::{progress, state};
use crate::exchange::reply::Tone;
use crate::exchange::survey::Quick;
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::file_commands;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::differences::status_colours;
use crate::ui::kit::widgets;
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

pub(in crate::ui) fn open(_: &mut Tab, shell: &mut Shell) {
    tab_form(shell, "Before you send it", 480.0, |ui, tab, shell| {
        let mut leaves = false;
        if let Some(found) = &state(tab).progress.counted {
            widgets::caption(ui, "Answers");
            ui.label(format!("{} of {} answered", found.tally.answered(), counted(found.tally.total(), "row")));
            ui.horizontal_wrapped(|ui| {
                for (tone, words) in TONES.into_iter().filter(|(tone, _)| found.tally.count(*tone) > 0) {
                    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
                    widgets::chip(
                        ui,
                        &format!("{} {words}", found.tally.count(tone)),
                        status_colours(shell.theme, tone),
                    );
                }
            });
            ui.label(counted(tab.derived.comments.threads.len(), "review comment"));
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
        for feature in tab.features {
            let Some(finding) = feature.before_sending(tab) else { continue };
            widgets::caption(ui, finding.caption);
            if point(ui, &finding.text, finding.name) {
                (finding.show)(tab);
                leaves = true;
            }
        }
        if let beyond @ 1.. = tab.editor.beyond_marks().len() {
            ui.label(format!("⚠ {} made as owner, which the sender’s tool may discard", counted(beyond, "edit")));
        }
        widgets::buttons(ui, |ui| {
            let saves = widgets::focus_first(widgets::primary(ui, "Save for sending…")).clicked();
            if saves {
                shell.run(&file_commands::SAVE_AS);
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
