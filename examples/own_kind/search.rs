//! MAP-Elites over caves, with one cell for each length of route.

use crate::{Cave, RouteLength};
use bevy_levelforge::{
    level::{Error, Generator, Grid, Kind, Pos, Request, Rng, Size, Step},
    search::{MapElites, Parents, Problem, Score, Settings},
};

const BUDGET: u64 = 100_000;

struct Caves(Size);

impl Problem for Caves {
    type Solution = Grid;

    fn create(&self, rng: &mut Rng) -> Grid {
        Grid::from_fn(self.0, |pos| if pos != Pos::default() && rng.chance(0.25) { '#' } else { '.' })
    }

    fn breed(&self, parents: &Parents<'_, Grid>, rng: &mut Rng, children: &mut Vec<Grid>) {
        let mut child = parents.pick(rng).clone();
        // Tile 0 is the start, which stays open.
        if let Some(tile) = child.cells_mut().get_mut(rng.between(1, self.0.area() - 1)) {
            *tile = if *tile == '#' { '.' } else { '#' };
        }
        children.push(child);
    }

    fn score(&self, cave: &Grid, _: &mut Rng) -> Score {
        let walls = cave.cells().iter().filter(|&&tile| tile == '#').count() as f64;
        match Cave::check(cave, &()) {
            Ok(route) => Score::feasible(route.len(), walls),
            Err(_) => Score::infeasible(0, -walls),
        }
    }
}

pub struct CaveSearch {
    search: MapElites<Caves>,
    wanted_length: usize,
}

impl CaveSearch {
    pub fn new(request: &Request<Cave>) -> Self {
        let size = request.size.unwrap_or(Size::new(24, 16));
        let wanted_length =
            request.target_on(RouteLength).map_or(size.width + size.height, |target| target.value as usize);
        Self { search: MapElites::new(Caves(size), Settings::new(size.area() + 1), request.seed), wanted_length }
    }
}

impl Generator<Cave> for CaveSearch {
    fn step(&mut self) -> Result<Step<Cave>, Error> {
        if self.search.evaluations() >= BUDGET {
            return Ok(Step::Exhausted);
        }
        self.search.step();
        let elites = self.search.archives().feasible.elites();
        let nearest = elites.min_by_key(|(length, _)| length.abs_diff(self.wanted_length));
        // The plugin checks each candidate, and asks again until one meets the request.
        Ok(nearest.map_or(Step::Working, |(_, elite)| Step::candidate(elite.solution.clone())))
    }
}
