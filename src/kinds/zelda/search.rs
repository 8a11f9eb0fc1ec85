//! The `search` generator: constrained MAP-Elites over rooms of any size.

use super::{
    Measure, Zelda,
    brief::{Brief, Crowd, USUAL_SIZE},
    furnish::{clear, furnish},
    masonry::{Mason, blemishes},
    rules::{Palette, Role},
    survey::Survey,
};
use crate::{
    level::{ArchiveView, Error, Generator, Grid, Measure as _, Request, Rng, Size, Step},
    search::{MapElites, Parents, Problem, Score, Settings},
};

/// Bins of wall share, and of route length.
const BINS: usize = 8;
/// Few, so that a search for a hard target follows its nearest misses.
const INFEASIBLE_CELLS: usize = 4;
/// The work of a step, of a usual search, of one that climbs a preference, and of one that fails,
/// each as a number of rooms and as a cap on their tiles.
const STEP: (usize, usize) = (24, 5_000);
const USUAL: (usize, usize) = (96, 400_000);
const CLIMB: (usize, usize) = (2_400, 3_000_000);
const LIMIT: (usize, usize) = (20_000, 10_000_000);

struct Design {
    brief: Brief,
    /// The share of the inside that is wall in this seed's ideal room.
    density: f64,
}

impl Design {
    fn finish(&self, mut mason: Mason<'_>, rng: &mut Rng) -> Grid {
        mason.connect(rng);
        if let Some(walls) = self.brief.wanted_walls() {
            mason.aim_for(walls.round() as usize, rng);
        }
        furnish(&mut mason.grid, &self.brief, rng);
        mason.grid
    }
}

impl Problem for Design {
    type Solution = Grid;

    fn create(&self, rng: &mut Rng) -> Grid {
        self.finish(Mason::chambers(&self.brief, rng), rng)
    }

    fn breed(&self, parents: &Parents<'_, Grid>, rng: &mut Rng, children: &mut Vec<Grid>) {
        let best = parents.archive().best().filter(|_| rng.chance(0.5));
        let mut grid = best.map_or_else(|| parents.pick(rng), |best| &best.solution).clone();
        clear(&mut grid, &self.brief);
        let mut mason = Mason::new(&self.brief, grid);
        for _ in 0..rng.below(3 + self.brief.inside() / 200) {
            let most = rng.between(2, 8);
            match rng.below(7) {
                0 | 1 => _ = mason.add_spur(most, rng),
                2 => _ = mason.thicken(most * 2, rng),
                3 | 4 => _ = mason.erase(most, rng),
                _ => mason.close_doorway(rng),
            }
        }
        children.push(self.finish(mason, rng));
    }

    fn score(&self, level: &Grid, rng: &mut Rng) -> Score {
        let (brief, survey) = (&self.brief, Survey::of(level, &self.brief.palette));
        let shortfall = brief.shortfall(&survey);
        let blemishes = blemishes(&survey.roles) as f64;
        if shortfall > 0.0 {
            return Score::infeasible(rng.below(INFEASIBLE_CELLS), -shortfall - blemishes / (blemishes + 8.0));
        }
        let inside = brief.inside() as f64;
        let density = (survey.count(Role::Wall) as f64 - (brief.size.area() as f64 - inside)) / inside;
        let length = survey.route_length() as f64 / (brief.size.width + brief.size.height - 4) as f64;
        let bin = |share: f64| ((share * BINS as f64) as usize).min(BINS - 1);
        let fitness = match brief.has_taste() {
            true => brief.appeal(level, &survey),
            false => length.min(1.5) - blemishes - 12.0 * (density - self.density).abs(),
        };
        Score::feasible(bin((length - 1.0) / 1.5) * BINS + bin(density * 2.0), fitness)
    }
}

pub(super) struct Search {
    elites: MapElites<Design>,
    /// Evaluations after which any acceptable room will do, and after which the search fails.
    enough: u64,
    limit: u64,
    over: bool,
}

impl Search {
    pub fn start(request: &Request<Zelda>) -> Result<Self, Error> {
        if request.model.is_some() {
            return Err(Error::setting("model", "`search` uses no model"));
        }
        if !request.options.latent.is_empty() {
            return Err(Error::setting("latent", "only `gan` has a latent vector"));
        }
        Self::sized(request, request.size.unwrap_or(USUAL_SIZE))
    }

