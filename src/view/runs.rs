//! Goes through many rows on several threads, and keeps their order.

const MOST_THREADS: usize = 4;
const LONGEST_RUN: usize = 4096;

/// Hands what `work` makes of each run of `items` to `take`, in order, until that says no.
/// The first runs are short, so that the first results come at once.
pub(crate) fn in_runs<I: Sync, T: Send>(items: &[I], work: impl Fn(&[I]) -> T + Sync, mut take: impl FnMut(T) -> bool) {
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
    let mut rest = items;
    let mut length = 256;
    let work = &work;
    while !rest.is_empty() {
        let round;
        (round, rest) = rest.split_at(rest.len().min(length * threads));
        let goes_on = std::thread::scope(|scope| {
            let (first, others) = round.split_at(length.min(round.len()));
            let start = |run| (run, std::thread::Builder::new().spawn_scoped(scope, move || work(run)));
            let helpers: Vec<_> = others.chunks(length).map(start).collect();
            let others = helpers.into_iter().map(|(run, helper)| match helper {
                Ok(helper) => helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Err(_) => work(run),
            });
            std::iter::once(work(first)).chain(others).all(&mut take)
        });
        if !goes_on {
            return;
        }
        length = LONGEST_RUN.min(length * 2);
    }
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
