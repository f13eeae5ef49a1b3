//! Carries elements and changes from one file into another, with the types and attachments that they need.

mod value;

use std::borrow::Cow;
use std::cell::Cell;

use hashbrown::{HashMap, HashSet};

use super::diff::attribute_of;
use super::same::Attachments;
use super::{Aspect, Version, own};
use crate::edit::{Edited, Rejected, Transaction, respelled_field, structure};
use crate::model::{
    Class, Definition, DefinitionId, Element, ElementId, Field, Id, Identifiable, Model, Ref, Role, Section, SpecType,
    Value,
};
use crate::{view, xml};

/// The identifiers in the receiving file, read when first needed. All transfers of a transaction share one.
#[derive(Default)]
pub(super) struct Identifiers(std::cell::RefCell<HashMap<(u32, u128), Id>>);

impl Identifiers {
    /// Alternative identifiers are unique among themselves. No real one starts with a space.
    const ALTERNATIVE: &str = " ";

    fn key(document: u32, identifier: &str) -> (u32, u128) {
        (document, xxhash_rust::xxh3::xxh3_128(identifier.as_bytes()))
    }

    /// An element that was rolled back has given up its identifier.
    fn find(&self, model: &Model, document: u32, identifier: &str) -> Option<Id> {
        if self.0.borrow().is_empty() {
            for (id, _) in model.iter() {
                self.insert(model, id);
            }
        }
        self.0.borrow().get(&Self::key(document, identifier)).copied().filter(|&id| model.get(id).is_some())
    }

    fn has_alternative(&self, model: &Model, document: u32, alternative: &str) -> bool {
        self.find(model, document, &format!("{}{alternative}", Self::ALTERNATIVE)).is_some()
    }

    fn insert(&self, model: &Model, id: Id) {
        let element = &model[id];
        let mut known = self.0.borrow_mut();
        known.insert(Self::key(element.document, &element.identifier), id);
        if let Some(alternative) = element.field(Field::AlternativeId) {
            known.insert(Self::key(element.document, &format!("{}{alternative}", Self::ALTERNATIVE)), id);
        }
    }
}

/// What a transfer must know about the two files.
pub(super) trait Route {
    /// The element of the receiving file that `id` already is.
    fn counterpart(&self, id: Id) -> Option<Id>;

    /// Whether an element without a counterpart may come along.
    fn may_bring(&self, id: Id) -> bool;

    /// Whether the sending file's author had this element of the receiving file, so that nothing they added is it.
    fn was_sent(&self, _there: Id) -> bool {
        false
    }

    /// Whether an attribute or a choice is the same as one of its name that is already there.
    fn joins_by_name(&self) -> bool {
        false
    }

    /// Whether rows keep their EDITABLE-ATTS, which brings the definitions along that it names.
    fn carries_marks(&self) -> bool {
        true
    }

    /// Whether values go exactly as they are, since the receiving file is an extract of the user's own.
    fn is_verbatim(&self) -> bool {
        false
    }

    /// An element as it is to be known in the receiving file, if that is not as it is in the sending one.
    fn presented(&self, _id: Id, _receiver: &Model, _parent: Id) -> Option<Element> {
        None
    }

    /// The last word on an element that is about to be added.
    fn adjust(&self, _source: Id, _element: &mut Element) {}
}

pub(super) struct Transfer<'a> {
    from: &'a Version,
    side: Attachments<'a>,
    route: &'a dyn Route,
    identifiers: &'a Identifiers,
    brought: HashMap<Id, Id>,
    /// What was brought, as the receiving file has it.
    arrived: HashSet<Id>,
    /// Where the last row was put. The next one mostly follows it, and so need not look for it.
    last_index: Cell<usize>,
}

impl<'a> Transfer<'a> {
    pub fn new(from: &'a Version, route: &'a dyn Route, identifiers: &'a Identifiers) -> Self {
        Self {
            from,
            side: Attachments::new(&from.draft),
            route,
            identifiers,
            brought: HashMap::new(),
            arrived: HashSet::new(),
            last_index: Cell::new(0),
        }
    }

