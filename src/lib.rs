//! Endless levels for Bevy games, made at run time and proved playable.
//!
//! A game asks for a level with one component. It gets one that a solver has proved playable, or an
//! error that names the setting which could not be met.
//!
//! # Asking for a level
//!
//! ```no_run
//! # #[cfg(feature = "plugin")] {
//! use bevy::prelude::*;
//! use bevy_levelforge::prelude::*;
//!
//! App::new().add_plugins((DefaultPlugins, LevelforgePlugins)).add_systems(Startup, setup).run();
//!
//! fn setup(mut commands: Commands) {
//!     commands
//!         .spawn(Generate::<Zelda>::seed(7).target(zelda::Measure::Enemies, 6.0))
//!         .observe(|ready: On<LevelReady>| info!("tiles, colliders and markers are under {}", ready.entity))
//!         .observe(|failed: On<LevelFailed>| error!("{}", failed.error));
//! }
//! # }
//! ```
//!
//! The work is done off the frame. The `plugin` module has the components and events, and `editor`
//! a dungeon editor and panels that a game can add.
//!
//! # Kinds
//!
//! | kind | level | proof |
//! |---|---|---|
//! | [`Strategy`](kinds::strategy::Strategy) | a map with bases and resources | routes that join them all |
//! | [`Zelda`](kinds::zelda::Zelda) | a room with a key and a door | the walk to the key, and on to the door |
//! | [`Dungeon`](kinds::dungeon::Dungeon) | rooms joined by passages | the walk from start to goal |
//! | [`Platformer`](kinds::platformer::Platformer) | a course, or one without end | the runs and jumps |
//! | [`Physics`](kinds::physics::Physics) | towers and a slingshot | the winning shots |
//!
//! # Without an engine
//!
//! A [`Request`](level::Request) is the same thing outside Bevy. It takes targets on the kind's
//! measures, pinned tiles and a size, and the same request always gives the same level.
//!
//! ```
//! use bevy_levelforge::{formats::{self, Document, Format}, prelude::*};
//!
//! let map = Request::<Strategy>::seed(3).size(16, 16).target(strategy::Measure::WallShare, 0.3).generate()?;
//! assert!((map.measure(strategy::Measure::WallShare) - 0.3).abs() <= 0.05);
//!
//! // An impossible request names its setting.
//! let refusal = Request::<Zelda>::seed(3).target(zelda::Measure::Enemies, 500.0).generate().unwrap_err();
//! assert_eq!(refusal.setting_name(), Some("enemies"));
//!
//! // A file goes through the same check as a generated level.
//! let bytes = formats::encode(&Document::from(map.clone()), Format::Ron)?;
//! let again = formats::decode::<Strategy>(&bytes, "map.ron".as_ref(), None)?.prove()?;
//! assert_eq!(again.level(), map.level());
//! # Ok::<(), bevy_levelforge::level::Error>(())
//! ```
//!
//! # Making it your own
//!
//! - **Tiles and movement** are each kind's `Rules`, which [`formats`] reads from RON.
//! - **Your style** is learnt from your levels through [`Trainable`](level::Trainable), or with
//!   `levelforge train`. The result is a [`Model`](level::Model), which a request can name.
//! - **A new kind** implements [`Kind`](level::Kind), and can evolve its levels with [`search`].

// burn's tensor types nest deeply.
#![recursion_limit = "256"]
// A type that leaks out through a signature is public API, whether it was meant to be or not.
#![warn(unnameable_types)]

#[cfg(feature = "editor")]
pub mod editor;
pub mod formats;
pub mod kinds;
pub mod level;
mod neural;
#[cfg(feature = "plugin")]
pub mod plugin;
// Public only so that the binary can reach it: `levelforge reproduce` is the stable way in.
#[cfg(feature = "train")]
#[doc(hidden)]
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
