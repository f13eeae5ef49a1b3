//! Keeps a document in the standard's dialect when a recipient deletes the last row that has EDITABLE-ATTS.
//!
//! Without any such list the flags on the attributes would count, here and in every other program, and they may open
//! what the sender locked. So another row gets a list that grants nothing.

use crate::access::{self, Dialect, GRANTS_NOTHING};
use crate::edit::{Edited, Transaction, invalid};
use crate::model::{Class, Element, Field, Id, Kind, Ref, Role, Section, TypeKind};

pub(super) fn keep(edit: &mut Transaction, document: u32) -> Edited {
    let was_standard = access::dialect(edit.before(), document) == Dialect::Standard;
    if !was_standard || access::dialect(edit.model(), document) == Dialect::Standard {
        return Ok(());
    }
    let model = edit.model();
    let specifications = model.members(document, Section::Specifications).iter();
    let Some(node) = specifications.flat_map(|&id| &model[id].children).next().copied() else {
        return invalid("The last row holds the sender’s rights, so it cannot be deleted.");
    };
    let datatypes = model.section(document, Section::Datatypes);
    let types = model.section(document, Section::Types);
    let datatype = ensure(edit, datatypes, Class::Datatype(Kind::Boolean), "-datatype", None)?;
    // No row has the attributes of a link group.
    let holder = ensure(edit, types, Class::Type(TypeKind::Group), "-type", None)?;
    let nothing = ensure(edit, holder, Class::Definition(Kind::Boolean), "", Some(datatype))?;
    edit.grant_unchecked(node, edit.typed(nothing)?);
    Ok(())
}

fn ensure(edit: &mut Transaction, parent: Id, class: Class, ending: &str, datatype: Option<Id>) -> Edited<Id> {
    let model = edit.model();
    let identifier = format!("{GRANTS_NOTHING}{ending}");
    if let Some(&id) = model[parent].children.iter().find(|&&id| *model[id].identifier == identifier) {
        return Ok(id);
    }
    let mut element = Element::new(class, model[parent].document, identifier.into());
    element.set_field(Field::LongName, Some("Read-only rows"));
    element.set_refs(Role::Type, datatype.map(Ref::To));
    edit.add(parent, None, element)
}
