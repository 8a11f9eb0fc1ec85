//! Picks segments from a library.

use super::{elites, library::Library};
use crate::{
    kinds::platformer::{Measure, measure::measure},
    level::Rng,
};
use std::collections::VecDeque;

/// How many of the latest picks are avoided.
const REMEMBERED: usize = 16;
/// How much chance adds to a cost, which is about that of being this far off in difficulty.
pub(super) const CHANCE: f64 = 0.15;

pub(super) struct Chooser {
    pub library: Library,
    pub difficulty: Vec<f64>,
    /// Whether each segment can be finished under the rules at hand, which may not be the model's.
    usable: Vec<Option<bool>>,
    recent: VecDeque<usize>,
    rng: Rng,
}

impl Chooser {
    pub fn new(library: Library, seed: u64) -> Self {
        let difficulty = measure_all(&library, Measure::Difficulty);
        Self { usable: vec![None; difficulty.len()], library, difficulty, recent: VecDeque::new(), rng: Rng::new(seed) }
    }

    /// The usable segment with the least cost, give or take `chance`. `cost` is given a segment and
    /// its difficulty, and rules the segment out with `None`.
    pub fn pick(&mut self, chance: f64, cost: impl Fn(usize, f64) -> Option<f64>) -> Option<usize> {
        let mut ranked = Vec::new();
        for (index, &difficulty) in self.difficulty.iter().enumerate() {
            if let Some(cost) = cost(index, difficulty).filter(|_| self.usable[index] != Some(false)) {
                let stale = if self.recent.contains(&index) { 0.5 } else { 0.0 };
                ranked.push((cost + stale + chance * self.rng.unit(), index));
            }
        }
        loop {
            let best = (0..ranked.len()).min_by(|&a, &b| ranked[a].0.total_cmp(&ranked[b].0))?;
            let (_, index) = ranked.swap_remove(best);
            let library = &self.library;
            if *self.usable[index]
                .get_or_insert_with(|| elites::progress(&library.game, &library.segment(index)) == 1.0)
            {
                self.recent.truncate(REMEMBERED - 1);
                self.recent.push_front(index);
                return Some(index);
            }
        }
    }
}

/// One measure of every segment.
pub(super) fn measure_all(library: &Library, which: Measure) -> Vec<f64> {
    library.stored.segments.iter().map(|segment| measure(&library.game, library.each(segment), which)).collect()
}
