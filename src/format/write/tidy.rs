//! The repairs that no model holds: the place of the XML declaration, the order of a document's parts, and the
//! spelling of IS-SIMPLIFIED.
//!
//! They are made in a second pass, over the text with all other changes in it, so that they cannot collide with those.

use std::ops::Range;

use super::{Piece, joined};
use crate::model::{Kind, parse_bool};
use crate::tags;
use crate::xml::{self, Cursor, Element, Tag, Token};

pub(super) fn tidied(source: &str, pieces: &[Piece]) -> Result<Vec<Piece>, xml::Error> {
    let text = joined(source, pieces);
    let respelled = within(source, pieces, respelled(&text)?);
    let text = joined(source, &respelled);
    let root = xml::parse_element(&text, 0..text.len(), 3)?;
    let mut ordered = prolog(&text, root.range().start);
    put_in_order(&root, &mut ordered);
    ordered.push(Piece::Source(root.range().end..text.len()));
    Ok(within(source, &respelled, ordered))
}

/// What stands before the root, with the XML declaration first.
fn prolog(text: &str, end: usize) -> Vec<Piece> {
    let Some(declaration) = xml::strict::late_declaration(text) else { return vec![Piece::Source(0..end)] };
    let mark = text.len() - text.trim_start_matches('\u{feff}').len();
    let line_end = text[declaration.end..end].find(|c| c != '\r' && c != '\n').map_or(end, |at| declaration.end + at);
    let parts = [0..mark, declaration.start..line_end, mark..declaration.start, line_end..end];
    parts.into_iter().filter(|part| !part.is_empty()).map(Piece::Source).collect()
}

fn respelled(text: &str) -> Result<Vec<Piece>, xml::Error> {
    let mut cursor = Cursor::new(text);
    let mut out = Vec::new();
    let mut done = 0;
    loop {
        match cursor.next()? {
            Token::Open(tag) if matches!(tag.local(), "TOOL-EXTENSIONS" | "THE-VALUE") => drop(cursor.skip()?),
            Token::Open(tag) if tags::parse_value(tag.local()) == Some(Kind::Xhtml) => {
                let Some((_, place)) = tag.attribute_ranges("IS-SIMPLIFIED") else { continue };
                let spelling = Tag::decode(&text[place.clone()]);
                if let Some(flag) = parse_bool(&spelling)
                    && !Kind::Boolean.is_spelled(&spelling)
                {
                    out.extend([Piece::Source(done..place.start), Piece::New(flag.to_string())]);
                    done = place.end;
                }
            }
            Token::End => break,
            _ => {}
        }
    }
    out.push(Piece::Source(done..text.len()));
    Ok(out)
}

/// A child's place in the schema's order, if its parent has one.
fn rank(parent: &str, child: &str) -> Option<usize> {
    match parent {
        "REQ-IF" => ["THE-HEADER", "CORE-CONTENT", "TOOL-EXTENSIONS"].iter().position(|name| *name == child),
        "THE-HEADER" => (child == "REQ-IF-HEADER").then_some(0),
        "CORE-CONTENT" => (child == "REQ-IF-CONTENT").then_some(0),
        "REQ-IF-HEADER" => tags::HEADER.iter().position(|(_, name)| *name == child),
        "REQ-IF-CONTENT" => tags::SECTIONS.iter().position(|(_, name)| *name == child),
        _ => None,
    }
}

/// The children trade places. Layout, comments and unknown elements between them stay where they are.
fn put_in_order(element: &Element, out: &mut Vec<Piece>) {
    let places: Vec<_> = element.elements().filter(|child| rank(element.local(), child.local()).is_some()).collect();
    let mut sorted = places.clone();
    sorted.sort_by_key(|child| rank(element.local(), child.local()));
    let mut done = element.range().start;
    for (place, child) in places.into_iter().zip(sorted) {
        out.push(Piece::Source(done..place.range().start));
        put_in_order(child, out);
        done = place.range().end;
    }
    out.push(Piece::Source(done..element.range().end));
}

/// `later` refers to the text that `earlier` makes of `source`. Returns the same as pieces of `source` itself.
fn within(source: &str, earlier: &[Piece], later: Vec<Piece>) -> Vec<Piece> {
    let mut length = 0;
    let place = |piece: &Piece| {
        let start = length;
        length += piece.text(source).len();
        start..length
    };
    let places: Vec<Range<usize>> = earlier.iter().map(place).collect();
    let mut out = Vec::new();
    for piece in later {
        let Piece::Source(wanted) = piece else {
            out.push(piece);
            continue;
        };
        let first = places.partition_point(|place| place.end <= wanted.start);
        for (place, piece) in places[first..].iter().zip(&earlier[first..]).take_while(|(at, _)| at.start < wanted.end)
        {
            let part = wanted.start.saturating_sub(place.start)..wanted.end.min(place.end) - place.start;
            out.push(match piece {
                Piece::Source(range) => Piece::Source(range.start + part.start..range.start + part.end),
                Piece::New(text) => Piece::New(text[part].to_owned()),
            });
        }
    }
    out
}
