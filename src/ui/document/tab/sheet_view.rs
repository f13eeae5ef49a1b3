//! How one sheet is looked at: its columns, the rows that are shown, the selection and the scroll position.

use std::sync::Arc;

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use super::cursor::Cursor;
use super::narrowing::{Arrival, Criteria, Narrowing};
use crate::edit::internal;
use crate::exchange::survey::Quick;
use crate::model::{DefinitionId, Id, Model, ObjectId};
use crate::ui::kit::jobs::Jobs;
use crate::ui::kit::settings::Settings;
use crate::view::{Column, ColumnChoice, Filter, Reading, Scope, Sheet, Sort};

pub(in crate::ui) struct SheetView {
    pub sheet: Arc<Sheet>,
    pub choices: Vec<ColumnChoice>,
    pub arrangement: Arrangement,
    pub filters: Vec<(Column, Filter)>,
    pub sort: Option<Sort>,
    /// Only the rows of these objects: a filter that no column can express.
    pub subset: Option<(Quick, Arc<HashSet<ObjectId>>)>,
    /// The next count is to replace the objects of `subset`.
    pub is_subset_outdated: bool,
    /// The sheet's rows that are shown, in their order on the screen.
    pub shown: Vec<usize>,
    pub cursor: Cursor,
    pub scroll: Scroll,
    pub collapsed: HashSet<Id>,
    /// The chapters that the user opened or closed in the outline.
    pub outline: hashbrown::HashMap<Id, bool>,
    /// The columns are as the user left them on an earlier day, and not those of the first view.
    pub is_recalled: bool,
    pub(super) is_stale: bool,
    pub(super) remembered: Arrangement,
    /// For each of the sheet's rows, its place in `shown`.
    pub(super) places: Vec<Option<usize>>,
    pub(super) narrowing: Narrowing,
}

/// What is remembered of a sheet.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::ui) struct Arrangement {
    /// With their widths. The main column takes the room that is left while its width is 0.
    pub columns: Vec<(Column, f32)>,
    /// How many columns stay in view when scrolling sideways.
    pub frozen: usize,
}

/// Counted in rows, since rows that were never shown have no height yet.
#[derive(Debug, Clone, Default)]
pub(in crate::ui) struct Scroll {
    /// A place in `shown`, and how much of that row is above the top.
    pub top: usize,
    pub offset: f32,
    pub x: f32,
    /// How many rows the last frame showed.
    pub page: usize,
    pub reveal: Option<Reveal>,
    /// Where an editor's caret was on the screen, after it moved.
    pub keep_in_view: Option<egui::Rangef>,
    /// The last move was by a page.
    pub paging: Option<Paging>,
}

#[derive(Debug, Clone, Copy)]
pub(in crate::ui) struct Paging {
    pub direction: crate::base::Direction,
    /// How many have been drawn since.
    pub frames: usize,
}

/// How to scroll to the cursor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::ui) enum Reveal {
    /// As little as it takes.
    Near,
    /// Not at all if it is in view, else so that its surroundings show too.
    InView,
    Top,
    /// Not to the cursor, but by this many screens, and the cursor follows.
    Pages(f32),
}

fn settings_key(model: &Model, scope: Scope) -> String {
    // A specification keeps its identifier from one revision to the next.
    let id = scope.specification().unwrap_or(model.header(0));
    format!("columns/{}", model[id].identifier)
}

impl SheetView {
    pub fn new(model: &Model, reading: &Reading, scope: Scope) -> Self {
        let sheet = Sheet::new(model, reading, scope);
        let mut view = Self {
            choices: ColumnChoice::all(model, reading, &sheet),
            cursor: Cursor { key: sheet.rows.first().map(|row| row.key), ..Cursor::default() },
            sheet: Arc::new(sheet),
            arrangement: Arrangement::default(),
            filters: Vec::new(),
            sort: None,
            subset: None,
            is_subset_outdated: false,
            shown: Vec::new(),
            scroll: Scroll::default(),
            collapsed: HashSet::new(),
            outline: hashbrown::HashMap::new(),
            is_recalled: false,
            is_stale: false,
            remembered: Arrangement::default(),
            places: Vec::new(),
            narrowing: Narrowing::default(),
        };
        view.reset_columns(model);
        view.remembered = view.arrangement.clone();
        view.cursor.column = view.column_index(&Column::Main).unwrap_or_default();
        view.list_rows(model);
        view
    }

