//! How far a reply has come: counted on another thread, and shown by chapter, overall and as quick filters.

use std::sync::Arc;

use egui::{Rect, Role, Sense, Ui, WidgetInfo, vec2};
use hashbrown::HashMap;

use super::{State, state};
use crate::exchange::reply::{AnswerColumns, Tone};
use crate::exchange::survey::{Counted, Quick, Survey};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::differences::status_colours;
use crate::ui::kit::jobs::{self, Job};
use crate::ui::kit::widgets;
use crate::view::Scope;

#[derive(Default)]
pub(in crate::ui) struct Counter {
    /// What the latest job was started for.
    asked: Option<(u64, Scope, bool, Option<AnswerColumns>)>,
    job: Option<Job<Option<Counted>>>,
    /// It stays on show until the next is ready.
    pub counted: Option<Counted>,
}

pub(in crate::ui) fn update(tab: &mut Tab, shell: &Shell) {
    let state = tab.states.get_mut::<State>();
    let asked = Some((tab.editor.revision(), tab.view.sheet.scope, tab.editor.owner, state.answers.columns.clone()));
    if state.progress.asked != asked {
        let mut commented = HashMap::new();
        for subject in
            tab.derived.comments.threads.iter().filter(|thread| !thread.resolved).filter_map(|thread| thread.subject)
        {
            *commented.entry(subject).or_default() += 1;
        }
        let survey = Survey {
            draft: tab.editor.draft().clone(),
            reading: Arc::clone(&tab.derived.reading),
            sheet: Arc::clone(&tab.view.sheet),
            columns: state.answers.columns.clone(),
            owner: tab.editor.owner,
            flagged: tab.derived.flags.keys().copied().collect(),
            commented,
        };
        state.progress.asked = asked;
        state.progress.job = Some(shell.jobs.start(|progress| survey.count(progress)));
    }
    if let Some(counted) = jobs::finished(&mut state.progress.job) {
        state.progress.counted = counted.ok().flatten();
        if std::mem::take(&mut tab.view.is_subset_outdated)
            && let (Some(counted), Some((quick, objects))) = (&state.progress.counted, &mut tab.view.subset)
        {
            *objects = Arc::clone(counted.objects(*quick));
        }
    }
}

/// Shows only the rows of a quick filter, in the first specification that has any if this one has none.
pub(in crate::ui) fn filter(tab: &mut Tab, shell: &mut Shell, quick: Quick) {
    let Some(counted) = &state(tab).progress.counted else { return };
    let objects = Arc::clone(counted.objects(quick));
    let is_here = counted.in_sheet(quick) > 0;
    if tab.commit(shell) {
        if let Some(&object) = objects.iter().min()
            && !is_here
        {
            tab.go_to(shell, object.into(), None);
        }
        tab.show_rows();
        tab.view.subset = Some((quick, objects));
    }
}

/// The quick filters in the toolbar, from right to left, as many as there is room for.
pub(in crate::ui) fn chips(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let Some(counted) = state(tab).progress.counted.as_ref() else { return };
    if !tab.shows_rows() {
        return;
    }
    let is_on = |quick: Quick| tab.view.subset.as_ref().is_some_and(|(shown, _)| *shown == quick);
    let wanted = Quick::ALL.into_iter().filter(|&quick| counted.in_sheet(quick) > 0 || is_on(quick));
    let mut room = ui.available_width();
    let fitting =
        wanted.map(|quick| (quick, format!("{} {}", quick.label(), counted.in_sheet(quick)))).filter(|(_, text)| {
            room -=
                ui.painter().layout_no_wrap(text.clone(), egui::FontId::proportional(12.0), shell.theme.text).size().x
                    + 26.0;
            room > 0.0
        });
    for (quick, text) in fitting.collect::<Vec<_>>().into_iter().rev() {
        let (tone, hint) = match (is_on(quick), quick) {
            (true, _) => (shell.theme.info, "Show all rows again"),
            (_, Quick::Flagged) => (shell.theme.warning, "Show only these rows"),
            _ => (shell.theme.neutral, "Show only these rows"),
        };
        match (widgets::chip(ui, &text, tone).on_hover_text(hint).clicked(), is_on(quick)) {
            (true, true) => shell.with_tab(|tab, _| tab.view.subset = None),
            (true, false) => shell.with_tab(move |tab, shell| filter(tab, shell, quick)),
            (false, _) => {}
        }
    }
}

/// In the status bar, from right to left.
pub(in crate::ui) fn status(ui: &mut Ui, tab: &Tab, shell: &mut Shell) {
    let Some(tally) = state(tab).progress.counted.as_ref().map(|it| it.tally).filter(|it| it.total() > 0) else {
        return;
    };
    let (rect, response) = ui.allocate_exact_size(vec2(140.0, 7.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::ProgressIndicator, true, "Answers by status"));
    ui.painter().rect_filled(rect, 3, shell.theme.hover);
    let mut left = rect.left();
    for tone in [Tone::Agreed, Tone::Partly, Tone::Unclear, Tone::Refused, Tone::Other] {
        let colours = status_colours(shell.theme, tone);
        let right = left + rect.width() * tally.count(tone) as f32 / tally.total() as f32;
        ui.painter().rect_filled(
            Rect::from_x_y_ranges(left..=right, rect.y_range()),
            2,
            colours.text.lerp_to_gamma(colours.fill, 0.25),
        );
        left = right;
    }
    let text = format!("{} of {} answered", tally.answered(), tally.total());
    if ui.add(widgets::flat(text).small()).on_hover_text(super::SUMMARY.hint(ui.ctx())).clicked() {
        shell.run(&super::SUMMARY);
    }
}
