//! What a model's rooms are like before any check, retry or repair.

use super::oracle;
use bevy_levelforge::{
    formats,
    kinds::zelda::{Options, Zelda},
    level::{Grid, Kind, Model, Request},
};

fn raw(model: Option<&Model>, seed: u64) -> Grid {
    let mut request = Request::<Zelda>::seed(seed).generator("gan");
    request.model = model.cloned();
    request.sample_raw().unwrap()
}

fn distance(a: &Grid, b: &Grid) -> usize {
    a.cells().iter().zip(b.cells()).filter(|(a, b)| a != b).count()
}

/// Holds 1,000 raw rooms to the best figure of each of the paper's models, all at once.
fn assert_winnable_and_varied(model: Option<&Model>, examples: &[Grid]) {
    let rooms: Vec<Grid> = (0..1000).map(|seed| raw(model, seed)).collect();
    let rooms: Vec<Grid> = rooms.into_iter().filter(|room| Zelda::check(room, &Default::default()).is_ok()).collect();
    let pairs: Vec<_> =
        rooms.iter().enumerate().flat_map(|(index, a)| rooms[..index].iter().map(move |b| (a, b))).collect();
    let distances: Vec<usize> = pairs.iter().map(|(a, b)| distance(a, b)).collect();
    let hamming = distances.iter().sum::<usize>() as f64 / pairs.len() as f64;
    let landmarks = |room: &Grid| ['A', '+', 'g'].map(|tile| room.cells().iter().position(|&other| other == tile));
    let same_places = pairs.iter().filter(|(a, b)| landmarks(a) == landmarks(b)).count();
    let mean = |rooms: &[Grid], tiles| {
        rooms.iter().map(|room| oracle::count(room, tiles)).sum::<usize>() as f64 / rooms.len() as f64
    };
    let [walls, enemies] = ["w", "123"].map(|tiles| mean(&rooms, tiles) / mean(examples, tiles) - 1.0);
    println!(
        "{} winnable, Hamming {hamming:.1}, {same_places} pairs alike, walls {walls:+.3}, enemies {enemies:+.3}",
        rooms.len()
    );
    assert!(rooms.len() >= 900 && hamming >= 43.7 && !distances.contains(&0));
    assert!(same_places * 100 <= pairs.len() && walls.abs() <= 0.1 && enemies.abs() <= 0.3);
}

#[test]
fn the_built_in_model_is_winnable_and_varied_at_once() {
    let examples =
        formats::read_examples::<Zelda>(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/levels/zelda"), None).unwrap();
    assert_winnable_and_varied(None, &examples.into_iter().map(|example| example.level).collect::<Vec<_>>());
}

#[test]
fn nearby_latent_vectors_give_similar_rooms() {
    let room = |phase: f32| {
        let options = Options::default().latent((0..32).map(|input| 1.4 * (phase + (input * input) as f32).sin()));
        Request::<Zelda>::seed(0).options(options).sample_raw().unwrap()
    };
    let apart = |step: f32| {
        (0..20).map(|start| distance(&room(start as f32 * 0.3), &room(start as f32 * 0.3 + step))).sum::<usize>()
    };
    assert!(3 * apart(0.02) < apart(1.5), "{} against {}", apart(0.02), apart(1.5));
    let too_long = Request::<Zelda>::seed(0).options(Options::default().latent([0.0; 33]));
    assert_eq!(too_long.generate().unwrap_err().setting_name(), Some("latent"));
}

#[test]
fn models_of_version_1_still_give_their_rooms() {
    for name in ["grown-v1", "paper-v1"] {
        let file = crate::support::fixture("zelda").join(name);
        let model = Model::load(file.with_extension("safetensors")).unwrap();
        let stored: Grid = std::fs::read_to_string(file.with_extension("txt")).unwrap().parse().unwrap();
        // Another processor may round a close call the other way.
        assert!(distance(&raw(Some(&model), 1), &stored) <= 2, "{name}");
    }
}

#[cfg(feature = "gpu")]
#[test]
#[ignore = "needs a GPU or a software Vulkan driver"]
fn a_gpu_draws_the_rooms_that_the_cpu_does() {
    let gpu = bevy_levelforge::level::Device::gpu().unwrap();
    for seed in 0..4 {
        let room = Request::<Zelda>::seed(seed).generator("gan").device(gpu.clone()).sample_raw().unwrap();
        assert!(distance(&room, &raw(None, seed)) <= 2, "\n{room}");
    }
}
