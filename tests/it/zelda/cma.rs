use bevy_levelforge::search::{Cma, CmaSettings};

const SOLVED: f64 = 1e-9;
const LIMIT: u64 = 30_000;

fn sphere(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

/// Badly scaled, and along other axes than the coordinates'.
fn skewed_ellipsoid(x: &[f64]) -> f64 {
    (0..x.len()).map(|i| 1e4_f64.powf(i as f64 / (x.len() - 1) as f64) * x[..=i].iter().sum::<f64>().powi(2)).sum()
}

fn rosenbrock(x: &[f64]) -> f64 {
    x.windows(2).map(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2)).sum()
}

fn run(cost: impl Fn(&[f64]) -> f64, start: &[f64], settings: CmaSettings, seed: u64) -> Cma {
    let mut search = Cma::new(start, settings, seed).unwrap();
    while search.best().is_none_or(|(_, best)| best > SOLVED) && search.evaluations() < LIMIT && !search.is_stalled() {
        let costs: Vec<f64> = search.ask().iter().map(|point| cost(point)).collect();
        search.tell(&costs).unwrap();
    }
    search
}

/// The median evaluations to a solution over some seeds; runs that find none count as endless.
fn median(evaluations: impl Fn(u64) -> Option<u64>) -> u64 {
    let mut counts: Vec<u64> = (0..5).map(|seed| evaluations(seed).unwrap_or(u64::MAX)).collect();
    counts.sort();
    counts[2]
}

#[test]
fn it_needs_no_more_evaluations_than_the_cmaes_crate() {
    for (cost, dimensions) in [(sphere as fn(&[f64]) -> f64, 32), (sphere, 2), (skewed_ellipsoid, 10), (rosenbrock, 8)]
    {
        let start = vec![0.5; dimensions];
        let ours = median(|seed| {
            let search = run(cost, &start, CmaSettings::new(0.5), seed);
            (search.best()?.1 <= SOLVED).then_some(search.evaluations())
        });
        let theirs = median(|seed| {
            let options = cmaes::CMAESOptions::new(start.clone(), 0.5).fun_target(SOLVED).seed(seed);
            let mut search = options.build(|x: &cmaes::DVector<f64>| cost(x.as_slice())).unwrap();
            (search.run().overall_best?.value <= SOLVED).then_some(search.function_evals() as u64)
        });
        println!("{dimensions} dimensions: {ours} evaluations against {theirs}");
        assert!(theirs < LIMIT && ours as f64 <= 1.15 * theirs as f64, "{ours} against {theirs}");
    }
}

#[test]
fn points_keep_to_the_bounds_and_find_a_minimum_on_them() {
    let bounds = vec![(1.0, 2.0), (-1.0, 4.0), (-3.0, -2.0)];
    let cost = |point: &[f64]| {
        assert!(point.iter().zip(&bounds).all(|(value, (low, high))| (low..=high).contains(&value)), "{point:?}");
        sphere(point) - 5.0
    };
    let mut settings = CmaSettings::new(3.0);
    settings.bounds = bounds.clone();
    assert!(run(cost, &[2.0, 3.0, -2.5], settings, 1).best().unwrap().1 <= SOLVED);
}

#[test]
fn the_seed_decides_the_points() {
    let points = |seed| run(rosenbrock, &[0.0; 3], CmaSettings::new(0.5), seed).ask().to_vec();
    assert_eq!(points(1), points(1));
    assert_ne!(points(1), points(2));
}

#[test]
fn costs_with_no_minimum_leave_the_points_finite() {
    for cost in [(|x| x[0]) as fn(&[f64]) -> f64, |_| 1.0, |_| f64::INFINITY, sphere] {
        let mut search = Cma::new(&[0.0; 2], CmaSettings::new(1.0), 1).unwrap();
        for _ in 0..5000 {
            let costs: Vec<f64> = search.ask().iter().map(|point| cost(point)).collect();
            search.tell(&costs).unwrap();
        }
        assert!(search.ask().concat().iter().all(|value| value.is_finite()));
    }
}

#[test]
fn bad_settings_and_costs_are_named() {
    let blamed = |start: &[f64], step, population, bounds: &[(f64, f64)]| {
        let mut settings = CmaSettings::new(step);
        (settings.population, settings.bounds) = (population, bounds.to_vec());
        Cma::new(start, settings, 0).unwrap_err().setting_name().unwrap().to_owned()
    };
    assert_eq!(blamed(&[], 1.0, None, &[]), "start");
    assert_eq!(blamed(&[f64::NAN], 1.0, None, &[]), "start");
    assert_eq!(blamed(&[0.0], 0.0, None, &[]), "step");
    assert_eq!(blamed(&[0.0], 1.0, Some(1), &[]), "population");
    assert_eq!(blamed(&[0.0], 1.0, None, &[(1.0, 2.0)]), "bounds");
    let mut search = Cma::new(&[0.0], CmaSettings::new(1.0), 0).unwrap();
    assert!(search.tell(&[1.0]).is_err() && search.tell(&[f64::NAN; 4]).is_err());
}
