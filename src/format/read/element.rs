//! Reads one identifiable element, with all below it.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Read, Reader};
use crate::model::{
    Class, Content, Element, Few, Field, Id, Kind, Literals, Ref, Role, Span, Text, Traits, Value, parse_bool,
};
use crate::tags;
use crate::xml::{self, Tag};

/// An element's lists while it is read. Its fields and values are the reader's, from these places on.
struct Lists {
    first_field: usize,
    first_value: usize,
    children: Vec<Id>,
    refs: Few<(Role, Ref)>,
}

impl<'a> Reader<'a> {
    pub(super) fn children(&mut self, parent: Id, class: Class, children: &mut Vec<Id>) -> Read<()> {
        while let Some(tag) = self.cursor.child()? {
            match tags::parse_class(tag.local()).filter(|&child| tags::may_hold(class, child)) {
                Some(class) => children.push(match self.adopt(tag, parent)? {
                    Some(id) => id,
                    None => self.element(tag, class, parent)?,
                }),
                None => self.pass_over(tag)?,
            }
        }
        Ok(())
    }

    /// This recurses for each level of a hierarchy, so it leaves the work to functions that do not.
    pub(super) fn element(&mut self, tag: Tag<'a>, class: Class, parent: Id) -> Read<Id> {
        let first_field = self.fields.len();
        let first_value = self.values.len();
        let mut lists = Lists { first_field, first_value, children: Vec::new(), refs: Few::new() };
        let id = self.begin(tag, class)?;
        while let Some(part) = self.cursor.child()? {
            match part.local() {
                name if name == tags::children_wrapper(class) => self.children(id, class, &mut lists.children)?,
                name => self.part(part, name, class, &mut lists.refs)?,
            }
        }
        self.finish(id, tag, parent, lists);
        Ok(id)
    }

    /// Adds the element, and collects the fields of its tag.
    fn begin(&mut self, tag: Tag<'a>, class: Class) -> Read<Id> {
        let mut identifier = None;
        for attribute in tag.try_attributes() {
            let (name, value) = attribute?;
            if name == "IDENTIFIER" {
                identifier = Some(self.text(Tag::decode(value.trim_matches(xml::is_space))));
            } else if let Some(field) = tags::find(&tags::ATTRIBUTES, name) {
                self.fields.push((field, self.text(Tag::decode(value))));
            }
        }
        Ok(self.model.push(Element::new(class, self.context.document, identifier.unwrap_or_else(|| self.empty()))))
    }

    fn part(&mut self, part: Tag<'a>, name: &str, class: Class, refs: &mut Few<(Role, Ref)>) -> Read<()> {
        match name {
            _ if name == tags::values_wrapper(class) => self.values(),
            "ALTERNATIVE-ID" => self.wrapped_fields(part, &[(Field::AlternativeId, "IDENTIFIER")]),
            "PROPERTIES" => self.wrapped_fields(part, &tags::EMBEDDED),
            _ => match Role::ALL.into_iter().find(|&role| tags::role_wrapper(class, role) == name) {
                Some(Role::Type) if class == Class::Object => {
                    self.usual_references(part, 0, tags::target_class(class, Role::Type), |to| {
                        refs.push((Role::Type, to))
                    })
                }
                Some(role) => self.references(tags::target_class(class, role), |to| refs.push((role, to))),
                None => self.cursor.skip().map(drop),
            },
        }
    }

