//! The customer's document after replies were merged: whose answers and verdicts stand in which columns.

use std::collections::BTreeSet;

use super::own;
use super::reply::{self, ADDED_VERDICT, AnswerColumns, Answering, VERDICT_COMMENT, VERDICT_STATUS};
use crate::edit::{Edited, Transaction};
use crate::model::{Definition, Element, Field, Id, Model, Object, ObjectId};
use crate::view::{self, Reading, Tone};

/// Starts the last line of the description of what a partner has added.
const ADDED_BY: &str = "Added by ";

/// One supplier's answers, and the customer's verdicts on them.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Party {
    /// `None` for the shared columns, which do not say whose answers they hold.
    pub name: Option<String>,
    pub answer: AnswerColumns,
    pub verdict: AnswerColumns,
}

/// Notes who has added an element, so that it never goes to another partner.
pub(super) fn credit(element: &mut Element, partner: &str) {
    let line = crate::xml::allowed_text(&format!("{ADDED_BY}{}", partner.replace('\n', " ")));
    let description = own_description(element).map_or(line.clone(), |own| format!("{own}\n{line}"));
    element.set_field(Field::Description, Some(&description));
}

pub(crate) fn credited(element: &Element) -> Option<&str> {
    element.field(Field::Description)?.rsplit('\n').next()?.strip_prefix(ADDED_BY)
}

/// Without the line of [`credit`].
pub(crate) fn own_description(element: &Element) -> Option<&str> {
    let description = element.field(Field::Description)?;
    if credited(element).is_some() { Some(description.rsplit_once('\n')?.0) } else { Some(description) }
}

/// What a partner's own column is called.
pub(super) fn column_name(shared: &str, partner: &str) -> String {
    format!("{} ({partner})", view::attribute_title(shared))
}

/// The partner whose own column this is. It goes by the name, which outlasts a trip through another tool.
pub(crate) fn partner_of(definition: Definition<'_>) -> Option<&str> {
    split(definition).map(|(_, partner)| partner)
}

/// The name of the shared column that a partner's column stands beside, and the partner.
pub(super) fn split(definition: Definition<'_>) -> Option<(&str, &str)> {
    if definition.is_internal() {
        return None;
    }
    let name = definition.name().strip_suffix(')')?;
    let siblings = definition.owner_type()?.definitions().map(|sibling| sibling.name());
    for shared in siblings.chain([VERDICT_STATUS.name, VERDICT_COMMENT.name]) {
        let may_be = own::is_ours(&definition) || reply::is_answer_name(shared) || reply::is_verdict_name(shared);
        for start in [view::attribute_title(shared), shared.to_owned()] {
            if may_be && let Some(partner) = name.strip_prefix(&start).and_then(|rest| rest.strip_prefix(" (")) {
                return Some((shared, partner));
            }
        }
    }
    None
}

/// All that have a column of their own.
pub(crate) fn partners(model: &Model) -> BTreeSet<&str> {
    model.all_definitions().filter_map(partner_of).collect()
}

/// The partners, and the shared columns if there is no partner or they hold an answer too.
pub(crate) fn parties(model: &Model, reading: &Reading) -> Vec<Party> {
    let shared = Party {
        name: None,
        answer: AnswerColumns::of(model, reading).unwrap_or_else(AnswerColumns::standard),
        verdict: AnswerColumns::of_verdict(model),
    };
    let mut parties = Vec::new();
    for partner in partners(model) {
        let own = |columns: &AnswerColumns| AnswerColumns {
            status: columns.status.as_ref().map(|name| column_name(name, partner)),
            comment: columns.comment.as_ref().map(|name| column_name(name, partner)),
        };
        let party =
            Party { name: Some(partner.to_owned()), answer: own(&shared.answer), verdict: own(&shared.verdict) };
        if party.answer.exist(model) {
            parties.push(party);
        }
    }
    if parties.is_empty() || model.objects().any(|object| has_answer(object, &shared.answer)) {
        parties.push(shared);
    }
    parties
}

/// Whether a row's own values in these columns say anything.
pub(super) fn has_answer(object: Object, columns: &AnswerColumns) -> bool {
    let model = object.model();
    let mut values = object.values().iter().filter(|value| columns.holds(model.name_of(&value.definition)));
    values.any(|value| reply::says_something(model, value))
}

/// How many answers the rows have that stand at `tops` or below, and nowhere else.
pub(crate) fn answers_below(model: &Model, reading: &Reading, tops: &[Id]) -> usize {
    let parts: BTreeSet<Id> = tops.iter().flat_map(|&top| model.subtree(top)).collect();
    let mut rows = BTreeSet::new();
    for row in parts.iter().filter_map(|&id| model.at(id).content().as_object()) {
        if model.placements(row).all(|node| parts.contains(&node)) {
            rows.insert(row.id());
        }
    }
    let answered = |party: &Party| rows.iter().filter(|&&row| has_answer(model.at(row), &party.answer)).count();
    parties(model, reading).iter().map(answered).sum()
}

/// Whether the statuses that the parties gave a row mean different things.
pub(crate) fn differ(answering: &Answering, parties: &[Party], object: Object) -> bool {
    let given = parties.iter().filter_map(|party| answering.given(&party.answer, object));
    given.map(|(_, tone)| tone).collect::<BTreeSet<_>>().len() > 1
}

/// Whether the customer has turned a row's answer down, or has a question about it.
pub(crate) fn asks_again(reading: &Reading, verdict: &AnswerColumns, object: Object) -> bool {
    let status = verdict.status_definition(object).map(|definition| view::text_of(object, definition));
    status.is_some_and(|status| matches!(reading.tone(&status), Tone::Refused | Tone::Unclear))
}

/// A verdict belongs to the answer that it was given to. Where a merge has changed that, the row waits for the
/// customer again, and the earlier comment stays. Columns that the customer's own tool keeps are left to that tool.
/// Returns how many verdicts were opened.
pub(super) fn reopen_verdicts(edit: &mut Transaction, reading: &Reading) -> Edited<usize> {
    let before = edit.before();
    let is_added = |definition: Definition| definition.identifier.starts_with(ADDED_VERDICT);
    if !before.all_definitions().any(is_added) {
        return Ok(0);
    }
    let changed = edit.model().changed_since(before).filter(|&id| before.get(id).and(edit.model().get(id)).is_some());
    let rows: Vec<ObjectId> = changed.filter_map(|id| Some(before.at(id).as_object()?.id())).collect();
    let mut count = 0;
    for party in parties(before, reading) {
        for &row in &rows {
            let Some(verdict) = party.verdict.status_definition(before.at(row)).map(|id| before.at(id)) else {
                continue;
            };
            let is_given = reading.tone(&view::text_of(before.at(row), verdict)) != Tone::Pending;
            let is_new_answer = party.answer.texts(before.at(row)) != party.answer.texts(edit.model().at(row));
            if is_added(verdict) && is_given && is_new_answer {
                let open = verdict.literals().find(|literal| reading.tone(literal.name()) == Tone::Pending);
                edit.set_texts(row.into(), verdict.id(), &[open.map_or("", |literal| literal.name())])?;
                count += 1;
            }
        }
    }
    Ok(count)
}
