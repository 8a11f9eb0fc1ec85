//! Components that say what each child of a level is. Add your own behaviour to them with an
//! observer such as `On<Add, Enemy>`.

use crate::level::{Meaning, Pos, Tile};
use bevy::prelude::*;

/// A child that the plugin spawned, and despawns when the level is replaced.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct LevelPart;

/// The tile that a thing was spawned from. The thing also has the marker for its meaning.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component)]
#[non_exhaustive]
pub struct Thing {
    /// Its place in the grid.
    pub pos: Pos,
    /// Its entry in the legend, whose name tells one enemy from another.
    pub tile: Tile,
}

macro_rules! markers {
    ($($(#[$doc:meta])* $meaning:ident => $marker:ident),+ $(,)?) => {
        $(
            $(#[$doc])*
            #[derive(Component, Clone, Copy, Debug, Default, Reflect)]
            #[reflect(Component, Default)]
            pub struct $marker;
        )+

        pub(super) fn mark(entity: &mut EntityWorldMut, meaning: Meaning) {
            match meaning {
                Meaning::Open => {}
                $(Meaning::$meaning => _ = entity.insert($marker)),+
            }
        }
    };
}

markers! {
    /// A collider that covers a rectangle of solid tiles.
    Solid => Wall,
    /// A thin collider along the top of a run of one-way tiles. Rapier takes it as solid, so a
    /// controller must ignore it from below.
    OneWay => OneWay,
    /// Hurts or kills on touch.
    Hazard => Hazard,
    /// Where the player starts.
    Player => PlayerStart,
    /// Ends the level when it is reached.
    Goal => Goal,
    /// Leads out of a room.
    Door => Door,
    /// Opens a door.
    Key => Key,
    /// An enemy, at its start.
    Enemy => Enemy,
    /// Something to collect.
    Treasure => Treasure,
    /// Restores stamina.
    Food => Food,
    /// Must be touched before the goal opens.
    Switch => Switch,
    /// A player's home on a strategy map.
    Base => Base,
    /// A resource on a strategy map.
    Resource => ResourceSite,
}
