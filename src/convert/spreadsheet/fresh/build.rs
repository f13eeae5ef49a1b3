//! Makes the document that a mapping describes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::outline::{self, Placed};
use super::written::Written;
use super::{Mapped, Mapping, Use, text};
use crate::base::{Progress, media_type};
use crate::convert::spreadsheet::habits::Habits;
use crate::convert::spreadsheet::read::{Extra, ExtraKind, Form, SheetCell, column_letters};
use crate::convert::spreadsheet::{Table, csv, grid};
use crate::convert::{Error, Steps};
use crate::edit::{Edited, Rejected, Transaction, content_from_text, structure, template, types};
use crate::format::Draft;
use crate::model::{
    Class, Content, DefinitionId, Field, Kind, Model, ObjectId, Ref, Role, Section, TypeId, TypeKind, Value,
};
use crate::view::{self, Reading, Scope, Sheet};
use crate::xml::{escape_attribute, escape_text};
use crate::{picture, richtext};

const HEADING: &str = "ReqIF.ChapterName";
const NOTES: &str = "Cell notes";

pub(crate) struct Built {
    pub draft: Draft,
    /// What [`Mapping::account`] could not know beforehand.
    pub notes: Vec<String>,
}

/// What becomes of a column of levels or chapter numbers.
#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    Dropped,
    Kept,
}

impl Mapping {
    pub fn build(&self, table: &Table, title: &str, progress: &Progress) -> Result<Built, Error> {
        if self.rows == 0 {
            return Err(Error::Failed(format!("The sheet has no rows below its titles in row {}.", self.header)));
        } else if self.column(Use::Text).or(self.column(Use::Heading)).is_none() {
            return Err(Error::Failed("Say which column holds the requirements’ text.".into()));
        }
        let rows = outline::placed(self, table);
        let mut built = self.make(table, &rows, title, Numbers::Dropped, progress)?;
        let numbered: Vec<_> =
            self.columns.iter().filter(|mapped| matches!(mapped.used_as, Use::Level | Use::Number)).collect();
        let is_reproduced = numbered.iter().all(|mapped| reproduces(&built.draft.model, &rows, mapped));
        if !is_reproduced {
            drop(built);
            built = self.make(table, &rows, title, Numbers::Kept, progress)?;
        }
        for Mapped { title, column, .. } in numbered {
            let fate = if is_reproduced {
                "is no attribute, since the numbering reproduces it"
            } else {
                "is kept as an attribute too, since the numbering differs from it"
            };
            built.notes.push(format!("Column {}, “{title}”, gives the chapters. It {fate}.", column_letters(*column)));
        }
        Ok(built)
    }

    fn make(
        &self,
        table: &Table,
        rows: &[Placed],
        title: &str,
        numbers: Numbers,
        progress: &Progress,
    ) -> Result<Built, Error> {
        let mut notes = Vec::new();
        let mut written = None;
        let frame = template::build(title, |edit| {
            let row_type = types::add_type(edit, 0, TypeKind::Object, "Requirement")?;
            let mut builder = Builder {
                edit,
                mapping: self,
                table,
                row_type,
                columns: BTreeMap::new(),
                added: BTreeMap::new(),
                unfit: Vec::new(),
            };
            builder.define(numbers)?;
            written = Some(builder.fill(rows, title, progress)?);
            notes = builder.notes();
            Ok(())
        });
        let draft = match (frame, written) {
            (Ok(frame), Some(written)) => written.into_draft(frame),
            (frame, _) => frame,
        };
        match draft {
            Ok(draft) => Ok(Built { draft, notes }),
            Err(_) if progress.is_cancelled() => Err(Error::Cancelled),
            Err(rejected) => Err(Error::Failed(sentence(&rejected))),
        }
    }
}

/// Whether the document shows each row with the number or at the level that the column gives it.
fn reproduces(model: &Model, rows: &[Placed], mapped: &Mapped) -> bool {
    let Some(&scope) = Scope::all(model).first() else { return false };
    let sheet = Sheet::new(model, &Reading::new(model), scope);
    let mut top_level = None;
    for (index, (placed, row)) in rows.iter().zip(&sheet.rows).enumerate() {
        let Some(entry) = placed.row.get(&mapped.column).filter(|_| placed.heading != Some(mapped.column)) else {
            continue;
        };
        let is_same = match outline::depth(mapped.used_as, entry) {
            Some(level) if mapped.used_as == Use::Level => {
                level <= row.depth + 1 && level == row.depth + *top_level.get_or_insert(level)
            }
            _ => text(entry).trim_end_matches('.') == sheet.number(index),
        };
        if !is_same {
            return false;
        }
    }
    true
}

fn sentence(rejected: &Rejected) -> String {
    view::explain(&Model::default(), &Reading::default(), rejected)
}

