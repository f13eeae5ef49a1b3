//! What to call a row, or any other element, in a list or a sentence.

use super::{Nesting, Part, Reading, RowKind, attribute_title, names};
use crate::model::{Class, Field, Identifiable, Object, Role};
use crate::view::{shorten, text_of};

impl Reading {
    /// The start of what an object says.
    pub fn summary(&self, object: Object, most: usize) -> String {
        match self.main(object, Nesting::Leaf).parts().next() {
            Some(part) => shorten(&text_of(object, part), most),
            None => shorten(object.long_name().or(object.field(Field::Description)).unwrap_or_default(), most),
        }
    }

    /// An object's ID and the start of its text, for a list.
    pub fn line(&self, object: Object) -> String {
        shorten(&format!("{} {}", self.visible_id(object), self.summary(object, 140)), 140)
    }

    /// What to call any element in a sentence.
    pub fn title<'m>(&self, element: impl Into<Identifiable<'m>>) -> String {
        let element = element.into();
        if let Some(object) = element.as_object().or(element.object()) {
            return self.object_title(object);
        }
        if let Some(relation) = element.as_relation() {
            let end = |role| relation.end(role).map_or_else(|| "elsewhere".into(), |object| self.object_title(object));
            return format!("{} → {}", end(Role::Source), end(Role::Target));
        }
        match element.class {
            Class::Node => "a row without content".into(),
            Class::Specification => specification_title(element),
            Class::Header => element
                .field(Field::Title)
                .filter(|title| !title.trim().is_empty())
                .unwrap_or("the document")
                .to_owned(),
            Class::Definition(_) => attribute_title(element.name()),
            _ => element.name().to_owned(),
        }
    }

    fn object_title(&self, object: Object) -> String {
        let is_chapter = self.kind(object, Nesting::Leaf) == RowKind::Heading;
        let visible = if is_chapter { String::new() } else { self.visible_id(object) };
        if !visible.is_empty() {
            return visible;
        }
        let summary = self.summary(object, 40);
        if summary.is_empty() { "an empty row".into() } else { format!("“{summary}”") }
    }
}

fn specification_title(specification: Identifiable) -> String {
    if let Some(name) = specification.long_name() {
        return name.to_owned();
    }
    let named = specification
        .definitions()
        .filter_map(|it| Some((names::rank(it.name(), Part::Title)?, it)))
        .min_by_key(|(rank, _)| *rank);
    let title = named.map(|(_, name)| shorten(&text_of(specification, name), 80));
    title.filter(|title| !title.is_empty()).unwrap_or_else(|| "Untitled specification".into())
}
