//! The key column, which makes an exported sheet a stored format of ours.
//!
//! Its header names the format's version and the exported columns. Each row's key names the object, and holds a
//! fingerprint of each cell as it was exported. So a sheet needs nothing but itself to come back, and a key that is
//! sorted with its row stays right. Keys are ASCII, which every encoding keeps.

use std::fmt::{self, Write};

use hashbrown::HashMap;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::cell::{Field, canonical};
use crate::access::RowPlace;
use crate::model::{Kind, Model, Node, NodeId, ObjectId};

const TITLE: &str = "reqdesk key";
const VERSION: &str = "v1";
const PRINT: usize = 10;
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-').remove(b'.');

/// The first [`PRINT`] hexadecimal digits of a text's hash.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Print(u64);

impl fmt::Display for Print {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:0PRINT$x}", self.0)
    }
}

fn print(text: &str) -> Print {
    Print(xxhash_rust::xxh3::xxh3_64(text.as_bytes()) >> (64 - 4 * PRINT))
}

pub(super) fn fingerprint(kind: Kind, text: &str) -> Print {
    print(&canonical(kind, text))
}

fn field_print(field: &Field) -> Print {
    print(&match field {
        Field::Id => "id".into(),
        Field::Heading => "heading".into(),
        Field::Name => "name".into(),
        Field::Main => "main".into(),
        Field::Own(own) => format!("own {}", own.title()),
        Field::Attribute(name) => format!("attribute {name}"),
    })
}

fn prints(all: &str) -> Option<Vec<Print>> {
    let is_whole = all.len().is_multiple_of(PRINT) && all.bytes().all(|byte| byte.is_ascii_hexdigit());
    let print = |at: usize| u64::from_str_radix(&all[at..at + PRINT], 16).ok().map(Print);
    is_whole.then(|| (0..all.len()).step_by(PRINT).map(print).collect())?
}

fn spelled(prints: impl IntoIterator<Item = Print>) -> String {
    let mut out = String::new();
    // Writing to a string does not fail.
    for print in prints {
        let _ = write!(out, "{print}");
    }
    out
}

pub(super) fn header<'a>(fields: impl Iterator<Item = &'a Field>) -> String {
    format!("{TITLE} {VERSION} {}", spelled(fields.map(field_print)))
}

pub(super) fn is_header(text: &str) -> bool {
    text.trim().get(..TITLE.len()).is_some_and(|start| start.eq_ignore_ascii_case(TITLE))
}

/// The exported columns, each of them one of `known` or else `None`. The error ends a sentence for the user.
pub(super) fn read_header(text: &str, known: &[Field]) -> Result<Vec<Option<Field>>, String> {
    let mut words = text.split_whitespace().skip(2);
    if let Some(version) = words.next().filter(|version| !version.eq_ignore_ascii_case(VERSION)) {
        return Err(format!("is in the format “{version}”, and this reqdesk reads {VERSION}. Use a newer one"));
    }
    let listed = words.next().and_then(prints).ok_or("has a key column whose header was changed")?;
    let known: HashMap<_, _> = known.iter().map(|field| (field_print(field), field)).collect();
    Ok(listed.iter().map(|print| known.get(print).copied().cloned()).collect())
}

/// A model's objects by identifier. Real files have the same one twice.
pub(super) struct Keys<'a> {
    model: &'a Model,
    objects: HashMap<&'a str, Vec<ObjectId>>,
}

impl<'a> Keys<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut objects = HashMap::<_, Vec<_>>::new();
        for object in model.objects() {
            objects.entry(object.identifier()).or_default().push(object.id());
        }
        Self { model, objects }
    }

    pub fn write(&self, place: RowPlace, fingerprints: impl Iterator<Item = Print>) -> String {
        let identifier = &*self.model[place.owner].identifier;
        let twin = self.objects.get(identifier).and_then(|all| all.iter().position(|&id| id == place.owner));
        let node = spelled(place.node.map(|node| self.node_print(node)));
        let fingerprints = spelled(fingerprints);
        format!("k:{}:{}:{node}:{fingerprints}", utf8_percent_encode(identifier, ESCAPED), twin.unwrap_or(0))
    }

    /// The row that a key stands for, and its fingerprints. The error is a sentence for the user.
    pub fn read(&self, key: &str, columns: usize) -> Result<(RowPlace, Vec<Print>), &'static str> {
        const DAMAGED: &str = "The row’s key was changed, so the row cannot be told.";
        let ["k" | "K", identifier, twin, node, fingerprints] = key.trim().split(':').collect::<Vec<_>>()[..] else {
            return Err(DAMAGED);
        };
        let (twin, prints) = twin.parse::<usize>().ok().zip(prints(fingerprints)).ok_or(DAMAGED)?;
        let twins = self.objects.get(&*percent_decode_str(identifier).decode_utf8_lossy());
        let owner = *twins.and_then(|twins| twins.get(twin)).ok_or("The document does not have this row.")?;
        let node = self
            .model
            .at(owner)
            .placements()
            .map(Node::id)
            .find(|&id| spelled([self.node_print(id)]).eq_ignore_ascii_case(node));
        if prints.len() == columns { Ok((RowPlace { owner, node }, prints)) } else { Err(DAMAGED) }
    }

    fn node_print(&self, node: NodeId) -> Print {
        print(&self.model[node].identifier)
    }
}
