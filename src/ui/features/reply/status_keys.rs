//! The digits that set a status, and how they are told from the digits in a sentence.
//!
//! People type without looking. If a cell has closed under their hands, “12 weeks” must not answer two requirements.

use egui::{Event, Key};

use super::{State, answering, earlier, is_on, state, state_mut};
use crate::access::Place;
use crate::model::{DefinitionId, Id, Kind};
use crate::ui::document::editing::{Editing, Site};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;

/// In seconds. A key that follows a text's last one this soon is still a part of that text.
const RUNS_ON: f64 = 0.4;
/// In seconds. Keys with no longer pause between them are one run of typing.
const PAUSE: f64 = 1.5;

#[derive(Default)]
pub(in crate::ui) struct StatusKeys {
    run: Run,
    /// When the run's last key came, on the window's clock.
    last_key: f64,
}

/// What has been typed since the last pause, or the last move of the cursor.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Run {
    #[default]
    None,
    /// Text in a cell.
    Editing,
    /// Words that no cell takes.
    Prose,
    /// Digits, which have set statuses. If words follow, they were a number.
    Digits {
        first_row: Id,
        count: usize,
        /// The editor's revision before the first digit, and after the last.
        from: u64,
        to: u64,
    },
}

/// Once in each frame, before the table or an editor sees the events.
pub(in crate::ui) fn watch(tab: &mut Tab, shell: &mut Shell) {
    let focused = shell.ctx.memory(|memory| memory.focused());
    let is_elsewhere = focused.is_some_and(|id| id != tab.table_id() && id != tab.editor_id());
    if !is_on(tab) || is_elsewhere || !shell.dialogs.is_empty() {
        state_mut(tab).keys.run = Run::None;
        return;
    }
    let now = shell.ctx.input(|input| input.time);
    if answer_in_open_list(tab, shell) {
        return;
    }
    let keys = &mut tab.states.get_mut::<State>().keys;
    let patience = if keys.run == Run::Editing { RUNS_ON } else { PAUSE };
    let is_editing = tab.editing.is_some();
    let has_moved = shell.ctx.input(|input| input.events.iter().any(is_deliberate)) && !is_editing;
    if now - keys.last_key > patience || has_moved {
        keys.run = Run::None;
    }
    let Some(editing) = &tab.editing else { return };
    let typed = shell.ctx.input(|input| {
        input.events.iter().find_map(|event| if let Event::Text(text) = event { text.chars().next() } else { None })
    });
    // No comment starts with a space or a full stop. The digits that opened it were a number, as in “12 weeks”.
    let continues_number = typed.is_some_and(|c| c.is_whitespace() || ".,:;)/%°".contains(c)) && !editing.is_changed();
    if continues_number && matches!(keys.run, Run::Digits { .. }) {
        answering::abandon_comment(tab);
        take_back(tab, shell);
        shell.ctx.input_mut(|input| input.events.retain(|event| !matches!(event, Event::Text(_))));
        shell.ctx.memory_mut(|memory| memory.request_focus(tab.table_id()));
        return;
    }
    let is_key = |event: &Event| matches!(event, Event::Key { pressed: true, .. });
    let goes_on = keys.run == Run::Editing && shell.ctx.input(|input| input.events.iter().any(is_key));
    if (typed.is_some() && editing.takes_text()) || goes_on {
        *keys = StatusKeys { run: Run::Editing, last_key: now };
    }
}

/// A digit in the open list of statuses does what it does on the closed cell. Returns whether there was one.
fn answer_in_open_list(tab: &mut Tab, shell: &mut Shell) -> bool {
    let is_list = |editing: &Editing| {
        !editing.takes_text() && editing.site == Site::Cell && answering::is_status(tab, editing.definition)
    };
    if !tab.editing.as_ref().is_some_and(is_list) || state(tab).keys.run == Run::Prose {
        return false;
    }
    let first_text = |input: &egui::InputState| input.events.iter().position(|event| matches!(event, Event::Text(_)));
    let Some(at) = shell.ctx.input(first_text) else { return false };
    let number = shell.ctx.input(|input| if let Event::Text(text) = &input.events[at] { digit(text) } else { None });
    let Some(number) = number.filter(|number| (1..=answering::choices(tab).len()).contains(number)) else {
        return false;
    };
    shell.ctx.input_mut(|input| input.events.remove(at));
    tab.editing = None;
    shell.ctx.memory_mut(|memory| memory.request_focus(tab.table_id()));
    set(tab, shell, number);
    true
}

fn digit(text: &str) -> Option<usize> {
    if text.len() == 1 { text.parse().ok() } else { None }
}

