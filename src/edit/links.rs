//! Relations, and the groups that list them.

use hashbrown::HashSet;

use super::{Edited, Transaction, invalid};
use crate::model::{Class, Id, Model, Ref, Role, Section};

/// Adds a relation to the document of its type.
pub(crate) fn add(edit: &mut Transaction, source: Id, target: Id, link_type: Id) -> Edited<Id> {
    let model = edit.before();
    let same =
        |id: Id| model[id].target(Role::Target) == Some(target) && model[id].target(Role::Type) == Some(link_type);
    if source == target {
        return invalid("A row cannot link to itself.");
    }
    if model.relations(source, Role::Source).any(same) {
        return invalid("This link exists already.");
    }
    let mut relation = edit.blank(Class::Relation, link_type);
    for (role, id) in [(Role::Type, link_type), (Role::Source, source), (Role::Target, target)] {
        relation.set_refs(role, [Ref::To(id)]);
    }
    let relation = edit.add(edit.model().section(relation.document, Section::Relations), None, relation)?;
    join_group(edit, relation)?;
    Ok(relation)
}

pub(crate) fn remove(edit: &mut Transaction, relations: &[Id]) -> Edited {
    edit.remove(relations)?;
    let gone: HashSet<_> = relations.iter().collect();
    leave_groups(edit, |_, relation| gone.contains(&relation))
}

/// After `node` moved to another specification, moves the relations below it to the groups that they now belong in.
pub(super) fn regroup(edit: &mut Transaction, node: Id) -> Edited {
    let before = edit.before();
    let objects = edit.model().subtree(node).filter_map(|node| edit.model()[node].target(Role::Object));
    let ends = objects.flat_map(|object| [Role::Source, Role::Target].map(|end| before.relations(object, end)));
    let moved: std::collections::BTreeSet<Id> = ends.flatten().collect();
    let model = edit.model().clone();
    leave_groups(edit, |group, relation| moved.contains(&relation) && !connects(&model, before, group, relation))?;
    for relation in moved {
        join_group(edit, relation)?;
    }
    Ok(())
}

/// Whether a relation leads from the group's source specification to its target specification.
fn connects(model: &Model, placed: &Model, group: Id, relation: Id) -> bool {
    [Role::Source, Role::Target].into_iter().all(|end| {
        let mut nodes = model[relation].target(end).into_iter().flat_map(|object| placed.placements(object));
        nodes.any(|node| model.specification_of(node) == model[group].target(end))
    })
}

/// Of the groups between the two specifications, a relation joins one that has others of its type, or else none yet.
fn join_group(edit: &mut Transaction, relation: Id) -> Edited {
    let model = edit.model();
    let members = |group: Id| model[group].refs(Role::Member).filter_map(Ref::id);
    let groups = model.members(model[relation].document, Section::Groups).iter().copied();
    let groups: Vec<_> = groups.filter(|&group| connects(model, edit.before(), group, relation)).collect();
    if groups.iter().any(|&group| members(group).any(|member| member == relation)) {
        return Ok(());
    }
    let alike = |member: Id| model[member].target(Role::Type) == model[relation].target(Role::Type);
    let fitting = groups.iter().find(|&&group| members(group).any(alike));
    match fitting.or_else(|| groups.iter().find(|&&group| members(group).next().is_none())) {
        Some(&group) => {
            let members = model[group].refs(Role::Member).cloned().chain([Ref::To(relation)]).collect();
            edit.set_refs(group, Role::Member, members)
        }
        None => Ok(()),
    }
}

fn leave_groups(edit: &mut Transaction, leaves: impl Fn(Id, Id) -> bool) -> Edited {
    for group in edit.model().all(Section::Groups).collect::<Vec<_>>() {
        let stays = |member: &&Ref| !member.id().is_some_and(|relation| leaves(group, relation));
        edit.set_refs(group, Role::Member, edit.model()[group].refs(Role::Member).filter(stays).cloned().collect())?;
    }
    Ok(())
}
