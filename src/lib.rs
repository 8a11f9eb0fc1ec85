//! Endless levels for Bevy games, made at run time and proved playable.

// burn's tensor types nest deeply.
#![recursion_limit = "256"]

#[cfg(feature = "editor")]
pub mod editor;
pub mod formats;
pub mod kinds;
pub mod level;
mod neural;
#[cfg(feature = "plugin")]
pub mod plugin;
#[cfg(feature = "train")]
pub mod reproduce;
pub mod search;

/// What most games need.
pub mod prelude {
    #[cfg(feature = "plugin")]
    pub use crate::plugin::{
        DataOnly, Generate, Layout, Level, LevelBounds, LevelFailed, LevelHandle, LevelReady, LevelforgePlugins,
        Progress, marker,
    };
    pub use crate::{
        kinds::{
            dungeon::{self, Dungeon},
            physics::{self, Physics},
            platformer::{self, Platformer},
            strategy::{self, Strategy},
            zelda::{self, Zelda},
        },
        level::{Kind, Measure as _, Proved, Request},
    };
}
