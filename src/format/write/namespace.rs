//! Puts rich text into the XHTML namespace at the place where it is written.
//!
//! New rich text has no prefixes, and edited or copied text has those of its origin.

use std::ops::Range;

use crate::xml::{self, Cursor, Tag, Token, XHTML_NAMESPACE};

/// The namespaces in force, as prefix and name. Later ones hide earlier ones.
pub(super) type Scope<'a> = Vec<(&'a str, &'a str)>;

/// The root's declarations, without those that a ReqIF element further in gives another meaning. `extensions` are
/// passed over, since nothing is written there.
pub(super) fn everywhere<'a>(text: &'a str, root: Tag<'a>, extensions: &[Range<usize>]) -> Scope<'a> {
    let mut scope: Scope = root.namespaces().collect();
    let mut last_tag = root.start;
    for found in memchr::memmem::find_iter(&text.as_bytes()[root.end()..], "xmlns") {
        let at = root.end() + found;
        let Some(start) = memchr::memrchr(b'<', &text.as_bytes()[..at]) else { continue };
        if start == last_tag || extensions.iter().any(|extension| extension.contains(&at)) {
            continue;
        }
        last_tag = start;
        let Ok(Token::Open(tag)) = Cursor::within(text, start..text.len()).next() else { continue };
        // What XHTML declares ends with its own value.
        if !tag.local().starts_with(|c: char| c.is_ascii_uppercase()) {
            continue;
        }
        for (prefix, name) in tag.namespaces() {
            scope.retain(|&(outer_prefix, outer_name)| outer_prefix != prefix || outer_name == name);
        }
    }
    scope
}

pub(super) fn bind(markup: &str, outer: &Scope) -> Result<String, xml::Error> {
    let lookup = |scope: &[(&str, &str)], prefix: &str| {
        scope.iter().rev().find(|(found, _)| *found == prefix).map(|(_, name)| *name == XHTML_NAMESPACE)
    };
    // The reader takes a declaration of any prefix, but what we write must be well formed.
    let is_fit = |prefix: &&str| lookup(outer, prefix) == Some(true) && xml::is_name(prefix);
    let own_prefix = outer.iter().map(|(prefix, _)| *prefix).find(is_fit);
    let mut changes = Vec::new();
    let mut inner = Scope::new();
    // For each open element: how many declarations came before it, and the prefix that it was given.
    let mut open = Vec::new();
    let mut cursor = Cursor::new(markup);
    loop {
        match cursor.next()? {
            Token::Open(tag) => {
                let declared_before = inner.len();
                inner.extend(tag.namespaces());
                let prefix = xml::prefix(tag.name);
                // Inside rich text a prefix may stand for another vocabulary, but its outermost element is XHTML.
                let may_be_foreign = !prefix.is_empty() && !open.is_empty();
                let bound = lookup(&inner, prefix).is_some()
                    || lookup(outer, prefix).is_some_and(|is_xhtml| is_xhtml || may_be_foreign);
                let given = if !bound && prefix.is_empty() { own_prefix } else { None };
                if let Some(given) = given {
                    changes.push((tag.start + 1..tag.start + 1, format!("{given}:")));
                } else if !bound {
                    let colon = if prefix.is_empty() { "" } else { ":" };
                    let at = tag.start + 1 + tag.name.len();
                    changes.push((at..at, format!(" xmlns{colon}{prefix}=\"{XHTML_NAMESPACE}\"")));
                    inner.push((prefix, XHTML_NAMESPACE));
                }
                open.push((declared_before, given.filter(|_| !tag.is_empty())));
            }
            Token::Close(at) => {
                let (declared_before, given) = open.pop().unwrap_or_default();
                inner.truncate(declared_before);
                changes.extend(given.map(|given| (at + 2..at + 2, format!("{given}:"))));
            }
            Token::End => return Ok(xml::splice(markup, changes)),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_takes_the_files_prefix_or_declares_its_own() {
        let check = |markup, scope: &[(&str, &str)], expected: &str| {
            assert_eq!(bind(markup, &scope.to_vec()).unwrap(), expected.replace("NS", XHTML_NAMESPACE));
        };
        check("<div>a<br/></div>", &[("", "reqif"), ("x", XHTML_NAMESPACE)], "<x:div>a<x:br/></x:div>");
        check("<div>a<br/></div>", &[("", "reqif")], "<div xmlns=\"NS\">a<br/></div>");
        check("<div/>", &[(",", XHTML_NAMESPACE)], "<div xmlns=\"NS\"/>");
        check("<div/>", &[("", XHTML_NAMESPACE)], "<div/>");
        check("<h:p><h:b>a</h:b></h:p>", &[], "<h:p xmlns:h=\"NS\"><h:b>a</h:b></h:p>");
        check("<x:p><x:b/></x:p>", &[("x", "urn:tool")], "<x:p xmlns:x=\"NS\"><x:b/></x:p>");
        check("<x:p><b>a</b></x:p>", &[("x", XHTML_NAMESPACE)], "<x:p><x:b>a</x:b></x:p>");
    }
}
