//! Local search from given maps to one that meets a request.

use super::{
    Strategy,
    brush::Brush,
    goal::{Cost, Goal},
};
use crate::level::{Error, Generator, Grid, Request, Rng, Step};

/// Tile visits in one step, which is about a millisecond.
pub(super) const STEP_WORK: usize = 200_000;
/// Steps' worth of work in which the targets must be met, and the tries that any map gets.
const STEPS: usize = 1500;
const FEWEST_TRIES: usize = 100;
/// Once they are, the most tries and steps spent on a better map.
const FINISHING_TRIES: usize = 4000;
const FINISHING_STEPS: usize = 400;
/// Times that the search heats up and cools while it chases targets.
const ROUNDS: usize = 8;

/// Anneals until the targets are met, then climbs towards the preference and a fair map.
pub(super) struct Polish {
    brush: Brush,
    goal: Goal,
    rng: Rng,
    current: (Grid, Cost),
    best: (Grid, Cost),
    pace: usize,
    tries: usize,
    budget: usize,
    /// The budget, or less once the targets are met.
    limit: usize,
    yielded: bool,
}

impl Polish {
    /// Starts from the best of some maps, after making them playable and imposing pins and
    /// symmetry. With none, it makes its own.
    pub fn new(request: &Request<Strategy>, starts: Vec<Grid>) -> Result<Self, Error> {
        let brush = Brush::new(request)?;
        let goal = Goal::new(request, &brush.layout);
        let mut rng = Rng::stream(request.seed, u64::MAX);
        let judged = |map| (goal.cost_of(&map), map);
        let repaired = starts.iter().map(|map| judged(brush.layout.repaired(map, &mut rng)));
        let start = repaired.reduce(|best, next| if next.0 < best.0 { next } else { best });
        let (cost, map) = start.unwrap_or_else(|| judged(brush.create(&mut rng)));
        let work = brush.layout.work() * goal.expense();
        let (pace, budget) = ((STEP_WORK / work).max(1), (STEPS * STEP_WORK / work).max(FEWEST_TRIES));
        let (current, best) = ((map.clone(), cost), (map, cost));
        Ok(Self { brush, goal, rng, current, best, pace, tries: 0, budget, limit: budget, yielded: false })
    }

    fn is_finished(&self) -> bool {
        self.tries >= self.limit || self.goal.is_met(self.best.1)
    }

    fn try_once(&mut self) {
        let chasing = self.best.1.miss > 0.0;
        if !chasing {
            self.limit = self.limit.min(self.tries + FINISHING_TRIES.min(self.pace * FINISHING_STEPS));
        }
        self.tries += 1;
        // Gentle changes get the first chance, since they keep a map good-looking.
        let rough = chasing && self.tries > self.budget / 100;
        let map = self.brush.mutate(&self.current.0, rough, &mut self.rng);
        if map == self.current.0 {
            return;
        }
        let cost = self.goal.cost_of(&map);
        if cost < self.best.1 {
            self.best = (map.clone(), cost);
        }
        if cost.miss == 0.0 && cost <= self.current.1 || chasing && self.tolerates(cost) {
            self.current = (map, cost);
        }
    }

    /// Whether to move to a map that misses the targets.
    fn tolerates(&mut self, cost: Cost) -> bool {
        let round = self.budget / ROUNDS;
        let left = 1.0 - (self.tries % round) as f64 / round as f64;
        // Looks count at first, but must not keep a search from targets that are at odds with them.
        let looks = if self.tries < round / 4 { 0.05 } else { 0.0 };
        let heat = if looks > 0.0 { 0.05 } else { 0.5 * left * left } / self.brush.layout.size.area() as f64;
        let energy = |cost: Cost| cost.miss + looks * cost.blemish;
        energy(cost) <= energy(self.current.1) - heat * libm::log(1.0 - self.rng.unit())
    }
}

impl Generator<Strategy> for Polish {
    fn step(&mut self) -> Result<Step<Strategy>, Error> {
        for _ in 0..self.pace {
            if self.is_finished() {
                let again = std::mem::replace(&mut self.yielded, true);
                return Ok(if again { Step::Exhausted } else { Step::candidate(self.best.0.clone()) });
            }
            self.try_once();
        }
        Ok(Step::Working)
    }

    fn progress(&self) -> f32 {
        if self.is_finished() { 1.0 } else { self.tries as f32 / self.limit as f32 }
    }

    fn preview(&self) -> Option<Grid> {
        Some(self.best.0.clone())
    }

    fn follows_preference(&self) -> bool {
        true
    }
}
