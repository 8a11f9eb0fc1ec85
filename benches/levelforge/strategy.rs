#[path = "../../tests/it/strategy/oracle.rs"]
mod oracle;

use crate::{
    Benchmark,
    support::{median_and_p99, on_threads, peak_memory, timed},
};
use bevy_levelforge::{
    kinds::strategy::{Dataset, Measure, Method, Options, Rules, Strategy, expand},
    level::{Generation, Grid, Kind, Measure as _, Outcome, Request, Rng},
};
use std::time::Duration;

pub const ALL: &[Benchmark] = &[
    ("strategy-novelty", million_by_novelty),
    ("strategy-requests", requests),
    ("strategy-targets", targets),
    ("strategy-expansion", expansion),
];

const BALANCES: [Measure; 3] = [Measure::ResourceFairness, Measure::BaseSafetyBalance, Measure::ExplorationBalance];

pub fn million() {
    let (set, time) = on_threads(1, || timed(|| Dataset::evolve(Method::FiCpa, 1_000_000, 1)));
    let (maps, share) = (set.maps().len(), 100.0 * set.feasible_share());
    println!("  {maps} feasible maps ({share:.1}% of all) by FI-CPA on one thread: {time:.2?}, peak {}", peak_memory());
}

fn million_by_novelty() {
    for method in [Method::FiRandom, Method::Fins] {
        let (set, time) = timed(|| Dataset::evolve(method, 1_000_000, 1));
        println!("  {method}: a million feasible maps ({:.1}% of all) in {time:.2?}", 100.0 * set.feasible_share());
    }
}

pub fn measures() {
    let maps: Vec<Grid> = Dataset::evolve(Method::FiCpa, 200_000, 1).maps().step_by(50).collect();
    let rules = Rules::default();
    let fastest = |sum: &dyn Fn(&Grid) -> f64| {
        let rounds = (0..9).map(|_| timed(|| maps.iter().map(sum).sum::<f64>()));
        rounds.min_by_key(|&(_, time)| time).map(|(total, time)| (total, time / maps.len() as u32)).unwrap()
    };
    let (our_sum, ours) = fastest(&|map| Strategy::measures(map, &rules)[..16].iter().map(|(_, value)| value).sum());
    let (their_sum, theirs) = fastest(&|map| oracle::features(map).iter().sum());
    assert!((our_sum - their_sum).abs() < 1e-6);
    let ratio = theirs.as_secs_f64() / ours.as_secs_f64();
    println!("  all measures of an 8x8 map: {ours:.2?}; the queue-based oracle: {theirs:.2?}; {ratio:.1}x");
}

/// The map, and the time of each step.
fn stepped(request: Request<Strategy>) -> (Grid, Vec<Duration>) {
    let (generation, start) = timed(|| Generation::start(request));
    let (mut generation, mut steps) = (generation.unwrap(), vec![start]);
    loop {
        let (outcome, time) = timed(|| generation.step().unwrap());
        steps.push(time);
        if let Outcome::Done(map) = outcome {
            return (map.level().clone(), steps);
        }
    }
}

fn requests() {
    let cases = [
        ("fins", 8, 2, 1, 50),
        ("fi-random", 8, 2, 1, 50),
        ("fi-cpa", 16, 2, 1, 30),
        ("fi-cpa", 32, 4, 1, 30),
        ("fi-cpa", 64, 8, 1, 10),
        ("fi-cpa", 80, 2, 10, 20),
    ];
    for (generator, side, players, detail, count) in cases {
        let mut options = Options::default();
        options.detail = detail;
        let request = |seed| Request::seed(seed).generator(generator).size(side, side).rules(Rules::players(players));
        let runs: Vec<(Grid, Vec<Duration>)> =
            (0..count).map(|seed| stepped(request(seed).options(options.clone()))).collect();
        let (median, p99) = median_and_p99(runs.iter().map(|(_, steps)| steps.iter().sum()).collect());
        let (_, step) = median_and_p99(runs.iter().flat_map(|(_, steps)| steps.clone()).collect());
        let rules = Rules::players(players);
        let least = BALANCES
            .map(|balance| runs.iter().map(|(map, _)| Strategy::measure(map, &rules, balance)).fold(1.0, f64::min));
        println!(
            "  {generator} {side}x{side}, {players} players, detail {detail}, {count} maps: median {median:.1?}, \
             p99 {p99:.1?}, p99 of a step {step:.1?}; least balances {least:.2?}"
        );
    }
}

