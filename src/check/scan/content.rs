//! The children and the text of an element, against the schema.

use std::borrow::Cow;

use super::{Inside, Open, Reference, Scanner, Site, trimmed};
use crate::check::grammar::{self, Content, Declaration};
use crate::check::{Rule, quoted};
use crate::edit::repair::Repair;
use crate::richtext;
use crate::xml::{self, Cursor, Tag};

impl<'a> Scanner<'a> {
    /// Finds what a new element is, and checks that it may stand where it does.
    pub(super) fn admit(&mut self, tag: Tag<'a>, site: Site<'a>) -> Inside {
        let Some(open) = self.open.last_mut() else { return Inside::Schema(grammar::root()) };
        let parent = match open.inside {
            Inside::Schema(parent) if parent.content == Content::RichText => return Inside::RichText,
            Inside::Schema(parent) if parent.content == Content::Foreign => return Inside::Unknown,
            Inside::Schema(parent) => parent,
            other => return other,
        };
        let name = site.tag;
        let around = &parent.name;
        let Some(index) = parent.children.iter().position(|child| child.declaration().name == name) else {
            let message = match &parent.children[..] {
                [only] => format!("<{around}> takes <{}>, not <{}>.", only.declaration().name, tag.name),
                _ => format!("<{}> cannot stand inside <{around}>.", tag.name),
            };
            // What it takes was named, and need not be reported as missing too.
            open.seen |= u16::from(parent.content == Content::One);
            self.found.report(site, Rule::UnexpectedElement, message);
            return Inside::Unknown;
        };
        let from_here = open.seen >> index;
        open.seen |= 1 << index;
        if from_here & 1 == 1 && parent.content != Content::Many {
            self.found.report(site, Rule::UnexpectedElement, format!("<{around}> takes only one <{name}>."));
        } else if from_here > 0 && parent.content == Content::Sequence {
            let later = &parent.children[index + from_here.trailing_zeros() as usize].declaration().name;
            let message = format!("<{name}> must come before <{later}>.");
            self.found.offer(site, Rule::ElementOrder, message, Some(Repair::Order));
        }
        Inside::Schema(parent.children[index].declaration())
    }

    /// `is_literal` is true of a CDATA section.
    pub(super) fn text(&mut self, offset: usize, raw: &'a str, is_literal: bool) {
        let text = || if is_literal { Cow::Borrowed(raw) } else { xml::unescape_text(raw) };
        let is_blank = || !is_literal && raw.bytes().all(|byte| xml::is_space(byte.into()));
        let Some(open) = self.open.last_mut() else {
            return self.malformed(offset, (!is_blank()).then(|| "Text stands outside the document.".into()));
        };
        let content = match open.inside {
            Inside::Schema(declaration) => declaration.content,
            Inside::RichText => return self.portable.text(raw),
            Inside::Unknown => return,
        };
        match content {
            Content::Text(_) | Content::Version | Content::Reference { .. } if self.characters.is_empty() => {
                self.characters = text();
            }
            Content::Text(_) | Content::Version | Content::Reference { .. } => {
                self.characters.to_mut().push_str(&text());
            }
            Content::RichText => {}
            Content::Empty => open.has_stray_text = true,
            _ => open.has_stray_text |= !is_blank() && (is_literal || !text().chars().all(xml::is_space)),
        }
    }

    /// The element's content ends at `end`.
    pub(super) fn check_content(&mut self, open: &Open<'a>, declaration: &Declaration, end: usize) {
        let site = open.site;
        if open.has_stray_text {
            self.found.report(site, Rule::UnexpectedText, format!("Text cannot stand directly inside <{}>.", site.tag));
        }
        for (_, child) in
            declaration.children.iter().enumerate().filter(|(at, child)| child.required && open.seen >> at & 1 == 0)
        {
            let child = child.declaration();
            let repair = (child.content == Content::Version).then_some(Repair::Version);
            self.found.offer(site, Rule::MissingElement, format!("<{}> lacks <{}>.", site.tag, child.name), repair);
        }
        let text = std::mem::take(&mut self.characters);
        match declaration.content {
            Content::Text(kind) => self.check_spelling(site, site.tag, kind, &text),
            // An empty element stands for the schema's fixed value.
            Content::Version if !matches!(&*text, "" | "1.0") => {
                let message = format!("The version is {}, and must be 1.0 in every edition of ReqIF.", quoted(&text));
                self.found.offer(site, Rule::Version, message, Some(Repair::Version));
            }
            Content::Reference { to, global } => {
                let identifier = trimmed(text);
                if !global {
                    self.check_identifier(site, &identifier);
                }
                if !self.found.identifiers.has(&identifier, to) {
                    self.found.loose.push(Reference { site, identifier, to, global });
                }
            }
            Content::RichText => self.check_rich_text(site, open.content_start, end),
            _ => {}
        }
    }

    fn check_rich_text(&mut self, site: Site<'a>, start: usize, end: usize) {
        // A value never lies in two parts of the text.
        let markup = &self.text[start.saturating_sub(self.start)..end - self.start];
        for error in richtext::validate(markup) {
            let tag = Cursor::within(markup, error.offset..markup.len()).child().ok().flatten();
            let tag = tag.filter(|tag| tag.start == error.offset);
            let site = tag.map_or(site, |tag| Site { offset: start + error.offset, tag: tag.local(), ..site });
            self.found.report(site, Rule::Xhtml, format!("ReqIF does not allow this: {error}."));
        }
    }
}
