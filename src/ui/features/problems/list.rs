//! The problems, under a heading for each kind. Only the lines in view are drawn.

use std::sync::Arc;

use egui::{Ui, vec2};
use hashbrown::HashSet;

use super::{Checked, source, state, state_mut};
use crate::check::{Problem, Rule, Severity};
use crate::model::{Class, DefinitionId, ElementId, Id, Role};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::widgets::{self, LIST_ROW};

/// A larger group starts closed.
const FEW: usize = 5;

#[derive(Default)]
pub(super) struct List {
    /// The groups that the user opened or closed, by rule and by whether they are new.
    toggled: HashSet<(Rule, bool)>,
}

impl List {
    /// The problems of a group that are on show.
    fn shown<'a>(&self, group: &'a [Problem]) -> &'a [Problem] {
        let is_open = (group.len() <= FEW) != self.toggled.contains(&(group[0].rule, group[0].is_new));
        if is_open { group } else { &[] }
    }
}

pub(super) fn show(ui: &mut Ui, tab: &mut Tab, shell: &mut Shell, checked: &Arc<Checked>) {
    let report = &checked.report;
    let groups = report.groups.iter().map(|range| &report.problems[range.clone()]);
    let groups: Vec<_> = groups.map(|group| (group, state(tab).list.shown(group))).collect();
    let count = groups.iter().map(|(_, shown)| 1 + shown.len()).sum();
    ui.spacing_mut().item_spacing.y = 0.0;
    egui::ScrollArea::vertical().auto_shrink(false).show_rows(ui, LIST_ROW, count, |ui, in_view| {
        let mut first = 0;
        for (group, shown) in groups {
            for line in in_view.start.max(first)..in_view.end.min(first + 1 + shown.len()) {
                match line - first {
                    0 => heading(ui, &mut state_mut(tab).list, shell, group, !shown.is_empty()),
                    member => problem(ui, tab, shell, checked, &shown[member - 1]),
                }
            }
            first += 1 + shown.len();
        }
    });
}

fn heading(ui: &mut Ui, list: &mut List, shell: &Shell, group: &[Problem], is_open: bool) {
    let Problem { rule, is_new, .. } = group[0];
    let (severity, tone) = match rule.severity() {
        Severity::Error => ("Error", shell.theme.bad),
        Severity::Warning => ("Warning", shell.theme.warning),
    };
    let origin = if is_new { "new since opening" } else { "came with the file" };
    let text = widgets::strong(format!("{severity}: {} ({}) · {origin}", rule.title(), group.len())).color(tone.text);
    let response = widgets::list_row(ui, text, rule.name(), false, 14.0);
    widgets::triangle(ui, response.rect.left_center() + vec2(10.0, 0.0), is_open, shell.theme.faint);
    if response.clicked() {
        if !list.toggled.insert((rule, is_new)) {
            list.toggled.remove(&(rule, is_new));
        }
        ui.ctx().request_repaint();
    }
}

fn problem(ui: &mut Ui, tab: &Tab, shell: &mut Shell, checked: &Arc<Checked>, problem: &Problem) {
    let place = format!("line {} · clause {}", problem.line, problem.clause);
    let mut shows_source = false;
    let mut goes_there = false;
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), LIST_ROW),
        egui::Layout::right_to_left(egui::Align::Center),
        |ui| {
            shows_source = widgets::icon(ui, "XML", &format!("Show the XML at line {}", problem.line)).clicked();
            let text = format!("{}: {}", subject(tab, problem), problem.message);
            goes_there = widgets::list_row(ui, text.into(), &place, false, 28.0).clicked();
        },
    );
    match row_of(tab, problem) {
        Some(row) if goes_there => {
            let definition = problem
                .definition
                .filter(|&id| tab.model().get(id).is_some())
                .and_then(|id| DefinitionId::of(tab.model().at(id)));
            shell.with_tab(move |tab, shell| tab.jump(shell, row, definition));
        }
        _ if shows_source || goes_there => source::open(shell, Arc::clone(checked), problem.clone()),
        _ => {}
    }
}

/// What the user calls the place of a problem.
fn subject(tab: &Tab, problem: &Problem) -> String {
    let model = tab.model();
    let there = |id: Option<Id>| id.filter(|&id| model.get(id).is_some());
    let Some(element) = there(problem.element).filter(|&id| model[id].class != Class::Header) else {
        return tab.editor.draft().package.document_name(problem.document).to_owned();
    };
    match (model[element].class, there(problem.definition)) {
        (Class::Object | Class::Node, None) => tab.title(element),
        (Class::Object, Some(definition)) => format!("{}, {}", tab.title(element), tab.title(definition)),
        (class, _) => format!("{} {}", class.label(), tab.title(element)),
    }
}

/// The problem's element, if the rows show it.
fn row_of(tab: &Tab, problem: &Problem) -> Option<Id> {
    let element = tab.model().get(problem.element?)?;
    let is_shown = match element.class {
        Class::Object | Class::Node | Class::Specification => true,
        Class::Relation => element.target(Role::Source).or(element.target(Role::Target)).is_some(),
        _ => false,
    };
    if is_shown { problem.element } else { None }
}
