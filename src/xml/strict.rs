//! What our reader forgives and other XML parsers do not. Each check returns a sentence on the first fault.

use super::{Cursor, Tag, Token};

/// The first place in a piece of markup that only a lenient reader takes.
pub(crate) fn lax_spelling(markup: &str) -> Option<super::Error> {
    let mut cursor = Cursor::new(markup);
    let mut attributes = Vec::new();
    loop {
        let start = cursor.offset();
        let at_start = |fault: Option<String>| Some((start, fault?));
        let found = match cursor.next().ok()? {
            Token::Open(open) => at_start(tag(open, &mut attributes)),
            Token::Text(raw) => {
                raw.split_inclusive('\n').find_map(|line| Some((super::range_in(markup, line)?.start, text(line)?)))
            }
            Token::CData(raw) => at_start(forbidden(raw)),
            Token::Other(raw) => at_start(other(raw, "<THE-VALUE>", false)),
            Token::Close(_) => None,
            Token::End => return None,
        };
        if let Some((offset, sentence)) = found {
            return Some(super::Error { offset, message: sentence.trim_end_matches('.').to_owned() });
        }
    }
}

/// Checks a start tag, and collects its attributes as they are spelled.
pub(crate) fn tag<'a>(tag: Tag<'a>, attributes: &mut Vec<(&'a str, &'a str)>) -> Option<String> {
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
        let apart = super::range_in(tag.raw, key).is_some_and(|at| tag.raw[..at.start].ends_with(super::is_space));
        fault = fault.or_else(|| name(key)).or_else(|| characters(value));
        fault = fault.or_else(|| (!apart).then(|| format!("A space is missing before the attribute {key}.")));
    }
    attributes.sort_unstable_by_key(|(key, _)| *key);
    let twice = attributes.windows(2).find(|pair| pair[0].0 == pair[1].0);
    fault.or_else(|| twice.map(|pair| format!("<{}> has the attribute {} twice.", tag.name, pair[0].0)))
}

pub(crate) fn name(name: &str) -> Option<String> {
    let is_part = |part: &str| {
        let plain = part.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'.'));
        (plain && part.starts_with(|c: char| c.is_ascii_alphabetic())) || super::is_name(part)
    };
    let valid = is_part(name) || name.split_once(':').is_some_and(|(prefix, local)| is_part(prefix) && is_part(local));
    (!valid).then(|| format!("{} is not a name that XML allows.", quoted(name)))
}

/// Text between tags, as spelled.
pub(crate) fn text(raw: &str) -> Option<String> {
    let closes = || raw.as_bytes().contains(&b'>') && raw.contains("]]>");
    characters(raw).or_else(|| closes().then(|| "“]]>” in text must be written as “]]&gt;”.".into()))
}

/// Text or an attribute's value, as spelled.
pub(crate) fn characters(raw: &str) -> Option<String> {
    // 0xef starts the two characters past ASCII that XML forbids.
    let suspect =
        |byte: u8| (byte < b' ' && !matches!(byte, b'\n' | b'\r' | b'\t')) | matches!(byte, b'&' | b'<' | 0xef);
    if !raw.bytes().fold(false, |found, byte| found | suspect(byte)) {
        return None;
    }
    let angle = || raw.contains('<').then(|| "“<” in an attribute must be written as “&lt;”.".into());
    forbidden(raw).or_else(angle).or_else(|| raw.split('&').skip(1).find_map(reference))
}

pub(crate) fn forbidden(raw: &str) -> Option<String> {
    let found = raw.chars().find(|&c| !super::is_allowed(c))?;
    Some(format!("XML does not allow the character U+{:04X}.", u32::from(found)))
}

/// `rest` follows an `&`.
fn reference(rest: &str) -> Option<String> {
    let name = rest.split_once(';').map_or("", |(name, _)| name);
    let code = |digits: &str, radix| u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
    match name.strip_prefix('#').map(|digits| digits.strip_prefix('x').map_or(code(digits, 10), |hex| code(hex, 16))) {
        Some(code) if code.and_then(char::from_u32).is_some_and(super::is_allowed) => None,
        Some(_) => Some(format!("{} is not a character that XML allows.", quoted(&format!("&{name};")))),
        None if matches!(name, "lt" | "gt" | "amp" | "quot" | "apos") => None,
        None if super::is_name(name) => Some(format!("XML does not know the entity {}.", quoted(&format!("&{name};")))),
        None => Some("“&” must be written as “&amp;”.".into()),
    }
}

