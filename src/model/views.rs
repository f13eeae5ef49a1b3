//! Elements together with their model, so that code reads `object.value(definition)`.
//!
//! A view is two words, and is copied freely. What is kept from one edit to the next is its id. Each typed view
//! dereferences to [`Identifiable`], and that to the stored [`Element`].

use std::hash::{Hash, Hasher};
use std::ops::Deref;

use super::id::ElementId;
use super::{Class, Element, Field, Id, Model, Ref, Role, Section, TypeKind, Value};
use super::{DatatypeId, DefinitionId, LiteralId, NodeId, ObjectId, RelationId, SpecificationId, TypeId};

/// An element of any class.
#[derive(Clone, Copy)]
pub(crate) struct Identifiable<'m> {
    model: &'m Model,
    id: Id,
}

macro_rules! typed_views {
    ($($(#[$doc:meta])* $view:ident, $id:ident, $downcast:ident, $class:pat),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub(crate) struct $view<'m>(Identifiable<'m>);

        impl $view<'_> {
            pub fn id(self) -> $id {
                $id(self.0.id)
            }
        }

        impl<'m> Identifiable<'m> {
            pub fn $downcast(self) -> Option<$view<'m>> {
                matches!(self.class, $class).then_some($view(self))
            }
        }

        impl<'m> Deref for $view<'m> {
            type Target = Identifiable<'m>;

            fn deref(&self) -> &Identifiable<'m> {
                &self.0
            }
        }

        impl<'m> From<$view<'m>> for Identifiable<'m> {
            fn from(view: $view<'m>) -> Self {
                view.0
            }
        }

        impl From<$view<'_>> for $id {
            fn from(view: $view) -> Self {
                view.id()
            }
        }

        impl From<$view<'_>> for Id {
            fn from(view: $view) -> Self {
                view.0.id
            }
        }

        impl ElementId for $id {
            type View<'m> = $view<'m>;

            fn of(element: Identifiable) -> Option<Self> {
                element.$downcast().map($view::id)
            }

            fn view(self, model: &Model) -> $view<'_> {
                $view(self.0.view(model))
            }

            fn assumed(id: Id) -> Self {
                Self(id)
            }
        }
    )*};
}

typed_views! {
    Datatype, DatatypeId, as_datatype, Class::Datatype(_),
    /// What users call an attribute.
    Definition, DefinitionId, as_definition, Class::Definition(_),
    /// What users call a choice.
    Literal, LiteralId, as_literal, Class::Literal,
    /// One place of an object in a specification.
    Node, NodeId, as_node, Class::Node,
    /// What a row shows.
    Object, ObjectId, as_object, Class::Object,
    Relation, RelationId, as_relation, Class::Relation,
    Specification, SpecificationId, as_specification, Class::Specification,
    /// The type of objects, relations, specifications or groups.
    SpecType, TypeId, as_type, Class::Type(_),
}

impl Model {
    pub fn at<I: ElementId>(&self, id: I) -> I::View<'_> {
        id.view(self)
    }

    pub fn objects(&self) -> impl Iterator<Item = Object<'_>> {
        self.all(Section::Objects).map(|id| Object(self.at(id)))
    }

    pub fn specifications(&self) -> impl Iterator<Item = Specification<'_>> {
        self.all(Section::Specifications).map(|id| Specification(self.at(id)))
    }

    pub fn relations(&self) -> impl Iterator<Item = Relation<'_>> {
        self.all(Section::Relations).map(|id| Relation(self.at(id)))
    }

    pub fn spec_types(&self) -> impl Iterator<Item = SpecType<'_>> {
        self.all(Section::Types).map(|id| SpecType(self.at(id)))
    }

    /// One document's types of one kind.
    pub fn types(&self, document: u32, kind: TypeKind) -> impl Iterator<Item = SpecType<'_>> {
        let types = self.members(document, Section::Types).iter().map(|&id| SpecType(self.at(id)));
        types.filter(move |spec_type| spec_type.class == Class::Type(kind))
    }

    /// Every definition of every type.
    pub fn all_definitions(&self) -> impl Iterator<Item = Definition<'_>> {
        self.spec_types().flat_map(SpecType::definitions)
    }
}

impl<'m> Identifiable<'m> {
    pub fn id(self) -> Id {
        self.id
    }

