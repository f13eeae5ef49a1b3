//! Small widgets that several panels share.

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align, Button, Color32, Key, Layout, Modifiers, Response, RichText, Role, Sense, Stroke, TextEdit, Ui, WidgetInfo,
    vec2,
};

use super::theme::{self, LABEL, SMALL, Theme, Tint};

/// Where the name of a field stands. One that is too long always goes above.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum NameAt {
    Left,
    Above,
}

/// The button that Enter would choose.
pub(in crate::ui) fn primary(ui: &mut Ui, label: &str) -> Response {
    let theme = Theme::of(ui.ctx());
    let response = ui.add(
        Button::new(RichText::new(label).font(theme::bold(LABEL)).color(theme.on_accent))
            .fill(theme.accent)
            .stroke(Stroke::NONE),
    );
    if response.has_focus() {
        ui.painter().rect_stroke(response.rect.expand(1.5), 6, (1.5, theme.accent), egui::StrokeKind::Outside);
    }
    response
}

/// A button that shows its frame only when pointed at.
pub(in crate::ui) fn flat<'a>(label: impl egui::IntoAtoms<'a>) -> Button<'a> {
    Button::new(label).frame_when_inactive(false)
}

/// A button with a sign in place of its name.
pub(in crate::ui) fn icon(ui: &mut Ui, sign: impl Into<RichText>, name: &str) -> Response {
    switch(ui, sign, name, false)
}

/// An [`icon`] that is on or off.
pub(in crate::ui) fn switch(ui: &mut Ui, sign: impl Into<RichText>, name: &str, selected: bool) -> Response {
    let response = ui.add(flat(sign.into()).selected(selected).frame_when_inactive(selected));
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), selected, name));
    response.on_hover_text(name).on_disabled_hover_text(name)
}

pub(in crate::ui) fn chip(ui: &mut Ui, text: &str, tint: Tint) -> Response {
    ui.add(
        Button::new(RichText::new(text).size(12.0).color(tint.text))
            .fill(tint.fill)
            .stroke(Stroke::NONE)
            .corner_radius(12)
            .small()
            .min_size(vec2(0.0, 19.0))
            .truncate(),
    )
}

/// The title of a part of a panel.
pub(in crate::ui) fn caption(ui: &mut Ui, text: &str) {
    ui.add_space(8.0);
    ui.label(RichText::new(text.to_uppercase()).font(theme::bold(SMALL - 1.0)).color(Theme::of(ui.ctx()).faint));
}

pub(in crate::ui) fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).font(theme::bold(LABEL))
}

/// A line of text to type, with a name for screen readers.
pub(in crate::ui) fn field(ui: &mut Ui, text: &mut String, name: &str, width: f32) -> Response {
    ui.add(TextEdit::singleline(text).hint_text(name).desired_width(width).margin(vec2(6.0, 4.0))).accessible_name(name)
}

/// Gives a widget the focus while nothing has it, as the first one of a dialog should.
pub(in crate::ui) fn focus_first(response: Response) -> Response {
    if is_free_to_focus(&response) {
        response.request_focus();
    }
    response
}

fn is_free_to_focus(response: &Response) -> bool {
    response.ctx.memory(|memory| memory.focused().is_none() && memory.allows_interaction(response.layer_id))
        && !response.lost_focus()
}

/// Like [`focus_first`], and typing replaces the field's `text`.
pub(in crate::ui) fn focus_selecting(response: Response, text: &str) -> Response {
    if is_free_to_focus(&response) {
        select_all(&response, text);
    }
    response
}

/// Gives a field the focus, with all of its `text` selected.
pub(in crate::ui) fn select_all(response: &Response, text: &str) {
    let mut state = egui::text_edit::TextEditState::default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(&response.ctx, response.id);
    response.request_focus();
}

/// Whether Enter was pressed in a field.
pub(in crate::ui) fn entered(response: &Response) -> bool {
    response.lost_focus() && response.ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter))
}

/// A dialog's buttons, from the right.
pub(in crate::ui) fn buttons<T>(ui: &mut Ui, content: impl FnOnce(&mut Ui) -> T) -> T {
    ui.add_space(8.0);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 26.0), Layout::right_to_left(Align::Center), content).inner
}

/// Columns of equal width. Unlike egui's own, they stand apart and do not stretch their text.
pub(in crate::ui) fn columns(ui: &mut Ui, count: usize, mut column: impl FnMut(&mut Ui, usize)) {
    let usual = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 20.0);
    ui.columns(count, |columns| {
        for (index, ui) in columns.iter_mut().enumerate() {
            ui.spacing_mut().item_spacing.x = usual;
            ui.vertical(|ui| column(ui, index));
        }
    });
    ui.spacing_mut().item_spacing.x = usual;
}

