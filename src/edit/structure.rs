//! Rows and specifications: adding, copying, moving, deleting, and changing a row's type.

use hashbrown::HashSet;

use super::{Edited, Transaction, content_from_text, datatype, invalid, links, types};
use crate::access::{self, Dialect};
use crate::model::{
    COMMENT_LINK, Class, Content, Definition, DefinitionId, Element, Field, Id, Kind, Model, NodeId, ObjectId, Ref,
    Role, Section, SpecType, SpecificationId, TypeId, TypeKind, Value,
};
use crate::richtext;

/// A row that was added.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Added {
    pub node: NodeId,
    pub object: ObjectId,
}

/// Adds an object with a node for it.
pub(crate) fn add_row(edit: &mut Transaction, parent: Id, index: Option<usize>, row_type: TypeId) -> Edited<Added> {
    if edit.model()[row_type].class != Class::Type(TypeKind::Object) {
        return invalid(format!("{} is not a type of rows.", edit.model()[row_type].name()));
    }
    let mut object = edit.blank(Class::Object, parent);
    object.set_refs(Role::Type, [Ref::to(row_type)]);
    place(edit, parent, index, object)
}

/// Adds `object` and a node for it, which a recipient may go on editing.
pub(crate) fn place(edit: &mut Transaction, parent: Id, index: Option<usize>, object: Element) -> Edited<Added> {
    let mut node = edit.blank(Class::Node, parent);
    let model = edit.model();
    let dialect = access::dialect(edit.before(), node.document);
    if object.target(Role::Type).is_some_and(|row_type| model[row_type].document != node.document) {
        return invalid("This row’s type belongs to another document of the archive.");
    }
    let at_top = model[parent].class == Class::Specification;
    // One top-level row without the mark would fix the whole top level.
    let siblings_editable =
        || model[parent].children.first().is_some_and(|&first| access::structure_editable(model.at(first)));
    if at_top && (!edit.is_owner() || siblings_editable()) {
        node.set_field(Field::IsEditable, Some("true"));
    }
    if !edit.is_owner() && dialect == Dialect::Standard {
        let definitions = object.target(Role::Type).into_iter().flat_map(|row_type| &model[row_type].children);
        node.set_refs(Role::Editable, definitions.copied().map(Ref::To));
    }
    let object: ObjectId = edit.add_typed(edit.model().section(node.document, Section::Objects), None, object)?;
    node.set_refs(Role::Object, [Ref::to(object)]);
    Ok(Added { node: edit.add_typed(parent, index, node)?, object })
}

/// Copies rows with all below them, as `source` has them, and returns the new top nodes. Links are not copied, and
/// neither is the value of a definition that `is_unique`.
pub(crate) fn copy_rows(
    edit: &mut Transaction,
    source: &Model,
    nodes: &[Id],
    (parent, index): (Id, usize),
    is_unique: &dyn Fn(DefinitionId) -> bool,
) -> Edited<Vec<Id>> {
    let mut copies = Vec::new();
    for &node in nodes {
        let Some(original) = source.at(node).object() else { continue };
        let mut object = edit.blank(Class::Object, parent);
        object.refs = original.refs.clone();
        for field in [Field::LongName, Field::Description] {
            object.set_field(field, original.field(field));
        }
        let Added { node: copy, object } = place(edit, parent, Some(index + copies.len()), object)?;
        let copy = Id::from(copy);
        for value in &original.values {
            if let Some(definition) = value.definition_id()
                && !is_unique(definition)
                && edit.model()[object].value(definition).is_none()
            {
                edit.copy_value(object.into(), definition, copy_of(value, definition));
            }
        }
        edit.set_field(
            copy,
            Field::IsTableInternal,
            source[node].flag(Field::IsTableInternal).filter(|&is| is).map(|_| "true"),
        )?;
        copy_rows(edit, source, &source[node].children, (copy, 0), is_unique)?;
        copies.push(copy);
    }
    Ok(copies)
}

fn copy_of(value: &Value, definition: DefinitionId) -> Value {
    match (value.kind, value.original.as_deref().filter(|_| value.simplified)) {
        (Kind::Xhtml, original) => {
            let markup = richtext::copy_of(original.unwrap_or(value.text()));
            Value::new(value.kind, definition, Content::Text(markup.into()))
        }
        _ => Value::new(value.kind, definition, value.content.clone()),
    }
}

/// Those of `nodes` that do not lie below another of them.
pub(crate) fn outermost(model: &Model, nodes: &[Id]) -> Vec<Id> {
    let all: HashSet<_> = nodes.iter().collect();
    nodes.iter().copied().filter(|&node| !model.ancestry(node).skip(1).any(|above| all.contains(&above))).collect()
}

