//! Types, their attributes, and the seven datatypes.

use super::{AttributeId, TypeId};
use crate::model::{self, Class, Field, Kind};

/// The type of objects, links, specifications or link groups.
#[derive(Debug, Clone, Copy)]
pub struct Type<'d> {
    pub(super) view: model::SpecType<'d>,
}

/// One attribute of a [`Type`]: the standard's AttributeDefinition.
#[derive(Debug, Clone, Copy)]
pub struct Attribute<'d> {
    pub(super) view: model::Definition<'d>,
}

/// What a [`Type`] describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TypeKind {
    /// Objects.
    Object,
    /// Links.
    Link,
    /// Specifications.
    Specification,
    /// Groups of links.
    LinkGroup,
}

/// What an attribute holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Datatype {
    /// Yes or no.
    Boolean,
    /// A day and a time.
    Date,
    /// One or several of a list of choices.
    Enumeration,
    /// A whole number.
    Integer,
    /// Any number.
    Real,
    /// Plain text.
    String,
    /// Rich text.
    Xhtml,
}

impl<'d> Type<'d> {
    /// For edits.
    pub fn id(self) -> TypeId {
        TypeId(self.view.id())
    }

    /// Its IDENTIFIER in the file.
    pub fn identifier(self) -> &'d str {
        self.view.identifier()
    }

    /// Its LONG-NAME, or its IDENTIFIER where it has none.
    pub fn name(self) -> &'d str {
        self.view.name()
    }

    /// What it describes.
    pub fn kind(self) -> TypeKind {
        match self.view.class {
            Class::Type(model::TypeKind::Relation) => TypeKind::Link,
            Class::Type(model::TypeKind::Specification) => TypeKind::Specification,
            Class::Type(model::TypeKind::Group) => TypeKind::LinkGroup,
            _ => TypeKind::Object,
        }
    }

    /// In the order of the file.
    pub fn attributes(self) -> impl Iterator<Item = Attribute<'d>> {
        self.view.definitions().map(|view| Attribute { view })
    }
}

impl<'d> Attribute<'d> {
    /// For edits.
    pub fn id(self) -> AttributeId {
        AttributeId(self.view.id())
    }

    /// Its IDENTIFIER in the file.
    pub fn identifier(self) -> &'d str {
        self.view.identifier()
    }

    /// Its LONG-NAME, or its IDENTIFIER where it has none.
    pub fn name(self) -> &'d str {
        self.view.name()
    }

    /// What it holds.
    pub fn datatype(self) -> Datatype {
        Datatype::of(self.view.kind().unwrap_or(Kind::String))
    }

    /// The names of what it offers, if it is an enumeration.
    pub fn choices(self) -> impl Iterator<Item = &'d str> {
        self.view.literals().map(|literal| literal.name())
    }

    /// Whether a value may have several choices.
    pub fn is_multi_valued(self) -> bool {
        self.view.flag(Field::MultiValued) == Some(true)
    }
}

impl TypeKind {
    pub(super) fn in_model(self) -> model::TypeKind {
        match self {
            Self::Object => model::TypeKind::Object,
            Self::Link => model::TypeKind::Relation,
            Self::Specification => model::TypeKind::Specification,
            Self::LinkGroup => model::TypeKind::Group,
        }
    }
}

impl Datatype {
    fn of(kind: Kind) -> Self {
        match kind {
            Kind::Boolean => Self::Boolean,
            Kind::Date => Self::Date,
            Kind::Enumeration => Self::Enumeration,
            Kind::Integer => Self::Integer,
            Kind::Real => Self::Real,
            Kind::String => Self::String,
            Kind::Xhtml => Self::Xhtml,
        }
    }

    pub(super) fn in_model(self) -> Kind {
        match self {
            Self::Boolean => Kind::Boolean,
            Self::Date => Kind::Date,
            Self::Enumeration => Kind::Enumeration,
            Self::Integer => Kind::Integer,
            Self::Real => Kind::Real,
            Self::String => Kind::String,
            Self::Xhtml => Kind::Xhtml,
        }
    }
}
