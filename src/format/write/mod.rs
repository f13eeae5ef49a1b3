//! The writer: compares the edited model with the one that was read, and changes the source only where they differ.

mod fresh;
mod namespace;
mod patch;
mod splices;

use std::ops::Range;

use super::package::Source;
use crate::model::Model;
use crate::xml;

/// A stretch of the saved document.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Piece {
    Source(Range<usize>),
    New(String),
}

pub(super) fn pieces(source: &Source, document: u32, old: &Model, new: &Model) -> Result<Vec<Piece>, xml::Error> {
    let changed: Vec<_> = new.changed_since(old).filter(|&id| new[id].document == document).collect();
    if changed.is_empty() {
        return Ok(vec![Piece::Source(0..source.text.len())]);
    }
    let mut patcher = patch::Patcher::new(source, old, new)?;
    patcher.patch_all(&changed)?;
    Ok(patcher.finish())
}
