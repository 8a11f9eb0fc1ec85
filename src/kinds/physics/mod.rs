//! Towers that stand under gravity and can be knocked down with a slingshot.

mod level;
mod pieces;

pub use level::{Body, Camera, Level};
pub use pieces::{Bird, Form, Material, Piece, PigSize};
