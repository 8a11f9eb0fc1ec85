//! Tests of the physics kind.
