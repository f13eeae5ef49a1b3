//! The operations that every edit is made of. One that is rejected changes nothing.

pub(crate) mod copies;
mod dialect;
mod rollback;
mod table_copy;

use std::sync::Arc;

use hashbrown::HashSet;

use crate::access::{self, Place, Refusal, Request};
use crate::edit::{Edited, Rejected, datatype, invalid, newcomer, spelling};
use crate::format::Draft;
use crate::model::{
    Class, Content, Definition, DefinitionId, Element, ElementId, Field, Id, Kind, Model, Ref, Role, Value,
};
use crate::{richtext, xml};
use rollback::Revocable;

/// Under whose rights an edit is made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Acting {
    AsRecipient,
    AsOwner,
}

/// How deep rows may be nested. Each level takes two of the XML's.
const MAX_LEVELS: usize = xml::MAX_DEPTH / 2 - 12;

pub(in crate::edit) const REQUIRED_IN_HEADER: [Field; 5] =
    [Field::CreationTime, Field::ToolId, Field::Version, Field::SourceToolId, Field::Title];

pub(crate) struct Transaction<'a> {
    before: &'a Draft,
    draft: Revocable,
    owner: bool,
    /// The name that the user signs comments with.
    pub(in crate::edit) author: Option<String>,
    /// It builds a new file out of the user's own document, whose values go as they are, faults included.
    is_extract: bool,
    beyond_marks: bool,
    /// It repeats edits that were checked when they were made, or makes repairs.
    pub(in crate::edit) is_unchecked: bool,
    /// Its values are someone else's work, so they are not signed with the user's name.
    pub(in crate::edit) is_carried: bool,
    /// Elements whose time of change was set on purpose.
    dated: HashSet<Id>,
}

impl<'a> Transaction<'a> {
    pub(in crate::edit) fn new(before: &'a Draft, owner: bool) -> Self {
        let draft = Revocable::new(before.clone());
        Self {
            before,
            draft,
            owner,
            author: None,
            is_extract: false,
            beyond_marks: false,
            is_unchecked: false,
            is_carried: false,
            dated: HashSet::new(),
        }
    }

    /// Only [`template`](crate::edit::template) may, on the empty document that it has just made.
    pub(in crate::edit) fn make_extract(&mut self) {
        self.is_extract = true;
    }

    pub fn model(&self) -> &Model {
        &self.draft().model
    }

