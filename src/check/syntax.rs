//! What our reader forgives and other XML parsers do not. Each function returns a sentence on the first fault.

use hashbrown::HashMap;

use super::{Rule, quoted};
use crate::xml::{self, Cursor, Tag, Token};

const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// The namespaces in force: for each prefix, its meanings from the outermost to the innermost.
#[derive(Default)]
pub(super) struct Namespaces<'a> {
    default: Vec<&'a str>,
    prefixed: HashMap<&'a str, Vec<&'a str>>,
    declared: Vec<&'a str>,
}

impl<'a> Namespaces<'a> {
    /// Takes in a tag's declarations, and returns the mark to [`Self::leave`] with.
    pub fn enter(&mut self, attributes: &[(&'a str, &'a str)]) -> usize {
        let mark = self.declared.len();
        for &(name, value) in attributes.iter().filter(|(name, _)| is_declaration(name)) {
            let prefix = name.get("xmlns:".len()..).unwrap_or_default();
            self.meanings(prefix).push(value);
            self.declared.push(prefix);
        }
        mark
    }

    pub fn leave(&mut self, mark: usize) {
        while let Some(prefix) = self.declared.get(mark..).and_then(<[_]>::last).copied() {
            self.declared.pop();
            self.meanings(prefix).pop();
        }
    }

    /// `None` for a prefix that is not declared. No namespace is the empty one.
    pub fn of(&self, name: &str) -> Option<&'a str> {
        match &name[..name.len() - xml::local_name(name).len()] {
            "" => Some(self.default.last().copied().unwrap_or_default()),
            "xml:" => Some(XML_NAMESPACE),
            prefix => self.prefixed.get(prefix.trim_end_matches(':'))?.last().copied().filter(|name| !name.is_empty()),
        }
    }

    fn meanings(&mut self, prefix: &'a str) -> &mut Vec<&'a str> {
        if prefix.is_empty() { &mut self.default } else { self.prefixed.entry(prefix).or_default() }
    }
}

pub(super) fn is_declaration(attribute: &str) -> bool {
    attribute.strip_prefix("xmlns").is_some_and(|rest| rest.is_empty() || rest.starts_with(':'))
}

/// The first place in a piece of markup that only a lenient reader takes.
pub(crate) fn lax_spelling(markup: &str) -> Option<xml::Error> {
    let (mut cursor, mut attributes) = (Cursor::new(markup), Vec::new());
    loop {
        let start = cursor.offset();
        let at_start = |fault: Option<String>| Some((start, fault?));
        let found = match cursor.next().ok()? {
            Token::Open(open) => at_start(tag(open, &mut attributes)),
            Token::Text(raw) => {
                raw.split_inclusive('\n').find_map(|line| Some((xml::range_in(markup, line)?.start, text(line)?)))
            }
            Token::CData(raw) => at_start(forbidden(raw)),
            Token::Other(raw) => at_start(other(raw, "<THE-VALUE>", false)),
            Token::Close(_) => None,
            Token::End => return None,
        };
        if let Some((offset, sentence)) = found {
            return Some(xml::Error { offset, message: sentence.trim_end_matches('.').to_owned() });
        }
    }
}

/// Checks a start tag, and collects its attributes as they are spelled.
pub(super) fn tag<'a>(tag: Tag<'a>, attributes: &mut Vec<(&'a str, &'a str)>) -> Option<String> {
    attributes.clear();
    let mut fault = name(tag.name);
    if tag.raw.len() == tag.name.len() + "<>".len() {
        return fault;
    }
    for attribute in tag.try_attributes() {
        let Ok((key, value)) = attribute else {
            return fault.or_else(|| Some(format!("An attribute of <{}> lacks its value or quotes.", tag.name)));
        };
        attributes.push((key, value));
        let apart = xml::range_in(tag.raw, key).is_some_and(|at| tag.raw[..at.start].ends_with(xml::is_space));
        fault = fault.or_else(|| name(key)).or_else(|| characters(value));
        fault = fault.or_else(|| (!apart).then(|| format!("A space is missing before the attribute {key}.")));
    }
    attributes.sort_unstable_by_key(|(key, _)| *key);
    let twice = attributes.windows(2).find(|pair| pair[0].0 == pair[1].0);
    fault.or_else(|| twice.map(|pair| format!("<{}> has the attribute {} twice.", tag.name, pair[0].0)))
}

fn name(name: &str) -> Option<String> {
    let is_part = |part: &str| {
        let plain = part.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'.'));
        (plain && part.starts_with(|c: char| c.is_ascii_alphabetic())) || xml::is_name(part)
    };
    let valid = is_part(name) || name.split_once(':').is_some_and(|(prefix, local)| is_part(prefix) && is_part(local));
    (!valid).then(|| format!("{} is not a name that XML allows.", quoted(name)))
}

