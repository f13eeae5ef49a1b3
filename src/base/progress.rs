//! Watching and stopping long work.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

/// Lets another thread watch a long job, and stop it.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    thousandths: AtomicU32,
    cancelled: AtomicBool,
}

impl Progress {
    /// Returns whether to go on.
    pub fn report(&self, done: usize, total: usize) -> bool {
        self.thousandths.store((done as u64 * 1000 / total.max(1) as u64) as u32, Relaxed);
        !self.is_cancelled()
    }

    pub fn fraction(&self) -> f32 {
        self.thousandths.load(Relaxed) as f32 / 1000.0
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}
