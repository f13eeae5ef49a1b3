//! Bytes to model and back: encodings, the ReqIF reader and writer, archives, attachments, saving.

mod archive;
mod atomic;
mod attachments;
mod encoding;
mod error;
mod extensions;
mod link;
mod names;
pub(crate) mod ole;
mod package;
mod read;
mod save;
#[cfg(test)]
mod tests;
mod write;

#[cfg(test)]
pub(crate) use archive::pack;
pub(crate) use atomic::write_file;
pub(crate) use attachments::{Unavailable, file_name, is_program, media_type};
pub(crate) use error::Error;
pub(crate) use names::{class_name, field_name, parse_class, parse_field};
pub(crate) use package::{Draft, Package, Progress};

/// The most XML that one document may hold.
const MAX_DOCUMENT: u64 = 3 << 30;

/// The built-in example.
pub(crate) fn sample() -> Result<Package, Error> {
    let name = "door-control-unit.reqifz";
    let files: [(&str, &[u8]); 2] = [
        ("door-control-unit.reqif", include_bytes!("../../assets/sample/door-control-unit.reqif")),
        ("detection-zone.png", include_bytes!("../../assets/sample/detection-zone.png")),
    ];
    let bytes = archive::pack(&files).map_err(|source| Error::Read { path: name.into(), source })?;
    Package::from_bytes(name, bytes, &Progress::default())
}
