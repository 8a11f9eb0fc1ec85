//! The search as the authors ran it for their Table I, kept to measure ours against.

use super::{Room, Tile, bits::Bits, genome::Genome, limits::Limits, niches::Niches, score::Scorer};
use crate::{
    level::Rng,
    search::{Elite, MapElites, Parents, Problem, Score, Settings},
};

const CELL_DEPTH: usize = 25;
const CELLS_DRAWN: usize = 5;
const PARENTS_FROM_CELL: usize = 6;
const MUTATION: f64 = 0.9;
const HALF_TURN: f64 = 0.2;
/// The size of each population of the objective-based search, and the share of it that breeds.
const POPULATION: usize = 625;
const BREEDING_SHARE: f64 = 0.35;
/// Scrambles tried for each room of the first population: the authors' program never gives up.
const TRIES: usize = 200;

pub struct Paper {
    limits: Limits,
    scorer: Scorer,
    niches: Niches,
}

impl Paper {
    /// A search and its first rooms. With no dimensions it is the objective-based search.
    pub fn start(target: &Room, niches: Niches, seed: u64) -> (MapElites<Self>, Vec<Genome>) {
        let limits = Limits::loose(target);
        let paper = Self { scorer: Scorer::new(limits.frame.clone(), Some(target), true), limits, niches };
        // Infeasible rooms, then feasible ones.
        let (depth, mut wanted) =
            if paper.has_cells() { (CELL_DEPTH, [250, 750]) } else { (POPULATION, [POPULATION; 2]) };
        let (mut rng, total) = (Rng::new(seed), wanted[0] + wanted[1]);
        let scrambled = (0..total * TRIES).map(|_| paper.create(&mut rng));
        let is_wanted = |genome: &Genome| {
            let left = &mut wanted[usize::from(paper.limits.frame.survey(genome.walls).feasible)];
            left.checked_sub(1).map(|fewer| *left = fewer).is_some()
        };
        let first = scrambled.filter(is_wanted).take(total).collect();
        let mut settings = Settings::new(paper.niches.count());
        // A generation is one turn for each population.
        (settings.initial, settings.batch, settings.depth) = (0, 2, depth);
        (MapElites::new(paper, settings, seed), first)
    }

    fn has_cells(&self) -> bool {
        !self.niches.dimensions.is_empty()
    }

    fn redraw(genome: &mut Genome, tile: Bits, rng: &mut Rng) {
        genome.paint(tile, [Tile::Floor, Tile::Wall, Tile::Treasure, Tile::Enemy][rng.below(4)]);
    }

    /// The number on the board of the tile at a position in reading order.
    fn tile(&self, position: usize) -> usize {
        position + position / self.limits.frame.board.size.width
    }

    fn mutate(&self, genome: &mut Genome, rng: &mut Rng) {
        let (board, free) = (&self.limits.frame.board, self.limits.free);
        if !rng.chance(HALF_TURN) {
            return Self::redraw(genome, Bits::one(self.tile(rng.below(board.size.area()))) & free, rng);
        }
        let turned = |set| board.mirrored(set, super::bits::Mirror::HalfTurn);
        genome.take(free - turned(board.all - free), &genome.map(turned));
    }
}

/// Tournaments of random sizes, whose entrants all leave the draw.
fn tournaments<'a>(cell: &'a [Elite<Genome>], rng: &mut Rng, parents: &mut Vec<&'a Genome>) {
    if let [only] = cell {
        return parents.push(&only.solution);
    }
    let mut ranks: Vec<usize> = (0..cell.len()).collect();
    rng.shuffle(&mut ranks);
    for _ in 0..PARENTS_FROM_CELL {
        if ranks.len() >= 2 {
            let staying = ranks.len() - rng.between(1, ranks.len() - 1);
            parents.extend(ranks.drain(staying..).min().map(|rank| &cell[rank].solution));
        }
    }
}

impl Problem for Paper {
    type Solution = Genome;

    fn create(&self, rng: &mut Rng) -> Genome {
        let (mut genome, share) = (self.limits.base, if self.has_cells() { 0.7 } else { 0.4 });
        for tile in self.limits.free.tiles() {
            if rng.chance(share) {
                Self::redraw(&mut genome, Bits::one(tile), rng);
            }
        }
        genome
    }

    fn breed(&self, parents: &Parents<'_, Genome>, rng: &mut Rng, children: &mut Vec<Genome>) {
        let archive = parents.archive();
        let mut pool = Vec::new();
        let crossings = if self.has_cells() {
            for _ in 0..CELLS_DRAWN {
                let cell = archive.occupied()[rng.below(archive.occupied().len())];
                tournaments(archive.cell(cell), rng, &mut pool);
            }
            pool.len()
        } else {
            let all = archive.cell(0);
            let count = (all.len() as f64 * BREEDING_SHARE).ceil() as usize;
            pool.extend((0..count).map(|_| &all[rng.below(all.len()).min(rng.below(all.len()))].solution));
            count.div_ceil(2)
        };
        let area = self.limits.frame.board.size.area();
        for _ in 0..crossings {
            let (a, b) = (pool[rng.below(pool.len())], pool[rng.below(pool.len())]);
            let first = rng.below(area);
            let mut span = Bits::NONE;
            (self.tile(first)..=self.tile(rng.between(first, area - 1))).for_each(|tile| span.toggle(tile));
            for (mut child, other) in [(*a, b), (*b, a)] {
                child.take(span, other);
                if rng.chance(MUTATION) {
                    self.mutate(&mut child, rng);
                }
                children.push(child);
            }
        }
    }

    fn score(&self, genome: &Genome, _: &mut Rng) -> Score {
        let rating = self.scorer.rate(genome, &self.niches.dimensions);
        let score = if rating.feasible { Score::feasible } else { Score::infeasible };
        score(self.niches.of(genome, &rating), rating.fitness)
    }
}
