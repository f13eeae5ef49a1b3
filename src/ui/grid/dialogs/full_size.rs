//! A cell at the width of the window, for a table that its column has no room for.

use egui::{Role, Sense, WidgetInfo};

use super::attachments;
use crate::ui::document::dialogs::tab_form;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::grid::values::{table_content, value_content};
use crate::ui::kit::modal::close_button;
use crate::ui::kit::rich::Highlighting;
use crate::ui::kit::widgets;
use crate::view::Column;

pub(in crate::ui) fn open(tab: &mut Tab, shell: &mut Shell) {
    let Some(index) = tab.view.cursor_row(tab.model()) else { return };
    let row = &tab.view.sheet.rows[index];
    let key = row.key;
    let is_main = tab.view.column_index(&Column::Main) == Some(tab.view.cursor.column);
    let content = match tab.current_cell() {
        _ if row.is_table && is_main => table_content(tab, key),
        Some((place, definition)) => value_content(tab, shell.theme, place.owner, definition),
        None => return,
    };
    tab_form(shell, tab.title(key), f32::INFINITY, move |ui, tab, shell| {
        let layout = tab.typesetter.layout(ui.ctx(), &content, ui.available_width() - 14.0);
        let room = widgets::room(ui, 170.0);
        egui::ScrollArea::both().max_height(room).min_scrolled_height(room).auto_shrink([false, true]).show(ui, |ui| {
            widgets::scroll_by_keys(ui);
            let (rect, response) = ui.allocate_exact_size(layout.size, Sense::hover());
            response.widget_info(|| WidgetInfo::labeled(Role::Document, true, "Full size"));
            ui.painter().rect_filled(rect, 0, shell.theme.page);
            let highlighting = Highlighting { interactive: Some(response.id), ..Highlighting::default() };
            if let Some(clicked) = layout.paint(ui, rect.min, &mut tab.typesetter.pictures, &highlighting) {
                attachments::follow(tab, shell, key, clicked);
            }
        });
        close_button(ui)
    });
}
