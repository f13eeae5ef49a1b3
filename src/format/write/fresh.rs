//! The XML of elements and values that the source does not have.

use super::Piece;
use super::namespace::{self, Scope};
use super::pen::{Pen, Style};
use crate::base::in_runs;
use crate::model::{Class, Element, Field, Id, Kind, Model, Ref, Role, Value};
use crate::{tags, xml};

type Written<T = ()> = Result<T, xml::Error>;

/// Something to be inserted. It becomes text only once its place, and so its indentation, is known.
#[derive(Debug, Clone)]
pub(super) enum Markup<'a> {
    Wrapper(&'a str, Vec<Markup<'a>>),
    /// An element with this name and this content, which is written as it is.
    Holder(&'a str, String),
    /// An element at a place where it did not stand before.
    Placed(Id),
    Value(&'a Value),
    /// The class names a reference that leads nowhere.
    Reference(Ref, Class),
}

pub(super) struct Fresh<'a> {
    pub model: &'a Model,
    /// The namespaces that hold at every place where something may be written.
    pub scope: Scope<'a>,
    pub style: Style<'a>,
    pub line_end: &'a str,
}

impl Fresh<'_> {
    /// Each item after `margin`.
    pub fn pieces(&self, items: &[Markup], margin: &str) -> Written<Vec<Piece>> {
        /// Fewer are not worth a thread.
        const MANY: usize = 1000;
        let write = |items: &[Markup]| {
            let mut pen = Pen::new(&self.style, margin);
            for item in items {
                self.markup(&mut pen, item)?;
            }
            Ok(pen.finish())
        };
        if items.len() < MANY {
            return write(items);
        }
        let mut runs = Vec::new();
        in_runs(items, write, |run| {
            runs.push(run);
            true
        });
        let mut pieces = Vec::new();
        for run in runs {
            pieces.extend(run?);
        }
        Ok(pieces)
    }

    fn markup(&self, pen: &mut Pen, markup: &Markup) -> Written {
        match markup {
            Markup::Wrapper(name, items) => {
                pen.start(&[name]);
                for item in items {
                    self.markup(pen, item)?;
                }
                pen.end(&[name]);
            }
            Markup::Holder(name, content) => pen.with_markup(&[name], content),
            Markup::Placed(id) => self.placed(pen, *id)?,
            Markup::Value(value) => self.value(pen, value)?,
            Markup::Reference(reference, expected) => self.reference(pen, reference, *expected),
        }
        Ok(())
    }

    fn placed(&self, pen: &mut Pen, id: Id) -> Written {
        let element = &self.model[id];
        match element.span {
            Some(span) => pen.moved(span.range()),
            None => self.element(pen, element)?,
        }
        Ok(())
    }

    /// This recurses for each level of a hierarchy, so it leaves the work to a function that does not.
    pub fn element(&self, pen: &mut Pen, element: &Element) -> Written {
        let name = tags::class_name_parts(element.class);
        pen.start(&name);
        self.own_parts(pen, element)?;
        if !element.children.is_empty() {
            let wrapper = [tags::children_wrapper(element.class)];
            pen.start(&wrapper);
            for &child in &element.children {
                self.placed(pen, child)?;
            }
            pen.end(&wrapper);
        }
        pen.end(&name);
        Ok(())
    }

    #[inline(never)]
    fn own_parts(&self, pen: &mut Pen, element: &Element) -> Written {
        pen.attribute("IDENTIFIER", &element.identifier);
        attributes(pen, element, &tags::ATTRIBUTES);
        if element.class == Class::Header {
            for (field, name) in tags::HEADER {
                if let Some(text) = element.field(field) {
                    pen.with_text(&[name], text);
                }
            }
        }
        if element.field(Field::AlternativeId).is_some() {
            wrapped_fields(pen, element, ["ALTERNATIVE-ID"; 2], &[(Field::AlternativeId, "IDENTIFIER")]);
        }
        if element.field(Field::Key).is_some() {
            wrapped_fields(pen, element, ["PROPERTIES", "EMBEDDED-VALUE"], &tags::EMBEDDED);
        }
        if !element.values.is_empty() {
            let wrapper = [tags::values_wrapper(element.class)];
            pen.start(&wrapper);
            for value in &element.values {
                self.value(pen, value)?;
            }
            pen.end(&wrapper);
        }
        for role in Role::ALL.into_iter().filter(|&role| element.refs(role).next().is_some()) {
            let class = tags::target_class(element.class, role);
            self.references(pen, tags::role_wrapper(element.class, role), element.refs(role), class);
        }
        Ok(())
    }

    fn value(&self, pen: &mut Pen, value: &Value) -> Written {
        let name = tags::value_name_parts(value.kind);
        pen.start(&name);
        match value.kind {
            Kind::Xhtml if value.simplified => pen.attribute("IS-SIMPLIFIED", "true"),
            Kind::Xhtml | Kind::Enumeration => {}
            _ => pen.attribute("THE-VALUE", value.text()),
        }
        self.references(pen, "DEFINITION", [&value.definition], Class::Definition(value.kind));
        if value.kind == Kind::Enumeration {
            self.references(pen, "VALUES", value.literals(), Class::Literal);
        } else if value.kind == Kind::Xhtml {
            pen.with_markup(&["THE-VALUE"], &self.rich_text(value.text(), &self.scope)?);
            if let Some(original) = &value.original {
                pen.with_markup(&["THE-ORIGINAL-VALUE"], &self.rich_text(original, &self.scope)?);
            }
        }
        pen.end(&name);
        Ok(())
    }

    fn references<'r>(&self, pen: &mut Pen, wrapper: &str, all: impl IntoIterator<Item = &'r Ref>, expected: Class) {
        pen.start(&[wrapper]);
        for reference in all {
            self.reference(pen, reference, expected);
        }
        pen.end(&[wrapper]);
    }

    fn reference(&self, pen: &mut Pen, reference: &Ref, expected: Class) {
        let class = reference.id().map_or(expected, |id| self.model[id].class);
        let [stem, kind] = tags::class_name_parts(class);
        pen.with_text(&[stem, kind, "-REF"], self.model.identifier_of(reference));
    }

    pub fn rich_text(&self, markup: &str, scope: &Scope) -> Written<String> {
        let bound = namespace::bind(&xml::strict::respelled(markup)?, scope)?;
        Ok(if bound.contains('\n') { bound.replace("\r\n", "\n").replace('\n', self.line_end) } else { bound })
    }
}

fn attributes(pen: &mut Pen, element: &Element, table: &[(Field, &str)]) {
    for (field, name) in table {
        if let Some(value) = element.field(*field) {
            pen.attribute(name, value);
        }
    }
}

/// Fields that are attributes of an element inside a wrapper.
fn wrapped_fields(pen: &mut Pen, element: &Element, [wrapper, inner]: [&str; 2], table: &[(Field, &str)]) {
    pen.start(&[wrapper]);
    pen.start(&[inner]);
    attributes(pen, element, table);
    pen.end(&[inner]);
    pen.end(&[wrapper]);
}
