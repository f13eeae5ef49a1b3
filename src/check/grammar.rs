//! The elements of the ReqIF schema: what each may hold, and the clause that says so.

use std::sync::LazyLock;

use crate::model::{Class, Field, Kind, Section, TypeKind};
use crate::tags::{class_name, field_name, value_name};

#[derive(Debug, Default)]
pub(super) struct Declaration {
    pub name: String,
    /// Empty where it is that of the element around it.
    pub clause: &'static str,
    /// What the model makes of it.
    pub class: Option<Class>,
    pub is_value: bool,
    pub attributes: Vec<Attribute>,
    pub content: Content,
    pub children: Vec<Child>,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(super) enum Content {
    /// Each child at most once, in any order.
    #[default]
    All,
    /// Each child at most once, in order.
    Sequence,
    /// At most one child.
    One,
    /// Any number of children.
    Many,
    Empty,
    Text(Kind),
    Version,
    /// An identifier. A global one may be that of something in another file.
    Reference {
        to: Class,
        global: bool,
    },
    RichText,
    /// Elements of other namespaces.
    Foreign,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Attribute {
    pub name: &'static str,
    /// `None` for an identifier.
    pub kind: Option<Kind>,
    pub required: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Child {
    index: usize,
    pub required: bool,
}

impl Child {
    pub fn declaration(self) -> &'static Declaration {
        &GRAMMAR.0[self.index]
    }

    fn optional(self) -> Self {
        Self { required: false, ..self }
    }
}

pub(super) fn root() -> &'static Declaration {
    &GRAMMAR.0[GRAMMAR.0.len() - 1]
}

/// The clause of the standard that describes a class.
pub(super) fn clause(class: Class) -> &'static str {
    // In the order of `Kind` and of `TypeKind`.
    let definitions = ["10.8.4", "10.8.5", "10.8.6", "10.8.7", "10.8.8", "10.8.10", "10.8.11"];
    let datatypes = ["10.8.22", "10.8.23", "10.8.24", "10.8.25", "10.8.26", "10.8.28", "10.8.29"];
    match class {
        Class::Header => "9.2.3",
        Class::Section(_) => "10.8.35",
        Class::Datatype(kind) => datatypes[kind as usize],
        Class::Definition(kind) => definitions[kind as usize],
        Class::Type(kind) => ["10.8.41", "10.8.43", "10.8.39", "10.8.34"][kind as usize],
        Class::Literal => "10.8.31",
        Class::Object => "10.8.40",
        Class::Relation => "10.8.42",
        Class::Specification => "10.8.38",
        Class::Node => "10.8.37",
        Class::Group => "10.8.33",
    }
}

pub(super) fn value_clause(kind: Kind) -> &'static str {
    ["10.8.13", "10.8.14", "10.8.15", "10.8.16", "10.8.17", "10.8.19", "10.8.20"][kind as usize]
}

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    let mut grammar = Grammar(Vec::new());
    grammar.document();
    grammar
});

/// The root comes last.
struct Grammar(Vec<Declaration>);

fn required(name: &'static str, kind: Kind) -> Attribute {
    Attribute { name, kind: Some(kind), required: true }
}

fn optional(name: &'static str, kind: Kind) -> Attribute {
    Attribute { name, kind: Some(kind), required: false }
}

const IDENTIFIER: Attribute = Attribute { name: "IDENTIFIER", kind: None, required: true };

impl Grammar {
    fn add(&mut self, name: &str, content: Content, children: &[Child]) -> Child {
        self.0.push(Declaration { name: name.into(), content, children: children.into(), ..Default::default() });
        Child { index: self.0.len() - 1, required: true }
    }

    /// Gives an element its clause and its attributes.
    fn describe(&mut self, child: Child, clause: &'static str, attributes: &[Attribute]) -> &mut Declaration {
        let declaration = &mut self.0[child.index];
        declaration.clause = clause;
        declaration.attributes.extend(attributes);
        declaration
    }

