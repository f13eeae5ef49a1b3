//! The values of objects, links and specifications.

use std::borrow::Cow;

use super::Attribute;
use crate::model::{self, Definition, Identifiable, Kind, parse_bool};
use crate::view;

/// One value of an object, a link or a specification.
#[derive(Debug, Clone, Copy)]
pub struct Value<'d> {
    owner: Identifiable<'d>,
    stored: &'d model::Value,
    /// The attribute whose default it is.
    default_of: Option<Definition<'d>>,
}

/// A value in its own datatype.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Content<'d> {
    /// Yes or no.
    Boolean(bool),
    /// A day and a time as the file spells them, such as `2026-03-31T14:30:00+02:00`. The zone may be missing.
    Date(&'d str),
    /// The names of the choices that were made.
    Choices(Vec<&'d str>),
    /// A whole number.
    Integer(i128),
    /// Any number.
    Real(f64),
    /// Plain text.
    String(&'d str),
    /// The markup as the sender wrote it, with the file's own prefixes. It is not safe to put into a web page.
    Xhtml(&'d str),
    /// What the file has in place of a number, a date or a flag.
    Misspelled(&'d str),
}

impl<'d> Value<'d> {
    /// `None` where the file refers to an attribute that it does not have.
    pub fn attribute(self) -> Option<Attribute<'d>> {
        let own = || Some(self.owner.model().at(self.stored.definition_id()?));
        Some(Attribute { view: self.default_of.or_else(own)? })
    }

    /// The name of its attribute.
    pub fn name(self) -> &'d str {
        self.attribute().map_or_else(|| self.owner.model().name_of(&self.stored.definition), Attribute::name)
    }

    /// As plain text. Simple values keep the file's spelling, and the names of choices are joined by `, `.
    pub fn text(self) -> Cow<'d, str> {
        view::value_text(self.owner.model(), self.stored)
    }

    /// In its own datatype.
    pub fn content(self) -> Content<'d> {
        let text = self.stored.text();
        let read = match self.stored.kind {
            Kind::Boolean => parse_bool(text).map(Content::Boolean),
            Kind::Date => Kind::Date.is_spelled(text).then_some(Content::Date(text.trim())),
            Kind::Enumeration => {
                let names = self.stored.literals().iter().map(|literal| self.owner.model().name_of(literal));
                Some(Content::Choices(names.collect()))
            }
            Kind::Integer => text.trim().parse().ok().map(Content::Integer),
            Kind::Real => text.trim().parse().ok().map(Content::Real),
            Kind::String => Some(Content::String(text)),
            Kind::Xhtml => Some(Content::Xhtml(text)),
        };
        read.unwrap_or(Content::Misspelled(text))
    }

    /// Whether it is its attribute's default, and not written at its owner.
    pub fn is_default(self) -> bool {
        self.default_of.is_some()
    }

    pub(super) fn of(owner: Identifiable<'d>, definition: Definition<'d>) -> Option<Self> {
        let stored = owner.value_or_default(definition)?;
        let default_of = if owner.value(definition).is_none() { Some(definition) } else { None };
        Some(Self { owner, stored, default_of })
    }

    pub(super) fn all(owner: Identifiable<'d>) -> impl Iterator<Item = Self> {
        let own = owner.values().iter().map(move |stored| Self { owner, stored, default_of: None });
        let defaults = owner
            .definitions()
            .filter_map(move |definition| Self::of(owner, definition))
            .filter(|value| value.is_default());
        own.chain(defaults)
    }
}
