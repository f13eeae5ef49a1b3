//! Which members of a list stayed where they were.

use std::hash::Hash;

use hashbrown::HashMap;

/// For each member of `new`, its index in `old` if it is among the most members that kept their order.
pub(crate) fn kept_in_order<T: Eq + Hash>(old: &[T], new: &[T]) -> Vec<Option<usize>> {
    let places: HashMap<&T, usize> = old.iter().zip(0..).collect();
    // The longest increasing subsequence. `ends[n]` is where the best run of n + 1 members ends, in `new` and in `old`.
    let mut ends: Vec<(usize, usize)> = Vec::new();
    let mut before = vec![None; new.len()];
    for (at, member) in new.iter().enumerate() {
        let Some(&place) = places.get(member) else { continue };
        let length = ends.partition_point(|&(_, end)| end < place);
        before[at] = length.checked_sub(1).map(|shorter| ends[shorter]);
        match ends.get_mut(length) {
            Some(end) => *end = (at, place),
            None => ends.push((at, place)),
        }
    }
    let mut kept = vec![None; new.len()];
    for (at, place) in std::iter::successors(ends.last().copied(), |&(at, _)| before[at]) {
        kept[at] = Some(place);
    }
    kept
}

#[test]
fn only_the_moved_member_is_not_kept() {
    assert_eq!(kept_in_order(&[1, 2, 3, 4], &[4, 1, 9, 2, 3]), [None, Some(0), None, Some(1), Some(2)]);
    assert_eq!(kept_in_order(&[1, 2, 3, 4], &[2, 3, 4, 1]), [Some(1), Some(2), Some(3), None]);
}
