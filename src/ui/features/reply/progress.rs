//! How far a reply has come: counted on another thread, and shown by chapter, overall and as quick filters.

use std::sync::Arc;

use egui::{Rect, Sense, Ui, WidgetInfo, vec2};
use hashbrown::{HashMap, HashSet};

use super::task::{self, Role};
use super::{state, state_mut};
use crate::exchange::survey::{Counted, Quick, Survey};
use crate::exchange::{Version, sending};
use crate::model::ObjectId;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::differences::status_colours;
use crate::ui::kit::jobs::{self, Job};
use crate::ui::kit::widgets;
use crate::view::{Scope, Tone};

#[derive(Default)]
pub(in crate::ui) struct Counter {
    /// What the latest job was started for.
    asked: Option<Asked>,
    /// The rows that were changed between receiving the file and opening it this time. `None` before they are sought.
    edited_earlier: Option<Arc<HashSet<ObjectId>>>,
    comparing: Option<Job<Option<HashSet<ObjectId>>>>,
    job: Option<Job<Option<Counted>>>,
    /// It stays on show until the next is ready.
    pub counted: Option<Counted>,
}

#[derive(PartialEq)]
struct Asked {
    revision: u64,
    scope: Scope,
    /// The generation of the task, if there is one.
    task: Option<u64>,
}

/// Compares the file with the one that was received, once.
fn find_earlier_edits(tab: &mut Tab, shell: &Shell) {
    if state(tab).progress.edited_earlier.is_none() {
        state_mut(tab).progress.edited_earlier = Some(Arc::default());
        if tab.sharing.companion.has_received(tab.model()) {
            let companion = tab.sharing.companion.clone();
            let opened = Version { draft: tab.editor.draft().as_opened(), ..tab.version() };
            state_mut(tab).progress.comparing = Some(shell.jobs.start(move |progress| {
                let received = companion.received(&opened.draft, progress).ok()??;
                sending::edited_rows(Version::new("", received), opened, progress).ok()
            }));
        }
    }
    let progress = &mut state_mut(tab).progress;
    if let Some(Ok(Some(rows))) = jobs::finished(&mut progress.comparing) {
        progress.edited_earlier = Some(Arc::new(rows));
        progress.asked = None;
    }
}

pub(in crate::ui) fn update(tab: &mut Tab, shell: &Shell) {
    find_earlier_edits(tab, shell);
    let task = task::current(tab).map(|_| state(tab).task.generation);
    let asked = Some(Asked { revision: tab.editor.revision(), scope: tab.view.sheet.scope, task });
    if state(tab).progress.asked != asked {
        let mut commented = HashMap::new();
        for subject in
            tab.derived.comments.threads.iter().filter(|thread| !thread.resolved).filter_map(|thread| thread.subject)
        {
            *commented.entry(subject).or_default() += 1;
        }
        let survey = Survey {
            draft: tab.editor.draft().clone(),

            sheet: Arc::clone(&tab.view.sheet),
            answering: task::current(tab).cloned(),
            parties: state(tab).task.parties.clone(),
            edited_earlier: state(tab).progress.edited_earlier.clone().unwrap_or_default(),
            flagged: tab.derived.flags.keys().copied().collect(),
            commented,
        };
        let state = state_mut(tab);
        state.progress.asked = asked;
        state.progress.job = Some(shell.jobs.start(|progress| survey.count(progress)));
    }
    let state = tab.states.get_mut::<super::State>();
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
    let fitting = wanted.map(|quick| (quick, format!("{} {}", label(tab, quick), counted.in_sheet(quick)))).filter(
        |(_, text)| {
            room -=
                ui.painter().layout_no_wrap(text.clone(), egui::FontId::proportional(12.0), shell.theme.text).size().x
                    + 26.0;
            room > 0.0
        },
    );
    for (quick, text) in fitting.collect::<Vec<_>>().into_iter().rev() {
        let (tone, hint) = match (is_on(quick), quick) {
            (true, _) => (shell.theme.info, "Show all rows again"),
            (_, Quick::Flagged | Quick::AskedAgain) => (shell.theme.warning, "Show only these rows"),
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
    response.widget_info(|| WidgetInfo::labeled(egui::Role::ProgressIndicator, true, "Answers by status"));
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
    if state(tab).task.role != Role::Supplier {
        ui.small(format!("{} of {} evaluated", tally.answered(), tally.total()));
        return;
    }
    let text = format!("{} of {} answered", tally.answered(), tally.total());
    if ui.add(widgets::flat(text).small()).on_hover_text(super::SEND.hint(ui.ctx())).clicked() {
        shell.run(&super::SEND);
    }
}

/// In the customer's document the flagged answers are the partners'.
fn label(tab: &Tab, quick: Quick) -> &'static str {
    let are_partners = || tab.derived.flags.values().flatten().all(|flag| flag.partner.is_some());
    if quick == Quick::Flagged && are_partners() { "Changed since answered" } else { quick.label() }
}
