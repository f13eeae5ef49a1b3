//! Changing a document, under the same rules as in the window.

use super::{AttributeId, Datatype, Document, EditError, LinkId, ObjectId, RowId, SpecificationId, TypeId, TypeKind};
use crate::edit::structure::{self, Deletion};
use crate::edit::{Edited, Rejected, Transaction, links, types};
use crate::model::{self, Content, Field, Id, Kind};
use crate::richtext;
use crate::view::Reading;

/// The steps of one change. [`Document::edit`] gives it.
///
/// A step that fails leaves no trace, so the others can go on without it. Rights are those at the start of the change.
/// In an archive of several documents, new types and specifications go into the first.
pub struct Edit<'a, 'd> {
    transaction: &'a mut Transaction<'d>,
    reading: &'a Reading,
}

/// Where a row goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Position {
    /// As the last of the rows at the top of a specification.
    EndOf(SpecificationId),
    /// As the last of the rows directly below this one.
    Below(RowId),
    /// In front of this row, on its level.
    Before(RowId),
    /// Behind this row and all below it, on its level.
    After(RowId),
}

/// A row that was added, and its object.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct NewRow {
    /// For placing other rows.
    pub row: RowId,
    /// For values and links.
    pub object: ObjectId,
}

impl Document {
    /// Makes all of a change, as one undo step, or none of it.
    ///
    /// ```
    /// use reqdesk::{Datatype, Document, EditError, Position, TypeKind};
    ///
    /// let mut document = Document::new("Brake")?;
    /// let (object, force) = document.edit(|edit| {
    ///     let requirement = edit.add_type(TypeKind::Object, "Requirement")?;
    ///     let text = edit.add_attribute(requirement, "ReqIF.Text", Datatype::Xhtml)?;
    ///     let force = edit.add_attribute(requirement, "Force in kN", Datatype::Integer)?;
    ///     let specification = edit.add_specification("Holding brake")?;
    ///     let new = edit.add_row(Position::EndOf(specification), requirement)?;
    ///     edit.set(new.object, text, "The brake holds the train on a 4 % slope.")?;
    ///     Ok((new.object, force))
    /// })?;
    ///
    /// let refused = document.edit(|edit| edit.set(object, force, "a lot"));
    /// assert!(matches!(refused, Err(EditError::Invalid(_))));
    /// assert!(document.check()?.is_empty());
    /// # Ok::<(), reqdesk::Error>(())
    /// ```
    pub fn edit<T>(&mut self, steps: impl FnOnce(&mut Edit) -> Result<T, EditError>) -> Result<T, EditError> {
        let reading = self.reading.clone();
        let mut failure = None;
        let result = self.apply(|transaction| {
            steps(&mut Edit { transaction, reading: &reading }).map_err(|error| {
                let rejected = Rejected::Invalid(error.to_string());
                failure = Some(error);
                rejected
            })
        });
        // The caller gets their own error back, and not the one that it was passed through the editor as.
        result.map_err(|error| failure.unwrap_or(error))
    }
}

impl Edit<'_, '_> {
    /// Sets a value from text, as if it were typed: `12,5`, `31.03.2026`, `yes`, a choice's name. `""` clears it.
    pub fn set(&mut self, object: ObjectId, attribute: AttributeId, text: &str) -> Result<(), EditError> {
        self.set_choices(object, attribute, &[text])
    }

    /// Sets an enumeration to the choices of these names.
    pub fn set_choices(&mut self, object: ObjectId, attribute: AttributeId, names: &[&str]) -> Result<(), EditError> {
        self.step(&[object.0.into(), attribute.0.into()], |edit| edit.set_texts(object.0.into(), attribute.0, names))
    }

    /// Sets rich text from markup such as `<p>10<sup>6</sup> cycles</p>`.
    pub fn set_xhtml(&mut self, object: ObjectId, attribute: AttributeId, markup: &str) -> Result<(), EditError> {
        self.step(&[object.0.into(), attribute.0.into()], |edit| {
            let definition = edit.model().at(attribute.0);
            if definition.kind() != Some(Kind::Xhtml) {
                return Err(Rejected::Invalid(format!("{} does not hold rich text.", definition.name())));
            }
            let markup = richtext::rewritten(markup)
                .map_err(|why| Rejected::Invalid(format!("ReqIF does not allow this: {why}.")))?;
            edit.set_value(object.0.into(), attribute.0, Some(Content::Text(markup.into())))
        })
    }

    /// Keeps a file with the document, and returns the address by which rich text refers to it.
    ///
    /// It is saved only while some text does.
    pub fn attach(&mut self, name: &str, bytes: &[u8]) -> String {
        self.transaction.attach(name, bytes.into())
    }

