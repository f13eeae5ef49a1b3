//! Where the work on a mail's attachment went, so that opening the attachment again does not look as if it were lost.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::dialogs::Question;
use super::files;
use super::shell::Shell;
use super::tab::Tab;

const SETTING: &str = "lasting copies v1";
const MOST: usize = 50;

#[derive(Serialize, Deserialize)]
struct LastingCopy {
    original: Original,
    path: PathBuf,
}

/// A mail program may unpack one attachment to another folder each time, and add a number to its name: “a (002)”.
#[derive(Serialize, Deserialize, PartialEq, Eq)]
struct Original {
    name: String,
    size: u64,
}

impl Original {
    /// `None` for a file that can be saved where it is.
    fn of(tab: &Tab) -> Option<Self> {
        tab.disk.hazard?;
        let stem = tab.path.as_ref()?.file_stem()?.to_string_lossy();
        let name = stem.split(" (").next()?.to_owned();
        Some(Self { name, size: tab.disk.size()? })
    }
}

fn known(shell: &Shell) -> Vec<LastingCopy> {
    shell.settings.get(SETTING).unwrap_or_default()
}

/// For a tab that was saved as `path`, and still has its old file.
pub(super) fn remember(tab: &Tab, shell: &mut Shell, path: &Path) {
    let Some(original) = Original::of(tab) else { return };
    let mut copies = known(shell);
    copies.retain(|copy| copy.original != original);
    copies.insert(0, LastingCopy { original, path: path.to_owned() });
    copies.truncate(MOST);
    shell.settings.set(SETTING, copies);
}

pub(super) fn offer_for(tab: &Tab, shell: &mut Shell) {
    let Some(original) = Original::of(tab) else { return };
    let Some(LastingCopy { path, .. }) = known(shell).into_iter().find(|copy| copy.original == original) else {
        return;
    };
    if !path.is_file() || tab.path.as_ref() == Some(&path) {
        return;
    }
    let text =
        format!("This is the file as you received it. You saved one of this name and size as {}.", path.display());
    let question = Question::new("Your work is in a copy", text).dismiss("Read the original");
    shell.open(question.answer("Open my copy", move |workspace| files::open(workspace, &path)));
}
