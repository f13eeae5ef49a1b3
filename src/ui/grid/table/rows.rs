//! Paints the rows in view, and takes the clicks on them.

use egui::{Color32, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2};

use super::cells::{Cell, PADDING, Piece, SCROLL_BAR, TWISTY, What};
use super::{Table, clipped};
use crate::access::Place;
use crate::model::{DefinitionId, Id, Kind};
use crate::ui::document::command::Command;
use crate::ui::grid::commands::{self, viewing};
use crate::ui::grid::dialogs::{attachments, source};
use crate::ui::grid::editors;
use crate::ui::kit::rich::{Counting, Highlighting};
use crate::ui::kit::widgets;
use crate::view::{self, Column, Row};

/// One cell on the screen.
pub(super) struct Spot<'a> {
    pub row: &'a Row,
    pub index: usize,
    pub column: usize,
    pub rect: Rect,
    pub cell: &'a Cell,
}

impl Table<'_> {
    pub fn rows(&mut self, ui: &mut Ui) {
        let sheet = std::sync::Arc::clone(&self.tab.view.sheet);
        let theme = self.shell.theme;
        let cursor_row = self.tab.view.cursor_row(self.tab.model());
        let mut top = self.body.top() - self.tab.view.scroll.offset.round();
        let mut rows = Vec::new();
        for place in self.tab.view.scroll.top..self.tab.view.shown.len() {
            if top >= self.body.bottom() {
                break;
            }
            let measured = self.measure(place);
            let rect = Rect::from_x_y_ranges(self.body.x_range(), top..=top + measured.height);
            top = rect.bottom();
            self.drawn.push((place, rect));
            rows.push((self.tab.view.shown[place], rect, measured));
        }
        self.tab.view.scroll.page = rows.len();
        let mut cursor = None;
        for (index, rect, measured) in rows {
            let row = &sheet.rows[index];
            for (column, span, seen) in self.columns_in_view() {
                let spot = Spot {
                    row,
                    index,
                    column,
                    rect: Rect::from_x_y_ranges(span, rect.y_range()),
                    cell: &measured.cells[column],
                };
                let clip = Rect::from_x_y_ranges(seen, rect.y_range());
                let mut ui = clipped(ui, spot.rect, clip);
                self.draw_cell(&mut ui, &spot, cursor_row == Some(index));
                cursor =
                    cursor.or((cursor_row == Some(index) && column == self.tab.view.cursor.column).then_some(clip));
            }
            let unsaved = &self.tab.derived.unsaved;
            let cells = row.cells(self.tab.model());
            let mut objects =
                cells.filter_map(|cell| self.tab.place_of(cell)).map(|place| place.owner).chain(row.object);
            if objects.any(|object| unsaved.contains(&Id::from(object))) || unsaved.contains(&row.key) {
                let mark = rect.with_max_x(rect.left() + 3.0);
                ui.painter().rect_filled(mark, 0, theme.changed);
                let response = ui
                    .interact(mark, self.tab.id.with(("changed", row.key)), Sense::hover())
                    .on_hover_text("Changed, and not saved yet");
                response.widget_info(|| {
                    WidgetInfo::labeled(Role::Status, true, format!("{} is changed", self.tab.title(row.key)))
                });
            }
        }
        if let Some(refusal) = &self.tab.refusal
            && self.shell.dialogs.is_empty()
        {
            self.bubble(ui, cursor.unwrap_or(self.body.with_max_y(self.body.top())), refusal);
        }
    }

    fn draw_cell(&mut self, ui: &mut Ui, spot: &Spot, has_cursor: bool) {
        let theme = self.shell.theme;
        let view = &self.tab.view;
        let rect = spot.rect;
        let in_selection =
            view.is_selected(spot.row.key) && view.has_several() && view.selected_columns().contains(&spot.column);
        let is_page = self.tab.mode.rows == crate::ui::document::mode::Rows::AsPage;
        let fill = match (spot.cell.granted && !is_page, has_cursor || view.is_selected(spot.row.key)) {
            _ if in_selection => theme.selected.lerp_to_gamma(theme.text_selection, 0.45),
            (true, _) => theme.editable,
            (_, true) => theme.selected,
            _ => Color32::TRANSPARENT,
        };
        ui.painter().rect_filled(rect, 0, fill);
        if !is_page {
            ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, Stroke::new(1.0, theme.line));
            ui.painter().vline(rect.right() - 0.5, rect.y_range(), Stroke::new(1.0, theme.line));
        }
        let id = self.tab.id.with((spot.row.key, spot.column));
        let response = ui.interact(rect, id, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| {
            WidgetInfo::selected(Role::Cell, true, has_cursor && view.cursor.column == spot.column, self.label(spot))
        });
        let is_cursor = has_cursor && view.cursor.column == spot.column;
        if !view.matches(spot.row.key) {
            ui.multiply_opacity(0.55);
        }
        if is_cursor {
            self.step_words(ui, spot, id);
        }
        for (number, piece) in spot.cell.pieces.iter().enumerate() {
            self.draw_piece(ui, spot, piece, id.with(number));
        }
        let view = &self.tab.view;
        if view.arrangement.columns[spot.column].0 == Column::Main
            && view.sheet.has_children(spot.index)
            && !view.is_flat()
        {
            self.twisty(ui, spot);
        }
        if is_cursor && !is_page && self.tab.view.cursor.key == Some(spot.row.key) {
            ui.painter().rect_stroke(rect, 0, (2.0, theme.accent), StrokeKind::Inside);
        }
        if has_cursor && spot.column == 0 {
            self.link_handle(ui, rect);
        }
        self.pointer(ui, spot, &response, is_cursor);
    }

    /// What a screen reader says: row, column and text.
    fn label(&self, spot: &Spot) -> String {
        let model = self.tab.model();
        let reading = self.tab.reading();
        let column = &self.tab.view.arrangement.columns[spot.column].0;
        let Some(object) = spot.row.object else { return format!("Missing row, {}", column.title()) };
        let name = Some(reading.visible_id(model.at(object)))
            .filter(|id| !id.is_empty())
            .unwrap_or_else(|| format!("Row {}", spot.index + 1));
        let is_huge = spot.cell.pieces.iter().any(|piece| piece.size.y > 20_000.0);
        let text = if is_huge {
            "a very long text".into()
        } else {
            view::shorten(&column.text(reading, model.at(object)), 2000)
        };
        let mut label =
            format!("{name}, {}{}: {text}", column.title(), if spot.cell.granted { " (editable)" } else { "" });
        // What stands in the cell beside its values is read out too.
        for piece in spot.cell.pieces.iter().filter(|piece| piece.is_remark) {
            label += &format!(" [{}]", piece.layout.text());
        }
        label
    }

    fn draw_piece(&mut self, ui: &mut Ui, spot: &Spot, piece: &Piece, id: egui::Id) {
        let rect = Rect::from_min_size(spot.rect.min + piece.offset, piece.size);
        if piece.what == What::Editor {
            return editors::show(&mut clipped(ui, rect, spot.rect), self.tab, self.shell);
        }
        let Some(object) = spot.row.object else { return };
        if piece.size.y <= 0.0 {
            return;
        }
        let shift = self.sideways(ui, rect, piece.layout.size.x, id);
        let ui = &clipped(ui, rect, rect.expand2(vec2(3.0, PADDING.y)));
        let search = &self.tab.search;
        let origin = rect.min - vec2(shift, 0.0);
        let is_current = search
            .current
            .is_some_and(|hit| hit.object == object && hit.definition.map(What::Value).as_ref() == Some(&piece.what));
        let pattern = if matches!(piece.what, What::Value(_) | What::Table(_)) { search.pattern() } else { None };
        let passages = self.highlights(spot.row, piece);
        let words = self.tab.view.cursor.words.as_ref().filter(|words| words.piece == id);
        let selection = words.map(|words| words.range());
        let marking = Highlighting {
            pattern,
            is_current,
            selection,
            passages,
            counting: Counting::Passages,
            interactive: Some(id),
        };
        if piece.has_words()
            && ui.rect_contains_pointer(rect)
            && ui.ctx().pointer_hover_pos().is_some_and(|point| piece.layout.is_on_text(point - origin.to_vec2()))
        {
            ui.ctx().set_cursor_icon(egui::CursorIcon::Text);
        }
        if let Some(clicked) = piece.layout.paint(ui, origin, &mut self.tab.typesetter.pictures, &marking) {
            attachments::follow(self.tab, self.shell, object.into(), clicked);
        }
        match &piece.what {
            What::Flag(definition) => source::flag(
                ui,
                rect.with_max_x(rect.left() + piece.layout.size.x),
                id,
                self.tab,
                self.shell,
                spot.row.place().map(|place| (place.into(), *definition)),
            ),
            What::Enlarge => self.marker(ui, spot, piece, id, &commands::cells::FULL_SIZE, "Show full-size".to_owned()),
            What::Links => self.marker(ui, spot, piece, id, &viewing::FOLLOW, viewing::FOLLOW.hint(ui.ctx())),
            What::Badges => self.marker(ui, spot, piece, id, &viewing::EXPLAIN, viewing::EXPLAIN.label.to_owned()),
            What::Marker(feature) => {
                if let Some(marker) = self.tab.features[*feature].marker(self.tab, object) {
                    self.marker(ui, spot, piece, id, marker.command, marker.hint.to_owned());
                }
            }
            What::Table(nodes) => {
                for (&node, cell) in nodes
                    .iter()
                    .zip(&piece.layout.cells)
                    .filter(|(_, cell)| ui.is_rect_visible(cell.translate(origin.to_vec2())))
                {
                    let cell = cell.translate(origin.to_vec2());
                    let is_cursor = self.tab.view.cursor.key == Some(node);
                    let text = || {
                        self.tab
                            .place_of(node)
                            .map(|place| self.tab.reading().summary(self.tab.model().at(place.owner), 200))
                    };
                    ui.interact(cell, id.with(node), Sense::hover()).widget_info(|| {
                        WidgetInfo::selected(
                            Role::Cell,
                            true,
                            is_cursor,
                            format!("Table cell: {}", text().unwrap_or_default()),
                        )
                    });
                    if is_cursor {
                        ui.painter().rect_stroke(cell, 0, (2.0, self.shell.theme.accent), StrokeKind::Inside);
                    }
                }
            }
            _ => {}
        }
    }

    fn marker(&mut self, ui: &Ui, spot: &Spot, piece: &Piece, id: egui::Id, command: &'static Command, name: String) {
        let rect = Rect::from_min_size(spot.rect.min + piece.offset, piece.layout.size);
        let key = spot.row.key;
        let column = spot.column;
        let response = ui.interact(rect.expand(2.0), id, Sense::CLICK).on_hover_cursor(egui::CursorIcon::PointingHand);
        response.widget_info(|| WidgetInfo::labeled(Role::Link, true, format!("{name}: {}", self.tab.title(key))));
        if response.on_hover_text(name).clicked() {
            self.shell.with_tab(move |tab, shell| {
                if tab.commit(shell) {
                    tab.view.select(key, column);
                    shell.run(command);
                }
            });
        }
    }

    /// How far something that is wider than its room is scrolled.
    fn sideways(&self, ui: &Ui, rect: Rect, width: f32, id: egui::Id) -> f32 {
        let hidden = width - rect.width();
        if hidden <= 1.5 {
            return 0.0;
        }
        // The bar stays in view while any of the table is.
        let bottom = rect.bottom().min(self.body.bottom()).max(rect.top() + SCROLL_BAR);
        let track = Rect::from_x_y_ranges(rect.x_range(), bottom - SCROLL_BAR..=bottom);
        let shift = ui.data(|data| data.get_temp::<f32>(id)).unwrap_or_default();
        let shift = super::scrolling::bar(ui, track, id.with("bar"), shift / hidden, rect.width() / width)
            .map_or(shift, |fraction| fraction * hidden);
        let wheel = if ui.rect_contains_pointer(rect) { ui.input(|input| input.smooth_scroll_delta.x) } else { 0.0 };
        let shift = (shift - wheel).clamp(0.0, hidden);
        ui.data_mut(|data| data.insert_temp(id, shift));
        shift
    }

    fn twisty(&mut self, ui: &Ui, spot: &Spot) {
        let key = spot.row.key;
        let is_open = !self.tab.view.collapsed.contains(&spot.row.key);
        let height = if spot.row.is_heading && spot.row.depth == 0 { 25.0 } else { 21.0 };
        let rect = Rect::from_min_size(
            spot.rect.min + vec2(spot.cell.left - TWISTY - 2.0, PADDING.y),
            vec2(TWISTY + 2.0, height),
        );
        let response = ui.interact(rect, self.tab.id.with(("twisty", key)), Sense::CLICK);
        response.widget_info(|| {
            WidgetInfo::labeled(
                Role::Button,
                true,
                format!("{} {}", if is_open { "Collapse" } else { "Expand" }, self.tab.title(key)),
            )
        });
        widgets::triangle(
            ui,
            rect.center(),
            is_open,
            if response.hovered() { self.shell.theme.accent } else { self.shell.theme.faint },
        );
        if response.clicked() {
            self.shell.with_tab(move |tab, shell| {
                if tab.commit(shell) {
                    tab.view.set_collapsed(tab.editor.model(), key, is_open);
                }
            });
        }
    }

    /// The row or table cell at a point, and which attribute is there.
    fn target(&self, ui: &Ui, spot: &Spot, point: Pos2) -> (Id, Option<DefinitionId>) {
        let local = point - spot.rect.min;
        let mut pieces = spot
            .cell
            .pieces
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, piece)| matches!(piece.what, What::Value(_) | What::Table(_)));
        match pieces.find(|(_, piece)| piece.offset.y <= local.y) {
            Some((_, Piece { what: What::Value(definition), .. })) => (spot.row.key, Some(*definition)),
            Some((number, Piece { what: What::Table(nodes), layout, offset, .. })) => {
                let shift = ui
                    .data(|data| data.get_temp::<f32>(self.tab.id.with((spot.row.key, spot.column)).with(number)))
                    .unwrap_or_default();
                let cell = layout.cells.iter().position(|cell| cell.contains(pos2(shift, 0.0) + local - *offset));
                (cell.and_then(|cell| nodes.get(cell).copied()).unwrap_or(spot.row.key), None)
            }
            _ => (spot.row.key, None),
        }
    }

    fn pointer(&mut self, ui: &Ui, spot: &Spot, response: &Response, is_cursor: bool) {
        if self.select_words(ui, spot, response) {
            return;
        }
        if response.secondary_clicked() {
            self.shell.later(|workspace| workspace.open_context_menu(commands::ROW_MENU));
        }
        let origin = ui.input(|input| input.pointer.press_origin().or(input.pointer.interact_pos()));
        let Some(point) = origin else {
            return;
        };
        if !(response.clicked() || response.secondary_clicked() || response.drag_started()) {
            return;
        }
        let (key, part) = self.target(ui, spot, point);
        let note = self.note_at(spot, point);
        let column = spot.column;
        let modifiers = ui.input(|input| input.modifiers);
        let clicked = response.clicked();
        let double = response.double_clicked();
        let dragged = response.drag_started();
        let is_handle = self.tab.view.arrangement.columns[column].0 == Column::Id;
        let inside = point
            - spot.rect.min
            - spot
                .cell
                .pieces
                .iter()
                .find(|piece| part.map(What::Value).as_ref() == Some(&piece.what))
                .map_or(PADDING, |piece| piece.offset);
        self.shell.with_tab(move |tab, shell| {
            if !tab.commit(shell) {
                return;
            }
            tab.refusal = None;
            shell.ctx.memory_mut(|memory| memory.request_focus(tab.table_id()));
            let was_selected = tab.view.is_selected(key);
            if clicked && modifiers.shift {
                tab.view.extend(tab.editor.model(), key, column);
            } else if clicked && modifiers.command {
                tab.view.toggle(key);
            } else if clicked || !was_selected || !tab.view.has_several() {
                tab.view.select(key, column);
                tab.view.cursor.part = part;
                tab.view.cursor.note = note;
                tab.view.cursor.whole_rows = is_handle;
            }
            tab.view.scroll.reveal = None;
            if dragged {
                super::dragging::start(&shell.ctx, is_handle || (was_selected && is_cursor));
            }
            // A second click opens a choice, and an empty cell, where it can mean nothing else.
            let invites = |(place, id): (Place, DefinitionId)| {
                let is_choice = matches!(tab.model()[id].kind(), Some(Kind::Enumeration | Kind::Boolean));
                (is_choice || tab.model()[place.owner].value(id).is_none_or(view::is_blank))
                    && !tab.is_senders_wording(place, id)
                    && tab.may_edit(place, id).is_ok()
            };
            if modifiers.is_none() && (double || (clicked && is_cursor && tab.current_cell().is_some_and(invites))) {
                editors::edit_cell(tab, shell, "");
                if let Some(editor) = editors::rich_editor(tab) {
                    editor.pointed = Some(inside.to_pos2());
                }
            }
        });
    }
}
