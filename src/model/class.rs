//! The classes of the standard, and the fields and references that each has.

use crate::xml::lexical;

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
