//! Earlier answers beside a row, and taking them.

use std::sync::Arc;

use egui::Ui;

use super::{REPLYING, answering, library, state, task};
use crate::access::RowPlace;
use crate::exchange::reuse::{self, Earlier, Suggestion};
use crate::exchange::survey::Quick;
use crate::model::ObjectId;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::differences;
use crate::ui::kit::theme::{Theme, Tint};
use crate::ui::kit::widgets;
use crate::view::{self, counted};

/// How many cards a row shows before the rest is folded away.
const SHOWN: usize = 6;

fn of(tab: &Tab, object: ObjectId) -> &[Suggestion] {
    match library::found(tab) {
        Some((_, suggestions)) if tab.mode == REPLYING => suggestions.of(object),
        _ => &[],
    }
}

fn is_unanswered(tab: &Tab, object: ObjectId) -> bool {
    task::current(tab).is_some_and(|answering| answering.given(&answering.columns, tab.model().at(object)).is_none())
}

/// The suggestions for each unanswered row that has any.
fn open_rows(tab: &Tab) -> impl Iterator<Item = &[Suggestion]> {
    let unanswered = state(tab).progress.counted.as_ref().map(|counted| counted.objects(Quick::Unanswered));
    let rows = library::found(tab).into_iter().flat_map(|(_, suggestions)| &suggestions.rows);
    let is_open = move |place: &RowPlace| match place.node {
        // The count has a table in the place of its cells.
        Some(node)
            if tab.model().get(node).is_some_and(|it| it.flag(crate::model::Field::IsTableInternal) == Some(true)) =>
        {
            is_unanswered(tab, place.owner)
        }
        _ => unanswered.is_some_and(|objects| objects.contains(&place.owner)),
    };
    rows.filter(move |(place, _)| is_open(place)).map(|(_, found)| &found[..])
}

fn is_clear(found: &[Suggestion]) -> bool {
    found.first().is_some_and(|best| best.is_identical) && !reuse::disagree(found)
}

pub(super) fn identical_count(tab: &Tab) -> usize {
    open_rows(tab).filter(|found| is_clear(found)).count()
}

pub(super) fn summary(tab: &Tab) -> String {
    let identical = identical_count(tab);
    let disputed = open_rows(tab).filter(|found| reuse::disagree(found)).count();
    let similar = open_rows(tab).count() - identical - disputed;
    let mut summary =
        format!("Unanswered rows with an identical earlier text: {identical}. With only a similar one: {similar}.");
    if disputed > 0 {
        summary += &format!(" With earlier answers that disagree: {disputed}.");
    }
    summary
}

pub(super) fn badge(tab: &Tab, theme: &Theme, object: ObjectId) -> Option<(String, Tint)> {
    let found = of(tab, object);
    let best = found.first()?;
    if !is_unanswered(tab, object) {
        return None;
    }
    let earlier = library::found(tab)?.0.earlier(best);
    let answer = view::shorten(if earlier.status.is_empty() { &earlier.comment } else { &earlier.status }, 28);
    Some(match best.is_identical {
        true if reuse::disagree(found) => ("Earlier answers disagree".to_owned(), theme.warning),
        true => (format!("Identical text answered before: {answer}"), theme.info),
        false => (format!("Similar text answered before: {answer}"), theme.neutral),
    })
}

/// In the details of a row.
pub(super) fn show(ui: &mut Ui, tab: &Tab, shell: &mut Shell, place: RowPlace) {
    let found = of(tab, place.owner);
    if found.is_empty() {
        return;
    }
    let Some((answering, (library, _))) = task::current(tab).zip(library::found(tab)) else { return };
    widgets::caption(ui, if reuse::disagree(found) { "Earlier answers, which disagree" } else { "Earlier answers" });
    let text = reuse::text_of(tab.editor.draft(), answering, place);
    let choices = answering::choices(tab);
    let given = answering.columns.texts(tab.model().at(place.owner));
    let mut cards = |ui: &mut Ui, range: std::ops::Range<usize>| {
        for index in range {
            let suggestion = found[index];
            let earlier = library.earlier(&suggestion);
            widgets::card(ui, |ui| {
                card(ui, &suggestion, earlier, &text);
                match reuse::status_here(answering, &choices, earlier) {
                    Ok(status) if given == [status.as_deref().unwrap_or_default(), &*earlier.comment] => {
                        ui.weak("✓ The row has this answer.");
                    }
                    Ok(status) => {
                        let renamed = status.filter(|status| **status != *earlier.status);
                        let label = renamed.map_or("Take".to_owned(), |status| format!("Take as {status}"));
                        let label = if index == 0 { format!("{label} (press 0)") } else { label };
                        if ui.button(&label).accessible_name(format!("{label}: {}", earlier.source())).clicked() {
                            shell.with_tab(move |tab, shell| take(tab, shell, place, suggestion));
                        }
                    }
                    Err(why) => _ = ui.weak(tab.explain(&why)),
                }
            });
        }
    };
    cards(ui, 0..found.len().min(SHOWN));
    if found.len() > SHOWN {
        egui::CollapsingHeader::new(format!("{} more", found.len() - SHOWN))
            .show(ui, |ui| cards(ui, SHOWN..found.len()));
    }
}

