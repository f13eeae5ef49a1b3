//! The formatting bar of a rich text that is being edited. In the toolbar it covers none of the document.

use egui::{Popup, PopupCloseBehavior, Rect, RectAlign, RichText, Ui, vec2};

use super::Finish;
use crate::richtext::Buffer;
use crate::ui::document::command::Command;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::grid::commands::formatting as commands;
use crate::ui::kit::theme::{self, LABEL};
use crate::ui::kit::widgets;

const WIDTH: f32 = 560.0;

/// Takes the rest of the window's toolbar, if it is needed and fits. Returns whether it did.
pub(in crate::ui) fn dock(ui: &mut Ui, tab: &Tab, shell: &mut Shell) -> bool {
    let buffer = tab.editing.as_ref().and_then(|editing| editing.buffer());
    let Some(buffer) = buffer else { return false };
    // The search field has the same place, and must be there to take the focus.
    let is_searching = tab.search.wants_focus || ui.memory(|memory| memory.has_focus(tab.search_id()));
    if is_searching || !shell.dialogs.is_empty() || ui.available_width() < WIDTH {
        return false;
    }
    ui.separator();
    if let Some(finish) = ui.scope(|ui| buttons(ui, buffer, shell)).inner {
        shell.with_tab(move |tab, shell| super::end(tab, shell, finish));
    }
    true
}

/// Beside the editor, in a dialog or a narrow window.
pub(super) fn float(ui: &Ui, editor: Rect, buffer: &Buffer, shell: &mut Shell) -> Option<Finish> {
    if shell.has_formatting_bar {
        return None;
    }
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
    ui.add_enabled_ui(buffer.list().is_some(), |ui| {
        button(ui, "⇤".into(), &commands::OUTDENT, false);
        button(ui, "⇥".into(), &commands::INDENT, false);
    });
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
