//! Other formats take any text as an identifier, and XML only a unique name.

use hashbrown::{HashMap, HashSet};

use crate::xml;

/// The identifiers of one document.
#[derive(Default)]
pub(crate) struct Names {
    taken: HashSet<String>,
    /// How often each name was wanted while it was taken.
    repeats: HashMap<String, usize>,
}

impl Names {
    /// Takes a name as it is, if it is valid and free.
    pub fn claim(&mut self, name: &str) -> bool {
        xml::is_name(name) && self.taken.insert(name.to_owned())
    }

    pub fn reserve(&mut self, count: usize) {
        self.taken.reserve(count);
    }

    /// An identifier that nothing else has, as close to `wanted` as may be.
    pub fn fresh(&mut self, wanted: &str) -> String {
        if self.claim(wanted) {
            return wanted.to_owned();
        }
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
pub(crate) fn as_name(original: &str) -> String {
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
