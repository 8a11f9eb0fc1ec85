//! What happens when a runner meets a thing, or falls out of the level.

use super::{Runner, course::Course};
use crate::plugin::marker::{Enemy, Goal, Hazard, Treasure};
use bevy::prelude::*;

/// How far from their middles things reach, in tiles. Proofs keep out of a hazard's whole tile, so
/// players get the benefit of the doubt.
const DEADLY_REACH: f32 = 0.3;
const FRIENDLY_REACH: f32 = 0.45;
/// Tiles below the level at which a fall is fatal.
const ABYSS: f32 = 2.0;
/// Seconds for which a runner ignores input after a death, so that it does not run straight off again.
const DAZE: f32 = 0.35;

/// A runner touched a hazard or an enemy, or fell. It is back on the last safe ground.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct Died {
    /// The runner.
    pub entity: Entity,
    /// Where it died, in the world.
    pub at: Vec2,
}

/// A runner reached the goal, for the first time since it started.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct Finished {
    /// The runner.
    pub entity: Entity,
}

/// A runner began to touch some treasure, which stays until the game despawns it.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct Collected {
    /// The runner.
    pub entity: Entity,
    /// The treasure.
    pub treasure: Entity,
}

pub(super) fn touch(
    mut runners: Query<(Entity, &mut Runner)>,
    courses: Query<(&Course, &GlobalTransform)>,
    children: Query<&Children>,
    things: Query<
        (&GlobalTransform, Has<Goal>, Has<Treasure>),
        Or<(With<Hazard>, With<Enemy>, With<Goal>, With<Treasure>)>,
    >,
    mut commands: Commands,
) {
    for (entity, mut runner) in &mut runners {
        let level = runner.level;
        let (Ok((course, origin)), Some(body)) = (courses.get(level), &mut runner.body) else { continue };
        let middle = body.feet + Vec2::Y * Runner::SIZE.y * course.tile / 2.0;
        let touches =
            |at: Vec2, reach: f32| (at - middle).abs().cmplt((Runner::SIZE / 2.0 + reach) * course.tile).all();
        let end = course.route.back().filter(|_| course.has_end);
        let mut arrived = end.is_some_and(|end| touches(end.to + Vec2::Y * course.tile / 2.0, FRIENDLY_REACH));
        let mut died = body.feet.y < course.floor - ABYSS * course.tile;
        let mut touching = Vec::new();
        for thing in children.iter_descendants(level) {
            let Ok((transform, is_goal, is_treasure)) = things.get(thing) else { continue };
            let at = (transform.translation() - origin.translation()).truncate();
            arrived |= is_goal && touches(at, FRIENDLY_REACH);
            died |= !is_goal && !is_treasure && touches(at, DEADLY_REACH);
            if is_treasure && touches(at, FRIENDLY_REACH) {
                touching.push(thing);
            }
        }
        for &treasure in touching.iter().filter(|treasure| !body.touching.contains(treasure)) {
            commands.trigger(Collected { entity, treasure });
        }
        body.touching = touching;
        if died {
            body.put(body.last_safe);
            body.dazed = DAZE;
            commands.trigger(Died { entity, at: origin.translation().truncate() + middle });
        } else if arrived && !std::mem::replace(&mut body.has_finished, true) {
            commands.trigger(Finished { entity });
        }
    }
}
