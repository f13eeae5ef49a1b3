//! Excel and CSV: a sheet for people to fill in, the way back from it, and a new document from any sheet.

mod cell;
mod csv;
mod first_text;
pub(crate) mod fresh;
mod grid;
mod habits;
pub(crate) mod import;
mod key;
mod looks;
mod read;
mod review;
mod reword;
#[cfg(test)]
mod tests;
mod xlsx;

pub(super) use csv::write as csv;
pub(crate) use read::{Book, Table};
pub(super) use review::write as review;
pub(super) use xlsx::write as workbook;
