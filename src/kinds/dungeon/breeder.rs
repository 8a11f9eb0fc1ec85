//! Constrained MAP-Elites for rooms. Unlike the paper's loop it refuses duplicates, spreads each
//! cell's rooms over niches, breeds most from the niches tried least, and repairs most children.

use super::{
    Measure, Room, Rules,
    genome::Genome,
    limits::Limits,
    mutate::{keep_stocked, mutate},
    niches::Niches,
    score::{Rating, Scorer},
};
use crate::{
    level::{ArchiveView, Grid, Measure as _, Rng, Size},
    search::{Archive, MapElites, Offspring, Parents, Problem, Score, Settings},
};
use std::sync::Arc;

/// The children of a generation, about as many as in the paper, and those of them with infeasible parents.
pub const GENERATION: usize = 70;
const FROM_INFEASIBLE: usize = 4;
const ANOTHER_CHANGE: f64 = 0.3;
const REPAIRED: f64 = 0.95;
/// The least tried of this many niches breeds.
const NICHES_DRAWN: usize = 3;
/// The share of children bred from a favourite, while there is one.
const FAVOURED: f64 = 0.5;

/// Something to add to the fitness of a feasible room, given its genome and rating.
pub type Bias = Arc<dyn Fn(&Genome, &Rating) -> f64 + Send + Sync>;

pub struct Breeder {
    pub limits: Limits,
    pub scorer: Scorer,
    /// The dimensions to rate: those of the niches, and any that the bias reads.
    pub rated: Vec<Measure>,
    pub bias: Option<Bias>,
    pub favourite: Option<Genome>,
    niches: Niches,
    /// The niches that breed next.
    turns: Vec<usize>,
}

impl Breeder {
    pub fn new(limits: Limits, rules: &Rules, niches: Niches) -> Self {
        let scorer = Scorer::new(limits.frame.clone(), rules.target.as_ref(), rules.edd);
        let rated = niches.dimensions.clone();
        Self { limits, scorer, rated, bias: None, favourite: None, niches, turns: Vec::new() }
    }

    /// A feasible room up to `changes` mutations away from another.
    pub fn variation(&self, parent: &Genome, changes: usize, rng: &mut Rng) -> Genome {
        let mut child = *parent;
        (0..rng.between(1, changes)).for_each(|_| mutate(&mut child, parent, &self.limits, rng));
        self.limits.repair(&mut child, rng);
        keep_stocked(&mut child, &self.limits, rng);
        child
    }

    fn child(&self, parent: &Genome, mate: &Genome, rng: &mut Rng) -> Genome {
        let mut child = *parent;
        // A few tries at a real change, since scoring a copy is a waste.
        for _ in 0..4 {
            mutate(&mut child, mate, &self.limits, rng);
            while rng.chance(ANOTHER_CHANGE) {
                mutate(&mut child, mate, &self.limits, rng);
            }
            self.limits.impose(&mut child);
            if child != *parent {
                break;
            }
        }
        if rng.chance(REPAIRED) {
            self.limits.repair(&mut child, rng);
        }
        keep_stocked(&mut child, &self.limits, rng);
        child
    }
}

impl Problem for Breeder {
    type Solution = Genome;

    fn create(&self, rng: &mut Rng) -> Genome {
        self.variation(&self.limits.base, 8, rng)
    }

    fn breed(&self, parents: &Parents<'_, Genome>, rng: &mut Rng, children: &mut Vec<Genome>) {
        if !parents.are_feasible() {
            children.extend((0..FROM_INFEASIBLE).map(|_| self.child(parents.pick(rng), parents.pick(rng), rng)));
            return;
        }
        for &niche in &self.turns {
            let Some(elite) = rng.pick(parents.archive().cell(niche)) else { continue };
            children.push(match &self.favourite {
                Some(favourite) if rng.chance(FAVOURED) => self.child(favourite, &elite.solution, rng),
                _ => self.child(&elite.solution, parents.pick(rng), rng),
            });
        }
    }

