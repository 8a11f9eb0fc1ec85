//! The physics kind.
