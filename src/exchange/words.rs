//! The difference between two texts, word by word.

use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag};
use unicode_segmentation::UnicodeSegmentation;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum WordChange {
    Same,
    Removed,
    Added,
}

/// Both texts in one run. Without what is added it reads as `old`, and without what is removed as `new`.
pub(crate) fn words(old: &str, new: &str) -> Vec<(WordChange, String)> {
    let [old, new] = [old, new].map(|text| text.split_word_bounds().collect::<Vec<_>>());
    // Past the deadline the result is still right, only coarser.
    let deadline = Instant::now() + Duration::from_millis(200);
    let steps = similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(deadline));
    let mut runs = Vec::new();
    let mut removed = String::new();
    let mut added = String::new();
    for (at, step) in steps.iter().enumerate() {
        let (tag, from, to) = step.as_tag_tuple();
        let from = old[from].concat();
        let to = new[to].concat();
        // A space between two changed words would cut a rewritten phrase to pieces.
        if tag != DiffTag::Equal || (from == " " && at > 0 && at + 1 < steps.len()) {
            removed += &from;
            added += &to;
        } else {
            runs.extend([
                (WordChange::Removed, std::mem::take(&mut removed)),
                (WordChange::Added, std::mem::take(&mut added)),
            ]);
            runs.push((WordChange::Same, from));
        }
    }
    runs.extend([(WordChange::Removed, removed), (WordChange::Added, added)]);
    runs.retain(|(_, text)| !text.is_empty());
    runs
}

#[test]
fn a_rewritten_phrase_is_one_change() {
    let runs = words("It stops within 20 ms.", "It stops after 25 ms.");
    let expected = [
        (WordChange::Same, "It stops "),
        (WordChange::Removed, "within 20"),
        (WordChange::Added, "after 25"),
        (WordChange::Same, " ms."),
    ];
    assert_eq!(runs, expected.map(|(mark, text)| (mark, text.to_owned())));
}
