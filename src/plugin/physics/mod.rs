//! Physics levels as bevy_rapier bodies, played by the same rules that proved them.
//!
//! Each level has a rapier context of its own, stepped 50 times a second whatever the game's
//! gravity and time step are. Leave a level's entity unturned, and where it was spawned.

#[cfg(feature = "render")]
mod looks;
mod simulation;
mod slingshot;
mod spawning;

pub use slingshot::Slingshot;
pub(super) use spawning::spawn;

use super::LevelforgeSystems;
use crate::kinds::physics::{Form, Material, Piece, PigSize};
use bevy::prelude::*;

/// Simulates spawned physics levels and applies the game's rules to them.
pub(super) struct SlingshotPlugin;

impl Plugin for SlingshotPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(PreUpdate, simulation::advance.after(LevelforgeSystems::Spawn))
            .add_systems(Last, spawning::attach);
    }
}

/// A block of a physics level.
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component)]
#[non_exhaustive]
pub struct Block {
    /// Its shape.
    pub form: Form,
    /// What it is made of.
    pub material: Material,
}

/// What the player must destroy.
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component)]
#[non_exhaustive]
pub struct Pig {
    /// How big it is.
    pub size: PigSize,
}

/// A crate that explodes when it breaks.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct Tnt;

/// The ground, or a platform that never moves.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct Platform;

/// A bird, or something that one releases. It is out of play until it is fired.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct Projectile;

/// How near a block, pig or crate is to breaking.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component)]
pub struct Health {
    left: f32,
    full: f32,
}

impl Health {
    /// The share of its life that is left, from 0 to 1.
    pub fn share(self) -> f32 {
        self.left / self.full
    }
}

/// A block, pig or crate was destroyed, and has been despawned.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct Broke {
    /// The level's entity.
    pub entity: Entity,
    /// What it was.
    pub piece: Piece,
    /// Where it was in the world.
    pub at: Vec2,
}

/// A crate, a black bird or an egg exploded.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct Exploded {
    /// The level's entity.
    pub entity: Entity,
    /// The centre of the blast in the world.
    pub at: Vec2,
    /// How far it reached, in world units.
    pub radius: f32,
}

/// The last pig is gone, or the last bird has been spent.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct GameOver {
    /// The level's entity.
    pub entity: Entity,
    /// Whether the pigs went first.
    pub won: bool,
    /// The score at that moment.
    pub score: u32,
}
