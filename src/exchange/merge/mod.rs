//! Three-way merging, value by value: a plan that the user can look through and change, and then one edit.
//!
//! The *base* is the file that the partners started from, and the *target* the one that takes their changes. For
//! replies both are usually the file that was sent. For an update the target is the new revision and I am the partner.

mod apply;
mod gather;
mod judge;
mod order;

use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::HashSet;

use super::transfer::{Route, is_typing};
use super::{Change, Diff, Error, Line, Version, comments, own};
use crate::access::{self, Dialect};
use crate::format::Progress;
use crate::model::{Class, Element, Field, Id, Model, Role};

pub(super) use gather::{Claim, Gatherer, claim_of_reply};
pub(super) use judge::Judge;

#[derive(Debug, Clone)]
pub(crate) struct Merge {
    pub target: Version,
    pub partners: Vec<Partner>,
    pub items: Vec<Item>,
    /// What the user should know about the files as a whole, in sentences.
    pub notes: Vec<String>,
    /// The attributes, by name, in which more than one partner answered.
    pub shared_columns: BTreeSet<String>,
    /// Whether each partner's values in those go to a column of that partner's own.
    column_for_each: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Partner {
    /// From the base to the partner's file.
    pub diff: Diff,
    /// From the base to the target, where they are two files.
    pub(super) onward: Option<Arc<Diff>>,
    /// What only the partner's file has because the sender has removed it since.
    pub(super) withdrawn: HashSet<Id>,
    /// Whether what the partner adds is marked with the partner's name.
    pub(super) credited: bool,
    /// The target's documents in which EDITABLE-ATTS is the dialect, so that more of it changes no right.
    grants: Vec<bool>,
}

/// One thing that partners changed: a value, a row, a link.
#[derive(Debug, Clone)]
pub(crate) struct Item {
    pub standing: Standing,
    /// One for each partner who changed it.
    pub offers: Vec<Offer>,
    /// The offer to take. Without one, the target stays as it is.
    pub taken: Option<usize>,
    /// For a value, the name of its attribute.
    pub attribute: Option<String>,
    /// Why it is set apart, in a sentence.
    pub reason: Option<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Offer {
    pub partner: usize,
    pub change: Change,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Standing {
    Conflict,
    Forbidden,
    /// What it belongs to has been removed from the target.
    Orphaned,
    /// A row or link that a reply lacks. It may have been deleted, or just left out.
    Removal,
    Allowed,
}

impl Merge {
    /// Plans to take replies into the file that was sent, or `into` another version of it. The marks of `sent` count.
    pub fn of_replies(
        sent: Version,
        into: Option<Version>,
        replies: Vec<Version>,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let onward = into.map(|into| Diff::new(sent.clone(), into, progress).map(Arc::new)).transpose()?;
        let target = onward.as_ref().map_or(&sent, |onward| &onward.new).clone();
        let mut partners = Vec::new();
        for reply in replies {
            let diff = Diff::new(sent.clone(), reply, progress)?;
            if order::is_swapped(&diff) {
                return Err(Error::ReplyFirst(diff.old.name, diff.new.name));
            }
            partners.push(Partner { credited: true, ..Partner::new(diff, onward.clone()) });
        }
        // The result must not depend on the order in which the replies were named.
        partners.sort_by(|a, b| a.name().cmp(b.name()));
        let mut gatherer = Gatherer::new(&partners);
        for (index, partner) in partners.iter().enumerate() {
            let judge = Judge::by_base(partner);
            gatherer.gather(index, &judge, |change| claim_of_reply(partner, change));
        }
        let mut merge = Self::new(target, gatherer.finish(), partners);
        for (index, partner) in merge.partners.iter().enumerate() {
            let offers = || merge.items.iter().flat_map(|item| &item.offers).filter(|offer| offer.partner == index);
            let (name, sent) = (partner.name(), &sent.name);
            if offers().next().is_none() {
                merge.notes.push(format!("{name} holds nothing new."));
            } else if offers().any(|offer| offer.change.is_to_rights()) {
                merge.notes.push(format!(
                    "{name} has other rights than {sent}. If the partner got a prepared file, merge with that as the file that was sent."
                ));
            }
        }
        Ok(merge)
    }

    pub(super) fn new(target: Version, items: Vec<Item>, partners: Vec<Partner>) -> Self {
        let mut answering = hashbrown::HashMap::<&str, HashSet<usize>>::new();
        for item in items.iter().filter(|item| matches!(item.standing, Standing::Allowed | Standing::Conflict)) {
            let offers = item.offers.iter().filter(|offer| partners[offer.partner].is_side_column(&offer.change));
            if let Some(name) = &item.attribute {
                answering.entry(name).or_default().extend(offers.map(|offer| offer.partner));
            }
        }
        let shared_columns =
            answering.into_iter().filter(|(_, who)| who.len() > 1).map(|(name, _)| name.into()).collect();
        let diffs = partners.iter().flat_map(|partner| [Some(&partner.diff), partner.onward.as_deref()]).flatten();
        let notes: BTreeSet<_> = diffs.filter_map(Diff::matching_note).collect();
        Self { target, partners, items, notes: notes.into_iter().collect(), shared_columns, column_for_each: false }
    }

    /// Takes every change that the marks forbid, where the partners agree on it.
    pub fn accept_forbidden(&mut self) {
        for index in 0..self.items.len() {
            if self.items[index].standing == Standing::Forbidden {
                self.accept(index);
            }
        }
    }

    /// Takes an item, if the partners agree on it or each has a column for it.
    pub fn accept(&mut self, index: usize) {
        let item = &self.items[index];
        let fits = self.has_own_columns(item) || gather::all_agree(&self.partners, &item.offers);
        self.items[index].taken = item.taken.or(fits.then_some(0));
    }

    pub fn has_column_for_each(&self) -> bool {
        self.column_for_each
    }

    /// Answers that get columns of their own no longer conflict, and are taken.
    pub fn set_column_for_each(&mut self, wanted: bool) {
        for index in 0..self.items.len() {
            let item = &self.items[index];
            if wanted != self.column_for_each && item.standing == Standing::Conflict && self.is_shared(item) {
                self.items[index].taken = wanted.then_some(0);
            }
        }
        self.column_for_each = wanted;
    }

    /// Rejects everything but the values of the attributes that `wanted` says yes to.
    pub fn keep_only(&mut self, wanted: impl Fn(&str) -> bool) {
        self.items.retain(|item| item.attribute.as_deref().is_some_and(&wanted));
    }

    fn is_shared(&self, item: &Item) -> bool {
        let is_beside = |offer: &Offer| self.partners[offer.partner].is_side_column(&offer.change);
        item.attribute.as_ref().is_some_and(|name| self.shared_columns.contains(name))
            && item.offers.iter().all(is_beside)
    }

    /// Whether taking an item puts each of its offers into its partner's own column.
    pub fn has_own_columns(&self, item: &Item) -> bool {
        self.column_for_each && item.standing != Standing::Orphaned && self.is_shared(item)
    }

    /// An offer in words. Its `old` is what the target has now.
    pub fn line(&self, offer: &Offer) -> Line {
        let partner = &self.partners[offer.partner];
        let (theirs, mut line) = (&partner.diff.new, partner.diff.line(&offer.change));
        if let (Some(_), Some(text)) = (&partner.onward, partner.target_text(&offer.change)) {
            line.old = Some(text);
        }
        if let Change::Added(id) = offer.change {
            let model = theirs.model();
            let object = model[id].target(Role::Object).unwrap_or(id);
            let comment = model[id].target(Role::Source).filter(|_| own::is_note_link(model, id)).unwrap_or(object);
            if model[comment].class == Class::Object && comments::is_review(model, comment) {
                line.subject = own::about(model, comment).map_or(line.subject, |about| theirs.title(about));
                let (heading, text) = comments::in_words(model, comment);
                (line.aspect, line.new) = (heading, Some(text));
            } else if partner.withdrawn.contains(&id) {
                let (heading, text) = super::update::answers_in(theirs, id);
                (line.aspect, line.new) = (heading.into(), Some(text));
            }
        }
        line
    }
}

impl Partner {
    pub(super) fn new(diff: Diff, onward: Option<Arc<Diff>>) -> Self {
        let target = onward.as_ref().map_or(&diff.old, |onward| &onward.new).model();
        let grants =
            target.documents().map(|document| access::dialect(target, document) == Dialect::Standard).collect();
        Self { diff, onward, withdrawn: HashSet::new(), credited: false, grants }
    }

    pub fn name(&self) -> &str {
        &self.diff.new.name
    }

    pub(super) fn model(&self) -> &Model {
        self.diff.new.model()
    }

    pub(super) fn target(&self) -> &Version {
        self.onward.as_ref().map_or(&self.diff.old, |onward| &onward.new)
    }

    /// What an element of the base is in the target.
    pub(super) fn onward(&self, id: Id) -> Option<Id> {
        self.onward.as_ref().map_or(Some(id), |onward| onward.matching.new_of(id))
    }

    /// The definition, in the base, of the value that a change replaces.
    fn old_definition(&self, change: &Change) -> Option<Id> {
        match self.diff.values(change) {
            (Some(old), _) => old.definition.id(),
            (None, new) => self.diff.matching.old_of(new?.definition.id()?),
        }
    }

    fn target_text(&self, change: &Change) -> Option<String> {
        let Change::Modified { old, .. } = *change else { return None };
        let (owner, definition) = (self.onward(old)?, self.onward(self.old_definition(change)?)?);
        let model = self.target().model();
        model[owner].value(definition).map(|value| crate::view::value_text(model, value).into_owned())
    }

    /// Whether a change is to a row's value in a column other than its heading and text.
    fn is_side_column(&self, change: &Change) -> bool {
        let definition = self.diff.values(change).1.and_then(|value| value.definition.id());
        let on_row = matches!(*change, Change::Modified { new, .. } if self.model()[new].class == Class::Object);
        on_row && definition.is_some_and(|id| !self.diff.new.conventions.is_main(self.model(), id))
    }
}

impl Route for Partner {
    fn counterpart(&self, id: Id) -> Option<Id> {
        self.onward(self.diff.matching.old_of(id)?)
    }

    /// A row that was removed stays removed, but a column comes back rather than that an answer in it is lost.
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

    fn adjust(&self, source: Id, element: &mut Element) {
        if !self.grants[element.document as usize] {
            element.set_refs(Role::Editable, []);
        }
        let shows =
            matches!(element.class, Class::Specification | Class::Definition(_) | Class::Relation | Class::Node);
        // A comment names its author already.
        let is_anonymous = !own::is_ours(element) && !comments::is_review(self.model(), source);
        if self.credited && shows && is_anonymous && element.field(Field::Description).is_none() {
            element
                .set_field(Field::Description, Some(&crate::xml::allowed_text(&format!("Added by {}", self.name()))));
        }
    }
}