/// A comment, processing instruction, declaration or DOCTYPE. `before` is the text before it.
pub(crate) fn other(raw: &str, before: &str, in_prolog: bool) -> Option<String> {
    let inner = raw.get(2..raw.len().saturating_sub(2)).unwrap_or_default();
    let target = inner.split(super::is_space).next().unwrap_or_default();
    let fault = match raw.strip_prefix("<!--") {
        Some(comment) => (comment.find("--") < comment.len().checked_sub(3)).then_some("A comment must not hold “--”."),
        None if raw.starts_with("<!") => (!in_prolog).then_some("A DOCTYPE must stand before the first element."),
        None if !target.eq_ignore_ascii_case("xml") => return name(target).or_else(|| forbidden(raw)),
        None if !matches!(before, "" | "\u{feff}") => Some("Nothing may stand before the XML declaration."),
        None => (target != "xml" || declaration(raw).is_none()).then_some("The XML declaration is misspelled."),
    };
    fault.map(String::from).or_else(|| forbidden(raw))
}

/// Where a document's XML declaration stands, if comments or white space have got before it.
pub(crate) fn late_declaration(text: &str) -> Option<std::ops::Range<usize>> {
    let start = text.trim_start_matches('\u{feff}');
    let mut rest = start.trim_start_matches(super::is_space);
    while let Some(comment) = rest.strip_prefix("<!--") {
        rest = comment.split_once("-->")?.1.trim_start_matches(super::is_space);
    }
    let is_declaration = rest.strip_prefix("<?xml").is_some_and(|after| after.starts_with(super::is_space));
    if !is_declaration || rest.len() == start.len() {
        return None;
    }
    let at = text.len() - rest.len();
    Some(at..at + rest.find("?>")? + 2)
}

/// The encoding that a well-formed declaration names, if any.
pub(crate) fn declaration(raw: &str) -> Option<Option<&str>> {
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

/// Text from the file, for a sentence.
pub(crate) fn quoted(text: &str) -> String {
    const MOST: usize = 80;
    let shown: String = text.chars().take(MOST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("“{shown}{}”", if text.chars().nth(MOST).is_some() { "…" } else { "" })
}

/// Markup that says the same to every parser. What is spelled well already keeps its bytes.
pub(crate) fn respelled(markup: &str) -> Result<String, super::Error> {
    let mut changes = Vec::new();
    let mut attributes = Vec::new();
    let mut cursor = Cursor::new(markup);
    loop {
        let start = cursor.offset();
        let replacement = match cursor.next()? {
            Token::Open(open) if tag(open, &mut attributes).is_some() => respelled_tag(open),
            Token::Text(raw) if text(raw).is_some() => super::escape_text(&super::unescape_text(raw)),
            // A character that the file's encoding lacks is written as a reference, which CDATA cannot hold.
            Token::CData(raw) if !raw.is_ascii() || forbidden(raw).is_some() => super::escape_text(raw),
            Token::Other(raw) if other(raw, "<THE-VALUE>", false).is_some() => String::new(),
            Token::End => return Ok(super::splice(markup, changes)),
            _ => continue,
        };
        changes.push((start..cursor.offset(), replacement));
    }
}

/// Of an attribute that is given twice the first counts, as it does in reading.
fn respelled_tag(tag: Tag) -> String {
    let mut out = format!("<{}", tag.name);
    let mut written = Vec::new();
    for (key, value) in tag.attributes() {
        if name(key).is_none() && !written.contains(&key) {
            out.push_str(&format!(" {key}=\"{}\"", super::escape_attribute(&value)));
            written.push(key);
        }
    }
    out + if tag.is_empty() { "/>" } else { ">" }
}

#[test]
fn only_lax_markup_is_respelled() {
    for (lax, strict) in [
        ("<p a='1'>&#181;<![CDATA[<]]><!-- b --></p>", "<p a='1'>&#181;<![CDATA[<]]><!-- b --></p>"),
        ("<p>R&D 5&nbsp;V\u{1} ]]></p>", "<p>R&amp;D 5\u{a0}V ]]&gt;</p>"),
        ("<a href='x&y' href='z'/>", "<a href=\"x&amp;y\"/>"),
        ("<p><![CDATA[5 € < x]]><!-- a -- b --></p>", "<p>5 € &lt; x</p>"),
    ] {
        assert_eq!(respelled(lax).as_deref(), Ok(strict));
        assert_eq!(lax_spelling(strict), None);
    }
}