struct Builder<'a, 'e> {
    edit: &'a mut Transaction<'e>,
    mapping: &'a Mapping,
    table: &'a Table,
    row_type: TypeId,
    /// The attribute of each column that has one, and how the column spells numbers and dates.
    columns: BTreeMap<u32, (DefinitionId, Habits)>,
    /// The attributes that no column stands for, by name.
    added: BTreeMap<String, DefinitionId>,
    /// The addresses of the cells that were kept beside their columns.
    unfit: Vec<String>,
}

impl Builder<'_, '_> {
    fn define(&mut self, numbers: Numbers) -> Edited {
        for mapped in &self.mapping.columns {
            let (name, kind) = match mapped.used_as {
                Use::Level | Use::Number if numbers == Numbers::Kept => (&*mapped.title, Kind::String),
                Use::Skip | Use::Level | Use::Number => continue,
                Use::Id => ("ReqIF.ForeignID", Kind::String),
                Use::Heading => (HEADING, Kind::Xhtml),
                Use::Text => ("ReqIF.Text", Kind::Xhtml),
                Use::Attribute(kind) => (&*mapped.title, kind),
            };
            let entries = self.mapping.entries(self.table, mapped.column);
            let choices = entries
                .iter()
                .filter(|entry| kind == Kind::Enumeration && !matches!(entry.form, Form::Error | Form::Unseen));
            let definition = self.attribute(name, kind, choices.map(|entry| text(entry)))?;
            self.columns.insert(mapped.column, (definition, Habits::learn(&entries).corrected(self.mapping.spelling)));
        }
        Ok(())
    }

