//! Which two columns hold a supplier's answer, and which two the customer's verdict.

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use super::adding::{COMMENT, STATUS, VERDICT_COMMENT, VERDICT_STATUS};
use super::names::{
    COMMENT_WORDS, CUSTOMER, STATUS_WORDS, SUPPLIER, has, is_answer_name, is_verdict_name, offers_agreement,
};
use crate::access::{self, Dialect};
use crate::edit::instant;
use crate::exchange::{is_content, rounds};
use crate::model::{Definition, DefinitionId, Field, Id, Identifiable, Kind, Model, Ref, Role, SpecType, TypeKind};
use crate::view::{self, Reading, Tone};

/// Choices of the sender's own way from draft to release. A supplier is not asked for those.
const WORKFLOW: [&str; 12] = [
    "draft",
    "entwurf",
    "brouillon",
    "proposed",
    "review",
    "approved",
    "released",
    "freigegeben",
    "implemented",
    "verified",
    "obsolete",
    "deprecated",
];
/// Choices that only an answer has.
const ANSWERING: [&str; 4] = ["agree", "compl", "zugestimmt", "conform"];

/// The names of the two attributes. A document may have either alone.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct AnswerColumns {
    pub status: Option<String>,
    pub comment: Option<String>,
}

/// An attribute that could hold a part of an answer. With a score of 0, nothing speaks for it.
pub(crate) struct Candidate<'m> {
    pub name: &'m str,
    score: u32,
}

impl AnswerColumns {
    /// Those that reqdesk adds.
    pub fn standard() -> Self {
        Self { status: Some(STATUS.name.into()), comment: Some(COMMENT.name.into()) }
    }

    /// The attributes that could be a status, and those that could be a comment, the likeliest first.
    pub fn candidates(model: &Model) -> [Vec<Candidate<'_>>; 2] {
        let granted: HashSet<Id> =
            model.iter().flat_map(|(_, element)| element.refs(Role::Editable)).filter_map(Ref::id).collect();
        let is_editable = |definition: Definition| match access::dialect(model, definition.document) {
            Dialect::Standard => granted.contains(&Id::from(definition)),
            _ => access::says_editable(definition),
        };
        let ranked = |kinds: &[Kind], words: &[&str]| {
            let mut all = Vec::new();
            for definition in of_rows(model).filter(|it| it.kind().is_some_and(|kind| kinds.contains(&kind))) {
                let name = definition.name();
                let is_named = has(name, words);
                let agrees = offers_agreement(definition);
                let is_anothers = has(name, &CUSTOMER) || rounds::partner_of(definition).is_some();
                let weight = 4 * u32::from(is_editable(definition)) + 3 * u32::from(has(name, &SUPPLIER));
                let fits = (is_named || agrees) && !is_anothers && weight > 0;
                let score = if fits { weight + u32::from(is_named) + u32::from(agrees) } else { 0 };
                all.push(Candidate { name, score });
            }
            all.sort_by_key(|candidate| std::cmp::Reverse(candidate.score));
            let mut seen = HashSet::new();
            all.retain(|candidate| seen.insert(candidate.name));
            all
        };
        [ranked(&[Kind::Enumeration], &STATUS_WORDS), ranked(&[Kind::Xhtml, Kind::String], &COMMENT_WORDS)]
    }

    /// The guess, with what the user has said about it. `None` if the document has neither column.
    pub fn of(model: &Model, reading: &Reading) -> Option<Self> {
        let guess = Self::guess(model).unwrap_or_default();
        let said = reading.corrections();
        let chosen = |said: &Option<String>, guess: Option<String>| match said {
            Some(name) if name.is_empty() => None,
            Some(name) if model.all_definitions().any(|definition| definition.name() == name) => Some(name.clone()),
            _ => guess,
        };
        let columns =
            Self { status: chosen(&said.status, guess.status), comment: chosen(&said.comment, guess.comment) };
        (columns != Self::default()).then_some(columns)
    }

    pub fn guess(model: &Model) -> Option<Self> {
        let [statuses, comments] = Self::candidates(model);
        let mut statuses = statuses.iter().take_while(|candidate| candidate.score > 0).map(|candidate| candidate.name);
        let status = statuses.find(|name| is_meant_as_status(model, name)).or_else(|| typed_status(model));
        let mut comments: Vec<_> = comments.iter().filter(|it| it.score > 0 && Some(it.name) != status).collect();
        if status.is_none() {
            comments.retain(|comment| is_answer_name(comment.name) || !is_filled_by_sender(model, comment.name));
        }
        // With a pair for each supplier, the two end alike.
        let best = comments.iter().take_while(|comment| comment.score == comments[0].score).map(|it| it.name);
        let ending = |name: &str| name.rsplit([' ', '_']).next().map(String::from);
        let comment = best.clone().find(|name| ending(name) == status.and_then(ending)).or(best.clone().next());
        let columns = Self { status: status.map(String::from), comment: comment.map(String::from) };
        (columns != Self::default()).then_some(columns)
    }

