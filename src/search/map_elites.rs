use super::{Admission, Archive, Elite};
use crate::level::Rng;
use rayon::prelude::*;

/// What a [`MapElites`] searches: how solutions are made, varied and scored.
pub trait Problem: Sync {
    /// What is searched for.
    type Solution: Clone + Send + Sync;

    /// A solution made from nothing.
    fn create(&self, rng: &mut Rng) -> Self::Solution;

    /// Adds one or more children of some parents to `children`.
    fn breed(&self, parents: &Parents<'_, Self::Solution>, rng: &mut Rng, children: &mut Vec<Self::Solution>);

    /// Says where a solution belongs and how good it is. Drawing the cell from one of several
    /// ranges, each binned on its own measure, makes the search cross-pollinating.
    fn score(&self, solution: &Self::Solution, rng: &mut Rng) -> Score;

    /// Whether two solutions are the same, so that a cell keeps only one of them.
    fn duplicates(&self, _a: &Self::Solution, _b: &Self::Solution) -> bool {
        false
    }
}

/// Where a solution belongs and how good it is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// Whether it meets the constraints, which picks its archive.
    pub feasible: bool,
    /// Its cell. A solution whose cell does not exist is dropped.
    pub cell: usize,
    /// Higher is better. For an infeasible solution, its nearness to feasibility.
    pub fitness: f64,
}

impl Score {
    /// The score of a solution that meets the constraints.
    pub fn feasible(cell: usize, fitness: f64) -> Self {
        Self { feasible: true, cell, fitness }
    }

    /// The score of a solution that does not.
    pub fn infeasible(cell: usize, fitness: f64) -> Self {
        Self { feasible: false, cell, fitness }
    }
}

/// The shape and pace of a search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Cells for feasible solutions.
    pub cells: usize,
    /// Cells for infeasible solutions; 0 drops them. As many as `cells` by default.
    pub infeasible_cells: usize,
    /// Elites kept in a cell; 1 by default.
    pub depth: usize,
    /// Who stays when a cell is full.
    pub admission: Admission,
    /// Solutions created from nothing before breeding starts; 100 by default.
    pub initial: usize,
    /// Creations or breedings in one step, all from the archives as the step found them; 64 by default.
    pub batch: usize,
    /// How many of those make one job for a thread; 16 by default. A batch of one job stays on the
    /// calling thread, which is faster for cheap problems.
    pub job: usize,
}

impl Settings {
    /// The defaults, for an archive of `cells` cells.
    pub fn new(cells: usize) -> Self {
        Self {
            cells,
            infeasible_cells: cells,
            depth: 1,
            admission: Admission::Fittest,
            initial: 100,
            batch: 64,
            job: 16,
        }
    }
}

/// The two populations of a constrained search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Archives<S> {
    /// Solutions that meet the constraints.
    pub feasible: Archive<S>,
    /// Solutions that do not, kept as stepping stones.
    pub infeasible: Archive<S>,
}

impl<S> Archives<S> {
    fn new(settings: &Settings) -> Self {
        let archive = |cells| Archive::new(cells, settings.depth, settings.admission);
        Self { feasible: archive(settings.cells), infeasible: archive(settings.infeasible_cells) }
    }
}

/// The archive whose turn it is to breed. Turns alternate between the two, and it is never empty.
#[derive(Debug)]
pub struct Parents<'a, S> {
    archive: &'a Archive<S>,
    feasible: bool,
}

impl<'a, S> Parents<'a, S> {
    /// A uniformly chosen elite of a uniformly chosen occupied cell.
    #[inline]
    pub fn pick(&self, rng: &mut Rng) -> &'a S {
        let elite: &Elite<S> = self.archive.pick(rng).expect("only an occupied archive gets a turn");
        &elite.solution
    }

    /// The whole archive, for other ways of choosing.
    pub fn archive(&self) -> &'a Archive<S> {
        self.archive
    }

    /// Whether these are the feasible solutions.
    pub fn are_feasible(&self) -> bool {
        self.feasible
    }
}

/// A solution made by the latest step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Offspring<S> {
    /// The solution.
    pub solution: S,
    /// Its score.
    pub score: Score,
    /// Whether an archive took it.
    pub kept: bool,
}

/// Constrained MAP-Elites: one archive of feasible solutions and one of infeasible ones.
///
/// It runs a batch at a time, so it can be paused, cloned and resumed between steps. Its results
/// depend on the seed and the settings, and not on the number of threads.
#[derive(Clone)]
pub struct MapElites<P: Problem> {
    problem: P,
    settings: Settings,
    archives: Archives<P::Solution>,
    offspring: Vec<Offspring<P::Solution>>,
    seed: u64,
    streams: u64,
    turns: u64,
    evaluations: u64,
}

impl<P: Problem> MapElites<P> {
    /// A search with empty archives.
    pub fn new(problem: P, settings: Settings, seed: u64) -> Self {
        let archives = Archives::new(&settings);
        Self { problem, settings, archives, offspring: Vec::new(), seed, streams: 0, turns: 0, evaluations: 0 }
    }

