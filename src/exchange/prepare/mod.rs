//! A new document for a partner. It is built from nothing, so what was left out leaves no trace.

mod for_partner;
mod reworded;
mod threads;

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use super::reply::AnswerColumns;
use super::transfer::{Identifiers, Route, Transfer, is_typing};
use super::{Version, is_content, reply, rounds};
use crate::access::{self, Dialect};
use crate::edit::{Edited, Rejected, Transaction, structure, template};
use crate::format::Draft;
use crate::model::{
    Class, Definition, DefinitionId, Element, Field, Id, Identifiable, Model, Object, Ref, Role, Section, SpecType,
    TypeKind,
};
use crate::view::{Nesting, Reading, counted};

/// What a partner gets, and may do with it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Parcel {
    pub title: String,
    /// Whose answers and verdicts go along, under the plain names. No other partner's do.
    pub partner: Option<String>,
    /// Whether the answers in the shared columns are this partner's. The document does not say whose they are.
    pub shared_answers: bool,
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
    /// Whether the review comments that came with this partner's replies go back, with the replies to them.
    pub partners_threads: bool,
    /// The authors of further review comments that go along. No other partner's do.
    pub threads_of: BTreeSet<String>,
}

pub(crate) use for_partner::{mentions, shared_answers};
pub(crate) use threads::{Started, Starter, thread_starters};

impl Parcel {
    /// What a sender mostly wants, for no rows yet: the partner fills in a status and a comment.
    pub fn usual(source: &Version) -> Self {
        let model = source.model();
        let columns = AnswerColumns::of(model, &source.reading);
        // Some tools keep a row's only text in its description.
        let has_only_a_description = |object: Object| {
            object.field(Field::Description).is_some_and(|text| !text.trim().is_empty())
                && source.reading.main(object, Nesting::Leaf).parts().next().is_none()
        };
        let title = model[model.header(0)].field(Field::Title).map(str::trim).filter(|title| !title.is_empty());
        Self {
            title: title.unwrap_or(&source.name).to_owned(),
            editable: columns.iter().flat_map(AnswerColumns::names).map(String::from).collect(),
            answer_columns: columns
                .is_none_or(|columns| columns.names().all(|name| AnswerColumns::standard().holds(name))),
            descriptions: model.objects().any(has_only_a_description),
            partners_threads: true,
            ..Self::default()
        }
    }
}

/// The file for a partner.
pub(crate) struct Prepared {
    pub draft: Draft,
    /// What was held back, and what may still point to another partner, in sentences.
    pub remarks: Vec<String>,
}

pub(crate) fn prepare(source: &Version, parcel: &Parcel) -> Edited<Prepared> {
    let share = for_partner::Share::new(source, parcel);
    let selection = Selection::new(&share.version, parcel, &share.withheld);
    let draft = extract(&share.version, parcel, &selection)?;
    let threads_held_back = selection.threads_held_back;
    let mut remarks = share.remarks(&draft);
    if threads_held_back > 0 {
        let comments = counted(threads_held_back, "review comment");
        remarks.push(format!("Left out: {comments} on rows or attributes that are not sent."));
    }
    Ok(Prepared { draft, remarks })
}

fn extract(source: &Version, parcel: &Parcel, selection: &Selection) -> Edited<Draft> {
    if selection.elements.is_empty() {
        return Err(Rejected::Invalid("Choose at least one row to send.".into()));
    }
    let model = source.model();
    template::extract(&parcel.title, |edit| {
        let identifiers = Identifiers::default();
        let mut transfer = Transfer::new(source, selection, &identifiers);
        let chosen = |section| model.all(section).filter(|id| selection.elements.contains(id));
        for id in [Section::Objects, Section::Relations, Section::Specifications, Section::Groups]
            .into_iter()
            .flat_map(chosen)
        {
            transfer.bring(edit, id)?;
        }
        let of_rows =
            edit.model().types(0, TypeKind::Object).filter(|&it| is_content(it)).flat_map(SpecType::definitions);
        let mut added = Vec::new();
        let mut editable: Vec<_> =
            of_rows.filter(|it| parcel.editable.contains(it.name())).map(Definition::id).collect();
        if parcel.answer_columns {
            let reading = Reading::corrected(edit.model(), source.reading.corrections().clone());
            added = reply::add_columns(edit, &reading)?;
        }
        for column in added {
            // The mark on a definition would let the partner change its choices.
            edit.set_field(column.into(), Field::IsEditable, None)?;
            if !editable.contains(&column) {
                editable.push(column);
            }
        }
        for id in chosen(Section::Specifications).filter(|&id| is_content(model.at(id))) {
            if rounds::credited(&model[id]).is_some() {
                // What the partner has written stays theirs to edit.
                let rows = model.at(id).subtree().filter_map(Identifiable::object);
                let own: BTreeSet<_> = rows.flat_map(|row| row.definitions()).map(Definition::id).collect();
                let own: Vec<_> = own.into_iter().filter_map(|definition| transfer.find(edit, definition)).collect();
                selection.place_rows(edit, &mut transfer, id, &own, true)?;
            } else {
                selection.place_rows(edit, &mut transfer, id, &editable, parcel.structure)?;
            }
        }
        // Rights are given to rows of a specification, so the rows that are in none get one.
        let loose: Vec<Id> = chosen(Section::Objects).filter(|&id| model.placements(id).next().is_none()).collect();
        if !loose.is_empty() && !editable.is_empty() {
            let list = structure::add_empty_specification(edit, 0, "Rows in no specification")?;
            for object in loose {
                let mut node = edit.blank(Class::Node, list.into());
                node.set_refs(Role::Object, [Ref::To(transfer.bring(edit, object)?)]);
                node.set_field(Field::IsEditable, Some("false"));
                if parcel.open.is_empty() || parcel.open.contains(&object) {
                    node.set_refs(Role::Editable, editable.iter().copied().map(Ref::to));
                }
                edit.add(list.into(), None, node)?;
            }
        }
        for id in chosen(Section::Specifications).filter(|&id| !is_content(model.at(id))) {
            selection.place_comments(edit, &mut transfer, id)?;
        }
        Ok(())
    })
}

