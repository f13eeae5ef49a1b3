//! Internal columns: attributes that a team keeps for itself.
//!
//! While a file is open they are attributes like any other, so that editing, undo, filters and exports need not know
//! them. The writer leaves them out, so no ReqIF file can hold one.

use super::{Class, Element, Model, Ref, Role, Section};

/// How the identifiers start of their definitions and their datatype.
pub(crate) const INTERNAL_PREFIX: &str = "reqdesk-internal-";

impl Element {
    /// What a file came with is never internal, whatever it is called.
    pub fn is_internal(&self) -> bool {
        self.span.is_none() && self.identifier.starts_with(INTERNAL_PREFIX)
    }
}

impl Model {
    pub fn has_internal(&self) -> bool {
        self.all(Section::Datatypes).any(|id| self[id].is_internal())
    }

    /// Whether a reference leads to an internal attribute.
    pub fn is_to_internal(&self, reference: &Ref) -> bool {
        reference.id().is_some_and(|id| self[id].is_internal() && matches!(self[id].class, Class::Definition(_)))
    }

    /// One of its elements, as a partner would get it.
    pub fn outward(&self, element: &Element) -> Element {
        let mut outward = element.clone();
        outward.values.retain(|value| !self.is_to_internal(&value.definition));
        outward.refs.retain(|(_, reference)| !self.is_to_internal(reference));
        if matches!(element.class, Class::Type(_)) {
            outward.children.retain(|&child| !self[child].is_internal());
        }
        outward
    }

    /// All elements keep their ids. `opened` is the model that was read from the file.
    pub fn without_internal(&self, opened: &Self) -> Self {
        let mut bare = self.clone();
        if !self.has_internal() {
            return bare;
        }
        for id in self.changed_since(opened) {
            let Some(element) = self.get(id) else { continue };
            if !element.is_internal() {
                bare.replace(id, self.outward(element));
            } else if matches!(element.class, Class::Definition(_)) {
                bare.edit(id).removed = true;
            }
        }
        for datatype in self.all(Section::Datatypes).filter(|&id| self[id].is_internal()) {
            // An owner may have given it to an attribute of the document.
            if bare.all_definitions().all(|definition| definition.target(Role::Type) != Some(datatype)) {
                let section = self.section(self[datatype].document, Section::Datatypes);
                bare.edit(section).children.retain(|&child| child != datatype);
                bare.edit(datatype).removed = true;
            }
        }
        bare
    }
}
