//! The open documents, and all that a panel or a feature may ask of them. It knows no feature, only [`feature::Feature`].

pub(in crate::ui) mod bookmarks;
pub(in crate::ui) mod command;
pub(in crate::ui) mod dialogs;
pub(in crate::ui) mod editing;
pub(in crate::ui) mod exporting;
pub(in crate::ui) mod feature;
pub(in crate::ui) mod file_commands;
pub(in crate::ui) mod files;
mod lasting_copies;
pub(in crate::ui) mod mode;
pub(in crate::ui) mod recovery;
pub(in crate::ui) mod saving;
pub(in crate::ui) mod sharing;
pub(in crate::ui) mod shell;
pub(in crate::ui) mod states;
pub(in crate::ui) mod tab;
pub(in crate::ui) mod workspace;
