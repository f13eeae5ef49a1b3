//! Chooses which columns are shown.

use crate::ui::document::dialogs::tab_form;
use crate::ui::document::shell::Shell;
use crate::ui::kit::widgets;
use crate::view::Column;

pub(in crate::ui) fn open(shell: &mut Shell) {
    let mut typed = String::new();
    tab_form(shell, "Columns", 420.0, move |ui, tab, _| {
        ui.weak("Drag a column’s header to move it; click it to sort, filter or freeze.");
        widgets::focus_first(widgets::field(ui, &mut typed, "Find a column", f32::INFINITY));
        let mut choices = tab.view.choices.clone();
        choices.retain(|choice| {
            choice.column != Column::Main
                && choice.exists()
                && choice.column.title().to_lowercase().contains(&typed.to_lowercase())
        });
        let height = widgets::room(ui, 260.0).min(tab.view.choices.len() as f32 * 30.0);
        egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink(false).show(ui, |ui| {
            for choice in choices {
                let mut is_shown = tab.view.column_index(&choice.column).is_some();
                let note = [choice.is_editable.then_some("editable"), (!choice.is_filled).then_some("empty")]
                    .into_iter()
                    .flatten()
                    .collect::<Vec<_>>()
                    .join(", ");
                let (ticked, _) = egui::Sides::new().shrink_left().truncate().show(
                    ui,
                    |ui| ui.checkbox(&mut is_shown, choice.column.title()),
                    |ui| ui.weak(note + "   "),
                );
                if ticked.gained_focus() {
                    ticked.scroll_to_me(None);
                }
                tab.view.show_column(&choice.column, is_shown);
            }
        });
        widgets::buttons(ui, |ui| {
            let stays = !widgets::primary(ui, "Done").clicked();
            if ui.button("Reset").clicked() {
                tab.view.reset_columns(tab.editor.model());
                tab.view.cursor.column = 0;
            }
            stays
        })
    });
}
