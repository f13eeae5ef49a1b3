//! References followed backwards. Built on first use, and again after a change of shape.

use super::{Class, Field, Id, Model, Role};

#[derive(Debug, Default)]
pub(super) struct Index {
    /// What is referred to, in which role, and by which node or relation. Sorted.
    users: Vec<(Id, Role, Id)>,
    pub marks: Vec<Marks>,
}

/// Which access marks occur anywhere in a document.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Marks {
    pub editable_atts: bool,
    pub is_editable: bool,
}

impl Index {
    pub fn new(model: &Model) -> Self {
        let mut index = Self { users: Vec::new(), marks: vec![Marks::default(); model.documents().len()] };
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

    pub fn users(&self, object: Id, role: Role) -> impl Iterator<Item = Id> {
        let first = self.users.partition_point(|&(found, how, _)| (found, how) < (object, role));
        self.users[first..].iter().take_while(move |user| (user.0, user.1) == (object, role)).map(|user| user.2)
    }
}
