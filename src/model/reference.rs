//! Where an element stood in the file, and what it points to.

use std::num::NonZeroU32;
use std::ops::Range;

use super::{Id, Text};

/// Where something stood in the file as it was opened.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    start: u32,
    end: NonZeroU32,
}

impl Span {
    pub fn new(range: Range<usize>) -> Option<Self> {
        Some(Self { start: range.start as u32, end: NonZeroU32::new(range.end as u32)? })
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end.get() as usize
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Ref {
    To(Id),
    /// An identifier that nothing of the right class has. It is data to show and keep, not a reason to refuse a file.
    Dangling(Text),
}

impl Ref {
    pub fn to(id: impl Into<Id>) -> Self {
        Self::To(id.into())
    }

    pub fn id(&self) -> Option<Id> {
        match self {
            Self::To(id) => Some(*id),
            Self::Dangling(_) => None,
        }
    }
}
