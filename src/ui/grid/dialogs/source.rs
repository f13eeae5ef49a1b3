//! A rich text's source, for experts and for what cannot be shown faithfully; and the original of a simplified one.

use egui::{CursorIcon, Rect, Role, Sense, TextEdit, Ui, WidgetInfo};

use crate::access::Place;
use crate::edit::Rejected;
use crate::model::{Content, DefinitionId, Text};
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::rich::{self, Highlighting};
use crate::ui::kit::widgets;
use crate::{richtext, xml};

/// Makes the remark in `rect` lead here.
pub(in crate::ui) fn flag(
    ui: &Ui,
    rect: Rect,
    id: egui::Id,
    tab: &Tab,
    shell: &mut Shell,
    value: Option<(Place, DefinitionId)>,
) {
    let Some((place, definition)) = value else { return };
    let response = ui
        .interact(rect, id.with("flag"), Sense::CLICK)
        .on_hover_cursor(CursorIcon::PointingHand)
        .on_hover_text("Click to see why");
    response.widget_info(|| WidgetInfo::labeled(Role::Link, true, format!("Remark on {}", tab.title(place.owner))));
    if response.clicked() {
        shell.with_tab(move |tab, shell| _ = tab.commit(shell).then(|| open(tab, shell, place, definition)));
    }
}

pub(in crate::ui) fn open(tab: &mut Tab, shell: &mut Shell, place: Place, definition: DefinitionId) {
    /// A longer source makes a text field crawl.
    const LONGEST: usize = 300_000;
    let value = tab.model().at(place.owner).value_or_default(definition).cloned();
    if let Some(original) = value.as_ref().filter(|value| value.simplified).and_then(|value| value.original.clone()) {
        return original_of(tab, shell, place, definition, original);
    }
    let stored = value.as_ref().map_or("<div/>", |value| value.text()).trim().replace("\r\n", "\n");
    let content = crate::ui::grid::values::value_content(tab, shell.theme, place.owner, definition);
    let layout = tab.typesetter.layout(&shell.ctx, &content, 700.0);
    let mut remarks: Vec<_> = layout.flaws.iter().map(|flaw| format!("⚠ Not shown as written: {flaw}.")).collect();
    if value.is_some_and(|value| value.simplified) {
        remarks.push("⚠ Another tool simplified this text, and the file does not hold the original.".into());
    }
    let mut markup = stored[..stored.floor_char_boundary(LONGEST)].to_owned();
    let is_whole = markup.len() == stored.len();
    tab_form(shell, format!("Source of {}", tab.title(definition)), 780.0, move |ui, tab, shell| {
        for remark in &remarks {
            ui.colored_label(shell.theme.warning.text, remark);
        }
        let locked = tab.may_edit(place, definition).err().map(|rejected| tab.explain(&rejected));
        let is_rich = tab.model()[definition].kind() == Some(crate::model::Kind::Xhtml);
        let locked = locked.or((!is_rich).then(|| "This is a plain text. It is edited in its cell.".into()));
        let locked = locked.or((!is_whole).then(|| "Only the start of this very long source is shown.".into()));
        egui::ScrollArea::vertical().max_height(widgets::room(ui, 260.0)).show(ui, |ui| {
            let mut shown = markup.as_str();
            let edit =
                if locked.is_none() { TextEdit::multiline(&mut markup) } else { TextEdit::multiline(&mut shown) };
            widgets::focus_first(
                ui.add(edit.font(egui::TextStyle::Monospace).desired_width(f32::INFINITY).desired_rows(10))
                    .accessible_name("Source"),
            );
        });
        if let Some(reason) = &locked {
            ui.weak(reason);
        }
        widgets::buttons(ui, |ui| {
            let is_changed = locked.is_none() && markup != stored;
            let applied = ui.add_enabled_ui(is_changed, |ui| widgets::primary(ui, "Apply")).inner.clicked()
                && apply(tab, shell, place, definition, &markup);
            let closed = ui.button(if is_changed { "Cancel" } else { "Close" }).clicked();
            if ui.button("Copy").clicked() {
                ui.ctx().copy_text(if is_whole { markup.clone() } else { stored.clone() });
            }
            tab.refusal.take_if(|_| closed);
            !applied && !closed
        })
    });
}

fn apply(tab: &mut Tab, shell: &mut Shell, place: Place, definition: DefinitionId, markup: &str) -> bool {
    // The reader is lenient with what arrives, but what is typed here is written as it stands.
    let fault = xml::strict::lax_spelling(markup).or_else(|| richtext::validate(markup).into_iter().next());
    if let Some(fault) = fault {
        tab.refuse(&Rejected::Invalid(format!("Line {}: {fault}.", xml::line_at(markup, fault.offset))));
        return false;
    }
    tab.edit(shell, "Edit source", |edit| edit.set_value(place, definition, Some(Content::Text(markup.into()))))
        .is_some()
}

fn original_of(tab: &Tab, shell: &mut Shell, place: Place, definition: DefinitionId, original: Text) {
    let content = rich::Content::markup(&original, tab.model()[place.owner].document);
    tab_form(shell, "Simplified by another tool", 640.0, move |ui, tab, shell| {
        ui.label("A tool could not show this text in full, and put a simpler one in its place. It can be edited once this original is restored:");
        widgets::card(ui, |ui| {
            let layout = tab.typesetter.layout(ui.ctx(), &content, ui.available_width());
            egui::ScrollArea::both().max_height(widgets::room(ui, 280.0)).show(ui, |ui| {
                let (rect, response) = ui.allocate_exact_size(layout.size, Sense::hover());
                response.widget_info(|| WidgetInfo::labeled(Role::Label, true, richtext::plain(&original)));
                layout.paint(ui, rect.min, &mut tab.typesetter.pictures, &Highlighting::default());
            });
        });
        match crate::ui::kit::modal::confirm_buttons(ui, "Restore the original", true) {
            Some(true) => {
                tab.edit(shell, "Restore the original", |edit| edit.restore_original(place, definition)).is_none()
            }
            answer => answer.is_none(),
        }
    });
}
