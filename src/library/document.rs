//! Opening, creating, looking into and saving a document.

use std::path::Path;
use std::sync::Arc;

use super::{EditError, Error, FileError, Link, Object, ObjectId, Row, RowId, Specification, Type};
use crate::base::Progress;
use crate::edit::{Edited, Editor, Transaction, template};
use crate::format::{self, Draft, Package};
use crate::model::{self, DefinitionId, Field, Model};
use crate::view::{self, Reading};

/// An opened `.reqif` or `.reqifz` file, with its edits.
///
/// Saving changes only the bytes that were edited. RIF 1.x opens too, and with the feature `exports` the
/// requirements of a SysML model. Both are saved as ReqIF.
#[derive(Debug)]
pub struct Document {
    pub(super) editor: Editor,
    pub(super) reading: Reading,
}

impl Document {
    /// Opens a document or an archive, whatever its file is called. [`Self::read`] tells failures apart.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::read(path)?)
    }

    /// Like [`Self::open`], with an error that says which kind of failure it was.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let package = Package::open(path.as_ref(), &Progress::default()).map_err(FileError::of)?;
        Ok(Self::of(package.into()))
    }

    /// Opens a document or an archive from memory. `name` is what messages call it.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self, FileError> {
        let package = Package::from_bytes(name, bytes, &Progress::default()).map_err(FileError::of)?;
        Ok(Self::of(package.into()))
    }

    /// The built-in example.
    pub fn sample() -> Result<Self, Error> {
        Ok(Self::of(format::sample().map_err(FileError::of)?.into()))
    }

    /// A document with a header and nothing else, edited as its owner. [`Self::edit`] has an example.
    pub fn new(title: &str) -> Result<Self, EditError> {
        let draft = template::build(title, |_| Ok(()));
        let mut document = Self::of(draft.map_err(|why| EditError::of(&Model::default(), &Reading::default(), why))?);
        document.edit_as_owner(true);
        Ok(document)
    }

    /// Saves all at once or not at all. The extension chooses between `.reqif` and `.reqifz`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(self.write(path)?)
    }

    /// Like [`Self::save`], with an error that says which kind of failure it was.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        self.editor.draft().save(path.as_ref()).map_err(FileError::of)
    }

    /// The file in the form that was opened. The attachments of a plain `.reqif` are not in it.
    pub fn to_bytes(&self) -> Result<Vec<u8>, FileError> {
        self.editor.draft().to_bytes().map_err(FileError::of)
    }

    /// The title in the header; for an archive, in that of its first document.
    pub fn title(&self) -> Option<&str> {
        self.model().at(self.model().header(0)).field(Field::Title)
    }

    /// What had to be guessed, converted or passed over on opening, in sentences for the user.
    pub fn remarks(&self) -> impl Iterator<Item = &str> {
        let package = &self.editor.draft().package;
        package.guesses.iter().chain(package.conversion_report()).map(String::as_str)
    }

    /// The specifications, over all documents of an archive. Review comments have one of their own.
    pub fn specifications(&self) -> impl Iterator<Item = Specification<'_>> {
        self.model().specifications().map(|view| Specification { document: self, view })
    }

    /// All objects in the order of the file, those that no specification shows included.
    pub fn objects(&self) -> impl Iterator<Item = Object<'_>> {
        self.model().objects().map(|view| Object { document: self, view })
    }

    /// All links, without those that only tie a review comment to its object.
    pub fn links(&self) -> impl Iterator<Item = Link<'_>> {
        self.model().relations().filter(|&view| view::is_link(view)).map(|view| Link { document: self, view })
    }

    /// The types of objects, links, specifications and link groups.
    pub fn types(&self) -> impl Iterator<Item = Type<'_>> {
        self.model().spec_types().map(|view| Type { view })
    }

    /// The one object with this IDENTIFIER, or else with this ID as people see it.
    pub fn find(&self, name: &str) -> Result<Object<'_>, Error> {
        let view = self.reading.find_object(self.model(), name).map_err(Error::NotFound)?;
        Ok(Object { document: self, view })
    }

    /// `None` if it was removed, or is another document's.
    pub fn object(&self, id: ObjectId) -> Option<Object<'_>> {
        self.model().get(id.0)?;
        Some(Object { document: self, view: self.model().at(id.0) })
    }

    /// `None` if it was removed, or is another document's.
    pub fn row(&self, id: RowId) -> Option<Row<'_>> {
        self.model().get(id.0)?;
        Some(Row { document: self, view: self.model().at(id.0) })
    }

    /// The file that an object's rich text refers to by this address.
    ///
    /// `None` if it is missing or unreadable. Nothing outside the archive or the document's folder is ever read.
    pub fn attachment(&self, object: ObjectId, address: &str) -> Option<Arc<[u8]>> {
        self.editor.draft().attachment(self.model().get(object.0)?.document, address).ok()
    }

    /// The plain text of a value, or of its default. Objects and attributes go by identifier, or as people see them.
    pub fn text(&self, object: &str, attribute: &str) -> Result<Option<String>, Error> {
        let (object, definition) = self.find_value(object, attribute)?;
        let value = self.model().at(object).value_or_default(definition);
        Ok(value.map(|value| view::value_text(self.model(), value).into_owned()))
    }

    /// Sets a value from one plain text, or from the names of several choices. `&[""]` clears it.
    pub fn set(&mut self, object: &str, attribute: &str, values: &[&str]) -> Result<(), Error> {
        let (object, definition) = self.find_value(object, attribute)?;
        Ok(self.apply(|edit| edit.set_texts(object.into(), definition, values))?)
    }

    /// Lifts the sender's access rules, or applies them again.
    pub fn edit_as_owner(&mut self, owner: bool) {
        self.editor.owner = owner;
    }

    /// Gives the name under which you wrote review comments. Only those may be changed or deleted.
    pub fn edit_as_author(&mut self, name: &str) {
        self.editor.author = Some(name.to_owned());
    }

    /// Takes the last edit, merge or repair back. Returns whether there was one.
    pub fn undo(&mut self) -> bool {
        self.refreshed(|editor| {
            let has_step = editor.undo_label().is_some();
            editor.undo();
            has_step
        })
    }

    /// Makes again what was last taken back. Returns whether there was something.
    pub fn redo(&mut self) -> bool {
        self.refreshed(|editor| {
            let has_step = editor.redo_label().is_some();
            editor.redo();
            has_step
        })
    }

    fn of(draft: Draft) -> Self {
        Self { reading: Reading::new(&draft.model), editor: Editor::new(draft) }
    }

    pub(super) fn model(&self) -> &Model {
        self.editor.model()
    }

    pub(super) fn apply<T>(&mut self, change: impl FnOnce(&mut Transaction) -> Edited<T>) -> Result<T, EditError> {
        let edited = self.refreshed(|editor| editor.edit("Edit", change));
        edited.map_err(|rejected| EditError::of(self.model(), &self.reading, rejected))
    }

    /// New types and rows may change which attribute is the ID or the text.
    pub(super) fn refreshed<T>(&mut self, change: impl FnOnce(&mut Editor) -> T) -> T {
        let shape = self.model().shape();
        let result = change(&mut self.editor);
        if self.model().shape() != shape {
            self.reading = Reading::new(self.model());
        }
        result
    }

    fn find_value(&self, object: &str, attribute: &str) -> Result<(model::ObjectId, DefinitionId), Error> {
        let object = self.find(object)?.view;
        Ok((object.id(), view::find_attribute(object, attribute).map_err(Error::NotFound)?.id()))
    }
}
