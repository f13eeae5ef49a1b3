//! Keys, as shortcuts name them.

use egui::Modifiers;

pub(in crate::ui) const NONE: Modifiers = Modifiers::NONE;
pub(in crate::ui) const CTRL: Modifiers = Modifiers::COMMAND;
pub(in crate::ui) const SHIFT: Modifiers = Modifiers::SHIFT;
pub(in crate::ui) const ALT: Modifiers = Modifiers::ALT;
pub(in crate::ui) const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);
pub(in crate::ui) const ALT_SHIFT: Modifiers = ALT.plus(SHIFT);

/// Whether an event is a key press or typed text.
pub(in crate::ui) fn is_input(event: &egui::Event) -> bool {
    use egui::Event::{Copy, Cut, Key, Paste, PasteImage, Text};
    matches!(event, Key { pressed: true, .. } | Text(_) | Copy | Cut | Paste(_) | PasteImage(_))
}
