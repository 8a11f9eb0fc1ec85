//! What the default request of each kind costs, and how that grows.

use crate::{
    Benchmark,
    support::{by_seed, median_and_p99, peak_memory, timed},
};
use bevy_levelforge::prelude::*;
use std::time::Duration;

pub const ALL: &[Benchmark] = &[
    ("request_strategy", || usual_and_large::<Strategy>(500, |request| request.size(26, 25))),
    ("request_zelda", || usual_and_large::<Zelda>(500, |request| request.size(50, 38))),
    ("request_dungeon", || usual_and_large::<Dungeon>(200, |request| request.target(dungeon::Measure::Rooms, 80.0))),
    ("request_platformer", || {
        usual_and_large::<Platformer>(500, |request| request.options(platformer::Options::default().segments(60)))
    }),
    ("request_physics", physics_requests),
    #[cfg(feature = "cli")]
    ("command_line", command_line),
];

/// Prints what some seeds of a request take, and gives the median.
fn measure<K: Kind>(what: &str, count: u64, request: impl Fn(Request<K>) -> Request<K>) -> Duration {
    let make = |seed| request(Request::seed(seed)).generate().unwrap();
    let (_, first) = timed(|| make(0));
    let (median, p99) = median_and_p99(by_seed(count, make));
    println!("  {count} {what}: first {first:.2?}, median {median:.2?}, p99 {p99:.2?}, peak {}", peak_memory());
    median
}

fn usual_and_large<K: Kind>(count: u64, enlarge: fn(Request<K>) -> Request<K>) {
    let usual = measure::<K>("usual", count, |request| request);
    let large = measure("ten times the size", count / 40, enlarge);
    println!("  growth: {:.1}x", large.div_duration_f64(usual));
}

/// Ten times a usual level's blocks would not fit its world, so growth starts from a small one.
fn physics_requests() {
    measure::<Physics>("usual", 100, |request| request);
    let [small, large] = [8.0, 80.0].map(|blocks| {
        measure::<Physics>(&format!("of {blocks} blocks"), 9, |request| {
            request.target(physics::Measure::Blocks, blocks)
        })
    });
    println!("  growth: {:.1}x", large.div_duration_f64(small));
}

/// From starting the program to its end, with one level printed.
#[cfg(feature = "cli")]
fn command_line() {
    for kind in [Strategy::NAME, Zelda::NAME, Dungeon::NAME, Platformer::NAME, Physics::NAME] {
        let run = |seed: u64| {
            let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_levelforge"));
            let (output, time) =
                timed(|| command.args(["generate", kind, "--seed", &seed.to_string()]).output().unwrap());
            assert!(output.status.success() && !output.stdout.is_empty());
            time
        };
        let (median, slowest) = median_and_p99((0..21).map(run).collect());
        println!("  {kind}: median {median:.1?}, slowest of 21 {slowest:.1?}");
    }
}
