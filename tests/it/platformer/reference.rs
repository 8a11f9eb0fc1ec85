//! Comparisons with the data behind Biemer and Cooper's paper.

use super::{rules, training::train, verdict};
use crate::support::reference;
use bevy_levelforge::{
    kinds::platformer::{Linker, Measure, Options, Platformer, Rules},
    level::{Grid, Kind, Request},
};
use rayon::prelude::*;
use serde::{Deserialize, de::DeserializeOwned};
use std::{collections::HashMap, fs};

#[derive(Deserialize)]
struct Segment {
    id: String,
    cell: [usize; 2],
    fitness: f64,
    rows: Grid,
}

struct Pair {
    name: String,
    segments: [Grid; 2],
    unbroken: bool,
    completable: bool,
    /// The lengths of the published linker and of the forced one.
    lengths: Option<[usize; 2]>,
}

const GAMES: [&str; 3] = ["mario", "icarus", "dungeongrams"];

fn json<T: DeserializeOwned>(game: &str, file: &str) -> T {
    serde_json::from_slice(&fs::read(reference(&format!("linking/{game}/{file}.json"))).unwrap()).unwrap()
}

fn examples(game: &str) -> Vec<Grid> {
    #[derive(Deserialize)]
    struct Level {
        rows: Grid,
    }
    json::<Vec<Level>>(game, "training").into_iter().map(|level| level.rows).collect()
}

fn pairs(game: &str) -> Vec<Pair> {
    let segments: Vec<Segment> = json(game, "segments");
    let segments: HashMap<&str, &Grid> = segments.iter().map(|segment| (&*segment.id, &segment.rows)).collect();
    let length = |linker: &str| if linker == "." { 0 } else { linker.split('|').count() };
    let pair = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        Pair {
            name: format!("{game} {} {}", fields[0], fields[1]),
            segments: [0, 1].map(|field| segments[fields[field]].clone()),
            unbroken: fields[2] == "1",
            completable: fields[3] == "1",
            lengths: (fields[4] == "1").then(|| [5, 6].map(|field| length(fields[field]))),
        }
    };
    fs::read_to_string(reference(&format!("linking/{game}/pairs.tsv"))).unwrap().lines().skip(1).map(pair).collect()
}

fn taught(game: &str, rules: &Rules) -> Linker {
    let mut linker = Linker::new(rules).unwrap();
    examples(game).iter().for_each(|example| linker.learn(example).unwrap());
    linker
}

#[test]
#[ignore = "needs reference data"]
fn verdicts_on_concatenations_agree() {
    for game in GAMES {
        let (rules, pairs) = (rules(game), pairs(game));
        let is_more = |pair: &&Pair| {
            let [first, second] = pair.segments.each_ref().map(Grid::to_rows);
            let beside = first.iter().zip(&second).map(|(left, right)| format!("{left}{right}")).collect();
            let level = Grid::from_rows(if game == "icarus" { [second, first].concat() } else { beside }).unwrap();
            let verdicts = Platformer::verdicts(&level, &rules);
            assert_eq!(verdicts[0], ("unbroken", pair.unbroken), "{}", pair.name);
            let more = game == "dungeongrams" && verdicts[1].1 && !pair.completable;
            assert_eq!(verdicts[1], ("completable", pair.completable || more), "{}", pair.name);
            more
        };
        println!("{game}: {} more of {} are completable", pairs.par_iter().filter(is_more).count(), pairs.len());
    }
}

#[test]
#[ignore = "needs reference data"]
fn segments_get_their_published_cells_and_fitness() {
    for game in GAMES {
        let rules = rules(game);
        let settings = &rules.segments;
        for Segment { id, cell, fitness, rows } in json::<Vec<Segment>>(game, "segments") {
            let measure = |measure| Platformer::measure(&rows, &rules, measure);
            let step =
                |value: f64, top: f64| (100.0 * value.min(top) / top / (100.0 / settings.resolution as f64)) as usize;
            let ours =
                [step(measure(Measure::Leniency), settings.hardest), step(measure(settings.shape.0), settings.shape.1)];
            assert_eq!(ours, cell, "{game} {id}");
            if game != "dungeongrams" || fitness == 0.0 {
                assert!((1.0 - measure(Measure::Progress) - fitness).abs() < 1e-9, "{game} {id}");
            }
        }
    }
}

fn links_what_the_authors_linked(game: &str) {
    let (rules, pairs) = (rules(game), pairs(game));
    let linkers = [("with examples", taught(game, &rules)), ("without examples", Linker::new(&rules).unwrap())];
    for ((how, linker), forced) in linkers.iter().flat_map(|linker| [(linker, false), (linker, true)]) {
        let linker = linker.clone().forced(forced);
        let lengths = |pair: &Pair| {
            let published = pair.lengths?[usize::from(forced)];
            let linked = linker.link(&pair.segments).unwrap_or_else(|flaw| panic!("{}, {how}: {flaw}", pair.name));
            assert_eq!(verdict(&linked.level, &rules), "playable", "{}", pair.name);
            assert!(!forced || !linked.linkers[0].is_empty());
            Some([linked.linkers[0].len(), published])
        };
        let lengths: Vec<[usize; 2]> = pairs.par_iter().filter_map(lengths).collect();
        let [ours, theirs] =
            [0, 1].map(|who| lengths.iter().map(|both| both[who]).sum::<usize>() as f64 / lengths.len() as f64);
        println!("{game}, {how}, forced {forced}: {} linked, mean length {ours:.4} ({theirs:.4})", lengths.len());
        assert!(ours <= theirs);
    }
}

#[test]
#[ignore = "needs reference data"]
fn every_published_mario_link_is_matched() {
    links_what_the_authors_linked("mario");
}

#[test]
#[ignore = "needs reference data"]
fn every_published_icarus_link_is_matched() {
    links_what_the_authors_linked("icarus");
}

#[test]
#[ignore = "needs reference data"]
fn every_published_dungeongrams_link_is_matched() {
    links_what_the_authors_linked("dungeongrams");
}

#[test]
#[ignore = "needs reference data"]
fn wide_linking_joins_the_pairs_that_the_authors_could_not() {
    let rules = rules("icarus");
    let unlinked: Vec<Pair> = pairs("icarus").into_iter().filter(|pair| pair.lengths.is_none()).collect();
    assert_eq!(unlinked.len(), 28);
    for linker in [taught("icarus", &rules), Linker::new(&rules).unwrap()] {
        for Pair { name, segments, .. } in &unlinked {
            let linked = linker.clone().wide(true).link(segments).unwrap_or_else(|flaw| panic!("{name}: {flaw}"));
            assert_eq!(verdict(&linked.level, &rules), "playable");
        }
    }
}

#[test]
#[ignore = "needs reference data"]
fn gram_elites_fills_as_many_cells_and_whole_levels_hold() {
    for (game, published) in GAMES.into_iter().zip([441, 549, 200]) {
        let rules = rules(game);
        let model = train(&rules, examples(game), None).unwrap();
        println!("{game}: {:?}", model.record());
        assert!(model.record()["cells"].parse::<usize>().unwrap() >= published);
        for (seed, segments) in (0..10).flat_map(|seed| [5, 20, 100].map(|segments| (seed, segments))) {
            let request = Request::<Platformer>::seed(seed).rules(rules.clone()).model(model.clone());
            let level = request.options(Options::default().segments(segments)).generate().unwrap();
            assert_eq!(verdict(level.level(), &rules), "playable");
        }
    }
}