struct Selection<'a> {
    model: &'a Model,
    parcel: &'a Parcel,
    /// What belongs to other partners.
    withheld: &'a HashSet<Id>,
    /// The objects, nodes, specifications, relations and groups that go.
    elements: HashSet<Id>,
    threads_held_back: usize,
}

impl<'a> Selection<'a> {
    fn new(source: &'a Version, parcel: &'a Parcel, withheld: &'a HashSet<Id>) -> Self {
        let model = source.model();
        let is_heading =
            |id: Id| model.at(id).object().is_some_and(|object| source.reading.is_heading(object, Nesting::Parent));
        let mut elements = HashSet::new();
        for &row in parcel.rows.iter().filter(|&&row| model.get(row).is_some() && is_content(model.at(row))) {
            elements.insert(row);
            elements
                .extend(model.ancestry(row).filter(|&id| model[id].class == Class::Specification || is_heading(id)));
        }
        elements.retain(|id| !withheld.contains(id));
        elements.retain(|&id| model[id].class != Class::Node || model.at(id).object().is_some());
        let objects: Vec<_> = elements.iter().filter_map(|&node| model.at(node).object()).map(Id::from).collect();
        elements.extend(objects);
        let (comments, threads_held_back) = threads::to_send(model, parcel, &elements);
        for comment in comments {
            elements.insert(comment.into());
            for node in comment.placements() {
                elements.insert(node.into());
                elements.extend(node.specification().map(Id::from).filter(|&id| !is_content(model.at(id))));
            }
        }
        for id in model.all(Section::Relations).chain(model.all(Section::Groups)) {
            let goes = |end| model[id].target(end).is_some_and(|end| elements.contains(&end));
            if goes(Role::Source) && goes(Role::Target) && !withheld.contains(&id) {
                elements.insert(id);
            }
        }
        Self { model, parcel, withheld, elements, threads_held_back }
    }

    /// Comments are marked as their authors' own would be, in the dialect that the rows have given the file.
    fn place_comments(&self, edit: &mut Transaction, transfer: &mut Transfer, list: Id) -> Edited {
        let has_lists = access::dialect(edit.model(), 0) == Dialect::Standard;
        let top = transfer.bring(edit, list)?;
        for node in self.model.subtree(list).skip(1).filter(|node| self.elements.contains(node)) {
            let added = transfer.add_below(edit, node, top)?;
            edit.set_field(added, Field::IsEditable, Some("true"))?;
            if has_lists && let Some(comment) = edit.model().at(added).object() {
                let definitions = comment.definitions().map(Ref::to).collect();
                edit.set_refs(added, Role::Editable, definitions)?;
            }
        }
        Ok(())
    }

    /// A row whose parent stays at home goes below the nearest row that is sent.
    fn place_rows(
        &self,
        edit: &mut Transaction,
        transfer: &mut Transfer,
        specification: Id,
        editable: &[DefinitionId],
        structure: bool,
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
                let structure = if starts_rights && structure { "true" } else { "false" };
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
            _ if self.withheld.contains(&id) => false,
            Class::Definition(_) => {
                !self.parcel.hidden.contains(self.model[id].name()) || !is_content(self.model.at(id))
            }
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

    fn adjust(&self, source: Id, element: &mut Element) {
        if is_content(self.model.at(source)) {
            element.set_field(Field::IsEditable, None);
        }
        let description =
            if self.parcel.descriptions { rounds::own_description(element).map(String::from) } else { None };
        element.set_field(Field::Description, description.as_deref());
    }
}
