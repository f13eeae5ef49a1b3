//! The content of a document: specifications, their rows, the objects that those show, and links.

use std::fmt;

use super::{Attribute, AttributeId, Document, LinkId, ObjectId, RowId, SpecificationId, Type, Value};
use crate::access::{self, Place, Request};
use crate::model::{self, Field, Identifiable, Role};
use crate::view::{self, Nesting};

/// A tree of rows: what people call a document or a module.
#[derive(Clone, Copy)]
pub struct Specification<'d> {
    pub(super) document: &'d Document,
    pub(super) view: model::Specification<'d>,
}

/// One place of an [`Object`] in a specification: the standard's SpecHierarchy.
#[derive(Clone, Copy)]
pub struct Row<'d> {
    pub(super) document: &'d Document,
    pub(super) view: model::Node<'d>,
}

/// A requirement, a heading or a note, with its values: the standard's SpecObject.
///
/// ```
/// let document = reqdesk::Document::sample()?;
/// let object = document.find("DCU-29")?;
/// for value in object.values() {
///     println!("{}: {}", value.name(), value.text());
/// }
/// let status = object.attribute("Supplier Status").unwrap();
/// assert!(status.choices().any(|choice| choice == "Agreed"));
/// assert!(object.is_editable(status.id()));
/// # Ok::<(), reqdesk::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Object<'d> {
    pub(super) document: &'d Document,
    pub(super) view: model::Object<'d>,
}

/// A relation from one object to another.
#[derive(Clone, Copy)]
pub struct Link<'d> {
    pub(super) document: &'d Document,
    pub(super) view: model::Relation<'d>,
}

impl<'d> Specification<'d> {
    /// For edits.
    pub fn id(self) -> SpecificationId {
        SpecificationId(self.view.id())
    }

    /// Its IDENTIFIER in the file.
    pub fn identifier(self) -> &'d str {
        self.view.identifier()
    }

    /// What people call it.
    pub fn title(self) -> String {
        self.document.reading.title(self.view)
    }

    /// Its own values, such as a version or a prefix for IDs.
    pub fn values(self) -> impl Iterator<Item = Value<'d>> {
        Value::all(*self.view)
    }

    /// All rows in reading order, the parts of DOORS tables included.
    pub fn rows(self) -> impl Iterator<Item = Row<'d>> {
        self.view.subtree().filter_map(Identifiable::as_node).map(move |view| Row { document: self.document, view })
    }

    /// The rows at the top.
    pub fn children(self) -> impl Iterator<Item = Row<'d>> {
        self.view.nodes().map(move |view| Row { document: self.document, view })
    }
}

impl<'d> Row<'d> {
    /// For edits.
    pub fn id(self) -> RowId {
        RowId(self.view.id())
    }

    /// Its IDENTIFIER in the file, which is not its object's.
    pub fn identifier(self) -> &'d str {
        self.view.identifier()
    }

    /// `None` where the file refers to an object that it does not have.
    pub fn object(self) -> Option<Object<'d>> {
        Some(Object { document: self.document, view: self.view.object()? })
    }

    /// How many rows lie above it.
    pub fn depth(self) -> usize {
        std::iter::successors(self.parent(), |above| above.parent()).count()
    }

    /// `None` at the top of its specification.
    pub fn parent(self) -> Option<Self> {
        Some(Self { view: self.view.parent()?.as_node()?, ..self })
    }

    /// The rows directly below it.
    pub fn children(self) -> impl Iterator<Item = Self> {
        self.view.nodes().map(move |view| Self { view, ..self })
    }

    /// Whether the sender lets a recipient add, move and remove the rows directly below it.
    pub fn is_structure_editable(self) -> bool {
        access::structure_editable(*self.view)
    }
}

impl<'d> Object<'d> {
    /// For edits.
    pub fn id(self) -> ObjectId {
        ObjectId(self.view.id())
    }