    pub fn model(self) -> &'m Model {
        self.model
    }

    pub fn element(self) -> &'m Element {
        &self.model[self.id]
    }

    pub fn identifier(self) -> &'m str {
        &self.element().identifier
    }

    /// The name, or the identifier where there is none.
    pub fn name(self) -> &'m str {
        self.element().name()
    }

    pub fn long_name(self) -> Option<&'m str> {
        self.element().long_name()
    }

    pub fn field(self, field: Field) -> Option<&'m str> {
        self.element().field(field)
    }

    pub fn parent(self) -> Option<Self> {
        Some(self.model.at(self.element().parent?))
    }

    /// The element, its parent, and so on up.
    pub fn ancestry(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |below| below.parent())
    }

    /// The element and everything below it, in document order.
    pub fn subtree(self) -> impl Iterator<Item = Self> {
        self.model.subtree(self.id).map(|id| self.model.at(id))
    }

    /// The nodes directly below a node or a specification.
    pub fn nodes(self) -> impl DoubleEndedIterator<Item = Node<'m>> + Clone {
        self.members().filter_map(Self::as_node)
    }

    /// The specification that it is, or lies in.
    pub fn specification(self) -> Option<Specification<'m>> {
        self.ancestry().find_map(Self::as_specification)
    }

    /// The object that it shows, if it is a node and that object exists.
    pub fn object(self) -> Option<Object<'m>> {
        self.referred(Role::Object)?.as_object()
    }

    /// The object that it shows if it is a node, and otherwise the element itself.
    pub fn content(self) -> Self {
        self.object().map_or(self, Self::from)
    }

    /// The type of an object, a relation, a specification or a group.
    pub fn spec_type(self) -> Option<SpecType<'m>> {
        self.referred(Role::Type)?.as_type()
    }

    /// The definitions of its type.
    pub fn definitions(self) -> impl DoubleEndedIterator<Item = Definition<'m>> + Clone {
        let ids = self.spec_type().map_or(&[][..], |spec_type| &spec_type.element().children);
        ids.iter().map(|&id| Definition(self.model.at(id)))
    }

    /// Whether its type has this definition.
    pub fn is_typed_for(self, definition: impl Into<DefinitionId>) -> bool {
        self.spec_type().is_some_and(|spec_type| spec_type.children.contains(&definition.into().0))
    }

    pub fn values(self) -> &'m [Value] {
        &self.element().values
    }

    /// The definitions that it has values for, which may be another type's.
    pub fn valued_definitions(self) -> impl Iterator<Item = Definition<'m>> {
        self.values().iter().filter_map(Value::definition_id).map(|id| self.model.at(id))
    }

    /// The values that [`Self::value`] never gives: a second one for a definition, or one whose definition is missing.
    pub fn further_values(self) -> Vec<&'m Value> {
        let mut seen = hashbrown::HashSet::with_capacity(self.values().len());
        let mut further = Vec::new();
        for value in self.values() {
            let is_first = value.definition_id().is_some_and(|id| seen.insert(id));
            if !is_first {
                further.push(value);
            }
        }
        further
    }

    /// The definitions that it has values for, although its type lacks them.
    pub fn strays(self) -> impl Iterator<Item = Definition<'m>> {
        let own_type = self.target(Role::Type);
        self.valued_definitions().filter(move |definition| definition.parent != own_type)
    }

    pub fn value(self, definition: impl Into<DefinitionId>) -> Option<&'m Value> {
        let definition = definition.into();
        self.model.expect_own(definition.0);
        self.element().value(definition)
    }

    /// Its value, or the default that its type gives.
    pub fn value_or_default(self, definition: impl Into<DefinitionId>) -> Option<&'m Value> {
        let definition = self.model.at(definition.into());
        if let Some(value) = self.value(definition) {
            return Some(value);
        }
        let default = definition.default_value()?;
        // A value under another type's attribute is the row's own, but that attribute's default is not.
        if definition.parent == self.target(Role::Type) { Some(default) } else { None }
    }

    fn members(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.element().children.iter().map(|&id| self.model.at(id))
    }

    fn referred(self, role: Role) -> Option<Self> {
        Some(self.model.at(self.target(role)?))
    }
}

impl<'m> Object<'m> {
    /// The nodes that show it.
    pub fn placements(self) -> impl Iterator<Item = Node<'m>> {
        self.model.placements(self.0.id).map(move |id| Node(self.0.model.at(id)))
    }

    /// The relations that have it as their [`Role::Source`] or [`Role::Target`].
    pub fn relations(self, end: Role) -> impl Iterator<Item = Relation<'m>> {
        self.model.index().users(self.0.id, end).map(move |id| Relation(self.0.model.at(id)))
    }
}

impl<'m> Node<'m> {
    /// The definitions in its own EDITABLE-ATTS.
    pub fn granted(self) -> impl Iterator<Item = Definition<'m>> {
        let ids = self.element().refs(Role::Editable).filter_map(Ref::id);
        ids.map(move |id| Definition(self.0.model.at(id)))
    }
}

impl<'m> Relation<'m> {
    /// `None` for an end that lies outside the file.
    pub fn end(self, end: Role) -> Option<Object<'m>> {
        self.referred(end)?.as_object()
    }
}

impl<'m> SpecType<'m> {
    pub fn definitions(self) -> impl DoubleEndedIterator<Item = Definition<'m>> + Clone {
        self.members().map(Definition)
    }
}

impl<'m> Definition<'m> {
    /// The type that it belongs to.
    pub fn owner_type(self) -> Option<SpecType<'m>> {
        self.parent()?.as_type()
    }

    pub fn datatype(self) -> Option<Datatype<'m>> {
        self.referred(Role::Type)?.as_datatype()
    }

    /// What it offers, if it is an enumeration.
    pub fn literals(self) -> impl Iterator<Item = Literal<'m>> + Clone {
        self.datatype().into_iter().flat_map(Datatype::literals)
    }

    pub fn default_value(self) -> Option<&'m Value> {
        self.values().first()
    }
}

impl<'m> Datatype<'m> {
    pub fn literals(self) -> impl Iterator<Item = Literal<'m>> + Clone {
        self.members().map(Literal)
    }
}

impl ElementId for Id {
    type View<'m> = Identifiable<'m>;

    fn of(element: Identifiable) -> Option<Self> {
        Some(element.id)
    }

    fn view(self, model: &Model) -> Identifiable<'_> {
        model.expect_own(self);
        Identifiable { model, id: self }
    }

    fn assumed(id: Id) -> Self {
        id
    }
}

impl From<Identifiable<'_>> for Id {
    fn from(view: Identifiable) -> Self {
        view.id
    }
}

impl Deref for Identifiable<'_> {
    type Target = Element;

    fn deref(&self) -> &Element {
        self.element()
    }
}

impl PartialEq for Identifiable<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Identifiable<'_> {}

impl Hash for Identifiable<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl std::fmt::Debug for Identifiable<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} {}", self.class.label(), self.identifier())
    }
}
