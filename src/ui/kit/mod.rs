//! The lowest floor: how things look and are drawn. It knows no open document.

pub(in crate::ui) mod clipboard;
pub(in crate::ui) mod differences;
pub(in crate::ui) mod finder;
pub(in crate::ui) mod input;
pub(in crate::ui) mod jobs;
pub(in crate::ui) mod modal;
pub(in crate::ui) mod paths;
pub(in crate::ui) mod rich;
pub(in crate::ui) mod settings;
pub(in crate::ui) mod tall_list;
pub(in crate::ui) mod theme;
pub(in crate::ui) mod widgets;
