//! The constraints of clause 10 that relate one element to another, checked on the model.

use hashbrown::{HashMap, HashSet};

use super::{Rule, grammar, quoted};
use crate::edit::limits::{self, Excess};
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
        if let Some(fault) = missing_name(element) {
            report(None, fault);
        }
        if matches!(element.class, Class::Datatype(_)) && limits::has_zero_length(element) {
            let message =
                format!("MAX-LENGTH of {} is 0, which reqdesk takes to mean no limit.", quoted(element.name()));
            report(None, (Rule::ZeroLength, grammar::clause(element.class), message));
        }
        if element.class == Class::Group {
            for fault in group(model, element, &mut specifications) {
                report(None, fault);
            }
        }
        for (index, value) in element.values.iter().enumerate() {
            // A reference to nothing, or to the wrong kind, is reported as such.
            let definition = value.definition_id().filter(|&id| model[id].kind() == Some(value.kind));
            let Some(definition) = definition else { continue };
            let twice = (last_owner.insert(definition, id) == Some(id)).then(|| {
                (Rule::DuplicateValue, "10.3", format!("{} has a value already.", quoted(model[definition].name())))
            });
            let faults = twice.into_iter().chain(ownership(model, id, definition.into()));
            for fault in faults.chain(past_limits(model, &model[definition], value)) {
                report(Some(index), fault);
            }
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
fn past_limits(model: &Model, definition: &Element, value: &Value) -> Vec<Fault> {
    let datatype = definition.target(Role::Type).filter(|&id| model[id].kind() == Some(value.kind));
    let Some(datatype) = datatype else { return Vec::new() };
    let clause = match value.kind {
        Kind::Enumeration => grammar::value_clause(Kind::Enumeration),
        _ => grammar::clause(model[datatype].class),
    };
    let mut faults = Vec::new();
    for excess in limits::excesses(definition, Some(&model[datatype]), value) {
        let name = quoted(definition.name());
        let number = value.text().trim();
        let (rule, message) = match excess {
            Excess::Length { most, length } => {
                (Rule::Length, format!("{name} takes at most {most} characters, and has {length}."))
            }
            Excess::Below(min) => (Rule::Range, format!("{name} is {number}, and must be at least {min}.")),
            Excess::Above(max) => (Rule::Range, format!("{name} is {number}, and must be at most {max}.")),
            Excess::DecimalPlaces { most } => {
                (Rule::Accuracy, format!("{name} is {number}, and takes at most {most} decimal places."))
            }
            Excess::NotOffered(Ref::To(literal)) => {
                let choice = quoted(model[*literal].name());
                (Rule::EnumerationMembership, format!("{name} does not offer the choice {choice}."))
            }
            Excess::SeveralChoices if definition.flag(Field::MultiValued).is_some() => {
                let count = value.literals().len();
                (Rule::EnumerationMultiplicity, format!("{name} takes one choice, and has {count}."))
            }
            // The reference to nothing, and the missing MULTI-VALUED, are reported as such.
            Excess::NotOffered(Ref::Dangling(_)) | Excess::SeveralChoices => continue,
        };
        faults.push((rule, clause, message));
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
