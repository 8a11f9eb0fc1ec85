//! The Bevy side: requests, tasks, assets and spawning.

mod assets;
mod colliders;
#[cfg(feature = "render")]
mod draw;
pub mod dungeon;
mod events;
mod generate;
mod inference;
mod job;
mod layout;
mod level_files;
pub mod marker;
pub mod physics;
pub mod platformer;
mod plugins;
mod progress;
mod spawn;
mod tasks;

pub use assets::{Level, LevelHandle, LevelSettings};
#[cfg(feature = "render")]
pub use draw::{Art, DrawPlugin};
pub use events::{LevelFailed, LevelReady};
pub use generate::Generate;
pub use inference::{DeviceChoice, Inference};
pub use layout::{DataOnly, Layout, LevelBounds};
pub use plugins::{KindPlugin, LevelforgePlugins, LevelforgeSystems};
pub use progress::Progress;
pub use tasks::Scheduling;
