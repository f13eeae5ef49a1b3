//! The rows of one part of a report. Most are made when they are written, and so are never all in memory.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::ReportRow;
use super::rows::Maker;
use crate::convert::remarks::Remarks;
use crate::richtext::Block;

#[derive(Default)]
pub(in crate::convert) struct Entries<'a> {
    count: usize,
    /// By number: the headings, which the contents list, and the rows with pictures or comments, which are counted
    /// through the whole report.
    kept: BTreeMap<usize, ReportRow>,
    /// Makes the others.
    maker: Option<Maker<'a>>,
    /// By number, so that they do not depend on how often a row is made, or on which thread.
    remarks: Mutex<BTreeMap<usize, Remarks>>,
}

impl From<Vec<ReportRow>> for Entries<'_> {
    fn from(rows: Vec<ReportRow>) -> Self {
        Self { count: rows.len(), kept: rows.into_iter().enumerate().collect(), ..Self::default() }
    }
}

impl<'a> Entries<'a> {
    pub(super) fn made_by(maker: Maker<'a>, count: usize) -> Self {
        Self { count, maker: Some(maker), ..Self::default() }
    }

    pub(super) fn keep(&mut self, number: usize, row: ReportRow, remarks: Remarks) {
        self.kept.insert(number, row);
        self.note(number, remarks);
    }

    pub fn numbers(&self) -> std::ops::Range<usize> {
        0..self.count
    }

    pub fn get(&self, number: usize) -> Cow<'_, ReportRow> {
        match (self.kept.get(&number), &self.maker) {
            (Some(row), _) => Cow::Borrowed(row),
            (None, Some(maker)) => {
                let (row, remarks) = maker.alone(number);
                self.note(number, remarks);
                Cow::Owned(row)
            }
            (None, None) => Cow::default(),
        }
    }

    /// The first cell of a row of running text, without making the rest.
    pub fn label(&self, number: usize) -> Cow<'_, [Block]> {
        match (self.kept.get(&number), &self.maker) {
            (Some(row), _) => Cow::Borrowed(&row.cells[0]),
            (None, Some(maker)) => Cow::Owned(maker.label(number)),
            (None, None) => Cow::default(),
        }
    }

    /// In order. Every heading is among them.
    pub(super) fn kept(&self) -> impl Iterator<Item = &ReportRow> {
        self.kept.values()
    }

    /// Of the rows that were made so far.
    pub(super) fn take_remarks(&mut self) -> impl Iterator<Item = Remarks> {
        std::mem::take(self.remarks.get_mut().unwrap_or_else(PoisonError::into_inner)).into_values()
    }

    fn note(&self, number: usize, remarks: Remarks) {
        if !remarks.is_empty() {
            self.remarks.lock().unwrap_or_else(PoisonError::into_inner).insert(number, remarks);
        }
    }
}
