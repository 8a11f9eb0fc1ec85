use crate::{
    Benchmark,
    support::{fastest, median_and_p99, timed},
};
use bevy_levelforge::{
    kinds::physics::{Measure, Physics},
    level::{Generation, Kind, Outcome, Request},
};

pub const ALL: &[Benchmark] = &[("physics_stability", stability), ("physics_generate", generate)];

/// The aim is under 5 ms.
fn stability() {
    let times = (0..30).map(|seed| {
        let request = Request::<Physics>::seed(seed).target_within(Measure::Blocks, 40.0, 0.0);
        let tower = request.generate().expect("the builder makes 40 blocks");
        fastest(3, || Physics::verdicts(tower.level(), tower.rules())).1
    });
    let (median, worst) = median_and_p99(times.collect());
    println!("  a stability check of 40 blocks: median {median:.2?}, slowest of 30 {worst:.2?}");
}

/// The aim is under 1 s on two cores.
fn generate() {
    for name in Physics::GENERATORS {
        let (mut levels, mut steps, mut last_steps) = (Vec::new(), Vec::new(), Vec::new());
        for seed in 0..100 {
            let mut generation = Generation::start(Request::<Physics>::seed(seed).generator(*name)).expect("it starts");
            let ((), time) = timed(|| {
                loop {
                    match timed(|| generation.step().expect("it finds a level")) {
                        (Outcome::Done(_), time) => break last_steps.push(time),
                        (_, time) => steps.push(time),
                    }
                }
            });
            levels.push(time);
        }
        for (what, times) in [
            ("a level with its proof", levels),
            ("a step", steps),
            ("the last step, which replays the proof", last_steps),
        ] {
            let (median, p99) = median_and_p99(times);
            println!("  {name}, {what}: median {median:.2?}, 99th percentile {p99:.2?}");
        }
    }
}
