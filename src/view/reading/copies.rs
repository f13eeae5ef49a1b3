//! Texts that only repeat another, and what becomes of them when that one changes.

use super::{Nesting, Reading, foldable, letters};
use crate::model::{DefinitionId, Object};

/// Where a tool cuts a name without saying so, it is this long.
const CUT_BY_A_TOOL: usize = 250;

/// An exact copy, or one that is cut short. Only such a one may be left out of view. Both are on one line, with single
/// spaces.
pub(super) fn repeats(copy: &str, original: &str) -> bool {
    let is_cut = split_ellipsis(copy).is_some_and(|(start, _)| !start.is_empty() && original.starts_with(start));
    copy == original || is_cut || (copy.len() >= CUT_BY_A_TOOL && original.starts_with(copy))
}

/// The words before an ellipsis, and the rest.
fn split_ellipsis(text: &str) -> Option<(&str, &str)> {
    let start = text.strip_suffix("...").or(text.strip_suffix('…'))?.trim_end();
    Some(text.split_at(start.len()))
}

/// The same letters, or nearly. Such a column is worth having, but not worth showing unasked.
pub(super) fn resembles(copy: &str, original: &str) -> bool {
    let start = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).take(40).collect::<String>();
    let own = start(copy);
    !own.is_empty() && own == start(original)
}

/// A value that repeated a row's heading or text, and still has its old words.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct StaleCopy {
    pub definition: DefinitionId,
    /// What it would say if it were made now.
    pub renewed: String,
}

impl Reading {
    /// Polarion and DOORS Next make a title from the start of the text, and other files have a plain copy of all of it.
    /// `before` and `now` are one row, in which `original` has changed.
    pub fn stale_copies(&self, before: Object, now: Object, original: DefinitionId) -> Vec<StaleCopy> {
        let mut stale = Vec::new();
        let shown = self.main(before, Nesting::Leaf);
        if !shown.parts().any(|part| part == original) {
            return stale;
        }
        for other in before.valued_definitions() {
            let is_out_of_view = self.is_main(other) && !shown.parts().any(|part| part == other.id());
            let is_untouched = before.value(other) == now.value(other);
            if (is_out_of_view || self.is_second_copy(other))
                && is_untouched
                && let Some(copy) = foldable(before, Some(other.id()))
                && let Some(old) = letters(before, Some(original))
                && let Some(new) = letters(now, Some(original)).filter(|new| !new.is_empty())
                && repeats(&copy, &old)
                && !repeats(&copy, &new)
            {
                stale.push(StaleCopy { definition: other.id(), renewed: renewed(&copy, &old, new) });
            }
        }
        stale
    }
}

/// `new`, cut as `copy` was cut from `old`.
fn renewed(copy: &str, old: &str, new: String) -> String {
    let (start, ellipsis) = split_ellipsis(copy).unwrap_or((copy, ""));
    let length = start.chars().count();
    if copy == old || new.chars().count() <= length {
        return new;
    }
    let start: String = new.chars().take(length).collect();
    format!("{}{ellipsis}", start.trim_end())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_is_cut_as_it_was() {
        let old = "It shall open in 3 s";
        for (copy, new, expected) in [
            (old, "It must open within 3 s", "It must open within 3 s"),
            ("It shall op...", "It must open within 3 s", "It must ope..."),
            ("It shall …", "It must open", "It must …"),
            ("It shall op...", "Öffnen", "Öffnen"),
        ] {
            let renewed = renewed(copy, old, new.to_owned());
            assert_eq!(renewed, expected);
            assert!(repeats(&renewed, new));
        }
    }
}