    fn list(&mut self, name: &str, members: &[Child]) -> Child {
        let members: Vec<_> = members.iter().map(|member| member.optional()).collect();
        self.add(name, Content::Many, &members).optional()
    }

    fn reference(&mut self, to: Class, global: bool) -> Child {
        self.add(&format!("{}-REF", class_name(to)), Content::Reference { to, global }, &[])
    }

    fn wrapped_reference(&mut self, wrapper: &str, to: Class) -> Child {
        let reference = self.reference(to, wrapper.starts_with("SOURCE") || wrapper.starts_with("TARGET"));
        self.add(wrapper, Content::One, &[reference])
    }

    fn references(&mut self, wrapper: &str, to: &[Class]) -> Child {
        let references: Vec<_> = to.iter().map(|&to| self.reference(to, false)).collect();
        self.list(wrapper, &references)
    }

    fn identifiable(&mut self, class: Class, attributes: &[Attribute], children: &[Child]) -> Child {
        let inner = self.add("ALTERNATIVE-ID", Content::Empty, &[]);
        self.describe(inner, "10.8.2", &[required("IDENTIFIER", Kind::String)]);
        let alternative = self.add("ALTERNATIVE-ID", Content::One, &[inner.optional()]).optional();
        let element = self.add(&class_name(class), Content::All, &[children, &[alternative]].concat());
        let common = [
            IDENTIFIER,
            required("LAST-CHANGE", Kind::Date),
            optional("LONG-NAME", Kind::String),
            optional("DESC", Kind::String),
        ];
        self.describe(element, clause(class), &[&common, attributes].concat()).class = Some(class);
        element
    }

    fn datatype(&mut self, kind: Kind) -> Child {
        let limits = match kind {
            Kind::String => vec![required("MAX-LENGTH", Kind::Integer)],
            Kind::Integer => vec![required("MIN", kind), required("MAX", kind)],
            Kind::Real => vec![required("MIN", kind), required("MAX", kind), required("ACCURACY", Kind::Integer)],
            _ => Vec::new(),
        };
        let literals = (kind == Kind::Enumeration).then(|| {
            let embedded = self.add("EMBEDDED-VALUE", Content::Empty, &[]);
            self.describe(
                embedded,
                "10.8.30",
                &[required("KEY", Kind::Integer), required("OTHER-CONTENT", Kind::String)],
            );
            let properties = self.add("PROPERTIES", Content::One, &[embedded]);
            let literal = self.identifiable(Class::Literal, &[], &[properties]);
            self.list("SPECIFIED-VALUES", &[literal])
        });
        self.identifiable(Class::Datatype(kind), &limits, literals.as_slice())
    }

    fn value(&mut self, kind: Kind) -> Child {
        let mut children = vec![self.wrapped_reference("DEFINITION", Class::Definition(kind))];
        let attribute = match kind {
            Kind::Enumeration => {
                children.push(self.references("VALUES", &[Class::Literal]));
                None
            }
            Kind::Xhtml => {
                children.push(self.add("THE-VALUE", Content::RichText, &[]));
                children.push(self.add("THE-ORIGINAL-VALUE", Content::RichText, &[]).optional());
                Some(optional("IS-SIMPLIFIED", Kind::Boolean))
            }
            _ => Some(required("THE-VALUE", kind)),
        };
        let value = self.add(&value_name(kind), Content::All, &children);
        self.describe(value, value_clause(kind), attribute.as_slice()).is_value = true;
        value
    }

    fn definition(&mut self, kind: Kind) -> Child {
        let value = self.value(kind).optional();
        let default = self.add("DEFAULT-VALUE", Content::One, &[value]).optional();
        let datatype = self.wrapped_reference("TYPE", Class::Datatype(kind));
        let mut attributes = vec![optional("IS-EDITABLE", Kind::Boolean)];
        if kind == Kind::Enumeration {
            attributes.push(required("MULTI-VALUED", Kind::Boolean));
        }
        self.identifiable(Class::Definition(kind), &attributes, &[datatype, default])
    }

