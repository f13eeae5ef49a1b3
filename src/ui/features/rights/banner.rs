//! The banner that says what may be edited.

use egui::text::LayoutJob;
use egui::{RichText, Sides, TextFormat, Ui};

use crate::ui::document::command::Command;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::theme::{self, LABEL};
use crate::ui::kit::widgets;

/// One sentence on what may be edited.
pub(in crate::ui) fn show(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let is_unmarked = !tab.derived.restricts[tab.document() as usize];
    let tone = if tab.editor.owner { shell.theme.warning } else { shell.theme.info };
    let mut parts = tab.derived.banners[tab.document() as usize].clone();
    if tab.editor.owner {
        let rest = if is_unmarked {
            " You can change everything."
        } else {
            " You can change everything; a recipient can change only the tinted cells."
        };
        parts = vec![("Editing as owner.".into(), true), (rest.into(), false)];
    }
    parts.splice(..0, tab.previewing.then(|| ("As the recipient sees it: ".into(), true)));
    let mut sentence = LayoutJob::default();
    for (part, is_name) in parts {
        sentence.append(
            &part,
            0.0,
            TextFormat::simple(if is_name { theme::bold(LABEL) } else { egui::FontId::proportional(LABEL) }, tone.text),
        );
    }
    let actions: &[(&str, &'static Command)] = match (tab.editor.owner, tab.previewing, is_unmarked) {
        (true, ..) => {
            &[("Stop", &super::OWNER), ("Preview as recipient", &super::PREVIEW), ("Set rights…", &super::RIGHTS)]
        }
        (_, true, _) => &[("Back to editing", &super::PREVIEW)],
        (.., true) => &[("Enable editing", &super::OWNER)],
        _ => &[],
    };
    widgets::bar(ui, "banner", tone, |ui| {
        Sides::new().shrink_left().wrap().show(
            ui,
            |ui| ui.label(sentence),
            |ui| {
                if actions.is_empty() && ui.link(RichText::new("Details").underline()).clicked() {
                    super::dialogs::explain(shell);
                }
                for (_, command) in
                    actions.iter().filter(|(label, _)| ui.add(egui::Button::new(*label).small()).clicked())
                {
                    shell.run(command);
                }
            },
        );
    });
}
