//! The XML of elements and values that the source does not have.

use super::namespace::{self, Scope};
use super::splices::Markup;
use crate::model::{Class, Element, Field, Id, Kind, Model, Ref, Role, Value};
use crate::{tags, xml};

pub(super) struct Fresh<'a> {
    pub model: &'a Model,
    /// The namespaces that hold at every place where something may be written.
    pub scope: Scope<'a>,
    pub line_end: &'a str,
}

impl Fresh<'_> {
    /// An element at a place where it did not stand before.
    pub fn placed(&self, id: Id) -> Result<Markup, xml::Error> {
        let element = &self.model[id];
        if let Some(span) = element.span {
            return Ok(Markup::Moved(span.range()));
        }
        let mut children = Vec::new();
        for &child in &element.children {
            children.push(self.placed(child)?);
        }
        self.around(element, children)
    }

    /// Apart from `placed`, which recurses for each level of a hierarchy and so must need little stack.
    pub fn around(&self, element: &Element, children: Vec<Markup>) -> Result<Markup, xml::Error> {
        let mut attributes = vec![("IDENTIFIER", element.identifier.to_string())];
        attributes.extend(attributes_of(element, &tags::ATTRIBUTES));
        let mut parts = Vec::new();
        if element.class == Class::Header {
            parts.extend(
                tags::HEADER.iter().filter_map(|(field, name)| Some(Markup::text(*name, element.field(*field)?))),
            );
        }
        if let Some(identifier) = element.field(Field::AlternativeId) {
            let attributes = vec![("IDENTIFIER", identifier.to_owned())];
            let inner = Markup::Element { name: "ALTERNATIVE-ID".into(), attributes, children: Vec::new() };
            parts.push(Markup::element("ALTERNATIVE-ID", vec![inner]));
        }
        if element.field(Field::Key).is_some() {
            let attributes = attributes_of(element, &tags::EMBEDDED).collect();
            let embedded = Markup::Element { name: "EMBEDDED-VALUE".into(), attributes, children: Vec::new() };
            parts.push(Markup::element("PROPERTIES", vec![embedded]));
        }
        let mut wrap = |name, items: Vec<Markup>| {
            if !items.is_empty() {
                parts.push(Markup::element(name, items));
            }
        };
        wrap(
            tags::values_wrapper(element.class),
            element.values.iter().map(|value| self.value(value)).collect::<Result<_, _>>()?,
        );
        for role in Role::ALL {
            let class = tags::target_class(element.class, role);
            wrap(
                tags::role_wrapper(element.class, role),
                element.refs(role).map(|to| self.reference(to, class)).collect(),
            );
        }
        wrap(tags::children_wrapper(element.class), children);
        Ok(Markup::Element { name: tags::class_name(element.class), attributes, children: parts })
    }

    pub fn value(&self, value: &Value) -> Result<Markup, xml::Error> {
        let mut attributes = Vec::new();
        let definition = self.reference(&value.definition, Class::Definition(value.kind));
        let mut children = vec![Markup::element("DEFINITION", vec![definition])];
        let rich = |name, markup| Ok(Markup::element(name, vec![Markup::Raw(self.rich_text(markup, &self.scope)?)]));
        match value.kind {
            Kind::Enumeration => {
                let literals = value.literals().iter().map(|literal| self.reference(literal, Class::Literal));
                children.push(Markup::element("VALUES", literals.collect()));
            }
            Kind::Xhtml => {
                if value.simplified {
                    attributes.push(("IS-SIMPLIFIED", "true".to_owned()));
                }
                children.push(rich("THE-VALUE", value.text())?);
                children.extend(
                    value.original.as_deref().map(|original| rich("THE-ORIGINAL-VALUE", original)).transpose()?,
                );
            }
            _ => attributes.push(("THE-VALUE", value.text().to_owned())),
        }
        Ok(Markup::Element { name: tags::value_name(value.kind), attributes, children })
    }

    /// `expected` names the reference if it leads nowhere.
    pub fn reference(&self, reference: &Ref, expected: Class) -> Markup {
        let class = reference.id().map_or(expected, |id| self.model[id].class);
        Markup::text(format!("{}-REF", tags::class_name(class)), self.model.identifier_of(reference))
    }

    pub fn rich_text(&self, markup: &str, scope: &Scope) -> Result<String, xml::Error> {
        let markup = xml::strict::respelled(markup)?;
        Ok(namespace::bind(&markup, scope)?.replace("\r\n", "\n").replace('\n', self.line_end))
    }
}

fn attributes_of(element: &Element, table: &[(Field, &'static str)]) -> impl Iterator<Item = (&'static str, String)> {
    table.iter().filter_map(|(field, name)| Some((*name, element.field(*field)?.to_owned())))
}
