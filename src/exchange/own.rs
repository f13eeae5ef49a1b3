//! Types of our own. Their identifiers are fixed, so that the files of different partners agree on them.
//!
//! A *note* is an object of such a type, in a specification of its own, with a relation to the row that it is about.

use crate::edit::{Acting, Edited, Transaction, content_from_text, structure};
use crate::model::{
    COMMENT_LINK, Class, Definition, DefinitionId, Element, Field, Id, Identifiable, Kind, Model, OWN_PREFIX, Object,
    ObjectId, Ref, Role, Section, TypeKind, Value,
};
use crate::{access, view};

pub(super) fn is_ours(element: &Element) -> bool {
    element.identifier.starts_with(OWN_PREFIX)
}

pub(super) struct Attribute {
    /// The end of its identifier.
    pub key: &'static str,
    pub name: &'static str,
    pub kind: Kind,
    pub choices: &'static [&'static str],
    pub editable: bool,
}

/// A stored format.
pub(super) struct Notes {
    /// How its identifiers start. It holds the format's version.
    pub stem: &'static str,
    pub specification: &'static str,
    pub row_type: &'static str,
    pub attributes: &'static [Attribute],
}

impl Notes {
    /// Whether `id` is one of these notes, a node or a relation of one, their specification, or one of their types.
    pub fn holds(&self, element: Identifiable) -> bool {
        let model = element.model();
        let subject = element.target(Role::Source).map_or(element.content(), |source| model.at(source));
        model[subject.target(Role::Type).unwrap_or(subject.id())].identifier.starts_with(self.stem)
    }

    /// Every note, with what it is about.
    pub fn all<'m>(&self, model: &'m Model) -> impl Iterator<Item = (Object<'m>, Option<Object<'m>>)> + use<'m> {
        let types: Vec<_> = model.spec_types().filter(|&spec_type| self.holds(*spec_type)).collect();
        let objects = model.objects().take(if types.is_empty() { 0 } else { usize::MAX });
        let notes = objects.filter(move |object| object.spec_type().is_some_and(|its| types.contains(&its)));
        notes.map(|note| (note, about(*note)))
    }

    pub fn definition(&self, note: Object, key: &str) -> Option<DefinitionId> {
        note.definitions().find(|it| it.identifier.strip_prefix(self.stem) == Some(key)).map(Definition::id)
    }

    pub fn text(&self, note: Object, key: &str) -> String {
        let model = note.model();
        let value = self.definition(note, key).and_then(|definition| note.value(definition));
        value.map(|value| view::value_text(model, value).into_owned()).unwrap_or_default()
    }

    /// Adds a note with one text for each attribute, as any recipient may, and returns its object.
    pub fn add(&self, edit: &mut Transaction, about: ObjectId, texts: &[&str]) -> Edited<ObjectId> {
        let document = edit.model()[about].document;
        // The types are ours to complete, even where another tool has dropped a part of them.
        let (row_type, definitions) = edit.acting(Acting::AsOwner, |edit| self.types(edit, document))?;
        let specification = self.specification(edit, document)?;
        let mut note = edit.blank(Class::Object, specification);
        note.set_refs(Role::Type, [Ref::To(row_type)]);
        for ((attribute, definition), text) in self.attributes.iter().zip(definitions).zip(texts) {
            let Some(content) = content_from_text(edit.model().at(definition), text)? else { continue };
            note.values.push(Value::new(attribute.kind, definition, content));
        }
        let note = edit.acting(Acting::AsRecipient, |edit| structure::place(edit, specification, None, note))?.object;
        let link_type = ensure_type(edit, document, TypeKind::Relation, COMMENT_LINK, "comments on")?;
        let mut link = edit.blank(Class::Relation, link_type);
        link.set_refs(Role::Type, [Ref::to(link_type)]);
        link.set_refs(Role::Source, [Ref::to(note)]);
        link.set_refs(Role::Target, [Ref::to(about)]);
        edit.add(edit.model().section(document, Section::Relations), None, link)?;
        Ok(note)
    }

    fn types(&self, edit: &mut Transaction, document: u32) -> Edited<(Id, Vec<DefinitionId>)> {
        let row_type = ensure_type(edit, document, TypeKind::Object, &format!("{}type", self.stem), self.row_type)?;
        let definitions = self.attributes.iter().map(|attribute| {
            let identifier = format!("{}{}", self.stem, attribute.key);
            ensure_attribute(edit, row_type, attribute, &identifier, &format!("{identifier}-datatype"))
        });
        Ok((row_type, definitions.collect::<Edited<_>>()?))
    }

    /// One that takes another row. A tool that drops marks leaves the first one locked, and a second is started.
    fn specification(&self, edit: &mut Transaction, document: u32) -> Edited<Id> {
        let identifier = format!("{}list", self.stem);
        let list_type =
            ensure_type(edit, document, TypeKind::Specification, &format!("{identifier}-type"), self.specification)?;
        let model = edit.model();
        let section = edit.model().section(document, Section::Specifications);
        let is_open = |id: &Id| {
            let request = access::Request::Add { parent: *id, class: Class::Node };
            model[*id].target(Role::Type) == Some(list_type)
                && (edit.before().get(*id).is_none() || access::check(edit.before(), request).is_ok())
        };
        if let Some(open) = model[section].children.iter().copied().find(is_open) {
            return Ok(open);
        }
        let mut specification = edit.blank(Class::Specification, section);
        if find(model, section, &identifier).is_none() {
            specification.identifier = identifier.into();
        }
        specification.set_field(Field::LongName, Some(self.specification));
        specification.set_refs(Role::Type, [Ref::To(list_type)]);
        edit.add(section, None, specification)
    }
}

