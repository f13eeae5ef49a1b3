//! Whether one text only repeats another. Both are on one line, with single spaces.

/// Where a tool cuts a name without saying so, it is this long.
const CUT_BY_A_TOOL: usize = 250;

/// An exact copy, or one that is cut short. Only such a one may be left out of view.
pub(super) fn repeats(copy: &str, original: &str) -> bool {
    let before_ellipsis = copy.strip_suffix("...").or(copy.strip_suffix('…')).map(str::trim_end);
    let is_cut = before_ellipsis.is_some_and(|start| !start.is_empty() && original.starts_with(start));
    copy == original || is_cut || (copy.len() >= CUT_BY_A_TOOL && original.starts_with(copy))
}

/// The same letters, or nearly. Such a column is worth having, but not worth showing unasked.
pub(super) fn resembles(copy: &str, original: &str) -> bool {
    let start = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).take(40).collect::<String>();
    let own = start(copy);
    !own.is_empty() && own == start(original)
}
