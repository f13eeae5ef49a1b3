//! Opens a column's menu, from its header or by a key.

use crate::ui::document::tab::Tab;
use crate::view::Column;
use egui::{Context, Popup};

/// For the column at the cursor.
pub(in crate::ui) fn open_menu(ctx: &Context, tab: &Tab) {
    Popup::open_id(ctx, menu_id(tab, &tab.view.arrangement.columns[tab.view.cursor.column].0));
}

pub(super) fn menu_id(tab: &Tab, column: &Column) -> egui::Id {
    tab.id.with(("column menu", column))
}