    /// Adds an object of a type, and a row that shows it.
    pub fn add_row(&mut self, position: Position, object_type: TypeId) -> Result<NewRow, EditError> {
        let (parent, index) = self.place(position)?;
        self.step(&[object_type.0.into()], |edit| {
            let added = structure::add_row(edit, parent, Some(index), object_type.0)?;
            Ok(NewRow { row: RowId(added.node), object: ObjectId(added.object) })
        })
    }

    /// Moves a row with all below it.
    pub fn move_row(&mut self, row: RowId, position: Position) -> Result<(), EditError> {
        let (parent, index) = self.place(position)?;
        self.step(&[row.0.into()], |edit| structure::move_rows(edit, &[row.0.into()], parent, index))
    }

    /// Removes a row with all below it. An object goes with its last row, and takes its links and comments along.
    pub fn remove_row(&mut self, row: RowId) -> Result<(), EditError> {
        self.step(&[row.0.into()], |edit| Deletion::of(edit.model(), &[row.0.into()]).apply(edit))
    }

    /// Links one object to another.
    pub fn add_link(&mut self, source: ObjectId, target: ObjectId, link_type: TypeId) -> Result<LinkId, EditError> {
        let ids = [source.0.into(), target.0.into(), link_type.0.into()];
        self.step(&ids, |edit| links::add(edit, source.0, target.0, link_type.0).map(LinkId))
    }

    /// Removes a link.
    pub fn remove_link(&mut self, link: LinkId) -> Result<(), EditError> {
        self.step(&[link.0.into()], |edit| links::remove(edit, &[link.0.into()]))
    }

    /// Adds a specification without rows.
    pub fn add_specification(&mut self, title: &str) -> Result<SpecificationId, EditError> {
        self.step(&[], |edit| structure::add_empty_specification(edit, 0, title).map(SpecificationId))
    }

    /// Adds a type without attributes.
    pub fn add_type(&mut self, kind: TypeKind, name: &str) -> Result<TypeId, EditError> {
        self.step(&[], |edit| types::add_type(edit, 0, kind.in_model(), name).map(TypeId))
    }

    /// Adds an attribute with a datatype of its own, whose limits are wide enough for ordinary use.
    pub fn add_attribute(&mut self, owner: TypeId, name: &str, datatype: Datatype) -> Result<AttributeId, EditError> {
        self.step(&[owner.0.into()], |edit| {
            let datatype = types::add_datatype(edit, edit.model()[owner.0].document, datatype.in_model(), name)?;
            types::add_definition(edit, owner.0, name, datatype).map(AttributeId)
        })
    }

    /// Adds a choice to an enumeration.
    pub fn add_choice(&mut self, attribute: AttributeId, name: &str) -> Result<(), EditError> {
        self.step(&[attribute.0.into()], |edit| {
            let definition = edit.model().at(attribute.0);
            match definition.datatype().filter(|datatype| datatype.kind() == Some(Kind::Enumeration)) {
                Some(datatype) => types::add_literal(edit, datatype.id(), name).map(drop),
                None => Err(Rejected::Invalid(format!("{} has no choices.", definition.name()))),
            }
        })
    }

    /// Lets the values of an enumeration have several choices.
    pub fn make_multi_valued(&mut self, attribute: AttributeId) -> Result<(), EditError> {
        self.step(&[attribute.0.into()], |edit| edit.set_field(attribute.0.into(), Field::MultiValued, Some("true")))
    }

    /// Lets a recipient edit these attributes, and nothing else, in a row and all below it. Only the owner may.
    pub fn grant(&mut self, row: RowId, attributes: &[AttributeId]) -> Result<(), EditError> {
        let granted: Vec<model::DefinitionId> = attributes.iter().map(|attribute| attribute.0).collect();
        let ids: Vec<Id> = granted.iter().map(|&id| id.into()).chain([row.0.into()]).collect();
        self.step(&ids, |edit| types::set_rights(edit, &[row.0.into()], false, &granted))
    }

    /// `ids` come from the caller, so they may be anything.
    pub(super) fn step<T>(
        &mut self,
        ids: &[Id],
        step: impl FnOnce(&mut Transaction) -> Edited<T>,
    ) -> Result<T, EditError> {
        if ids.iter().any(|&id| self.transaction.model().get(id).is_none()) {
            return Err(EditError::Unknown);
        }
        let result = self.transaction.whole(step);
        result.map_err(|rejected| EditError::of(self.transaction.model(), self.reading, rejected))
    }

    fn place(&self, position: Position) -> Result<(Id, usize), EditError> {
        let model = self.transaction.model();
        let end_of = |parent: Id| Some((parent, model.get(parent)?.children.len()));
        let beside = |row: RowId| model.get(row.0).and_then(|_| model.position(row.0));
        let place = match position {
            Position::EndOf(specification) => end_of(specification.0.into()),
            Position::Below(row) => end_of(row.0.into()),
            Position::Before(row) => beside(row),
            Position::After(row) => beside(row).map(|(parent, index)| (parent, index + 1)),
        };
        place.ok_or(EditError::Unknown)
    }
}
