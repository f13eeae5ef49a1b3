//! Answering as a supplier, and giving verdicts on answers as the customer. Both go row by row, with a key for each status.

mod answering;
mod answers;
mod bar;
mod cells;
mod earlier;
mod library;
mod progress;
mod sending;
mod status_keys;
mod task;
#[cfg(test)]
mod tests;

use egui::{Event, Ui};

use crate::access::RowPlace;
use crate::base::Direction;
use crate::model::{DefinitionId, Id, ObjectId, Value};
use crate::ui::document::command::{Command, MenuItem};
use crate::ui::document::feature::{Area, Feature, Slot};
use crate::ui::document::mode::{Mode, Rows};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::theme::{Theme, Tint};
use task::Role;

const REPLYING: Mode = Mode { name: "reply", rows: Rows::ShownWithSideColumns };
const EVALUATING: Mode = Mode { name: "evaluate", rows: Rows::ShownWithSideColumns };

static REPLY: Command = Command::tab("Reply", |tab, shell| answering::enter(tab, shell, Role::Supplier))
    .checked(|workspace| REPLYING.is_on(workspace))
    .tip("Answer each requirement with one key");
static EVALUATE: Command = Command::tab("Evaluate", |tab, shell| answering::enter(tab, shell, Role::Customer(None)))
    .checked(|workspace| EVALUATING.is_on(workspace))
    .tip("Give a verdict on each answer of your partners");
static COLUMNS: Command = Command::tab("Answer columns and statuses…", answers::choose);
static RESPOND: Command = Command::tab("Answer in a specification of my own", answering::respond).when(Tab::has_row);
static LIBRARY: Command = Command::tab("Reuse earlier answers…", library::open);
static TAKE_IDENTICAL: Command =
    Command::tab("Take all identical", earlier::take_identical).when(|tab| library::found(tab).is_some());
static SEND: Command = Command::tab("Save for sending…", sending::open);
static MODES: &[MenuItem] = &[MenuItem::Command(&REPLY), MenuItem::Command(&EVALUATE)];
static MENU: &[MenuItem] = &[
    MenuItem::Command(&COLUMNS),
    MenuItem::Command(&LIBRARY),
    MenuItem::Command(&TAKE_IDENTICAL),
    MenuItem::Command(&RESPOND),
    MenuItem::Command(&SEND),
];
static ROW_MENU: &[MenuItem] = &[MenuItem::Command(&RESPOND)];

/// Kept in each tab.
#[derive(Default)]
struct State {
    /// The tab has been looked at for rows that wait for an answer.
    has_started: bool,
    task: task::Task,
    progress: progress::Counter,
    /// The row whose comment is being typed as a part of its answer. Afterwards the cursor moves on.
    commenting: Option<Id>,
    /// The row and the column of a comment that is being typed, however it was opened.
    comment_cell: Option<(Id, usize)>,
    keys: status_keys::StatusKeys,
    library: library::Shelf,
}

fn state(tab: &Tab) -> &State {
    tab.states.get()
}

fn state_mut(tab: &mut Tab) -> &mut State {
    tab.states.get_mut()
}

/// Whether the keys set statuses.
fn is_on(tab: &Tab) -> bool {
    tab.mode == REPLYING || tab.mode == EVALUATING
}

pub(super) struct Replying;

impl Feature for Replying {
    fn menu(&self, slot: Slot) -> &'static [MenuItem] {
        match slot {
            Slot::Modes => MODES,
            Slot::Exchange => MENU,
            Slot::AnswersToRow => ROW_MENU,
            _ => &[],
        }
    }

    fn update(&self, tab: &mut Tab, shell: &mut Shell) {
        let partners = state(tab).task.partners();
        task::update(tab, shell);
        if !std::mem::replace(&mut state_mut(tab).has_started, true) {
            task::start(tab, shell);
        } else if state(tab).task.partners() > partners && !state(tab).task.has_shared_answers() && tab.shows_rows() {
            // A merge has brought a new partner's answers, and they wait for verdicts.
            answering::enter(tab, shell, Role::Customer(None));
        }
        progress::update(tab, shell);
        library::update(tab, shell);
        status_keys::watch(tab, shell);
        answering::update(tab, shell);
        tab.needs_details = tab.mode == EVALUATING || (tab.mode == REPLYING && library::found(tab).is_some());
    }

    fn show(&self, area: Area, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
        match area {
            Area::Toolbar => progress::chips(ui, tab, shell),
            Area::Across if is_on(tab) => bar::show(ui, tab, shell),
            Area::DetailsTop(place) => {
                cells::flags(ui, tab, shell, place.owner);
                cells::side_by_side(ui, tab, place.owner);
                earlier::show(ui, tab, shell, place);
            }
            Area::SheetExport => bar::offer_columns(ui, tab, shell),
            Area::Reading => answers::summary(ui, tab, shell),
            Area::Status => progress::status(ui, tab, shell),
            _ => {}
        }
    }

    fn take_event(&self, event: &Event, tab: &mut Tab, shell: &mut Shell) -> bool {
        status_keys::key(event, tab, shell)
    }

    fn takes_lines(&self, tab: &Tab, definition: DefinitionId) -> bool {
        answering::takes_lines(tab, definition)
    }

    fn chip_tint(&self, tab: &Tab, theme: &Theme, value: &Value) -> Option<Tint> {
        cells::tint(tab, theme, value)
    }

    fn reminder(&self, tab: &Tab, place: RowPlace, definition: DefinitionId) -> Option<String> {
        cells::reminder(tab, place, definition)
    }

    fn badges(&self, tab: &Tab, theme: &Theme, object: ObjectId) -> Vec<(String, Tint)> {
        let mut badges = cells::badges(tab, theme, object);
        badges.extend(earlier::badge(tab, theme, object));
        badges
    }

    fn chapter_note(&self, tab: &Tab, chapter: Id) -> Option<String> {
        let share = state(tab).progress.counted.as_ref()?.share_of(chapter)?;
        Some(format!("{}/{}", share.answered, share.total))
    }

    fn can_step(&self, tab: &Tab) -> bool {
        task::current(tab).is_some() && tab.shows_rows()
    }

    fn step(&self, tab: &mut Tab, shell: &mut Shell, direction: Direction) {
        answering::next_waiting(tab, shell, direction);
    }
}

#[cfg(test)]
pub(in crate::ui) fn tally(tab: &Tab) -> crate::exchange::reply::Tally {
    state(tab).progress.counted.as_ref().unwrap().tally
}
