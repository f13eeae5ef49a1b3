//! The XHTML that ReqIF allows (clause 10.8.20), as its schema has it.

use super::is_block;
use crate::xml::{self, Element, Node};

/// Everything that the schema rejects in one value, in document order. Offsets count from the start of `markup`.
pub(crate) fn validate(markup: &str) -> Vec<xml::Error> {
    let nodes = match xml::parse(markup) {
        Ok(nodes) => nodes,
        Err(error) => return vec![error],
    };
    let roots: Vec<_> = nodes.iter().filter_map(Node::element).collect();
    let mut errors = Vec::new();
    if !matches!(&roots[..], [root] if matches!(root.local(), "div" | "p")) || has_text(&nodes) {
        errors.push(xml::Error { offset: 0, message: "rich text must be one <div> or one <p>".into() });
    }
    for element in roots.into_iter().flat_map(Element::descendants) {
        let messages = attributes(element).into_iter().chain(content(element));
        errors.extend(messages.map(|message| xml::Error { offset: element.tag.start, message }));
    }
    errors
}

fn has_text(nodes: &[Node]) -> bool {
    nodes.iter().any(|node| matches!(node, Node::Text(text) if !text.chars().all(xml::is_space)))
}

pub(super) fn is_inline(name: &str) -> bool {
    matches!(
        name,
        "br" | "span" | "em" | "strong" | "dfn" | "code" | "samp" | "kbd" | "var" | "cite" | "abbr" | "acronym"
    ) || matches!(name, "q" | "tt" | "i" | "b" | "big" | "small" | "sub" | "sup" | "a" | "object" | "ins" | "del")
}

/// A block that may stand wherever blocks may.
fn is_free_block(name: &str) -> bool {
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
        "br" | "hr" | "col" | "param" => false,
        "pre" => is_inline(child) && !matches!(child, "big" | "small" | "sub" | "sup" | "object"),
        "a" => is_inline(child) && child != "a",
        _ => is_inline(child),
    }
}

fn is_known(name: &str) -> bool {
    is_inline(name) || (is_block(name) && name != "center") || name == "param"
}

fn content(element: &Element) -> Option<String> {
    let name = element.local();
    if !is_known(name) {
        return Some(format!("<{name}> is not part of ReqIF's rich text"));
    }
    let children: Vec<_> = element.elements().map(Element::local).collect();
    if let Some(child) = children.iter().find(|child| is_known(child) && !may_hold(name, child)) {
        return Some(format!("<{child}> cannot stand inside <{name}>"));
    }
    let void = matches!(name, "br" | "hr" | "col" | "param");
    if (!may_hold(name, "span") && has_text(&element.children)) || (void && !element.text().is_empty()) {
        return Some(format!("text cannot stand directly inside <{name}>"));
    }
    match name {
        "ul" | "ol" | "dl" | "thead" | "tfoot" | "tbody" | "tr" if children.is_empty() => {
            Some(format!("<{name}> is empty"))
        }
        "table" if !in_table_order(&children) => {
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

fn attributes(element: &Element) -> Vec<String> {
    let name = element.local();
    let mut messages = Vec::new();
    let mut seen = hashbrown::HashSet::new();
    for attribute in element.tag.try_attributes() {
        let (attribute, value) = match attribute {
            Ok((attribute, raw)) if raw.contains('<') => {
                return vec![format!("“<” in {attribute} must be written as “&lt;”")];
            }
            Ok((attribute, raw)) => (attribute, xml::Tag::decode(raw)),
            Err(error) => return vec![error.message],
        };
        if !seen.insert(attribute) {
            messages.push(format!("<{name}> has {attribute} twice"));
        } else if attribute == "xmlns" || attribute.starts_with("xmlns:") || !is_known(name) {
            continue;
        } else if !has_attribute(name, attribute) {
            messages.push(format!("<{name}> cannot have the attribute {attribute}"));
        } else if !is_fit(attribute, value.trim_matches(xml::is_space), name) {
            messages.push(format!("“{value}” is no valid {attribute} for <{name}>"));
        }
    }
    if name == "param" && !seen.contains("name") {
        messages.push("<param> needs a name".into());
    }
    messages
}

fn has_attribute(element: &str, attribute: &str) -> bool {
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

fn is_fit(attribute: &str, value: &str, element: &str) -> bool {
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let number = || digits(value.strip_prefix('+').unwrap_or(value));
    let per_cent = |text: &str| {
        text.split_once('.').map_or(digits(text), |(whole, part)| (whole.is_empty() || digits(whole)) && digits(part))
    };
    let length = || number() || value.strip_suffix('%').is_some_and(per_cent);
    let one_of = |choices: &str| choices.split(' ').any(|choice| choice == value);
    match attribute {
        "id" => xml::is_name(value),
        "span" | "rowspan" | "colspan" | "border" | "tabindex" => number(),
        "width" if element.starts_with("col") => {
            length() || value.strip_suffix('*').is_some_and(|share| share.is_empty() || digits(share))
        }
        "width" | "height" | "cellspacing" | "cellpadding" | "charoff" => length(),
        "char" | "accesskey" => value.chars().count() == 1,
        "align" => one_of("left center right justify char"),
        "valign" => one_of("top middle bottom baseline"),
        "scope" => one_of("row col rowgroup colgroup"),
        "frame" => one_of("void above below hsides lhs rhs vsides box border"),
        "rules" => one_of("none groups rows cols all"),
        "valuetype" => one_of("data ref object"),
        "declare" => one_of("declare"),
        "xml:space" => one_of("preserve"),
        "href" | "data" | "cite" | "classid" | "codebase" => is_uri(value),
        _ => true,
    }
}

/// The schema takes spaces and letters past ASCII, but no stray `%`, second `#`, or bracket outside a host's name.
fn is_uri(uri: &str) -> bool {
    let escapes = uri.split('%').skip(1).all(|rest| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2);
    let (address, fragment) = uri.split_once('#').unwrap_or((uri, ""));
    escapes && !fragment.contains('#') && (address.contains("://[") || !address.contains(['[', ']']))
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
