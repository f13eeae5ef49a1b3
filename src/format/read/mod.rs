//! One pass over a ReqIF document, which fills the model and leaves references for [`link`](super::link).
//!
//! Anything well formed is accepted. What the reader does not know it passes over, and the writer later copies.

mod ahead;
mod element;
mod repeats;
mod shared;

use std::ops::Range;
use std::sync::Arc;

use self::ahead::Ahead;
use self::repeats::Repeats;
use self::shared::Shared;

use super::Error;
use super::link::Identifiers;
use crate::base::Progress;
use crate::model::{Class, Element, Field, Id, Literals, Model, Section, Span, Text, Traits, Value};
use crate::tags;
use crate::xml::{self, Cursor, Tag, Token};

/// Where the large parts of a document stand.
#[derive(Debug, Clone, Default)]
pub(super) struct Outline {
    pub root: Range<usize>,
    pub extensions: Vec<Range<usize>>,
    /// Elements that stand where the standard has no place for them.
    pub passed_over: Vec<Range<usize>>,
}

impl Outline {
    /// Says how many rows, links and specifications stand in what was passed over.
    pub fn remark(&self, name: &str, text: &str) -> Option<String> {
        let mut count = 0;
        let mut first = None;
        for range in &self.passed_over {
            let is_content = |tag: &Tag| {
                matches!(
                    tags::parse_class(tag.local()),
                    Some(Class::Object | Class::Relation | Class::Specification | Class::Node)
                )
            };
            count += xml::start_tags(&text[range.clone()]).filter(is_content).count();
            if count > 0 {
                first = first.or(Some(range.start));
            }
        }
        let line = xml::line_at(text, first?);
        Some(format!(
            "{name} has objects, links or rows where ReqIF has no place for them, from line {line} on. They were passed over, and are not shown: {count}."
        ))
    }
}

/// The name of the first element, if `text` starts like XML.
pub(super) fn root_name(text: &str) -> Option<&str> {
    let mut cursor = Cursor::new(text);
    loop {
        match cursor.next().ok()? {
            Token::Open(tag) => return Some(tag.local()),
            Token::Other(_) => {}
            Token::Text(text) if text.chars().all(|c| c.is_whitespace() || c.is_control() || c == '\u{feff}') => {}
            _ => return None,
        }
    }
}

pub(super) fn read(
    model: &mut Model,
    identifiers: &mut Identifiers,
    name: &str,
    text: &Arc<String>,
    progress: &Progress,
) -> Result<Outline, Error> {
    let not_reqif = |reason: String| Error::NotReqif { name: name.to_owned(), reason };
    let start = text.trim_start_matches('\u{feff}').trim_start();
    match root_name(text) {
        Some("REQ-IF") => {}
        Some(other) => return Err(not_reqif(format!("it is XML that starts with <{other}>, not <REQ-IF>"))),
        None if start.is_empty() => return Err(not_reqif("it is empty".into())),
        None if start.starts_with("<?xml") => {
            return Err(not_reqif("it is cut short or damaged before its first element".into()));
        }
        None => return Err(not_reqif("it is neither XML nor a ZIP archive".into())),
    }
    let context = Context { source: text, document: model.add_document(), identifiers: None, progress };
    document(model, identifiers, context)
        .map_err(|error| if progress.is_cancelled() { Error::Cancelled } else { Error::malformed(name, text, error) })
}

/// First reads up to where the bulk begins. The types are known by then, and the rest can be read in any order.
fn document(model: &mut Model, identifiers: &mut Identifiers, context: Context) -> Read<Outline> {
    let mut outline = Outline::default();
    let mut reader = Reader::new(context, Cursor::new(context.source), std::mem::take(model));
    let start = reader.cursor.child()?.map_or(0, |root| root.start);
    let bulk = reader.wrappers(&mut outline, &[Section::Objects, Section::Relations, Section::Specifications])?;
    if let Some(section) = bulk {
        identifiers.catch_up(&reader.model);
        let of_types = identifiers.copy_of(context.document);
        let context = Context { identifiers: Some(&of_types), ..context };
        let cursor = reader.cursor.clone();
        let (model, end) = std::thread::scope(|scope| {
            let ahead = Some(Ahead::start(scope, context, cursor.offset()));
            let mut rest = Reader { ahead, ..Reader::new(context, cursor, reader.model) };
            rest.section(section)?;
            // These are mostly the objects. The helpers read on meanwhile.
            identifiers.catch_up(&rest.model);
            rest.wrappers(&mut outline, &[]).map(|_| (rest.model, rest.cursor.offset()))
        })?;
        reader.model = model;
        reader.cursor.restart(end, 0);
    }
    *model = reader.model;
    let mut cursor = reader.cursor;
    identifiers.catch_up(model);
    outline.root = start..cursor.offset();
    cursor.child()?.map_or(Ok(outline), |tag| Err(xml::Error::second_root(tag.start)))
}