    /// What `id` is in the receiving file so far.
    pub fn find<I: ElementId>(&self, edit: &Transaction, id: I) -> Option<I> {
        let found = self.brought.get(&id.into()).copied().or_else(|| self.route.counterpart(id.into()))?;
        edit.model().get(found)?;
        I::of(edit.model().at(found))
    }

    /// Says that `id` is in the receiving file already, as `there`.
    pub fn equate(&mut self, id: Id, there: Id) {
        self.brought.insert(id, there);
    }

    /// Like [`Self::bring`], for an element whose class is known.
    fn bring_typed<I: ElementId>(&mut self, edit: &mut Transaction, id: I) -> Edited<I> {
        let brought = self.bring(edit, id.into())?;
        edit.typed(brought)
    }

    /// What `id` is in the receiving file. It is added, with all that it needs, if it is not there yet.
    pub fn bring(&mut self, edit: &mut Transaction, id: Id) -> Edited<Id> {
        let source = &self.from.model()[id];
        let parent = match (self.find(edit, id), source.class, source.parent) {
            (Some(found), ..) => return Ok(found),
            (_, Class::Section(section), _) => return Ok(edit.model().section(0, section)),
            (_, _, Some(parent)) if self.route.may_bring(id) => self.bring(edit, parent)?,
            _ => return Err(Rejected::Invalid(format!("This needs {}, which is left out.", self.from.title(id)))),
        };
        // A type or a datatype has brought its members along.
        if let Some(found) = self.find(edit, id) {
            return Ok(found);
        }
        let presented = self.route.presented(id, edit.model(), parent).map_or(Cow::Borrowed(source), Cow::Owned);
        let added = match self.identify(edit.model(), &presented, parent) {
            Ok(there) => there,
            Err(identifier) => {
                let index = (source.class == Class::Node).then(|| self.index(edit, id, parent));
                self.add(edit, (id, &presented), (parent, index), &identifier)?
            }
        };
        self.brought.insert(id, added);
        self.arrived.insert(added);
        if matches!(source.class, Class::Type(_) | Class::Datatype(_)) {
            for &member in source.children.iter().filter(|&&member| self.route.may_bring(member)) {
                self.bring(edit, member)?;
            }
        }
        Ok(added)
    }

    /// Adds a row as the last below `parent`, wherever the sending file has it.
    pub fn add_below(&mut self, edit: &mut Transaction, node: Id, parent: Id) -> Edited<Id> {
        let free = self.identify(edit.model(), &self.from.model()[node], parent).err();
        let identifier = free.unwrap_or_else(|| edit.blank(Class::Node, parent).identifier.to_string());
        self.add(edit, (node, &self.from.model()[node]), (parent, None), &identifier)
    }

    /// Like [`Self::find`], and also what came there under its identifier, from another partner or an earlier merge.
    pub fn locate(&self, edit: &Transaction, id: Id) -> Option<Id> {
        let source = &self.from.model()[id];
        self.find(edit, id).or_else(|| self.identify(edit.model(), source, self.find(edit, source.parent?)?).ok())
    }