    fn finish(&mut self, id: Id, tag: Tag<'a>, parent: Id, lists: Lists) {
        let Lists { first_field, first_value, children, mut refs } = lists;
        refs.sort_by_key(|(role, _)| *role);
        self.fields[first_field..].sort_by_key(|(field, _)| *field);
        let element = self.model.edit(id);
        element.span = Span::new(tag.start..self.cursor.offset());
        element.parent = Some(parent);
        element.children = children;
        refs.shrink_to_fit();
        element.refs = refs;
        element.fields.reserve_exact(self.fields.len() - first_field);
        element.fields.extend(self.fields.drain(first_field..));
        element.values.reserve_exact(self.values.len() - first_value);
        element.values.extend(self.values.drain(first_value..));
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

    /// What is known by now is linked at once, while its name is still in the cache.
    fn references(&mut self, class: Class, mut found: impl FnMut(Ref)) -> Read<()> {
        while self.cursor.child()?.is_some() {
            let text = self.cursor.text()?;
            let identifier = text.trim_matches(xml::is_space);
            let known = self.context.identifiers.and_then(|known| known.find(self.context.document, class, identifier));
            found(known.map_or_else(|| Ref::Dangling(self.text(identifier.into())), Ref::To));
        }
        Ok(())
    }

    /// Like [`Self::references`], for a `wrapper` that mostly names one of a few elements.
    fn usual_references(
        &mut self,
        wrapper: Tag<'a>,
        slot: usize,
        class: Class,
        mut found: impl FnMut(Ref),
    ) -> Read<()> {
        if let Some(&id) = self.known_references.pass(slot, wrapper, &mut self.cursor) {
            found(Ref::To(id));
            return Ok(());
        }
        let mut ids = Few::new();
        self.references(class, |reference| {
            ids.push(reference.id());
            found(reference);
        })?;
        if let [Some(id)] = ids[..] {
            self.known_references.remember(slot, wrapper, &self.cursor, id);
        }
        Ok(())
    }

    fn values(&mut self) -> Read<()> {
        // An attribute mostly follows the same one.
        let mut slot = 0;
        while let Some(tag) = self.cursor.child()? {
            let Some(kind) = tags::parse_value(tag.local()) else {
                self.cursor.skip()?;
                continue;
            };
            let value = self.value(tag, kind, slot)?;
            slot = value.definition.id().map_or(0, Id::index);
            self.values.push(value);
        }
        Ok(())
    }

    fn value(&mut self, tag: Tag<'a>, kind: Kind, slot: usize) -> Read<Value> {
        let mut text = None;
        let mut simplified = false;
        for attribute in tag.try_attributes() {
            match attribute? {
                // As spelled, an attribute's value is also the markup for that text.
                ("THE-VALUE", value) if kind == Kind::Xhtml => text = Some(self.text(value.into())),
                ("THE-VALUE", value) => text = Some(self.text(Tag::decode(value))),
                ("IS-SIMPLIFIED", value) => simplified = parse_bool(value) == Some(true),
                _ => {}
            }
        }
        let (traits, literals) = match self.known_values.pass(slot, tag, &mut self.cursor) {
            Some((traits, literals)) => (Arc::clone(traits), literals.clone()),
            None => self.value_parts(tag, kind, slot, &mut text)?,
        };
        let content = match literals {
            Some(literals) => Content::Literals(literals),
            None => Content::Text(text.unwrap_or_else(|| self.empty())),
        };
        let mut value = Value { traits, content, span: Span::new(tag.start..self.cursor.offset()) };
        if simplified {
            value.traits = self.shared.traits(Traits { simplified, ..Traits::clone(&value.traits) });
        }
        Ok(value)
    }

    /// All that stands inside a value. `text` is what its tag has given.
    fn value_parts(
        &mut self,
        tag: Tag<'a>,
        kind: Kind,
        slot: usize,
        text: &mut Option<Text>,
    ) -> Read<(Arc<Traits>, Option<Literals>)> {
        let mut original = None;
        let mut definition = None;
        let mut literals = Few::new();
        let mut has_only_references = true;
        while let Some(part) = self.cursor.child()? {
            let name = part.local();
            has_only_references &= matches!(name, "DEFINITION" | "VALUES");
            match name {
                "DEFINITION" => {
                    self.usual_references(part, slot + 1, Class::Definition(kind), |found| definition = Some(found))?;
                }
                "VALUES" => self.references(Class::Literal, |reference| literals.push(reference))?,
                "THE-VALUE" if kind == Kind::Xhtml => *text = Some(self.markup(part)?),
                "THE-VALUE" if text.is_none() => *text = Some(self.cursor.text().map(|text| self.text(text))?),
                "THE-ORIGINAL-VALUE" => original = Some(self.markup(part)?),
                _ => drop(self.cursor.skip()?),
            }
        }
        let definition = definition.unwrap_or_else(|| Ref::Dangling(self.empty()));
        let traits = self.shared.traits(Traits { kind, definition, simplified: false, original });
        let parts = (traits, (kind == Kind::Enumeration).then(|| self.shared.literals(&literals)));
        if has_only_references {
            self.known_values.remember(slot, tag, &self.cursor, parts.clone());
        }
        Ok(parts)
    }

    fn markup(&mut self, tag: Tag<'a>) -> Read<Text> {
        Ok(self.whole.part(tag.end()..self.cursor.skip()?))
    }

    fn empty(&self) -> Text {
        self.whole.part(0..0)
    }

    pub(super) fn text(&self, text: Cow<'_, str>) -> Text {
        match xml::range_in(self.context.source, &text) {
            Some(range) => self.whole.part(range),
            None => text.into_owned().into(),
        }
    }
}
