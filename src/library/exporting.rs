//! A document for people who have no ReqIF tool.

use std::io::Write;
use std::path::Path;

use super::{Document, FileError};
use crate::base::Progress;
use crate::convert::{self, Format, Options, Selection};

impl Document {
    /// Writes all specifications, with the columns that the window would first show. Needs the feature `exports`.
    ///
    /// The extension chooses the format: `.html`, `.docx`, `.pdf`, `.xlsx` or `.csv`; for modelling and test tools
    /// `.xmi`, `.uml`, `.sysml`, `.tdl` or `.cdif`. Returns what could not be carried over, in sentences for the user.
    pub fn export(&self, path: impl AsRef<Path>) -> Result<Vec<String>, FileError> {
        let path = path.as_ref();
        let format = Format::of(path).ok_or_else(|| FileError::NotWritten(Format::unknown(path)))?;
        convert::check_target(self.editor.draft(), path).map_err(FileError::of_export)?;
        let selections = convert::usual_scopes(self.model()).into_iter().map(Selection::from).collect();
        let options = Options { selections, owner: self.editor.owner, ..Options::default() };
        let write =
            |out: &mut dyn Write| convert::export(self.editor.draft(), &options, format, out, &Progress::default());
        convert::to_file(path, write).map_err(FileError::of_export)
    }
}

impl FileError {
    fn of_export(error: convert::Error) -> Self {
        match error {
            convert::Error::File(error) => Self::of(error),
            other => Self::NotWritten(other.to_string()),
        }
    }
}
