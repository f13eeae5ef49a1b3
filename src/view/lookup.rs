//! Finds the object or the attribute that a user names.

use super::{Column, ColumnChoice, Conventions, Scope, attribute_title, text_of};
use crate::model::{Id, Model, Section};

impl Conventions {
    /// The one object that `wanted` names. The error is a sentence for the user.
    pub fn find_object(&self, model: &Model, wanted: &str) -> Result<Id, String> {
        match self.find_objects(model, wanted)[..] {
            [one] => Ok(one),
            [] => Err(format!("No object has the identifier or ID “{wanted}”.")),
            ref several => {
                let identifiers: Vec<_> = several.iter().map(|&id| &*model[id].identifier).collect();
                Err(format!("Several objects have the ID “{wanted}”. Name one of: {}.", identifiers.join(", ")))
            }
        }
    }

    /// The objects with this identifier, or else with this visible ID.
    pub fn find_objects(&self, model: &Model, wanted: &str) -> Vec<Id> {
        let objects = || model.all(Section::Objects);
        let first = objects().find(|&id| *model[id].identifier == *wanted);
        let wanted = wanted.trim().to_lowercase();
        let may_be = |object: Id| {
            self.id_definition(model, object)
                .is_some_and(|id| wanted.ends_with(&text_of(model, object, id).trim().to_lowercase()))
        };
        let with = |same: &dyn Fn(Id) -> bool| {
            Some(objects().filter(|&id| may_be(id) && same(id)).collect::<Vec<_>>()).filter(|found| !found.is_empty())
        };
        let unprefixed = |object: Id| {
            self.id_definition(model, object)
                .is_some_and(|id| text_of(model, object, id).trim().to_lowercase() == wanted)
        };
        if wanted.is_empty() {
            return Vec::new();
        }
        if let Some(object) = first {
            return vec![object];
        }
        with(&|id| self.visible_id(model, id).to_lowercase() == wanted)
            .or_else(|| with(&unprefixed))
            .unwrap_or_default()
    }
}

/// One of an object's attributes, by identifier, name or title. The error is a sentence for the user.
pub(crate) fn find_attribute(model: &Model, object: Id, wanted: &str) -> Result<Id, String> {
    let carried = model[object].values.iter().filter_map(|value| value.definition.id());
    let own = model.definitions(object);
    let all: Vec<_> = own.iter().copied().chain(carried.filter(|id| !own.contains(id))).collect();
    let ways: [&dyn Fn(Id) -> bool; 3] =
        [&|id| *model[id].identifier == *wanted, &|id| model[id].name() == wanted, &|id| {
            is_attribute_named(model[id].name(), wanted)
        }];
    let found = ways
        .iter()
        .map(|fits| all.iter().copied().filter(|&id| fits(id)).collect::<Vec<_>>())
        .find(|found| !found.is_empty());
    match found.as_deref() {
        Some([one]) => Ok(*one),
        Some(several) => {
            let identifiers: Vec<_> = several.iter().map(|&id| &*model[id].identifier).collect();
            Err(format!("Several attributes are called “{wanted}”. Name one of: {}.", identifiers.join(", ")))
        }
        None => {
            let names: Vec<_> = all.iter().map(|&id| model[id].name()).collect();
            Err(format!("This object has no attribute “{wanted}”. It has: {}.", names.join(", ")))
        }
    }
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
pub(crate) fn find_scopes(model: &Model, conventions: &Conventions, names: &[String]) -> Result<Vec<Scope>, String> {
    let all = Scope::all(model);
    let mut scopes = Vec::new();
    for wanted in names {
        let is_it = |scope: &Scope| {
            scope.specification().is_some_and(|id| *model[id].identifier == **wanted)
                || is_named(&scope.title(model, conventions), wanted)
        };
        if !all.iter().any(is_it) {
            return Err(unknown("specification", wanted, all.iter().map(|scope| scope.title(model, conventions))));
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
