//! Runs a search under the `edd` rules and logs its rooms as the paper's authors did.

use super::{
    Measure, Room, Rules,
    bits::Bits,
    breeder::{Breeder, GENERATION, Search},
    evolution::{DEPTH, FIRST_ROOMS, NICHES_ALONG},
    genome::{Frame, Genome},
    limits::Limits,
    niches::{self, Niches},
    paper::Paper,
    score::Scorer,
};
use crate::search::{Archive, Offspring};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

const GRANULARITY: usize = 5;

/// Every new feasible room that a run's cells held at the end of some generation.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Log {
    /// The fitness and the seven dimensions of each, to two decimals.
    pub rooms: Vec<(f64, [f64; 7])>,
    pub evaluations: u64,
}

/// The paper's loop; with no dimensions, its objective-based baseline.
pub(crate) fn paper(target: &Room, dimensions: &[Measure], generations: usize, seed: u64) -> Log {
    let mut logger = Logger::new(target);
    let (mut search, first) = Paper::start(target, cells(dimensions, 1), seed);
    logger.note_first(search.add(first));
    for _ in 0..generations {
        let admitted = logger.admitted(search.step());
        logger.note_survivors(admitted, &search.archives().feasible);
    }
    logger.log
}

/// The loop of [`super::Evolution`], for at most a number of evaluations.
pub(crate) fn ours(target: &Room, dimensions: &[Measure], evaluations: u64, seed: u64) -> Log {
    let mut logger = Logger::new(target);
    // Seven dimensions have more cells than a run can fill, with no need of niches.
    let split = if dimensions.len() == 2 { NICHES_ALONG / GRANULARITY } else { 1 };
    let rules = Rules::edd().with_target(target.clone());
    let breeder = Breeder::new(Limits::loose(target), &rules, cells(dimensions, split));
    let origin = breeder.limits.base;
    let mut search = Search::new(breeder, DEPTH, seed);
    logger.note_first(search.sow(&origin, FIRST_ROOMS));
    while logger.log.evaluations + GENERATION as u64 <= evaluations {
        let admitted = logger.admitted(search.step());
        logger.note_survivors(admitted, search.feasible());
    }
    logger.log
}

fn cells(dimensions: &[Measure], split: usize) -> Niches {
    Niches::new(&dimensions.iter().map(|&dimension| (dimension, GRANULARITY)).collect::<Vec<_>>(), split, true)
}

struct Logger {
    log: Log,
    scorer: Scorer,
    /// The authors told rooms apart by their leftmost square alone.
    compared: Bits,
    seen: FxHashSet<Genome>,
}

impl Logger {
    fn new(target: &Room) -> Self {
        let (frame, side) = (Frame::loose(target), target.size().height);
        let compared = frame.board.rectangle(0, 0, side, side);
        Self {
            log: Log::default(),
            scorer: Scorer::new(frame, Some(target), true),
            compared,
            seen: FxHashSet::default(),
        }
    }

    /// The first rooms are all logged, since the authors placed them untrimmed.
    fn note_first(&mut self, offspring: &[Offspring<Genome>]) {
        self.log.evaluations += offspring.len() as u64;
        let placed = offspring.iter().filter(|child| child.score.feasible && child.score.cell != niches::NONE);
        placed.for_each(|child| self.note(&child.solution));
    }

    /// Counts a generation, and gives those of its rooms that went into a feasible cell.
    fn admitted(&mut self, offspring: &[Offspring<Genome>]) -> Vec<(usize, Genome)> {
        self.log.evaluations += offspring.len() as u64;
        let kept = offspring.iter().filter(|child| child.kept && child.score.feasible);
        kept.map(|child| (child.score.cell, child.solution)).collect()
    }

    fn note_survivors(&mut self, admitted: Vec<(usize, Genome)>, archive: &Archive<Genome>) {
        for (cell, genome) in admitted {
            if archive.cell(cell).iter().any(|elite| elite.solution == genome) {
                self.note(&genome);
            }
        }
    }

    fn note(&mut self, genome: &Genome) {
        if self.seen.insert(genome.map(|set| set & self.compared)) && niches::is_defined(Measure::Leniency, genome) {
            let rating = self.scorer.rate(genome, &Measure::DIMENSIONS);
            let rounded = |value: f64| (value.min(1.0) * 100.0).round() / 100.0;
            self.log.rooms.push((rounded(rating.fitness), rating.dimensions.map(rounded)));
        }
    }
}
