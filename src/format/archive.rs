//! ZIP archives, read from memory and written again with every untouched entry copied as it is.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Seek, Write};
use std::sync::{Arc, OnceLock};

use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1252};
use hashbrown::HashMap;
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::Error;

#[derive(Debug, Clone)]
struct Shared(Arc<Vec<u8>>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

/// The packed bytes stay in memory, so attachments outlive the file being moved or overwritten.
#[derive(Debug)]
pub(super) struct Archive {
    pub name: String,
    bytes: Shared,
    zip: ZipArchive<Cursor<Shared>>,
    pub entries: Vec<Entry>,
    /// The entries by path, and by other spellings of it in lower case. Built on first use.
    paths: OnceLock<[HashMap<String, usize>; 2]>,
}

#[derive(Debug)]
pub(super) struct Entry {
    /// With forward slashes, whatever the archive has.
    pub name: String,
    /// As declared. [`Archive::read`] refuses an entry that holds more.
    pub size: u64,
    pub checksum: u32,
}

/// What an entry is filled from.
pub(super) type Filler<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

pub(super) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

impl Archive {
    pub fn open(name: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        let bytes = Shared(Arc::new(bytes));
        let damaged = |error| damaged(name, error);
        let mut zip = ZipArchive::new(Cursor::new(bytes.clone())).map_err(damaged)?;
        let mut entries = Vec::with_capacity(zip.len());
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index).map_err(damaged)?;
            if entry.encrypted() {
                return Err(Error::Encrypted { name: name.to_owned() });
            }
            // Many tools write UTF-8 names without saying so.
            let name = match str::from_utf8(entry.name_raw()) {
                Ok(name) => name.to_owned(),
                Err(_) => entry.name().map_err(damaged)?.into_owned(),
            };
            entries.push(Entry { name: name.replace('\\', "/"), size: entry.size(), checksum: entry.crc32() });
        }
        Ok(Self { name: name.to_owned(), bytes, zip, entries, paths: OnceLock::new() })
    }

    pub fn bytes(&self) -> &[u8] {
        self.bytes.as_ref()
    }

    /// Several entries had one name. Only the last of them is seen, as after unpacking.
    pub fn has_hidden_entries(&self) -> bool {
        self.zip.has_duplicate_names()
    }

    /// The entry with the first of `paths` that there is. Windows ignores letter case, so that is tried next.
    pub fn find(&self, paths: &[String]) -> Option<usize> {
        let [exact, lower] = self.paths.get_or_init(|| self.index());
        let found = paths.iter().find_map(|path| exact.get(path));
        found.or_else(|| paths.iter().find_map(|path| lower.get(&super::names::composed(path).to_lowercase()))).copied()
    }

    fn index(&self) -> [HashMap<String, usize>; 2] {
        let path = |name: &str| name.replace('\\', "/").trim_start_matches("./").trim_start_matches('/').to_owned();
        let [mut exact, mut lower] = [HashMap::new(), HashMap::new()];
        for (index, entry) in self.entries.iter().enumerate() {
            exact.entry(path(&entry.name)).or_insert(index);
            lower.entry(super::names::composed(&path(&entry.name)).to_lowercase()).or_insert(index);
        }
        // A name that is not UTF-8 should be in the DOS code page, but tools write it in their system's.
        for (index, raw) in self.zip.file_names_raw().enumerate().filter(|(_, raw)| str::from_utf8(raw).is_err()) {
            for encoding in [WINDOWS_1252, SHIFT_JIS, GBK] {
                lower.entry(path(&encoding.decode_without_bom_handling(raw).0).to_lowercase()).or_insert(index);
            }
        }
        [exact, lower]
    }

    /// The zip crate counts bytes as they are unpacked, so a size that lies gets no further than an honest one.
    pub fn read(&self, index: usize) -> Result<Vec<u8>, Error> {
        self.read_start(index, u64::MAX)
    }

    /// At most `limit` bytes of an entry.
    pub fn read_start(&self, index: usize, limit: u64) -> Result<Vec<u8>, Error> {
        let mut zip = self.zip.clone();
        let failed = |error| damaged(&format!("{} (entry {})", self.name, self.entries[index].name), error);
        let entry = zip.by_index(index).map_err(failed)?;
        // Deflate packs at most about a thousand bytes into one.
        let packed = entry.compressed_size().min(self.bytes().len() as u64);
        let mut bytes = Vec::new();
        let likely = entry.size().min(limit).min(packed * 1100) as usize;
        bytes
            .try_reserve_exact(likely)
            .map_err(|error| Error::Read { path: (&self.name).into(), source: error.into() })?;
        entry.take(limit).read_to_end(&mut bytes).map_err(|error| failed(error.into()))?;
        Ok(bytes)
    }

    /// Writes the archive with some entries `replaced`, or left out for `None`, and others `added` at the end.
    pub fn write(
        &self,
        out: impl Write + Seek,
        mut replaced: BTreeMap<usize, Option<Filler>>,
        added: Vec<(String, Filler)>,
    ) -> io::Result<()> {
        let mut source = self.zip.clone();
        let mut zip = ZipWriter::new(out).set_auto_large_file();
        zip.set_raw_comment(source.comment().into())?;
        for index in 0..source.len() {
            let entry = source.by_index_raw(index)?;
            match replaced.remove(&index) {
                Some(Some(write)) => {
                    zip.start_file_with_options(options().name(entry.name_raw()))?;
                    write(&mut zip)?;
                }
                Some(None) => {}
                None => zip.raw_copy_file(entry)?,
            }
        }
        finish(zip, added)
    }
}

pub(super) fn write_new(out: impl Write + Seek, entries: Vec<(String, Filler)>) -> io::Result<()> {
    finish(ZipWriter::new(out).set_auto_large_file(), entries)
}

/// An archive of the given files.
pub(crate) fn pack(files: &[(&str, &[u8])]) -> io::Result<Vec<u8>> {
    let mut out = Cursor::new(Vec::new());
    write_new(&mut out, files.iter().map(|&(name, bytes)| (name.to_owned(), copy_of(bytes))).collect())?;
    Ok(out.into_inner())
}

pub(super) fn copy_of<'a>(bytes: impl AsRef<[u8]> + 'a) -> Filler<'a> {
    Box::new(move |out| out.write_all(bytes.as_ref()))
}

fn finish<W: Write + Seek>(mut zip: ZipWriter<W>, entries: Vec<(String, Filler)>) -> io::Result<()> {
    for (name, write) in entries {
        zip.start_file(name, options())?;
        write(&mut zip)?;
    }
    zip.finish()?.flush()
}

fn options() -> SimpleFileOptions {
    let now = jiff::ZonedDateTime::now();
    let [month, day, hour, minute, second] =
        [now.month(), now.day(), now.hour(), now.minute(), now.second()].map(|n| n as u8);
    let time = zip::DateTime::from_date_and_time(now.year() as u16, month, day, hour, minute, second);
    SimpleFileOptions::default().last_modified_time(time.unwrap_or_default())
}

fn damaged(name: &str, error: ZipError) -> Error {
    let reason = match error {
        ZipError::InvalidArchive(reason) if reason.contains("EOCD") => "its end is missing, so it was cut short".into(),
        ZipError::Io(error) => error.to_string(),
        other => other.to_string(),
    };
    Error::DamagedArchive { name: name.to_owned(), reason }
}
