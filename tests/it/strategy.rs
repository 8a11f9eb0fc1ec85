//! Tests of the strategy kind.
