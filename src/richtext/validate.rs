//! The XHTML that ReqIF allows (clause 10.8.20), as its schema has it.
//!
//! Namespaces, and whether an `id` is unique, depend on the document around a value. They are the checker's to judge.

use super::is_block;
use crate::model::Kind;
use crate::xml::{self, Cursor, Tag, Token, lexical};

/// Everything that the schema rejects in one value, in document order. Offsets count from the start of `markup`.
pub(crate) fn validate(markup: &str) -> Vec<xml::Error> {
    let mut errors = Vec::new();
    if let Err(error) = walk(markup, &mut errors) {
        return vec![error];
    }
    errors.sort_by_key(|error| error.offset);
    errors
}

/// An element whose end is still to come.
struct Open<'a> {
    tag: Tag<'a>,
    /// Where its children start in the list of those of all open elements.
    first_child: usize,
    has_stray_text: bool,
}

fn walk(markup: &str, errors: &mut Vec<xml::Error>) -> Result<(), xml::Error> {
    let mut cursor = Cursor::new(markup);
    let mut open = Vec::<Open>::new();
    let mut children = Vec::new();
    // The cursor passes over a byte-order mark, which inside a document is text.
    let mut bare_text = cursor.offset() > 0;
    loop {
        match cursor.next()? {
            Token::Open(tag) => {
                let messages = place(open.last().map(|parent| parent.tag.local()), tag.local()).into_iter();
                errors.extend(messages.chain(attributes(tag)).map(|message| xml::Error { offset: tag.start, message }));
                children.push(tag.local());
                open.push(Open { tag, first_child: children.len(), has_stray_text: false });
            }
            Token::Close(_) => {
                let Some(element) = open.pop() else { continue };
                let message = content(&element, &children[element.first_child..]);
                errors.extend(message.map(|message| xml::Error { offset: element.tag.start, message }));
                children.truncate(element.first_child);
            }
            text @ (Token::Text(_) | Token::CData(_)) => {
                let is_layout =
                    || matches!(text, Token::Text(raw) if xml::unescape_text(raw).chars().all(xml::is_space));
                match open.last_mut() {
                    Some(parent) if may_hold(parent.tag.local(), "span") => {}
                    Some(parent) => parent.has_stray_text |= is_void(parent.tag.local()) || !is_layout(),
                    None => bare_text |= !is_layout(),
                }
            }
            Token::Other(_) => {}
            Token::End => break,
        }
    }
    if bare_text || !matches!(children[..], ["div" | "p"]) {
        let is_empty = !bare_text && children.is_empty();
        let rule = if is_empty {
            "a text that is empty still needs its <div>"
        } else {
            "rich text must be one <div> or one <p>"
        };
        errors.insert(0, xml::Error { offset: 0, message: rule.into() });
    }
    Ok(())
}

fn is_void(name: &str) -> bool {
    matches!(name, "br" | "hr" | "col" | "param")
}

pub(super) fn is_inline(name: &str) -> bool {
    matches!(
        name,
        "br" | "span" | "em" | "strong" | "dfn" | "code" | "samp" | "kbd" | "var" | "cite" | "abbr" | "acronym"
    ) || matches!(name, "q" | "tt" | "i" | "b" | "big" | "small" | "sub" | "sup" | "a" | "object" | "ins" | "del")
}

/// A block that may stand wherever blocks may.
pub(crate) fn is_free_block(name: &str) -> bool {
    let bound = ["li", "dt", "dd", "caption", "colgroup", "col", "thead", "tbody", "tfoot", "tr", "td", "th", "center"];
    is_block(name) && !bound.contains(&name)
}

pub(super) fn may_hold(parent: &str, child: &str) -> bool {
    match parent {
        "div" | "li" | "dd" | "td" | "th" | "ins" | "del" => is_inline(child) || is_free_block(child),
        "object" => is_inline(child) || is_free_block(child) || child == "param",
        "blockquote" => is_free_block(child) || matches!(child, "ins" | "del"),
        "ul" | "ol" => child == "li",
        "dl" => matches!(child, "dt" | "dd"),
        "table" => matches!(child, "caption" | "col" | "colgroup" | "thead" | "tfoot" | "tbody" | "tr"),
        "colgroup" => child == "col",
        "thead" | "tfoot" | "tbody" => child == "tr",
        "tr" => matches!(child, "td" | "th"),
        _ if is_void(parent) => false,
        "pre" => is_inline(child) && !matches!(child, "big" | "small" | "sub" | "sup" | "object"),
        "a" => is_inline(child) && child != "a",
        _ => is_inline(child),
    }
}

pub(super) fn is_known(name: &str) -> bool {
    is_inline(name) || (is_block(name) && name != "center") || name == "param"
}

fn place(parent: Option<&str>, name: &str) -> Option<String> {
    if !is_known(name) {
        return Some(format!("<{name}> is not part of ReqIF's rich text"));
    }
    let parent = parent.filter(|parent| is_known(parent) && !may_hold(parent, name))?;
    Some(format!("<{name}> cannot stand inside <{parent}>"))
}

fn content(element: &Open, children: &[&str]) -> Option<String> {
    match element.tag.local() {
        name if element.has_stray_text => Some(format!("text cannot stand directly inside <{name}>")),
        name @ ("ul" | "ol" | "dl" | "thead" | "tfoot" | "tbody" | "tr") if children.is_empty() => {
            Some(format!("<{name}> is empty"))
        }
        "table" if !in_table_order(children) => {
            Some("a table holds its caption, columns, head and foot in this order, and then at least one row".into())
        }
        _ => None,
    }
}

