//! The companion file: what must last, be seen by colleagues, and never reach the partner.
//!
//! It is a ZIP archive of `companion.json` and the files that this names. `docs/team.md` describes it.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Write};
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::base::{Progress, name_of};
use crate::edit::internal::Table;
use crate::edit::{instant, is_own_stamp, now};
use crate::exchange::prepare::mentions;
use crate::format::{self, Draft, Package};
use crate::model::{Field, Model};
use crate::view::Corrections;

const VERSION: u64 = 1;
const CONTENTS: &str = "companion.json";
/// All entries together may hold this much.
const LIMIT: u64 = 2 << 30;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Companion {
    pub corrections: Corrections,
    pub internal: Table,
    received: Option<Received>,
    /// The oldest first.
    pub sent: Vec<Sent>,
    pub returned: Vec<Returned>,
    /// By the names of their entries, which come from their content.
    #[serde(skip)]
    files: BTreeMap<String, Arc<[u8]>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Received {
    time: String,
    export: String,
    entry: String,
    /// It had been changed since it was exported, and that may have been the user's work.
    #[serde(default)]
    was_edited: bool,
}

/// A file that was prepared for a partner.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sent {
    /// Empty if none was named.
    pub partner: String,
    pub file: String,
    pub time: String,
    export: String,
    entry: String,
}

/// A reply that was merged.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Returned {
    pub partner: String,
    pub file: String,
    pub time: String,
    /// The export of the prepared file that it answered; empty if it was merged against another.
    #[serde(default)]
    answers: String,
}

#[derive(Serialize)]
struct Versioned<'a> {
    version: u64,
    #[serde(flatten)]
    companion: &'a Companion,
}

/// Tells one export of a document from the next. Edits leave it as it is.
pub(super) fn export_of(model: &Model) -> String {
    let mut parts = Vec::new();
    for header in model.documents().map(|document| &model[model.header(document)]) {
        parts.extend([&*header.identifier, header.field(Field::CreationTime).unwrap_or_default().trim()]);
    }
    parts.join(" ")
}

impl Companion {
    /// Counts from 1. A round ends with the first reply after a file was sent.
    pub fn next_round(&self, partner: &str) -> usize {
        let sent = self.sent.iter().filter(|it| it.partner == partner);
        let mut answered = std::collections::BTreeSet::new();
        for reply in self.returned.iter().filter(|it| it.partner == partner) {
            answered.insert(sent.clone().filter(|it| instant(&it.time) <= instant(&reply.time)).count());
        }
        answered.len() + 1
    }

    /// The file that a partner's latest reply answered. Where no reply is on record, the first that they got.
    pub fn last_answered(&self, partner: &str) -> Option<&Sent> {
        let mut sent = self.sent.iter().filter(|it| it.partner == partner);
        match self.returned.iter().rfind(|it| it.partner == partner) {
            Some(reply) if !reply.answers.is_empty() => sent.rfind(|it| it.export == reply.answers),
            Some(reply) => sent.rfind(|it| instant(&it.time) <= instant(&reply.time)),
            None => sent.next(),
        }
    }

    pub fn with(corrections: Corrections, internal: Table) -> Self {
        Self { corrections, internal, ..Self::default() }
    }

    /// The error says what is wrong with it, as the end of a sentence.
    pub(super) fn from_bytes(bytes: &[u8]) -> Result<Self, String> {
        let damaged = |reason: &dyn std::fmt::Display| format!("is damaged ({reason})");
        let mut files = unpack(bytes).map_err(|error| damaged(&error))?;
        let contents = files.remove(CONTENTS).ok_or_else(|| damaged(&format_args!("it has no {CONTENTS}")))?;
        let unreadable = |error: serde_json::Error| damaged(&format_args!("{CONTENTS}: {error}"));
        let json: serde_json::Value = serde_json::from_slice(&contents).map_err(unreadable)?;
        match json["version"].as_u64() {
            Some(VERSION) => {}
            Some(later) if later > VERSION => return Err(format!("was written by a later reqdesk (format {later})")),
            _ => return Err(damaged(&"it has no version")),
        }
        let companion = Self { files, ..serde_json::from_value(json).map_err(unreadable)? };
        if let Some(missing) = companion.entries().find(|entry| !companion.files.contains_key(*entry)) {
            return Err(damaged(&format_args!("it lacks {missing}")));
        }
        Ok(companion)
    }

