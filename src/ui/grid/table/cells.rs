//! What a cell shows, and how tall that makes its row.

use std::rc::Rc;
use std::sync::Arc;

use egui::{Vec2, vec2};

use super::Table;
use crate::access::RowPlace;
use crate::model::{DefinitionId, Id, ObjectId};
use crate::richtext::Weight;
use crate::ui::document::editing::Site;
use crate::ui::document::mode::Rows;
use crate::ui::grid::values::{attribute_line, flags, flaws, table_content, value_content};
use crate::ui::kit::rich::{Content, Layout};
use crate::ui::kit::theme::{BODY, LABEL, SMALL};
use crate::view::{self, Column, Nesting, Row};

pub(super) const PADDING: Vec2 = vec2(10.0, 6.0);
const INDENT: f32 = 14.0;
/// Rows that lie deeper are indented no further, so that the text keeps its room.
const DEEPEST_INDENT: usize = 5;
/// The room for the sign that opens and closes a row.
pub(super) const TWISTY: f32 = 16.0;
/// The room below a table that scrolls sideways.
pub(super) const SCROLL_BAR: f32 = 12.0;

pub(super) const DESPITE_FILTER: &str = "Shown despite the filter";

pub(super) struct MeasuredRow {
    pub height: f32,
    pub cells: Vec<Cell>,
    pub notes: Vec<super::margin::PlacedNote>,
}

#[derive(Default)]
pub(super) struct Cell {
    /// One below the other.
    pub pieces: Vec<Piece>,
    /// Where the text starts.
    pub left: f32,
    pub height: f32,
    /// The sender lets it be changed.
    pub granted: bool,
}

pub(super) struct Piece {
    pub what: What,
    pub layout: Arc<Layout>,
    /// From the cell's corner.
    pub offset: Vec2,
    pub size: Vec2,
    /// It says something about the row, and is not the column's own text.
    pub is_remark: bool,
}

