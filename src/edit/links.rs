//! Relations, and the groups that list them.

use hashbrown::HashSet;

use super::{Edited, Transaction, invalid};
use crate::model::{
    Class, Id, Identifiable, Model, ObjectId, Ref, Relation, RelationId, Role, Section, TypeId, TypeKind,
};

/// Adds a relation to the document of its type.
pub(crate) fn add(edit: &mut Transaction, source: ObjectId, target: ObjectId, link_type: TypeId) -> Edited<RelationId> {
    let before = edit.before();
    let is_same = |link: Relation| {
        link.target(Role::Target) == Some(target.into()) && link.target(Role::Type) == Some(link_type.into())
    };
    if edit.model()[link_type].class != Class::Type(TypeKind::Relation) {
        return invalid(format!("{} is not a type of links.", edit.model()[link_type].name()));
    }
    if source == target {
        return invalid("A row cannot link to itself.");
    }
    if before.at(source).relations(Role::Source).any(is_same) {
        return invalid("This link exists already.");
    }
    let mut relation = edit.blank(Class::Relation, link_type.into());
    relation.set_refs(Role::Type, [Ref::to(link_type)]);
    relation.set_refs(Role::Source, [Ref::to(source)]);
    relation.set_refs(Role::Target, [Ref::to(target)]);
    let relation = edit.add(edit.model().section(relation.document, Section::Relations), None, relation)?;
    join_group(edit, relation)?;
    edit.typed(relation)
}

pub(crate) fn remove(edit: &mut Transaction, relations: &[Id]) -> Edited {
    edit.remove(relations)?;
    let gone: HashSet<_> = relations.iter().collect();
    leave_groups(edit, |_, relation| gone.contains(&relation))
}

/// After `node` moved to another specification, moves the relations below it to the groups that they now belong in.
pub(super) fn regroup(edit: &mut Transaction, node: Id) -> Edited {
    let before = edit.before();
    // The links are looked up as they were, so an object that this edit has added has none.
    let objects =
        edit.model().at(node).subtree().filter_map(Identifiable::object).filter(|&object| before.get(object).is_some());
    let ends = objects.flat_map(|object| [Role::Source, Role::Target].map(|end| before.at(object.id()).relations(end)));
    let moved: std::collections::BTreeSet<Id> = ends.flatten().map(Id::from).collect();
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