    fn score(&self, genome: &Genome, _: &mut Rng) -> Score {
        let rating = self.scorer.rate(genome, &self.rated);
        let niche = self.niches.of(genome, &rating);
        if !rating.feasible {
            return Score::infeasible(niche, rating.fitness);
        }
        Score::feasible(niche, rating.fitness + self.bias.as_ref().map_or(0.0, |bias| bias(genome, &rating)))
    }

    fn duplicates(&self, a: &Genome, b: &Genome) -> bool {
        a == b
    }
}

/// A [`Breeder`] at work.
pub struct Search {
    elites: MapElites<Breeder>,
    /// How often each niche has bred.
    tries: Vec<u32>,
    rng: Rng,
}

impl Search {
    /// A search with no rooms yet, that keeps `depth` in a niche.
    pub fn new(breeder: Breeder, depth: usize, seed: u64) -> Self {
        let mut settings = Settings::new(breeder.niches.count());
        // One turn for each population.
        (settings.initial, settings.batch, settings.depth) = (0, 2, depth);
        settings.job = GENERATION;
        let tries = vec![0; settings.cells];
        Self { elites: MapElites::new(breeder, settings, seed), tries, rng: Rng::new(seed) }
    }

    pub fn breeder(&self) -> &Breeder {
        self.elites.problem()
    }

    pub fn feasible(&self) -> &Archive<Genome> {
        &self.elites.archives().feasible
    }

    pub fn add(&mut self, genomes: Vec<Genome>) -> &[Offspring<Genome>] {
        self.elites.add(genomes)
    }

    /// Adds a room and `count` variations of it.
    pub fn sow(&mut self, origin: &Genome, count: usize) -> &[Offspring<Genome>] {
        let breeder = self.elites.problem();
        let mut genomes = vec![*origin];
        breeder.limits.repair(&mut genomes[0], &mut self.rng);
        genomes.extend((0..count).map(|_| breeder.variation(origin, 12, &mut self.rng)));
        self.elites.add(genomes)
    }

    /// Runs one generation.
    pub fn step(&mut self) -> &[Offspring<Genome>] {
        let mut turns = std::mem::take(&mut self.elites.problem_mut().turns);
        turns.clear();
        let archives = self.elites.archives();
        // With no infeasible rooms, the feasible ones get both turns.
        let brood =
            if archives.infeasible.occupied().is_empty() { GENERATION / 2 } else { GENERATION - FROM_INFEASIBLE };
        for _ in 0..brood {
            let drawn = (0..NICHES_DRAWN).filter_map(|_| self.rng.pick(archives.feasible.occupied()).copied());
            if let Some(niche) = drawn.min_by_key(|&niche| self.tries[niche]) {
                self.tries[niche] = self.tries[niche].saturating_add(1);
                turns.push(niche);
            }
        }
        self.elites.problem_mut().turns = turns;
        self.elites.step()
    }

    /// The best room of each cell of the first two dimensions, with its fitness.
    pub fn view(&self) -> ArchiveView<Room> {
        let Breeder { niches, scorer, limits, .. } = self.breeder();
        let shown = |genome: Genome| (genome.to_room(&limits.frame), scorer.rate(&genome, &[]).fitness);
        let cells = self.leaders().map(|leader| leader.map(shown));
        ArchiveView::new(niches.dimensions[0].name(), niches.dimensions[1].name(), cells)
    }

    /// The best genome of each cell of the first two dimensions.
    fn leaders(&self) -> Grid<Option<Genome>> {
        let niches = &self.breeder().niches;
        let mut best = Grid::filled(Size::new(niches.granularity[0], niches.granularity[1]), None);
        for (niche, elite) in self.feasible().elites() {
            let leader: &mut Option<(Genome, f64)> = &mut best[niches.cell(niche).into()];
            if leader.is_none_or(|(_, fitness)| elite.fitness > fitness) {
                *leader = Some((elite.solution, elite.fitness));
            }
        }
        best.map(|leader| leader.map(|(genome, _)| genome))
    }
}
