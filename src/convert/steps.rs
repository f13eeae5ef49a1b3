//! Counts a job's rows through all of its stages, and spreads them over the cores.

use std::ops::Range;

use super::Error;
use crate::base::Progress;

/// Each thread holds a few runs, so short ones keep the memory small.
const RUN: usize = 128;

pub(super) struct Steps<'a> {
    pub progress: &'a Progress,
    done: usize,
    total: usize,
}

impl<'a> Steps<'a> {
    pub fn new(progress: &'a Progress, total: usize) -> Self {
        Self { progress, done: 0, total }
    }

    /// For a pass that the total does not count, and that can be cancelled all the same.
    pub fn uncounted(&self) -> Self {
        Self::new(self.progress, 0)
    }

    pub fn step(&mut self) -> Result<(), Error> {
        self.advance(1)
    }

    fn advance(&mut self, rows: usize) -> Result<(), Error> {
        self.done += rows;
        if self.total > 0 {
            self.progress.report(self.done.min(self.total), self.total);
        }
        if self.progress.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Has `work` done on runs of `rows` on several threads, and hands the results to `take` in order.
    pub fn in_runs<T: Send>(
        &mut self,
        rows: Range<usize>,
        work: impl Fn(Range<usize>) -> T + Sync,
        mut take: impl FnMut(T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let runs: Vec<_> = rows.clone().step_by(RUN).map(|start| start..rows.end.min(start + RUN)).collect();
        let mut outcome = Ok(());
        let take = |(length, result)| {
            outcome = self.advance(length).and_then(|()| take(result));
            outcome.is_ok()
        };
        crate::base::in_order(&runs, |run| (run.len(), work(run.clone())), take);
        outcome
    }
}
