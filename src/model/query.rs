//! Questions that hold for elements of every class. Those for one class are on its [view](super::views).

use super::index::Marks;
use super::{Class, Id, Model, Ref, Role, Section};

impl Model {
    /// The members of a section, over all documents.
    pub fn all(&self, section: Section) -> impl Iterator<Item = Id> {
        self.documents().flat_map(move |document| self.members(document, section).iter().copied())
    }

    pub fn members(&self, document: u32, section: Section) -> &[Id] {
        &self[self.section(document, section)].children
    }

    /// The nodes that show an object.
    pub fn placements(&self, object: impl Into<Id>) -> impl Iterator<Item = Id> {
        let object = object.into();
        self.expect_own(object);
        self.index().users(object, Role::Object)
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
    pub fn ancestry(&self, id: impl Into<Id>) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id.into()), |&id| self[id].parent)
    }

    pub fn specification_of(&self, node: impl Into<Id>) -> Option<Id> {
        self.ancestry(node).find(|&id| self[id].class == Class::Specification)
    }

    /// An element and everything below it, in document order.
    pub fn subtree(&self, id: impl Into<Id>) -> impl Iterator<Item = Id> {
        let mut stack = vec![id.into()];
        std::iter::from_fn(move || stack.pop().inspect(|&next| stack.extend(self[next].children.iter().rev())))
    }

    /// An element's place among its siblings.
    pub fn position(&self, id: impl Into<Id>) -> Option<(Id, usize)> {
        let id = id.into();
        let parent = self[id].parent?;
        let siblings = &self[parent].children;
        // As they were read, siblings stand in the order of their ids.
        Some((parent, siblings.binary_search(&id).ok().or_else(|| siblings.iter().position(|&child| child == id))?))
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
