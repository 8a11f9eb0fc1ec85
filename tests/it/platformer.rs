//! Tests of the platformer kind.
