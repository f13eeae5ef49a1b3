//! Goes through many rows on all cores, and keeps their order.

use std::sync::mpsc;

/// More would only wait for the one thread that takes the results, and hold memory meanwhile.
const MOST_THREADS: usize = 16;
const FIRST_RUN: usize = 256;
const LONGEST_RUN: usize = 4096;

/// Hands what `work` makes of each run of `items` to `take`, in order, until that says no.
/// The first runs are short, so that the first results come at once.
pub(crate) fn in_runs<I: Sync, T: Send>(items: &[I], work: impl Fn(&[I]) -> T + Sync, take: impl FnMut(T) -> bool) {
    let mut runs = Vec::new();
    let mut rest = items;
    while !rest.is_empty() {
        let length = (items.len() - rest.len()).clamp(FIRST_RUN, LONGEST_RUN);
        let run;
        (run, rest) = rest.split_at(length.min(rest.len()));
        runs.push(run);
    }
    in_order(&runs, |run| work(run), take);
}

/// Hands what `work` makes of each job to `take`, in order, until that says no. The work goes on while `take` runs,
/// but no more than two jobs ahead on each thread.
pub(crate) fn in_order<J: Sync, T: Send>(jobs: &[J], work: impl Fn(&J) -> T + Sync, mut take: impl FnMut(T) -> bool) {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = cores.min(MOST_THREADS).min(jobs.len());
    let work = &work;
    std::thread::scope(|scope| {
        let mut helpers = Vec::new();
        for first in (0..threads).filter(|_| threads > 1) {
            let (sender, results) = mpsc::sync_channel(1);
            let help = move || jobs[first..].iter().step_by(threads).all(|job| sender.send(work(job)).is_ok());
            // Rich text is read by recursion, which needs as much stack here as on the main thread.
            let started = std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, help);
            helpers.push(started.ok().map(|_| results));
        }
        for (number, job) in jobs.iter().enumerate() {
            let result = match helpers.get(number % threads) {
                // A helper ends early only by a panic, which the scope passes on.
                Some(Some(results)) => results.recv().ok(),
                _ => Some(work(job)),
            };
            if !result.is_some_and(&mut take) {
                break;
            }
        }
    });
}

#[test]
fn every_item_comes_once_and_in_order_until_the_end_or_a_no() {
    let items: Vec<_> = (0..20_000).collect();
    for most in [1, 700, usize::MAX] {
        let mut seen = Vec::new();
        in_runs(&items, <[i32]>::to_vec, |run| {
            seen.extend(run);
            seen.len() < most
        });
        assert!(items.starts_with(&seen) && seen.len() >= most.min(items.len()) && (seen == items) == (most > 700));
    }
}
