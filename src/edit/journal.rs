//! Unsaved edits in a form that outlives the program: every element that differs from the file on disk.
//!
//! Places in a model differ from one opening to the next, so elements go by class and identifier.

use std::collections::BTreeMap;
use std::iter::once;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::{Edited, Editor, Rejected};
use crate::format::Draft;
use crate::model::{Class, Content, Element, Id, Model, Ref, Role, Section, Traits, Value};
use crate::tags::{class_name, field_name, parse_class, parse_field};

const VERSION: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Journal {
    version: u32,
    /// Of the file that the edits belong to.
    pub fingerprint: String,
    beyond_marks: bool,
    removed: Vec<Key>,
    elements: Vec<Record>,
    /// By name, in base64.
    attachments: BTreeMap<String, String>,
}

/// Document, class, identifier, and how many with all three the same come before it in the saved file.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Key(u32, String, String, usize);

#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Target {
    Element(Key),
    Dangling(String),
}

#[derive(Debug, Serialize, Deserialize)]
struct Record {
    key: Key,
    /// Differs from the key's only where a missing header was completed.
    identifier: String,
    tidy: bool,
    parent: Option<Key>,
    /// Left out where they did not change.
    children: Option<Vec<Key>>,
    fields: Vec<(String, String)>,
    refs: Vec<(String, Target)>,
    values: Vec<ValueRecord>,
}

#[derive(Debug, Serialize, Deserialize)]
struct ValueRecord {
    /// The class of a definition of the value's kind.
    kind: String,
    definition: Target,
    /// Its place among the saved values, if it is one of them, unchanged.
    same_as: Option<usize>,
    /// The place of the saved value that it was made from. A careless file has several for one definition.
    replaces: Option<usize>,
    text: Option<String>,
    literals: Vec<Target>,
    simplified: bool,
    original: Option<String>,
}

const ROLES: [(Role, &str); 6] = [
    (Role::Type, "type"),
    (Role::Object, "object"),
    (Role::Source, "source"),
    (Role::Target, "target"),
    (Role::Editable, "editable"),
    (Role::Member, "member"),
];

impl Key {
    fn of(element: &Element, number: usize) -> Self {
        Self(element.document, class_name(element.class), element.identifier.to_string(), number)
    }
}

/// Each element with the number of its key, in the order of the file that `model` is saved as.
fn numbered(model: &Model) -> impl Iterator<Item = (Id, usize)> {
    let tops = model.documents().flat_map(move |document| {
        once(model.header(document)).chain(Section::ALL.map(|section| model.section(document, section)))
    });
    let mut seen = HashMap::new();
    tops.flat_map(move |top| model.subtree(top)).map(move |id| {
        let element = &model[id];
        let count = seen.entry((element.document, element.class, &*element.identifier)).or_insert(0);
        *count += 1;
        (id, *count - 1)
    })
}

impl Journal {
    /// `fingerprint` is that of `saved`.
    pub fn record(saved: &Draft, now: &Draft, fingerprint: String, beyond_marks: bool) -> Self {
        let old = &saved.model;
        let new = &now.model;
        let mut numbers = vec![None; old.len()];
        for (id, number) in numbered(old) {
            numbers[id.index()] = Some(number);
        }
        let key = |id: Id| match numbers.get(id.index()) {
            Some(&Some(number)) => Key::of(&old[id], number),
            // An element that the saved file lacks is numbered past all that it has.
            _ => Key::of(&new[id], old.len() + id.index()),
        };
        let target = |reference: &Ref| match reference {
            Ref::To(id) => Target::Element(key(*id)),
            Ref::Dangling(identifier) => Target::Dangling(identifier.to_string()),
        };
        let value = |id: Id, value: &Value| {
            // An opened row has the values of the file first, and only their places are sure.
            let saved = old.get(id).map(|element| old.outward(element).values).unwrap_or_default();
            let same_as = saved.iter().position(|old| old == value);
            let is_origin =
                |old: &Value| old.span == value.span && (old.span.is_some() || old.definition == value.definition);
            ValueRecord {
                kind: class_name(Class::Definition(value.kind)),
                definition: target(&value.definition),
                same_as,
                replaces: saved.iter().position(is_origin),
                text: matches!(value.content, Content::Text(_) if same_as.is_none()).then(|| value.text().to_owned()),
                literals: value.literals().iter().map(target).collect(),
                simplified: value.simplified,
                original: value.original.as_ref().map(ToString::to_string),
            }
        };
        let record = |id: Id| Record {
            key: key(id),
            identifier: new[id].identifier.to_string(),
            tidy: new[id].tidy,
            parent: new[id].parent.map(key),
            children: old
                .get(id)
                .is_none_or(|old| old.children != new[id].children)
                .then(|| new[id].children.iter().copied().map(key).collect()),
            fields: new[id]
                .fields
                .iter()
                .map(|(field, text)| (field_name(*field).to_owned(), text.to_string()))
                .collect(),
            refs: new[id].refs.iter().map(|(role, to)| (ROLES[*role as usize].1.to_owned(), target(to))).collect(),
            values: new[id].values.iter().map(|each| value(id, each)).collect(),
        };
        let (removed, changed): (Vec<Id>, Vec<Id>) = new.changed_since(old).partition(|&id| new[id].removed);
        Self {
            version: VERSION,
            fingerprint,
            beyond_marks,
            removed: removed.into_iter().map(key).collect(),
            elements: changed.into_iter().map(record).collect(),
            attachments: now.added.iter().map(|(name, bytes)| (name.clone(), BASE64.encode(bytes))).collect(),
        }
    }