impl Piece {
    pub fn has_words(&self) -> bool {
        matches!(self.what, What::Value(_) | What::Words | What::Table(_))
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum What {
    Value(DefinitionId),
    /// The table that the row's nodes make, with the node of each cell.
    Table(Vec<Id>),
    /// A remark on a value, which leads to its source.
    Flag(DefinitionId),
    /// Leads to the cell at the window's width.
    Enlarge,
    /// The number of the row's links, which leads along them.
    Links,
    /// The sign of the feature at this place in their list.
    Marker(usize),
    /// Chips of a feature's, which lead to the row's details.
    Badges,
    Editor,
    /// What the sender wrote outside any value.
    Words,
    Other,
}

impl Table<'_> {
    pub fn measure(&mut self, place: usize) -> Rc<MeasuredRow> {
        if let Some(row) = self.measured.get(&place) {
            return Rc::clone(row);
        }
        let index = self.tab.view.shown[place];
        // A column that is out of sight costs nothing, and leaves no gaps between the rows that nobody could explain.
        let mut cells: Vec<_> = (1..self.edges.len()).map(|_| Cell::default()).collect();
        for (column, ..) in self.columns_in_view() {
            cells[column] = self.cell(index, column);
        }
        let notes = self.place_notes(index, &cells);
        let heights = cells.iter().map(|cell| cell.height).chain(notes.last().map(|note| note.bottom()));
        let height = heights.fold(BODY + 6.0 + 2.0 * PADDING.y, f32::max).ceil();
        Rc::clone(self.measured.entry(place).or_insert(Rc::new(MeasuredRow { height, cells, notes })))
    }

    fn cell(&mut self, index: usize, column: usize) -> Cell {
        let row = self.tab.view.sheet.rows[index].clone();
        let width = self.edges[column + 1] - self.edges[column] - PADDING.x;
        let kind = self.tab.view.arrangement.columns[column].0.clone();
        let depth = if self.tab.view.is_flat() {
            0.0
        } else {
            (row.depth.min(DEEPEST_INDENT) as f32 * INDENT).min(width * 0.15)
        };
        let left = if kind == Column::Main { PADDING.x - 4.0 + depth + TWISTY } else { PADDING.x };
        let mut cell = Cell { left, height: PADDING.y, ..Cell::default() };
        let theme = self.shell.theme;
        let model = self.tab.model();
        let Some(place) = row.place() else {
            let missing = Content::plain(if kind == Column::Main {
                "⚠ The content of this row is not in the file."
            } else {
                ""
            });
            self.stack(
                &mut cell,
                What::Other,
                &missing.styled(LABEL, Weight::Regular, Some(theme.warning.text)),
                width,
            );
            cell.height += PADDING.y;
            return cell;
        };
        let definition = kind.definition(self.tab.reading(), model.at(place.owner));
        cell.granted = definition.is_some_and(|id| self.tab.editor.is_granted(place.into(), id).is_ok());
        match (&kind, definition) {
            (Column::Main, _) => self.main(&mut cell, index, &row, place, width),
            (Column::Id, _) => {
                let id = Content::plain(self.tab.reading().visible_id(model.at(place.owner))).styled(
                    SMALL + 0.5,
                    Weight::Regular,
                    Some(theme.faint),
                );
                cell.height += 2.0;
                self.stack(&mut cell, definition.map_or(What::Other, What::Value), &id, width);
            }
            (_, Some(definition)) => {
                let content = value_content(self.tab, theme, place.owner.into(), definition);
                self.value(&mut cell, place.owner.into(), definition, &content, width);
                for feature in self.tab.features {
                    let Some(reminder) = feature.reminder(self.tab, place, definition) else { continue };
                    self.stack(
                        &mut cell,
                        What::Other,
                        &Content::plain(reminder).styled(LABEL, Weight::Regular, Some(theme.bad.text)),
                        width,
                    );
                }
            }
            (Column::Own(own), None) => {
                let text = Content::plain(own.text(model.at(place.owner))).styled(LABEL + 0.5, Weight::Regular, None);
                self.stack(&mut cell, What::Words, &text, width);
            }
            (_, None) => {}
        }
        let has_id = self.tab.view.column_index(&Column::Id).is_some();
        if kind == if has_id { Column::Id } else { Column::Main } {
            self.markers(&mut cell, place.owner, width);
        }
        self.make_room_for_editor(&mut cell, index, column, width);
        cell.height += PADDING.y;
        cell
    }

    fn main(&mut self, cell: &mut Cell, index: usize, row: &Row, place: RowPlace, width: f32) {
        let theme = self.shell.theme;
        let model = self.tab.model().clone();
        let view = &self.tab.view;
        let object = place.owner;
        let reading = Arc::clone(&self.tab.derived.reading);
        let nesting = Nesting::of(!row.is_table && view.sheet.has_children(index));
        let mut main = reading.main(model.at(object), nesting);
        if row.is_table && view::has_table_copy(&reading, model.at(row.key)) {
            main.text = None;
        }
        let size = if row.is_heading { [17.5, 15.0, BODY][row.depth.min(2)] } else { BODY };
        let own_text = main
            .parts()
            .next()
            .filter(|_| row.is_heading || !view.sheet.has_headings)
            .map(|first| view::text_of(model.at(object), first))
            .unwrap_or_default();
        let number = row.in_table.as_deref().map_or_else(|| view.sheet.shown_number(index, &own_text), String::from);
        let text_left = cell.left;
        let top = cell.height;
        if !number.is_empty() {
            let style = if row.is_heading {
                (size, Weight::Bold, None)
            } else {
                (SMALL + 0.5, Weight::Regular, Some(theme.faint))
            };
            cell.height += if row.is_heading { 0.0 } else { 2.0 };
            self.stack(cell, What::Other, &Content::plain(number).styled(style.0, style.1, style.2), width);
            cell.left = cell.left + cell.pieces.last().map_or(0.0, |piece| piece.layout.size.x.ceil()) + 8.0;
            cell.height = top;
        }
        let after_number = cell.left;
        for definition in main.parts() {
            let is_text = main.text == Some(definition);
            let size = if main.heading == Some(definition) { size } else { BODY };
            let content = value_content(self.tab, theme, object.into(), definition).styled(
                size,
                if is_text { Weight::Regular } else { Weight::Bold },
                None,
            );
            self.value(cell, object.into(), definition, &content, width);
            cell.left = if row.is_heading { text_left } else { after_number };
        }
        if main.erased.is_some() {
            self.remark(cell, What::Other, &Content::chips(vec![(view::NO_TEXT.into(), theme.warning)]), width);
        }
        if main.parts().next().is_none() && !row.is_table {
            let wording = reading.wording(model.at(object), nesting);
            if let Some(name) = wording.heading {
                self.stack(cell, What::Words, &Content::plain(name).styled(size, Weight::Bold, None), width);
            }
            let weight = if row.is_heading { Weight::Bold } else { Weight::Regular };
            self.stack(
                cell,
                What::Words,
                &Content::plain(wording.text.unwrap_or_default()).styled(size, weight, None),
                width,
            );
        }
        cell.height = cell.height.max(top + if row.is_heading { (size * 1.41).round() } else { 0.0 });
        if row.is_table {
            let nodes = row.cells(&model).collect();
            self.stack(cell, What::Table(nodes), &table_content(self.tab, row.key), width);
            let layout = cell.pieces.last().map(|piece| Arc::clone(&piece.layout)).unwrap_or_default();
            self.offer_full_size(cell, width);
            if let Some(flag) = flaws(&layout) {
                self.remark(
                    cell,
                    What::Other,
                    &Content::plain(flag).styled(SMALL, Weight::Regular, Some(theme.warning.text)),
                    width,
                );
            }
        }
        if self.tab.mode.rows == Rows::AsPage && !row.is_heading {
            self.attribute_line(cell, object, width);
        }
        if self.is_despite_filter(row) {
            self.remark(cell, What::Other, &Content::chips(vec![(DESPITE_FILTER.into(), theme.neutral)]), width);
        }
        for feature in self.tab.features {
            let badges = feature.badges(self.tab, theme, object);
            if !badges.is_empty() {
                self.remark(cell, What::Badges, &Content::chips(badges), width);
            }
        }
        if self.tab.reading().is_deleted(model.at(object)) {
            self.remark(
                cell,
                What::Other,
                &Content::chips(vec![("Deleted in the sender’s tool".into(), theme.bad)]),
                width,
            );
        }
        cell.left = text_left;
    }

    /// On a page, the columns that are shown stand in a line below the text.
    fn attribute_line(&mut self, cell: &mut Cell, object: ObjectId, width: f32) {
        let line = attribute_line(self.tab, object);
        if !line.is_empty() {
            cell.height += 2.0;
            self.remark(
                cell,
                What::Words,
                &Content::plain(line).styled(SMALL + 0.5, Weight::Regular, Some(self.shell.theme.faint)),
                width,
            );
        }
    }

    /// A chapter that only places the rows below it is faint, and needs no words.
    pub fn is_despite_filter(&self, row: &Row) -> bool {
        let view = &self.tab.view;
        if !view.matches(row.key) {
            return !row.is_heading;
        }
        !view.is_filtering() && !view.passes(self.tab.model(), self.tab.reading(), row)
    }

    /// Above the last piece, if that has a table that does not fit, or only just.
    fn offer_full_size(&mut self, cell: &mut Cell, width: f32) {
        const CELLS_OF_A_LARGE_TABLE: usize = 12;
        let Some(piece) = cell.pieces.last() else { return };
        let spare = piece.size.x - piece.layout.size.x;
        if spare < -1.5 || (spare < 3.0 && piece.layout.cells.len() >= CELLS_OF_A_LARGE_TABLE) {
            let link = Content::plain("Show full-size").styled(SMALL, Weight::Regular, Some(self.shell.theme.accent));
            self.stack(cell, What::Enlarge, &link, width);
            if let [.., table, link] = &mut cell.pieces[..] {
                link.offset.y = table.offset.y;
                table.offset.y += link.size.y;
                std::mem::swap(table, link);
            }
        }
    }

    /// Side by side.
    fn markers(&mut self, cell: &mut Cell, object: ObjectId, width: f32) {
        let links = view::links_of(self.tab.model().at(object)).count();
        let theme = self.shell.theme;
        let mut markers = Vec::new();
        if links > 0 {
            let leads_to_a_row =
                view::links_of(self.tab.model().at(object)).any(|(link, other)| link.end(other).is_some());
            markers.push((What::Links, format!("⇄ {links}"), if leads_to_a_row { theme.accent } else { theme.faint }));
        }
        for (index, feature) in self.tab.features.iter().enumerate() {
            if let Some(marker) = feature.marker(self.tab, object) {
                markers.push((What::Marker(index), marker.text, theme.accent));
            }
        }
        let left = cell.left;
        let top = cell.height;
        for (what, text, colour) in markers {
            cell.height = top;
            self.stack(cell, what, &Content::plain(text).styled(SMALL, Weight::Regular, Some(colour)), width);
            cell.left += cell.pieces.last().map_or(0.0, |piece| piece.layout.size.x.ceil()) + 8.0;
        }
        cell.left = left;
    }

    fn value(&mut self, cell: &mut Cell, owner: Id, definition: DefinitionId, content: &Content, width: f32) {
        self.stack(cell, What::Value(definition), content, width);
        let flag = cell.pieces.last().and_then(|piece| flags(self.tab.model(), owner, definition, &piece.layout));
        self.offer_full_size(cell, width);
        if let Some(flag) = flag {
            self.remark(
                cell,
                What::Flag(definition),
                &Content::plain(flag).styled(SMALL, Weight::Regular, Some(self.shell.theme.warning.text)),
                width,
            );
        }
    }

    fn remark(&mut self, cell: &mut Cell, what: What, content: &Content, width: f32) {
        self.stack(cell, what, content, width);
        if let Some(piece) = cell.pieces.last_mut() {
            piece.is_remark = true;
        }
    }

    /// Puts something below what the cell has so far.
    fn stack(&mut self, cell: &mut Cell, what: What, content: &Content, width: f32) {
        let room = (width - cell.left).max(16.0);
        let layout = self.tab.typesetter.layout(&self.shell.ctx, content, room);
        let size = vec2(room, layout.size.y + if layout.size.x > room + 1.5 { SCROLL_BAR } else { 0.0 });
        cell.pieces.push(Piece { what, layout, offset: vec2(cell.left, cell.height), size, is_remark: false });
        cell.height += size.y;
    }

    /// The editor takes the place of its value, or else comes last.
    fn make_room_for_editor(&self, cell: &mut Cell, index: usize, column: usize, width: f32) {
        let view = &self.tab.view;
        let Some(editing) =
            self.tab.editing.as_ref().filter(|editing| editing.site == Site::Cell && view.cursor.column == column)
        else {
            return;
        };
        if view.cursor_row(self.tab.model()) != Some(index) {
            return;
        }
        let is_own = view.sheet.rows[index].object.is_some_and(|object| object == editing.place.owner);
        let at = cell
            .pieces
            .iter()
            .position(|piece| is_own && piece.what == What::Value(editing.definition))
            .unwrap_or_else(|| {
                let offset = vec2(cell.left, cell.height);
                let size = vec2(width - cell.left, 0.0);
                cell.pieces.push(Piece { what: What::Editor, layout: Arc::default(), offset, size, is_remark: false });
                cell.pieces.len() - 1
            });
        let growth = editing.height - cell.pieces[at].size.y;
        cell.pieces[at].what = What::Editor;
        cell.pieces[at].size.y = editing.height;
        for piece in &mut cell.pieces[at + 1..] {
            piece.offset.y += growth;
        }
        cell.height += growth;
    }
}