fn in_table_order(mut parts: &[&str]) -> bool {
    let mut take = |name, most| {
        let count = parts.iter().take(most).take_while(|part| **part == name).count();
        parts = &parts[count..];
        count > 0
    };
    take("caption", 1);
    let _ = take("col", usize::MAX) || take("colgroup", usize::MAX);
    let sections = take("thead", 1) | take("tfoot", 1);
    (take("tbody", usize::MAX) || (!sections && take("tr", usize::MAX))) && parts.is_empty()
}

fn attributes(tag: Tag) -> Vec<String> {
    let name = tag.local();
    let mut messages = Vec::new();
    let mut seen = hashbrown::HashSet::new();
    for attribute in tag.try_attributes() {
        let (attribute, value) = match attribute {
            Ok((attribute, raw)) if raw.contains('<') => {
                return vec![format!("“<” in {attribute} must be written as “&lt;”")];
            }
            Ok((attribute, raw)) => (attribute, Tag::decode(raw)),
            Err(error) => return vec![error.message],
        };
        if !seen.insert(attribute) {
            messages.push(format!("<{name}> has {attribute} twice"));
        } else if is_for_the_parser(attribute) || !is_known(name) {
            continue;
        } else if !has_attribute(name, attribute) {
            messages.push(format!("<{name}> cannot have the attribute {attribute}"));
        } else if !is_fit(tag, attribute, &value) {
            messages.push(format!("“{value}” is no valid {attribute} for <{name}>"));
        }
    }
    if name == "param" && !seen.contains("name") {
        messages.push("<param> needs a name".into());
    }
    messages
}

pub(super) fn has_attribute(element: &str, attribute: &str) -> bool {
    let own = match element {
        "param" => return matches!(attribute, "id" | "name" | "value" | "valuetype" | "type"),
        "br" => return matches!(attribute, "id" | "class" | "title" | "xml:space"),
        "q" | "blockquote" => "cite",
        "ins" | "del" => "cite datetime",
        "a" => "href charset type hreflang rel rev accesskey tabindex",
        "object" => "declare classid codebase data type codetype archive standby height width name tabindex",
        "table" => "summary width border frame rules cellspacing cellpadding",
        "col" | "colgroup" => "span width align char charoff valign",
        "thead" | "tfoot" | "tbody" | "tr" => "align char charoff valign",
        "td" | "th" => "abbr axis headers scope rowspan colspan align char charoff valign",
        _ => "",
    };
    matches!(attribute, "id" | "class" | "title" | "style" | "xml:lang" | "xml:space")
        || own.split(' ').any(|own| own == attribute)
}

fn is_for_the_parser(attribute: &str) -> bool {
    matches!(attribute, "xmlns" | "xsi:schemaLocation" | "xsi:noNamespaceSchemaLocation")
        || attribute.starts_with("xmlns:")
}

pub(super) fn is_fit(tag: Tag, attribute: &str, value: &str) -> bool {
    let one_of = |choices: &str| choices.split(' ').any(|choice| choice == lexical::trimmed(value));
    let mut items = value.split(xml::is_space).filter(|item| !item.is_empty());
    match attribute {
        "id" => xml::is_name(lexical::trimmed(value)),
        "headers" => !lexical::trimmed(value).is_empty() && items.all(xml::is_name),
        "rel" | "rev" => items.all(lexical::is_token),
        "span" | "rowspan" | "colspan" | "border" | "tabindex" => lexical::is_count(value),
        "width" if tag.local().starts_with("col") => lexical::is_length(value) || lexical::is_share(value),
        "width" | "height" | "cellspacing" | "cellpadding" | "charoff" => lexical::is_length(value),
        "char" | "accesskey" => value.chars().count() == 1,
        "align" => one_of("left center right justify char"),
        "valign" => one_of("top middle bottom baseline"),
        "scope" => one_of("row col rowgroup colgroup"),
        "frame" => one_of("void above below hsides lhs rhs vsides box border"),
        "rules" => one_of("none groups rows cols all"),
        "valuetype" => one_of("data ref object"),
        "declare" => one_of("declare"),
        "xml:space" => one_of("preserve"),
        "xml:lang" => tag.has_valid_language(),
        "hreflang" => lexical::is_language(value),
        "datetime" => Kind::Date.is_spelled(value),
        "href" | "data" | "cite" | "classid" | "codebase" => lexical::is_uri(value),
        "archive" => items.all(lexical::is_uri),
        _ => true,
    }
}

#[test]
fn what_the_schema_rejects_is_named() {
    let first = |markup| validate(markup).first().map(|error| error.message.clone()).unwrap_or_default();
    assert_eq!(first("<x:div>a<x:table><x:tr><x:td colspan='2'><x:p>b</x:p></x:td></x:tr></x:table></x:div>"), "");
    assert_eq!(first("text"), "rich text must be one <div> or one <p>");
    assert_eq!(first("<p><div/></p>"), "<div> cannot stand inside <p>");
    assert_eq!(first("<p><img/></p>"), "<img> is not part of ReqIF's rich text");
    assert_eq!(first("<p onclick='x'/>"), "<p> cannot have the attribute onclick");
    assert_eq!(first("<div><ul/></div>"), "<ul> is empty");
    assert_eq!(first("<p><object width='3px'/></p>"), "“3px” is no valid width for <object>");
    assert_eq!(first("<p><b></p>"), "<b> is closed by </p>");
}
