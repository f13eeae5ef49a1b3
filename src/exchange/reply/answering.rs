//! Which rows need an answer, what each has, and giving one. A verdict is the customer's answer to an answer.

use std::sync::Arc;

use super::adding::{self, COMMENT, STATUS, VERDICT_STATUS};
use super::columns::{AnswerColumns, is_senders_row_type};
use crate::access::{self, Dialect, Request, RowPlace};
use crate::edit::internal::Deed;
use crate::edit::{Edited, Rejected, Transaction};
use crate::exchange::{changed, is_content};
use crate::model::{Definition, DefinitionId, Identifiable, Kind, Model, Object};
use crate::view::{self, Nesting, Reading, Row, RowKind, Scope, Sheet, Tone};

/// One side's task in a document.
#[derive(Debug, Clone)]
pub(crate) struct Answering {
    /// The document may have yet to get them.
    pub columns: AnswerColumns,
    /// For verdicts: the columns with the answers that they are about.
    pub about: Option<AnswerColumns>,
    pub reading: Arc<Reading>,
    /// Whether rows count as unanswered though their columns are locked: for the owner, and where all are.
    includes_locked: bool,
}

/// One row's answer.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Answer {
    pub place: RowPlace,
    /// Empty where a comment is all of the answer.
    pub status: String,
    pub tone: Tone,
    pub lacks_comment: bool,
}

/// How many rows are to be answered, and how many have each tone.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Tally {
    tones: [usize; Tone::ALL.len()],
    pub lacking_comment: usize,
}

impl Tally {
    pub fn count(&self, tone: Tone) -> usize {
        self.tones[tone as usize]
    }

    pub fn total(&self) -> usize {
        self.tones.iter().sum()
    }

    pub fn answered(&self) -> usize {
        self.total() - self.count(Tone::Pending)
    }

    pub fn add(&mut self, answer: &Answer) {
        self.tones[answer.tone as usize] += 1;
        self.lacking_comment += usize::from(answer.lacks_comment);
    }
}

impl Answering {
    /// The supplier's, in the columns that the reading finds.
    pub fn of_supplier(model: &Model, reading: Arc<Reading>, owner: bool) -> Self {
        let columns = AnswerColumns::of(model, &reading).unwrap_or_else(AnswerColumns::standard);
        Self::new(model, reading, columns, None, owner)
    }

    pub fn new(
        model: &Model,
        reading: Arc<Reading>,
        columns: AnswerColumns,
        about: Option<AnswerColumns>,
        owner: bool,
    ) -> Self {
        let mut answering = Self { columns, about, reading, includes_locked: true };
        let is_open = |object: Object| {
            let definition = answering.first_definition(object);
            definition.is_some_and(|id| access::check(model, Request::Value(object.into(), id)).is_ok())
        };
        answering.includes_locked =
            owner || answering.about.is_some() || !answering.columns.exist(model) || !model.objects().any(is_open);
        answering
    }

    pub fn deed(&self) -> Deed {
        if self.about.is_some() { Deed::Evaluated } else { Deed::Answered }
    }

    /// Where an answer starts: the status, or the comment if that is all there is.
    pub fn first_definition(&self, object: Object) -> Option<DefinitionId> {
        self.columns.status_definition(object).or(self.columns.comment_definition(object))
    }

    /// `None` for a row that has no answer and needs none. A table without one is open while one of its cells is.
    pub fn answer(&self, model: &Model, row: &Row) -> Option<Answer> {
        let own = self.answer_at(model, row.place()?, row.is_heading);
        if row.in_table.is_some() {
            return own.filter(|own| own.tone != Tone::Pending || self.is_open_cell(model.at(row.key)));
        }
        if !row.is_table || own.as_ref().is_some_and(|own| own.tone != Tone::Pending) {
            return own;
        }
        let place = row.place()?;
        self.counted_in(model, row)
            .into_iter()
            .find(|part| part.tone == Tone::Pending)
            .map(|open| Answer { place, ..open })
    }

    /// What a row adds to the count. A table adds the answers in it, and the cells that none of those covers: an
    /// answer to the table, or to one of its rows, is one to all cells there.
    pub fn counted_in(&self, model: &Model, row: &Row) -> Vec<Answer> {
        let mut answers = Vec::new();
        if !row.is_table && row.in_table.is_none() {
            answers.extend(row.place().and_then(|place| self.answer_at(model, place, row.is_heading)));
        } else if row.is_table {
            for part in model.at(row.key).subtree() {
                let answer = RowPlace::of(part).and_then(|place| self.answer_at(model, place, false));
                answers.extend(answer.filter(|answer| answer.tone != Tone::Pending || self.is_open_cell(part)));
            }
        }
        answers
    }

    /// All that count, in reading order. A row that is placed twice has one answer, and counts once.
    pub fn all(&self, model: &Model) -> Vec<Answer> {
        let mut seen = hashbrown::HashSet::new();
        let mut answers = Vec::new();
        for scope in Self::scopes(model) {
            for row in &Sheet::new(model, &self.reading, scope).rows {
                answers.extend(self.counted_in(model, row).into_iter().filter(|it| seen.insert(it.place.owner)));
            }
        }
        answers
    }

    /// Those that hold the sender's rows.
    pub fn scopes(model: &Model) -> Vec<Scope> {
        let mut scopes = Scope::all(model);
        scopes.retain(|scope| scope.specification().is_none_or(|id| is_content(model.at(id))));
        scopes
    }

