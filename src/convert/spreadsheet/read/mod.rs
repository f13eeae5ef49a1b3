//! Reads a workbook or a CSV file, as people and their programs save them. Goes by content, never by name.

mod binary;
mod limits;
mod numbers;
mod ods;
mod package;
mod separated;
mod table;
mod xlsx;

use std::path::Path;

use encoding_rs::Encoding;

use crate::convert::Error;
use limits::Budget;
use package::Package;

pub(super) use numbers::{moment, shown_number};
pub(crate) use table::Table;
pub(super) use table::{Extra, ExtraKind, Form, Row, SheetCell, column_letters};

#[derive(Debug, Clone)]
pub(crate) struct Book {
    /// The file's.
    pub name: String,
    /// Never none.
    pub tables: Vec<Table>,
    /// What we had to guess, or cannot see.
    pub notes: Vec<String>,
    /// The encoding of a CSV file, if it cannot hold every character.
    pub(super) legacy: Option<&'static Encoding>,
}

/// Why a file cannot be read. Each ends a sentence for the user.
#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("it is damaged, has a password, or is another kind of file ({0})")]
    Damaged(String),
    #[error("it has more than {0}, which is the limit. Split it, or delete what is not needed")]
    TooLarge(&'static str),
    #[error("{0}")]
    Text(String),
}

impl From<crate::xml::Error> for Fault {
    fn from(error: crate::xml::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}

impl Book {
    /// `encoding` names that of a CSV file, which is otherwise worked out.
    pub fn open(path: &Path, encoding: Option<&str>) -> Result<Self, Error> {
        let failed = |source| Error::Failed(crate::format::Error::Read { path: path.to_owned(), source }.to_string());
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        limits::check_bytes(path.metadata().map_err(failed)?.len()).map_err(|fault| unreadable(&name, &fault))?;
        Self::from_bytes(&name, &crate::format::patiently(|| std::fs::read(path)).map_err(failed)?, encoding)
    }

    pub fn from_bytes(name: &str, bytes: &[u8], encoding: Option<&str>) -> Result<Self, Error> {
        let mut book = Self { name: name.to_owned(), tables: Vec::new(), notes: Vec::new(), legacy: None };
        book.read(bytes, encoding).map_err(|fault| unreadable(name, &fault))?;
        book.tables.retain(|table| !table.rows.is_empty());
        if book.tables.is_empty() { Err(Error::Failed(format!("{name} is empty."))) } else { Ok(book) }
    }

    /// The file's name without its extension.
    pub fn stem(&self) -> &str {
        self.name.rsplit_once('.').map_or(&self.name, |(stem, _)| stem)
    }

    fn read(&mut self, bytes: &[u8], encoding: Option<&str>) -> Result<(), Fault> {
        let budget = &mut Budget::default();
        if bytes.starts_with(b"PK\x03\x04") {
            let mut package = Package::open(bytes)?;
            if package.has("content.xml") {
                return ods::read(&mut package, self, budget);
            } else if !package.has("xl/workbook.bin") {
                return xlsx::read(&mut package, self, budget);
            }
        } else if !bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return separated::read(bytes, encoding, self, budget);
        }
        binary::read(bytes, self, budget)
    }
}

fn unreadable(name: &str, fault: &Fault) -> Error {
    Error::Failed(format!("{name} cannot be read as a spreadsheet: {fault}."))
}
