use super::python;
use crate::support::timed;
use bevy_levelforge::{
    level::Rng,
    search::{Cma, CmaSettings, MapElites, Parents, Problem, Score, Settings},
};
use serde_json::json;
use std::hint::black_box;

const SEEDS: u64 = 5;

/// The archive's cells along each measure.
const SIDE: usize = 100;
const SIGMA: f64 = 0.5;
const BATCH: usize = 540;
const BATCHES: usize = 1000;
const EDGE: f64 = 5.12;
const CENTRE: f64 = 0.4 * EDGE;

/// The sphere with a linear projection as its measures (Fontaine et al., 2020).
struct Sphere<const DIMENSIONS: usize>;

impl<const DIMENSIONS: usize> Problem for Sphere<DIMENSIONS> {
    type Solution = [f64; DIMENSIONS];

    fn create(&self, rng: &mut Rng) -> Self::Solution {
        std::array::from_fn(|_| SIGMA * rng.normal())
    }

    fn breed(&self, parents: &Parents<'_, Self::Solution>, rng: &mut Rng, children: &mut Vec<Self::Solution>) {
        children.push(mutated(parents.pick(rng), rng));
    }

    fn score(&self, point: &Self::Solution, _: &mut Rng) -> Score {
        let bin = |half: &[f64]| {
            let sum: f64 = half.iter().map(|&x| if x.abs() > EDGE { EDGE / x } else { x }).sum();
            let share = (sum / (EDGE * half.len() as f64) + 1.0) / 2.0;
            ((share * SIDE as f64) as usize).min(SIDE - 1)
        };
        let (first, second) = point.split_at(DIMENSIONS / 2);
        let cost: f64 = point.iter().map(|x| (x - CENTRE).powi(2)).sum();
        let worst = (EDGE + CENTRE).powi(2) * DIMENSIONS as f64;
        Score::feasible(bin(first) * SIDE + bin(second), 100.0 * (1.0 - cost / worst))
    }
}

fn mutated<const DIMENSIONS: usize>(parent: &[f64; DIMENSIONS], rng: &mut Rng) -> [f64; DIMENSIONS] {
    let mut child = *parent;
    rng.perturb(&mut child, SIGMA);
    child
}

/// Each run's result and seconds.
type Runs = Vec<(f64, f64)>;

fn runs(run: impl Fn(u64) -> f64) -> Runs {
    (1..=SEEDS).map(|seed| timed(|| run(seed))).map(|(result, time)| (result, time.as_secs_f64())).collect()
}

/// Prints the mean result with its standard error, and how `ours` compare.
fn compare(name: &str, what: &str, theirs: &Runs, ours: &Runs) {
    let mean = |runs: &Runs, part: fn(&(f64, f64)) -> f64| runs.iter().map(part).sum::<f64>() / runs.len() as f64;
    let (result, seconds) = (mean(theirs, |run| run.0), mean(theirs, |run| run.1));
    let variance = theirs.iter().map(|run| (run.0 - result).powi(2)).sum::<f64>() / (theirs.len() - 1) as f64;
    print!("    {name}: {what} {result:.0} ± {:.0} in {seconds:.4} s", (variance / theirs.len() as f64).sqrt());
    if !std::ptr::eq(ours, theirs) {
        let (speed, share) = (seconds / mean(ours, |run| run.1), mean(ours, |run| run.0) / result);
        print!("; ours is {speed:.1}x as fast, with {share:.3}x the {what}");
    }
    println!();
}

/// With few dimensions the loop itself takes the time, and with many the mutation.
pub fn map_elites() {
    illuminate::<4>();
    illuminate::<20>();
}

fn illuminate<const DIMENSIONS: usize>() {
    let task = json!({
        "seeds": SEEDS, "dimensions": DIMENSIONS, "side": SIDE, "sigma": SIGMA,
        "batch": BATCH, "batches": BATCHES,
    });
    let Some(theirs) = python("map_elites", task) else { return };
    let ours = runs(|seed| {
        let mut settings = Settings::new(SIDE * SIDE);
        (settings.initial, settings.batch, settings.job) = (BATCH, BATCH, BATCH);
        let mut search = MapElites::new(Sphere::<DIMENSIONS>, settings, seed);
        (0..BATCHES).for_each(|_| _ = search.step());
        search.archives().feasible.elites().map(|(_, elite)| elite.fitness).sum()
    });
    println!("  {DIMENSIONS} dimensions, {} evaluations", BATCH * BATCHES);
    compare("ours", "QD score", &ours, &ours);
    compare("pyribs", "QD score", &theirs, &ours);
    // No loop could be faster than the mutations and scores that it asks for.
    let bare = runs(|seed| {
        let (mut rng, parent) = (Rng::new(seed), [0.0; DIMENSIONS]);
        for _ in 0..BATCH * BATCHES {
            let child = mutated(black_box(&parent), &mut rng);
            black_box(Sphere.score(&child, &mut rng));
        }
        0.0
    });
    let seconds = |runs: &Runs| runs.iter().map(|run| run.1).sum::<f64>();
    println!("    with no loop or archive at all, ours would be {:.1}x as fast", seconds(&theirs) / seconds(&bare));
}

/// Each library with its own defaults, on a sphere and on an ellipsoid of condition 10^6.
pub fn cma() {
    const SOLVED: f64 = 1e-9;
    const STEP: f64 = 0.5;
    for (dimensions, condition) in [(32, 1.0), (60, 1.0), (32, 1e6), (60, 1e6)] {
        let scales: Vec<f64> =
            (0..dimensions).map(|axis| f64::powf(condition, axis as f64 / (dimensions - 1) as f64)).collect();
        let cost = |point: &[f64]| point.iter().zip(&scales).map(|(x, scale)| scale * x * x).sum::<f64>();
        let start = vec![0.5; dimensions];
        let ours = runs(|seed| {
            let mut search = Cma::new(&start, CmaSettings::new(STEP), seed).unwrap();
            while search.best().is_none_or(|(_, cost)| cost > SOLVED) {
                let costs: Vec<f64> = search.ask().iter().map(|point| cost(point)).collect();
                search.tell(&costs).unwrap();
            }
            search.evaluations() as f64
        });
        let cmaes = runs(|seed| {
            let options = cmaes::CMAESOptions::new(start.clone(), STEP).fun_target(SOLVED).seed(seed);
            let mut search = options.build(|point: &cmaes::DVector<f64>| cost(point.as_slice())).unwrap();
            assert!(search.run().overall_best.unwrap().value <= SOLVED);
            search.function_evals() as f64
        });
        println!("  {dimensions} dimensions, condition {condition}");
        compare("ours", "evaluations", &ours, &ours);
        compare("cmaes", "evaluations", &cmaes, &ours);
        let task = json!({ "seeds": SEEDS, "start": start, "step": STEP, "scales": scales, "solved": SOLVED });
        if let Some(pycma) = python("cma_es", task) {
            compare("pycma", "evaluations", &pycma, &ours);
        }
    }
}
