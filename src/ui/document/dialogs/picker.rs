//! Choosing a file: with the desktop's dialog, or with our own where the desktop has none.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::Ui;

use super::Question;
use crate::ui::document::shell::{Dialog, Shell};
use crate::ui::document::workspace::Workspace;
use crate::ui::kit::jobs::{self, Job};
use crate::ui::kit::modal::confirm_buttons;
use crate::ui::kit::widgets;

/// Whether the desktop's dialog has already asked about replacing a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Replacing {
    NotAsked,
    Confirmed,
}

type Then = Box<dyn FnOnce(&mut Workspace, PathBuf)>;

/// Asks for a file that exists. With no `extensions`, any will do.
pub(in crate::ui) fn open(
    shell: &mut Shell,
    title: &str,
    extensions: &[&'static str],
    then: impl FnOnce(&mut Workspace, PathBuf) + 'static,
) {
    Picker::start(shell, title, extensions, None, Box::new(then));
}

/// Asks where to write. A name without an extension gets that of the `suggested` one.
pub(in crate::ui) fn save(
    shell: &mut Shell,
    title: &str,
    extensions: &[&'static str],
    suggested: &Path,
    then: impl FnOnce(&mut Workspace, PathBuf) + 'static,
) {
    Picker::start(shell, title, extensions, Some(suggested.to_owned()), Box::new(then));
}

struct Picker {
    title: String,
    extensions: Vec<&'static str>,
    /// Only when saving.
    suggested: Option<PathBuf>,
    then: Option<Then>,
    /// The desktop's dialog, with how long it was open.
    desktop: Option<Job<(Option<PathBuf>, Duration)>>,
    folder: PathBuf,
    typed: String,
    /// The folder's content: whether each is a folder, and its name.
    entries: Vec<(bool, String)>,
    current: Option<usize>,
    problem: Option<String>,
}

impl Picker {
    fn start(shell: &mut Shell, title: &str, extensions: &[&'static str], suggested: Option<PathBuf>, then: Then) {
        let folders = [
            suggested.as_ref().and_then(|path| path.parent()).map(Path::to_owned),
            shell.settings.get("folder"),
            std::env::current_dir().ok(),
        ];
        let folder = folders.into_iter().flatten().find(|folder| folder.is_dir()).unwrap_or_default();
        let typed =
            suggested.as_ref().and_then(|path| path.file_name()).unwrap_or_default().to_string_lossy().into_owned();
        let mut dialog = shell.file_dialog.clone().set_title(title).set_directory(&folder).set_file_name(&typed);
        if !extensions.is_empty() {
            let spellings: Vec<_> =
                extensions.iter().flat_map(|extension| [(*extension).to_owned(), extension.to_uppercase()]).collect();
            dialog = dialog.add_filter(extensions.join(", "), &spellings).add_filter("All files", &["*"]);
        }
        let saves = suggested.is_some();
        let started = Instant::now();
        let desktop = shell.desktop.then(|| {
            shell.jobs.start(move |_| (if saves { dialog.save_file() } else { dialog.pick_file() }, started.elapsed()))
        });
        let title = title.to_owned();
        let then = Some(then);
        let mut picker = Self {
            title,
            extensions: extensions.to_vec(),
            suggested,
            then,
            desktop,
            folder: PathBuf::new(),
            typed,
            entries: Vec::new(),
            current: None,
            problem: None,
        };
        picker.enter(folder);
        shell.open(picker);
    }

    fn enter(&mut self, folder: PathBuf) {
        let fits = |name: &str| {
            self.extensions.is_empty()
                || self.extensions.iter().any(|extension| name.to_lowercase().ends_with(&format!(".{extension}")))
        };
        let listing = std::fs::read_dir(&folder).map_err(|error| format!("Cannot read this folder: {error}."));
        self.problem = listing.as_ref().err().cloned();
        let entries = listing
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| (entry.path().is_dir(), entry.file_name().to_string_lossy().into_owned()));
        self.entries =
            entries.filter(|(is_folder, name)| !name.starts_with('.') && (*is_folder || fits(name))).collect();
        self.entries.sort_by_key(|(is_folder, name)| (!is_folder, name.to_lowercase()));
        // On Windows, resolving would give a path that starts with `\\?\`, which other programs do not take.
        self.folder =
            if cfg!(windows) { std::path::absolute(&folder) } else { folder.canonicalize() }.unwrap_or(folder);
        self.entries.splice(..0, self.folder.parent().map(|_| (true, "..".to_owned())));
        self.current = None;
    }

    /// `confirmed` says that the desktop's dialog has already asked about replacing `path`.
    fn finish(&mut self, workspace: &mut Workspace, path: PathBuf, replacing: Replacing) {
        let Some(then) = self.then.take() else { return };
        let is_known = |extension: &std::ffi::OsStr| {
            self.extensions.is_empty() || self.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        let usual = if !path.extension().is_some_and(is_known) {
            self.suggested.as_ref().and_then(|path| path.extension())
        } else {
            None
        };
        let target = usual.map_or_else(|| path.clone(), |extension| path.with_added_extension(extension));
        workspace.shell.settings.set("folder", target.parent());
        if self.suggested.is_some() && target.exists() && !(replacing == Replacing::Confirmed && target == path) {
            let text = format!("{} exists already.", target.display());
            return workspace
                .shell
                .open(Question::new("Replace the file?", text).answer("Replace", |workspace| then(workspace, target)));
        }
        workspace.shell.later(|workspace| then(workspace, target));
    }
}

impl Dialog for Picker {
    fn title(&self) -> String {
        self.title.clone()
    }

    fn width(&self) -> f32 {
        560.0
    }

    fn unseen(&mut self, workspace: &mut Workspace) -> Option<bool> {
        /// With no dialog service, rfd returns at once as if cancelled. No person is as quick.
        const HUMAN: Duration = Duration::from_millis(600);
        match jobs::finished(&mut self.desktop) {
            Some(Ok((Some(path), _))) => self.finish(workspace, path, Replacing::Confirmed),
            Some(Ok((None, open_for))) if open_for > HUMAN => {}
            _ => return self.desktop.is_some().then_some(true),
        }
        Some(false)
    }

    fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) -> bool {
        ui.add(egui::Label::new(egui::RichText::new(self.folder.display().to_string()).weak()).truncate());
        let [up, down] = widgets::arrow_presses(ui);
        if up + down > 0 && !self.entries.is_empty() {
            let index =
                self.current.map_or(0, |current| (current + down).saturating_sub(up)).min(self.entries.len() - 1);
            self.current = Some(index);
            self.typed = self.entries[index].1.clone();
        }
        let entry = |index: usize| {
            (self.entries[index].1.clone(), if self.entries[index].0 { "Folder ›" } else { "" }.to_owned())
        };
        let clicked =
            widgets::pick_list(ui, self.entries.len(), self.current.unwrap_or(usize::MAX), up + down > 0, entry);
        let entered = widgets::entered(&widgets::focus_selecting(
            widgets::field(ui, &mut self.typed, "File name or path", f32::INFINITY),
            &self.typed,
        ));
        if let Some(problem) = &self.problem {
            ui.colored_label(workspace.shell.theme.bad.text, problem);
        }
        let mut answer =
            confirm_buttons(ui, if self.suggested.is_some() { "Save" } else { "Open" }, !self.typed.is_empty());
        match clicked.and_then(|index| Some((index, self.entries.get(index)?.clone()))) {
            Some((_, (true, name))) => self.enter(self.folder.join(name)),
            Some((index, (false, name))) => {
                answer = (self.current == Some(index)).then_some(true);
                self.current = Some(index);
                self.typed = name;
            }
            None => answer = answer.or((entered && !self.typed.is_empty()).then_some(true)),
        }
        let path = self.folder.join(&self.typed);
        match answer {
            Some(true) if path.is_dir() => {
                self.enter(path);
                self.typed = self
                    .suggested
                    .as_ref()
                    .and_then(|path| path.file_name())
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into_owned();
            }
            Some(true) if self.suggested.is_none() && !path.exists() => {
                self.problem = Some(format!("There is no file {}.", path.display()));
            }
            Some(true) => self.finish(workspace, path, Replacing::NotAsked),
            _ => {}
        }
        answer != Some(false) && self.then.is_some()
    }
}
