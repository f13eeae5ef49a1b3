//! Saving and closing, with a question wherever something could be lost.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::dialogs::{Question, picker};
use super::shell::Shell;
use super::tab::Tab;
use super::workspace::Workspace;
use super::{bookmarks, files, sharing};
use crate::base::{is_same_file, name_of};
use crate::edit::Snapshot;
use crate::team::{Companion, Joining, Opened, Outcome, Saving, Seen};
use crate::ui::kit::jobs::{self, Job};
use crate::ui::kit::paths;
use crate::view::counted;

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
    saving: Option<Underway>,
    /// What was taken in from colleagues since the last save: how many rows, and what the user should know.
    taken_in: (usize, Vec<String>),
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
            Self::ReadOnly => "This file is read-only, so your changes must be saved in a copy.",
        }
    }
}

struct Underway {
    path: PathBuf,
    snapshot: Snapshot,
    revision: u64,
}

enum Written {
    Done {
        stamp: Option<Stamp>,
        seen: Seen,
        companion: Box<Companion>,
        /// What the file could not take along, in sentences.
        remarks: Vec<String>,
    },
    /// Nothing was written, since a colleague has saved first.
    Overtaken(Box<(Joining, Opened)>),
    /// The file on disk has changed in a way that cannot be joined, for this reason.
    Replaced(String),
}

/// What becomes of changes that others have made to the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Others {
    Join,
    Overwrite,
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

    /// Whether the file at `path` looks as if someone else had saved it.
    pub fn has_changed(&self, path: &Path) -> bool {
        stamp(path).is_some_and(|now| Some(now) != self.stamp)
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
    let text =
        format!("The sender has not allowed these, and the sender’s tool may discard them:\n\n{}", lines.join("\n"));
    let question = Question::new(&format!("Save {} made as owner?", counted(beyond.len(), "edit")), text);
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
            workspace.with(id, |tab, shell| write(tab, shell, path, Others::Join, then));
        });
    };
    write(tab, shell, path, Others::Join, then);
}

fn ask_to_overwrite(tab: &Tab, shell: &mut Shell, path: PathBuf, reason: &str, then: Then) {
    let id = tab.id;
    let text = format!(
        "Another program has changed {} since you opened it. {reason} Overwriting it loses those changes.",
        tab.name
    );
    let then = std::rc::Rc::new(std::cell::Cell::new(Some(then)));
    let take = move || then.take().unwrap_or(Box::new(|_| {}));
    let copy = take.clone();
    let overwrite = take;
    let question = Question::new("The file has changed on disk", text).answer("Save a copy…", move |workspace| {
        workspace.with(id, |tab, shell| choose_file(tab, shell, SaveTo::ChosenFile, copy()));
    });
    shell.open(question.answer("Overwrite", move |workspace| {
        workspace.with(id, |tab, shell| write(tab, shell, path, Others::Overwrite, overwrite()));
    }));
}

fn write(tab: &mut Tab, shell: &mut Shell, path: PathBuf, others: Others, then: Then) {
    let snapshot = tab.editor.snapshot();
    let is_own = tab.path.as_ref().is_some_and(|own| is_same_file(own, &path));
    let saving = Saving {
        shelf: sharing::shelf(shell, &path),
        draft: snapshot.draft.clone(),
        companion: tab.sharing.companion.clone(),
        seen: (is_own && others == Others::Join).then(|| tab.sharing.seen.clone()),
        is_received: tab.sharing.has_sender,
    };
    let saved = tab.editor.saved().clone();
    let reading = std::sync::Arc::clone(&tab.derived.reading);
    tab.disk.job = Some(shell.jobs.start(move |progress| {
        let Saving { shelf, draft, companion: known, .. } = &saving;
        let mut remarks = draft.left_out(&shelf.document);
        if let Outcome::Saved { seen, companion, remark } = saving.run().map_err(|error| error.to_string())? {
            remarks.extend(remark);
            return Ok(Written::Done { stamp: stamp(&shelf.document), seen, companion, remarks });
        }
        let theirs = match Opened::again(shelf, known, progress) {
            Ok(theirs) => theirs,
            Err(error) => return Ok(Written::Replaced(error.to_string())),
        };
        Ok(match Joining::new(&saved, draft, &theirs.draft, &reading) {
            Ok(joining) => Written::Overtaken(Box::new((joining, theirs))),
            Err(error) => Written::Replaced(error.to_string()),
        })
    }));
    tab.disk.saving = Some(Underway { path, snapshot, revision: tab.editor.revision() });
    tab.disk.waiting.push(then);
}

