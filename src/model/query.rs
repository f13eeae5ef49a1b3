//! Questions about a model that follow references.

use super::index::Marks;
use super::{Class, Id, Model, Ref, Role, Section, TypeKind, Value};

impl Model {
    /// The members of a section, over all documents.
    pub fn all(&self, section: Section) -> impl Iterator<Item = Id> {
        self.documents().flat_map(move |document| self.members(document, section).iter().copied())
    }

    pub fn members(&self, document: u32, section: Section) -> &[Id] {
        &self[self.section(document, section)].children
    }

    pub fn types(&self, document: u32, kind: TypeKind) -> impl Iterator<Item = Id> {
        self.members(document, Section::Types).iter().copied().filter(move |&id| self[id].class == Class::Type(kind))
    }

    /// The definitions of an object's, relation's or specification's type.
    pub fn definitions(&self, owner: Id) -> &[Id] {
        self[owner].target(Role::Type).map_or(&[], |kind| &self[kind].children)
    }

    /// Every definition of every type.
    pub fn all_definitions(&self) -> impl Iterator<Item = Id> {
        self.all(Section::Types).flat_map(|kind| self[kind].children.iter().copied())
    }

    /// The literals that an enumeration's definition offers.
    pub fn literals(&self, definition: Id) -> &[Id] {
        self.definitions(definition)
    }

    /// The owner's value, or the default that its type gives.
    pub fn value_or_default(&self, owner: Id, definition: Id) -> Option<&Value> {
        if let Some(value) = self[owner].value(definition) {
            return Some(value);
        }
        let default = self[definition].values.first()?;
        // A value under another type's attribute is the row's own, but that attribute's default is not.
        if self[definition].parent == self[owner].target(Role::Type) { Some(default) } else { None }
    }

    /// The nodes that show an object.
    pub fn placements(&self, object: Id) -> impl Iterator<Item = Id> {
        self.index().users(object, Role::Object)
    }

    /// The relations that have an object as their [`Role::Source`] or [`Role::Target`].
    pub fn relations(&self, object: Id, end: Role) -> impl Iterator<Item = Id> {
        self.index().users(object, end)
    }

    /// The objects that other documents of the archive have under this object's identifier.
    pub fn namesakes_elsewhere(&self, object: Id) -> impl Iterator<Item = Id> {
        // Asking the index may mean building it, which one document has no need of.
        let all = if self.documents().len() > 1 { self.index().namesakes.get(&object) } else { None };
        let all = all.into_iter().flat_map(|all| all.iter().copied());
        all.filter(move |&other| self[other].document != self[object].document)
    }

    pub fn marks(&self, document: u32) -> Marks {
        self.index().marks[document as usize]
    }

    /// An element, its parent, and so on up.
    pub fn ancestry(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id), |&id| self[id].parent)
    }

    pub fn specification_of(&self, node: Id) -> Option<Id> {
        self.ancestry(node).find(|&id| self[id].class == Class::Specification)
    }

    /// An element and everything below it, in document order.
    pub fn subtree(&self, id: Id) -> impl Iterator<Item = Id> {
        let mut stack = vec![id];
        std::iter::from_fn(move || stack.pop().inspect(|&next| stack.extend(self[next].children.iter().rev())))
    }

    /// An element's place among its siblings.
    pub fn position(&self, id: Id) -> Option<(Id, usize)> {
        let parent = self[id].parent?;
        Some((parent, self[parent].children.iter().position(|&child| child == id)?))
    }

    pub fn identifier_of<'a>(&'a self, reference: &'a Ref) -> &'a str {
        match reference {
            Ref::To(id) => &self[*id].identifier,
            Ref::Dangling(identifier) => identifier,
        }
    }

    pub fn name_of<'a>(&'a self, reference: &'a Ref) -> &'a str {
        match reference {
            Ref::To(id) => self[*id].name(),
            Ref::Dangling(identifier) => identifier,
        }
    }
}
