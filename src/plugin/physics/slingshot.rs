use crate::kinds::physics::{
    Bird, Phase, Proof, Shot,
    game::{BIRD_GRAVITY, GRAVITY, Referee, TICK},
};
use bevy::prelude::*;
use std::collections::VecDeque;

/// The controls and the state of a spawned physics level, on the level's entity.
///
/// To start again, insert the level's [`LevelHandle`](crate::plugin::LevelHandle) once more.
#[derive(Component, Debug)]
pub struct Slingshot {
    pub(super) referee: Referee,
    pub(super) shots: VecDeque<Shot>,
    pub(super) pull: Option<Shot>,
    pub(super) wants_ability: bool,
}

impl Slingshot {
    pub(super) fn new(referee: Referee) -> Self {
        Self { referee, shots: VecDeque::new(), pull: None, wants_ability: false }
    }

    /// How far the game has come.
    pub fn phase(&self) -> Phase {
        self.referee.phase()
    }

    /// The bird that is loaded, or will be next.
    pub fn bird(&self) -> Option<Bird> {
        self.referee.next_bird()
    }

    /// The birds that have not been fired.
    pub fn birds_left(&self) -> usize {
        self.referee.queue.len()
    }

    /// The pigs that have not been destroyed.
    pub fn pigs_left(&self) -> usize {
        self.referee.pigs().count()
    }

    /// The points for the blocks and pigs destroyed so far.
    pub fn score(&self) -> u32 {
        self.referee.score
    }

    /// Holds the loaded bird back as for a shot, without firing it.
    pub fn pull(&mut self, shot: Shot) {
        self.pull = Some(shot);
    }

    /// Fires a shot as soon as a bird is loaded, after any that are waiting. Its power is kept
    /// from 0 to 1, and a shot with a number that is not finite is ignored.
    pub fn fire(&mut self, shot: Shot) {
        let shot = Shot { power: shot.power.clamp(0.0, 1.0), ..shot };
        if shot.is_valid() && self.shots.len() < self.birds_left() {
            self.shots.push_back(shot);
        }
    }

    /// Uses the ability of the bird in flight.
    pub fn use_ability(&mut self) {
        self.wants_ability = true;
    }

    /// Fires the shots of a proof, one after another. They win a level that has not been played yet.
    pub fn replay(&mut self, proof: &Proof) {
        proof.shots.iter().for_each(|&shot| self.fire(shot));
    }

    /// Where a loaded bird rests in the world.
    pub fn pouch(&self) -> Vec2 {
        self.referee.frame.to_world(self.referee.launch(Shot::new(0.0, 0.0)).0)
    }

    /// The shot that comes of pulling the bird towards a point of the world and letting go.
    pub fn shot_from(&self, point: Vec2) -> Shot {
        let pull = (self.pouch() - point) / self.referee.frame.scale;
        Shot::new(pull.to_angle().to_degrees(), pull.length().min(1.0))
    }

    /// The points of the world that a shot would pass if nothing were in its way, 0.02 s apart and without end.
    pub fn trajectory(&self, shot: Shot) -> impl Iterator<Item = Vec2> + use<> {
        let (frame, (start, velocity)) = (self.referee.frame, self.referee.launch(shot));
        (0_u64..).map(move |tick| {
            let time = tick as f32 * TICK;
            frame.to_world(start + velocity * time - Vec2::Y * (GRAVITY * BIRD_GRAVITY * time * time / 2.0))
        })
    }
}
