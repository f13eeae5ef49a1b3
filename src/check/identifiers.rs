//! The identifiers of one document, and whether its references lead to them.

use std::borrow::Cow;

use hashbrown::hash_map::Entry;
use hashbrown::{HashMap, HashSet};

use super::{Rule, quoted};
use crate::model::Class;
use crate::tags::class_name;

#[derive(Default)]
pub(super) struct Identifiers<'a> {
    /// The first with each identifier: its class, unless it is rich text, and where it starts.
    first: HashMap<Cow<'a, str>, (Option<Class>, usize)>,
    repeated: HashSet<(String, Class)>,
    alternatives: HashSet<Cow<'a, str>>,
}

impl<'a> Identifiers<'a> {
    /// Returns a sentence if the identifier is taken.
    pub fn add(&mut self, identifier: Cow<'a, str>, class: Option<Class>, offset: usize) -> Option<String> {
        match self.first.entry(identifier) {
            Entry::Vacant(free) => {
                free.insert((class, offset));
                None
            }
            Entry::Occupied(taken) => {
                self.repeated.extend(class.map(|class| (taken.key().to_string(), class)));
                let identifier = quoted(taken.key());
                let first = described(taken.get().0);
                Some(format!("{identifier} is already the identifier of {first}. DOORS Next rejects such a file."))
            }
        }
    }

    /// Returns a sentence if the alternative identifier is taken.
    pub fn add_alternative(&mut self, identifier: Cow<'a, str>) -> Option<String> {
        let taken = self.alternatives.replace(identifier)?;
        Some(format!("{} is already the alternative ID of another element.", quoted(&taken)))
    }

    pub fn offset(&self, identifier: &str) -> Option<usize> {
        self.first.get(identifier).map(|(_, offset)| *offset)
    }

    pub fn has(&self, identifier: &str, class: Class) -> bool {
        let found = self.first.get(identifier);
        found.is_some_and(|first| first.0 == Some(class) || self.repeated.contains(&(identifier.to_owned(), class)))
    }

    /// What is wrong with a reference that leads to nothing of the class `to`.
    pub fn fault(&self, identifier: &str, to: Class, global: bool) -> (Rule, String) {
        let name = quoted(identifier);
        let wanted = class_name(to);
        match self.first.get(identifier) {
            Some((found, _)) => (
                Rule::WrongReferenceKind,
                format!("{name} should be the identifier of <{wanted}>, but is that of {}.", described(*found)),
            ),
            None if global => (
                Rule::RelationEndOutside,
                format!("The <{wanted}> {name} is not in this file, so the recipient must have it already."),
            ),
            None => (Rule::UnresolvedReference, format!("The document has no <{wanted}> with the identifier {name}.")),
        }
    }
}

fn described(class: Option<Class>) -> String {
    class.map_or_else(|| "a part of some rich text".into(), |class| format!("<{}>", class_name(class)))
}
