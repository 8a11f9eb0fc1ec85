//! All integration tests, in one binary so that the library is linked once.

mod dungeon;
mod formats;
mod neural;
mod physics;
mod platformer;
#[cfg(feature = "plugin")]
mod plugin;
#[cfg(feature = "demo")]
mod screen;
mod strategy;
mod support;
mod zelda;
