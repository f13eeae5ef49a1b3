//! The column headers: their names, widths and order.

use egui::{
    Align2, CursorIcon, Popup, PopupCloseBehavior, Rect, RichText, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2,
};

use super::column_menu::{column_actions, filter_editor, move_column};
use super::{Table, clipped};
use crate::ui::grid::column_popup::menu_id;
use crate::ui::kit::theme::{self, SMALL};
use crate::view::Column;

/// A title that is too wide loses its middle, since columns often differ only in their ends: “Comment supplier 02”,
/// “Comment (Acme)”.
fn fitted(ui: &Ui, title: &str, width: f32) -> std::sync::Arc<egui::Galley> {
    const LETTERS_AT_END: usize = 3;
    const LETTERS_BEFORE_BRACKET: usize = 8;
    let cut = laid_out(ui, title.to_owned(), width);
    if !cut.elided {
        return cut;
    }
    let letters: Vec<char> = title.chars().collect();
    let fitting = cut.rows.first().map_or(0, |row| row.glyphs.len());
    let keeping_end = |end_from: usize, least_kept: usize| {
        let (start, end) = letters.split_at(end_from);
        let end = String::from_iter(end);
        for kept in (least_kept..=fitting.min(start.len())).rev() {
            let text = format!("{}…{}", String::from_iter(&start[..kept]).trim_end(), end.trim_start());
            let shortened = laid_out(ui, text, width);
            if !shortened.elided {
                return Some(shortened);
            }
        }
        None
    };
    if title.ends_with(')')
        && let Some(bracket) = letters.iter().rposition(|&letter| letter == '(')
        && let Some(shortened) = keeping_end(bracket, LETTERS_BEFORE_BRACKET)
    {
        return shortened;
    }
    keeping_end(letters.len().saturating_sub(LETTERS_AT_END), LETTERS_AT_END).unwrap_or(cut)
}

fn laid_out(ui: &Ui, title: String, width: f32) -> std::sync::Arc<egui::Galley> {
    let text = egui::WidgetText::from(RichText::new(title).font(theme::bold(SMALL + 0.5)));
    text.into_galley(ui, Some(egui::TextWrapMode::Truncate), width, egui::TextStyle::Body)
}