    /// With a datatype of its own.
    fn attribute<'c>(
        &mut self,
        name: &str,
        kind: Kind,
        choices: impl Iterator<Item = &'c str>,
    ) -> Edited<DefinitionId> {
        let model = self.edit.model();
        let name =
            grid::first_free(name, |name| model[self.row_type].children.iter().all(|&id| model[id].name() != name));
        let datatype = types::add_datatype(self.edit, 0, kind, &name)?;
        let mut seen = BTreeSet::new();
        for choice in choices.filter(|choice| seen.insert(*choice)) {
            types::add_literal(self.edit, datatype, choice)?;
        }
        if kind == Kind::Real {
            self.edit.set_field(datatype.into(), Field::Accuracy, Some("20"))?;
        }
        types::add_definition(self.edit, self.row_type, &name, datatype)
    }

    /// A rich text that is made when it is first needed.
    fn added(&mut self, name: &str) -> Edited<DefinitionId> {
        if let Some(&definition) = self.added.get(name) {
            return Ok(definition);
        }
        let definition = self.attribute(name, Kind::Xhtml, std::iter::empty())?;
        self.added.insert(name.to_owned(), definition);
        Ok(definition)
    }

    fn of_use(&self, used_as: Use) -> Option<DefinitionId> {
        self.columns.get(&self.mapping.column(used_as)?).map(|(definition, _)| *definition)
    }

    fn fill(&mut self, rows: &[Placed], title: &str, progress: &Progress) -> Edited<Written> {
        let specification_type = types::add_type(self.edit, 0, TypeKind::Specification, "Specification")?;
        let section = self.edit.model().section(0, Section::Specifications);
        let mut specification = self.edit.blank(Class::Specification, section);
        specification.set_refs(Role::Type, [Ref::to(specification_type)]);
        specification.set_field(Field::LongName, Some(&crate::xml::allowed_text(title)));
        let specification = self.edit.add(section, None, specification)?;

        let mut extras = BTreeMap::<_, Vec<_>>::new();
        for extra in &self.table.extras {
            extras.entry(self.mapping.home_of(extra, rows)).or_default().push(extra);
        }
        let mut written = Written::new(structure::add_row(self.edit, specification, None, self.row_type)?, rows.len());
        let object = written.model_row.object;
        let mut steps = Steps::new(progress, rows.len());
        for (index, placed) in rows.iter().enumerate() {
            steps.step().map_err(|error| Rejected::Invalid(error.to_string()))?;
            self.row(object, placed)?;
            for extra in extras.remove(&Some(index)).unwrap_or_default() {
                self.extra(object, extra)?;
            }
            let level = written.add(self.edit.model(), placed.parent)?;
            self.edit.check_depth(specification, level)?;
            while let Some(definition) = self.edit.model()[object].values.last().and_then(Value::definition_id) {
                self.edit.put_value(object.into(), definition, None)?;
            }
        }
        Ok(written)
    }

    fn row(&mut self, object: ObjectId, placed: &Placed) -> Edited {
        for (&column, entry) in placed.row {
            if placed.heading == Some(column) {
                let definition = self.of_use(Use::Heading).map_or_else(|| self.added(HEADING), Ok)?;
                self.set(object, definition, &without_bold(entry), Habits::default())?;
            } else if placed.unfit == Some(column) && !self.mapping.keeps_unfit {
                return Err(self.refusal(placed, column, &format!("“{}” tells no depth.", text(entry))));
            } else if let Some(&(definition, habits)) = self.columns.get(&column)
                && let Err(rejected) = self.set(object, definition, entry, habits)
            {
                if !self.mapping.keeps_unfit && !matches!(entry.form, Form::Error | Form::Unseen) {
                    let reason = match &rejected {
                        Rejected::Ambiguous(readings) => format!(
                            "This could mean {}. Say how the sheet spells its dates and decimals.",
                            readings.join(" or ")
                        ),
                        other => sentence(other),
                    };
                    return Err(self.refusal(placed, column, &reason));
                }
                let beside = self.added(&format!("{} (as written)", self.title(column)))?;
                self.set(object, beside, entry, habits)?;
                self.unfit.push(self.table.address(placed.number, column));
            }
        }
        Ok(())
    }

    fn set(&mut self, object: ObjectId, definition: DefinitionId, entry: &SheetCell, habits: Habits) -> Edited {
        let kind = self.edit.model()[definition].kind().unwrap_or(Kind::String);
        let words = match kind {
            Kind::Xhtml if let Some(markup) = entry.markup() => {
                return self.edit.set_value(object.into(), definition, Some(Content::Text(markup.into())));
            }
            Kind::String if self.of_use(Use::Id) != Some(definition) => {
                csv::unguarded(&entry.text_with_addresses()).to_owned()
            }
            Kind::String | Kind::Xhtml => text(entry).to_owned(),
            _ => habits.read(kind, entry)?,
        };
        let content = content_from_text(self.edit.model().at(definition), words.trim())?;
        self.edit.set_value(object.into(), definition, content)
    }

    fn title(&self, column: u32) -> String {
        let mapped = self.mapping.columns.iter().find(|mapped| mapped.column == column);
        mapped.map_or_else(|| format!("Column {}", column_letters(column)), |mapped| mapped.title.clone())
    }

    fn refusal(&self, placed: &Placed, column: u32, reason: &str) -> Rejected {
        let address = self.table.address(placed.number, column);
        let title = self.title(column);
        Rejected::Invalid(format!(
            "{address}: {reason} You can correct the cell, take “{title}” as plain text, or keep unfit cells as text."
        ))
    }

    /// A picture goes below the words of its cell, or else of its row.
    fn extra(&mut self, object: ObjectId, extra: &Extra) -> Edited {
        let (definition, markup) = match &extra.kind {
            ExtraKind::Note(words) => {
                (self.added(NOTES)?, richtext::from_plain(&format!("{}: {words}", self.title(extra.column))))
            }
            ExtraKind::Picture { name, bytes } => {
                let own = self.columns.get(&extra.column).map(|(definition, _)| *definition);
                let rich =
                    own.filter(|&own| self.edit.model()[own].kind() == Some(Kind::Xhtml)).or(self.of_use(Use::Text));
                (rich.map_or_else(|| self.added("Pictures"), Ok)?, format!("<div>{}</div>", self.picture(name, bytes)))
            }
            ExtraKind::Drawing(_) => return Ok(()),
        };
        let before = self.edit.model()[object].value(definition).map(|value| value.text().to_owned());
        let markup = before.map_or_else(|| markup.clone(), |before| format!("<div>{before}{markup}</div>"));
        self.edit.set_value(object.into(), definition, Some(Content::Text(markup.into())))
    }

    /// Every reader can show a PNG, so any other picture gets one as its fallback (clause 10.8.20).
    fn picture(&mut self, name: &str, bytes: &Arc<[u8]>) -> String {
        let object = |address: &str, fallback: &str| {
            format!(
                "<object data=\"{}\" type=\"{}\">{fallback}</object>",
                escape_attribute(address),
                media_type(address)
            )
        };
        let mut fallback = escape_text(name);
        if media_type(name) != "image/png"
            && let Ok(decoded) = picture::decode(Arc::clone(bytes))
        {
            fallback = object(&self.edit.attach("preview.png", picture::to_png(&decoded.image).into()), &fallback);
        }
        object(&self.edit.attach(name, Arc::clone(bytes)), &fallback)
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.added.contains_key(NOTES) {
            notes.push(format!("The notes on cells are in the attribute “{NOTES}”."));
        }
        if let Some(first) = self.unfit.first() {
            let cells = view::counted(self.unfit.len(), "cell");
            notes.push(format!(
                "{cells} did not fit, first {first}. Each is kept beside its column, in an attribute “… (as written)”."
            ));
        }
        notes
    }
}

/// A heading is bold as it is.
fn without_bold(entry: &SheetCell) -> SheetCell {
    let mut runs = entry.runs.clone();
    for (_, style) in &mut runs {
        style.bold = false;
    }
    if runs.is_empty() { entry.clone() } else { SheetCell::formatted(runs, Form::Text) }
}
