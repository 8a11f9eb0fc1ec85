//! The zelda kind.
