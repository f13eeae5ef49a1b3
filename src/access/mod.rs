//! May this edit happen? Pure functions of the sender's marks; `docs/access.md` states the rules.

mod marks;
mod recipient;
mod refusal;
#[cfg(test)]
mod tests;

pub(crate) use marks::{
    Dialect, GRANTS_NOTHING, dialect, editable_set, heirs, removal_widens, structure_editable, would_gain,
};
pub(crate) use recipient::{
    ADDED_ATTRIBUTE, OWN_DATATYPE, OWN_ROW_TYPE, OWN_SPECIFICATION_TYPE, is_added_attribute, is_own_type,
    is_recipients, restricts,
};
pub(crate) use refusal::{Refusal, listed};

use crate::model::{Class, Field, Id, Model, Role};

/// Where a value stands. Rights belong to the node, since one object may be placed twice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub owner: Id,
    /// Without a node, any placement of the owner that allows an edit will do.
    pub node: Option<Id>,
}

impl From<Id> for Place {
    fn from(owner: Id) -> Self {
        Self { owner, node: None }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Request {
    /// A definition that is its own place stands for its default.
    Value(Place, Id),
    /// Putting the original of a simplified value back.
    Restore(Place, Id),
    Field(Id, Field),
    Refs(Id, Role),
    Add {
        parent: Id,
        class: Class,
    },
    Move {
        id: Id,
        parent: Id,
    },
    /// Of an element with all below it.
    Remove(Id),
}

/// The one question that every edit of a recipient must pass.
pub(crate) fn check(model: &Model, request: Request) -> Result<(), Refusal> {
    match request {
        Request::Value(place, definition) => {
            value(model, place, definition)?;
            let simplified = model[place.owner].value(definition).is_some_and(|value| value.simplified);
            allow(!simplified, Refusal::Simplified)
        }
        Request::Restore(place, definition) => value(model, place, definition),
        Request::Field(_, Field::IsEditable) | Request::Refs(_, Role::Editable) => Err(Refusal::Marks),
        Request::Field(id, _) => properties(model, id),
        Request::Refs(id, role) => references(model, id, role),
        Request::Add { parent, class } => add(model, parent, class),
        Request::Move { id, parent } => relocate(model, id, parent),
        Request::Remove(id) => remove(model, id),
    }
}

fn allow(allowed: bool, otherwise: Refusal) -> Result<(), Refusal> {
    if allowed { Ok(()) } else { Err(otherwise) }
}

/// Succeeds with the first that does, and otherwise fails like the first. `None` if there is nothing to try.
fn any(mut attempts: impl Iterator<Item = Result<(), Refusal>>) -> Option<Result<(), Refusal>> {
    let first = attempts.next()?;
    Some(first.or_else(|refusal| attempts.find(Result::is_ok).unwrap_or(Err(refusal))))
}

fn value(model: &Model, place: Place, definition: Id) -> Result<(), Refusal> {
    if place.owner == definition {
        return allow(says_editable(model, definition), Refusal::Definition(definition));
    }
    let at = |node: Option<Id>| match dialect(model, model[place.owner].document) {
        Dialect::Unmarked => Err(Refusal::Unmarked),
        Dialect::Standard => {
            let node = node.ok_or(Refusal::OutsideHierarchy)?;
            allow(editable_set(model, node).any(|granted| granted == definition), Refusal::NotGranted(node))
        }
        Dialect::Flags => {
            allow(says_editable(model, definition), Refusal::ReadOnlyAttribute(definition))?;
            match node.and_then(|node| marks::nearest_flag(model, node)) {
                Some((locked, false)) => Err(Refusal::LockedRow(locked)),
                _ => Ok(()),
            }
        }
    };
    match place.node {
        Some(node) => at(Some(node)),
        None => any(model.placements(place.owner).map(|node| at(Some(node)))).unwrap_or_else(|| at(None)),
    }
}

/// DOORS marks every definition, and lists the exceptions. A new default would change those in every row.
pub(crate) fn says_editable(model: &Model, definition: Id) -> bool {
    model[definition].flag(Field::IsEditable) == Some(true) && !is_listed_read_only(model, definition)
}

pub(crate) fn is_listed_read_only(model: &Model, definition: Id) -> bool {
    model.extensions(model[definition].document).read_only.as_ref().is_some_and(|list| list.contains(&definition))
}

/// Whether what is directly below `parent` may be added, removed or reordered.
fn members(model: &Model, parent: Id) -> Result<(), Refusal> {
    let element = &model[parent];
    match element.class {
        Class::Node => allow(structure_editable(model, parent), Refusal::Structure(parent)),
        Class::Specification => {
            allow(element.children.iter().all(|&node| structure_editable(model, node)), Refusal::Structure(parent))
        }
        Class::Datatype(_) => {
            let mut users = model.all_definitions().filter(|&id| model[id].target(Role::Type) == Some(parent));
            users.find(|&id| !says_editable(model, id)).map_or(Ok(()), |id| Err(Refusal::Definition(id)))
        }
        _ => Err(Refusal::Owners),
    }
}

/// Whether the structure around an object may be edited in at least one of its places.
fn around(model: &Model, object: Id) -> Result<(), Refusal> {
    let parents = model.placements(object).filter_map(|node| model[node].parent);
    any(parents.map(|parent| members(model, parent))).unwrap_or(Err(Refusal::OutsideHierarchy))
}

/// The standard has no mark for whose an element is. What the file did not have when it was opened is the user's own.
fn is_own(model: &Model, id: Id) -> bool {
    model[id].span.is_none() && !matches!(model[id].class, Class::Header | Class::Section(_))
}

fn relation(model: &Model, id: Id) -> Result<(), Refusal> {
    let source = model[id].target(Role::Source);
    allow(is_own(model, id) || source.is_some_and(|source| around(model, source).is_ok()), Refusal::Relation)
}

fn properties(model: &Model, id: Id) -> Result<(), Refusal> {
    match (model[id].class, model[id].parent) {
        (Class::Literal, Some(datatype)) => members(model, datatype),
        (Class::Specification | Class::Node, _) => members(model, id),
        (Class::Relation, _) => relation(model, id),
        _ => allow(is_own(model, id), Refusal::Owners),
    }
}

fn references(model: &Model, id: Id, role: Role) -> Result<(), Refusal> {
    match (model[id].class, role) {
        (Class::Object, _) => {
            // A new type changes every value of the object, wherever it is placed.
            allow(model.placements(id).next().is_some() || is_own(model, id), Refusal::OutsideHierarchy)?;
            for node in model.placements(id) {
                members(model, node)?;
            }
            let definitions = model[id].values.iter().map(|value| value.definition.id().ok_or(Refusal::Owners));
            definitions.into_iter().try_for_each(|definition| check(model, Request::Value(id.into(), definition?)))
        }
        // A group only follows its relations, and each of those is checked by itself.
        (Class::Group, Role::Member) => Ok(()),
        _ => properties(model, id),
    }
}

fn add(model: &Model, parent: Id, class: Class) -> Result<(), Refusal> {
    match class {
        Class::Node | Class::Literal => members(model, parent),
        Class::Definition(_) => allow(
            is_own(model, parent) || dialect(model, model[parent].document) != Dialect::Standard,
            Refusal::Columns,
        ),
        _ => Ok(()),
    }
}

fn relocate(model: &Model, id: Id, parent: Id) -> Result<(), Refusal> {
    model[id].parent.map_or(Err(Refusal::Owners), |old| members(model, old))?;
    members(model, parent)?;
    let granted: Vec<Id> = editable_set(model, parent).collect();
    let is_senders = |node: Id| {
        let is_own_row = model[node].target(Role::Object).is_some_and(|object| is_recipients(model, object));
        !is_own(model, node) && !is_own_row
    };
    let gains = heirs(model, id).into_iter().any(|node| would_gain(model, node, &granted) && is_senders(node));
    allow(!gains, Refusal::Unlocks)
}

fn remove(model: &Model, id: Id) -> Result<(), Refusal> {
    match model[id].class {
        Class::Node | Class::Specification => {
            let parent = if model[id].class == Class::Node { model[id].parent } else { None };
            let mut holders = parent.into_iter().chain(model.subtree(id).filter(|&id| !model[id].children.is_empty()));
            holders.try_for_each(|holder| members(model, holder))
        }
        // Its nodes go with it, and are checked by themselves.
        Class::Object => allow(is_own(model, id) || model.placements(id).next().is_some(), Refusal::OutsideHierarchy),
        _ => properties(model, id),
    }
}
