//! The writer: compares the edited model with the one that was read, and changes the source only where they differ.

mod fresh;
pub(super) mod guard;
mod namespace;
mod patch;
mod splices;
mod tidy;

use std::borrow::Cow;
use std::ops::Range;

use super::package::Source;
use super::piece::Piece;
use super::{Draft, Error};
use crate::model::Model;
use crate::xml;

pub(super) fn pieces(source: &Source, document: u32, old: &Model, new: &Model) -> Result<Vec<Piece>, xml::Error> {
    // Every way of writing a document leads through here.
    let new = &new.without_internal(old);
    let changed: Vec<_> = new.changed_since(old).filter(|&id| new[id].document == document).collect();
    if changed.is_empty() {
        return Ok(vec![Piece::Source(0..source.text.len())]);
    }
    let mut patcher = patch::Patcher::new(source, old, new)?;
    patcher.patch_all(&changed)?;
    let pieces = patcher.finish();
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

/// A stretch of the text as it was opened, and where it starts in the text as it would be saved.
type Kept = (Range<usize>, usize);

impl Draft {
    /// A document's text as it would be saved, and the stretches of it that come from the file.
    pub fn saved_text(&self, document: u32) -> Result<(Cow<'_, str>, Vec<Kept>), Error> {
        let source = &self.package.sources[document as usize];
        let pieces = pieces(source, document, &self.package.model, &self.model)
            .map_err(|error| Error::malformed(&source.name, &source.text, error))?;
        let mut kept = Vec::new();
        let mut length = 0;
        for piece in &pieces {
            if let Piece::Source(range) = piece {
                kept.push((range.clone(), length));
            }
            length += piece.text(&source.text).len();
        }
        let text = match &pieces[..] {
            [Piece::Source(all)] => Cow::Borrowed(&source.text[all.clone()]),
            _ => Cow::Owned(joined(&source.text, &pieces)),
        };
        Ok((text, kept))
    }

    /// Whether a document's bytes are UTF-8, under a declaration that does not name an older encoding for them.
    pub fn is_utf8(&self, document: u32) -> bool {
        self.package.sources[document as usize].foreign.is_none()
    }
}

fn joined(source: &str, pieces: &[Piece]) -> String {
    pieces.iter().map(|piece| piece.text(source)).collect::<Vec<_>>().concat()
}
