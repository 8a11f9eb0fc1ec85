//! The generator behind each search: explore widely, then polish the best map seen.

use super::{
    Method, Strategy,
    brush::Brush,
    evolution::{Classic, Evolution, POPULATION, Space},
    goal::{Cost, Goal},
    layout::Layout,
    polish::{Polish, STEP_WORK},
};
use crate::level::{ArchiveView, Error, Generator, Grid, Request, Step};
use std::ops::RangeInclusive;

/// The sides of a map that is searched for directly.
pub(super) const SIDES: RangeInclusive<usize> = 8..=64;
/// The share of the progress bar that exploring takes.
const EXPLORING: f32 = 0.8;

pub(super) fn generator(method: Method, request: &Request<Strategy>) -> Result<Box<dyn Generator<Strategy>>, Error> {
    if request.model.is_some() {
        return Err(Error::setting("model", format!("`{method}` is a search, and uses no model")));
    }
    if request.options.top_p.is_some() || !request.options.masking {
        let option = if request.options.masking { "top_p" } else { "masking" };
        return Err(Error::setting(option, format!("`{method}` is a search, and samples no tokens")));
    }
    if let Some(size) = request.size.filter(|size| !SIDES.contains(&size.width) || !SIDES.contains(&size.height)) {
        let cause = format!("{size} is not from 8x8 to 64x64; the option `detail` makes larger maps from a sketch");
        return Err(Error::setting("size", cause));
    }
    let brush = Brush::new(request)?;
    let goal = Goal::new(request, &brush.layout);
    if Layout::is_classic(request) {
        let pace = if method == Method::Fins { 400 } else { 2000 };
        return Ok(Box::new(Explorer::new(method, Classic, request, goal, pace, 10_000)));
    }
    let pace = (STEP_WORK / (8 * brush.layout.work())).max(1);
    Ok(Box::new(Explorer::new(method, brush, request, goal, pace, (25 * pace).clamp(100, 400))))
}

struct Explorer<S: Space> {
    request: Request<Strategy>,
    evolution: Evolution<S>,
    goal: Goal,
    pace: u64,
    evaluations: u64,
    budget: u64,
    best: Option<(S::Map, Cost)>,
    polish: Option<Polish>,
}

impl<S: Space> Explorer<S> {
    fn new(method: Method, space: S, request: &Request<Strategy>, goal: Goal, pace: usize, usual: usize) -> Self {
        let budget = request.options.evaluations.unwrap_or(usual as u64);
        let population = (budget / 4).clamp(8, POPULATION as u64) as usize;
        let evolution = Evolution::new(method, space, population, pace, request.seed);
        let (request, pace) = (request.clone(), pace as u64);
        Self { request, evolution, goal, pace, evaluations: 0, budget, best: None, polish: None }
    }

    fn explore(&mut self) {
        let until = self.budget.min(self.evaluations + self.pace);
        for _ in 0..self.pace {
            if self.evaluations >= until {
                break;
            }
            self.evolution.step(|map, feasible| {
                self.evaluations += 1;
                if feasible {
                    let raw = self.request.is_raw();
                    let cost = if raw { Cost::default() } else { self.goal.cost(&S::survey(map), || S::grid(map)) };
                    // Of equals the latest wins, as it has come furthest from the bare first maps.
                    if self.best.as_ref().is_none_or(|(_, best)| cost <= *best) {
                        self.best = Some((map.clone(), cost));
                    }
                }
            });
        }
    }

    fn best(&self) -> Option<Grid> {
        self.best.as_ref().map(|(map, _)| S::grid(map).into_owned())
    }
}

impl<S: Space> Generator<Strategy> for Explorer<S> {
    fn step(&mut self) -> Result<Step<Strategy>, Error> {
        if let Some(polish) = &mut self.polish {
            return polish.step();
        }
        if self.evaluations < self.budget {
            self.explore();
        } else if self.request.is_raw() {
            return Ok(self.best().map_or(Step::Exhausted, Step::candidate));
        } else {
            self.polish = Some(Polish::new(&self.request, Vec::from_iter(self.best()))?);
        }
        Ok(Step::Working)
    }

    fn progress(&self) -> f32 {
        let explored = (self.evaluations as f32 / self.budget as f32).min(1.0);
        EXPLORING * explored + (1.0 - EXPLORING) * self.polish.as_ref().map_or(0.0, Polish::progress)
    }

    fn preview(&self) -> Option<Grid> {
        self.polish.as_ref().map_or_else(|| self.best(), Polish::preview)
    }

    fn archive(&self) -> Option<ArchiveView<Grid>> {
        self.evolution.archive()
    }

    fn follows_preference(&self) -> bool {
        true
    }
}
