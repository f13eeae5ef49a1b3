//! Cuts a long text into parts that can be laid out each by itself.

use std::sync::Arc;

use super::{Buffer, Line, shared, store};
use crate::richtext::RichText;

/// A text of no more lines is one part.
const SHORT: usize = 100;

/// Whole blocks of a text. Its lines count from 0.
pub(crate) struct Part {
    pub first_line: usize,
    lines: Vec<Arc<Line>>,
}

impl Part {
    /// While this part is kept, no part with another content has its key: a line that is shared is never changed.
    pub fn key(&self) -> Vec<usize> {
        self.lines.iter().map(|line| Arc::as_ptr(line).addr()).collect()
    }

    pub fn shown(&self) -> RichText {
        store::shown(&self.lines)
    }
}

impl Buffer {
    /// An edit changes the part that it is in, and at most a neighbour. A list, a table or a box is never cut.
    pub fn parts(&self) -> Vec<Part> {
        let mut parts = Vec::new();
        let mut first_line = 0;
        for end in 1..=self.lines.len() {
            let is_cut = match self.lines.get(end) {
                Some(next) => self.lines.len() > SHORT && may_start_part(next) && are_apart(&self.lines[end - 1], next),
                None => true,
            };
            if is_cut {
                parts.push(Part { first_line, lines: self.lines[first_line..end].to_vec() });
                first_line = end;
            }
        }
        parts
    }
}

/// One line in 16, chosen by the line itself and not by its number, which every new line above would change.
fn may_start_part(line: &Arc<Line>) -> bool {
    xxhash_rust::xxh3::xxh3_64(&Arc::as_ptr(line).addr().to_le_bytes()).is_multiple_of(16)
}

/// Whether all that holds both lines is without a look of its own.
fn are_apart(above: &Line, below: &Line) -> bool {
    let around = &below.path[..shared(&above.path, &below.path)];
    let both_show = above.opaque.is_none() && below.opaque.is_none();
    both_show && around.iter().all(|element| element.local() == "div" && element.attribute("style").is_none())
}
