//! One partner's file, and how its elements relate to those of the base and the target.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::doubt;
use crate::access::{self, Dialect};
use crate::exchange::diff::attribute_of;
use crate::exchange::reply::{self, AnswerColumns};
use crate::exchange::transfer::{Route, is_typing};
use crate::exchange::{Change, Diff, Error, Version, comments, is_content, own, rounds};
use crate::model::{Class, DefinitionId, Element, ElementId, Field, Id, Model, Role, Value};
use crate::view::{self};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Partners' replies come into the user's document.
    Merge,
    /// The user's work goes into the sender's new revision.
    Update,
}

#[derive(Debug, Clone)]
pub(crate) struct Partner {
    /// From the base to the partner's file.
    pub diff: Diff,
    pub purpose: Purpose,
    /// From the base to the target, where they are two files.
    pub(in crate::exchange) onward: Option<Arc<Diff>>,
    /// What only the partner's file has because the sender has removed it since.
    pub(in crate::exchange) withdrawn: HashSet<Id>,
    /// The partner's objects that have no counterpart and yet may be no additions, with the base's row that each may be.
    pub(super) doubtful: HashMap<Id, Id>,
    pub(in crate::exchange) answer_columns: Option<AnswerColumns>,
    /// The target's documents in which EDITABLE-ATTS is the dialect, so that more of it changes no right.
    grants: Vec<bool>,
}

impl Partner {
    /// Fails where so much is left over that answers might reach the wrong rows.
    pub(in crate::exchange) fn new(diff: Diff, onward: Option<Arc<Diff>>, purpose: Purpose) -> Result<Self, Error> {
        for compared in [Some(&diff), onward.as_deref()].into_iter().flatten() {
            if compared.matching.counts.leave_too_much() {
                return Err(Error::TooFewMatched(compared.left_over()));
            }
        }
        let target = onward.as_ref().map_or(&diff.old, |onward| &onward.new).model();
        let grants =
            target.documents().map(|document| access::dialect(target, document) == Dialect::Standard).collect();
        Ok(Self {
            doubtful: doubt::doubtful_rows(&diff),
            answer_columns: AnswerColumns::of(diff.new.model(), &diff.new.reading),
            withdrawn: HashSet::new(),
            diff,
            purpose,
            onward,
            grants,
        })
    }

    pub fn name(&self) -> &str {
        &self.diff.new.name
    }

    pub(in crate::exchange) fn model(&self) -> &Model {
        self.diff.new.model()
    }

    pub(in crate::exchange) fn target(&self) -> &Version {
        self.onward.as_ref().map_or(&self.diff.old, |onward| &onward.new)
    }

    /// In an update without the revision that I received, the new revision stands in for the base.
    pub(super) fn has_true_base(&self) -> bool {
        self.purpose == Purpose::Merge || self.onward.is_some()
    }

    /// What an element of the base is in the target.
    pub(super) fn onward<I: ElementId>(&self, id: I) -> Option<I> {
        self.onward.as_ref().map_or(Some(id), |onward| onward.matching.new_of(id))
    }

    /// What one of the partner's elements is in the target.
    pub(in crate::exchange) fn counterpart<I: ElementId>(&self, id: I) -> Option<I> {
        self.onward(self.diff.matching.old_of(id)?)
    }

    /// What an element of the target was in the base.
    pub(super) fn backward<I: ElementId>(&self, id: I) -> Option<I> {
        self.onward.as_ref().map_or(Some(id), |onward| onward.matching.old_of(id))
    }

    /// The target's attribute for one of the values of the partner's `owner`. `None` if it would have to be added.
    pub(super) fn attribute_in_target(&self, owner: Id, value: &Value) -> Option<DefinitionId> {
        if let Some(definition) = self.model().at(owner).as_definition() {
            return self.counterpart(definition.id());
        }
        let known = value.definition_id().and_then(|id| self.counterpart(id));
        match self.counterpart(owner) {
            Some(there) => attribute_of(self.target().model().at(there), known, self.model(), &value.definition),
            None => known,
        }
    }

