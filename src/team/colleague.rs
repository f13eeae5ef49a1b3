//! Reads a colleague's save as edits to the state that both started from.
//!
//! Both files come from one source, so elements go by their identifiers alone, and nothing is guessed.

use hashbrown::HashMap;

use super::Error;
use super::companion::export_of;
use crate::base::Progress;
use crate::edit::internal::Table;
use crate::exchange::same;
use crate::format::{Draft, Package};
use crate::model::{Class, Content, Element, Id, Kind, Model, Ref, Section, Text, Traits, Value};

/// Document, class, identifier, and how many with all three the same come before it.
type Key<'m> = (u32, Class, &'m str, usize);

/// `saved` with the colleague's edits. What both have added under one identifier has the id that it has in `mine`.
pub(super) fn as_edits(saved: &Draft, mine: &Draft, theirs: &Draft) -> Result<Draft, Error> {
    // Writing respells rich text, so their file is compared with what `saved` is on disk.
    let mut written = Package::from_bytes("the saved file", saved.to_bytes()?, &Progress::default())?;
    Table::of(&saved.model).lay_over(&mut written.model);
    let before = &written.model;
    let had_header = !export_of(before).trim().is_empty();
    if !written.has_same_surroundings(&theirs.package) || (had_header && export_of(before) != export_of(&theirs.model))
    {
        return Err(Error::Unjoinable("the file on disk is another export of the document".into()));
    }
    let their_keys = keys(&theirs.model);
    let earlier_keys = keys(before);
    let repeated = |keys: &[(Id, Key)]| {
        let mut repeated: Vec<_> = keys.iter().filter(|(_, key)| key.3 > 0).map(|(_, key)| key.2.to_owned()).collect();
        repeated.sort_unstable();
        repeated
    };
    if repeated(&their_keys) != repeated(&earlier_keys) {
        return Err(Error::Unjoinable("rows that share an identifier were added or deleted".into()));
    }

    let mut result = saved.clone();
    while result.model.len() < mine.model.len() {
        let element = &mine.model[mine.model.id_at(result.model.len())];
        result.model.push(Element { removed: true, ..element.clone() });
    }
    let mut ids: HashMap<Key, Id> = keys(&saved.model).into_iter().map(|(id, key)| (key, id)).collect();
    for (id, key) in keys(&mine.model).into_iter().filter(|(id, _)| saved.model.get(*id).is_none()) {
        ids.entry(key).or_insert(id);
    }
    let mut places = HashMap::new();
    for &(id, key) in their_keys.iter().chain(&earlier_keys) {
        let blank = || Element { removed: true, ..Element::new(key.1, key.0, key.2.into()) };
        places.insert(id, *ids.entry(key).or_insert_with(|| result.model.push(blank())));
    }

    let translator = Translator { places };
    let mut earlier: HashMap<Id, &Element> =
        earlier_keys.iter().map(|(id, _)| (translator.id(*id), &before[*id])).collect();
    for &(theirs_id, _) in &their_keys {
        let id = translator.id(theirs_id);
        let element = translator.element(saved.model.get(id), earlier.remove(&id), &theirs.model[theirs_id]);
        if saved.model.get(id) != Some(&element) {
            for value in element.values.iter().filter(|value| value.kind == Kind::Xhtml) {
                for (_, address) in same::addresses(value.text()) {
                    result.adopt_attachment(theirs, element.document, &address);
                }
            }
            result.model.replace(id, element);
        }
    }
    for id in earlier.into_keys() {
        result.model.edit(id).removed = true;
    }
    Ok(result)
}

fn keys(model: &Model) -> Vec<(Id, Key<'_>)> {
    let mut keys = Vec::with_capacity(model.len());
    let mut seen = HashMap::with_capacity(model.len());
    for document in model.documents() {
        keys.push((model.header(document), (document, Class::Header, "", 0)));
        for id in Section::ALL.into_iter().flat_map(|section| model.subtree(model.section(document, section))) {
            let element = &model[id];
            let count = seen.entry((document, element.class, &*element.identifier)).or_insert(0);
            keys.push((id, (document, element.class, &*element.identifier, *count)));
            *count += 1;
        }
    }
    keys
}

/// From the ids of the two files that were read, to those of the open document.
struct Translator {
    places: HashMap<Id, Id>,
}

/// A copy that does not keep the whole of the colleague's file in memory.
fn owned(text: &Text) -> Text {
    (**text).into()
}

fn detached(mut value: Value) -> Value {
    if let Content::Text(text) = &mut value.content {
        *text = owned(text);
    }
    value
}

impl Translator {
    fn id(&self, id: Id) -> Id {
        self.places.get(&id).copied().unwrap_or(id)
    }

    fn reference(&self, reference: &Ref) -> Ref {
        match reference {
            Ref::To(id) => Ref::To(self.id(*id)),
            Ref::Dangling(identifier) => Ref::Dangling(owned(identifier)),
        }
    }

    /// Where `theirs` is as it was `written`, the result is as it was `saved`.
    fn element(&self, saved: Option<&Element>, written: Option<&Element>, theirs: &Element) -> Element {
        let mut element =
            saved.cloned().unwrap_or_else(|| Element::new(theirs.class, theirs.document, owned(&theirs.identifier)));
        element.parent = theirs.parent.map(|parent| self.id(parent));
        element.children = theirs.children.iter().map(|&child| self.id(child)).collect();
        element.refs = theirs.refs.iter().map(|(role, reference)| (*role, self.reference(reference))).collect();
        if element.identifier != theirs.identifier {
            element.identifier = owned(&theirs.identifier);
        }
        if saved.is_none() || written.is_none_or(|written| written.fields != theirs.fields) {
            element.fields = theirs.fields.iter().map(|(field, text)| (*field, owned(text))).collect();
        }

        let mut left: Vec<&Value> = theirs.values.iter().collect();
        let mut left_written: Vec<&Value> = written.into_iter().flat_map(|written| &written.values).collect();
        for value in std::mem::take(&mut element.values) {
            let take = |list: &mut Vec<&'_ Value>| {
                let at = list.iter().position(|other| self.reference(&other.definition) == value.definition)?;
                Some(self.value(list.remove(at)))
            };
            match (take(&mut left), take(&mut left_written)) {
                (Some(now), Some(was)) if now == was => element.values.push(value),
                (Some(now), _) => element.values.push(Value { span: value.span, ..detached(now) }),
                (None, _) => {}
            }
        }
        element.values.extend(left.into_iter().map(|value| detached(self.value(value))));
        element
    }

    fn value(&self, value: &Value) -> Value {
        let content = match &value.content {
            Content::Text(text) => Content::Text(text.clone()),
            Content::Literals(literals) => Content::Literals(literals.iter().map(|it| self.reference(it)).collect()),
        };
        let traits = Traits { definition: self.reference(&value.definition), ..(*value.traits).clone() };
        Value { traits: traits.into(), content, span: None }
    }
}
