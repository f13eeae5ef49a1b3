//! The reports of a review and of a comparison. The name that the user gives chooses the format.

use super::save;
use crate::exchange::Diff;
use crate::exchange::comments::Comments;
use crate::export;
use crate::ui::shell::Shell;
use crate::ui::tab::Tab;

const EXTENSIONS: &[&str] = &["pdf", "docx", "html"];

pub(super) fn review(tab: &mut Tab, shell: &mut Shell) {
    let model = tab.model().clone();
    let threads = Comments::read(&model).threads;
    if threads.is_empty() {
        return shell.notify("This document has no review comments.");
    }
    let suggested = tab.path_beside(" review.pdf");
    save(shell, EXTENSIONS, &suggested, move |format, progress| export::review(&model, &threads, format, progress));
}

pub(in crate::ui) fn comparison(tab: &mut Tab, shell: &mut Shell, diff: std::sync::Arc<Diff>) {
    let suggested = tab.path_beside(" changes.pdf");
    save(shell, EXTENSIONS, &suggested, move |format, progress| export::comparison(&diff, format, progress));
}
