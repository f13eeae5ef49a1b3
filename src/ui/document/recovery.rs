//! Keeps unsaved edits on disk, and offers them back after a crash.
//!
//! Each modified tab has a record, and holds a lock on a file beside it. A record whose lock is free was left behind.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::{Deserialize, Serialize};

use super::dialogs::Question;
use super::editing::Editing;
use super::shell::Shell;
use super::tab::Tab;
use super::workspace::Workspace;
use super::{files, sharing};
use crate::base::Progress;
use crate::edit::Editor;
use crate::edit::internal::Table;
use crate::edit::journal::Journal;
use crate::format::{self, Package};
use crate::team::{Companion, Opened, Shelf};
use crate::ui::kit::input::is_input;
use crate::ui::kit::jobs::{self, Job};
use crate::view::Corrections;

const VERSION: u32 = 2;
/// In seconds.
const DELAY: f64 = 1.5;

#[derive(Serialize, Deserialize)]
struct Record {
    version: u32,
    name: String,
    time: String,
    /// The file that the edits belong to, or else its content in base64.
    path: Option<PathBuf>,
    source: Option<String>,
    /// The document was the user's own, made in this program.
    is_new: bool,
    journal: Journal,
    /// The internal columns that the edits started from. Version 1 has none.
    #[serde(default)]
    internal: Table,
}

/// Beside a record: the file that its edits started from, since a colleague may save over that.
const BASE: &str = "base";

/// Writes one tab's record.
#[derive(Default)]
pub(in crate::ui) struct Recorder {
    /// The record's path and its lock. A writer that finds it taken away has come too late.
    slot: Arc<Mutex<Option<(PathBuf, File)>>>,
    /// The revision that is on disk, and when the next write is due.
    recorded: Option<u64>,
    due: Option<f64>,
    saw_editor: bool,
    job: Option<Job<Result<(), String>>>,
}

fn folder(shell: &Shell) -> PathBuf {
    shell.folder.join("recovery")
}

fn lock(record: &Path) -> std::io::Result<File> {
    let file = File::create(record.with_extension("lock"))?;
    file.try_lock()?;
    Ok(file)
}

fn discard(record: &Path) {
    let base = record.with_extension(BASE);
    // Freeing a large file takes longer than a frame, and is left to whoever closes it last.
    let held = File::open(&base);
    let _ = fs::remove_file(&base);
    let _ = std::thread::Builder::new().spawn(move || drop(held));
    let _ = fs::remove_file(record).and(fs::remove_file(record.with_extension("lock")));
}

impl Recorder {
    /// Removes the record, once it is saved or given up.
    pub fn start_over(&mut self) {
        let taken = std::mem::take(self).slot.lock().ok().and_then(|mut slot| slot.take());
        for record in taken.into_iter().map(|(record, _)| record) {
            discard(&record);
        }
    }
}

/// Once in each frame, for every tab.
pub(in crate::ui) fn update(tab: &mut Tab, shell: &mut Shell) {
    if let Some(Ok(Err(error))) = jobs::finished(&mut tab.recorder.job) {
        shell.warn(format!("Unsaved changes are not protected against a crash. {error}"));
    }
    let (now, revision) = shell.ctx.input(|input| (input.time, tab.editor.revision()));
    // The key that opens an editor is gone by the time the editor is seen here.
    let is_new = !std::mem::replace(&mut tab.recorder.saw_editor, tab.editing.is_some());
    let acts = |event: &egui::Event| {
        is_input(event) || matches!(event, egui::Event::Ime(_) | egui::Event::PointerButton { .. })
    };
    let is_typing = tab.editing.is_some() && (is_new || shell.ctx.input(|input| input.events.iter().any(acts)));
    if !tab.editor.is_modified() && tab.editing.is_none() {
        if tab.recorder.recorded.is_some() {
            tab.recorder.start_over();
        }
        return;
    }
    let recorder = &mut tab.recorder;
    if is_typing || (tab.editor.is_modified() && recorder.recorded != Some(revision)) {
        recorder.due.get_or_insert(now + DELAY);
    }
    match recorder.due {
        Some(due) if due > now => shell.ctx.request_repaint_after(Duration::from_secs_f64(due - now)),
        Some(_) if recorder.job.is_none() => {
            recorder.due = None;
            recorder.recorded = Some(revision);
            write(tab, shell);
        }
        _ => {}
    }
}

fn write(tab: &mut Tab, shell: &mut Shell) {
    // What is still being typed counts too.
    let mut typed = Editor::new(tab.editor.draft().clone());
    typed.owner = tab.editor.owner;
    let typing = tab.editing.as_ref().map(Editing::typed);
    let is_modified = tab.editor.is_modified();
    let saved = tab.editor.saved().clone();
    let beyond_marks = !tab.editor.beyond_marks().is_empty();
    let name = tab.name.clone();
    // A file that may be gone after a crash goes into the record whole.
    let stays = !tab.is_original && tab.disk.hazard != Some(super::saving::Hazard::Fleeting);
    let path = if stays { tab.path.clone() } else { None };
    let is_new = tab.path.is_none() && tab.editor.owner;
    let internal = tab.sharing.companion.internal.clone();
    let slot = Arc::clone(&tab.recorder.slot);
    let record = folder(shell).join(format!("{}.json", uuid::Uuid::new_v4()));
    if let Some(mut slot) = slot.lock().ok().filter(|slot| slot.is_none()) {
        match fs::create_dir_all(folder(shell)).and_then(|()| lock(&record)) {
            Ok(lock) => *slot = Some((record, lock)),
            Err(error) => return shell.warn(format!("Unsaved changes are not protected against a crash: {error}.")),
        }
    }
    tab.recorder.job = Some(shell.jobs.start(move |_| {
        let _ = typing.map(|typing| typed.edit("", typing));
        if !typed.is_modified() && !is_modified {
            return Ok(());
        }
        let failed = |error: format::Error| error.to_string();
        let source =
            path.is_none().then(|| saved.to_bytes().map(|bytes| BASE64.encode(bytes))).transpose().map_err(failed)?;
        let journal = Journal::record(&saved, typed.draft(), saved.fingerprint().map_err(failed)?, beyond_marks);
        let record =
            Record { version: VERSION, name, time: crate::edit::now(), path, source, is_new, journal, internal };
        let json = serde_json::to_vec(&record).map_err(|error| error.to_string())?;
        let slot = slot.lock().map_err(|error| error.to_string())?;
        let Some((file, _)) = slot.as_ref() else { return Ok(()) };
        format::write_file(file, &json).map_err(failed)?;
        let base = file.with_extension(BASE);
        // Saving waits for the slot, and a large file takes a while.
        drop(slot);
        if record.path.is_some() && !base.exists() {
            saved.write_copy(&base).map_err(failed)?;
            if !base.with_extension("json").exists() {
                let _ = fs::remove_file(&base);
            }
        }
        Ok(())
    }));
}