/// Text between tags, as spelled.
pub(super) fn text(raw: &str) -> Option<String> {
    let closes = || raw.as_bytes().contains(&b'>') && raw.contains("]]>");
    characters(raw).or_else(|| closes().then(|| "“]]>” in text must be written as “]]&gt;”.".into()))
}

/// Text or an attribute's value, as spelled.
fn characters(raw: &str) -> Option<String> {
    // 0xef starts the two characters past ASCII that XML forbids.
    let suspect =
        |byte: u8| (byte < b' ' && !matches!(byte, b'\n' | b'\r' | b'\t')) | matches!(byte, b'&' | b'<' | 0xef);
    if !raw.bytes().fold(false, |found, byte| found | suspect(byte)) {
        return None;
    }
    let angle = || raw.contains('<').then(|| "“<” in an attribute must be written as “&lt;”.".into());
    forbidden(raw).or_else(angle).or_else(|| raw.split('&').skip(1).find_map(reference))
}

pub(super) fn forbidden(raw: &str) -> Option<String> {
    let found = raw.chars().find(|&c| !xml::is_allowed(c))?;
    Some(format!("XML does not allow the character U+{:04X}.", u32::from(found)))
}

/// `rest` follows an `&`.
fn reference(rest: &str) -> Option<String> {
    let name = rest.split_once(';').map_or("", |(name, _)| name);
    let code = |digits: &str, radix| u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
    match name.strip_prefix('#').map(|digits| digits.strip_prefix('x').map_or(code(digits, 10), |hex| code(hex, 16))) {
        Some(code) if code.and_then(char::from_u32).is_some_and(xml::is_allowed) => None,
        Some(_) => Some(format!("{} is not a character that XML allows.", quoted(&format!("&{name};")))),
        None if matches!(name, "lt" | "gt" | "amp" | "quot" | "apos") => None,
        None if xml::is_name(name) => Some(format!("XML does not know the entity {}.", quoted(&format!("&{name};")))),
        None => Some("“&” must be written as “&amp;”.".into()),
    }
}

/// A comment, processing instruction, declaration or DOCTYPE. `before` is the text before it.
pub(super) fn other(raw: &str, before: &str, in_prolog: bool) -> Option<String> {
    let inner = raw.get(2..raw.len().saturating_sub(2)).unwrap_or_default();
    let target = inner.split(xml::is_space).next().unwrap_or_default();
    let fault = match raw.strip_prefix("<!--") {
        Some(comment) => (comment.find("--") < comment.len().checked_sub(3)).then_some("A comment must not hold “--”."),
        None if raw.starts_with("<!") => (!in_prolog).then_some("A DOCTYPE must stand before the first element."),
        None if !target.eq_ignore_ascii_case("xml") => return name(target).or_else(|| forbidden(raw)),
        None if !matches!(before, "" | "\u{feff}") => Some("Nothing may stand before the XML declaration."),
        None => (target != "xml" || declaration(raw).is_none()).then_some("The XML declaration is misspelled."),
    };
    fault.map(String::from).or_else(|| forbidden(raw))
}

/// The encoding that a well-formed declaration names, if any.
fn declaration(raw: &str) -> Option<Option<&str>> {
    let mut attributes = Vec::new();
    let as_tag = Tag { raw: raw.strip_suffix('>')?, name: "?xml", start: 0 };
    for attribute in as_tag.try_attributes() {
        attributes.push(attribute.ok()?);
    }
    let (encoding, rest) = match &attributes[..] {
        [("version", version), ..] if !version.starts_with("1.") => return None,
        [("version", _), ("encoding", label), rest @ ..] => (Some(*label), rest),
        [("version", _), rest @ ..] => (None, rest),
        _ => return None,
    };
    matches!(rest, [] | [("standalone", "yes" | "no")]).then_some(encoding)
}

/// Compares the encoding that `text` declares with what its bytes were.
pub(super) fn encoding(text: &str, is_utf8: bool) -> Vec<(Rule, String)> {
    let has_mark = text.starts_with('\u{feff}');
    let start = text.trim_start_matches('\u{feff}');
    let end = start.starts_with("<?xml").then(|| start.find("?>")).flatten();
    let label = end.and_then(|end| declaration(&start[..end + 2]).flatten());
    let claim = label.unwrap_or(if has_mark && !is_utf8 { "UTF-16" } else { "UTF-8" });
    let declared = encoding_rs::Encoding::for_label(claim.as_bytes());
    let agrees = match declared == Some(encoding_rs::UTF_8) {
        true => is_utf8,
        false => !is_utf8 && (!has_mark || declared.is_some_and(|declared| !declared.is_ascii_compatible())),
    };
    let wrong =
        || (Rule::Encoding, format!("The file is not in {}, as other programs will take it to be.", quoted(claim)));
    let foreign = || (Rule::DoorsNextEncoding, "The file is not in UTF-8, which DOORS Next wants.".to_owned());
    (!agrees).then(wrong).into_iter().chain((!is_utf8).then(foreign)).collect()
}
