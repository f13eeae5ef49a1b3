//! The constraints of clause 10 that relate one element to another, checked on the model.

use hashbrown::{HashMap, HashSet};

use super::{Rule, grammar, quoted};
use crate::edit::{decimal_places, past_limit};
use crate::model::{Class, Element, Field, Id, Kind, Model, Ref, Role, Value};

pub(super) struct Breach {
    pub element: Id,
    /// Which of the element's values it is about.
    pub value: Option<usize>,
    pub rule: Rule,
    pub clause: &'static str,
    pub message: String,
}

type Fault = (Rule, &'static str, String);

/// By document.
pub(super) fn breaches(model: &Model) -> Vec<Vec<Breach>> {
    let mut breaches: Vec<_> = model.documents().map(|_| Vec::new()).collect();
    let mut specifications = HashMap::new();
    // For each definition, the last element that had a value of it.
    let mut last_owner = HashMap::new();
    for (id, element) in model.iter() {
        let mut report = |value, (rule, clause, message): Fault| {
            breaches[element.document as usize].push(Breach { element: id, value, rule, clause, message });
        };
        missing_name(element).into_iter().for_each(|fault| report(None, fault));
        if element.class == Class::Group {
            group(model, element, &mut specifications).into_iter().for_each(|fault| report(None, fault));
        }
        for (index, value) in element.values.iter().enumerate() {
            // A reference to nothing, or to the wrong kind, is reported as such.
            let definition = value.definition.id().filter(|&id| model[id].kind() == Some(value.kind));
            let Some(definition) = definition else { continue };
            let twice = (last_owner.insert(definition, id) == Some(id)).then(|| {
                (Rule::DuplicateValue, "10.3", format!("{} has a value already.", quoted(model[definition].name())))
            });
            let faults = twice.into_iter().chain(ownership(model, id, definition));
            faults.chain(limits(model, &model[definition], value)).for_each(|fault| report(Some(index), fault));
        }
    }
    breaches
}

fn missing_name(element: &Element) -> Option<Fault> {
    let clause = match element.class {
        Class::Definition(_) => "10.8.3",
        Class::Literal | Class::Group => grammar::clause(element.class),
        _ => return None,
    };
    let message = || format!("Every {} must have a name.", element.class.label().to_lowercase());
    element.long_name().is_none().then(|| (Rule::MissingName, clause, message()))
}

fn ownership(model: &Model, owner: Id, definition: Id) -> Option<Fault> {
    let name = || quoted(model[definition].name());
    let message = match model[owner].class {
        Class::Definition(_) if definition == owner => return None,
        Class::Definition(_) => format!("The default is a value of another attribute, {}.", name()),
        _ => {
            let own = model[owner].target(Role::Type).filter(|&own| model[definition].parent != Some(own))?;
            format!("{} is not an attribute of the type {}.", name(), quoted(model[own].name()))
        }
    };
    Some((Rule::ForeignDefinition, "10.3", message))
}

/// A reference to the wrong kind, and a misspelled number, are reported elsewhere.
fn limits(model: &Model, definition: &Element, value: &Value) -> Vec<Fault> {
    let datatype = definition.target(Role::Type).filter(|&id| model[id].kind() == Some(value.kind));
    let Some(datatype) = datatype else { return Vec::new() };
    let limit = |field| model[datatype].field(field).map(str::trim);
    let count = |field| limit(field)?.parse::<i128>().ok();
    let (clause, name) = (grammar::clause(model[datatype].class), || quoted(definition.name()));
    let mut faults = Vec::new();
    match value.kind {
        Kind::Enumeration => return choices(model, definition, datatype, value),
        Kind::String => {
            let length = value.text().chars().count() as i128;
            faults.extend(count(Field::MaxLength).filter(|&most| length > most).map(|most| {
                (Rule::Length, clause, format!("{} takes at most {most} characters, and has {length}.", name()))
            }));
        }
        Kind::Integer | Kind::Real => {
            let (number, min, max) = (value.text().trim(), limit(Field::Min), limit(Field::Max));
            let past = match value.kind {
                Kind::Real => number.parse::<f64>().ok().and_then(|number| past_limit(&number, min, max)),
                _ => number.parse::<i128>().ok().and_then(|number| past_limit(&number, min, max)),
            };
            faults.extend(past.map(|(side, limit)| {
                (Rule::Range, clause, format!("{} is {number}, and must be at {side} {limit}.", name()))
            }));
            let most = count(Field::Accuracy)
                .filter(|&most| value.kind == Kind::Real && i128::from(decimal_places(value)) > most);
            faults.extend(most.map(|most| {
                (Rule::Accuracy, clause, format!("{} is {number}, and takes at most {most} decimal places.", name()))
            }));
        }
        _ => {}
    }
    faults
}

fn choices(model: &Model, definition: &Element, datatype: Id, value: &Value) -> Vec<Fault> {
    let (clause, name) = (grammar::value_clause(Kind::Enumeration), || quoted(definition.name()));
    let foreign = value.literals().iter().filter_map(Ref::id).filter(|&id| model[id].parent != Some(datatype));
    let not_offered = |id: Id| format!("{} does not offer the choice {}.", name(), quoted(model[id].name()));
    let mut faults: Vec<_> = foreign.map(|id| (Rule::EnumerationMembership, clause, not_offered(id))).collect();
    let count = value.literals().len();
    if count > 1 && definition.flag(Field::MultiValued) == Some(false) {
        faults.push((Rule::EnumerationMultiplicity, clause, format!("{} takes one choice, and has {count}.", name())));
    }
    faults
}

/// `objects` keeps, from one group to the next, the objects that each specification shows.
fn group(model: &Model, group: &Element, objects: &mut HashMap<Id, HashSet<Id>>) -> Vec<Fault> {
    // What a specification in another file holds cannot be known.
    let [Some(source), Some(target)] = [Role::Source, Role::Target].map(|end| group.target(end)) else {
        return Vec::new();
    };
    for end in [source, target] {
        let shown = || model.subtree(end).filter_map(|node| model[node].target(Role::Object)).collect();
        objects.entry(end).or_insert_with(shown);
    }
    let mut faults = Vec::new();
    for relation in group.refs(Role::Member).filter_map(Ref::id) {
        for (role, end) in [(Role::Source, "source"), (Role::Target, "target")] {
            let is_outside = |object: Id| !objects[&source].contains(&object) && !objects[&target].contains(&object);
            if model[relation].target(role).is_some_and(is_outside) {
                let link = quoted(&model[relation].identifier);
                let message = format!("The {end} of the link {link} is in neither of the group’s specifications.");
                faults.push((Rule::RelationGroup, grammar::clause(Class::Group), message));
            }
        }
    }
    faults
}
