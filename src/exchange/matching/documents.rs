//! Which document of one archive is which of another.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::Matcher;
use crate::exchange::{Version, own};
use crate::model::Section;

impl Matcher<'_> {
    /// Documents go by what they share, and those that share nothing by their order.
    pub(super) fn documents(&mut self) {
        let old = self.old.model();
        let new = self.new.model();
        let mut candidates = Vec::new();
        if old.documents().len() > 1 || new.documents().len() > 1 {
            candidates = by_shared_signs(self.old, self.new);
        }
        candidates.extend(old.documents().flat_map(|from| new.documents().map(move |to| (from, to))));
        for (from, to) in candidates {
            if self.matching.new_of(old.header(from)).is_some() || self.matching.old_of(new.header(to)).is_some() {
                continue;
            }
            self.pair(old.header(from), new.header(to));
            for section in Section::ALL {
                self.pair(old.section(from, section), new.section(to, section));
            }
        }
    }
}

/// Pairs of documents, those that share most first.
fn by_shared_signs(old: &Version, new: &Version) -> Vec<(u32, u32)> {
    let mut homes = HashMap::<String, Vec<u32>>::new();
    for (sign, document) in signs(old) {
        let documents = homes.entry(sign).or_default();
        if !documents.contains(&document) {
            documents.push(document);
        }
    }
    let mut shared = BTreeMap::<(u32, u32), usize>::new();
    for (sign, to) in signs(new) {
        for &from in homes.get(&sign).into_iter().flatten() {
            *shared.entry((from, to)).or_default() += 1;
        }
    }
    let mut ranked: Vec<_> = shared.into_iter().collect();
    ranked.sort_by_key(|&((from, to), count)| (std::cmp::Reverse(count), from != to));
    ranked.into_iter().map(|(pair, _)| pair).collect()
}

/// What each document is known by: its name, and the identifiers and titles of its specifications and rows.
fn signs(version: &Version) -> Vec<(String, u32)> {
    let model = version.model();
    let mut signs = Vec::new();
    for document in model.documents() {
        signs.push((version.draft.package.document_name(document).to_owned(), document));
    }
    for id in model.all(Section::Specifications).chain(model.all(Section::Objects)) {
        if !own::is_ours(&model[id]) {
            signs.push((model[id].identifier.to_string(), model[id].document));
            signs.push((version.title(id), model[id].document));
        }
    }
    signs
}
