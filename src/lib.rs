//! A viewer and editor for ReqIF, the format in which requirements are exchanged.
//!
//! The library opens a file, changes what the sender allows, and saves it with every other byte as it was:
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
#![forbid(unsafe_code)]

mod access;
mod base;
mod check;
mod cli;
mod convert;
mod edit;
mod exchange;
mod library;

mod format;
mod model;
mod picture;
mod richtext;
mod rif;
mod tags;
#[cfg(test)]
mod testing;
mod ui;
mod view;
mod xml;

pub use library::{Document, Error};

/// Runs the `reqdesk` program with this process's arguments.
pub fn main() -> std::process::ExitCode {
    cli::main()
}
