//! Says what the document has, and an export for a tool does not.

use super::{Kind, Outline};
use crate::view::{Column, counted, first_of};

impl Outline<'_> {
    pub(super) fn note_what_is_left_out(&mut self) {
        self.note_kinds();
        self.note_specifications();
        self.note_columns();
    }

    /// Which rows are requirements is a guess, and a tool counts only those.
    fn note_kinds(&mut self) {
        let count = |kind: Kind| self.items.iter().filter(|item| item.kind == kind).count();
        let requirements = count(Kind::Requirement);
        let notes = count(Kind::Information);
        if requirements == 0 || notes > 0 {
            self.notes.push(format!(
                "The export has {}, {} and {}. In the window, View → How this file is read corrects which rows are which.",
                counted(requirements, "requirement"),
                counted(count(Kind::Heading), "heading"),
                counted(notes, "note"),
            ));
        }
    }

    fn note_specifications(&mut self) {
        let model = &self.source.draft.model;
        let mut titles = Vec::new();
        for scope in crate::convert::usual_scopes(model) {
            if self.source.chosen.iter().all(|chosen| chosen.sheet.scope != scope) {
                titles.push(format!("“{}”", scope.title(model, self.source.reading)));
            }
        }
        if !titles.is_empty() {
            self.notes.push(format!("Specifications that were not chosen are left out: {}.", first_of(titles)));
        }
    }

    fn note_columns(&mut self) {
        if !self.has_wording {
            self.notes.push("Headings and texts are left out, since their column was not chosen.".into());
        }
        let mut columns = Vec::new();
        for chosen in self.source.chosen {
            for column in chosen.attributes_left_out(&self.source.draft.model, self.source.reading) {
                // A column that one specification has chosen is written for all.
                let is_written = self.source.chosen.iter().any(|other| other.shows(&column));
                if !is_written && !columns.contains(&column) {
                    columns.push(column);
                }
            }
        }
        if !columns.is_empty() {
            let titles = columns.iter().map(Column::title).collect();
            self.notes.push(format!("Columns that were not chosen are left out: {}.", first_of(titles)));
        }
    }
}
