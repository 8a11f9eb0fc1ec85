//! The rules of play. They act on a bare rapier world, so that a check and a spawned level share them.

use super::{Definition, GRAVITY, Role, TICK, birds::Flight, damage::Impacts};
use crate::kinds::physics::{Level, Rules};
use rapier2d::prelude::*;

/// The ticks for which a level that never comes to rest is watched: ten seconds.
const SETTLING_TICKS: u32 = 500;
/// The ticks that rubble is given to come to rest once the bird is gone.
const AFTERMATH_TICKS: u32 = 200;
/// Slow enough that a tower which is just beginning to lean is not put to sleep.
const SETTLING_SLEEP_SPEED: f32 = 0.005;
const PLAYING_SLEEP_SPEED: f32 = 0.05;
/// A little softer than rapier's own contacts, which hold up slender towers that fall in Box2D.
const CONTACT_HERTZ: f32 = 25.0;

/// How far a game has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Phase {
    /// The bodies are coming to rest, and take no damage.
    Settling,
    /// A bird is loaded.
    Aiming,
    /// A shot is playing out.
    Flying,
    /// No pig is left.
    Won,
    /// The birds ran out first.
    Lost,
}

/// Where a level lies in its rapier world.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub origin: Vector,
    /// World units in one level unit.
    pub scale: f32,
}

impl Frame {
    /// Where the plugin spawns a level unless told otherwise. Checks use it too, so that they round alike.
    pub const USUAL: Self = Self { origin: Vector::ZERO, scale: 32.0 };

    pub fn to_world(self, point: Vector) -> Vector {
        self.origin + point * self.scale
    }

    pub fn to_level(self, point: Vector) -> Vector {
        (point - self.origin) / self.scale
    }
}

/// What the referee knows of a body.
#[derive(Clone, Debug)]
pub(crate) struct Actor {
    pub role: Role,
    pub handle: RigidBodyHandle,
    pub life: f32,
    /// Still in the world, though a projectile may not have been fired yet.
    pub present: bool,
    /// For a projectile, the tick at which it first hit something.
    pub(super) struck_at: Option<u32>,
}

/// Runs a game on the bodies of [`Definition::all`]. It has an actor for each, in the same order.
#[derive(Clone, Debug)]
pub(crate) struct Referee {
    pub actors: Vec<Actor>,
    /// The explosions of the last tick, in level units.
    pub blasts: Vec<Vector>,
    pub(super) rules: Rules,
    pub frame: Frame,
    pub(super) pouch: Vector,
    pub(super) phase: Phase,
    pub score: u32,
    /// The birds not yet fired, as actors, the next one last.
    pub queue: Vec<usize>,
    pub(super) flight: Flight,
    /// Ticks since the start, or since the last shot.
    pub(super) clock: u32,
    half_width: f32,
}

impl Referee {
    /// A referee that has no bodies until [`Referee::begin`].
    pub fn new(level: &Level, rules: &Rules, all: &[Definition]) -> Self {
        let actor = |&Definition { role, .. }| {
            let life = if let Role::Piece(piece) = role { rules.life(piece) } else { f32::INFINITY };
            Actor { role, handle: RigidBodyHandle::invalid(), life, present: true, struck_at: None }
        };
        Self {
            actors: all.iter().map(actor).collect(),
            queue: (0..all.len()).rev().filter(|&index| matches!(all[index].role, Role::Bird(_))).collect(),
            blasts: Vec::new(),
            rules: rules.clone(),
            frame: Frame::USUAL,
            pouch: level.pouch().into(),
            phase: Phase::Settling,
            score: 0,
            flight: Flight::default(),
            clock: 0,
            half_width: level.half_width(),
        }
    }