/// Moves rows in front of the child that is now at `index`.
pub(crate) fn move_rows(edit: &mut Transaction, nodes: &[Id], parent: Id, index: usize) -> Edited {
    let nodes = outermost(edit.model(), nodes);
    let anchor = edit.model()[parent].children.iter().skip(index).find(|child| !nodes.contains(child)).copied();
    for &node in &nodes {
        let model = edit.model();
        let others = model[parent].children.iter().filter(|&&child| child != node);
        let index = others.take_while(|&&child| Some(child) != anchor).count();
        // A row keeps the mark that it inherited, or it would fix the top level that it joins.
        let inherited = model[node].flag(Field::IsEditable).is_none() && access::structure_editable(model.at(node));
        let joins_top = model[parent].class == Class::Specification;
        let left = model.specification_of(node);
        edit.relocate(node, parent, index)?;
        if inherited && joins_top {
            edit.keep_editable(node);
        }
        if left != edit.model().specification_of(parent) {
            links::regroup(edit, node)?;
        }
    }
    Ok(())
}

/// A move by keyboard.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Shift {
    Up,
    Down,
    In,
    Out,
}

pub(crate) fn shift_rows(edit: &mut Transaction, nodes: &[Id], shift: Shift) -> Edited {
    let model = edit.model();
    let nodes = outermost(model, nodes);
    let ends =
        nodes.first().and_then(|&first| model.position(first)).zip(nodes.last().and_then(|&last| model.position(last)));
    let Some(((parent, first), (_, last))) = ends else { return Ok(()) };
    if nodes.iter().any(|&node| model[node].parent != Some(parent)) {
        return invalid("Select rows of one level to move them together.");
    }
    let siblings = &model[parent].children;
    let (parent, index) = match (shift, model.position(parent).filter(|_| model[parent].class == Class::Node)) {
        (Shift::Up, _) if first > 0 => (parent, first - 1),
        (Shift::Down, _) if last + 1 < siblings.len() => (parent, last + 2),
        (Shift::In, _) if first > 0 => (siblings[first - 1], usize::MAX),
        (Shift::Out, Some((above, index))) => (above, index + 1),
        (Shift::Up | Shift::In, _) => return invalid("This is the first row of its level."),
        (Shift::Down, _) => return invalid("This is the last row of its level."),
        (Shift::Out, None) => return invalid("This row is at the top level."),
    };
    move_rows(edit, &nodes, parent, index)
}

/// Everything that goes when some rows, specifications or unplaced objects are deleted.
#[derive(Debug, Default)]
pub(crate) struct Deletion {
    pub rows: usize,
    pub links: usize,
    pub comments: usize,
    elements: Vec<Id>,
    relations: Vec<Id>,
}

impl Deletion {
    pub fn of(model: &Model, targets: &[Id]) -> Self {
        let mut deletion = Self { elements: outermost(model, targets), ..Self::default() };
        let mut gone: HashSet<Id> = targets.iter().flat_map(|&id| model.subtree(id)).collect();
        deletion.rows = gone.iter().filter(|&&id| model[id].class != Class::Specification).count();
        let shown =
            targets.iter().flat_map(|&id| model.at(id).subtree()).filter_map(|element| element.content().as_object());
        // An object stays while it has a place elsewhere.
        let mut objects: Vec<_> =
            shown.filter(|&object| model.placements(object).all(|node| gone.contains(&node))).collect();
        while let Some(object) = objects.pop() {
            if gone.insert(object.into()) {
                deletion.elements.push(object.into());
            }
            for relation in object.relations(Role::Source).chain(object.relations(Role::Target)) {
                if !gone.insert(relation.into()) {
                    continue;
                }
                deletion.relations.push(relation.into());
                let is_comment = relation.spec_type().is_some_and(|link_type| link_type.identifier() == COMMENT_LINK);
                deletion.links += usize::from(!is_comment);
                if let Some(comment) =
                    relation.end(Role::Source).filter(|&source| is_comment && !gone.contains(&Id::from(source)))
                {
                    deletion.comments += 1;
                    deletion.elements.extend(model.placements(comment).filter(|&node| gone.insert(node)));
                    objects.push(comment);
                }
            }
        }
        let ends = |group: Id| [Role::Source, Role::Target].map(|end| model[group].target(end));
        deletion.elements.extend(
            model.all(Section::Groups).filter(|&group| ends(group).iter().flatten().any(|end| gone.contains(end))),
        );
        deletion
    }

