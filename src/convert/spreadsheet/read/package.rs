//! The parts of a zipped workbook.

use std::io::{Cursor, Read};
use std::sync::Arc;

use hashbrown::HashMap;

use super::{ExtraKind, Fault, limits};

pub(super) struct Package<'a> {
    archive: zip::ZipArchive<Cursor<&'a [u8]>>,
    /// Each part's place, by its name in lower case.
    parts: HashMap<String, usize>,
    /// One picture may be shown many times.
    pictures: HashMap<String, Arc<[u8]>>,
    unpacked: u64,
}

fn damaged(error: impl ToString) -> Fault {
    Fault::Damaged(error.to_string())
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut parts = HashMap::new();
        let mut size: u64 = 0;
        for index in 0..archive.len() {
            let part = archive.by_index_raw(index).map_err(damaged)?;
            size = size.saturating_add(part.size());
            parts.insert(String::from_utf8_lossy(part.name_raw()).replace('\\', "/").to_lowercase(), index);
        }
        limits::check_bytes(size)?;
        Ok(Self { archive, parts, pictures: HashMap::new(), unpacked: 0 })
    }

    pub fn has(&self, name: &str) -> bool {
        self.parts.contains_key(&name.to_lowercase())
    }

    pub fn text(&mut self, name: &str) -> Result<String, Fault> {
        let bytes = self.bytes(name)?;
        if let Some((encoding, _)) = encoding_rs::Encoding::for_bom(&bytes)
            && encoding != encoding_rs::UTF_8
        {
            return Ok(encoding.decode(&bytes).0.into_owned());
        }
        String::from_utf8(bytes).map_err(|_| damaged(format!("{name} is not text")))
    }

    /// One that is not in the file is only a drawing that we cannot get at.
    pub fn picture(&mut self, name: &str) -> Result<ExtraKind, Fault> {
        if !self.has(name) {
            return Ok(ExtraKind::Drawing(String::new()));
        }
        if !self.pictures.contains_key(name) {
            let bytes = self.bytes(name)?;
            self.pictures.insert(name.to_owned(), bytes.into());
        }
        Ok(ExtraKind::Picture { name: crate::base::file_name(name), bytes: Arc::clone(&self.pictures[name]) })
    }

    fn bytes(&mut self, name: &str) -> Result<Vec<u8>, Fault> {
        let index = *self.parts.get(&name.to_lowercase()).ok_or_else(|| damaged(format!("it has no {name}")))?;
        let part = self.archive.by_index(index).map_err(damaged)?;
        let size = part.size();
        self.unpacked += size;
        limits::check_bytes(self.unpacked)?;
        // One byte more, so that the checksum is reached, and a part that is larger than it says is found out.
        let mut bytes = Vec::new();
        part.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 == size { Ok(bytes) } else { Err(damaged(format!("{name} has the wrong size"))) }
    }
}
