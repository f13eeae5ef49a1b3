//! The formats of other programs, each in a module of its own, whichever way it goes.
//!
//! HTML, Word and PDF are three ways to write one [`report::Report`], so that they cannot differ in what they say. The
//! formats of modelling and test tools share an [`outline::Outline`] likewise.

mod cdif;
pub(crate) mod clipboard;
mod docx;
mod formula;
mod html;
mod images;
mod look;
mod outline;
mod pdf;
mod remarks;
mod report;
mod selection;
pub(crate) mod spreadsheet;
mod steps;
mod sysml;
mod tdl;
#[cfg(test)]
mod tests;
mod xmi;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use crate::base::Progress;
use crate::exchange::Diff;
use crate::exchange::comments::{self, Comments, Thread};
use crate::format::Draft;
use crate::model::Model;
use crate::view::{Corrections, Nesting, Reading, RowKind, Scope};
use report::Report;
use selection::Chosen;
use steps::Steps;

pub(crate) use outline::{LinkRole, link_types};
pub(crate) use selection::{Columns, Selection};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Docx,
    Pdf,
    Html,
    Xlsx,
    Csv,
    Xmi,
    Uml,
    Sysml,
    Tdl,
    Cdif,
}

/// Whom a format is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Document,
    Spreadsheet,
    /// Modelling and test tools.
    Model,
}

impl Format {
    pub const ALL: [Self; 10] = [
        Self::Docx,
        Self::Pdf,
        Self::Html,
        Self::Xlsx,
        Self::Csv,
        Self::Xmi,
        Self::Uml,
        Self::Sysml,
        Self::Tdl,
        Self::Cdif,
    ];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Docx => "docx",
            Self::Pdf => "pdf",
            Self::Html => "html",
            Self::Xlsx => "xlsx",
            Self::Csv => "csv",
            Self::Xmi => "xmi",
            Self::Uml => "uml",
            Self::Sysml => "sysml",
            Self::Tdl => "tdl",
            Self::Cdif => "cdif",
        }
    }

    /// What users call it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Docx => "Word",
            Self::Pdf => "PDF",
            Self::Html => "Web page",
            Self::Xlsx => "Excel",
            Self::Csv => "CSV",
            Self::Xmi => "SysML (XMI)",
            Self::Uml => "Papyrus",
            Self::Sysml => "SysML v2",
            Self::Tdl => "TDL",
            Self::Cdif => "CDIF",
        }
    }

    /// What it is good for.
    pub fn purpose(self) -> &'static str {
        match self {
            Self::Docx => "A document that can be edited further.",
            Self::Pdf => "Pages to read and print, with contents and bookmarks.",
            Self::Html => "One file that any browser opens.",
            Self::Xlsx => "Colleagues fill in the tinted cells, and you import the sheet again.",
            Self::Csv => "Plain rows for any spreadsheet. They can be imported again too.",
            Self::Xmi => "Requirements and links as a SysML 1.6 model, for Cameo and other modelling tools.",
            Self::Uml => "Requirements and links as a SysML 1.6 model for Eclipse Papyrus.",
            Self::Sysml => "Requirements and links as SysML v2 text.",
            Self::Tdl => "A test objective for each requirement, in the XMI form of ETSI’s Test Description Language.",
            Self::Cdif => "Rows and links as a CDIF transfer, for older CASE tools.",
        }
    }

    /// The extensions that a report can have, the usual one first.
    pub fn report_extensions() -> Vec<&'static str> {
        let mut formats = Self::ALL.to_vec();
        formats.retain(|format| format.family() == Family::Document);
        formats.sort_by_key(|&format| format != Self::Pdf);
        formats.into_iter().map(Self::extension).collect()
    }

    /// The one that a file's name asks for.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        Self::ALL
            .into_iter()
            .find(|format| format.extension() == extension)
            .or((extension == "htm").then_some(Self::Html))
    }

    /// Says that a file's name asks for none, and which there are.
    pub fn unknown(path: &Path) -> String {
        let endings = Self::ALL.into_iter().map(|format| format!(".{}", format.extension()));
        crate::view::unknown("format for", &path.display().to_string(), endings)
    }

    pub fn family(self) -> Family {
        match self {
            Self::Docx | Self::Pdf | Self::Html => Family::Document,
            Self::Xlsx | Self::Csv => Family::Spreadsheet,
            Self::Xmi | Self::Uml | Self::Sysml | Self::Tdl | Self::Cdif => Family::Model,
        }
    }

    /// Whether it tells kinds of link apart, and so uses [`Options::links`].
    pub fn has_link_roles(self) -> bool {
        matches!(self, Self::Xmi | Self::Uml | Self::Sysml)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Layout {
    /// Headings and running text, with each row's attributes below it.
    #[default]
    Document,
    /// A column for each attribute.
    Table,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Options {
    pub selections: Vec<Selection>,
    pub corrections: Corrections,
    pub layout: Layout,
    /// Review comments stand with the rows that they are about.
    pub comments: bool,
    /// A workbook's cells are unlocked whatever the sender allows.
    pub owner: bool,
    /// CSV has semicolons and decimal commas, as Excel expects in much of Europe.
    pub semicolons: bool,
    /// XMI has the tags `Id` and `Text`, as Cameo spells them.
    pub cameo: bool,
    /// What the links of a type mean, by its name. The others are guessed.
    pub links: BTreeMap<String, LinkRole>,
}

/// What an export could not carry over, in sentences for the user.
pub(crate) type Notes = Vec<String>;

/// An export that is held in memory.
#[derive(Debug)]
pub(crate) struct Exported {
    pub bytes: Vec<u8>,
    pub notes: Notes,
}

impl Exported {
    pub fn of(write: impl FnOnce(&mut dyn Write) -> Result<Notes, Error>) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        let notes = write(&mut bytes)?;
        Ok(Self { bytes, notes })
    }
}

/// Replaces a file by what `write` gives, all at once or not at all.
pub(crate) fn to_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<Notes, Error>) -> Result<Notes, Error> {
    let mut outcome = Ok(Notes::new());
    let written = crate::format::replace(path, |out| {
        match write(out) {
            Ok(notes) => outcome = Ok(notes),
            Err(Error::Unwritable(error)) => return Err(error),
            Err(error) => {
                outcome = Err(error);
                return Err(std::io::ErrorKind::Other.into());
            }
        }
        Ok(())
    });
    let notes = outcome?;
    written.map_err(Error::File)?;
    Ok(notes)
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("Cancelled.")]
    Cancelled,
    /// A sentence for the user.
    #[error("{0}")]
    Failed(String),
    #[error("The output cannot be written: {0}.")]
    Unwritable(#[from] std::io::Error),
    #[error(transparent)]
    File(crate::format::Error),
}

