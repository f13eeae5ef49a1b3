//! The earlier files that the user has named, and the search through them on another thread.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Ui;

use super::task::{self, Role};
use super::{REPLYING, State, TAKE_IDENTICAL, answering, earlier, state, state_mut};
use crate::base::{Progress, is_same_file, name_of};
use crate::exchange::Version;
use crate::exchange::reuse::{For, Library, Shelves, Suggestions};
use crate::model::Model;
use crate::team::{self, Opened};
use crate::ui::document::dialogs::{picker, tab_form};
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::{Remembered, Tab};
use crate::ui::document::{files, sharing};
use crate::ui::kit::jobs::{self, Job};
use crate::ui::kit::widgets;
use crate::view::{self, counted};

const SETTING: &str = "earlier files v1";

#[derive(Default)]
pub(super) struct Shelf {
    /// The files that the latest reading was started for.
    files: Vec<PathBuf>,
    reading: Option<Job<Read>>,
    read: Option<Read>,
    /// The model and the generation of the task that the latest search was started for.
    searched: Option<(Model, u64)>,
    revision: u64,
    searching: Option<Job<Option<Suggestions>>>,
    suggestions: Option<Arc<Suggestions>>,
}

struct Read {
    library: Arc<Library>,
    /// For each file, how many answers it has, or why it was passed over.
    counts: Vec<Result<usize, String>>,
}

pub(super) fn found(tab: &Tab) -> Option<(&Arc<Library>, &Arc<Suggestions>)> {
    let shelf = &state(tab).library;
    if state(tab).task.role != Role::Supplier {
        return None;
    }
    Some((&shelf.read.as_ref()?.library, shelf.suggestions.as_ref()?))
}

pub(super) fn is_searching(tab: &Tab) -> bool {
    let shelf = &state(tab).library;
    shelf.reading.is_some() || (shelf.searching.is_some() && shelf.suggestions.is_none())
}

fn named(shell: &Shell) -> Vec<PathBuf> {
    shell.settings.get(SETTING).unwrap_or_default()
}

pub(super) fn update(tab: &mut Tab, shell: &mut Shell) {
    if tab.mode == REPLYING && state(tab).library.files != named(shell) {
        start_reading(tab, shell);
    }
    let shelf = &mut state_mut(tab).library;
    if let Some(Ok(read)) = jobs::finished(&mut shelf.reading) {
        if let Some(reason) = read.counts.iter().find_map(|count| count.as_ref().err().filter(|it| *it != ITSELF)) {
            shell.warn(format!("An earlier file was passed over. {reason}"));
        }
        shelf.read = Some(read);
    }
    if let Some(Ok(found)) = jobs::finished(&mut shelf.searching) {
        shelf.suggestions = found.map(Arc::new);
    }
    if state(tab).task.role == Role::Supplier {
        search_when_due(tab, shell);
    }
}

const ITSELF: &str = "It is this document.";

fn start_reading(tab: &mut Tab, shell: &Shell) {
    let files = named(shell);
    let own = tab.path.clone();
    let shelves: Vec<_> = files.iter().map(|path| sharing::shelf(shell, path)).collect();
    let remembered = Remembered::load(&shell.settings);
    let reading = (!files.is_empty())
        .then(|| shell.jobs.start(move |progress| read(&shelves, own.as_deref(), &remembered, progress)));
    let old = std::mem::replace(&mut state_mut(tab).library, Shelf { files, reading, ..Shelf::default() });
    // Freeing a large library takes a moment.
    shell.jobs.start(|_| drop(old.read));
}

/// Each file is closed again before the next is opened.
fn read(files: &[team::Shelf], own: Option<&Path>, remembered: &Remembered, progress: &Progress) -> Read {
    let mut shelves = Shelves::default();
    let mut counts = Vec::new();
    for file in files {
        if own.is_some_and(|own| is_same_file(own, &file.document)) {
            counts.push(Err(ITSELF.to_owned()));
            continue;
        }
        let opened = Opened::from_disk(file, progress).map_err(|error| error.to_string());
        counts.push(opened.map(|Opened { draft, companion, .. }| {
            let reading = remembered.reading(&draft.model, &companion.corrections);
            shelves.add(&Version { name: name_of(&file.document), draft, reading }, progress)
        }));
    }
    Read { library: Arc::new(shelves.finish()), counts }
}

