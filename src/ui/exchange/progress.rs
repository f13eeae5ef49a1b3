//! How far a reply has come: counted on another thread, and shown by chapter, overall and as quick filters.

use std::sync::Arc;

use egui::{Rect, Role, Sense, Ui, WidgetInfo, vec2};
use hashbrown::{HashMap, HashSet};

use crate::exchange::is_content;
use crate::exchange::reply::{AnswerColumns, Tally, Tone};
use crate::format::Draft;
use crate::model::{Class, Id};
use crate::ui::jobs::{self, Job};
use crate::ui::shell::Shell;
use crate::ui::tab::Tab;
use crate::ui::widgets;
use crate::view::{Conventions, Scope, Sheet};

#[derive(Default)]
pub(super) struct Progress {
    /// What the latest job was started for.
    asked: Option<(u64, Scope, bool, Option<AnswerColumns>)>,
    job: Option<Job<Option<Counted>>>,
    /// It stays on show until the next is ready.
    pub counted: Option<Counted>,
    /// The next count replaces the rows of the quick filter that is on.
    pub filters_again: bool,
}

/// A filter that needs no setting up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Quick {
    Flagged,
    Unanswered,
    Lacking,
    Commented,
    Edited,
}

impl Quick {
    const ALL: [Self; 5] = [Self::Flagged, Self::Unanswered, Self::Lacking, Self::Commented, Self::Edited];

    pub fn label(self) -> &'static str {
        ["Changed since your answer", "Unanswered", "Status needs a comment", "Open comments", "Changed by me"]
            [self as usize]
    }
}

pub(super) struct Counted {
    /// Over all specifications.
    pub tally: Tally,
    /// For each quick filter its objects, in all specifications.
    objects: [Arc<HashSet<Id>>; 5],
    /// Whether rows count as unanswered though their status is locked: for the owner, and where all are.
    pub includes_locked: bool,
    /// For each quick filter its rows in the sheet that was shown, or their open comments.
    here: [usize; 5],
    sheet: Arc<Sheet>,
    /// Before each of that sheet's rows, and after the last: how many are answered, and how many take an answer.
    running: Vec<(usize, usize)>,
}

impl Counted {
    pub fn objects(&self, quick: Quick) -> &Arc<HashSet<Id>> {
        &self.objects[quick as usize]
    }
}

/// What a count needs of a tab.
struct Survey {
    draft: Draft,
    conventions: Arc<Conventions>,
    sheet: Arc<Sheet>,
    columns: Option<AnswerColumns>,
    owner: bool,
    flagged: HashSet<Id>,
    /// With the number of open comments on each.
    commented: HashMap<Id, usize>,
}

pub(super) fn update(tab: &mut Tab, shell: &Shell) {
    let state = &mut tab.exchange;
    let asked = Some((tab.editor.revision(), tab.view.sheet.scope, tab.editor.owner, state.answers.columns.clone()));
    if state.progress.asked != asked {
        let mut commented = HashMap::new();
        for subject in
            state.comments.threads.iter().filter(|thread| !thread.resolved).filter_map(|thread| thread.subject)
        {
            *commented.entry(subject).or_default() += 1;
        }
        let survey = Survey {
            draft: tab.editor.draft().clone(),
            conventions: Arc::clone(&tab.derived.conventions),
            sheet: Arc::clone(&tab.view.sheet),
            columns: state.answers.columns.clone(),
            owner: tab.editor.owner,
            flagged: state.flags.keys().copied().collect(),
            commented,
        };
        state.progress.asked = asked;
        state.progress.job = Some(shell.jobs.start(|progress| survey.count(progress)));
    }
    if let Some(counted) = jobs::finished(&mut state.progress.job) {
        state.progress.counted = counted.ok().flatten();
        if std::mem::take(&mut state.progress.filters_again)
            && let (Some(counted), Some((name, objects))) = (&state.progress.counted, &mut tab.view.subset)
            && let Some(quick) = Quick::ALL.into_iter().find(|quick| quick.label() == name)
        {
            *objects = Arc::clone(counted.objects(quick));
        }
    }
}

