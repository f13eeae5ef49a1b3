//! Answering with requirements of one's own.

use crate::access::{self, Request};
use crate::edit::{Acting, Edited, Transaction, links, structure, types};
use crate::model::{Class, NodeId, ObjectId, TypeKind};

/// Adds a row that satisfies `requirement` to the supplier's own specification, which is started if there is none yet.
/// Returns the row's node.
pub(crate) fn respond_to(edit: &mut Transaction, requirement: ObjectId) -> Edited<NodeId> {
    const NAME: &str = "Supplier response";
    edit.acting(Acting::AsRecipient, |edit| {
        let model = edit.before();
        let document = model[requirement].document;
        let mut earlier = None;
        for specification in model.specifications().filter(|it| it.document == document && it.name() == NAME) {
            let is_open =
                access::check(model, Request::Add { parent: specification.into(), class: Class::Node }).is_ok();
            let row_type = specification.nodes().next_back().and_then(|last| last.object()?.spec_type());
            if is_open && let Some(row_type) = row_type {
                earlier = Some((specification, row_type));
                break;
            }
        }
        let row = match earlier {
            Some((specification, row_type)) => structure::add_row(edit, specification.into(), None, row_type.id())?,
            None => structure::add_specification(edit, document, NAME)?.1,
        };
        let satisfies = match model.types(document, TypeKind::Relation).find(|it| it.name() == "satisfies") {
            Some(known) => known.id(),
            None => types::add_type(edit, document, TypeKind::Relation, "satisfies")?,
        };
        links::add(edit, row.object, requirement, satisfies)?;
        Ok(row.node)
    })
}
