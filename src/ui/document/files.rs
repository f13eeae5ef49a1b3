//! Opening files into tabs.

use std::path::{Path, PathBuf};

use egui::Ui;

use super::dialogs::{ask_text, picker};
use super::shell::Shell;
use super::tab::{Prepared, Tab};
use super::workspace::Workspace;
use super::{bookmarks, lasting_copies, recovery, saving, sharing};
use crate::base::{Progress, is_same_file, name_of};
use crate::edit::template;
use crate::exchange::Version;
use crate::format::{self, Draft, Package};
use crate::team::Opened;
use crate::ui::kit::paths::{is_fleeting, name_for};
use crate::ui::kit::widgets;

pub(in crate::ui) const EXTENSIONS: &[&str] = &["reqifz", "reqif", "xml", "zip", "rif", "mdzip", "mdxml", "xmi", "uml"];

pub(in crate::ui) fn choose(workspace: &mut Workspace) {
    picker::open(&mut workspace.shell, "Open a ReqIF file or a SysML model", EXTENSIONS, |workspace, path| {
        open(workspace, &path)
    });
}

pub(in crate::ui) fn open(workspace: &mut Workspace, path: &Path) {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let is_same = |tab: &&Tab| tab.path.as_ref().is_some_and(|own| is_same_file(own, &path));
    if let Some(id) = workspace.tabs.iter().find(is_same).map(|tab| tab.id) {
        return workspace.bring_to_front(id);
    }
    let shelf = sharing::shelf(&workspace.shell, &path);
    let load = move |progress: &Progress| Opened::from_disk(&shelf, progress).map_err(|error| error.to_string());
    open_with(&mut workspace.shell, name_of(&path), Some(path), load, |tab, shell| {
        bookmarks::resume(tab, shell);
        lasting_copies::offer_for(tab, shell);
        recovery::offer_for(tab, shell);
    });
}

pub(in crate::ui) fn open_sample(workspace: &mut Workspace) {
    let load = |_: &Progress| format::sample().map(Draft::from).map_err(|error| error.to_string());
    open_with(&mut workspace.shell, "door-control-unit.reqifz".into(), None, load, |_, _| {});
}

pub(in crate::ui) fn new_document(workspace: &mut Workspace) {
    ask_text(&mut workspace.shell, "New document", "Title", "Specification", |workspace, title| {
        let name = name_for(&title);
        let load = move |_: &Progress| template::new_document(&title).map_err(|rejected| format!("{rejected:?}"));
        open_with(&mut workspace.shell, name, None, load, |tab, _| {
            tab.editor.owner = true;
            tab.sharing.has_sender = false;
        });
    });
}

/// Opens what `load` gives in a new tab. Without a `path`, saving asks for one.
pub(in crate::ui) fn open_with<T: Into<Opened>>(
    shell: &mut Shell,
    name: String,
    path: Option<PathBuf>,
    load: impl FnOnce(&Progress) -> Result<T, String> + Send + 'static,
    then: impl FnOnce(&mut Tab, &mut Shell) + 'static,
) {
    let remembered = crate::ui::document::tab::Remembered::load(&shell.settings);
    // Taken before reading, so that a change during it is noticed too.
    let disk = saving::Disk::of(path.as_deref());
    shell.work(
        format!("Opening {name}"),
        move |progress| load(progress).map(|loaded| Prepared::new(loaded.into(), &remembered)),
        move |workspace, prepared| match prepared {
            Ok(prepared) => {
                if let Some(path) = &path {
                    remember(&mut workspace.shell, path);
                }
                workspace.with_tab(|tab, shell| _ = tab.commit(shell));
                workspace.tabs.push(Tab::new(&workspace.shell, name, (path, disk), prepared));
                workspace.front = workspace.tabs.len() - 1;
                workspace.shell.notice = None;
                workspace.shell.ctx.memory_mut(|memory| memory.stop_text_input());
                workspace.with_tab(then);
            }
            Err(error) => workspace.shell.error(&format!("{name} cannot be opened"), error),
        },
    );
}

fn recent(shell: &Shell) -> Vec<PathBuf> {
    shell.settings.get("recent").unwrap_or_default()
}

/// For the list of recent files, and as the place where the next choice of a file starts.
pub(in crate::ui) fn remember(shell: &mut Shell, path: &Path) {
    if !is_fleeting(path) {
        shell.settings.set("folder", path.parent());
    }
    let others = recent(shell).into_iter().filter(|other| other != path);
    shell.settings.set("recent", [path.to_owned()].into_iter().chain(others).take(10).collect::<Vec<_>>());
}

pub(in crate::ui) fn recent_list(ui: &mut Ui, shell: &mut Shell) {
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
            shell.later(move |workspace| open(workspace, &path));
        }
    }
}

/// Another version of a document, which gets no tab. The error is a sentence for the user.
pub(in crate::ui) fn load_version(
    path: &Path,
    corrections: &crate::view::Corrections,
    progress: &Progress,
) -> Result<Version, String> {
    let package = Package::open(path, progress).map_err(|error| error.to_string())?;
    Ok(Version::corrected(name_of(path), package.into(), corrections))
}
