//! The one record that stands for every identifiable thing in a document.

use std::num::NonZeroU32;
use std::ops::Range;

use super::{Id, Text, Value};
use crate::xml::lexical;

/// A list that mostly has one member, and then needs no allocation.
pub(crate) type Few<T> = smallvec::SmallVec<[T; 1]>;

/// Where something stood in the file as it was opened.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    start: u32,
    end: NonZeroU32,
}

impl Span {
    pub fn new(range: Range<usize>) -> Option<Self> {
        Some(Self { start: range.start as u32, end: NonZeroU32::new(range.end as u32)? })
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end.get() as usize
    }
}

/// The seven datatypes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Boolean,
    Date,
    Enumeration,
    Integer,
    Real,
    String,
    Xhtml,
}

impl Kind {
    pub const ALL: [Self; 7] =
        [Self::Xhtml, Self::String, Self::Enumeration, Self::Integer, Self::Real, Self::Date, Self::Boolean];

    /// The word that users see.
    pub fn label(self) -> &'static str {
        match self {
            Self::Boolean => "Yes or no",
            Self::Date => "Date",
            Self::Enumeration => "Choice",
            Self::Integer => "Whole number",
            Self::Real => "Number",
            Self::String => "Plain text",
            Self::Xhtml => "Rich text",
        }
    }

    /// Whether the schema takes `text` as a value of this kind.
    pub fn is_spelled(self, text: &str) -> bool {
        match self {
            Self::Boolean => lexical::is_boolean(text),
            Self::Integer => lexical::is_integer(text),
            Self::Real => lexical::is_double(text),
            Self::Date => lexical::is_date_time(text),
            Self::Enumeration | Self::String | Self::Xhtml => true,
        }
    }
}

/// What a type describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum TypeKind {
    Object,
    Relation,
    Specification,
    Group,
}

impl TypeKind {
    pub const ALL: [Self; 4] = [Self::Object, Self::Relation, Self::Specification, Self::Group];

    pub fn label(self) -> &'static str {
        match self {
            Self::Object => "Row type",
            Self::Relation => "Link type",
            Self::Specification => "Specification type",
            Self::Group => "Link group type",
        }
    }
}

/// The lists that make up a document's content, in the standard's order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Section {
    Datatypes,
    Types,
    Objects,
    Relations,
    Specifications,
    Groups,
}

impl Section {
    pub const ALL: [Self; 6] =
        [Self::Datatypes, Self::Types, Self::Objects, Self::Relations, Self::Specifications, Self::Groups];
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    Header,
    Section(Section),
    Datatype(Kind),
    Literal,
    Type(TypeKind),
    Definition(Kind),
    Object,
    Relation,
    Specification,
    /// One place of an object in a specification: the standard's SpecHierarchy.
    Node,
    /// A group of relations.
    Group,
}

impl Class {
    /// The word that users see.
    pub fn label(self) -> &'static str {
        match self {
            Self::Header | Self::Section(_) => "Document",
            Self::Datatype(_) => "Datatype",
            Self::Literal => "Choice",
            Self::Type(kind) => kind.label(),
            Self::Definition(_) => "Attribute",
            Self::Object | Self::Node => "Row",
            Self::Relation => "Link",
            Self::Specification => "Specification",
            Self::Group => "Link group",
        }
    }

    /// Whether the standard gives elements of this class such a field.
    pub fn has_field(self, field: Field) -> bool {
        match field {
            Field::LongName | Field::Description | Field::LastChange | Field::AlternativeId => {
                !matches!(self, Self::Header | Self::Section(_))
            }
            Field::IsEditable => matches!(self, Self::Node | Self::Definition(_)),
            Field::IsTableInternal => self == Self::Node,
            Field::MultiValued => self == Self::Definition(Kind::Enumeration),
            Field::Min | Field::Max => matches!(self, Self::Datatype(Kind::Integer | Kind::Real)),
            Field::MaxLength => self == Self::Datatype(Kind::String),
            Field::Accuracy => self == Self::Datatype(Kind::Real),
            Field::Key | Field::OtherContent => self == Self::Literal,
            Field::Comment | Field::CreationTime | Field::RepositoryId | Field::Title => self == Self::Header,
            Field::ToolId | Field::Version | Field::SourceToolId => self == Self::Header,
        }
    }
}

/// A property that is text. Numbers and flags keep the file's spelling.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Field {
    LongName,
    Description,
    LastChange,
    IsEditable,
    IsTableInternal,
    MultiValued,
    Min,
    Max,
    MaxLength,
    Accuracy,
    AlternativeId,
    Key,
    OtherContent,
    Comment,
    CreationTime,
    RepositoryId,
    ToolId,
    Version,
    SourceToolId,
    Title,
}

impl Field {
    /// The word that users see.
    pub fn label(self) -> &'static str {
        match self {
            Self::LongName => "Name",
            Self::Description => "Description",
            Self::LastChange => "Last change",
            Self::IsEditable => "Editable",
            Self::IsTableInternal => "Part of a table",
            Self::MultiValued => "Several choices",
            Self::Min => "Minimum",
            Self::Max => "Maximum",
            Self::MaxLength => "Maximum length",
            Self::Accuracy => "Decimal places",
            Self::AlternativeId => "Alternative ID",
            Self::Key => "Key",
            Self::OtherContent => "Other content",
            Self::Comment => "Comment",
            Self::CreationTime => "Created",
            Self::RepositoryId => "Repository",
            Self::ToolId => "Exported by",
            Self::Version => "ReqIF version",
            Self::SourceToolId => "Source tool",
            Self::Title => "Title",
        }
    }
}

/// Why one element refers to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Role {
    /// The type of an object, relation, specification or group; the datatype of a definition.
    Type,
    /// The object that a node shows.
    Object,
    /// An object for a relation, a specification for a group.
    Source,
    Target,
    /// A definition in a node's EDITABLE-ATTS.
    Editable,
    /// A relation in a group.
    Member,
}

impl Role {
    pub const ALL: [Self; 6] = [Self::Type, Self::Object, Self::Source, Self::Target, Self::Editable, Self::Member];
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Ref {
    To(Id),
    /// An identifier that nothing of the right class has. It is data to show and keep, not a reason to refuse a file.
    Dangling(Text),
}

impl Ref {
    pub fn to(id: impl Into<Id>) -> Self {
        Self::To(id.into())
    }

    pub fn id(&self) -> Option<Id> {
        match self {
            Self::To(id) => Some(*id),
            Self::Dangling(_) => None,
        }
    }
}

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
