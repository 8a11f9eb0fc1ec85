//! The built-in models beside the same weights in PyTorch.
//!
//! Our side is 256 whole requests for a raw sample, one after another. PyTorch's is the network
//! alone, at batch 1 and at batch 256.

use super::python;
use crate::support::{fastest, on_threads};
use bevy_levelforge::{
    level::{Grid, Rng},
    prelude::*,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

const SAMPLES: usize = 256;

/// Prints both ratios, and gives our samples and what PyTorch made of the same inputs.
fn race<K: Kind, T: DeserializeOwned>(
    script: &str,
    request: impl Fn(usize) -> Request<K> + Sync,
    inputs: impl FnOnce(&[K::Level]) -> Value,
) -> Option<(Vec<K::Level>, Vec<T>)> {
    let sample = || (0..SAMPLES).map(|index| request(index).sample_raw().unwrap()).collect::<Vec<_>>();
    let (ours, time) = on_threads(1, || fastest(5, sample));
    let task = json!({ "model": format!("assets/models/{}.safetensors", K::NAME), "inputs": inputs(&ours) });
    let (theirs, singly, batched): (Vec<T>, f64, f64) = python(script, task)?;
    let each = time.as_secs_f64() / SAMPLES as f64;
    println!("  ours: {:.3} ms a sample", 1e3 * each);
    for (batch, seconds) in [(1, singly), (SAMPLES, batched)] {
        println!("  PyTorch, batch {batch}: {:.3} ms a sample: {:.2}x", 1e3 * seconds, seconds / each);
    }
    assert_eq!(theirs.len(), SAMPLES);
    Some((ours, theirs))
}

/// Rounding may tip a near tie, but another network would differ nearly everywhere.
fn require_same(agreements: impl Iterator<Item = bool>) {
    let same = agreements.filter(|&same| same).count();
    println!("  {same} of {SAMPLES} samples are the same");
    assert!(same * 100 >= SAMPLES * 97, "PyTorch ran another network");
}

fn latents(length: usize) -> Vec<Vec<f32>> {
    let mut rng = Rng::new(1);
    (0..SAMPLES).map(|_| (0..length).map(|_| rng.normal().clamp(-4.0, 4.0) as f32).collect()).collect()
}

/// PyTorch is handed the inputs of each tile of our maps, and the draws that our seeds gave.
pub fn transformer() {
    let mut options = strategy::Options::default();
    options.masking = false;
    let request = |seed| Request::<Strategy>::seed(seed as u64).generator("transformer").options(options.clone());
    let text = |map: &Grid| map.cells().iter().collect::<String>();
    let describe = |(seed, map): (u64, &Grid)| {
        let mut rng = Rng::new(seed);
        json!({ "tiles": text(map), "draws": (0..64).map(|_| rng.unit()).collect::<Vec<_>>() })
    };
    if let Some((ours, theirs)) =
        race::<_, String>("transformer", request, |maps| (0..).zip(maps).map(describe).collect())
    {
        require_same(ours.iter().zip(theirs).map(|(ours, theirs)| text(ours) == theirs));
    }
}

/// Compares the walls, key, door and player inside the border.
pub fn gan() {
    let latents = latents(32);
    let request =
        |index: usize| Request::<Zelda>::seed(0).options(zelda::Options::default().latent(latents[index].clone()));
    let text = |room: &Grid| {
        let inside = room.iter().filter(|(pos, _)| !room.size().on_border(*pos));
        inside.map(|(_, &tile)| if "w+gA".contains(tile) { tile } else { '.' }).collect::<String>()
    };
    if let Some((ours, theirs)) = race::<_, String>("gan", request, |_| json!(latents)) {
        require_same(ours.iter().zip(theirs).map(|(ours, theirs)| text(ours) == theirs));
    }
}

/// Compares the pieces in their order. We leave out a structure that would stand past the world's edge.
pub fn vae() {
    let Some(length) = python("vae", json!({ "model": "assets/models/physics.safetensors", "inputs": [] })) else {
        return;
    };
    let latents = latents(length);
    let request = |index: usize| {
        let mut options = physics::Options::default();
        options.latent = latents[index].clone();
        Request::<Physics>::seed(0).options(options)
    };
    let pieces = |level: &physics::Level| -> Vec<Value> {
        let loose = level.bodies.iter().filter(|body| !matches!(body.piece, physics::Piece::Platform(..)));
        loose.map(|body| json!(body.piece)).collect()
    };
    if let Some((ours, theirs)) = race::<_, Vec<Value>>("vae", request, |_| json!(latents)) {
        require_same(
            ours.iter().map(pieces).zip(theirs).map(|(ours, theirs)| !ours.is_empty() && theirs.starts_with(&ours)),
        );
    }
}
