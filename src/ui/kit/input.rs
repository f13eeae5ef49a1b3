//! Keys, as shortcuts name them.

use egui::{Context, Key, KeyboardShortcut, Modifiers};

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

/// A command's shortcut on this system. A Mac has its own use for some, and Option with an arrow moves by words.
pub(in crate::ui) fn on_this_system(ctx: &Context, shortcut: KeyboardShortcut) -> KeyboardShortcut {
    let (modifiers, key) = match (shortcut.modifiers, shortcut.logical_key) {
        _ if !ctx.os().is_mac() => return shortcut,
        (CTRL, Key::H) => (CTRL.plus(ALT), Key::F),
        (CTRL, Key::M) => (CTRL.plus(ALT), Key::M),
        (CTRL | CTRL_SHIFT, Key::Tab) => (Modifiers { shift: shortcut.modifiers.shift, ..Modifiers::CTRL }, Key::Tab),
        (ALT, Key::ArrowLeft) => (CTRL, Key::OpenBracket),
        (ALT, Key::ArrowRight) => (CTRL, Key::CloseBracket),
        // The key that a Mac calls Delete.
        (modifiers, Key::Delete) => (modifiers, Key::Backspace),
        other => other,
    };
    KeyboardShortcut::new(modifiers, key)
}

/// The key that does on a PC what this one does in a text on this system.
pub(in crate::ui) fn in_a_text(ctx: &Context, key: Key, modifiers: Modifiers) -> (Key, Modifiers) {
    let plain = Modifiers { shift: modifiers.shift, ..NONE };
    match key {
        _ if !ctx.os().is_mac() => (key, modifiers),
        Key::ArrowLeft | Key::ArrowRight | Key::Backspace | Key::Delete if modifiers.alt => (key, plain.plus(CTRL)),
        Key::ArrowLeft if modifiers.command => (Key::Home, plain),
        Key::ArrowRight if modifiers.command => (Key::End, plain),
        Key::ArrowUp if modifiers.command => (Key::Home, modifiers),
        Key::ArrowDown if modifiers.command => (Key::End, modifiers),
        _ => (key, modifiers),
    }
}

/// A text that names keys, with the names that this system has for them.
pub(in crate::ui) fn key_names(ctx: &Context, text: &str) -> String {
    if ctx.os().is_mac() { text.replace("Ctrl+", "Cmd+").replace("Alt+", "Option+") } else { text.to_owned() }
}