    pub fn sized(request: &Request<Zelda>, size: Size) -> Result<Self, Error> {
        let enemies = Crowd::of_enemies(&Palette::of(&request.rules), size);
        Ok(Self::new(Brief::new(request, size, enemies, Crowd::default())?, true))
    }

    /// A search that alters some rooms until one is acceptable.
    pub fn repairing(brief: Brief, rooms: Vec<Grid>) -> Self {
        let mut search = Self::new(brief, false);
        search.elites.add(rooms);
        search
    }

    fn new(brief: Brief, afresh: bool) -> Self {
        let rooms = |(rooms, tiles): (usize, usize)| rooms.min(tiles / brief.size.area()).max(1);
        let batch = rooms(STEP);
        let settings = Settings {
            infeasible_cells: INFEASIBLE_CELLS,
            initial: if afresh { rooms(USUAL) / 2 } else { 0 },
            batch,
            job: batch,
            ..Settings::new(BINS * BINS)
        };
        let usual = if afresh { rooms(USUAL) } else { 0 };
        let (enough, limit) = (if brief.has_taste() { rooms(CLIMB) } else { usual } as u64, rooms(LIMIT) as u64);
        let seed = brief.request.seed;
        let design = Design { brief, density: Rng::new(seed).uniform(0.16, 0.3) };
        Self { elites: MapElites::new(design, settings, seed), enough, limit, over: false }
    }

    /// A miss on a target is yielded, to be reported with its value. One that meets every target
    /// must not be, or it would be accepted.
    fn give_up(&self) -> Result<Step<Zelda>, Error> {
        let brief = &self.elites.problem().brief;
        let Some(nearest) = self.preview() else { return Ok(Step::Exhausted) };
        let survey = Survey::of(&nearest, &brief.palette);
        if survey.legs.is_some() && brief.missed_targets(&survey) > 0.0 {
            return Ok(Step::candidate(nearest));
        }
        let request = &brief.request;
        let targets = request.targets.iter().map(|target| target.measure);
        let setting = match (request.pins.first(), targets.min_by_key(|&measure| measure == Measure::Enemies)) {
            (Some(_), _) => "pins",
            (_, Some(measure)) => measure.name(),
            _ if !request.options.openings.is_empty() => "openings",
            _ => "size",
        };
        let cause = format!(
            "no such room was found that is all connected, with {} to {} enemies and a route of {} steps or more",
            brief.enemies.fewest,
            brief.enemies.most,
            brief.shortest_route.max(2)
        );
        Err(Error::setting(setting, cause))
    }
}

impl Generator<Zelda> for Search {
    fn step(&mut self) -> Result<Step<Zelda>, Error> {
        if self.over {
            return Ok(Step::Exhausted);
        }
        let first = self.elites.step().first().map(|child| child.solution.clone());
        if let Some(first) = first.filter(|_| self.elites.problem().brief.request.is_raw()) {
            return Ok(Step::candidate(first));
        }
        let spent = self.elites.evaluations();
        let found = self.elites.archives().feasible.best().filter(|_| spent >= self.enough);
        self.over = found.is_some() || spent >= self.limit;
        match found {
            Some(best) => Ok(Step::candidate(best.solution.clone())),
            None if self.over => self.give_up(),
            None => Ok(Step::Working),
        }
    }

    fn progress(&self) -> f32 {
        self.elites.evaluations() as f32 / self.limit as f32
    }

    fn preview(&self) -> Option<Grid> {
        let archives = self.elites.archives();
        archives.feasible.best().or(archives.infeasible.best()).map(|best| best.solution.clone())
    }

    fn archive(&self) -> Option<ArchiveView<Grid>> {
        let cells = Grid::from_fn(Size::new(BINS, BINS), |pos| {
            let elite = self.elites.archives().feasible.cell(pos.y * BINS + pos.x).first()?;
            Some((elite.solution.clone(), elite.fitness))
        });
        Some(ArchiveView::new(Measure::Walls.name(), Measure::RouteLength.name(), cells))
    }

    fn follows_preference(&self) -> bool {
        true
    }
}
