//! Reading and writing levels.

pub(crate) mod art;

pub use art::{Picture, picture, sprite};
