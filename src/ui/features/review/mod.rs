//! Reviewing: comments and suggestions in a margin beside their words, deciding on them, and marking rows as read.

mod bar;
mod card;
mod deciding;
mod draft;
mod lists;
mod margin;
mod progress;
mod selection;
mod state;
#[cfg(test)]
mod tests;

use egui::{Event, Key, Ui};

use crate::base::{Direction, Selecting};
use crate::model::{Id, ObjectId};
use crate::ui::document::command::{Command, MenuItem, Reach};
use crate::ui::document::feature::{Area, Feature, Marker, Note, Passage, Slot};
use crate::ui::document::mode::{Mode, Rows};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::input::{CTRL, CTRL_SHIFT, NONE, SHIFT, in_a_text};
use crate::ui::kit::theme::{Theme, Tint};
use crate::view::Row;
use state::{state, state_mut};

const MODE: &str = "review";

static REVIEW: Command = Command::tab("Review", |tab, _| enter(tab))
    .checked(|workspace| workspace.tab().is_some_and(is_on))
    .tip("Comment and suggest wording in a margin, and mark what you have read");
// Their keys reach into an open editor, whose selection they quote.
static COMMENT: Command =
    Command::tab("Add a comment", draft::comment).key(CTRL, Key::R).when(Tab::has_row).reach(Reach::Aside);
static SUGGEST: Command = Command::tab("Suggest wording", |tab, shell| draft::suggest_typed(tab, shell, None))
    .key(CTRL_SHIFT, Key::E)
    .when(Tab::has_row)
    .reach(Reach::Aside);
static NEXT: Command = Command::tab("Next comment", |tab, shell| deciding::step(tab, shell, Direction::Forward))
    .key(NONE, Key::F5)
    .when(has_comments);
static PREVIOUS: Command =
    Command::tab("Previous comment", |tab, shell| deciding::step(tab, shell, Direction::Backward))
        .key(SHIFT, Key::F5)
        .when(has_comments);
static ANSWER: Command =
    Command::tab("Reply to the comment", |tab, shell| deciding::with_current(tab, shell, draft::reply))
        .key(CTRL_SHIFT, Key::R)
        .when(has_comments);
static ACCEPT: Command =
    Command::tab("Accept the suggestion", |tab, shell| deciding::with_current(tab, shell, deciding::accept_and_go_on))
        .key(CTRL_SHIFT, Key::A)
        .when(has_comments);
static RESOLVE: Command =
    Command::tab("Reject or resolve", |tab, shell| deciding::with_current(tab, shell, deciding::resolve_and_go_on))
        .key(CTRL_SHIFT, Key::J)
        .when(has_comments);
static MARK: Command =
    Command::tab("Mark as reviewed", progress::mark_and_go_on).key(NONE, Key::F12).when(Tab::has_row);
static UNMARK: Command = Command::tab("Mark as not reviewed", progress::unmark).key(SHIFT, Key::F12).when(Tab::has_row);
static TOGGLE: Command = Command::tab("Reviewed", progress::toggle).when(Tab::has_row);
static LIST: Command = Command::tab("List all comments", lists::toggle)
    .checked(|workspace| workspace.tab().is_some_and(|tab| is_on(tab) && state(tab).shows_list));
static NAME: Command = Command::workspace("Your name…", draft::rename);

static MODES: &[MenuItem] = &[MenuItem::Command(&REVIEW)];
static MENU: &[MenuItem] = &[
    MenuItem::Line,
    MenuItem::Command(&COMMENT),
    MenuItem::Command(&SUGGEST),
    MenuItem::Menu(
        "Comments and marks",
        &[
            MenuItem::Command(&NEXT),
            MenuItem::Command(&PREVIOUS),
            MenuItem::Command(&ANSWER),
            MenuItem::Command(&ACCEPT),
            MenuItem::Command(&RESOLVE),
            MenuItem::Command(&LIST),
            MenuItem::Line,
            MenuItem::Command(&MARK),
            MenuItem::Command(&UNMARK),
        ],
    ),
    MenuItem::Command(&NAME),
];
static ROW_MENU: &[MenuItem] = &[MenuItem::Command(&COMMENT), MenuItem::Command(&SUGGEST)];

fn is_on(tab: &Tab) -> bool {
    tab.mode.name == MODE
}

/// A page stays a page.
fn enter(tab: &mut Tab) {
    tab.mode = Mode { name: MODE, rows: if tab.mode.rows == Rows::AsPage { Rows::AsPage } else { Rows::Shown } };
}

