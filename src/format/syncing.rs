//! Writes a file that ends up on the disk, with the disk at work while the rest is still being written.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::thread::JoinHandle;

/// After each stretch of this length, the disk is told to catch up.
const STRETCH: usize = 8 << 20;

pub(crate) struct Syncing<'a> {
    file: &'a File,
    unsynced: usize,
    running: Option<JoinHandle<io::Result<()>>>,
}

impl<'a> Syncing<'a> {
    pub(super) fn new(file: &'a File) -> Self {
        Self { file, unsynced: 0, running: None }
    }

    /// Returns once all is on the disk.
    pub(super) fn finish(mut self) -> io::Result<()> {
        self.join()?;
        self.file.sync_all()
    }

    /// A system may report a failed write to only one sync, so the result of each counts.
    fn join(&mut self) -> io::Result<()> {
        match self.running.take().map(JoinHandle::join) {
            Some(Ok(result)) => result,
            Some(Err(panic)) => std::panic::resume_unwind(panic),
            None => Ok(()),
        }
    }
}

impl Write for Syncing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.unsynced >= STRETCH && self.running.as_ref().is_none_or(JoinHandle::is_finished) {
            self.join()?;
            self.unsynced = 0;
            // Without a second handle or a thread, the last sync only takes longer.
            let start = |file: File| std::thread::Builder::new().spawn(move || file.sync_data());
            self.running = self.file.try_clone().and_then(start).ok();
        }
        let written = self.file.write(&bytes[..bytes.len().min(STRETCH)])?;
        self.unsynced += written;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Syncing<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

/// After a failure the file is deleted, and Windows keeps it for as long as a handle is open.
impl Drop for Syncing<'_> {
    fn drop(&mut self) {
        if let Some(running) = self.running.take() {
            let _ = running.join();
        }
    }
}

#[test]
fn a_file_of_several_stretches_arrives_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    let bytes = b"0123456".repeat(3 * STRETCH / 7);
    super::write_file(&path, &bytes).unwrap();
    assert!(std::fs::read(&path).unwrap() == bytes);
}