    /// The customer's two columns, or those that reqdesk would add.
    pub fn of_verdict(model: &Model) -> Self {
        let find = |kinds: &[Kind], is_comment: bool, usual: &str| {
            let mut names = Vec::new();
            for definition in of_rows(model).filter(|it| it.kind().is_some_and(|kind| kinds.contains(&kind))) {
                let name = definition.name();
                let is_shared = rounds::partner_of(definition).is_none();
                if is_verdict_name(name) && has(name, &COMMENT_WORDS) == is_comment && is_shared {
                    names.push(name);
                }
            }
            match names.first() {
                Some(first) if !names.contains(&usual) => first.to_string(),
                _ => usual.to_owned(),
            }
        };
        Self {
            status: Some(find(&[Kind::Enumeration], false, VERDICT_STATUS.name)),
            comment: Some(find(&[Kind::Xhtml, Kind::String], true, VERDICT_COMMENT.name)),
        }
    }

    pub fn names(&self) -> impl DoubleEndedIterator<Item = &str> {
        [&self.status, &self.comment].into_iter().flatten().map(String::as_str)
    }

    pub fn holds(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }

    /// Whether some type has one of them.
    pub fn exist(&self, model: &Model) -> bool {
        model.all_definitions().any(|definition| self.holds(definition.name()))
    }

    pub fn status_definition<'m>(&self, object: impl Into<Identifiable<'m>>) -> Option<DefinitionId> {
        named(object.into(), self.status.as_deref()?)
    }

    pub fn comment_definition<'m>(&self, object: impl Into<Identifiable<'m>>) -> Option<DefinitionId> {
        named(object.into(), self.comment.as_deref()?)
    }

    /// A row's status and comment as plain text.
    pub fn texts<'m>(&self, object: impl Into<Identifiable<'m>>) -> [String; 2] {
        let object = object.into();
        [self.status_definition(object), self.comment_definition(object)]
            .map(|definition| definition.map(|it| view::text_of(object, it).into_owned()).unwrap_or_default())
    }
}

fn named(owner: Identifiable, name: &str) -> Option<DefinitionId> {
    let mut definitions = owner.definitions().chain(owner.valued_definitions());
    definitions.find(|definition| definition.name() == name).map(Definition::id)
}

pub(super) fn is_senders_row_type(spec_type: SpecType) -> bool {
    spec_type.class == crate::model::Class::Type(TypeKind::Object)
        && is_content(spec_type)
        && !access::is_own_type(spec_type)
}

fn of_rows(model: &Model) -> impl Iterator<Item = Definition<'_>> {
    let row_types = model.spec_types().filter(|&spec_type| is_senders_row_type(spec_type));
    row_types.flat_map(SpecType::definitions).filter(|definition| !definition.is_internal())
}

/// A status that is typed, and not chosen from a list, is known only by its name.
fn typed_status(model: &Model) -> Option<&str> {
    let is_it = |it: &Definition| super::is_status(*it) && rounds::partner_of(*it).is_none();
    of_rows(model).filter(|it| it.kind() == Some(Kind::String)).find(is_it).map(|it| it.name())
}

/// Not just any status that can be edited: the sender's workflow has one too.
fn is_meant_as_status(model: &Model, name: &str) -> bool {
    if is_answer_name(name) {
        return true;
    }
    let definitions = || of_rows(model).filter(|definition| definition.name() == name);
    let choices: Vec<&str> = definitions().flat_map(Definition::literals).map(|literal| literal.name()).collect();
    let only_answers_have =
        |choice: &&str| has(choice, &ANSWERING) || matches!(Tone::of(choice), Tone::Partly | Tone::Unclear);
    if !definitions().any(offers_agreement) {
        return false;
    }
    let is_workflow = choices.iter().any(|choice| has(choice, &WORKFLOW));
    if choices.iter().any(only_answers_have) {
        return !is_workflow || !is_filled_by_sender(model, name);
    }
    // A risk may be “acceptable” too.
    let is_named = has(name, &STATUS_WORDS) || has(name, &["verdict", "decision", "entscheid", "feedback"]);
    is_named && !is_workflow && !is_filled_by_sender(model, name)
}

/// Whether a row that has not changed since the export has a value in this attribute.
fn is_filled_by_sender(model: &Model, name: &str) -> bool {
    let definitions: Vec<Id> = of_rows(model).filter(|it| it.name() == name).map(Id::from).collect();
    for object in model.objects() {
        let mut values = definitions.iter().filter_map(|&definition| object.element().value(definition));
        if values.any(|value| !view::is_blank(value)) {
            let exported = model[model.header(object.document)].field(Field::CreationTime).and_then(instant);
            let changed = object.field(Field::LastChange).and_then(instant);
            if changed.zip(exported).is_none_or(|(changed, exported)| changed <= exported) {
                return true;
            }
        }
    }
    false
}
