//! Tool extensions: the few facts that we read from them, and the parts that go when an element they refer to does.

use std::ops::Range;

use hashbrown::HashSet;

use super::link::Identifiers;
use crate::model::{Class, Extensions, Id, Kind, LayoutColumn, Model};
use crate::xml::Element;
use crate::xml::lexical::decode_base64;

pub(super) fn read(trees: &[Element], model: &Model, identifiers: &Identifiers, document: u32) -> Extensions {
    let find = |class, identifier: &str| identifiers.find(document, class, identifier.trim());
    let referred = |element: &Element, name, class| find(class, &element.child(name)?.text());
    let definitions = |element: &Element| -> Vec<Id> {
        element.descendants().filter_map(|item| find(Class::Definition(Kind::String), &item.text())).collect()
    };
    let mut extensions = Extensions::default();
    for element in trees.iter().flat_map(Element::descendants) {
        let (specification, columns) = match element.local() {
            "READONLY-ATTRIBUTES" => {
                extensions.read_only.get_or_insert_default().extend(definitions(element));
                continue;
            }
            "SPEC-OBJECT-EXTENSION" if element.descendants().any(|part| part.local() == "ATTRIBUTE-VALUE-XHTML") => {
                extensions.second_copies.extend(referred(element, "SPEC-OBJECT-REF", Class::Object));
                continue;
            }
            "ProrSpecViewConfiguration" => {
                let specification = element.tag.attribute("specification").unwrap_or_default();
                (find(Class::Specification, &specification), pror_columns(element))
            }
            "VIEW" => {
                let name = |column: &Element| definitions(column).first().map(|&id| model[id].name().to_owned());
                let listed = element.child("COLUMNS").map(|columns| doors_columns(columns, name));
                let columns = listed.or_else(|| doors_view_data(&element.child("VIEW-DATA")?.text()));
                (referred(element, "SPECIFICATION-REF", Class::Specification), columns.unwrap_or_default())
            }
            _ => continue,
        };
        if let Some(specification) = specification
            && !columns.is_empty()
        {
            extensions.layouts.entry(specification).or_insert(columns);
        }
    }
    extensions
}

fn pror_columns(view: &Element) -> Vec<LayoutColumn> {
    let columns = view.child("columns").into_iter().flat_map(Element::elements);
    let column = |column: &Element| LayoutColumn {
        attribute: if column.local() != "UnifiedColumn" {
            column.tag.attribute("label").map(String::from)
        } else {
            None
        },
        width: column.tag.attribute("width").and_then(|width| width.parse().ok()),
    };
    columns.map(column).collect()
}

fn doors_columns(columns: &Element, name: impl Fn(&Element) -> Option<String>) -> Vec<LayoutColumn> {
    let width = |column: &Element| column.child("COLUMN-WIDTH")?.text().trim().parse().ok();
    columns.elements().map(|column| LayoutColumn { attribute: name(column), width: width(column) }).collect()
}

/// DOORS' own view format, in base64. A column reads `<Column <index> <width> <sort> <alignment> <title> <attribute> >`,
/// where sort 0 is the main column and sort 2 an attribute.
fn doors_view_data(encoded: &str) -> Option<Vec<LayoutColumn>> {
    let bytes = decode_base64(encoded.as_bytes())?;
    let column = |line: &str| {
        let parts: Vec<_> =
            line.strip_prefix("<Column <")?.split('>').map(|part| part.trim_start_matches([' ', '<'])).collect();
        let attribute = match *parts.get(2)? {
            "0" => None,
            "2" => Some((*parts.get(5)?).to_owned()),
            _ => return None,
        };
        Some(LayoutColumn { attribute, width: parts[1].parse().ok() })
    };
    Some(String::from_utf8_lossy(&bytes).lines().filter_map(column).collect())
}

/// The ranges to cut out of a TOOL-EXTENSIONS element so that it no longer refers to anything in `gone`.
pub(super) fn stale(extensions: &Element, gone: &HashSet<&str>) -> Vec<Range<usize>> {
    let mut cuts = Vec::new();
    for top in extensions.elements().flat_map(Element::elements) {
        // A tool's outermost elements stay even when emptied: READONLY-ATTRIBUTES decides the access dialect.
        if prune(top, gone, &mut cuts) && (top.elements().next().is_none() || names_gone(top, gone).is_some()) {
            cuts.push(top.range());
        }
    }
    cuts
}

/// Cuts what is stale below `element`, and tells whether the element should go as a whole.
fn prune(element: &Element, gone: &HashSet<&str>, cuts: &mut Vec<Range<usize>>) -> bool {
    let is_reference = |element: &Element| element.local().ends_with("-REF");
    if is_reference(element) && gone.contains(element.text().trim()) {
        return true;
    }
    if let Some(attribute) = names_gone(element, gone) {
        // An element with an identity of its own may be referred to in turn, and loses only the attribute.
        match element.tag.attribute("IDENTIFIER").filter(|own| !gone.contains(&**own)) {
            Some(_) => cuts.extend(element.tag.attribute_ranges(attribute).map(|(whole, _)| whole)),
            None => return true,
        }
    }
    let going: Vec<_> = element.elements().filter(|child| prune(child, gone, cuts)).collect();
    cuts.extend(going.iter().map(|child| child.range()));
    // A reference among other things is the subject of a record, which means nothing without it.
    let is_record = element.elements().any(|child| !is_reference(child)) || element.local().ends_with("-EXTENSION");
    going.iter().any(|child| is_reference(child)) && (is_record || going.len() == element.elements().count())
}

fn names_gone<'a>(element: &Element<'a>, gone: &HashSet<&str>) -> Option<&'a str> {
    // Labels and names are prose, and may equal an identifier by chance.
    let refers = |name: &str| !matches!(name, "label" | "LONG-NAME" | "DESC" | "width");
    element.tag.attributes().find(|(name, value)| refers(name) && gone.contains(&**value)).map(|(name, _)| name)
}
