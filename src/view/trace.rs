//! Which rows are linked between specifications, and which are not.

use hashbrown::HashSet;

use super::{Conventions, Nesting};
use crate::model::{COMMENT_LINK, Id, Model, Role, Section};

/// `None` stands for any.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct TraceQuery {
    pub from: Option<Id>,
    pub to: Option<Id>,
    pub link_type: Option<Id>,
}

#[derive(Debug, Default)]
pub(crate) struct Trace {
    pub links: Vec<Id>,
    /// The objects on either side that none of the links touches. Headings need none.
    pub no_outgoing: Vec<Id>,
    pub no_incoming: Vec<Id>,
}

/// Whether a relation is one that users call a link, rather than what ties a review comment to its row.
pub(crate) fn is_link(model: &Model, relation: Id) -> bool {
    model[relation].target(Role::Type).is_none_or(|id| &*model[id].identifier != COMMENT_LINK)
}

impl Trace {
    pub fn of(model: &Model, conventions: &Conventions, query: TraceQuery) -> Self {
        let objects = |specification: Option<Id>| -> Vec<Id> {
            match specification {
                Some(id) => model.subtree(id).filter_map(|node| model[node].target(Role::Object)).collect(),
                None => model.all(Section::Objects).collect(),
            }
        };
        let sides = [(Role::Source, query.from), (Role::Target, query.to)];
        let members = sides.map(|(_, specification)| {
            specification.map(|_| objects(specification).into_iter().collect::<HashSet<_>>())
        });
        let fits = |relation: &Id| {
            let ends_fit = sides.iter().zip(&members).all(|((end, _), members)| {
                members
                    .as_ref()
                    .is_none_or(|members| model[*relation].target(*end).is_some_and(|object| members.contains(&object)))
            });
            ends_fit
                && query
                    .link_type
                    .map_or(is_link(model, *relation), |wanted| model[*relation].target(Role::Type) == Some(wanted))
        };
        let links: Vec<_> = model.all(Section::Relations).filter(fits).collect();
        let [no_outgoing, no_incoming] = sides.map(|(end, specification)| {
            let mut seen: HashSet<_> = links.iter().filter_map(|&link| model[link].target(end)).collect();
            objects(specification)
                .into_iter()
                .filter(|&object| seen.insert(object) && conventions.heading(model, object, Nesting::Leaf).is_none())
                .collect()
        });
        Self { links, no_outgoing, no_incoming }
    }
}

/// An object's links, each with the role of its other end.
pub(crate) fn links_of(model: &Model, object: Id) -> impl Iterator<Item = (Id, Role)> {
    let ends = [(Role::Source, Role::Target), (Role::Target, Role::Source)].into_iter();
    ends.flat_map(move |(own, other)| model.relations(object, own).map(move |link| (link, other)))
        .filter(|(link, _)| is_link(model, *link))
}
