use crate::{
    Benchmark,
    support::{median_and_p99, timed},
};
use bevy_levelforge::{
    kinds::zelda::{Measure, Zelda},
    level::Request,
};

pub const ALL: &[Benchmark] = &[("zelda_checked_room", checked_room)];

/// From request to proved room, on the CPU.
fn checked_room() {
    let usual = || Request::<Zelda>::seed(0);
    let (_, first) = timed(|| usual().generate().unwrap());
    println!("  the first room, with loading the model: {first:.2?}");
    for (name, count, mut request) in [
        ("gan", 500, usual()),
        ("gan, 6 enemies", 200, usual().target(Measure::Enemies, 6.0)),
        (
            "gan, 90 walls and a route of 40",
            50,
            usual().target(Measure::Walls, 90.0).target(Measure::RouteLength, 40.0),
        ),
        ("search", 200, usual().generator("search")),
        ("search, 64x48", 20, usual().size(64, 48)),
    ] {
        let mut time = |seed| {
            request.seed = seed;
            timed(|| request.generate().unwrap()).1
        };
        let (median, p99) = median_and_p99((0..count).map(&mut time).collect());
        println!("  {name}: median {median:.2?}, 99th percentile {p99:.2?}");
    }
}
