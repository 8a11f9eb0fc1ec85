//! The built-in kinds of level.

pub mod dungeon;
pub mod physics;
pub mod platformer;
pub mod strategy;
pub mod zelda;