/// Targets are values that another map is known to have, drawn evenly over their whole range.
fn targets() {
    let small: Vec<Grid> = Dataset::evolve(Method::FiCpa, 1_000_000, 9).maps().step_by(10).collect();
    let large = || Request::<Strategy>::seed(9).generator("fi-cpa").size(32, 32).rules(Rules::players(4));
    let mut options = Options::default();
    (options.fair, options.evaluations) = (false, Some(10_000));
    let mut generation = Generation::start(large().options(options)).unwrap();
    while let Outcome::Working = generation.step().unwrap() {}
    let archive = generation.archive().unwrap().cells;
    let known_large: Vec<Grid> = archive.rows().take(16).flatten().flatten().map(|(map, _)| map.clone()).collect();

    let mut rng = Rng::new(1);
    for (name, known, request, each) in
        [("8x8", &small, Request::seed(0), 20), ("32x32, 4 players", &known_large, large(), 3)]
    {
        let values: Vec<Vec<(Measure, f64)>> =
            known.iter().map(|map| Strategy::measures(map, &request.rules)).collect();
        let mut singles: Vec<Vec<(Measure, f64)>> = Vec::new();
        for index in 0..Measure::ALL.len() {
            let column = || values.iter().map(|all| all[index]);
            let (low, high) =
                column().fold((1.0f64, 0.0f64), |(low, high), (_, value)| (value.min(low), value.max(high)));
            for step in 0..each {
                let aim = low + (high - low) * f64::from(step) / f64::from(each - 1);
                singles.push(Vec::from_iter(column().min_by(|a, b| (a.1 - aim).abs().total_cmp(&(b.1 - aim).abs()))));
            }
        }
        let triples = (0..5 * each).map(|_| {
            let mut all = rng.pick(&values).unwrap().clone();
            rng.shuffle(&mut all);
            all[..3].to_vec()
        });
        for (kind, sets) in [("one target", singles), ("three targets", triples.collect())] {
            let (mut met, mut times) = (0, Vec::new());
            for (seed, targets) in (0..).zip(&sets) {
                let mut request =
                    targets.iter().fold(request.clone(), |all, &(measure, value)| all.target(measure, value));
                request.seed = seed;
                let (map, time) = timed(|| request.generator("fi-cpa").generate());
                match map {
                    Ok(map) => {
                        met += usize::from(targets.iter().all(|&(m, value)| (map.measure(m) - value).abs() < 0.050_001))
                    }
                    Err(error) => println!("    {error}"),
                }
                times.push(time);
            }
            let (median, p99) = median_and_p99(times);
            println!("  {name}, {kind}: {met} of {} met within 0.05; median {median:.1?}, p99 {p99:.1?}", sets.len());
        }
    }
}

fn expansion() {
    for (fair, scale) in [(true, 4), (true, 8), (false, 4), (false, 8)] {
        let mut options = Options::default();
        options.fair = fair;
        let (mut losses, mut times) = (Vec::new(), Vec::new());
        for seed in 0..200 {
            let sketch =
                Request::<Strategy>::seed(seed).generator("fi-cpa").options(options.clone()).generate().unwrap();
            let (map, time) = timed(|| expand(&sketch, scale, seed));
            times.push(time);
            let loss = |map: bevy_levelforge::level::Proved<Strategy>| {
                BALANCES.iter().map(|&balance| sketch.measure(balance) - map.measure(balance)).fold(0.0, f64::max)
            };
            losses.extend(map.ok().map(loss));
        }
        let (mean, worst) =
            (losses.iter().sum::<f64>() / losses.len() as f64, losses.iter().copied().fold(0.0, f64::max));
        println!(
            "  8x8 times {scale}, fair {fair}: {} of 200 expanded; balance lost: mean {mean:.3}, worst {worst:.3}; median {:.1?}",
            losses.len(),
            median_and_p99(times).0
        );
    }
}
