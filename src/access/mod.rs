//! May this edit happen? Pure functions of the sender's marks; `docs/access.md` states the rules.

mod comments;
mod marks;
mod recipient;
mod refusal;
#[cfg(test)]
mod tests;

pub(crate) use comments::{REVIEW_STEM, check_author, check_deletion};
pub(crate) use marks::{
    Dialect, GRANTS_NOTHING, dialect, editable_set, heirs, removal_widens, structure_editable, would_gain,
};
pub(crate) use recipient::{
    ADDED_ATTRIBUTE, OWN_DATATYPE, OWN_ROW_TYPE, OWN_SPECIFICATION_TYPE, is_added_attribute, is_own_type,
    is_recipients, restricts,
};
pub(crate) use refusal::{Refusal, listed};

use crate::model::{
    Class, Definition, DefinitionId, Field, Id, Identifiable, Model, Node, NodeId, Object, ObjectId, Role,
};

/// Where a value stands. Rights belong to the node, since one object may be placed twice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Place<Owner = Id> {
    pub owner: Owner,
    /// Without a node, any placement of the owner that allows an edit will do.
    pub node: Option<NodeId>,
}

/// A place whose owner is an object.
pub(crate) type RowPlace = Place<ObjectId>;

impl RowPlace {
    /// Of a node, or of an object that no node shows. `None` for a node whose object is missing.
    pub fn of(key: Identifiable) -> Option<Self> {
        let object = key.as_object().or(key.object())?;
        Some(Self { owner: object.id(), node: key.as_node().map(Node::id) })
    }

    /// The node, or else the object.
    pub fn key(self) -> Id {
        self.node.map_or(self.owner.into(), Id::from)
    }
}

impl From<RowPlace> for Place {
    fn from(place: RowPlace) -> Self {
        Self { owner: place.owner.into(), node: place.node }
    }
}

