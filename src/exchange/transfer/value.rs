//! One value of another file, in the receiving file's datatype, choices and attachments.
//!
//! Nothing here decides whether it may be stored: it then takes the same way in as a typed one.

use super::Transfer;
use crate::edit::{Edited, Rejected, Transaction, content_from_text};
use crate::exchange::same::{self, Attachments};
use crate::model::{Content, DefinitionId, Id, Kind, Ref, Text, Value};
use crate::richtext::{self, Appearance};
use crate::{base, view, xml};

impl Transfer<'_> {
    /// One of `owner`'s values, for a definition in a document of the receiving file. `None` for an empty number, date
    /// or flag, which a file cannot hold.
    pub(super) fn value(
        &mut self,
        edit: &mut Transaction,
        (owner, value): (Id, &Value),
        (document, definition): (u32, DefinitionId),
    ) -> Edited<Option<Value>> {
        let wanted = edit.model()[definition].kind().unwrap_or(value.kind);
        let kind = if self.route.is_verbatim() { value.kind } else { wanted };
        let content = match (&value.content, kind) {
            _ if kind != value.kind => self.converted(edit, value, definition)?,
            (_, Kind::Xhtml) => {
                let documents = (self.from.model()[owner].document, document);
                return self.rich_value(edit, value, definition, documents).map(Some);
            }
            (Content::Literals(literals), _) => {
                let chosen = literals.iter().map(|literal| self.literal(edit, literal, definition));
                Some(Content::Literals(chosen.collect::<Edited<_>>()?))
            }
            _ if kind != Kind::String && view::is_blank(value) && !self.route.is_verbatim() => None,
            (text, _) => Some(text.clone()),
        };
        Ok(content.map(|content| Value::new(kind, definition, content)))
    }

    /// A value crosses a change of kind as its text would if it were typed, provided that the text is all of it.
    fn converted(&self, edit: &Transaction, value: &Value, definition: DefinitionId) -> Edited<Option<Content>> {
        let attribute = &edit.model()[definition];
        let kind = attribute.kind().unwrap_or(value.kind);
        if value.kind == Kind::Xhtml && !Appearance::of(same::original(value)).is_flat() {
            let name = view::attribute_title(attribute.name());
            let kind = kind.label().to_lowercase();
            return Err(Rejected::Invalid(format!("{name} takes {kind} here, so the formatting would be lost.")));
        }
        let text = same::full_text(self.from.model(), value);
        let content = content_from_text(edit.model().at(definition), &text)?;
        Ok(content.or(match kind {
            Kind::String => Some(Content::Text("".into())),
            Kind::Xhtml => Some(Content::Text(richtext::from_plain("").into())),
            Kind::Enumeration => Some(Content::Literals(Default::default())),
            _ => None,
        }))
    }

    /// What a choice is called counts for more than its identifier: the answer is the word that was chosen.
    fn literal(&mut self, edit: &mut Transaction, literal: &Ref, definition: DefinitionId) -> Edited<Ref> {
        let model = edit.model();
        let offered: Vec<Id> = model.at(definition).literals().map(Id::from).collect();
        let id = match literal {
            Ref::To(id) => *id,
            Ref::Dangling(identifier) => {
                let found = offered.iter().copied().find(|&it| model[it].identifier == *identifier);
                return Ok(found.map_or(literal.clone(), Ref::To));
            }
        };
        let source = &self.from.model()[id];
        let counterpart = self.find(edit, id).filter(|found| offered.contains(found));
        let namesakes = || {
            let candidates = counterpart.iter().chain(&offered).copied();
            candidates.filter(|&it| self.route.joins_by_name() && same::has_same_label(&model[it], source))
        };
        match namesakes().next().or(counterpart) {
            Some(there) => Ok(Ref::To(there)),
            None => self.bring(edit, id).map(Ref::To),
        }
    }

    fn rich_value(
        &self,
        edit: &mut Transaction,
        value: &Value,
        definition: DefinitionId,
        documents: (u32, u32),
    ) -> Edited<Value> {
        let has_original = !std::ptr::eq(same::original(value), value.text());
        // Where a stand-in only repeats its original, the original is what its author wrote.
        if has_original && !self.route.is_verbatim() && same::is_faithful(value) {
            let markup = self.markup(edit, same::original(value), documents)?;
            return Ok(Value::new(Kind::Xhtml, definition, Content::Text(markup)));
        }
        let mut copy = Value::new(Kind::Xhtml, definition, Content::Text(self.markup(edit, value.text(), documents)?));
        copy.simplified = value.simplified;
        if let Some(original) = &value.original
            && (has_original || self.route.is_verbatim())
        {
            copy.original = Some(self.markup(edit, original, documents)?);
        }
        Ok(copy)
    }

    /// Rich text whose files are in the receiving file too. One that it lacks gets a folder that can clash with nothing.
    fn markup(&self, edit: &mut Transaction, markup: &str, (from, to): (u32, u32)) -> Edited<Text> {
        let mut changes = Vec::new();
        for (place, uri) in same::addresses(markup) {
            if self.side.hash(from, &uri) != Attachments::new(edit.draft()).hash(to, &uri)
                && let Ok(bytes) = self.from.draft.attachment(from, &uri)
            {
                changes.push((place, edit.attach(&base::file_name(&uri), bytes)));
            }
        }
        let markup = xml::splice(markup, changes);
        if self.route.is_verbatim() {
            return Ok(markup.into());
        }
        let rewritten = richtext::rewritten(&markup);
        rewritten.map(Text::from).map_err(|why| Rejected::Invalid(format!("ReqIF does not allow this: {why}.")))
    }
}

/// A stand-in that was edited takes the place of its original. With that left on it, the next tool would restore it.
pub(super) fn drop_stale_original(value: &mut Value, old: &Value) {
    let is_old_text = |original: &Text| Appearance::of(original).says_the_same(&Appearance::of(same::original(old)));
    if value.original.as_ref().is_some_and(is_old_text) {
        value.simplified = false;
        value.original = None;
    }
}
