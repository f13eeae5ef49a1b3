//! The formatting bar that floats above a rich text while it is edited.

use egui::{Popup, PopupCloseBehavior, Rect, RectAlign, RichText, Ui, vec2};

use super::Finish;
use crate::richtext::Buffer;
use crate::ui::document::command::Command;
use crate::ui::document::shell::Shell;
use crate::ui::grid::commands::formatting as commands;
use crate::ui::kit::theme::{self, LABEL};
use crate::ui::kit::widgets;

pub(in crate::ui) fn show(ui: &Ui, editor: Rect, buffer: &Buffer, shell: &mut Shell) -> Option<Finish> {
    let anchor = editor.intersect(ui.clip_rect());
    let popup = Popup::new(egui::Id::unique("formatting bar"), ui.ctx().clone(), anchor, ui.layer_id())
        .align(RectAlign::TOP_START)
        .gap(9.0);
    let popup = popup
        .align_alternatives(&[RectAlign::TOP_END, RectAlign::BOTTOM_START, RectAlign::BOTTOM_END])
        .frame(egui::Frame::popup(ui.style()).inner_margin(3));
    let is_covered = !ui.memory(|memory| memory.allows_interaction(ui.layer_id()));
    let content = |ui: &mut Ui| ui.horizontal(|ui| buttons(ui, buffer, shell)).inner;
    popup.open(!is_covered).close_behavior(PopupCloseBehavior::IgnoreClicks).show(content)?.inner
}

fn buttons(ui: &mut Ui, buffer: &Buffer, shell: &mut Shell) -> Option<Finish> {
    ui.spacing_mut().item_spacing.x = 1.0;
    ui.spacing_mut().button_padding = vec2(7.0, 3.0);
    let italic = egui::FontId::new(LABEL, theme::face(false, true, false));
    let signs = [
        widgets::strong("B"),
        RichText::new("I").font(italic),
        RichText::new("U").underline(),
        RichText::new("S").strikethrough(),
        "x₂".into(),
        "x²".into(),
    ];
    let mut button = |ui: &mut Ui, sign: RichText, command: &'static Command, is_on: bool| {
        if widgets::switch(ui, sign, &command.hint(ui.ctx()), is_on).clicked() {
            shell.run(command);
        }
    };
    for ((command, format), sign) in commands::FORMATS.into_iter().zip(signs) {
        button(ui, sign, command, buffer.has(format));
    }
    ui.separator();
    button(ui, "•≡".into(), &commands::BULLETS, buffer.list() == Some(false));
    button(ui, "1.".into(), &commands::NUMBERS, buffer.list() == Some(true));
    if buffer.list().is_some() {
        button(ui, "⇤".into(), &commands::OUTDENT, false);
        button(ui, "⇥".into(), &commands::INDENT, false);
    }
    ui.separator();
    button(ui, "Link".into(), &commands::LINK, buffer.link().is_some());
    button(ui, "File".into(), &commands::FILE, false);
    for (label, menu) in [("Table", commands::TABLE_MENU), ("Colour", commands::COLOUR_MENU)] {
        if ui.add(widgets::flat(format!("{label} ▾"))).clicked() {
            shell.later(move |workspace| workspace.open_context_menu(menu));
        }
    }
    ui.separator();
    let hint = crate::ui::kit::input::key_names(
        ui.ctx(),
        "Enter finishes, Alt+Enter starts a paragraph, Shift+Enter a line, Esc cancels",
    );
    ui.add(widgets::flat(widgets::strong("Done"))).on_hover_text(hint).clicked().then_some(Finish::Commit(None))
}
