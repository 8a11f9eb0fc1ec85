use crate::{
    Benchmark,
    support::{median_and_p99, timed},
};
use bevy_levelforge::{
    kinds::zelda::{Measure, Zelda},
    level::Request,
    search::{Cma, CmaSettings},
};

pub const ALL: &[Benchmark] =
    &[("zelda_checked_room", checked_room), ("cma_against_cmaes", cma_against_cmaes), ("zz", zz)];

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

/// The same problem solved by both, at the size of a latent vector.
fn cma_against_cmaes() {
    const SOLVED: f64 = 1e-9;
    let ellipsoid = |x: &[f64]| x.iter().enumerate().map(|(axis, x)| (1 + axis * axis) as f64 * x * x).sum::<f64>();
    let start = vec![0.5; 32];
    let ours = |seed| {
        let mut search = Cma::new(&start, CmaSettings::new(0.5), seed).unwrap();
        while search.best().is_none_or(|(_, cost)| cost > SOLVED) {
            let costs: Vec<f64> = search.ask().iter().map(|point| ellipsoid(point)).collect();
            search.tell(&costs).unwrap();
        }
        search.evaluations()
    };
    let theirs = |seed| {
        let options = cmaes::CMAESOptions::new(start.clone(), 0.5).fun_target(SOLVED).seed(seed);
        let mut search = options.build(|x: &cmaes::DVector<f64>| ellipsoid(x.as_slice())).unwrap();
        assert!(search.run().overall_best.unwrap().value <= SOLVED);
        search.function_evals() as u64
    };
    let (our_count, our_time) = timed(|| (0..5).map(ours).sum::<u64>());
    let (their_count, their_time) = timed(|| (0..5).map(theirs).sum::<u64>());
    println!("  ours: {our_count} evaluations in {our_time:.2?}; the cmaes crate: {their_count} in {their_time:.2?}");
    println!(
        "  {:.2} times the evaluations, {:.1} times as fast (compare in the release profile: dev optimises only this crate fully)",
        our_count as f64 / their_count as f64,
        their_time.as_secs_f64() / our_time.as_secs_f64()
    );
}
// SCRATCH
fn zz() {
    use bevy_levelforge::level::{Model, Trainable, Training};
    let var = |n: &str| std::env::var(n).ok();
    let file = var("MODEL").unwrap();
    if let Some(set) = var("SET") {
        let mut t = Training::<Zelda>::default();
        if let Some(d) = var("DATA") {
            t.examples = bevy_levelforge::formats::read_examples::<Zelda>(d, None).unwrap();
        }
        t.settings = set
            .split_whitespace()
            .map(|s| {
                let (a, b) = s.split_once('=').unwrap();
                (a.to_owned(), b.to_owned())
            })
            .collect();
        let cpu = || {
            std::fs::read_to_string("/proc/self/stat")
                .unwrap()
                .split(' ')
                .skip(13)
                .take(2)
                .map(|v| v.parse::<f64>().unwrap() / 100.0)
                .collect::<Vec<_>>()
        };
        Zelda::train(&t, &mut |s| {
            if s.done % (s.total / 20).max(1) == 0 || s.done == 1 {
                eprintln!("{:?} {}/{} {}", cpu(), s.done, s.total, s.message)
            }
        })
        .unwrap()
        .save(&file)
        .unwrap();
    }
    let model = Model::load(&file).unwrap();
    for seed in 0..var("N").map_or(1000, |n| n.parse().unwrap()) {
        println!("{}", Request::<Zelda>::seed(seed).model(model.clone()).sample_raw().unwrap());
    }
}
