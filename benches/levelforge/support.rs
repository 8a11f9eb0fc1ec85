use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

/// The result of some work, and how long it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (result, start.elapsed())
}

/// The median and the 99th percentile of some times.
pub fn median_and_p99(mut times: Vec<Duration>) -> (Duration, Duration) {
    times.sort();
    (times[times.len() / 2], times[times.len() * 99 / 100])
}

/// The most memory that the process has held, where the system tells.
pub fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes = line.and_then(|line| line.split_whitespace().next()?.parse::<f64>().ok());
    kilobytes.map_or("unknown".to_owned(), |kilobytes| format!("{:.0} MB", kilobytes / 1024.0))
}

/// The result of some work, and the least time that it took in so many rounds.
pub fn fastest<T>(rounds: usize, mut work: impl FnMut() -> T) -> (T, Duration) {
    (0..rounds).map(|_| timed(&mut work)).min_by_key(|(_, time)| *time).unwrap()
}

/// The least time of each seed over three rounds, which leaves out most of what other programs took.
pub fn by_seed<T>(seeds: u64, mut work: impl FnMut(u64) -> T) -> Vec<Duration> {
    let mut times = vec![Duration::MAX; seeds as usize];
    for _ in 0..3 {
        for (seed, least) in (0..).zip(&mut times) {
            *least = timed(|| work(seed)).1.min(*least);
        }
    }
    times
}

/// Does some work with so many threads for rayon.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// A path in the papers' data, if there is any.
pub fn reference(path: &str) -> Option<PathBuf> {
    let root = std::env::var_os("LEVELFORGE_REFERENCE");
    if root.is_none() {
        println!("  skipped: LEVELFORGE_REFERENCE does not name the papers' data");
    }
    Some(PathBuf::from(root?).join(path))
}
