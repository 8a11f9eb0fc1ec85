//! Playing platformer levels: a character controller set up from a level's rules, and endless levels.

mod autopilot;
mod collide;
mod course;
mod endless;
mod runner;
mod touch;

pub use autopilot::Autopilot;
pub use endless::{Endless, Recentred};
pub use runner::{Runner, RunnerInput};
pub use touch::{Collected, Died, Finished};

use super::{KindPlugin, LevelHandle};
use crate::kinds::platformer::Platformer;
use bevy::prelude::*;
use bevy_rapier2d::plugin::PhysicsSet;
use course::Course;

/// Platformer levels, runners and endless levels. It is part of
/// [`LevelforgePlugins`](super::LevelforgePlugins).
pub(super) struct PlatformerPlugin;

impl Plugin for PlatformerPlugin {
    fn build(&self, app: &mut App) {
        app.add_plugins(KindPlugin::<Platformer>::spawning(course::spawn))
            .add_observer(|removed: On<Remove, LevelHandle<Platformer>>, mut commands: Commands| {
                commands.entity(removed.entity).try_remove::<Course>();
            })
            .add_observer(runner::restart_on_new_course)
            .add_observer(endless::clear)
            .add_observer(endless::ease_off)
            .add_systems(FixedFirst, autopilot::steer)
            .add_systems(FixedUpdate, (runner::run, touch::touch).chain())
            .add_systems(RunFixedMainLoop, runner::show.in_set(RunFixedMainLoopSystems::AfterFixedMainLoop))
            .add_systems(
                PostUpdate,
                endless::stream.before(PhysicsSet::SyncBackend).before(TransformSystems::Propagate),
            )
            .add_systems(Last, course::open);
    }
}
