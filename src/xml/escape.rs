//! Character data in and out. Reading is lenient; what we write is always well formed.

use std::borrow::Cow;

/// Where a text stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Within {
    Content,
    Attribute,
}

/// Whether XML 1.0 can hold this character at all.
pub(crate) fn is_allowed(c: char) -> bool {
    !matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}')
}

/// Typed or pasted text as XML can hold it. Word's line and page breaks become line ends; other control characters go.
pub(crate) fn allowed_text(text: &str) -> String {
    let may_change = |byte: u8| ((byte < b' ') & (byte != b'\n') & (byte != b'\t')) | (byte == 0xef);
    if !text.bytes().fold(false, |found, byte| found | may_change(byte)) {
        return text.to_owned();
    }
    let breaks = |c| if matches!(c, '\r' | '\x0b' | '\x0c') { '\n' } else { c };
    text.replace("\r\n", "\n").chars().map(breaks).filter(|&c| is_allowed(c)).collect()
}

pub(crate) fn escape_text(text: &str) -> String {
    escape(text, Within::Content)
}

/// Safe between either kind of quote. Line ends and tabs become references, or a reader would turn them into spaces.
pub(crate) fn escape_attribute(text: &str) -> String {
    escape(text, Within::Attribute)
}

/// Appends what [`escape_text`] gives.
pub(crate) fn push_text(out: &mut String, text: &str) {
    push_escaped(out, text, Within::Content);
}

/// Appends what [`escape_attribute`] gives.
pub(crate) fn push_attribute(out: &mut String, text: &str) {
    push_escaped(out, text, Within::Attribute);
}

pub(crate) fn unescape_text(raw: &str) -> Cow<'_, str> {
    unescape(raw, Within::Content)
}

pub(super) fn unescape_attribute(raw: &str) -> Cow<'_, str> {
    unescape(raw, Within::Attribute)
}

fn escape(text: &str, within: Within) -> String {
    let mut out = String::with_capacity(text.len());
    push_escaped(&mut out, text, within);
    out
}

fn push_escaped(out: &mut String, text: &str, within: Within) {
    // The two characters past ASCII that XML forbids start with 0xEF.
    let may_change = |byte: u8| (byte < b' ') | matches!(byte, b'&' | b'<' | b'>' | b'"' | b'\'' | 0xef);
    // Most texts have none, and a pass that cannot stop early looks at many bytes at once.
    if !text.bytes().fold(false, |found, byte| found | may_change(byte)) {
        return out.push_str(text);
    }
    let mut rest = text;
    while let Some(at) = rest.bytes().position(may_change) {
        out.push_str(&rest[..at]);
        let mut characters = rest[at..].chars();
        match characters.next().filter(|&c| is_allowed(c)) {
            Some('&') => out.push_str("&amp;"),
            Some('<') => out.push_str("&lt;"),
            Some('>') => out.push_str("&gt;"),
            Some('\r') => out.push_str("&#13;"),
            Some('"') if within == Within::Attribute => out.push_str("&quot;"),
            Some('\'') if within == Within::Attribute => out.push_str("&#39;"),
            Some('\n') if within == Within::Attribute => out.push_str("&#10;"),
            Some('\t') if within == Within::Attribute => out.push_str("&#9;"),
            other => out.extend(other),
        }
        rest = characters.as_str();
    }
    out.push_str(rest);
}

/// An unknown entity stays as it is spelled, so one declared in a DOCTYPE is never expanded. Control characters, which
/// XML forbids and Word leaves behind, read as in [`allowed_text`].
fn unescape(raw: &str, within: Within) -> Cow<'_, str> {
    let special =
        |byte: u8| (byte == b'&') | ((byte < b' ') & ((within == Within::Attribute) | !matches!(byte, b'\n' | b'\t')));
    if !raw.bytes().fold(false, |found, byte| found | special(byte)) {
        return Cow::Borrowed(raw);
    }
    let mut out = String::with_capacity(raw.len());
    let mut rest = raw;
    while let Some(at) = rest.bytes().position(special) {
        out.push_str(&rest[..at]);
        rest = &rest[at..];
        let length = if rest.starts_with('&') {
            push_reference(&mut out, rest)
        } else {
            if rest.starts_with(['\t', '\n', '\x0b', '\x0c', '\r']) {
                out.push(if within == Within::Attribute { ' ' } else { '\n' });
            }
            if rest.starts_with("\r\n") { 2 } else { 1 }
        };
        rest = &rest[length..];
    }
    Cow::Owned(out + rest)
}

/// Appends what the reference at the start of `text` stands for, and returns its length.
fn push_reference(out: &mut String, text: &str) -> usize {
    const LONGEST_NAME: usize = 34;
    let name = text.bytes().take(LONGEST_NAME).position(|byte| byte == b';').map_or("", |end| &text[1..end]);
    let code = match name.strip_prefix("#x") {
        Some(hex) => u32::from_str_radix(hex, 16).ok(),
        None => name.strip_prefix('#').and_then(|decimal| decimal.parse().ok()),
    };
    if let Some(c) = code.and_then(char::from_u32) {
        out.extend(if matches!(c, '\x0b' | '\x0c') { Some('\n') } else { is_allowed(c).then_some(c) });
    } else if let Some(replacement) = quick_xml::escape::resolve_html5_entity(name) {
        out.push_str(replacement);
    } else {
        out.push('&');
        return 1;
    }
    name.len() + 2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_resolve_and_strays_stay() {
        assert_eq!(unescape_text("a&lt;b &#181;&#x3A9;&nbsp;R&D &own; &;\r\nx"), "a<b µΩ\u{a0}R&D &own; &;\nx");
        assert_eq!(unescape_attribute("a\r\n\tb&#10;"), "a  b\n");
    }

    #[test]
    fn attributes_come_back_as_written() {
        let text = "\"one\"\n\t'two' <&> ]]>\r";
        assert_eq!(unescape_attribute(&escape_attribute(text)), text);
        assert_eq!(escape_text("a\0b\u{ffff}"), "ab");
        assert_eq!(allowed_text("a\r\nb\x0bc\x01"), "a\nb\nc");
    }
}
