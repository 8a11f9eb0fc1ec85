//! The strategy kind.
