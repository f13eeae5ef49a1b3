//! Names that a modelling tool takes: on one line, and unlike those of their siblings.

use hashbrown::HashMap;

use super::Outline;

pub(super) fn one_line(text: &str) -> String {
    const LONGEST: usize = 250;
    crate::view::shorten(&crate::xml::allowed_text(text), LONGEST)
}

/// The names that are taken, each within a scope that has a number.
pub(in crate::convert) struct Namespaces {
    /// By [`key`], with the last number that was put after it.
    taken: HashMap<u128, usize>,
    is_reserved: fn(&str) -> bool,
}

/// Spares a copy of every name. Two names with one hash would only get a number that they do not need.
fn key(scope: usize, name: &str) -> u128 {
    xxhash_rust::xxh3::xxh3_128_with_seed(name.as_bytes(), scope as u64)
}

impl Namespaces {
    pub fn new(is_reserved: fn(&str) -> bool) -> Self {
        Self { taken: HashMap::new(), is_reserved }
    }

    /// Takes a name as it is, if it is free.
    pub fn claim(&mut self, scope: usize, name: &str) -> bool {
        let mut is_free = false;
        if !(self.is_reserved)(name) {
            self.taken.entry(key(scope, name)).or_insert_with(|| {
                is_free = true;
                1
            });
        }
        is_free
    }

    /// `wanted`, or else the first of “wanted (2)”, “wanted (3)” and so on that is free.
    pub fn distinct(&mut self, scope: usize, wanted: &str) -> String {
        if self.claim(scope, wanted) {
            return wanted.to_owned();
        }
        let key = key(scope, wanted);
        let mut count = self.taken.get(&key).copied().unwrap_or(1);
        loop {
            count += 1;
            let name = format!("{wanted} ({count})");
            if self.claim(scope, &name) {
                self.taken.insert(key, count);
                return name;
            }
        }
    }
}

impl Outline<'_> {
    /// Gives an item `wanted` as its name within `scope`, with a number after it if that is taken.
    pub fn rename(&mut self, index: usize, wanted: &str, scope: usize, namespaces: &mut Namespaces) {
        let name = namespaces.distinct(scope, wanted);
        if name != wanted {
            self.remarks.add("the name has a number after it, since it was taken", self.items[index].title());
        }
        self.items[index].name = name;
    }
}

/// Each name in ASCII letters, digits and underscores, with a letter first. They differ from each other and from
/// `reserved` in more than case and underscores.
pub(in crate::convert) fn identifier_like(names: &[String], reserved: &[&str]) -> Vec<String> {
    let gist = |name: &str| name.replace('_', "").to_ascii_lowercase();
    let mut taken: hashbrown::HashSet<_> = reserved.iter().map(|name| gist(name)).collect();
    let decomposing = icu_normalizer::DecomposingNormalizer::new_nfkd();
    let mut all = Vec::new();
    for name in names {
        // Accents go, and their letters stay.
        let bare = decomposing.normalize(name).replace('ß', "ss").replace(|c| ('\u{300}'..='\u{36f}').contains(&c), "");
        let words: Vec<_> = bare.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let mut wanted = words.join("_");
        let lower = wanted.to_ascii_lowercase();
        let is_special = ["xml", "base_", "extension_"].iter().any(|start| lower.starts_with(start));
        if is_special || !wanted.starts_with(|c: char| c.is_ascii_alphabetic()) {
            wanted = format!("Attribute_{wanted}").trim_end_matches('_').to_owned();
        }
        let mut free = wanted.clone();
        let mut count = 1;
        while !taken.insert(gist(&free)) {
            count += 1;
            free = format!("{wanted}_{count}");
        }
        all.push(free);
    }
    all
}
