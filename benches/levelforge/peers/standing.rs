use super::python;
use bevy_levelforge::{kinds::physics::Body, prelude::*};
use serde_json::{Value, json};

/// The built-in VAE's raw samples must stand in the original game's engine too, at the paper's rate or better.
pub fn vae_in_box2d() {
    let describe = |body: &Body| json!({ "body": body, "outline": body.piece.outline() });
    let sample = |seed| Request::<Physics>::seed(seed).generator("vae").sample_raw().unwrap();
    let task: Vec<Value> = (0..1000).map(|seed| sample(seed).bodies.iter().map(describe).collect()).collect();
    let Some((verdicts, _)) = python::<(Vec<bool>, f64)>("stability", task.into()) else { return };
    let standing = verdicts.iter().filter(|&&stands| stands).count();
    println!("  {standing} of 1000 raw samples stand in Box2D");
    assert!(standing >= 960);
}