    /// The model when the transaction began. Ask this one for placements and relations: the current one would index
    /// them anew after each change of shape.
    pub fn before(&self) -> &'a Model {
        &self.before.model
    }

    /// The model as the file was opened.
    pub fn opened(&self) -> &'a Model {
        &self.before.package.model
    }

    pub fn is_owner(&self) -> bool {
        self.owner
    }

    /// Runs `steps` with the access rules lifted, or in force, whatever the editor's mode.
    pub fn acting<T>(&mut self, acting: Acting, steps: impl FnOnce(&mut Self) -> T) -> T {
        let mode = std::mem::replace(&mut self.owner, acting == Acting::AsOwner);
        let result = steps(self);
        self.owner = mode;
        result
    }

    /// For `steps` that put back what the sender wrote. They need no right, and are nobody's work.
    pub fn restoring<T>(&mut self, steps: impl FnOnce(&mut Self) -> T) -> T {
        let was_beyond_marks = self.beyond_marks;
        self.is_carried = true;
        let result = self.acting(Acting::AsOwner, steps);
        self.beyond_marks = was_beyond_marks;
        result
    }

    pub fn draft(&self) -> &Draft {
        self.draft.draft()
    }

    /// Makes all of `steps` or, if they fail, none. The transaction goes on either way.
    pub fn whole<T, E>(&mut self, steps: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        let savepoint = self.draft.savepoint();
        let was_beyond_marks = self.beyond_marks;
        let result = steps(self);
        if result.is_ok() {
            self.draft.release(savepoint);
        } else {
            self.draft.roll_back(savepoint);
            self.beyond_marks = was_beyond_marks;
        }
        result
    }

    /// Sets or clears a value. For a definition's default, the definition is the place too.
    pub fn set_value(&mut self, place: Place, definition: DefinitionId, content: Option<Content>) -> Edited {
        self.set_one_value(place, definition, content)?;
        copies::follow(self, place.owner, definition);
        table_copy::follow(self, place.owner, definition);
        Ok(())
    }

    /// Leaves alone the copies of the owner that other documents of an archive have.
    pub(in crate::edit) fn set_one_value(
        &mut self,
        place: Place,
        definition: DefinitionId,
        content: Option<Content>,
    ) -> Edited {
        let owner = &self.model()[place.owner];
        let old = owner.value(definition);
        let Some(kind) = self.model()[definition].kind() else { return invalid("This is not an attribute.") };
        // An emptied text or choice stays, so that the sender can tell it from one that was left out.
        let emptied = || match kind {
            _ if place.owner == definition => None,
            Kind::String => Some(Content::Text("".into())),
            Kind::Xhtml => Some(Content::Text(richtext::from_plain("").into())),
            Kind::Enumeration => Some(Content::Literals(Default::default())),
            _ => None,
        };
        let shown = self.model().at(place.owner).value_or_default(definition);
        let content = content.or_else(|| shown.and_then(|_| emptied()));
        let template = old.or_else(|| self.opened().get(place.owner)?.value(definition));
        let value = content.map(|content| match template {
            Some(template) if template.content == content => template.with(content, |traits| traits.kind = kind),
            // With the flag and the original left on it, the next tool would restore the old text over the new.
            Some(template) => Value { span: template.span, ..Value::new(kind, definition, content) },
            None => Value::new(kind, definition, content),
        });
        self.put_value(place, definition, value)
    }

    /// Sets a value from what was typed: one text, or the names of several choices.
    pub fn set_texts(&mut self, place: Place, definition: DefinitionId, texts: &[&str]) -> Edited {
        // That a cell is locked matters more than what would not have fitted in it.
        self.permit(Request::Value(place, definition), &[place.owner, definition.into()])?;
        let named = |name: &&str| datatype::literal_named(self.model().at(definition), name).map(Ref::to);
        let content = match texts {
            [text] => datatype::content_from_text(self.model().at(definition), text)?,
            _ if self.model()[definition].kind() != Some(Kind::Enumeration) => {
                return invalid(format!("{} takes one value.", self.model()[definition].name()));
            }
            names => {
                Some(Content::Literals(names.iter().filter(|name| !name.is_empty()).map(named).collect::<Edited<_>>()?))
            }
        };
        self.set_value(place, definition, content)
    }

    /// Like [`Self::set_value`], with everything about the value given.
    pub fn put_value(&mut self, place: Place, definition: DefinitionId, value: Option<Value>) -> Edited {
        self.permit(Request::Value(place, definition), &[place.owner, definition.into()])?;
        let lacks_datatype = self.model()[definition].refs(Role::Type).next().is_none();
        if value.is_some() && place.owner == definition && lacks_datatype && !self.is_extract {
            return invalid("This attribute has no datatype, so it cannot have a default.");
        }
        self.store(place.owner, definition, value)
    }

    /// Puts back the text that a tool replaced by a simpler one.
    pub fn restore_original(&mut self, place: Place, definition: DefinitionId) -> Edited {
        let value = self.model()[place.owner].value(definition).filter(|value| value.simplified).cloned();
        let Some((original, value)) = value.and_then(|value| Some((value.original.clone()?, value))) else {
            return invalid("The file does not hold the original of this text.");
        };
        self.permit(Request::Restore(place, definition), &[place.owner])?;
        let restored = value.with(Content::Text(original), |traits| {
            traits.simplified = false;
            traits.original = None;
        });
        self.write_value(place.owner, definition, Some(restored));
        Ok(())
    }

    pub fn set_field(&mut self, id: Id, field: Field, text: Option<&str>) -> Edited {
        let mut element = self.model()[id].clone();
        let text = text.map(xml::allowed_text);
        if element.field(field) == text.as_deref() {
            return Ok(());
        }
        self.permit(Request::Field(id, field), &[id])?;
        element.set_field(field, text.as_deref());
        if self.opened().get(id).is_none_or(|opened| opened.field(field) != element.field(field)) {
            datatype::check_field(self.model(), id, &element, field)?;
        }
        // A header's missing fields were completed together, and only together do they go without a new fault.
        if text.is_none() && REQUIRED_IN_HEADER.contains(&field) {
            let missing = REQUIRED_IN_HEADER
                .into_iter()
                .filter(|&other| self.opened().get(id).is_some_and(|opened| opened.field(other).is_none()));
            for other in missing {
                element.set_field(other, None);
            }
        }
        if field == Field::LastChange {
            self.dated.insert(id);
        }
        self.draft.replace(id, element);
        Ok(())
    }

    pub fn set_refs(&mut self, id: Id, role: Role, references: Vec<Ref>) -> Edited {
        if !self.model()[id].refs(role).eq(&references) {
            self.permit(Request::Refs(id, role), &[id])?;
            let mut element = self.model()[id].clone();
            element.set_refs(role, references);
            let is_as_opened = self.opened().get(id).is_some_and(|opened| opened.refs(role).eq(element.refs(role)));
            if !is_as_opened && newcomer::check_references(self.model(), &self.model()[id]).is_ok() {
                newcomer::check_references(self.model(), &element)?;
            }
            self.draft.replace(id, element);
        }
        Ok(())
    }

    /// A blank element for `parent`'s document, with an identifier that no other in the world has.
    pub fn blank(&self, class: Class, parent: Id) -> Element {
        Element::new(class, self.model()[parent].document, super::new_identifier().into())
    }

    /// Adds an element that has no children yet, at `index` or else at the end.
    pub fn add(&mut self, parent: Id, index: Option<usize>, mut element: Element) -> Edited<Id> {
        self.permit(Request::Add { parent, class: element.class }, &[parent])?;
        self.check_depth(parent, 1)?;
        if !self.is_extract {
            element = newcomer::admit(self.model(), parent, element)?;
        }
        let dated = element.field(Field::LastChange).is_some();
        for value in &mut element.values {
            value.span = None;
        }
        let document = self.model()[parent].document;
        let id =
            self.draft.push(Element { span: None, parent: Some(parent), document, children: Vec::new(), ..element });
        if dated {
            self.dated.insert(id);
        }
        self.draft.insert(id, parent, index);
        Ok(id)
    }

    /// Like [`Self::add`], for an element whose class the caller has chosen.
    pub fn add_typed<I: ElementId>(&mut self, parent: Id, index: Option<usize>, element: Element) -> Edited<I> {
        let id = self.add(parent, index, element)?;
        self.typed(id)
    }

    /// An element as one of the class that it should have. A file may use one of our identifiers for something else.
    pub fn typed<I: ElementId>(&self, id: Id) -> Edited<I> {
        let element = self.model().at(id);
        I::of(element)
            .ok_or_else(|| Rejected::Invalid(format!("“{}” is the identifier of something else.", element.identifier)))
    }

    /// Brings back a removed element as it was opened, without its children.
    pub fn reinstate(&mut self, id: Id, parent: Id, index: usize) -> Edited {
        let Some(element) = self.opened().get(id) else { return Ok(()) };
        if self.model().get(id).is_some() {
            return Ok(());
        }
        self.permit(Request::Add { parent, class: element.class }, &[parent])?;
        self.draft.replace(id, Element { parent: Some(parent), children: Vec::new(), ..element.clone() });
        self.draft.insert(id, parent, Some(index));
        Ok(())
    }

    /// Brings back a removed element as it was when it went, without its children. Among those of `parent` it stands
    /// in the order in which they were read.
    pub fn revive(&mut self, id: Id, parent: Id) -> Edited {
        if self.model().get(id).is_some() {
            return Ok(());
        }
        self.permit(Request::Add { parent, class: self.model()[id].class }, &[parent])?;
        let element =
            Element { removed: false, parent: Some(parent), children: Vec::new(), ..self.model()[id].clone() };
        let index = self.model()[parent].children.partition_point(|&sibling| sibling < id);
        self.draft.replace(id, element);
        self.draft.insert(id, parent, Some(index));
        Ok(())
    }

    /// `index` counts the new siblings, without the element itself.
    pub fn relocate(&mut self, id: Id, parent: Id, index: usize) -> Edited {
        let model = self.model();
        if model.ancestry(parent).any(|above| above == id) {
            return invalid("A row cannot be moved into itself.");
        }
        if model[id].document != model[parent].document {
            return invalid("A row cannot be moved to another document of the archive.");
        }
        let Some((old_parent, old_index)) = model.position(id).filter(|&at| at != (parent, index)) else {
            return Ok(());
        };
        let lowest =
            model.subtree(id).map(|below| model.ancestry(below).take_while(|&above| above != old_parent).count());
        self.check_depth(parent, lowest.max().unwrap_or(1))?;
        match self.before().get(parent) {
            Some(_) => match self.permit(Request::Move { id, parent }, &[id]) {
                // A row may get back the rights that it came with.
                Err(Rejected::Access(Refusal::Unlocks)) if !self.unlocks_more_than_opened(id, parent) => {}
                answer => answer?,
            },
            None => self.permit(Request::Remove(id), &[id])?,
        }
        self.draft.edit(old_parent).children.remove(old_index);
        self.draft.edit(id).parent = Some(parent);
        self.draft.insert(id, parent, Some(index));
        Ok(())
    }

    fn unlocks_more_than_opened(&self, id: Id, parent: Id) -> bool {
        let granted: Vec<_> = access::editable_set(self.before().at(parent)).map(Definition::id).collect();
        let mut heirs = access::heirs(self.before().at(id)).into_iter().map(Id::from);
        heirs.any(|node| self.opened().get(node).is_some() && access::would_gain(self.opened().at(node), &granted))
    }

    /// Removes elements with all below them. Nothing may refer to them when the transaction ends.
    pub fn remove(&mut self, ids: &[Id]) -> Edited {
        let gone: HashSet<Id> = ids.iter().flat_map(|&id| self.model().subtree(id)).collect();
        if !self.owner {
            access::check_deletion(self.before(), gone.iter().copied(), self.author.as_deref())
                .map_err(Rejected::Access)?;
        }
        let parents: HashSet<Id> = ids.iter().filter_map(|&id| self.model()[id].parent).collect();
        for &id in ids {
            // A relation that only loses its target was not the recipient's to remove, so it is checked like any other.
            self.permit(Request::Remove(id), &[id])?;
        }
        for parent in parents {
            self.draft.edit(parent).children.retain(|child| !gone.contains(child));
        }
        for id in gone {
            self.draft.edit(id).removed = true;
        }
        Ok(())
    }

    /// Keeps a file for rich text to refer to, and returns its address.
    pub fn attach(&mut self, name: &str, bytes: Arc<[u8]>) -> String {
        self.draft.attach(name, bytes)
    }

    /// For recovery, whose edits were checked when they were made, and for repairs, which need no right. `ids` keep
    /// their times of change.
    pub(in crate::edit) fn unchecked(&mut self, ids: impl IntoIterator<Item = Id>, beyond_marks: bool) -> &mut Draft {
        self.dated.extend(ids);
        self.beyond_marks |= beyond_marks;
        self.is_unchecked = true;
        self.is_carried = true;
        self.draft.unlogged()
    }

    /// Says that the values come from another file.
    pub fn mark_as_carried(&mut self) {
        self.is_carried = true;
    }

    /// For internal columns, which no rule of the sender's covers.
    pub(in crate::edit) fn internal(&mut self) -> &mut Model {
        &mut self.draft.unlogged().model
    }

    /// Returns the new draft, and whether it went beyond the marks.
    pub(in crate::edit) fn finish(mut self, saved: &Model) -> Edited<(Draft, bool)> {
        if !self.owner && !self.is_unchecked {
            self.keep_dialects()?;
        }
        let changed: Vec<_> = self.model().changed_since(self.before()).collect();
        let model = self.model();
        let dangling = |element: &Element| element.targets().find(|&target| model.get(target).is_none());
        let in_use = if changed.iter().any(|&id| model[id].removed) {
            model.iter().find_map(|(_, element)| dangling(element))
        } else {
            changed.iter().find_map(|&id| dangling(&model[id]))
        };
        if let Some(id) = in_use {
            let what = model[id].class.label().to_lowercase();
            let name = model[id].name();
            return match self.before().get(id) {
                Some(_) => invalid(format!("The {what} “{name}” is still in use.")),
                None => invalid(format!("This needs the {what} “{name}”, which was removed.")),
            };
        }
        let now = spelling::stamp();
        let has_internal = self.model().has_internal();
        for id in changed.into_iter().filter(|id| !self.dated.contains(id)) {
            let Some(mut element) = self.model().get(id).cloned() else { continue };
            if matches!(element.class, Class::Header | Class::Section(_)) {
                continue;
            }
            let model = self.model();
            let is_outwardly = |earlier: Option<&Element>, element: &Element| match earlier {
                Some(earlier) if has_internal => model.outward(earlier) == model.outward(element),
                earlier => earlier == Some(element),
            };
            // A note in an internal column is no change of the document.
            if has_internal && is_outwardly(self.before().get(id), &element) {
                continue;
            }
            // An element that is again as it was saved has not changed since.
            element.set_field(Field::LastChange, saved.get(id).and_then(|saved| saved.field(Field::LastChange)));
            if !is_outwardly(saved.get(id), &element) {
                element.set_field(Field::LastChange, Some(&now));
            }
            self.draft.replace(id, element);
        }
        Ok((self.draft.into_draft(), self.beyond_marks))
    }

    fn keep_dialects(&mut self) -> Edited {
        for document in 0..self.model().documents().len() as u32 {
            dialect::keep(self, document)?;
        }
        Ok(())
    }

    /// Rights are those at the start of the transaction, so that no step can earn the right to the next.
    /// What the transaction itself added was checked as it came in.
    fn permit(&mut self, request: Request, about: &[Id]) -> Edited {
        if about.iter().any(|&id| self.before().get(id).is_none()) {
            return Ok(());
        }
        let request = match request {
            Request::Value(place, definition) if place.node.is_some_and(|node| self.before().get(node).is_none()) => {
                Request::Value(place.owner.into(), definition)
            }
            other => other,
        };
        if let Request::Value(place, definition) = request
            && !self.owner
        {
            access::check_author(self.before(), place.owner, definition, self.author.as_deref())
                .map_err(Rejected::Access)?;
        }
        match access::check(self.before(), request) {
            // A column that was added here, such as a partner's own, is nothing that the sender has marked.
            Err(_)
                if self.owner
                    && matches!(request, Request::Value(_, id) if access::is_added_attribute(self.before().at(id))) =>
            {
                Ok(())
            }
            Err(_) if self.owner => {
                self.beyond_marks =
                    self.beyond_marks || access::restricts(self.opened(), self.before()[about[0]].document);
                Ok(())
            }
            answer => answer.map_err(Rejected::Access),
        }
    }

    fn store(&mut self, owner: Id, definition: DefinitionId, value: Option<Value>) -> Edited {
        let model = self.model();
        let old = model[owner].value(definition);
        let belongs = owner == definition || old.is_some() || model.at(owner).is_typed_for(definition);
        if !belongs {
            return invalid(format!("{} is not an attribute of this row’s type.", model[definition].name()));
        }
        // What the file came with may always stay, and come back.
        let opened = self.opened().get(owner).and_then(|owner| owner.value(definition));
        let is_known = |value: &Value| {
            [old, opened]
                .iter()
                .flatten()
                .any(|known| known.content == value.content && known.original == value.original)
        };
        let value = match value {
            Some(value) if !is_known(&value) && !self.is_extract => {
                Some(datatype::admit(model.at(definition), value, old)?)
            }
            as_it_is => as_it_is,
        };
        self.write_value(owner, definition, value);
        Ok(())
    }

    /// Gives a copy of a row a value of its original, with whatever faults the document has there already.
    pub(in crate::edit) fn copy_value(&mut self, copy: Id, definition: DefinitionId, value: Value) {
        self.write_value(copy, definition, Some(value));
    }

    /// For a definition that no row has, and that therefore grants nothing.
    pub(in crate::edit) fn grant_unchecked(&mut self, node: Id, definition: DefinitionId) {
        self.draft.edit(node).set_refs(Role::Editable, [Ref::to(definition)]);
    }

    /// Writes on a node the IS-EDITABLE that it has so far inherited, which grants nothing new.
    pub(in crate::edit) fn keep_editable(&mut self, node: Id) {
        self.draft.edit(node).set_field(Field::IsEditable, Some("true"));
    }

    /// Takes an element's values of, and grants for, definitions that were removed.
    pub(in crate::edit) fn forget(&mut self, id: Id, is_removed: &dyn Fn(&Ref) -> bool) {
        let element = self.draft.edit(id);
        element.values.retain(|value| !is_removed(&value.definition));
        let granted: Vec<_> = element.refs(Role::Editable).filter(|granted| !is_removed(granted)).cloned().collect();
        element.set_refs(Role::Editable, granted);
    }

    /// Gives an identifier to a header that the file lacks.
    pub(in crate::edit) fn identify(&mut self, header: Id) {
        let identifier = self.blank(Class::Header, header).identifier;
        self.draft.edit(header).identifier = identifier;
    }

    /// Replaces all values, as a change of type does.
    pub(in crate::edit) fn retype(&mut self, id: Id, new_type: Id, values: Vec<Value>) -> Edited {
        self.set_refs(id, Role::Type, vec![Ref::To(new_type)])?;
        self.draft.edit(id).values = values;
        Ok(())
    }

    fn write_value(&mut self, owner: Id, definition: DefinitionId, value: Option<Value>) {
        let mut element = self.model()[owner].clone();
        let index = element.value_index(definition);
        let values = &mut element.values;
        match (index, value) {
            (Some(at), Some(value)) if value.span == values[at].span => values[at] = value,
            (at, value) => {
                at.map(|at| values.remove(at));
                // The writer expects the values from the file in the file's order.
                let start = |value: &Value| value.span.map_or(usize::MAX, |span| span.range().start);
                if let Some(value) = value {
                    values.insert(
                        values.iter().position(|other| start(other) > start(&value)).unwrap_or(values.len()),
                        value,
                    );
                }
            }
        }
        self.draft.replace(owner, element);
    }

    pub fn check_depth(&self, parent: Id, levels: usize) -> Edited {
        if self.model().ancestry(parent).count() + levels > MAX_LEVELS {
            invalid(format!("Rows cannot be nested deeper than {MAX_LEVELS} levels."))
        } else {
            Ok(())
        }
    }
}
