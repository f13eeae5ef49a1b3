//! Bytes to model and back: encodings, the ReqIF reader and writer, archives, attachments, saving.

mod archive;
mod atomic;
mod attachments;
mod encoding;
mod error;
mod extensions;

mod link;

mod model_files;
mod names;
pub(crate) mod ole;
mod open;
mod package;
mod piece;
mod read;

mod repeated;
mod save;
mod syncing;
#[cfg(test)]
mod tests;
mod unpacking;
mod windows;
mod write;

use crate::base::Progress;

pub(crate) use archive::pack;
pub(crate) use atomic::{replace, write_file};
pub(crate) use attachments::Unavailable;
pub(crate) use error::Error;

pub(crate) use package::{Digest, Draft, Origin, Package};
pub(crate) use windows::{mark_as_received, patiently};
pub(crate) use write::SavedText;
#[cfg(feature = "exports")]
pub(crate) use write::written_alone;

/// The built-in example.
pub(crate) fn sample() -> Result<Package, Error> {
    let name = "door-control-unit.reqifz";
    let files: [(&str, &[u8]); 2] = [
        ("door-control-unit.reqif", include_bytes!("../../assets/sample/door-control-unit.reqif")),
        ("detection-zone.png", include_bytes!("../../assets/sample/detection-zone.png")),
    ];
    let bytes = pack(&files).map_err(|source| Error::Read { path: name.into(), source })?;
    Package::from_bytes(name, bytes, &Progress::default())
}
