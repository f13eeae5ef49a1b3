//! Rights, refusals and changes, in the user's words.

use super::{Reading, attribute_title, display_text, shorten};
use crate::access::{self, Dialect, listed};
use crate::edit::Rejected;
use crate::edit::changes::Change;
use crate::model::{Class, Definition, Field, Id, Identifiable, Model, Ref, Role, Section, SpecType, TypeKind};

pub(crate) fn explain(model: &Model, reading: &Reading, rejected: &Rejected) -> String {
    match rejected {
        Rejected::Access(refusal) => refusal.explain(model, |id| match model[id].class {
            Class::Node => chapter(reading, model.at(id)),
            _ => reading.title(model.at(id)),
        }),
        Rejected::Invalid(message) => message.clone(),
        Rejected::Ambiguous(readings) => format!("This could mean {}. Say which.", readings.join(" or ")),
    }
}

/// The chapter that a node starts or lies in, unless the node's rights are its own.
fn chapter(reading: &Reading, node: Identifiable) -> String {
    let model = node.model();
    let super::Scope::Specification(specification) = super::Scope::of(model, node.id()) else {
        return reading.title(node);
    };
    let sheet = super::Sheet::new(model, reading, super::Scope::Specification(specification));
    let row = sheet.find(model, node.id()).filter(|&row| !node.has_marks() || sheet.rows[row].is_heading);
    row.and_then(|row| sheet.chapter(model, reading, row)).unwrap_or_else(|| reading.title(node))
}

/// One sentence on what may be edited in a document, as parts that are names of attributes or not.
pub(crate) fn banner(model: &Model, document: u32) -> Vec<(String, bool)> {
    let plain = |text: &str| (text.to_owned(), false);
    let is_senders = |id: &Id| !access::is_recipients(model.at(*id));
    let nodes = || {
        model
            .members(document, Section::Specifications)
            .iter()
            .copied()
            .filter(is_senders)
            .flat_map(|id| model.subtree(id))
    };
    let mut added = Vec::new();
    let (mut definitions, varies): (Vec<Definition>, bool) = match access::dialect(model, document) {
        Dialect::Unmarked => {
            return vec![plain(
                "Read-only: the sender has not said what may be edited. You can still reply and comment.",
            )];
        }
        Dialect::Flags if !access::restricts(model, document) => {
            return vec![plain(
                "The sender has not said what may be edited, so all but your own additions is read-only.",
            )];
        }
        Dialect::Standard => {
            let set = |node| {
                access::editable_set(model.at(node)).map(|id| id.name()).collect::<std::collections::BTreeSet<_>>()
            };
            let is_start = |node: &Id| {
                model[*node].refs(Role::Editable).next().is_some()
                    || model[*node].parent.is_some_and(|id| model[id].class == Class::Specification)
            };
            let starts: Vec<_> = nodes().filter(is_start).collect();
            (
                starts.iter().flat_map(|&node| access::editable_set(model.at(node))).collect(),
                starts.windows(2).any(|pair| set(pair[0]) != set(pair[1])),
            )
        }
        Dialect::Flags => {
            let row_types =
                model.types(document, TypeKind::Object).filter(|&row_type| !access::is_recipients(row_type));
            let editable =
                row_types.flat_map(SpecType::definitions).filter(|&definition| access::says_editable(definition));
            let granted;
            (granted, added) = editable.partition(|&definition| !access::is_recipients(definition));
            (granted, nodes().any(|node| model[node].flag(Field::IsEditable) == Some(false)))
        }
    };
    // Only the first few are named, and nobody has come to change who modified a row.
    definitions.sort_by_key(|definition| super::is_bookkeeping(definition.name()));
    let mut seen = hashbrown::HashSet::new();
    let mut names: Vec<_> =
        definitions.iter().map(|&id| attribute_title(id.name())).filter(|name| seen.insert(name.clone())).collect();
    let structure = nodes().any(|node| model[node].flag(Field::IsEditable) == Some(true));
    if names.is_empty() {
        return vec![plain(match (structure, added.is_empty()) {
            (true, true) => "The sender lets you add and move rows, but change no value.",
            (true, false) => "The sender lets you add and move rows. Only the added answer columns can be filled in.",
            (false, true) if access::dialect(model, document) == Dialect::Flags => {
                "Read-only: the sender allows no changes. You can still reply and comment."
            }
            (false, true) => "Read-only: the sender allows no changes. You can still comment.",
            (false, false) => "The sender allows no changes. Only the added answer columns can be filled in.",
        })];
    }
    if names.len() > 4 {
        let more = format!("{} more attributes", names.split_off(3).len());
        names.push(more);
    }
    let mut parts = vec![plain("The sender lets you edit ")];
    for (index, name) in names.iter().enumerate() {
        if index > 0 {
            parts.push(plain(if index + 1 == names.len() { " and " } else { ", " }));
        }
        parts.push((name.clone(), true));
    }
    if varies {
        parts.push(plain(" where the cells are tinted"));
    }
    if structure {
        parts.push(plain(", and add or move some rows"));
    }
    parts.push(plain(". Everything else is read-only"));
    parts.push(plain(if added.is_empty() { "." } else { ", but for the added answer columns." }));
    parts
}

/// A line in the list of changes.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Described {
    pub subject: String,
    pub aspect: String,
    pub old: String,
    pub new: String,
}

pub(crate) fn describe(old: &Model, new: &Model, reading: &Reading, change: Change) -> Described {
    let id = change.element();
    let holder = if new.get(id).is_some() { new } else { old };
    let class = holder[id].class.label();
    let side = |model: &Model| {
        let Some(element) = model.get(id) else { return String::new() };
        match change {
            Change::Value { definition, .. } => {
                element.value(definition).map(|value| shorten(&display_text(model, value), 400)).unwrap_or_default()
            }
            Change::Field(_, field) => element.field(field).unwrap_or_default().to_owned(),
            Change::Refs(_, role) => {
                let titles = element.refs(role).filter_map(Ref::id).map(|id| reading.title(model.at(id)));
                let mut seen = hashbrown::HashSet::new();
                listed(&titles.filter(|title| seen.insert(title.clone())).collect::<Vec<_>>())
            }
            Change::Moved(_) => model
                .position(id)
                .map(|(parent, at)| format!("Place {} in {}", at + 1, reading.title(model.at(parent))))
                .unwrap_or_default(),
            Change::Added(_) | Change::Removed(_) => {
                model.at(id).object().map(|object| reading.summary(object, 400)).unwrap_or_default()
            }
        }
    };
    let before = side(old);
    let after = side(new);
    let aspect = match change {
        Change::Value { owner, definition } if owner == definition => "Default".to_owned(),
        Change::Value { definition, .. } if before == after => {
            format!("{} (formatting)", reading.title(new.at(definition)))
        }
        Change::Value { definition, .. } => reading.title(new.at(definition)),
        Change::Field(_, field) => field.label().to_owned(),
        Change::Refs(_, Role::Editable) => "Editable attributes".to_owned(),
        Change::Refs(..) => "Type".to_owned(),
        Change::Added(_) => format!("{class} added"),
        Change::Removed(_) => format!("{class} deleted"),
        Change::Moved(_) => format!("{class} moved"),
    };
    Described { subject: reading.title(holder.at(id)), aspect, old: before, new: after }
}
