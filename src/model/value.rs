//! Attribute values. A large file has little else, so they share whatever they have in common.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::{DefinitionId, Kind, Ref, Span, Text};

/// Dereferences to its [`Traits`].
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Value {
    pub traits: Arc<Traits>,
    pub content: Content,
    pub span: Option<Span>,
}

/// What is the same for nearly all values of one attribute.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Traits {
    pub kind: Kind,
    pub definition: Ref,
    /// A tool could not show the rich text in full, and put a simpler one in its place (clause 8).
    pub simplified: bool,
    /// The rich text from before it was simplified.
    pub original: Option<Text>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Content {
    /// A simple value in the file's spelling, or the markup of rich text.
    Text(Text),
    Literals(Literals),
}

/// The choices of one value. A single pointer, which keeps [`Content`] as small as a [`Text`].
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Literals(Arc<Box<[Ref]>>);

impl Value {
    pub fn new(kind: Kind, definition: DefinitionId, content: Content) -> Self {
        let traits = Traits { kind, definition: Ref::to(definition), simplified: false, original: None };
        Self { traits: traits.into(), content, span: None }
    }

    /// This value in its place in the file, with another `content` and changed traits.
    pub fn with(&self, content: Content, change: impl FnOnce(&mut Traits)) -> Self {
        let mut value = Self { content, ..self.clone() };
        change(&mut value);
        value
    }

    /// `None` where the file has no such definition.
    pub fn definition_id(&self) -> Option<DefinitionId> {
        self.definition.id().map(DefinitionId)
    }

    pub fn text(&self) -> &str {
        match &self.content {
            Content::Text(text) => text,
            Content::Literals(_) => "",
        }
    }

    pub fn literals(&self) -> &[Ref] {
        match &self.content {
            Content::Literals(literals) => literals,
            Content::Text(_) => &[],
        }
    }
}

impl Deref for Value {
    type Target = Traits;

    fn deref(&self) -> &Traits {
        &self.traits
    }
}

/// Gives the value traits of its own first.
impl DerefMut for Value {
    fn deref_mut(&mut self) -> &mut Traits {
        Arc::make_mut(&mut self.traits)
    }
}

impl Deref for Literals {
    type Target = [Ref];

    fn deref(&self) -> &[Ref] {
        &self.0
    }
}

impl FromIterator<Ref> for Literals {
    fn from_iter<I: IntoIterator<Item = Ref>>(literals: I) -> Self {
        Self(Arc::new(literals.into_iter().collect()))
    }
}

impl From<[Ref; 1]> for Literals {
    fn from(one: [Ref; 1]) -> Self {
        one.into_iter().collect()
    }
}

#[test]
fn a_change_to_one_value_leaves_those_that_shared_its_traits_alone() {
    let first = Value::new(Kind::Xhtml, DefinitionId(super::Model::default().id_at(0)), Content::Text("a".into()));
    let second = first.with(Content::Text("b".into()), |traits| traits.simplified = true);
    assert_eq!([(first.text(), first.simplified), (second.text(), second.simplified)], [("a", false), ("b", true)]);
}