    /// The element that another partner has brought already, or else an identifier that is free and valid.
    fn identify(&self, model: &Model, source: &Element, parent: Id) -> Result<Id, String> {
        let is_member = matches!(source.class, Class::Definition(_) | Class::Literal);
        let is_same = |id: Id| model[id].class == source.class && (!is_member || model[id].parent == Some(parent));
        let namesake = |id: &Id| is_same(*id) && model[*id].name() == source.name();
        let members = if is_member && self.route.joins_by_name() { &model[parent].children[..] } else { &[] };
        if let Some(&namesake) = members.iter().find(|id| namesake(id)) {
            return Ok(namesake);
        }
        // Files do give two rows one identifier. Types are shared, and our own identifiers are fixed on purpose.
        let is_another = |there: Id| {
            let was_sent = self.route.was_sent(there) && model[there].identifier == source.identifier;
            !is_typing(source.class) && !own::is_ours(source) && (was_sent || self.arrived.contains(&there))
        };
        let mut identifier = source.identifier.to_string();
        loop {
            match self.identifiers.find(model, model[parent].document, &identifier) {
                Some(there) if is_same(there) && !is_another(there) && !identifier.is_empty() => return Ok(there),
                None if xml::is_name(&identifier) => return Err(identifier),
                _ => {
                    let parts = [&*identifier, source.name(), &*model[parent].identifier];
                    identifier = own::derived_identifier("renamed", &parts).replacen("reqdesk", "_", 1);
                }
            }
        }
    }

    /// `source` is the element `id`, as it is presented.
    fn add(
        &mut self,
        edit: &mut Transaction,
        (id, source): (Id, &Element),
        (parent, index): (Id, Option<usize>),
        identifier: &str,
    ) -> Edited<Id> {
        let document = edit.model()[parent].document;
        let mut element = Element::new(source.class, document, identifier.into());
        element.fields = source.fields.clone();
        // An element that had to be renamed can be found again by the identifier that it had.
        let former = &*self.from.model()[id].identifier;
        let alternative = source.field(Field::AlternativeId).or((former != identifier).then_some(former));
        let is_free = |alternative: &&str| {
            !alternative.is_empty() && !self.identifiers.has_alternative(edit.model(), document, alternative)
        };
        element.set_field(Field::AlternativeId, alternative.filter(is_free));
        for role in Role::ALL {
            if role != Role::Editable || self.route.carries_marks() {
                element.set_refs(role, self.references(edit, id, role)?);
            }
        }
        let is_definition = matches!(source.class, Class::Definition(_));
        if !is_definition {
            for value in &source.values {
                if let Some(definition) = self.definition_for_new(edit, &element, value)? {
                    element.values.extend(self.value(edit, (id, value), (document, definition))?);
                }
            }
        }
        self.route.adjust(id, &mut element);
        let added = edit.add(parent, index, element)?;
        self.identifiers.insert(edit.model(), added);
        if is_definition && let Some(default) = source.values.first() {
            let definition = edit.typed(added)?;
            let default = self.value(edit, (id, default), (document, definition))?;
            edit.put_value(added.into(), definition, default)?;
        }
        Ok(added)
    }

    /// The definition for a value of an element that is about to be added. `None` if the value stays behind.
    fn definition_for_new(
        &mut self,
        edit: &mut Transaction,
        element: &Element,
        value: &Value,
    ) -> Edited<Option<DefinitionId>> {
        let Some(definition) = value.definition_id().filter(|&id| self.is_available(edit, id.into())) else {
            if self.route.is_verbatim() || view::is_blank(value) {
                return Ok(None);
            }
            return Err(missing_attribute());
        };
        let brought = self.bring_typed(edit, definition)?;
        let model = edit.model();
        let own_type = element.target(Role::Type).and_then(|id| model.at(id).as_type());
        if self.route.is_verbatim() || model.at(brought).owner_type() == own_type {
            return Ok(Some(brought));
        }
        let namesake =
            own_type.into_iter().flat_map(SpecType::definitions).find(|own| own.name() == model[brought].name());
        Ok(Some(namesake.map_or(brought, Definition::id)))
    }

    fn is_available(&self, edit: &Transaction, id: Id) -> bool {
        self.find(edit, id).is_some() || self.route.may_bring(id)
    }

