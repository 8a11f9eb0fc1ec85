use crate::level::Error;
use bevy::prelude::*;

/// A level is proved and spawned: its tiles, colliders and markers are the entity's children.
///
/// Observe it on the level's entity, or read it as a message. It comes again whenever the level is
/// replaced or reloaded.
#[derive(EntityEvent, Message, Clone, Debug)]
#[non_exhaustive]
pub struct LevelReady {
    /// The level's entity, which has a [`LevelHandle`](super::LevelHandle).
    pub entity: Entity,
}

/// A request could not be met, or a file could not be loaded. Any level that the entity had stays.
///
/// Observe it on the level's entity, or read it as a message. It is also logged as a warning.
#[derive(EntityEvent, Message, Clone, Debug)]
#[non_exhaustive]
pub struct LevelFailed {
    /// The entity that asked for the level.
    pub entity: Entity,
    /// The setting or the file at fault, and the cause.
    pub error: Error,
}

pub(super) fn announce_ready(world: &mut World, entity: Entity) {
    world.write_message(LevelReady { entity });
    world.trigger(LevelReady { entity });
}

pub(super) fn announce_failure(commands: &mut Commands, entity: Entity, error: Error) {
    warn!("no level for {entity}: {error}");
    let failed = LevelFailed { entity, error };
    commands.write_message(failed.clone());
    commands.trigger(failed);
}
