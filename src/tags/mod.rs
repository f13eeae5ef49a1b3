//! The XML names of the model's concepts.

use crate::model::{Class, Field, Kind, Role, Section, TypeKind};

pub(crate) const REQIF_NAMESPACE: &str = "http://www.omg.org/spec/ReqIF/20110401/reqif.xsd";

pub(crate) const SECTIONS: [(Section, &str); 6] = [
    (Section::Datatypes, "DATATYPES"),
    (Section::Types, "SPEC-TYPES"),
    (Section::Objects, "SPEC-OBJECTS"),
    (Section::Relations, "SPEC-RELATIONS"),
    (Section::Specifications, "SPECIFICATIONS"),
    (Section::Groups, "SPEC-RELATION-GROUPS"),
];

const KINDS: [(Kind, &str); 7] = [
    (Kind::Xhtml, "XHTML"),
    (Kind::String, "STRING"),
    (Kind::Enumeration, "ENUMERATION"),
    (Kind::Integer, "INTEGER"),
    (Kind::Date, "DATE"),
    (Kind::Boolean, "BOOLEAN"),
    (Kind::Real, "REAL"),
];

const CLASSES: [(Class, &str); 11] = [
    (Class::Object, "SPEC-OBJECT"),
    (Class::Node, "SPEC-HIERARCHY"),
    (Class::Relation, "SPEC-RELATION"),
    (Class::Literal, "ENUM-VALUE"),
    (Class::Specification, "SPECIFICATION"),
    (Class::Group, "RELATION-GROUP"),
    (Class::Header, "REQ-IF-HEADER"),
    (Class::Type(TypeKind::Object), "SPEC-OBJECT-TYPE"),
    (Class::Type(TypeKind::Relation), "SPEC-RELATION-TYPE"),
    (Class::Type(TypeKind::Specification), "SPECIFICATION-TYPE"),
    (Class::Type(TypeKind::Group), "RELATION-GROUP-TYPE"),
];

/// Fields that are attributes of the element's own tag.
pub(crate) const ATTRIBUTES: [(Field, &str); 10] = [
    (Field::LastChange, "LAST-CHANGE"),
    (Field::LongName, "LONG-NAME"),
    (Field::Description, "DESC"),
    (Field::IsEditable, "IS-EDITABLE"),
    (Field::IsTableInternal, "IS-TABLE-INTERNAL"),
    (Field::MultiValued, "MULTI-VALUED"),
    (Field::Min, "MIN"),
    (Field::Max, "MAX"),
    (Field::MaxLength, "MAX-LENGTH"),
    (Field::Accuracy, "ACCURACY"),
];

/// Attributes of a literal's EMBEDDED-VALUE.
pub(crate) const EMBEDDED: [(Field, &str); 2] = [(Field::Key, "KEY"), (Field::OtherContent, "OTHER-CONTENT")];

/// The header's children, in the schema's order.
pub(crate) const HEADER: [(Field, &str); 7] = [
    (Field::Comment, "COMMENT"),
    (Field::CreationTime, "CREATION-TIME"),
    (Field::RepositoryId, "REPOSITORY-ID"),
    (Field::ToolId, "REQ-IF-TOOL-ID"),
    (Field::Version, "REQ-IF-VERSION"),
    (Field::SourceToolId, "SOURCE-TOOL-ID"),
    (Field::Title, "TITLE"),
];

pub(crate) fn find<T: Copy>(table: &[(T, &str)], name: &str) -> Option<T> {
    table.iter().find(|(_, found)| *found == name).map(|(item, _)| *item)
}

