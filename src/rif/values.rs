//! Attribute values: simple ones in the schema's spelling, and complex ones as rich text with attachments.

use super::index::{Sort, label, members, references};
use super::types::Attribute;
use super::{Converter, Item, Output};
use crate::base::file_name;
use crate::model::{Class, Kind};
use crate::rif::field;
use crate::rif::spelling::simple;
use crate::tags::{self, class_name};
use crate::xml;
use crate::xml::lexical::decode_base64;

impl<'a> Converter<'a> {
    /// The values of an object, a relation or a specification.
    pub(super) fn write_values(&mut self, out: &mut Output, owner: Item<'a>, of_type: usize) {
        out.open("VALUES", &[]);
        for value in members(owner, "VALUES", Sort::Value) {
            let attribute = self.attribute_for(of_type, value);
            attribute.has_several |= references(value, "VALUES").count() > 1;
            let attribute = attribute.clone();
            self.write_value(out, value, &attribute);
        }
        out.close();
    }

    pub(super) fn write_value(&mut self, out: &mut Output, value: Item<'a>, attribute: &Attribute<'a>) {
        let kind = attribute.kind;
        for name in ["IDENTIFIER", "LAST-CHANGE", "LONG-NAME", "DESC"] {
            if field(value, name).is_some() {
                self.report.note("Properties of single values, which ReqIF lacks, were left out", name);
            }
        }
        let spelled = simple(kind, &value.child("THE-VALUE").map(xml::Element::text).unwrap_or_default());
        match (kind, spelled) {
            (Kind::Enumeration | Kind::Xhtml, _) => out.open(&tags::value_name(kind), &[]),
            (_, Some(spelled)) => out.open(&tags::value_name(kind), &[("THE-VALUE", &spelled)]),
            (_, None) => return self.report.note("Empty numbers, dates and flags were left out", &label(value)),
        }
        out.reference("DEFINITION", &class_name(Class::Definition(kind)), &attribute.identifier);
        match kind {
            Kind::Enumeration => self.write_choices(out, value),
            Kind::Xhtml => out.markup("THE-VALUE", &self.complex(value, attribute)),
            _ => {}
        }
        out.close();
    }

    fn write_choices(&mut self, out: &mut Output, value: Item<'a>) {
        out.open("VALUES", &[]);
        for original in references(value, "VALUES") {
            match self.index.find(Sort::Literal, &original) {
                Some(literal) => out.text("ENUM-VALUE-REF", &self.identifiers.of(literal)),
                None => self.report.note("Choices that no datatype offers were left out", &original),
            }
        }
        out.close();
    }

    fn complex(&mut self, value: Item<'a>, attribute: &Attribute<'a>) -> String {
        let datatype = attribute.origin.and_then(|origin| self.index.target(origin, "TYPE", Sort::Datatype));
        let about = |name| field(datatype?, name);
        let address = if let Some(encoded) = field(value, "BINARY-CONTENT") {
            let by_suffix =
                about("FILENAME-SUFFIX").map(|suffix| format!("embedded.{}", suffix.trim_matches(['*', '.'])));
            let name =
                by_suffix.unwrap_or_else(|| file_name(&format!("data:{}", about("MIME-TYPE").unwrap_or_default())));
            Some(match decode_base64(encoded.as_bytes()) {
                Some(bytes) => self.keep(&name, bytes),
                None => {
                    self.report.note("Embedded files that are not Base64 were attached as text", &label(value));
                    self.keep(&format!("{name}.txt"), encoded.into_bytes())
                }
            })
        } else if let Some(content) = value.child("XML-CONTENT") {
            Some(self.keep("embedded.xml", self.xml_data(content).into_bytes()))
        } else {
            field(value, "PATH-TO-FILE")
        };
        self.rich_text(value, address.as_deref())
    }

    /// XML data as a file of its own, with the prefixes that the document around it declared.
    fn xml_data(&self, content: Item<'a>) -> String {
        let inherited: Vec<_> = content.tag.namespaces().chain(self.root.tag.namespaces()).collect();
        let start = content.content().start;
        let declarations = content.elements().map(|element| {
            let mut declared: Vec<_> = element.tag.namespaces().map(|(prefix, _)| prefix).chain([""]).collect();
            let mut added = String::new();
            for &(prefix, name) in &inherited {
                if !declared.contains(&prefix) {
                    added.push_str(&format!(" xmlns:{prefix}=\"{}\"", xml::escape_attribute(&xml::Tag::decode(name))));
                    declared.push(prefix);
                }
            }
            let at = element.tag.start + 1 + element.tag.name.len() - start;
            (at..at, added)
        });
        xml::splice(&self.text[content.content()], declarations).trim().to_owned()
    }
}
