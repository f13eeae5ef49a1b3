//! RIF's rich text, which is XHTML 1.0 with `u`, `strike` and `img`, as the XHTML that ReqIF allows.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::index::label;
use super::{Converter, Item};
use crate::base::{content_name, file_name, media_type};
use crate::richtext::{self, Object};
use crate::xml::lexical::decode_base64;
use crate::xml::{self, Cursor, Node, Token};

/// Deeper markup keeps only its text.
const MAX_DEPTH: usize = 200;

/// The elements that RIF and ReqIF both have, objects apart.
const SHARED: &str = "div br p span b i h1 h2 h3 h4 h5 h6 ul ol li dl dt dd address hr pre blockquote ins del a em \
    strong dfn code samp kbd var cite abbr acronym q sub sup tt big small param table caption thead tfoot tbody \
    colgroup col tr th td";

impl<'a> Converter<'a> {
    /// The formatted text of `value`, followed by the file at `address`.
    pub(super) fn rich_text(&mut self, value: Item<'a>, address: Option<&str>) -> String {
        let nodes = value.child("XHTML-CONTENT").map_or(&[][..], |content| &content.children);
        let mut markup = String::new();
        self.nodes(nodes, 0, &mut markup);
        markup.extend(address.map(|address| object(address, "", "")));
        let mut markup = markup.trim_matches(xml::is_space).to_owned();
        if !richtext::validate(&markup).is_empty() {
            markup = format!("<div>{markup}</div>");
        }
        if !richtext::validate(&markup).is_empty() {
            self.report.note("Texts whose structure ReqIF does not allow were simplified", &label(value));
            let mut nested = |shown: &Object| {
                let text = xml::escape_text(&shown.text);
                shown.sources.iter().rev().fold(text, |fallback, address| object(address, "", &fallback))
            };
            markup = format!("<div>{}</div>", richtext::to_markup(&richtext::parse(&markup).blocks, &mut nested));
        }
        prefixed(&markup)
    }

    /// Keeps an embedded file as an attachment, and returns its address.
    pub(super) fn keep(&mut self, name: &str, bytes: Vec<u8>) -> String {
        self.report.note("Embedded files became attachments", name);
        // The converted text is what a recovery record of version 1 belongs to, so these names stay in plain ASCII.
        let plain = name.replace(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '.' | '-'), "_");
        let address = content_name(&plain, &bytes);
        self.files.insert(address.clone(), bytes.into());
        address
    }

    fn nodes(&mut self, mut nodes: &'a [Node<'a>], depth: usize, out: &mut String) {
        while let Some((node, rest)) = nodes.split_first() {
            nodes = rest;
            match node {
                Node::Text(text) => out.push_str(&xml::escape_text(text)),
                Node::Other(_) => {}
                Node::Element(element) if depth >= MAX_DEPTH => {
                    self.report.note("Formatting nested too deeply was left out", element.local());
                    out.push_str(&xml::escape_text(&richtext::letters(&self.text[element.range()])));
                }
                Node::Element(element) if is_object(element) => {
                    let forms = other_forms(element, &mut nodes);
                    let nested = |fallback: String, form| self.embedded(form, fallback, depth);
                    out.push_str(&forms.into_iter().rev().fold(String::new(), nested));
                }
                Node::Element(element) => self.element(element, depth, out),
            }
        }
    }

    fn element(&mut self, element: Item<'a>, depth: usize, out: &mut String) {
        let own = element.local().to_ascii_lowercase();
        let (name, style) = match &*own {
            "u" => ("span", "text-decoration:underline;"),
            "strike" | "s" => ("span", "text-decoration:line-through;"),
            "center" => ("div", "text-align:center;"),
            "html" | "body" => ("div", ""),
            name => (name, ""),
        };
        if !SHARED.split(' ').any(|shared| shared == name) {
            self.report.note("Formatting that ReqIF lacks was left out", name);
            return self.nodes(&element.children, depth + 1, out);
        }
        let style = format!("{style}{}", element.tag.attribute("style").unwrap_or_default());
        out.extend(["<", name, &self.attributes(element, name, &["style"])]);
        if !style.is_empty() {
            out.extend([" style=\"", &xml::escape_attribute(&style), "\""]);
        }
        if element.children.is_empty() {
            return out.push_str("/>");
        }
        out.push('>');
        self.nodes(&element.children, depth + 1, out);
        out.extend(["</", name, ">"]);
    }

    /// One form of a picture or an object, around the simpler ones.
    fn embedded(&mut self, element: Item<'a>, mut fallback: String, depth: usize) -> String {
        let given = element.tag.attribute("data").or_else(|| element.tag.attribute("src"));
        let mut address = given.map(String::from).filter(|address| !address.trim().is_empty());
        if let Some(bytes) = inline_content(element) {
            let by_type = || format!("data:{}", element.tag.attribute("type").unwrap_or_default());
            address = Some(self.keep(&file_name(&address.unwrap_or_else(by_type)), bytes));
        } else {
            let mut own = xml::escape_text(&element.tag.attribute("alt").unwrap_or_default());
            self.nodes(&element.children, depth + 1, &mut own);
            fallback.insert_str(0, own.trim_matches(xml::is_space));
        }
        let attributes = self.attributes(element, "object", &["data", "src", "type", "alt"]);
        match address {
            Some(address) => object(&address, &attributes, &fallback),
            None => format!("<object{attributes}>{fallback}</object>"),
        }
    }

    /// The attributes that an element called `name` may have, but for those that are `handled` elsewhere.
    fn attributes(&mut self, element: Item<'a>, name: &str, handled: &[&str]) -> String {
        let mut kept = String::new();
        let faults = |attributes: &str| richtext::validate(&format!("<{name}{attributes}/>")).len();
        for (attribute, value) in element.tag.attributes() {
            if handled.contains(&attribute) || attribute.starts_with("xmlns") {
                continue;
            }
            let value = if attribute == "href" { fit_address(&value) } else { value.into_owned() };
            let more = format!("{kept} {attribute}=\"{}\"", xml::escape_attribute(&value));
            // An `id` would share its namespace with all identifiers, and DOORS Next refuses `class`.
            if xml::is_name(attribute.trim_start_matches("xml:"))
                && !matches!(attribute, "id" | "class")
                && faults(&more) <= faults(&kept)
            {
                kept = more;
            } else {
                self.report.note("Formatting that ReqIF lacks was left out", &format!("{name} {attribute}"));
            }
        }
        kept
    }
}

