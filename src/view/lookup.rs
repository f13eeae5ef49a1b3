//! Finds the object or the attribute that a user names.

use super::{Column, ColumnChoice, Reading, Scope, attribute_title, text_of};
use crate::model::{Definition, Model, Object};

impl Reading {
    /// The one object that `wanted` names. The error is a sentence for the user.
    pub fn find_object<'m>(&self, model: &'m Model, wanted: &str) -> Result<Object<'m>, String> {
        match self.find_objects(model, wanted)[..] {
            [one] => Ok(one),
            [] => Err(format!("No object has the identifier or ID “{wanted}”.")),
            ref several => {
                let identifiers: Vec<_> = several.iter().map(|object| object.identifier()).collect();
                Err(format!("Several objects have the ID “{wanted}”. Name one of: {}.", identifiers.join(", ")))
            }
        }
    }

    /// The objects with this identifier, or else with this visible ID.
    pub fn find_objects<'m>(&self, model: &'m Model, wanted: &str) -> Vec<Object<'m>> {
        let id = wanted.trim().to_lowercase();
        if id.is_empty() {
            return Vec::new();
        }
        if let Some(object) = model.objects().find(|object| object.identifier() == wanted) {
            return vec![object];
        }
        let mut in_full = Vec::new();
        // DOORS shows a prefix before each ID, which a user may leave out.
        let mut without_prefix = Vec::new();
        for object in model.objects() {
            let Some(definition) = self.id_definition(object) else { continue };
            let own = text_of(object, definition).trim().to_lowercase();
            if id.ends_with(&own) && self.visible_id(object).to_lowercase() == id {
                in_full.push(object);
            } else if own == id {
                without_prefix.push(object);
            }
        }
        if in_full.is_empty() { without_prefix } else { in_full }
    }
}

/// One of an object's attributes, by identifier, name or title. The error is a sentence for the user.
pub(crate) fn find_attribute<'m>(object: Object<'m>, wanted: &str) -> Result<Definition<'m>, String> {
    let all: Vec<_> = object.definitions().chain(object.strays()).collect();
    let ways: [&dyn Fn(Definition) -> bool; 3] =
        [&|it| it.identifier() == wanted, &|it| it.name() == wanted, &|it| is_attribute_named(it.name(), wanted)];
    for fits in ways {
        let found: Vec<_> = all.iter().copied().filter(|&definition| fits(definition)).collect();
        match found[..] {
            [] => {}
            [one] => return Ok(one),
            _ => {
                let identifiers: Vec<_> = found.iter().map(|definition| definition.identifier()).collect();
                return Err(format!(
                    "Several attributes are called “{wanted}”. Name one of: {}.",
                    identifiers.join(", ")
                ));
            }
        }
    }
    let names: Vec<_> = all.iter().map(|definition| definition.name()).collect();
    Err(format!("This object has no attribute “{wanted}”. It has: {}.", names.join(", ")))
}

/// Whether a user who types `wanted` means `name`.
pub(crate) fn is_named(name: &str, wanted: &str) -> bool {
    name.trim().to_lowercase() == wanted.trim().to_lowercase()
}

/// Whether a user who types `wanted` means the attribute of this name, which they know by its title too.
pub(crate) fn is_attribute_named(name: &str, wanted: &str) -> bool {
    is_named(name, wanted) || is_named(&attribute_title(name), wanted)
}

/// Says that there is no `what` called `wanted`, and what there is.
pub(crate) fn unknown(what: &str, wanted: &str, known: impl Iterator<Item = String>) -> String {
    format!("There is no {what} “{wanted}”. Name one of: {}.", known.collect::<Vec<_>>().join(", "))
}

/// The specifications with these identifiers or titles, each once. The error is a sentence for the user.
pub(crate) fn find_scopes(model: &Model, reading: &Reading, names: &[String]) -> Result<Vec<Scope>, String> {
    let all = Scope::all(model);
    let mut scopes = Vec::new();
    for wanted in names {
        let is_it = |scope: &Scope| {
            scope.specification().is_some_and(|id| *model[id].identifier == **wanted)
                || is_named(&scope.title(model, reading), wanted)
        };
        if !all.iter().any(is_it) {
            return Err(unknown("specification", wanted, all.iter().map(|scope| scope.title(model, reading))));
        }
        for scope in &all {
            if is_it(scope) && !scopes.contains(scope) {
                scopes.push(*scope);
            }
        }
    }
    Ok(scopes)
}

/// By the name of its attribute, or else by its title. The error is a sentence for the user.
pub(crate) fn find_column<'a>(known: &'a [ColumnChoice], wanted: &str) -> Result<&'a ColumnChoice, String> {
    let by_name = |choice: &&ColumnChoice| matches!(&choice.column, Column::Attribute(name) if name == wanted);
    let found =
        known.iter().find(by_name).or_else(|| known.iter().find(|choice| is_named(&choice.column.title(), wanted)));
    let titles = || known.iter().map(|choice| choice.column.title()).collect::<std::collections::BTreeSet<_>>();
    found.ok_or_else(|| unknown("column", wanted, titles().into_iter()))
}
