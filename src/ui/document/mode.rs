//! What the user is doing in a tab. Reading is always there, and features add the other modes.

use egui::Key;

use super::command::Command;
use super::shell::Shell;
use super::tab::Tab;
use super::workspace::Workspace;
use crate::base::Direction;
use crate::ui::kit::input::{NONE, SHIFT};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::ui) struct Mode {
    /// Tells it from the other modes.
    pub name: &'static str,
    pub rows: Rows,
}

/// What a mode does with the tab's rows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::ui) enum Rows {
    Shown,
    /// One column at reading width, with the other columns in a line below each text.
    AsPage,
    /// The text gives way, so that the columns beside it stay in view.
    ShownWithSideColumns,
    /// The mode draws something else in their place.
    Hidden,
}

impl Mode {
    pub const READ: Self = Self { name: "read", rows: Rows::Shown };

    pub const PAGE: Self = Self { name: "read", rows: Rows::AsPage };

    /// Whether the tab in front is in this mode.
    pub fn is_on(self, workspace: &Workspace) -> bool {
        workspace.tab().is_some_and(|tab| tab.mode == self)
    }
}

pub(in crate::ui) static READ: Command = Command::tab("Read", |tab, _| tab.mode = Mode::READ)
    .checked(|workspace| Mode::READ.is_on(workspace) || Mode::PAGE.is_on(workspace))
    .tip("Read and edit");
pub(in crate::ui) static PAGE: Command = Command::tab("Page view", toggle_page)
    .key(SHIFT, Key::F8)
    .checked(|workspace| workspace.tab().is_some_and(|tab| tab.mode.rows == Rows::AsPage));
pub(in crate::ui) static NEXT: Command =
    Command::tab("Next unanswered or unread row, or change", |tab, shell| step(tab, shell, Direction::Forward))
        .key(NONE, Key::F4)
        .when(can_step);
pub(in crate::ui) static PREVIOUS: Command =
    Command::tab("Previous unanswered or unread row, or change", |tab, shell| step(tab, shell, Direction::Backward))
        .key(SHIFT, Key::F4)
        .when(can_step);

fn toggle_page(tab: &mut Tab, _: &mut Shell) {
    tab.mode = match tab.mode.rows {
        Rows::Shown => Mode { rows: Rows::AsPage, ..tab.mode },
        Rows::AsPage => Mode { rows: Rows::Shown, ..tab.mode },
        _ => Mode::PAGE,
    };
}

fn can_step(tab: &Tab) -> bool {
    tab.features.iter().any(|feature| feature.can_step(tab))
}

fn step(tab: &mut Tab, shell: &mut Shell, direction: Direction) {
    if let Some(feature) = tab.features_in_turn().find(|feature| feature.can_step(tab)) {
        feature.step(tab, shell, direction);
    }
}

impl Tab {
    /// Whether the tab's own rows are on the screen. Nothing may edit them unseen.
    pub fn shows_rows(&self) -> bool {
        self.mode.rows != Rows::Hidden
    }

    /// Leaves a mode that hides the rows.
    pub fn show_rows(&mut self) {
        if !self.shows_rows() {
            self.mode = Mode::READ;
        }
    }

    /// Whether the cursor is on a row, and the user can see it.
    pub fn has_row(&self) -> bool {
        self.place().is_some() && self.shows_rows()
    }
}
