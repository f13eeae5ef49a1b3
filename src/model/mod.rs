//! The concepts of ReqIF 1.2, clauses 9 and 10. No XML and no I/O.
//!
//! Everything that has an identifier is an [`Element`], whatever its [`Class`]. With one shape for all of them, undo,
//! saving, recovery and the list of changes are each written once, and cannot forget a class.

mod class;
mod element;
mod id;
mod index;
mod internal;
mod order;
mod query;
mod reference;
mod store;
mod text;
mod value;
mod views;

pub(crate) use class::{Class, Field, Kind, Role, Section, TypeKind};
pub(crate) use element::{Element, Few, parse_bool};
pub(crate) use id::{
    DatatypeId, DefinitionId, ElementId, Id, LiteralId, NodeId, ObjectId, RelationId, SpecificationId, TypeId,
};
pub(crate) use internal::INTERNAL_PREFIX;
pub(crate) use order::kept_in_order;
pub(crate) use reference::{Ref, Span};
pub(crate) use store::{Extensions, LayoutColumn, Model};
pub(crate) use text::Text;
pub(crate) use value::{Content, Literals, Traits, Value};
pub(crate) use views::{Datatype, Definition, Identifiable, Node, Object, Relation, SpecType, Specification};

/// The identifier of the relation type that leads from a review comment to what it comments on.
pub(crate) const COMMENT_LINK: &str = "reqdesk-review-comments-on";

/// The identifier of the type that the requirements of a SysML model get. The model says what they are, so that is not
/// guessed.
pub(crate) const MODEL_REQUIREMENT: &str = "sysml-v1-requirement";

/// How each of our fixed identifiers starts.
pub(crate) const OWN_PREFIX: &str = "reqdesk-";