/// Answers change nothing of what was found. A change of wording does, and then nothing old may stay on show.
fn search_when_due(tab: &mut Tab, shell: &Shell) {
    let shelf = &state(tab).library;
    let Some((read, answering)) = shelf.read.as_ref().zip(task::possible(tab)) else { return };
    let generation = state(tab).task.generation;
    let revision = tab.editor.revision();
    let model = tab.model();
    let is_reworded =
        shelf.revision != revision && shelf.searched.as_ref().is_some_and(|(old, _)| has_other_wording(tab, old));
    let is_due = is_reworded
        || shelf.searched.as_ref().is_none_or(|(old, was)| *was != generation || old.shape() != model.shape());
    let searching = is_due.then(|| {
        let library = Arc::clone(&read.library);
        let draft = tab.editor.draft().clone();
        let answering = answering.clone();
        shell.jobs.start(move |progress| Suggestions::find(&library, &draft, &answering, For::All, progress))
    });
    let model = model.clone();
    let shelf = &mut tab.states.get_mut::<State>().library;
    shelf.revision = revision;
    shelf.searched = Some((model, generation));
    if is_reworded {
        shelf.suggestions = None;
    }
    if searching.is_some() {
        shelf.searching = searching;
    }
}

fn has_other_wording(tab: &Tab, old: &Model) -> bool {
    let model = tab.model();
    model.changed_since(old).any(|id| {
        let Some((earlier, object)) = old.get(id).zip(model.get(id).and_then(|_| model.at(id).as_object())) else {
            return false;
        };
        tab.reading().possible(object).parts().any(|part| earlier.value(part) != object.value(part))
    })
}

pub(super) fn open(tab: &mut Tab, shell: &mut Shell) {
    answering::enter(tab, shell, Role::Supplier);
    tab_form(shell, "Reuse earlier answers", 560.0, |ui, tab, shell| {
        ui.label("Name files that you have answered before. Beside each row you then see what you answered to the same or a similar text. Nothing leaves this computer.");
        let mut files = named(shell);
        if !files.is_empty() {
            widgets::caption(ui, "Earlier files");
        }
        egui::ScrollArea::vertical().max_height(widgets::room(ui, 380.0)).auto_shrink([false, true]).show(ui, |ui| {
            files.retain(|path| stays(ui, tab, path));
        });
        if files != named(shell) {
            shell.settings.set(SETTING, &files);
        }
        if ui.button("Add an answered file…").clicked() {
            picker::open(shell, "Add an answered file", files::EXTENSIONS, |workspace, path| {
                let mut files = named(&workspace.shell);
                files.retain(|known| !is_same_file(known, &path));
                files.push(path);
                workspace.shell.settings.set(SETTING, files);
            });
        }
        let identical = earlier::identical_count(tab);
        if is_searching(tab) {
            ui.weak("Searching…");
        } else if found(tab).is_some() {
            ui.separator();
            ui.label(widgets::strong(earlier::summary(tab)));
        }
        widgets::buttons(ui, |ui| {
            let takes = identical > 0 && widgets::primary(ui, &earlier::take_identical_label(identical)).clicked();
            if takes {
                shell.run(&TAKE_IDENTICAL);
            }
            !(ui.button("Close").clicked() || takes)
        })
    });
}

/// One line of the list. Returns false if the user takes the file out.
fn stays(ui: &mut Ui, tab: &Tab, path: &Path) -> bool {
    let shelf = &state(tab).library;
    let place = shelf.files.iter().position(|file| file == path);
    let outcome = match shelf.read.as_ref().zip(place).and_then(|(read, at)| read.counts.get(at)) {
        None => "reading…".to_owned(),
        Some(Ok(0)) => "⚠ no answer found. Open it, and choose its answer columns".to_owned(),
        Some(Ok(count)) => counted(*count, "answer"),
        Some(Err(reason)) => format!("⚠ {}", view::shorten(reason, 200)),
    };
    let name =
        |ui: &mut Ui| ui.label(format!("{}: {outcome}", name_of(path))).on_hover_text(path.display().to_string());
    let remove = |ui: &mut Ui| widgets::icon(ui, "✕", &format!("Leave out {}", name_of(path))).clicked();
    !egui::Sides::new().shrink_left().wrap().show(ui, name, remove).1
}
