//! Tests of the zelda kind.
