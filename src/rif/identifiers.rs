//! RIF takes any text as an identifier, and ReqIF only a unique XML name.

use hashbrown::{HashMap, HashSet};

use super::Item;
use super::report::Report;
use crate::rif::field;
use crate::xml;

#[derive(Default)]
pub(super) struct Identifiers {
    /// By where the element starts.
    given: HashMap<usize, String>,
    taken: HashSet<String>,
    /// How often each name was wanted while it was taken.
    repeats: HashMap<String, usize>,
}

impl Identifiers {
    /// The valid ones are given out first, so that none is lost to a mapped one.
    pub fn new(items: &[Item], report: &mut Report) -> Self {
        let mut identifiers = Self::default();
        let mut others = Vec::new();
        for (item, original) in items.iter().filter_map(|item| Some((item, field(item, "IDENTIFIER")?))) {
            if xml::is_name(&original) && identifiers.taken.insert(original.clone()) {
                drop(identifiers.given.insert(item.tag.start, original));
            } else {
                others.push((item, original));
            }
        }
        for (item, original) in others {
            let sentence =
                "Identifiers that are invalid in ReqIF, or occur twice, were changed and the originals recorded";
            report.note(sentence, &original);
            let identifier = identifiers.fresh(&original);
            identifiers.given.insert(item.tag.start, identifier);
        }
        identifiers
    }

    pub fn of(&mut self, item: Item) -> String {
        self.of_or(item, &format!("_{}", item.local().to_ascii_lowercase()))
    }

    /// `wanted` serves for an element that has no identifier.
    pub fn of_or(&mut self, item: Item, wanted: &str) -> String {
        if let Some(identifier) = self.given.get(&item.tag.start) {
            return identifier.clone();
        }
        let identifier = self.fresh(wanted);
        self.given.insert(item.tag.start, identifier.clone());
        identifier
    }

    /// An identifier that nothing else has, as close to `wanted` as may be.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let name = as_name(wanted);
        let mut identifier = name.clone();
        while !self.taken.insert(identifier.clone()) {
            let repeat = self.repeats.entry_ref(&name).or_insert(1);
            *repeat += 1;
            identifier = format!("{name}-{repeat}");
        }
        identifier
    }
}

/// Depends on `original` alone, so that every revision and every other document arrives at the same name.
pub(super) fn as_name(original: &str) -> String {
    if xml::is_name(original) {
        return original.to_owned();
    }
    let plain = original.replace(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '-' | '.'), "_");
    if plain == original {
        format!("_{plain}")
    } else {
        format!("_{plain}-{:08x}", xxhash_rust::xxh3::xxh3_64(original.as_bytes()) as u32)
    }
}