    fn is_open_cell(&self, part: Identifiable) -> bool {
        let mut above = part.ancestry().skip(1).take(2).filter_map(Identifiable::object);
        part.children.is_empty() && !above.any(|object| self.given(&self.columns, object).is_some())
    }

    fn answer_at(&self, model: &Model, place: RowPlace, is_heading: bool) -> Option<Answer> {
        let object = model.at(place.owner);
        if self.reading.is_deleted(object) {
            return None;
        }
        let Some((status, tone)) = self.given(&self.columns, object) else {
            let is_needed = match &self.about {
                Some(answers) => self.given(answers, object).is_some(),
                None => !is_heading && self.needs_answer(object, place),
            };
            return is_needed.then_some(Answer {
                place,
                status: String::new(),
                tone: Tone::Pending,
                lacks_comment: false,
            });
        };
        let is_blank = |comment: DefinitionId| object.value_or_default(comment).is_none_or(view::is_blank);
        let lacks_comment = tone.needs_comment() && self.columns.comment_definition(object).is_some_and(is_blank);
        Some(Answer { place, status, tone, lacks_comment })
    }

    /// The status in some columns, if they hold an answer. A comment alone is one, unless the status says “open”.
    pub fn given(&self, columns: &AnswerColumns, object: Object) -> Option<(String, Tone)> {
        let definition = columns.status_definition(object);
        let status = definition.map(|id| view::text_of(object, id).trim().to_owned()).unwrap_or_default();
        let tone = self.reading.tone(&status);
        if tone != Tone::Pending {
            return Some((status, tone));
        }
        let is_filled = |id: DefinitionId| object.value(id).is_some_and(|value| !view::is_blank(value));
        let is_comment_alone =
            columns.comment_definition(object).is_some_and(is_filled) && !definition.is_some_and(is_filled);
        is_comment_alone.then_some((String::new(), Tone::Other))
    }

    fn needs_answer(&self, object: Object, place: RowPlace) -> bool {
        let model = object.model();
        let is_senders = object.spec_type().is_none_or(is_senders_row_type);
        if !is_senders || self.reading.kind(object, Nesting::Leaf) != RowKind::Requirement || !self.has_wording(object)
        {
            return false;
        }
        // Rows in no specification are leftovers of an export, unless they are all that it has.
        if place.node.is_none() && model.specifications().any(|it| is_content(it) && !it.children.is_empty()) {
            return false;
        }
        match self.first_definition(object) {
            _ if self.includes_locked => true,
            Some(definition) => access::check(model, Request::Value(place.into(), definition)).is_ok(),
            // There the sender has said which rows are to be filled in.
            None => access::dialect(model, object.document) != Dialect::Standard,
        }
    }

    fn has_wording(&self, object: Object) -> bool {
        let mut parts = self.reading.possible(object).parts().peekable();
        if parts.peek().is_none() {
            return !self.reading.wording(object, Nesting::Leaf).joined().trim().is_empty();
        }
        parts.any(|part| object.value_or_default(part).is_some_and(|value| !view::is_blank(value)))
    }

    /// The statuses that a row can have, in the order of their keys.
    pub fn choices(&self, model: &Model, object: Option<Object>) -> Vec<String> {
        let own = object.and_then(|object| self.columns.status_definition(object)).map(|id| model.at(id));
        let is_status = |definition: &Definition| Some(definition.name()) == self.columns.status.as_deref();
        match own.or_else(|| model.all_definitions().find(is_status)) {
            Some(status) if status.kind() == Some(Kind::Enumeration) => {
                status.literals().map(|literal| literal.name().to_owned()).collect()
            }
            _ if self.columns.status.is_none() => Vec::new(),
            _ => {
                let shared = self.about.as_ref().and(AnswerColumns::of_verdict(model).status);
                let shared = model.all_definitions().find(|it| Some(it.name()) == shared.as_deref());
                let pattern = if self.about.is_some() { &VERDICT_STATUS } else { &STATUS };
                match shared {
                    Some(shared) => shared.literals().map(|literal| literal.name().to_owned()).collect(),
                    None => pattern.choices.iter().map(ToString::to_string).collect(),
                }
            }
        }
    }

    /// Gives the types of requirements the columns that they lack.
    pub fn add_columns(&self, edit: &mut Transaction) -> Edited {
        if self.about.is_some() {
            adding::add_verdict_columns(edit, &self.reading, &self.columns)
        } else {
            adding::complete(edit, &self.reading, &self.columns, [&STATUS, &COMMENT]).map(drop)
        }
    }

    /// Sets a row's status, and adds the columns first where it has none.
    pub fn set_status(&self, edit: &mut Transaction, place: RowPlace, status: &str) -> Edited {
        if self.columns.status_definition(edit.model().at(place.owner)).is_none() {
            self.add_columns(edit)?;
        }
        let Some(definition) = self.columns.status_definition(edit.model().at(place.owner)) else {
            return Err(Rejected::Invalid("This kind of row has no column for a status.".into()));
        };
        edit.set_texts(place.into(), definition, &[status])?;
        // A new answer settles what had changed since the last.
        if self.about.is_none() { changed::clear(edit, place.owner) } else { Ok(()) }
    }
}
