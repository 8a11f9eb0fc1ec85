//! What every kind of level shares: grids, seeds, requests, checks and generators.

mod atomic;
mod device;
mod error;
mod flaw;
mod generation;
mod generator;
mod grid;
mod kind;
mod legend;
mod model;
mod paths;
mod proved;
mod request;
mod rng;
mod simd;
mod training;

pub use atomic::write_atomically;
pub use device::Device;
pub use error::Error;
pub use flaw::{Flaw, Place};
pub use generation::{Generation, Outcome};
pub use generator::{ArchiveView, Candidate, Generator, Step};
pub use grid::{Grid, Pos, Size};
pub use kind::{Data, Kind, Measure, SteppedReplay};
pub use legend::{Legend, Meaning, Tile};
pub use model::Model;
pub(crate) use model::Weights;
pub use paths::Distances;
pub use proved::{Origin, Proved};
pub use request::{Pin, Request, Target};
pub use rng::Rng;
pub use training::{Example, Status, Trainable, Training};

#[cfg(feature = "plugin")]
pub(crate) use generation::contain_panic;
pub(crate) use kind::measures;
pub(crate) use simd::vectorised;
