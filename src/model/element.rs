//! The one record that stands for every identifiable thing in a document.

use super::{Class, Field, Id, Kind, Ref, Role, Span, Text, Value};

/// A list that mostly has one member, and then needs no allocation.
pub(crate) type Few<T> = smallvec::SmallVec<[T; 1]>;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Element {
    pub class: Class,
    /// Which of an archive's documents holds it.
    pub document: u32,
    /// A removed element keeps its place, so that undo can bring it back.
    pub removed: bool,
    /// On a header: the user asked that what the model does not hold, the order of the document's parts and the
    /// spelling of IS-SIMPLIFIED, be saved as the schema wants it.
    pub tidy: bool,
    pub span: Option<Span>,
    pub identifier: Text,
    pub parent: Option<Id>,
    /// A section's members, an enumeration's literals, a type's definitions, or the nodes below this one.
    pub children: Vec<Id>,
    /// For a definition: its default.
    pub values: Vec<Value>,
    /// Sorted, so that equal elements compare equal.
    pub fields: Few<(Field, Text)>,
    /// Sorted by role.
    pub refs: Few<(Role, Ref)>,
}

impl Element {
    pub fn new(class: Class, document: u32, identifier: Text) -> Self {
        Self {
            class,
            document,
            removed: false,
            tidy: false,
            span: None,
            identifier,
            parent: None,
            children: Vec::new(),
            values: Vec::new(),
            fields: Few::new(),
            refs: Few::new(),
        }
    }

    pub fn field(&self, field: Field) -> Option<&str> {
        self.fields.iter().find(|(found, _)| *found == field).map(|(_, text)| &**text)
    }

    pub fn flag(&self, field: Field) -> Option<bool> {
        self.field(field).and_then(parse_bool)
    }

    pub fn set_field(&mut self, field: Field, text: Option<&str>) {
        let others = self.fields.iter().filter(|(found, _)| *found != field).cloned();
        self.fields = others.chain(text.map(|text| (field, text.into()))).collect();
        self.fields.sort_by_key(|(field, _)| *field);
    }

    pub fn refs(&self, role: Role) -> impl Iterator<Item = &Ref> {
        self.refs.iter().filter(move |(found, _)| *found == role).map(|(_, reference)| reference)
    }

    pub fn target(&self, role: Role) -> Option<Id> {
        self.refs(role).next()?.id()
    }

    pub fn set_refs(&mut self, role: Role, references: impl IntoIterator<Item = Ref>) {
        let others = self.refs.iter().filter(|(found, _)| *found != role).cloned();
        self.refs = others.chain(references.into_iter().map(|reference| (role, reference))).collect();
        self.refs.sort_by_key(|(role, _)| *role);
    }

    /// Whether a node states rights of its own, rather than inheriting all of them.
    pub fn has_marks(&self) -> bool {
        self.field(Field::IsEditable).is_some() || self.refs(Role::Editable).next().is_some()
    }

    /// Whether the two differ at most in their values and their times of change.
    pub fn has_shape_of(&self, other: &Self) -> bool {
        fn settled(element: &Element) -> impl Iterator<Item = &(Field, Text)> {
            element.fields.iter().filter(|(field, _)| *field != Field::LastChange)
        }
        (self.removed, self.parent, &self.children, &self.refs)
            == (other.removed, other.parent, &other.children, &other.refs)
            && settled(self).eq(settled(other))
    }

    /// Everything that this element refers to, through its values too.
    pub fn targets(&self) -> impl Iterator<Item = Id> {
        let in_values = self.values.iter().flat_map(|value| value.literals().iter().chain([&value.definition]));
        self.refs.iter().map(|(_, reference)| reference).chain(in_values).filter_map(Ref::id)
    }

    pub fn value(&self, definition: impl Into<Id>) -> Option<&Value> {
        self.value_index(definition).map(|index| &self.values[index])
    }

    /// A definition's one value is its default, whichever definition that names.
    pub fn value_index(&self, definition: impl Into<Id>) -> Option<usize> {
        let definition = definition.into();
        let is_default = matches!(self.class, Class::Definition(_));
        self.values.iter().position(|value| is_default || value.definition.id() == Some(definition))
    }

    /// The datatype of a datatype or a definition.
    pub fn kind(&self) -> Option<Kind> {
        match self.class {
            Class::Datatype(kind) | Class::Definition(kind) => Some(kind),
            _ => None,
        }
    }

    pub fn long_name(&self) -> Option<&str> {
        self.field(Field::LongName).filter(|name| !name.trim().is_empty())
    }

    /// The name, or the identifier where there is none.
    pub fn name(&self) -> &str {
        self.long_name().unwrap_or(&self.identifier)
    }
}

/// The schema's `true`, `false`, `1` and `0`, in any letter case.
pub(crate) fn parse_bool(text: &str) -> Option<bool> {
    match text.trim() {
        text if text == "1" || text.eq_ignore_ascii_case("true") => Some(true),
        text if text == "0" || text.eq_ignore_ascii_case("false") => Some(false),
        _ => None,
    }
}
