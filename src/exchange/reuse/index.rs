//! Finds similar texts by the words that they share, weighted by rarity.
//!
//! A search reads the lists of a text's rarest terms, up to a budget, and then compares the best few in full. So its
//! time does not grow with the library. Pairs of neighbouring words are terms too: they are rare even where every
//! word is common, and they tell the order of words.

use hashbrown::HashMap;
use xxhash_rust::xxh3::xxh3_64;

/// How many entries of the lists one search reads.
const BUDGET: usize = 2500;
/// How many texts it compares in full.
const SHORTLIST: usize = 24;
/// One changed word takes two pairs with it.
const WEIGHT_OF_PAIRS: f32 = 0.35;
/// Below this, two texts only have their subject in common.
const LEAST_SCORE: f32 = 0.4;

/// A hash. Its lowest bit says that it is a pair.
type Term = u32;

#[derive(Default)]
pub(super) struct Builder {
    terms: Vec<Term>,
    /// Where the terms of each text end.
    ends: Vec<usize>,
}

pub(super) struct Index {
    texts: Builder,
    /// Each term with a text that has it, sorted.
    lists: Vec<(Term, u32)>,
    /// For each text, the sum of the weights of its terms.
    totals: Vec<f32>,
}

/// What one search after another can use again.
#[derive(Default)]
pub(super) struct Scratch {
    shared: HashMap<u32, f32>,
}

impl Builder {
    pub fn add(&mut self, terms: &[Term]) {
        self.terms.extend(terms);
        self.ends.push(self.terms.len());
    }

    fn terms_of(&self, text: usize) -> &[Term] {
        let start = text.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.terms[start..self.ends[text]]
    }

    pub fn finish(self) -> Index {
        let mut lists = Vec::with_capacity(self.terms.len());
        for text in 0..self.ends.len() {
            lists.extend(self.terms_of(text).iter().map(|&term| (term, text as u32)));
        }
        lists.sort_unstable();
        let mut totals = vec![0.0; self.ends.len()];
        for list in lists.chunk_by(|a, b| a.0 == b.0) {
            let weight = weight(list[0].0, list.len(), totals.len());
            for &(_, text) in list {
                totals[text as usize] += weight;
            }
        }
        Index { texts: self, lists, totals }
    }
}

fn weight(term: Term, texts_with_it: usize, texts: usize) -> f32 {
    // In a library of a few texts, rarity says little.
    const ASSUMED_TEXTS: f32 = 20.0;
    let rarity = (1.0 + (texts as f32 + ASSUMED_TEXTS) / texts_with_it.max(1) as f32).ln();
    if term & 1 == 1 { rarity * WEIGHT_OF_PAIRS } else { rarity }
}

impl Index {
    /// The texts that are most like one with these terms, the best first, each with a score from 0 to 1.
    pub fn search(&self, terms: &[Term], scratch: &mut Scratch) -> Vec<(u32, f32)> {
        let mut lists = Vec::with_capacity(terms.len());
        let mut weights = Vec::with_capacity(terms.len());
        for &term in terms {
            let rest = &self.lists[self.lists.partition_point(|entry| entry.0 < term)..];
            let list = &rest[..rest.partition_point(|entry| entry.0 == term)];
            let weight = weight(term, list.len(), self.totals.len());
            weights.push(weight);
            lists.push((list, weight));
        }
        let total: f32 = weights.iter().sum();
        let score = |text: u32, shared: f32| 2.0 * shared / (total + self.totals[text as usize]);

        lists.sort_by_key(|(list, _)| list.len());
        scratch.shared.clear();
        let mut budget = BUDGET;
        for (list, weight) in lists {
            // A part of a list would favour the texts at its start. It serves only where there is nothing else.
            if list.len() > budget && !scratch.shared.is_empty() {
                break;
            }
            for &(_, text) in list.iter().take(budget) {
                *scratch.shared.entry(text).or_default() += weight;
            }
            budget = budget.saturating_sub(list.len());
        }

        let best_first = |a: &(u32, f32), b: &(u32, f32)| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0));
        let mut found: Vec<_> = scratch.shared.iter().map(|(&text, &shared)| (text, score(text, shared))).collect();
        if found.len() > SHORTLIST {
            found.select_nth_unstable_by(SHORTLIST, best_first);
            found.truncate(SHORTLIST);
        }
        for (text, rough) in &mut found {
            let theirs = self.texts.terms_of(*text as usize);
            let shared = terms.iter().zip(&weights).filter(|(term, _)| theirs.binary_search(term).is_ok());
            *rough = score(*text, shared.map(|(_, weight)| weight).sum());
        }
        found.retain(|(_, score)| *score >= LEAST_SCORE);
        found.sort_by(best_first);
        found
    }
}

/// Sorted, and each once.
pub(super) fn terms(text: &str) -> Vec<Term> {
    let mut words = Vec::with_capacity(text.len() / 4);
    let mut word = String::new();
    for letter in text.chars().chain([' ']) {
        // Chinese and Japanese have no spaces, so there each sign is a word.
        let stands_alone = matches!(letter, '\u{3040}'..='\u{9fff}');
        if (stands_alone || !letter.is_alphanumeric()) && !word.is_empty() {
            words.push(xxh3_64(word.as_bytes()));
            word.clear();
        }
        if stands_alone {
            words.push(xxh3_64(&u32::from(letter).to_le_bytes()));
        } else if letter.is_ascii_alphanumeric() {
            word.push(letter.to_ascii_lowercase());
        } else if letter.is_alphanumeric() {
            word.extend(letter.to_lowercase());
        }
    }
    let mut terms: Vec<Term> = words.iter().map(|&word| word as Term & !1).collect();
    terms.extend(words.windows(2).map(|pair| (pair[0].rotate_left(21) ^ pair[1]) as Term | 1));
    terms.sort_unstable();
    terms.dedup();
    terms
}
