//! Answering as a supplier: the answer columns, a key for each status, and how far the reply has come.

mod answering;
mod answers;
mod progress;
mod status_keys;
mod summary;

use egui::{Event, Ui};

use crate::access::RowPlace;
use crate::base::Direction;
use crate::exchange::survey::Quick;
use crate::model::{DefinitionId, Id, ObjectId, Value};
use crate::ui::document::command::{Command, MenuItem};
use crate::ui::document::feature::{Area, Feature, Slot};
use crate::ui::document::mode::{Mode, Rows};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::theme::{Theme, Tint};

const MODE: Mode = Mode { name: "reply", rows: Rows::ShownWithSideColumns };

static REPLY: Command = Command::tab("Reply", answering::enter)
    .checked(|workspace| MODE.is_on(workspace))
    .tip("Answer each requirement with one key");
static COLUMNS: Command = Command::tab("Answer columns…", answers::choose);
static RESPOND: Command = Command::tab("Answer in a specification of my own", answering::respond).when(Tab::has_row);
static SUMMARY: Command = Command::tab("Check before sending…", summary::open);
static MODES: &[MenuItem] = &[MenuItem::Command(&REPLY)];
static MENU: &[MenuItem] = &[MenuItem::Command(&COLUMNS), MenuItem::Command(&RESPOND), MenuItem::Command(&SUMMARY)];
static ROW_MENU: &[MenuItem] = &[MenuItem::Command(&RESPOND)];

/// Kept in each tab.
#[derive(Default)]
struct State {
    /// The tab has been looked at for rows that wait for an answer.
    has_started: bool,
    answers: answers::Answers,
    progress: progress::Counter,
    /// The row whose comment is being typed because its status needs one. Afterwards the cursor moves on.
    commenting: Option<Id>,
    keys: status_keys::StatusKeys,
}

fn state(tab: &Tab) -> &State {
    tab.states.get()
}

fn state_mut(tab: &mut Tab) -> &mut State {
    tab.states.get_mut()
}

fn has_answers(tab: &Tab) -> bool {
    state(tab).answers.columns.is_some()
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
        answers::update(tab, shell);
        if !state(tab).has_started && answering::is_expected(tab) {
            tab.mode = MODE;
            if !tab.view.is_recalled {
                answers::begin(tab);
            }
        }
        state_mut(tab).has_started = true;
        progress::update(tab, shell);
        status_keys::watch(tab, shell);
        answering::update(tab);
    }

    fn show(&self, area: Area, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
        match area {
            Area::Toolbar => progress::chips(ui, tab, shell),
            Area::Across if tab.mode == MODE => answering::bar(ui, tab, shell),
            Area::DetailsTop(place) => answering::flags(ui, tab, shell, place.owner),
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
        answering::tint(tab, theme, value)
    }

    fn reminder(&self, tab: &Tab, place: RowPlace, definition: DefinitionId) -> Option<String> {
        answering::reminder(tab, place, definition)
    }

    fn badge(&self, tab: &Tab, object: ObjectId) -> Option<&'static str> {
        tab.derived.flags.contains_key(&object).then_some(Quick::Flagged.label())
    }

    fn chapter_note(&self, tab: &Tab, chapter: Id) -> Option<String> {
        let share = state(tab).progress.counted.as_ref()?.share_of(chapter)?;
        Some(format!("{}/{}", share.answered, share.total))
    }

    fn can_step(&self, tab: &Tab) -> bool {
        has_answers(tab) && tab.shows_rows()
    }

    fn step(&self, tab: &mut Tab, shell: &mut Shell, direction: Direction) {
        answering::next_unanswered(tab, shell, direction);
    }
}

#[cfg(test)]
pub(in crate::ui) fn tally(tab: &Tab) -> crate::exchange::reply::Tally {
    state(tab).progress.counted.as_ref().unwrap().tally
}
