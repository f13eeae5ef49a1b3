//! Adding and filling [internal columns](crate::model::INTERNAL_PREFIX), and the form in which they are stored.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::{Edited, Transaction, invalid, types};
use crate::model::{
    Class, Content, Definition, DefinitionId, Element, Field, INTERNAL_PREFIX, Id, Kind, Model, OWN_PREFIX, Object,
    ObjectId, Ref, Role, Section, TypeKind, Value,
};
use crate::xml;

/// Ends the name of each, so that it is plain in every view and export which columns are not for a partner.
const ENDING: &str = " (internal)";

/// Before a reviewer's name, in the column that holds their marks. Companion files depend on it.
pub(crate) const REVIEWED_BY: &str = "Reviewed by ";

/// All internal columns of a document.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Table {
    pub columns: Vec<String>,
    /// By the row's identifier, and then by column. The second row with one identifier is “identifier 2”.
    pub rows: BTreeMap<String, BTreeMap<String, String>>,
}

/// Notes in internal columns who changes certain attributes, and when.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Signer {
    pub name: String,
    pub attributes: Vec<String>,
    pub deed: Deed,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Deed {
    Answered,
    Evaluated,
}

impl Deed {
    pub const ALL: [Self; 2] = [Self::Answered, Self::Evaluated];

    /// For who, and for when. Companion files depend on these names.
    pub fn columns(self) -> [&'static str; 2] {
        match self {
            Self::Answered => ["Answered by", "Answered on"],
            Self::Evaluated => ["Evaluated by", "Evaluated on"],
        }
    }
}

/// Whether reqdesk fills this column in by itself.
pub(crate) fn is_signature(column: &str) -> bool {
    Deed::ALL.iter().any(|deed| deed.columns().contains(&column)) || column.starts_with(REVIEWED_BY)
}

/// Whether all that has `changed` is values, and that columns for signatures came or went, as with the first answer.
pub(crate) fn is_first_signing(model: &Model, old: &Model, changed: &[Id]) -> bool {
    let mut has_signatures = false;
    for &id in changed {
        let fits = match (model.get(id), old.get(id)) {
            (Some(now), Some(was)) if matches!(now.class, Class::Type(_) | Class::Section(Section::Datatypes)) => {
                Element { children: was.children.clone(), ..now.clone() } == *was
            }
            (Some(now), Some(was)) => now.class == Class::Object && now.has_shape_of(was),
            (now, _) => {
                let element = if now.is_some() { model.at(id) } else { old.at(id) };
                let signs = element.as_definition().and_then(column_of).is_some_and(is_signature);
                has_signatures |= signs;
                signs || (matches!(element.class, Class::Datatype(_)) && element.is_internal())
            }
        };
        if !fits {
            return false;
        }
    }
    has_signatures
}

pub(crate) fn attribute_name(column: &str) -> String {
    format!("{column}{ENDING}")
}

/// `None` for an attribute of the document.
pub(crate) fn column_of(definition: Definition<'_>) -> Option<&str> {
    definition.is_internal().then(|| definition.name().strip_suffix(ENDING).unwrap_or(definition.name()))
}

pub(crate) fn columns(model: &Model) -> Vec<String> {
    let mut columns: Vec<String> = Vec::new();
    for column in model.all_definitions().filter_map(column_of) {
        if !columns.iter().any(|known| known == column) {
            columns.push(column.to_owned());
        }
    }
    columns
}

/// The columns that a row has a text in.
pub(crate) fn cells(object: Object<'_>) -> impl Iterator<Item = (&str, &str)> {
    object.values().iter().filter_map(move |value| {
        let column = column_of(object.model().at(value.definition_id()?))?;
        (!value.text().is_empty()).then_some((column, value.text()))
    })
}

pub(crate) fn text<'m>(object: Object<'m>, column: &str) -> Option<&'m str> {
    cells(object).find(|(name, _)| *name == column).map(|(_, text)| text)
}

pub(crate) fn add_column(edit: &mut Transaction, column: &str) -> Edited {
    let column = xml::allowed_text(column.trim());
    if column.is_empty() || columns(edit.model()).contains(&column) {
        return invalid(format!("There is an internal column “{column}” already."));
    }
    ensure_column(edit.internal(), &column);
    Ok(())
}

/// Adds the column if it is new.
pub(crate) fn fill(edit: &mut Transaction, column: &str, cells: &[(ObjectId, String)]) {
    let column = xml::allowed_text(column);
    let model = edit.internal();
    ensure_column(model, &column);
    for (object, text) in cells {
        put(model, *object, &column, text);
    }
}

/// With all that it holds.
pub(crate) fn remove_column(edit: &mut Transaction, column: &str) -> Edited {
    let definitions = edit.before().all_definitions().filter(|&definition| column_of(definition) == Some(column));
    for definition in definitions {
        types::remove(edit, definition.into())?;
    }
    Ok(())
}

/// Gives the rows of another revision what their counterparts have in `from`.
pub(crate) fn carry(edit: &mut Transaction, from: &Model, counterpart: impl Fn(ObjectId) -> Option<ObjectId>) {
    let model = edit.internal();
    for column in columns(from) {
        ensure_column(model, &column);
    }
    for object in from.objects() {
        let Some(there) = counterpart(object.id()).filter(|&there| model.get(there).is_some()) else { continue };
        for (column, text) in cells(object) {
            put(model, there, column, text);
        }
    }
}

