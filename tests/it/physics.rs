//! Tests of the physics kind.

mod checks;
mod generators;
mod reference;
mod rules;
#[cfg(feature = "plugin")]
mod spawned;
mod vae;

use bevy_levelforge::{
    kinds::physics::{Bird, Body, Form, Level, Material, Physics, Piece, PigSize, Rules},
    level::Kind,
};

const PIG: Piece = Piece::Pig(PigSize::Small);

fn level(birds: &[Bird], bodies: impl IntoIterator<Item = Body>) -> Level {
    let mut level = Level::default();
    level.birds = birds.to_vec();
    level.bodies = bodies.into_iter().collect();
    level
}

/// An unturned piece with its underside `height` above the ground.
fn resting(piece: Piece, x: f32, height: f32) -> Body {
    Body::new(piece, x, Level::GROUND + height + piece.size()[1] / 2.0)
}

/// Two posts (bodies 0 and 1), a beam (2), a pig on it (3) and a crate that stands apart (4).
fn hut() -> Level {
    let post = |x| Body::new(Piece::Block(Form::RectSmall, Material::Wood), x, Level::GROUND + 0.425).turned(90.0);
    let beam = resting(Piece::Block(Form::RectMedium, Material::Wood), 2.0, 0.85);
    let apart = resting(Piece::Block(Form::SquareHole, Material::Stone), 6.0, 0.0);
    level(&[Bird::Red; 2], [post(1.27), post(2.73), beam, resting(PIG, 2.0, 1.07), apart])
}

fn is_stable(level: &Level) -> bool {
    Physics::verdicts(level, &Rules::default()) == [("stable", true)]
}
