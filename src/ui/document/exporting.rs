//! Writing a file in another format.

use std::path::Path;

use super::dialogs::picker;
use super::shell::Shell;
use crate::base::Progress;
use crate::convert::{Error, Exported, Format};
use crate::format;
use crate::ui::kit::paths::name_of;

/// Asks where to, and writes what `make` gives for the format that the chosen name has.
pub(in crate::ui) fn save(
    shell: &mut Shell,
    extensions: Vec<&'static str>,
    suggested: &Path,
    make: impl FnOnce(Format, &Progress) -> Result<Exported, Error> + Send + 'static,
) {
    picker::save(shell, "Export", &extensions, suggested, |workspace, path| {
        let name = name_of(&path);
        let write = move |progress: &Progress| {
            let format =
                Format::of(&path).ok_or_else(|| Error::Failed("Its extension is not that of an export.".into()))?;
            let exported = make(format, progress)?;
            if progress.is_cancelled() {
                return Err(Error::Cancelled);
            }
            format::write_file(&path, &exported.bytes).map_err(|error| Error::Failed(error.to_string()))?;
            Ok(exported.notes)
        };
        workspace.shell.work(format!("Exporting {name}"), write, move |workspace, written| match written {
            Ok(notes) if notes.is_empty() => workspace.shell.notify(format!("Exported {name}.")),
            Ok(notes) => workspace.shell.error(&format!("{name} was exported, with remarks"), notes.join("\n")),
            Err(error) => workspace.shell.error(&format!("{name} was not exported"), error.to_string()),
        });
    });
}

