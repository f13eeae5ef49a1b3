//! Review comments: writing them, and seeing them beside their rows and in a list.

mod comment_form;
mod state;
mod threads;

use egui::{Key, Ui};
use regex::Regex;

use crate::model::ObjectId;
use crate::ui::document::command::{Command, MenuItem};
use crate::ui::document::feature::{Area, Feature, Marker, Slot};
use crate::ui::document::mode::{Mode, Rows};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::input::CTRL;

const MODE: Mode = Mode { name: "review", rows: Rows::Shown };

static REVIEW: Command = Command::tab("Review", |tab, _| tab.mode = MODE)
    .checked(|workspace| MODE.is_on(workspace))
    .tip("List the review comments");
static COMMENT: Command = Command::tab("Add a comment…", comment_form::on_row).key(CTRL, Key::R).when(Tab::has_row);
static NAME: Command = Command::workspace("Your name in comments…", comment_form::rename);
static MODES: &[MenuItem] = &[MenuItem::Command(&REVIEW)];
static MENU: &[MenuItem] = &[MenuItem::Line, MenuItem::Command(&COMMENT), MenuItem::Command(&NAME)];
static ROW_MENU: &[MenuItem] = &[MenuItem::Command(&COMMENT)];

pub(super) struct Reviewing;

impl Feature for Reviewing {
    fn menu(&self, slot: Slot) -> &'static [MenuItem] {
        match slot {
            Slot::Modes => MODES,
            Slot::Exchange => MENU,
            Slot::RemarksOnRow => ROW_MENU,
            _ => &[],
        }
    }

    fn update(&self, tab: &mut Tab, _: &mut Shell) {
        tab.states.get_mut::<state::Review>().follow(tab.editor.revision());
    }

    fn show(&self, area: Area, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
        let is_reviewing = tab.mode == MODE;
        match area {
            Area::BelowRows if is_reviewing => threads::list(ui, tab, shell),
            Area::DetailsTop(place) if is_reviewing => threads::section(ui, tab, shell, place.owner),
            Area::DetailsBottom(place) if !is_reviewing => threads::section(ui, tab, shell, place.owner),
            _ => {}
        }
    }

    /// The number of its comments, with a tick when all are resolved.
    fn marker(&self, tab: &Tab, object: ObjectId) -> Option<Marker> {
        let threads = || tab.derived.comments.on(object);
        let count = threads().count();
        if count == 0 {
            return None;
        }
        let tick = if threads().all(|thread| thread.resolved) { " ✓" } else { "" };
        Some(Marker { text: format!("❝ {count}{tick}"), hint: "Show the comments", command: &REVIEW })
    }

    fn highlighted(&self, tab: &Tab, object: ObjectId) -> Option<Regex> {
        threads::quoted(tab, object)
    }
}
