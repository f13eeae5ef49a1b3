//! A saved document, as stretches of the opened text and new ones.

use std::ops::Range;

/// A stretch of the saved document.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Piece {
    Source(Range<usize>),
    New(String),
}
