//! Comments outside the margin: those of one row in its details, and all of them in a list.

use egui::Ui;

use super::card::{Card, Site};
use super::state::{locate, located};
use super::{COMMENT, REVIEW, enter, is_on, margin, state, state_mut};
use crate::exchange::comments::CommentKind;
use crate::model::ObjectId;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::widgets;

/// In the details of a row.
const MOST_CARDS: usize = 24;

pub(super) fn of_row(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, object: ObjectId) {
    widgets::caption(ui, "Comments");
    let threads = located(tab, object);
    for thread in threads.iter().take(MOST_CARDS) {
        Card::new(tab, shell, thread, Site::Details, ui.available_width()).show(ui, tab, shell, false);
    }
    if threads.len() > MOST_CARDS && ui.link(format!("All {} under Review", threads.len())).clicked() {
        shell.run(&REVIEW);
    }
    if ui.link(COMMENT.label).on_hover_text(COMMENT.hint(ui.ctx())).clicked() {
        shell.run(&COMMENT);
    }
}

pub(super) fn toggle(tab: &mut Tab, _: &mut Shell) {
    state_mut(tab).shows_list = !(is_on(tab) && state(tab).shows_list);
    enter(tab);
}

/// Below the rows. Its filters hold for the margin too, until it is closed.
pub(super) fn all(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let threads = tab.derived.comments.threads.iter().filter(|thread| state(tab).filter.passes(thread));
    let mut threads: Vec<_> = threads.collect();
    // Those of this specification come first, in its order.
    threads.sort_by_cached_key(|thread| {
        let model = tab.model();
        let row = thread
            .subject
            .and_then(|row| model.placements(row).chain([row.into()]).find_map(|key| tab.view.sheet.find(model, key)));
        (row.is_none(), row, thread.subject)
    });
    let listed: Vec<ObjectId> = threads.into_iter().map(|thread| thread.comment.object).collect();
    let head = |ui: &mut Ui, (tab, _): &mut (&mut Tab, &mut Shell)| {
        ui.weak(format!("{} of {}", listed.len(), tab.derived.comments.threads.len()));
        filters(ui, tab);
    };
    let body = |ui: &mut Ui, (tab, shell): &mut (&mut Tab, &mut Shell)| {
        if tab.derived.comments.threads.is_empty() {
            ui.weak(format!("No comments yet. Select words or a row, and press {}.", COMMENT.shortcut(ui.ctx())));
        }
        let current = margin::current(tab);
        let mut list = std::mem::take(&mut state_mut(tab).list);
        list.show(ui, ui.available_height(), listed.len(), |ui, index| {
            let Some(thread) = tab.derived.comments.thread_of(listed[index]).map(|it| locate(tab, it)) else { return };
            let card = Card::new(tab, shell, &thread, Site::List, ui.available_width());
            card.show(ui, tab, shell, current == Some(thread.comment));
            ui.add_space(2.0);
        });
        state_mut(tab).list = list;
    };
    if widgets::panel_below(ui, "Comments", &mut (&mut *tab, shell), head, body) {
        state_mut(tab).shows_list = false;
    }
}

fn filters(ui: &mut Ui, tab: &mut Tab) {
    let mut filter = state(tab).filter.clone();
    let authors = tab.derived.comments.authors().into_iter().map(|author| (Some(author.to_owned()), author.to_owned()));
    let kinds = CommentKind::ALL.map(|kind| (Some(kind), kind.label().to_owned()));
    let states = [(None, "Any state"), (Some(false), "Open"), (Some(true), "Resolved")];
    widgets::choose(ui, "Author", &mut filter.author, [(None, "Any author".into())].into_iter().chain(authors));
    widgets::choose(ui, "Kind", &mut filter.kind, [(None, "Any kind".into())].into_iter().chain(kinds));
    widgets::choose(ui, "State", &mut filter.resolved, states.map(|(state, name)| (state, name.into())));
    if filter != state(tab).filter {
        state_mut(tab).filter = filter;
        state_mut(tab).list.start_over();
        tab.view.cursor.note = None;
    }
}
