//! How much a spreadsheet may hold. A small file can repeat a cell or a text without end, so these count what it means.

use super::Fault;

const MOST_BYTES: u64 = 1 << 30;
const MOST_CELLS: u64 = 5_000_000;

/// What the sheets of one file have taken so far.
#[derive(Debug, Default)]
pub(super) struct Budget {
    cells: u64,
    text: u64,
}

impl Budget {
    /// For `count` cells that hold `bytes` of text each.
    pub fn spend(&mut self, count: u64, bytes: usize) -> Result<(), Fault> {
        self.cells = self.cells.saturating_add(count);
        self.text = self.text.saturating_add(count.saturating_mul(bytes as u64));
        if self.cells > MOST_CELLS { Err(Fault::TooLarge("5 million filled cells")) } else { check_bytes(self.text) }
    }
}

/// For a file, for all of its unpacked parts, and for the text of its cells.
pub(super) fn check_bytes(bytes: u64) -> Result<(), Fault> {
    if bytes > MOST_BYTES { Err(Fault::TooLarge("1 GiB of content")) } else { Ok(()) }
}
