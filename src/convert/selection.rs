//! Which rows and columns of a specification are exported.

use std::sync::Arc;

use hashbrown::HashSet;

use super::Error;
use crate::base::Progress;
use crate::model::{Model, ObjectId};
use crate::view::{self, Column, ColumnChoice, Conventions, Filter, Scope, Sheet, Sort};

#[derive(Debug, Clone)]
pub(crate) struct Selection {
    pub scope: Scope,
    /// With their widths in pixels. `None` stands for those that the window would first show.
    pub columns: Option<Vec<(Column, f32)>>,
    pub filters: Vec<(Column, Filter)>,
    /// The rows of other objects are left out.
    pub only: Option<Arc<HashSet<ObjectId>>>,
    pub sort: Option<Sort>,
}

impl From<Scope> for Selection {
    fn from(scope: Scope) -> Self {
        Self { scope, columns: None, filters: Vec::new(), only: None, sort: None }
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
}

impl Chosen {
    pub fn new(
        model: &Model,
        conventions: &Conventions,
        selection: &Selection,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let sheet = Sheet::new(model, conventions, selection.scope);
        let first_view = || ColumnChoice::first_view(model, &sheet, &ColumnChoice::all(model, conventions, &sheet));
        let columns = selection.columns.clone().filter(|columns| !columns.is_empty()).unwrap_or_else(first_view);
        let mut shown = if selection.filters.is_empty() {
            vec![true; sheet.rows.len()]
        } else {
            view::filtered(model, conventions, &sheet, &selection.filters, progress).ok_or(Error::Cancelled)?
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
            rows = view::sorted(model, conventions, &sheet, rows, sort);
        }
        let title = selection.scope.title(model, conventions);
        Ok(Self { title, sheet, rows, columns, is_sorted: selection.sort.is_some() })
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
