//! Many jobs on all cores, with results in order and few of them in memory.

use bevy_levelforge::level::Error;
use rayon::prelude::*;
use std::time::{Duration, Instant};

const MAX_BATCH: usize = 1024;
/// Batches grow until they take this long, so that results keep coming and cores seldom wait.
const BATCH_TIME: Duration = Duration::from_millis(250);

/// Hands `take` the result of `work` for each job, until it fails.
pub fn in_order<J: Send, R: Send>(
    mut jobs: impl Iterator<Item = J>,
    work: impl Fn(J) -> R + Sync,
    mut take: impl FnMut(R) -> Result<(), Error>,
) -> Result<(), Error> {
    let threads = rayon::current_num_threads();
    let mut size = threads;
    loop {
        let batch: Vec<J> = jobs.by_ref().take(size).collect();
        if batch.is_empty() {
            return Ok(());
        }
        let started = Instant::now();
        let results: Vec<R> = batch.into_par_iter().map(&work).collect();
        if started.elapsed() < BATCH_TIME {
            size = (size * 2).min(MAX_BATCH.max(threads));
        }
        results.into_iter().try_for_each(&mut take)?;
    }
}
