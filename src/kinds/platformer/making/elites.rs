//! Gram-Elites: MAP-Elites over segments, with operators that keep every segment generable.

use super::grams::Grams;
use crate::{
    kinds::platformer::{
        Measure,
        agent::{self, Effort},
        game::Game,
        measure::measure,
        slice::Slice,
    },
    level::{ArchiveView, Grid, Measure as _, Pos, Rng, Size},
    search::{MapElites, Parents, Problem, Score, Settings},
};
use std::sync::Arc;

/// Segments kept in a cell.
const DEPTH: usize = 4;
/// The least fitness of a segment that can be used.
pub(super) const USABLE: f64 = 1.0;
/// The chance that a child is mutated.
pub(super) const MUTATION: f64 = 0.02;

#[derive(Clone)]
pub(super) struct GramElites {
    pub game: Arc<Game>,
    pub slices: Vec<Slice>,
    pub grams: Grams,
    pub mutation: f64,
    /// The paper draws parents uniformly.
    pub favours_new_cells: bool,
}

impl GramElites {
    /// A search that starts from `initial` samples and makes `batch` crossovers a step.
    pub fn search(self, initial: usize, batch: usize, seed: u64) -> MapElites<Self> {
        let cells = side(&self.game).pow(2);
        // As in the paper, segments that cannot be finished share the archive, and breed too.
        let settings = Settings { infeasible_cells: 0, depth: DEPTH, initial, batch, ..Settings::new(cells) };
        MapElites::new(self, settings, seed)
    }

    fn slices<'a>(&'a self, segment: &'a [u32]) -> impl Iterator<Item = &'a Slice> + Clone {
        segment.iter().map(|&slice| &self.slices[slice as usize])
    }

    /// At least [`USABLE`] for a segment that can be used, and less the further it is from that.
    fn fitness(&self, segment: &[u32], progress: f64) -> f64 {
        let settings = &self.game.rules.segments;
        let ((before, after), first, last) = (settings.plain_ends, segment[0], segment[segment.len() - 1]);
        let bare = |end: u32| move |&&slice: &&u32| slice == end && self.slices[end as usize].is_plain();
        let missing = before - segment.iter().take(before).take_while(bare(first)).count() + after
            - segment.iter().rev().take(after).take_while(bare(last)).count();
        if progress < 1.0 || missing > 0 {
            return progress / (1.0 + missing as f64 / 8.0);
        }
        let kinds = || (0..segment.len()).filter(|&at| !segment[..at].contains(&segment[at])).count();
        USABLE + if settings.varied { kinds() as f64 / segment.len() as f64 } else { 0.0 }
    }

    fn parent<'a>(&self, parents: &Parents<'a, Vec<u32>>, rng: &mut Rng) -> &'a [u32] {
        // Cells are listed as they were first filled, so the later ones lie nearer the frontier.
        let (archive, draws) = (parents.archive(), if self.favours_new_cells { 3 } else { 1 });
        let latest = (0..draws).map(|_| rng.below(archive.occupied().len())).fold(0, usize::max);
        let elites = archive.cell(archive.occupied()[latest]);
        &elites[rng.below(elites.len())].solution
    }

    fn cut(&self, rng: &mut Rng) -> usize {
        rng.between(self.grams.order - 1, self.game.rules.segments.length.saturating_sub(self.grams.order + 2))
    }

    fn child(&self, left: &[u32], right: &[u32], rng: &mut Rng) -> Option<Vec<u32>> {
        let mut child = self.grams.connect(left, right)?;
        if rng.chance(self.mutation) {
            let (left, right) = child.split_at(self.cut(rng));
            let left = [left, &[self.grams.follower(left, rng)?]].concat();
            child = self.grams.connect(&left, &right[1..])?;
        }
        child.truncate(self.game.rules.segments.length);
        Some(child)
    }
}

impl Problem for GramElites {
    type Solution = Vec<u32>;

    fn create(&self, rng: &mut Rng) -> Vec<u32> {
        self.grams.sample(self.game.rules.segments.length, rng)
    }

    fn breed(&self, parents: &Parents<'_, Vec<u32>>, rng: &mut Rng, children: &mut Vec<Vec<u32>>) {
        let (a, b, cut) = (self.parent(parents, rng), self.parent(parents, rng), self.cut(rng));
        for (left, right) in [(a, b), (b, a)] {
            let Some(child) = self.child(&left[..cut], &right[cut..], rng) else { continue };
            // Playing a child is the dear part, and is skipped when no result could earn it a place.
            let rivals = parents.archive().cell(cell(&self.game, self.slices(&child)));
            let outdone = rivals.get(DEPTH - 1).is_some_and(|worst| worst.fitness >= self.fitness(&child, 1.0));
            if !outdone && rivals.iter().all(|rival| rival.solution != child) {
                children.push(child);
            }
        }
    }

    fn score(&self, segment: &Vec<u32>, _: &mut Rng) -> Score {
        let slices: Vec<Slice> = self.slices(segment).cloned().collect();
        Score::feasible(cell(&self.game, slices.iter()), self.fitness(segment, progress(&self.game, &slices)))
    }

    fn duplicates(&self, a: &Vec<u32>, b: &Vec<u32>) -> bool {
        a == b
    }
}

/// How far the agent gets through a segment: 1 if it finishes.
pub(super) fn progress(game: &Arc<Game>, segment: &[Slice]) -> f64 {
    if !needs_frame(game) {
        return agent::progress(game, segment, Effort::Quick);
    }
    let opening = game.fitted(&game.rules.frame.opening, segment[0].tiles.len());
    agent::progress(game, &[&opening, segment, &game.closing(&segment[segment.len() - 1])].concat(), Effort::Quick)
}

/// Whether a segment is played inside the frame, because it may have no ground at its own ends.
pub(super) fn needs_frame(game: &Game) -> bool {
    let (before, after) = game.rules.segments.plain_ends;
    game.shows_frame() && !(game.is_horizontal() && before > 0 && after > 0)
}

/// Cells along each axis.
pub(super) fn side(game: &Game) -> usize {
    game.rules.segments.resolution + 1
}

/// A segment's cell: its step of leniency times [`side`], plus its step of the other measure.
pub(super) fn cell<'a>(game: &Arc<Game>, segment: impl Iterator<Item = &'a Slice> + Clone) -> usize {
    let settings = &game.rules.segments;
    let step = |which, top: f64| {
        let value = measure(game, segment.clone(), which).min(top);
        (((100.0 * value / top) / (100.0 / settings.resolution as f64)) as usize).min(settings.resolution)
    };
    step(Measure::Leniency, settings.hardest) * side(game) + step(settings.shape.0, settings.shape.1)
}

/// A picture of an archive, from each cell's best segment and its fitness.
pub(super) fn view(game: &Game, best: impl Fn(usize) -> Option<(Vec<Slice>, f64)>) -> ArchiveView<Grid> {
    let side = side(game);
    let cell = |pos: Pos| best(pos.y * side + pos.x).map(|(slices, fitness)| (game.grid(&slices), fitness));
    ArchiveView::new(game.rules.segments.shape.0.name(), "leniency", Grid::from_fn(Size::new(side, side), cell))
}
