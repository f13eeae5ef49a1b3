//! Turns the identifiers that elements refer to into the elements themselves.

use hashbrown::HashMap;

use super::names;
use crate::model::{Class, Content, Id, Kind, Model, Ref, Role, Text};

/// Finds elements by class and identifier. Of several with one identifier, the first counts.
pub(super) struct Identifiers {
    /// By document, then by [`family`]. Small maps for the few types keep the many lookups of them in the cache.
    maps: Vec<[HashMap<Key, Id>; FAMILIES]>,
}

const FAMILIES: usize = 10;

fn family(class: Class) -> Option<usize> {
    Some(match class {
        Class::Type(kind) => kind as usize,
        Class::Datatype(_) => 4,
        Class::Literal => 5,
        Class::Definition(_) => 6,
        Class::Object => 7,
        Class::Relation => 8,
        Class::Specification => 9,
        Class::Header | Class::Section(_) | Class::Node | Class::Group => return None,
    })
}

#[derive(PartialEq)]
struct Key(Text);

impl Eq for Key {}

impl std::hash::Hash for Key {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        str::hash(&self.0, state);
    }
}

impl std::borrow::Borrow<str> for Key {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl Identifiers {
    pub fn new(model: &Model) -> Self {
        let mut maps: Vec<[HashMap<Key, Id>; FAMILIES]> = model.documents().map(|_| Default::default()).collect();
        for (id, element) in model.iter().filter(|(_, element)| !element.identifier.is_empty()) {
            if let Some(family) = family(element.class) {
                maps[element.document as usize][family].entry(Key(element.identifier.clone())).or_insert(id);
            }
        }
        Self { maps }
    }

    pub fn find(&self, document: u32, class: Class, identifier: &str) -> Option<Id> {
        self.maps[document as usize][family(class)?].get(identifier).copied()
    }

    fn resolve(&self, reference: &mut Ref, document: u32, class: Class) {
        if let Ref::Dangling(identifier) = reference
            && let Some(id) = self.find(document, class, identifier)
        {
            *reference = Ref::To(id);
        }
    }

    pub fn link(&self, model: &mut Model) {
        let documents = model.documents();
        for id in (0..model.len()).map(Id::at) {
            let element = model.edit(id);
            let document = element.document;
            for (role, reference) in &mut element.refs {
                let class = names::target_class(element.class, *role);
                self.resolve(reference, document, class);
                // Only the ends of relations and groups may lie in another document (clause 11).
                if matches!(role, Role::Source | Role::Target) && reference.id().is_none() {
                    documents.clone().for_each(|other| self.resolve(reference, other, class));
                }
            }
            for value in &mut element.values {
                self.resolve(&mut value.definition, document, Class::Definition(Kind::String));
                if let Content::Literals(literals) = &mut value.content {
                    literals.iter_mut().for_each(|literal| self.resolve(literal, document, Class::Literal));
                }
            }
        }
    }
}
