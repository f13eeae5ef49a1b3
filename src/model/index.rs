//! References followed backwards. Built on first use, and again after a change of shape.

use std::sync::Arc;

use hashbrown::HashMap;

use super::{Class, Element, Field, Id, Model, Role, Section};

#[derive(Debug, Default)]
pub(super) struct Index {
    /// What is referred to, in which role, and by which node or relation. Sorted.
    users: Vec<(Id, Role, Id)>,
    pub marks: Vec<Marks>,
    /// For an object whose identifier occurs in several documents of an archive, all objects that have it.
    pub namesakes: HashMap<Id, Arc<[Id]>>,
}

/// Which access marks occur anywhere in a document.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Marks {
    pub editable_atts: bool,
    pub is_editable: bool,
}

impl Index {
    pub fn new(model: &Model) -> Self {
        let marks = vec![Marks::default(); model.documents().len()];
        let mut index = Self { users: Vec::new(), marks, namesakes: namesakes(model) };
        for (id, element) in model.iter() {
            let marks = &mut index.marks[element.document as usize];
            marks.is_editable |= element.field(Field::IsEditable).is_some();
            if !matches!(element.class, Class::Node | Class::Relation) {
                continue;
            }
            for (role, reference) in &element.refs {
                match (role, reference.id()) {
                    (Role::Editable, _) => marks.editable_atts = true,
                    (Role::Object | Role::Source | Role::Target, Some(object)) => index.users.push((object, *role, id)),
                    _ => {}
                }
            }
        }
        index.users.sort_unstable();
        index
    }

    /// Whether a change to this element can change the index. The types cannot, but for their marks.
    pub fn reads(element: &Element) -> bool {
        let is_typing = matches!(
            element.class,
            Class::Datatype(_) | Class::Definition(_) | Class::Type(_) | Class::Section(Section::Datatypes)
        );
        !is_typing || element.has_marks()
    }

    pub fn users(&self, object: Id, role: Role) -> impl Iterator<Item = Id> {
        let first = self.users.partition_point(|&(found, how, _)| (found, how) < (object, role));
        self.users[first..].iter().take_while(move |user| (user.0, user.1) == (object, role)).map(|user| user.2)
    }
}

fn namesakes(model: &Model) -> HashMap<Id, Arc<[Id]>> {
    let mut namesakes = HashMap::new();
    if model.documents().len() < 2 {
        return namesakes;
    }
    let mut objects: Vec<Id> = model.all(Section::Objects).filter(|&id| !model[id].identifier.is_empty()).collect();
    objects.sort_by_key(|&id| &*model[id].identifier);
    for group in objects.chunk_by(|&a, &b| model[a].identifier == model[b].identifier) {
        if group.len() > 1 {
            let shared: Arc<[Id]> = group.into();
            namesakes.extend(group.iter().map(|&id| (id, Arc::clone(&shared))));
        }
    }
    namesakes
}
