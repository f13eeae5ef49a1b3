//! Saving and closing, with a question wherever something could be lost.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::dialogs::{Question, picker};
use super::files;
use super::shell::Shell;
use super::tab::Tab;
use super::workspace::Workspace;
use crate::edit::Snapshot;
use crate::ui::kit::jobs::{self, Job};
use crate::ui::kit::paths::{self, name_of};

/// A tab without a file of its own asks in either case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum SaveTo {
    OwnFile,
    ChosenFile,
}

/// What to do once a save has succeeded.
pub(in crate::ui) type Then = Box<dyn FnOnce(&mut Workspace)>;

/// A tab's file on disk.
#[derive(Default)]
pub(in crate::ui) struct Disk {
    /// As it was when opened or last saved.
    stamp: Option<Stamp>,
    job: Option<Job<Result<Written, String>>>,
    saving: Option<(PathBuf, Snapshot)>,
    /// What waits for the save that is running.
    waiting: Vec<Then>,
    /// Why changes should not be saved to it.
    pub hazard: Option<Hazard>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum Hazard {
    /// It lies in a folder that a mail or zip program empties.
    Fleeting,
    ReadOnly,
}

impl Hazard {
    fn of(path: &Path) -> Option<Self> {
        if paths::is_fleeting(path) {
            Some(Self::Fleeting)
        } else {
            path.metadata().is_ok_and(|metadata| metadata.permissions().readonly()).then_some(Self::ReadOnly)
        }
    }

    pub fn warning(self) -> &'static str {
        match self {
            Self::Fleeting => {
                "This file lies in a temporary folder of your mail or zip program, where changes get lost."
            }
            Self::ReadOnly => "This file is read-only, so your changes need another.",
        }
    }
}

struct Written {
    stamp: Option<Stamp>,
    /// What the file could not take along, in sentences.
    left_out: Vec<String>,
}

type Stamp = (u64, Option<SystemTime>);

fn stamp(path: &Path) -> Option<Stamp> {
    std::fs::metadata(path).ok().map(|metadata| (metadata.len(), metadata.modified().ok()))
}

impl Disk {
    pub fn of(path: Option<&Path>) -> Self {
        Self { stamp: path.and_then(stamp), hazard: path.and_then(Hazard::of), ..Self::default() }
    }

    pub fn size(&self) -> Option<u64> {
        self.stamp.map(|(size, _)| size)
    }

    pub fn is_saving(&self) -> bool {
        self.saving.is_some()
    }
}

/// With `ask`, or without a file yet, the user chooses one.
pub(in crate::ui) fn save(tab: &mut Tab, shell: &mut Shell, to: SaveTo, then: Then) {
    let id = tab.id;
    if tab.disk.is_saving() {
        return tab
            .disk
            .waiting
            .push(Box::new(move |workspace| workspace.with(id, |tab, shell| save(tab, shell, to, then))));
    }
    let beyond = tab.editor.beyond_marks();
    if beyond.is_empty() {
        return choose_file(tab, shell, to, then);
    }
    let lines: Vec<_> = beyond.iter().map(|edit| format!("•  {edit}")).collect();
    let text = format!(
        "The sender’s marks do not allow these, and the sender’s tool may discard them:\n\n{}",
        lines.join("\n")
    );
    let question = Question::new(&format!("Save {} made as owner?", crate::view::counted(beyond.len(), "edit")), text);
    shell.open(
        question.answer("Save", move |workspace| workspace.with(id, |tab, shell| choose_file(tab, shell, to, then))),
    );
}

fn choose_file(tab: &mut Tab, shell: &mut Shell, to: SaveTo, then: Then) {
    let id = tab.id;
    // The user may have made the file writable in answer to the warning.
    if tab.disk.hazard.is_some() {
        tab.disk.hazard = tab.path.as_deref().and_then(Hazard::of);
    }
    let own =
        if to == SaveTo::OwnFile && !tab.is_original && tab.disk.hazard.is_none() { tab.path.clone() } else { None };
    let Some(path) = own else {
        let suggested = tab.lasting_path();
        let suggested = if tab.is_original { suggested.with_extension("reqifz") } else { suggested };
        return picker::save(shell, "Save as", &files::EXTENSIONS[..4], &suggested, move |workspace, path| {
            workspace.with(id, |tab, shell| write(tab, shell, path, then));
        });
    };
    if stamp(&path).is_none_or(|now| Some(now) == tab.disk.stamp) {
        return write(tab, shell, path, then);
    }
    let text =
        format!("Another program has changed {} since you opened it. Overwriting it loses those changes.", tab.name);
    let then = std::rc::Rc::new(std::cell::Cell::new(Some(then)));
    let take = move || then.take().unwrap_or(Box::new(|_| {}));
    let copy = take.clone();
    let overwrite = take;
    let question = Question::new("The file has changed on disk", text).answer("Save a copy…", move |workspace| {
        workspace.with(id, |tab, shell| choose_file(tab, shell, SaveTo::ChosenFile, copy()));
    });
    shell.open(question.answer("Overwrite", move |workspace| {
        workspace.with(id, |tab, shell| write(tab, shell, path, overwrite()));
    }));
}