    /// A list goes on without a member that cannot come. Any other reference is needed.
    fn references(&mut self, edit: &mut Transaction, id: Id, role: Role) -> Edited<Vec<Ref>> {
        let mut references = Vec::new();
        for reference in self.from.model()[id].refs(role) {
            match (reference, role) {
                (Ref::To(to), Role::Editable | Role::Member) if !self.is_available(edit, *to) => {}
                (Ref::Dangling(_), Role::Editable | Role::Member) if !self.route.is_verbatim() => {}
                (Ref::Dangling(identifier), Role::Source | Role::Target) => {
                    references.push(self.outside_end(edit, id, identifier).map_or(reference.clone(), Ref::To));
                }
                (Ref::To(to), _) => references.push(Ref::To(self.bring(edit, *to)?)),
                (dangling, _) => references.push(dangling.clone()),
            }
        }
        Ok(references)
    }

    /// A link may lead to a row that the sending file leaves out and the receiving one has.
    fn outside_end(&self, edit: &Transaction, link: Id, identifier: &str) -> Option<Id> {
        let model = edit.model();
        let wanted = if self.from.model()[link].class == Class::Group { Class::Specification } else { Class::Object };
        let mut found = model.documents().filter_map(|document| self.identifiers.find(model, document, identifier));
        found.find(|&id| model[id].class == wanted)
    }

    /// Behind the nearest of the rows before it that is there too. The row itself is not counted.
    fn index(&self, edit: &Transaction, node: Id, parent: Id) -> usize {
        let source = self.from.model();
        let model = edit.model();
        let earlier = source.position(node).map_or(&[][..], |(above, at)| &source[above].children[..at]);
        let mut present = earlier.iter().rev().filter_map(|&sibling| self.find(edit, sibling));
        let Some(previous) = present.find(|&sibling| model[sibling].parent == Some(parent)) else { return 0 };
        let siblings = &model[parent].children;
        let place = |id: Id| model.position(id).filter(|(above, _)| *above == parent).map(|(_, at)| at);
        let at = match self.last_index.get() {
            last if siblings.get(last) == Some(&previous) => last,
            _ => place(previous).unwrap_or_default(),
        };
        let itself = self.find(edit, node).and_then(place);
        self.last_index.set(if itself.is_some_and(|itself| itself < at) { at } else { at + 1 });
        self.last_index.get()
    }

    /// Sets a value as `owner` has it, for the given definition of the receiving file.
    pub fn put(&mut self, edit: &mut Transaction, (owner, value): (Id, &Value), definition: DefinitionId) -> Edited {
        let target = self.bring(edit, owner)?;
        let mut value = self.value(edit, (owner, value), (edit.model()[target].document, definition))?;
        if let Some(value) = &mut value
            && let Some(old) = edit.model()[target].value(definition)
        {
            // With the old value's place, the file is changed only there.
            value.span = old.span;
            value::drop_stale_original(value, old);
        }
        edit.put_value(target.into(), definition, value)
    }

    /// The receiving file's definition for one of `owner`'s values.
    pub fn definition(&mut self, edit: &mut Transaction, owner: Id, value: &Value) -> Edited<DefinitionId> {
        if let Some(definition) = self.from.model().at(owner).as_definition() {
            return self.bring_typed(edit, definition.id());
        }
        let target = self.bring(edit, owner)?;
        let known = value.definition_id().and_then(|id| self.find(edit, id));
        match attribute_of(edit.model().at(target), known, self.from.model(), &value.definition) {
            Some(definition) => Ok(definition),
            None => self.bring_typed(edit, value.definition_id().ok_or_else(missing_attribute)?),
        }
    }

    /// Gives an element that is there already all the values that it has in the sending file.
    pub fn put_all(&mut self, edit: &mut Transaction, owner: Id) -> Edited {
        for value in self.from.model()[owner].values.iter().filter(|value| value.definition_id().is_some()) {
            let definition = self.definition(edit, owner, value)?;
            self.put(edit, (owner, value), definition)?;
        }
        Ok(())
    }

    /// Puts an element where the sending file has it. Rows must be placed in that file's reading order.
    pub fn relocate(&mut self, edit: &mut Transaction, id: Id) -> Edited {
        let moved = self.bring(edit, id)?;
        let parent = self.bring(edit, self.from.model()[id].parent.unwrap_or(id))?;
        edit.relocate(moved, parent, self.index(edit, id, parent))
    }

