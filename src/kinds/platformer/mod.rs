//! The platformer kind.
