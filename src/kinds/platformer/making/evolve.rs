//! The `gram-elites` generator: searches for new segments under the request's rules, then walks them.

use super::{
    elites::{self, GramElites},
    grams::Grams,
    library::{Library, Stored},
    plan::Plan,
    walk::Walk,
};
use crate::{
    kinds::platformer::Platformer,
    level::{ArchiveView, Error, Generator, Grid, Step},
    search::MapElites,
};
use std::sync::Arc;

const USUAL_ITERATIONS: usize = 2000;
const MOST_ITERATIONS: usize = 200_000;
const INITIAL: usize = 160;
const BATCH: usize = 16;

pub(super) struct Evolve {
    plan: Plan,
    library: Library,
    search: MapElites<GramElites>,
    steps: usize,
    steps_done: usize,
    walk: Option<Walk>,
}

impl Evolve {
    pub fn new(plan: Plan, library: Library, iterations: Option<usize>) -> Result<Self, Error> {
        let iterations = iterations.unwrap_or(USUAL_ITERATIONS);
        if iterations > MOST_ITERATIONS {
            return Err(Error::setting("iterations", format!("{iterations} is over {MOST_ITERATIONS}")));
        }
        let (game, length) = (library.game.clone(), library.game.rules.segments.length);
        let grams = Grams::new(&library.stored.grams).filter(|grams| 2 * grams.order + 2 <= length);
        let grams =
            grams.ok_or_else(|| Error::setting("model", format!("its n-grams cannot make segments of {length}")))?;
        let problem = GramElites {
            game,
            slices: library.slices.clone(),
            grams,
            mutation: elites::MUTATION,
            favours_new_cells: true,
        };
        let search = problem.search(INITIAL, BATCH, plan.seed);
        Ok(Self { plan, library, search, steps: (INITIAL + iterations).div_ceil(BATCH), steps_done: 0, walk: None })
    }

    fn start_walk(&self) -> Result<Walk, Error> {
        let usable = self.search.archives().feasible.elites().filter(|(_, elite)| elite.fitness >= elites::USABLE);
        let segments: Vec<Vec<u32>> = usable.map(|(_, elite)| elite.solution.clone()).collect();
        if segments.is_empty() {
            return Err(Error::setting("rules", "the search found no segment that can be finished under them"));
        }
        let stored =
            Stored { links: vec![Vec::new(); segments.len()], segments, ..Stored::clone(&self.library.stored) };
        Walk::new(self.plan.clone(), Library { stored: Arc::new(stored), ..self.library.clone() })
    }
}

impl Generator<Platformer> for Evolve {
    fn step(&mut self) -> Result<Step<Platformer>, Error> {
        if let Some(walk) = &mut self.walk {
            return walk.step();
        }
        self.search.step();
        self.steps_done += 1;
        if self.steps_done >= self.steps {
            self.walk = Some(self.start_walk()?);
        }
        Ok(Step::Working)
    }

    fn progress(&self) -> f32 {
        0.9 * self.steps_done as f32 / self.steps as f32 + 0.1 * self.walk.as_ref().map_or(0.0, Walk::progress)
    }

    fn preview(&self) -> Option<Grid> {
        self.walk.as_ref()?.preview()
    }

    fn archive(&self) -> Option<ArchiveView<Grid>> {
        Some(elites::view(&self.library.game, |cell| {
            let best = self.search.archives().feasible.cell(cell).first()?;
            Some((self.library.each(&best.solution).cloned().collect(), best.fitness.min(elites::USABLE)))
        }))
    }
}
