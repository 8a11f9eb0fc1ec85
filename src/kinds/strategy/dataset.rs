use super::{
    Method,
    evolution::{Classic, Evolution, POPULATION},
    sketch::Sketch,
    survey::ratio,
};
use crate::level::{Grid, Status};
use std::fmt;

/// Maps between reports of progress.
const REPORT_EVERY: usize = 20_000;

/// Every playable 8x8 map that a search made, in order, at 24 bytes each. Some are repeats.
#[derive(Clone, PartialEq, Eq)]
pub struct Dataset {
    pub(crate) sketches: Vec<Sketch>,
    /// The maps made, playable or not.
    pub(crate) evaluations: u64,
}

impl Dataset {
    /// Runs a search with the paper's settings, on this thread, until it has `count` playable maps.
    pub fn evolve(method: Method, count: usize, seed: u64) -> Self {
        Self::evolve_reporting(method, count, seed, &mut |_| {})
    }

    pub(crate) fn evolve_reporting(method: Method, count: usize, seed: u64, report: &mut dyn FnMut(Status)) -> Self {
        let mut evolution = Evolution::new(method, Classic, POPULATION, usize::MAX, seed);
        let (mut sketches, mut evaluations) = (Vec::with_capacity(count.min(1 << 24)), 0);
        while sketches.len() < count {
            report(Status::new(format!("evolving maps by {method}"), sketches.len() as u64, count as u64));
            let until = count.min(sketches.len() + REPORT_EVERY);
            while sketches.len() < until {
                evolution.step(|&sketch, feasible| {
                    if sketches.len() < count {
                        evaluations += 1;
                        sketches.extend(feasible.then_some(sketch));
                    }
                });
            }
        }
        Self { sketches, evaluations }
    }

    /// The maps.
    pub fn maps(&self) -> impl ExactSizeIterator<Item = Grid> + DoubleEndedIterator {
        self.sketches.iter().map(|sketch| sketch.to_grid())
    }

    /// The share of all the maps made on the way that were playable.
    pub fn feasible_share(&self) -> f64 {
        ratio(self.sketches.len() as f64, self.evaluations as f64)
    }
}

impl fmt::Debug for Dataset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dataset({} maps)", self.sketches.len())
    }
}
