//! A new document for a partner. It is built from nothing, so what was left out leaves no trace.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use super::transfer::{Identifiers, Route, Transfer, is_typing};
use super::{Version, is_content, reply};
use crate::edit::{Edited, Rejected, Transaction, template};
use crate::format::Draft;
use crate::model::{
    Class, Definition, DefinitionId, Element, Field, Id, Model, Ref, Role, Section, SpecType, TypeKind,
};
use crate::view::Nesting;

/// What a partner gets, and may do with it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Parcel {
    pub title: String,
    /// Nodes, and objects that no node shows. The headings above them come along.
    pub rows: HashSet<Id>,
    /// The names of the attributes to leave out.
    pub hidden: BTreeSet<String>,
    /// The names of the attributes that the partner may edit.
    pub editable: BTreeSet<String>,
    /// The specifications and chapters in which the partner may; everywhere if there are none.
    pub open: HashSet<Id>,
    /// Whether the partner may add, move and remove rows there.
    pub structure: bool,
    /// Whether a supplier's status and comment are added where they are missing, and made editable.
    pub answer_columns: bool,
    /// Whether the descriptions (DESC) of rows, attributes and types go along. They are often notes for the sender.
    pub descriptions: bool,
}

pub(crate) fn prepare(source: &Version, parcel: &Parcel) -> Edited<Draft> {
    let selection = Selection::new(source, parcel);
    if selection.elements.is_empty() {
        return Err(Rejected::Invalid("Choose at least one row to send.".into()));
    }
    let model = source.model();
    template::extract(&parcel.title, |edit| {
        let identifiers = Identifiers::default();
        let mut transfer = Transfer::new(source, &selection, &identifiers);
        let chosen = |section| model.all(section).filter(|id| selection.elements.contains(id));
        for id in [Section::Objects, Section::Relations, Section::Specifications, Section::Groups]
            .into_iter()
            .flat_map(chosen)
        {
            transfer.bring(edit, id)?;
        }
        let of_rows = edit.model().types(0, TypeKind::Object).flat_map(SpecType::definitions);
        let mut editable: Vec<_> =
            of_rows.filter(|it| parcel.editable.contains(it.name())).map(Definition::id).collect();
        for column in if parcel.answer_columns { reply::add_columns(edit)? } else { Vec::new() } {
            // The mark on a definition would let the partner change its choices.
            edit.set_field(column.into(), Field::IsEditable, None)?;
            if !editable.contains(&column) {
                editable.push(column);
            }
        }
        for id in chosen(Section::Specifications) {
            selection.place_rows(edit, &mut transfer, id, &editable)?;
        }
        Ok(())
    })
}

struct Selection<'a> {
    model: &'a Model,
    parcel: &'a Parcel,
    /// The objects, nodes, specifications, relations and groups that go.
    elements: HashSet<Id>,
}

impl<'a> Selection<'a> {
    fn new(source: &'a Version, parcel: &'a Parcel) -> Self {
        let model = source.model();
        let is_heading =
            |id: Id| model.at(id).object().is_some_and(|object| source.reading.is_heading(object, Nesting::Parent));
        let mut elements = HashSet::new();
        for &row in parcel.rows.iter().filter(|&&row| model.get(row).is_some() && is_content(model.at(row))) {
            elements.insert(row);
            elements
                .extend(model.ancestry(row).filter(|&id| model[id].class == Class::Specification || is_heading(id)));
        }
        elements.retain(|&id| model[id].class != Class::Node || model.at(id).object().is_some());
        let objects: Vec<_> = elements.iter().filter_map(|&node| model.at(node).object()).map(Id::from).collect();
        elements.extend(objects);
        for id in model.all(Section::Relations).chain(model.all(Section::Groups)) {
            let goes = |end| model[id].target(end).is_some_and(|end| elements.contains(&end));
            if goes(Role::Source) && goes(Role::Target) {
                elements.insert(id);
            }
        }
        Self { model, parcel, elements }
    }

    /// A row whose parent stays at home goes below the nearest row that is sent.
    fn place_rows(
        &self,
        edit: &mut Transaction,
        transfer: &mut Transfer,
        specification: Id,
        editable: &[DefinitionId],
    ) -> Edited {
        let model = self.model;
        let open = &self.parcel.open;
        let top = transfer.bring(edit, specification)?;
        // Each row that is placed, and whether the partner has rights there.
        let mut placed = HashMap::<Id, (Id, bool)>::new();
        for node in model.subtree(specification).skip(1).filter(|node| self.elements.contains(node)) {
            let above = model.ancestry(node).find_map(|id| placed.get(&id).copied());
            let is_open = open.is_empty() || model.ancestry(node).any(|id| open.contains(&id));
            let starts_rights = is_open && !above.is_some_and(|(_, was_open)| was_open);
            let added = transfer.add_below(edit, node, above.map_or(top, |(parent, _)| parent))?;
            if starts_rights || above.is_none() {
                let structure = if starts_rights && self.parcel.structure { "true" } else { "false" };
                edit.set_field(added, Field::IsEditable, Some(structure))?;
                edit.set_refs(
                    added,
                    Role::Editable,
                    if starts_rights { editable.iter().copied().map(Ref::to).collect() } else { Vec::new() },
                )?;
            }
            placed.insert(node, (added, is_open));
        }
        Ok(())
    }
}

impl Route for Selection<'_> {
    fn counterpart(&self, _: Id) -> Option<Id> {
        None
    }

    fn may_bring(&self, id: Id) -> bool {
        match self.model[id].class {
            Class::Definition(_) => !self.parcel.hidden.contains(self.model[id].name()),
            class => is_typing(class) || self.elements.contains(&id),
        }
    }

    /// The sender's values go as they are.
    fn is_verbatim(&self) -> bool {
        true
    }

    /// The marks of the source say nothing about this partner.
    fn carries_marks(&self) -> bool {
        false
    }

    fn adjust(&self, _: Id, element: &mut Element) {
        element.set_field(Field::IsEditable, None);
        if !self.parcel.descriptions {
            element.set_field(Field::Description, None);
        }
    }
}