    pub fn apply(&self, edit: &mut Transaction) -> Edited {
        edit.remove(&self.elements)?;
        links::remove(edit, &self.relations)
    }
}

/// The values of an object under another type, and the names of the attributes whose values have no place there.
pub(crate) fn carried_over(model: &Model, object: Id, new_type: TypeId) -> (Vec<Value>, Vec<String>) {
    let mut kept = Vec::<Value>::new();
    let mut lost = Vec::new();
    for value in &model[object].values {
        let name = model.name_of(&value.definition);
        let counterpart = model.at(new_type).definitions().find(|it| it.name() == name).map(Definition::id);
        let counterpart = counterpart.filter(|&id| kept.iter().all(|value| value.definition_id() != Some(id)));
        let is_empty = value.literals().is_empty() && value.text().is_empty()
            || (value.kind == Kind::Xhtml && richtext::is_blank(value.text()));
        match counterpart.and_then(|definition| converted(model, value, definition)) {
            Some(value) => kept.push(value),
            None => {
                if !is_empty {
                    lost.push(name.to_owned());
                }
            }
        }
    }
    (kept, lost)
}

fn converted(model: &Model, value: &Value, definition: DefinitionId) -> Option<Value> {
    let kind = model[definition].kind()?;
    let content = match (value.kind, kind) {
        (Kind::Enumeration, Kind::Enumeration) => {
            let named =
                |literal| datatype::literal_named(model.at(definition), model.name_of(literal)).ok().map(Ref::to);
            Content::Literals(value.literals().iter().map(named).collect::<Option<_>>()?)
        }
        (old, new) if old == new => value.content.clone(),
        (Kind::Enumeration | Kind::Xhtml, _) => return None,
        _ => content_from_text(model.at(definition), value.text()).ok()??,
    };
    let new = value.with(content, |traits| {
        traits.kind = kind;
        traits.definition = Ref::to(definition);
    });
    datatype::admit(model.at(definition), new, Some(value)).ok()
}

pub(crate) fn change_type(edit: &mut Transaction, object: Id, new_type: TypeId) -> Edited {
    if edit.model()[object].target(Role::Type) == Some(new_type.into()) {
        return Ok(());
    }
    let (values, _) = carried_over(edit.model(), object, new_type);
    edit.retype(object, new_type.into(), values)
}

/// Adds a specification with a first row. A recipient's gets types of its own, which it may fill in.
pub(crate) fn add_specification(edit: &mut Transaction, document: u32, name: &str) -> Edited<(SpecificationId, Added)> {
    // The types come in this order, since a recipient's type of specifications is known by their type of rows.
    let specification_type = usable_type(edit, document, TypeKind::Specification, access::OWN_SPECIFICATION_TYPE)?;
    let row_type = usable_type(edit, document, TypeKind::Object, access::OWN_ROW_TYPE)?;
    if edit.model()[row_type].children.is_empty() {
        let text = types::add_datatype(edit, document, Kind::Xhtml, access::OWN_DATATYPE)?;
        types::add_definition(edit, row_type, "ReqIF.ChapterName", text)?;
        types::add_definition(edit, row_type, "ReqIF.Text", text)?;
    }
    let specification = add_specification_of(edit, specification_type, name)?;
    Ok((specification, add_row(edit, specification.into(), None, row_type)?))
}

pub(crate) fn add_empty_specification(edit: &mut Transaction, document: u32, name: &str) -> Edited<SpecificationId> {
    let type_name = if edit.is_owner() { "Specification" } else { access::OWN_SPECIFICATION_TYPE };
    let specification_type = usable_type(edit, document, TypeKind::Specification, type_name)?;
    add_specification_of(edit, specification_type, name)
}

fn add_specification_of(edit: &mut Transaction, specification_type: TypeId, name: &str) -> Edited<SpecificationId> {
    let section = edit.model().section(edit.model()[specification_type].document, Section::Specifications);
    let mut specification = edit.blank(Class::Specification, section);
    specification.set_refs(Role::Type, [Ref::to(specification_type)]);
    specification.set_field(Field::LongName, Some(&crate::xml::allowed_text(name)));
    edit.add_typed(section, None, specification)
}

/// The first type of a kind that the user may build on, or else a new one called `name`.
fn usable_type(edit: &mut Transaction, document: u32, kind: TypeKind, name: &str) -> Edited<TypeId> {
    let existing = edit.model().types(document, kind).find(|&it| edit.is_owner() || access::is_own_type(it));
    match existing.map(SpecType::id) {
        Some(id) => Ok(id),
        None => types::add_type(edit, document, kind, name),
    }
}
