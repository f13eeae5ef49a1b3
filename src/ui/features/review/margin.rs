//! Which cards stand beside a row, in which order, and which words they highlight.

use egui::{Color32, Ui};

use super::card::{Card, Site};
use super::draft::{self, Purpose};
use super::state::{Located, locate, located};
use super::{NEXT, is_on, state, state_mut};
use crate::exchange::comments::{Spot, Thread};
use crate::model::ObjectId;
use crate::ui::document::feature::{Note, NoteId, Passage};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::theme::Theme;
use crate::view::{self, Row};

/// Beside one row. They are those around the current one.
const MOST_CARDS: usize = 24;

/// The threads beside a row that pass the filter, with what each is on.
pub(super) fn threads_in(tab: &Tab, row: &Row) -> Vec<(ObjectId, Located)> {
    let mut threads = Vec::new();
    for object in tab.view.sheet.objects_in(tab.model(), row) {
        for located in located(tab, object).iter() {
            if thread(tab, located.comment).is_some_and(|thread| state(tab).filter.passes(thread)) {
                threads.push((object, located.clone()));
            }
        }
    }
    threads
}

fn thread(tab: &Tab, comment: ObjectId) -> Option<&Thread> {
    tab.derived.comments.thread_of(comment)
}

/// The one that keys act on: the one that was pointed at, or else the first open one at the cursor.
pub(super) fn current(tab: &Tab) -> Option<ObjectId> {
    let pointed = tab.view.cursor.note.filter(|&comment| thread(tab, comment).is_some());
    pointed.or_else(|| {
        let is_open = |it: &Thread| !it.resolved && state(tab).filter.passes(it);
        let all = located(tab, tab.place()?.owner);
        all.iter().map(|it| it.comment).find(|&comment| thread(tab, comment).is_some_and(is_open))
    })
}

fn passage(object: ObjectId, spot: &Spot, fill: Color32, note: Option<ObjectId>) -> Passage {
    Passage { object, definition: spot.definition, letters: spot.letters.clone(), fill, note }
}

const ON_A_COMMENT: Color32 = Color32::from_rgb(0xff, 0xc4, 0x00);
const TO_REPLACE: Color32 = Color32::from_rgb(0xff, 0x5a, 0x64);
const TO_ADD_TO: Color32 = Color32::from_rgb(0x3c, 0xc8, 0x64);

fn fill(theme: &Theme, colour: Color32, is_current: bool) -> Color32 {
    let strength = if is_current { 0.42 } else { 0.2 };
    colour.gamma_multiply(if theme.dark { strength * 0.85 } else { strength })
}

pub(super) fn passages(tab: &Tab, theme: &Theme, object: ObjectId) -> Vec<Passage> {
    let mut passages = Vec::new();
    let all = located(tab, object);
    let draft = state(tab).draft.as_ref();
    let current = if is_on(tab) && !all.is_empty() && draft.is_none() { current(tab) } else { None };
    for located in all.iter() {
        let Some((thread, spot)) = thread(tab, located.comment).zip(located.whereabouts.spot()) else { continue };
        let is_current = current == Some(located.comment);
        if (!thread.resolved || is_current) && (state(tab).filter.passes(thread) || !is_on(tab)) {
            let colour = match &thread.comment.suggestion {
                _ if thread.resolved => ON_A_COMMENT,
                Some(suggestion) if suggestion.wording.contains(&thread.comment.quote) => TO_ADD_TO,
                Some(_) => TO_REPLACE,
                None => ON_A_COMMENT,
            };
            let passage = passage(object, spot, fill(theme, colour, is_current), Some(located.comment));
            // The last is painted on top.
            passages.insert(if is_current { passages.len() } else { 0 }, passage);
        }
    }
    if let Some(draft) = draft.filter(|draft| draft.row == object) {
        let is_strong = draft.purpose != Purpose::Reword;
        passages
            .extend(draft.spot.iter().map(|spot| passage(object, spot, fill(theme, ON_A_COMMENT, is_strong), None)));
    }
    passages
}

pub(super) fn notes(tab: &mut Tab, shell: &Shell, row: &Row, width: f32) -> Vec<Note> {
    let mut notes = Vec::new();
    if tab.derived.comments.threads.is_empty() && state(tab).draft.is_none() {
        return notes;
    }
    let threads = threads_in(tab, row);
    let current = if threads.is_empty() { None } else { current(tab) };
    let middle = threads.iter().position(|(_, located)| Some(located.comment) == current).unwrap_or(0);
    let start = middle / MOST_CARDS * MOST_CARDS;
    let shown = &threads[start..threads.len().min(start + MOST_CARDS)];
    let beside = |object, spot: Option<&Spot>| spot.map(|spot| passage(object, spot, Color32::TRANSPARENT, None));
    for (object, located) in shown {
        notes.push(Note {
            id: NoteId::Stored(located.comment),
            height: Card::new(tab, shell, located, Site::Margin, width).size.y,
            beside: beside(*object, located.whereabouts.spot()),
            is_current: Some(located.comment) == current && state(tab).draft.is_none(),
        });
    }
    if shown.len() < threads.len() {
        notes.push(Note {
            id: NoteId::Further(threads.len() - shown.len()),
            height: 20.0,
            beside: None,
            is_current: false,
        });
    }

    // A row that is placed twice has the draft only at the cursor.
    let is_at_cursor = || tab.view.cursor_row(tab.model()).is_some_and(|at| tab.view.sheet.rows[at].key == row.key);
    let is_here = |object: ObjectId| {
        let is_twice = tab.model().placements(object).nth(1).is_some();
        tab.view.sheet.objects_in(tab.model(), row).contains(&object) && (!is_twice || is_at_cursor())
    };
    if let Some(draft) = state(tab).draft.as_ref().filter(|draft| is_here(draft.row)) {
        let beside = beside(draft.row, draft.spot.as_ref());
        let place = match (draft.purpose, &beside) {
            (Purpose::Reply(comment) | Purpose::Edit(comment), _) => {
                let first = thread(tab, comment).map(|thread| NoteId::Stored(thread.comment.object));
                notes.iter().position(|note| Some(note.id) == first).map(|at| at + 1)
            }
            (_, Some(own)) => notes.iter().position(|note| {
                let is_later = |other: &Passage| other.object == own.object && other.letters.start > own.letters.start;
                note.beside.as_ref().is_some_and(is_later)
            }),
            (_, None) => notes.iter().position(|note| note.beside.is_some()),
        };
        notes.insert(
            place.unwrap_or(notes.len()),
            Note { id: NoteId::BeingWritten, height: draft.height, beside, is_current: true },
        );
    }
    notes
}

pub(super) fn show(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, note: NoteId) {
    match note {
        NoteId::BeingWritten => draft::show(ui, tab, shell),
        NoteId::Further(count) => {
            ui.weak(format!("{}. {} steps on.", view::counted(count, "more comment"), NEXT.shortcut(ui.ctx())));
        }
        NoteId::Stored(comment) => {
            let Some(located) = thread(tab, comment).map(|thread| locate(tab, thread)) else { return };
            let is_current = current(tab) == Some(comment) && state(tab).draft.is_none();
            let room = ui.max_rect();
            Card::new(tab, shell, &located, Site::Margin, room.width()).show(ui, tab, shell, is_current);
            if is_current && std::mem::take(&mut state_mut(tab).reveals) {
                let height = room.height().min(ui.clip_rect().height() - 20.0);
                tab.view.scroll.keep_in_view = Some(egui::Rangef::new(room.top(), room.top() + height));
                ui.request_repaint();
            }
        }
    }
}