fn name_in<T: PartialEq>(table: &[(T, &'static str)], item: T) -> Option<&'static str> {
    table.iter().find(|(found, _)| *found == item).map(|(_, name)| *name)
}

fn kind_name(kind: Kind) -> &'static str {
    name_in(&KINDS, kind).unwrap_or_default()
}

pub(crate) fn class_name(class: Class) -> String {
    class_name_parts(class).concat()
}

/// For a writer that is not to allocate.
pub(crate) fn class_name_parts(class: Class) -> [&'static str; 2] {
    match class {
        Class::Datatype(kind) => ["DATATYPE-DEFINITION-", kind_name(kind)],
        Class::Definition(kind) => ["ATTRIBUTE-DEFINITION-", kind_name(kind)],
        Class::Section(section) => [SECTIONS[section as usize].1, ""],
        other => [name_in(&CLASSES, other).unwrap_or_default(), ""],
    }
}

pub(crate) fn parse_class(name: &str) -> Option<Class> {
    let kind_after = |prefix| find(&KINDS, name.strip_prefix(prefix)?);
    find(&CLASSES, name)
        .or_else(|| kind_after("ATTRIBUTE-DEFINITION-").map(Class::Definition))
        .or_else(|| kind_after("DATATYPE-DEFINITION-").map(Class::Datatype))
        .or_else(|| find(&SECTIONS, name).map(Class::Section))
}

pub(crate) fn field_name(field: Field) -> &'static str {
    [&ATTRIBUTES[..], &EMBEDDED, &HEADER].iter().find_map(|table| name_in(table, field)).unwrap_or("ALTERNATIVE-ID")
}

pub(crate) fn parse_field(name: &str) -> Option<Field> {
    let alternative = [(Field::AlternativeId, "ALTERNATIVE-ID")];
    [&ATTRIBUTES[..], &EMBEDDED, &HEADER, &alternative].iter().find_map(|table| find(table, name))
}

pub(crate) fn value_name(kind: Kind) -> String {
    value_name_parts(kind).concat()
}

pub(crate) fn value_name_parts(kind: Kind) -> [&'static str; 2] {
    ["ATTRIBUTE-VALUE-", kind_name(kind)]
}

pub(crate) fn parse_value(name: &str) -> Option<Kind> {
    find(&KINDS, name.strip_prefix("ATTRIBUTE-VALUE-")?)
}

/// The element around an element's values.
pub(crate) fn values_wrapper(class: Class) -> &'static str {
    if matches!(class, Class::Definition(_)) { "DEFAULT-VALUE" } else { "VALUES" }
}

/// The element around an element's children.
pub(crate) fn children_wrapper(class: Class) -> &'static str {
    match class {
        Class::Datatype(_) => "SPECIFIED-VALUES",
        Class::Type(_) => "SPEC-ATTRIBUTES",
        _ => "CHILDREN",
    }
}

/// The element around an element's references of one role.
pub(crate) fn role_wrapper(class: Class, role: Role) -> &'static str {
    match (role, class) {
        (Role::Type, _) => "TYPE",
        (Role::Object, _) => "OBJECT",
        (Role::Source, Class::Group) => "SOURCE-SPECIFICATION",
        (Role::Target, Class::Group) => "TARGET-SPECIFICATION",
        (Role::Source, _) => "SOURCE",
        (Role::Target, _) => "TARGET",
        (Role::Editable, _) => "EDITABLE-ATTS",
        (Role::Member, _) => "SPEC-RELATIONS",
    }
}

/// The class that a reference of this role must lead to. For definitions and datatypes, any kind will do.
pub(crate) fn target_class(class: Class, role: Role) -> Class {
    match (role, class) {
        (Role::Type, Class::Definition(kind)) => Class::Datatype(kind),
        (Role::Type, Class::Relation) => Class::Type(TypeKind::Relation),
        (Role::Type, Class::Specification) => Class::Type(TypeKind::Specification),
        (Role::Type, Class::Group) => Class::Type(TypeKind::Group),
        (Role::Type, _) => Class::Type(TypeKind::Object),
        (Role::Source | Role::Target, Class::Group) => Class::Specification,
        (Role::Object | Role::Source | Role::Target, _) => Class::Object,
        (Role::Editable, _) => Class::Definition(Kind::String),
        (Role::Member, _) => Class::Relation,
    }
}

/// Whether an element of class `child` belongs below one of class `parent`.
pub(crate) fn may_hold(parent: Class, child: Class) -> bool {
    matches!(
        (parent, child),
        (Class::Section(Section::Datatypes), Class::Datatype(_))
            | (Class::Section(Section::Types), Class::Type(_))
            | (Class::Section(Section::Objects), Class::Object)
            | (Class::Section(Section::Relations), Class::Relation)
            | (Class::Section(Section::Specifications), Class::Specification)
            | (Class::Section(Section::Groups), Class::Group)
            | (Class::Datatype(_), Class::Literal)
            | (Class::Type(_), Class::Definition(_))
            | (Class::Specification | Class::Node, Class::Node)
    )
}
