//! One pass over a document's text, for all that the XML itself shows: syntax, the schema, identifiers, references.

mod attributes;
mod content;

use std::borrow::Cow;

use super::grammar::{self, Content, Declaration};
use super::identifiers::Identifiers;
use super::portable::{self, Portable};
use super::syntax::Namespaces;
use super::{Rule, quoted};
use crate::base::Progress;
use crate::edit::repair::Repair;
use crate::format::{Error, SavedText};
use crate::model::Class;
use crate::tags::REQIF_NAMESPACE;
use crate::xml::{self, Cursor, Tag, Token, XHTML_NAMESPACE};

/// Where in the text something was found.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Site<'a> {
    pub offset: usize,
    /// The name of the XML element there.
    pub tag: &'a str,
    pub clause: &'static str,
    /// Where the nearest identifiable element starts.
    pub owner: Option<usize>,
    /// Which of the owner's values it lies in.
    pub value: Option<usize>,
}

pub(super) struct Finding<'a> {
    pub site: Site<'a>,
    pub rule: Rule,
    pub message: String,
    pub repair: Option<Repair>,
}

pub(super) struct Reference<'a> {
    pub site: Site<'a>,
    pub identifier: Cow<'a, str>,
    pub to: Class,
    pub global: bool,
}

#[derive(Default)]
pub(super) struct Scanned<'a> {
    pub findings: Vec<Finding<'a>>,
    pub identifiers: Identifiers<'a>,
    /// The references that lead to nothing of their class in this document.
    pub loose: Vec<Reference<'a>>,
    pub attachments: Vec<(Site<'a>, Cow<'a, str>)>,
}

impl<'a> Scanned<'a> {
    pub fn report(&mut self, site: Site<'a>, rule: Rule, message: String) {
        self.offer(site, rule, message, None);
    }

    fn offer(&mut self, site: Site<'a>, rule: Rule, message: String, repair: Option<Repair>) {
        self.findings.push(Finding { site, rule, message, repair });
    }
}

#[derive(Clone, Copy)]
enum Inside {
    Schema(&'static Declaration),
    RichText,
    /// A tool's extension, or an element that was reported as out of place.
    Unknown,
}

/// An element whose end is still to come.
struct Open<'a> {
    site: Site<'a>,
    inside: Inside,
    content_start: usize,
    namespaces: usize,
    /// Its descendants would only repeat the fault.
    wrong_namespace: bool,
    /// A bit for each of the declaration's children that occurred.
    seen: u16,
    has_stray_text: bool,
}

struct Scanner<'a> {
    /// The part of the text that is being read, and where it starts.
    text: &'a str,
    start: usize,
    open: Vec<Open<'a>>,
    namespaces: Namespaces<'a>,
    /// Those of the latest tag, as spelled.
    attributes: Vec<(&'a str, &'a str)>,
    /// The text so far of an element that holds only text.
    characters: Cow<'a, str>,
    /// For each open identifiable element, how many values it has had.
    values: Vec<usize>,
    portable: Portable<'a>,
    has_root: bool,
    found: Scanned<'a>,
}

pub(super) fn scan<'a>(saved: &'a SavedText, progress: &Progress) -> Result<Scanned<'a>, Error> {
    let mut parts = saved.parts.iter();
    let text: &str = parts.next().map_or("", |(_, text)| text);
    let mut scanner = Scanner {
        text,
        start: 0,
        open: Vec::new(),
        namespaces: Namespaces::default(),
        attributes: Vec::new(),
        characters: Cow::default(),
        values: Vec::new(),
        portable: Portable::default(),
        has_root: false,
        found: Scanned::default(),
    };
    let mut cursor = Cursor::new(text);
    for count in 0usize.. {
        while cursor.is_at_end()
            && let Some((start, text)) = parts.next()
        {
            (scanner.start, scanner.text) = (*start, text);
            cursor.go_on(text);
        }
        let offset = scanner.start + cursor.offset();
        if count.is_multiple_of(1 << 14) && !progress.report(offset, saved.len()) {
            return Err(Error::Cancelled);
        }
        match cursor.next() {
            Ok(Token::Open(tag)) => scanner.open(Tag { start: scanner.start + tag.start, ..tag }),
            Ok(Token::Close(at)) => scanner.close(scanner.start + at),
            Ok(Token::Text(raw)) => {
                scanner.check_characters(offset, raw, xml::strict::text);
                scanner.text(offset, raw, false);
            }
            Ok(Token::CData(raw)) => {
                scanner.check_characters(offset + "<![CDATA[".len(), raw, xml::strict::forbidden);
                scanner.text(offset, raw, true);
            }
            Ok(Token::Other(raw)) => {
                let fault = xml::strict::other(raw, &text[..offset.min(text.len())], !scanner.has_root);
                let can_be_moved =
                    !scanner.has_root && xml::strict::late_declaration(text).is_some_and(|at| at.start == offset);
                match fault {
                    Some(message) if can_be_moved => {
                        scanner.found.offer(scanner.site(offset), Rule::XmlSyntax, message, Some(Repair::Declaration));
                    }
                    fault => scanner.malformed(offset, fault),
                }
            }
            Ok(Token::End) => break,
            Err(error) => {
                scanner.malformed(scanner.start + error.offset, Some(format!("The XML is damaged: {error}.")));
                break;
            }
        }
    }
    let mut found = scanner.found;
    found.loose.retain(|reference| !found.identifiers.has(&reference.identifier, reference.to));
    Ok(found)
}

