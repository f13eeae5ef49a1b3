//! Finds, for each element that changed, the smallest changes to its XML.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::fresh::{Fresh, Markup};
use super::pen::Style;
use super::splices::Splices;
use super::{Piece, namespace};
use crate::format::extensions;
use crate::format::package::Source;
use crate::model::{Class, Element, Id, Kind, Model, Ref, Role, Section, Value, kept_in_order};
use crate::tags;
use crate::xml::{self, Cursor, Tag};

type Patch<T = ()> = Result<T, xml::Error>;

pub(super) struct Patcher<'a> {
    source: &'a Source,
    old: &'a Model,
    new: &'a Model,
    fresh: Fresh<'a>,
    splices: Splices<'a>,
    /// Members for sections that had none.
    first_members: Vec<(Section, Vec<Markup<'a>>)>,
}

/// A member of a list, after the edits.
enum Member<'a> {
    /// The old member with this index, at its old place.
    Kept(usize),
    New(Markup<'a>),
}

impl<'a> Patcher<'a> {
    pub fn new(source: &'a Source, old: &'a Model, new: &'a Model) -> Patch<Self> {
        let text = source.text.as_str();
        let root = start_tag(text, source.outline.root.clone())?;
        let crlf = text.find('\n').is_some_and(|at| text[..at].ends_with('\r'));
        let scope = namespace::everywhere(text, root, &source.outline.extensions);
        let splices = Splices::new(text);
        let fresh = Fresh {
            model: new,
            style: Style::new(text, root, &scope),
            scope,
            line_end: if crlf { "\r\n" } else { "\n" },
        };
        Ok(Self { source, old, new, fresh, splices, first_members: Vec::new() })
    }