impl Survey {
    fn count(self, progress: &crate::format::Progress) -> Option<Counted> {
        let (model, mut tally, mut running) = (&self.draft.model, Tally::default(), Vec::new());
        let (mut unanswered, mut lacking) = (HashSet::new(), HashSet::new());
        let includes_locked = self.owner || self.columns.as_ref().is_some_and(|columns| !columns.are_open(model));
        let is_answerable = |scope: &Scope| matches!(scope, Scope::Specification(id) if is_content(model, *id));
        for (scope, columns) in Scope::all(model).into_iter().filter(is_answerable).zip(self.columns.iter().cycle()) {
            let is_shown = scope == self.sheet.scope;
            let sheet =
                if is_shown { Arc::clone(&self.sheet) } else { Sheet::new(model, &self.conventions, scope).into() };
            for row in sheet.rows.iter().take_while(|_| !progress.is_cancelled()) {
                running.extend(is_shown.then(|| (tally.answered(), tally.total())));
                let Some(answer) = columns.answer(model, row, includes_locked) else { continue };
                tally.add(&answer);
                unanswered.extend(row.object.filter(|_| answer.tone == Tone::Pending));
                lacking.extend(row.object.filter(|_| answer.lacks_comment));
            }
            running.extend(is_shown.then(|| (tally.answered(), tally.total())));
        }
        let is_row = |id: &Id| model.get(*id).is_some_and(|it| it.class == Class::Object) && is_content(model, *id);
        let edited = model.changed_since(&self.draft.package.model).filter(is_row).collect();
        let objects =
            [self.flagged, unanswered, lacking, self.commented.keys().copied().collect(), edited].map(Arc::new);
        let shown = || self.sheet.rows.iter().filter_map(|row| row.object);
        let mut here = objects.each_ref().map(|objects| shown().filter(|object| objects.contains(object)).count());
        here[Quick::Commented as usize] = shown().filter_map(|object| self.commented.get(&object)).sum();
        (!progress.is_cancelled()).then_some(Counted {
            tally,
            objects,
            includes_locked,
            here,
            sheet: self.sheet,
            running,
        })
    }
}

/// Shows only the rows of a quick filter, in the first specification that has any if this one has none.
pub(super) fn filter(tab: &mut Tab, shell: &mut Shell, quick: Quick) {
    let Some(counted) = &tab.exchange.progress.counted else { return };
    let (objects, is_here) = (Arc::clone(counted.objects(quick)), counted.here[quick as usize] > 0);
    if tab.commit(shell) {
        objects.iter().min().filter(|_| !is_here).into_iter().for_each(|&object| tab.go_to(shell, object, None));
        super::show_rows(tab);
        tab.view.subset = Some((quick.label().into(), objects));
    }
}

/// The quick filters in the toolbar, from right to left, as many as there is room for.
pub(in crate::ui) fn chips(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell) {
    let Some(counted) = tab.exchange.progress.counted.as_ref().filter(|_| super::shows_rows(tab)) else { return };
    let is_on = |quick: Quick| tab.view.subset.as_ref().is_some_and(|(name, _)| name == quick.label());
    let wanted = Quick::ALL.into_iter().filter(|&quick| counted.here[quick as usize] > 0 || is_on(quick));
    let mut room = ui.available_width();
    let fitting = wanted.map(|quick| (quick, format!("{} {}", quick.label(), counted.here[quick as usize]))).filter(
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
    let Some(tally) = tab.exchange.progress.counted.as_ref().map(|it| it.tally).filter(|it| it.total() > 0) else {
        return;
    };
    let (rect, response) = ui.allocate_exact_size(vec2(140.0, 7.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::ProgressIndicator, true, "Answers by status"));
    ui.painter().rect_filled(rect, 3, shell.theme.hover);
    let mut left = rect.left();
    for tone in [Tone::Agreed, Tone::Partly, Tone::Unclear, Tone::Refused, Tone::Other] {
        let (colours, right) = (
            super::reply::colours(shell.theme, tone),
            left + rect.width() * tally.count(tone) as f32 / tally.total() as f32,
        );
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

/// Beside a chapter in the outline, given as a row of the tab's sheet.
pub(in crate::ui) fn chapter_note(tab: &Tab, row: usize) -> String {
    let count = || {
        let counted = tab.exchange.progress.counted.as_ref()?;
        let row = counted.sheet.row_of(tab.view.sheet.rows[row].key)?;
        let (before, after) = (counted.running.get(row)?, counted.running.get(counted.sheet.rows[row].end)?);
        (after.1 > before.1).then(|| format!("{}/{}", after.0 - before.0, after.1 - before.1))
    };
    count().unwrap_or_default()
}