fn has_comments(tab: &Tab) -> bool {
    !tab.derived.comments.threads.is_empty()
}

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

    fn update(&self, tab: &mut Tab, shell: &mut Shell) {
        if !std::mem::replace(&mut state_mut(tab).has_started, true) {
            let has_open = tab.derived.comments.threads.iter().any(|thread| !thread.resolved);
            if tab.left_in.as_deref().map_or(has_open && tab.mode == Mode::READ, |mode| mode == MODE) {
                enter(tab);
            }
        }
        let count = tab.derived.comments.threads.len();
        // A merge has brought comments.
        if std::mem::replace(&mut state_mut(tab).threads, count) < count
            && tab.editor.is_modified()
            && tab.mode == Mode::READ
        {
            enter(tab);
        }
        tab.editor.author = draft::author(shell);
        if !state(tab).shows_list {
            state_mut(tab).filter = Default::default();
        }
        draft::update(tab);
        progress::update(tab, shell);
        tab.needs_margin = is_on(tab);
        tab.has_margin = is_on(tab) || state(tab).draft.is_some();
    }

    fn show(&self, area: Area, ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
        match area {
            Area::Across if is_on(tab) => bar::show(ui, tab, shell),
            Area::BelowRows if is_on(tab) && state(tab).shows_list => lists::all(ui, tab, shell),
            // Comments must not lie below many attributes. The offer to write the first may.
            Area::DetailsTop(place) if !is_on(tab) && is_commented(tab, place.owner) => {
                lists::of_row(ui, tab, shell, place.owner)
            }
            Area::DetailsBottom(place) if !is_on(tab) && !is_commented(tab, place.owner) => {
                lists::of_row(ui, tab, shell, place.owner)
            }
            Area::Margin(note) => margin::show(ui, tab, shell, note),
            Area::ChapterMenu(chapter) => progress::chapter_menu(ui, shell, chapter),
            Area::Status if is_on(tab) => progress::status(ui, tab),
            _ => {}
        }
    }

    fn replace_words(&self, tab: &mut Tab, shell: &mut Shell, typed: &str) -> bool {
        let is_taken = is_on(tab) && tab.has_selected_words();
        if is_taken {
            draft::suggest_typed(tab, shell, Some(typed));
        }
        is_taken
    }

    fn take_event(&self, event: &Event, tab: &mut Tab, shell: &mut Shell) -> bool {
        let (key, modifiers) = match event {
            Event::Text(text) => return self.replace_words(tab, shell, text) || draft::takes_text(tab, text),
            Event::Key { key: Key::Backspace, pressed: true, .. } => return self.replace_words(tab, shell, ""),
            // The field has lost the focus by the time that this key is seen.
            Event::Key { key: Key::Escape, pressed: true, .. } => return draft::put_aside(tab),
            Event::Key { key, pressed: true, modifiers, .. } => (key, modifiers),
            _ => return false,
        };
        let (key, modifiers) = in_a_text(&shell.ctx, *key, *modifiers);
        if !is_on(tab) || !modifiers.command || !matches!(key, Key::ArrowLeft | Key::ArrowRight) {
            return false;
        }
        let direction = if key == Key::ArrowRight { Direction::Forward } else { Direction::Backward };
        tab.view.cursor.word_steps.push((direction, if modifiers.shift { Selecting::Extend } else { Selecting::Anew }));
        true
    }

    /// While reviewing, whether the row is reviewed. Otherwise the number of its comments, ticked when all are resolved.
    fn marker(&self, tab: &Tab, object: ObjectId) -> Option<Marker> {
        if is_on(tab) {
            return progress::marker(tab, object);
        }
        let threads = || tab.derived.comments.on(object);
        let count = threads().count();
        if count == 0 {
            return None;
        }
        let tick = if threads().all(|thread| thread.resolved) { " ✓" } else { "" };
        Some(Marker { text: format!("❝ {count}{tick}"), hint: "Show the comments", command: &REVIEW })
    }

    fn badges(&self, tab: &Tab, theme: &Theme, object: ObjectId) -> Vec<(String, Tint)> {
        let has_lapsed = is_on(tab) && progress::has_lapsed(tab, object);
        Vec::from_iter(has_lapsed.then(|| (progress::LAPSED.to_owned(), theme.warning)))
    }

    fn passages(&self, tab: &Tab, theme: &Theme, object: ObjectId) -> Vec<Passage> {
        margin::passages(tab, theme, object)
    }

    fn notes(&self, tab: &mut Tab, shell: &Shell, row: &Row, width: f32) -> Vec<Note> {
        margin::notes(tab, shell, row, width)
    }

    fn commit(&self, tab: &mut Tab, shell: &mut Shell) -> bool {
        draft::commit(tab, shell)
    }

    fn owns(&self, mode: Mode) -> bool {
        mode.name == MODE
    }

    fn chapter_note(&self, tab: &Tab, chapter: Id) -> Option<String> {
        is_on(tab).then(|| progress::chapter_note(tab, chapter))
    }

    fn can_step(&self, tab: &Tab) -> bool {
        is_on(tab)
    }

    fn step(&self, tab: &mut Tab, shell: &mut Shell, direction: Direction) {
        progress::next_unread(tab, shell, direction);
    }
}

fn is_commented(tab: &Tab, row: ObjectId) -> bool {
    tab.derived.comments.on(row).next().is_some()
}
