//! All integration tests, in one binary so that the library is linked once.

#[cfg(feature = "cli")]
mod cli;
mod contract;
#[cfg(feature = "demo")]
mod demo;
mod dungeon;
#[cfg(feature = "demo")]
mod editor;
mod formats;
mod neural;
mod physics;
mod platformer;
#[cfg(feature = "plugin")]
mod plugin;
#[cfg(feature = "plugin")]
mod reflection;
#[cfg(feature = "demo")]
mod screen;
mod strategy;
mod support;
#[cfg(feature = "demo")]
mod window;
mod zelda;