/// What a note is about.
pub(super) fn about(note: Identifiable<'_>) -> Option<Object<'_>> {
    let link = note.as_object()?.relations(Role::Source).find(|&relation| is_note_link(*relation))?;
    link.end(Role::Target)
}

/// Whether a relation only ties a note to what it is about.
pub(crate) fn is_note_link(relation: Identifiable) -> bool {
    relation.spec_type().is_some_and(|link_type| link_type.identifier() == COMMENT_LINK)
}

fn find(model: &Model, parent: Id, identifier: &str) -> Option<Id> {
    model[parent].children.iter().copied().find(|&id| *model[id].identifier == *identifier)
}

/// A fixed identifier for something that belongs to `parts`, which may be any text.
pub(super) fn derived_identifier(what: &str, parts: &[&str]) -> String {
    format!("{OWN_PREFIX}{what}-{}", hash_of(parts))
}

pub(super) fn hash_of(parts: &[&str]) -> String {
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64(parts.join("\n").as_bytes()))
}

/// The child of `parent` with this identifier. If there is none yet, `complete` gives a new one what its class needs.
pub(super) fn ensure(
    edit: &mut Transaction,
    (parent, class): (Id, Class),
    (identifier, name): (&str, &str),
    complete: impl FnOnce(&mut Element),
) -> Edited<Id> {
    if let Some(id) = find(edit.model(), parent, identifier) {
        return Ok(id);
    }
    let mut element = Element::new(class, edit.model()[parent].document, identifier.into());
    element.set_field(Field::LongName, Some(&crate::xml::allowed_text(name)));
    complete(&mut element);
    edit.add(parent, None, element)
}

fn ensure_type(edit: &mut Transaction, document: u32, kind: TypeKind, identifier: &str, name: &str) -> Edited<Id> {
    ensure(edit, (edit.model().section(document, Section::Types), Class::Type(kind)), (identifier, name), |_| {})
}

/// A definition with its datatype and choices.
pub(super) fn ensure_attribute(
    edit: &mut Transaction,
    owner_type: Id,
    attribute: &Attribute,
    identifier: &str,
    datatype_identifier: &str,
) -> Edited<DefinitionId> {
    let Attribute { name, kind, choices, editable, .. } = *attribute;
    let section = edit.model().section(edit.model()[owner_type].document, Section::Datatypes);
    let names = (datatype_identifier, &*view::attribute_title(name));
    let datatype = ensure(edit, (section, Class::Datatype(kind)), names, |datatype| {
        datatype.set_field(Field::MaxLength, (kind == Kind::String).then_some("1000"));
    })?;
    for (key, choice) in choices.iter().enumerate() {
        ensure(edit, (datatype, Class::Literal), (&format!("{datatype_identifier}-{key}"), choice), |literal| {
            literal.set_field(Field::Key, Some(&key.to_string()));
            literal.set_field(Field::OtherContent, Some(""));
        })?;
    }
    let definition = ensure(edit, (owner_type, Class::Definition(kind)), (identifier, name), |definition| {
        definition.set_refs(Role::Type, [Ref::To(datatype)]);
        definition.set_field(Field::MultiValued, (kind == Kind::Enumeration).then_some("false"));
        definition.set_field(Field::IsEditable, editable.then_some("true"));
    })?;
    edit.typed(definition)
}
