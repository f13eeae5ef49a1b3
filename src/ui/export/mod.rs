//! Export and import.

use super::commands::Entry;

/// In the File menu.
pub(super) static MENU: &[Entry] = &[];
