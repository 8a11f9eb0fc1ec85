//! Endless levels for Bevy games, made at run time and proved playable.

// burn's tensor types nest deeply.
#![recursion_limit = "256"]

pub mod formats;
pub mod kinds;
pub mod level;
mod neural;
#[cfg(feature = "plugin")]
pub mod plugin;
#[cfg(feature = "train")]
pub mod reproduce;
pub mod search;
