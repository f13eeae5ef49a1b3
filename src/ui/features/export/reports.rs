//! The report of the review comments. The name that the user gives chooses the format.

use crate::convert;
use crate::exchange::comments::Comments;
use crate::ui::document::exporting;
use crate::ui::document::shell::Shell;
use crate::ui::document::tab::Tab;

pub(super) fn review(tab: &mut Tab, shell: &mut Shell, usual: convert::Format) {
    let model = tab.model().clone();
    let threads = Comments::read(&model).threads;
    if threads.is_empty() {
        return shell.notify("This document has no review comments.");
    }
    let reading = tab.reading().clone();
    let suggested = tab.path_beside(&format!(" review.{}", usual.extension()));
    let mut extensions = convert::Format::report_extensions();
    extensions.extend([convert::Format::Xlsx, convert::Format::Csv].map(convert::Format::extension));
    extensions.sort_by_key(|&extension| extension != usual.extension());
    exporting::save(shell, extensions, &suggested, move |format, out, progress| {
        convert::review(&model, &reading, &threads, format, out, progress)
    });
}
