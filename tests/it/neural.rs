//! The Transformer, its training, and the devices that models run on.

#[cfg(feature = "plugin")]
mod apps;
#[cfg(feature = "train")]
mod training;
#[cfg(all(feature = "demo", feature = "gpu", target_os = "linux"))]
mod window;

use crate::support::fixture;
use bevy_levelforge::{
    kinds::strategy::{Measure, Rules, Strategy, Symmetry},
    level::{Generation, Grid, Kind, Measure as _, Model, Outcome, Request},
};
use std::collections::HashSet;

fn request(seed: u64) -> Request<Strategy> {
    Request::seed(seed).generator("transformer")
}

fn is_playable(map: &Grid) -> bool {
    Strategy::check(map, &Rules::default()).is_ok()
}

#[test]
fn raw_samples_are_nearly_all_playable_and_all_differ() {
    for masking in [true, false] {
        let sample = |seed| {
            let mut request = request(seed);
            request.options.masking = masking;
            request.sample_raw().unwrap()
        };
        let maps: Vec<_> = (0..100).map(sample).collect();
        let playable = maps.iter().filter(|map| is_playable(map)).count();
        assert!(playable >= 94, "{playable} with masking {masking}");
        assert_eq!(maps.iter().map(Grid::to_string).collect::<HashSet<_>>().len(), 100);
        assert_eq!(sample(7), maps[7]);
    }
}

#[test]
fn the_model_alone_steers_towards_targets() {
    let targets = [
        (Measure::WallShare, [0.15, 0.5]),
        (Measure::BaseDistance, [0.05, 0.2]),
        (Measure::LeftRightSymmetry, [0.35, 0.7]),
        (Measure::ResourceFairness, [0.4, 0.9]),
    ];
    for (measure, values) in targets {
        for value in values {
            let sample = |seed| request(seed).target(measure, value).sample_raw().unwrap();
            let mean =
                (0..12).map(|seed| Strategy::measure(&sample(seed), &Rules::default(), measure)).sum::<f64>() / 12.0;
            assert!((mean - value).abs() < (values[1] - values[0]) / 4.0, "{} {value}: {mean}", measure.name());
        }
    }
}

#[test]
fn search_finishes_pins_symmetry_and_other_targets() {
    let mut request = request(3).pin(0, 0, 'B').pin(3, 3, '#').target(Measure::ResourceSafety, 0.5);
    request.options.symmetry = Symmetry::HalfTurn;
    let map = request.generate().unwrap();
    assert_eq!([0, 63, 27, 36].map(|tile| map.level().cells()[tile]), ['B', 'B', '#', '#']);
    assert_eq!(map.measure(Measure::RotationalSymmetry), 1.0);
    assert!((map.measure(Measure::ResourceSafety) - 0.5).abs() <= 0.05 + 1e-9);
}

#[test]
fn raw_samples_keep_pins_and_the_rules_counts() {
    let request = request(1).rules(Rules::default().with_resources(12, 12)).pin(7, 7, 'B').pin(2, 5, '#');
    let map = request.sample_raw().unwrap();
    assert_eq!([63, 42].map(|tile| map.cells()[tile]), ['B', '#']);
    assert_eq!(['B', 'R'].map(|kind| map.cells().iter().filter(|&&tile| tile == kind).count()), [2, 12]);
}

#[test]
fn the_preview_gains_a_token_with_each_step() {
    let mut request = request(4);
    request.options.fair = false;
    let (sample, mut generation) = (request.sample_raw().unwrap(), Generation::start(request).unwrap());
    for written in 0..64 {
        let preview = generation.preview().unwrap();
        assert_eq!(preview.cells()[..written], sample.cells()[..written]);
        assert!(preview.cells()[written..].iter().all(|&tile| tile == '#'));
        assert!(matches!(generation.step(), Ok(Outcome::Working)));
    }
    assert_eq!(generation.finish().unwrap().level(), &sample);
}

#[test]
fn what_the_model_cannot_do_is_refused_by_name() {
    let refused = |request: Request<Strategy>| request.sample_raw().unwrap_err().setting_name().unwrap().to_owned();
    let with_top_p = |mut request: Request<Strategy>, cutoff| {
        request.options.top_p = Some(cutoff);
        request
    };
    assert_eq!(refused(request(0).size(16, 16)), "size");
    assert_eq!(refused(request(0).rules(Rules::players(4))), "rules");
    assert_eq!(refused(request(0).pin(8, 0, '#')), "pins");
    assert_eq!(refused(request(0).pin(0, 0, 'B').pin(1, 0, 'B').pin(2, 0, 'B')), "pins");
    assert_eq!(refused(request(0).target(Measure::Diameter, 0.3)), "diameter");
    assert_eq!(refused(with_top_p(request(0), f64::NAN)), "top_p");
    assert_eq!(refused(with_top_p(Request::seed(0), 0.9)), "top_p");
}

#[test]
fn a_model_of_the_first_version_still_writes_its_map() {
    let model = Model::load(fixture("neural/transformer-v1.safetensors")).unwrap();
    let map = Request::<Strategy>::seed(1).model(model).target(Measure::WallShare, 0.3).sample_raw().unwrap();
    assert_eq!(map, std::fs::read_to_string(fixture("neural/transformer-v1.txt")).unwrap().parse().unwrap());
}

#[cfg(feature = "gpu")]
#[test]
#[ignore = "needs a GPU or a software Vulkan driver"]
fn the_gpu_writes_the_cpus_maps() {
    let gpu = bevy_levelforge::level::Device::gpu().unwrap();
    assert!(gpu.is_gpu());
    for seed in 0..4 {
        assert_eq!(request(seed).device(gpu.clone()).sample_raw().unwrap(), request(seed).sample_raw().unwrap());
    }
}
