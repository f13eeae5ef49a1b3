//! Below the rows: what a reviewer can do, with its keys.

use egui::{TextWrapMode, Ui};

use super::{COMMENT, LIST, MARK, NEXT, SUGGEST, has_comments, state};
use crate::ui::document::command::Command;
use crate::ui::document::mode;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::input::key_names;
use crate::ui::kit::widgets;

pub(super) fn show(ui: &mut Ui, tab: &Tab, shell: &mut Shell) {
    let frame = egui::Frame::new().fill(shell.theme.header).inner_margin(egui::vec2(10.0, 4.0));
    egui::Panel::bottom("review").frame(frame).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(5.0, 3.0);
            ui.weak(key_names(ui.ctx(), "Select words by mouse or Ctrl+Shift+→, then:"));
            button(ui, shell, "Comment", &COMMENT);
            button(ui, shell, SUGGEST.label, &SUGGEST);
            ui.separator();
            button(ui, shell, MARK.label, &MARK);
            button(ui, shell, "Next not reviewed", &mode::NEXT);
            if has_comments(tab) {
                ui.separator();
                button(ui, shell, NEXT.label, &NEXT);
                let label = format!("All comments ({})", tab.derived.comments.threads.len());
                if ui
                    .add(egui::Button::selectable(state(tab).shows_list, label).wrap_mode(TextWrapMode::Extend))
                    .clicked()
                {
                    shell.run(&LIST);
                }
            }
        });
    });
}

fn button(ui: &mut Ui, shell: &mut Shell, label: &str, command: &'static Command) {
    let label = format!("{label} ({})", command.shortcut(ui.ctx()));
    if ui.add(widgets::flat(label).wrap_mode(TextWrapMode::Extend)).clicked() {
        shell.run(command);
    }
}
