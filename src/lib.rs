//! Reads, edits, checks, compares and merges ReqIF, the format in which requirements are exchanged.
//!
//! A [`Document`] keeps every byte that was not edited, never gains a schema error, and holds edits to the sender's
//! access rules. It takes what DOORS, DOORS Next, Polarion and other tools write, faults included.
//!
//! # Reading
//!
//! ```
//! let document = reqdesk::Document::sample()?; // or Document::open("received.reqifz")
//! for specification in document.specifications() {
//!     println!("# {}", specification.title());
//!     for row in specification.rows() {
//!         let Some(object) = row.object() else { continue };
//!         let id = object.visible_id().unwrap_or_default();
//!         let words = object.heading().or(object.text()).unwrap_or_default();
//!         println!("{id:8} {}{words}", "  ".repeat(row.depth()));
//!     }
//! }
//! # Ok::<(), reqdesk::Error>(())
//! ```
//!
//! # Answering
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let reply = folder.path().join("reply.reqifz");
//! let mut document = reqdesk::Document::sample()?; // or Document::open("received.reqifz")
//! document.set("DCU-29", "Supplier Status", &["Agreed"])?;
//!
//! let refused = document.set("DCU-29", "ReqIF.Text", &["Something easier"]);
//! assert!(matches!(refused, Err(reqdesk::Error::Refused(_))));
//!
//! document.save(&reply)?;
//! assert_eq!(reqdesk::Document::open(&reply)?.text("DCU-29", "Supplier Status")?.as_deref(), Some("Agreed"));
//! # Ok(())
//! # }
//! ```
//!
//! [`Document::edit`] makes larger changes and new documents. See also [`Document::check`], [`Document::compare`],
//! [`Document::merge`] and [`Document::carry_over`].
//!
//! # Features
//!
//! All are on by default. With `default-features = false` the crate is the library alone.
//!
//! | Feature | Adds |
//! |---|---|
//! | `exports` | `Document::export`: HTML, Word, PDF, Excel, CSV, SysML, TDL and CDIF; opening SysML models |
//! | `commands` | `main` and the `reqdesk` program, with `exports` |
//! | `window` | the program's window, with `commands` |
#![cfg_attr(not(windows), forbid(unsafe_code))]
#![deny(unsafe_code)]
#![warn(missing_docs)]
// Parts of each layer serve only the window. The build with it finds what nothing uses.
#![cfg_attr(not(feature = "window"), allow(dead_code, unused_imports))]

mod access;
mod base;
mod check;
#[cfg(feature = "commands")]
mod cli;
mod conversion;
#[cfg(feature = "exports")]
mod convert;
mod edit;
mod exchange;
mod format;
mod library;
mod model;
#[cfg(feature = "exports")]
mod picture;
mod richtext;
mod rif;
mod tags;
#[cfg(feature = "commands")]
mod team;
#[cfg(test)]
mod testing;
#[cfg(feature = "window")]
mod ui;
mod view;
#[cfg(feature = "exports")]
mod xmi;
mod xml;

pub use library::*;

/// Runs the `reqdesk` program with this process's arguments.
#[cfg(feature = "commands")]
pub fn main() -> std::process::ExitCode {
    cli::main()
}
