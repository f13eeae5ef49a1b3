//! One pass over a ReqIF document, which fills the model and leaves references for [`link`](super::link).
//!
//! Anything well formed is accepted. What the reader does not know it passes over, and the writer later copies.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::{Error, Progress, names};
use crate::model::{Class, Content, Element, Field, Id, Kind, Model, Ref, Role, Span, Text, Value, parse_bool};
use crate::xml::{self, Cursor, Tag, Token};

/// Where the large parts of a document stand.
#[derive(Debug, Clone, Default)]
pub(super) struct Outline {
    pub root: Range<usize>,
    pub extensions: Vec<Range<usize>>,
}

/// The name of the first element, if `text` starts like XML.
pub(super) fn root_name(text: &str) -> Option<&str> {
    let mut cursor = Cursor::new(text);
    loop {
        match cursor.next().ok()? {
            Token::Open(tag) => return Some(tag.local()),
            Token::Other(_) => {}
            Token::Text(text) if text.trim().is_empty() => {}
            _ => return None,
        }
    }
}

pub(super) fn read(model: &mut Model, name: &str, text: &Arc<String>, progress: &Progress) -> Result<Outline, Error> {
    let not_reqif = |reason: String| Error::NotReqif { name: name.to_owned(), reason };
    match root_name(text) {
        Some("REQ-IF") => {}
        Some("RIF") => return Err(not_reqif("it is RIF, the format before ReqIF. Ask the sender for ReqIF".into())),
        Some(other) => return Err(not_reqif(format!("it is XML that starts with <{other}>, not <REQ-IF>"))),
        None if text.trim().is_empty() => return Err(not_reqif("it is empty".into())),
        None if text.trim_start().starts_with("<?xml") => {
            return Err(not_reqif("it is cut short or damaged before its first element".into()));
        }
        None => return Err(not_reqif("it is neither XML nor a ZIP archive".into())),
    }
    let document = model.add_document();
    let mut reader = Reader {
        source: text,
        cursor: Cursor::new(text),
        model,
        document,
        progress,
        empty: Text::default(),
        fields: Vec::new(),
        values: Vec::new(),
    };
    reader.document().map_err(|error| match progress.is_cancelled() {
        true => Error::Cancelled,
        false => Error::malformed(name, text, error),
    })
}

struct Reader<'a> {
    source: &'a Arc<String>,
    cursor: Cursor<'a>,
    model: &'a mut Model,
    document: u32,
    progress: &'a Progress,
    empty: Text,
    // Scratch space, so that each element's lists are allocated once, at their final size.
    fields: Vec<(Field, Text)>,
    values: Vec<Value>,
}

type Read<T> = Result<T, xml::Error>;

impl<'a> Reader<'a> {
    fn document(&mut self) -> Read<Outline> {
        let mut outline = Outline::default();
        let start = self.cursor.child()?.map_or(0, |root| root.start);
        self.wrappers(&mut outline)?;
        outline.root = start..self.cursor.offset();
        match self.cursor.child()? {
            Some(tag) => Err(xml::Error { offset: tag.start, message: "more follows the end of the document".into() }),
            None => Ok(outline),
        }
    }

    fn wrappers(&mut self, outline: &mut Outline) -> Read<()> {
        while let Some(tag) = self.cursor.child()? {
            match (tag.local(), names::parse_class(tag.local())) {
                ("THE-HEADER" | "CORE-CONTENT" | "REQ-IF-CONTENT", _) => self.wrappers(outline)?,
                ("TOOL-EXTENSIONS", _) => {
                    self.cursor.skip()?;
                    outline.extensions.push(tag.start..self.cursor.offset());
                }
                (_, Some(Class::Header)) => self.header(tag)?,
                (_, Some(class @ Class::Section(section))) => {
                    let id = self.model.section(self.document, section);
                    let mut children = std::mem::take(&mut self.model.edit(id).children);
                    self.children(id, class, &mut children)?;
                    self.model.edit(id).children = children;
                }
                _ => drop(self.cursor.skip()?),
            }
        }
        Ok(())
    }

    fn header(&mut self, tag: Tag<'a>) -> Read<()> {
        let mut header = Element::new(Class::Header, self.document, self.attribute(tag, "IDENTIFIER"));
        while let Some(child) = self.cursor.child()? {
            let text = self.cursor.text()?;
            if let Some(field) = names::find(&names::HEADER, child.local()) {
                header.set_field(field, Some(&text));
            }
        }
        header.span = Span::new(tag.start..self.cursor.offset());
        self.model.replace(self.model.header(self.document), header);
        Ok(())
    }

    fn children(&mut self, parent: Id, class: Class, children: &mut Vec<Id>) -> Read<()> {
        while let Some(tag) = self.cursor.child()? {
            match names::parse_class(tag.local()).filter(|&child| names::may_hold(class, child)) {
                Some(class) => children.push(self.element(tag, class, parent)?),
                None => drop(self.cursor.skip()?),
            }
        }
        Ok(())
    }