/// Refuses to export over the file that was opened, which may be a model and have an export's extension.
pub(crate) fn check_target(draft: &Draft, path: &Path) -> Result<(), Error> {
    if draft.package.is_at(path) {
        return Err(Error::Failed(format!(
            "{} is the file that was opened. Export under another name.",
            path.display()
        )));
    }
    Ok(())
}

/// What is exported unless the user chooses: all but the specification that holds review comments.
pub(crate) fn usual_scopes(model: &Model) -> Vec<Scope> {
    let is_review = |scope: &Scope| matches!(scope, Scope::Specification(id) if comments::is_review(model.at(*id)));
    let scopes: Vec<_> = Scope::all(model).into_iter().filter(|scope| !is_review(scope)).collect();
    // A workbook needs a sheet, even if that has no rows.
    if scopes.is_empty() { vec![Scope::Unplaced] } else { scopes }
}

pub(crate) fn export(
    draft: &Draft,
    options: &Options,
    format: Format,
    out: &mut dyn Write,
    progress: &Progress,
) -> Result<Notes, Error> {
    let reading = &Reading::corrected(&draft.model, options.corrections.clone());
    let choose = |selection| Chosen::new(&draft.model, reading, selection, progress);
    let chosen: Vec<_> = options.selections.iter().map(choose).collect::<Result<_, _>>()?;
    // XMI goes through the rows once for its elements, and again for their stereotypes.
    let stages = if matches!(format, Format::Xmi | Format::Uml) { 2 } else { 1 };
    let steps = &mut Steps::new(progress, stages * chosen.iter().map(|part| part.rows.len()).sum::<usize>());
    let comments = &if options.comments { Comments::read(&draft.model) } else { Comments::default() };
    let source = Source { draft, reading, options, chosen: &chosen, comments };
    match format {
        Format::Xlsx => spreadsheet::workbook(source, out, steps),
        Format::Csv => spreadsheet::csv(source, out, steps),
        Format::Docx | Format::Pdf | Format::Html => {
            write(report::specifications(source, format, &mut steps.uncounted())?, format, out, steps)
        }
        Format::Xmi if options.cameo => xmi::write(source, xmi::Flavour::Cameo, out, steps),
        Format::Xmi => xmi::write(source, xmi::Flavour::Omg, out, steps),
        Format::Uml => xmi::write(source, xmi::Flavour::Papyrus, out, steps),
        Format::Sysml => sysml::write(source, out, steps),
        Format::Tdl => tdl::write(source, out, steps),
        Format::Cdif => cdif::write(source, out, steps),
    }
}

