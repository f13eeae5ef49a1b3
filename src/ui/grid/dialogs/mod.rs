//! The dialogs that a cell or a column leads to.

pub(in crate::ui) mod attachments;
pub(in crate::ui) mod columns;
pub(in crate::ui) mod full_size;
pub(in crate::ui) mod set_all;
pub(in crate::ui) mod source;
