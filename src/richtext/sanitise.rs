//! From a sender's markup to a tree that holds only what is safe to show.

use std::sync::LazyLock;

use quick_xml::events::Event;

use super::{MAX_DEPTH, census, is_block, is_unseen};
use crate::xml::{self, Node};

#[derive(Debug, Clone)]
pub(super) enum Dom {
    Element(Tag),
    Text(String),
    /// A paragraph of an editor, by number. Every character in it stays one character.
    Numbered(usize, Vec<Dom>),
}

#[derive(Debug, Clone, Default)]
pub(super) struct Tag {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Dom>,
}

impl Tag {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(found, _)| found == name).map(|(_, value)| value.as_str())
    }

    /// Where it leads, if it is a link.
    pub fn link(&self) -> Option<&str> {
        if self.name == "a" { self.attribute("href").or(self.attribute("address")) } else { None }
    }

    pub fn tags(&self) -> impl Iterator<Item = &Tag> {
        self.children.iter().filter_map(|child| if let Dom::Element(tag) = child { Some(tag) } else { None })
    }
}

const TAGS: &str = "a abbr acronym address b big blockquote br caption center cite code col colgroup dd del dfn div dl \
    dt em font h1 h2 h3 h4 h5 h6 hr i img ins kbd li object ol p pre q s samp small span strike strong sub sup table \
    tbody td tfoot th thead tr tt u ul var";

const VOID: [&str; 4] = ["br", "hr", "img", "col"];

static CLEANER: LazyLock<ammonia::Builder<'static>> = LazyLock::new(|| {
    let mut cleaner = ammonia::Builder::empty();
    cleaner
        .tags(TAGS.split(' ').collect())
        .generic_attributes(census::DRAWN_ATTRIBUTES.split(' ').collect())
        .tag_attributes(
            [("a", ["href", "address"].into()), ("object", ["address"].into()), ("img", ["src", "address"].into())]
                .into(),
        )
        .clean_content_tags(["script", "style", "title", "xml"].into())
        .url_schemes(["http", "https", "mailto", "ftp", "file", "doors", "data", "urn"].into())
        .link_rel(None);
    cleaner
});

/// XHTML from a document. Whatever cannot be shown is named in `flaws`.
pub(super) fn from_xhtml(markup: &str, flaws: &mut Vec<String>) -> Option<Vec<Dom>> {
    super::simple::read(markup, flaws).or_else(|| through_the_parser(markup, flaws))
}

pub(super) fn through_the_parser(markup: &str, flaws: &mut Vec<String>) -> Option<Vec<Dom>> {
    let mut html = String::with_capacity(markup.len());
    normalise(&xml::parse(markup).ok()?, 0, &mut html, flaws)?;
    from_html(&html)
}

/// `None` if it is nested too deeply.
pub(super) fn from_html(html: &str) -> Option<Vec<Dom>> {
    let clean = CLEANER.clean(html).to_string();
    // quick-xml would skip a byte-order mark without counting it.
    let clean = clean.trim_start_matches('\u{feff}');
    let mut reader = quick_xml::Reader::from_str(clean);
    reader.config_mut().check_end_names = false;
    let mut open = vec![Tag::default()];
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().ok()?;
        let raw = clean.get(start..reader.buffer_position() as usize)?;
        match event {
            Event::Start(tag) => {
                let name = tag.name().into_inner();
                let attributes = xml::Tag { raw, name, start }.attributes();
                let attributes = attributes.map(|(name, value)| (name.to_owned(), value.into_owned())).collect();
                let tag = Tag { name: name.to_owned(), attributes, children: Vec::new() };
                match VOID.contains(&name) {
                    true => open.last_mut()?.children.push(Dom::Element(tag)),
                    // The parser adds a `tbody` to each table.
                    false if open.len() > 2 * MAX_DEPTH => return None,
                    false => open.push(tag),
                }
            }
            Event::End(_) => {
                let tag = open.pop()?;
                open.last_mut()?.children.push(Dom::Element(tag));
            }
            Event::Eof => return open.pop().map(|root| root.children),
            _ => {
                let siblings = &mut open.last_mut()?.children;
                match siblings.last_mut() {
                    Some(Dom::Text(text)) => text.push_str(&xml::unescape_text(raw)),
                    _ => siblings.push(Dom::Text(xml::unescape_text(raw).into_owned())),
                }
            }
        }
    }
}

/// Writes XML so that an HTML5 parser builds the same tree from it.
fn normalise(nodes: &[Node], depth: usize, out: &mut String, flaws: &mut Vec<String>) -> Option<()> {
    if depth > MAX_DEPTH {
        return None;
    }
    for node in nodes {
        let element = match node {
            Node::Element(element) => element,
            Node::Text(text) => {
                out.push_str(&xml::escape_text(text));
                continue;
            }
            Node::Other(_) => continue,
        };
        let name = element.local().to_ascii_lowercase();
        if !TAGS.split(' ').any(|known| known == name) {
            if !matches!(&*name, "param" | "html" | "body") {
                flaws.push(format!("<{name}> is not part of ReqIF's rich text"));
            }
            if !is_unseen(&name) {
                normalise(&element.children, depth + 1, out, flaws)?;
            }
            continue;
        }
        let name = if name == "p" && holds_block(element) { "div" } else { &name };
        census::take(element.tag, flaws);
        out.push_str(&format!("<{name}"));
        for (attribute, value) in element.tag.attributes() {
            // An address is judged where it is read or opened. One that is refused there is still shown to the user.
            let attribute = if matches!(attribute, "data" | "src" | "href") { "address" } else { attribute };
            let scheme = value.split(':').next().unwrap_or_default().trim().to_ascii_lowercase();
            if attribute == "address" && matches!(&*scheme, "javascript" | "vbscript") {
                flaws.push("the script in an address is not run".into());
            } else if attribute.bytes().all(|byte| byte.is_ascii_alphabetic()) {
                out.push_str(&format!(" {attribute}=\"{}\"", xml::escape_attribute(&value)));
            }
        }
        out.push('>');
        normalise(&element.children, depth + 1, out, flaws)?;
        if !VOID.contains(&name) {
            out.push_str(&format!("</{name}>"));
        }
    }
    Some(())
}

/// Whether there are blocks inside, other than an object's fallbacks.
pub(super) fn holds_block(element: &xml::Element) -> bool {
    element.elements().any(|child| is_block(child.local()) || (child.local() != "object" && holds_block(child)))
}