    /// Sets up the world and puts each actor's body in its place, once the actors have their handles.
    pub fn begin(&mut self, all: &[Definition], world: &mut PhysicsWorld) {
        let frame = self.frame;
        world.integration_parameters = IntegrationParameters {
            dt: TICK,
            length_unit: frame.scale,
            contact_softness: SpringCoefficients::new(CONTACT_HERTZ, 10.0),
            ..IntegrationParameters::default()
        };
        for (definition, actor) in all.iter().zip(&self.actors) {
            let Some(body) = world.bodies.get_mut(actor.handle) else { continue };
            let (sin, cos) = libm::sincosf(definition.angle);
            let rotation = Rotation::from_cos_sin_unchecked(cos, sin);
            body.set_position(Pose::from_parts(frame.to_world(definition.position), rotation), true);
            body.activation_mut().normalized_linear_threshold = SETTLING_SLEEP_SPEED;
            body.set_enabled(!definition.role.is_projectile());
        }
    }

    pub fn phase(&self) -> Phase {
        self.phase
    }

    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    pub fn pigs(&self) -> impl Iterator<Item = &Actor> {
        self.actors.iter().filter(|actor| actor.present && matches!(actor.role, Role::Piece(piece) if piece.is_pig()))
    }

    /// Steps the world once and applies the rules. Gives the contacts that began or ended.
    pub fn tick(&mut self, world: &mut PhysicsWorld) -> Vec<CollisionEvent> {
        self.blasts.clear();
        world.gravity = Vector::new(0.0, -GRAVITY * self.frame.scale);
        self.use_ability_when_due(world);
        let impacts = Impacts::default();
        world.step_with_events(&(), &impacts);
        self.clock = self.clock.saturating_add(1);
        let impacts = impacts.into_list();
        if self.phase != Phase::Settling {
            self.take_impacts(&impacts);
            self.retire_projectiles(world);
            self.remove_fallen(world);
            self.remove_broken(world);
        }
        self.advance_phase(world);
        impacts.into_iter().map(|impact| impact.event).collect()
    }

    /// Whether every body is asleep.
    pub fn is_at_rest(world: &PhysicsWorld) -> bool {
        world.bodies.iter().all(|(_, body)| body.is_sleeping() || body.is_fixed() || !body.is_enabled())
    }

    fn advance_phase(&mut self, world: &mut PhysicsWorld) {
        let turn_is_over = match self.phase {
            Phase::Settling => self.clock >= SETTLING_TICKS || Self::is_at_rest(world),
            Phase::Flying => {
                self.flight.ended_at.is_some_and(|end| self.clock >= end + AFTERMATH_TICKS || Self::is_at_rest(world))
            }
            Phase::Aiming => false,
            Phase::Won | Phase::Lost => return,
        };
        if self.phase == Phase::Settling {
            if !turn_is_over {
                return;
            }
            for (_, body) in world.bodies.iter_mut() {
                body.activation_mut().normalized_linear_threshold = PLAYING_SLEEP_SPEED;
            }
        }
        if self.pigs().next().is_none() {
            self.phase = Phase::Won;
        } else if turn_is_over {
            self.phase = if self.queue.is_empty() { Phase::Lost } else { Phase::Aiming };
            self.load(world);
        }
    }

    /// Destroys what has left the world, and forgets what a game has despawned.
    fn remove_fallen(&mut self, world: &mut PhysicsWorld) {
        for index in 0..self.actors.len() {
            let actor = &mut self.actors[index];
            let Some(body) = world.bodies.get(actor.handle) else {
                actor.present = false;
                continue;
            };
            let place = self.frame.to_level(body.translation());
            let leaving = place.x.abs() > self.half_width + 0.5 && place.x * body.linvel().x > 0.0;
            if body.is_enabled() && body.is_dynamic() && (leaving || place.y < Level::GROUND - 20.0) {
                self.remove(index, world);
            }
        }
        self.queue.retain(|&bird| self.actors[bird].present);
    }

    pub(super) fn remove(&mut self, index: usize, world: &mut PhysicsWorld) {
        let actor = &mut self.actors[index];
        actor.present = false;
        world.remove_body(actor.handle);
        self.score = self.score.saturating_add(match actor.role {
            Role::Piece(piece) if piece.is_block() => self.rules.block_score,
            Role::Piece(piece) if piece.is_pig() => self.rules.pig_score,
            _ => 0,
        });
    }

    /// Where an actor is, in level units.
    pub fn position(&self, index: usize, world: &PhysicsWorld) -> Option<Vector> {
        world.bodies.get(self.actors[index].handle).map(|body| self.frame.to_level(body.translation()))
    }
}