/// Takes a colleague's save into the open document, and saves again.
fn join(tab: &mut Tab, shell: &mut Shell, underway: Underway, (joining, theirs): (Joining, Opened), then: Then) {
    let Underway { path, revision, .. } = underway;
    let is_overtaken = |id| joining.theirs.model.get(id) != tab.editor.saved().model.get(id);
    if tab.editing.as_ref().is_some_and(|editing| is_overtaken(editing.place.owner)) || !joining.conflicts.is_empty() {
        tab.commit(shell);
    }
    let has_conflicts = !joining.conflicts.is_empty() && tab.editor.revision() == revision;
    let go_on = move |tab: &mut Tab, shell: &mut Shell, joining: Joining| {
        // The user has edited in the meantime, so it is worked out again.
        if tab.editor.revision() != revision {
            return write(tab, shell, path, Others::Join, then);
        }
        let joined = match joining.joined() {
            Ok(joined) => joined,
            Err(error) => return ask_to_overwrite(tab, shell, path, &error.to_string(), then),
        };
        tab.editor.join(joining.theirs, joined.draft);
        tab.sharing.seen = theirs.seen;
        tab.sharing.companion.internal = theirs.companion.internal.clone();
        tab.sharing.companion.absorb_files(&theirs.companion);
        tab.recorder.start_over();
        tab.disk.taken_in.0 += joined.rows;
        tab.disk.taken_in.1.extend(joined.remarks);
        tab.refresh(shell);
        tab.view.filter_again();
        write(tab, shell, path, Others::Join, then);
    };
    if has_conflicts { sharing::ask(shell, joining, go_on) } else { go_on(tab, shell, joining) }
}

/// Once in each frame, for every tab.
pub(in crate::ui) fn update(tab: &mut Tab, shell: &mut Shell) {
    let Some(outcome) = jobs::finished(&mut tab.disk.job) else { return };
    let id = tab.id;
    let waiting = std::mem::take(&mut tab.disk.waiting);
    let go_on = |waiting: Vec<Then>| -> Then { Box::new(|workspace| workspace.shell.requests.extend(waiting)) };
    match (
        outcome.unwrap_or_else(|_| Err("This is a fault in reqdesk. Nothing was overwritten.".into())),
        tab.disk.saving.take(),
    ) {
        (Ok(Written::Overtaken(both)), Some(underway)) => join(tab, shell, underway, *both, go_on(waiting)),
        (Ok(Written::Replaced(reason)), Some(underway)) => {
            ask_to_overwrite(tab, shell, underway.path, &reason, go_on(waiting))
        }
        (
            Ok(Written::Done { stamp, seen, companion, remarks: mut left_out }),
            Some(Underway { path, snapshot, .. }),
        ) => {
            let (rows, remarks) = std::mem::take(&mut tab.disk.taken_in);
            left_out.extend(remarks);
            tab.sharing.seen = seen;
            tab.sharing.companion.internal = companion.internal.clone();
            tab.sharing.companion.absorb_files(&companion);
            tab.editor.mark_saved(snapshot);
            tab.is_fresh = false;
            tab.compare_with_saved();
            files::remember(shell, &path);
            super::lasting_copies::remember(tab, shell, &path);
            shell.notify(match rows {
                0 => format!("Saved {}.", path.display()),
                _ => format!("Saved {}, with a colleague’s changes to {}.", name_of(&path), counted(rows, "row")),
            });
            tab.name = name_of(&path);
            tab.disk.hazard = Hazard::of(&path);
            tab.path = Some(path);
            tab.disk.stamp = stamp;
            tab.is_original = false;
            bookmarks::keep(tab, shell);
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
        workspace.with(id, |tab, shell| {
            tab.recorder.start_over();
            bookmarks::keep(tab, shell);
            sharing::finish(tab, shell);
        });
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
