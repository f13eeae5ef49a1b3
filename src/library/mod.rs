//! All that other programs see of the library.

use std::path::Path;

use crate::base::Progress;
use crate::edit::Editor;
use crate::format::{self, Package};
use crate::model::Id;
use crate::view::{self, Conventions};

/// An opened `.reqif` or `.reqifz` file, with its edits.
#[derive(Debug)]
pub struct Document {
    editor: Editor,
    conventions: Conventions,
}

/// Each variant holds a sentence for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error("{0}")]
    File(String),
    /// No object or attribute has the given name, or several have.
    #[error("{0}")]
    NotFound(String),
    /// The access rules or the datatype do not allow the edit.
    #[error("{0}")]
    Refused(String),
}

fn failed(error: format::Error) -> Error {
    Error::File(error.to_string())
}

impl Document {
    /// Opens a document or an archive, whatever its file is called.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Package::open(path.as_ref(), &Progress::default()).map(Self::new).map_err(failed)
    }

    /// The built-in example.
    pub fn sample() -> Result<Self, Error> {
        format::sample().map(Self::new).map_err(failed)
    }

    fn new(package: Package) -> Self {
        Self { conventions: Conventions::new(&package.model), editor: Editor::new(package.into()) }
    }

    /// Lifts the sender's access rules, or applies them again.
    pub fn edit_as_owner(&mut self, owner: bool) {
        self.editor.owner = owner;
    }

    /// The plain text of a value, or of its default. Objects and attributes go by identifier, or as people see them.
    pub fn text(&self, object: &str, attribute: &str) -> Result<Option<String>, Error> {
        let (object, definition) = self.find(object, attribute)?;
        let model = self.editor.model();
        Ok(model.value_or_default(object, definition).map(|value| view::value_text(model, value).into_owned()))
    }

    /// Sets a value from one plain text, or from the names of several choices. `&[""]` clears it.
    pub fn set(&mut self, object: &str, attribute: &str, values: &[&str]) -> Result<(), Error> {
        let (object, definition) = self.find(object, attribute)?;
        let edited = self.editor.edit(attribute, |edit| edit.set_texts(object.into(), definition, values));
        edited.map_err(|rejected| Error::Refused(view::explain(self.editor.model(), &self.conventions, &rejected)))
    }

    /// Saves all at once or not at all. The extension chooses between `.reqif` and `.reqifz`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.editor.draft().save(path.as_ref()).map_err(failed)
    }

    fn find(&self, object: &str, attribute: &str) -> Result<(Id, Id), Error> {
        let model = self.editor.model();
        let object = self.conventions.find_object(model, object).map_err(Error::NotFound)?;
        Ok((object, view::find_attribute(model, object, attribute).map_err(Error::NotFound)?))
    }
}