impl Table {
    pub fn of(model: &Model) -> Self {
        let mut table = Self { columns: columns(model), rows: BTreeMap::new() };
        if table.columns.is_empty() {
            return table;
        }
        for (object, key) in row_keys(model) {
            let row: BTreeMap<_, _> = cells(object).map(|(column, text)| (column.into(), text.into())).collect();
            if !row.is_empty() {
                table.rows.insert(key, row);
            }
        }
        table
    }

    /// Adds the columns to a model that was just read.
    pub fn lay_over(&self, model: &mut Model) {
        for column in &self.columns {
            ensure_column(model, column);
        }
        if self.rows.is_empty() {
            return;
        }
        let rows = model.clone();
        for (object, key) in row_keys(&rows) {
            for (column, text) in self.rows.get(&key).into_iter().flatten() {
                put(model, object.id(), column, text);
            }
        }
    }

    /// Takes from an `earlier` table the rows that `model` has no place for. They may be back with the next revision.
    pub fn keep_strays(&mut self, earlier: &Self, model: &Model) {
        if earlier.rows.is_empty() {
            return;
        }
        let mut strays = earlier.rows.clone();
        for (_, key) in row_keys(model) {
            strays.remove(&key);
        }
        for (key, mut row) in strays {
            row.retain(|column, _| self.columns.contains(column));
            if !row.is_empty() {
                self.rows.insert(key, row);
            }
        }
    }

    /// Adds what `other` has and this lacks.
    pub fn absorb(&mut self, other: &Self) {
        for column in &other.columns {
            if !self.columns.contains(column) {
                self.columns.push(column.clone());
            }
        }
        for (key, row) in &other.rows {
            let own = self.rows.entry(key.clone()).or_default();
            for (column, text) in row {
                own.entry(column.clone()).or_insert_with(|| text.clone());
            }
        }
    }
}

impl Signer {
    /// Signs the rows in which one of the attributes differs from `before`.
    pub(super) fn sign(&self, model: &mut Model, before: &Model) {
        let mut rows = Vec::new();
        for id in model.changed_since(before).filter(|&id| model.get(id).is_some()) {
            let Some((object, earlier)) = model.at(id).as_object().zip(before.get(id)) else { continue };
            let mut watched = object.definitions().filter(|it| self.attributes.iter().any(|name| name == it.name()));
            if watched.any(|definition| object.value(definition) != earlier.value(definition)) {
                rows.push(object.id());
            }
        }
        if rows.is_empty() {
            return;
        }
        let [who, when] = self.deed.columns();
        let now = jiff::ZonedDateTime::now().strftime("%Y-%m-%d %H:%M").to_string();
        ensure_column(model, who);
        ensure_column(model, when);
        for row in rows {
            put(model, row, who, &self.name);
            put(model, row, when, &now);
        }
    }
}

/// A row without a type has no attributes.
fn row_keys(model: &Model) -> impl Iterator<Item = (Object<'_>, String)> {
    let mut seen = HashMap::new();
    model.objects().filter(|object| object.spec_type().is_some()).map(move |object| {
        let count = seen.entry(object.identifier()).or_insert(0);
        *count += 1;
        let key = if *count == 1 { object.identifier().to_owned() } else { format!("{} {count}", object.identifier()) };
        (object, key)
    })
}

/// For every type of rows, except those of comments and flags.
fn ensure_column(model: &mut Model, column: &str) {
    let row_types = model.documents().flat_map(|document| model.types(document, TypeKind::Object));
    let row_types: Vec<Id> = row_types.filter(|it| !it.identifier.starts_with(OWN_PREFIX)).map(Id::from).collect();
    for row_type in row_types {
        ensure_definition(model, row_type, column);
    }
}

fn ensure_definition(model: &mut Model, row_type: Id, column: &str) -> Option<DefinitionId> {
    let mut definitions = model.at(row_type).as_type()?.definitions();
    if let Some(known) = definitions.find(|&definition| column_of(definition) == Some(column)) {
        return Some(known.id());
    }
    drop(definitions);
    let document = model[row_type].document;
    let section = model.section(document, Section::Datatypes);
    let known = model[section].children.iter().copied().find(|&id| model[id].is_internal());
    let datatype = known.unwrap_or_else(|| {
        let mut datatype =
            Element::new(Class::Datatype(Kind::String), document, format!("{INTERNAL_PREFIX}text").into());
        datatype.set_field(Field::LongName, Some("Text of internal columns"));
        datatype.set_field(Field::MaxLength, Some("1000000"));
        append(model, section, datatype)
    });
    let hash = xxhash_rust::xxh3::xxh3_64(format!("{}\n{column}", &*model[row_type].identifier).as_bytes());
    let identifier = format!("{INTERNAL_PREFIX}{hash:016x}");
    let mut definition = Element::new(Class::Definition(Kind::String), document, identifier.into());
    definition.set_field(Field::LongName, Some(&attribute_name(column)));
    definition.set_refs(Role::Type, [Ref::To(datatype)]);
    let added = append(model, row_type, definition);
    model.at(added).as_definition().map(Definition::id)
}

fn append(model: &mut Model, parent: Id, element: Element) -> Id {
    let id = model.push(Element { parent: Some(parent), ..element });
    let mut with_child = model[parent].clone();
    with_child.children.push(id);
    model.replace(parent, with_child);
    id
}

fn put(model: &mut Model, object: ObjectId, column: &str, text: &str) {
    let Some(row_type) = model[object].target(Role::Type) else { return };
    let Some(definition) = ensure_definition(model, row_type, column) else { return };
    let value = Value::new(Kind::String, definition, Content::Text(xml::allowed_text(text).into()));
    let mut element = model[object].clone();
    match element.value_index(definition) {
        Some(index) => element.values[index] = value,
        None => element.values.push(value),
    }
    model.replace(object.into(), element);
}