    fn element(&mut self, tag: Tag<'a>, class: Class, parent: Id) -> Read<Id> {
        let (first_field, first_value) = (self.fields.len(), self.values.len());
        let identifier = self.attributes(tag)?;
        let id = self.model.push(Element::new(class, self.document, identifier));
        if id.index().is_multiple_of(1024) && !self.progress.report(tag.start, self.source.len()) {
            return Err(xml::Error { offset: tag.start, message: "cancelled".into() });
        }
        let (mut children, mut refs) = (Vec::new(), Vec::new());
        while let Some(part) = self.cursor.child()? {
            match part.local() {
                name if name == names::values_wrapper(class) => self.values()?,
                name if name == names::children_wrapper(class) => self.children(id, class, &mut children)?,
                "ALTERNATIVE-ID" => self.wrapped_fields(part, &[(Field::AlternativeId, "IDENTIFIER")])?,
                "PROPERTIES" => self.wrapped_fields(part, &names::EMBEDDED)?,
                name => match Role::ALL.into_iter().find(|&role| names::role_wrapper(class, role) == name) {
                    Some(role) => self.references(|reference| {
                        refs.reserve_exact(refs.len().max(1));
                        refs.push((role, reference));
                    })?,
                    None => drop(self.cursor.skip()?),
                },
            }
        }
        refs.sort_by_key(|(role, _)| *role);
        self.fields[first_field..].sort_by_key(|(field, _)| *field);
        let element = self.model.edit(id);
        element.span = Span::new(tag.start..self.cursor.offset());
        element.parent = Some(parent);
        element.children = children;
        element.refs = refs.into();
        element.fields = self.fields.drain(first_field..).collect();
        element.values.reserve_exact(self.values.len() - first_value);
        element.values.extend(self.values.drain(first_value..));
        Ok(id)
    }

    /// Collects the tag's fields, and returns its identifier.
    fn attributes(&mut self, tag: Tag<'a>) -> Read<Text> {
        let mut identifier = None;
        for attribute in tag.try_attributes() {
            let (name, value) = attribute?;
            if name == "IDENTIFIER" {
                identifier = Some(self.text(Tag::decode(value.trim_matches(xml::is_space))));
            } else if let Some(field) = names::find(&names::ATTRIBUTES, name) {
                self.fields.push((field, self.text(Tag::decode(value))));
            }
        }
        Ok(identifier.unwrap_or_else(|| self.empty.clone()))
    }

    /// Fields that are attributes of the element inside `wrapper`, or, in careless files, of the wrapper itself.
    fn wrapped_fields(&mut self, wrapper: Tag<'a>, fields: &[(Field, &str)]) -> Read<()> {
        let mut tag = wrapper;
        while let Some(inner) = self.cursor.child()? {
            tag = inner;
            self.cursor.skip()?;
        }
        for (field, name) in fields {
            if let Some(value) = tag.attribute(name) {
                self.fields.push((*field, self.text(value)));
            }
        }
        Ok(())
    }

    fn references(&mut self, mut found: impl FnMut(Ref)) -> Read<()> {
        while self.cursor.child()?.is_some() {
            found(Ref::Dangling(match self.cursor.text()? {
                Cow::Borrowed(text) => self.text(text.trim_matches(xml::is_space).into()),
                Cow::Owned(text) => text.trim_matches(xml::is_space).into(),
            }));
        }
        Ok(())
    }

    fn values(&mut self) -> Read<()> {
        while let Some(tag) = self.cursor.child()? {
            match names::parse_value(tag.local()) {
                Some(kind) => self.value(tag, kind)?,
                None => drop(self.cursor.skip()?),
            }
        }
        Ok(())
    }

    fn value(&mut self, tag: Tag<'a>, kind: Kind) -> Read<()> {
        let (mut text, mut simplified, mut original, mut definition) = (None, false, None, None);
        let mut literals = Vec::new();
        for attribute in tag.try_attributes() {
            match attribute? {
                // As spelled, an attribute's value is also the markup for that text.
                ("THE-VALUE", value) if kind == Kind::Xhtml => text = Some(self.text(value.into())),
                ("THE-VALUE", value) => text = Some(self.text(Tag::decode(value))),
                ("IS-SIMPLIFIED", value) => simplified = parse_bool(value) == Some(true),
                _ => {}
            }
        }
        while let Some(part) = self.cursor.child()? {
            match part.local() {
                "DEFINITION" => self.references(|reference| definition = Some(reference))?,
                "VALUES" => self.references(|reference| {
                    literals.reserve_exact(literals.len().max(1));
                    literals.push(reference);
                })?,
                "THE-VALUE" if kind == Kind::Xhtml => text = Some(self.markup(part)?),
                "THE-VALUE" if text.is_none() => text = Some(self.cursor.text().map(|text| self.text(text))?),
                "THE-ORIGINAL-VALUE" => original = Some(Box::new(self.markup(part)?)),
                _ => drop(self.cursor.skip()?),
            }
        }
        let content = match kind {
            Kind::Enumeration => Content::Literals(literals.into()),
            _ => Content::Text(text.unwrap_or_else(|| self.empty.clone())),
        };
        let definition = definition.unwrap_or_else(|| Ref::Dangling(self.empty.clone()));
        let span = Span::new(tag.start..self.cursor.offset());
        self.values.push(Value { kind, definition, content, simplified, original, span });
        Ok(())
    }

    fn markup(&mut self, tag: Tag<'a>) -> Read<Text> {
        Ok(Text::shared(self.source, tag.end()..self.cursor.skip()?))
    }

    fn attribute(&self, tag: Tag<'a>, name: &str) -> Text {
        self.text(tag.attribute(name).unwrap_or_default())
    }

    fn text(&self, text: Cow<'_, str>) -> Text {
        match xml::range_in(self.source, &text) {
            Some(range) => Text::shared(self.source, range),
            None => text.into_owned().into(),
        }
    }
}
