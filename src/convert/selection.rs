//! Which rows and columns of a specification are exported.

use std::sync::Arc;

use hashbrown::HashSet;

use super::Error;
use crate::base::Progress;
use crate::model::{Model, ObjectId};
use crate::view::{self, Column, ColumnChoice, Filter, Reading, Scope, Sheet, Sort, TableParts};

#[derive(Debug, Clone)]
pub(crate) struct Selection {
    pub scope: Scope,
    pub columns: Columns,
    pub filters: Vec<(Column, Filter)>,
    /// The rows of other objects are left out.
    pub only: Option<Arc<HashSet<ObjectId>>>,
    pub sort: Option<Sort>,
    /// Internal columns may filter and sort, and are not written.
    pub is_for_partner: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Columns {
    /// Those that the window would first show.
    Usual,
    /// With their widths in pixels.
    These(Vec<(Column, f32)>),
    /// Every value of every object, the parts of tables included.
    All,
}

impl From<Scope> for Selection {
    fn from(scope: Scope) -> Self {
        Self { scope, columns: Columns::Usual, filters: Vec::new(), only: None, sort: None, is_for_partner: false }
    }
}

/// A [`Selection`], worked out.
pub(super) struct Chosen {
    pub title: String,
    pub sheet: Sheet,
    /// Into the sheet's rows. Those above a row that passes the filters stay, so that it keeps its context.
    pub rows: Vec<usize>,
    pub columns: Vec<(Column, f32)>,
    /// The rows are not in the order of their tree.
    pub is_sorted: bool,
    /// All that the sheet could show, if choosing has needed them.
    offered: Option<Vec<ColumnChoice>>,
}

impl Chosen {
    pub fn new(model: &Model, reading: &Reading, selection: &Selection, progress: &Progress) -> Result<Self, Error> {
        let parts = if selection.columns == Columns::All { TableParts::All } else { TableParts::WhereTelling };
        let sheet = Sheet::with_parts(model, reading, selection.scope, parts);
        let mut offered = None;
        let mut columns = match &selection.columns {
            Columns::These(columns) if !columns.is_empty() => columns.clone(),
            Columns::All => {
                let all = offered.insert(ColumnChoice::all(model, reading, &sheet));
                all.iter().map(|choice| (choice.column.clone(), choice.width)).collect()
            }
            _ => ColumnChoice::first_view(model, &sheet, offered.insert(ColumnChoice::all(model, reading, &sheet))),
        };
        if selection.is_for_partner {
            let internal: Vec<_> =
                model.all_definitions().filter(|it| it.is_internal()).map(Column::of_attribute).collect();
            columns.retain(|(column, _)| !internal.contains(column));
        }
        let mut shown = if selection.filters.is_empty() {
            vec![true; sheet.rows.len()]
        } else {
            view::filtered(model, reading, &sheet, &selection.filters, progress).ok_or(Error::Cancelled)?
        };
        if let Some(only) = &selection.only {
            for (is_shown, row) in shown.iter_mut().zip(&sheet.rows) {
                *is_shown &= row.object.is_some_and(|id| only.contains(&id));
            }
        }
        if selection.sort.is_none() {
            for (index, row) in sheet.rows.iter().enumerate().rev() {
                if let Some(parent) = row.parent {
                    shown[parent] |= shown[index];
                }
            }
        }
        let mut rows = (0..shown.len()).filter(|&row| shown[row]).collect();
        if let Some(sort) = &selection.sort {
            rows = view::sorted(model, reading, &sheet, rows, sort);
        }
        let title = selection.scope.title(model, reading);
        Ok(Self { title, sheet, rows, columns, is_sorted: selection.sort.is_some(), offered })
    }

    /// The attributes that have values, and are not among the chosen columns. Internal ones are nobody's loss.
    pub fn attributes_left_out(&self, model: &Model, reading: &Reading) -> Vec<Column> {
        let offered = self.offered.clone().unwrap_or_else(|| ColumnChoice::all(model, reading, &self.sheet));
        let mut left_out = Vec::new();
        for choice in offered {
            let is_internal = choice.definitions.iter().any(|&id| model.at(id).is_internal());
            let is_attribute = matches!(choice.column, Column::Attribute(_));
            if is_attribute && choice.is_filled && !is_internal && !self.shows(&choice.column) {
                left_out.push(choice.column);
            }
        }
        left_out
    }

    pub fn shows(&self, column: &Column) -> bool {
        self.columns.iter().any(|(shown, _)| shown == column)
    }

    /// How many rows that are no headings lie above a row, up to its chapter.
    pub fn indent(&self, row: usize) -> usize {
        const DEEPEST: usize = 5;
        let above = self.sheet.ancestors(row).take_while(|&above| !self.sheet.rows[above].is_heading);
        above.take(if self.is_sorted { 0 } else { DEEPEST }).count()
    }
}