/// What all readers of one document share.
#[derive(Clone, Copy)]
struct Context<'a> {
    source: &'a Arc<String>,
    document: u32,
    /// Those of the types, once they have been read.
    identifiers: Option<&'a Identifiers>,
    progress: &'a Progress,
}

struct Reader<'a> {
    context: Context<'a>,
    whole: Text,
    cursor: Cursor<'a>,
    model: Model,
    ahead: Option<Ahead<'a>>,
    shared: Shared,
    /// Values that hold nothing but their attribute and their choices.
    known_values: Repeats<'a, (Arc<Traits>, Option<Literals>)>,
    /// The name of the wrapper, TYPE or DEFINITION, tells what class of element it leads to.
    known_references: Repeats<'a, Id>,
    passed_over: Vec<Range<usize>>,
    // Scratch space, so that each element's lists are allocated once, at their final size.
    fields: Vec<(Field, Text)>,
    values: Vec<Value>,
}

type Read<T> = Result<T, xml::Error>;

impl<'a> Reader<'a> {
    fn new(context: Context<'a>, cursor: Cursor<'a>, model: Model) -> Self {
        let whole = Text::shared(context.source, 0..context.source.len());
        Self {
            context,
            whole,
            cursor,
            model,
            ahead: None,
            shared: Shared::default(),
            known_values: Repeats::new(),
            known_references: Repeats::new(),
            passed_over: Vec::new(),
            fields: Vec::new(),
            values: Vec::new(),
        }
    }

    /// Reads to the end of the root, or into the first of the sections `until`, which it returns.
    fn wrappers(&mut self, outline: &mut Outline, until: &[Section]) -> Read<Option<Section>> {
        while self.cursor.depth() > 0 {
            let Some(tag) = self.cursor.child()? else { continue };
            match (tag.local(), tags::parse_class(tag.local())) {
                ("THE-HEADER" | "CORE-CONTENT" | "REQ-IF-CONTENT", _) => {}
                ("TOOL-EXTENSIONS", _) => {
                    self.cursor.skip()?;
                    outline.extensions.push(tag.start..self.cursor.offset());
                }
                (_, Some(Class::Header)) => self.header(tag)?,
                (_, Some(Class::Section(section))) if until.contains(&section) => {
                    outline.passed_over.append(&mut self.passed_over);
                    return Ok(Some(section));
                }
                (_, Some(Class::Section(section))) => self.section(section)?,
                _ => self.pass_over(tag)?,
            }
        }
        outline.passed_over.append(&mut self.passed_over);
        Ok(None)
    }

    fn pass_over(&mut self, tag: Tag<'a>) -> Read<()> {
        self.cursor.skip()?;
        self.passed_over.push(tag.start..self.cursor.offset());
        Ok(())
    }

    fn section(&mut self, section: Section) -> Read<()> {
        let id = self.model.section(self.context.document, section);
        let mut children = std::mem::take(&mut self.model.edit(id).children);
        self.children(id, Class::Section(section), &mut children)?;
        self.model.edit(id).children = children;
        Ok(())
    }

    fn header(&mut self, tag: Tag<'a>) -> Read<()> {
        let identifier = self.text(tag.attribute("IDENTIFIER").unwrap_or_default());
        let mut header = Element::new(Class::Header, self.context.document, identifier);
        while let Some(child) = self.cursor.child()? {
            let text = self.cursor.text()?;
            if let Some(field) = tags::find(&tags::HEADER, child.local()) {
                header.set_field(field, Some(&text));
            }
        }
        header.span = Span::new(tag.start..self.cursor.offset());
        self.model.replace(self.model.header(self.context.document), header);
        Ok(())
    }
}
