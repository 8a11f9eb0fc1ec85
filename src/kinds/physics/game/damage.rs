//! Impacts and explosions.

use super::{Referee, Role};
use crate::kinds::physics::{Bird, Material, Piece};
use rapier2d::prelude::*;
use std::sync::{Mutex, PoisonError};

/// Explosions count nearer bodies as this far away, so that their force stays finite.
const BLAST_CORE: f32 = 0.2;

/// A contact that began or ended.
pub(super) struct Impact {
    pub event: CollisionEvent,
    bodies: [Option<RigidBodyHandle>; 2],
    /// The relative speed before the solver took it away.
    speed: f32,
}

/// Collects the impacts of a step.
#[derive(Default)]
pub(super) struct Impacts(Mutex<Vec<Impact>>);

impl Impacts {
    pub fn into_list(self) -> Vec<Impact> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl EventHandler for Impacts {
    fn handle_collision_event(
        &self,
        set: &RigidBodySet,
        colliders: &ColliderSet,
        event: CollisionEvent,
        _: Option<&ContactPair>,
    ) {
        let bodies = [event.collider1(), event.collider2()].map(|collider| colliders.get(collider)?.parent());
        let [first, second] =
            bodies.map(|body| body.and_then(|body| set.get(body)).map_or(Vector::ZERO, RigidBody::linvel));
        let impact = Impact { event, bodies, speed: first.distance(second) };
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(impact);
    }

    fn handle_contact_force_event(&self, _: f32, _: &RigidBodySet, _: &ColliderSet, _: &ContactPair, _: f32) {}
}

impl Referee {
    pub(super) fn take_impacts(&mut self, impacts: &[Impact]) {
        for impact in impacts.iter().filter(|impact| impact.event.started() && !impact.event.sensor()) {
            let speed = impact.speed / self.frame.scale;
            let [first, second] = impact.bodies.map(|body| self.actor_of(body?));
            for (victim, striker) in [(first, second), (second, first)] {
                let striker = striker.map(|striker| self.actors[striker].role);
                let Some(victim) = victim.map(|victim| &mut self.actors[victim]) else { continue };
                victim.struck_at.get_or_insert(self.clock);
                if speed > self.rules.gentle_speed {
                    victim.life -= speed * damage_factor(striker, victim.role);
                }
            }
        }
    }

    /// A game may add bodies of its own, which are no actors.
    fn actor_of(&self, body: RigidBodyHandle) -> Option<usize> {
        self.actors.iter().position(|actor| actor.handle == body)
    }

    /// Removes what has no life left. TNT explodes, which may break more.
    pub(super) fn remove_broken(&mut self, world: &mut PhysicsWorld) {
        while let Some(index) = self.actors.iter().position(|actor| actor.present && actor.life <= 0.0) {
            if self.actors[index].role == Role::Piece(Piece::Tnt) {
                self.explode(index, world);
            } else {
                self.remove(index, world);
            }
        }
    }

    pub(super) fn explode(&mut self, index: usize, world: &mut PhysicsWorld) {
        let centre = self.position(index, world);
        self.remove(index, world);
        let Some(centre) = centre else { return };
        self.blasts.push(centre);
        let (frame, rules) = (self.frame, &self.rules);
        for actor in self.actors.iter_mut().filter(|actor| actor.life.is_finite()) {
            let Some(body) = world.bodies.get(actor.handle) else { continue };
            let reaches = |collider: &Collider| {
                let gap = collider.shape().distance_to_point(body.position(), frame.to_world(centre), true);
                gap <= rules.blast_radius * frame.scale
            };
            if body.colliders().iter().filter_map(|&collider| world.colliders.get(collider)).any(reaches) {
                let outward = frame.to_level(body.translation()) - centre;
                let distance = outward.length().max(BLAST_CORE);
                actor.life -= rules.blast_damage / distance;
                let impulse = outward.normalize_or(Vector::Y) * (rules.blast_impulse / distance * frame.scale);
                world.bodies[actor.handle].apply_impulse(impulse, true);
            }
        }
    }
}

fn damage_factor(striker: Option<Role>, victim: Role) -> f32 {
    match (striker, victim) {
        (Some(Role::Bird(Bird::Blue) | Role::Twin), Role::Piece(Piece::Block(_, material))) => match material {
            Material::Wood => 0.25,
            Material::Stone => 0.0,
            Material::Ice => 2.0,
        },
        _ => 1.0,
    }
}