/// The start of a document.
pub(super) fn top<'a>() -> Site<'a> {
    Site { tag: &grammar::root().name, clause: grammar::root().clause, ..Site::default() }
}

impl<'a> Scanner<'a> {
    fn site(&self, offset: usize) -> Site<'a> {
        Site { offset, ..self.open.last().map_or_else(top, |open| open.site) }
    }

    #[inline]
    fn malformed(&mut self, offset: usize, fault: Option<String>) {
        if let Some(message) = fault {
            self.found.report(self.site(offset), Rule::XmlSyntax, message);
        }
    }

    /// Text may run over many lines, and each fault is reported in its own.
    #[inline]
    fn check_characters(&mut self, mut offset: usize, raw: &str, fault: impl Fn(&str) -> Option<String>) {
        if fault(raw).is_some() {
            for line in raw.split_inclusive(['\n', '\r']) {
                self.malformed(offset, fault(line));
                offset += line.len();
            }
        }
    }

    fn open(&mut self, tag: Tag<'a>) {
        let fault = xml::strict::tag(tag, &mut self.attributes);
        let namespaces = self.namespaces.enter(&self.attributes);
        let mut site = Site { tag: tag.local(), ..self.site(tag.start) };
        let inside = self.admit(tag, site);
        if let Inside::Schema(declaration) = inside {
            self.enter(declaration, &mut site);
        }
        if let Some(message) = fault {
            self.found.report(site, Rule::XmlSyntax, message);
        }
        let wrong_namespace = !self.check_namespace(tag, site, inside);
        match inside {
            Inside::Schema(declaration) => self.check_attributes(tag, site, declaration),
            Inside::RichText => self.rich_text_tag(tag, site),
            Inside::Unknown => self.check_unknown_attributes(tag, site),
        }
        self.has_root = true;
        let content_start = tag.end();
        self.open.push(Open {
            site,
            inside,
            content_start,
            namespaces,
            wrong_namespace,
            seen: 0,
            has_stray_text: false,
        });
    }

    fn enter(&mut self, declaration: &Declaration, site: &mut Site) {
        self.characters = Cow::default();
        if !declaration.clause.is_empty() {
            site.clause = declaration.clause;
        }
        if declaration.class.is_some() {
            site.owner = Some(site.offset);
            site.value = None;
            self.values.push(0);
        } else if let Some(count) = self.values.last_mut()
            && declaration.is_value
        {
            site.value = Some(*count);
            *count += 1;
        } else if declaration.content == Content::RichText {
            self.portable = Portable::default();
        }
    }

    /// Returns whether the element is in the namespace that its place calls for.
    fn check_namespace(&mut self, tag: Tag<'a>, site: Site<'a>, inside: Inside) -> bool {
        let parent = self.open.last();
        let starts_extension =
            matches!(parent, Some(Open { inside: Inside::Schema(parent), .. }) if parent.content == Content::Foreign);
        let found = self.namespaces.of(tag.name);
        let is = |wanted: &str| found.is_some_and(|found| found == wanted || Tag::decode(found) == wanted);
        let message = match inside {
            _ if found.is_none() => format!("The prefix {} is not declared.", quoted(xml::prefix(tag.name))),
            Inside::Schema(_) if !is(REQIF_NAMESPACE) => {
                format!("<{}> must be in the namespace {}.", tag.name, REQIF_NAMESPACE)
            }
            Inside::RichText if !is(XHTML_NAMESPACE) => {
                format!("<{}> must be in the namespace {XHTML_NAMESPACE}.", tag.name)
            }
            Inside::Unknown if starts_extension && (is("") || is(REQIF_NAMESPACE)) => {
                format!("<{}> starts a tool’s extension, so it must be in a namespace of that tool.", tag.name)
            }
            _ => return true,
        };
        if !parent.is_some_and(|parent| parent.wrong_namespace) {
            self.found.report(site, Rule::Namespace, message);
        }
        false
    }

    fn rich_text_tag(&mut self, tag: Tag<'a>, site: Site<'a>) {
        for (rule, message) in self.portable.open(tag, &self.attributes) {
            self.found.report(site, rule, message);
        }
        self.found.attachments.extend(portable::attachment(tag).map(|address| (site, address)));
        self.check_rich_text_attributes(site);
    }

    fn close(&mut self, at: usize) {
        let Some(open) = self.open.pop() else { return };
        self.namespaces.leave(open.namespaces);
        match open.inside {
            Inside::Schema(declaration) => {
                self.check_content(&open, declaration, at);
                self.values.pop_if(|_| declaration.class.is_some());
            }
            Inside::RichText => {
                let fault = self.portable.close(open.site.tag);
                if let Some(message) = fault {
                    self.found.report(open.site, Rule::MissingFallback, message);
                }
            }
            Inside::Unknown => {}
        }
    }
}

fn trimmed(text: Cow<'_, str>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => text.trim_matches(xml::is_space).into(),
        Cow::Owned(text) => text.trim_matches(xml::is_space).to_owned().into(),
    }
}