/// A box on a panel.
pub(in crate::ui) fn card<T>(ui: &mut Ui, content: impl FnOnce(&mut Ui) -> T) -> T {
    let theme = Theme::of(ui.ctx());
    let frame = egui::Frame::new().fill(theme.page).stroke((1.0, theme.line)).corner_radius(6).inner_margin(8);
    let filling = |ui: &mut Ui| {
        ui.set_width(ui.available_width());
        content(ui)
    };
    frame.show(ui, filling).inner
}

/// A bar across the window, with text in its tint.
pub(in crate::ui) fn bar<T>(ui: &mut Ui, name: &str, tint: Tint, content: impl FnOnce(&mut Ui) -> T) -> T {
    let frame = egui::Frame::new().fill(tint.fill).inner_margin(vec2(12.0, 4.0));
    let toned = |ui: &mut Ui| {
        ui.visuals_mut().override_text_color = Some(tint.text);
        content(ui)
    };
    egui::Panel::top(name).frame(frame).show(ui, toned).inner
}

pub(in crate::ui) const LIST_ROW: f32 = 26.0;

/// One line of a list, cut to fit, with an aside at its right end.
pub(in crate::ui) fn list_row(ui: &mut Ui, text: RichText, aside: &str, selected: bool, indent: f32) -> Response {
    let theme = Theme::of(ui.ctx());
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), LIST_ROW), Sense::click());
    let name = text.text().to_owned();
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, selected, &name));
    let fill = if selected {
        theme.info.fill
    } else if response.hovered() {
        theme.hover
    } else {
        Color32::TRANSPARENT
    };
    let outline = if response.has_focus() { Stroke::new(1.0, theme.accent) } else { Stroke::NONE };
    ui.painter().rect(rect, 5, fill, outline, egui::StrokeKind::Inside);
    let aside = ui.painter().text(
        rect.right_center() - vec2(6.0, 0.0),
        egui::Align2::RIGHT_CENTER,
        aside,
        egui::FontId::proportional(SMALL),
        theme.faint,
    );
    let room = aside.left() - rect.left() - indent - 12.0;
    let galley =
        egui::WidgetText::from(text).into_galley(ui, Some(egui::TextWrapMode::Truncate), room, egui::TextStyle::Body);
    let elided = galley.elided;
    ui.painter().galley(rect.left_center() + vec2(6.0 + indent, -galley.size().y / 2.0), galley, theme.text);
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    if elided { response.on_hover_text(name) } else { response }
}

/// Takes the presses of Up and of Down, for a list that they move through while a field has the focus.
pub(in crate::ui) fn arrow_presses(ui: &Ui) -> [usize; 2] {
    let presses = [Key::ArrowUp, Key::ArrowDown]
        .map(|key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)));
    if presses != [0, 0] {
        ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
    }
    presses
}

/// Lets the page keys scroll the area that `ui` is in.
pub(in crate::ui) fn scroll_by_keys(ui: &Ui) {
    let pressed = |key| ui.input(|input| input.num_presses(key)) as f32;
    ui.scroll_with_delta(vec2(0.0, (pressed(Key::PageUp) - pressed(Key::PageDown)) * ui.clip_rect().height() * 0.8));
}

/// Each entry has a text and an aside. Returns the one that was clicked.
pub(in crate::ui) fn pick_list(
    ui: &mut Ui,
    count: usize,
    current: usize,
    reveal: bool,
    entry: impl Fn(usize) -> (String, String),
) -> Option<usize> {
    let height = room(ui, 240.0).min(10.0 * LIST_ROW);
    let mut area = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink(false);
    if reveal {
        area = area.vertical_scroll_offset((current as f32 * LIST_ROW - height / 2.0).max(0.0));
    }
    let list = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let row = |ui: &mut Ui, index: usize| {
            let (text, aside) = entry(index);
            (!text.is_empty() && list_row(ui, text.into(), &aside, index == current, 0.0).clicked()).then_some(index)
        };
        area.show_rows(ui, LIST_ROW, count, |ui, range| range.fold(None, |clicked, index| row(ui, index).or(clicked)))
            .inner
    };
    ui.scope(list).inner
}

/// The height that a dialog's list may take, when the rest of it takes `others`.
pub(in crate::ui) fn room(ui: &Ui, others: f32) -> f32 {
    (ui.ctx().content_rect().height() - others).max(80.0)
}

/// A drop-down among named things. Returns whether the choice changed.
pub(in crate::ui) fn choose<T: PartialEq + Clone>(
    ui: &mut Ui,
    name: &str,
    current: &mut T,
    choices: impl IntoIterator<Item = (T, String)>,
) -> bool {
    let choices: Vec<_> = choices.into_iter().collect();
    let before = current.clone();
    let shown = choices
        .iter()
        .find(|(choice, _)| choice == current)
        .map_or(String::new(), |(_, label)| crate::view::shorten(label, 36));
    let list = |ui: &mut Ui| {
        for (choice, label) in choices {
            ui.selectable_value(current, choice, label);
        }
    };
    egui::ComboBox::from_id_salt(name)
        .selected_text(shown)
        .height(400.0)
        .show_ui(ui, list)
        .response
        .accessible_name(name);
    *current != before
}

