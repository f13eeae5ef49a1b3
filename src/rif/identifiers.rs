//! Gives each element of a RIF document an identifier that ReqIF takes.

use hashbrown::HashMap;

use super::Item;
use crate::conversion::{Names, Report};
use crate::rif::field;

#[derive(Default)]
pub(super) struct Identifiers {
    /// By where the element starts.
    given: HashMap<usize, String>,
    names: Names,
}

impl Identifiers {
    /// The valid ones are given out first, so that none is lost to a mapped one.
    pub fn new(items: &[Item], report: &mut Report) -> Self {
        let mut identifiers = Self::default();
        let mut others = Vec::new();
        for (item, original) in items.iter().filter_map(|item| Some((item, field(item, "IDENTIFIER")?))) {
            if identifiers.names.claim(&original) {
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

    pub fn fresh(&mut self, wanted: &str) -> String {
        self.names.fresh(wanted)
    }
}