    pub fn reset_columns(&mut self, model: &Model) {
        let mut columns = ColumnChoice::first_view(model, &self.sheet, &self.choices);
        // An export leaves them out, but the team has added them in order to see them.
        let is_teams =
            |&id: &DefinitionId| internal::column_of(model.at(id)).is_some_and(|it| !internal::is_signature(it));
        let after_text = columns.iter().position(|(column, _)| *column == Column::Main).map_or(0, |main| main + 1);
        let teams = self.choices.iter().filter(|choice| choice.definitions.iter().any(is_teams));
        columns.splice(after_text..after_text, teams.map(|choice| (choice.column.clone(), choice.width)));
        let columns: Vec<_> = columns
            .into_iter()
            .map(|(column, width)| (column.clone(), if column == Column::Main { 0.0 } else { width }))
            .collect();
        self.arrangement = Arrangement { frozen: usize::from(columns[0].0 == Column::Id), columns };
    }

    pub(super) fn recall(&mut self, model: &Model, settings: &Settings) {
        if let Some(arrangement) = settings.get(&settings_key(model, self.sheet.scope)) {
            self.arrangement = arrangement;
            self.is_recalled = true;
        }
        self.drop_missing_columns();
        self.remembered = self.arrangement.clone();
    }

    /// Once in each frame.
    pub fn update(&mut self, model: &Model, reading: &Arc<Reading>, jobs: &Jobs, settings: &mut Settings) {
        if self.arrangement != self.remembered {
            self.remembered = self.arrangement.clone();
            settings.set(&settings_key(model, self.sheet.scope), &self.arrangement);
        }
        self.cursor.column = self.cursor.column.min(self.arrangement.columns.len() - 1);
        self.narrow(model, reading, jobs);
        match self.narrowing.take_in() {
            Some(Arrival::First) => {
                self.collapsed.retain(|_| self.narrowing.matching.is_none());
                self.list_rows(model);
                let reveal = (!self.is_narrowed()).then_some(Reveal::InView);
                self.scroll = Scroll { x: self.scroll.x, reveal, ..Scroll::default() };
                self.cursor.rows.clear();
                if self.cursor_row(model).is_some_and(|row| !self.matches(self.sheet.rows[row].key)) {
                    let first = self.shown.iter().map(|&row| self.sheet.rows[row].key).find(|&key| self.matches(key));
                    self.cursor.key = first.or(self.cursor.key);
                }
            }
            Some(Arrival::More) => self.list_rows(model),
            None => {}
        }
    }

    /// Starts to filter and sort, if the criteria have changed.
    pub fn narrow(&mut self, model: &Model, reading: &Arc<Reading>, jobs: &Jobs) {
        let subset = self.subset.as_ref().map(|(_, objects)| objects);
        if !self.narrowing.is_for(&self.filters, &self.sort, subset) {
            let criteria = Criteria { filters: self.filters.clone(), sort: self.sort.clone(), subset: subset.cloned() };
            let cursor = self.cursor_row(model);
            self.narrowing.start(criteria, (model, reading, &self.sheet), cursor, jobs);
        }
    }

    /// After values came from outside. Unlike the user's own edits, they decide anew which rows pass the filters.
    pub fn filter_again(&mut self) {
        self.is_subset_outdated = true;
        self.narrowing.is_due = self.is_narrowed();
    }

    /// Whether more rows may yet pass the filters.
    pub fn is_filtering(&self) -> bool {
        self.narrowing.is_running()
    }

    pub fn is_narrowed(&self) -> bool {
        !self.filters.is_empty() || self.sort.is_some() || self.subset.is_some()
    }

    /// Sorted rows have no tree.
    pub fn is_flat(&self) -> bool {
        self.narrowing.is_sorted
    }

    pub fn match_count(&self) -> usize {
        self.narrowing
            .matching
            .as_ref()
            .map_or(self.sheet.rows.len(), |(keys, _)| keys.len().saturating_sub(self.narrowing.uncovered))
    }

    /// Whether a row would pass the filters if they were applied now.
    pub fn passes(&self, model: &Model, reading: &Reading, row: &crate::view::Row) -> bool {
        let is_in_subset =
            self.subset.as_ref().is_none_or(|(_, subset)| row.object.is_some_and(|id| subset.contains(&id)));
        is_in_subset && (self.filters.is_empty() || crate::view::passes(model, reading, &self.filters, row))
    }

    /// Whether a row passes the filters. One that does not is shown only to place those below it.
    pub fn matches(&self, key: Id) -> bool {
        self.narrowing.matching.as_ref().is_none_or(|(_, keys)| keys.contains(&key))
    }

