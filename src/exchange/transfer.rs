//! Carries elements and changes from one file into another, with the types and attachments that they need.

use hashbrown::{HashMap, HashSet};

use super::same::{self, Side};
use super::{Aspect, Version, own};
use crate::edit::{Edited, Rejected, Transaction};
use crate::model::{Class, Content, Element, Field, Id, Kind, Model, Ref, Role, Section, Text, Value};
use crate::xml;

/// The identifiers in the receiving file, read when first needed. All transfers of a transaction share one.
#[derive(Default)]
pub(super) struct Identifiers(std::cell::RefCell<HashMap<(u32, u128), Id>>);

impl Identifiers {
    fn key(document: u32, identifier: &str) -> (u32, u128) {
        (document, xxhash_rust::xxh3::xxh3_128(identifier.as_bytes()))
    }

    fn find(&self, model: &Model, document: u32, identifier: &str) -> Option<Id> {
        let mut known = self.0.borrow_mut();
        if known.is_empty() {
            known.extend(model.iter().map(|(id, element)| (Self::key(element.document, &element.identifier), id)));
        }
        known.get(&Self::key(document, identifier)).copied().filter(|&id| model.get(id).is_some())
    }

    fn insert(&self, model: &Model, id: Id) {
        self.0.borrow_mut().insert(Self::key(model[id].document, &model[id].identifier), id);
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

    /// Whether a new element is refused if one of its values breaks the datatype rules.
    fn checks_values(&self) -> bool {
        true
    }

    /// The last word on an element that is about to be added.
    fn adjust(&self, _source: Id, _element: &mut Element) {}
}

pub(super) struct Transfer<'a> {
    from: &'a Version,
    side: Side<'a>,
    route: &'a dyn Route,
    identifiers: &'a Identifiers,
    brought: HashMap<Id, Id>,
    /// What was brought, as the receiving file has it.
    arrived: HashSet<Id>,
}

impl<'a> Transfer<'a> {
    pub fn new(from: &'a Version, route: &'a dyn Route, identifiers: &'a Identifiers) -> Self {
        Self {
            from,
            side: Side::new(&from.draft),
            route,
            identifiers,
            brought: HashMap::new(),
            arrived: HashSet::new(),
        }
    }

    /// What `id` is in the receiving file so far.
    pub fn find(&self, edit: &Transaction, id: Id) -> Option<Id> {
        let found = self.brought.get(&id).copied().or_else(|| self.route.counterpart(id));
        found.filter(|&found| edit.model().get(found).is_some())
    }

