//! What an element is known by while its file is open.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};

/// An element's place in its [`Model`](super::Model). It stays the same through edits, undo and saving.
///
/// A merge has three models. An id belongs to one of them: it equals no id of another, and another does not have it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id {
    origin: Origin,
    place: NonZeroU32,
}

/// One opening of a file. The copies that edits and undo make of its model share it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Origin(u32);

impl Default for Origin {
    fn default() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Id {
    pub(super) fn new(origin: Origin, index: usize) -> Self {
        Self { origin, place: NonZeroU32::MIN.saturating_add(index as u32) }
    }

    pub(super) fn origin(self) -> Origin {
        self.origin
    }

    pub fn index(self) -> usize {
        self.place.get() as usize - 1
    }
}

#[cfg(test)]
impl Id {
    /// A test knows the class of what it names.
    pub fn typed<I: ElementId>(self) -> I {
        I::assumed(self)
    }
}

/// An [`Id`], with or without a class in its type.
pub(crate) trait ElementId: Copy + Into<Id> {
    /// What [`Model::at`](super::Model::at) gives for it.
    type View<'m>;

    /// `None` for an element of another class.
    fn of(element: super::Identifiable) -> Option<Self>;

    fn view(self, model: &super::Model) -> Self::View<'_>;

    /// For an element whose class is known without asking, such as the counterpart of one of this class.
    fn assumed(id: Id) -> Self;
}

/// Only the model makes a typed id, from an element whose class it knows.
macro_rules! typed_ids {
    ($($name:ident),*) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name(pub(super) Id);

        impl From<$name> for Id {
            fn from(id: $name) -> Self {
                id.0
            }
        }

        impl PartialEq<Id> for $name {
            fn eq(&self, other: &Id) -> bool {
                self.0 == *other
            }
        }

        impl PartialEq<$name> for Id {
            fn eq(&self, other: &$name) -> bool {
                *self == other.0
            }
        }
    )*};
}

typed_ids!(DatatypeId, DefinitionId, LiteralId, NodeId, ObjectId, RelationId, SpecificationId, TypeId);