    /// After the model changed its shape.
    pub(super) fn rebuild(&mut self, model: &Model, reading: &Reading, retyped: bool) {
        const SURVEYED_AT_ONCE: usize = 5000;
        let old_top = self.key_at(self.scroll.top);
        let old_place = self.cursor.key.and_then(|key| self.sheet.row_of(key)).and_then(|row| self.places[row]);
        self.sheet = Arc::new(Sheet::new(model, reading, self.sheet.scope));
        if retyped || self.sheet.rows.len() < SURVEYED_AT_ONCE {
            let known = std::mem::replace(&mut self.choices, ColumnChoice::all(model, reading, &self.sheet));
            // An attribute that was renamed keeps its place.
            for old in known
                .iter()
                .filter(|old| !old.definitions.is_empty() && self.choices.iter().all(|new| new.column != old.column))
            {
                let renamed =
                    self.choices.iter().find(|new| new.definitions == old.definitions).map(|new| new.column.clone());
                if let Some((index, renamed)) =
                    self.column_index(&old.column).zip(renamed.filter(|new| self.column_index(new).is_none()))
                {
                    self.arrangement.columns[index].0 = renamed;
                }
            }
            let is_signature =
                |&id: &DefinitionId| internal::column_of(model.at(id)).is_some_and(internal::is_signature);
            let is_new = |choice: &&ColumnChoice| {
                !choice.definitions.iter().all(is_signature)
                    && known.iter().all(|old| old.column != choice.column || old.definitions.is_empty())
            };
            self.show_added(
                &self.choices.iter().filter(is_new).map(|choice| choice.column.clone()).collect::<Vec<_>>(),
            );
            self.drop_missing_columns();
        }
        self.is_stale = false;
        self.shown = Vec::new();
        self.list_rows(model);
        self.scroll.top = old_top.and_then(|key| self.place(model, key)).unwrap_or(self.scroll.top);
        if self.cursor_row(model).is_none() {
            let key = self.key_at(old_place.unwrap_or_default().min(self.shown.len().saturating_sub(1)));
            self.cursor = Cursor { key, column: self.cursor.column, ..Cursor::default() };
        }
        self.cursor.rows.retain(|&key| self.sheet.row_of(key).is_some());
    }

    /// Brings the choice of columns up to date where only those for signatures came or went.
    pub(super) fn list_signatures(&mut self, model: &Model) {
        self.choices.retain(|choice| choice.definitions.iter().all(|&id| model.get(id).is_some()));
        let known = self.choices.len();
        for definition in model.all_definitions() {
            if !internal::column_of(definition).is_some_and(internal::is_signature) {
                continue;
            }
            let column = Column::of_attribute(definition);
            match self.choices.iter().position(|choice| choice.column == column) {
                None => self.choices.push(ColumnChoice::of_signature(definition)),
                Some(at) if at >= known => self.choices[at].definitions.push(definition.id()),
                Some(_) => {}
            }
        }
        self.drop_missing_columns();
    }

    /// Attributes that were just added show at once: “Status (A)” beside “Status”, and a few others beside the text.
    fn show_added(&mut self, added: &[Column]) {
        for column in added.iter().rev() {
            let is_origin = |(shown, _): &(Column, f32)| column.title().starts_with(&format!("{} (", shown.title()));
            let origin = self.arrangement.columns.iter().find(|shown| is_origin(shown)).map(|(shown, _)| shown.clone());
            if let Some(neighbour) = origin.or((added.len() <= 4).then_some(Column::Main)) {
                self.show_after(column, &neighbour);
            }
        }
    }

    /// Shows a column, or moves it, to the right of another.
    pub fn show_after(&mut self, column: &Column, neighbour: &Column) {
        let at_cursor = self.arrangement.columns.get(self.cursor.column).map(|(column, _)| column.clone());
        self.show_column(column, true);
        if let Some(index) = self.column_index(column)
            && !matches!(column, Column::Id | Column::Main)
        {
            let moved = self.arrangement.columns.remove(index);
            let place = self.column_index(neighbour).map_or(index, |neighbour| neighbour + 1);
            self.arrangement.columns.insert(place, moved);
        }
        self.cursor.column = at_cursor.and_then(|column| self.column_index(&column)).unwrap_or(self.cursor.column);
    }

    fn drop_missing_columns(&mut self) {
        let exists = |column: &Column| self.choices.iter().any(|choice| choice.column == *column);
        self.arrangement.columns.retain(|(column, width)| exists(column) && width.is_finite());
        self.filters.retain(|(column, _)| exists(column));
        if self.column_index(&Column::Main).is_none() {
            self.arrangement.columns.insert(0, (Column::Main, 0.0));
        }
        self.cursor.column = self.cursor.column.min(self.arrangement.columns.len() - 1);
    }

