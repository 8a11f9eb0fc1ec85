use super::python;
use crate::support::{reference, timed};
use bevy_levelforge::{
    formats,
    kinds::physics::{Body, Level, Rules},
    prelude::*,
};
use serde_json::{Value, json};

/// The paper's 200 levels. Both sides stop once every body sleeps, or after ten seconds.
pub fn stability() {
    let Some(folder) = reference("physics/tanabe2021/levels") else { return };
    let read = |number| formats::read::<Physics>(folder.join(format!("{number}.xml")), None).unwrap().level;
    let levels: Vec<Level> = (1..=200).map(read).collect();
    let describe = |body: &Body| json!({ "body": body, "outline": body.piece.outline() });
    let task: Vec<Value> = levels.iter().map(|level| level.bodies.iter().map(describe).collect()).collect();
    let Some((theirs, seconds)) = python::<(Vec<bool>, f64)>("stability", task.into()) else { return };
    let stands = |level| Physics::verdicts(level, &Rules::default()) == [("stable", true)];
    let (ours, time) = timed(|| levels.iter().map(stands).collect::<Vec<_>>());
    let agreed = ours.iter().zip(&theirs).filter(|(ours, theirs)| ours == theirs).count();
    println!(
        "  ours {time:.2?}, Box2D {seconds:.2}s: {:.1}x; {agreed} of 200 verdicts agree",
        seconds / time.as_secs_f64()
    );
}