    /// Makes, scores and places one batch, and returns all of it.
    pub fn step(&mut self) -> &[Offspring<P::Solution>] {
        let to_create = (self.settings.initial as u64).saturating_sub(self.turns);
        let batch = self.settings.batch.max(1) as u64;
        let batch = if to_create > 0 { batch.min(to_create) } else { batch };
        let job = self.settings.job.max(1) as u64;
        let jobs = batch.div_ceil(job);

        let mut offspring = std::mem::take(&mut self.offspring);
        offspring.clear();
        let run = |index: u64, offspring: &mut Vec<Offspring<P::Solution>>| {
            let turns = self.turns + index * job..self.turns + batch.min((index + 1) * job);
            self.run_job(turns, to_create > 0, Rng::stream(self.seed, self.streams + index), offspring);
        };
        if jobs == 1 || rayon::current_num_threads() == 1 {
            (0..jobs).for_each(|index| run(index, &mut offspring));
        } else {
            offspring.par_extend((0..jobs as usize).into_par_iter().flat_map_iter(|index| {
                let mut made = Vec::new();
                run(index as u64, &mut made);
                made
            }));
        }
        self.streams += jobs;
        self.turns += batch;
        self.place_all(offspring)
    }

    /// Scores and places solutions from elsewhere, such as a designer's own or those of a saved run.
    pub fn add(&mut self, solutions: Vec<P::Solution>) -> &[Offspring<P::Solution>] {
        let count = solutions.len() as u64;
        let score = |(index, solution)| self.scored(solution, &mut Rng::stream(self.seed, self.streams + index as u64));
        let offspring =
            solutions.into_par_iter().enumerate().with_min_len(self.settings.job.max(1)).map(score).collect();
        self.streams += count;
        self.place_all(offspring)
    }

    /// The archives as they stand.
    pub fn archives(&self) -> &Archives<P::Solution> {
        &self.archives
    }

    /// The problem.
    pub fn problem(&self) -> &P {
        &self.problem
    }

    /// The problem, to change between steps. Elites keep the scores that they have.
    pub(crate) fn problem_mut(&mut self) -> &mut P {
        &mut self.problem
    }

    /// The number of solutions scored so far.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    fn run_job(
        &self,
        turns: std::ops::Range<u64>,
        creating: bool,
        mut rng: Rng,
        offspring: &mut Vec<Offspring<P::Solution>>,
    ) {
        let mut children = Vec::new();
        for turn in turns {
            match self.parents(turn).filter(|_| !creating) {
                Some(parents) => self.problem.breed(&parents, &mut rng, &mut children),
                None => children.push(self.problem.create(&mut rng)),
            }
            offspring.extend(children.drain(..).map(|child| self.scored(child, &mut rng)));
        }
    }

    fn parents(&self, turn: u64) -> Option<Parents<'_, P::Solution>> {
        let feasible = Parents { archive: &self.archives.feasible, feasible: true };
        let infeasible = Parents { archive: &self.archives.infeasible, feasible: false };
        let order = if turn.is_multiple_of(2) { [feasible, infeasible] } else { [infeasible, feasible] };
        order.into_iter().find(|parents| !parents.archive.occupied().is_empty())
    }

    fn scored(&self, solution: P::Solution, rng: &mut Rng) -> Offspring<P::Solution> {
        Offspring { score: self.problem.score(&solution, rng), solution, kept: false }
    }

    fn place_all(&mut self, mut offspring: Vec<Offspring<P::Solution>>) -> &[Offspring<P::Solution>] {
        for Offspring { solution, score, kept } in &mut offspring {
            let archive = if score.feasible { &mut self.archives.feasible } else { &mut self.archives.infeasible };
            let known = archive.cell(score.cell).iter().any(|elite| self.problem.duplicates(&elite.solution, solution));
            *kept = !known && archive.offer(score.cell, solution, score.fitness);
        }
        self.evaluations += offspring.len() as u64;
        self.offspring = offspring;
        &self.offspring
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Feasible when the top 16 bits are set, which chance alone hardly finds.
    #[derive(Clone)]
    struct Bits;

    impl Problem for Bits {
        type Solution = u32;

        fn create(&self, rng: &mut Rng) -> u32 {
            rng.bits() as u32
        }

        fn breed(&self, parents: &Parents<'_, u32>, rng: &mut Rng, children: &mut Vec<u32>) {
            children.push(parents.pick(rng) ^ 1 << rng.below(32));
        }

        fn score(&self, bits: &u32, _: &mut Rng) -> Score {
            let cell = (bits & 0xff).count_ones() as usize;
            match (bits >> 16).count_ones() {
                16 => Score::feasible(cell, f64::from((bits & 0xff00).count_ones())),
                set => Score::infeasible(cell, f64::from(set)),
            }
        }

        fn duplicates(&self, a: &u32, b: &u32) -> bool {
            a == b
        }
    }

    fn run(threads: usize, seed: u64, steps: usize) -> MapElites<Bits> {
        let mut search = MapElites::new(Bits, Settings { depth: 2, ..Settings::new(9) }, seed);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| (0..steps).for_each(|_| _ = search.step()));
        search
    }

    #[test]
    fn infeasible_parents_lead_to_a_full_archive_without_duplicates() {
        let search = run(2, 1, 300);
        for cell in 0..9 {
            let elites = search.archives().feasible.cell(cell);
            assert_eq!(elites[0].fitness, 8.0);
            assert_ne!(elites[0].solution, elites[1].solution);
        }
    }

    #[test]
    fn only_the_seed_decides_the_result() {
        assert_eq!(run(1, 5, 20).archives(), run(3, 5, 20).archives());
        assert_ne!(run(1, 5, 20).archives(), run(1, 6, 20).archives());
    }

    #[test]
    fn a_paused_copy_resumes_to_the_same_result() {
        let mut resumed = run(1, 5, 8).clone();
        (0..12).for_each(|_| _ = resumed.step());
        assert_eq!(resumed.archives(), run(1, 5, 20).archives());
    }
}
