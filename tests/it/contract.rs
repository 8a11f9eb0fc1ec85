//! What every generator of every kind promises.

use bevy_levelforge::{
    formats::{self, Document, Format},
    level::{Error, Generation, Measure, Outcome},
    prelude::*,
};
use std::path::Path;

fn requests<K: Kind>(seed: u64) -> impl Iterator<Item = Request<K>> {
    K::GENERATORS.iter().map(move |&name| Request::seed(seed).generator(name))
}

fn made<K: Kind>(request: &Request<K>) -> Proved<K> {
    request.generate().unwrap_or_else(|error| panic!("{:?}: {error}", request.generator))
}

fn reseeded<K: Kind>(request: &Request<K>, seed: u64) -> Request<K> {
    let mut request = request.clone();
    request.seed = seed;
    request
}

fn blamed<K: Kind>(request: Request<K>) -> String {
    let error = request.generate().err().unwrap_or_else(|| panic!("{:?} did not fail", request.generator));
    error.setting_name().unwrap_or_else(|| panic!("no setting in: {error}")).to_owned()
}

fn the_seed_alone_decides<K: Kind>() {
    let on_threads = |threads, request: &Request<K>| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| made(request))
    };
    for request in requests::<K>(3) {
        let (one, three) = (on_threads(1, &request), on_threads(3, &request));
        assert_eq!((one.level(), one.proof()), (three.level(), three.proof()), "{:?}", request.generator);
        assert_ne!(one.level(), made(&reseeded(&request, 4)).level(), "{:?}", request.generator);

        let mut watched = Generation::start(request.clone()).unwrap();
        let watched = loop {
            assert!((0.0..=1.0).contains(&watched.progress()));
            watched.preview();
            if let Outcome::Done(level) = watched.step().unwrap() {
                break level;
            }
        };
        assert_eq!(watched.level(), one.level(), "{:?}", request.generator);
    }
}

fn levels_are_proved_measured_and_stored<K: Kind>() {
    for request in requests::<K>(5) {
        let level = made(&request);
        K::replay(level.level(), level.rules(), level.proof()).unwrap();
        K::check(level.level(), level.rules()).unwrap();
        let origin = level.origin().unwrap();
        assert_eq!((origin.seed, Some(&origin.generator)), (5, request.generator.as_ref()));

        for (measure, value) in K::measures(level.level(), level.rules()) {
            let (low, high) = measure.range();
            assert!(value.is_finite() && (low..=high).contains(&value), "{} is {value}", measure.name());
            assert_eq!(value, level.measure(measure), "{}", measure.name());
            assert_eq!(K::Measure::named(measure.name()), Ok(measure));
        }

        for format in [Format::Ron, Format::Json] {
            let bytes = formats::encode(&Document::from(level.clone()), format).unwrap();
            let name = format!("level.{}", format.extension());
            let read = formats::decode::<K>(&bytes, Path::new(&name), None).unwrap().prove().unwrap();
            assert_eq!((read.level(), read.proof(), read.origin()), (level.level(), level.proof(), level.origin()));
        }
    }
}

fn a_proof_belongs_to_its_level<K: Kind>() {
    let first = made(&Request::<K>::seed(1));
    let refused = (2..5)
        .map(|seed| made(&Request::<K>::seed(seed)))
        .any(|other| K::replay(other.level(), other.rules(), first.proof()).is_err());
    assert!(refused);
}

fn reachable_targets_and_pins_are_met<K: Kind>(measure: K::Measure) {
    for request in requests::<K>(7) {
        let example = made(&reseeded(&request, 8));
        let wanted = example.measure(measure);
        let steered = made(&request.clone().target(measure, wanted));
        assert!((steered.measure(measure) - wanted).abs() <= measure.tolerance() + 1e-9, "{:?}", request.generator);

        if let Some(grid) = K::to_grid(example.level()) {
            let (x, y) = (grid.width() / 2, grid.height() / 2);
            let tile = grid[(x, y).into()];
            let pinned = made(&request.pin(x, y, tile));
            assert_eq!(K::to_grid(pinned.level()).unwrap()[(x, y).into()], tile);
        }
    }
}

fn impossible_requests_name_the_setting<K: Kind>(measure: K::Measure) {
    assert_eq!(blamed(Request::<K>::seed(1).generator("nonesuch")), "generator");
    for request in requests::<K>(1) {
        for value in [f64::NAN, -1.0, 1e9] {
            assert_eq!(blamed(request.clone().target(measure, value)), measure.name());
        }
        for (width, height) in [(0, 0), (1, 1), (usize::MAX, 2)] {
            assert_eq!(blamed(request.clone().size(width, height)), "size");
        }
        assert_eq!(blamed(request.clone().pin(1, 1, '☃')), "pins");
        if let Some(tile) = K::legend(&request.rules).tiles().first() {
            assert_eq!(blamed(request.clone().pin(usize::MAX, usize::MAX, tile.symbol)), "pins");
        }
    }
}

fn a_panic_fails_only_its_request<K: Kind>() {
    let error = Request::<K>::seed(1).prefer(|_| panic!("the game's own bug")).generate().unwrap_err();
    assert_eq!(error, Error::Panicked("the game's own bug".into()));
}

macro_rules! contract {
    ($($module:ident: $kind:ty, $measure:literal;)+) => {$(
        mod $module {
            use super::*;

            fn measure() -> <$kind as Kind>::Measure {
                Measure::named($measure).unwrap()
            }

            #[test]
            fn seeded() {
                the_seed_alone_decides::<$kind>();
            }

            #[test]
            fn proved() {
                levels_are_proved_measured_and_stored::<$kind>();
                a_proof_belongs_to_its_level::<$kind>();
            }

            #[test]
            fn steerable() {
                reachable_targets_and_pins_are_met::<$kind>(measure());
            }

            #[test]
            fn refuses() {
                impossible_requests_name_the_setting::<$kind>(measure());
                a_panic_fails_only_its_request::<$kind>();
            }
        }
    )+};
}

contract! {
    strategy_maps: Strategy, "wall_share";
    zelda_rooms: Zelda, "enemies";
    dungeons: Dungeon, "symmetry";
    platformer_levels: Platformer, "leniency";
    physics_levels: Physics, "pigs";
}
