//! Some tools give the attributes of several types, or the choices of several datatypes, one identifier.
//! A value then means the one of its own type.

use hashbrown::HashSet;

use crate::model::{Content, Definition, Id, Identifiable, Model, Ref, Section, Value};

/// After linking, which leads each such reference to the first that has the identifier.
pub(super) fn relink(model: &mut Model) {
    if !has_repeats(model) {
        return;
    }

    let mut changes: Vec<(Id, Vec<Value>)> = Vec::new();
    for (id, element) in model.iter() {
        let values: Vec<_> = element.values.iter().map(|value| relinked(model.at(id), value)).collect();
        if values != element.values {
            changes.push((id, values));
        }
    }
    for (id, values) in changes {
        model.edit(id).values = values;
    }
}

fn has_repeats(model: &Model) -> bool {
    let holders = model.all(Section::Types).chain(model.all(Section::Datatypes));
    let mut members = holders.flat_map(|holder| &model[holder].children).map(|&id| &model[id]);
    let mut seen = HashSet::new();
    !members.all(|member| seen.insert((member.document, &*member.identifier)))
}

fn relinked(owner: Identifiable, value: &Value) -> Value {
    let model = owner.model();
    let mut value = value.clone();
    let Some(linked) = value.definition_id().map(|id| model.at(id)) else { return value };
    let is_meant = |own: &Definition| own.identifier == linked.identifier && own.class == linked.class;
    let definition =
        owner.as_definition().filter(is_meant).or_else(|| owner.definitions().find(is_meant)).unwrap_or(linked);
    if definition != linked {
        value.definition = Ref::to(definition);
    }
    let offered = |choice: &Ref| {
        let own = definition.literals().find(|own| own.identifier() == model.identifier_of(choice));
        own.map_or_else(|| choice.clone(), Ref::to)
    };
    if !value.literals().is_empty() {
        value.content = Content::Literals(value.literals().iter().map(offered).collect());
    }
    value
}
