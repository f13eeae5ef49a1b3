//! The rows as a table, the editors of their values, and the commands that work on them.

mod column_popup;
pub(in crate::ui) mod commands;
pub(in crate::ui) mod dialogs;
pub(in crate::ui) mod editors;
pub(in crate::ui) mod links;
pub(in crate::ui) mod table;
mod values;