/// How many rows an export has, and how many of them are read as requirements.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct RowCount {
    pub rows: usize,
    pub requirements: usize,
}

pub(crate) fn count_rows(
    model: &Model,
    reading: &Reading,
    selections: &[Selection],
    progress: &Progress,
) -> Result<RowCount, Error> {
    let mut count = RowCount::default();
    for selection in selections {
        let chosen = Chosen::new(model, reading, selection, progress)?;
        for row in chosen.rows.iter().map(|&row| &chosen.sheet.rows[row]).filter(|row| row.in_table.is_none()) {
            let nesting = Nesting::of(!model[row.key].children.is_empty());
            let kind = row.object.map(|id| reading.kind(model.at(id), nesting));
            count.rows += 1;
            count.requirements += usize::from(kind == Some(RowKind::Requirement));
        }
    }
    Ok(count)
}

/// A report of review comments, as a document or a spreadsheet.
pub(crate) fn review(
    model: &Model,
    reading: &Reading,
    threads: &[Thread],
    format: Format,
    out: &mut dyn Write,
    progress: &Progress,
) -> Result<Notes, Error> {
    let steps = &mut Steps::new(progress, 2 * threads.len());
    let entries = report::entries(model, reading, threads, steps)?;
    match format.family() {
        Family::Spreadsheet => {
            let sheet = spreadsheet::review(model, &entries, format)?;
            out.write_all(&sheet.bytes)?;
            Ok(sheet.notes)
        }
        Family::Document => write(report::review(model, reading, &entries), format, out, steps),
        Family::Model => Err(Error::Failed("Review comments are written as .html, .docx, .pdf, .xlsx or .csv.".into())),
    }
}

/// A report of what changed, as HTML, Word or PDF.
pub(crate) fn comparison(
    diff: &Diff,
    format: Format,
    out: &mut dyn Write,
    progress: &Progress,
) -> Result<Notes, Error> {
    let steps = &mut Steps::new(progress, 2 * diff.changes.len());
    write(report::comparison(diff, steps)?, format, out, steps)
}

fn write(mut report: Report, format: Format, out: &mut dyn Write, steps: &mut Steps) -> Result<Notes, Error> {
    let mut of_format = Notes::new();
    match format {
        Format::Html => html::write(&report, out, steps)?,
        Format::Docx => docx::write(&report, out, steps)?,
        Format::Pdf => out.write_all(&pdf::write(&report, steps, &mut of_format)?)?,
        _ => return Err(Error::Failed("A comparison is written as .html, .docx or .pdf.".into())),
    }
    Ok([report.take_notes(), of_format].concat())
}

/// All that an export of specifications is made from.
#[derive(Clone, Copy)]
struct Source<'a> {
    draft: &'a Draft,
    reading: &'a Reading,
    options: &'a Options,
    chosen: &'a [Chosen],
    /// None, unless they are wanted.
    comments: &'a Comments,
}

/// Such as `1F4E79`.
fn hex([red, green, blue]: crate::richtext::Colour) -> String {
    format!("{:06X}", u32::from_be_bytes([0, red, green, blue]))
}
