//! Opening files into tabs.

use std::path::{Path, PathBuf};

use egui::Ui;

use super::dialogs::{ask_text, picker};
use super::shell::Shell;
use super::tab::{Prepared, Tab};
use super::{App, recovery, widgets};
use crate::edit::template;
use crate::format::{self, Draft, Package, Progress};

pub(super) const EXTENSIONS: &[&str] = &["reqifz", "reqif", "xml", "zip", "rif"];

pub(super) fn choose(app: &mut App) {
    picker::open(&mut app.shell, "Open a ReqIF file", EXTENSIONS, |app, path| open(app, &path));
}

pub(super) fn open(app: &mut App, path: &Path) {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let is_same = |tab: &&Tab| {
        tab.path
            .as_ref()
            .is_some_and(|own| own.canonicalize().is_ok_and(|own| path.canonicalize().is_ok_and(|path| own == path)))
    };
    if let Some(id) = app.tabs.iter().find(is_same).map(|tab| tab.id) {
        return app.bring_to_front(id);
    }
    let source = path.clone();
    let load =
        move |progress: &Progress| Package::open(&source, progress).map(Draft::from).map_err(|error| error.to_string());
    open_with(&mut app.shell, name_of(&path), Some(path), load, recovery::offer_for);
}

pub(super) fn open_sample(app: &mut App) {
    let load = |_: &Progress| format::sample().map(Draft::from).map_err(|error| error.to_string());
    open_with(&mut app.shell, "door-control-unit.reqifz".into(), None, load, |_, _| {});
}

pub(super) fn new_document(app: &mut App) {
    ask_text(&mut app.shell, "New document", "Title", "Specification", |app, title| {
        let name = name_for(&title);
        let load = move |_: &Progress| template::new_document(&title).map_err(|rejected| format!("{rejected:?}"));
        open_with(&mut app.shell, name, None, load, |tab, _| tab.editor.owner = true);
    });
}

/// Opens what `load` gives in a new tab. Without a `path`, saving asks for one.
pub(super) fn open_with(
    shell: &mut Shell,
    name: String,
    path: Option<PathBuf>,
    load: impl FnOnce(&Progress) -> Result<Draft, String> + Send + 'static,
    then: impl FnOnce(&mut Tab, &mut Shell) + 'static,
) {
    // Taken before reading, so that a change during it is noticed too.
    let disk = super::saving::Disk::of(path.as_deref());
    shell.work(
        format!("Opening {name}"),
        |progress| load(progress).map(Prepared::new),
        move |app, prepared| match prepared {
            Ok(prepared) => {
                path.iter().for_each(|path| remember(&mut app.shell, path));
                app.with_tab(|tab, shell| _ = tab.commit(shell));
                app.tabs.push(Tab::new(&app.shell, name, (path, disk), prepared));
                (app.front, app.shell.notice) = (app.tabs.len() - 1, None);
                app.shell.ctx.memory_mut(|memory| memory.stop_text_input());
                app.with_tab(then);
            }
            Err(error) => app.shell.error(&format!("{name} cannot be opened"), error),
        },
    );
}

pub(super) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// For a new document with this title.
pub(super) fn name_for(title: &str) -> String {
    format!("{}.reqifz", stem_for(title))
}

/// Any text as a part of a file's name.
pub(super) fn stem_for(title: &str) -> String {
    format::file_name(&title.replace(['/', '\\'], "-"))
}

fn recent(shell: &Shell) -> Vec<PathBuf> {
    shell.settings.get("recent").unwrap_or_default()
}

pub(super) fn remember(shell: &mut Shell, path: &Path) {
    let others = recent(shell).into_iter().filter(|other| other != path);
    shell.settings.set("recent", [path.to_owned()].into_iter().chain(others).take(10).collect::<Vec<_>>());
}

pub(super) fn recent_list(ui: &mut Ui, shell: &mut Shell) {
    ui.set_min_width(380.0);
    ui.spacing_mut().item_spacing.y = 0.0;
    if recent(shell).is_empty() {
        ui.weak("None yet.");
    }
    for path in recent(shell) {
        let folder = crate::view::shorten(&path.parent().map(name_of).unwrap_or_default(), 24);
        if widgets::list_row(ui, name_of(&path).into(), &folder, false, 0.0)
            .on_hover_text(path.display().to_string())
            .clicked()
        {
            shell.later(move |app| open(app, &path));
        }
    }
}
