//! Finds the elements of a RIF document by sort and identifier, whatever its version and its order.

use hashbrown::HashMap;

use super::Item;
use super::identifiers::Identifiers;
use crate::conversion::Report;
use crate::rif::field;
use crate::xml::{self, Node};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Header,
    Datatype,
    Literal,
    Type,
    Definition,
    Value,
    Object,
    Relation,
    Root,
    Node,
    Group,
    RelationGroup,
    GroupRoot,
    Policy,
}

/// Elements that hold others of interest.
const WRAPPERS: &str = "HEADER CORE-CONTENT RIF-CONTENT DATATYPES SPECIFIED-VALUES SPEC-TYPES SPEC-ATTRIBUTES \
    DEFAULT-VALUE VALUES SPEC-OBJECTS SPEC-RELATIONS SPEC-HIERARCHY-ROOTS CHILDREN SPEC-GROUPS RELATION-GROUPS \
    SPEC-GROUP-HIERARCHY-ROOTS ACCESS-POLICIES";

/// Elements that the conversion reads.
const FIELDS: &str = "IDENTIFIER LAST-CHANGE LONG-NAME DEFINITION THE-VALUE XHTML-CONTENT DESC TYPE OBJECT SOURCE \
    TARGET MIN MAX MAX-LENGTH ACCURACY PROPERTIES MULTI-VALUED BINARY-CONTENT XML-CONTENT PATH-TO-FILE MIME-TYPE \
    FILENAME-SUFFIX EMBEDDED RELATION-TYPE TARGET-GROUP AUTHOR COMMENT COUNTRY-CODE CREATION-TIME SOURCE-TOOL-ID TITLE \
    VERSION";

#[derive(Default)]
pub(super) struct Index<'a> {
    all: HashMap<Sort, Vec<Item<'a>>>,
    /// Of several with one identifier, the first counts.
    named: HashMap<(Sort, String), Item<'a>>,
}

impl<'a> Index<'a> {
    pub fn new(root: Item<'a>, report: &mut Report) -> (Self, Identifiers) {
        let mut index = Self::default();
        let mut identifiable = Vec::new();
        let mut stack = vec![root];
        while let Some(item) = stack.pop() {
            let name = item.local();
            let is_in = |list: &str| list.split(' ').any(|known| known == name);
            let sort = sort_of(name);
            if let Some(sort) = sort {
                index.all.entry(sort).or_default().push(item);
                if let Some(identifier) = field(item, "IDENTIFIER") {
                    index.named.entry((sort, identifier)).or_insert(item);
                }
                if !matches!(sort, Sort::Value | Sort::Policy) {
                    identifiable.push(item);
                }
            }
            match sort {
                Some(Sort::Policy) => {}
                None if is_in(FIELDS) || name.ends_with("-REF") => {}
                None if !is_in(WRAPPERS) => {
                    report.note("Elements that ReqIF has no counterpart for were left out", name);
                }
                _ => stack.extend(item.elements().rev()),
            }
        }
        (index, Identifiers::new(&identifiable, report))
    }

    /// In document order.
    pub fn all(&self, sort: Sort) -> &[Item<'a>] {
        self.all.get(&sort).map_or(&[], |items| items)
    }

    pub fn find(&self, sort: Sort, identifier: &str) -> Option<Item<'a>> {
        self.named.get(&(sort, identifier.to_owned())).copied()
    }

    /// What the reference in `item`'s `wrapper` leads to.
    pub fn target(&self, item: Item, wrapper: &str, sort: Sort) -> Option<Item<'a>> {
        self.find(sort, &references(item, wrapper).next()?)
    }
}

pub(super) fn sort_of(name: &str) -> Option<Sort> {
    Some(match name {
        _ if name.ends_with("-REF") => return None,
        "RIF" | "RIF-HEADER" => Sort::Header,
        "ENUM-VALUE" => Sort::Literal,
        "SPEC-TYPE" => Sort::Type,
        "SPEC-OBJECT" => Sort::Object,
        "SPEC-RELATION" => Sort::Relation,
        "SPEC-HIERARCHY-ROOT" => Sort::Root,
        "SPEC-HIERARCHY" => Sort::Node,
        "SPEC-GROUP" => Sort::Group,
        "RELATION-GROUP" => Sort::RelationGroup,
        "SPEC-GROUP-HIERARCHY-ROOT" => Sort::GroupRoot,
        "ACCESS-POLICY" => Sort::Policy,
        _ if name.starts_with("ATTRIBUTE-VALUE-") => Sort::Value,
        _ if name.starts_with("ATTRIBUTE-DEFINITION-") => Sort::Definition,
        _ if name.starts_with("DATATYPE-DEFINITION-") => Sort::Datatype,
        _ => return None,
    })
}

pub(super) fn root<'a>(nodes: &'a [Node<'a>]) -> Result<Item<'a>, xml::Error> {
    let mut roots = nodes.iter().filter_map(Node::element);
    match (roots.next(), roots.next()) {
        (Some(root), None) => Ok(root),
        (_, second) => Err(xml::Error::second_root(second.map_or(0, |second| second.tag.start))),
    }
}

/// What to call an element in the report.
pub(super) fn label(item: Item) -> String {
    field(item, "LONG-NAME").or_else(|| field(item, "IDENTIFIER")).unwrap_or_else(|| item.local().to_owned())
}

fn inside<'a>(item: Item<'a>, wrapper: &str) -> impl Iterator<Item = Item<'a>> {
    item.elements().filter(move |child| child.local() == wrapper).flat_map(xml::Element::elements)
}

pub(super) fn members<'a>(item: Item<'a>, wrapper: &str, sort: Sort) -> impl Iterator<Item = Item<'a>> {
    inside(item, wrapper).filter(move |member| sort_of(member.local()) == Some(sort))
}

/// The identifiers that the references in `wrapper` name. Tools write an empty reference for none.
pub(super) fn references(item: Item, wrapper: &str) -> impl Iterator<Item = String> {
    inside(item, wrapper).map(|reference| reference.text().trim().to_owned()).filter(|text| !text.is_empty())
}
