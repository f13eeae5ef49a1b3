//! Work off the interface's thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, TryRecvError};

use crate::base::Progress;

/// Starts jobs, and knows whether any is running.
#[derive(Clone)]
pub(in crate::ui) struct Jobs {
    ctx: egui::Context,
    /// Each running job holds it. It counts those that were started.
    running: Arc<AtomicUsize>,
}

/// Dropping it cancels the work.
pub(in crate::ui) struct Job<T> {
    pub progress: Arc<Progress>,
    result: Receiver<T>,
}

/// A job ended without a result.
pub(in crate::ui) struct Failed;

impl Jobs {
    pub fn new(ctx: &egui::Context) -> Self {
        Self { ctx: ctx.clone(), running: Arc::default() }
    }

    /// The window repaints when the work is done.
    pub fn start<T: Send + 'static>(&self, work: impl FnOnce(&Progress) -> T + Send + 'static) -> Job<T> {
        self.running.fetch_add(1, Ordering::Relaxed);
        let (sender, result) = mpsc::channel();
        let progress = Arc::new(Progress::default());
        let jobs = self.clone();
        let shared = Arc::clone(&progress);
        // If no thread can be had, the sender is dropped, and polling reports that.
        let _ = std::thread::Builder::new().stack_size(32 << 20).spawn(move || {
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(&shared)));
            drop(outcome.map(move |outcome| sender.send(outcome)));
            jobs.ctx.request_repaint();
            drop(jobs.running);
        });
        Job { progress, result }
    }

    /// For a job that has something to show before it ends.
    pub fn repaint(&self) {
        self.ctx.request_repaint();
    }

    #[cfg(test)]
    pub fn started(&self) -> usize {
        self.running.load(Ordering::Relaxed)
    }

    #[cfg(test)]
    pub fn are_running(&self) -> bool {
        Arc::strong_count(&self.running) > 1
    }
}

/// Takes the outcome of a job that has ended, and the job with it.
pub(in crate::ui) fn finished<T>(job: &mut Option<Job<T>>) -> Option<Result<T, Failed>> {
    let outcome = match job.as_ref()?.result.try_recv() {
        Err(TryRecvError::Empty) => return None,
        outcome => outcome.map_err(|_| Failed),
    };
    *job = None;
    Some(outcome)
}

impl<T> Job<T> {
    /// Holds up the window, so it is only for short work that must not be cut off.
    pub fn wait(self) {
        let _ = self.result.recv();
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