    pub(super) fn to_bytes(&self) -> io::Result<Vec<u8>> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        zip.start_file(CONTENTS, SimpleFileOptions::default())?;
        zip.write_all(&serde_json::to_vec_pretty(&Versioned { version: VERSION, companion: self })?)?;
        for (name, bytes) in self.files.iter().filter(|(name, _)| self.entries().any(|entry| entry == *name)) {
            // They are archives already.
            zip.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))?;
            zip.write_all(bytes)?;
        }
        Ok(zip.finish()?.into_inner())
    }

    fn entries(&self) -> impl Iterator<Item = &String> {
        self.received.iter().map(|received| &received.entry).chain(self.sent.iter().map(|sent| &sent.entry))
    }

    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Adds what `other` has and this lacks.
    pub fn absorb(&mut self, other: &Self) {
        self.corrections = std::mem::take(&mut self.corrections).over(other.corrections.clone());
        self.internal.absorb(&other.internal);
        self.absorb_files(other);
    }

    /// Like [`Self::absorb`], for what was received, sent and returned.
    pub fn absorb_files(&mut self, other: &Self) {
        // The later is that of the revision which has the file's name now.
        self.received =
            [&other.received, &self.received].into_iter().flatten().max_by_key(|it| instant(&it.time)).cloned();
        for sent in &other.sent {
            if !self.sent.contains(sent) {
                self.sent.push(sent.clone());
            }
        }
        self.sent.sort_by_key(|sent| instant(&sent.time));
        for returned in &other.returned {
            if !self.returned.contains(returned) {
                self.returned.push(returned.clone());
            }
        }
        self.files.extend(other.files.clone());
    }

    /// For a file that another document is about to replace.
    pub(super) fn without_received(&self) -> Self {
        Self { received: None, ..self.clone() }
    }

    /// Whether it holds this document as it was received. A new revision may have taken the file's name since.
    pub fn has_received(&self, model: &Model) -> bool {
        self.kept_of(model).is_some_and(|kept| !kept.was_edited)
    }

    pub(super) fn kept_of(&self, model: &Model) -> Option<&Received> {
        self.received.as_ref().filter(|received| received.export == export_of(model))
    }

    /// Whether [`Self::received`] has something to give for a model as it was opened.
    pub fn knows_received(&self, opened: &Model) -> bool {
        self.has_received(opened) || is_as_sent(opened)
    }

    /// Keeps a file as it is before its first save here.
    pub(super) fn receive(&mut self, opened: &Draft) -> Result<(), format::Error> {
        if self.kept_of(&opened.model).is_some() {
            return Ok(());
        }
        let was_edited = !is_as_sent(&opened.model);
        if was_edited && !is_from_another_tool(&opened.model) {
            return Ok(());
        }
        let export = export_of(&opened.model);
        self.received = Some(Received { time: now(), export, entry: self.keep(opened)?, was_edited });
        Ok(())
    }

    /// For a file that the user has named as the sender's, whatever its times of change suggest.
    pub fn keep_as_received(&mut self, draft: &Draft) -> Result<(), format::Error> {
        let export = export_of(&draft.model);
        self.received = Some(Received { time: now(), export, entry: self.keep(draft)?, was_edited: false });
        Ok(())
    }

    /// The document as it was received: from here, or else as it was opened, if nobody had edited it.
    pub fn received(&self, draft: &Draft, progress: &Progress) -> Result<Option<Draft>, format::Error> {
        match &self.received {
            Some(received) if self.has_received(&draft.package.model) => self.open(&received.entry, progress).map(Some),
            _ => Ok(is_as_sent(&draft.package.model).then(|| draft.as_opened())),
        }
    }

    /// The document before its first save here, whatever had been done to it since its export.
    pub fn first_opened(&self, draft: &Draft, progress: &Progress) -> Result<Option<Draft>, format::Error> {
        match self.kept_of(&draft.package.model) {
            Some(kept) => self.open(&kept.entry, progress).map(Some),
            None => Ok(None),
        }
    }

    pub fn record_sent(&mut self, partner: &str, file: &Path, draft: &Draft) -> Result<(), format::Error> {
        let entry = self.keep(draft)?;
        let export = export_of(&draft.model);
        self.sent.push(Sent { partner: partner.to_owned(), file: name_of(file), time: now(), export, entry });
        Ok(())
    }

    pub fn record_returned(&mut self, partner: &str, file: &Path, base: Option<&Sent>) {
        let answers = base.map(|sent| sent.export.clone()).unwrap_or_default();
        self.returned.push(Returned { partner: partner.to_owned(), file: name_of(file), time: now(), answers });
    }

    pub fn open_sent(&self, sent: &Sent, progress: &Progress) -> Result<Draft, format::Error> {
        self.open(&sent.entry, progress)
    }

    /// The place in [`Self::sent`] of the file that a reply answers: the one whose header it has, or else the latest
    /// for the one partner that it is named after, or else the only one.
    pub fn base_of(&self, reply: &Model, file: &Path) -> Option<usize> {
        let export = export_of(reply);
        let same_header: Vec<_> = (0..self.sent.len()).filter(|&at| self.sent[at].export == export).collect();
        if let Some(&found) = same_header.last() {
            return Some(found);
        }
        let name = name_of(file);
        let mut named = (0..self.sent.len()).rev().filter(|&at| mentions(&name, &self.sent[at].partner));
        match named.next() {
            Some(latest) => named.all(|at| self.sent[at].partner == self.sent[latest].partner).then_some(latest),
            None => (self.sent.len() == 1).then_some(0),
        }
    }

    fn keep(&mut self, draft: &Draft) -> Result<String, format::Error> {
        let bytes = draft.to_archive_bytes()?;
        let entry = format!("files/{:032x}.reqifz", xxhash_rust::xxh3::xxh3_128(&bytes));
        self.files.insert(entry.clone(), bytes.into());
        Ok(entry)
    }

    fn open(&self, entry: &str, progress: &Progress) -> Result<Draft, format::Error> {
        let bytes = self.files.get(entry).map(|bytes| bytes.to_vec()).unwrap_or_default();
        Package::from_bytes("The copy in the companion file", bytes, progress).map(Draft::from)
    }
}

