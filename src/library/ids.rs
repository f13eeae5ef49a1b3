//! Handles that outlive a borrow of their document.

use crate::model;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($inner:ident);)*) => {$(
        $(#[$doc])*
        ///
        /// It stays the same through edits, undo and saving. No other document takes it, even one opened from the
        /// same file.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $name(pub(super) model::$inner);
    )*};
}

ids! {
    /// Names an [`Attribute`](super::Attribute) in an edit.
    AttributeId(DefinitionId);
    /// Names a [`Link`](super::Link) in an edit.
    LinkId(RelationId);
    /// Names an [`Object`](super::Object) in an edit.
    ObjectId(ObjectId);
    /// Names a [`Row`](super::Row) in an edit.
    RowId(NodeId);
    /// Names a [`Specification`](super::Specification) in an edit.
    SpecificationId(SpecificationId);
    /// Names a [`Type`](super::Type) in an edit.
    TypeId(TypeId);
}
