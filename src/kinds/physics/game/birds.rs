//! The slingshot, and birds in flight.

use super::{Phase, Referee, Role, TICK};
use crate::kinds::physics::{Bird, Shot};
use rapier2d::prelude::*;

/// The ticks from a black bird's first impact to its explosion.
const FUSE_TICKS: u32 = 30;
/// A bird stays for this many ticks after its first impact, unless it stops sooner.
const LINGER_TICKS: u32 = 150;
const STOPPED_SPEED: f32 = 0.1;
/// Ends the turn of a bird that never hits anything.
const MAX_FLIGHT_TICKS: u32 = 1000;
const YELLOW_BOOST: f32 = 8.0;
const WHITE_LIFT: f32 = 10.0;
const EGG_SPEED: f32 = 6.0;
/// The degrees by which the three blue birds turn.
const BLUE_SPREAD: [f32; 3] = [5.0, 15.0, -5.0];

/// The shot that is playing out.
#[derive(Clone, Debug, Default)]
pub(super) struct Flight {
    /// The bird's actor and those of what it can release.
    actors: std::ops::Range<usize>,
    ability_at: Option<u32>,
    ability_used: bool,
    /// The tick at which the last projectile left.
    pub ended_at: Option<u32>,
}

impl Referee {
    /// The bird that is loaded, or will be next.
    pub fn next_bird(&self) -> Option<Bird> {
        self.queue.last().and_then(|&index| self.bird(index))
    }

    fn bird(&self, index: usize) -> Option<Bird> {
        if let Role::Bird(bird) = self.actors.get(index)?.role { Some(bird) } else { None }
    }

    /// Where a shot starts and its velocity, in level units.
    pub fn launch(&self, shot: Shot) -> (Vector, Vector) {
        let pull = turn(Vector::X, shot.angle) * shot.power;
        (self.pouch - pull, pull * self.rules.launch_speed)
    }

    /// The ticks since a projectile of this shot first hit something.
    pub(in crate::kinds::physics) fn ticks_since_impact(&self) -> u32 {
        let impacts = self.actors[self.flight.actors.clone()].iter().filter_map(|actor| actor.struck_at);
        impacts.min().map_or(0, |first| self.clock - first)
    }

    pub(super) fn load(&mut self, world: &mut PhysicsWorld) {
        self.pull(Shot::new(0.0, 0.0), world);
    }

    /// Holds the loaded bird where a shot would start.
    pub fn pull(&self, shot: Shot, world: &mut PhysicsWorld) {
        let loaded = self.queue.last().filter(|_| self.phase == Phase::Aiming && shot.is_valid());
        if let Some(body) = loaded.and_then(|&bird| world.bodies.get_mut(self.actors[bird].handle)) {
            body.set_translation(self.frame.to_world(self.launch(shot).0), false);
        }
    }

    /// Fires the loaded bird. With none loaded, or for a shot that makes no sense, it does nothing.
    pub fn fire(&mut self, shot: Shot, world: &mut PhysicsWorld) {
        if self.phase != Phase::Aiming || !shot.is_valid() {
            return;
        }
        let Some(bird) = self.queue.pop() else { return };
        let released = self.actors[bird + 1..].iter().take_while(|actor| matches!(actor.role, Role::Twin | Role::Egg));
        let ability_at = shot.ability.map(|seconds| (seconds / TICK).round() as u32);
        self.flight = Flight { actors: bird..bird + 1 + released.count(), ability_at, ..Flight::default() };
        self.phase = Phase::Flying;
        self.clock = 0;
        let (start, velocity) = self.launch(shot);
        self.release(bird, start, velocity, world);
    }

    fn release(&self, index: usize, start: Vector, velocity: Vector, world: &mut PhysicsWorld) {
        if let Some(body) = world.bodies.get_mut(self.actors[index].handle) {
            body.set_enabled(true);
            body.set_translation(self.frame.to_world(start), true);
            body.set_linvel(velocity * self.frame.scale, true);
        }
    }

    /// Has the bird in flight use its ability on the next tick.
    #[cfg(feature = "plugin")]
    pub fn ask_for_ability(&mut self) {
        self.flight.ability_at = Some(0);
    }

    pub(super) fn use_ability_when_due(&mut self, world: &mut PhysicsWorld) {
        if self.flight.ability_at.is_some_and(|due| self.clock >= due) {
            self.use_ability(world);
        }
    }

    /// Uses the ability of the bird in flight, once. Only a black bird keeps it after an impact.
    fn use_ability(&mut self, world: &mut PhysicsWorld) {
        if self.phase != Phase::Flying || std::mem::replace(&mut self.flight.ability_used, true) {
            return;
        }
        let index = self.flight.actors.start;
        let Some(body) = world.bodies.get(self.actors[index].handle) else { return };
        let (place, velocity) = (self.frame.to_level(body.translation()), body.linvel() / self.frame.scale);
        match self.bird(index) {
            Some(Bird::Black) => self.explode(index, world),
            _ if self.actors[index].struck_at.is_some() => {}
            Some(Bird::Blue) => {
                for (twin, degrees) in (index..).zip(BLUE_SPREAD) {
                    self.release(twin, place, turn(velocity, degrees), world);
                }
            }
            Some(Bird::Yellow) => {
                self.release(index, place, velocity + velocity.normalize_or_zero() * YELLOW_BOOST, world)
            }
            Some(Bird::White) => {
                self.release(index, place, velocity + Vector::Y * WHITE_LIFT, world);
                self.release(index + 1, place, Vector::NEG_Y * EGG_SPEED, world);
            }
            Some(Bird::Red) | None => {}
        }
    }

    /// Sets off eggs and black birds, and takes spent birds away.
    pub(super) fn retire_projectiles(&mut self, world: &mut PhysicsWorld) {
        if self.flight.ended_at.is_some() {
            return;
        }
        let mut in_play = false;
        for index in self.flight.actors.clone() {
            let actor = &self.actors[index];
            let Some(body) = world.bodies.get(actor.handle).filter(|body| body.is_enabled()) else { continue };
            let stopped = body.linvel().length() < STOPPED_SPEED * self.frame.scale;
            match (actor.role, actor.struck_at.map(|tick| self.clock - tick)) {
                (Role::Egg, Some(_)) | (Role::Bird(Bird::Black), Some(FUSE_TICKS..)) => self.explode(index, world),
                (_, Some(ticks @ FUSE_TICKS..)) if stopped || ticks >= LINGER_TICKS => self.remove(index, world),
                _ if self.clock >= MAX_FLIGHT_TICKS => self.remove(index, world),
                _ => in_play = true,
            }
        }
        if !in_play {
            self.flight.ended_at = Some(self.clock);
        }
    }
}

fn turn(vector: Vector, degrees: f32) -> Vector {
    let (sin, cos) = libm::sincosf(degrees.to_radians());
    Vector::new(cos, sin).rotate(vector)
}
