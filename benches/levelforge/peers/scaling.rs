use crate::support::{on_threads, timed};
use bevy_levelforge::prelude::*;
use rayon::prelude::*;
use std::time::Duration;

/// A batch of default requests on one thread and on two. `LEVELFORGE_BATCH` shortens it.
pub fn two_threads<K: Kind>() {
    let count: u64 = std::env::var("LEVELFORGE_BATCH").map_or(1000, |count| count.parse().unwrap());
    let make = |seed| {
        let proved = Request::<K>::seed(seed).generate().unwrap();
        (proved.level().clone(), proved.proof().clone())
    };
    make(count);
    let batch = |threads| on_threads(threads, || timed(|| (0..count).into_par_iter().map(make).collect::<Vec<_>>()));
    let (mut one, mut two, mut spent) = (Duration::MAX, Duration::MAX, Duration::ZERO);
    // A short batch is run again, and its best time counts.
    while spent < Duration::from_secs(4) {
        let ((alone, time_alone), (shared, time_shared)) = (batch(1), batch(2));
        assert!(alone == shared, "threads changed a level");
        (one, two, spent) = (one.min(time_alone), two.min(time_shared), spent + time_alone + time_shared);
    }
    println!(
        "  {count} identical levels: {one:.2?} on one thread, {two:.2?} on two: {:.2}x",
        one.div_duration_f64(two)
    );
}