/// The sign of something that opens and closes.
pub(in crate::ui) fn triangle(ui: &Ui, centre: egui::Pos2, is_open: bool, colour: Color32) {
    let corners = [vec2(-4.0, -2.5), vec2(4.0, -2.5), vec2(0.0, 3.5)]
        .map(|corner| centre + if is_open { corner } else { corner.rot90() });
    ui.painter().add(egui::Shape::convex_polygon(corners.into(), colour, Stroke::NONE));
}

/// A field whose text is taken when the user leaves it. Returns the text then, if it changed.
pub(in crate::ui) fn settled_field(
    ui: &mut Ui,
    id: impl std::hash::Hash + std::fmt::Debug,
    current: &str,
    name: &str,
    width: f32,
) -> Option<String> {
    let id = ui.scope_id().with(id);
    // What was typed counts only from one frame to the next, so it never turns up later or in another document.
    let pass = ui.ctx().cumulative_pass_nr();
    let typed = ui.data(|data| data.get_temp::<(u64, String)>(id));
    let mut text = typed.filter(|(when, _)| when + 1 >= pass).map_or_else(|| current.to_owned(), |(_, text)| text);
    // A line of its own would lose the line ends of a longer text.
    let edit = if current.contains('\n') {
        TextEdit::multiline(&mut text).desired_rows(1)
    } else {
        TextEdit::singleline(&mut text)
    };
    let response = ui.add(edit.id(id.with("field")).desired_width(width).margin(vec2(6.0, 4.0))).accessible_name(name);
    let is_left = ui.input(|input| {
        (input.pointer.any_pressed() && !response.contains_pointer())
            || (input.modifiers.command && input.key_pressed(Key::Enter))
    });
    if is_left {
        response.surrender_focus();
    }
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, (pass, text)));
        return None;
    }
    ui.data_mut(|data| data.remove::<(u64, String)>(id));
    Some(text).filter(|text| text != current && !ui.input(|input| input.key_pressed(Key::Escape)))
}

/// Something with its name to the left, or `above` it.
pub(in crate::ui) fn named(ui: &mut Ui, name: &str, name_at: NameAt, content: impl FnOnce(&mut Ui)) {
    let width = (ui.available_width() * 0.4).min(170.0);
    let measured =
        |word: &str| ui.painter().layout_no_wrap(word.into(), egui::FontId::proportional(LABEL), Color32::PLACEHOLDER);
    let above = name_at == NameAt::Above || name.split_whitespace().any(|word| measured(word).size().x > width);
    let label = |ui: &mut Ui| {
        ui.add_space(3.0);
        ui.add(egui::Label::new(RichText::new(name).weak()).wrap());
    };
    ui.with_layout(if above { Layout::top_down(Align::Min) } else { Layout::left_to_right(Align::Min) }, |ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 2.0);
        ui.allocate_ui_with_layout(
            vec2(if above { ui.available_width() } else { width }, 0.0),
            Layout::top_down(Align::Min),
            |ui| {
                ui.set_min_width(width);
                label(ui);
            },
        );
        ui.vertical(content);
    });
}

/// A name and a text that can be selected and copied.
pub(in crate::ui) fn fact(ui: &mut Ui, name: &str, text: &str) {
    named(ui, name, if text.chars().count() > 60 { NameAt::Above } else { NameAt::Left }, |ui| {
        egui::Frame::new()
            .inner_margin(vec2(6.0, 3.0))
            .show(ui, |ui| ui.add(egui::Label::new(text).wrap().selectable(true)));
    });
}

/// A panel below the rows, with a title. `beside` fills the title's line. Returns whether it was closed.
pub(in crate::ui) fn panel_below<T>(
    ui: &mut Ui,
    title: &str,
    state: &mut T,
    beside: impl FnOnce(&mut Ui, &mut T),
    content: impl FnOnce(&mut Ui, &mut T),
) -> bool {
    let most = (ui.available_height() * 0.7).max(80.0);
    let panel = egui::Panel::bottom(title).resizable(true).default_size(most * 0.45).size_range(80.0..=most);
    let filled = |ui: &mut Ui| {
        ui.add_space(3.0);
        let head = |ui: &mut Ui| {
            ui.label(strong(title));
            beside(ui, state);
        };
        let (_, closed) =
            egui::Sides::new().shrink_left().show(ui, head, |ui| icon(ui, "✕", &format!("Close {title}")).clicked());
        content(ui, state);
        ui.take_available_space();
        closed
    };
    panel.show(ui, filled).inner
}
