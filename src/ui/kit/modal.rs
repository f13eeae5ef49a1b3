//! The frame of a dialog, and its last line.

use egui::{Key, Modifiers, Ui};

use super::widgets;

/// A dialog's place among those that are open.
#[derive(Debug, Clone, Copy)]
pub(in crate::ui) struct Level {
    pub index: usize,
    pub is_on_top: bool,
}

/// What the user did with a dialog in this frame.
pub(in crate::ui) enum Shown {
    Stays,
    Closed,
    Escaped,
}

/// `content` returns whether the dialog stays open.
pub(in crate::ui) fn show(
    ctx: &egui::Context,
    level: Level,
    title: String,
    width: f32,
    content: impl FnOnce(&mut Ui) -> bool,
) -> Shown {
    let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(18).corner_radius(10);
    // egui stacks the layers of one order by their history. So dialogs lie below menus, and the last is raised.
    let id = egui::Id::unique(("dialog", level.index, &title));
    // It hangs from its top, so that a choice which makes it taller does not move from under the pointer.
    let top = egui::vec2(0.0, (ctx.content_rect().height() * 0.2 - 90.0).max(8.0));
    let area = egui::Modal::default_area(id).order(egui::Order::Middle).anchor(egui::Align2::CENTER_TOP, top);
    if level.is_on_top {
        ctx.move_to_top(area.layer());
    }
    let modal = egui::Modal::new(id).area(area).frame(frame).backdrop_color(egui::Color32::from_black_alpha(70));
    let had_popup = egui::Popup::is_any_open(ctx);
    let shown = modal.show(ctx, |ui| {
        ui.set_width(width.min(ctx.content_rect().width() - 60.0));
        ui.add(egui::Label::new(egui::RichText::new(title).heading()).wrap());
        ui.add_space(4.0);
        if !level.is_on_top {
            ui.disable();
        }
        content(ui)
    });
    if level.is_on_top && !had_popup && ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape)) {
        Shown::Escaped
    } else if shown.inner {
        Shown::Stays
    } else {
        Shown::Closed
    }
}

/// A dialog's last line, with Close alone. Returns whether the dialog stays.
pub(in crate::ui) fn close_button(ui: &mut Ui) -> bool {
    widgets::buttons(ui, |ui| !ui.button("Close").clicked())
}

/// A dialog's last line. `Some(true)` for the action, `Some(false)` for Cancel.
///
/// Ctrl+Enter chooses the action, and so does Enter while no widget has the focus.
pub(in crate::ui) fn confirm_buttons(ui: &mut Ui, action: &str, enabled: bool) -> Option<bool> {
    widgets::buttons(ui, |ui| {
        let keys = super::input::key_names(ui.ctx(), "Ctrl+Enter");
        let button = ui.add_enabled_ui(enabled, |ui| widgets::primary(ui, action)).inner.on_hover_text(keys);
        let (is_on_top, is_free) =
            ui.memory(|memory| (memory.allows_interaction(ui.layer_id()), memory.focused().is_none()));
        let pressed = |modifiers| ui.input_mut(|input| input.consume_key(modifiers, Key::Enter));
        let is_keyed =
            button.enabled() && is_on_top && (pressed(Modifiers::COMMAND) || (is_free && pressed(Modifiers::NONE)));
        let confirmed = button.clicked() || is_keyed;
        (ui.button("Cancel").clicked() || confirmed).then_some(confirmed)
    })
}
