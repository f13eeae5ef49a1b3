//! Turns the identifiers that elements refer to into the elements themselves.

use std::sync::Mutex;

use hashbrown::HashMap;

use crate::model::{Class, Content, Element, Id, Kind, Model, Ref, Role, Section, Text};
use crate::tags;

/// Finds elements by class and identifier. Of several with one identifier, the first counts.
#[derive(Default)]
pub(super) struct Identifiers {
    /// By document, then by [`family`]. Small maps for the few types keep the many lookups of them in the cache.
    maps: Vec<[HashMap<Key, Id>; FAMILIES]>,
    /// How many of the model's elements are in the maps.
    known: usize,
}

/// By [`family`] and identifier.
type Anywhere<'a> = HashMap<(Option<usize>, &'a str), Id>;

const FAMILIES: usize = 10;
const OBJECTS: usize = 7;
const RELATIONS: usize = 8;
const SPECIFICATIONS: usize = 9;

fn family(class: Class) -> Option<usize> {
    Some(match class {
        Class::Type(kind) => kind as usize,
        Class::Datatype(_) => 4,
        Class::Literal => 5,
        Class::Definition(_) => 6,
        Class::Object => OBJECTS,
        Class::Relation => RELATIONS,
        Class::Specification => SPECIFICATIONS,
        Class::Header | Class::Section(_) | Class::Node | Class::Group => return None,
    })
}

#[derive(Clone, PartialEq)]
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
    /// Takes in the elements that were read since the last call.
    pub fn catch_up(&mut self, model: &Model) {
        self.maps.resize_with(model.documents().len(), Default::default);
        if let Some((maps, document)) = self.maps.last_mut().zip(model.documents().last()) {
            // Growing would read every identifier again.
            for (family, section) in [(OBJECTS, Section::Objects), (RELATIONS, Section::Relations)] {
                maps[family].reserve(model.members(document, section).len().saturating_sub(maps[family].len()));
            }
        }
        for index in std::mem::replace(&mut self.known, model.len())..model.len() {
            let id = model.id_at(index);
            let element = &model[id];
            if let Some(family) = family(element.class)
                && !element.identifier.is_empty()
            {
                self.maps[element.document as usize][family].entry(Key(element.identifier.clone())).or_insert(id);
            }
        }
    }

    /// What is known of one document so far, for readers to use while this takes in more.
    pub fn copy_of(&self, document: u32) -> Self {
        let mut maps = vec![Default::default(); document as usize];
        maps.push(self.maps[document as usize].clone());
        Self { maps, known: self.known }
    }

    /// Objects and specifications, whichever document has them.
    fn anywhere(&self) -> Anywhere<'_> {
        let mut all = HashMap::new();
        for (maps, family) in self.maps.iter().flat_map(|maps| [(maps, OBJECTS), (maps, SPECIFICATIONS)]) {
            for (key, &id) in &maps[family] {
                all.entry((Some(family), &*key.0)).or_insert(id);
            }
        }
        all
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
        let anywhere = if self.maps.len() > 1 { self.anywhere() } else { HashMap::new() };
        let runs = model.edit_all();
        let is_large = runs.len() > 100;
        let runs = Mutex::new(runs);
        let next = || runs.lock().ok()?.pop();
        let work = || {
            for element in std::iter::from_fn(next).flatten() {
                self.link_element(element, &anywhere);
            }
        };
        // Each lookup waits for memory, which two threads do side by side. Without the second it only takes longer.
        std::thread::scope(|scope| {
            let _helper = is_large.then(|| std::thread::Builder::new().spawn_scoped(scope, work));
            work();
        });
    }

    fn link_element(&self, element: &mut Element, anywhere: &Anywhere) {
        let document = element.document;
        for (role, reference) in &mut element.refs {
            let class = tags::target_class(element.class, *role);
            self.resolve(reference, document, class);
            // Only the ends of relations and groups may lie in another document (clause 11).
            if matches!(role, Role::Source | Role::Target)
                && let Ref::Dangling(identifier) = reference
                && let Some(id) = anywhere.get(&(family(class), &**identifier)).copied()
            {
                *reference = Ref::To(id);
            }
        }
        for value in &mut element.values {
            // Nearly all were linked as they were read, and go on sharing their traits and choices.
            if value.definition.id().is_none() {
                self.resolve(&mut value.definition, document, Class::Definition(Kind::String));
            }
            if value.literals().iter().any(|literal| literal.id().is_none()) {
                let mut literals = value.literals().to_vec();
                for literal in &mut literals {
                    self.resolve(literal, document, Class::Literal);
                }
                value.content = Content::Literals(literals.into_iter().collect());
            }
        }
    }
}
