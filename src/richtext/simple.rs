//! Reads the commonest markup without the HTML parser, which takes most of the time of showing or exporting a text.
//!
//! It takes far less than the sanitiser lets through: a few elements, nested as HTML wants them, with no attribute
//! but a style. For those the parser would give the same tree. Anything else is left to it.

use super::sanitise::{Dom, Tag};
use super::{MAX_DEPTH, census};
use crate::xml::{self, Cursor, Token};

const INLINE: [&str; 10] = ["span", "b", "strong", "i", "em", "u", "ins", "sub", "sup", "br"];

/// `None` if the markup is not that simple. Only then are `flaws` untouched.
pub(super) fn read(markup: &str, flaws: &mut Vec<String>) -> Option<Vec<Dom>> {
    let mut found = Vec::new();
    let mut open = vec![Tag::default()];
    let mut cursor = Cursor::new(markup);
    loop {
        let parent = open.last_mut()?;
        match cursor.next().ok()? {
            Token::Open(tag) if may_hold(&parent.name, tag.local()) => {
                let attributes = style_of(tag)?;
                if !attributes.is_empty() {
                    census::take(tag, &mut found);
                }
                open.push(Tag { name: tag.local().to_owned(), attributes, children: Vec::new() });
                if open.len() > MAX_DEPTH {
                    return None;
                }
            }
            Token::Text(raw) => {
                let text = xml::unescape_text(raw);
                let holds_no_text = matches!(&*parent.name, "table" | "thead" | "tbody" | "tr");
                if parent.name == "br"
                    || !is_kept_as_it_is(&text)
                    || (holds_no_text && !text.chars().all(xml::is_space))
                {
                    return None;
                }
                parent.children.push(Dom::Text(text.into_owned()));
            }
            Token::Close(_) => {
                let tag = open.pop()?;
                open.last_mut()?.children.push(Dom::Element(tag));
            }
            Token::End => break,
            Token::Open(_) | Token::CData(_) | Token::Other(_) => return None,
        }
    }
    flaws.append(&mut found);
    open.pop().map(|root| root.children)
}

/// The root has no name.
fn may_hold(parent: &str, child: &str) -> bool {
    match parent {
        "" | "div" | "li" | "td" | "th" => {
            INLINE.contains(&child) || matches!(child, "div" | "p" | "ul" | "ol" | "table")
        }
        "ul" | "ol" => child == "li",
        "table" => matches!(child, "thead" | "tbody" | "tr"),
        "thead" | "tbody" => child == "tr",
        "tr" => matches!(child, "td" | "th"),
        "br" => false,
        _ => INLINE.contains(&child),
    }
}

/// `None` if the tag has another attribute.
fn style_of(tag: xml::Tag) -> Option<Vec<(String, String)>> {
    let mut attributes = Vec::new();
    if tag.raw.len() <= tag.name.len() + "</>".len() {
        return Some(attributes);
    }
    for (name, value) in tag.attributes() {
        let is_plain = value.bytes().all(|byte| (b' '..=b'~').contains(&byte));
        if name == "style" && attributes.is_empty() && is_plain {
            attributes.push((name.to_owned(), value.into_owned()));
        } else if name != "xmlns" && !name.starts_with("xmlns:") {
            return None;
        }
    }
    Some(attributes)
}

/// The parser changes line ends, and drops byte-order marks and what XML forbids.
fn is_kept_as_it_is(text: &str) -> bool {
    let is_odd = |byte: u8| matches!(byte, b'\r' | 0xef);
    !text.bytes().fold(false, |found, byte| found | is_odd(byte))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::richtext::build::{Hidden, build};
    use crate::richtext::sanitise::through_the_parser;

    /// Returns whether it was simple.
    fn assert_read_as_the_parser_does(markup: &str) -> bool {
        let mut own_flaws = Vec::new();
        let Some(own) = read(markup, &mut own_flaws) else { return false };
        let mut flaws = Vec::new();
        let parsed = through_the_parser(markup, &mut flaws).unwrap();
        assert_eq!(build(&own, own_flaws, Hidden::Named), build(&parsed, flaws, Hidden::Named), "{markup}");
        true
    }

    fn markup() -> impl Strategy<Value = String> {
        let leaves =
            vec!["a", "b c", " ", "\n\t", "ä&#150;", "&amp;lt;", "<br/>", "&#160;", "&#13;", "\u{feff}", "<!-- c -->"];
        prop::sample::select(leaves).prop_map(String::from).prop_recursive(4, 20, 3, |inner| {
            let paths = vec![
                "div",
                "p",
                "x:span",
                "b",
                "sup",
                "ul li",
                "ol li",
                "li",
                "table tr td",
                "table thead tr th",
                "tr",
                "table",
                "br",
            ];
            let styles =
                vec!["", "", "", " style='color:red;float:left'", " style='display:none;x:&quot;'", " title='t'"];
            let parts = (prop::sample::select(paths), prop::sample::select(styles), prop::collection::vec(inner, 0..4));
            parts.prop_map(|(path, style, parts)| {
                path.rsplit(' ').fold(parts.concat(), |inner, name| format!("<{name}{style}>{inner}</{name}>"))
            })
        })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(3000))]

        #[test]
        fn what_is_read_here_is_what_the_parser_gives(markup in markup()) {
            assert_read_as_the_parser_does(&markup);
        }
    }

    #[test]
    fn only_what_can_do_nothing_is_read_here() {
        assert!(assert_read_as_the_parser_does(
            "<x:div><p>a <b>b</b></p><ul><li>c</li></ul><table><tr><td/></tr></table></x:div>"
        ));
        for markup in
            ["<script/>", "<a href='x'/>", "<b onclick='x'/>", "<object/>", "<p><div/></p>", "<table>a</table>", "<b>"]
        {
            assert!(!assert_read_as_the_parser_does(markup), "{markup}");
        }
    }

    #[test]
    #[ignore = "needs ../shared"]
    fn the_corpus_is_read_as_the_parser_reads_it() {
        let mut simple = 0;
        for (path, _) in crate::testing::corpus() {
            let Ok(package) = crate::format::Package::open(&path, &Default::default()) else { continue };
            let values = package.model.iter().flat_map(|(_, element)| &element.values);
            let rich = values.filter(|value| value.kind == crate::model::Kind::Xhtml);
            simple += rich.filter(|value| assert_read_as_the_parser_does(value.text())).count();
        }
        assert!(simple > 1000, "{simple}");
    }
}
