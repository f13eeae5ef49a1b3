//! Attribute values.

use super::{Id, Kind, Ref, Span, Text};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Value {
    pub kind: Kind,
    pub definition: Ref,
    pub content: Content,
    /// A tool could not show the rich text in full, and put a simpler one in its place (clause 8).
    pub simplified: bool,
    /// The rich text from before it was simplified.
    pub original: Option<Box<Text>>,
    pub span: Option<Span>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Content {
    /// A simple value in the file's spelling, or the markup of rich text.
    Text(Text),
    Literals(Box<[Ref]>),
}

impl Value {
    pub fn new(kind: Kind, definition: Id, content: Content) -> Self {
        Self { kind, definition: Ref::To(definition), content, simplified: false, original: None, span: None }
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