    /// Makes the edits again, as one undo step, in a document that was just opened.
    pub fn replay(&self, editor: &mut Editor) -> Edited {
        let refused = |reason: &str| Rejected::Invalid(format!("The unsaved changes cannot be recovered: {reason}."));
        if self.version > VERSION {
            return Err(refused("they were made with a newer version of reqdesk"));
        }
        if editor.is_modified() || editor.draft().fingerprint().ok().as_ref() != Some(&self.fingerprint) {
            return Err(refused("the file has changed since"));
        }
        editor.edit("Recover unsaved changes", |edit| {
            let ids =
                self.apply(edit.unchecked([], self.beyond_marks)).ok_or_else(|| refused("their record is damaged"))?;
            edit.unchecked(ids, false);
            Ok(())
        })
    }

    fn apply(&self, draft: &mut Draft) -> Option<Vec<Id>> {
        let mut ids: HashMap<Key, Id> =
            numbered(&draft.model).map(|(id, number)| (Key::of(&draft.model[id], number), id)).collect();
        for Record { key, .. } in
            self.elements.iter().filter(|record| draft.model.documents().contains(&record.key.0)).collect::<Vec<_>>()
        {
            if !ids.contains_key(key) {
                ids.insert(
                    key.clone(),
                    draft.model.push(Element::new(parse_class(&key.1)?, key.0, key.2.as_str().into())),
                );
            }
        }
        for key in &self.removed {
            draft.model.edit(*ids.get(key)?).removed = true;
        }
        for (name, content) in &self.attachments {
            draft.added.insert(name.clone(), BASE64.decode(content).ok()?.into());
        }
        let fill = |record: &Record| {
            let id = *ids.get(&record.key)?;
            record.fill(draft.model.edit(id), &ids).map(|()| id)
        };
        let changed: Vec<Id> = self.elements.iter().map(fill).collect::<Option<_>>()?;
        // Parents and children must agree, or walking the tree might never end.
        let model = &draft.model;
        let agree = |(id, element): (Id, &Element)| {
            element.children.iter().all(|&child| model.get(child).is_some_and(|child| child.parent == Some(id)))
        };
        let rooted = |&id: &Id| model.ancestry(id).nth(crate::xml::MAX_DEPTH).is_none();
        (model.iter().all(agree) && changed.iter().all(rooted)).then_some(changed)
    }
}

impl Record {
    fn fill(&self, element: &mut Element, ids: &HashMap<Key, Id>) -> Option<()> {
        let reference = |target: &Target| match target {
            Target::Element(key) => ids.get(key).copied().map(Ref::To),
            Target::Dangling(identifier) => Some(Ref::Dangling(identifier.as_str().into())),
        };
        let value = |record: &ValueRecord| {
            if let Some(index) = record.same_as {
                return element.values.get(index).cloned();
            }
            let Class::Definition(kind) = parse_class(&record.kind)? else { return None };
            let definition = reference(&record.definition)?;
            let content = match &record.text {
                Some(text) => Content::Text(text.as_str().into()),
                None => Content::Literals(record.literals.iter().map(reference).collect::<Option<_>>()?),
            };
            let span = record.replaces.and_then(|index| element.values.get(index)?.span);
            let original = record.original.as_deref().map(Into::into);
            let traits = Traits { kind, definition, simplified: record.simplified, original }.into();
            Some(Value { traits, content, span })
        };
        let role = |name: &str| ROLES.iter().find(|(_, found)| *found == name).map(|(role, _)| *role);
        element.values = self.values.iter().map(value).collect::<Option<_>>()?;
        element.identifier = self.identifier.as_str().into();
        element.tidy = self.tidy;
        element.parent = self.parent.as_ref().map(|key| ids.get(key).copied()).map_or(Some(None), |id| id.map(Some))?;
        if let Some(children) = &self.children {
            element.children = children.iter().map(|key| ids.get(key).copied()).collect::<Option<_>>()?;
        }
        element.fields = self
            .fields
            .iter()
            .map(|(name, text)| Some((parse_field(name)?, text.as_str().into())))
            .collect::<Option<_>>()?;
        element.refs = self.refs.iter().map(|(name, to)| Some((role(name)?, reference(to)?))).collect::<Option<_>>()?;
        Some(())
    }
}
