//! Writing a file in another format.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::dialogs::{Question, picker};
use super::shell::Shell;
use crate::base::{Progress, name_of};
use crate::convert::{self, Error, Exported, Format, Notes};

/// Asks where to, and writes what `make` gives for the format that the chosen name has.
pub(in crate::ui) fn save(
    shell: &mut Shell,
    extensions: Vec<&'static str>,
    suggested: &Path,
    make: impl FnOnce(Format, &mut dyn Write, &Progress) -> Result<Notes, Error> + Send + 'static,
) {
    picker::save(shell, "Export", &extensions, suggested, |workspace, path| {
        let name = name_of(&path);
        // A model that is open may have the extension of an export.
        let checks = workspace.tabs.iter().map(|tab| convert::check_target(tab.editor.draft(), &path));
        if let Err(error) = checks.collect::<Result<(), _>>() {
            return workspace.shell.error(&format!("{name} was not exported"), error.to_string());
        }
        let write = move |progress: &Progress| {
            let format =
                Format::of(&path).ok_or_else(|| Error::Failed("Its extension is not that of an export.".into()))?;
            convert::to_file(&path, |out| {
                let notes = make(format, out, progress)?;
                if progress.is_cancelled() { Err(Error::Cancelled) } else { Ok(notes) }
            })
        };
        workspace.shell.work(format!("Exporting {name}"), write, move |workspace, written| match written {
            Ok(notes) if notes.is_empty() => workspace.shell.notify(format!("Exported {name}.")),
            Ok(notes) => workspace.shell.error(&format!("{name} was exported, with remarks"), notes.join("\n\n")),
            Err(error) => workspace.shell.error(&format!("{name} was not exported"), error.to_string()),
        });
    });
}

/// Opens the PDF that `make` gives in the desktop's viewer, under the file name of `suggested`.
pub(in crate::ui) fn print(
    shell: &mut Shell,
    suggested: &Path,
    make: impl FnOnce(&mut dyn Write, &Progress) -> Result<Notes, Error> + Send + 'static,
) {
    let name = name_of(suggested);
    let write = move |progress: &Progress| -> Result<_, Error> {
        let exported = Exported::of(|out| make(out, progress))?;
        let path = crate::ui::kit::paths::hand_over(&name, &exported.bytes)
            .map_err(|error| Error::Failed(error.to_string()))?;
        Ok((path, exported))
    };
    let suggested = suggested.to_owned();
    shell.work("Making the pages", write, move |workspace, written| match written {
        Ok((path, Exported { bytes, notes })) => {
            if !notes.is_empty() {
                workspace.shell.error("Before you print", notes.join("\n\n"));
            }
            if !workspace.shell.try_launch(path.as_os_str()) {
                // Nothing has it open, and nobody would find it there.
                let _ = path.parent().map(std::fs::remove_dir_all);
                offer_to_save(&mut workspace.shell, suggested, bytes);
            }
        }
        Err(error) => workspace.shell.error("Nothing was printed", error.to_string()),
    });
}

fn offer_to_save(shell: &mut Shell, suggested: PathBuf, pdf: Vec<u8>) {
    let text = "The pages are printed from a PDF viewer. This computer has none, or it did not start.";
    shell.open(Question::new("No program could open the pages", text).answer("Save the PDF…", move |workspace| {
        save(&mut workspace.shell, vec!["pdf"], &suggested, move |_, out, _| {
            out.write_all(&pdf)?;
            Ok(Notes::default())
        });
    }));
}
