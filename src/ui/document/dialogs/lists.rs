//! Dialogs that pick one thing from a list, narrowed by typing.

use std::sync::Arc;

use super::tab_form;
use crate::model::{Object, ObjectId};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;
use crate::ui::kit::finder::Finder;
use crate::ui::kit::jobs::{self, Job};
use crate::ui::kit::widgets;
use crate::view::Column;

pub(in crate::ui) fn pick<T: Clone + 'static>(
    shell: &mut Shell,
    title: &str,
    choices: Vec<(T, String)>,
    then: impl FnOnce(&mut Tab, &mut Shell, T) + 'static,
) {
    let mut finder = Finder::default();
    let mut then = Some(then);
    tab_form(shell, title, 460.0, move |ui, _, shell| {
        let found: Vec<_> = choices.iter().filter(|(_, name)| finder.matches(name)).collect();
        let chosen =
            finder.show(ui, "Type to narrow the list", found.len(), |index| (found[index].1.clone(), String::new()));
        if let Some((choice, then)) = chosen.and_then(|index| Some((found[index].0.clone(), then.take()?))) {
            shell.with_tab(|tab, shell| then(tab, shell, choice));
        }
        widgets::buttons(ui, |ui| !ui.button("Cancel").clicked()) && chosen.is_none()
    });
}

/// Picks an object by its ID, its identifier or words of its text.
pub(in crate::ui) fn pick_row(
    shell: &mut Shell,
    title: &str,
    then: impl FnOnce(&mut Tab, &mut Shell, ObjectId) + 'static,
) {
    const MOST: usize = 500;
    let mut finder = Finder::default();
    let mut then = Some(then);
    let mut found: Vec<ObjectId> = Vec::new();
    let mut asked = None;
    let mut job: Option<Job<Vec<ObjectId>>> = None;
    let mut wanted = None;
    tab_form(shell, title, 620.0, move |ui, tab, shell| {
        if let Some(objects) = jobs::finished(&mut job) {
            found = objects.unwrap_or_default();
        }
        let model = tab.model();
        let reading = &tab.derived.reading;
        let entry = |&object: &ObjectId| {
            let specification = model.placements(object).next().and_then(|node| model.specification_of(node));
            (
                reading.line(model.at(object)),
                specification.map(|id| crate::view::shorten(&tab.title(id), 24)).unwrap_or_default(),
            )
        };
        wanted = finder
            .show(ui, "ID or words", found.len().max(usize::from(job.is_some())), |index| {
                found.get(index).map(entry).unwrap_or_default()
            })
            .or(wanted);
        if asked.as_ref() != Some(&finder.typed) {
            let model = model.clone();
            let reading = Arc::clone(reading);
            let finder = Finder::with(finder.typed.clone());
            asked = Some(finder.typed.clone());
            job = Some(shell.jobs.start(move |progress| {
                let mut found = reading.find_objects(&model, &finder.typed);
                let text = |object| [Column::Id, Column::Main].map(|column| column.text(&reading, object)).join(" ");
                let others = model
                    .objects()
                    .take_while(|_| !progress.is_cancelled())
                    .filter(|&id| !found.contains(&id) && finder.matches(&text(id)));
                found.extend(others.take(MOST).collect::<Vec<_>>());
                found.into_iter().map(Object::id).collect()
            }));
        }
        // Enter may come before the list does.
        let chosen = wanted.take_if(|_| job.is_none()).and_then(|index| found.get(index).copied());
        if let Some((object, then)) = chosen.and_then(|object| Some((object, then.take()?))) {
            shell.with_tab(move |tab, shell| then(tab, shell, object));
        }
        widgets::buttons(ui, |ui| !ui.button("Cancel").clicked()) && chosen.is_none()
    });
}