    /// The list of nodes below a specification or a node.
    fn nodes(&mut self) -> Child {
        let list = self.list("CHILDREN", &[]);
        let object = self.wrapped_reference("OBJECT", Class::Object);
        let editable = self.references("EDITABLE-ATTS", &Kind::ALL.map(Class::Definition));
        let flags = [optional("IS-EDITABLE", Kind::Boolean), optional("IS-TABLE-INTERNAL", Kind::Boolean)];
        let node = self.identifiable(Class::Node, &flags, &[object, list, editable]);
        self.0[list.index].children.push(node.optional());
        list
    }

    fn members(&mut self, section: Section) -> Vec<Child> {
        let values = Kind::ALL.map(|kind| self.value(kind));
        let values = self.list("VALUES", &values);
        let (class, kind, mut children) = match section {
            Section::Datatypes => return Kind::ALL.map(|kind| self.datatype(kind)).into(),
            Section::Types => {
                let definitions = Kind::ALL.map(|kind| self.definition(kind));
                let definitions = self.list("SPEC-ATTRIBUTES", &definitions);
                return TypeKind::ALL.map(|kind| self.identifiable(Class::Type(kind), &[], &[definitions])).into();
            }
            Section::Objects => (Class::Object, TypeKind::Object, vec![values]),
            Section::Relations => {
                let [source, target] = ["SOURCE", "TARGET"].map(|end| self.wrapped_reference(end, Class::Object));
                (Class::Relation, TypeKind::Relation, vec![values, source, target])
            }
            Section::Specifications => (Class::Specification, TypeKind::Specification, vec![values, self.nodes()]),
            Section::Groups => {
                let [source, target] = ["SOURCE-SPECIFICATION", "TARGET-SPECIFICATION"]
                    .map(|end| self.wrapped_reference(end, Class::Specification));
                let relations = self.references("SPEC-RELATIONS", &[Class::Relation]);
                (Class::Group, TypeKind::Group, vec![source, target, relations])
            }
        };
        children.push(self.wrapped_reference("TYPE", Class::Type(kind)));
        vec![self.identifiable(class, &[], &children)]
    }

    fn header(&mut self) -> Child {
        use Field::{Comment, CreationTime, RepositoryId, SourceToolId, Title, ToolId, Version};
        let fields = [Comment, CreationTime, RepositoryId, ToolId, Version, SourceToolId, Title].map(|field| {
            let content = match field {
                Version => Content::Version,
                CreationTime => Content::Text(Kind::Date),
                _ => Content::Text(Kind::String),
            };
            Child { required: !matches!(field, Comment | RepositoryId), ..self.add(field_name(field), content, &[]) }
        });
        let header = self.add(&class_name(Class::Header), Content::Sequence, &fields);
        self.describe(header, clause(Class::Header), &[IDENTIFIER]).class = Some(Class::Header);
        header
    }

    fn document(&mut self) {
        let sections = Section::ALL.map(|section| {
            let members = self.members(section);
            self.list(&class_name(Class::Section(section)), &members)
        });
        let content = self.add("REQ-IF-CONTENT", Content::Sequence, &sections);
        self.describe(content, clause(Class::Section(Section::Objects)), &[]);
        let extension = self.add("REQ-IF-TOOL-EXTENSION", Content::Foreign, &[]);
        self.describe(extension, "9.2.4", &[]);
        let header = self.header();
        let parts = [
            self.add("THE-HEADER", Content::One, &[header]),
            self.add("CORE-CONTENT", Content::One, &[content]),
            self.list("TOOL-EXTENSIONS", &[extension]),
        ];
        let root = self.add("REQ-IF", Content::Sequence, &parts);
        self.describe(root, "9.2.1", &[optional("xml:lang", Kind::String)]);
    }
}
