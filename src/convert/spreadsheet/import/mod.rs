//! Takes a filled-in sheet back: first a [`Plan`] that says what would happen to each changed cell, then its changes.

mod change;
mod difference;
mod identity;
mod judge;
mod layout;

use hashbrown::{HashMap, HashSet};

use super::Book;
use super::cell::Field;
use crate::access::Place;
use crate::base::Progress;
use crate::convert::{Error, Steps};
use crate::edit::{Edited, Editor, Rejected, Transaction};
use crate::exchange::reply::AnswerColumns;
use crate::format::Draft;
use crate::model::{Content, DefinitionId, Model};
use crate::view::{self, Reading};
use judge::Judge;
use layout::Layout;

#[derive(Debug, Clone, Default)]
pub(crate) struct Plan {
    /// In the order of the sheets.
    pub cells: Vec<Cell>,
    /// What the user should know about the file as a whole, in sentences.
    pub notes: Vec<String>,
}

/// A cell that was changed in the sheet, or a row that cannot be told.
#[derive(Debug, Clone)]
pub(crate) struct Cell {
    /// Such as `Brakes!F12`.
    pub address: String,
    pub subject: String,
    pub attribute: String,
    /// What the document has now, and what the sheet has.
    pub old: String,
    pub new: String,
    pub verdict: Verdict,
    /// Why it is a conflict or refused, or a warning about a change.
    pub reason: String,
    edit: Option<(Place, DefinitionId, Option<Content>)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Change,
    /// It could be made, but would overwrite another change.
    Conflict,
    Refused,
}

impl Cell {
    /// Whether it would change the heading or the text of a row.
    pub fn rewords(&self) -> bool {
        self.verdict != Verdict::Refused
            && [Field::Main, Field::Heading, Field::Name].iter().any(|field| field.title() == self.attribute)
    }

    /// For a whole row, or for what lies on a cell.
    fn refused(address: String, subject: String, reason: String) -> Self {
        let [attribute, old, new] = Default::default();
        Self { address, subject, attribute, old, new, verdict: Verdict::Refused, reason, edit: None }
    }

    pub fn apply(&self, edit: &mut Transaction) -> Edited {
        self.edit.clone().map_or(Ok(()), |(place, definition, content)| edit.set_value(place, definition, content))
    }

    fn refuse(&mut self, reason: String) {
        self.verdict = Verdict::Refused;
        self.reason = reason;
        self.edit = None;
    }
}

impl Plan {
    pub fn new(draft: &Draft, reading: &Reading, owner: bool, book: &Book, progress: &Progress) -> Result<Self, Error> {
        let model = &draft.model;

        let mut plan = Self { cells: Vec::new(), notes: book.notes.clone() };
        let layouts = Layout::all(model, book, &mut plan.notes)?;
        let steps = &mut Steps::new(progress, layouts.iter().map(|layout| layout.table.rows.len()).sum());
        let mut judge = Judge::new(model, reading, book, owner);
        for layout in &layouts {
            judge.table(layout, steps)?;
        }
        plan.cells = judge.finish()?;
        plan.try_out(draft, owner, reading);
        plan.compare_twins();
        plan.keep_answers_whole(model, reading);
        if book.tables[0].name.is_empty() && plan.cells.iter().any(|cell| cell.new.contains(' ')) {
            plan.notes.push(
                "CSV holds no strikes, superscripts, links or merged cells. If the sheet had any, import its workbook."
                    .into(),
            );
        }
        Ok(plan)
    }

    pub fn count(&self, verdict: Verdict) -> usize {
        self.cells.iter().filter(|cell| cell.verdict == verdict).count()
    }

    /// Such as “3 changes, 1 conflict and 2 refused cells.”
    pub fn summary(&self) -> String {
        let kinds = [(Verdict::Change, "change"), (Verdict::Conflict, "conflict"), (Verdict::Refused, "refused cell")];
        let counted = kinds.into_iter().filter_map(|(verdict, word)| match self.count(verdict) {
            0 => None,
            1 => Some(format!("1 {word}")),
            count => Some(format!("{count} {word}s")),
        });
        if self.cells.is_empty() {
            "The sheet has no changes that the document lacks.".into()
        } else {
            format!("{}.", crate::access::listed(&counted.collect::<Vec<_>>()))
        }
    }

    /// Makes every change on a copy, so that the rules of all edits judge it.
    fn try_out(&mut self, draft: &Draft, owner: bool, reading: &Reading) {
        let mut copy = Editor::new(draft.clone());
        copy.owner = owner;
        let mut explain = explainer(&draft.model, reading);
        let _dropped: Edited = copy.edit("", |edit| {
            for cell in &mut self.cells {
                cell.apply(edit).unwrap_or_else(|rejected| cell.refuse(explain(&rejected)));
            }
            Err(Rejected::Invalid(String::new()))
        });
    }

    /// A comment explains its status. If one of the two is a conflict, taking only the other would mix two answers.
    fn keep_answers_whole(&mut self, model: &Model, reading: &Reading) {
        let Some(columns) = AnswerColumns::of(model, reading) else { return };
        let answered_row = |cell: &Cell| {
            let (place, definition, _) = cell.edit.as_ref()?;
            columns.holds(model[*definition].name()).then_some(place.owner)
        };
        let conflicts = self.cells.iter().filter(|cell| cell.verdict == Verdict::Conflict);
        let disputed: HashSet<_> = conflicts.filter_map(answered_row).collect();
        for cell in &mut self.cells {
            if cell.verdict == Verdict::Change && answered_row(cell).is_some_and(|row| disputed.contains(&row)) {
                cell.verdict = Verdict::Conflict;
                cell.reason = "The other half of this answer is a conflict.".into();
            }
        }
    }

    /// An object may stand in several rows. One change to it counts once, and different ones are conflicts.
    fn compare_twins(&mut self) {
        let mut twins = HashMap::<_, Vec<usize>>::new();
        for (index, cell) in self.cells.iter().enumerate() {
            if let Some((place, definition, _)) = &cell.edit {
                twins.entry((place.owner, *definition)).or_default().push(index);
            }
        }
        let mut is_repeat = vec![false; self.cells.len()];
        for twins in twins.values() {
            let content = |index: usize| self.cells[index].edit.as_ref().map(|(.., content)| content);
            match twins.iter().copied().find(|&index| content(index) != content(twins[0])) {
                None => {
                    for &index in &twins[1..] {
                        is_repeat[index] = true;
                    }
                }
                Some(other) => {
                    let [first, other] = [twins[0], other].map(|index| self.cells[index].address.clone());
                    for &index in twins {
                        self.cells[index].verdict = Verdict::Conflict;
                        self.cells[index].reason =
                            format!("This row stands twice, and was changed in different ways: {first} and {other}.");
                    }
                }
            }
        }
        let mut is_repeat = is_repeat.into_iter();
        self.cells.retain(|_| is_repeat.next() != Some(true));
    }
}

/// Naming a row's chapter takes a pass over its specification, so past the first refusals the row itself is named.
fn explainer<'a>(model: &'a Model, reading: &'a Reading) -> impl FnMut(&Rejected) -> String + 'a {
    let mut in_full = 0..100;
    move |rejected| match rejected {
        Rejected::Access(refusal) if in_full.next().is_none() => {
            refusal.explain(model, |id| reading.title(model.at(id)))
        }
        _ => view::explain(model, reading, rejected),
    }
}
