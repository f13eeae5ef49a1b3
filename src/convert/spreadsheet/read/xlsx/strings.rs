//! The texts of a workbook's cells and notes.

use super::Fault;
use super::styles::Font;
use crate::xml::{self, Cursor, Element};

/// Stretches of text. One without a font has that of its cell.
pub(super) type Stored = Box<[(String, Option<Box<Font>>)]>;

pub(super) fn read_all(text: &str) -> Result<Vec<Stored>, Fault> {
    let mut cursor = Cursor::new(text);
    cursor.child()?;
    let mut strings = Vec::new();
    while let Some(tag) = cursor.child()? {
        cursor.skip()?;
        if tag.local() == "si" {
            strings.push(read(&xml::parse_element(text, tag.start..cursor.offset(), usize::MAX)?));
        }
    }
    Ok(strings)
}

/// From an `si`, an `is` or a note's `text`. The readings that stand above Japanese words are no part of it.
pub(super) fn read(element: &Element) -> Stored {
    let mut stretches = Vec::new();
    for child in element.elements() {
        match child.local() {
            "t" => stretches.push((unescaped(&child.text()), None)),
            "r" => {
                let text = child.child("t").map(Element::text).unwrap_or_default();
                stretches.push((unescaped(&text), child.child("rPr").map(|font| Box::new(Font::read(font)))));
            }
            _ => {}
        }
    }
    stretches.into()
}

/// With each `_x000D_` as the character that it stands for.
pub(super) fn unescaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find("_x") {
        out += &rest[..at];
        rest = &rest[at..];
        let digits = rest.get(2..7).and_then(|code| code.strip_suffix('_'));
        let digits = digits.filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
        match digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
            Some(c) => {
                out.push(c);
                rest = &rest[7..];
            }
            None => {
                out += "_x";
                rest = &rest[2..];
            }
        }
    }
    out + rest
}