    pub fn column_index(&self, wanted: &Column) -> Option<usize> {
        self.arrangement.columns.iter().position(|(column, _)| column == wanted)
    }

    pub fn choice(&self, column: &Column) -> Option<&ColumnChoice> {
        self.choices.iter().find(|choice| choice.column == *column)
    }

    /// The main column cannot be hidden.
    pub fn show_column(&mut self, column: &Column, show: bool) {
        let index = self.column_index(column);
        let width = self.choice(column).map(|choice| choice.width);
        let columns = &mut self.arrangement.columns;
        match (index, width) {
            (Some(index), _) if !show && *column != Column::Main => drop(columns.remove(index)),
            (None, Some(width)) if show => {
                columns.insert(if *column == Column::Id { 0 } else { columns.len() }, (column.clone(), width));
            }
            _ => {}
        }
        self.cursor.column = self.cursor.column.min(columns.len() - 1);
    }

    /// Works out `shown` again, and keeps the top row where it is.
    pub fn list_rows(&mut self, model: &Model) {
        let rows = &self.sheet.rows;
        let top = self.shown.get(self.scroll.top).copied();
        let mut wanted = vec![self.narrowing.matching.is_none(); rows.len()];
        let matching =
            self.narrowing.matching.iter().flat_map(|(keys, _)| keys).filter_map(|&key| self.sheet.row_of(key));
        self.shown = if self.narrowing.is_sorted {
            matching.collect()
        } else {
            for row in matching {
                // The rows above it say where it is. Those above one that is wanted already are wanted too.
                for above in std::iter::once(row).chain(self.sheet.ancestors(row)) {
                    if wanted[above] {
                        break;
                    }
                    wanted[above] = true;
                }
            }
            let next =
                |&row: &usize| Some(if self.collapsed.contains(&rows.get(row)?.key) { rows[row].end } else { row + 1 });
            std::iter::successors(Some(0), next)
                .take_while(|&row| row < rows.len())
                .filter(|&row| wanted[row])
                .collect()
        };
        self.places = vec![None; rows.len()];
        for (place, &row) in self.shown.iter().enumerate() {
            self.places[row] = Some(place);
        }
        let nearest =
            |row: usize| std::iter::once(row).chain(self.sheet.ancestors(row)).find_map(|row| self.places[row]);
        self.scroll.top = top.and_then(nearest).unwrap_or(self.scroll.top).min(self.shown.len().saturating_sub(1));
        if let Some(row) = self.cursor_row(model).filter(|&row| self.places[row].is_none()) {
            self.cursor = Cursor {
                key: self.key_at(nearest(row).unwrap_or_default()),
                column: self.cursor.column,
                ..Cursor::default()
            };
        }
        self.cursor.key = self.cursor.key.or(self.key_at(0));
    }

    /// Makes a row show, whatever is collapsed or filtered.
    pub fn uncover(&mut self, model: &Model, key: Id) {
        let Some(row) = self.sheet.find(model, key).filter(|&row| self.places[row].is_none()) else { return };
        for above in self.sheet.ancestors(row) {
            self.collapsed.remove(&self.sheet.rows[above].key);
        }
        if let Some((order, keys)) = &mut self.narrowing.matching
            && keys.insert(self.sheet.rows[row].key)
        {
            order.push(self.sheet.rows[row].key);
            self.narrowing.uncovered += 1;
        }
        self.list_rows(model);
    }

    pub fn set_collapsed(&mut self, model: &Model, key: Id, collapsed: bool) {
        _ = if collapsed { self.collapsed.insert(key) } else { self.collapsed.remove(&key) };
        self.list_rows(model);
    }

    /// Shows this many levels.
    pub fn expand_to(&mut self, model: &Model, levels: usize) {
        let rows = self
            .sheet
            .rows
            .iter()
            .enumerate()
            .filter(|(index, row)| row.depth + 1 >= levels && self.sheet.has_children(*index));
        self.collapsed = rows.map(|(_, row)| row.key).collect();
        self.list_rows(model);
    }

    pub fn key_at(&self, place: usize) -> Option<Id> {
        self.shown.get(place).map(|&row| self.sheet.rows[row].key)
    }

    /// Where a row stands in `shown`.
    pub fn place(&self, model: &Model, key: Id) -> Option<usize> {
        self.places[self.sheet.find(model, key)?]
    }
}
