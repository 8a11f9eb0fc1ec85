//! Searches that know no kind of level.

mod archive;
mod cma;
mod map_elites;
pub(crate) mod novelty;

pub use archive::{Admission, Archive, Elite};
pub use cma::{Cma, CmaSettings};
pub use map_elites::{Archives, MapElites, Offspring, Parents, Problem, Score, Settings};