/// A file with the user's work in it would make that work look like the sender's.
fn is_as_sent(model: &Model) -> bool {
    /// Prepare takes a moment between the header and the last row.
    const SECONDS_TO_WRITE: i64 = 10;
    /// Other tools mix times with and without a zone.
    const SECONDS_OF_ZONES: i64 = 24 * 3600;
    let created = |document| model[model.header(document)].field(Field::CreationTime).and_then(instant);
    let created: Vec<_> = model.documents().map(created).collect();
    model.iter().all(|(_, element)| {
        let Some((time, changed)) = element.field(Field::LastChange).and_then(|it| Some((it, instant(it)?))) else {
            return true;
        };
        let leeway = if is_own_stamp(time) { SECONDS_TO_WRITE } else { SECONDS_OF_ZONES };
        match created[element.document as usize] {
            Some(created) => changed.as_second() <= created.as_second() + leeway,
            None => !is_own_stamp(time),
        }
    })
}

/// A document that was begun in reqdesk has no earlier state that anyone else would care for.
fn is_from_another_tool(model: &Model) -> bool {
    !model[model.header(0)].field(Field::ToolId).is_some_and(|tool| tool.trim().starts_with("reqdesk"))
}

fn unpack(bytes: &[u8]) -> io::Result<BTreeMap<String, Arc<[u8]>>> {
    let mut zip = ZipArchive::new(Cursor::new(bytes))?;
    let mut files = BTreeMap::new();
    let mut room = LIMIT;
    for index in 0..zip.len() {
        let mut entry = zip.by_index(index)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let mut content = Vec::new();
        room -= (&mut entry).take(room).read_to_end(&mut content)? as u64;
        if room == 0 {
            return Err(io::Error::other("it holds more than 2 GiB"));
        }
        files.insert(name, content.into());
    }
    Ok(files)
}
