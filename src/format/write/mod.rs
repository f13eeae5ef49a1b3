//! The writer: compares the edited model with the one that was read, and changes the source only where they differ.

#[cfg(feature = "exports")]
mod alone;
mod fresh;
pub(super) mod guard;
mod namespace;
mod patch;
mod pen;
mod saved;
mod splices;
mod tidy;

use super::Draft;
use super::package::Source;
use super::piece::Piece;
use crate::model::Model;
use crate::xml;

#[cfg(feature = "exports")]
pub(crate) use alone::written_alone;
pub(crate) use saved::SavedText;

pub(super) fn pieces(source: &Source, document: u32, old: &Model, new: &Model) -> Result<Vec<Piece>, xml::Error> {
    // Every way of writing a document leads through here.
    let new = &new.without_internal(old);
    let changed: Vec<_> = new.changed_since(old).filter(|&id| new[id].document == document).collect();
    if changed.is_empty() {
        return Ok(vec![Piece::Source(0..source.text.len())]);
    }
    let mut patcher = patch::Patcher::new(source, old, new)?;
    patcher.patch_all(&changed)?;
    let pieces = patcher.finish()?;
    if new[new.header(document)].tidy { tidy::tidied(&source.text, &pieces) } else { Ok(pieces) }
}

impl Piece {
    fn text<'a>(&'a self, source: &'a str) -> &'a str {
        match self {
            Self::Source(range) => &source[range.clone()],
            Self::New(text) => text,
        }
    }
}

impl Draft {
    /// Whether a document's bytes are UTF-8, under a declaration that does not name an older encoding for them.
    pub fn is_utf8(&self, document: u32) -> bool {
        self.package.sources[document as usize].foreign.is_none()
    }
}

fn joined(source: &str, pieces: &[Piece]) -> String {
    pieces.iter().map(|piece| piece.text(source)).collect::<Vec<_>>().concat()
}
