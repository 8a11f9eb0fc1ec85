use crate::{
    Benchmark,
    support::{by_seed, median_and_p99},
};
use bevy_levelforge::{
    kinds::strategy::{Dataset, Measure, Method, Rules, Strategy},
    level::{Grid, Kind, Measure as _, Request},
};

pub const ALL: &[Benchmark] = &[("transformer/requests", requests), ("transformer/targets", targets)];

const REQUESTS: usize = 200;

fn request(seed: usize) -> Request<Strategy> {
    Request::seed(seed as u64).generator("transformer")
}

/// The time for one map on the CPU, beside that of the search which the model learnt from.
fn requests() {
    let ways: [(&str, fn(usize)); 3] = [
        ("fi-cpa, proved", |seed| drop(request(seed).generator("fi-cpa").generate().unwrap())),
        ("transformer, proved", |seed| drop(request(seed).generate().unwrap())),
        ("transformer, raw", |seed| drop(request(seed).sample_raw().unwrap())),
    ];
    let mut search = None;
    for (name, make) in ways {
        let (median, p99) = median_and_p99(by_seed(REQUESTS as u64, |seed| make(seed as usize)));
        let ratio = median.div_duration_f64(*search.get_or_insert(median));
        println!("  {name:<20} median {median:.2?}, p99 {p99:.2?}, {ratio:.2} times the search's");
    }
}

/// How often maps are within 0.05 of their targets. Each target is a measure of a map that the
/// model was not trained on, and so is reachable.
fn targets() {
    use Measure::*;
    let witnesses: Vec<_> = Dataset::evolve(Method::FiCpa, 1000 * REQUESTS, 1).maps().step_by(1000).collect();
    let measure = |map: &Grid, measure| Strategy::measure(map, &Rules::default(), measure);
    let singles = [
        WallShare,
        BaseDistance,
        LeftRightSymmetry,
        TopBottomSymmetry,
        DiagonalSymmetry,
        AntidiagonalSymmetry,
        RotationalSymmetry,
        BaseSafetyBalance,
        ResourceFairness,
    ];
    let together = vec![WallShare, BaseDistance, LeftRightSymmetry, ResourceFairness];
    println!("  {:>9} {:>6} {:>9}", "unsteered", "raw", "returned");
    let unsteered: Vec<_> = (0..REQUESTS).map(|seed| request(seed).sample_raw().ok()).collect();
    for measures in singles.into_iter().map(|single| vec![single]).chain([together]) {
        let mut hits = [0; 3];
        for (seed, witness) in witnesses.iter().enumerate() {
            let request = measures.iter().fold(request(seed), |request, &m| request.target(m, measure(witness, m)));
            let returned = request.generate().ok().map(|map| map.level().clone());
            for (hits, map) in hits.iter_mut().zip([&unsteered[seed], &request.sample_raw().ok(), &returned]) {
                let meets = |map| request.targets.iter().all(|target| target.miss(measure(map, target.measure)) == 0.0);
                *hits += usize::from(map.as_ref().is_some_and(meets));
            }
        }
        let [unsteered, raw, returned] = hits.map(|hits| 100.0 * hits as f64 / REQUESTS as f64);
        let names: Vec<_> = measures.iter().map(|measure| measure.name()).collect();
        println!("  {unsteered:>8.1}% {raw:>5.1}% {returned:>8.1}%  {}", names.join(" + "));
    }
}
