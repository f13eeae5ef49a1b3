//! Review comments: beside their row, and all of them in a list.

use egui::{Label, RichText, Ui};
use regex::Regex;

use super::state::Review;
use super::{COMMENT, comment_form};
use crate::exchange::comments::{self, Comment, CommentKind, Thread};
use crate::model::ObjectId;
use crate::ui::document::dialogs::Question;
use crate::ui::document::mode::Mode;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::widgets;
use crate::view;

/// In the list a thread names its row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum ThreadIn {
    Details,
    List,
}

/// Finds the passages that a row's open comments quote.
pub(in crate::ui) fn quoted(tab: &Tab, object: ObjectId) -> Option<Regex> {
    let open = tab.derived.comments.on(object).filter(|thread| !thread.resolved);
    let lines = open.flat_map(|thread| thread.comment.quote.split(['\n', '\t'])).map(str::trim);
    let mut lines = lines.filter(|line| !line.is_empty()).map(regex::escape).peekable();
    lines.peek()?;
    let mut known = tab.states.get::<Review>().quotes.borrow_mut();
    known.entry(object).or_insert_with(|| Regex::new(&lines.collect::<Vec<_>>().join("|")).ok()).clone()
}

/// In the details of a row.
pub(in crate::ui) fn section(ui: &mut Ui, tab: &Tab, shell: &mut Shell, object: ObjectId) {
    widgets::caption(ui, "Comments");
    for thread in tab.derived.comments.on(object) {
        ui.push_id(thread.comment.object, |ui| widgets::card(ui, |ui| show(ui, tab, shell, thread, ThreadIn::Details)));
    }
    if ui.link(COMMENT.label).on_hover_text(COMMENT.hint(ui.ctx())).clicked() {
        shell.run(&COMMENT);
    }
}

/// Below the rows.
pub(in crate::ui) fn list(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let mut review = std::mem::take(tab.states.get_mut::<Review>());
    let all = &tab.derived.comments;
    let listed: Vec<_> = all.threads.iter().filter(|thread| review.filter.passes(thread)).collect();
    let head = |ui: &mut Ui, (review, shell): &mut (&mut Review, &mut Shell)| {
        ui.weak(format!("{} of {}", listed.len(), all.threads.len()));
        let authors = all.authors().into_iter().map(|author| (Some(author.to_owned()), author.to_owned()));
        let kinds = CommentKind::ALL.map(|kind| (Some(kind), kind.label().to_owned()));
        let states = [(None, "Any state"), (Some(false), "Open"), (Some(true), "Resolved")];
        let changed = [
            widgets::choose(
                ui,
                "Author",
                &mut review.filter.author,
                [(None, "Any author".into())].into_iter().chain(authors),
            ),
            widgets::choose(ui, "Kind", &mut review.filter.kind, [(None, "Any kind".into())].into_iter().chain(kinds)),
            widgets::choose(ui, "State", &mut review.filter.resolved, states.map(|(state, name)| (state, name.into()))),
        ];
        if changed.contains(&true) {
            review.list.start_over();
        }
        if ui.add_enabled(tab.place().is_some(), egui::Button::new(COMMENT.label)).clicked() {
            shell.run(&COMMENT);
        }
    };
    let body = |ui: &mut Ui, (review, shell): &mut (&mut Review, &mut Shell)| {
        if all.threads.is_empty() {
            ui.weak(format!(
                "No comments yet. Select a row and press {}. A comment changes nothing of the sender’s.",
                COMMENT.shortcut(ui.ctx())
            ));
        }
        review.list.show(ui, ui.available_height(), listed.len(), |ui, index| {
            widgets::card(ui, |ui| show(ui, tab, shell, listed[index], ThreadIn::List));
        });
    };
    if widgets::panel_below(ui, "Comments", &mut (&mut review, shell), head, body) {
        tab.mode = Mode::READ;
    }
    *tab.states.get_mut::<Review>() = review;
}

fn show(ui: &mut Ui, tab: &Tab, shell: &mut Shell, thread: &Thread, site: ThreadIn) {
    let object = thread.comment.object;
    let resolved = thread.resolved;
    ui.spacing_mut().item_spacing = egui::vec2(6.0, 3.0);
    ui.spacing_mut().interact_size.y = 18.0;
    ui.horizontal_wrapped(|ui| {
        match thread.subject {
            Some(row) if site == ThreadIn::List && ui.link(tab.title(row)).clicked() => {
                shell.with_tab(move |tab, shell| tab.jump(shell, row.into(), None));
            }
            None if site == ThreadIn::List => {
                ui.weak("On a row that was removed");
            }
            _ => {}
        }
        author(ui, &thread.comment);
        let kind = Some(thread.comment.kind).filter(|kind| *kind != CommentKind::Comment);
        let chips =
            [kind.map(|kind| (kind.label(), shell.theme.neutral)), resolved.then_some(("Resolved", shell.theme.good))];
        for (text, tone) in chips.into_iter().flatten() {
            widgets::chip(ui, text, tone);
        }
    });
    if !thread.comment.quote.is_empty() {
        ui.add(Label::new(RichText::new(format!("“{}”", thread.comment.quote)).weak()).wrap());
    }
    ui.add(Label::new(&thread.comment.text).wrap().selectable(true));
    for reply in &thread.replies {
        ui.indent(reply.object, |ui| {
            ui.horizontal_wrapped(|ui| author(ui, reply));
            ui.add(Label::new(&reply.text).wrap().selectable(true));
            if is_mine(shell, reply) {
                ui.horizontal(|ui| own_actions(ui, shell, reply, "reply", 0));
            }
        });
    }
    ui.horizontal_wrapped(|ui| {
        if ui.link("Reply").clicked() {
            shell.with_tab(move |tab, shell| comment_form::open(tab, shell, object));
        }
        let action = if resolved { "Reopen" } else { "Resolve" };
        if ui.link(action).clicked() {
            shell.with_tab(move |tab, shell| {
                _ = tab.edit(shell, action, |edit| comments::set_resolved(edit, object, !resolved));
            });
        }
        if is_mine(shell, &thread.comment) {
            own_actions(ui, shell, &thread.comment, "comment", thread.replies.len());
        }
    });
}

fn is_mine(shell: &Shell, comment: &Comment) -> bool {
    comment_form::author(shell).as_ref() == Some(&comment.author)
}

fn own_actions(ui: &mut Ui, shell: &mut Shell, comment: &Comment, noun: &str, replies: usize) {
    if ui.link("Edit").accessible_name(format!("Edit this {noun}")).clicked() {
        comment_form::reword(shell, comment);
    }
    if ui.link("Delete").accessible_name(format!("Delete this {noun}")).clicked() {
        delete(shell, comment.object, replies);
    }
}

fn author(ui: &mut Ui, comment: &Comment) {
    ui.label(widgets::strong(&comment.author));
    ui.add(Label::new(RichText::new(view::readable_date(&comment.time)).small().weak()).extend());
}

fn delete(shell: &mut Shell, comment: ObjectId, replies: usize) {
    let remove = move |tab: &mut Tab, shell: &mut Shell| {
        _ = tab.edit(shell, "Delete comment", |edit| comments::remove(edit, comment));
    };
    match replies {
        0 => shell.with_tab(remove),
        _ => shell.open(
            Question::new("Delete this comment?", "The replies to it are deleted too.")
                .answer("Delete", move |workspace| workspace.with_tab(remove)),
        ),
    }
}