impl Table<'_> {
    pub fn header(&mut self, ui: &mut Ui) {
        let theme = self.shell.theme;
        let area = ui.clip_rect();
        ui.painter().rect_filled(area, 0, theme.header);
        ui.painter().hline(area.x_range(), area.bottom() - 0.5, Stroke::new(1.0, theme.border));
        let columns = self.columns_in_view();
        for &(index, span, seen) in &columns {
            let rect = Rect::from_x_y_ranges(span, area.y_range());
            self.title(&clipped(ui, rect, Rect::from_x_y_ranges(seen, area.y_range())), index, rect);
        }
        for (index, span, _) in columns.into_iter().filter(|(_, span, seen)| span.max <= seen.max) {
            let Some((column, width)) = self.tab.view.arrangement.columns.get_mut(index) else { continue };
            let grip = Rect::from_x_y_ranges(span.max - 4.0..=span.max + 3.0, area.y_range());
            let response = ui
                .interact(grip, self.tab.id.with(("width", &*column)), Sense::CLICK | Sense::DRAG)
                .on_hover_cursor(CursorIcon::ResizeColumn);
            response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, format!("Width of {}", column.title())));
            ui.painter().vline(
                span.max - 0.5,
                area.y_range(),
                Stroke::new(1.0, if response.hovered() { theme.accent } else { theme.line }),
            );
            if response.dragged() {
                *width = (span.span() + response.drag_delta().x).round().clamp(40.0, 3000.0);
                let resized = column.clone();
                // While the main column fills the window, the edges to its right would not follow the pointer.
                if let Some(main) =
                    self.tab.view.column_index(&Column::Main).filter(|&main| main < index && resized != Column::Main)
                {
                    self.tab.view.arrangement.columns[main].1 = self.edges[main + 1] - self.edges[main];
                }
                ui.request_repaint();
            } else if response.double_clicked() && *column == Column::Main {
                *width = 0.0;
            }
        }
    }

    fn title(&mut self, ui: &Ui, index: usize, rect: Rect) {
        let theme = self.shell.theme;
        let view = &self.tab.view;
        let Some((column, _)) = view.arrangement.columns.get(index).cloned() else { return };
        let is_editable = view.choice(&column).is_some_and(|choice| choice.is_editable);
        let response = ui.interact(rect, self.tab.id.with(("header", &column)), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::ColumnHeader, true, column.title()));
        let sorted =
            view.sort.as_ref().filter(|sort| sort.column == column).map(|sort| if sort.descending { "↓" } else { "↑" });
        let filtered = view.filters.iter().any(|(filtered, _)| *filtered == column).then_some("▼");
        let signs: String = sorted.into_iter().chain(filtered).collect();
        if response.hovered() {
            ui.painter().rect_filled(rect.shrink(1.0), 0, theme.hover);
        }
        let signs = ui.painter().text(
            rect.right_center() - vec2(6.0, 0.0),
            Align2::RIGHT_CENTER,
            signs,
            theme::bold(SMALL),
            theme.accent,
        );
        let text = format!("{}{}", if is_editable { "✎ " } else { "" }, column.title());
        let galley = fitted(ui, &text, signs.left() - rect.left() - 10.0);
        ui.painter().galley(pos2(rect.left() + 10.0, rect.center().y - galley.size().y / 2.0), galley, theme.text);
        let response = response.on_hover_text(format!("{}: click to sort or filter, drag to move", column.title()));
        if let Some(pointer) = response.interact_pointer_pos()
            && (response.dragged() || response.drag_stopped())
        {
            let (target, span, _) = self
                .columns_in_view()
                .into_iter()
                .rfind(|(_, _, seen)| seen.min <= pointer.x)
                .unwrap_or((index, rect.x_range(), rect.x_range()));
            let edge = if target > index { span.max } else { span.min };
            ui.ctx().layer_painter(ui.layer_id()).vline(
                edge,
                rect.top()..=self.body.bottom(),
                Stroke::new(2.0, theme.accent),
            );
            if response.drag_stopped() {
                self.shell.with_tab(move |tab, shell| {
                    if tab.commit(shell) {
                        move_column(&mut tab.view, index, target);
                    }
                });
            }
        }
        let toggle = (response.clicked() || response.secondary_clicked()) && self.tab.commit(self.shell);
        let menu = Popup::menu(&response)
            .id(menu_id(self.tab, &column))
            .open_memory(toggle.then_some(egui::SetOpenCommand::Toggle));
        menu.close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
            ui.set_width(230.0);
            // A menu draws no frames, which its fields and boxes need.
            ui.scope_builder(egui::UiBuilder::new().style(ui.ctx().global_style()), |ui| {
                filter_editor(ui, self.tab, &column);
            });
            ui.separator();
            // The table is in the middle of a frame, so its columns change afterwards.
            if let Some(change) = column_actions(ui, &self.tab.view, index) {
                self.shell.with_tab(move |tab, _| change(&mut tab.view));
                ui.close();
            }
            crate::ui::document::feature::Area::ColumnMenu.fill(ui, self.tab, self.shell);
        });
    }
}

#[test]
fn a_title_that_is_too_wide_keeps_its_end() {
    let mut window = crate::ui::tests::Window::empty();
    window.harness.run_steps(1);
    let mut output = window.harness.ctx.run_ui(egui::RawInput::default(), |ui| {
        assert_eq!(fitted(ui, "Status", 120.0).text(), "Status");
        let title = fitted(ui, "Kommentar Lieferant 02", 120.0);
        assert!(title.text().starts_with("Kommentar") && title.text().ends_with("…02") && !title.elided);
        let title = fitted(ui, "Supplier Comment (Acme)", 130.0);
        assert!(title.text().starts_with("Supplier") && title.text().ends_with("…(Acme)"), "{}", title.text());
        let title = fitted(ui, "Supplier Comment (Acme Door Systems)", 130.0);
        assert!(title.text().starts_with("Supplier") && title.text().ends_with("…ms)"), "{}", title.text());
    });
    output.textures_delta.clear();
}
