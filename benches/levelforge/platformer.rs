use crate::{
    Benchmark,
    support::{self, by_seed, fastest, median_and_p99, peak_memory, timed},
};
use bevy_levelforge::{
    kinds::platformer::{Linker, Measure, Options, Platformer, Rules, Stream},
    level::{Grid, Kind, Request},
};
use serde::de::DeserializeOwned;
use std::{collections::HashMap, fs, time::Duration};

pub const ALL: &[Benchmark] = &[
    ("platformer_length", length),
    ("platformer_endless", endless),
    #[cfg(feature = "train")]
    ("platformer_training", training),
];

#[derive(serde::Deserialize)]
struct Level {
    #[serde(alias = "name")]
    id: String,
    rows: Grid,
}

fn reference(game: &str, file: &str) -> Option<String> {
    Some(fs::read_to_string(support::reference("linking")?.join(game).join(file)).unwrap())
}

fn json<T: DeserializeOwned>(game: &str, file: &str) -> Option<T> {
    Some(serde_json::from_str(&reference(game, file)?).unwrap())
}

/// The reference Icarus pairs on one thread, beside the same search with a check of the whole level
/// for each candidate. Pairs with a cut door are left out of the comparison, so that both try the
/// same candidates.
pub fn linking() {
    let Some(segments) = json::<Vec<Level>>("icarus", "segments.json") else { return };
    let segments: HashMap<String, Grid> = segments.into_iter().map(|level| (level.id, level.rows)).collect();
    let pair = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        [0, 1].map(|field| segments[fields[field]].clone())
    };
    let mut pairs: Vec<[Grid; 2]> = reference("icarus", "pairs.tsv").unwrap().lines().skip(1).map(pair).collect();
    let rules = Platformer::rules_named("icarus").unwrap();
    let linker = Linker::new(&rules).unwrap();
    let carry =
        |pairs: &[[Grid; 2]]| -> Vec<_> { pairs.iter().map(|pair| linker.link(pair).ok()?.linkers.pop()).collect() };
    let each = |time: Duration, pairs: &[[Grid; 2]]| time / pairs.len() as u32;
    println!("  all {} pairs: {:.1?} each", pairs.len(), each(fastest(3, || carry(&pairs)).1, &pairs));

    pairs.retain(|[first, second]| {
        !first.rows().next().unwrap().contains(&'D') && !second.rows().next_back().unwrap().contains(&'d')
    });
    let (carried, ours) = fastest(3, || carry(&pairs));
    let (rechecked, plain) = fastest(3, || pairs.iter().map(|pair| recheck(pair, &rules)).collect::<Vec<_>>());
    assert_eq!(carried, rechecked);
    println!(
        "  {} pairs: {:.1?} each carrying states, {:.1?} rechecking: {:.1}x",
        pairs.len(),
        each(ours, &pairs),
        each(plain, &pairs),
        plain.as_secs_f64() / ours.as_secs_f64()
    );
}

fn recheck([first, second]: &[Grid; 2], rules: &Rules) -> Option<Vec<String>> {
    let (slices, first, second) = (&rules.linking.slices, first.to_rows(), second.to_rows());
    let count = slices.len();
    (0..=rules.linking.depth as u32).find_map(|length| {
        (0..count.pow(length)).find_map(|number| {
            let from_the_top = (0..length).map(|place| &slices[number / count.pow(place) % count]);
            let level = Grid::from_rows(second.iter().chain(from_the_top.clone()).chain(&first)).unwrap();
            (Platformer::measure(&level, rules, Measure::Progress) == 1.0)
                .then(|| from_the_top.rev().cloned().collect())
        })
    })
}

fn length() {
    for segments in [6, 60, 600] {
        let request = |seed| Request::<Platformer>::seed(seed).options(Options::default().segments(segments));
        let (median, _) = median_and_p99(by_seed(5, |seed| request(seed).generate().unwrap()));
        println!("  {segments} segments: {median:.1?}, {:.1?} each", median / segments as u32);
    }
}

fn endless() {
    let mut stream = Stream::new(&Request::seed(1)).unwrap();
    for (pieces, total) in [(1_000, 1_000), (9_000, 10_000)] {
        let times = (0..pieces).map(|index| timed(|| stream.next_piece(f64::from(index % 11) / 10.0).unwrap()).1);
        let (median, p99) = median_and_p99(times.collect());
        println!(
            "  up to piece {total}: median {median:.1?}, 99th percentile {p99:.1?}, peak memory {}",
            peak_memory()
        );
    }
}

#[cfg(feature = "train")]
fn training() {
    use bevy_levelforge::level::{Example, Trainable, Training};
    for game in ["mario", "icarus", "dungeongrams"] {
        let Some(levels) = json::<Vec<Level>>(game, "training.json") else { return };
        let mut training = Training::<Platformer>::default();
        training.rules = Platformer::rules_named(game).unwrap().into();
        training.examples = levels.into_iter().map(|level| Example::new(level.id, level.rows)).collect();
        let (model, time) = timed(|| Platformer::train(&training, &mut |_| {}).unwrap());
        println!("  {game}: {time:.1?}, {} cells, peak memory {}", model.record()["cells"], peak_memory());
        for segments in [5, 20, 100] {
            let request = |seed| Request::<Platformer>::seed(seed).rules(training.rules.clone()).model(model.clone());
            let make = |seed| request(seed).options(Options::default().segments(segments)).generate().unwrap();
            let (median, _) = median_and_p99(by_seed(9, make));
            println!("    {segments} segments: {:.1?} each", median / segments as u32);
        }
    }
}
