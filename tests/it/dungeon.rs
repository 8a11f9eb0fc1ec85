//! Tests of the dungeon kind.