fn write(tab: &mut Tab, shell: &mut Shell, path: PathBuf, then: Then) {
    let snapshot = tab.editor.snapshot();
    let draft = snapshot.draft.clone();
    let target = path.clone();
    tab.disk.job = Some(shell.jobs.start(move |_| {
        let left_out = draft.left_out(&target);
        draft.save(&target).map_err(|error| error.to_string())?;
        Ok(Written { stamp: stamp(&target), left_out })
    }));
    tab.disk.saving = Some((path, snapshot));
    tab.disk.waiting.push(then);
}

/// Once in each frame, for every tab.
pub(in crate::ui) fn update(tab: &mut Tab, shell: &mut Shell) {
    let Some(outcome) = jobs::finished(&mut tab.disk.job) else { return };
    let id = tab.id;
    let waiting = std::mem::take(&mut tab.disk.waiting);
    match (
        outcome.unwrap_or_else(|_| Err("This is a fault in reqdesk. Nothing was overwritten.".into())),
        tab.disk.saving.take(),
    ) {
        (Ok(Written { stamp, left_out }), Some((path, snapshot))) => {
            tab.editor.mark_saved(snapshot);
            tab.is_fresh = false;
            tab.compare_with_saved();
            files::remember(shell, &path);
            super::lasting_copies::remember(tab, shell, &path);
            shell.notify(format!("Saved {}.", path.display()));
            tab.name = name_of(&path);
            tab.disk.hazard = Hazard::of(&path);
            tab.path = Some(path);
            tab.disk.stamp = stamp;
            tab.is_original = false;
            tab.recorder.start_over();
            if left_out.is_empty() {
                return shell.requests.extend(waiting);
            }
            // What waits may close the window, and the remarks with it.
            let question =
                Question::new(&format!("{} was saved, with remarks", tab.name), left_out.join("\n")).dismiss("Close");
            shell.open(question.answer("Go on", |workspace| workspace.shell.requests.extend(waiting)));
        }
        (outcome, _) => {
            let text = format!("{}\n\nYour changes are still here in the window.", outcome.err().unwrap_or_default());
            let question = Question::new(&format!("{} was not saved", tab.name), text).dismiss("Close");
            shell.open(question.answer("Save elsewhere…", move |workspace| {
                workspace.with(id, |tab, shell| choose_file(tab, shell, SaveTo::ChosenFile, Box::new(|_| {})));
            }));
        }
    }
}

pub(in crate::ui) fn close(shell: &mut Shell, id: egui::Id) {
    shell.later(move |workspace| close_then(workspace, id, |_| {}));
}

/// Closes one tab after another, and then the window.
pub(in crate::ui) fn quit(workspace: &mut Workspace) {
    match workspace.tabs.iter().max_by_key(|tab| tab.is_modified()).map(|tab| tab.id) {
        Some(id) => close_then(workspace, id, quit),
        None => workspace.shell.ctx.send_viewport_cmd(egui::ViewportCommand::Close),
    }
}

fn close_then(workspace: &mut Workspace, id: egui::Id, then: fn(&mut Workspace)) {
    let remove = move |workspace: &mut Workspace| {
        workspace.with(id, |tab, _| tab.recorder.start_over());
        workspace.remove(id);
        then(workspace);
    };
    let again: Then = Box::new(move |workspace| close_then(workspace, id, then));
    workspace.with(id, |tab, shell| {
        tab.commit(shell);
        if tab.disk.is_saving() {
            return tab.disk.waiting.push(again);
        }
        if !tab.is_modified() {
            return shell.later(remove);
        }
        shell.later(move |workspace| workspace.bring_to_front(id));
        let question =
            Question::new(&format!("Save the changes to {}?", tab.name), "If you do not save them, they are lost.");
        let saved = move |workspace: &mut Workspace| {
            workspace.with(id, |tab, shell| _ = tab.commit(shell).then(|| save(tab, shell, SaveTo::OwnFile, again)));
        };
        shell.open(question.answer("Save", saved).answer("Don’t save", remove));
    });
}