impl<I: Into<Id>> From<I> for Place {
    fn from(owner: I) -> Self {
        Self { owner: owner.into(), node: None }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Request {
    /// A definition that is its own place stands for its default.
    Value(Place, DefinitionId),
    /// Putting the original of a simplified value back.
    Restore(Place, DefinitionId),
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
        // An internal column is no part of the sender's document.
        Request::Value(_, definition) | Request::Restore(_, definition) if model[definition].is_internal() => Ok(()),
        Request::Value(place, definition)
            if place.owner != definition && comments::stays_open(model.at(definition)) =>
        {
            Ok(())
        }
        Request::Value(place, definition) => {
            value(place, model.at(definition))?;
            let simplified = model.at(place.owner).value(definition).is_some_and(|value| value.simplified);
            allow(!simplified, Refusal::Simplified)
        }
        Request::Restore(place, definition) => value(place, model.at(definition)),
        Request::Field(_, Field::IsEditable) | Request::Refs(_, Role::Editable) => Err(Refusal::Marks),
        Request::Field(id, _) => properties(model.at(id)),
        Request::Refs(id, role) => references(model.at(id), role),
        Request::Add { parent, class } => add(model.at(parent), class),
        Request::Move { id, parent } => relocate(model.at(id), model.at(parent)),
        Request::Remove(id) => remove(model.at(id)),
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

fn value(place: Place, definition: Definition) -> Result<(), Refusal> {
    if place.owner == definition.id() {
        return allow(says_editable(definition), Refusal::Definition(definition.id()));
    }
    let model = definition.model();
    let owner = model.at(place.owner);
    if let Some(node) = place.node {
        return value_at(owner, Some(model.at(node)), definition);
    }
    let nodes = owner.as_object().into_iter().flat_map(Object::placements);
    any(nodes.map(|node| value_at(owner, Some(node), definition))).unwrap_or_else(|| value_at(owner, None, definition))
}

fn value_at(owner: Identifiable, node: Option<Node>, definition: Definition) -> Result<(), Refusal> {
    match dialect(owner.model(), owner.document) {
        Dialect::Unmarked => Err(Refusal::Unmarked),
        Dialect::Standard => {
            let node = node.ok_or(Refusal::OutsideHierarchy)?;
            // Where two types give their attributes one identifier, a list that names it grants both.
            let is_it = |granted: Definition| {
                granted == definition
                    || (granted.identifier == definition.identifier
                        && granted.parent != definition.parent
                        && granted.name() == definition.name())
            };
            allow(editable_set(*node).any(is_it), Refusal::NotGranted(node.id()))
        }
        Dialect::Flags => {
            allow(says_editable(definition), Refusal::ReadOnlyAttribute(definition.id()))?;
            match node.and_then(|node| marks::nearest_flag(*node)) {
                Some((locked, false)) => Err(Refusal::LockedRow(locked.id())),
                _ => Ok(()),
            }
        }
    }
}

/// DOORS marks every definition, and lists the exceptions. A new default would change those in every row.
pub(crate) fn says_editable(definition: Definition) -> bool {
    definition.flag(Field::IsEditable) == Some(true) && !is_listed_read_only(*definition)
}

pub(crate) fn is_listed_read_only(element: Identifiable) -> bool {
    let list = &element.model().extensions(element.document).read_only;
    list.as_ref().is_some_and(|list| list.contains(&element.id()))
}

/// Whether what is directly below `parent` may be added, removed or reordered.
fn members(parent: Identifiable) -> Result<(), Refusal> {
    match parent.class {
        Class::Node => allow(structure_editable(parent), Refusal::Structure(parent.id())),
        Class::Specification => {
            allow(parent.nodes().all(|node| structure_editable(*node)), Refusal::Structure(parent.id()))
        }
        Class::Datatype(_) => {
            for definition in parent.model().all_definitions() {
                if definition.datatype() == parent.as_datatype() && !says_editable(definition) {
                    return Err(Refusal::Definition(definition.id()));
                }
            }
            Ok(())
        }
        _ => Err(Refusal::Owners),
    }
}

/// Whether the structure around an object may be edited in at least one of its places.
fn around(object: Object) -> Result<(), Refusal> {
    let parents = object.placements().filter_map(|node| node.parent());
    any(parents.map(members)).unwrap_or(Err(Refusal::OutsideHierarchy))
}

/// The standard has no mark for whose an element is. What the file did not have when it was opened is the user's own.
fn is_own(element: Identifiable) -> bool {
    element.span.is_none() && !matches!(element.class, Class::Header | Class::Section(_))
}

fn is_own_or_placed(object: Object) -> Result<(), Refusal> {
    allow(is_own(*object) || object.placements().next().is_some(), Refusal::OutsideHierarchy)
}

fn properties(element: Identifiable) -> Result<(), Refusal> {
    if let Some(relation) = element.as_relation() {
        let is_source_open = || relation.end(Role::Source).is_some_and(|source| around(source).is_ok());
        return allow(is_own(element) || is_source_open(), Refusal::Relation);
    }
    match (element.class, element.parent()) {
        (Class::Literal, Some(datatype)) => members(datatype),
        (Class::Specification | Class::Node, _) => members(element),
        _ => allow(is_own(element), Refusal::Owners),
    }
}

fn references(element: Identifiable, role: Role) -> Result<(), Refusal> {
    if let Some(object) = element.as_object() {
        return new_type(object);
    }
    // A group only follows its relations, and each of those is checked by itself.
    if element.class == Class::Group && role == Role::Member {
        return Ok(());
    }
    properties(element)
}

/// A new type changes every value of the object, wherever it is placed.
fn new_type(object: Object) -> Result<(), Refusal> {
    is_own_or_placed(object)?;
    for node in object.placements() {
        members(*node)?;
    }
    for value in object.values() {
        let definition = value.definition_id().ok_or(Refusal::Owners)?;
        check(object.model(), Request::Value(object.into(), definition))?;
    }
    Ok(())
}

fn add(parent: Identifiable, class: Class) -> Result<(), Refusal> {
    match class {
        Class::Node | Class::Literal => members(parent),
        Class::Definition(_) => {
            allow(is_own(parent) || dialect(parent.model(), parent.document) != Dialect::Standard, Refusal::Columns)
        }
        _ => Ok(()),
    }
}

fn relocate(element: Identifiable, parent: Identifiable) -> Result<(), Refusal> {
    members(element.parent().ok_or(Refusal::Owners)?)?;
    members(parent)?;
    let granted: Vec<DefinitionId> = editable_set(parent).map(Definition::id).collect();
    let is_senders = |node: Node| !is_own(*node) && !node.object().is_some_and(is_recipients);
    let gains = heirs(element).into_iter().any(|node| would_gain(*node, &granted) && is_senders(node));
    allow(!gains, Refusal::Unlocks)
}

fn remove(element: Identifiable) -> Result<(), Refusal> {
    // Its nodes go with it, and are checked by themselves.
    if let Some(object) = element.as_object() {
        return is_own_or_placed(object);
    }
    if !matches!(element.class, Class::Node | Class::Specification) {
        return properties(element);
    }
    if let Some(parent) = element.as_node().and_then(|node| node.parent()) {
        members(parent)?;
    }
    for holder in element.subtree().filter(|below| !below.children.is_empty()) {
        members(holder)?;
    }
    Ok(())
}
