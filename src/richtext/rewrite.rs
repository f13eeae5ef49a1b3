//! Rich text from another file, written anew: with no prefixes, strictly spelled, and in the XHTML that ReqIF allows.

use super::sanitise::holds_block;
use super::validate::{has_attribute, is_fit, is_known};
use super::{Appearance, MAX_DEPTH, Object, fit_uri, is_unseen, parse, to_markup, validate};
use crate::xml::{self, Element, Node, escape_attribute, escape_text};

/// Valid markup that says the same. The error is the reason why there is none, for a sentence.
pub(crate) fn rewritten(markup: &str) -> Result<String, String> {
    let nodes = xml::parse(markup).map_err(|error| error.message)?;
    let mut out = String::with_capacity(markup.len());
    write_nodes(&nodes, 0, &mut out)?;
    let mut out = out.trim_matches(xml::is_space).to_owned();
    if !is_one_block(&out) {
        out = format!("<div>{out}</div>");
    }
    let faults = validate(markup);
    if !validate(&out).is_empty() {
        // The structure itself is wrong, so it is built again from what a browser makes of it.
        out = format!("<div>{}</div>", to_markup(&parse(markup).blocks, &mut nested_objects));
    }
    match faults.first() {
        Some(fault) if !is_faithful(markup, &out) => Err(fault.message.clone()),
        _ => Ok(out),
    }
}

fn is_faithful(original: &str, copy: &str) -> bool {
    let original = Appearance::of(original);
    let copy = Appearance::of(copy);
    original.says_the_same(&copy) && original.files.len() == copy.files.len()
}

fn is_one_block(markup: &str) -> bool {
    let nodes = xml::parse(markup).unwrap_or_default();
    matches!(&nodes[..], [Node::Element(only)] if matches!(only.local(), "div" | "p"))
}

fn nested_objects(object: &Object) -> String {
    let mut markup = escape_text(&object.text);
    for address in object.sources.iter().rev() {
        markup = format!("<object data=\"{}\">{markup}</object>", escape_attribute(&fit_uri(address)));
    }
    markup
}

fn write_nodes(nodes: &[Node], depth: usize, out: &mut String) -> Result<(), String> {
    if depth > MAX_DEPTH {
        return Err(format!("its formatting is nested deeper than {MAX_DEPTH} levels"));
    }
    for node in nodes {
        match node {
            Node::Text(text) => out.push_str(&escape_text(text)),
            Node::Element(element) => write_element(element, depth, out)?,
            Node::Other(_) => {}
        }
    }
    Ok(())
}

fn write_element(element: &Element, depth: usize, out: &mut String) -> Result<(), String> {
    let given = element.local().to_ascii_lowercase();
    let (name, style) = match &*given {
        "u" => ("span", "text-decoration:underline"),
        "s" | "strike" => ("span", "text-decoration:line-through"),
        "font" => ("span", ""),
        "center" => ("div", "text-align:center"),
        "img" => ("object", ""),
        name if is_known(name) => (name, ""),
        name if is_unseen(name) => return Ok(()),
        _ => return write_nodes(&element.children, depth + 1, out),
    };
    let name = if matches!(name, "p" | "span") && holds_block(element) { "div" } else { name };
    out.push('<');
    out.push_str(name);
    write_attributes(element, name, style, out);
    let description = if given == "img" { element.tag.attribute("alt").unwrap_or_default() } else { "".into() };
    if element.children.is_empty() && description.is_empty() {
        out.push_str("/>");
        return Ok(());
    }
    out.push('>');
    out.push_str(&escape_text(&description));
    write_nodes(&element.children, depth + 1, out)?;
    out.push_str(&format!("</{name}>"));
    Ok(())
}

/// What HTML says with an attribute that ReqIF lacks goes into the style.
fn write_attributes(element: &Element, name: &str, style: &str, out: &mut String) {
    let mut styles = Vec::from_iter((!style.is_empty()).then(|| style.to_owned()));
    let mut written = Vec::new();
    for (attribute, value) in element.tag.attributes() {
        let attribute = if attribute == "src" { "data" } else { attribute };
        let is_address = matches!(attribute, "href" | "data");
        let fits = is_fit(element.tag, attribute, &value);
        match attribute {
            // An `id` must be unique in the whole document, which may have this one.
            "id" | "headers" | "style" => {}
            _ if written.contains(&attribute) => {}
            _ if has_attribute(name, attribute) && (fits || is_address) => {
                let value = if fits { value } else { fit_uri(&value).into() };
                out.push_str(&format!(" {attribute}=\"{}\"", escape_attribute(&value)));
                written.push(attribute);
            }
            "align" => styles.push(format!("text-align:{value}")),
            "bgcolor" => styles.push(format!("background-color:{value}")),
            "color" | "width" | "height" => styles.push(format!("{attribute}:{value}")),
            "face" => styles.push(format!("font-family:{value}")),
            _ => {}
        }
    }
    styles.extend(element.tag.attribute("style").map(String::from));
    if !styles.is_empty() && has_attribute(name, "style") {
        out.push_str(&format!(" style=\"{}\"", escape_attribute(&styles.join(";"))));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sloppy_markup_becomes_valid_and_keeps_its_words() {
        for (sloppy, valid) in [
            ("\n <x:div xmlns:x='urn:x' id='a'>R&D<!-- c --><![CDATA[<€]]></x:div> ", "<div>R&amp;D&lt;€</div>"),
            ("bare", "<div>bare</div>"),
            ("", "<div></div>"),
            ("<p>a</p><p align='center'>b</p>", "<div><p>a</p><p style=\"text-align:center\">b</p></div>"),
            ("<p><s>a</s><o:note>b</o:note></p>", "<p><span style=\"text-decoration:line-through\">a</span>b</p>"),
            ("<p><img src='a[1].png' alt='A'/></p>", "<p><object data=\"a%5B1%5D.png\">A</object></p>"),
            ("<p>a<ul><li>b</li></ul></p>", "<div>a<ul><li>b</li></ul></div>"),
            ("<div><b><p>a</p></b></div>", "<div><p><b>a</b></p></div>"),
        ] {
            assert_eq!(rewritten(sloppy).as_deref(), Ok(valid));
            assert_eq!(validate(valid), []);
        }
    }

    #[test]
    fn what_cannot_be_said_validly_is_refused() {
        let refused = rewritten("<div><ol start='3'><li>third</li></ol></div>");
        assert_eq!(refused, Err("<ol> cannot have the attribute start".into()));
    }
}