    /// Its IDENTIFIER in the file.
    pub fn identifier(self) -> &'d str {
        self.view.identifier()
    }

    /// Its LONG-NAME.
    pub fn long_name(self) -> Option<&'d str> {
        self.view.long_name()
    }

    /// Its DESC.
    pub fn description(self) -> Option<&'d str> {
        self.view.field(Field::Description)
    }

    /// Its LAST-CHANGE, as the file spells it.
    pub fn last_change(self) -> Option<&'d str> {
        self.view.field(Field::LastChange)
    }

    /// The ID that people see, such as `REQ-12`.
    ///
    /// ReqIF does not say which attributes are the ID, the heading and the text. They are guessed, as in the window.
    pub fn visible_id(self) -> Option<String> {
        Some(self.document.reading.visible_id(self.view)).filter(|id| !id.is_empty())
    }

    /// Its heading or title, as plain text.
    pub fn heading(self) -> Option<String> {
        self.document.reading.wording(self.view, self.nesting()).heading
    }

    /// What it says, as plain text.
    pub fn text(self) -> Option<String> {
        self.document.reading.wording(self.view, self.nesting()).text
    }

    /// Whether it starts a chapter.
    pub fn is_heading(self) -> bool {
        self.document.reading.is_heading(self.view, self.nesting())
    }

    /// Whether the sender's tool has exported it though it was deleted there.
    pub fn is_deleted(self) -> bool {
        self.document.reading.is_deleted(self.view)
    }

    /// `None` where the file refers to a type that it does not have.
    pub fn object_type(self) -> Option<Type<'d>> {
        Some(Type { view: self.view.spec_type()? })
    }

    /// Its one attribute with this IDENTIFIER, name or title.
    pub fn attribute(self, name: &str) -> Option<Attribute<'d>> {
        Some(Attribute { view: view::find_attribute(self.view, name).ok()? })
    }

    /// Its value for the [attribute](Self::attribute) of this name, or that attribute's default.
    pub fn value(self, attribute: &str) -> Option<Value<'d>> {
        Value::of(*self.view, self.attribute(attribute)?.view)
    }

    /// Every value that it has, then the defaults of the attributes that it has none for.
    pub fn values(self) -> impl Iterator<Item = Value<'d>> {
        Value::all(*self.view)
    }

    /// Whether the sender lets a recipient change this value.
    pub fn is_editable(self, attribute: AttributeId) -> bool {
        let model = self.view.model();
        let is_its_own = model.get(attribute.0).is_some()
            && (self.view.is_typed_for(attribute.0) || self.view.value(attribute.0).is_some());
        is_its_own && access::check(model, Request::Value(Place::from(self.view), attribute.0)).is_ok()
    }

    /// The rows that show it: mostly one, but there may be several or none.
    pub fn rows(self) -> impl Iterator<Item = Row<'d>> {
        self.view.placements().map(move |view| Row { document: self.document, view })
    }

    /// The links that start at it.
    pub fn outgoing(self) -> impl Iterator<Item = Link<'d>> {
        self.links(Role::Source)
    }

    /// The links that end at it.
    pub fn incoming(self) -> impl Iterator<Item = Link<'d>> {
        self.links(Role::Target)
    }

    fn nesting(self) -> Nesting {
        Nesting::of(self.view.placements().any(|node| !node.children.is_empty()))
    }

    fn links(self, end: Role) -> impl Iterator<Item = Link<'d>> {
        self.view
            .relations(end)
            .filter(|&view| view::is_link(view))
            .map(move |view| Link { document: self.document, view })
    }
}

impl<'d> Link<'d> {
    /// For edits.
    pub fn id(self) -> LinkId {
        LinkId(self.view.id())
    }

    /// Its IDENTIFIER in the file.
    pub fn identifier(self) -> &'d str {
        self.view.identifier()
    }

    /// `None` where the file refers to a type that it does not have.
    pub fn link_type(self) -> Option<Type<'d>> {
        Some(Type { view: self.view.spec_type()? })
    }

    /// `None` if it lies outside the file.
    pub fn source(self) -> Option<Object<'d>> {
        Some(Object { document: self.document, view: self.view.end(Role::Source)? })
    }

    /// `None` if it lies outside the file.
    pub fn target(self) -> Option<Object<'d>> {
        Some(Object { document: self.document, view: self.view.end(Role::Target)? })
    }

    /// The IDENTIFIER of its source, in this file or outside it.
    pub fn source_identifier(self) -> Option<&'d str> {
        self.end_identifier(Role::Source)
    }

    /// The IDENTIFIER of its target, in this file or outside it.
    pub fn target_identifier(self) -> Option<&'d str> {
        self.end_identifier(Role::Target)
    }

    /// Its own values.
    pub fn values(self) -> impl Iterator<Item = Value<'d>> {
        Value::all(*self.view)
    }

    fn end_identifier(self, end: Role) -> Option<&'d str> {
        Some(self.view.model().identifier_of(self.view.element().refs(end).next()?))
    }
}

// The whole document would drown the one element.
macro_rules! debug_by_identifier {
    ($($name:ident),*) => {$(
        impl fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.identifier()).finish()
            }
        }
    )*};
}

debug_by_identifier!(Specification, Row, Object, Link);
