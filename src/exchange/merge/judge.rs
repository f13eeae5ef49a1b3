//! Whether a partner was allowed to make a change. The partner's own file has no say in this.

use super::Partner;
use super::fate::{Fate, fate};
use crate::access::{self, Refusal, Request, RowPlace};
use crate::exchange::diff::attribute_of;

use crate::exchange::{Aspect, Change, Version, is_content};
use crate::model::{Class, Definition, DefinitionId, ElementId, Field, Id, Node, Ref, Role, Value};

type Permitted = Result<(), Refusal>;

pub(in crate::exchange) struct Judge<'a> {
    partner: &'a Partner,
    /// The file whose marks count.
    rights: &'a Version,
    is_target: bool,
    restricts: Vec<bool>,
}

impl<'a> Judge<'a> {
    pub fn by_base(partner: &'a Partner) -> Self {
        Self::new(partner, &partner.diff.old, false)
    }

    pub fn by_target(partner: &'a Partner) -> Self {
        Self::new(partner, partner.target(), true)
    }

    fn new(partner: &'a Partner, rights: &'a Version, is_target: bool) -> Self {
        let restricts =
            rights.model().documents().map(|document| access::restricts(rights.model(), document)).collect();
        Self { partner, rights, is_target, restricts }
    }

    /// Why a change is forbidden, in a sentence.
    pub fn objection(&self, change: &Change) -> Option<String> {
        let refusal = self.permitted(change).err()?;
        Some(refusal.explain(self.rights.model(), |id| self.rights.title(id)))
    }

    /// Whether the marks that count restrict anything in the document that holds an element of the target.
    pub(super) fn is_restricted(&self, there: Id) -> bool {
        let id = if self.is_target { Some(there) } else { self.partner.backward(there) };
        id.is_some_and(|id| self.restricts[self.rights.model()[id].document as usize])
    }

    /// What one of the partner's elements is in the file whose marks count.
    fn known<I: ElementId>(&self, id: I) -> Option<I> {
        if self.is_target { self.partner.counterpart(id) } else { self.partner.diff.matching.old_of(id) }
    }

    fn known_old<I: ElementId>(&self, id: I) -> Option<I> {
        if self.is_target { self.partner.onward(id) } else { Some(id) }
    }

    fn ask(&self, about: Id, request: Request) -> Permitted {
        let model = self.rights.model();
        // A file without marks forbids no content, but a partner still does not set its rights.
        let is_mark = matches!(request, Request::Field(_, Field::IsEditable) | Request::Refs(_, Role::Editable));
        if is_mark || self.restricts[model[about].document as usize] { access::check(model, request) } else { Ok(()) }
    }

    fn permitted(&self, change: &Change) -> Permitted {
        let theirs = self.partner.model();
        match *change {
            Change::Added(id) => self.addition(id),
            Change::Removed(old) => self.known_old(old).map_or(Ok(()), |id| self.ask(id, Request::Remove(id))),
            Change::Moved { new, .. } => {
                let (Some(id), Some(parent)) = (self.known(new), theirs[new].parent) else { return Ok(()) };
                let permitted = match self.known(parent) {
                    Some(parent) => self.ask(id, Request::Move { id, parent }),
                    None => self.ask(id, Request::Remove(id)).and(self.placing(parent)),
                };
                // The rows above the new place may have moved too, so what it unlocks is judged where it ends up.
                match permitted {
                    Ok(()) | Err(Refusal::Unlocks) => self.unlocks_nothing(new),
                    refused => refused,
                }
            }
            Change::Modified { new, aspect, .. } => {
                self.known(new).map_or(Ok(()), |id| self.modification(change, (id, new), aspect))
            }
            Change::Attachment { .. } => Ok(()),
        }
    }

    fn modification(&self, change: &Change, (id, new): (Id, Id), aspect: Aspect) -> Permitted {
        let model = self.rights.model();
        let theirs = self.partner.model();
        match (aspect, self.partner.diff.values(change)) {
            (Aspect::Value { .. }, (_, Some(value))) => self.value((id, new), value),
            (Aspect::Value { .. }, _) => {
                let definition = self.partner.diff.old_definition(change).and_then(|old| self.known_old(old));
                definition.map_or(Ok(()), |definition| self.ask(id, Request::Value(id.into(), definition)))
            }
            // A row that joins the top level spells out the mark that it inherited.
            (Aspect::Field(Field::IsEditable), _)
                if theirs[new].flag(Field::IsEditable) == Some(true) && access::structure_editable(model.at(id)) =>
            {
                Ok(())
            }
            (Aspect::Field(field), _) => self.ask(id, Request::Field(id, field)),
            (Aspect::Refs(Role::Object), _) => {
                self.ask(id, Request::Refs(id, Role::Object)).and(self.gains_no_right(new))
            }
            (Aspect::Refs(role), _) => self.ask(id, Request::Refs(id, role)),
            (Aspect::ReadOnly, _) => Err(Refusal::Marks),
            (Aspect::Kind, _) => Err(Refusal::Owners),
        }
    }