    pub fn patch_all(&mut self, changed: &[Id]) -> Patch {
        let mut gone = HashSet::new();
        for &id in changed {
            // An added or a removed element is written, or left out, by its parent.
            match (self.old.get(id), self.new.get(id)) {
                (Some(old), Some(new)) => self.element(id, old, new)?,
                (Some(old), None) => drop(gone.insert(&*old.identifier)),
                (None, _) => {}
            }
        }
        if !self.first_members.is_empty() {
            self.fill_sections()?;
        }
        if !gone.is_empty() && !self.source.outline.extensions.is_empty() {
            // An identifier that occurs twice lives on in its twin.
            for (_, element) in self.new.iter() {
                gone.remove(&*element.identifier);
            }
            gone.remove("");
            for tree in self.source.extensions()? {
                for range in extensions::stale(&tree, &gone) {
                    self.splices.remove(range);
                }
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Patch<Vec<Piece>> {
        self.splices.finish(&self.fresh)
    }

    fn element(&mut self, id: Id, old: &Element, new: &'a Element) -> Patch {
        if let Class::Section(section) = new.class {
            let members = self.children(old, new);
            if !members.is_empty() {
                self.first_members.push((section, members));
            }
            return Ok(());
        }
        let Some(span) = old.span else {
            return if new.identifier.is_empty() && new.fields.is_empty() { Ok(()) } else { self.add_header(id) };
        };
        let tag = start_tag(&self.source.text, span.range())?;
        for (field, name) in tags::ATTRIBUTES.into_iter().filter(|(field, _)| old.field(*field) != new.field(*field)) {
            self.splices.set_attribute(tag, name, new.field(field));
        }
        let wrapped = [
            (tags::values_wrapper(new.class), self.values(old, new)?),
            (tags::children_wrapper(new.class), self.children(old, new)),
        ];
        if new.class != Class::Header && old.refs == new.refs && wrapped.iter().all(|(_, items)| items.is_empty()) {
            return Ok(());
        }
        // Only now is the element read again, which for a large specification takes a moment.
        let tree = self.tree(span.range(), 2)?;
        if new.class == Class::Header {
            self.header(&tree, old, new);
        }
        for role in Role::ALL {
            let references = |element: &Element| element.refs(role).cloned().collect::<Vec<_>>();
            let class = tags::target_class(new.class, role);
            self.references(&tree, tags::role_wrapper(new.class, role), class, &references(old), &references(new));
        }
        for (wrapper, items) in wrapped {
            self.put_in(&tree, wrapper, items);
        }
        Ok(())
    }

    fn header(&mut self, tree: &xml::Element<'a>, old: &Element, new: &Element) {
        for (index, (field, name)) in tags::HEADER.into_iter().enumerate() {
            // Of a field that is given twice, the reader takes the last.
            match (tree.elements().rfind(|child| child.local() == name), new.field(field)) {
                _ if old.field(field) == new.field(field) => {}
                (Some(child), Some(text)) => self.splices.set_content(child, xml::escape_text(text)),
                (Some(child), None) => self.splices.remove(child.range()),
                (None, text) => {
                    self.put_in_order(
                        tree,
                        &tags::HEADER[index + 1..],
                        Markup::Holder(name, xml::escape_text(text.unwrap_or_default())),
                    );
                }
            }
        }
    }

    fn add_header(&mut self, id: Id) -> Patch {
        let root = self.tree(self.source.outline.root.clone(), 2)?;
        let header = Markup::Placed(id);
        match root.child("THE-HEADER") {
            Some(wrapper) => self.splices.append(wrapper, vec![header]),
            None => {
                let later = [((), "CORE-CONTENT"), ((), "TOOL-EXTENSIONS")];
                self.put_in_order(&root, &later, Markup::Wrapper("THE-HEADER", vec![header]));
            }
        }
        Ok(())
    }

    fn fill_sections(&mut self) -> Patch {
        let root = self.tree(self.source.outline.root.clone(), 4)?;
        let core = root.child("CORE-CONTENT");
        let content = core.and_then(|core| core.child("REQ-IF-CONTENT"));
        let mut homeless = Vec::new();
        for (section, members) in std::mem::take(&mut self.first_members) {
            let name = tags::SECTIONS[section as usize].1;
            match (content, content.and_then(|content| content.child(name))) {
                (_, Some(list)) => self.splices.append(list, members),
                (Some(content), None) => {
                    self.put_in_order(content, &tags::SECTIONS[section as usize + 1..], Markup::Wrapper(name, members));
                }
                (None, None) => homeless.push(Markup::Wrapper(name, members)),
            }
        }
        if !homeless.is_empty() {
            let content = vec![Markup::Wrapper("REQ-IF-CONTENT", homeless)];
            match core {
                Some(core) => self.splices.append(core, content),
                None => self.put_in_order(&root, &[((), "TOOL-EXTENSIONS")], Markup::Wrapper("CORE-CONTENT", content)),
            }
        }
        Ok(())
    }

    /// Like [`Self::list`].
    fn children(&mut self, old: &Element, new: &Element) -> Vec<Markup<'a>> {
        if old.children == new.children {
            return Vec::new();
        }
        let places: Vec<_> = old.children.iter().filter_map(|&child| Some(self.old[child].span?.range())).collect();
        let mut members = Vec::new();
        for (&child, kept) in new.children.iter().zip(kept_in_order(&old.children, &new.children)) {
            members.push(kept.map_or(Member::New(Markup::Placed(child)), Member::Kept));
        }
        self.list(&places, members)
    }

    /// Like [`Self::list`].
    fn values(&mut self, old: &Element, new: &'a Element) -> Patch<Vec<Markup<'a>>> {
        let places: Vec<_> = old.values.iter().filter_map(|value| Some(value.span?.range())).collect();
        let by_span: HashMap<_, _> = old.values.iter().enumerate().map(|(index, value)| (value.span, index)).collect();
        let mut members = Vec::new();
        for value in &new.values {
            members.push(match by_span.get(&value.span) {
                Some(&index) if self.value(places[index].clone(), &old.values[index], value)? => Member::Kept(index),
                _ => Member::New(Markup::Value(value)),
            });
        }
        Ok(self.list(&places, members))
    }

    /// Changes a value where it stands. Returns false if it has to be written anew.
    fn value(&mut self, place: Range<usize>, old: &Value, new: &Value) -> Patch<bool> {
        if old == new {
            return Ok(true);
        }
        let tree = self.tree(place, 2)?;
        let misplaced = match new.kind {
            Kind::Xhtml => tree.tag.attribute("THE-VALUE").is_some(),
            _ => tree.child("THE-VALUE").is_some(),
        };
        let is_doubled = |name| tree.elements().filter(|child| child.local() == name).count() > 1;
        if old.kind != new.kind || misplaced || is_doubled("THE-VALUE") || is_doubled("THE-ORIGINAL-VALUE") {
            return Ok(false);
        }
        let definition = |value: &Value| [value.definition.clone()];
        self.references(&tree, "DEFINITION", Class::Definition(new.kind), &definition(old), &definition(new));
        match new.kind {
            Kind::Enumeration => self.references(&tree, "VALUES", Class::Literal, old.literals(), new.literals()),
            _ if old.content == new.content => {}
            Kind::Xhtml => self.rich_text(&tree, "THE-VALUE", Some(new.text()))?,
            _ => self.splices.set_attribute(tree.tag, "THE-VALUE", Some(new.text())),
        }
        if old.simplified != new.simplified {
            self.splices.set_attribute(tree.tag, "IS-SIMPLIFIED", new.simplified.then_some("true"));
        }
        if old.original != new.original {
            self.rich_text(&tree, "THE-ORIGINAL-VALUE", new.original.as_deref())?;
        }
        Ok(true)
    }

    fn rich_text(&mut self, value: &xml::Element<'a>, name: &'a str, markup: Option<&str>) -> Patch {
        let holder = value.child(name);
        let mut scope = self.fresh.scope.clone();
        scope.extend([Some(value), holder].into_iter().flatten().flat_map(|element| element.tag.namespaces()));
        match (holder, markup.map(|markup| self.fresh.rich_text(markup, &scope)).transpose()?) {
            (Some(holder), Some(markup)) => self.splices.set_content(holder, markup),
            (Some(holder), None) => self.splices.remove(holder.range()),
            (None, Some(markup)) => self.splices.append(value, vec![Markup::Holder(name, markup)]),
            (None, None) => {}
        }
        Ok(())
    }

    fn references(&mut self, owner: &xml::Element<'a>, wrapper: &'a str, class: Class, old: &[Ref], new: &[Ref]) {
        if old == new {
            return;
        }
        let wrappers = owner.elements().filter(|child| child.local() == wrapper);
        let written: Vec<_> = wrappers.flat_map(xml::Element::elements).collect();
        let before: Vec<_> = written.iter().map(|reference| reference.text().trim().to_owned()).collect();
        let after: Vec<_> = new.iter().map(|reference| self.new.identifier_of(reference).to_owned()).collect();
        let members = new.iter().zip(kept_in_order(&before, &after));
        let members = members
            .map(|(to, kept)| kept.map_or_else(|| Member::New(Markup::Reference(to.clone(), class)), Member::Kept))
            .collect();
        let first = self.list(&written.iter().map(|reference| reference.range()).collect::<Vec<_>>(), members);
        self.put_in(owner, wrapper, first);
    }

    /// Turns the list whose members stand at `places` into `members`. If it was empty, there is nothing to insert
    /// beside, and the new members are returned for the caller to place.
    fn list(&mut self, places: &[Range<usize>], members: Vec<Member<'a>>) -> Vec<Markup<'a>> {
        let mut stays = vec![false; places.len()];
        // The new members, in runs. Each follows an old member, or stands before all.
        let mut runs: Vec<(usize, Vec<Markup>)> = Vec::new();
        let mut first = Vec::new();
        for member in members {
            match (member, runs.last_mut()) {
                (Member::Kept(index), _) => {
                    stays[index] = true;
                    runs.push((index, Vec::new()));
                }
                (Member::New(markup), Some((_, run))) => run.push(markup),
                (Member::New(markup), None) => first.push(markup),
            }
        }
        for (previous, run) in runs.into_iter().filter(|(_, run)| !run.is_empty()) {
            self.splices.insert_after(places[previous].clone(), run);
        }
        for (place, _) in places.iter().zip(stays).filter(|(_, stays)| !stays) {
            self.splices.remove(place.clone());
        }
        if let Some(place) = places.first()
            && !first.is_empty()
        {
            self.splices.insert_before(place.clone(), std::mem::take(&mut first));
        }
        first
    }

    fn put_in(&mut self, owner: &xml::Element<'a>, wrapper: &'a str, items: Vec<Markup<'a>>) {
        match owner.child(wrapper) {
            _ if items.is_empty() => {}
            Some(wrapper) => self.splices.append(wrapper, items),
            None => self.splices.append(owner, vec![Markup::Wrapper(wrapper, items)]),
        }
    }

    /// Adds a child before the first of those that the schema wants `later`.
    fn put_in_order<T>(&mut self, parent: &xml::Element<'a>, later: &[(T, &str)], item: Markup<'a>) {
        match later.iter().find_map(|(_, name)| parent.child(name)) {
            Some(next) => self.splices.insert_before(next.range(), vec![item]),
            None => self.splices.append(parent, vec![item]),
        }
    }

    fn tree(&self, range: Range<usize>, levels: usize) -> Patch<xml::Element<'a>> {
        xml::parse_element(&self.source.text, range, levels)
    }
}

fn start_tag(text: &str, range: Range<usize>) -> Patch<Tag<'_>> {
    let offset = range.start;
    Cursor::within(text, range).child()?.ok_or_else(|| xml::Error { offset, message: "an element is missing".into() })
}
