//! Adds the columns for answers and verdicts, under the names of the prostep workflow.

use std::collections::BTreeSet;

use super::AnswerColumns;
use super::columns::is_senders_row_type;
use crate::edit::{Edited, Rejected, Transaction};
use crate::exchange::own::{self, Attribute};
use crate::model::{Definition, DefinitionId, Field, Kind, Model, SpecType, TypeId};
use crate::view::{Nesting, Reading};

pub(super) const STATUS: Attribute = Attribute {
    key: "status",
    name: "ReqIF-WF.SupplierStatus",
    kind: Kind::Enumeration,
    choices: &["Agreed", "AgreedWithComment", "NotAgreed", "ToBeClarified", "DiscardedDeployed"],
    editable: true,
};
pub(super) const COMMENT: Attribute =
    Attribute { key: "comment", name: "ReqIF-WF.SupplierComment", kind: Kind::Xhtml, choices: &[], editable: true };

pub(in crate::exchange) const VERDICT_STATUS: Attribute = Attribute {
    key: "verdict-status",
    name: "ReqIF-WF.CustomerStatus",
    kind: Kind::Enumeration,
    choices: &[
        "Accepted",
        "NotAccepted",
        "ToBeClarified",
        "ProposedToDiscard",
        "Discarded",
        "NotToEvaluate",
        "ToEvaluate",
    ],
    editable: true,
};
pub(in crate::exchange) const VERDICT_COMMENT: Attribute = Attribute {
    key: "verdict-comment",
    name: "ReqIF-WF.CustomerComment",
    kind: Kind::Xhtml,
    choices: &[],
    editable: true,
};

/// How the identifier starts of a column for verdicts that reqdesk has added.
pub(in crate::exchange) const ADDED_VERDICT: &str = "reqdesk-verdict-";

/// Gives each type of requirements the standard status and comment that it lacks. Returns those of all these types.
pub(crate) fn add_columns(edit: &mut Transaction, reading: &Reading) -> Edited<Vec<DefinitionId>> {
    complete(edit, reading, &AnswerColumns::standard(), [&STATUS, &COMMENT])
}

pub(super) fn add_verdict_columns(edit: &mut Transaction, reading: &Reading, columns: &AnswerColumns) -> Edited {
    complete(edit, reading, columns, [&VERDICT_STATUS, &VERDICT_COMMENT]).map(drop)
}

/// A column that some type has already is copied from there. Any other is made from its pattern.
pub(super) fn complete(
    edit: &mut Transaction,
    reading: &Reading,
    columns: &AnswerColumns,
    patterns: [&Attribute; 2],
) -> Edited<Vec<DefinitionId>> {
    let model = &edit.model().clone();
    let row_types = types_with_text(model, reading);
    if row_types.is_empty() {
        return Err(Rejected::Invalid("This document has no requirements to answer.".into()));
    }
    let mut definitions = Vec::new();
    for row_type in row_types.into_iter().map(|id| model.at(id)) {
        for (name, pattern) in [&columns.status, &columns.comment].into_iter().zip(patterns) {
            if let Some(name) = name {
                definitions.push(ensure(edit, row_type, name, pattern)?);
            }
        }
    }
    Ok(definitions)
}

fn ensure(edit: &mut Transaction, row_type: SpecType, name: &str, pattern: &Attribute) -> Edited<DefinitionId> {
    if let Some(existing) = row_type.definitions().find(|it| it.name() == name) {
        return Ok(existing.id());
    }
    let identifier = if name == pattern.name {
        own::derived_identifier(pattern.key, &[&row_type.identifier])
    } else {
        own::derived_identifier(pattern.key, &[&row_type.identifier, name])
    };
    // A partner's column has the choices of the shared one.
    let is_model = |it: &Definition| {
        let title = crate::view::attribute_title(it.name());
        it.document == row_type.document && (it.name() == name || name.starts_with(&format!("{title} (")))
    };
    let Some(namesake) = row_type.model().all_definitions().find(is_model) else {
        let datatype = format!("reqdesk-answer-v1-{}", pattern.key);
        let added = own::ensure_attribute(edit, row_type.into(), pattern, &identifier, &datatype)?;
        edit.set_field(added.into(), Field::LongName, Some(name))?;
        return Ok(added);
    };
    let added = own::ensure(edit, (row_type.into(), namesake.class), (&identifier, name), |definition| {
        definition.refs = namesake.refs.clone();
        definition.set_field(Field::MultiValued, namesake.field(Field::MultiValued));
        definition.set_field(Field::IsEditable, Some("true"));
    })?;
    edit.typed(added)
}

fn types_with_text(model: &Model, reading: &Reading) -> BTreeSet<TypeId> {
    let mut row_types = BTreeSet::new();
    for object in model.objects() {
        let Some(row_type) = object.spec_type().filter(|it| !row_types.contains(&it.id())) else { continue };
        let possible = reading.possible(object);
        let has_text = possible.text.or(possible.title).is_some() || !reading.is_heading(object, Nesting::Leaf);
        if has_text && is_senders_row_type(row_type) {
            row_types.insert(row_type.id());
        }
    }
    row_types
}
