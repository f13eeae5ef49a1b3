//! Hands a double-clicked file to the window that is running, through a folder of the user's and no network.
//!
//! One window holds the folder's lock. A new process writes the files' paths there. Whoever renames that request
//! first has it: the window, which opens the files, or after a while the new process, which then opens its own.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use egui::{Context, ViewportCommand};

const EXTENSION: &str = "open-v1";
const PAUSE: Duration = Duration::from_millis(150);
const PATIENCE: Duration = Duration::from_secs(4);

pub(super) struct Inbox {
    pub files: Receiver<PathBuf>,
    /// The watch ends when this is dropped.
    _alive: Arc<()>,
}

/// One for each desktop, since a user's folder may be shared by several.
fn folder(home: &Path) -> PathBuf {
    let names = ["COMPUTERNAME", "SESSIONNAME", "DISPLAY", "WAYLAND_DISPLAY"];
    let desktop = names.map(|name| std::env::var(name).unwrap_or_default()).join("\n");
    home.join("inbox").join(format!("{:08x}", xxhash_rust::xxh3::xxh3_64(desktop.as_bytes()) as u32))
}

fn lock_file(folder: &Path) -> std::io::Result<File> {
    fs::create_dir_all(folder)?;
    File::options().write(true).create(true).truncate(false).open(folder.join("lock"))
}

/// Returns whether a window has taken the files.
pub(super) fn send(home: &Path, files: &[PathBuf]) -> bool {
    let folder = folder(home);
    if !lock_file(&folder).is_ok_and(|lock| matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock))) {
        return false;
    }
    let paths: Vec<_> = files.iter().map(|path| std::path::absolute(path).unwrap_or_else(|_| path.clone())).collect();
    let request = folder.join(format!("{}.{EXTENSION}", uuid::Uuid::new_v4()));
    if !serde_json::to_vec(&paths).is_ok_and(|json| crate::format::write_file(&request, &json).is_ok()) {
        return false;
    }
    let sent = Instant::now();
    while request.exists() && sent.elapsed() < PATIENCE {
        std::thread::sleep(PAUSE / 3);
    }
    claim(&request).is_none() && !request.exists()
}

/// The paths in a request, unless someone else was quicker.
fn claim(request: &Path) -> Option<Vec<PathBuf>> {
    let claimed = request.with_extension(format!("taken-{}", uuid::Uuid::new_v4()));
    fs::rename(request, &claimed).ok()?;
    let json = crate::format::patiently(|| fs::read(&claimed)).unwrap_or_default();
    let _ = fs::remove_file(&claimed);
    Some(serde_json::from_slice(&json).unwrap_or_default())
}

impl Inbox {
    pub fn watch(home: &Path, ctx: &Context) -> Self {
        let (sender, files) = mpsc::channel();
        let alive = Arc::new(());
        let folder = folder(home);
        let ctx = ctx.clone();
        // The lock is asked for at once, so that files which are opened together meet in one window.
        if let Ok(lock) = lock_file(&folder) {
            let is_first = lock.try_lock().is_ok();
            let watcher = Watcher { folder, lock, is_first, ctx, sender, alive: Arc::downgrade(&alive) };
            std::thread::spawn(move || watcher.run());
        }
        Self { files, _alive: alive }
    }
}

struct Watcher {
    folder: PathBuf,
    lock: File,
    /// A later window takes over when the first is closed.
    is_first: bool,
    ctx: Context,
    sender: mpsc::Sender<PathBuf>,
    alive: Weak<()>,
}

impl Watcher {
    fn run(mut self) {
        while self.alive.strong_count() > 0 {
            self.is_first = self.is_first || self.lock.try_lock().is_ok();
            if self.is_first {
                self.take_requests();
            }
            std::thread::sleep(PAUSE);
        }
    }

    fn take_requests(&self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            if entry.path().extension().is_some_and(|extension| extension == EXTENSION)
                && let Some(paths) = claim(&entry.path())
            {
                for path in paths {
                    let _ = self.sender.send(path);
                }
                for command in [ViewportCommand::Minimized(false), ViewportCommand::Focus] {
                    self.ctx.send_viewport_cmd_to(egui::ViewportId::ROOT, command);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_go_to_the_running_window_and_stay_if_there_is_none() {
        let home = tempfile::tempdir().unwrap();
        let files = [home.path().join("Tür 仕様.reqifz")];
        assert!(!send(home.path(), &files));
        let inbox = Inbox::watch(home.path(), &Context::default());
        assert!(send(home.path(), &files));
        assert_eq!(inbox.files.recv().unwrap(), files[0]);
    }

    #[test]
    fn a_request_that_nobody_takes_is_withdrawn() {
        let home = tempfile::tempdir().unwrap();
        let hanging_window = lock_file(&folder(home.path())).unwrap();
        hanging_window.lock().unwrap();
        assert!(!send(home.path(), &["a.reqif".into()]));
        assert_eq!(fs::read_dir(folder(home.path())).unwrap().count(), 1);
    }
}