    /// The target's attribute that a change of a value is about.
    pub(super) fn changed_attribute(&self, change: &Change) -> Option<DefinitionId> {
        match (change, self.diff.values(change)) {
            (&Change::Modified { new, .. }, (_, Some(value))) => self.attribute_in_target(new, value),
            _ => self.onward(self.diff.old_definition(change)?),
        }
    }

    /// Whether a change is to a row's value in a column other than its ID, heading and text.
    pub(super) fn is_side_value(&self, change: &Change) -> bool {
        let (&Change::Modified { old, .. }, (_, Some(_))) = (change, self.diff.values(change)) else { return false };
        let base = self.diff.old.model();
        let reading = &self.diff.old.reading;
        let has_role = |id: DefinitionId| reading.is_main(base.at(id)) || reading.is_id(base.at(id));
        base[old].class == Class::Object
            && is_content(base.at(old))
            && !self.diff.old_definition(change).is_some_and(has_role)
    }

    /// What the status and the comment of one answer have in common. `None` for a change that is part of no answer.
    pub(super) fn answer_stem(&self, change: &Change) -> Option<String> {
        if !self.is_side_value(change) {
            return None;
        }
        let value = self.diff.values(change).1?;
        let name = match self.diff.old_definition(change) {
            Some(definition) if value.definition_id().is_none() => self.diff.old.model()[definition].name(),
            _ => self.model().name_of(&value.definition),
        };
        reply::answer_stem(name, self.answer_columns.as_ref())
    }
}

impl Route for Partner {
    fn counterpart(&self, id: Id) -> Option<Id> {
        Partner::counterpart(self, id)
    }

    /// A row that was removed stays removed, but a column comes back if an answer in it is taken.
    fn may_bring(&self, id: Id) -> bool {
        is_typing(self.model()[id].class) || (self.diff.matching.old_of(id).is_none() && !self.withdrawn.contains(&id))
    }

    fn was_sent(&self, there: Id) -> bool {
        match &self.onward {
            Some(onward) => onward.matching.old_of(there).is_some(),
            None => self.diff.old.model().get(there).is_some(),
        }
    }

    fn joins_by_name(&self) -> bool {
        true
    }

    /// An attribute that could pass for the ID or the text of the sender's rows is marked as added, which rules that
    /// out here. A telling name also gets the partner's, so that no other tool is misled either.
    fn presented(&self, id: Id, receiver: &Model, parent: Id) -> Option<Element> {
        let source = &self.model()[id];
        let is_new_attribute = matches!(source.class, Class::Definition(_)) && self.diff.matching.old_of(id).is_none();
        if !is_new_attribute || own::is_ours(source) || self.counterpart(source.parent?).is_none() {
            return None;
        }
        let joins = receiver[parent].children.iter().any(|&it| receiver[it].name() == source.name());
        let has_role_name = view::is_role_name(source.name());
        if joins || (!has_role_name && receiver.at(parent).as_type().is_some_and(view::has_named_text)) {
            return None;
        }
        let hash = own::hash_of(&[&source.identifier, source.name(), self.name()]);
        let mut presented = source.clone();
        presented.identifier = format!("{}{hash}", access::ADDED_ATTRIBUTE).into();
        if has_role_name && self.purpose == Purpose::Merge {
            let name = crate::xml::allowed_text(&format!("{} ({})", source.name(), self.name()));
            presented.set_field(Field::LongName, Some(&name));
        }
        Some(presented)
    }

    fn adjust(&self, source: Id, element: &mut Element) {
        if !self.grants[element.document as usize] {
            element.set_refs(Role::Editable, []);
        }
        let theirs = self.model().at(source);
        let shows = match element.class {
            Class::Specification | Class::Definition(_) | Class::Literal | Class::Relation | Class::Node => true,
            Class::Object => self.model().placements(source).next().is_none(),
            _ => false,
        };
        // All partners share our fixed identifiers, and the list of comments. A comment's node says whose it is.
        let is_shared = own::is_ours(&theirs) && !theirs.identifier.starts_with(access::ADDED_ATTRIBUTE);
        if self.purpose == Purpose::Merge
            && shows
            && !is_shared
            && (element.class == Class::Node || !comments::is_review(theirs))
        {
            rounds::credit(element, self.name());
        }
    }
}
