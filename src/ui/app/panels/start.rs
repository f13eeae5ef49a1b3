//! The start screen.

use egui::{RichText, Stroke, Ui, vec2};

use crate::ui::document::shell::Shell;
use crate::ui::document::{file_commands, files};
use crate::ui::kit::{theme, widgets};

pub(in crate::ui) fn show(ui: &mut Ui, shell: &mut Shell) {
    let theme = shell.theme;
    let area = ui.max_rect();
    let column = egui::Rect::from_center_size(area.center(), vec2(area.width().min(520.0) - 20.0, area.height()));
    let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(column));
    egui::ScrollArea::vertical().show(ui, |ui| {
        ui.add_space(area.height() * 0.12);
        ui.label(RichText::new("reqdesk").font(theme::bold(30.0)));
        ui.weak("Read, answer and review requirements that came as ReqIF.");
        ui.add_space(14.0);
        let is_hovered = ui.input(|input| !input.raw.hovered_files.is_empty());
        let frame = egui::Frame::new()
            .fill(if is_hovered { theme.selected } else { theme.header })
            .stroke(Stroke::new(1.0, theme.border));
        frame.corner_radius(10).inner_margin(28).show(ui, |ui| {
            ui.vertical_centered(|ui| {
                ui.label(RichText::new("Drop a .reqif or .reqifz file here").size(15.0));
                ui.weak("RIF files and SysML models open too.");
                ui.add_space(8.0);
                ui.spacing_mut().button_padding = vec2(22.0, 7.0);
                let open = widgets::primary(ui, "Open a file…");
                if open.clicked() {
                    shell.run(&file_commands::OPEN);
                }
                if shell.dialogs.is_empty() && !egui::Popup::is_any_open(ui.ctx()) {
                    widgets::focus_first(open);
                }
            });
        });
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            for command in [&file_commands::SAMPLE, &file_commands::NEW]
                .into_iter()
                .filter(|command| ui.button(command.label).clicked())
            {
                shell.run(command);
            }
        });
        ui.add_space(10.0);
        widgets::caption(ui, "Recent files");
        files::recent_list(ui, shell);
    });
}
