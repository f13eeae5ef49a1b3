//! Most of a large file says the same things over and over: this value belongs to that attribute, this row is of that
//! type. An element whose content has the very bytes of one that was read before means the same, and is not read again.

use crate::xml::{Cursor, Tag};

const SLOTS: usize = 64;
/// Enough for the choices of most attributes. Each further one costs a comparison where nothing repeats.
const PER_SLOT: usize = 8;

/// What some elements meant. The caller names a slot, such that elements which are likely to be alike share one.
pub(super) struct Repeats<'a, T> {
    slots: Vec<Vec<Known<'a, T>>>,
}

struct Known<'a, T> {
    name: &'a str,
    /// From the end of its start tag to the end of its end tag.
    rest: &'a str,
    /// Any deeper, the same bytes might break the limit on depth.
    depth: usize,
    meaning: T,
}

impl<'a, T> Repeats<'a, T> {
    pub fn new() -> Self {
        Self { slots: std::iter::repeat_with(Vec::new).take(SLOTS).collect() }
    }

    /// Passes over the element that `tag` has just opened, if it is known.
    pub fn pass(&self, slot: usize, tag: Tag<'a>, cursor: &mut Cursor<'a>) -> Option<&T> {
        if tag.is_empty() {
            return None;
        }
        let rest = cursor.rest();
        let is_this =
            |known: &&Known<T>| rest.starts_with(known.rest) && known.name == tag.name && cursor.depth() <= known.depth;
        let known = self.slots[slot % SLOTS].iter().find(is_this)?;
        cursor.leave(cursor.offset() + known.rest.len());
        Some(&known.meaning)
    }

    /// For the element that `tag` opened, and that `cursor` has just left.
    pub fn remember(&mut self, slot: usize, tag: Tag<'a>, cursor: &Cursor<'a>, meaning: T) {
        if tag.is_empty() {
            return;
        }
        let slot = &mut self.slots[slot % SLOTS];
        slot.truncate(PER_SLOT - 1);
        slot.insert(0, Known { name: tag.name, rest: cursor.since(tag.end()), depth: cursor.depth() + 1, meaning });
    }
}