    /// What `id` is in the receiving file. It is added, with all that it needs, if it is not there yet.
    pub fn bring(&mut self, edit: &mut Transaction, id: Id) -> Edited<Id> {
        let source = &self.from.model()[id];
        let parent = match (self.find(edit, id), source.class, source.parent) {
            (Some(found), ..) => return Ok(found),
            (_, Class::Section(section), _) => return Ok(edit.model().section(0, section)),
            (_, _, Some(parent)) if self.route.may_bring(id) => self.bring(edit, parent)?,
            _ => return Err(Rejected::Invalid(format!("{} is no longer there.", self.from.title(id)))),
        };
        // A type or a datatype has brought its members along.
        if let Some(found) = self.find(edit, id) {
            return Ok(found);
        }
        let added = match self.identify(edit.model(), source, parent) {
            Ok(there) => there,
            Err(identifier) => {
                let index = (source.class == Class::Node).then(|| self.index(edit, id, parent));
                self.add(edit, id, (parent, index), &identifier)?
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
        self.add(edit, node, (parent, None), &identifier)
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

    fn add(
        &mut self,
        edit: &mut Transaction,
        id: Id,
        (parent, index): (Id, Option<usize>),
        identifier: &str,
    ) -> Edited<Id> {
        let source = &self.from.model()[id];
        let mut element = Element::new(source.class, edit.model()[parent].document, identifier.into());
        element.fields = source.fields.clone();
        for role in Role::ALL.into_iter().filter(|&role| role != Role::Editable || self.route.carries_marks()) {
            element.set_refs(role, self.references(edit, id, role)?);
        }
        let is_definition = matches!(source.class, Class::Definition(_));
        for value in source.values.iter().filter(|_| !is_definition) {
            let Some(definition) = value.definition.id().filter(|&id| self.is_available(edit, id)) else { continue };
            let definition = self.bring(edit, definition)?;
            let value = self.value(edit, (id, value), (element.document, definition))?;
            if self.route.checks_values() {
                edit.check_value(definition, &value)?;
            }
            element.values.push(value);
        }
        self.route.adjust(id, &mut element);
        let added = edit.add(parent, index, element)?;
        self.identifiers.insert(edit.model(), added);
        if let Some(default) = source.values.first().filter(|_| is_definition) {
            let default = self.value(edit, (id, default), (edit.model()[added].document, added))?;
            edit.give_default(added, default);
        }
        Ok(added)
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
                (Ref::To(to), _) => references.push(Ref::To(self.bring(edit, *to)?)),
                (dangling, _) => references.push(dangling.clone()),
            }
        }
        Ok(references)
    }

    /// Behind the nearest of the rows before it that is there too. The row itself is not counted.
    fn index(&self, edit: &Transaction, node: Id, parent: Id) -> usize {
        let (source, model) = (self.from.model(), edit.model());
        let earlier = source.position(node).map_or(&[][..], |(above, at)| &source[above].children[..at]);
        let mut present = earlier.iter().rev().filter_map(|&sibling| self.find(edit, sibling));
        let Some(previous) = present.find(|&sibling| model[sibling].parent == Some(parent)) else { return 0 };
        let itself = self.find(edit, node);
        let others = model[parent].children.iter().filter(|&&child| Some(child) != itself);
        others.take_while(|&&child| child != previous).count() + 1
    }

    /// One of `owner`'s values, for a definition in a document of the receiving file.
    pub fn value(
        &mut self,
        edit: &mut Transaction,
        (owner, value): (Id, &Value),
        (document, definition): (u32, Id),
    ) -> Edited<Value> {
        let documents = (self.from.model()[owner].document, document);
        let content = match &value.content {
            Content::Literals(literals) => {
                let chosen = literals.iter().map(|literal| self.literal(edit, literal, definition));
                Content::Literals(chosen.collect::<Edited<_>>()?)
            }
            Content::Text(markup) if value.kind == Kind::Xhtml => Content::Text(self.rich(edit, markup, documents)),
            plain => plain.clone(),
        };
        if self.route.checks_values() && edit.model()[definition].kind() != Some(value.kind) {
            return Err(Rejected::Invalid(format!("{} has another datatype here.", edit.model()[definition].name())));
        }
        let mut copy = Value::new(value.kind, definition, content);
        copy.simplified = value.simplified;
        copy.original = value.original.as_ref().map(|markup| self.rich(edit, markup, documents));
        Ok(copy)
    }

    fn literal(&mut self, edit: &mut Transaction, literal: &Ref, definition: Id) -> Edited<Ref> {
        let Some(id) = literal.id() else { return Ok(literal.clone()) };
        let offered = edit.model().literals(definition);
        let named = || offered.iter().copied().find(|&it| edit.model()[it].name() == self.from.model()[id].name());
        let same = self.find(edit, id).filter(|found| offered.contains(found));
        match same.or_else(|| named().filter(|_| self.route.joins_by_name())) {
            Some(there) => Ok(Ref::To(there)),
            None => self.bring(edit, id).map(Ref::To),
        }
    }

    /// Rich text whose files are in the receiving file too. One that it lacks gets a name that can clash with nothing.
    fn rich(&self, edit: &mut Transaction, markup: &Text, (from, to): (u32, u32)) -> Text {
        let mut changes = Vec::new();
        for (place, uri) in same::addresses(markup) {
            if self.side.hash(from, &uri) != Side::new(edit.draft()).hash(to, &uri)
                && let Ok(bytes) = self.from.draft.attachment(from, &uri)
            {
                changes.push((place, edit.attach(&crate::format::file_name(&uri), bytes)));
            }
        }
        if changes.is_empty() { markup.clone() } else { xml::splice(markup, changes).into() }
    }

    /// Sets a value as `owner` has it, for the given definition of the receiving file.
    pub fn put(&mut self, edit: &mut Transaction, (owner, value): (Id, &Value), definition: Id) -> Edited {
        let target = self.bring(edit, owner)?;
        let mut value = self.value(edit, (owner, value), (edit.model()[target].document, definition))?;
        // With the old value's place, the file is changed only there.
        value.span = edit.model()[target].value(definition).and_then(|old| old.span);
        edit.put_value(target.into(), definition, Some(value))
    }

    /// The receiving file's definition for one of `owner`'s values.
    pub fn definition(&mut self, edit: &mut Transaction, owner: Id, value: &Value) -> Edited<Id> {
        let definition = self.from.model()[owner].kind().map(|_| owner).or(value.definition.id());
        self.bring(edit, definition.ok_or_else(|| Rejected::Invalid("The value’s attribute is missing.".into()))?)
    }

    /// Gives an element that is there already all the values that it has in the sending file.
    pub fn put_all(&mut self, edit: &mut Transaction, owner: Id) -> Edited {
        for value in self.from.model()[owner].values.iter().filter(|value| value.definition.id().is_some()) {
            let definition = self.definition(edit, owner, value)?;
            self.put(edit, (owner, value), definition)?;
        }
        Ok(())
    }

    /// Puts an element where the sending file has it. Rows must be placed in that file's reading order.
    pub fn relocate(&mut self, edit: &mut Transaction, id: Id) -> Edited {
        let (moved, parent) = (self.bring(edit, id)?, self.bring(edit, self.from.model()[id].parent.unwrap_or(id))?);
        edit.relocate(moved, parent, self.index(edit, id, parent))
    }

    /// Makes one aspect of an element as the sending file has it. `lost` is the definition of a value that it lacks.
    pub fn modify(&mut self, edit: &mut Transaction, id: Id, aspect: Aspect, lost: Option<Id>) -> Edited {
        let (source, target) = (&self.from.model()[id], self.bring(edit, id)?);
        match aspect {
            Aspect::Value { new: Some(at), .. } => {
                let definition = self.definition(edit, id, &source.values[at])?;
                self.put(edit, (id, &source.values[at]), definition)
            }
            Aspect::Value { new: None, .. } => match lost.filter(|&lost| edit.model()[target].value(lost).is_some()) {
                Some(lost) => edit.put_value(target.into(), lost, None),
                None => Ok(()),
            },
            Aspect::Field(field @ Field::IsEditable) => {
                edit.set_field(target, field, source.flag(field).map(|is| if is { "true" } else { "false" }))
            }
            Aspect::Field(field) => edit.set_field(target, field, source.field(field)),
            Aspect::Refs(role) => {
                let references = self.references(edit, id, role)?;
                edit.set_refs(target, role, references)?;
                if role == Role::Type && source.kind().is_none() { self.retyped(edit, id, target) } else { Ok(()) }
            }
            Aspect::ReadOnly => {
                Err(Rejected::Invalid("Only the sender’s own tool can change its read-only list.".into()))
            }
        }
    }

    fn retyped(&mut self, edit: &mut Transaction, id: Id, target: Id) -> Edited {
        let held = edit.model()[target].values.iter().filter_map(|value| value.definition.id());
        let strays: Vec<_> = held.filter(|held| !edit.model().definitions(target).contains(held)).collect();
        strays.into_iter().try_for_each(|stray| edit.put_value(target.into(), stray, None))?;
        self.put_all(edit, id)
    }
}

/// Whether elements of this class make up the types, and not the content.
pub(super) fn is_typing(class: Class) -> bool {
    matches!(class, Class::Datatype(_) | Class::Literal | Class::Type(_) | Class::Definition(_))
}

/// For each element, its place in reading order: types before objects, objects before links, a row before those below.
pub(super) fn reading_order(model: &Model) -> Vec<usize> {
    let mut places = vec![0; model.len()];
    let tops = Section::ALL.into_iter().flat_map(|section| model.all(section));
    tops.flat_map(|top| model.subtree(top)).zip(1..).for_each(|(id, place)| places[id.index()] = place);
    places
}