fn card(ui: &mut Ui, suggestion: &Suggestion, earlier: &Earlier, text: &str) {
    if !earlier.status.is_empty() {
        differences::status(ui, &earlier.status, earlier.tone);
    }
    if !earlier.comment.is_empty() {
        ui.add(egui::Label::new(view::shorten(&earlier.comment, 1500)).wrap());
    }
    let mut source = earlier.source();
    if suggestion.repeats > 0 {
        source += &format!(", and {}", counted(suggestion.repeats as usize, "more row"));
    }
    if suggestion.is_identical {
        ui.weak(format!("Identical text: {source}"));
    } else if *earlier.text == *text {
        ui.weak(format!("The same words with another picture: {source}"));
    } else {
        ui.weak(format!("Similar text: {source}. Struck words are the earlier ones."));
        differences::words(ui, &earlier.text, text);
    }
}

/// Whether 0 is a key at all. Otherwise it is a digit like any that no status has.
pub(super) fn has_key(tab: &Tab) -> bool {
    tab.mode == REPLYING && library::found(tab).is_some()
}

pub(super) fn take_best(tab: &mut Tab, shell: &mut Shell) {
    let Some(place) = tab.place() else { return };
    match of(tab, place.owner).first() {
        Some(&best) => take(tab, shell, place, best),
        None => shell.notify("No earlier answer was found for this row."),
    }
}

fn take(tab: &mut Tab, shell: &mut Shell, place: RowPlace, suggestion: Suggestion) {
    let Some((answering, (library, _))) = task::current(tab).cloned().zip(library::found(tab)) else { return };
    let library = Arc::clone(library);
    let earlier = library.earlier(&suggestion);
    if tab.edit(shell, "Take an earlier answer", |edit| reuse::take(edit, &answering, place, earlier)).is_some() {
        answering::after_edit(tab, shell);
        answering::move_on_from(tab, place.key());
        shell.ctx.memory_mut(|memory| memory.request_focus(tab.table_id()));
        shell.notify(format!("{} has the answer to {}.", tab.title(place.owner), earlier.source()));
    }
}

pub(super) fn take_identical(tab: &mut Tab, shell: &mut Shell) {
    let Some((answering, (library, suggestions))) = task::possible(tab).cloned().zip(library::found(tab)) else {
        return;
    };
    let library = Arc::clone(library);
    let suggestions = Arc::clone(suggestions);
    let taken = tab
        .edit(shell, "Take all identical", |edit| Ok(reuse::take_identical(edit, &answering, &library, &suggestions)));
    let Some(taken) = taken else { return };
    answering::after_edit(tab, shell);
    tab.view.filter_again();
    shell.notify(format!("{} Undo takes all of it back.", taken.summary()));
    if !taken.refused.is_empty() {
        let line = |(place, why): &(RowPlace, _)| format!("•  {}: {}", tab.title(place.owner), tab.explain(why));
        let lines: Vec<_> = taken.refused.iter().take(200).map(line).collect();
        shell.error(&format!("{} could not be taken", counted(taken.refused.len(), "answer")), lines.join("\n"));
    }
}

/// One earlier answer may serve several rows.
pub(super) fn take_identical_label(rows: usize) -> String {
    format!("{} ({})", super::TAKE_IDENTICAL.label, crate::view::counted(rows, "row"))
}