fn is_object(element: Item) -> bool {
    ["object", "img"].iter().any(|name| element.local().eq_ignore_ascii_case(name))
}

/// `first`, and the objects of the same name that start `rest`, which are taken off it.
fn other_forms<'a>(first: Item<'a>, rest: &mut &'a [Node<'a>]) -> Vec<Item<'a>> {
    const MOST_FORMS: usize = 8;
    let name = first.tag.attribute("name").filter(|name| !name.is_empty());
    let mut forms = vec![first];
    while name.is_some() && forms.len() < MOST_FORMS {
        let gap = rest.iter().take_while(|node| matches!(node, Node::Text(text) if text.trim().is_empty())).count();
        let same = |next: &Item| is_object(next) && next.tag.attribute("name") == name;
        let Some(next) = rest.get(gap).and_then(Node::element).filter(same) else { break };
        forms.push(next);
        *rest = &rest[gap + 1..];
    }
    forms
}

/// An object's content, if that is Base64. Fallback text may decode by chance, but it starts with a short word,
/// has mostly small letters, or is short and of a length that no encoder gives.
fn inline_content(element: Item) -> Option<Vec<u8>> {
    let text = element.text();
    let lines: Vec<_> = text.split_whitespace().collect();
    let first = lines.first()?;
    let length = lines.iter().map(|line| line.len()).sum::<usize>();
    let is_code = first.len() >= 24 && first.bytes().filter(u8::is_ascii_lowercase).count() * 4 < first.len() * 3;
    if is_code && (length.is_multiple_of(4) || length > 200) { decode_base64(text.as_bytes()) } else { None }
}

fn object(address: &str, attributes: &str, fallback: &str) -> String {
    let name = file_name(address);
    let fallback = if fallback.is_empty() { &xml::escape_text(&name) } else { fallback };
    let address = xml::escape_attribute(&fit_address(address));
    format!("<object data=\"{address}\" type=\"{}\"{attributes}>{fallback}</object>", media_type(&name))
}

fn fit_address(address: &str) -> String {
    const UNFIT: &AsciiSet = &CONTROLS.add(b'%').add(b'#').add(b'[').add(b']');
    let address = address.trim().replace('\\', "/");
    if richtext::validate(&format!("<p><a href=\"{}\"/></p>", xml::escape_attribute(&address))).is_empty() {
        address
    } else {
        richtext::fit_uri(&utf8_percent_encode(&address, UNFIT).to_string())
    }
}

/// Puts each element under the prefix that the document declares for XHTML.
fn prefixed(markup: &str) -> String {
    let mut cursor = Cursor::new(markup);
    let mut places = Vec::new();
    loop {
        match cursor.next() {
            Ok(Token::Open(tag)) => places.push(tag.start + "<".len()),
            Ok(Token::Close(at)) if at < cursor.offset() => places.push(at + "</".len()),
            Ok(Token::End) | Err(_) => break,
            Ok(_) => {}
        }
    }
    xml::splice(markup, places.into_iter().map(|at| (at..at, "xhtml:".to_owned())))
}