    /// Makes one aspect of an element as the sending file has it. `lost` is the definition of a value that it lacks.
    pub fn modify(&mut self, edit: &mut Transaction, id: Id, aspect: Aspect, lost: Option<DefinitionId>) -> Edited {
        let source = &self.from.model()[id];
        let target = self.bring(edit, id)?;
        match aspect {
            Aspect::Value { new: Some(at), .. } => {
                let definition = self.definition(edit, id, &source.values[at])?;
                self.put(edit, (id, &source.values[at]), definition)
            }
            Aspect::Value { new: None, .. } => match lost.and_then(|lost| holding(edit.model().at(target), lost)) {
                Some(lost) => edit.put_value(target.into(), lost, None),
                None => Ok(()),
            },
            Aspect::Field(field) => {
                let text = source.field(field).map(|text| respelled_field(source.class, field, text)).transpose()?;
                let text = text.flatten().map(|text| match field {
                    Field::LongName | Field::Description => text,
                    _ => text.trim().to_owned(),
                });
                edit.set_field(target, field, text.as_deref())
            }
            Aspect::Refs(Role::Type) if source.kind().is_none() => self.retype(edit, id, target),
            Aspect::Refs(role) => {
                let references = self.references(edit, id, role)?;
                edit.set_refs(target, role, references)
            }
            Aspect::Kind => Err(Rejected::Invalid("An attribute cannot get another kind of datatype.".into())),
            Aspect::ReadOnly => {
                Err(Rejected::Invalid("Only the sender’s own tool can change its read-only list.".into()))
            }
        }
    }

    /// The values that the new type has a place for stay, as they do when the user changes a row's type.
    fn retype(&mut self, edit: &mut Transaction, id: Id, target: Id) -> Edited {
        let source = &self.from.model()[id];
        let new_type =
            self.from.model().at(id).spec_type().ok_or_else(|| Rejected::Invalid("The new type is missing.".into()))?;
        let new_type = self.bring_typed(edit, new_type.id())?;
        let (_, lost) = structure::carried_over(edit.model(), target, new_type);
        structure::change_type(edit, target, new_type)?;
        for name in lost {
            let Some(definition) =
                edit.model().at(new_type).definitions().find(|it| it.name() == name).map(Definition::id)
            else {
                continue;
            };
            match source.values.iter().find(|value| self.from.model().name_of(&value.definition) == name) {
                Some(value) => self.put(edit, (id, value), definition)?,
                None => return Err(Rejected::Invalid(format!("The value of {name} does not fit the new type."))),
            }
        }
        Ok(())
    }
}

/// The attribute under which `owner` has its value of `definition`. A change of type moves it to a namesake.
fn holding(owner: Identifiable, definition: DefinitionId) -> Option<DefinitionId> {
    if owner.value(definition).is_some() {
        return Some(definition);
    }
    if owner.is_typed_for(definition) {
        return None;
    }
    let name = owner.model()[definition].name();
    owner.valued_definitions().find(|it| it.name() == name).map(Definition::id)
}

fn missing_attribute() -> Rejected {
    Rejected::Invalid("The file does not say which attribute a value belongs to.".into())
}

/// Whether elements of this class make up the types, and not the content.
pub(super) fn is_typing(class: Class) -> bool {
    matches!(class, Class::Datatype(_) | Class::Literal | Class::Type(_) | Class::Definition(_))
}

/// For each element, its place in reading order: types before objects, objects before links, a row before those below.
pub(super) fn reading_order(model: &Model) -> Vec<usize> {
    let mut places = vec![0; model.len()];
    let tops = Section::ALL.into_iter().flat_map(|section| model.all(section));
    for (id, place) in tops.flat_map(|top| model.subtree(top)).zip(1..) {
        places[id.index()] = place;
    }
    places
}
