//! Feasible-infeasible novelty search (Liapis, Yannakakis and Togelius, 2015).

use crate::level::Rng;
use std::collections::VecDeque;

/// Points whose distances are taken together, so that the compiler uses vector instructions.
const LANES: usize = 16;

/// What a [`NoveltySearch`] searches. Solutions differ in `D` numbers.
pub(crate) trait Problem<const D: usize> {
    type Solution: Clone;

    /// A solution made from nothing.
    fn create(&self, rng: &mut Rng) -> Self::Solution;

    /// A child of one parent.
    fn mutate(&self, parent: &Self::Solution, rng: &mut Rng) -> Self::Solution;

    /// From 0 to 1, and exactly 1 for a solution that meets the constraints.
    fn feasibility(&self, solution: &Self::Solution) -> f64;

    /// Where a feasible solution lies among the others.
    fn behaviour(&self, solution: &Self::Solution) -> [f32; D];
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// Solutions in a generation, feasible or not.
    pub population: usize,
    /// Novelty is the mean distance to this many nearest others. With none, feasible parents are
    /// drawn at random and behaviour is never asked for.
    pub neighbours: usize,
    /// The most behaviours remembered from earlier generations; the oldest go first.
    pub memory: usize,
    /// How many of each generation's most novel behaviours are remembered.
    pub remembered: usize,
}

/// Two populations that take turns to breed: feasible solutions by their novelty, and infeasible
/// ones by their nearness to feasibility. The best of each lives on.
pub(crate) struct NoveltySearch<P: Problem<D>, const D: usize> {
    problem: P,
    settings: Settings,
    rng: Rng,
    /// The feasible parents, then the infeasible ones.
    parents: [Roulette<P::Solution>; 2],
    feasible: Vec<P::Solution>,
    behaviours: Vec<[f32; D]>,
    infeasible: Vec<(P::Solution, f64)>,
    memory: VecDeque<[f32; D]>,
    /// While a whole generation is being rated: all that it is compared with, and its novelty so far.
    rating: Option<(Cloud<D>, Vec<f64>)>,
    turn: usize,
}

impl<P: Problem<D>, const D: usize> NoveltySearch<P, D> {
    pub fn new(problem: P, settings: Settings, seed: u64) -> Self {
        Self {
            problem,
            settings,
            rng: Rng::new(seed),
            parents: [Roulette::new([]), Roulette::new([])],
            feasible: Vec::new(),
            behaviours: Vec::new(),
            infeasible: Vec::new(),
            memory: VecDeque::new(),
            rating: None,
            turn: 0,
        }
    }

    /// Makes one solution and shows it to `record` with whether it is feasible; or, at the end of
    /// a generation, rates the novelty of one.
    pub fn step(&mut self, record: impl FnOnce(&P::Solution, bool)) {
        let Some((cloud, mut novelty)) = self.rating.take() else {
            return self.breed(record);
        };
        match self.behaviours.get(novelty.len()) {
            Some(point) => {
                novelty.push(cloud.sparseness(point, self.settings.neighbours));
                self.rating = Some((cloud, novelty));
            }
            None => self.next_generation(novelty),
        }
    }

    fn breed(&mut self, record: impl FnOnce(&P::Solution, bool)) {
        self.turn ^= 1;
        let parent = [self.turn, self.turn ^ 1].into_iter().find_map(|side| self.parents[side].spin(&mut self.rng));
        let child = match parent {
            Some(parent) => self.problem.mutate(parent, &mut self.rng),
            None => self.problem.create(&mut self.rng),
        };
        let feasibility = self.problem.feasibility(&child);
        record(&child, feasibility >= 1.0);
        if feasibility < 1.0 {
            self.infeasible.push((child, feasibility));
        } else {
            if self.settings.neighbours > 0 {
                self.behaviours.push(self.problem.behaviour(&child));
            }
            self.feasible.push(child);
        }
        if self.feasible.len() + self.infeasible.len() >= self.settings.population {
            self.rating = Some((Cloud::new(self.behaviours.iter().chain(&self.memory)), Vec::new()));
        }
    }

    fn next_generation(&mut self, mut novelty: Vec<f64>) {
        // Without behaviours, all are equally novel.
        novelty.resize(self.feasible.len(), 1.0);
        let mut ranked: Vec<usize> = (0..novelty.len()).collect();
        ranked.sort_by(|&a, &b| novelty[b].total_cmp(&novelty[a]));
        let most_novel = ranked.iter().filter_map(|&index| self.behaviours.get(index));
        self.memory.extend(most_novel.clone().take(self.settings.remembered));
        self.memory.drain(..self.memory.len().saturating_sub(self.settings.memory));
        self.behaviours = most_novel.take(1).copied().collect();

        let elite = ranked.first().map(|&index| self.feasible[index].clone());
        let nearest = self.infeasible.iter().max_by(|a, b| a.1.total_cmp(&b.1)).cloned();
        self.parents = [Roulette::new(self.feasible.drain(..).zip(novelty)), Roulette::new(self.infeasible.drain(..))];
        self.feasible.extend(elite);
        self.infeasible.extend(nearest);
    }
}

