//! What differs from the file as it was opened, and taking one such change back.

use hashbrown::HashSet;

use super::structure::Deletion;
use super::{Edited, Transaction, invalid, links, types};
use crate::model::{
    Class, Definition, DefinitionId, Element, Field, Id, Identifiable, Model, Object, Ref, Role, Section, kept_in_order,
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Change {
    Value {
        owner: Id,
        definition: DefinitionId,
    },
    Field(Id, Field),
    Refs(Id, Role),
    /// With all below it, and the objects that only it shows.
    Added(Id),
    Removed(Id),
    Moved(Id),
}

impl Change {
    pub fn element(self) -> Id {
        match self {
            Self::Value { owner: id, .. } | Self::Field(id, _) | Self::Refs(id, _) => id,
            Self::Added(id) | Self::Removed(id) | Self::Moved(id) => id,
        }
    }
}

/// `new` is `old` after edits.
pub(crate) fn between(old: &Model, new: &Model) -> Vec<Change> {
    let mut changes = Vec::new();
    let stands_alone = |model: &Model, other: &Model, id: Id| {
        let placed = model[id].class == Class::Object && model.placements(id).next().is_some();
        !placed && model[id].parent.is_some_and(|parent| other.get(parent).is_some())
    };
    for id in new.changed_since(old) {
        match (old.get(id), new.get(id)) {
            (Some(before), Some(after)) => {
                within(id, before, after, new, &mut changes);
                let kept = after.children.iter().zip(kept_in_order(&before.children, &after.children));
                let moved = kept.filter(|(child, kept)| kept.is_none() && old.get(**child).is_some());
                changes.extend(moved.map(|(&child, _)| Change::Moved(child)));
            }
            (None, Some(after)) => {
                if stands_alone(new, old, id) {
                    changes.push(Change::Added(id));
                }
                changes.extend(
                    after.children.iter().filter(|&&child| old.get(child).is_some()).map(|&child| Change::Moved(child)),
                );
            }
            (_, None) => {
                if stands_alone(old, new, id) {
                    changes.push(Change::Removed(id));
                }
            }
        }
    }
    changes
}

fn within(id: Id, before: &Element, after: &Element, new: &Model, changes: &mut Vec<Change>) {
    let mut seen = HashSet::new();
    let own = new.at(id).as_definition().map(Definition::id);
    let definitions = before.values.iter().chain(&after.values).filter_map(|value| own.or(value.definition_id()));
    // A change of type, or a removed definition, stands for the values that went with it.
    let retyped = !before.refs(Role::Type).eq(after.refs(Role::Type));
    for definition in
        definitions.filter(|&definition| !retyped && new.get(definition).is_some() && seen.insert(definition))
    {
        if before.value(definition) != after.value(definition) {
            changes.push(Change::Value { owner: id, definition });
        }
    }
    let mut fields: Vec<_> = before.fields.iter().chain(&after.fields).map(|(field, _)| *field).collect();
    fields.sort();
    fields.dedup();
    fields.retain(|&field| field != Field::LastChange && before.field(field) != after.field(field));
    changes.extend(fields.into_iter().map(|field| Change::Field(id, field)));
    let roles = Role::ALL.into_iter().filter(|&role| role != Role::Member && !before.refs(role).eq(after.refs(role)));
    changes.extend(roles.map(|role| Change::Refs(id, role)));
}

pub(crate) fn revert(edit: &mut Transaction, change: Change) -> Edited {
    let opened = edit.opened();
    match change {
        Change::Value { owner, definition } => {
            edit.put_value(owner.into(), definition, opened[owner].value(definition).cloned())
        }
        Change::Field(id, field) => edit.set_field(id, field, opened[id].field(field)),
        Change::Refs(id, role) => match opened[id].target(role).filter(|_| role == Role::Type) {
            Some(old_type) => edit.retype(id, old_type, opened[id].values.clone()),
            None => edit.set_refs(id, role, opened[id].refs(role).cloned().collect()),
        },
        Change::Added(id) if edit.model().subtree(id).any(|below| opened.get(below).is_some()) => {
            invalid("Rows from the file were moved below this one. Revert those moves first.")
        }
        Change::Added(id) => match edit.model()[id].class {
            Class::Relation => links::remove(edit, &[id]),
            Class::Node | Class::Specification | Class::Object => Deletion::of(edit.before(), &[id]).apply(edit),
            _ => types::remove(edit, id),
        },
        Change::Removed(id) => bring_back(edit, id),
        Change::Moved(id) => {
            let (parent, index) = old_place(edit, id)?;
            edit.relocate(id, parent, index)?;
            links::regroup(edit, id)
        }
    }
}

/// Behind the nearest of its old siblings that is still there.
fn old_place(edit: &Transaction, id: Id) -> Edited<(Id, usize)> {
    let opened = edit.opened();
    let model = edit.model();
    let Some((parent, index)) = opened.position(id).filter(|(parent, _)| model.get(*parent).is_some()) else {
        return invalid("Its old place was deleted. Revert that first.");
    };
    let is_there = |sibling: &&Id| model.get(**sibling).is_some_and(|sibling| sibling.parent == Some(parent));
    let previous = opened[parent].children[..index].iter().rfind(is_there);
    let mut others = model[parent].children.iter().filter(|&&child| child != id);
    Ok((parent, previous.and_then(|previous| others.position(|child| child == previous)).map_or(0, |at| at + 1)))
}

fn bring_back(edit: &mut Transaction, top: Id) -> Edited {
    let opened = edit.opened();
    let mut wanted: Vec<Id> = opened.subtree(top).collect();
    let objects: Vec<Object> = opened.at(top).subtree().filter_map(Identifiable::object).collect();
    wanted.extend(objects.iter().map(|&object| Id::from(object)));
    wanted.retain(|&id| edit.model().get(id).is_none());
    // A link comes back with the last of its ends.
    let is_there = |end: Id| edit.model().get(end).is_some() || wanted.contains(&end);
    let relations = objects.iter().flat_map(|&object| [Role::Source, Role::Target].map(|end| object.relations(end)));
    let relations: Vec<_> =
        relations.flatten().map(Id::from).filter(|&id| opened[id].targets().all(is_there)).collect();
    wanted.extend(relations);
    for &id in &wanted {
        if edit.model().get(id).is_none() {
            let (parent, index) = old_place(edit, id)?;
            edit.reinstate(id, parent, index)?;
        }
    }
    let is_back = |reference: &Ref| reference.id().is_some_and(|id| wanted.contains(&id));
    let before = edit.before();
    for group in opened.all(Section::Groups).filter(|&group| before.get(group).is_some()) {
        let members = edit.model()[group]
            .refs(Role::Member)
            .chain(opened[group].refs(Role::Member).filter(|member| is_back(member)));
        let mut members: Vec<_> = members.cloned().collect();
        members
            .sort_by_key(|member| opened[group].refs(Role::Member).position(|old| old == member).unwrap_or(usize::MAX));
        members.dedup();
        edit.set_refs(group, Role::Member, members)?;
    }
    if let Some(definition) = opened.at(top).as_definition().map(Definition::id) {
        for (owner, element) in opened.iter().filter(|(owner, _)| is_typed_for(before, *owner, definition)) {
            edit.put_value(owner.into(), definition, element.value(definition).cloned())?;
        }
    }
    Ok(())
}

/// Whether `owner` is of the type that `definition` belongs to.
fn is_typed_for(model: &Model, owner: Id, definition: DefinitionId) -> bool {
    model
        .get(owner)
        .is_some_and(|owner| owner.target(Role::Type).is_some() && owner.target(Role::Type) == model[definition].parent)
}
