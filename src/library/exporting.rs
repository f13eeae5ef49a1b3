//! A document for people who have no ReqIF tool.

use std::path::Path;

use super::{Document, FileError};
use crate::base::Progress;
use crate::convert::{self, Format, Options, Selection};
use crate::format;

impl Document {
    /// Writes all specifications, with the columns that the window would first show. Needs the feature `exports`.
    ///
    /// The extension chooses the format: `.html`, `.docx`, `.pdf`, `.xlsx` or `.csv`; for modelling and test tools
    /// `.xmi`, `.uml`, `.sysml`, `.tdl` or `.cdif`. Returns what could not be carried over, in sentences for the user.
    pub fn export(&self, path: impl AsRef<Path>) -> Result<Vec<String>, FileError> {
        let path = path.as_ref();
        let format = Format::of(path).ok_or_else(|| FileError::NotWritten(Format::unknown(path)))?;
        convert::check_target(self.editor.draft(), path).map_err(|error| FileError::NotWritten(error.to_string()))?;
        let selections = convert::usual_scopes(self.model()).into_iter().map(Selection::from).collect();
        let options = Options { selections, owner: self.editor.owner, ..Options::default() };
        let exported = convert::export(self.editor.draft(), &options, format, &Progress::default());
        let exported = exported.map_err(|error| FileError::NotWritten(error.to_string()))?;
        format::write_file(path, &exported.bytes).map_err(FileError::of)?;
        Ok(exported.notes)
    }
}
