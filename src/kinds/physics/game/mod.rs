//! The game: its bodies, its referee, and the two together as a headless simulation.

mod birds;
mod damage;
mod definition;
mod referee;

pub(crate) use definition::BIRD_GRAVITY;
pub(crate) use definition::{Definition, Role};
pub use referee::Phase;
pub(crate) use referee::{Frame, Referee};

use super::{Level, Rules, Shot};
use rapier2d::prelude::*;

/// The seconds in one step of the simulation.
pub(crate) const TICK: f32 = 0.02;
pub(crate) const GRAVITY: f32 = 9.81;

/// A level being played with no engine.
pub(super) struct Game {
    pub world: PhysicsWorld,
    pub referee: Referee,
}

impl Game {
    /// Starts a level that has been validated.
    pub fn new(level: &Level, rules: &Rules) -> Self {
        let mut world = PhysicsWorld::new();
        let definitions = Definition::all(level);
        let mut referee = Referee::new(level, rules, &definitions);
        for (actor, definition) in referee.actors.iter_mut().zip(&definitions) {
            actor.handle = definition.insert(&mut world);
        }
        referee.begin(&definitions, &mut world);
        Self { world, referee }
    }

    /// Takes one step, and says how much work that was: about one unit for each body awake.
    pub fn tick(&mut self) -> u64 {
        self.referee.tick(&mut self.world);
        4 + self.world.islands.active_bodies().count() as u64
    }

    pub fn fire(&mut self, shot: Shot) {
        self.referee.fire(shot, &mut self.world);
    }

    pub fn phase(&self) -> Phase {
        self.referee.phase()
    }

    pub fn is_at_rest(&self) -> bool {
        Referee::is_at_rest(&self.world)
    }
}

impl Clone for Game {
    fn clone(&self) -> Self {
        let world = PhysicsWorld {
            gravity: self.world.gravity,
            integration_parameters: self.world.integration_parameters,
            islands: self.world.islands.clone(),
            broad_phase: self.world.broad_phase.clone(),
            narrow_phase: self.world.narrow_phase.clone(),
            bodies: self.world.bodies.clone(),
            colliders: self.world.colliders.clone(),
            ccd_solver: self.world.ccd_solver.clone(),
            // The pipeline is only scratch space, and there are no joints.
            ..PhysicsWorld::new()
        };
        Self { world, referee: self.referee.clone() }
    }
}

#[cfg(test)]
mod tests;
