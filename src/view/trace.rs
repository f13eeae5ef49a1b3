//! Which rows are linked between specifications, and which are not.

use hashbrown::HashSet;

use super::{Nesting, Reading};
use crate::model::{COMMENT_LINK, Id, Identifiable, Model, Object, ObjectId, Relation, RelationId, Role};

/// `None` stands for any.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct TraceQuery {
    pub from: Option<Id>,
    pub to: Option<Id>,
    pub link_type: Option<Id>,
}

#[derive(Debug, Default)]
pub(crate) struct Trace {
    pub links: Vec<RelationId>,
    /// The objects on either side that none of the links touches. Headings need none.
    pub no_outgoing: Vec<ObjectId>,
    pub no_incoming: Vec<ObjectId>,
}

/// Whether a relation is one that users call a link, rather than what ties a review comment to its row.
pub(crate) fn is_link(relation: Relation) -> bool {
    relation.spec_type().is_none_or(|link_type| link_type.identifier() != COMMENT_LINK)
}

impl Trace {
    pub fn of(model: &Model, reading: &Reading, query: TraceQuery) -> Self {
        let sources = objects_in(model, query.from);
        let targets = objects_in(model, query.to);
        let mut links = Vec::new();
        for relation in model.relations() {
            let type_fits = match query.link_type {
                Some(wanted) => relation.target(Role::Type) == Some(wanted),
                None => is_link(relation),
            };
            if type_fits {
                links.push(relation);
            }
        }
        for (end, specification, objects) in [(Role::Source, query.from, &sources), (Role::Target, query.to, &targets)]
        {
            if specification.is_some() {
                let members: HashSet<_> = objects.iter().collect();
                links.retain(|link| link.end(end).is_some_and(|object| members.contains(&object)));
            }
        }
        let untouched = |end: Role, objects: Vec<Object>| {
            let mut seen: HashSet<_> = links.iter().filter_map(|link| link.end(end)).map(Object::id).collect();
            let mut found = Vec::new();
            for object in objects {
                if seen.insert(object.id()) && !reading.is_heading(object, Nesting::Leaf) {
                    found.push(object.id());
                }
            }
            found
        };
        Self {
            no_outgoing: untouched(Role::Source, sources),
            no_incoming: untouched(Role::Target, targets),
            links: links.into_iter().map(Relation::id).collect(),
        }
    }
}

/// An object's links, each with the role of its other end.
pub(crate) fn links_of(object: Object<'_>) -> impl Iterator<Item = (Relation<'_>, Role)> {
    let outgoing = object.relations(Role::Source).map(|link| (link, Role::Target));
    let incoming = object.relations(Role::Target).map(|link| (link, Role::Source));
    outgoing.chain(incoming).filter(|(link, _)| is_link(*link))
}

fn objects_in(model: &Model, specification: Option<Id>) -> Vec<Object<'_>> {
    match specification {
        Some(id) => model.at(id).subtree().filter_map(Identifiable::object).collect(),
        None => model.objects().collect(),
    }
}
