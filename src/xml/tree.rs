//! A tree over a piece of XML, for the parts of a file that are small or rarely looked at.

use std::ops::Range;

use super::{Cursor, Error, Tag, Token, unescape_text};

#[derive(Debug, Clone)]
pub(crate) enum Node<'a> {
    Element(Element<'a>),
    /// Unescaped. CDATA sections count as text.
    Text(String),
    /// A comment or processing instruction, whole.
    Other(&'a str),
}

#[derive(Debug, Clone)]
pub(crate) struct Element<'a> {
    pub tag: Tag<'a>,
    pub children: Vec<Node<'a>>,
    content_end: usize,
    end: usize,
}

pub(crate) fn parse(text: &str) -> Result<Vec<Node<'_>>, Error> {
    Ok(content(&mut Cursor::new(text), usize::MAX)?.0)
}

/// The element that starts `range`. Elements more than `levels` below it are passed over.
pub(crate) fn parse_element(text: &str, range: Range<usize>, levels: usize) -> Result<Element<'_>, Error> {
    let mut cursor = Cursor::within(text, range.clone());
    let tag = cursor.child()?.ok_or_else(|| Error { offset: range.start, message: "an element is missing".into() })?;
    let (children, content_end) = match levels {
        0 => (Vec::new(), cursor.skip()?),
        _ => content(&mut cursor, levels - 1)?,
    };
    Ok(Element { tag, children, content_end, end: cursor.offset() })
}

impl<'a> Element<'a> {
    pub fn local(&self) -> &'a str {
        self.tag.local()
    }

    pub fn range(&self) -> Range<usize> {
        self.tag.start..self.end
    }

    pub fn content(&self) -> Range<usize> {
        self.tag.end()..self.content_end
    }

    pub fn elements(&self) -> impl DoubleEndedIterator<Item = &Element<'a>> {
        self.children.iter().filter_map(Node::element)
    }

    pub fn child(&self, local: &str) -> Option<&Element<'a>> {
        self.elements().find(|child| child.local() == local)
    }

    /// This element and all below it, in document order.
    pub fn descendants(&self) -> impl Iterator<Item = &Element<'a>> {
        let mut stack = vec![self];
        std::iter::from_fn(move || stack.pop().inspect(|next| stack.extend(next.elements().rev())))
    }

    /// The text directly inside.
    pub fn text(&self) -> String {
        self.children.iter().filter_map(|node| if let Node::Text(text) = node { Some(&**text) } else { None }).collect()
    }
}

impl<'a> Node<'a> {
    pub fn element(&self) -> Option<&Element<'a>> {
        if let Node::Element(element) = self { Some(element) } else { None }
    }
}

/// The rest of the current element, and where that ends. Elements more than `levels` down come without their content.
fn content<'a>(cursor: &mut Cursor<'a>, levels: usize) -> Result<(Vec<Node<'a>>, usize), Error> {
    fn push_text(nodes: &mut Vec<Node>, text: &str) {
        match nodes.last_mut() {
            Some(Node::Text(last)) => last.push_str(text),
            _ => nodes.push(Node::Text(text.to_owned())),
        }
    }
    // Each open element, with its earlier siblings.
    let mut open = Vec::new();
    let mut nodes = Vec::new();
    loop {
        match cursor.next()? {
            Token::Open(tag) if open.len() < levels => open.push((tag, std::mem::take(&mut nodes))),
            Token::Open(tag) => {
                let content_end = cursor.skip()?;
                nodes.push(Node::Element(Element { tag, children: Vec::new(), content_end, end: cursor.offset() }));
            }
            Token::Text(raw) => push_text(&mut nodes, &unescape_text(raw)),
            Token::CData(text) => push_text(&mut nodes, text),
            Token::Other(raw) => nodes.push(Node::Other(raw)),
            Token::Close(content_end) => {
                let Some((tag, siblings)) = open.pop() else { return Ok((nodes, content_end)) };
                let children = std::mem::replace(&mut nodes, siblings);
                nodes.push(Node::Element(Element { tag, children, content_end, end: cursor.offset() }));
            }
            Token::End => return Ok((nodes, cursor.offset())),
        }
    }
}
