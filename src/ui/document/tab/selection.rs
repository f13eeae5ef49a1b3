//! The cursor, and the cells that are selected with it.

use std::ops::RangeInclusive;

use super::cursor::Cursor;
use super::{Reveal, SheetView};
use crate::base::Direction;
use crate::model::{Id, Model};

impl SheetView {
    /// The sheet's row that has the cursor.
    pub fn cursor_row(&self, model: &Model) -> Option<usize> {
        self.sheet.find(model, self.cursor.key?)
    }

    /// Each row of the sheet once, from the one beyond the cursor round to the cursor's own.
    pub fn rows_from_cursor(&self, model: &Model, direction: Direction) -> impl Iterator<Item = usize> + use<> {
        let count = self.sheet.rows.len();
        let from = self.cursor_row(model).unwrap_or_default();
        (1..=count).map(move |step| match direction {
            Direction::Forward => (from + step) % count,
            Direction::Backward => (from + count - step) % count,
        })
    }

    pub fn select(&mut self, key: Id, column: usize) {
        self.cursor = Cursor { key: Some(key), column, ..Cursor::default() };
        self.scroll.reveal = Some(Reveal::Near);
    }

    /// Selects from where the selection began to here.
    pub fn extend(&mut self, model: &Model, key: Id, column: usize) {
        let anchor =
            self.cursor.anchor.or(self.cursor.key.map(|key| (key, self.cursor.column))).unwrap_or((key, column));
        let Some((from, to)) = self.place(model, anchor.0).zip(self.place(model, key)) else {
            return self.select(key, column);
        };
        // Rows that a filter leaves only as context are not edited along with the others.
        let rows = (from.min(to)..=from.max(to))
            .filter_map(|place| self.key_at(place))
            .filter(|&key| self.matches(key))
            .collect();
        self.cursor = Cursor {
            key: Some(key),
            column,
            part: None,
            anchor: Some(anchor),
            rows,
            whole_rows: self.cursor.whole_rows,
            ..Cursor::default()
        };
        self.scroll.reveal = Some(Reveal::Near);
    }

    /// Adds a row to the selection, or takes it out.
    pub fn toggle(&mut self, key: Id) {
        if self.cursor.rows.is_empty() {
            self.cursor.rows.extend(self.cursor.key);
        }
        if self.cursor.rows.remove(&key) {
            self.cursor.key = self.selected_keys().first().copied().or(Some(key));
        } else {
            self.cursor.rows.insert(key);
            self.cursor.key = Some(key);
        }
    }

    pub fn is_selected(&self, key: Id) -> bool {
        if self.cursor.rows.is_empty() { self.cursor.key == Some(key) } else { self.cursor.rows.contains(&key) }
    }

    pub fn has_several(&self) -> bool {
        self.cursor.rows.len() > 1 || self.selected_columns().count() > 1
    }

    /// From top to bottom.
    pub fn selected_keys(&self) -> Vec<Id> {
        if self.cursor.rows.is_empty() {
            Vec::from_iter(self.cursor.key)
        } else {
            self.shown
                .iter()
                .map(|&row| self.sheet.rows[row].key)
                .filter(|key| self.cursor.rows.contains(key))
                .collect()
        }
    }

    pub fn selected_columns(&self) -> RangeInclusive<usize> {
        let last = self.arrangement.columns.len() - 1;
        let cursor = self.cursor.column;
        let anchor = self.cursor.anchor.map_or(cursor, |(_, column)| column.min(last));
        if self.cursor.whole_rows { 0..=last } else { anchor.min(cursor)..=anchor.max(cursor) }
    }
}
