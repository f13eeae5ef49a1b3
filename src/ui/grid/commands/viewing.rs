//! Commands that change what is seen, and never the document.

use egui::Key;

use crate::base::Direction;
use crate::ui::document::command::MenuItem::{self, Command as Do, Line};
use crate::ui::document::command::{Command, Reach};
use crate::ui::document::dialogs::pick_row;
use crate::ui::document::shell::{SHOW_DETAILS, Shell};
use crate::ui::document::tab::{Reveal, SearchFor, Tab};
use crate::ui::grid::dialogs::columns;
use crate::ui::grid::{column_popup, links};
use crate::ui::kit::input::{ALT, CTRL, NONE, SHIFT};
use crate::view;

/// For the chips on a row, which the details explain.
pub(in crate::ui) static EXPLAIN: Command =
    Command::tab("Show this in the row’s details", |_, shell| shell.settings.set(SHOW_DETAILS, true));
pub(in crate::ui) static FIND: Command =
    Command::tab("Find", |tab, _| tab.search.open(SearchFor::Finding)).key(CTRL, Key::F);
pub(in crate::ui) static REPLACE: Command =
    Command::tab("Find and replace", |tab, _| tab.search.open(SearchFor::Replacing)).key(CTRL, Key::H);
pub(in crate::ui) static NEXT_HIT: Command =
    Command::tab("Next hit", |tab, shell| tab.next_hit(shell, Direction::Forward))
        .key(NONE, Key::F3)
        .when(|tab| tab.search.hit_count() > 0);
pub(in crate::ui) static PREVIOUS_HIT: Command =
    Command::tab("Previous hit", |tab, shell| tab.next_hit(shell, Direction::Backward))
        .key(SHIFT, Key::F3)
        .when(|tab| tab.search.hit_count() > 0);
pub(in crate::ui) static GO_TO: Command = Command::tab("Go to ID…", |_, shell| {
    pick_row(shell, "Go to", |tab, shell, object| tab.jump(shell, object.into(), None));
})
.key(CTRL, Key::G);
pub(in crate::ui) static FOLLOW: Command = Command::tab("Follow a link", links::follow)
    .key(CTRL, Key::J)
    .when(|tab| tab.place().is_some_and(|place| view::links_of(tab.model().at(place.owner)).next().is_some()));
pub(in crate::ui) static BACK: Command = Command::tab("Back", |tab, shell| tab.retrace(shell, Direction::Backward))
    .key(ALT, Key::ArrowLeft)
    .when(|tab| !tab.back.is_empty());
pub(in crate::ui) static FORWARD: Command =
    Command::tab("Forward", |tab, shell| tab.retrace(shell, Direction::Forward))
        .key(ALT, Key::ArrowRight)
        .when(|tab| !tab.forward.is_empty());
pub(in crate::ui) static COLUMNS: Command = Command::tab("Columns…", |_, shell| columns::open(shell));
pub(in crate::ui) static COLUMN_MENU: Command =
    Command::tab("Filter or sort this column…", |tab, shell| column_popup::open_menu(&shell.ctx, tab))
        .key(ALT, Key::ArrowDown)
        .reach(Reach::Rows);
pub(in crate::ui) static CLEAR_FILTERS: Command =
    Command::tab("Show all rows", |tab, _| (tab.view.filters, tab.view.sort, tab.view.subset) = Default::default())
        .when(|tab| tab.view.is_narrowed());

pub(in crate::ui) static LEVELS: &[MenuItem] = &[
    Do(&Command::tab("Collapse or expand this row", toggle_row).key(NONE, Key::Space).reach(Reach::Rows)),
    Line,
    Do(&Command::tab("Show level 1", |tab, _| expand(tab, 1)).key(CTRL, Key::Num1)),
    Do(&Command::tab("Show 2 levels", |tab, _| expand(tab, 2)).key(CTRL, Key::Num2)),
    Do(&Command::tab("Show 3 levels", |tab, _| expand(tab, 3)).key(CTRL, Key::Num3)),
    Do(&Command::tab("Show 4 levels", |tab, _| expand(tab, 4)).key(CTRL, Key::Num4)),
    Do(&Command::tab("Show all levels", |tab, _| expand(tab, usize::MAX)).key(CTRL, Key::Num9)),
];

fn toggle_row(tab: &mut Tab, _: &mut Shell) {
    if let Some(key) = tab.view.cursor.key {
        tab.view.set_collapsed(tab.editor.model(), key, !tab.view.collapsed.contains(&key));
    }
}

fn expand(tab: &mut Tab, levels: usize) {
    tab.view.expand_to(tab.editor.model(), levels);
    tab.view.scroll.reveal = Some(Reveal::InView);
}
