//! A limit on the work for one drawing, since a record of twenty bytes can ask for millions of pixels.
//! Work is counted, not timed, so that a file looks the same on every machine. The unit is one plainly filled pixel.

use resvg::tiny_skia::Path;

const TOTAL: u64 = 3_000_000_000;
const MAX_POINTS: usize = 100_000;

/// A pixel that is decoded, sampled or mixed one by one.
pub(super) const SLOW_PIXEL: u64 = 25;

pub(super) struct Budget {
    left: u64,
}

impl Budget {
    pub fn new() -> Self {
        Self { left: TOTAL }
    }

    pub fn spend(&mut self, work: u64) -> Option<()> {
        self.left = self.left.checked_sub(work)?;
        Some(())
    }

    /// Pays for walking the edges of a path over so many rows of pixels.
    pub fn spend_on_edges(&mut self, path: &Path, rows: u32) -> Option<()> {
        let points = path.points();
        if points.len() > MAX_POINTS {
            return None;
        }
        let travel: f32 = points.windows(2).map(|pair| (pair[1].y - pair[0].y).abs().min(rows as f32)).sum();
        let count = points.len() as u64;
        // Any two edges may cross, and then have to change places.
        self.spend(1000 + count * 100 + count * count / 8 + travel as u64 * 20)
    }
}