/// The records that no running window holds.
fn left_behind(shell: &Shell) -> Vec<(PathBuf, Record)> {
    let paths = fs::read_dir(folder(shell)).into_iter().flatten().flatten().map(|entry| entry.path());
    let free = paths.filter(|path| path.extension().is_some_and(|extension| extension == "json") && lock(path).is_ok());
    let read = |path: PathBuf| Some((serde_json::from_slice::<Record>(&fs::read(&path).ok()?).ok()?, path));
    free.filter_map(read).filter(|(record, _)| record.version <= VERSION).map(|(record, path)| (path, record)).collect()
}

/// At the start. The files that are being `opened` ask for themselves.
pub(in crate::ui) fn offer_all(shell: &mut Shell, opened: &[PathBuf]) {
    let is_opened = |record: &Record| opened.iter().any(|path| std::path::absolute(path).ok() == record.path);
    for (file, record) in left_behind(shell).into_iter().filter(|(_, record)| !is_opened(record)) {
        offer(shell, file, record);
    }
}

/// After a file was opened.
pub(in crate::ui) fn offer_for(tab: &mut Tab, shell: &mut Shell) {
    for (file, record) in
        left_behind(shell).into_iter().filter(|(_, record)| record.path.is_some() && record.path == tab.path)
    {
        offer(shell, file, record);
    }
}

fn offer(shell: &mut Shell, file: PathBuf, record: Record) {
    let text = format!(
        "reqdesk did not close properly. It kept your changes to {} as of {}.",
        record.name,
        crate::view::readable_date(&record.time)
    );
    let unwanted = file.clone();
    let question =
        Question::new("Recover unsaved changes?", text).answer("Recover", |workspace| recover(workspace, file, record));
    shell.open(question.answer("Discard them", move |_| discard(&unwanted)).dismiss("Later"));
}

fn recover(workspace: &mut Workspace, file: PathBuf, record: Record) {
    let Record { name, path, source, is_new, journal, internal, .. } = record;
    let base = file.with_extension(BASE);
    let fingerprint = journal.fingerprint.clone();
    let replay = move |tab: &mut Tab, shell: &mut Shell| {
        match journal.replay(&mut tab.editor) {
            // The tab goes on with the same record, so that there is no moment without one.
            Ok(()) => tab.recorder.slot = Arc::new(Mutex::new(lock(&file).ok().map(|lock| (file, lock)))),
            Err(rejected) => shell.error(
                "Not recovered",
                format!("{}\n\nTheir record is kept in {}.", tab.explain(&rejected), file.display()),
            ),
        }
        tab.editor.owner |= is_new;
        tab.sharing.has_sender = !is_new;
        tab.refresh(shell);
    };
    if let Some(id) = workspace
        .tabs
        .iter()
        .find(|tab| path.is_some() && tab.path == path && tab.editor.revision() == 0)
        .map(|tab| tab.id)
    {
        workspace.remove(id);
    }
    let label = name.clone();
    let shelf = path.as_ref().map(|path| sharing::shelf(&workspace.shell, path));
    let load = move |progress: &Progress| {
        let opened = match shelf {
            Some(shelf) => as_it_was(&shelf, (&fingerprint, internal), &base, progress),
            None => {
                let bytes = BASE64.decode(source.unwrap_or_default()).unwrap_or_default();
                let companion = Companion::with(Corrections::default(), internal);
                Package::from_bytes(&label, bytes, progress).map(|package| Opened::new(package.into(), companion))
            }
        };
        opened.map_err(|error| error.to_string())
    };
    files::open_with(&mut workspace.shell, name, path, load, replay);
}

/// The state that the edits started from. If the file has changed since, the next save joins the two.
fn as_it_was(
    shelf: &Shelf,
    (fingerprint, internal): (&str, Table),
    base: &Path,
    progress: &Progress,
) -> Result<Opened, format::Error> {
    let now = Opened::from_disk(shelf, progress);
    let is_unchanged =
        |now: &Opened| now.companion.internal == internal && now.draft.fingerprint().is_ok_and(|it| it == fingerprint);
    if now.as_ref().is_ok_and(is_unchanged) || !base.exists() {
        return now;
    }
    let mut package = Package::open(base, progress)?;
    package.set_path(&shelf.document);
    let mut companion = shelf.read().companion;
    companion.internal = internal;
    Ok(Opened::new(package.into(), companion))
}
