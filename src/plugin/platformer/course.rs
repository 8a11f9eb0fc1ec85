//! What runners need to know of the level that they are on.

use crate::{
    kinds::platformer::{Jump, Platformer, Waypoint, kinematics::Kinematics},
    level::{Proved, Size},
    plugin::{Layout, spawn},
};
use bevy::prelude::*;
use std::collections::VecDeque;

/// Places are those of a runner's feet, in world units from the level's entity.
#[derive(Component)]
pub(super) struct Course {
    pub kinematics: Kinematics,
    pub tile: f32,
    /// The proved route, of which there is always some. Runners start where it does.
    pub route: VecDeque<Leg>,
    /// Legs of an endless route that have been dropped from its front.
    pub dropped: u64,
    /// Whether reaching the route's end finishes the level.
    pub has_end: bool,
    /// The bottom of the level.
    pub floor: f32,
    /// Whether rapier has had a frame to take in the colliders.
    pub is_open: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub to: Vec2,
    pub jump: Option<Jump>,
}

impl Leg {
    /// A waypoint of a grid of `size` that is spawned at `centre`.
    pub fn new(waypoint: &Waypoint, size: Size, centre: Vec2, tile: f32) -> Self {
        let x = waypoint.x as f32 + 0.5 - size.width as f32 / 2.0;
        let y = size.height as f32 / 2.0 - 1.0 - waypoint.y as f32;
        Self { to: centre + Vec2::new(x, y) * tile, jump: waypoint.jump }
    }
}

pub(super) fn spawn(world: &mut World, parent: Entity, level: &Proved<Platformer>, layout: Layout) -> Rect {
    let (bounds, tile) = (spawn::tiles(world, parent, level, layout), layout.tile_size);
    let Ok(mut parent) = world.get_entity_mut(parent) else { return bounds };
    parent.remove::<Course>();
    if let Some(kinematics) = Kinematics::of(&level.rules().movement) {
        let legs = level.proof().route.iter().map(|to| Leg::new(to, level.level().size(), Vec2::ZERO, tile));
        let (route, floor) = (legs.collect(), bounds.min.y);
        parent.insert(Course { kinematics, tile, route, dropped: 0, has_end: true, floor, is_open: false });
    }
    bounds
}

pub(super) fn open(mut courses: Query<&mut Course, Added<Course>>) {
    courses.iter_mut().for_each(|mut course| course.is_open = true);
}