/// Whether a cell is there for the user to type in. What the sender wrote is not, though it may be editable.
fn is_for_typing(tab: &Tab, place: Place, definition: DefinitionId) -> bool {
    let is_senders = tab.is_senders_wording(place, definition) || tab.is_senders_value(place, definition);
    tab.may_edit(place, definition).is_ok()
        && (!is_senders || answering::is_comment(tab, definition) || answering::is_status(tab, definition))
}

/// Whether the user has turned to another place.
fn is_deliberate(event: &Event) -> bool {
    match event {
        Event::Key { key, pressed: true, .. } => {
            matches!(
                key,
                Key::ArrowUp | Key::ArrowDown | Key::ArrowLeft | Key::ArrowRight | Key::PageUp | Key::PageDown
            ) || matches!(key, Key::Home | Key::End | Key::F2 | Key::F4 | Key::Escape)
        }
        event => matches!(event, Event::PointerButton { .. }),
    }
}

/// Sees each event before the table does, and returns whether it took it.
pub(in crate::ui) fn key(event: &Event, tab: &mut Tab, shell: &mut Shell) -> bool {
    let Event::Text(text) = event else { return false };
    if !is_on(tab) {
        return false;
    }
    let run = state(tab).keys.run;
    let open_kind = tab.current_cell().filter(|&(place, id)| is_for_typing(tab, place, id)).and_then(|(_, id)| {
        if answering::is_status(tab, id) { Some(Kind::Enumeration) } else { tab.model()[id].kind() }
    });
    // In a cell that takes text, a digit is the start of that text.
    if open_kind.is_some_and(|kind| kind != Kind::Enumeration) && matches!(run, Run::None | Run::Editing) {
        return false;
    }
    let number = digit(text).filter(|&number| number > 0 || earlier::has_key(tab));
    match (run, number) {
        (Run::None | Run::Digits { .. }, Some(number)) => set(tab, shell, number),
        (Run::Digits { .. }, None) => {
            if !goes_into_comment(tab, shell, text) {
                take_back(tab, shell);
            }
        }
        (Run::Editing, Some(_)) => {
            // If no words follow, it was meant as a status, and the next try must count.
            state_mut(tab).keys.last_key = shell.ctx.input(|input| input.time);
            shell.warn("Press it again: that digit ran on from your text, so no status was set.");
        }
        (Run::Editing | Run::Prose, _) => pass_over(tab, shell),
        // A letter finds a status by its name.
        (Run::None, None) if open_kind.is_some() && text.starts_with(char::is_alphabetic) => return false,
        (Run::None, None) => {
            pass_over(tab, shell);
            // The table says why a cell is locked.
            return open_kind.is_some();
        }
    }
    true
}

fn set(tab: &mut Tab, shell: &mut Shell, number: usize) {
    let Some(row) = tab.view.cursor.key else { return };
    let revision = tab.editor.revision();
    let (first_row, count, from) = match state(tab).keys.run {
        Run::Digits { first_row, count, from, to } if to == revision => (first_row, count + 1, from),
        _ => (row, 1, revision),
    };
    match number {
        0 => earlier::take_best(tab, shell),
        _ => answering::set(tab, shell, number - 1),
    }
    let run = Run::Digits { first_row, count, from, to: tab.editor.revision() };
    state_mut(tab).keys = StatusKeys { run, last_key: shell.ctx.input(|input| input.time) };
}

/// A word after a single status is its comment, as it is where the comment opens by itself. But “1st” is a word.
fn goes_into_comment(tab: &mut Tab, shell: &mut Shell, text: &str) -> bool {
    let keys = &state(tab).keys;
    let Run::Digits { first_row, count: 1, .. } = keys.run else { return false };
    let now = shell.ctx.input(|input| input.time);
    let is_apart = now - keys.last_key > RUNS_ON || answering::needs_comment(tab, first_row);
    if !is_apart || !text.starts_with(char::is_alphabetic) || !answering::open_comment(tab, shell, first_row, text) {
        return false;
    }
    state_mut(tab).keys = StatusKeys { run: Run::Editing, last_key: now };
    true
}

fn take_back(tab: &mut Tab, shell: &mut Shell) {
    if let Run::Digits { first_row, from, to, .. } = state(tab).keys.run
        && to == tab.editor.revision()
    {
        for _ in from..to {
            tab.editor.undo();
        }
        tab.refresh(shell);
        tab.view.select(first_row, tab.view.cursor.column);
    }
    pass_over(tab, shell);
}

fn pass_over(tab: &mut Tab, shell: &mut Shell) {
    state_mut(tab).keys = StatusKeys { run: Run::Prose, last_key: shell.ctx.input(|input| input.time) };
    shell.warn("That looked like a sentence, so no status was set.");
}
