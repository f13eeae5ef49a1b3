//! The colours of everything that is exported.

use crate::richtext::{Colour, Style};
pub(super) const INK: Colour = [0x1f, 0x24, 0x2c];
pub(super) const MUTED: Colour = [0x5c, 0x66, 0x73];
pub(super) const ACCENT: Colour = [0x1f, 0x4e, 0x79];
pub(super) const LINK: Colour = [0x1a, 0x5f, 0xb4];
pub(super) const RULE: Colour = [0xc5, 0xcc, 0xd6];
pub(super) const SHADE: Colour = [0xee, 0xf2, 0xf7];

/// For what is said about a text.
pub(super) fn aside() -> Style {
    Style { scale: 0.85, colour: Some(MUTED), ..Style::default() }
}
