//! Towers that stand under gravity and can be knocked down with a slingshot.

mod agent;
mod builder;
pub(crate) mod game;
mod kind;
mod level;
mod measure;
mod options;
mod pieces;
mod proving;
mod replaying;
mod rules;
mod shot;
mod stability;
mod stack;
pub(crate) mod vae;
mod wishes;

pub use game::Phase;
pub use kind::Physics;
pub use level::{Body, Camera, Level};
pub use measure::Measure;
pub use options::{Objective, Options, SearchSpace};
pub use pieces::{Bird, Form, Material, Piece, PigSize};
pub use rules::Rules;
pub use shot::{Proof, Shot};
#[cfg(feature = "train")]
pub(crate) use stability::stands;
