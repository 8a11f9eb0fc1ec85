use crate::{
    Benchmark,
    support::{by_seed, median_and_p99},
};
use bevy_levelforge::{
    kinds::zelda::{Measure, Zelda},
    level::Request,
};

pub const ALL: &[Benchmark] = &[("zelda_checked_room", checked_room)];

/// From request to proved room, on the CPU.
fn checked_room() {
    let usual = || Request::<Zelda>::seed(0);
    for (name, count, mut request) in [
        ("gan, 6 enemies", 200, usual().target(Measure::Enemies, 6.0)),
        (
            "gan, 90 walls and a route of 40",
            21,
            usual().target(Measure::Walls, 90.0).target(Measure::RouteLength, 40.0),
        ),
        ("search", 200, usual().generator("search")),
    ] {
        let make = |seed| {
            request.seed = seed;
            request.generate().unwrap()
        };
        let (median, p99) = median_and_p99(by_seed(count, make));
        println!("  {name}: median {median:.2?}, 99th percentile {p99:.2?}");
    }
}