/// Solutions that are drawn in proportion to their weights.
struct Roulette<S> {
    solutions: Vec<S>,
    running_totals: Vec<f64>,
}

impl<S> Roulette<S> {
    fn new(weighted: impl IntoIterator<Item = (S, f64)>) -> Self {
        let mut total = 0.0;
        let slots = weighted.into_iter().map(|(solution, weight)| {
            // The least weight keeps the draw uniform when all are zero.
            total += weight.max(1e-9);
            (solution, total)
        });
        let (solutions, running_totals) = slots.unzip();
        Self { solutions, running_totals }
    }

    fn spin(&self, rng: &mut Rng) -> Option<&S> {
        let mark = self.running_totals.last()? * rng.unit();
        self.solutions.get(self.running_totals.partition_point(|&total| total < mark))
    }
}

/// Points in blocks, each stored one dimension after another.
struct Cloud<const D: usize>(Vec<[[f32; LANES]; D]>);

impl<const D: usize> Cloud<D> {
    fn new<'a>(points: impl Iterator<Item = &'a [f32; D]>) -> Self {
        let points: Vec<_> = points.collect();
        let block = |points: &[&[f32; D]]| {
            std::array::from_fn(|axis| std::array::from_fn(|lane| points.get(lane).map_or(f32::INFINITY, |p| p[axis])))
        };
        Self(points.chunks(LANES).map(block).collect())
    }

    /// The mean distance from one of the points to its nearest others.
    fn sparseness(&self, point: &[f32; D], neighbours: usize) -> f64 {
        // Squared distances in rising order. The first is the point's own.
        let mut nearest = vec![f32::INFINITY; neighbours + 1];
        for block in &self.0 {
            let squares = squared_distances(block, point);
            let limit = nearest[neighbours];
            if !squares.iter().fold(false, |any, &square| any | (square < limit)) {
                continue;
            }
            for square in squares.into_iter().filter(|&square| square < limit) {
                // An insertion with no branch to mispredict.
                let mut before = 0.0;
                for slot in &mut nearest {
                    let pushed = if before > square { before } else { square };
                    before = *slot;
                    *slot = if pushed < before { pushed } else { before };
                }
            }
        }
        let found = nearest[1..].iter().filter(|square| square.is_finite());
        found.clone().map(|square| f64::from(square.sqrt())).sum::<f64>() / found.count().max(1) as f64
    }
}

// Kept apart from the branches of its caller, for the vectoriser.
#[inline(never)]
fn squared_distances<const D: usize>(block: &[[f32; LANES]; D], point: &[f32; D]) -> [f32; LANES] {
    let mut squares = [0.0; LANES];
    for (values, own) in block.iter().zip(point) {
        for (square, value) in squares.iter_mut().zip(values) {
            *square += (value - own) * (value - own);
        }
    }
    squares
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A walk along a line that starts at 0 and is feasible only beyond 1.
    struct Line;

    impl Problem<1> for Line {
        type Solution = f64;

        fn create(&self, _: &mut Rng) -> f64 {
            0.0
        }

        fn mutate(&self, parent: &f64, rng: &mut Rng) -> f64 {
            parent + rng.uniform(-0.2, 0.2)
        }

        fn feasibility(&self, place: &f64) -> f64 {
            place.clamp(0.0, 1.0)
        }

        fn behaviour(&self, place: &f64) -> [f32; 1] {
            [*place as f32]
        }
    }

    fn furthest(neighbours: usize, seed: u64) -> f64 {
        let mut search =
            NoveltySearch::new(Line, Settings { population: 60, neighbours, memory: 50, remembered: 2 }, seed);
        let mut furthest = 0.0f64;
        let mut made = 0;
        while made < 6000 {
            search.step(|&place, feasible| {
                made += 1;
                assert_eq!(feasible, place >= 1.0);
                furthest = furthest.max(place);
            });
        }
        assert!(search.memory.len() <= 50);
        furthest
    }

    #[test]
    fn novelty_goes_further_than_chance() {
        for seed in 0..3 {
            let (novel, random) = (furthest(5, seed), furthest(0, seed));
            assert!(random > 1.0 && novel > 1.5 * random, "{novel} against {random}");
        }
    }

    #[test]
    fn sparseness_is_the_mean_distance_to_the_nearest_others() {
        let points: Vec<[f32; 2]> = (0..40u8).map(|index| [3.0, 4.0].map(|side| side * f32::from(index))).collect();
        let cloud = Cloud::new(points.iter());
        assert_eq!(cloud.sparseness(&points[39], 3), 10.0);
        assert_eq!(cloud.sparseness(&points[16], 2), 5.0);
        assert_eq!(Cloud::new(points[..2].iter()).sparseness(&points[0], 20), 5.0);
    }
}