    /// `owner` is the partner's element with the value, and `id` its counterpart.
    fn value(&self, (id, owner): (Id, Id), value: &Value) -> Permitted {
        let model = self.rights.model();
        let theirs = self.partner.model();
        let known = value.definition_id().and_then(|definition| self.known(definition));
        let their_type = theirs[owner].target(Role::Type).and_then(|it| self.known(it));
        let is_retyped =
            their_type != model[id].target(Role::Type) && self.ask(id, Request::Refs(id, Role::Type)).is_ok();
        let definition = match theirs[owner].kind() {
            Some(_) => model.at(id).as_definition().map(Definition::id),
            None if is_retyped => known,
            None => attribute_of(model.at(id), known, theirs, &value.definition),
        };
        match (definition, value.definition_id()) {
            // The editor lets a recipient restore an original, and then change it.
            (Some(definition), _) if model[id].value(definition).is_some_and(|old| old.original.is_some()) => {
                self.ask(id, Request::Restore(id.into(), definition))?;
            }
            (Some(definition), _) => self.ask(id, Request::Value(id.into(), definition))?,
            (None, Some(added)) => self.placing(added.into())?,
            (None, None) => return Err(Refusal::Owners),
        }
        self.choices(owner, value)
    }

    /// A choice that the partner has added needs the right to add it.
    fn choices(&self, owner: Id, value: &Value) -> Permitted {
        let definition = self.partner.attribute_in_target(owner, value);
        for literal in value.literals().iter().filter_map(Ref::id) {
            if definition.is_none_or(|definition| fate(self.partner, literal, definition) == Fate::New) {
                self.placing(literal)?;
            }
        }
        Ok(())
    }

    /// A moved row, and the rows below it, must not inherit rights to values that were locked.
    fn unlocks_nothing(&self, moved: Id) -> Permitted {
        let model = self.rights.model();
        let theirs = self.partner.model();
        let own_grants = |node: Id| -> Vec<DefinitionId> {
            match self.known(node) {
                Some(known) => {
                    model.at(known).as_node().into_iter().flat_map(Node::granted).map(Definition::id).collect()
                }
                None => theirs
                    .at(node)
                    .as_node()
                    .into_iter()
                    .flat_map(Node::granted)
                    .filter_map(|it| self.known(it.id()))
                    .collect(),
            }
        };
        for node in theirs.subtree(moved) {
            let Some(known) = self.known(node) else { continue };
            let is_senders = !model.at(known).object().is_some_and(access::is_recipients);
            let granted = theirs.ancestry(node).map(own_grants).find(|grants| !grants.is_empty()).unwrap_or_default();
            if is_senders && access::would_gain(model.at(known), &granted) {
                return Err(Refusal::Unlocks);
            }
        }
        Ok(())
    }

    /// An addition is allowed if it, and all that it needs, may be where it is.
    fn addition(&self, id: Id) -> Permitted {
        let theirs = self.partner.model();
        let object = theirs.at(id).object().filter(|&object| self.known(object.id()).is_none());
        self.placing(id).and(self.gains_no_right(id)).and(self.sets_no_locked_default(id))?;
        for owner in [id].into_iter().chain(object.map(Id::from)) {
            for value in &theirs[owner].values {
                self.choices(owner, value)?;
            }
        }
        let needs = theirs[id].targets().chain(object.into_iter().flat_map(|object| object.element().targets()));
        let needs = needs.filter(|&needed| theirs[needed].class != Class::Literal);
        needs.into_iter().try_for_each(|needed| match theirs.placements(needed).next() {
            Some(node) if self.known(needed).is_none() => self.placing(node),
            _ => self.placing(needed),
        })
    }

    /// Whether an element is known, or lies in something that the partner was allowed to add.
    fn placing(&self, id: Id) -> Permitted {
        let theirs = self.partner.model();
        let Some(top) = theirs.ancestry(id).take_while(|&id| self.known(id).is_none()).last() else { return Ok(()) };
        match theirs[top].parent.and_then(|parent| self.known(parent)) {
            // Comments and flags may always join their own lists and types, even where a tool has dropped the marks.
            Some(parent) if is_content(theirs.at(top)) || is_content(self.rights.model().at(parent)) => {
                self.ask(parent, Request::Add { parent, class: theirs[top].class })
            }
            _ => Ok(()),
        }
    }

    /// A new attribute becomes its namesake when it is taken, so its default replaces that one's.
    fn sets_no_locked_default(&self, id: Id) -> Permitted {
        let Some(new) = self.partner.model().at(id).as_definition().filter(|new| new.default_value().is_some()) else {
            return Ok(());
        };
        let Some(owner_type) = new.owner_type().and_then(|it| self.known(it.id())) else { return Ok(()) };
        for known in self.rights.model().at(owner_type).definitions() {
            if known.class == new.class && (known.name() == new.name() || known.identifier == new.identifier) {
                self.ask(known.into(), Request::Value(known.into(), known.id()))?;
            }
        }
        Ok(())
    }

    /// A second place for one of the sender's rows must not make editable what was not.
    fn gains_no_right(&self, node: Id) -> Permitted {
        let theirs = self.partner.model();
        let Some(place) = theirs.at(node).as_node().and_then(|node| RowPlace::of(*node)) else { return Ok(()) };
        let Some(known) = self.known(place.owner) else { return Ok(()) };
        for definition in theirs.at(place.owner).definitions().map(Definition::id) {
            let was_locked = |it| self.ask(known.into(), Request::Value(known.into(), it)).is_err();
            if access::check(theirs, Request::Value(place.into(), definition)).is_ok()
                && self.known(definition).is_some_and(was_locked)
            {
                return Err(Refusal::Marks);
            }
        }
        Ok(())
    }
}
