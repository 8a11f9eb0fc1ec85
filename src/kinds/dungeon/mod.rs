//! The dungeon kind.
