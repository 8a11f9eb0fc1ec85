//! Moves a runner's box among rapier's colliders, one axis at a time.

use bevy::prelude::*;
use bevy_rapier2d::{
    geometry::ShapeCastOptions, parry::shape::Cuboid, pipeline::QueryFilter,
    plugin::context::systemparams::RapierContext,
};

/// How much smaller than the body the box that is cast is, in tiles. It keeps the box off the ground
/// and off walls, so that it never catches where two colliders meet.
const SKIN: f32 = 0.02;

pub(super) struct Surroundings<'a> {
    pub rapier: &'a RapierContext<'a>,
    pub is_one_way: &'a dyn Fn(Entity) -> bool,
    /// The runner, whose own colliders do not count.
    pub runner: Entity,
    pub tile: f32,
}

impl Surroundings<'_> {
    /// Moves `feet` by as much of `distance` as it can along `axis`, and says whether it was stopped.
    pub fn slide(&self, feet: &mut Vec2, axis: Vec2, distance: f32) -> bool {
        if distance == 0.0 {
            return false;
        }
        let (skin, half) = (SKIN * self.tile, super::Runner::SIZE * self.tile / 2.0);
        let (direction, centre, body) = (axis * distance.signum(), *feet + Vec2::Y * half.y, Cuboid::new(half - skin));
        // A one-way platform holds only a body that comes down on it, and is not already inside it.
        let mut inside = Vec::new();
        if direction.y < 0.0 {
            self.rapier.intersect_shape(centre, 0.0, &body, QueryFilter::new().exclude_sensors(), |entity| {
                inside.push(entity);
                true
            });
        }
        let blocks = |entity| !(self.is_one_way)(entity) || (direction.y < 0.0 && !inside.contains(&entity));
        let filter = QueryFilter::new().exclude_sensors().exclude_collider(self.runner).exclude_rigid_body(self.runner);
        let options = ShapeCastOptions {
            stop_at_penetration: false,
            ..ShapeCastOptions::with_max_time_of_impact(distance.abs() + skin)
        };
        let hit = self.rapier.cast_shape(centre, 0.0, direction, &body, options, filter.predicate(&blocks));
        *feet += direction * hit.map_or(distance.abs(), |(_, hit)| hit.time_of_impact - skin);
        hit.is_some()
    }
}
